//! The group `(Z_l × Z_l) ⋊ Z_l^×` and its action on pairs.

use std::fmt;

use lp_core::{BinarySequence, LegendrePair, QuaternaryPair, QuaternarySequence};

use crate::{AffineMap, MapError};

const PRESERVED: &str = "shifts and a common decimation preserve pairs";

/// An element `((j₁, j₂), k)` of `(Z_l × Z_l) ⋊ Z_l^×`: it decimates both sequences of a pair by `k`
/// and then shifts the first by `j₁` and the second by `j₂`.
///
/// ```
/// use lp_groups::PairMap;
///
/// let map = PairMap::new(5, [1, 0], 2)?;
/// let pair = "+++-- ++-+-".parse()?;
/// let image = map.apply(&pair)?;
/// assert_eq!(image.to_string(), "++-+- +++--");
/// assert_eq!(map.inverse().apply(&image)?, pair);
/// assert_eq!(map.to_string(), "decimate both by 2, shift a by 1");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct PairMap {
    sides: [AffineMap; 2],
}

impl PairMap {
    /// The element `((j₁, j₂), k)`, from `[j₁, j₂]` and `k`.
    pub fn new(modulus: usize, shifts: [usize; 2], decimation: usize) -> Result<Self, MapError> {
        let unit = AffineMap::decimation_by(modulus, decimation)?.decimation();
        Ok(Self::of_unit(modulus, shifts, unit))
    }

    pub(crate) fn of_unit(modulus: usize, shifts: [usize; 2], unit: usize) -> Self {
        Self { sides: shifts.map(|shift| AffineMap::of_unit(modulus, shift, unit)) }
    }

    /// The modulus `l`.
    pub fn modulus(self) -> usize {
        self.sides[0].modulus()
    }

    /// The shifts `[j₁, j₂]`.
    pub fn shifts(self) -> [usize; 2] {
        self.sides.map(AffineMap::shift)
    }

    /// The unit `k`.
    pub fn decimation(self) -> usize {
        self.sides[0].decimation()
    }

    /// The product `self · first`, which applies `first` and then `self`.
    pub fn compose(self, first: Self) -> Result<Self, MapError> {
        let [a, b] = [0, 1].map(|side| self.sides[side].compose(first.sides[side]));
        Ok(Self { sides: [a?, b?] })
    }

    /// The map that undoes this one.
    #[must_use]
    pub fn inverse(self) -> Self {
        Self { sides: self.sides.map(AffineMap::inverse) }
    }

    /// The image of a binary pair whose length is the modulus.
    pub fn apply(self, pair: &LegendrePair) -> Result<LegendrePair, MapError> {
        self.sides[0].check_length(pair.length().get())?;
        Ok(self.image_of([pair.a().signs(), pair.b().signs()]))
    }

    /// The image of a quaternary pair whose length is the modulus.
    pub fn apply_quaternary(self, pair: &QuaternaryPair) -> Result<QuaternaryPair, MapError> {
        self.sides[0].check_length(pair.length())?;
        Ok(self.image_of_quaternary(pair))
    }

    /// The image of the signs of a Legendre pair of the right length.
    pub(crate) fn image_of(self, signs: [&[i8]; 2]) -> LegendrePair {
        let [a, b] = [0, 1].map(|side| {
            BinarySequence::from_signs(&self.sides[side].permuted(signs[side])).expect(PRESERVED)
        });
        LegendrePair::new(a, b).expect(PRESERVED)
    }

    pub(crate) fn image_of_quaternary(self, pair: &QuaternaryPair) -> QuaternaryPair {
        let [a, b] = [(self.sides[0], pair.a()), (self.sides[1], pair.b())].map(|(map, side)| {
            QuaternarySequence::from_exponents(&map.permuted(side.exponents())).expect(PRESERVED)
        });
        QuaternaryPair::new(a, b).expect(PRESERVED)
    }

    /// The steps that change anything, in words and in order.
    pub(crate) fn steps(self) -> impl Iterator<Item = String> {
        let (k, [j1, j2]) = (self.decimation(), self.shifts());
        let steps = [
            (k > 1).then(|| format!("decimate both by {k}")),
            (j1 > 0).then(|| format!("shift a by {j1}")),
            (j2 > 0).then(|| format!("shift b by {j2}")),
        ];
        steps.into_iter().flatten()
    }
}

pub(crate) fn write_steps(
    steps: impl Iterator<Item = String>,
    formatter: &mut fmt::Formatter<'_>,
) -> fmt::Result {
    let text = steps.collect::<Vec<_>>().join(", ");
    formatter.pad(if text.is_empty() { "the identity" } else { &text })
}

impl fmt::Display for PairMap {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write_steps(self.steps(), formatter)
    }
}
