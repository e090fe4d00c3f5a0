//! Equivalence of quaternary pairs: the orbits of `(Z_l × Z_l) ⋊ Z_l^×`, with no swap.

use lp_core::QuaternaryPair;

use crate::necklace::Necklace;
use crate::{PairMap, residues};

/// The element with the least decimation that takes `from` to `to`, if the two are equivalent.
///
/// The pairs are compared as given; [normalize](QuaternaryPair::normalized) them first if their
/// sums may differ.
///
/// ```
/// use lp_groups::quaternary_witness;
///
/// let (from, to) = ("1020 0022".parse()?, "0102 2200".parse()?);
/// let map = quaternary_witness(&from, &to).unwrap();
/// assert_eq!((map.shifts(), map.decimation()), ([1, 2], 1));
/// assert_eq!(map.apply_quaternary(&from)?, to);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn quaternary_witness(from: &QuaternaryPair, to: &QuaternaryPair) -> Option<PairMap> {
    let l = from.length();
    let targets = necklaces(to, 1);
    residues::units(l).into_iter().find_map(|unit| {
        let [a, b] = necklaces(from, unit);
        Some(PairMap::of_unit(l, [a.shift_onto(&targets[0])?, b.shift_onto(&targets[1])?], unit))
    })
}

/// The least pair of the class, comparing the exponents of `a` and then those of `b`.
///
/// ```
/// let canonical = lp_groups::canonical_quaternary_pair(&"1020 2200".parse()?);
/// assert_eq!(canonical.to_string(), "0102 0022");
/// # Ok::<(), lp_core::QuaternaryPairError>(())
/// ```
pub fn canonical_quaternary_pair(pair: &QuaternaryPair) -> QuaternaryPair {
    let images = residues::units(pair.length()).into_iter().map(|unit| {
        let [a, b] = necklaces(pair, unit);
        ([a.entries, b.entries], [a.shift, b.shift], unit)
    });
    let (_, shifts, unit) = images.min().expect("1 is a unit");
    PairMap::of_unit(pair.length(), shifts, unit).image_of_quaternary(pair)
}

fn necklaces(pair: &QuaternaryPair, unit: usize) -> [Necklace<u8>; 2] {
    [pair.a(), pair.b()].map(|side| Necklace::of_decimation(side.exponents(), unit))
}
