use std::collections::{BTreeSet, HashMap};
use std::f64::consts::TAU;

use crate::compression::{Compression, Vector};
use crate::pair::{self, Pair};
use crate::sieve::{Sieve, root_of_unity};
use crate::{count_classes, generators_of_prime_order, search};

/// Tries every sequence with the rows u, v, w, w, v.
fn brute_force(p: usize) -> BTreeSet<Pair> {
    let mut by_paf = HashMap::<Vec<i32>, Vec<Vec<i8>>>::new();
    for bits in 0..1u32 << (3 * p) {
        let entry = |n: usize| 1 - 2 * (bits >> ([0, 1, 2, 2, 1][n % 5] * p + n % p) & 1) as i8;
        if (0..5 * p).map(entry).sum::<i8>() == 1 {
            let a: Vec<i8> = (0..5 * p).map(entry).collect();
            by_paf.entry((1..=5 * p / 2).map(|s| pair::paf(&a, s)).collect()).or_default().push(a);
        }
    }
    let mut classes = BTreeSet::new();
    for (paf, firsts) in &by_paf {
        let partner: Vec<i32> = paf.iter().map(|value| -2 - value).collect();
        for b in by_paf.get(&partner).into_iter().flatten() {
            classes.extend(firsts.iter().map(|a| pair::canonical(&[a.clone(), b.clone()])));
        }
    }
    classes
}

#[test]
fn the_search_equals_a_brute_force() {
    for p in [3, 7] {
        let expected = brute_force(p);
        assert!(!expected.is_empty());
        assert_eq!(search::classes(p, (0, 1)), expected, "p = {p}");
        let parts = (0..3).flat_map(|part| search::classes(p, (part, 3)));
        assert_eq!(parts.collect::<BTreeSet<_>>(), expected, "p = {p}, in parts");
    }
}

#[test]
fn the_known_classes_are_found() {
    assert_eq!([(65, 14), (85, 69)].map(|(l, h)| count_classes(l, h, (0, 1))), [Some(0), Some(1)]);
}

#[test]
fn compressions_refute_a_multiplier_only_if_it_has_no_pair() {
    let classes = |(l, h)| count_classes(l, h, (0, 1));
    assert_eq!([(15, 11), (35, 11), (65, 16)].map(classes), [None; 3]);
    assert_eq!([(55, 21), (55, 54), (115, 6)].map(classes), [Some(0); 3]);
}

#[test]
fn the_units_modulo_115_have_four_subgroups_of_prime_order() {
    assert_eq!(generators_of_prime_order(115), [6, 24, 91, 114]);
}

#[test]
fn the_roots_of_unity_are_within_their_bound() {
    for (j, p) in (3..=23).flat_map(|p| (0..p).map(move |j| (j, p))) {
        let (sine, cosine) = (TAU * j as f64 / p as f64).sin_cos();
        let [real, imaginary] = root_of_unity(j, p).map(f64::from);
        assert!((real - 256.0 * cosine).hypot(imaginary - 256.0 * sine) < 0.73, "{j}/{p}");
    }
}

#[test]
fn the_sieve_tries_every_vector_and_keeps_those_within_the_bound() {
    let (p, norms) = (13, 13..=109);
    let u: Vector =
        std::array::from_fn(
            |x| if x < p { 1 - 2 * (0b1_0011_0101_0010 >> x & 1) as i8 } else { 0 },
        );
    let mut kept = BTreeSet::new();
    let sieve = Sieve::new(Compression { d: p, m: 5 });
    let tried = sieve.sift(&u, norms.clone(), |vector| assert!(kept.insert(vector)));

    let (mut count, mut within) = (0, 0);
    for digits in 0..3u32.pow(p as u32) {
        let t = |x: usize| if x < p { (digits / 3u32.pow(x as u32) % 3) as i8 - 1 } else { 0 };
        let vector: Vector = std::array::from_fn(|x| u[x] + 4 * t(x));
        let norm: i16 = vector.iter().map(|&entry| i16::from(entry * entry)).sum();
        if vector.iter().sum::<i8>() == 1 && norms.contains(&norm) {
            let psd = |k: usize| {
                let part = |f: fn(f64) -> f64| -> f64 {
                    (0..p).map(|x| f64::from(vector[x]) * f(TAU * (k * x) as f64 / p as f64)).sum()
                };
                part(f64::cos).powi(2) + part(f64::sin).powi(2)
            };
            let is_within = (1..p).all(|k| psd(k) <= 132.000_001);
            assert!(kept.contains(&vector) || !is_within);
            (count, within) = (count + 1, within + usize::from(is_within));
        }
    }
    assert_eq!(tried, count);
    assert!(within > 0 && kept.len() < 2 * within, "{within} of {}", kept.len());
}
