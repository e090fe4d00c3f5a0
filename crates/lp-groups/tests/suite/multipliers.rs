use itertools::Itertools;
use lp_groups::{
    AffineMap, Equivalence, common_multiplier_group, equivalence_witness, fixed_by_multipliers,
    fixing_multipliers, fixing_shift, multiplier_groups, multipliers,
};
use num_integer::Integer;

use crate::actions::affine_maps;
use crate::common::{all_pairs, all_sequences, published_pairs};

#[test]
fn definition_2_multipliers_are_the_units_of_the_stabilizer() {
    for l in 1..=10 {
        let maps = affine_maps(l);
        for sequence in all_sequences(l) {
            let signs = sequence.signs();
            let stabilizer = maps.iter().filter(|map| map.apply(signs).unwrap() == signs);
            let units = stabilizer.clone().map(|map| map.decimation()).sorted().dedup();
            assert_eq!(multipliers(signs), units.collect_vec());
            let unshifted = stabilizer.filter(|map| map.shift() == 0).map(|map| map.decimation());
            assert_eq!(fixing_multipliers(signs), unshifted.collect_vec());
        }
    }
}

#[test]
fn theorem_1_maps_keep_the_multiplier_group() {
    for l in [7, 8, 9] {
        for (sequence, map) in all_sequences(l).cartesian_product(affine_maps(l)) {
            let moved = map.apply(sequence.signs()).unwrap();
            assert_eq!(multipliers(&moved), multipliers(sequence.signs()));
        }
    }
}

#[test]
fn theorem_2_lemmas_1_and_2_a_shift_makes_the_multipliers_fix() {
    for sequence in (1..=15).step_by(2).flat_map(all_sequences) {
        let (l, form) = (sequence.len(), sequence.zero_one_form());
        let ones = form.iter().filter(|&&entry| entry == 1).count();
        let shift = fixing_shift(&sequence);
        assert_eq!(shift.is_some(), ones.gcd(&l) == 1);
        if let Some(c) = shift.map(|j| AffineMap::shift_by(l, j).unwrap()) {
            assert_eq!(fixing_multipliers(&c.apply(&form).unwrap()), multipliers(&form));
            let signs = sequence.signs();
            assert_eq!(fixing_multipliers(&c.apply(signs).unwrap()), multipliers(signs));
        }
    }
}

#[test]
fn corollary_1_an_equivalent_pair_is_fixed_by_its_multipliers() {
    for pair in published_pairs().into_iter().chain(all_pairs(13)) {
        let fixed = fixed_by_multipliers(&pair);
        assert!(equivalence_witness(&pair, &fixed, Equivalence::Paper).is_some());
        let sides = [(pair.a(), fixed.a()), (pair.b(), fixed.b())];
        for ((side, fixed_side), group) in sides.into_iter().zip(multiplier_groups(&pair)) {
            assert_eq!(group.elements(), multipliers(side.signs()));
            assert_eq!(group.elements(), fixing_multipliers(fixed_side.signs()));
        }
        let columns = fixed.a().signs().iter().zip(fixed.b().signs()).collect_vec();
        assert_eq!(common_multiplier_group(&pair).elements(), fixing_multipliers(&columns));
    }
}
