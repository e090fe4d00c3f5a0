use std::collections::HashSet;

use itertools::{Itertools, iproduct};
use lp_groups::{AffineMap, PairMap, decimation_class_count};
use proptest::prelude::*;
use proptest::sample::select;

use crate::common::{
    all_sequences, assert_close, length, published_pairs, refusal, seeded, sequences,
};

/// Every element of the semidirect product.
pub(crate) fn affine_maps(l: usize) -> Vec<AffineMap> {
    iproduct!(0..l, 0..l).filter_map(|(j, k)| AffineMap::new(l, j, k).ok()).collect()
}

/// The element with these shifts, and with the first unit from `k` on.
pub(crate) fn pair_map(l: usize, [j1, j2, k]: [u16; 3]) -> PairMap {
    (k.into()..).find_map(|k| PairMap::new(l, [j1.into(), j2.into()], k).ok()).unwrap()
}

#[test]
fn the_semidirect_product_acts_on_vectors() {
    for l in 1..=12 {
        let (maps, vector) = (affine_maps(l), (0..l).collect_vec());
        for &g in &maps {
            let moved = g.apply(&vector).unwrap();
            assert!((0..l).all(|i| moved[(g.decimation() * i + g.shift()) % l] == i));
            assert_eq!(g.inverse().compose(g), AffineMap::new(l, 0, 1));
            for &h in &maps {
                assert_eq!(h.compose(g).unwrap().apply(&vector), h.apply(&moved));
            }
        }
    }
}

#[test]
fn a_decimation_conjugates_a_shift_to_its_multiple() {
    for map in affine_maps(15) {
        let (i, r) = (map.shift(), map.decimation());
        let (c_i, d_r) = (AffineMap::shift_by(15, i), AffineMap::decimation_by(15, r).unwrap());
        assert_eq!(d_r.compose(c_i.unwrap()), AffineMap::shift_by(15, r * i).unwrap().compose(d_r));
    }
}

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn the_group_acts_on_pairs(pair in select(published_pairs()), g: [u16; 3], h: [u16; 3]) {
        let [g, h] = [g, h].map(|numbers| pair_map(pair.length().get(), numbers));
        let moved = g.apply(&pair)?;
        prop_assert_eq!(h.compose(g)?.apply(&pair)?, h.apply(&moved)?);
        prop_assert_eq!(g.inverse().apply(&moved)?, pair);
    }

    #[test]
    fn a_map_permutes_the_psd(sequence in sequences(1..60_usize), numbers: [u16; 3]) {
        let l = sequence.len();
        let k = pair_map(l, numbers).decimation();
        let moved = AffineMap::new(l, numbers[0].into(), k)?.apply(sequence.signs())?;
        let (before, after) = (lp_core::psd(sequence.signs()), lp_core::psd(&moved));
        (0..l).for_each(|j| assert_close(after[j], before[k * j % l]));
    }
}

#[test]
fn bad_maps_name_their_cause() {
    assert!(refusal(AffineMap::new(0, 0, 1)).contains("modulus is 0"));
    assert!(refusal(PairMap::new(15, [0, 0], 10)).contains("gcd is 5"));
    let [of_five, of_seven] = [5, 7].map(|l| AffineMap::shift_by(l, usize::MAX).unwrap());
    assert!(refusal(of_five.apply(&[1, 2])).contains("modulo 5 does not apply at length 2"));
    assert!(refusal(of_five.compose(of_seven)).contains("at length 7"));
    let map = pair_map(5, [1, 2, 3]);
    assert!(refusal(map.apply(&"++- ++-".parse().unwrap())).contains("at length 3"));
    assert!(refusal(map.apply_quaternary(&"01 02".parse().unwrap())).contains("at length 2"));
}

#[test]
fn burnside_counts_agree_with_listing_the_classes() {
    for l in (3..=15).step_by(2) {
        let (maps, mut seen, mut counts) = (affine_maps(l), HashSet::new(), vec![0_u32; l + 2]);
        for sequence in all_sequences(l) {
            if !seen.contains(sequence.signs()) {
                counts[sequence.minus_positions().len()] += 1;
                seen.extend(maps.iter().map(|map| map.apply(sequence.signs()).unwrap()));
            }
        }
        for (weight, count) in counts.into_iter().enumerate() {
            assert_eq!(decimation_class_count(length(l), weight), count.into());
        }
    }
}

#[test]
fn burnside_counts_are_exact_at_the_lengths_of_the_paper() {
    let count = |l: usize| decimation_class_count(length(l), l.div_ceil(2)).to_string();
    assert_eq!(count(55), "1738341231644");
    assert_eq!(count(85), "610069217520970499036");
    assert_eq!(count(87), "2693812140345450214064");
}
