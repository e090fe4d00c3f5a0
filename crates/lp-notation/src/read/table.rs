//! Tables with one entry in each cell, whose sequences run across or down.

use std::ops::Range;

use itertools::Itertools;
use num_integer::Integer;

use super::cells::cells;
use super::entry::Entry;
use super::error::{Fault, Problem};
use super::grid::{Cells, Grid, Role, is_sum};
use super::hints::Layout;
use super::label::{Label, Side, Topic};
use super::lists::{count, counts_up};
use super::row::Form;
use super::scan::Scanner;
use super::tokens::{Gap, Kind, Token, Tokens};

/// Where the sequences of a table lie.
enum Direction {
    /// Each row holds one in each of these ranges of columns.
    Across(Vec<Range<usize>>),
    /// Each of these columns holds one, or several if the index starts again.
    Down(Vec<usize>),
    /// Each row holds the name of one, and an entry in this column.
    ByName(usize),
}

impl Grid {
    fn direction(&self, layout: Option<Layout>) -> Option<Direction> {
        let (entries, is_headed) = (self.entries()?, !self.heading.is_empty());
        let (width, height) = (entries.len(), self.rows.len());
        let is_named = |&own: &usize| self.label(own).is_name() && self.roles[own] == Role::Entries;
        let named = (0..self.roles.len()).filter(is_named).collect_vec();
        let sides =
            named.iter().filter_map(|&own| self.label(own).side).dedup_with_count().collect_vec();
        let row_sides = || self.rows.iter().filter_map(|own| own.label?.side);
        let words = self.rows[0].tokens.iter().filter(|own| own.kind == Kind::Word).count();

        let (is_turned, may_turn) =
            (layout == Some(Layout::Columns), height >= 3 && layout != Some(Layout::Matrix));
        let are_pairs =
            named.len() == width && sides.last().is_some_and(|own| own.1 == Side::Second);
        let is_square = height == width && height % 2 == 0 && !are_pairs;
        let is_prose = words > usize::from(width > 1) && !is_headed || self.roles.len() > width + 4;
        let is_narrow = width <= 2 && row_sides().all_equal() && !is_prose;
        let is_tall =
            is_headed && !self.is_numbered() && height > width && (height % 2, width % 2) == (1, 0);
        Some(match sides[..] {
            [(a @ 3.., Side::First), (b, Side::Second)] if a == b && !is_turned => {
                Direction::Across(vec![named[0]..named[0] + a, named[a]..named[a] + a])
            }
            [] if may_turn && width == 1 && row_sides().count() == height => {
                Direction::ByName(entries.start)
            }
            [_, _, ..] if may_turn && !is_square => Direction::Down(named),
            _ if is_turned || may_turn && (is_narrow || is_tall) => {
                Direction::Down(entries.collect())
            }
            _ if width > 2 && self.explains_margins(&entries) => Direction::Across(vec![entries]),
            _ => return None,
        })
    }

    /// The rows of each table, where an index starts again or blank lines leave parts that could be whole.
    fn parts(&self, width: usize) -> Vec<&[Cells]> {
        if let Some(index) = self.index() {
            let first = self.rows[0].tokens[index].entry;
            return self.rows.chunk_by(|_, next| next.tokens[index].entry != first).collect();
        }
        let parts = self.rows.chunk_by(|_, next| next.tokens[0].gap < Gap::BlankLine).collect_vec();
        let heights = || parts.iter().map(|own| own.len());
        let are_whole = match heights().all(|own| own % 2 == 1) {
            true => heights().all_equal() || parts.len() % 2 == 0,
            false => heights().all_equal() && width == 1,
        };
        if are_whole && heights().all(|own| own >= 3) { parts } else { vec![&self.rows] }
    }
}

impl<'a> Scanner<'a> {
    /// Reads the table that starts at this line, if one does.
    pub(super) fn table(&mut self, line: &'a str, at: u32) -> Result<bool, Fault> {
        let heading = (at >= self.unheaded).then(|| self.heading(line)).flatten();
        let first = if heading.is_some() { self.below(line) } else { Some((line, self.next.gap)) };
        let ((mut rows, mut last), mut heading) = (self.rows(first)?, heading.unwrap_or_default());
        if rows.len() < 2 && heading.is_empty() {
            return Ok(false);
        }
        self.add_wrapped(&mut rows, &mut heading, &mut last)?;
        let (hints, rest) = (&self.statements.at(at).hints, self.after(last));
        let is_set = |Cells { tokens, label }: &Cells| {
            self.may_be_set(&tokens[usize::from(label.is_some())..], Form::BareList, at)
        };
        let are_sets = hints.length.is_some_and(|own| own != rows.len())
            && heading.is_empty()
            && rows.iter().all(is_set);
        let grid = Grid::new(rows, heading, |sample| self.alphabet(sample));
        match grid.direction(hints.layout).filter(|_| !are_sets) {
            Some(Direction::Across(ranges)) => self.across(&grid, &ranges)?,
            Some(Direction::Down(columns)) => self.down(&grid, &columns, last)?,
            Some(Direction::ByName(column)) => self.by_name(&grid, column)?,
            None => {
                *(if grid.heading.is_empty() { &mut self.untabled } else { &mut self.unheaded }) =
                    rest.offset as u32;
                return Ok(false);
            }
        }
        self.tokens = rest;
        Ok(true)
    }

