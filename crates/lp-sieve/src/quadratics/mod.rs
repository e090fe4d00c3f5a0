//! A sieve for the points at which quadratic polynomials over GF(2) take any of many wanted values.
//!
//! Each lane of 16 bits has 16 polynomials of its own. A *target* gives the values, and the first coordinates of the
//! point. The other coordinates are *free*. The walk sets all coordinates but the *low* ones, which are the very first,
//! and the *inner* ones, which are the first free ones. Tables then give the values at any low coordinates, and every
//! assignment of the inner ones is tried.

mod targets;
#[cfg(test)]
mod tests;

use bytemuck::{Zeroable, cast_slice, cast_slice_mut};

use self::targets::Target;
pub use self::targets::Targets;
use super::back_end::{BackEnd, Job};
use super::bits::ones;
use super::kernel::Kernel;
use super::point::Lanes;

/// The low coordinates, in two halves.
const HALF_LOW: usize = 3;
const LOW: usize = 2 * HALF_LOW;

/// The most inner coordinates. Their slopes must fit the registers.
const MAX_INNER: usize = 5;

/// The targets that are tried between two checks for a stop.
const TARGETS_PER_CHECK: usize = 1 << 16;

/// The systems of polynomials that are sifted side by side.
pub const SYSTEMS: usize = 32;

/// Some systems of quadratic polynomials.
#[derive(Clone, Copy, Debug)]
pub struct Quadratics<'a> {
    /// The values of each system at the origin, and then for each coordinate those at it alone and with each earlier one.
    pub values: &'a [[u16; SYSTEMS]],
    /// For each system in use, how many free coordinates it has. With those of the targets they are at most 64.
    pub free: &'a [usize],
}

/// A system that has the values of a target at a point, which has a bit for each coordinate.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Hit {
    /// The index of the system.
    pub system: usize,
    /// The index of the target.
    pub target: usize,
    /// The point.
    pub point: u64,
}

/// One thread's sieve, with the memory that it reuses.
#[derive(Default)]
pub struct QuadraticSieve {
    products: Vec<Lanes>,
}

impl QuadraticSieve {
    /// Tries every target with every assignment of each system's free coordinates, and returns how many tries that
    /// made. `may_go_on` is asked every few milliseconds, and its `None` ends the work.
    pub fn sift(
        &mut self,
        kernel: Kernel,
        (systems, targets): (Quadratics, &Targets),
        may_go_on: &mut dyn FnMut() -> Option<()>,
        on_hit: &mut dyn FnMut(Hit),
    ) -> Option<u128> {
        let count = targets.bits() + systems.free.iter().max()?;
        self.products.resize(count * count, Lanes::zeroed());
        kernel.run(Sift { memory: &mut self.products, systems, targets, may_go_on, on_hit })
    }
}

struct Sift<'a> {
    memory: &'a mut [Lanes],
    systems: Quadratics<'a>,
    targets: &'a Targets,
    may_go_on: &'a mut dyn FnMut() -> Option<()>,
    on_hit: &'a mut dyn FnMut(Hit),
}

impl Job for Sift<'_> {
    type Output = Option<u128>;

    #[inline(always)]
    fn run(self, back_end: impl BackEnd) -> Option<u128> {
        self.by_register(back_end)
    }
}

impl Sift<'_> {
    #[inline(always)]
    fn by_register<B: BackEnd>(self, back_end: B) -> Option<u128> {
        let Self { memory, systems, targets, may_go_on, on_hit } = self;
        let (width, mut tried) = (size_of::<B::Words>() / 2, 0);
        for (first, own) in (0..).step_by(width).zip(systems.free.chunks(width)) {
            let (bits, free) = (targets.bits(), *own.iter().max()?);
            let mut walk = Walk::new(back_end, cast_slice_mut(memory), bits, free);
            walk.interpolate(systems.values, first);
            let mut on_hit = |Hit { system, target, point }: Hit| {
                if own
                    .get(system)
                    .is_some_and(|&free| point.unbounded_shr((bits + free) as u32) == 0)
                {
                    on_hit(Hit { system: first + system, target, point });
                }
            };
            let points = match free {
                0 => walk.run::<0>(targets, may_go_on, &mut on_hit),
                1 => walk.run::<1>(targets, may_go_on, &mut on_hit),
                2 => walk.run::<2>(targets, may_go_on, &mut on_hit),
                3 => walk.run::<3>(targets, may_go_on, &mut on_hit),
                4 => walk.run::<4>(targets, may_go_on, &mut on_hit),
                _ => walk.run::<MAX_INNER>(targets, may_go_on, &mut on_hit),
            }?;
            tried += own.iter().map(|own| points >> (free - own)).sum::<u128>();
        }
        Some(tried)
    }
}

