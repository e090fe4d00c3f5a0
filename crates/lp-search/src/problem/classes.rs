//! From two complementary vectors that the engine has found to the classes that meet a problem's conditions.

use itertools::{Itertools, iproduct};
use lp_compress::Balance;
use lp_core::{AnyPair, QuaternarySequence};

use super::general::AnyProblem;
use super::given::least_image;
use crate::map::Map;
use crate::vector::{self, Vector};

/// A block shape for sequences with sum 1: for each orbit size, how many orbits hold the entry `mark`.
#[derive(Clone, Debug)]
pub(crate) struct BlockCounts {
    pub(crate) mark: i16,
    pub(crate) counts: Vec<(usize, usize)>,
}

impl AnyProblem {
    /// The length of the compressions whose sums of squares must be equal, if the problem asks for a balance.
    pub(crate) fn balanced_length(&self) -> Option<usize> {
        self.balance?.compressed_length(self.subgroup()?.length()).ok()
    }

    /// Whether the balance allows an [excess](crate::model::Level::excess), as far as one of its length can tell.
    pub(crate) fn allows(&self, excess: &[i16]) -> bool {
        let decided = self.balanced_length().filter(|&d| excess.len().is_multiple_of(d));
        decided.map(|d| vector::compressed(excess, d)).is_none_or(|excess| {
            let has_x = |x| u32::from(excess[1].abs_diff(excess[2])) / 2 == x;
            excess[0] == 0 && self.balance.and_then(Balance::x).is_none_or(has_x)
        })
    }

    /// Whether the blocks of a difference family, if the problem asks for one, could have these sums.
    pub(crate) fn allows_sums(&self, sums: [i64; 2]) -> bool {
        self.kind().family().is_none_or(|family| {
            family.allows_sums(sums)
                && (family.allows_first_sum(sums[0]) || !self.tells_sides_apart())
        })
    }

    /// The paper leaves the orbit {0} out of a block, but a shift by a fixed residue can bring any
    /// unmarked orbit of size 1 there. So up to a shift, {0} counts like the other orbits.
    pub(crate) fn block_counts(&self) -> Option<BlockCounts> {
        let (shape, subgroup) = (self.blocks.as_ref()?, self.subgroup()?);
        let mark = if 2 * shape.block_size() < subgroup.length().get() { -1 } else { 1 };
        let sizes = subgroup.orbits().into_iter().map(|orbit| orbit.len()).unique();
        let counts = sizes.map(|size| (size, shape.count_of_size(size))).collect();
        Some(BlockCounts { mark, counts })
    }

    /// The canonical pairs that two vectors of a form give. They must be complementary, unless a twist makes the
    /// second. The engine finds each sequence that `is_reversible` within the form up to its conjugate reversal, so
    /// under the paper's equivalence they can give several classes. The conditions are tested here, so a lift need
    /// only keep to those that make it quicker.
    pub(crate) fn classes_of(
        &self,
        pair: [&[i16]; 2],
        twist: Option<&Map>,
        is_reversible: [bool; 2],
    ) -> Vec<AnyPair> {
        let [a, b] =
            pair.map(|side| self.subgroup().map_or(side.into(), |_| vector::centred(side)));
        let [mut firsts, mut seconds] =
            is_reversible.map(|can| if can && !self.has_reversal() { 2 } else { 1 });
        // Reversing both real sequences is a decimation, which gives no new class.
        if !self.kind().is_complex() && (seconds == 2 || twist.is_some()) {
            firsts = 1;
        }
        if twist.is_some() {
            seconds = 1;
        }
        let reversed = |side: &Vector, times| match times {
            0 => side.clone(),
            _ => vector::conjugate_reversal(side, self.group()),
        };
        let pairs = iproduct!(0..firsts, 0..seconds).map(|(x, y)| {
            let a = reversed(&a, x);
            let b = twist.map_or_else(|| reversed(&b, y), |twist| twist.entries(&a).collect());
            [a, b]
        });
        let class = |pair: [Vector; 2]| {
            let sequences = pair.map(|side| self.sequence(&side));
            let pair = AnyPair::new(self.kind(), self.group().clone(), sequences);
            assert!(pair.is_ok() || twist.is_some(), "the PAFs were checked");
            let pair = pair.ok().filter(|pair| self.has_balance(pair))?;
            self.classifier.canonical(&pair, self.equivalence())
        };
        pairs.filter(|pair| self.meets_conditions(pair)).filter_map(class).collect()
    }

    fn has_balance(&self, pair: &AnyPair) -> bool {
        self.balance
            .is_none_or(|balance| pair.to_legendre().is_some_and(|pair| balance.holds_for(&pair)))
    }

    /// Whether two centred sequences have the sums and the block shape. `TaskList::lies_below` has tested that
    /// they compress to a given pair up to reversal, so here it remains to tell the reversals apart.
    fn meets_conditions(&self, pair: &[Vector; 2]) -> bool {
        let compressed = |length| pair.each_ref().map(|side| vector::compressed(side, length));
        let has_shape = |BlockCounts { mark, counts }| {
            let orbits = self.subgroup().into_iter().flat_map(|units| units.orbits()).collect_vec();
            iproduct!(pair, counts).all(|(side, (size, count))| {
                let is_marked = |orbit: &&Vec<usize>| orbit.len() == size && side[orbit[0]] == mark;
                orbits.iter().filter(is_marked).count() == count
            })
        };
        let given = self.given.as_ref().filter(|_| self.tells_reversals_apart());
        self.allows_sums(pair.each_ref().map(|side| side.iter().copied().map(i64::from).sum()))
            && self.block_counts().is_none_or(has_shape)
            && given.is_none_or(|given| {
                given.pairs.contains(&least_image(&compressed(given.quotient.0)))
            })
    }

    /// An entry is its value in the first plane plus i times that in the last, divided by 1 + i.
    fn sequence(&self, planes: &[i16]) -> QuaternarySequence {
        let last = &planes[planes.len() - self.group().order()..];
        let exponent =
            |(x, y): (&i16, &i16)| [[0, 3], [1, 2]][usize::from(*x < 0)][usize::from(*y < 0)];
        let exponents = planes.iter().zip(last).map(exponent).collect_vec();
        QuaternarySequence::from_exponents(&exponents).expect("powers of i")
    }
}
