//! Multiplier groups (Definition 2), and the shift that makes them fix a sequence.

use lp_core::{BinarySequence, LegendrePair};

use crate::necklace::Necklace;
use crate::{PairMap, Subgroup, residues};

/// The multiplier group `G_a` of a vector of any length: the units whose decimation is a shift of
/// it, in ascending order (Definition 2). Shifts and decimations do not change it (Theorem 1).
///
/// ```
/// use lp_groups::{fixing_multipliers, multipliers};
///
/// assert_eq!(multipliers(b"+++-+--"), [1, 2, 4]);
/// assert_eq!(fixing_multipliers(b"+++-+--"), [1, 2, 4]);
/// assert_eq!(multipliers(b"-+++-+-"), [1, 2, 4]);
/// assert_eq!(fixing_multipliers(b"-+++-+-"), [1]);
/// ```
pub fn multipliers<Entry: Clone + Ord>(vector: &[Entry]) -> Vec<usize> {
    let mut units = residues::units(vector.len());
    if let Some(&one) = units.first() {
        let necklace = Necklace::of_decimation(vector, one);
        units.retain(|&unit| Necklace::of_decimation(vector, unit).entries == necklace.entries);
    }
    units
}

/// The paper's `Ĝ_a`: the [`multipliers`] that fix a vector with no shift, in ascending order.
pub fn fixing_multipliers<Entry: PartialEq>(vector: &[Entry]) -> Vec<usize> {
    let mut units = residues::units(vector.len());
    units.retain(|&unit| decimates_onto(vector, vector, unit));
    units
}

/// A shift `j` such that every multiplier of the sequence fixes `c_j` of it (Theorem 2, Lemmas 1
/// and 2), if the number of minus signs is coprime to the length, as it is in a Legendre pair.
///
/// It is the one shift after which the indices of the minus signs add to 0 modulo the length.
///
/// ```
/// assert_eq!(lp_groups::fixing_shift(&"-+++-+-".parse()?), Some(6));
/// assert_eq!(lp_groups::fixing_shift(&"---++++++".parse()?), None);
/// # Ok::<(), lp_core::SequenceError>(())
/// ```
pub fn fixing_shift(sequence: &BinarySequence) -> Option<usize> {
    let (l, minus_positions) = (sequence.len(), sequence.minus_positions());
    let count = residues::unit(minus_positions.len(), l).ok()?;
    let index_sum: u128 = minus_positions.iter().map(|&index| index as u128).sum();
    let deficit = l - (index_sum % l as u128) as usize;
    Some(residues::product(deficit, residues::inverse(count, l), l))
}

/// The multiplier groups `G_a` and `G_b` of the two sequences of a pair.
///
/// ```
/// let [of_a, of_b] = lp_groups::multiplier_groups(&"-+++-+- +++-+--".parse()?);
/// assert_eq!(of_a.elements(), [1, 2, 4]);
/// assert_eq!(of_a, of_b);
/// # Ok::<(), lp_core::PairError>(())
/// ```
pub fn multiplier_groups(pair: &LegendrePair) -> [Subgroup; 2] {
    Centred::sides_of(pair)
        .map(|side| Subgroup::from_elements(pair.length(), fixing_multipliers(&side.is_minus)))
}

/// The multipliers that the two sequences of a pair share: `G_a ∩ G_b`.
///
/// A search with a subgroup finds the pair's class exactly when this group contains the subgroup.
pub fn common_multiplier_group(pair: &LegendrePair) -> Subgroup {
    let [of_a, of_b] = multiplier_groups(pair);
    let common = of_a.elements().iter().copied().filter(|&unit| of_b.contains(unit));
    Subgroup::from_elements(pair.length(), common.collect())
}

/// The pair with each sequence moved by its [`fixing_shift`], so that its multipliers fix it
/// (Corollary 1).
///
/// ```
/// let fixed = lp_groups::fixed_by_multipliers(&"-+++-+- ++-+--+".parse()?);
/// assert_eq!(fixed.to_string(), "+++-+-- +++-+--");
/// # Ok::<(), lp_core::PairError>(())
/// ```
pub fn fixed_by_multipliers(pair: &LegendrePair) -> LegendrePair {
    let shifts = Centred::sides_of(pair).map(|side| side.shift);
    PairMap::of_unit(pair.length().get(), shifts, 1).image_of([pair.a().signs(), pair.b().signs()])
}

/// A sequence of a pair, negated to sum to +1 and moved by its fixing shift.
///
/// A decimation of a centred sequence is centred, so comparing two needs no search for a shift.
pub(crate) struct Centred {
    pub(crate) is_minus: Vec<bool>,
    pub(crate) negated: bool,
    shift: usize,
}

impl Centred {
    pub(crate) fn sides_of(pair: &LegendrePair) -> [Self; 2] {
        [pair.a(), pair.b()].map(|sequence| {
            // All the indices add to 0 modulo an odd length, so negating keeps the shift.
            let shift = fixing_shift(sequence).expect("(l ± 1)/2 is coprime to l");
            let negated = sequence.sum() < 0;
            let mut is_minus: Vec<bool> =
                sequence.signs().iter().map(|&sign| (sign < 0) != negated).collect();
            is_minus.rotate_right(shift);
            Self { is_minus, negated, shift }
        })
    }

    /// The `j` for which `(j, unit)` takes this sequence to `target`, both as they were given and
    /// up to sign, if there is one.
    pub(crate) fn shift_onto(&self, target: &Self, unit: usize) -> Option<usize> {
        let l = self.is_minus.len();
        decimates_onto(&self.is_minus, &target.is_minus, unit)
            .then(|| (residues::product(unit, self.shift, l) + l - target.shift) % l)
    }
}

/// Whether `d_unit(source) = target`. It stops at the first difference.
fn decimates_onto<Entry: PartialEq>(source: &[Entry], target: &[Entry], unit: usize) -> bool {
    residues::multiples(unit, target.len()).map(|index| &target[index]).eq(source)
}
