//! All solutions in ±1 of a few homogeneous linear equations.
//!
//! Elimination modulo `2^32` leaves one unknown of its own in each equation. The two halves of the
//! remaining unknowns then meet in the middle on the last equation, and each hit is tried in the
//! others. All that is done to an equation keeps every integer solution, so none is lost.

use std::array::from_fn;
use std::cell::RefCell;

use super::Setting;
use crate::error::SearchError;
use crate::pool::Watch;

/// An unknown's coefficients fill one 512-bit vector. Leaving out more equations only keeps more.
pub(super) const MAX_EQUATIONS: usize = 16;
pub(super) const MAX_UNKNOWNS: usize = u128::BITS as usize;

/// An equation whose coefficients are all even is halved, which costs a bit of the modulus. It is
/// left without an unknown of its own rather than go below this many bits.
const MIN_BITS: u32 = 20;

/// The most unknowns whose sums are listed for one half. Any more are tried in turn.
const MAX_LISTED: usize = 13;

/// The table has 2 to this power times as many places as entries. More are slower to clear.
const SPARE_BITS: usize = 4;

const ODD_CONSTANT: u32 = 0x9E37_79B1;

#[derive(Clone, Copy)]
#[repr(align(64))]
struct Unknown([u32; MAX_EQUATIONS]);

/// The equations, with the memory that solving them reuses.
#[derive(Default)]
pub(super) struct System {
    unknowns: Vec<Unknown>,
    /// For each of those, its number in the order in which they were added.
    numbers: Vec<u8>,
    sums: [Vec<u32>; 2],
    /// Chains of the first half's sums, by their high bits. An entry is a sum's index plus one.
    heads: Vec<u16>,
    links: Vec<u16>,
    hits: Vec<u16>,
}

/// Lends this thread's system, without unknowns, to code that must be `#[inline(always)]`.
#[inline(always)]
pub(super) fn with_system<T>(setting: Setting, code: impl FnOnce(&mut System) -> T) -> T {
    thread_local!(static SYSTEM: RefCell<System> = RefCell::default());
    SYSTEM.with_borrow_mut(|system| {
        system.unknowns.clear();
        lp_sieve::vectorised(
            setting.kernel,
            #[inline(always)]
            || code(system),
        )
    })
}

impl System {
    /// Adds an unknown, with its coefficient in each equation.
    #[inline(always)]
    pub(super) fn push(&mut self, coefficients: [u32; MAX_EQUATIONS]) {
        self.unknowns.push(Unknown(coefficients));
    }

