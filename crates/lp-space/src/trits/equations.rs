//! The equations modulo 3, and their linear step.
//!
//! The trits are numbered from 1, the given ones first. The number 0 stands for the constant 1.

use lp_sieve::by_lane;

use super::digits::{Digits, MAX_EQUATIONS, SLOTS, Slots, added, lowered, scaled};
use super::{MAX_TRITS, Trits};
use crate::quadratic::members;

/// A coefficient or a value for the constant and for each trit.
type ByTrit = [u8; 64];

/// An affine function of one trit.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Exponent {
    /// The number of the trit, from 1, or else 0.
    pub trit: usize,
    /// Its coefficient, below 3.
    pub slope: u8,
    /// The constant, below 3.
    pub offset: u8,
}

/// Some equations, to which terms are added one by one. It keeps its memory when it is reset.
#[derive(Default)]
pub struct TritEquations {
    given: usize,
    /// The constant and all trits.
    count: usize,
    /// For each equation, the sum of its signs and the coefficients of its linear equation.
    linear: Vec<(i16, [i16; 64])>,
    /// Row by row, the coefficient of each two trits, in that order, in each quadratic equation.
    products: Vec<[i16; MAX_EQUATIONS]>,
}

/// The equations after the linear step.
pub(super) struct Reduced {
    pub(super) given: usize,
    pub(super) count: usize,
    pub(super) equations: usize,
    /// The trits that are neither given nor decided.
    pub(super) free: Vec<usize>,
    /// Each decided trit, as an affine function of the given and the free ones.
    decided: Vec<(usize, ByTrit)>,
    /// The linear equations in the given trits alone.
    pub(super) leftover: Vec<ByTrit>,
    /// The coefficient of each two trits stands in both orders.
    products: Matrix,
}

/// For each two trits, in that order, the coefficient of their product in each equation.
struct Matrix {
    width: usize,
    rows: Vec<Slots>,
}

impl TritEquations {
    /// The most equations.
    pub const MAX: usize = MAX_EQUATIONS;

    /// Starts some empty equations in so many given trits and others.
    pub fn reset(&mut self, equations: usize, [given, others]: [usize; 2]) {
        assert!(equations <= MAX_EQUATIONS && given.max(others) <= MAX_TRITS);
        (self.given, self.count) = (given, 1 + given + others);
        self.linear.clear();
        self.linear.resize(equations, (0, [0; _]));
        self.products.clear();
        self.products.resize(self.count.next_multiple_of(SLOTS).pow(2), [0; _]);
    }

    /// Adds `sign * ω^(first - second)` to an equation, which may have up to 2,000 terms.
    #[inline]
    pub fn add(&mut self, equation: usize, sign: i16, [first, second]: [Exponent; 2]) {
        let (i, j, stride) = (first.trit, second.trit, self.count.next_multiple_of(SLOTS));
        let (x, y) = (i16::from(first.slope), -i16::from(second.slope));
        let constant = i16::from(first.offset) - i16::from(second.offset);
        let (signs, linear) = &mut self.linear[equation];
        *signs += sign;
        for (trit, coefficient) in [(0, constant), (i, x), (j, y)] {
            linear[trit] += sign * coefficient;
        }
        // Twice a product is its negative.
        let squares = [(0, constant * constant), (i * stride + i, x * x), (j * stride + j, y * y)];
        for (at, coefficient) in
            [squares, [(i, -constant * x), (j, -constant * y), (i * stride + j, -x * y)]]
                .as_flattened()
        {
            self.products[*at][equation] += sign * coefficient;
        }
    }

