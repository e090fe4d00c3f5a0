//! Rows that are no sequences of their own: echoes, compressions, the shifts in a circulant.

use std::collections::HashSet;

use itertools::Itertools;

use super::entry::Entry;
use super::error::{Fault, Problem};
use super::hints::Layout;
use super::label::Side;
use super::row::{Form, Row, Sheet, Target, Voice};
use super::tokens::Gap;

/// How many rows away a compression of ±1 entries is looked for.
const NEAR: usize = 6;

impl Sheet {
    /// Reads `- 1` as -1, unless the input also has a minus sign that stands for itself.
    pub(super) fn attach_signs(&mut self) -> Result<(), Fault> {
        let is_mixed = |own: &[Entry]| {
            own.iter().any(|own| own.is_sign()) && own.iter().any(|own| own.count().is_some())
        };
        let attached = |own: &[Entry]| {
            own.iter()
                .copied()
                .coalesce(|sign, next| next.signed(sign).ok_or((sign, next)))
                .collect_vec()
        };
        let mut mixed =
            self.rows.iter().map(|row| self.of(row)).filter(|own| is_mixed(own)).peekable();
        if mixed.peek().is_some() && mixed.all(|own| !attached(own).iter().any(|own| own.is_sign()))
        {
            // Every row moves, so that the pieces of a wrapped sequence stay neighbours.
            for index in 0..self.rows.len() {
                let entries = attached(self.of(&self.rows[index]));
                self.rows[index] = self.store(self.rows[index], entries.into_iter())?;
            }
        }
        Ok(())
    }

    /// Turns rows that hold one entry of each sequence. Three or more of one or two can be nothing else.
    pub(super) fn turn(&mut self, layout: Option<Layout>) -> Result<(), Fault> {
        let is_across = |own: &Row| {
            own.form != Form::Column
                && (own.length <= 2 && own.form != Form::BareList
                    || layout == Some(Layout::Columns))
        };
        let goes_on = |own: &Row, next: &Row| {
            let is_below = next.gap < Gap::Text
                && !next.follows_words
                && (next.form != Form::String || next.gap.ends_line());
            is_across(own) && is_across(next) && own.length == next.length && is_below
        };
        for table in std::mem::take(&mut self.rows).chunk_by(goes_on) {
            let first = table[0];
            self.rows.extend(if table.len() < 3 { table } else { &[] });
            for index in (0..first.length).filter(|_| table.len() >= 3) {
                let gap = if index == 0 { first.gap.max(Gap::Text) } else { Gap::Comma };
                let column = table.iter().map(|row| self.of(row)[index]).collect_vec();
                let row = self.store(
                    Row { form: Form::Column, gap, doubt: None, opens_bracket: false, ..first },
                    column.into_iter(),
                )?;
                self.rows.push(row);
            }
        }
        Ok(())
    }

    /// Leaves out what a console prints back, and a sequence that is given again in another notation.
    pub(super) fn drop_echoes(&mut self) {
        let name =
            |row: &Row| row.label.side.filter(|&own| row.follows_words && own != Side::Later);
        let mut typed = HashSet::new();
        let is_echo = |(above, row): (&Row, &Row)| {
            if row.voice == Voice::Typed {
                let sides = [Side::First, Side::Second].map(|own| row.label.side.or(Some(own)));
                typed.extend([None, sides[0], sides[1]].map(|side| (self.of(row), side)));
            }
            let repeats = match name(row) {
                _ if row.form != above.form => {
                    name(row).is_none_or(|own| Some(own) == above.label.side)
                }
                _ if name(above).is_none() || above.opens_bracket || !row.gap.ends_line() => false,
                Some(_) => row.label == above.label,
                None => !above.is_open() && row.label.topic == above.label.topic,
            };
            row.length > 2
                && (row.voice != Voice::Typed && typed.contains(&(self.of(row), name(row)))
                    || repeats
                        && (self.of(above) == self.of(row)
                            || row.sum.is_some() && self.signs(above).eq(self.signs(row))))
        };
        self.remove(
            [&Row::FIRST].into_iter().chain(&self.rows).tuple_windows().map(is_echo).collect(),
        );
    }

