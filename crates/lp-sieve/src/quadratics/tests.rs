use itertools::{Itertools, iproduct};
use rand_xoshiro::Xoshiro256PlusPlus;
use rand_xoshiro::rand_core::{RngCore, SeedableRng};

use super::*;

#[test]
fn every_kernel_finds_what_evaluating_at_each_point_finds() {
    let mut generator = Xoshiro256PlusPlus::seed_from_u64(5);
    let mut below = |bound: u64| generator.next_u64() % bound;
    let (mut sieve, mut total) = (QuadraticSieve::default(), 0);
    for (bits, most_free, count) in iproduct!([0, 2, 6, 9], [0, 1, 2, 3, 4, 5, 7], [1, 19, SYSTEMS])
    {
        let coordinates = bits + most_free;
        // With few polynomials, hits are many.
        let mut word = || below(1 << 16) as u16 & 0x8a51;
        let terms = |_| {
            (0..=coordinates).map(|_| (0..=coordinates).map(|_| word()).collect_vec()).collect_vec()
        };
        let terms = (0..SYSTEMS).map(terms).collect_vec();
        let value = |system: usize, point: u64| {
            let set = ones(point | 1 << coordinates).collect_vec();
            iproduct!(&set, &set).fold(0, |sum, (&i, &j)| sum ^ terms[system][i][j])
        };
        let points = (0..coordinates)
            .flat_map(|i| [i].into_iter().chain(0..i).map(move |j| 1 << i | 1 << j));
        let values = [0]
            .into_iter()
            .chain(points)
            .map(|point| std::array::from_fn(|system| value(system, point)))
            .collect_vec();
        let last = ((1 << bits) - 1, word());
        let wanted = (0..7)
            .map(|_| (u32::from(word()) * 37 % (1 << bits), word()))
            .chain([last; 2])
            .collect_vec();
        let free = (0..count).map(|_| most_free.min(below(9) as usize)).collect_vec();

        let tries = iproduct!(0..count, 0..wanted.len()).flat_map(|(system, target)| {
            let given = u64::from(wanted[target].0);
            (0..1 << free[system]).map(move |free| Hit {
                system,
                target,
                point: given | free << bits,
            })
        });
        let tries = tries.collect_vec();
        let expected = tries
            .iter()
            .copied()
            .filter(|hit| value(hit.system, hit.point) == wanted[hit.target].1)
            .collect_vec();
        let (mut targets, systems) =
            (Targets::default(), Quadratics { values: &values, free: &free });
        targets.load(wanted.iter().copied());
        for kernel in Kernel::available() {
            let mut hits = Vec::new();
            let tried = sieve
                .sift(kernel, (systems, &targets), &mut || Some(()), &mut |hit| hits.push(hit));
            hits.sort();
            assert!(
                tried == Some(tries.len() as u128) && hits == expected,
                "{bits}, {most_free}, {count} on {kernel}"
            );
            assert_eq!(sieve.sift(kernel, (systems, &targets), &mut || None, &mut |_| {}), None);
        }
        total += expected.len();
    }
    assert!(total > 1000, "{total}");
}
