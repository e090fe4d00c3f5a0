//! The semidirect product of shifts and decimations, and its action on vectors.

use std::fmt;

use thiserror::Error;

use crate::residues::{self, NotAUnit};

/// An element `(j, k)` of `Z_l ⋊ Z_l^×`: the map `i → ki + j` of the residues modulo `l`.
///
/// It acts on a vector by moving the entry at `i` to `ki + j`: first the decimation `d_k`, then the
/// shift `c_j`. The modulus may be even, as it is for quaternary pairs.
///
/// ```
/// use lp_groups::AffineMap;
///
/// let (c_1, d_2) = (AffineMap::shift_by(5, 1)?, AffineMap::decimation_by(5, 2)?);
/// assert_eq!(c_1.apply(b"abcde")?, b"eabcd");
/// assert_eq!(d_2.apply(b"abcde")?, b"adbec");
/// assert_eq!(d_2.compose(c_1)?.compose(d_2.inverse())?, AffineMap::shift_by(5, 2)?);
/// # Ok::<(), lp_groups::MapError>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct AffineMap {
    modulus: usize,
    shift: usize,
    decimation: usize,
}

/// Why a map does not exist, or does not apply.
#[derive(Clone, Debug, PartialEq, Eq, Error)]
#[non_exhaustive]
pub enum MapError {
    /// The modulus is 0.
    #[error("the modulus is 0, but it must be the length of a sequence")]
    ZeroModulus,
    /// The decimation is not by a unit.
    #[error(transparent)]
    NotAUnit(#[from] NotAUnit),
    /// A vector, a pair or a second map has another length.
    #[error("a map modulo {modulus} does not apply at length {found}")]
    WrongLength {
        /// The modulus of the map.
        modulus: usize,
        /// The length of what it was to act on.
        found: usize,
    },
}

impl AffineMap {
    /// The element `(shift, decimation)`. Both are taken modulo `modulus`.
    pub fn new(modulus: usize, shift: usize, decimation: usize) -> Result<Self, MapError> {
        if modulus == 0 {
            return Err(MapError::ZeroModulus);
        }
        Ok(Self::of_unit(modulus, shift, residues::unit(decimation, modulus)?))
    }

    /// The circulant shift `c_j`, with `c_j(a)[i] = a[i - j]`.
    pub fn shift_by(modulus: usize, j: usize) -> Result<Self, MapError> {
        Self::new(modulus, j, 1)
    }

    /// The decimation `d_k`, with `d_k(a)[ki] = a[i]`.
    pub fn decimation_by(modulus: usize, k: usize) -> Result<Self, MapError> {
        Self::new(modulus, 0, k)
    }

    pub(crate) fn of_unit(modulus: usize, shift: usize, unit: usize) -> Self {
        Self { modulus, shift: shift % modulus, decimation: unit % modulus }
    }

    /// The modulus `l`.
    pub fn modulus(self) -> usize {
        self.modulus
    }

    /// The shift `j`.
    pub fn shift(self) -> usize {
        self.shift
    }

    /// The unit `k`.
    pub fn decimation(self) -> usize {
        self.decimation
    }

    /// `k index + j`: where the entry at `index` goes.
    pub fn image(self, index: usize) -> usize {
        let image = self.decimation as u128 * index as u128 + self.shift as u128;
        (image % self.modulus as u128) as usize
    }

    /// The product `self · first`, which applies `first` and then `self`.
    pub fn compose(self, first: Self) -> Result<Self, MapError> {
        self.check_length(first.modulus)?;
        let decimation = residues::product(self.decimation, first.decimation, self.modulus);
        Ok(Self { shift: self.image(first.shift), decimation, ..self })
    }

    /// The map that undoes this one: `(-j/k, 1/k)`.
    #[must_use]
    pub fn inverse(self) -> Self {
        let decimation = residues::inverse(self.decimation, self.modulus);
        let shift = residues::product(self.modulus - self.shift, decimation, self.modulus);
        Self { shift, decimation, ..self }
    }

    /// The image of a vector whose length is the modulus.
    pub fn apply<Entry: Clone>(self, vector: &[Entry]) -> Result<Vec<Entry>, MapError> {
        self.check_length(vector.len())?;
        Ok(self.permuted(vector))
    }

    /// The image of a vector that is known to have the right length.
    pub(crate) fn permuted<Entry: Clone>(self, vector: &[Entry]) -> Vec<Entry> {
        let sources = residues::multiples(self.inverse().decimation, self.modulus);
        let mut image: Vec<Entry> = sources.map(|source| vector[source].clone()).collect();
        image.rotate_right(self.shift);
        image
    }

    pub(crate) fn check_length(self, found: usize) -> Result<(), MapError> {
        let modulus = self.modulus;
        if found == modulus { Ok(()) } else { Err(MapError::WrongLength { modulus, found }) }
    }
}

impl fmt::Display for AffineMap {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "({}, {})", self.shift, self.decimation)
    }
}