    /// Passes over what a console computes from the sequences that were typed, unless it is longer.
    pub(super) fn drop_computed(&mut self) -> Result<(), Fault> {
        let typed = self.rows.iter().filter(|own| own.voice == Voice::Typed);
        let (first, longest) =
            typed.fold((u32::MAX, 0), |(at, length), own| (at.min(own.at), length.max(own.length)));
        let is_computed =
            |own: &Row| own.voice == Voice::Computed && own.at > first && own.length <= longest;
        self.asides.retain(|own| !is_computed(&own.row));
        let starts = self
            .rows
            .chunk_by(|own, next| next.gap <= Gap::Line && own.voice == next.voice)
            .map(|own| own[0])
            .filter(is_computed)
            .collect_vec();
        self.remove(self.rows.iter().map(is_computed).collect());
        starts.iter().try_for_each(|row| self.skip(Problem::Computed.at(row.at)))
    }

    /// Circulant matrices of odd order that come in twos stand for their first rows.
    pub(super) fn fold_circulants(&mut self) {
        let is_circulant = |block: &[Row]| {
            let is_shifted = |by: usize| {
                block.iter().tuple_windows().all(|(row, next)| {
                    next.gap <= Gap::Line
                        && self.of(row).iter().cycle().skip(by).take(row.length).eq(self.of(next))
                })
            };
            (block[0].gap > Gap::Line || block[0].follows_words)
                && block[0].length == block.len()
                && (is_shifted(1) || is_shifted(block.len() - 1))
        };
        let starts = (0..self.rows.len()).filter(|&index| {
            let order = self.rows[index].length;
            order % 2 == 1
                && order > 1
                && self.rows.get(index..index + order).is_some_and(is_circulant)
        });
        let (starts, mut flags) = (starts.collect_vec(), vec![false; self.rows.len()]);
        for &first in starts.iter().filter(|_| starts.len().is_multiple_of(2)) {
            flags[first + 1..first + self.rows[first].length].fill(true);
            (self.rows[first].form, self.rows[first].doubt) = (Form::Circulant, None);
        }
        self.remove(flags);
    }

    fn compression(&self, row: &Row, length: usize) -> Option<Vec<Entry>> {
        let entry = |first| Entry::of_integer(self.signs(row).skip(first).step_by(length).sum());
        let is_proper = (2..row.length).contains(&length)
            && row.length.is_multiple_of(length)
            && row.sum.is_some();
        is_proper.then(|| (0..length).map(entry).collect())
    }

    /// Where a pair stands beside its compressions, leaves out those that were not asked for.
    ///
    /// A compression can have only ±1 entries, but then its partner has others, and is an aside.
    pub(super) fn drop_compressions(&mut self, target: Target) {
        let (rows, mut flags) = (&self.rows, vec![false; self.rows.len()]);
        let near =
            |index: usize, reach: usize| index.saturating_sub(reach)..rows.len().min(index + reach);
        let is_of = |short: &Row, long: &Row| {
            self.compression(long, short.length).is_some_and(|own| own == self.of(short))
        };
        for (index, row) in rows.iter().enumerate().filter(|_| target == Target::Compressions) {
            flags[index] = rows[near(index, NEAR)].iter().any(|short| is_of(short, row));
        }
        for aside in &self.asides {
            let is_partner = |&own: &usize| {
                rows[own].length == aside.row.length
                    && !flags[own]
                    && rows[near(own, NEAR)].iter().any(|long| is_of(&rows[own], long))
            };
            if let Some(index) = near(aside.place, 2).find(is_partner) {
                flags[index] = true;
            }
        }
        self.remove(flags);
    }

    /// Each aside is the compression of a sequence, or else is refused or noted.
    pub(super) fn check_asides(&mut self) -> Result<(), Fault> {
        let asides = std::mem::take(&mut self.asides);
        let mut unexplained: HashSet<&[Entry]> =
            asides.iter().map(|own| self.of(&own.row)).collect();
        let (lengths, mut dividing) = (
            asides.iter().map(|own| own.row.length).sorted().dedup().collect_vec(),
            HashSet::new(),
        );
        for row in &self.rows {
            for own in lengths
                .iter()
                .take_while(|&&own| own < row.length)
                .filter_map(|&own| self.compression(row, own))
            {
                unexplained.remove(&own[..]);
                dividing.insert(own.len());
            }
        }
        let left =
            asides.into_iter().filter(|own| unexplained.contains(self.of(&own.row))).collect_vec();
        left.into_iter().try_for_each(|aside| match aside.fault.problem {
            Problem::Compression(_) if dividing.contains(&aside.row.length) => {
                Err(Fault { problem: Problem::NoCompression, ..aside.fault })
            }
            _ if aside.is_fatal => Err(aside.fault),
            _ => self.skip(aside.fault),
        })
    }
}
