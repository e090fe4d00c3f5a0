//! Reads a table: which of its columns hold entries, and whether its sequences run across or down.

use std::ops::Range;

use itertools::Itertools;

use super::Parser;
use super::lists::counts_up;
use crate::read::base::*;
use crate::read::rows::Form;

/// This many rows decide which columns hold entries. The other rows are then held to that.
const SAMPLE: usize = 64;

struct Grid<'a> {
    rows: Vec<Vec<Token<'a>>>,
    /// One label for each column, or none.
    heading: Vec<Label>,
    /// What the words above the table say.
    title: Label,
    /// The test for the alphabet of the entries.
    belongs: fn(Entry) -> bool,
}

impl<'a> Grid<'a> {
    fn label(&self, column: usize) -> Label {
        self.heading.get(column).copied().unwrap_or_default()
    }

    /// Whether the heading numbers the columns of entries, as in `0, 1, 2` or `c1, c2, c3`.
    fn is_numbered(&self) -> bool {
        self.heading.iter().filter(|label| label.number.is_some()).nth(2).is_some()
    }

    fn sample(&self, column: usize) -> impl Iterator<Item = Token<'a>> {
        let cells = self.rows.iter().take(SAMPLE).map(move |row| row[column]);
        cells.filter(|cell| cell.kind != Kind::EmptyCell)
    }

    fn misfits(&self, column: usize) -> usize {
        self.sample(column).filter(|cell| !(self.belongs)(cell.entry) || !cell.is_number()).count()
    }

    /// Whether a column numbers the rows, or seems meant to. A few digits may count up by chance.
    fn is_index(&self, column: usize) -> bool {
        let (height, misfits) = (self.rows.len().min(SAMPLE), self.misfits(column));
        let steps = self.sample(column).filter_map(|cell| cell.entry.count()).tuple_windows();
        let ups = steps.filter(|(above, below)| above + 1 == *below).count();
        let is_unnumbered = !self.heading.is_empty() && !self.is_numbered();
        let is_sure = misfits > 0 || ups > 3 || column == 0 && (ups > 1 || is_unnumbered);
        let is_long = self.sample(column).any(|cell| cell.entry.count() > Some(3));
        ups > 0
            && (ups + 1 == height && is_sure
                || 2 * ups >= height && (is_long || 2 * misfits >= height))
    }

    fn holds_entries(&self, column: usize) -> bool {
        let (label, filled) = (self.label(column), self.sample(column).count());
        let is_margin = matches!(label.topic, Topic::Length | Topic::Caption) || self.is_numbered();
        // Without a heading, a number that could be a damaged entry is taken for one.
        let is_other = |cell: Token| cell.entry.integer().is_none_or(|value| value.abs() > 3);
        let is_beside = |cell: Token| !cell.is_number() || self.rows.len() > 1 && is_other(cell);
        match self.heading.is_empty() {
            _ if filled == 0 || self.is_index(column) => false,
            true => self.misfits(column) < filled || !self.sample(column).all(is_beside),
            _ if label.is_name() => true,
            _ if label.is_derived() || is_margin && label.number.is_none() => false,
            _ => 2 * self.misfits(column) <= filled,
        }
    }
}

