//! Which lengths the catalogue answers for.

use lp_catalog::{Construction, MAX_CONSTRUCTED_LENGTH, Origin, known_pair, known_pairs};
use lp_core::{HadamardMatrix, Length, paf};

fn length(l: usize) -> Length {
    Length::new(l).unwrap()
}

fn constructions(l: usize) -> Vec<Construction> {
    let construction = |origin| match origin {
        Origin::Constructed(construction) => Some(construction),
        _ => None,
    };
    known_pairs(length(l)).filter_map(|known| construction(known.unwrap().origin)).collect()
}

#[test]
fn every_pair_meets_the_definition() {
    for l in (3..700).step_by(2) {
        for known in known_pairs(length(l)) {
            let pair = known.unwrap().pair;
            let (a, b) = (paf(pair.a().signs()), paf(pair.b().signs()));
            assert!((1..l).all(|shift| a[shift] + b[shift] == -2), "{pair}");
            assert_eq!((pair.a().sum(), pair.b().sum(), a.len()), (1, 1, l));
        }
    }
}

#[test]
fn constructions_leave_the_lengths_that_the_literature_lists() {
    let by_computer = [25, 27, 45, 49, 55, 57, 77, 85, 87, 91, 93, 117, 123, 129, 133, 147];
    let open_in_the_paper = [115, 145, 159, 161, 169, 175, 177, 185, 187, 195];
    for l in (3..200).step_by(2) {
        let is_listed = by_computer.contains(&l) || open_in_the_paper.contains(&l);
        assert_eq!(constructions(l).is_empty(), is_listed, "length {l}");
    }
}

#[test]
fn each_family_reaches_large_lengths() {
    // 1331 and 19683 are 11 cubed and 3 to the ninth.
    for l in [665, 9841] {
        assert_eq!(constructions(l), [Construction::Szekeres]);
    }
    assert_eq!(constructions(255), [Construction::ShiftRegister]);
    assert_eq!(constructions(MAX_CONSTRUCTED_LENGTH), [Construction::ShiftRegister]);
    assert_eq!(constructions(323), [Construction::Szekeres, Construction::TwinPrimes]);
    assert_eq!(constructions(101 * 103).last(), Some(&Construction::TwinPrimes));
    assert_eq!(constructions(10_007), [Construction::Prime]);
}

#[test]
fn past_the_limit_existence_is_still_told() {
    let error = known_pair(length(65_537)).unwrap_err().to_string();
    assert!(error.contains("exists, since l is prime") && error.contains("32767"), "{error}");
}

#[test]
fn lengths_settled_by_computer_are_stored() {
    for l in [25, 27, 45, 49, 55, 57, 77, 85, 87, 91, 93, 117, 123, 129, 133, 147, 169, 195] {
        let origin = known_pair(length(l)).unwrap().map(|known| known.origin);
        assert!(matches!(origin, Some(Origin::Published(_) | Origin::Found(_))), "length {l}");
    }
}

#[test]
fn every_pair_of_lengths_169_and_195_gives_its_hadamard_matrix() {
    for (l, classes, order) in [(169, 10, 340), (195, 2, 392)] {
        assert_eq!(known_pairs(length(l)).count(), classes);
        for known in known_pairs(length(l)) {
            let matrix = HadamardMatrix::from_pair(&known.unwrap().pair).unwrap();
            assert_eq!(matrix.order(), order);
            for (i, row) in matrix.rows().iter().enumerate() {
                for (j, other) in matrix.rows().iter().enumerate() {
                    let products =
                        row.signs().iter().zip(other.signs()).map(|(x, y)| i64::from(x * y));
                    assert_eq!(products.sum::<i64>(), if i == j { order as i64 } else { 0 });
                }
            }
        }
    }
}
