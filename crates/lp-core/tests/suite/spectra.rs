use std::f64::consts::TAU;

use itertools::Itertools;
use lp_core::{Complex, QuaternarySequence, circulant, complex_paf, dft, paf, psd};
use proptest::collection::vec;
use proptest::prelude::*;

use crate::common::{assert_close, published_pairs, seeded, sequences};

/// `Σ values[r] w^(exponent r)`, term by term.
fn fourier_sum(values: &[f64], exponent: f64) -> Complex<f64> {
    let angle = TAU * exponent / values.len() as f64;
    (0..).zip(values).map(|(r, &value)| Complex::from_polar(value, angle * f64::from(r))).sum()
}

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn the_paf_is_the_circulant_times_the_vector(vector in vec(any::<i32>(), 1..30)) {
        let dot = |row: Vec<i32>| {
            row.iter().zip(&vector).map(|(&x, &y)| i128::from(x) * i128::from(y)).sum::<i128>()
        };
        prop_assert_eq!(paf(&vector), circulant(&vector).into_iter().map(dot).collect_vec());
    }

    #[test]
    fn the_packed_paf_is_the_plain_one(sequence in sequences(0..200_usize)) {
        let packed = sequence.paf().into_iter().map(i128::from).collect_vec();
        prop_assert_eq!(packed, paf(sequence.signs()));
    }

    #[test]
    fn the_quaternary_paf_is_the_complex_one(exponents in vec(0..4_u8, 1..40)) {
        let inexact = |z: Complex<i64>| Complex::new(z.re as f64, z.im as f64);
        let sequence = QuaternarySequence::from_exponents(&exponents).unwrap();
        let expected = complex_paf(&sequence.entries().map(inexact).collect_vec());
        prop_assert_eq!(sequence.paf().into_iter().map(inexact).collect_vec(), expected);
    }

    #[test]
    fn the_dft_follows_its_definition(vector in vec(-9.0..9.0, 0..70)) {
        let transform = dft(&vector);
        prop_assert_eq!(transform.len(), vector.len());
        for (j, value) in transform.into_iter().enumerate() {
            assert_close((value - fourier_sum(&vector, j as f64)).norm(), 0.0);
        }
    }

    #[test]
    fn theorem_3_the_psd_is_the_dft_of_the_paf(vector in vec(-9..=9, 1..70)) {
        let correlations = paf(&vector).into_iter().map(|value| value as f64).collect_vec();
        let density = psd(&vector);
        for j in 0..vector.len() {
            assert_close((fourier_sum(&correlations, j as f64) - density[j]).norm(), 0.0);
            let inverse = fourier_sum(&density, -(j as f64)) / vector.len() as f64;
            assert_close((inverse - correlations[j]).norm(), 0.0);
        }
    }
}

#[test]
fn lemma_3_the_zero_one_forms_have_complementary_psds() {
    for pair in published_pairs() {
        let l = pair.length().get();
        let forms = [pair.a(), pair.b()].map(|side| side.zero_one_form());
        for form in &forms {
            let ones = form.iter().filter(|&&entry| entry == 1).count();
            assert_eq!((2 * ones).abs_diff(l), 1);
        }
        let [a, b] = forms.map(|form| psd(&form));
        (1..l).for_each(|j| assert_close(a[j] + b[j], (l + 1) as f64 / 2.0));
    }
}

#[test]
fn corollary_2_the_paf_adds_to_the_psd_at_zero() {
    for pair in published_pairs() {
        for side in [pair.a(), pair.b()] {
            assert_eq!(side.paf().iter().sum::<i64>(), 1);
            assert_close(psd(side.signs())[0], 1.0);
            let (form, ones) = (side.zero_one_form(), (side.len() as i64 + side.sum()) / 2);
            assert_eq!(paf(&form).iter().sum::<i128>(), (ones * ones).into());
            assert_close(psd(&form)[0], (ones * ones) as f64);
        }
    }
}
