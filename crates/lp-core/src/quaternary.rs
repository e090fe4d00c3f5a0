//! Sequences over {1, i, -1, -i}.

use std::fmt;
use std::str::FromStr;

use num_complex::Complex;

use crate::binary::convert_entries;
use crate::paf::shifted;
use crate::{AbelianGroup, BinarySequence, SequenceError};

const POWERS_OF_I: [Complex<i64>; 4] =
    [Complex::new(1, 0), Complex::new(0, 1), Complex::new(-1, 0), Complex::new(0, -1)];

/// A sequence over {1, i, -1, -i}, indexed from 0 and written as the exponents of `i`, 0 to 3.
///
/// ```
/// use lp_core::{Complex, QuaternarySequence};
///
/// let sequence: QuaternarySequence = "1020".parse()?; // i, 1, -1, 1
/// assert_eq!(sequence.sum(), Complex::new(1, 1));
/// assert_eq!(sequence.paf()[1], Complex::new(-2, 0));
/// # Ok::<(), lp_core::SequenceError>(())
/// ```
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct QuaternarySequence {
    exponents: Box<[u8]>,
}

impl QuaternarySequence {
    /// The sequence of the powers of `i` with these exponents, each from 0 to 3.
    pub fn from_exponents(exponents: &[u8]) -> Result<Self, SequenceError> {
        let keep = |&exponent: &u8| (exponent < 4).then_some(exponent);
        Ok(Self { exponents: convert_entries(exponents.iter().copied(), "0, 1, 2 or 3", keep)? })
    }

    /// The sequence with these entries, each 1, i, -1 or -i.
    pub fn from_entries(entries: &[Complex<i64>]) -> Result<Self, SequenceError> {
        let exponent_of = |entry: &Complex<i64>| {
            (0..)
                .zip(POWERS_OF_I)
                .find_map(|(exponent, power)| (power == *entry).then_some(exponent))
        };
        let exponents = convert_entries(entries.iter().copied(), "1, i, -1 or -i", exponent_of)?;
        Ok(Self { exponents })
    }

    /// The sequence of the powers of `i` with any exponents.
    pub(crate) fn from_powers(exponents: impl IntoIterator<Item = u8>) -> Self {
        Self { exponents: exponents.into_iter().map(|exponent| exponent % 4).collect() }
    }

    /// The exponents of `i`, each from 0 to 3.
    pub fn exponents(&self) -> &[u8] {
        &self.exponents
    }

    /// The entries as Gaussian integers.
    pub fn entries(&self) -> impl ExactSizeIterator<Item = Complex<i64>> {
        self.exponents.iter().map(|&exponent| power_of_i(exponent))
    }

    /// The number of entries.
    pub fn len(&self) -> usize {
        self.exponents.len()
    }

    /// Whether there are no entries, which only an empty [`BinarySequence`] converts to.
    pub fn is_empty(&self) -> bool {
        self.exponents.is_empty()
    }

    /// The sum of the entries.
    pub fn sum(&self) -> Complex<i64> {
        self.entries().sum()
    }

    /// The exact periodic autocorrelation `PAF(j) = Σ a[i] conj(a[i - j])` for every `j`.
    pub fn paf(&self) -> Vec<Complex<i64>> {
        (0..self.len()).map(|shift| self.paf_at(shift)).collect()
    }

    /// `PAF(s) = Σ a[x + s] conj(a[x])` for every element `s` of a group. It is empty unless the group's
    /// order is the length.
    pub fn paf_over(&self, group: &AbelianGroup) -> Vec<Complex<i64>> {
        if group.order() != self.len() {
            return Vec::new();
        } else if !group.is_residues() {
            return (0..self.len()).map(|shift| self.paf_over_at(group, shift)).collect();
        }
        if self.exponents.iter().all(|exponent| exponent % 2 == 0) {
            return self.signs().paf().into_iter().map(Complex::from).collect();
        }
        // With (1 + i) a = x + iy, twice the PAF is that of x + iy.
        let [x, y] = self.binary_parts();
        let twice = |part: &BinarySequence| part.signs().repeat(2);
        let (xx, yy, l) = (twice(&x), twice(&y), self.len());
        let dot = |u: &[i8], v: &[i8]| {
            i64::from(u.iter().zip(v).map(|(u, v)| i32::from(u * v)).sum::<i32>())
        };
        let real = x.paf().into_iter().zip(y.paf()).map(|(of_x, of_y)| of_x + of_y);
        let imaginary =
            (0..l).map(|shift| dot(&yy[shift..], x.signs()) - dot(&xx[shift..], y.signs()));
        real.zip(imaginary).map(|(real, imaginary)| Complex::new(real, imaginary) / 2).collect()
    }

    pub(crate) fn paf_over_at(&self, group: &AbelianGroup, shift: usize) -> Complex<i64> {
        let powers = &self.exponents;
        (0..powers.len()).map(|x| power_of_i(4 + powers[group.sum(x, shift)] - powers[x])).sum()
    }

    pub(crate) fn paf_at(&self, shift: usize) -> Complex<i64> {
        let exponents = self.exponents.iter().zip(shifted(&self.exponents, shift));
        exponents.map(|(entry, earlier)| power_of_i(4 + entry - earlier)).sum()
    }

    /// The sequence times `i^turn`.
    pub(crate) fn turned(&self, turn: u8) -> Self {
        Self::from_powers(self.exponents.iter().map(|exponent| exponent + turn))
    }

    /// The sequence as signs. Its entries must be real.
    pub(crate) fn signs(&self) -> BinarySequence {
        BinarySequence::from_fn(self.len(), |index| self.exponents[index] == 0)
    }

    /// The ±1 sequences `x` and `y` with `(1 + i) a = x + iy`.
    pub(crate) fn binary_parts(&self) -> [BinarySequence; 2] {
        [1, 0].map(|turn| {
            BinarySequence::from_fn(self.len(), |index| (self.exponents[index] + turn) & 2 == 0)
        })
    }
}

pub(crate) fn power_of_i(exponent: u8) -> Complex<i64> {
    POWERS_OF_I[usize::from(exponent % 4)]
}

/// A Gaussian integer as text, without an imaginary part of 0.
pub(crate) fn as_text(number: Complex<i64>) -> String {
    if number.im == 0 { number.re.to_string() } else { number.to_string() }
}

impl From<&BinarySequence> for QuaternarySequence {
    fn from(sequence: &BinarySequence) -> Self {
        Self::from_powers(sequence.signs().iter().map(|&sign| if sign > 0 { 0 } else { 2 }))
    }
}

impl fmt::Display for QuaternarySequence {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let digits = self.exponents.iter().map(|exponent| char::from(b'0' + exponent));
        formatter.pad(&digits.collect::<String>())
    }
}

impl fmt::Debug for QuaternarySequence {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "QuaternarySequence({self})")
    }
}

impl FromStr for QuaternarySequence {
    type Err = SequenceError;

    fn from_str(text: &str) -> Result<Self, SequenceError> {
        let exponent_of = |digit: &char| digit.to_digit(4).map(|exponent| exponent as u8);
        Ok(Self { exponents: convert_entries(text.chars(), "0, 1, 2 or 3", exponent_of)? })
    }
}
