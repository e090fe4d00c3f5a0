//! The names of the constructions, and the four infinite families of Legendre pairs.

use std::fmt;

use lp_core::{BinarySequence, LegendrePair, Length};
use thiserror::Error;

use crate::field::{Field, is_prime, prime_power};

/// The greatest length that is constructed.
pub const MAX_CONSTRUCTED_LENGTH: usize = 32_767;

/// A construction applies, but the length is above [`MAX_CONSTRUCTED_LENGTH`].
#[derive(Clone, Debug, PartialEq, Eq, Error)]
#[error(
    "a pair of length {length} exists, since {construction}, but the limit for constructing one is {MAX_CONSTRUCTED_LENGTH}"
)]
pub struct TooLong {
    pub(crate) length: usize,
    pub(crate) construction: Construction,
}

/// An algebraic construction. It prints as its condition on the length `l`.
///
/// ```
/// use lp_catalog::Construction;
/// use lp_core::Length;
///
/// let pair = Construction::Prime.build(Length::new(5)?)?.expect("5 is prime");
/// assert_eq!(pair.to_string(), "++--+ +-++-");
/// assert_eq!(Construction::Prime.build(Length::new(9)?)?, None);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Construction {
    /// `l` is prime: the Legendre symbol and its negative, each with +1 at 0.
    Prime,
    /// `2l + 1` is a prime power: whether `g^(2i) - 1` and `g^(2i) + 1` are squares, `g` primitive.
    Szekeres,
    /// `l = 2^k - 1`: a maximal shift register sequence, twice.
    ShiftRegister,
    /// `l = p(p + 2)` with both factors prime: the twin prime difference set, twice.
    TwinPrimes,
    /// A Legendre pair over the additive group of a field: as `Prime`, with its quadratic character.
    PrimePower,
    /// A periodic Golay pair with `l = 2^a 10^b 26^c`: Turyn's product of Golay's pairs.
    GolayNumber,
    /// A periodic Golay pair: Turyn's product of a stored one with Golay's pairs.
    GolayProduct,
    /// A D-optimal pair with `l = q² + q + 1` for a prime power `q`, from Singer's difference set.
    Singer,
    /// A quaternary pair, where `2l + 1` is a prime power: Jedwab and Pender's first construction.
    QuaternarySzekeres,
    /// A quaternary pair, where `l/2` is an odd prime and `l - 1` a prime power: their second.
    TwicePrime,
}

impl Construction {
    pub(crate) const ALL: [Self; 4] =
        [Self::Prime, Self::Szekeres, Self::ShiftRegister, Self::TwinPrimes];

    /// Whether it gives a cyclic Legendre pair of this length.
    pub fn applies_to(self, length: Length) -> bool {
        let l = length.get();
        match self {
            Self::Prime => is_prime(l),
            Self::Szekeres => prime_power(2 * l + 1).is_some(),
            Self::ShiftRegister => (l + 1).is_power_of_two(),
            Self::TwinPrimes => {
                let p = l.isqrt();
                p * (p + 2) == l && is_prime(p) && is_prime(p + 2)
            }
            _ => false,
        }
    }

    /// The pair, checked and with both sums +1, if the length meets the condition.
    pub fn build(self, length: Length) -> Result<Option<LegendrePair>, TooLong> {
        if !self.applies_to(length) {
            return Ok(None);
        }
        if length.get() > MAX_CONSTRUCTED_LENGTH {
            return Err(TooLong { length: length.get(), construction: self });
        }
        let checked = |[a, b]: [BinarySequence; 2]| {
            LegendrePair::new(a, b).expect("each construction is a theorem")
        };
        Ok(self.sequences(length.get()).map(|sequences| checked(sequences).normalized()))
    }

    fn sequences(self, l: usize) -> Option<[BinarySequence; 2]> {
        Some(match self {
            Self::Prime => {
                let field = Field::of_order(l)?;
                [true, false].map(|square| {
                    BinarySequence::from_fn(l, |i| i == 0 || field.is_square(i) == square)
                })
            }
            Self::Szekeres => {
                let field = Field::of_order(2 * l + 1)?;
                [-1, 1].map(|step| {
                    BinarySequence::from_fn(l, |i| {
                        field.is_square(field.plus(field.power(2 * i), step))
                    })
                })
            }
            Self::ShiftRegister => {
                let field = Field::of_order(l + 1)?;
                twice(BinarySequence::from_fn(l, |i| field.power(i) % 2 == 1))
            }
            Self::TwinPrimes => {
                let (p, q) = (l.isqrt(), l.isqrt() + 2);
                let (small, large) = (Field::of_order(p)?, Field::of_order(q)?);
                twice(BinarySequence::from_fn(l, |i| match (i % p, i % q) {
                    (_, 0) => true,
                    (0, _) => false,
                    (x, y) => small.is_square(x) == large.is_square(y),
                }))
            }
            _ => return None,
        })
    }
}

fn twice(sequence: BinarySequence) -> [BinarySequence; 2] {
    [sequence.clone(), sequence]
}

impl fmt::Display for Construction {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.pad(match self {
            Self::Prime => "l is prime (Legendre symbols)",
            Self::Szekeres => "2l+1 is a prime power (Szekeres)",
            Self::ShiftRegister => "l+1 is a power of 2 (shift register sequence)",
            Self::TwinPrimes => "l is a product of twin primes",
            Self::PrimePower => "the group is that of a field (quadratic characters)",
            Self::GolayNumber => "l is a product of 2, 10 and 26 (Golay, Turyn)",
            Self::GolayProduct => "l is a stored length times a product of 2, 10 and 26 (Turyn)",
            Self::Singer => "l is q^2+q+1 for a prime power q (Singer's difference set)",
            Self::QuaternarySzekeres => "2l+1 is a prime power (Jedwab and Pender)",
            Self::TwicePrime => "l/2 is prime and l-1 a prime power (Jedwab and Pender)",
        })
    }
}
