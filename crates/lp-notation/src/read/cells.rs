//! The cells of a line, and the lines that make a table: a heading, rows, and wrapped columns.

use itertools::Itertools;

use super::entry::{Entry, number};
use super::error::{Fault, Problem};
use super::grid::Cells;
use super::label::{Label, Topic};
use super::markup::TYPED;
use super::memory;
use super::scan::Scanner;
use super::strings::{LONG_DIGITS, split};
use super::tokens::{Gap, Kind, Token, Tokens};
use crate::limits::MAX_LENGTH;

/// More cells than a pair and its captions take. A line with so many is no row.
const MOST_CELLS: usize = 2 * MAX_LENGTH + 64;

/// A line, and the gap above it.
pub(super) type Line<'a> = (&'a str, Gap);

/// The cells between the strongest delimiter of a line, if it has one.
pub(super) fn delimited(line: &str) -> Vec<&str> {
    let line = line.trim_matches([' ', TYPED]);
    let line = line.strip_prefix('|').unwrap_or(line);
    let line = line.strip_suffix(['|', ';']).unwrap_or(line);
    let delimiter = ['|', ';', '\t', ','].into_iter().find(|&own| line.contains(own));
    let cells = |own| line.splitn(MOST_CELLS, [own]).map(str::trim_ascii).collect();
    delimiter.map_or(Vec::new(), cells)
}

/// Spaces separate cells only where nothing else does. A caption is a cell of its own.
pub(super) fn cells(line: &str) -> Vec<&str> {
    let mut cells = delimited(line);
    if cells.is_empty() {
        let (caption, rest) = line.split_at(line.find([':', '=']).map_or(0, |own| own + 1));
        let words = [caption].into_iter().chain(rest.split([' ', TYPED]));
        return words.filter(|own| !own.is_empty()).take(MOST_CELLS).collect();
    } else if let Some(gap) = cells[0].rfind([' ', ':', '=', ',', '\t', ';'])
        && let (caption, rest) = cells[0].split_at(gap + 1)
        && number(rest).is_some_and(|own| own.is_unit() || own.count().is_some())
    {
        cells.splice(..1, [caption, rest]);
    }
    cells
}

/// The first number and the count, if the cells that are no text only count up.
fn numbering(cells: &[&str]) -> Option<(usize, usize)> {
    let is_number = |cell: &&&str| cell.starts_with(|own: char| own.is_ascii_digit() || own == '-');
    let value = |cell: &&str| cell.trim_end_matches(':').parse::<u16>().ok().map(usize::from);
    let numbers: Vec<usize> = cells.iter().filter(is_number).map(value).collect::<Option<_>>()?;
    let counts_up = numbers.iter().tuple_windows().all(|(own, next)| own + 1 == *next);
    counts_up.then_some((*numbers.first()?, numbers.len()))
}

/// Whether a cell holds no data. An entry at its edge may belong to the next cell.
fn is_text(tokens: Tokens<'_>) -> bool {
    let count = |kind| tokens.filter(|own| own.kind == kind).count();
    let is_entry = |own: Token| own.entry.is_unit() || own.entry.is_digit();
    let is_value = |(own, next): (Token, Token)| own.kind == Kind::Assign && next.is_number();
    let is_string =
        |own: Token| own.kind == Kind::Signs || own.string_length(tokens.text) >= LONG_DIGITS;
    count(Kind::Open) == count(Kind::Close)
        && count(Kind::Number) <= if count(Kind::Open) > 0 { 0 } else { 2 }
        && ![tokens.peek(), tokens.last()].into_iter().flatten().any(is_entry)
        && !tokens.tuple_windows().any(is_value)
        && !{ tokens }.any(is_string)
}

/// The one token that stands for a cell, if that is empty, a number, a key or text.
fn cell(tokens: Tokens<'_>, gap: Gap) -> Option<Token> {
    let (mut rest, entry) = (tokens, Entry::OTHER);
    let Some(first) = rest.next().map(|own| Token { gap, ..own }) else {
        return Some(Token { at: tokens.offset as u32, entry, kind: Kind::EmptyCell, gap });
    };
    match (first.kind, rest.next().map(|own| own.kind)) {
        (Kind::Number, None) => Some(first),
        (Kind::Number, Some(Kind::Assign)) if rest.next().is_none() => {
            Some(Token { kind: Kind::Key, ..first })
        }
        _ => is_text(tokens).then_some(Token { kind: Kind::Word, entry, ..first }),
    }
}

