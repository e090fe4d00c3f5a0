//! Walks the lines and brackets, and gives each part of them to its form.

use super::entry::Entry;
use super::error::{Fault, Problem, excerpt};
use super::label::{Label, Side, Topic};
use super::markup::TYPED;
use super::memory;
use super::row::{Doubt, Form, Row, Sheet, Target, Voice};
use super::statements::Statements;
use super::{cells, damage};

use super::tokens::{Gap, Kind, Token, Tokens};
use crate::limits::MAX_NESTING;

pub(super) struct Scanner<'a> {
    pub(super) text: &'a str,
    pub(super) tokens: Tokens<'a>,
    pub(super) statements: &'a Statements,
    pub(super) target: Target,
    pub(super) sheet: Sheet,
    /// The next row, as far as the text before it tells.
    pub(super) next: Row,
    /// Whether the label has been applied, so that the next word replaces it.
    pub(super) label_is_used: bool,
    /// The named single entries since the last row.
    pub(super) assigned: Vec<(Label, Token)>,
    /// How many entries the sets and ranks so far count for.
    pub(super) decoded: usize,
    /// No table starts before the one offset, and none with a heading before the other.
    pub(super) untabled: u32,
    pub(super) unheaded: u32,
    /// Each open bracket, the label before it, and how many rows precede it.
    pub(super) open: Vec<(Token, Label, usize)>,
    /// The current line, and how many rows precede it.
    line: (&'a str, usize),
    /// The heading of a table with a sequence in each cell, and whether its last line held a pair.
    columns: (Vec<Label>, bool),
}

impl<'a> Scanner<'a> {
    /// If the text `is_cut`, the brackets that stay open count for nothing.
    pub(super) fn scan(
        text: &'a str,
        statements: &'a Statements,
        target: Target,
        is_cut: bool,
    ) -> Result<Sheet, Fault> {
        let mut scanner = Self {
            text,
            tokens: Tokens { text, offset: 0 },
            statements,
            target,
            sheet: Sheet::default(),
            next: Row::FIRST,
            label_is_used: true,
            assigned: Vec::new(),
            decoded: 0,
            untabled: 0,
            unheaded: 0,
            open: Vec::new(),
            line: (&text[..0], 0),
            columns: (Vec::new(), false),
        };
        while let Some(token) = scanner.tokens.next() {
            scanner.take(token)?;
        }
        if let Some(&(bracket, ..)) =
            scanner.open.iter().rfind(|own| !is_cut && !scanner.is_round(own.0))
        {
            return Err(Problem::Unclosed.at(bracket.at));
        }
        scanner.end_line()?;
        scanner.end_assignments()?;
        Ok(scanner.sheet)
    }

    fn take(&mut self, token: Token) -> Result<(), Fault> {
        // A round bracket that no comma carries past its line was prose.
        if token.gap >= Gap::Line
            && token.kind == Kind::Word
            && self.open.iter().all(|own| self.is_round(own.0))
        {
            self.open.clear();
        }
        if token.gap.ends_line() && self.open.is_empty() {
            self.end_line()?;
            self.start_line(token);
            if token.at >= self.untabled
                && !matches!(token.kind, Kind::Signs | Kind::Open)
                && self.table(self.line.0, token.at)?
            {
                (self.line.0, self.columns.1) = (&self.line.0[..0], false);
                return Ok(());
            }
        } else {
            self.next.gap =
                self.next.gap.max(if token.gap == Gap::LastComma { Gap::Comma } else { token.gap });
        }
        match token.kind {
            Kind::Word => self.word(token),
            Kind::Number | Kind::Signs => self.run(token),
            Kind::Open => self.open(token),
            Kind::Close => self.close(token),
            _ => Ok(()),
        }
    }

    /// A name on a line of its own belongs to what follows it.
    fn start_line(&mut self, first: Token) {
        let (before, after) = self.text.split_at(first.at as usize);
        let start = before.rfind('\n').map_or(0, |own| own + 1);
        let line = &self.text[start..before.len() + after.find('\n').unwrap_or(after.len())];
        let label = self.next.label;
        let was_typed = self.next.voice == Voice::Typed;
        let announces = was_typed || self.line.0.trim_end().ends_with(['=', ':']);
        let is_kept = label.side.is_some()
            || label.topic == Topic::Matrix
            || announces && label.topic != Topic::Prose;
        if self.label_is_used || !is_kept {
            self.next.label = Label::default();
        }
        self.next.gap =
            if self.next.gap < Gap::Line { first.gap } else { self.next.gap.max(first.gap) };
        self.next.voice = match self.next.voice {
            _ if line.contains(TYPED) => Voice::Typed,
            Voice::Typed if self.is_expression(self.line.0) => Voice::Computed,
            Voice::Typed => Voice::Plain,
            voice => voice,
        };
        self.label_is_used = true;
        self.line = (line, self.sheet.rows.len());
    }

    fn is_expression(&self, line: &str) -> bool {
        let is_neutral = |own: &Token| {
            own.kind == Kind::Word && Label::of_word(own.word(self.text)) == Label::default()
        };
        let second = Tokens::of(self.text, line).filter(|own| !is_neutral(own)).nth(1);
        let holds_data = self.sheet.rows[self.line.1..].iter().any(|own| own.doubt.is_none());
        !holds_data && second.is_some_and(|own| own.kind != Kind::Assign || line.contains("=="))
    }

