//! Binary Legendre pairs (Definition 1).

use std::fmt;
use std::str::FromStr;

use thiserror::Error;

use crate::packed::PackedCycle;
use crate::{BinarySequence, Length, LengthError, SequenceError};

/// Two ±1 sequences whose PAFs add to -2 at every nonzero shift (Definition 1).
///
/// Only an exact integer check makes one, so holding one is proof. The check forces each sum to be
/// 1 or -1. The paper also asks for equal sums, which [`normalized`](Self::normalized) gives.
///
/// ```
/// use lp_core::LegendrePair;
///
/// let pair: LegendrePair = "+++-- --+-+".parse()?;
/// assert_eq!(pair.length().get(), 5);
/// assert_eq!(pair.normalized().to_string(), "+++-- ++-+-");
///
/// let error = "+++-- +++--".parse::<LegendrePair>().unwrap_err();
/// assert_eq!(error.to_string(), "the PAFs add to 2 at shift 1, not to -2");
/// # Ok::<(), lp_core::PairError>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct LegendrePair {
    a: BinarySequence,
    b: BinarySequence,
    length: Length,
}

/// Why two sequences are not a Legendre pair.
#[derive(Clone, Debug, PartialEq, Eq, Error)]
#[non_exhaustive]
pub enum PairError {
    /// The sequences differ in length.
    #[error("the sequences have different lengths, {a} and {b}")]
    UnequalLengths {
        /// The length of the first.
        a: usize,
        /// The length of the second.
        b: usize,
    },
    /// No binary pair has this length.
    #[error(transparent)]
    Length(#[from] LengthError),
    /// The PAFs do not add to -2.
    #[error("the PAFs add to {sum} at shift {shift}, not to -2")]
    Autocorrelation {
        /// The least shift that fails.
        shift: usize,
        /// The sum of the two PAFs there.
        sum: i64,
    },
    /// The text does not hold exactly two words.
    #[error("a pair is two sequences separated by a space, but the text holds {0}")]
    SequenceCount(usize),
    /// A word of the text is not a sequence.
    #[error(transparent)]
    Sequence(#[from] SequenceError),
}

impl LegendrePair {
    /// Checks the two sequences exactly, in about `l²/64` word operations, and keeps them as given.
    pub fn new(a: BinarySequence, b: BinarySequence) -> Result<Self, PairError> {
        if a.len() != b.len() {
            return Err(PairError::UnequalLengths { a: a.len(), b: b.len() });
        }
        let length = Length::new(a.len())?;
        let (packed_a, packed_b) = (PackedCycle::new(a.signs()), PackedCycle::new(b.signs()));
        // PAF(l - s) = PAF(s), so half of the shifts decide.
        for shift in 1..=length.get() / 2 {
            let sum = packed_a.paf(shift) + packed_b.paf(shift);
            if sum != -2 {
                return Err(PairError::Autocorrelation { shift, sum });
            }
        }
        Ok(Self { a, b, length })
    }

    /// From sequences that have passed the same check.
    pub(crate) fn of_checked([a, b]: [BinarySequence; 2], length: Length) -> Self {
        Self { a, b, length }
    }

    /// The first sequence.
    pub fn a(&self) -> &BinarySequence {
        &self.a
    }

    /// The second sequence.
    pub fn b(&self) -> &BinarySequence {
        &self.b
    }

    /// The length of each sequence.
    pub fn length(&self) -> Length {
        self.length
    }

    /// The pair with each sequence negated if need be, so that both sum to +1 as in the paper.
    #[must_use]
    pub fn normalized(&self) -> Self {
        let positive = |sequence: &BinarySequence| {
            if sequence.sum() < 0 { sequence.negated() } else { sequence.clone() }
        };
        Self { a: positive(&self.a), b: positive(&self.b), length: self.length }
    }
}

impl fmt::Display for LegendrePair {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{} {}", self.a, self.b)
    }
}

impl FromStr for LegendrePair {
    type Err = PairError;

    fn from_str(text: &str) -> Result<Self, PairError> {
        match text.split_whitespace().collect::<Vec<_>>()[..] {
            [a, b] => Self::new(a.parse()?, b.parse()?),
            ref words => Err(PairError::SequenceCount(words.len())),
        }
    }
}
