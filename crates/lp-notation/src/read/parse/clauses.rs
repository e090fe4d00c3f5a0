//! The clauses of a line: words, which label what follows them, and values.

use super::Parser;
use super::code::is_wrapper;
use crate::read::base::*;
use crate::read::rows::{Form, Voice};

impl<'a> Parser<'a> {
    /// Takes the bullet from a line, and makes a key of its numbering.
    pub(super) fn read_margin(&mut self, tokens: &mut Vec<Token<'a>>) {
        let is_sure = |token: &Token| token.text.len() > 1 || token.entry != Entry::ONE;
        let bullets = match &tokens[..] {
            // A list of lists in YAML.
            [first, second, entry]
                if [first.text, second.text] == ["-"; 2] && !entry.entry.is_sign() =>
            {
                2
            }
            // A dash before 1 is a bullet only if the other minus signs of its line touch their numbers.
            [first, rest @ ..]
                if first.text == "-" && rest.first().is_some_and(|next| next.gap < Gap::Tab) =>
            {
                usize::from(
                    count(rest, Entry::is_sign) == 0
                        && (self.is_in_bullets || rest.iter().any(is_sure)),
                )
            }
            _ => 0,
        };
        tokens[bullets].gap = if bullets == 2 { Gap::BlankLine } else { tokens[0].gap };
        tokens.drain(..bullets);
        self.is_in_bullets = bullets > 0 || tokens[tokens.len() - 1].kind == Kind::Colon;
        match tokens[..] {
            [number, next, ..]
                if number.is_number()
                    && number.text.ends_with('.')
                    && !(next.is_number() && next.text.contains('.')) =>
            {
                tokens[0].kind = Kind::Key
            }
            [open, number, _, next, ..]
                if open.span == 3
                    && number.entry.count().is_some()
                    && (open.text == "(" || open.text == "[" && next.kind != Kind::Open) =>
            {
                tokens.splice(..3, [Token { kind: Kind::Key, gap: open.gap, ..number }]);
            }
            _ => {}
        }
    }

    pub(super) fn start_line(&mut self, gap: Gap, is_typed: bool) {
        self.next.gap = if self.next.gap < Gap::Line { gap } else { self.next.gap.max(gap) };
        self.next.voice = match self.next.voice {
            _ if is_typed => Voice::Typed,
            Voice::Typed if self.is_after_expression => Voice::Computed,
            Voice::Typed => Voice::Plain,
            voice => voice,
        };
    }

    /// Reads a line that is no row of a table.
    pub(super) fn free_line(&mut self, Line { tokens, is_typed }: &Line<'a>) -> Result {
        let rows = self.sheet.rows.len();
        self.start_line(tokens[0].gap, *is_typed);
        self.clauses(tokens)?;
        // A sign that ends its line has its right side below it.
        self.end_assignments(tokens[tokens.len() - 1].at)?;
        // A name on a line of its own belongs to what follows it.
        let (label, announces) =
            (self.next.label, *is_typed || tokens[tokens.len() - 1].is_assign());
        let is_title = label.side.is_some()
            || label.topic == Topic::Matrix
            || announces && label.topic != Topic::Prose;
        self.next.label =
            if is_title && self.next.follows_words { label } else { Label::default() };
        let has_entries = self.sheet.rows[rows..].iter().any(|row| row.doubt.is_none());
        if self.sheet.rows.len() == rows {
            self.next.gap = self.next.gap.max(Gap::Text);
        }
        let is_printed = is_wrapper(tokens[0].text) && tokens.len() == 4;
        let is_name = tokens.get(1).is_none_or(Token::is_assign);
        self.is_after_expression = *is_typed && !has_entries && !is_printed && !is_name;
        Ok(())
    }

