//! The equations modulo 8, for many vectors at once.

use std::ops::Range;

use lp_sieve::{BitSlice, Kernel, SLICED, by_lane, transpose, vectorised};

use super::System;
use super::exact::MergedEquation;

/// The most equations that [`Remainders`] hold. Leaving out the rest only keeps more.
pub(super) const MAX_EQUATIONS: usize = 20;

/// A vector with entries 0 and ±1, as two sets of its variables.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Ternary {
    /// The variables that are not 0.
    pub nonzero: u64,
    /// Those of them that are -1.
    pub negative: u64,
}

/// A number modulo 8 for each equation. Each of its three bits makes a word, with a bit for each equation.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Remainders(u64);

impl Remainders {
    /// The lowest bits, which depend on the support alone.
    #[inline(always)]
    pub fn parities(self) -> u32 {
        self.word(0)
    }

    /// The middle bits. On one support they are affine in the signs, over GF(2).
    #[inline(always)]
    pub(super) fn linear(self) -> u32 {
        self.word(1)
    }

    /// The highest bits, folded into 16. On one support they are quadratic in the signs. Where the equations are few,
    /// the spare bits tell most vectors with other middle bits apart.
    #[inline(always)]
    pub(super) fn quadratic(self) -> u16 {
        let (middle, highest) = (self.word(1), self.word(2));
        (highest ^ highest >> 16 ^ middle << 12 ^ (middle << 8 ^ middle << 4) & 0xf000) as u16
    }

    #[inline(always)]
    pub(super) fn word(self, bit: usize) -> u32 {
        (self.0 >> (bit * MAX_EQUATIONS)) as u32 & ((1 << MAX_EQUATIONS) - 1)
    }
}

/// What some variables of a [`System`] contribute to its equations, modulo 8.
#[derive(Debug)]
pub struct Part {
    variables: usize,
    sums: Vec<Sum>,
}

/// A constant, plus some products of two variables, less some others.
#[derive(Debug)]
struct Sum {
    constant: i64,
    products: [Vec<[u8; 2]>; 2],
}

impl System {
    /// The terms of some variables, less the right sides. They must have no product with another variable.
    /// A solution has the same remainders here as it has in [`System::rest`] of all other variables.
    pub fn part(&self, variables: Range<usize>) -> Part {
        self.terms_of(variables, 1, MergedEquation::target)
    }

    /// The negated terms of some variables. See [`System::part`].
    pub fn rest(&self, variables: Range<usize>) -> Part {
        self.terms_of(variables, -1, |_| 0)
    }

    fn terms_of(
        &self,
        variables: Range<usize>,
        sign: i64,
        right_side: fn(&MergedEquation) -> i64,
    ) -> Part {
        assert!(variables.len() <= Part::MAX_VARIABLES, "too many variables");
        let sum = |equation: &MergedEquation| {
            let mut products = [Vec::new(), Vec::new()];
            for (i, j, weight) in equation.terms() {
                assert_eq!(variables.contains(&i), variables.contains(&j), "a mixed product");
                let weight = (sign * weight + 3).rem_euclid(8) - 3;
                for _ in (0..weight.abs()).filter(|_| variables.contains(&i)) {
                    products[usize::from(weight < 0)]
                        .push([i, j].map(|at| (at - variables.start) as u8));
                }
            }
            Sum { constant: -right_side(equation), products }
        };
        let sums = self.forwards.equations.iter().take(MAX_EQUATIONS).map(sum).collect();
        Part { variables: variables.len(), sums }
    }
}

impl Part {
    /// The most variables, so that a set of them fits a word.
    pub const MAX_VARIABLES: usize = 64;

    /// How many equations it holds.
    pub fn equations(&self) -> usize {
        self.sums.len()
    }

    /// How many products it adds up.
    pub(super) fn products(&self) -> usize {
        self.sums.iter().flat_map(|sum| &sum.products).map(Vec::len).sum()
    }

    /// Replaces `remainders` with those of some vectors.
    pub fn evaluate(&self, kernel: Kernel, vectors: &[Ternary], remainders: &mut Vec<Remainders>) {
        remainders.clear();
        vectorised(
            kernel,
            #[inline(always)]
            || {
                let mut slices = Slices([[[0; _]; 64]; 3]);
                for vectors in vectors.chunks(SLICED) {
                    self.evaluate_sliced(vectors, &mut slices);
                    let words = &slices.0[2].as_flattened()[..vectors.len()];
                    remainders.extend(words.iter().map(|&word| Remainders(word)));
                }
            },
        )
    }

    /// Leaves the remainders in the last of the slices.
    #[inline(always)]
    fn evaluate_sliced(&self, vectors: &[Ternary], Slices([first, second, sums]): &mut Slices) {
        // Both sets of a short vector share a word.
        let is_short = self.variables <= 32;
        for (word, vector) in first.as_flattened_mut().iter_mut().zip(vectors) {
            *word = vector.nonzero | if is_short { vector.negative << 32 } else { 0 };
        }
        transpose(first);
        if is_short {
            second[..32].copy_from_slice(&first[32..]);
        } else {
            for (word, vector) in second.as_flattened_mut().iter_mut().zip(vectors) {
                *word = vector.negative;
            }
            transpose(second);
        }
        sums.fill([0; _]);
        for (equation, Sum { constant, products }) in self.sums.iter().enumerate() {
            let mut bits: [BitSlice; 3] = by_lane(|bit| [-(constant >> bit & 1) as u64; _]);
            for products in products {
                for &[i, j] in products {
                    let [i, j] = [usize::from(i) % 64, usize::from(j) % 64];
                    let mut carry: BitSlice = by_lane(|at| first[i][at] & first[j][at]);
                    let is_down: BitSlice = by_lane(|at| second[i][at] ^ second[j][at]);
                    for bit in &mut bits {
                        let next = by_lane(|at| carry[at] & (bit[at] ^ is_down[at]));
                        *bit = by_lane(|at| bit[at] ^ carry[at]);
                        carry = next;
                    }
                }
                // Adding to the complement of a number subtracts from the number.
                bits = by_lane(|bit| by_lane(|at| !bits[bit][at]));
            }
            for (bit, slice) in bits.into_iter().enumerate() {
                sums[bit * MAX_EQUATIONS + equation] = slice;
            }
        }
        transpose(sums);
    }
}

/// The slices of the nonzero variables, of the negative ones, and of the remainders.
#[repr(align(64))]
struct Slices([[BitSlice; 64]; 3]);