    fn by_name(&mut self, grid: &Grid, column: usize) -> Result<(), Fault> {
        let index = grid.index();
        grid.rows.iter().try_for_each(|Cells { tokens, label }| {
            let (label, index) =
                (label.unwrap_or_default(), index.and_then(|own| tokens[own].entry.count()));
            let number = label.number.or(index.map(|own| own as u32));
            self.assign(Label { number, ..label }, tokens[column])
        })
    }

    fn across(&mut self, grid: &Grid, ranges: &[Range<usize>]) -> Result<(), Fault> {
        let (title, is_one) = (self.next.label, ranges.len() == 1);
        let sum = grid.heading.iter().position(|own| is_one && own.topic == Topic::Sum);
        for range in ranges.iter().filter(|_| grid.is_numbered()) {
            let first = grid.label(range.start).number.map_or(0, |own| own.saturating_sub(1));
            let number =
                |own| Some(grid.label(own).number?.checked_sub(first).map(|own| own as usize));
            counts_up(
                range.clone().filter_map(|own| Some((grid.rows[0].tokens[own].at, number(own)?))),
            )?;
        }
        for (index, Cells { tokens, label }) in grid.rows.iter().enumerate() {
            let margin = &tokens[..ranges[0].start];
            self.next.gap = if index == 0 { self.next.gap } else { tokens[0].gap };
            self.next.follows_words |= !margin.is_empty() || index == 0 && !grid.heading.is_empty();
            self.next.label =
                match label.filter(|_| margin.iter().any(|own| own.kind == Kind::Word)) {
                    Some(own) => own,
                    None if index == 0 || title.is_quantity() => title,
                    None => Label::default(),
                };
            for range in ranges {
                let cells = filled(&tokens[range.clone()]);
                if !is_one {
                    self.next.label = Label { number: None, ..grid.label(range.start) };
                }
                self.list(cells, if is_one { Form::BareList } else { Form::List }, cells[0].at)?;
                sum.map_or(Ok(()), |own| check_sum(tokens[own], cells))?;
            }
        }
        Ok(())
    }

    fn down(&mut self, grid: &Grid, columns: &[usize], last: &str) -> Result<(), Fault> {
        let (top, index, title) = (&grid.rows[0].tokens, grid.index(), self.next.label);
        let above =
            self.text[..top[0].at as usize].rsplit('\n').nth(1).filter(|_| grid.heading.is_empty());
        let below = self.below(last).filter(|own| own.1 <= Gap::Line).map(|own| own.0);
        above.into_iter().chain(below).try_for_each(|line| self.check_not_a_row(line))?;
        for own in grid.roles.iter().positions(|&own| own == Role::Entries) {
            if columns.binary_search(&own).is_err() {
                self.sheet.skip(Problem::OtherQuantity.at(top[own].at))?;
            }
        }
        for part in grid.parts(columns.len()) {
            let column = |own: usize| part.iter().map(move |row| row.tokens[own]);
            let indices = index.into_iter().flat_map(column);
            counts_up(indices.map(|cell| (cell.at, cell.entry.count())))?;
            let is_titled =
                title.is_quantity() || columns.len() == 1 && part.len() == grid.rows.len();
            self.next.gap = self.next.gap.max(Gap::Text);
            for &own in columns {
                let label = Label { topic: Topic::Sequence, ..grid.label(own) };
                self.next.label = if is_titled && label.side.is_none() { title } else { label };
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

    /// A line with entries that touches some columns is a damaged part of them.
    fn check_not_a_row(&self, line: &str) -> Result<(), Fault> {
        let tokens = Tokens::of(self.text, line).take(64).collect_vec();
        let entries = tokens
            .iter()
            .filter(|own| {
                (own.entry.is_unit() || own.entry == Entry::ZERO) && !own.is_letter(self.text)
            })
            .count();
        let is_caption = || {
            tokens[0].kind == Kind::Word
                && (entries < 2 || Label::of_cell(cells(line)[0]).is_unrelated())
        };
        match entries == 0 || is_caption() || line.contains(['=', '[']) {
            true => Ok(()),
            false => Err(Problem::HoleInColumn.at(tokens[0].at)),
        }
    }
}

/// Without the empty cells that pad a short sequence.
fn filled(cells: &[Token]) -> &[Token] {
    &cells[..=cells.iter().rposition(|own| own.kind != Kind::EmptyCell).unwrap_or(0)]
}

/// A sum of another parity than the length is that of something else.
fn check_sum(cell: Token, entries: &[Token]) -> Result<(), Fault> {
    let is_of_these =
        cell.entry.integer().is_some_and(|own| own.is_odd() == entries.len().is_odd())
            && count(entries, |own| own.integer().is_none()) == 0;
    if is_of_these && !is_sum(cell, entries) { Err(Problem::WrongSum.at(cell.at)) } else { Ok(()) }
}