    /// Reads a line, or what a bracket holds.
    fn clauses(&mut self, tokens: &[Token<'a>]) -> Result {
        // Whether the last item was a word, which the next word adds to.
        let (mut index, mut is_in_label) = (0, false);
        while let Some(token) = tokens.get(index) {
            let ((before, rest), rows) = (tokens.split_at(index), self.sheet.rows.len());
            if index > 0 || self.outer.is_some() {
                let gap = if token.gap == Gap::LastComma { Gap::Comma } else { token.gap };
                self.next.gap = self.next.gap.max(gap);
            }
            let stated = self.statement(rest)?;
            let taken = match token.kind {
                _ if stated > 0 => stated,
                Kind::Word => self.word(before, rest, is_in_label)?,
                Kind::Open => self.bracket(rest)?,
                Kind::Number | Kind::Signs => self.run(before, rest)?,
                _ => 1,
            };
            if self.sheet.rows.len() > rows {
                self.check_value([before, &rest[..taken], &rest[taken..]], rows)?;
            } else if matches!(token.kind, Kind::Number | Kind::Key)
                && self.next.label.side.is_none()
            {
                // A number after a caption or a quantity is all that the word was about.
                let is_over =
                    matches!(self.next.label.topic, Topic::Caption | Topic::Length | Topic::Sum);
                self.next.label = if is_over { Label::default() } else { self.next.label };
            }
            self.next.follows_words |= token.kind == Kind::Key;
            is_in_label = self.sheet.rows.len() == rows
                && stated == 0
                && (token.kind == Kind::Word || is_in_label && token.is_assign());
            index += taken;
        }
        Ok(())
    }

    /// Reads a word with the brackets that touch it: a name with its indices, or a call.
    fn word(
        &mut self,
        before: &[Token<'a>],
        tokens: &[Token<'a>],
        is_in_label: bool,
    ) -> Result<usize> {
        let brackets = items(&tokens[1..]).take_while(|item| item[0].is_argument());
        let (call, after) = tokens.split_at(1 + brackets.clone().map(<[_]>::len).sum::<usize>());
        let (word, old) = (tokens[0], self.next.label);
        if word.text == "∅" {
            return self.set(&[], Form::Braces, word.at).map(|()| 1);
        }
        // A name such as `a100000` is no damaged string.
        if !after.first().is_some_and(|next| next.kind == Kind::Equals) {
            self.check_word(word)?;
        }
        self.check_name([before, call, after])?;
        let mut label = Label::of(word.text);
        let is_assigned = after.first().is_some_and(|sign| sign.kind == Kind::Equals);
        if let ([_, _, index, _], true) = (call, is_assigned) {
            label.number = index.entry.count().map(|index| index as u32);
        }
        // A function leaves the name that its result gets.
        let is_named = old.is_name() && !self.names.pending.is_empty();
        let is_call = call.len() > 1
            && !is_assigned
            && (is_named || !label.is_quantity())
            && label.topic != Topic::Matrix;
        let is_passed = is_call && (is_wrapper(word.text) || is_in_label && old.is_name());
        self.next.follows_words = true;
        self.next.label = match self.outer.filter(|outer| outer.is_quantity()) {
            _ if is_passed || label == Label::default() => old,
            Some(outer) => Label { topic: outer.topic, ..label },
            None if is_in_label => old.followed_by(label),
            None => label,
        };
        brackets
            .filter(|_| !is_assigned)
            .try_for_each(|bracket| self.bracket(bracket).map(drop))?;
        Ok(call.len())
    }

    /// Refuses a word that is nearly a string of signs or of bits, or is an abbreviated one.
    fn check_word(&mut self, Token { text, at, .. }: Token) -> Result {
        let count = |symbols: &str| text.matches(|symbol| symbols.contains(symbol)).count();
        let symbols = match text.len() {
            3.. if text.starts_with("0x") || text.starts_with("0b") => {
                return self
                    .sheet
                    .refuse_if(self.next.label.is_name(), Problem::Numeral(excerpt(text)).at(at));
            }
            length @ 4.. if text.contains('+') && count("+-") >= length.div_ceil(2).max(3) => "+-",
            length @ 7..
                if 5 * count("01") >= 4 * (length - 3 * usize::from(text.contains(".."))) =>
            {
                "01"
            }
            _ => return Ok(()),
        };
        let problem = if text.contains("..") {
            Problem::Abbreviated
        } else {
            Problem::DamagedWord(excerpt(text))
        };
        Err(problem.at(at + text.find(|symbol| !symbols.contains(symbol)).unwrap_or(0) as u32))
    }

    /// Reads the bracket that starts the tokens, as a list or for the clauses in it.
    fn bracket(&mut self, tokens: &[Token<'a>]) -> Result<usize> {
        let (open, inside) = (tokens[0], &tokens[1..tokens[0].span as usize - 1]);
        let (label, first) = (self.next.label, self.sheet.rows.len());
        // `(a, b) = ...` assigns to each name.
        if let after @ [Token { kind: Kind::Equals, .. }, ..] = &tokens[open.span as usize..] {
            let mut names = inside.chunks(1).filter(|name| name[0].kind == Kind::Word);
            names.try_for_each(|name| self.assign(name, after))?;
        }
        if !self.bracketed_list(open, inside)? {
            let outer = self.outer.replace(label);
            self.state_length_first(inside)?;
            self.clauses(inside)?;
            self.outer = outer;
        }
        if let [row, _, ..] = &mut self.sheet.rows[first..] {
            (row.gap, row.opens_bracket, self.next.gap) = (Gap::Bracket, true, Gap::Bracket);
        }
        // `(a)` is a label itself. After any other bracket, the label is what it was before.
        if inside.len() > 1 || !self.next.label.is_name() || label.is_quantity() {
            self.next.label = label;
        }
        Ok(open.span as usize)
    }
}
