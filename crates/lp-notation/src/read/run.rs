//! A stretch of entries that may be a sequence, a row of a matrix, or a part of one.

use super::atom::Entry;
use super::label::Label;

/// What the caller is looking for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Target {
    Sequences,
    Compressions,
}

/// The strongest thing between a run and the one before it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Break {
    SameLine,
    Line,
    BlankLine,
    Text,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Form {
    /// Without separators: `+-+` or `101`.
    Word,
    /// With separators but no brackets.
    Bare,
    /// In brackets, or otherwise known to be whole.
    Closed,
    /// One entry of each of several sequences.
    Across,
}

/// What a line or a bracket makes of this run and those after it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Tie {
    None,
    Pair,
    Matrix,
}

/// Why a run may be no data at all.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Doubt {
    None,
    /// It may be a number, or an aside such as `{-1, 1}`.
    Short,
    /// It is all minus signs.
    Rule,
}

#[derive(Clone, Debug)]
pub(super) struct Run {
    pub(super) start: u32,
    pub(super) entries: Vec<Entry>,
    /// Where its first 2 or 3 stands.
    pub(super) high_digit: Option<u32>,
    pub(super) form: Form,
    pub(super) label: Label,
    pub(super) before: Break,
    pub(super) tie: Tie,
    pub(super) doubt: Doubt,
}

impl Run {
    pub(super) fn new(start: u32, entries: Vec<Entry>, form: Form) -> Self {
        Self {
            start,
            entries,
            high_digit: None,
            form,
            label: Label::None,
            before: Break::SameLine,
            tie: Tie::None,
            doubt: Doubt::None,
        }
    }

    pub(super) fn len(&self) -> usize {
        self.entries.len()
    }

    pub(super) fn is_quaternary(&self) -> bool {
        self.entries.iter().any(|entry| entry.is_quaternary())
    }

    pub(super) fn append(&mut self, rest: Self) {
        self.entries.extend(rest.entries);
        self.high_digit = self.high_digit.or(rest.high_digit);
        self.doubt = Doubt::None;
    }

    /// Other entries from the same place.
    pub(super) fn with_entries(&self, entries: Vec<Entry>) -> Self {
        Self {
            high_digit: self.high_digit,
            before: self.before,
            ..Self::new(self.start, entries, Form::Closed)
        }
    }
}