impl<'a> Scanner<'a> {
    /// The line that holds the first token after this one.
    pub(super) fn below(&self, line: &str) -> Option<Line<'a>> {
        let first = self.after(line).peek()?;
        let start = self.text[..first.at as usize].rfind('\n')? + 1;
        Some((self.text[start..].split('\n').next()?, first.gap))
    }

    /// The tokens after a line. The commas at its end are part of the first one's gap.
    pub(super) fn after(&self, line: &str) -> Tokens<'a> {
        Tokens {
            text: self.text,
            offset: Tokens::of(self.text, line.trim_end_matches(',')).text.len(),
        }
    }

    /// The cells of a line, if each is one number or is text, and some are numbers.
    fn row(&self, (line, gap): Line<'_>) -> Option<Cells> {
        let cells = cells(line);
        let tokens = cells.iter().map(|own| cell(Tokens::of(self.text, own), gap));
        let tokens: Vec<Token> = tokens.collect::<Option<_>>()?;
        let label = tokens
            .iter()
            .position(|own| own.kind == Kind::Word)
            .map(|own| Label::of_cell(cells[own]));
        let is_entry =
            |own: &Token| own.is_number() && (!own.is_letter(self.text) || label.is_none());
        let is_two_lists = || split(&Tokens::of(self.text, line).collect_vec()).len() > 1;
        let is_row = tokens.len() < MOST_CELLS
            && tokens.iter().any(is_entry)
            && self.shortest_string(&tokens).is_none()
            && !label.is_some_and(Label::is_derived)
            && !(line.contains("  ")
                && tokens.len() >= 6
                && label.is_none()
                && tokens[0].is_number()
                && is_two_lists());
        is_row.then_some(Cells { tokens, label })
    }

    /// The rows of one width from this line on, and the last line that they take.
    pub(super) fn rows(&self, mut next: Option<Line<'a>>) -> Result<(Vec<Cells>, &'a str), Fault> {
        let (mut rows, mut last) = (Vec::<Cells>::new(), "");
        while let Some((line, gap)) = next
            && let Some(mut row) = self.row((line, gap))
        {
            if let Some(Cells { tokens: above, .. }) = rows.last() {
                // The last of some lines that end with a comma may lack it.
                row.tokens
                    .extend(above.get(row.tokens.len()).filter(|own| own.kind == Kind::EmptyCell));
                let is_heading = |(first, count)| {
                    first > 1 && count > 2
                        || line.contains("Column")
                        || self.heading(line).is_some()
                };
                let is_under_title = rows.len() == 1
                    && above[0].kind == Kind::Word
                    && row.tokens[0].is_number()
                    && gap > Gap::Line;
                if row.tokens.len() != above.len()
                    || is_under_title
                    || gap > Gap::Line && numbering(&cells(line)).is_some_and(is_heading)
                {
                    break;
                }
            }
            if rows.len() % 16 == 15 && (rows.len() % 1024 == 1023 || row.tokens.len() > 1024) {
                memory::ensure(0)?;
            }
            memory::push(&mut rows, row)?;
            (last, next) = (line, self.below(line));
        }
        Ok((rows, last))
    }

    /// The labels of this line, aligned with the cells of the next, if it names or numbers them.
    pub(super) fn heading(&self, line: &str) -> Option<Vec<Label>> {
        let (cells, assigns) = (cells(line), line.contains('='));
        let is_data = |own: Token| match own.kind {
            Kind::Open => assigns,
            kind => kind == Kind::Signs || own.entry.is_unit() && !own.is_letter(self.text),
        };
        let is_text = !Tokens::of(self.text, line).any(is_data)
            && cells.iter().all(|own| own.parse::<f64>().is_err());
        let numbers = numbering(&cells).filter(|own| own.0 <= 1 && !is_text);
        let next = (is_text || numbers.is_some()).then(|| self.below(line))??;
        let below = self.row(next)?.tokens;
        // An index often has no heading.
        let unheaded = below.len() as isize - cells.len() as isize;
        let starts_index =
            below[0].kind == Kind::Key || cells[0] == "0" && below[0].entry == Entry::ZERO;
        let labels = cells.iter().map(|own| Label::of_cell(own)).collect_vec();
        let heads_index = labels[0].topic == Topic::Caption && labels[0].number.is_none()
            || cells[0].len() == 1 && labels[0].topic == Topic::Prose;
        let heads_number = |(cell, own): (&&str, &Token)| own.is_number() && number(cell).is_none();
        let is_marked = unheaded == 0
            && (heads_index || cells.iter().zip(&below).any(heads_number))
            || ["", "Columns"].contains(&cells[0])
            || unheaded == 1 && starts_index;
        let says_something =
            |own: &Label| own.side.is_some() || own.number.is_some() || own.is_quantity();
        let is_spaced = delimited(line).is_empty();
        let is_title = is_spaced != delimited(next.0).is_empty()
            || is_spaced && !heads_index && !labels.iter().any(says_something)
            || line.trim_end().ends_with([':', '=']);
        let is_heading = match numbers {
            Some((_, count)) => {
                count <= below.len()
                    && (count >= 3
                        || is_marked && (count == 2 || cells[0].is_empty() || unheaded == 1))
            }
            None => {
                cells.iter().filter(|own| !own.is_empty()).count() > 1
                    && matches!(unheaded, 0 | 1)
                    && !is_title
            }
        };
        let label = |column: usize| {
            column.checked_add_signed(-unheaded).map_or(Label::of_cell(""), |own| labels[own])
        };
        is_heading.then(|| (0..below.len()).map(label).collect())
    }

    /// Adds the columns that a console has wrapped below these, under numbers that go on.
    pub(super) fn add_wrapped(
        &self,
        rows: &mut [Cells],
        heading: &mut Vec<Label>,
        last: &mut &'a str,
    ) -> Result<(), Fault> {
        while let Some(previous) = heading.last().and_then(|own| own.number)
            && let Some((line, _)) = self.below(last)
            && let Some((first @ 2.., count)) = numbering(&cells(line))
        {
            let (more, end) = self.rows(self.below(line))?;
            let fits =
                more.len() == rows.len() && (count..=count + 1).contains(&more[0].tokens.len());
            if !fits || first != previous as usize + 1 {
                let fault = Problem::ColumnsMissing.at(Tokens::of(self.text, line).offset as u32);
                return if count > 2 || line.contains("Column") { Err(fault) } else { Ok(()) };
            }
            memory::ensure_each(rows.len() * heading.len(), 2 * size_of::<Token>())?;
            for (row, Cells { tokens, .. }) in rows.iter_mut().zip(more) {
                row.tokens.extend(&tokens[tokens.len() - count..]);
            }
            let label = |own| Label { number: Some(own as u32), ..Label::default() };
            heading.extend((first..first + count).map(label));
            *last = end;
        }
        Ok(())
    }
}
