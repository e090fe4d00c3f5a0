//! Tables with one entry in each cell, whose sequences run across or down.

use std::ops::Range;

use itertools::Itertools;

use super::entry::{Entry, number};
use super::error::{Fault, Problem};
use super::grid::{Cells, Grid, Role, is_sum};
use super::hints::Layout;
use super::label::{Label, Side, Topic};
use super::lists::{count, counts_up};
use super::row::Form;
use super::scan::Scanner;
use super::tokens::{Gap, Kind, Token, Tokens};
use super::{memory, strings};
use crate::limits::MAX_LENGTH;

/// More cells than a pair and its captions take.
const MOST_CELLS: usize = 2 * MAX_LENGTH + 64;

/// The cells between the strongest delimiter of a line, if it has one.
pub(super) fn delimited(line: &str) -> Vec<&str> {
    let line = line.trim_matches([' ', '\x01']);
    let line = line.strip_prefix('|').unwrap_or(line);
    let line = line.strip_suffix(['|', ';']).unwrap_or(line);
    let delimiter = ['|', ';', '\t', ','].into_iter().find(|&own| line.contains(own));
    delimiter
        .map_or(Vec::new(), |own| line.splitn(MOST_CELLS, [own]).map(str::trim_ascii).collect())
}

/// Spaces separate cells only where nothing else does. A caption is a cell of its own.
fn cells(line: &str) -> Vec<&str> {
    let mut cells = delimited(line);
    if cells.is_empty() {
        let (caption, rest) = line.split_at(line.find([':', '=']).map_or(0, |own| own + 1));
        let words = [caption].into_iter().chain(rest.split([' ', '\x01']).take(MOST_CELLS));
        return words.filter(|own| !own.is_empty()).collect();
    } else if let Some(gap) = cells[0].rfind([' ', ':', '=', ',', '\t', ';'])
        && let (caption, rest) = cells[0].split_at(gap + 1)
        && number(rest).is_some_and(|own| own.is_unit() || own.count().is_some())
    {
        cells.splice(..1, [caption, rest]);
    }
    cells
}

/// The first number and the count, if the cells only count up after some captions.
fn numbering(cells: &[&str]) -> Option<(usize, usize)> {
    let is_text =
        |own: &&&str| !own.starts_with(|first: char| first.is_ascii_digit() || first == '-');
    let numbers = cells.iter().skip_while(is_text).take_while(|own| !is_text(own));
    let numbers: Vec<usize> = numbers
        .map(|own| own.trim_end_matches(':').parse::<u16>().ok().map(usize::from))
        .collect::<Option<_>>()?;
    let is_all = numbers.len() + cells.iter().filter(is_text).count() == cells.len();
    (is_all && numbers.iter().tuple_windows().all(|(own, next)| own + 1 == *next))
        .then_some((*numbers.first()?, numbers.len()))
}

impl<'a> Scanner<'a> {
    /// The line that holds the first token after this one.
    fn below(&self, line: &str) -> Option<(&'a str, Gap)> {
        let offset = Tokens::of(self.text, line).text.len();
        let first = Tokens {
            text: self.text,
            offset: offset - usize::from(line.ends_with(',') && !line.ends_with(",,")),
        }
        .peek()?;
        let start = self.text[..first.at as usize].rfind('\n')? + 1;
        Some((self.text[start..].split('\n').next()?, first.gap))
    }

    /// The cells of a line, if each is one number or is text, and some are numbers.
    fn row(&self, line: &str, gap: Gap) -> Option<Cells> {
        let mut label = None::<Label>;
        let mut cell = |cell: &str| {
            let mut rest = Tokens::of(self.text, cell);
            let empty =
                Token { at: rest.offset as u32, entry: Entry::OTHER, kind: Kind::EmptyCell, gap };
            let Some(first) = rest.next() else { return Some(empty) };
            let is_prose = || {
                let all = || Tokens::of(self.text, cell);
                let count = |kind| all().filter(|own| own.kind == kind).count();
                // An entry at the edge of a cell may belong to the next.
                let is_entry = |own: Token| own.entry.is_unit() || own.entry.is_digit();
                let is_value =
                    |(own, next): (Token, Token)| own.kind == Kind::Assign && next.is_number();
                count(Kind::Signs) == 0
                    && count(Kind::Number) < if count(Kind::Open) > 0 { 1 } else { 3 }
                    && count(Kind::Open) == count(Kind::Close)
                    && !(is_entry(first) || all().last().is_some_and(is_entry))
                    && !all().tuple_windows().any(is_value)
                    && all().all(|own| own.string_length(self.text) < strings::LONG_DIGITS)
            };
            let kind = match rest.next() {
                None if first.is_number() => Kind::Number,
                Some(next)
                    if first.is_number() && next.kind == Kind::Assign && rest.next().is_none() =>
                {
                    Kind::Key
                }
                _ => is_prose().then_some(Kind::Word)?,
            };
            if kind == Kind::Word {
                label = label.or_else(|| Some(Label::of_cell(cell)));
            }
            Some(Token {
                kind,
                gap,
                entry: if kind == Kind::Word { Entry::OTHER } else { first.entry },
                ..first
            })
        };
        let tokens: Vec<Token> = cells(line).into_iter().map(&mut cell).collect::<Option<_>>()?;
        let is_one_list = || {
            !line.contains("  ")
                || strings::split(&Tokens::of(self.text, line).take(MOST_CELLS).collect_vec()).len()
                    == 1
                || tokens.len() < 6
                || !tokens[0].is_number()
        };
        let is_row =
            tokens.iter().any(|own| own.is_number() && (own.entry != Entry::I || label.is_none()))
                && self.shortest_string(&tokens).is_none()
                && !label.is_some_and(Label::is_derived)
                && is_one_list();
        is_row.then_some(Cells { tokens, label })
    }

