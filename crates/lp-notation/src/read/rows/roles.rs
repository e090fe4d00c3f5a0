//! Leaves the rows that are whole sequences or rows of a matrix, and checks the role of everything else.

use std::collections::HashSet;

use itertools::Itertools;

use super::{Form, Row, Sheet, Voice};
use crate::read::base::*;

/// How many rows away from a compression its sequence is looked for.
const NEAR_ROWS: usize = 6;
/// How many bytes above a sequence a stated length is taken to be about it.
const NEAR_BYTES: u32 = 80;

impl Sheet {
    pub(crate) fn settle(&mut self, hints: &Hints) -> Result {
        if let Some(fault) =
            self.failed_set.take().filter(|_| self.rows.iter().any(Row::is_decoded))
        {
            return Err(fault);
        }
        self.drop_sizes();
        self.attach_signs();
        self.drop_compressions_or_sequences();
        self.turn(hints.layout);
        if hints.layout.is_none() && self.compressed.is_none() {
            self.fold_circulants();
        }
        self.drop_echoes();
        self.unwrap(hints)?;
        self.check_asides()
    }

    /// Drops a line such as `100 100` above a matrix of that order.
    fn drop_sizes(&mut self) {
        let is_size = |&index: &usize| {
            let [one, other, below @ ..] = &self.rows[index..] else { return false };
            let order = below.first().map_or(0, |row| row.length);
            let digits = |row| self.of(row).iter().filter_map(|entry| entry.count()).join("");
            ORDERS_LIKE_BITS.contains(&order)
                && below.len() >= order
                && [one, other]
                    .iter()
                    .all(|row| row.length <= 4 && digits(row) == order.to_string())
        };
        for index in (0..self.rows.len()).rev().filter(is_size).collect_vec() {
            self.rows.drain(index..index + 2);
        }
    }

    /// Whether one of the last two rows has these entries, or their negatives.
    pub(crate) fn repeats_a_last_row(&self, entries: &[Entry]) -> bool {
        let signs = || entries.iter().filter_map(|entry| entry.integer());
        let mut above = self.rows.iter().rev().take(2).filter(|row| !row.is_decoded());
        above.any(|row| {
            [1, -1].iter().any(|factor| self.signs(row).eq(signs().map(|sign| factor * sign)))
        })
    }

    /// Reads `- 1` as -1, unless the input also has a minus sign that stands for itself.
    fn attach_signs(&mut self) {
        let is_mixed = |entries: &&[Entry]| {
            entries.iter().any(|entry| entry.is_sign())
                && entries.iter().any(|entry| entry.count().is_some())
        };
        let attached = |entries: &[Entry]| {
            entries
                .iter()
                .copied()
                .coalesce(|sign, next| next.after_sign(sign).ok_or((sign, next)))
                .collect_vec()
        };
        let mut mixed = self.rows.iter().map(|row| self.of(row)).filter(is_mixed).peekable();
        if mixed.peek().is_some()
            && mixed.all(|entries| !attached(entries).iter().any(|entry| entry.is_sign()))
        {
            // Every row moves, so that the pieces of a wrapped sequence stay neighbours.
            for index in 0..self.rows.len() {
                self.rows[index] =
                    self.store(self.rows[index], attached(self.of(&self.rows[index])).into_iter());
            }
        }
    }

    /// Turns rows that hold one entry of each sequence. Three or more rows of one or two entries can be nothing else.
    fn turn(&mut self, layout: Option<Layout>) {
        let may_be_short = self.compressed.is_some();
        let is_across = |row: &Row| {
            row.form != Form::Column
                && (row.length <= 2 && row.form != Form::BareList && !may_be_short
                    || layout == Some(Layout::Columns))
        };
        let goes_on = |row: &Row, next: &Row| {
            let is_below = next.gap < Gap::Text
                && !next.follows_words
                && (next.form != Form::String || next.gap.ends_line());
            is_across(row) && is_across(next) && row.length == next.length && is_below
        };
        for table in std::mem::take(&mut self.rows).chunk_by(goes_on) {
            self.rows.extend(if table.len() < 3 { table } else { &[] });
            for index in (0..table[0].length).filter(|_| table.len() >= 3) {
                let gap = if index == 0 { table[0].gap.max(Gap::Text) } else { Gap::Comma };
                let entries = table.iter().map(|row| self.of(row)[index]).collect_vec();
                let column = self.store(
                    Row { form: Form::Column, gap, doubt: None, opens_bracket: false, ..table[0] },
                    entries.into_iter(),
                );
                self.rows.push(column);
            }
        }
    }

