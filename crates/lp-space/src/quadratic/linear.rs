//! The linear step: the equations modulo 4.
//!
//! Let `x[i]` be 1 where `v[i]` is -1, and let the degree `d[i]` be the total weight of the products of
//! variable `i` within the support. If all products there weigh `W` and must add up to `T`, then
//!
//! ```text
//! Σ d[i] x[i] - 2 Σ w[i][j] x[i] x[j] = (W - T) / 2.
//! ```
//!
//! So `W - T` must be even, and modulo 2 the equation is linear in `x`.

use lp_sieve::by_lane;

use super::echelon::restrict;
use super::exact::MergedEquation;
use super::{MAX_VARIABLES, Support, members};

/// The equations that share a word, one in each bit.
const BANK: usize = 32;

/// A number modulo 256 for each equation of a bank.
#[derive(Clone, Copy, Debug, Default)]
#[repr(align(32))]
struct Bytes([u8; BANK]);

impl Bytes {
    #[inline(always)]
    fn add(&mut self, other: Self) {
        self.0 = by_lane(|at| self.0[at].wrapping_add(other.0[at]));
    }

    /// One bit of each number.
    #[inline(always)]
    fn bits(&self, bit: u32) -> u32 {
        self.0.as_chunks().0.iter().rev().fold(0, |word, &eight| {
            let spread = u64::from_le_bytes(eight) >> bit & 0x0101_0101_0101_0101;
            word << 8 | (spread.wrapping_mul(0x0102_0408_1020_4080) >> 56) as u32
        })
    }
}

/// The weights of the products in up to [`BANK`] equations.
#[derive(Debug)]
pub(super) struct Bank {
    weights: Vec<Bytes>,
    /// The lowest bits of `weights`.
    pub(super) odd_weights: Vec<u32>,
}

/// The equations, and their weights by pair of variables.
#[derive(Debug)]
pub(super) struct Tables {
    pub(super) variables: usize,
    pub(super) equations: Vec<MergedEquation>,
    pub(super) banks: Vec<Bank>,
    /// For `i < j <= last_partners[i]`, a bank holds the product of `i` and `j` at `row_starts[i] + j - i`.
    pub(super) row_starts: Vec<usize>,
    /// The last variable that has a product with each variable, or else that variable itself.
    last_partners: Vec<usize>,
}

impl Tables {
    pub(super) fn new(variables: usize, equations: Vec<MergedEquation>) -> Self {
        let mut last_partners: Vec<_> = (0..variables).collect();
        for (i, j, _) in equations.iter().flat_map(MergedEquation::products) {
            last_partners[i] = last_partners[i].max(j);
        }
        let mut row_starts = vec![0];
        for (i, last) in last_partners.iter().enumerate() {
            row_starts.push(row_starts[i] + last - i + 1);
        }
        let bank = |equations: &[MergedEquation]| {
            let mut weights = vec![Bytes::default(); row_starts[variables]];
            for (at, equation) in equations.iter().enumerate() {
                for (i, j, weight) in equation.products() {
                    weights[row_starts[i] + j - i].0[at] = weight as u8;
                }
            }
            Bank { odd_weights: weights.iter().map(|bytes| bytes.bits(0)).collect(), weights }
        };
        let banks = equations.chunks(BANK).map(bank).collect();
        Self { variables, equations, banks, row_starts, last_partners }
    }

    /// Whether the vector with this support and these negative variables solves every equation.
    #[inline(always)]
    pub(super) fn is_solution(&self, nonzero: u128, negative: u128) -> bool {
        for equation in &self.equations {
            if !equation.holds(nonzero, negative) {
                return false;
            }
        }
        true
    }

    /// The same system with its variables and its equations in the opposite order.
    pub(super) fn reversed(&self) -> Self {
        let equations = self.equations.iter().rev();
        Self::new(
            self.variables,
            equations.map(|equation| equation.reversed(self.variables)).collect(),
        )
    }
}

