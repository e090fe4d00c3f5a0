//! From the entries of an object, as they were written, to its values.

use itertools::Itertools;
use lp_core::{BinarySequence, QuaternarySequence};

use super::entry::Entry;
use super::error::{Fault, Problem};
use super::row::{Form, Row, Sheet};
use crate::Candidate;

/// What the entries of an object are written with.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Alphabet {
    Units,
    Bits,
    Exponents,
}

impl Sheet {
    pub(super) fn alphabet(&self, rows: &[Row]) -> Alphabet {
        let digits = rows.iter().flat_map(|row| self.of(row)).filter_map(|own| own.count());
        match digits.filter(|&digit| digit != 1).max() {
            None => Alphabet::Units,
            Some(0) => Alphabet::Bits,
            Some(_) => Alphabet::Exponents,
        }
    }

    /// `text` is that to which the rows' offsets refer.
    pub(super) fn candidate(
        &self,
        rows: &[Row],
        is_matrix: bool,
        text: &str,
    ) -> Result<Candidate, Fault> {
        let (alphabet, length) = (self.alphabet(rows), rows[0].length);
        let complex = rows.iter().find(|row| row.sum.is_none());
        if let Some(row) = complex.filter(|_| alphabet == Alphabet::Exponents && length % 2 == 1) {
            let is_odd = rows.iter().flat_map(|row| self.of(row)).all(|own| own.is_odd());
            let problem = if is_odd {
                Problem::Compression("3".to_owned())
            } else {
                Problem::OddQuaternary(length)
            };
            let digit =
                text[row.at as usize..].find(['2', '3']).filter(|_| row.form != Form::Column);
            return Err(problem.at(row.at + digit.unwrap_or(0) as u32));
        }
        let exponents = |row: &Row| {
            exponents(self.of(row), alphabet).ok_or_else(|| Problem::MixedAlphabets.at(row.at))
        };
        let mut rows: Vec<Vec<u8>> = rows.iter().map(exponents).try_collect()?;
        if is_matrix && length % 2 == 1 && alphabet == Alphabet::Bits {
            add_border(&mut rows);
        }
        let binary = |row: Vec<u8>| BinarySequence::from_fn(row.len(), |index| row[index] == 0);
        let quaternary = |row: Vec<u8>| QuaternarySequence::from_exponents(&row).ok();
        Ok(match (complex, is_matrix, rows.into_iter()) {
            (None, true, rows) => Candidate::Matrix(rows.map(binary).collect()),
            (None, false, rows) => rows
                .map(binary)
                .collect_vec()
                .try_into()
                .map_or_else(Candidate::Matrix, Candidate::Pair),
            (_, true, rows) => Candidate::QuaternaryMatrix(rows.filter_map(quaternary).collect()),
            (_, false, rows) => rows
                .filter_map(quaternary)
                .collect_vec()
                .try_into()
                .map_or_else(Candidate::QuaternaryMatrix, Candidate::QuaternaryPair),
        })
    }

    /// The entries of a compression.
    pub(super) fn integers(&self, row: &Row) -> Result<Vec<i32>, Fault> {
        let integers: Option<_> = self.of(row).iter().map(|own| own.integer()).collect();
        integers.ok_or_else(|| Problem::NotCompressed("i".to_owned()).at(row.at))
    }
}

/// The entries as exponents of i. A bit 1 is +1.
fn exponents(entries: &[Entry], alphabet: Alphabet) -> Option<Vec<u8>> {
    let is_digits = entries.iter().all(|own| own.is_digit());
    let exponent = |&entry: &Entry| match (entry, entry.integer()) {
        (_, Some(digit)) if is_digits && alphabet == Alphabet::Exponents => Some(digit as u8),
        (_, Some(0)) if is_digits => Some(2),
        (_, Some(sign @ (1 | -1))) => Some((1 - sign) as u8),
        (Entry::I, _) => Some(1),
        (Entry::MINUS_I, _) => Some(3),
        _ => None,
    };
    entries.iter().map(exponent).collect()
}

/// An S-matrix is a Hadamard matrix without its first row and column of +1. The commoner bit of
/// its first row is then -1.
fn add_border(rows: &mut Vec<Vec<u8>>) {
    let flip = if 2 * rows[0].iter().filter(|&&own| own == 0).count() > rows.len() { 2 } else { 0 };
    rows.iter_mut()
        .for_each(|row| *row = [0].into_iter().chain(row.iter().map(|own| own ^ flip)).collect());
    rows.insert(0, vec![0; rows.len() + 1]);
}
