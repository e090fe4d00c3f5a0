//! The signs on many small supports that give a [`Part`] any of many remainders.
//!
//! Each support has a lane of a register. The linear step gives its vectors *coordinates*: the middle bits of their
//! remainders, and a few *free* bits that change none of those. The highest bits of the remainders are quadratic in the
//! coordinates, so they follow from their values where at most two coordinates are 1. A wanted remainder then fixes all
//! coordinates but the free ones, and costs a few operations for all lanes together.

mod coordinates;
#[cfg(test)]
mod tests;

use itertools::Itertools;
use lp_sieve::{
    Hit, Kernel, QuadraticSieve, Quadratics, SYSTEMS as LANES, Targets, by_lane, vectorised,
};

use self::coordinates::Coordinates;
use super::remainders::{Part, Remainders, Ternary};

/// The supports that are put in the order of their free bits, so that those side by side have about as many.
const SORTED_TOGETHER: usize = 64 * LANES;

/// Estimated cycles of a Zen 3 core: to evaluate a part, for each of its products and besides; and of one operation
/// on all lanes.
const PRODUCT_CYCLES: f64 = 0.012;
const EVALUATION_CYCLES: f64 = 16.0;
const OPERATION_CYCLES: f64 = 1.2;

/// A support, and the variables on it whose signs are unknown. The others are +1.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Unknowns {
    /// The variables that are not 0.
    pub nonzero: u64,
    /// A subset of them.
    pub open: u64,
}

/// A vector that may have one of the wanted remainders.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Suspect {
    /// The indices of its support, and of the remainders.
    pub support: usize,
    /// See `support`.
    pub target: usize,
    /// Its negative variables.
    pub negative: u64,
}

/// One thread's solver, with the memory that it reuses.
#[derive(Default)]
pub struct BulkSolver {
    coordinates: Coordinates,
    targets: Targets,
    sieve: QuadraticSieve,
    values: Vec<u16>,
    vectors: Vec<Ternary>,
    remainders: Vec<Remainders>,
}

impl BulkSolver {
    /// Calls `on_suspect` once with every vector on each support that has one of the `targets`, and with a few others.
    ///
    /// Returns the candidates covered, counted from the steps made, and their count made beforehand. Each support and
    /// target has one for every assignment of the free bits. With `backwards`, the linear step takes the variables in
    /// the opposite order, which gives the same count by other steps.
    ///
    /// # Errors
    /// `check` is called at least every few milliseconds. Its error stops the work and is returned.
    pub fn solve<E>(
        &mut self,
        (part, supports): (&Part, &[Unknowns]),
        targets: &[Remainders],
        (kernel, backwards): (Kernel, bool),
        check: impl Fn() -> Result<(), E>,
        mut on_suspect: impl FnMut(Suspect),
    ) -> Result<[u128; 2], E> {
        let (mut error, mut counts) = (None, [0; 2]);
        let mut may_go_on = || check().map_err(|stop| error = Some(stop)).ok();
        let Some(middle) = targets.first().map(|first| first.linear()) else { return Ok(counts) };
        let count = targets.len() as u128;
        self.targets
            .load(targets.iter().map(|target| (target.linear() ^ middle, target.quadratic())));
        for (number, supports) in supports.chunks(SORTED_TOGETHER).enumerate() {
            let Self { coordinates, targets, vectors, remainders, .. } = self;
            coordinates.reset(middle, targets.bits());
            for supports in supports.chunks(LANES) {
                Coordinates::list_probes(supports, backwards, vectors);
                part.evaluate(kernel, vectors, remainders);
                coordinates.push(kernel, supports.len(), vectors, remainders);
            }
            let free = |&index: &usize| coordinates.free_bits(index);
            let order = (0..supports.len()).sorted_by_key(free).collect_vec();
            counts[1] += order.iter().map(|index| count << free(index)).sum::<u128>();
            let mut on_suspect = |suspect: Suspect| {
                on_suspect(Suspect {
                    support: number * SORTED_TOGETHER + suspect.support,
                    ..suspect
                })
            };
            for group in order.rchunks(LANES) {
                let visitors: (&mut dyn FnMut() -> _, &mut dyn FnMut(_)) =
                    (&mut may_go_on, &mut on_suspect);
                let Some(covered) = self.solve_group((part, supports), group, kernel, visitors)
                else {
                    return Err(error.expect("only the check stops the work"));
                };
                counts[0] += covered;
            }
        }
        Ok(counts)
    }

