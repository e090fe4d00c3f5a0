use itertools::{Itertools, repeat_n};
use lp_compress::{CompressedPair, Compression};
use lp_core::{BinarySequence, dft, psd};
use proptest::prelude::*;
use proptest::sample::select;

use crate::common::{
    all_sequences, assert_close, length, published_pairs, refusal, seeded, sequences,
};

/// Every compression of length `d` that sums to +1.
pub(crate) fn all_compressions(l: usize, d: usize) -> Vec<Compression> {
    let m = (l / d) as i32;
    let vectors = repeat_n((-m..=m).step_by(2), d).multi_cartesian_product();
    let with_sum_one = vectors.filter(|entries| entries.iter().sum::<i32>() == 1);
    with_sum_one.map(|entries| Compression::from_entries(length(l), entries).unwrap()).collect()
}

fn sequences_and_compressions() -> impl Strategy<Value = (BinarySequence, Compression)> {
    let lengths = select(vec![9, 15, 21, 25, 45, 75, 77, 85, 87, 105]);
    sequences(lengths).prop_flat_map(|sequence| {
        select(length(sequence.len()).divisors())
            .prop_map(move |m| (sequence.clone(), Compression::by_factor(&sequence, m).unwrap()))
    })
}

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn theorem_4_compressing_samples_the_spectrum((sequence, short) in sequences_and_compressions()) {
        let (m, long_dft, long_psd) = (short.factor(), dft(sequence.signs()), psd(sequence.signs()));
        for (j, (value, power)) in dft(short.entries()).into_iter().zip(short.psd()).enumerate() {
            assert_close((value - long_dft[m * j]).norm(), 0.0);
            assert_close(power, long_psd[m * j]);
        }
    }

    #[test]
    fn lemma_4_compressing_compresses_the_paf((sequence, short) in sequences_and_compressions()) {
        let (d, paf) = (short.compressed_length(), sequence.paf());
        let folded = (0..d).map(|k| paf[k..].iter().step_by(d).sum::<i64>());
        prop_assert_eq!(short.paf(), folded.collect_vec());
    }

    #[test]
    fn lemma_8_the_sampled_psd_adds_to_the_squares((sequence, short) in sequences_and_compressions()) {
        let d = short.compressed_length();
        let total: f64 = psd(sequence.signs()).into_iter().step_by(short.factor()).sum();
        assert_close(total, (d as i64 * short.sum_of_squares()) as f64);
        prop_assert_eq!(sequence.paf().into_iter().step_by(d).sum::<i64>(), short.sum_of_squares());
        let products = short.entries().iter().tuple_combinations().map(|(x, y)| i64::from(x * y));
        prop_assert_eq!(short.sum_of_products(), products.sum::<i64>());
    }
}

#[test]
fn theorem_5_the_compressions_of_a_pair_are_complementary() {
    for pair in published_pairs() {
        for d in pair.length().divisors() {
            let (l, compressed) =
                (pair.length().get(), CompressedPair::to_length(&pair, d).unwrap());
            let (a, b) = (compressed.a(), compressed.b());
            assert_eq!(a.sum_of_squares() + b.sum_of_squares(), (2 * l + 2 - 2 * l / d) as i64);
            let checked =
                CompressedPair::new(pair.length(), a.entries().into(), b.entries().into());
            assert_eq!(checked, CompressedPair::by_factor(&pair, l / d));
            assert_eq!(
                Ok(compressed.normalized()),
                CompressedPair::to_length(&pair.normalized(), d)
            );
        }
    }
}

#[test]
fn the_valid_entries_are_those_that_sequences_reach() {
    let reached = all_sequences(9).map(|sequence| Compression::to_length(&sequence, 3).unwrap());
    let vectors = repeat_n(-5..=5, 3).multi_cartesian_product();
    let valid = vectors.flat_map(|entries| Compression::from_entries(length(9), entries));
    assert_eq!(reached.sorted().dedup().collect_vec(), valid.collect_vec());
}

#[test]
fn bad_compressions_name_their_cause() {
    let pair = |a: &[i32], b: &[i32]| refusal(CompressedPair::new(length(15), a.into(), b.into()));
    assert!(pair(&[1], &[1, 1, -1]).contains("different lengths, 1 and 3"));
    assert!(pair(&[], &[]).contains("length 0, which does not divide 15"));
    assert!(pair(&[1, 0, 0], &[1, 1, -1]).contains("entry 0 at index 1 is no sum of 5 signs"));
    assert!(pair(&[i32::MIN + 1], &[1]).contains("between -15 and 15"));
    let lopsided = [-1, 3, 1, -1, -1];
    assert!(pair(&lopsided, &lopsided).ends_with("add to 2 at shift 1, not to -6"));

    let sequence = "++-+-".parse().unwrap();
    assert!(refusal(Compression::by_factor(&sequence, 0)).contains("factor 0"));
    assert!(refusal(Compression::by_factor(&"++--".parse().unwrap(), 2)).contains("even"));
}
