use itertools::{Itertools, iproduct};
use lp_core::{BinarySequence, LegendrePair};
use lp_groups::{
    Equivalence, PairMap, canonical_pair, canonical_quaternary_pair, classes, equivalence_witness,
    quaternary_witness,
};
use proptest::prelude::*;
use proptest::sample::select;

use crate::actions::pair_map;
use crate::common::{all_pairs, published_pairs, published_quaternary_pairs, seeded};

const BOTH: [Equivalence; 2] = [Equivalence::WithReversal, Equivalence::Paper];

#[test]
fn brute_force_gives_the_known_numbers_of_classes() {
    // Fletcher, Gysin and Seberry (2001), Table 3.
    for (l, expected) in [(3, 1), (5, 1), (7, 1), (9, 1), (11, 2), (13, 4)] {
        assert_eq!(classes(all_pairs(l), Equivalence::WithReversal).len(), expected);
    }
    let pairs = all_pairs(15);
    assert_eq!(BOTH.map(|equivalence| classes(pairs.clone(), equivalence).len()), [8, 13]);
}

#[test]
fn a_witness_exists_exactly_within_a_class() {
    let pairs = all_pairs(15).into_iter().step_by(401).collect_vec();
    for (from, to, equivalence) in iproduct!(&pairs, &pairs, BOTH) {
        let same = canonical_pair(from, equivalence) == canonical_pair(to, equivalence);
        let witness = equivalence_witness(from, to, equivalence);
        assert_eq!(witness.map(|moves| moves.apply(from).unwrap()).as_ref(), same.then_some(to));
        let needs_reversal = equivalence_witness(from, to, Equivalence::Paper).is_none();
        assert!(witness.is_none_or(|moves| moves.reverses_b() == needs_reversal));
    }
}

#[test]
fn pairs_of_different_lengths_are_not_equivalent() {
    for (from, to) in
        published_pairs().iter().dedup_by(|p, q| p.length() == q.length()).tuple_windows()
    {
        assert_eq!(equivalence_witness(from, to, Equivalence::default()), None);
    }
    for (from, to) in published_quaternary_pairs().iter().tuple_windows() {
        assert_eq!([quaternary_witness(from, to), quaternary_witness(to, from)], [None; 2]);
    }
}

#[test]
fn the_canonical_quaternary_pair_is_the_least_of_its_orbit() {
    for pair in published_quaternary_pairs().into_iter().filter(|pair| pair.length() <= 16) {
        let l = pair.length();
        let maps = iproduct!(0..l, 0..l, 0..l).map(|(j1, j2, k)| PairMap::new(l, [j1, j2], k));
        let orbit = maps.flatten().map(|map| map.apply_quaternary(&pair).unwrap());
        assert_eq!(orbit.min(), Some(canonical_quaternary_pair(&pair)));
    }
}

#[test]
fn swapped_quaternary_pairs_are_not_equivalent() {
    let (from, to) = ("1020 0022".parse().unwrap(), "0022 1020".parse().unwrap());
    assert_eq!(quaternary_witness(&from, &to), None);
}

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn every_move_keeps_the_class_and_has_a_witness(
        pair in select(published_pairs()),
        numbers: [u16; 3],
        [swap, negate, reverse] in any::<[bool; 3]>(),
    ) {
        let moved = pair_map(pair.length().get(), numbers).apply(&pair)?;
        let (a, b) = if swap { (moved.b(), moved.a()) } else { (moved.a(), moved.b()) };
        let signs = a.signs();
        let index = |i| if reverse { signs.len() - 1 - i } else { i };
        let a = BinarySequence::from_fn(signs.len(), |i| (signs[index(i)] > 0) != negate);
        let moved = LegendrePair::new(a, b.clone())?;

        let equivalence = if reverse { Equivalence::WithReversal } else { Equivalence::Paper };
        prop_assert_eq!(canonical_pair(&moved, equivalence), canonical_pair(&pair, equivalence));
        let witness = equivalence_witness(&pair, &moved, equivalence).unwrap();
        prop_assert_eq!(witness.apply(&pair)?, moved);
    }

    #[test]
    fn every_quaternary_move_has_a_witness(
        pair in select(published_quaternary_pairs()),
        numbers: [u16; 3],
    ) {
        let moved = pair_map(pair.length(), numbers).apply_quaternary(&pair)?;
        prop_assert_eq!(canonical_quaternary_pair(&moved), canonical_quaternary_pair(&pair));
        prop_assert_eq!(quaternary_witness(&pair, &moved).unwrap().apply_quaternary(&pair)?, moved);
    }
}