impl<'a> Parser<'a> {
    /// Reads the rows that were gathered.
    pub(super) fn end_table(&mut self) -> Result {
        let mut rows = std::mem::take(&mut self.table.rows);
        let Some(&top) = rows.first().map(|row| &row[0]) else { return Ok(()) };
        self.table.wrapped.map_or(Ok(()), |_| Err(Problem::ColumnsMissing.at(top.at)))?;
        self.start_line(top.gap, self.table.is_typed);
        let (mut heading, width) = (std::mem::take(&mut self.table.heading), rows[0].len());
        if !heading.is_empty() {
            // An index often has no label, and a row of units has a dash where there is no unit.
            heading.splice(..0, (heading.len() < width).then(|| Label::of("")));
            let signs = |row: &[Token]| count(row, Entry::is_sign);
            let is_units = rows[0].iter().all(|cell| !cell.is_number() || cell.entry.is_sign());
            rows.drain(..usize::from(is_units && rows.get(1).is_some_and(|row| signs(row) == 0)));
        }
        // pandas heads two columns with 0 and 1.
        let has_minus = || rows.iter().flatten().any(|cell| cell.entry == Entry::MINUS_ONE);
        if heading.is_empty() && rows[0].iter().map(|cell| cell.text).eq(["0", "1"]) && has_minus()
        {
            rows.remove(0);
        }
        let inner = rows.iter().take(SAMPLE).flat_map(|row| &row[usize::from(width > 1)..]);
        let belongs = self.alphabet(&inner.take(SAMPLE * SAMPLE).copied().collect_vec());
        let is_named = heading.iter().any(|label| label.side.is_some());
        let title = std::mem::take(&mut self.next.label);
        let grid =
            Grid { rows, heading, belongs, title: if is_named { Label::default() } else { title } };
        self.read_grid(&grid)?;
        self.next.label = Label::default();
        Ok(())
    }

    fn read_grid(&mut self, grid: &Grid<'a>) -> Result {
        let (top, height, is_headed) = (&grid.rows[0], grid.rows.len(), !grid.heading.is_empty());
        let margin =
            top.iter().take_while(|cell| matches!(cell.kind, Kind::Word | Kind::Key)).count();
        let is_set = |row: &Vec<Token>| self.may_be_set(&row[margin..], Form::BareList);
        let may_be_sets = self.scope.hints.length.map_or(top.len() > 4, |length| length != height);
        let are_sets = !is_headed && may_be_sets && grid.rows.iter().all(is_set);
        let entries = (0..top.len()).filter(|&column| !are_sets && grid.holds_entries(column));
        let (named, unnamed): (Vec<_>, Vec<_>) =
            entries.clone().partition(|&column| grid.label(column).is_name());
        let (entries, side) = (entries.collect_vec(), |column: &usize| grid.label(*column).side);
        let (sides, width) =
            (named.chunk_by(|one, next| side(one) == side(next)).collect_vec(), entries.len());
        let is_tall = is_headed && height > width && (height % 2, width % 2) == (1, 0);
        let is_narrow = width <= 2 && (is_headed || self.sheet.compressed.is_none());
        let has_named_rows = margin > 0 && !is_headed && Label::of(top[0].text).is_name();
        let may_turn =
            height > 2 && width > 0 && !has_named_rows && self.given.layout != Some(Layout::Matrix);
        let is_turned = self.given.layout == Some(Layout::Columns) && height > 1 && width > 0;
        match sides[..] {
            [a, b] if a.len() > 2 && a.len() == b.len() && !is_turned => {
                self.across(grid, &[a, b].map(|side| side[0]..side[0] + side.len()))
            }
            [_, _, ..] if may_turn => {
                let unread =
                    unnamed.iter().map(|&column| Problem::OtherQuantity.at(top[column].at));
                self.sheet.skipped.extend(unread);
                self.down(grid, &named)
            }
            _ if is_turned || may_turn && (is_narrow || is_tall) => self.down(grid, &entries),
            // A column between those of entries has damaged entries.
            _ if width > 2 => {
                self.across(grid, std::slice::from_ref(&(entries[0]..entries[width - 1] + 1)))
            }
            _ => self.across(grid, std::slice::from_ref(&(margin..top.len()))),
        }
    }