/// The systems of one register, at some point.
struct Walk<'a, B: BackEnd> {
    back_end: B,
    /// The number of the targets' coordinates, and of all.
    bits: usize,
    count: usize,
    /// The coefficient of each two coordinates, row by row.
    products: &'a mut [B::Words],
    /// The point, the values there, and what flipping each coordinate would add to them.
    point: u64,
    value: B::Words,
    slopes: [B::Words; 64],
    /// For each assignment of the low coordinates: the sum of their products, and what they add to each inner slope.
    by_low: [[B::Words; 1 + MAX_INNER]; 1 << LOW],
    /// For each assignment of the inner coordinates, the sum of their products.
    by_inner: [B::Words; 1 << MAX_INNER],
}

impl<'a, B: BackEnd> Walk<'a, B> {
    #[inline(always)]
    fn new(back_end: B, products: &'a mut [B::Words], bits: usize, free: usize) -> Self {
        let (count, zero) = (bits + free, B::Words::zeroed());
        Self {
            back_end,
            bits,
            count,
            products,
            point: 0,
            value: zero,
            slopes: [zero; _],
            by_low: [[zero; _]; _],
            by_inner: [zero; _],
        }
    }

    /// Finds the coefficients and the tables from the [values](Quadratics::values) of the systems from `first` on.
    #[inline(always)]
    fn interpolate(&mut self, values: &[[u16; SYSTEMS]], first: usize) {
        let (back_end, bits, count, zero) =
            (self.back_end, self.bits, self.count, B::Words::zeroed());
        let value = |at: usize| {
            bytemuck::pod_read_unaligned(&cast_slice(&values[at][first..])[..size_of::<B::Words>()])
        };
        self.value = value(0);
        for i in 0..count {
            let start = 1 + i * (i + 1) / 2;
            (self.slopes[i], self.products[i * count + i]) =
                (back_end.xor(value(start), self.value), zero);
            for j in 0..i {
                let product =
                    back_end.xor(back_end.xor(value(start + 1 + j), value(start)), self.slopes[j]);
                (self.products[i * count + j], self.products[j * count + i]) = (product, product);
            }
        }
        let (low, inner) = (bits.min(LOW), (count - bits).min(MAX_INNER));
        let mut sums = [zero; 1 << LOW];
        self.add_up_products(bits..bits + inner, &mut sums);
        self.by_inner.copy_from_slice(&sums[..1 << MAX_INNER]);
        self.add_up_products(0..low, &mut sums);
        for (set, &sum) in sums[..1 << low].iter().enumerate().skip(1) {
            self.by_low[set][0] = sum;
            for at in 0..inner {
                let added = self.products[(bits + at) * count + set.trailing_zeros() as usize];
                self.by_low[set][1 + at] =
                    back_end.xor(self.by_low[set & (set - 1)][1 + at], added);
            }
        }
    }

    /// Writes the sum of the products of each set of some coordinates. That of a smaller set is left as it is.
    #[inline(always)]
    fn add_up_products(&self, coordinates: std::ops::Range<usize>, sums: &mut [B::Words]) {
        let back_end = self.back_end;
        for (second, first) in
            (0..coordinates.len()).flat_map(|first| (0..first).map(move |second| (second, first)))
        {
            let product = self.products
                [(coordinates.start + first) * self.count + coordinates.start + second];
            for rest in 0..1 << second {
                let with_one = back_end.xor(sums[rest | 1 << first], sums[rest | 1 << second]);
                sums[rest | 1 << first | 1 << second] =
                    back_end.xor(with_one, back_end.xor(sums[rest], product));
            }
        }
    }

    #[inline(always)]
    fn move_to(&mut self, point: u64) {
        for flipped in ones(self.point ^ point) {
            self.value = self.back_end.xor(self.value, self.slopes[flipped]);
            let products = &self.products[flipped * self.count..][..self.count];
            for (slope, &product) in self.slopes.iter_mut().zip(products) {
                *slope = self.back_end.xor(*slope, product);
            }
        }
        self.point = point;
    }

