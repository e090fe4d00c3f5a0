//! Complementary groups of compressions, and the symmetries that act on them.

use std::collections::{BTreeMap, BTreeSet};

use itertools::{Itertools, iproduct};

use crate::level::Level;
use crate::vector::{self, Vector};

/// Decimating both sequences by a unit, and perhaps exchanging them.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Symmetry {
    pub(crate) unit: usize,
    pub(crate) swaps: bool,
}

impl Symmetry {
    /// All that act differently on the PAFs of a level.
    pub(crate) fn all(level: &Level) -> impl Iterator<Item = Self> {
        iproduct!(&level.decimations, [false, true]).map(|(&unit, swaps)| Self { unit, swaps })
    }

    /// The first sequence's excess after this symmetry.
    pub(crate) fn image(self, excess: &[i16]) -> impl Iterator<Item = i16> {
        vector::decimation(excess, self.unit)
            .map(move |entry| if self.swaps { -entry } else { entry })
    }
}

/// Vectors with one excess, and vectors with the opposite one. Each has sum 1 and centroid 0, and
/// stands for its reversal too.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Couple {
    /// The excess of the first side.
    pub(crate) excess: Vector,
    /// Each sorted.
    pub(crate) sides: [Vec<Vector>; 2],
}

impl Couple {
    /// The compressions of length 1, which every pair has.
    pub(crate) fn root() -> Self {
        Self { excess: [0].into(), sides: [vec![[1].into()], vec![[1].into()]] }
    }

    /// Groups complementary pairs by their excess.
    pub(crate) fn grouped(
        pairs: impl IntoIterator<Item = [Vector; 2]>,
        l: usize,
    ) -> impl Iterator<Item = Self> {
        let mut groups = BTreeMap::<Vector, [BTreeSet<Vector>; 2]>::new();
        for pair in pairs {
            let sides = groups.entry(vector::excess(&pair[0], l)).or_default();
            for (side, member) in sides.iter_mut().zip(pair) {
                side.insert(vector::up_to_reversal(member));
            }
        }
        groups.into_iter().map(|(excess, sides)| Self { excess, sides: sides.map(Vec::from_iter) })
    }

    pub(crate) fn mapped(&self, symmetry: Symmetry) -> Self {
        let image =
            |member: &Vector| vector::up_to_reversal(vector::decimated(member, symmetry.unit));
        let mut sides = self.sides.each_ref().map(|side| side.iter().map(image).sorted().collect());
        if symmetry.swaps {
            sides.reverse();
        }
        Self { excess: symmetry.image(&self.excess).collect(), sides }
    }

    /// The least image under the symmetries.
    pub(crate) fn canonical(&self, level: &Level) -> Self {
        let by_excess =
            |a: &Symmetry, b: &Symmetry| a.image(&self.excess).cmp(b.image(&self.excess));
        let least = Symmetry::all(level).min_set_by(by_excess);
        least.into_iter().map(|symmetry| self.mapped(symmetry)).min().expect("the identity")
    }

    /// The symmetries of a higher level that take this couple to itself. The members decide, not
    /// the excess alone, since a given or sampled couple may lack some vectors with its excess.
    pub(crate) fn stabiliser(&self, above: &Level) -> Vec<Symmetry> {
        let length = self.excess.len();
        let fixes = |symmetry: &Symmetry| {
            let is_plain = !symmetry.swaps && [1, length - 1].contains(&(symmetry.unit % length));
            is_plain
                || symmetry.image(&self.excess).eq(self.excess.iter().copied())
                    && self.mapped(*symmetry) == *self
        };
        Symmetry::all(above).filter(fixes).collect()
    }
}
