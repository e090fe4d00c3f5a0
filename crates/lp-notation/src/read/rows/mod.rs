//! Rows of entries, and the steps from them to pairs and matrices.

mod partners;
mod roles;
mod values;
mod wrapping;

use lp_core::AbelianGroup;

pub(crate) use self::partners::{Group, Grouping};
pub use self::values::Origin;
use crate::read::base::*;

/// How a row was written.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Form {
    /// Without separators: `+-+` or `101`.
    String,
    /// With separators but no brackets.
    BareList,
    #[default]
    List,
    /// A list in braces, which sets have too.
    Braces,
    Column,
    /// `a[0] = 1`, and so on.
    SingleEntries,
    Circulant,
    Set,
    Ranks,
}

/// Whose line it is, in the transcript of a console.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Voice {
    #[default]
    Plain,
    Typed,
    /// The answer to an expression that is more than a name.
    Computed,
}

/// Why a row may be no data at all.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Doubt {
    /// It may be a number, or an aside such as `{-1, 1}`.
    Short,
    /// It repeats one sign, and may be a line that is drawn.
    Rule,
}

/// A stretch of entries that may be a sequence, a row of a matrix, or a piece of one.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Row {
    /// The offset of the row in the input.
    pub(crate) at: u32,
    /// The index of its first entry in the [`Sheet`].
    pub(crate) start: usize,
    pub(crate) length: usize,
    /// The sum of a real row, in which a bit 0 counts as -1.
    pub(crate) sum: Option<i32>,
    pub(crate) form: Form,
    pub(crate) label: Label,
    /// What separates it from the row before, and whether words or a key stand there.
    pub(crate) gap: Gap,
    pub(crate) follows_words: bool,
    /// Whether it is the first of several rows in one bracket.
    pub(crate) opens_bracket: bool,
    /// Whether it is assigned to a name that already held a sequence.
    pub(crate) is_reassigned: bool,
    pub(crate) voice: Voice,
    pub(crate) is_joined: bool,
    pub(crate) doubt: Option<Doubt>,
    /// The length that the hints or the text above it give.
    pub(crate) stated_length: Option<usize>,
}

impl Row {
    /// Whether nothing but the layout shows where the row ends.
    pub(crate) fn is_open(&self) -> bool {
        matches!(self.form, Form::String | Form::BareList)
    }

    /// Whether the row was given as a set or by ranks, and not entry by entry.
    pub(crate) fn is_decoded(&self) -> bool {
        matches!(self.form, Form::Set | Form::Ranks)
    }

    fn append(&mut self, rest: &Self) {
        self.sum = self.sum.zip(rest.sum).map(|(sum, more)| sum + more);
        (self.length, self.is_joined) = (self.length + rest.length, true);
    }

    /// Takes over what stood before a row that is left out.
    fn follow(&mut self, dropped: &Self) {
        self.gap = self.gap.max(dropped.gap);
        self.follows_words |= dropped.follows_words;
    }
}

/// Numbers that are no sequence, and so need another role.
pub(crate) struct Aside {
    pub(crate) row: Row,
    /// How many rows precede it.
    pub(crate) place: usize,
    /// What to say if it has no role, and whether that stops the reading.
    pub(crate) fault: Fault,
    pub(crate) is_fatal: bool,
}

/// All that an input holds.
#[derive(Default)]
pub(crate) struct Sheet {
    /// If compressions are wanted, the length of their sequences.
    pub(crate) compressed: Option<usize>,
    entries: Vec<Entry>,
    pub(crate) rows: Vec<Row>,
    pub(crate) asides: Vec<Aside>,
    pub(crate) skipped: Vec<Fault>,
    /// Why the first set fails. That is damage if another set gives a sequence.
    pub(crate) failed_set: Option<Fault>,
    /// How many entries the sets and ranks count for, against the limit.
    pub(crate) decoded: usize,
    /// The lengths and the quotients that the text states, with their offsets.
    pub(crate) stated_lengths: Vec<(u32, usize)>,
    pub(crate) quotients: Vec<(u32, AbelianGroup)>,
}

impl Sheet {
    pub(crate) fn new(compressed: Option<usize>) -> Self {
        Self { compressed, ..Self::default() }
    }

    pub(crate) fn of(&self, row: &Row) -> &[Entry] {
        &self.entries[row.start..][..row.length]
    }

    /// The entries of a real row as 1 and -1, whichever alphabet it has.
    fn signs(&self, row: &Row) -> impl Iterator<Item = i32> {
        self.of(row)
            .iter()
            .map(|&entry| if entry == Entry::ONE || entry == Entry::PLUS { 1 } else { -1 })
    }

    /// The row, with these entries.
    pub(crate) fn store(&mut self, row: Row, entries: impl Iterator<Item = Entry>) -> Row {
        let start = self.entries.len();
        self.entries.extend(entries);
        self.with_sum(Row { start, length: self.entries.len() - start, ..row })
    }

    fn with_sum(&self, row: Row) -> Row {
        let is_real = !self.of(&row).iter().any(|entry| entry.is_quaternary());
        Row { sum: is_real.then(|| self.signs(&row).sum()), ..row }
    }

    /// Adds the parts of a row that have this length.
    pub(crate) fn cut(&mut self, mut row: Row, length: usize) {
        row.label.side = row.label.side.filter(|_| row.length == length);
        for start in (row.start..row.start + row.length).step_by(length) {
            self.rows.push(if length == row.length {
                row
            } else {
                self.with_sum(Row { start, length, ..row })
            });
            (row.gap, row.follows_words, row.opens_bracket) = (Gap::Comma, false, false);
        }
    }

    /// Leaves out the rows with a true flag.
    fn remove(&mut self, flags: Vec<bool>) {
        let (mut flags, mut dropped) = (flags.into_iter(), None);
        self.rows.retain_mut(|row| {
            dropped.take().inspect(|before| row.follow(before));
            dropped = (flags.next() == Some(true)).then_some(*row);
            dropped.is_none()
        });
    }

    /// Refuses the input for a fault, or else notes the fault as passed over.
    pub(crate) fn refuse_if(&mut self, is_fatal: bool, fault: Fault) -> Result {
        self.skipped.extend((!is_fatal).then(|| fault.clone()));
        if is_fatal { Err(fault) } else { Ok(()) }
    }
}
