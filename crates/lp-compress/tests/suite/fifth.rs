use std::collections::BTreeSet;

use itertools::{Itertools, iproduct};
use lp_compress::{
    Balance, CompressedPair, Compression, FifthSplit, PsdAtFifth, all_odd_solutions,
    possible_balanced_x,
};
use lp_core::{BinarySequence, LegendrePair, psd};
use lp_groups::{Equivalence, classes};
use proptest::prelude::*;

use crate::any_length::all_compressions;
use crate::common::{
    all_pairs, all_sequences, assert_close, length, published_pairs, refusal, seeded, sequences,
};

/// The sums of the PAF over the shifts that are 0, 1 and 2 modulo 5.
fn paf_sums(sequence: &BinarySequence) -> [i64; 3] {
    let paf = sequence.paf();
    [0, 1, 2].map(|k| paf[k..].iter().step_by(5).sum())
}

fn psd_at_fifths(sequence: &BinarySequence) -> [f64; 4] {
    let density = psd(sequence.signs());
    [1, 2, 3, 4].map(|r| density[r * sequence.len() / 5])
}

fn pairs() -> impl Iterator<Item = LegendrePair> {
    let published = published_pairs().into_iter().filter(|pair| pair.length().get() % 5 == 0);
    published.chain(all_pairs(5)).chain(classes(all_pairs(15), Equivalence::Paper))
}

/// `(l, n₁, n₂, x)` for all complementary compressions of length 5 up to `l = 45`. The proofs use
/// nothing else of a pair.
fn all_splits() -> Vec<[i64; 4]> {
    let mut splits = Vec::new();
    for l in (5..=45).step_by(10) {
        let by_paf = all_compressions(l, 5).into_iter().unique_by(Compression::paf).collect_vec();
        let small = by_paf.iter().filter(|side| side.sum_of_squares() < 2 * l as i64);
        for (a, b) in iproduct!(small.clone(), small) {
            if CompressedPair::new(length(l), a.entries().into(), b.entries().into()).is_ok() {
                let [a, b] = [a, b].map(|side| PsdAtFifth::of_compression(side).unwrap());
                splits.push([l as i64, a.n(), b.n(), a.x()]);
            }
        }
    }
    assert_eq!(splits.iter().map(|[l, ..]| l).dedup().count(), 5);
    splits
}

fn sequences_of_length_5m() -> impl Strategy<Value = BinarySequence> {
    sequences((0..12_usize).prop_map(|half| 10 * half + 5))
}

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn lemma_5_the_psd_from_sums_of_the_paf(sequence in sequences_of_length_5m()) {
        let sums = paf_sums(&sequence).map(|sum| sum as f64);
        for (r, value) in (1..).zip(psd_at_fifths(&sequence)) {
            let weight = |k: i32| (1.0 + (-1_f64).powi(k + r / 2) * 5_f64.sqrt()) / 2.0;
            assert_close(value, sums[0] - weight(1) * sums[1] - weight(2) * sums[2]);
        }
    }

    #[test]
    fn corollary_4_the_psd_from_the_compression(sequence in sequences_of_length_5m()) {
        let exact = PsdAtFifth::of(&sequence)?.values();
        exact.into_iter().zip(psd_at_fifths(&sequence)).for_each(|(x, y)| assert_close(x, y));
    }
}

#[test]
fn corollary_3_the_psd_constraints_are_two_integer_equations() {
    let distinct = all_sequences(15).unique_by(paf_sums);
    let distinct = distinct.map(|side| (paf_sums(&side), psd_at_fifths(&side))).collect_vec();
    let mut outcomes = BTreeSet::new();
    for ((a, psd_a), (b, psd_b)) in iproduct!(&distinct, &distinct) {
        let [s0, s1, s2] = [0, 1, 2].map(|k| a[k] + b[k]);
        let flat = (0..4).all(|r| (psd_a[r] + psd_b[r] - 32.0).abs() < 1e-9);
        assert_eq!(flat, 2 * s0 - s1 - s2 == 64 && s1 == s2);
        outcomes.insert(flat);
    }
    assert_eq!(outcomes.len(), 2);
}

