//! Finds the Legendre pairs above two complementary compressions of length p.
//!
//! An entry C = u + 4t gives u and t, as u is ±1. The other rows are v = t + q and w = t - q, where q is 0 if t is not,
//! and an unknown sign if t is 0. For the shifts that move the columns by s, and the rows by 1 or by 2,
//!
//! ```text
//! PAF(1, s) - PAF(2, s) = 2 Σ q(x) (P(x + s) + P(x - s)),   with P = u - t.
//! ```
//!
//! In a Legendre pair the left sides of the two sequences add to 0, at every s. So the unknown signs satisfy linear
//! equations, and so every combination of those modulo 2^64. Each solution is checked against the definition.

use crate::compression::{BASE, Vector};
use crate::pair::{self, Pair};
use crate::table::Table;

/// The coefficients of the unknown signs in a sum that is 0 modulo 2^64, followed by zeros.
type Equation = [u64; 48];

pub fn pairs_above(compressions: [&Vector; 2], p: usize) -> Vec<Pair> {
    let u = compressions.map(|c| c.map(|entry| if entry.rem_euclid(4) == 1 { 1 } else { -1 }));
    let t = |side: usize, x: usize| (compressions[side][x] - u[side][x]) / 4;
    // P is written twice in a row, so that its places need no reduction modulo p.
    let known =
        [0, 1].map(|side| Vec::from_iter((0..p).map(|x| u[side][x] - t(side, x))).repeat(2));
    let places = (0..2).flat_map(|side| (0..p).map(move |x| (side, x)));
    let unknowns: Vec<(usize, usize)> = places.filter(|&(side, x)| t(side, x) == 0).collect();
    let equation = |s: usize| -> Equation {
        let mut equation = [0; 48];
        for (coefficient, &(side, x)) in equation.iter_mut().zip(&unknowns) {
            *coefficient = (known[side][x + s] + known[side][x + p - s]) as u64;
        }
        equation
    };
    let sequences = |signs: Vec<i8>| -> Pair {
        let mut q = [[0; 24]; 2];
        unknowns.iter().zip(signs).for_each(|(&(side, x), sign)| q[side][x] = sign);
        let entry = |side: usize, n: usize| match n % 5 {
            0 => u[side][n % p],
            1 | 4 => t(side, n % p) + q[side][n % p],
            _ => t(side, n % p) - q[side][n % p],
        };
        [0, 1].map(|side| (0..5 * p).map(|n| entry(side, n)).collect())
    };
    let solutions = solutions((0..=p / 2).map(equation).collect(), unknowns.len());
    solutions.into_iter().map(sequences).filter(pair::is_legendre).collect()
}

/// A list of signs that has every solution of one or more equations in `count` unknowns.
fn solutions(mut equations: Vec<Equation>, count: usize) -> Vec<Vec<i8>> {
    // An equation with an odd coefficient takes that unknown out of the others, until two equations are left.
    let mut pivots = Vec::with_capacity(equations.len());
    let odd = |(row, equation): (usize, &Equation)| {
        Some((row, equation.iter().position(|c| c % 2 == 1)?))
    };
    while equations.len() > 2
        && let Some((row, unknown)) = equations.iter().enumerate().find_map(odd)
    {
        let pivot = equations.swap_remove(row);
        for equation in &mut equations {
            let factor = equation[unknown];
            for (own, of_pivot) in equation.iter_mut().zip(&pivot) {
                *own = own.wrapping_mul(pivot[unknown]).wrapping_sub(of_pivot.wrapping_mul(factor));
            }
        }
        pivots.push((unknown, pivot));
    }

    // A combination of those that are left is solved for the other unknowns by meeting in the middle.
    let combined = |j: usize| {
        equations.iter().fold(0u64, |sum, row| sum.wrapping_mul(BASE).wrapping_add(row[j]))
    };
    let free: Vec<usize> =
        (0..count).filter(|&j| pivots.iter().all(|pivot| pivot.0 != j)).collect();
    let (first, second) = free.split_at(free.len() / 2);
    let [first_sums, second_sums] =
        [first, second].map(|half| signed_sums(half.iter().map(|&j| combined(j))));
    let (table, mut solutions) = (Table::new(&first_sums), Vec::new());
    for (second_bits, sum) in second_sums.iter().enumerate() {
        for first_bits in table.places_of(sum.wrapping_neg()) {
            let (negative, mut signs) = (first_bits | second_bits << first.len(), vec![0; count]);
            (0..free.len()).for_each(|bit| signs[free[bit]] = 1 - 2 * (negative >> bit & 1) as i8);
            // From the last to the first, each pivot has one open sign. Its coefficient is odd, so at most one sign fits.
            let is_solved = pivots.iter().rev().all(|(unknown, pivot)| {
                [1, -1].into_iter().any(|sign| {
                    signs[*unknown] = sign;
                    let terms =
                        pivot.iter().zip(&signs).map(|(c, &sign)| c.wrapping_mul(sign as u64));
                    terms.fold(0, u64::wrapping_add) == 0
                })
            });
            solutions.extend(is_solved.then_some(signs));
        }
    }
    solutions
}

/// The sums ±c₀ ± c₁ ± ... of some coefficients. In the sum at the place i, the set bits of i mark the minus signs.
fn signed_sums(coefficients: impl ExactSizeIterator<Item = u64>) -> Vec<u64> {
    let mut sums = Vec::with_capacity(1 << coefficients.len());
    sums.push(0u64);
    for coefficient in coefficients {
        let count = sums.len();
        sums.extend_from_within(..);
        sums[..count].iter_mut().for_each(|sum| *sum = sum.wrapping_add(coefficient));
        sums[count..].iter_mut().for_each(|sum| *sum = sum.wrapping_sub(coefficient));
    }
    sums
}