    /// Leaves out what a console prints back or computes, and a sequence that is given again in another notation.
    fn drop_echoes(&mut self) {
        let name =
            |row: &Row| row.label.side.filter(|&side| row.follows_words && side != Side::Later);
        let (mut typed, mut longest_typed, mut computed) = (HashSet::new(), 0, Vec::new());
        let is_echo = |(above, row): (&Row, &Row)| {
            if row.voice == Voice::Typed {
                let sides = [Side::First, Side::Second].map(|side| row.label.side.or(Some(side)));
                typed.extend([None, sides[0], sides[1]].map(|side| (self.of(row), side)));
                longest_typed = longest_typed.max(row.length);
            }
            let may_repeat = match name(row) {
                _ if row.form != above.form => {
                    name(row).is_none_or(|side| Some(side) == above.label.side)
                }
                _ if name(above).is_none() || above.opens_bracket || !row.gap.ends_line() => false,
                Some(_) => row.label == above.label,
                None => !above.is_open() && row.label.topic == above.label.topic,
            };
            let is_printed_back = row.voice != Voice::Typed
                && !typed.is_empty()
                && typed.contains(&(self.of(row), name(row)));
            let repeats = may_repeat
                && (self.of(above) == self.of(row)
                    || row.sum.is_some() && self.signs(above).eq(self.signs(row)));
            let is_echo = row.length > 2 && (is_printed_back || repeats);
            // What is longer than all that was typed is a new object, such as the matrix of a pair.
            let is_computed =
                !is_echo && row.voice == Voice::Computed && row.length <= longest_typed;
            computed.extend(
                (is_computed && (above.voice != row.voice || row.gap > Gap::Line))
                    .then_some(row.at),
            );
            is_echo || is_computed
        };
        self.remove(
            [&Row::default()].into_iter().chain(&self.rows).tuple_windows().map(is_echo).collect(),
        );
        self.asides
            .retain(|aside| aside.row.voice != Voice::Computed || aside.row.length > longest_typed);
        self.skipped.extend(computed.into_iter().map(|at| Problem::Computed.at(at)));
    }

    /// Circulant matrices of odd order that come in twos stand for their first rows.
    fn fold_circulants(&mut self) {
        let is_circulant = |block: &[Row]| {
            let is_shifted = |by: usize| {
                let follows = |(row, next): (&Row, &Row)| {
                    next.gap <= Gap::Line
                        && (next.label.side.is_none() || next.label.side == row.label.side)
                        && self.of(row).iter().cycle().skip(by).take(row.length).eq(self.of(next))
                };
                block.iter().tuple_windows().all(follows)
            };
            (block[0].gap > Gap::Line || block[0].follows_words)
                && (is_shifted(1) || is_shifted(block.len() - 1))
        };
        let is_start = |&index: &usize| {
            let order = self.rows[index].length;
            order % 2 == 1
                && order > 1
                && self.rows.get(index..index + order).is_some_and(is_circulant)
        };
        let (starts, mut flags) =
            ((0..self.rows.len()).filter(is_start).collect_vec(), vec![false; self.rows.len()]);
        let are_apart = starts.windows(2).all(|two| two[0] + self.rows[two[0]].length <= two[1]);
        for &first in starts.iter().filter(|_| are_apart && starts.len() % 2 == 0) {
            flags[first + 1..first + self.rows[first].length].fill(true);
            (self.rows[first].form, self.rows[first].doubt) = (Form::Circulant, None);
        }
        self.remove(flags);
    }

