//! The compression of one sequence.

use std::fmt;

use itertools::Itertools;
use lp_core::{BinarySequence, Length, LengthError};
use thiserror::Error;

/// The compression of a ±1 sequence of length `l = dm`: `A[j] = a[j] + a[j + d] + ...`, `j < d`.
///
/// It has the *compressed length* `d`, and each entry sums `m` signs, the *factor*. The paper calls
/// it the `m`-compression. Every constructor says which of the two numbers it takes.
///
/// ```
/// use lp_compress::Compression;
///
/// let sequence = "+++++-+----++--".parse()?;
/// let compression = Compression::by_factor(&sequence, 3)?;
/// assert_eq!(compression, Compression::to_length(&sequence, 5)?);
/// assert_eq!(compression.to_string(), "[-1,3,1,-1,-1]");
/// assert_eq!(compression.paf(), [13, 1, -7, -7, 1]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Compression {
    length: Length,
    entries: Vec<i32>,
}

/// Why a vector is not a compression, or two are not those of a pair.
#[derive(Clone, Debug, PartialEq, Eq, Error)]
#[non_exhaustive]
pub enum CompressionError {
    /// The sequence does not have the length of a Legendre pair.
    #[error(transparent)]
    Length(#[from] LengthError),
    /// The compressed length does not divide the length.
    #[error(
        "there is no compression of length {compressed_length}, which does not divide {length}"
    )]
    CompressedLength {
        /// The compressed length `d`.
        compressed_length: usize,
        /// The length `l`.
        length: Length,
    },
    /// The factor does not divide the length.
    #[error("there is no compression by the factor {factor}, which does not divide {length}")]
    Factor {
        /// The factor `m`.
        factor: usize,
        /// The length `l`.
        length: Length,
    },
    /// An entry is even or too large.
    #[error(
        "the entry {entry} at index {index} is no sum of {factor} signs: \
         it must be odd and between -{factor} and {factor}"
    )]
    Entry {
        /// Its position, from 0.
        index: usize,
        /// The entry.
        entry: i32,
        /// The factor `m`.
        factor: usize,
    },
    /// The two vectors differ in length.
    #[error("the compressions have different lengths, {a} and {b}")]
    UnequalLengths {
        /// The length of the first.
        a: usize,
        /// The length of the second.
        b: usize,
    },
    /// The PAFs do not add up as Theorem 5 demands.
    #[error(
        "the compressions are not complementary: \
         their PAFs add to {sum} at shift {shift}, not to {expected}"
    )]
    NotComplementary {
        /// The least shift that fails.
        shift: usize,
        /// The sum of the two PAFs there.
        sum: i64,
        /// `2l + 2 - 2m` at shift 0 and `-2m` elsewhere.
        expected: i64,
    },
}

impl Compression {
    /// The compression that has `compressed_length` entries.
    pub fn to_length(
        sequence: &BinarySequence,
        compressed_length: usize,
    ) -> Result<Self, CompressionError> {
        let length = Length::new(sequence.len())?;
        factor_for(length, compressed_length)?;
        let mut entries = vec![0; compressed_length];
        for (index, &sign) in sequence.signs().iter().enumerate() {
            entries[index % compressed_length] += i32::from(sign);
        }
        Ok(Self { length, entries })
    }

    /// The compression whose entries each sum `factor` signs: the paper's `factor`-compression.
    pub fn by_factor(sequence: &BinarySequence, factor: usize) -> Result<Self, CompressionError> {
        Self::to_length(sequence, compressed_length_for(Length::new(sequence.len())?, factor)?)
    }

    /// Checks that some sequence of this length compresses to these entries.
    pub fn from_entries(length: Length, entries: Vec<i32>) -> Result<Self, CompressionError> {
        let factor = factor_for(length, entries.len())?;
        let is_unreachable = |entry: &i32| entry % 2 == 0 || entry.unsigned_abs() as usize > factor;
        match entries.iter().copied().find_position(is_unreachable) {
            Some((index, entry)) => Err(CompressionError::Entry { index, entry, factor }),
            None => Ok(Self { length, entries }),
        }
    }

    /// The length `l` of the sequence that was compressed.
    pub fn length(&self) -> Length {
        self.length
    }

    /// The number `d` of entries.
    pub fn compressed_length(&self) -> usize {
        self.entries.len()
    }

    /// The number `m = l/d` of signs that each entry sums.
    pub fn factor(&self) -> usize {
        self.length.get() / self.entries.len()
    }

    /// The entries: odd, and at most the factor in absolute value.
    pub fn entries(&self) -> &[i32] {
        &self.entries
    }

    /// The sum of the entries, which is that of the sequence.
    pub fn sum(&self) -> i64 {
        self.entries.iter().copied().map(i64::from).sum()
    }

    /// The power sum `p₂ = Σ A[i]²`, which is the PAF at shift 0.
    pub fn sum_of_squares(&self) -> i64 {
        self.entries.iter().map(|&entry| i64::from(entry).pow(2)).sum()
    }

    /// The elementary symmetric polynomial `e₂ = Σ A[i] A[j]` over `i < j`.
    pub fn sum_of_products(&self) -> i64 {
        (self.sum().pow(2) - self.sum_of_squares()) / 2
    }

    /// How many entries have this absolute value.
    pub fn count_with_magnitude(&self, magnitude: u32) -> usize {
        self.entries.iter().filter(|entry| entry.unsigned_abs() == magnitude).count()
    }

    /// The PAF at every shift `k`: the sum of the sequence's PAF at `k, k + d, ...` (Lemma 4).
    pub fn paf(&self) -> Vec<i64> {
        // No value is above l² in absolute value.
        lp_core::paf(&self.entries).into_iter().map(|value| value as i64).collect()
    }

    /// The PSD at every frequency `j`: the sequence's PSD at `mj` (Theorem 4).
    pub fn psd(&self) -> Vec<f64> {
        lp_core::psd(&self.entries)
    }

    /// Whether the sum of squares is `l + 1 - m`: exactly half of a pair's total.
    ///
    /// At the compressed length 5 this is `p₂ = 4m + 1`, the condition of Conjecture 1. At the
    /// factor 3 it says that the vector holds half of the pair's entries ±3.
    pub fn is_balanced(&self) -> bool {
        self.sum_of_squares() == (self.length.get() + 1 - self.factor()) as i64
    }

    /// The compression of the negated sequence.
    #[must_use]
    pub fn negated(&self) -> Self {
        Self { length: self.length, entries: self.entries.iter().map(|entry| -entry).collect() }
    }
}

pub(crate) fn factor_for(
    length: Length,
    compressed_length: usize,
) -> Result<usize, CompressionError> {
    cofactor(length, compressed_length)
        .ok_or(CompressionError::CompressedLength { compressed_length, length })
}

pub(crate) fn compressed_length_for(
    length: Length,
    factor: usize,
) -> Result<usize, CompressionError> {
    cofactor(length, factor).ok_or(CompressionError::Factor { factor, length })
}

fn cofactor(length: Length, divisor: usize) -> Option<usize> {
    length.get().is_multiple_of(divisor).then(|| length.get() / divisor)
}

impl fmt::Display for Compression {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.pad(&format!("[{}]", self.entries.iter().join(",")))
    }
}