    /// The rows of one width from this line on, and the last line that they take.
    fn rows(&self, mut next: Option<(&'a str, Gap)>) -> Result<(Vec<Cells>, &'a str), Fault> {
        let (mut rows, mut last) = (Vec::<Cells>::new(), "");
        while let Some((line, gap)) = next
            && let Some(mut row) = self.row(line, gap)
        {
            if let Some(above) = rows.last().map(|own| &own.tokens) {
                // The last of some lines that end with a comma may lack it.
                if let Some(&empty) =
                    above.get(row.tokens.len()).filter(|own| own.kind == Kind::EmptyCell)
                {
                    row.tokens.push(empty);
                }
                if row.tokens.len() != above.len()
                    || gap > Gap::Line
                        && numbering(&cells(line)).is_some_and(|own| {
                            own.0 > 1 && own.1 > 2
                                || line.contains("Column")
                                || self.heading(line).is_some()
                        })
                {
                    break;
                }
            }
            if rows.len() % 256 == 255 {
                memory::ensure(256 * size_of_val(&row.tokens[..]))?;
            }
            memory::push(&mut rows, row)?;
            (last, next) = (line, self.below(line));
        }
        Ok((rows, last))
    }

    /// The labels of this line, aligned with the cells of the next, if it names or numbers them.
    fn heading(&self, line: &str) -> Option<Vec<Label>> {
        let cells = cells(line);

        let assigns = line.contains('=');
        let is_data = |own: Token| {
            own.kind == Kind::Signs
                || own.entry.is_unit() && own.entry != Entry::I
                || own.kind == Kind::Open && assigns
        };
        let is_text = !Tokens::of(self.text, line).any(is_data)
            && cells.iter().all(|own| own.parse::<f64>().is_err());
        let numbers = numbering(&cells).filter(|own| own.0 <= 1);
        let (next, gap) = (is_text || numbers.is_some()).then(|| self.below(line))??;
        let below = self.row(next, gap)?.tokens;
        let is_alike = delimited(line).is_empty() == delimited(next).is_empty();
        let is_over_index = cells[0].is_empty()
            || cells[0] == "Columns"
            || below.len() == cells.len() + 1
                && (below[0].kind == Kind::Key || cells[0] == "0" && below[0].entry == Entry::ZERO);
        let is_heading = match numbers.filter(|_| !is_text) {
            Some((_, count)) => count <= below.len() && (count >= 3 || is_over_index),
            None => {
                // A title has other separators than the table.
                cells.len() > 1
                    && is_alike
                    && (cells.len()..=cells.len() + 1).contains(&below.len())
                    && !line.trim_end().ends_with([':', '='])
            }
        };
        // An index often has no heading.
        let labels = cells
            .iter()
            .rev()
            .map(|cell| Label::of_cell(cell))
            .pad_using(below.len(), |_| Label::of_cell(""));
        is_heading.then(|| labels.take(below.len()).collect_vec().into_iter().rev().collect())
    }

    /// Adds the columns that a console has wrapped below these, under numbers that go on.
    fn add_wrapped(
        &self,
        rows: &mut [Cells],
        heading: &mut Vec<Label>,
        last: &mut &'a str,
    ) -> Result<(), Fault> {
        while let Some(expected) =
            heading.last().and_then(|own| own.number).map(|own| own as usize + 1)
            && let Some((line, _)) = self.below(last)
            && let Some((first @ 2.., count)) = numbering(&cells(line))
        {
            let (more, end) = self.rows(self.below(line))?;
            let fits = first == expected
                && more.len() == rows.len()
                && (count..=count + 1).contains(&more[0].tokens.len());
            if !fits {
                let at = Tokens::of(self.text, line).offset as u32;
                return if count > 2 || line.contains("Column") {
                    Err(Problem::ColumnsMissing.at(at))
                } else {
                    Ok(())
                };
            }
            for (row, Cells { tokens, .. }) in rows.iter_mut().zip(more) {
                row.tokens.extend(&tokens[tokens.len() - count..]);
            }
            heading.extend(
                (first..first + count)
                    .map(|own| Label { number: Some(own as u32), ..Label::default() }),
            );
            *last = end;
        }
        Ok(())
    }

    /// Reads the table that starts at this line, if one does.
    pub(super) fn table(&mut self, line: &'a str) -> Result<bool, Fault> {
        let mut heading = self.heading(line).unwrap_or_default();
        let first = if heading.is_empty() { Some((line, self.next.gap)) } else { self.below(line) };
        let (mut rows, mut last) = self.rows(first)?;
        if rows.len() < 2 && heading.is_empty() {
            return Ok(false);
        }
        self.add_wrapped(&mut rows, &mut heading, &mut last)?;
        let grid = Grid::new(rows, heading, |sample| self.alphabet(sample));
        let end = Tokens::of(self.text, last).text.trim_end_matches(',').len();
        let is_read = self.read_grid(&grid, last)?;
        if is_read {
            self.tokens.offset = end;
        } else if grid.heading.is_empty() {
            self.untabled = end as u32;
        }
        Ok(is_read)
    }

    fn read_grid(&mut self, grid: &Grid, last: &str) -> Result<bool, Fault> {
        let (rows, height) = (&grid.rows, grid.rows.len());
        let hints = &self.statements.at(rows[0].tokens[0].at).hints;
        let is_set = |row: &Cells| {
            self.may_be_set(
                &row.tokens[usize::from(row.label.is_some())..],
                Form::BareList,
                row.tokens[0].at,
            )
        };
        let are_sets = hints.length.is_some_and(|own| own != height)
            && grid.heading.is_empty()
            && rows.iter().all(is_set);
        let Some(entries) = grid.entries().filter(|_| !are_sets) else { return Ok(false) };
        let named = (0..grid.roles.len())
            .filter(|&own| grid.label(own).is_name() && grid.roles[own] == Role::Entries)
            .collect_vec();
        let sides =
            named.iter().filter_map(|&own| grid.label(own).side).dedup_with_count().collect_vec();
        let row_sides = || rows.iter().filter_map(|own| own.label?.side);
        let is_prose = rows[0].tokens.iter().filter(|own| own.kind == Kind::Word).count()
            > usize::from(entries.len() > 1)
            && grid.heading.is_empty();
        let (width, may_turn) =
            (entries.len(), height >= 3 && hints.layout != Some(Layout::Matrix));
        let has_captions = || {
            grid.heading.is_empty()
                && rows.iter().any(|own| own.tokens[entries.start].kind == Kind::Word)
        };
        let is_square = height == width
            && height % 2 == 0
            && sides.last().is_none_or(|own| own.1 != Side::Second || named.len() < width);
        match sides[..] {
            [(a @ 3.., Side::First), (b, Side::Second)]
                if a == b && hints.layout != Some(Layout::Columns) =>
            {
                self.across(grid, &[named[0], named[a]].map(|first| first..first + a))?
            }
            [] if width == 1 && may_turn && row_sides().count() == height => {
                for Cells { tokens, label } in rows {
                    let (label, index) = (
                        label.unwrap_or_default(),
                        grid.index().and_then(|own| tokens[own].entry.count()),
                    );
                    self.assign(
                        Label { number: label.number.or(index.map(|own| own as u32)), ..label },
                        tokens[entries.start],
                    )?;
                }
            }
            [_, _, ..] if may_turn && !is_square => self.down(grid, &named, last)?,
            _ if hints.layout == Some(Layout::Columns)
                || may_turn
                    && width <= 2
                    && row_sides().all_equal()
                    && !is_prose
                    && grid.roles.len() <= width + 4
                || may_turn
                    && !grid.heading.is_empty()
                    && !grid.is_numbered()
                    && height % 2 == 1
                    && width % 2 == 0
                    && height > width =>
            {
                self.down(grid, &entries.collect_vec(), last)?
            }
            _ if width > 2 && grid.explains_margins(&entries) && !has_captions() => {
                self.across(grid, &[entries])?
            }
            _ => return Ok(false),
        }
        Ok(true)
    }

    /// Each row holds a sequence in each of these ranges of columns.
    fn across(&mut self, grid: &Grid, ranges: &[Range<usize>]) -> Result<(), Fault> {
        let sum = grid
            .heading
            .iter()
            .position(|own| own.topic == Topic::Sum)
            .filter(|_| ranges.len() == 1);
        let title = self.next.label;
        for (index, Cells { tokens, label }) in grid.rows.iter().enumerate() {
            self.next.gap = if index == 0 { self.next.gap } else { tokens[0].gap };
            self.next.follows_words |=
                ranges[0].start > 0 || index == 0 && !grid.heading.is_empty();
            self.next.label = match label
                .filter(|_| tokens[..ranges[0].start].iter().any(|own| own.kind == Kind::Word))
            {
                Some(own) => own,
                None if index == 0 || title.is_quantity() => title,
                None => Label::default(),
            };
            for range in ranges {
                let cells = filled(&tokens[range.clone()]);
                if ranges.len() > 1 {
                    self.next.label = Label { number: None, ..grid.label(range.start) };
                }
                self.list(
                    cells,
                    if ranges.len() > 1 { Form::List } else { Form::BareList },
                    cells[0].at,
                )?;
                sum.map_or(Ok(()), |own| check_sum(tokens[own], cells))?;
            }
        }
        Ok(())
    }

    /// Each of these columns holds a sequence, or several if the index starts again.
    fn down(&mut self, grid: &Grid, columns: &[usize], last: &str) -> Result<(), Fault> {
        let (rows, index, title) = (&grid.rows, grid.index(), self.next.label);
        let above = self.text[..rows[0].tokens[0].at as usize].rsplit('\n').nth(1);
        let below = self.below(last).filter(|own| own.1 <= Gap::Line).map(|own| own.0);
        // A line with entries that touches the table is a damaged part of it.
        for line in above.filter(|_| grid.heading.is_empty()).into_iter().chain(below) {
            let tokens = Tokens::of(self.text, line).take(64).collect_vec();
            let entries =
                count(&tokens, |own| own.is_unit() && own != Entry::I || own == Entry::ZERO);
            let is_caption = tokens.first().is_none_or(|own| own.kind == Kind::Word)
                && (entries < 2 || Label::of_cell(cells(line)[0]).is_unrelated());
            if entries > 0 && !is_caption && !line.contains(['=', '[']) {
                return Err(Problem::HoleInColumn.at(tokens[0].at));
            }
        }
        let restarts = |row: &Cells| {
            index.is_some_and(|own| row.tokens[own].entry == rows[0].tokens[own].entry)
        };
        // Blank lines part tables only if each part could be whole.
        let paragraphs = rows.chunk_by(|_, next| next.tokens[0].gap < Gap::BlankLine).collect_vec();
        let heights = || paragraphs.iter().map(|own| own.len());
        let are_whole = heights().all(|own| own >= 3 && (own % 2 == 1 || columns.len() == 1))
            && (heights().all_equal()
                || paragraphs.len() % 2 == 0 && heights().all(|own| own % 2 == 1));
        for part in if are_whole && index.is_none() {
            paragraphs
        } else {
            rows.chunk_by(|_, next| !restarts(next)).collect()
        } {
            let column = |own: usize| part.iter().map(move |row| row.tokens[own]);
            index.map_or(Ok(()), |own| {
                counts_up(column(own).map(|cell| (cell.at, cell.entry.count())))
            })?;
            self.next.gap = self.next.gap.max(Gap::Text);
            for &own in columns {
                let is_titled =
                    title.is_quantity() || columns.len() == 1 && part.len() == rows.len();
                self.next.label = if is_titled && grid.label(own).side.is_none() {
                    title
                } else {
                    Label { topic: Topic::Sequence, ..grid.label(own) }
                };
                self.next.follows_words = true;
                self.list(
                    filled(&column(own).collect_vec()),
                    Form::Column,
                    part[0].tokens[own].at,
                )?;
                self.next.gap = Gap::Comma;
            }
        }
        self.next.gap = Gap::Text;
        Ok(())
    }
}

/// Without the empty cells that pad a short sequence.
fn filled(cells: &[Token]) -> &[Token] {
    &cells[..=cells.iter().rposition(|own| own.kind != Kind::EmptyCell).unwrap_or(0)]
}

/// A sum of another parity than the length is that of something else.
fn check_sum(cell: Token, entries: &[Token]) -> Result<(), Fault> {
    let is_of_these = cell
        .entry
        .integer()
        .is_some_and(|own| own.unsigned_abs() as usize % 2 == entries.len() % 2);
    if is_of_these && !is_sum(cell, entries) { Err(Problem::WrongSum.at(cell.at)) } else { Ok(()) }
}
