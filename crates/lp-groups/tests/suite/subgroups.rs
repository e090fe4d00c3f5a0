use itertools::{Itertools, iproduct};
use lp_groups::Subgroup;

use crate::common::{length, refusal};

#[test]
fn the_subgroups_are_the_closed_sets_of_units() {
    for l in [3, 9, 13, 15, 21] {
        let units = Subgroup::units(length(l));
        let is_closed = |set: &Vec<usize>| {
            !set.is_empty() && iproduct!(set, set).all(|(x, y)| set.contains(&(x * y % l)))
        };
        let closed = units.elements().iter().copied().powerset().filter(is_closed).collect_vec();
        assert_eq!(Subgroup::all(length(l)).iter().map(Subgroup::elements).collect_vec(), closed);
    }
}

#[test]
fn generators_generate_and_orbits_partition() {
    for l in (3..=105).step_by(2) {
        for subgroup in Subgroup::all(length(l)) {
            let generated = Subgroup::generated_by(length(l), &subgroup.generators());
            assert_eq!(generated.as_ref(), Ok(&subgroup));
            let orbits = subgroup.orbits();
            assert!(orbits.concat().into_iter().sorted().eq(0..l));
            for orbit in orbits {
                let images = subgroup.elements().iter().map(|unit| unit * orbit[0] % l);
                assert_eq!(images.sorted().dedup().collect_vec(), orbit);
            }
        }
    }
}

#[test]
fn a_generator_must_be_a_unit() {
    let message = refusal(Subgroup::generated_by(length(85), &[69, 34]));
    assert_eq!(message, "34 is not a unit modulo 85: their gcd is 17, not 1");
}