    /// Reads a list from each of these ranges of columns in each row.
    fn across(&mut self, grid: &Grid<'a>, ranges: &[Range<usize>]) -> Result {
        let (top, is_one) = (&grid.rows[0], ranges.len() == 1);
        for range in ranges.iter().filter(|_| grid.is_numbered()) {
            let skipped = grid.label(range.start).number.map_or(0, |first| first.saturating_sub(1));
            let index = |column: usize| {
                Some((top[column].at, grid.label(column).number?.checked_sub(skipped)))
            };
            counts_up(
                range
                    .clone()
                    .filter_map(index)
                    .map(|(at, index)| (at, index.map(|index| index as usize))),
            )?;
        }
        let sum = grid.heading.iter().position(|label| is_one && label.topic == Topic::Sum);
        for (number, row) in grid.rows.iter().enumerate() {
            let caption = row[..ranges[0].start].iter().find(|cell| cell.kind == Kind::Word);
            let title =
                if number == 0 || grid.title.is_quantity() { grid.title } else { Label::default() };
            let label = caption.map_or(title, |caption| Label::of(caption.text));
            self.next.gap = if number == 0 { self.next.gap } else { row[0].gap };
            self.next.follows_words |=
                ranges[0].start > 0 || number == 0 && !grid.heading.is_empty();
            for range in ranges {
                let (cells, form) =
                    (&row[range.clone()], if is_one { Form::BareList } else { Form::List });
                self.next.label =
                    if is_one { label } else { Label { number: None, ..grid.label(range.start) } };
                self.filled_list(cells, form)?;
                sum.map_or(Ok(()), |column| check_sum(&row[column], cells))?;
            }
        }
        Ok(())
    }

    /// Reads a sequence from each of these columns, or several if the index starts again or blank
    /// lines leave parts that could be whole.
    fn down(&mut self, grid: &Grid<'a>, columns: &[usize]) -> Result {
        let index = (0..grid.rows[0].len()).rfind(|&column| grid.is_index(column));
        let goes_on = |row: &[Token]| match index {
            Some(index) => row[index].entry != grid.rows[0][index].entry,
            None => row[0].gap < Gap::BlankLine,
        };
        let parts = grid.rows.chunk_by(|_, next| goes_on(next)).collect_vec();
        let is_whole = |height| {
            height > 2 && (height % 2 == 1 || columns.len() == 1 && height == parts[0].len())
        };
        let are_whole = index.is_some() || parts.iter().all(|part| is_whole(part.len()));
        for part in if are_whole { parts } else { vec![&grid.rows[..]] } {
            let cells = |column: usize| part.iter().map(move |row| row[column]);
            counts_up(index.into_iter().flat_map(cells).map(|cell| (cell.at, cell.entry.count())))?;
            let is_titled =
                grid.title.is_quantity() || columns.len() == 1 && part.len() == grid.rows.len();
            self.next.gap = self.next.gap.max(Gap::Text);
            for &column in columns {
                let label = Label { topic: Topic::Sequence, ..grid.label(column) };
                (self.next.label, self.next.follows_words) =
                    (if is_titled { grid.title } else { label }, true);
                self.filled_list(&cells(column).collect_vec(), Form::Column)?;
                self.next.gap = Gap::Comma;
            }
        }
        self.next.gap = Gap::Text;
        Ok(())
    }

    /// Reads a list without the empty cells that pad a short sequence.
    fn filled_list(&mut self, cells: &[Token<'a>], form: Form) -> Result {
        let last = cells.iter().rposition(|cell| cell.kind != Kind::EmptyCell);
        last.map_or(Ok(()), |last| self.list(&cells[..=last], form, cells[0].at))
    }
}

/// Bits may be added up as they are, or as signs. A sum of the other parity is that of something else.
fn check_sum(sum: &Token, entries: &[Token]) -> Result {
    let total: Option<i32> = entries.iter().map(|cell| cell.entry.integer()).sum();
    let Some((stated, total)) = sum.entry.integer().zip(total) else { return Ok(()) };
    let is_right =
        [total, total - count(entries, |entry| entry == Entry::ZERO) as i32].contains(&stated);
    if is_right || (stated + entries.len() as i32) % 2 != 0 {
        Ok(())
    } else {
        Err(Problem::WrongSum.at(sum.at))
    }
}
