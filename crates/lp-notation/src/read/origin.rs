//! How an item was read, in words for the user who doubts its verdict.

use std::fmt;

use super::partners::Evidence;
use super::row::{Form, Row, Sheet};
use super::source::Position;
use super::values::Alphabet;

/// How an item was read. It prints as a phrase, such as `read as 4 lists of bits (1 is +1), the last
/// at line 4, column 1`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Origin {
    form: Form,
    alphabet: Alphabet,
    rows: usize,
    is_joined: bool,
    last: Position,
    /// None for a matrix.
    evidence: Option<Evidence>,
}

impl Origin {
    pub(super) fn new(
        sheet: &Sheet,
        rows: &[Row],
        last: Position,
        evidence: Option<Evidence>,
    ) -> Self {
        let (alphabet, is_joined) = (sheet.alphabet(rows), rows.iter().any(|row| row.is_joined));
        Self { form: rows[0].form, alphabet, rows: rows.len(), is_joined, last, evidence }
    }
}

impl fmt::Display for Origin {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let form = match self.form {
            Form::String => "strings",
            Form::BareList | Form::List => "lists",
            Form::Column => "columns",
            Form::Assignments => "sequences of single entries",
            Form::Circulant => "first rows of circulants",
            Form::Set => "sets of positions",
            Form::Ranks => "blocks given by ranks",
        };
        let alphabet = match self.alphabet {
            Alphabet::Units => "",
            Alphabet::Bits => " of bits (1 is +1)",
            Alphabet::Exponents => " of exponents of i",
        };
        let joined = if self.is_joined { ", joined from several pieces" } else { "" };
        write!(out, "read as {} {form}{alphabet}{joined}, the last at {}", self.rows, self.last)?;
        out.write_str(match self.evidence {
            None => "",
            Some(Evidence::Names) => "; partners by their names",
            Some(Evidence::Container) => "; partners by standing together",
            Some(Evidence::OnlyTwo) => "; partners as the only two",
            Some(Evidence::Order) => "; partners by their order in a list",
        })
    }
}
