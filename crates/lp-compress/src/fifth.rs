//! The exact PSD at the multiples of `m`, for a length `l = 5m` (section 2).

use lp_core::{BinarySequence, LegendrePair, Length};
use thiserror::Error;

use crate::{Compression, CompressionError};

/// The exact PSD of one sequence of length `5m` at the frequencies `rm` (Corollary 4):
/// `n + √5 x` for `r` = 1 and 4, and `n - √5 x` for `r` = 2 and 3.
///
/// ```
/// use lp_compress::PsdAtFifth;
///
/// let psd = PsdAtFifth::of(&"+++--".parse()?)?;
/// assert_eq!((psd.n(), psd.x()), (6, 2));
/// assert_eq!(psd.values()[1], 6.0 - 2.0 * 5_f64.sqrt());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct PsdAtFifth {
    n: i64,
    x: i64,
}

/// How a pair of length `l = 5m` splits `2l + 2` at the frequency `m` (Proposition 1):
/// `PSD_a(m) = n₁ + √5 x` and `PSD_b(m) = n₂ - √5 x`, with `n₁ + n₂ = 2l + 2`.
///
/// A value meets every congruence and bound of section 2. Decimating a pair by 2 or 3 modulo 5, or
/// swapping it, negates `x`; so `|x|` is what equivalent pairs share.
///
/// ```
/// use lp_compress::{FifthSplit, SplitError};
/// use lp_core::Length;
///
/// let split = FifthSplit::of(&"+++-- ++-+-".parse()?)?;
/// assert_eq!((split.n1(), split.n2(), split.x()), (6, 6, 2));
/// assert!(split.is_balanced());
///
/// let length = Length::new(85)?;
/// assert_eq!(FifthSplit::new(length, 86, 18)?.k(), [8, 8]);
/// assert_eq!(FifthSplit::new(length, 86, 16), Err(SplitError::Mod4 { n1: 86, x: 16 }));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct FifthSplit {
    a: PsdAtFifth,
    b: PsdAtFifth,
}

/// The statement that rules out some `n₁` and `x`.
#[derive(Clone, Debug, PartialEq, Eq, Error)]
#[non_exhaustive]
pub enum SplitError {
    /// The length is no multiple of 5.
    #[error("n1, n2 and x need a length that 5 divides, not {0}")]
    Length(Length),
    /// Lemma 6 fails.
    #[error("n1 = {n1} and x = {x} must both be even")]
    Odd {
        /// The value of `n₁`.
        n1: i64,
        /// The value of `x`.
        x: i64,
    },
    /// Corollary 5 fails.
    #[error("n1 = {n1} must lie between 6 and {max}")]
    OutOfRange {
        /// The value of `n₁`.
        n1: i64,
        /// `2l - 4`.
        max: i64,
    },
    /// Lemma 9 fails.
    #[error("n1 = {0} must be 6 modulo 10")]
    Mod10(i64),
    /// Lemma 7 fails.
    #[error("n1 = {n1} and x = {x} must add to a multiple of 4")]
    Mod4 {
        /// The value of `n₁`.
        n1: i64,
        /// The value of `x`.
        x: i64,
    },
    /// One of the PSDs would be negative.
    #[error("x = {x} is too large: the PSD {n} - √5 |x| would be negative")]
    NegativePsd {
        /// The smaller of `n₁` and `n₂`.
        n: i64,
        /// The value of `x`.
        x: i64,
    },
}

impl PsdAtFifth {
    /// The PSD of a sequence whose length is an odd multiple of 5.
    pub fn of(sequence: &BinarySequence) -> Result<Self, CompressionError> {
        Ok(Self::of_five_entries(&Compression::to_length(sequence, 5)?))
    }

    /// The PSD of every sequence with this compression, if it has five entries:
    /// `n = p₂ - e₂/2` and `x = (PAF(1) - PAF(2))/2`.
    pub fn of_compression(compression: &Compression) -> Option<Self> {
        (compression.compressed_length() == 5).then(|| Self::of_five_entries(compression))
    }

    pub(crate) fn of_five_entries(compression: &Compression) -> Self {
        let paf = compression.paf();
        Self { n: paf[0] - compression.sum_of_products() / 2, x: (paf[1] - paf[2]) / 2 }
    }

    /// The rational part.
    pub fn n(self) -> i64 {
        self.n
    }

    /// The coefficient of √5 at the frequency `m`.
    pub fn x(self) -> i64 {
        self.x
    }

    /// The PSD at `m`, `2m`, `3m` and `4m`, in floating point.
    pub fn values(self) -> [f64; 4] {
        [1.0, -1.0, -1.0, 1.0].map(|sign| self.n as f64 + sign * 5_f64.sqrt() * self.x as f64)
    }
}

impl FifthSplit {
    /// The split of a pair whose length is a multiple of 5.
    pub fn of(pair: &LegendrePair) -> Result<Self, CompressionError> {
        Ok(Self { a: PsdAtFifth::of(pair.a())?, b: PsdAtFifth::of(pair.b())? })
    }

    /// Checks `n₁` and `x` against Lemmas 6, 7 and 9 and Corollary 5, and that no PSD is negative.
    /// The same then holds for `n₂ = 2l + 2 - n₁`.
    pub fn new(length: Length, n1: i64, x: i64) -> Result<Self, SplitError> {
        let total = length.psd_bound() as i64;
        if !length.get().is_multiple_of(5) {
            return Err(SplitError::Length(length));
        }
        if n1 % 2 != 0 || x % 2 != 0 {
            return Err(SplitError::Odd { n1, x });
        }
        if !(6..=total - 6).contains(&n1) {
            return Err(SplitError::OutOfRange { n1, max: total - 6 });
        }
        if n1 % 10 != 6 {
            return Err(SplitError::Mod10(n1));
        }
        if (n1 + x % 4) % 4 != 0 {
            return Err(SplitError::Mod4 { n1, x });
        }
        let n = n1.min(total - n1);
        if x.saturating_mul(x).saturating_mul(5) > n * n {
            return Err(SplitError::NegativePsd { n, x });
        }
        Ok(Self { a: PsdAtFifth { n: n1, x }, b: PsdAtFifth { n: total - n1, x: -x } })
    }

    /// The rational part `n₁ = (5 p₂ - 1)/4` of the first sequence's PSD.
    pub fn n1(self) -> i64 {
        self.a.n
    }

    /// The rational part `n₂` of the second sequence's PSD.
    pub fn n2(self) -> i64 {
        self.b.n
    }

    /// The coefficient of √5 in the first sequence's PSD at `m`. It may be negative.
    pub fn x(self) -> i64 {
        self.a.x
    }

    /// The numbers `[k₁, k₂]` with `nᵢ = 10 kᵢ + 6`. They add to `m - 1`, and `2 kᵢ + 2 ≡ x` modulo 4
    /// (Corollary 6).
    pub fn k(self) -> [i64; 2] {
        [self.a.n, self.b.n].map(|n| (n - 6) / 10)
    }

    /// Whether `n₁ = n₂ = l + 1`, as Conjecture 1 asks of some pair of each length.
    pub fn is_balanced(self) -> bool {
        self.a.n == self.b.n
    }
}