#[test]
fn proposition_1_a_pair_splits_the_psd() {
    for pair in pairs() {
        let split = FifthSplit::of(&pair).unwrap();
        assert_eq!(split.n1() + split.n2(), pair.length().psd_bound() as i64);
        assert_eq!(FifthSplit::new(pair.length(), split.n1(), split.x()), Ok(split));
        for (side, n, x) in [(pair.a(), split.n1(), split.x()), (pair.b(), split.n2(), -split.x())]
        {
            assert_eq!(4 * n, 5 * Compression::to_length(side, 5).unwrap().sum_of_squares() - 1);
            for (r, value) in (1..).zip(psd_at_fifths(side)) {
                assert_close(value, n as f64 + (-1_f64).powi(r / 2) * 5_f64.sqrt() * x as f64);
            }
        }
    }
}

#[test]
fn lemmas_6_7_and_9_the_congruences() {
    for [_, n1, n2, x] in all_splits() {
        assert_eq!([n1 % 2, n2 % 2, x % 2], [0; 3]);
        assert_eq!([(n1 + x) % 4, (n2 + x) % 4], [0; 2]);
        assert_eq!([n1 % 10, n2 % 10], [6; 2]);
    }
}

#[test]
fn corollaries_5_and_6_the_bounds_and_the_summary() {
    for [l, n1, n2, x] in all_splits() {
        assert!([n1, n2].iter().all(|n| (6..=2 * l - 4).contains(n)));
        let [k1, k2] = FifthSplit::new(length(l as usize), n1, x).unwrap().k();
        assert_eq!([10 * k1 + 6, 10 * k2 + 6, k1 + k2], [n1, n2, l / 5 - 1]);
        assert_eq!([(2 * k1 + 2 - x) % 4, (2 * k2 + 2 - x) % 4], [0; 2]);
    }
    let flattest = Compression::from_entries(length(85), vec![1, 1, 1, -1, -1]).unwrap();
    assert_eq!(PsdAtFifth::of_compression(&flattest).map(PsdAtFifth::n), Some(6));
}

#[test]
fn proposition_2_balance_is_a_sum_of_squares() {
    for pair in pairs() {
        let (l, split) = (pair.length().get() as i64, FifthSplit::of(&pair).unwrap());
        let compressed = CompressedPair::to_length(&pair, 5).unwrap();
        let squares = [compressed.a(), compressed.b()].map(Compression::sum_of_squares);
        let balanced = [split.n1(), split.n2()] == [l + 1; 2];
        assert_eq!(squares == [4 * l / 5 + 1; 2], balanced);
        assert_eq!([split.is_balanced(), Balance::Conjecture.holds_for(&pair)], [balanced; 2]);
    }
    let of_length_15 = classes(all_pairs(15), Equivalence::WithReversal);
    assert_eq!(of_length_15.iter().filter(|pair| Balance::Conjecture.holds_for(pair)).count(), 5);
}

#[test]
fn all_odd_solutions_agree_with_brute_force() {
    for m in (1..=61_i32).step_by(2) {
        let vectors = (1..16).step_by(2).combinations_with_replacement(5);
        let expected = vectors.filter(|v| v.iter().map(|x| x * x).sum::<i32>() == 4 * m + 1);
        let marked = expected.map(|v| {
            let half = (v.iter().sum::<i32>() - 1) / 2;
            let ruled_out = v.iter().powerset().all(|minus| minus.into_iter().sum::<i32>() != half);
            (v, ruled_out)
        });
        let found = all_odd_solutions(length(5 * m as usize)).unwrap().into_iter();
        let found = found.map(|solution| (solution.magnitudes().to_vec(), solution.is_ruled_out()));
        assert_eq!(found.collect_vec(), marked.collect_vec());
    }
}

#[test]
fn the_possible_x_are_those_of_complementary_compressions() {
    for (l, splits) in &all_splits().into_iter().chunk_by(|[l, ..]| *l) {
        let balanced = splits.filter(|[_, n1, n2, _]| n1 == n2).map(|[.., x]| x.abs());
        assert_eq!(
            possible_balanced_x(length(l as usize)),
            Ok(balanced.sorted().dedup().collect())
        );
    }
}

#[test]
fn bad_splits_name_their_cause() {
    let split = |l, n1, x| refusal(FifthSplit::new(length(l), n1, x));
    assert!(split(87, 86, 18).contains("5 divides"));
    assert!(split(85, 86, 17).contains("even"));
    assert!(split(85, 176, 0).contains("between 6 and 166"));
    assert!(split(85, 88, 0).contains("6 modulo 10"));
    assert!(split(85, 86, -4).contains("multiple of 4"));
    assert!(split(85, 166, 6).contains("6 - √5 |x| would be negative"));
    assert!(split(85, 76, i64::MIN).contains("negative"));
    assert!(refusal(all_odd_solutions(length(87))).contains("does not divide 87"));
}
