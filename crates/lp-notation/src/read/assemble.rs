//! Makes pairs and matrices of whole runs.

use itertools::Itertools;
use lp_core::{BinarySequence, Kind, QuaternarySequence};

use super::atom::Entry;
use super::error::{Fault, Problem};
use super::label::Label;
use super::run::{Break, Run, Target, Tie};
use super::settings::{Hints, Layout};
use crate::Candidate;
use crate::limits::MAX_LENGTH;

/// The runs of one object.
pub(super) enum Rows<'a> {
    Pair([&'a Run; 2]),
    Matrix(&'a [Run]),
}

pub(super) fn group<'a>(
    runs: &'a [Run],
    target: Target,
    hints: &Hints,
) -> Result<Vec<Rows<'a>>, Fault> {
    if let Some(long) = runs.iter().find(|run| run.len() > MAX_LENGTH) {
        return Err(Problem::TooLong(long.len()).at(long.start));
    }
    let mut objects = Vec::new();
    let mut rest = runs;
    // How many runs from here on are known to be no list of first sequences.
    let mut unlisted = 0;
    while let Some(first) = rest.first() {
        let named = |runs: &[Run], name| runs.iter().take_while(|run| run.label == name).count();
        let firsts = if unlisted > 0 { 0 } else { named(rest, Label::First) };
        let seconds = named(&rest[firsts..rest.len().min(2 * firsts + 1)], Label::Second);
        let taken = if target == Target::Sequences && is_matrix(rest, hints)? {
            objects.push(Rows::Matrix(&rest[..first.len()]));
            first.len()
        } else if firsts >= 2 && seconds == firsts {
            // All the first sequences, and then all the second ones.
            for (a, b) in rest[..firsts].iter().zip(&rest[firsts..]) {
                objects.push(pair(a, Some(b), target)?);
            }
            2 * firsts
        } else {
            let is_next_pair = |next: &&Run| {
                first.tie == Tie::None && next.tie != Tie::None
                    || firsts >= 2 && firsts % 2 == 0 && seconds == 1
            };
            objects.push(pair(first, rest.get(1).filter(|next| !is_next_pair(next)), target)?);
            2
        };
        unlisted = unlisted.max(firsts).saturating_sub(taken);
        rest = &rest[taken..];
    }
    Ok(objects)
}

fn pair<'a>(a: &'a Run, b: Option<&'a Run>, target: Target) -> Result<Rows<'a>, Fault> {
    match (b, target) {
        (Some(b), _) if a.len() == b.len() => {
            // The keys of a JSON object have no order.
            let is_reversed =
                a.tie == Tie::Pair && (a.label, b.label) == (Label::Second, Label::First);
            Ok(Rows::Pair(if is_reversed { [b, a] } else { [a, b] }))
        }
        (_, Target::Compressions) => Err(Problem::NoCompressedPartner.at(a.start)),
        (Some(b), _) => {
            Err(Problem::UnequalLengths { first: a.len(), second: b.len() }.at(b.start))
        }
        (None, _) => Err(Problem::NoPartner(a.len()).at(a.start)),
    }
}

/// Whether a matrix starts here. Real rows of even length can be nothing else, unless periodic Golay
/// pairs are expected.
fn is_matrix(runs: &[Run], hints: &Hints) -> Result<bool, Fault> {
    let (first, order, layout) = (&runs[0], runs[0].len(), hints.layout);
    let suits_a_pair = |run: &Run| run.is_quaternary() || hints.kind == Some(Kind::Golay);
    let is_forced = layout == Some(Layout::Matrix);
    let is_paired = first.tie == Tie::Pair
        || first.label == Label::First
            && runs.get(1).is_some_and(|next| next.label == Label::Second);
    if !is_forced && (layout.is_some() || order % 2 == 1 || is_paired && order > 2) {
        return Ok(false);
    }
    let height = runs.iter().take(order).take_while(|run| run.len() == order).count();
    let may_pair = runs[..height].iter().any(suits_a_pair);
    let is_called_so = is_forced || first.tie == Tie::Matrix || first.label == Label::Matrix;
    let is_extra =
        |run: &&Run| run.len() == order && run.before <= Break::Line && run.tie == Tie::None;
    let extra = runs[height..].iter().take(order).take_while(is_extra).count();
    if !may_pair && order > 2 && (1..order).contains(&extra) {
        Err(Problem::NotSquare { rows: height + extra, entries: order }.at(first.start))
    } else if height == order && (is_called_so || !may_pair) {
        Ok(true)
    } else if height == order && order > 2 {
        // Pairs would do as well only if each two rows could be one.
        let may_be_pairs = runs[..order].chunks(2).all(|two| two.iter().any(suits_a_pair));
        if may_be_pairs { Err(Problem::MatrixOrPairs(order).at(first.start)) } else { Ok(true) }
    } else if !is_forced && (height <= 2 || may_pair) {
        Ok(false)
    } else if let Some(odd) = runs.get(height).filter(|run| run.len().abs_diff(order) <= 2) {
        Err(Problem::RaggedRow { found: odd.len(), expected: order }.at(odd.start))
    } else {
        Err(Problem::NotSquare { rows: height, entries: order }.at(first.start))
    }
}