    fn compression(&self, row: &Row, length: usize) -> Option<Vec<Entry>> {
        let entry = |first| {
            Entry::of_value(
                f64::from(self.signs(row).skip(first).step_by(length).sum::<i32>()).into(),
            )
        };
        let is_proper = (2..row.length).contains(&length)
            && row.length.is_multiple_of(length)
            && row.sum.is_some();
        is_proper.then(|| (0..length).map(entry).collect())
    }

    /// Where a pair stands beside its compressions, leaves out whichever was not asked for.
    fn drop_compressions_or_sequences(&mut self) {
        let (rows, mut flags) = (&self.rows, vec![false; self.rows.len()]);
        if let Some(length) = self.compressed {
            let is_sequence = |row: &Row| {
                row.form == Form::String
                    || row.length == length
                        && self.of(row).iter().all(|entry| entry.is_unit() || entry.is_digit())
                        && row.form != Form::BareList
            };
            flags = if rows.iter().all(is_sequence) {
                flags
            } else {
                rows.iter().map(is_sequence).collect()
            };
        }
        // A compression can have only ±1 entries, but then its partner has others, and is an aside.
        let near =
            |index: usize, reach: usize| index.saturating_sub(reach)..rows.len().min(index + reach);
        for aside in &self.asides {
            let is_of = |short: &Row, long: &Row| {
                self.compression(long, short.length)
                    .is_some_and(|entries| entries == self.of(short))
            };
            let is_partner = |&index: &usize| {
                rows[index].length == aside.row.length
                    && !flags[index]
                    && rows[near(index, NEAR_ROWS)].iter().any(|long| is_of(&rows[index], long))
            };
            near(aside.place, 2).find(is_partner).inspect(|&index| flags[index] = true);
        }
        self.remove(flags);
    }

    /// Each aside is the compression of a sequence, or else is refused or noted.
    fn check_asides(&mut self) -> Result {
        let asides = std::mem::take(&mut self.asides);
        let mut unexplained: HashSet<&[Entry]> =
            asides.iter().map(|aside| self.of(&aside.row)).collect();
        let (lengths, mut dividing) =
            (asides.iter().map(|aside| aside.row.length).unique().collect_vec(), HashSet::new());
        for entries in itertools::iproduct!(&self.rows, lengths)
            .filter_map(|(row, length)| self.compression(row, length))
        {
            unexplained.remove(&entries[..]);
            dividing.insert(entries.len());
        }
        let left = asides
            .into_iter()
            .filter(|aside| unexplained.contains(self.of(&aside.row)))
            .collect_vec();
        left.into_iter().try_for_each(|aside| match aside.fault.problem {
            Problem::Compression(_) if dividing.contains(&aside.row.length) => {
                Err(Fault { problem: Problem::NoCompression, ..aside.fault })
            }
            _ => self.refuse_if(aside.is_fatal, aside.fault),
        })
    }

    /// Refuses a length that is stated just before a row, and is that of nothing in the text.
    pub(crate) fn check_stated_lengths(&self) -> Result {
        let all_stated: HashSet<usize> =
            self.stated_lengths.iter().map(|stated| stated.1).collect();
        // A matrix may come under the length of its pair.
        let found: HashSet<usize> = self
            .rows
            .iter()
            .flat_map(|row| [row.length, (row.length / 2).saturating_sub(1) * (1 - row.length % 2)])
            .collect();
        for &(at, stated) in self.stated_lengths.iter().filter(|stated| !found.contains(&stated.1))
        {
            let next = self.rows.get(self.rows.partition_point(|row| row.at < at));
            if let Some(row) = next
                .filter(|row| row.at.abs_diff(at) < NEAR_BYTES && !all_stated.contains(&row.length))
            {
                return Err(Problem::NotTheStatedLength { found: row.length, stated }.at(row.at));
            }
        }
        Ok(())
    }
}
