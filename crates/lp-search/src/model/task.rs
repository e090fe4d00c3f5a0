//! Tasks, which are complementary groups of compressions, and the symmetries that act on them.

use itertools::{Itertools, iproduct};

use super::{Level, Vector, vector};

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
pub(crate) struct Task {
    /// The excess of the first side.
    pub(crate) excess: Vector,
    /// Each sorted.
    pub(crate) sides: [Vec<Vector>; 2],
}

impl Task {
    /// The task with one centred vector on each side.
    pub(crate) fn of_pair(pair: [Vector; 2], level: &Level) -> Self {
        let excess = level.excess(&pair[0]);
        Self { excess, sides: pair.map(|member| vec![vector::up_to_reversal(member)]) }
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

    /// The symmetries of a higher level that take this task to itself. The members decide, not
    /// the excess alone, since a given or streamed task may lack some vectors with its excess.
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
