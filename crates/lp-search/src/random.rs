//! Seeded random numbers that are the same on every machine.

use rand_xoshiro::Xoshiro256PlusPlus;
use rand_xoshiro::rand_core::{RngCore, SeedableRng};
use rustc_hash::FxHashMap;

pub(crate) struct Random(Xoshiro256PlusPlus);

impl Random {
    pub(crate) fn new(seed: u64) -> Self {
        Self(Xoshiro256PlusPlus::seed_from_u64(seed))
    }

    /// Nearly uniform in `0..bound`.
    pub(crate) fn below(&mut self, bound: u64) -> u64 {
        ((u128::from(self.0.next_u64()) * u128::from(bound)) >> 64) as u64
    }

    /// Uniform in `[0, 1)`.
    pub(crate) fn fraction(&mut self) -> f64 {
        (self.0.next_u64() >> 11) as f64 / (1u64 << 53) as f64
    }

    /// The numbers below a bound in a uniformly random order. Its memory grows only with the numbers that are taken.
    pub(crate) fn shuffled(mut self, bound: u64) -> impl Iterator<Item = u64> {
        let mut moved = FxHashMap::default();
        (0..bound).map(move |next| {
            let (chosen, displaced) =
                (next + self.below(bound - next), moved.remove(&next).unwrap_or(next));
            if chosen == next {
                displaced
            } else {
                moved.insert(chosen, displaced).unwrap_or(chosen)
            }
        })
    }

    /// An index, with a chance in proportion to its weight.
    pub(crate) fn weighted(&mut self, weights: &[f64]) -> usize {
        let mut rest = self.fraction() * weights.iter().sum::<f64>();
        let chosen = weights.iter().position(|weight| {
            rest -= weight;
            rest < 0.0
        });
        chosen.unwrap_or(weights.len().saturating_sub(1))
    }
}
