use itertools::{Itertools, iproduct, repeat_n};
use lp_core::{
    BinarySequence, Complex, DifferenceFamily, LegendrePair, PairError, QuaternaryPair,
    QuaternarySequence, paf, psd,
};

use crate::common::{all_sequences, length, published_pairs, published_quaternary_pairs, refusal};

#[test]
fn definition_1_agrees_with_the_psd_criterion() {
    for l in [3, 5, 7] {
        let sequences = all_sequences(l).map(|side| (psd(side.signs()), side)).collect_vec();
        for ((psd_a, a), (psd_b, b)) in iproduct!(&sequences, &sequences) {
            let flat = (1..l).all(|j| (psd_a[j] + psd_b[j] - (2 * l + 2) as f64).abs() < 1e-9);
            let sums = a.sum().abs() == 1 && b.sum().abs() == 1;
            assert_eq!(LegendrePair::new(a.clone(), b.clone()).is_ok(), flat && sums);
        }
    }
}

#[test]
fn a_damaged_pair_names_the_first_shift_that_fails() {
    for pair in published_pairs() {
        let signs = pair.a().signs();
        let damaged = BinarySequence::from_fn(signs.len(), |i| (signs[i] > 0) != (i == 0));
        let sums = paf(damaged.signs()).into_iter().zip(paf(pair.b().signs())).map(|(a, b)| a + b);
        let failure = sums.enumerate().skip(1).find(|&(_, sum)| sum != -2);
        let expected =
            failure.map(|(shift, sum)| PairError::Autocorrelation { shift, sum: sum as i64 });
        assert_eq!(LegendrePair::new(damaged, pair.b().clone()).err(), expected);
    }
}

#[test]
fn the_quaternary_check_agrees_with_the_paf_at_every_shift() {
    let mut pairs = 0;
    for l in [2, 4] {
        let exponents = repeat_n(0..4, l).multi_cartesian_product();
        let all = exponents.map(|e| QuaternarySequence::from_exponents(&e).unwrap()).collect_vec();
        for (a, b) in iproduct!(&all, &all) {
            let mut sums = a.paf().into_iter().zip(b.paf()).map(|(a, b)| a + b).skip(1);
            let pair = QuaternaryPair::new(a.clone(), b.clone());
            assert_eq!(pair.is_ok(), sums.all(|sum| sum == Complex::from(-2)));
            if let Ok(pair) = pair.map(|pair| pair.normalized()) {
                assert_eq!([pair.a().sum(), pair.b().sum()], [Complex::new(1, 1), 0.into()]);
                assert_eq!(pair.to_string().parse(), Ok(pair));
                pairs += 1;
            }
        }
    }
    assert!(pairs > 0);
}

#[test]
fn quaternary_entries_and_exponents_agree() {
    for pair in published_quaternary_pairs() {
        let entries = pair.b().entries().collect_vec();
        assert_eq!(QuaternarySequence::from_entries(&entries).as_ref(), Ok(pair.b()));
    }
}

#[test]
fn the_blocks_of_a_pair_are_a_difference_family() {
    for pair in published_pairs().iter().map(LegendrePair::normalized) {
        let family = DifferenceFamily::from_pair(&pair);
        let [a, b] = family.blocks();
        assert_eq!(DifferenceFamily::new(pair.length(), a, b).as_ref(), Ok(&family));
        assert_eq!(family.lambda(), (pair.length().get() - 3) / 2);
        assert_eq!(family.to_pair(), Ok(pair));
    }
}

#[test]
fn bad_pairs_name_their_cause() {
    let binary = |text: &str| refusal(text.parse::<LegendrePair>());
    assert!(binary("++- +++--").contains("different lengths, 3 and 5"));
    assert!(binary("++-- ++--").contains("length 4 is even"));
    assert!(binary("++- +0-").contains("index 1 is `0`"));
    assert!(binary("++-").contains("holds 1"));

    let quaternary = |text: &str| refusal(text.parse::<QuaternaryPair>());
    assert!(quaternary("01 0022").contains("different lengths, 2 and 4"));
    assert!(quaternary("002 002").contains("length 3 is not a positive even"));
    assert!(quaternary("04 02").contains("index 1 is `4`"));
    assert!(refusal(QuaternarySequence::from_entries(&[Complex::new(1, 1)])).contains("`1+1i`"));
}

#[test]
fn bad_difference_families_name_their_cause() {
    let family = |a: &[usize], b: &[usize]| DifferenceFamily::new(length(7), a, b);
    assert!(refusal(family(&[1, 7], &[])).contains("7 is not below"));
    assert!(refusal(family(&[1, 2, 1], &[])).contains("1 twice"));
    assert!(refusal(family(&[0, 1, 2], &[1, 2, 4])).contains("difference 2 occurs 2 times"));
    assert!(refusal(family(&[1, 2, 4], &[]).unwrap().to_pair()).contains("at shift 1"));
}