    /// Solves the supports with some indices, of which the last has the most free bits.
    fn solve_group(
        &mut self,
        (part, supports): (&Part, &[Unknowns]),
        group: &[usize],
        kernel: Kernel,
        (may_go_on, on_suspect): (&mut dyn FnMut() -> Option<()>, &mut dyn FnMut(Suspect)),
    ) -> Option<u128> {
        let Self { coordinates, targets, sieve, values, vectors, remainders } = self;
        let free = group.iter().map(|&index| coordinates.free_bits(index)).collect_vec();
        let (mut nonzero, mut sets) =
            ([0; LANES], vec![[0; LANES]; 1 + targets.bits() + free.last()?]);
        for (lane, &index) in group.iter().enumerate() {
            nonzero[lane] = supports[index].nonzero;
            sets.iter_mut().zip(coordinates.sets(index)).for_each(|(sets, &set)| sets[lane] = set);
        }
        let (origin, steps) = sets.split_first()?;

        vectors.clear();
        vectorised(
            kernel,
            #[inline(always)]
            || {
                let mut push = |sets: [&[u64; LANES]; 2]| {
                    vectors.extend_from_slice(&by_lane::<_, LANES>(|lane| Ternary {
                        nonzero: nonzero[lane],
                        negative: origin[lane] ^ sets[0][lane] ^ sets[1][lane],
                    }))
                };
                push([&[0; _]; 2]);
                for (at, step) in steps.iter().enumerate() {
                    push([step, &[0; _]]);
                    for earlier in &steps[..at] {
                        push([step, earlier]);
                    }
                }
            },
        );
        part.evaluate(kernel, vectors, remainders);

        values.clear();
        values.extend(remainders.iter().map(|value| value.quadratic()));

        let mut on_hit = |Hit { system, target, point }| {
            let (sets, mut rest): (_, u64) = (coordinates.sets(group[system]), point);
            let mut negative = sets[0];
            for set in &sets[1..] {
                (negative, rest) = (negative ^ set & (rest & 1).wrapping_neg(), rest >> 1);
            }
            on_suspect(Suspect { support: group[system], target, negative });
        };
        let systems = Quadratics { values: values.as_chunks().0, free: &free };
        sieve.sift(kernel, (systems, targets), may_go_on, &mut on_hit)
    }

    /// The candidates of one support with so many unknowns and targets, and its estimated cycles on a Zen 3 core with
    /// AVX2. They are those of a random linear step, and the same on every machine.
    pub fn forecast(part: &Part, unknowns: f64, targets: f64) -> (f64, f64) {
        let equations = part.equations() as f64;
        let points = 1.0 + libm::exp2(unknowns - equations);
        let coordinates = libm::log2(points) + if targets > 1.0 { equations } else { 0.0 };
        let evaluations = unknowns + coordinates * (coordinates + 1.0) / 2.0;
        let eliminating = 12.0 * unknowns * (unknowns / 2.0 + coordinates);
        let walking = targets * (14.0 + 3.0 * points);
        let evaluating = evaluations * Self::cycles_of_evaluation(part);
        (targets * points, evaluating + OPERATION_CYCLES * (eliminating + walking) / LANES as f64)
    }

    /// The estimated cycles of [`Part::evaluate`] for one vector.
    pub fn cycles_of_evaluation(part: &Part) -> f64 {
        EVALUATION_CYCLES + PRODUCT_CYCLES * part.products() as f64
    }
}
