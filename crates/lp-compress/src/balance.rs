//! The paper's two kinds of balance.

use std::fmt;

use lp_core::{LegendrePair, Length};
use thiserror::Error;

use crate::{CompressedPair, FifthSplit};

/// A condition that the paper imposes to reach a promising part of a search space.
///
/// Each says that the pair's compressions to one length [are balanced](CompressedPair::is_balanced).
/// Equivalent pairs meet the same conditions.
///
/// ```
/// use lp_compress::Balance;
/// use lp_core::Length;
///
/// assert_eq!(Balance::Conjecture.compressed_length(Length::new(85)?)?, 5);
/// assert_eq!(Balance::EqualThrees.compressed_length(Length::new(87)?)?, 29);
/// assert!(Balance::Conjecture.holds_for(&"+++-- ++-+-".parse()?));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Balance {
    /// At `l = 5m`, `n₁ = n₂ = l + 1` (Conjecture 1): the squares of each compression of length 5
    /// add to `4m + 1` (Proposition 2).
    Conjecture,
    /// The same, with this [`|x|`](crate::FifthSplit::x): one entry of the paper's Table 1.
    ConjectureWithX(u32),
    /// At `l = 3d`, the two 3-compressions have equally many entries ±3 (constraint 5 of section
    /// 3.2). Together they have `(d - 1)/2`, so `d` must be 1 modulo 4.
    EqualThrees,
}

/// Why no pair of some length is balanced.
#[derive(Clone, Debug, PartialEq, Eq, Error)]
#[non_exhaustive]
pub enum BalanceError {
    /// The condition is not defined at this length.
    #[error("{balance} needs a length that {} divides, not {length}", .balance.prime())]
    NotDivisible {
        /// The condition.
        balance: Balance,
        /// The length.
        length: Length,
    },
    /// Neither condition is defined at this length.
    #[error("balance needs a length that 5 or 3 divides, not {0}")]
    Undefined(Length),
    /// The entries ±3 cannot be shared equally.
    #[error(
        "at length {length} the two 3-compressions have {threes} entries ±3 together, \
         an odd number, so they cannot have equally many"
    )]
    OddNumberOfThrees {
        /// The length.
        length: Length,
        /// The number of entries ±3 of both together.
        threes: usize,
    },
}

impl Balance {
    /// The conjecture's condition where 5 divides the length, and otherwise equal threes.
    pub fn default_for(length: Length) -> Result<Self, BalanceError> {
        [Self::Conjecture, Self::EqualThrees]
            .into_iter()
            .find(|balance| length.get().is_multiple_of(balance.prime()))
            .ok_or(BalanceError::Undefined(length))
    }

    /// The length of the compressions that must be balanced, if any at this length can be.
    pub fn compressed_length(self, length: Length) -> Result<usize, BalanceError> {
        if !length.get().is_multiple_of(self.prime()) {
            return Err(BalanceError::NotDivisible { balance: self, length });
        }
        let threes = length.get() / 3 / 2;
        match self {
            Self::Conjecture | Self::ConjectureWithX(_) => Ok(5),
            Self::EqualThrees if threes.is_multiple_of(2) => Ok(length.get() / 3),
            Self::EqualThrees => Err(BalanceError::OddNumberOfThrees { length, threes }),
        }
    }

    /// Whether the condition is defined at the pair's length, and the pair meets it.
    pub fn holds_for(self, pair: &LegendrePair) -> bool {
        let has_x = |x| FifthSplit::of(pair).is_ok_and(|split| split.x().abs() == i64::from(x));
        self.compressed_length(pair.length()).is_ok_and(|compressed_length| {
            CompressedPair::to_length(pair, compressed_length).is_ok_and(|pair| pair.is_balanced())
        }) && self.x().is_none_or(has_x)
    }

    /// The `|x|` that it asks for, if any.
    pub fn x(self) -> Option<u32> {
        if let Self::ConjectureWithX(x) = self { Some(x) } else { None }
    }

    /// Whether every pair that meets it also meets another balance.
    pub fn implies(self, other: Self) -> bool {
        self == other || self.x().is_some() && other == Self::Conjecture
    }

    fn prime(self) -> usize {
        match self {
            Self::Conjecture | Self::ConjectureWithX(_) => 5,
            Self::EqualThrees => 3,
        }
    }
}

impl fmt::Display for Balance {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Conjecture => formatter.pad("the balance of the conjecture"),
            Self::ConjectureWithX(x) => {
                formatter.pad(&format!("{} and |x| = {x}", Self::Conjecture))
            }
            Self::EqualThrees => formatter.pad("the balance of entries ±3"),
        }
    }
}