    /// Holds a line of a table with a sequence in each cell to its heading, and to the line above it.
    fn end_line(&mut self) -> Result<(), Fault> {
        let ((line, first), (heading, was_pair)) = (self.line, &mut self.columns);
        let (rows, cells) = (&mut self.sheet.rows[first..], cells::delimited(line));
        let at = Tokens::of(self.text, line).offset as u32;
        let strings = rows.iter().filter(|own| own.form == Form::String && own.length > 2).count();
        let is_row = cells.len() > 1 && cells.len() == heading.len();
        for (cell, label) in cells.iter().zip(&*heading).filter(|_| is_row && !rows.is_empty()) {
            if let (Topic::Length, Ok(length)) = (label.topic, cell.parse()) {
                memory::push(&mut self.sheet.lengths, (at, length))?;
            }
        }
        // The heading names the sequences, so a name in a row is that of the pair.
        let is_named = is_row
            && [Side::First, Side::Second]
                .iter()
                .all(|side| heading.iter().any(|own| own.side == Some(*side)));
        if is_named {
            rows.iter_mut().for_each(|row| row.label.side = None);
        }
        if is_row
            && (*was_pair || is_named && strings == 1)
            && strings < 2
            && rows.iter().all(|own| own.is_open() && own.label.side.is_none())
        {
            let numbers = cells.iter().filter(|own| own.parse::<f64>().is_ok()).count();
            let fault = Problem::HoleInTable.at(at);
            return if strings == 1 || numbers + 1 >= cells.len() {
                Err(fault)
            } else {
                self.sheet.skip(fault)
            };
        }
        *was_pair =
            matches!(rows, [a, b] if strings == 2 && a.length == b.length && b.gap >= Gap::Tab);
        if rows.is_empty() && !line.is_empty() {
            self.next.gap = self.next.gap.max(Gap::Text);
            *heading = cells.iter().map(|cell| Label::of_cell(cell)).collect();
        } else if !is_row {
            *heading = vec![Label::default(); cells.len()];
        }
        Ok(())
    }

    fn word(&mut self, token: Token) -> Result<(), Fault> {
        let (word, old) = (token.word(self.text), self.next.label);
        if word.starts_with("0x") || word.starts_with("0b") && word.len() > 4 {
            let fault = Problem::Numeral(excerpt(word)).at(token.at);
            return if old.is_name() { Err(fault) } else { self.sheet.skip(fault) };
        }
        damage::check_word(word, token.at)?;
        let (label, outer) = (Label::of_word(word), self.open.last().map(|own| own.1));
        let is_call = self.text[self.tokens.offset..].starts_with('(');
        self.next.follows_words = true;
        self.next.label = match outer.filter(|own| own.is_quantity()) {
            _ if label == Label::default() => return Ok(()),
            Some(outer) => Label { topic: outer.topic, ..label },
            None if self.label_is_used => label,
            None if is_call && old.side.is_some() && label.topic == Topic::Prose => old,
            None => old.followed_by(label),
        };
        self.label_is_used = false;
        Ok(())
    }

    pub(super) fn push(
        &mut self,
        at: u32,
        entries: impl ExactSizeIterator<Item = Entry>,
        form: Form,
        doubt: Option<Doubt>,
    ) -> Result<(), Fault> {
        self.end_assignments()?;
        let row = self.sheet.store(Row { at, form, doubt, ..self.next }, entries)?;
        (self.next.gap, self.next.follows_words, self.label_is_used) = (Gap::Space, false, true);
        memory::push(&mut self.sheet.rows, row)
    }

    fn is_round(&self, bracket: Token) -> bool {
        self.text[bracket.at as usize..].starts_with('(')
    }

    fn open(&mut self, bracket: Token) -> Result<(), Fault> {
        if self.open.len() == MAX_NESTING {
            return Err(Problem::TooDeep.at(bracket.at));
        }
        self.open.push((bracket, self.next.label, self.sheet.rows.len()));
        self.label_is_used = true;
        let rest = &self.text[self.tokens.offset..];
        let end = rest
            .find(['(', ')', '[', ']', '{', '}'])
            .filter(|&own| b")]}".contains(&rest.as_bytes()[own]));
        if let Some(end) = end
            && self.bracketed_list(bracket, &rest[..end])?
        {
            self.tokens.offset += end;
        }
        Ok(())
    }

    /// Brackets need not match: `{19, 36]` is a common misprint.
    fn close(&mut self, token: Token) -> Result<(), Fault> {
        let Some((bracket, label, first)) = self.open.pop() else { return Ok(()) };
        // `Matrix(4, 4, [...])` has its rows in one list.
        let is_call = self.is_round(bracket)
            && (self.text[..token.at as usize].trim_end().ends_with(']')
                || self.text[bracket.at as usize..token.at as usize].contains("byrow"));
        if let [whole] = self.sheet.rows[first..]
            && label.topic == Topic::Matrix
            && is_call
            && let order = whole.length.isqrt()
            && order.pow(2) == whole.length
            && order % 2 == 0
        {
            self.sheet.rows.pop();
            self.sheet.cut(whole, order)?;
        }
        if let [row, _, ..] = &mut self.sheet.rows[first..] {
            (row.gap, row.opens_bracket, self.next.gap) = (Gap::Bracket, true, Gap::Bracket);
        }
        // `Vector[row](...)` and `a(:) =` leave the label for what follows.
        self.label_is_used = token.at - bracket.at > 6
            || self.sheet.rows.len() > first
            || self.tokens.peek().is_none_or(|own| own.gap >= Gap::Tab);
        self.next.label = label;
        Ok(())
    }
}
