//! The length of a Legendre pair.

use std::fmt;

use thiserror::Error;

/// A length `l` that a binary Legendre pair can have: odd, from 3 to [`Length::MAX`].
///
/// ```
/// use lp_core::Length;
///
/// let length = Length::new(85)?;
/// assert_eq!(length.psd_bound(), 172);
/// assert_eq!(length.divisors(), [1, 5, 17, 85]);
/// assert!(Length::new(84).is_err());
/// # Ok::<(), lp_core::LengthError>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Length(usize);

/// Why a number is not a [`Length`].
#[derive(Clone, Debug, PartialEq, Eq, Error)]
#[non_exhaustive]
pub enum LengthError {
    /// The number is below 3.
    #[error("length {0} is too small: the shortest Legendre pair has length 3")]
    TooSmall(usize),
    /// The number is even.
    #[error("length {0} is even: a binary Legendre pair has odd length")]
    Even(usize),
    /// The number is above [`Length::MAX`].
    #[error("length {0} is too large: the limit is {max}", max = Length::MAX)]
    TooLarge(usize),
}

impl Length {
    /// The largest length. It keeps every table indexed by residues small, and `l³` within an `i64`.
    pub const MAX: Self = Self(999_999);

    /// Checks that `length` is odd and in range.
    pub fn new(length: usize) -> Result<Self, LengthError> {
        if length < 3 {
            Err(LengthError::TooSmall(length))
        } else if length.is_multiple_of(2) {
            Err(LengthError::Even(length))
        } else if length > Self::MAX.0 {
            Err(LengthError::TooLarge(length))
        } else {
            Ok(Self(length))
        }
    }

    /// The length as a number.
    pub fn get(self) -> usize {
        self.0
    }

    /// `2l + 2`: the sum of a pair's two PSDs at every nonzero frequency, so a bound on each.
    pub fn psd_bound(self) -> usize {
        2 * self.0 + 2
    }

    /// The divisors in ascending order, from 1 to the length itself.
    pub fn divisors(self) -> Vec<usize> {
        let small = (1..=self.0.isqrt()).filter(|&divisor| self.0.is_multiple_of(divisor));
        let large = small.clone().rev().map(|divisor| self.0 / divisor);
        let mut divisors: Vec<usize> = small.chain(large).collect();
        divisors.dedup();
        divisors
    }
}

impl fmt::Display for Length {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(formatter)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn bad_lengths_name_their_cause() {
        assert_eq!(Length::new(0), Err(LengthError::TooSmall(0)));
        assert_eq!(Length::new(1), Err(LengthError::TooSmall(1)));
        assert_eq!(Length::new(84), Err(LengthError::Even(84)));
        assert_eq!(Length::new(usize::MAX), Err(LengthError::TooLarge(usize::MAX)));
        assert_eq!(Length::new(Length::MAX.get()), Ok(Length::MAX));
    }

    #[test]
    fn divisors_agree_with_trial_division() {
        for l in (3..400_usize).step_by(2) {
            let expected: Vec<usize> = (1..=l).filter(|&d| l.is_multiple_of(d)).collect();
            assert_eq!(Length::new(l).unwrap().divisors(), expected);
        }
    }
}
