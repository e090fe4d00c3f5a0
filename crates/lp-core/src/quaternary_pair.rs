//! Quaternary Legendre pairs.

use std::fmt;
use std::str::FromStr;

use num_complex::Complex;
use thiserror::Error;

use crate::quaternary::power_of_i;
use crate::{QuaternarySequence, SequenceError};

/// Two sequences over {1, i, -1, -i}, of even length, whose PAFs add to -2 at every nonzero shift.
///
/// Only an exact check makes one. It forces one sum to be 0 and the other to be `±1 ± i`. The paper
/// also asks that `a` sum to `1 + i` and `b` to 0, which [`normalized`](Self::normalized) gives.
///
/// ```
/// use lp_core::QuaternaryPair;
///
/// let pair: QuaternaryPair = "0022 2131".parse()?;
/// assert_eq!(pair.normalized().to_string(), "1020 0022");
///
/// let error = "0022 0022".parse::<QuaternaryPair>().unwrap_err();
/// assert_eq!(error.to_string(), "the PAFs add to 0+0i at shift 1, not to -2");
/// # Ok::<(), lp_core::QuaternaryPairError>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct QuaternaryPair {
    a: QuaternarySequence,
    b: QuaternarySequence,
}

/// Why two sequences are not a quaternary Legendre pair.
#[derive(Clone, Debug, PartialEq, Eq, Error)]
#[non_exhaustive]
pub enum QuaternaryPairError {
    /// The sequences differ in length.
    #[error("the sequences have different lengths, {a} and {b}")]
    UnequalLengths {
        /// The length of the first.
        a: usize,
        /// The length of the second.
        b: usize,
    },
    /// The length is odd or zero.
    #[error("length {0} is not a positive even number, as that of a quaternary pair must be")]
    Length(usize),
    /// The PAFs do not add to -2.
    #[error("the PAFs add to {sum} at shift {shift}, not to -2")]
    Autocorrelation {
        /// The least shift that fails.
        shift: usize,
        /// The sum of the two PAFs there.
        sum: Complex<i64>,
    },
    /// The text does not hold exactly two words.
    #[error("a pair is two sequences separated by a space, but the text holds {0}")]
    SequenceCount(usize),
    /// A word of the text is not a sequence.
    #[error(transparent)]
    Sequence(#[from] SequenceError),
}

impl QuaternaryPair {
    /// Checks the two sequences exactly, in about `l²` operations, and keeps them as given.
    pub fn new(a: QuaternarySequence, b: QuaternarySequence) -> Result<Self, QuaternaryPairError> {
        if a.len() != b.len() {
            return Err(QuaternaryPairError::UnequalLengths { a: a.len(), b: b.len() });
        }
        if a.is_empty() || !a.len().is_multiple_of(2) {
            return Err(QuaternaryPairError::Length(a.len()));
        }
        // PAF(l - s) is the conjugate of PAF(s), so half of the shifts decide.
        for shift in 1..=a.len() / 2 {
            let sum = a.paf_at(shift) + b.paf_at(shift);
            if sum != Complex::from(-2) {
                return Err(QuaternaryPairError::Autocorrelation { shift, sum });
            }
        }
        Ok(Self { a, b })
    }

    /// The first sequence.
    pub fn a(&self) -> &QuaternarySequence {
        &self.a
    }

    /// The second sequence.
    pub fn b(&self) -> &QuaternarySequence {
        &self.b
    }

    /// The length of each sequence.
    pub fn length(&self) -> usize {
        self.a.len()
    }

    /// The pair in the paper's form: swapped if need be so that `b` sums to 0, and with `a`
    /// multiplied by the power of `i` that makes it sum to `1 + i`.
    #[must_use]
    pub fn normalized(&self) -> Self {
        let [a, b] = normal_form(&self.a, &self.b);
        Self { a, b }
    }
}

/// See [`QuaternaryPair::normalized`].
pub(crate) fn normal_form(
    a: &QuaternarySequence,
    b: &QuaternarySequence,
) -> [QuaternarySequence; 2] {
    let (a, b) = if b.sum() == Complex::from(0) { (a, b) } else { (b, a) };
    let turn = (0..4)
        .find(|&turn| a.sum() * power_of_i(turn) == Complex::new(1, 1))
        .expect("the squared moduli of the sums are even and add to 2");
    [a.turned(turn), b.clone()]
}

impl fmt::Display for QuaternaryPair {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{} {}", self.a, self.b)
    }
}

impl FromStr for QuaternaryPair {
    type Err = QuaternaryPairError;

    fn from_str(text: &str) -> Result<Self, QuaternaryPairError> {
        match text.split_whitespace().collect::<Vec<_>>()[..] {
            [a, b] => Self::new(a.parse()?, b.parse()?),
            ref words => Err(QuaternaryPairError::SequenceCount(words.len())),
        }
    }
}