    /// `None` if the signs of some equation do not add to a multiple of 3.
    #[inline(always)]
    pub(super) fn reduced(&self, backwards: bool) -> Option<Reduced> {
        let (given, count, equations) = (self.given, self.count, self.linear.len());
        let residue = |number: i16| (number.wrapping_add(30_000) as u16 % 3) as u8;
        let width = count.div_ceil(SLOTS);
        let mut products = Matrix { width, rows: vec![Slots::ZERO; SLOTS * width * width] };
        let bytes: &mut [u8] = bytemuck::cast_slice_mut(&mut products.rows);
        for (byte, &number) in bytes.iter_mut().zip(self.products.as_flattened()) {
            *byte = residue(number);
        }
        let mut leftover: Vec<ByTrit> = Vec::new();
        for (byte, (signs, linear)) in bytes.iter_mut().zip(&self.linear) {
            if signs % 3 != 0 {
                return None;
            }
            *byte = residue(i16::from(*byte) + signs / 3);
            leftover.push(by_lane(|trit| residue(linear[trit])));
        }

        let (mut decided, mut free) = (Vec::<(usize, ByTrit)>::new(), Vec::new());
        for at in 1 + given..count {
            let trit = if backwards { count + given - at } else { at };
            let Some(pivot) = leftover.iter().position(|row| row[trit] != 0) else {
                free.push(trit);
                continue;
            };
            // With the coefficient -1 for the trit, the rest of the row is its value.
            let row = leftover.swap_remove(pivot);
            let row = lowered(scaled(row, 3 - row[trit]), 3);
            for other in leftover.iter_mut().chain(decided.iter_mut().map(|(_, row)| row)) {
                *other = lowered(lowered(added(*other, scaled(row, other[trit])), 3), 3);
            }
            decided.push((trit, row));
        }
        decided.iter_mut().for_each(|(trit, row)| row[*trit] = 0);
        products.substitute_in_rows(&decided);
        products.replace_opposites(|first, second| [second, first]);
        products.substitute_in_rows(&decided);
        products.replace_opposites(|first, second| [first.plus(second); 2]);
        Some(Reduced { given, count, equations, free, decided, leftover, products })
    }
}

impl Matrix {
    /// Replaces the first factor of each product, if it is a decided trit.
    #[inline(always)]
    fn substitute_in_rows(&mut self, decided: &[(usize, ByTrit)]) {
        let width = self.width;
        let all = u64::MAX >> (64 - SLOTS * width);
        for trit in members(decided.iter().fold(all, |rest, (trit, _)| rest ^ 1 << trit)) {
            for at in members((1u32 << width) - 1) {
                let mut sum = self.rows[trit * width + at];
                for index in members((1u32 << decided.len()) - 1) {
                    let (source, function) = &decided[index];
                    sum = sum.unreduced_sum(
                        self.rows[source * width + at].unreduced_multiple(function[trit]),
                    );
                }
                self.rows[trit * width + at] = sum.reduced();
            }
        }
    }

    /// Replaces the coefficients of each two trits in both orders.
    #[inline(always)]
    fn replace_opposites(&mut self, new: impl Fn(Digits, Digits) -> [Digits; 2]) {
        let (stride, entries): (_, &mut [Digits]) =
            (SLOTS * self.width, bytemuck::cast_slice_mut(&mut self.rows));
        for row in 0..stride {
            for column in members((1u64 << row) - 1) {
                let (lower, upper) = (row * stride + column, column * stride + row);
                [entries[lower], entries[upper]] = new(entries[lower], entries[upper]);
            }
        }
    }
}

impl Reduced {
    /// The coefficient of a trit's product with each trit, itself included.
    #[inline(always)]
    pub(super) fn row(&self, trit: usize) -> &[Digits] {
        bytemuck::cast_slice(
            &self.products.rows[trit * self.products.width..][..self.products.width],
        )
    }

    /// The constant and all trits, from the given and the free ones.
    #[inline(always)]
    pub(super) fn completed(&self, given: Trits, free: &[u8]) -> ByTrit {
        let mut known: ByTrit = [0; _];
        known[0] = 1;
        (0..self.given).for_each(|index| known[1 + index] = given.get(index));
        self.free.iter().zip(free).for_each(|(&trit, &value)| known[trit] = value);
        let mut all = known;
        for index in members((1u32 << self.decided.len()) - 1) {
            let (trit, function) = &self.decided[index];
            let products: ByTrit = by_lane(|at| function[at].wrapping_mul(known[at]));
            all[*trit] = products.iter().fold(0u8, |sum, &term| sum.wrapping_add(term)) % 3;
        }
        all
    }
}