    /// Returns the number of points that it has tried.
    #[inline(always)]
    fn run<const INNER: usize>(
        &mut self,
        targets: &Targets,
        may_go_on: &mut dyn FnMut() -> Option<()>,
        on_hit: &mut dyn FnMut(Hit),
    ) -> Option<u128> {
        let (first_outer, mut tried, mut unchecked) = (self.bits + INNER, 0, TARGETS_PER_CHECK);
        for turn in 0..1u64 << (self.count - first_outer) {
            for (shared, group) in targets.groups() {
                if unchecked >= TARGETS_PER_CHECK {
                    unchecked = may_go_on().map(|()| 0)?;
                }
                self.move_to((turn ^ turn >> 1) << first_outer | u64::from(shared));
                self.try_group::<INNER>(group, on_hit);
                (tried, unchecked) = (tried + group.len() as u128, unchecked + group.len());
            }
        }
        Some(tried << INNER)
    }

    /// Tries some targets that have the walk's point but for the low coordinates.
    #[inline(always)]
    fn try_group<const INNER: usize>(&self, group: &[Target], on_hit: &mut dyn FnMut(Hit)) {
        let back_end = self.back_end;
        let mut halves = [[self.value; 1 << HALF_LOW], [B::Words::zeroed(); _]];
        for (sums, slopes) in halves.iter_mut().zip(self.slopes.as_chunks::<HALF_LOW>().0) {
            for set in 1..sums.len() {
                sums[set] =
                    back_end.xor(sums[set & (set - 1)], slopes[set.trailing_zeros() as usize]);
            }
        }
        let inner_slopes: [B::Words; INNER] =
            *self.slopes[self.bits..].first_chunk().expect("a slope for each coordinate");
        // A branch on each target would stall the next.
        for targets in group.chunks(64) {
            let mut suspects = 0u64;
            for target in targets.iter().rev() {
                let mut least = None;
                self.for_each_error(
                    &halves,
                    inner_slopes,
                    target,
                    #[inline(always)]
                    |_, error| {
                        least = Some(least.map_or(
                            error,
                            #[inline(always)]
                            |least| back_end.min(least, error),
                        ));
                    },
                );
                suspects = 2 * suspects
                    + u64::from(least.is_some_and(
                        #[inline(always)]
                        |least| back_end.zero_words(least) != 0,
                    ));
            }
            for target in ones(suspects).map(|at| &targets[at]) {
                let (mut lanes, mut assignments) = ([0; 1 << MAX_INNER], 0);
                self.for_each_error(
                    &halves,
                    inner_slopes,
                    target,
                    #[inline(always)]
                    |inner, error| {
                        lanes[inner] = back_end.zero_words(error);
                        assignments |= u64::from(lanes[inner] != 0) << inner;
                    },
                );
                for inner in ones(assignments) {
                    let point = self.point | u64::from(target.low) | (inner as u64) << self.bits;
                    for bit in ones(lanes[inner] & (u64::MAX / ((1 << B::FLAG_BITS) - 1))) {
                        on_hit(Hit {
                            system: bit / B::FLAG_BITS as usize,
                            target: target.index as usize,
                            point,
                        });
                    }
                }
            }
        }
    }

    /// Visits each assignment of the inner coordinates, with what its values differ by from a target's.
    #[inline(always)]
    fn for_each_error<const INNER: usize>(
        &self,
        halves: &[[B::Words; 1 << HALF_LOW]; 2],
        mut slopes: [B::Words; INNER],
        target: &Target,
        mut visit: impl FnMut(usize, B::Words),
    ) {
        let (back_end, low, mut wanted) =
            (self.back_end, usize::from(target.low) % (1 << LOW), [B::Words::zeroed()]);
        cast_slice_mut(&mut wanted).fill(target.values);
        let linear = back_end.xor(halves[0][low % (1 << HALF_LOW)], halves[1][low >> HALF_LOW]);
        let mut error = back_end.xor(linear, back_end.xor(wanted[0], self.by_low[low][0]));
        for (slope, &added) in slopes.iter_mut().zip(&self.by_low[low][1..]) {
            *slope = back_end.xor(*slope, added);
        }
        visit(0, error);
        // The steps of a Gray code. As a loop, the longest would not be unrolled, and its slopes would leave the registers.
        macro_rules! steps {
            ($($step:literal)*) => {$(
                if let Some(&slope) = slopes.get(usize::trailing_zeros($step) as usize).filter(|_| $step >> INNER == 0) {
                    error = back_end.xor(error, slope);
                    visit($step ^ $step >> 1, back_end.xor(error, self.by_inner[$step ^ $step >> 1]));
                }
            )*};
        }
        steps!(1 2 3 4 5 6 7 8 9 10 11 12 13 14 15 16 17 18 19 20 21 22 23 24 25 26 27 28 29 30 31);
    }
}