impl Rows<'_> {
    pub(super) fn start(&self) -> u32 {
        self.runs().iter().map(|run| run.start).min().unwrap_or(0)
    }

    pub(super) fn runs(&self) -> Vec<&Run> {
        match self {
            Self::Pair(runs) => runs.to_vec(),
            Self::Matrix(runs) => runs.iter().collect(),
        }
    }

    pub(super) fn candidate(&self) -> Result<Candidate, Fault> {
        let runs = self.runs();
        let high_digit = runs.iter().find_map(|run| run.high_digit.filter(|_| run.is_quaternary()));
        if let Some(offset) = high_digit.filter(|_| runs[0].len() % 2 == 1) {
            let is_odd = runs.iter().all(|run| run.entries.iter().all(|entry| entry.is_odd()));
            let problem = if is_odd {
                Problem::Compression("3".to_owned())
            } else {
                Problem::OddQuaternary(runs[0].len())
            };
            return Err(problem.at(offset));
        }
        let exponents: Vec<Vec<u8>> =
            runs.iter().map(|run| exponents(run, high_digit.is_some())).try_collect()?;
        if runs.iter().any(|run| run.is_quaternary()) {
            let rows =
                exponents.iter().filter_map(|row| QuaternarySequence::from_exponents(row).ok());
            Ok(self.shaped(rows.collect(), Candidate::QuaternaryPair, Candidate::QuaternaryMatrix))
        } else {
            let rows = exponents
                .iter()
                .map(|row| BinarySequence::from_fn(row.len(), |index| row[index] == 0));
            Ok(self.shaped(rows.collect(), Candidate::Pair, Candidate::Matrix))
        }
    }

    fn shaped<Row>(
        &self,
        rows: Vec<Row>,
        pair: fn([Row; 2]) -> Candidate,
        matrix: fn(Vec<Row>) -> Candidate,
    ) -> Candidate {
        match self {
            Self::Pair(_) => rows.try_into().map_or_else(matrix, pair),
            Self::Matrix(_) => matrix(rows),
        }
    }
}

/// The entries as exponents of i. Digits are such exponents, or else bits with 1 for +1.
fn exponents(run: &Run, digits_are_exponents: bool) -> Result<Vec<u8>, Fault> {
    let is_digits = run.entries.iter().all(|entry| entry.is_digit());
    let exponent = |&entry: &Entry| match entry {
        Entry::Integer(digit) if is_digits && digits_are_exponents => Ok(digit as u8),
        Entry::Integer(0) if is_digits => Ok(2),
        Entry::ONE | Entry::Plus => Ok(0),
        Entry::I => Ok(1),
        Entry::MINUS_ONE | Entry::Minus => Ok(2),
        Entry::MinusI => Ok(3),
        _ => Err(Problem::MixedAlphabets.at(run.start)),
    };
    run.entries.iter().map(exponent).collect()
}

/// The entries of a compression.
pub(super) fn integers(run: &Run) -> Result<Vec<i32>, Fault> {
    let integer = |&entry: &Entry| match entry {
        Entry::Integer(value) => Ok(value.into()),
        Entry::Plus => Ok(1),
        Entry::Minus => Ok(-1),
        _ => Err(Problem::NotCompressed("i".to_owned()).at(run.start)),
    };
    run.entries.iter().map(integer).collect()
}