    /// Calls `on_solution` with every solution whose first sign is +1, as the set of its negative
    /// signs, and perhaps with a few that hold only modulo `2^MIN_BITS`. `backwards` takes other
    /// pivots and other halves.
    #[inline(always)]
    pub(super) fn solve(
        &mut self,
        equations: usize,
        backwards: bool,
        watch: &Watch,
        on_solution: &dyn Fn(u128),
    ) -> Result<(), SearchError> {
        let count = self.unknowns.len();
        if count == 0 {
            on_solution(0);
            return Ok(());
        }
        self.numbers.clear();
        self.numbers.extend(0..count as u8);
        if backwards {
            self.unknowns.reverse();
            self.numbers.reverse();
        }
        let (rows, pivots, unused_bits) = self.eliminate(equations, backwards);
        // The last pivot stays among the free unknowns, and its equation is the one to meet on.
        let (bound, key_row) = (pivots.saturating_sub(1), rows[pivots.saturating_sub(1)]);
        let free = count - bound;
        let Self { unknowns, numbers, sums, heads, links, hits } = self;
        let check = |negatives: u128| {
            let mut totals = [0u32; MAX_EQUATIONS];
            for (index, unknown) in unknowns[..free].iter().enumerate() {
                let sign = 1u32.wrapping_sub(2 * (negatives >> index & 1) as u32);
                totals = from_fn(|row| totals[row].wrapping_add(sign.wrapping_mul(unknown.0[row])));
            }
            let mut negatives = negatives;
            for (pivot, &row) in rows[..bound].iter().enumerate() {
                let is_negative = totals[row] << unused_bits == 1 << unused_bits;
                totals[row] = totals[row].wrapping_add(if is_negative { u32::MAX } else { 1 });
                negatives |= u128::from(is_negative) << (count - 1 - pivot);
            }
            if totals.iter().all(|total| total << unused_bits == 0) {
                let own = numbers
                    .iter()
                    .enumerate()
                    .map(|(index, number)| (negatives >> index & 1) << number);
                let set: u128 = own.sum();
                on_solution(if set & 1 == 0 {
                    set
                } else {
                    !set & u128::MAX >> (MAX_UNKNOWNS - count)
                });
            }
        };

        // The first free sign is +1. The others solve: their total = twice the sum of the negative ones.
        let key =
            |index: usize| unknowns[index].0[key_row].wrapping_mul(ODD_CONSTANT) << unused_bits;
        let total = (0..free).map(key).fold(0, u32::wrapping_add);
        let first = ((free - 1) / 2).min(MAX_LISTED);
        let listed = (free - 1).min(first + MAX_LISTED);
        subset_sums(&mut sums[0], 0, (1..=first).map(|index| key(index).wrapping_mul(2)));
        subset_sums(
            &mut sums[1],
            total,
            (first + 1..=listed).map(|index| key(index).wrapping_mul(2).wrapping_neg()),
        );
        let [stored, streamed] = &*sums;

        let shift = u32::BITS as usize - first - SPARE_BITS;
        heads.clear();
        heads.resize(1 << (first + SPARE_BITS), 0);
        links.resize(links.len().max(stored.len()), 0);
        hits.resize(hits.len().max(streamed.len()), 0);
        for (index, (sum, link)) in stored.iter().zip(links.iter_mut()).enumerate() {
            *link = std::mem::replace(&mut heads[(sum >> shift) as usize], index as u16 + 1);
        }
        for rest in 0..1u128 << (free - 1 - listed) {
            watch.check()?;
            let negative = (listed + 1..free).filter(|index| rest >> (index - listed - 1) & 1 == 1);
            let offset = negative.map(key).fold(0, u32::wrapping_add).wrapping_mul(2);
            let mut found = 0;
            for (index, sum) in streamed.iter().enumerate() {
                hits[found] = index as u16;
                found += usize::from(heads[(sum.wrapping_sub(offset) >> shift) as usize] != 0);
            }
            for &index in &hits[..found] {
                let wanted = streamed[usize::from(index)].wrapping_sub(offset);
                let mut entry = heads[(wanted >> shift) as usize];
                while let Some(own) = usize::from(entry).checked_sub(1) {
                    if stored[own] == wanted {
                        check((own as u128 | u128::from(index) << first | rest << listed) << 1);
                    }
                    entry = links[own];
                }
            }
        }
        Ok(())
    }

    /// Moves the pivots to the end, the first last, and makes each 1 in its equation and 0 in the
    /// others. Returns those equations, their number, and the high bits that halving has spoilt.
    #[inline(always)]
    fn eliminate(
        &mut self,
        equations: usize,
        backwards: bool,
    ) -> ([usize; MAX_EQUATIONS], usize, u32) {
        let (mut rows, mut pivots, mut unused_bits) = ([0; MAX_EQUATIONS], 0, 0);
        for step in 0..equations.min(MAX_EQUATIONS) {
            let row = if backwards { equations - 1 - step } else { step } % MAX_EQUATIONS;
            let last = self.unknowns.len() - pivots - 1;
            if last == 0 {
                break;
            }
            let free = &mut self.unknowns[..=last];
            let is_odd = |unknown: &Unknown| unknown.0[row] & 1 == 1;
            let mut pivot = free.iter().rposition(is_odd);
            if pivot.is_none() {
                let twos =
                    free.iter().fold(0, |any, unknown| any | unknown.0[row]).trailing_zeros();
                if unused_bits + twos <= u32::BITS - MIN_BITS {
                    free.iter_mut().for_each(|unknown| unknown.0[row] >>= twos);
                    (unused_bits, pivot) = (unused_bits + twos, free.iter().rposition(is_odd));
                }
            }
            let Some(pivot) = pivot else { continue };
            free.swap(pivot, last);
            self.numbers.swap(pivot, last);
            let (own, inverse) = (free[last].0, inverse(free[last].0[row]));
            let factors: [u32; MAX_EQUATIONS] = from_fn(|other| {
                own[other].wrapping_sub(u32::from(other == row)).wrapping_mul(inverse)
            });
            for unknown in free {
                let multiple = unknown.0[row];
                unknown.0 = from_fn(|other| {
                    unknown.0[other].wrapping_sub(factors[other].wrapping_mul(multiple))
                });
            }
            (rows[pivots], pivots) = (row, pivots + 1);
        }
        (rows, pivots, unused_bits)
    }
}