/// The two lowest bits of the degrees and of `(W - T) / 2`, for the equations of a bank.
#[derive(Clone)]
pub(super) struct LowBits {
    pub(super) degrees: [[u32; 2]; MAX_VARIABLES],
    pub(super) right_side: [u32; 2],
}

/// The solutions modulo 4 on one support.
#[derive(Default)]
pub(super) struct LinearStep {
    /// Whether every right side is taken to be 0, so that the equations have a solution whatever the support.
    pub(super) is_homogeneous: bool,
    /// The variables of the support.
    pub(super) places: Vec<usize>,
    /// The products of `places[a]` with later variables lie within `places[a + 1..partner_ends[a]]`.
    pub(super) partner_ends: Vec<usize>,
    degrees: Vec<Bytes>,
    pub(super) low_bits: Vec<LowBits>,
    /// The negative variables of one solution.
    pub(super) offset: u128,
    /// Every other solution differs from `offset` by a sum of these sets.
    pub(super) basis: Vec<u128>,
}

impl LinearStep {
    /// Solves the equations modulo 4, and says whether they have a solution.
    #[inline(always)]
    pub(super) fn run(&mut self, tables: &Tables, support: Support) -> bool {
        self.places.clear();
        self.partner_ends.clear();
        self.basis.clear();
        self.offset = 0;
        for place in members(support.nonzero) {
            self.places.push(place);
            let up_to_last = support.nonzero << (MAX_VARIABLES - 1 - tables.last_partners[place]);
            self.partner_ends.push(up_to_last.count_ones() as usize);
            if support.positive >> place & 1 == 0 {
                self.basis.push(1 << place);
            }
        }
        let blank = || LowBits { degrees: [[0; 2]; MAX_VARIABLES], right_side: [0; 2] };
        self.low_bits.resize_with(tables.banks.len(), blank);
        for bank in 0..tables.banks.len() {
            if self.weigh(tables, bank, support.nonzero).is_none() || !self.eliminate(bank) {
                return false;
            }
        }
        true
    }

    /// Finds a bank's [`LowBits`], unless some `T` is no integer or some `W - T` is odd.
    #[inline(always)]
    fn weigh(&mut self, tables: &Tables, bank: usize, nonzero: u128) -> Option<()> {
        let mut excess = Bytes::default();
        for (excess, equation) in excess.0.iter_mut().zip(&tables.equations[bank * BANK..]) {
            *excess =
                -equation.sum_of_products(nonzero).or(self.is_homogeneous.then_some(0))? as u8;
        }
        self.degrees.clear();
        self.degrees.resize(self.places.len(), Bytes::default());
        let degrees = &mut self.degrees[..];
        for (rank, (&place, &end)) in self.places.iter().zip(&self.partner_ends).enumerate() {
            let row = &tables.banks[bank].weights[tables.row_starts[place] - place..];
            let mut sum = Bytes::default();
            for (degree, &partner) in
                degrees[rank + 1..end].iter_mut().zip(&self.places[rank + 1..end])
            {
                let weight = row[partner];
                degree.add(weight);
                sum.add(weight);
            }
            degrees[rank].add(sum);
            excess.add(sum);
        }
        if self.is_homogeneous {
            excess = Bytes::default();
        } else if excess.bits(0) != 0 {
            return None;
        }
        let low_bits = &mut self.low_bits[bank];
        low_bits.right_side = [excess.bits(1), excess.bits(2)];
        for (&place, degree) in self.places.iter().zip(degrees) {
            low_bits.degrees[place] = [degree.bits(0), degree.bits(1)];
        }
        Some(())
    }

    /// Keeps the solutions that also solve a bank's linear equations, and says whether there are any.
    #[inline(always)]
    fn eliminate(&mut self, bank: usize) -> bool {
        let LowBits { degrees, right_side } = &self.low_bits[bank];
        let left_side = |set: u128| members(set).fold(0, |sum, place| sum ^ degrees[place][0]);
        restrict(&mut self.offset, &mut self.basis, left_side, right_side[0])
    }
}
