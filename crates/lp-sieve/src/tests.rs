//! One property, on every kernel and grid, against a one-line oracle.

use itertools::iproduct;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use rand_xoshiro::Xoshiro256PlusPlus;
use rand_xoshiro::rand_core::{RngCore, SeedableRng};

use super::*;

pub(crate) struct Random(Xoshiro256PlusPlus);

impl Random {
    pub(crate) fn new(seed: u64) -> Self {
        Self(Xoshiro256PlusPlus::seed_from_u64(seed))
    }

    pub(crate) fn below(&mut self, bound: u64) -> u64 {
        self.0.next_u64() % bound
    }
}

fn agrees_with_the_oracle<const V: usize>(seed: u64, bound: Bound, sizes: [usize; 2], spread: u64) {
    let mut random = Random::new(seed);
    let mut draw = |count: usize| -> Vec<Vec<[i16; 2]>> {
        let mut coordinate = || (random.below(2 * spread + 1) as i64 - spread as i64) as i16;
        let mut point = || (0..bound.frequencies).map(|_| [coordinate(), coordinate()]).collect();
        (0..count).map(|_| point()).collect()
    };
    let (left, mut right) = (draw(LEFT_BATCH), draw(BLOCK));
    // Plant sums on the circle and just outside it, where the grid's rounding matters most.
    let radius = bound.squared_radius.isqrt() as i32;
    for (index, (left, right)) in left.iter().zip(&mut right).enumerate() {
        for (left, right) in left.iter().zip(right) {
            let x = random.below(2 * radius as u64 + 1) as i32 - radius;
            let y = (bound.squared_radius - (x * x) as u32).isqrt() + u32::from(index % 4 == 3);
            let y = if random.below(2) == 0 { y as i16 } else { -(y as i16) };
            *right = [(x as i16).wrapping_sub(left[0]), y.wrapping_sub(left[1])];
        }
    }
    let square = |a: i16, b: i16| i64::from(a.wrapping_add(b)).pow(2);
    let inside = |(l, r): (&[i16; 2], &[i16; 2])| {
        square(l[0], r[0]) + square(l[1], r[1]) <= bound.squared_radius.into()
    };
    let expected: Vec<_> = iproduct!(0..sizes[0], 0..sizes[1])
        .filter(|&(i, j)| left[i].iter().zip(&right[j]).all(inside))
        .collect();
    assert!(expected.contains(&(0, 0)));

    let left: [Point<V>; LEFT_BATCH] = std::array::from_fn(|i| Point::new(&left[i]));
    let right: [Point<V>; BLOCK] = std::array::from_fn(|j| Point::new(&right[j]));
    for kernel in Kernel::available() {
        let mut sieve = Sieve::new(kernel).unwrap();
        for grid in Grid::ALL.map(Some).into_iter().chain([None]) {
            sieve.load(&right[..sizes[1]], bound, grid);
            let survivors = sieve.sift((&left, sizes[0]), (&right, sizes[1]), bound);
            let mut found: Vec<_> = survivors.iter().map(|sum| (sum.left(), sum.right())).collect();
            found.sort_unstable();
            assert_eq!(found, expected, "{kernel} with {grid:?}");
        }
    }
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 96,
        rng_seed: RngSeed::Fixed(85),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn every_kernel_keeps_exactly_the_sums_inside_the_circle(
        seed: u64,
        frequencies in 1..=MAX_FREQUENCIES,
        radius in MAX_RADIUS as u32 - 2000..=MAX_RADIUS as u32,
        lefts in prop_oneof![Just(LEFT_BATCH), 1..=LEFT_BATCH],
        rights in prop_oneof![Just(BLOCK), 1..=BLOCK],
        spread in prop::sample::select(vec![100, 5000, 7000, 16000, 32768]),
    ) {
        let check = match frequencies.div_ceil(LANES) {
            1 => agrees_with_the_oracle::<1>,
            2 => agrees_with_the_oracle::<2>,
            _ => agrees_with_the_oracle::<3>,
        };
        check(seed, Bound { frequencies, squared_radius: radius * radius }, [lefts, rights], spread);
    }
}

#[test]
fn a_name_gives_its_kernel_or_says_why_not() {
    for kernel in Kernel::available() {
        assert_eq!(kernel.to_string().parse(), Ok(kernel));
    }
    assert_eq!("neon".parse::<Kernel>().is_ok(), cfg!(target_arch = "aarch64"));
    let unknown = "sse9".parse::<Kernel>().unwrap_err().to_string();
    assert_eq!(unknown, "unknown kernel `sse9`: the kernels are avx512, avx2, neon, portable");
}
