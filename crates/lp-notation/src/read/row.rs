//! A stretch of entries that may be a sequence, a row of a matrix, or a piece of one.

use super::entry::Entry;
use super::error::Fault;
use super::label::{Label, Topic};
use super::memory;
use super::tokens::Gap;

/// What the caller is looking for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Target {
    Sequences,
    Compressions,
}

/// How a row was written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Form {
    /// Without separators: `+-+` or `101`.
    String,
    /// With separators but no brackets.
    BareList,
    List,
    Column,
    /// `a[0] = 1`, and so on.
    Assignments,
    Circulant,
    Set,
    Ranks,
}

/// Whose line it is, in the transcript of a console.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Voice {
    Plain,
    Typed,
    /// The answer to an expression that is more than a name.
    Computed,
}

/// Why a row may be no data at all.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Doubt {
    /// It may be a number, or an aside such as `{-1, 1}`.
    Short,
    /// It repeats one sign.
    Rule,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Row {
    /// Its offset in the text.
    pub(super) at: u32,
    /// The index of its first entry in the [`Sheet`].
    pub(super) start: usize,
    pub(super) length: usize,
    /// That of a real row, with -1 for 0.
    pub(super) sum: Option<i32>,
    pub(super) form: Form,
    pub(super) label: Label,
    pub(super) gap: Gap,
    /// Whether words or a key stand between it and the row before.
    pub(super) follows_words: bool,
    pub(super) opens_bracket: bool,
    pub(super) voice: Voice,
    pub(super) is_joined: bool,
    pub(super) doubt: Option<Doubt>,
}

impl Row {
    /// Before any text.
    pub(super) const FIRST: Self = Self {
        at: 0,
        start: 0,
        length: 0,
        sum: None,
        form: Form::List,
        label: Label { side: None, number: None, topic: Topic::Sequence },
        gap: Gap::Text,
        follows_words: false,
        opens_bracket: false,
        voice: Voice::Plain,
        is_joined: false,
        doubt: None,
    };

    /// Whether nothing but the layout shows where it ends.
    pub(super) fn is_open(&self) -> bool {
        matches!(self.form, Form::String | Form::BareList)
    }

    /// Whether it was given as a set or by ranks, and not entry by entry.
    pub(super) fn is_decoded(&self) -> bool {
        matches!(self.form, Form::Set | Form::Ranks)
    }

    pub(super) fn append(&mut self, rest: &Self) {
        self.length += rest.length;
        self.sum = self.sum.zip(rest.sum).map(|(own, more)| own + more);
        self.is_joined = true;
    }

    /// Takes over what stood before a row that is left out.
    pub(super) fn follow(&mut self, dropped: &Self) {
        self.gap = self.gap.max(dropped.gap);
        self.follows_words |= dropped.follows_words;
    }
}

/// Numbers that are no sequence, and so need another role.
pub(super) struct Aside {
    pub(super) row: Row,
    /// How many rows precede it.
    pub(super) place: usize,
    /// What to say if it has none, and whether that stops the reading.
    pub(super) fault: Fault,
    pub(super) is_fatal: bool,
}

/// All that a text holds.
#[derive(Default)]
pub(super) struct Sheet {
    entries: Vec<Entry>,
    pub(super) rows: Vec<Row>,
    pub(super) asides: Vec<Aside>,
    pub(super) skipped: Vec<Fault>,
    /// The note of the first set that fails. It is damage if another set gives a sequence.
    pub(super) failed_set: Option<usize>,
    /// The lengths in the cells of a table, with their offsets.
    pub(super) lengths: Vec<(u32, usize)>,
}

impl Sheet {
    pub(super) fn of(&self, row: &Row) -> &[Entry] {
        &self.entries[row.start..][..row.length]
    }

    /// The entries of a real row, whichever alphabet it has.
    pub(super) fn signs(&self, row: &Row) -> impl Iterator<Item = i32> {
        self.of(row).iter().map(|own| if own.integer() == Some(1) { 1 } else { -1 })
    }

    /// The row, with these entries.
    pub(super) fn store(
        &mut self,
        row: Row,
        entries: impl ExactSizeIterator<Item = Entry>,
    ) -> Result<Row, Fault> {
        let start = self.entries.len();
        memory::reserve(&mut self.entries, entries.len())?;
        self.entries.extend(entries);
        Ok(self.with_sum(Row { start, length: self.entries.len() - start, ..row }))
    }

    fn with_sum(&self, row: Row) -> Row {
        let is_real = !self.of(&row).iter().any(|own| own.is_quaternary());
        Row { sum: is_real.then(|| self.signs(&row).sum()), ..row }
    }

    /// Adds the parts of a row that have this length.
    pub(super) fn cut(&mut self, mut row: Row, length: usize) -> Result<(), Fault> {
        row.label.side = row.label.side.filter(|_| row.length == length);
        for start in (row.start..row.start + row.length).step_by(length) {
            let part = self.with_sum(Row { start, length, ..row });
            memory::push(&mut self.rows, part)?;
            (row.gap, row.follows_words, row.opens_bracket) = (Gap::Comma, false, false);
        }
        Ok(())
    }

    /// Leaves out the rows with a true flag.
    pub(super) fn remove(&mut self, flags: Vec<bool>) {
        let (mut flags, mut dropped) = (flags.into_iter(), None);
        self.rows.retain_mut(|row| {
            dropped.take().inspect(|before| row.follow(before));
            dropped = (flags.next() == Some(true)).then_some(*row);
            dropped.is_none()
        });
    }

    pub(super) fn skip(&mut self, fault: Fault) -> Result<(), Fault> {
        memory::push(&mut self.skipped, fault)
    }
}