/// Entry `i` is `start` plus the terms that the bits of `i` pick.
#[inline(always)]
fn subset_sums(sums: &mut Vec<u32>, start: u32, terms: impl Iterator<Item = u32> + Clone) {
    sums.resize(1 << terms.clone().count(), 0);
    sums[0] = start;
    for (bit, term) in terms.enumerate() {
        let (without, with) = sums.split_at_mut(1 << bit);
        with.iter_mut().zip(without).for_each(|(sum, own)| *sum = own.wrapping_add(term));
    }
}

/// Of an odd number, modulo `2^32`. Each of Newton's steps doubles the 5 bits that are right at first.
#[inline(always)]
fn inverse(odd: u32) -> u32 {
    let step = |guess: u32, _| guess.wrapping_mul(2u32.wrapping_sub(odd.wrapping_mul(guess)));
    (0..3).fold(odd.wrapping_mul(3) ^ 2, step)
}

#[cfg(test)]
mod tests {
    use std::sync::atomic::AtomicBool;

    use itertools::{Itertools, iproduct};
    use lp_sieve::Kernel;

    use super::*;
    use crate::pool::Variant;
    use crate::random::Random;

    /// Rows that the planted signs solve. Some are even, some add earlier ones and some are zero.
    fn system(planted: u128, count: usize, rows: usize, random: &mut Random) -> Vec<Vec<i64>> {
        let mut system: Vec<Vec<i64>> = Vec::new();
        for _ in 0..rows {
            let mut row = (0..count).map(|_| random.below(9) as i64 - 4).collect_vec();
            row[0] -= value(&row, planted);
            let scale = [1, 1, 1, 2, 8, 1 << 14, 0][random.below(7) as usize];
            let earlier = system.get(random.below(2 * system.len() as u64) as usize);
            system.push(
                (0..count)
                    .map(|at| scale * row[at] + earlier.map_or(0, |own| 3 * own[at]))
                    .collect(),
            );
        }
        system
    }

    fn value(row: &[i64], negatives: u128) -> i64 {
        row.iter()
            .enumerate()
            .map(|(at, own)| if negatives >> at & 1 == 1 { -own } else { *own })
            .sum()
    }

    #[test]
    fn every_solution_is_found_once_whatever_the_pivots_and_the_rank() {
        let (mut random, cancel) = (Random::new(115), AtomicBool::new(false));
        let watch = &Watch::new(&cancel);
        for trial in 0..600 {
            // Small systems are solved by trying everything too. Large ones have unlisted unknowns.
            let is_large = trial % 50 == 0;
            let count = if is_large { 42 } else { 1 + random.below(14) as usize };
            let rows = if is_large { MAX_EQUATIONS } else { random.below(17) as usize };
            let planted = u128::from(random.below(1 << (count - 1))) << 1;
            let rows = system(planted, count, rows, &mut random);
            let solves = |signs: &u128| rows.iter().all(|row| value(row, *signs) == 0);
            for (kernel, backwards) in iproduct!(Kernel::available(), [false, true]) {
                let found = RefCell::new(Vec::new());
                with_system(Setting { kernel, variant: Variant::Usual, watch }, |system| {
                    (0..count).for_each(|at| {
                        system.push(from_fn(|row| rows.get(row).map_or(0, |row| row[at] as u32)))
                    });
                    system
                        .solve(rows.len(), backwards, watch, &|signs| {
                            found.borrow_mut().push(signs)
                        })
                        .unwrap();
                });
                let found = found.into_inner().into_iter().filter(solves).sorted().collect_vec();
                assert!(found.contains(&planted), "trial {trial} on {kernel}");
                assert!(
                    is_large || (0..1 << count).step_by(2).filter(solves).eq(found),
                    "trial {trial}"
                );
            }
        }
    }
}
