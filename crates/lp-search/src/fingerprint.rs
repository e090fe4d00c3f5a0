//! An exact fingerprint of the PAF: the PSD at two frequencies, in a finite field.
//!
//! Modulo a prime `p = 1 (mod n)` there is an `n`-th root of unity `w`, so the DFT `A(w^k)` exists
//! there, and is additive like the complex one. The PSD `A(w^k) A(w^-k)` then costs one product.
//! The PSDs of a pair add to `2l + 2` as algebraic integers, hence modulo `p`: nothing is rounded,
//! and a pair's two fingerprints are always equal. Other matches die in the exact check.

use num_integer::Integer;

/// `A(w^k)` and `A(w^-k)` for each of the two frequencies, each below the prime.
#[derive(Clone, Copy, Debug)]
#[repr(align(16))]
pub(crate) struct Residues([u32; 4]);

impl Residues {
    pub(crate) const ZERO: Self = Self([0; 4]);
}

/// Primes stay below this, so that a product of two sums of two residues suits `reduced`.
const PRIME_LIMIT: u64 = 1 << 30;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Field {
    prime: u32,
    /// `-1 / prime` modulo `2^32`.
    montgomery_factor: u32,
    /// A root of unity of order `n`.
    root: u32,
    n: usize,
    /// `2l + 2`, scaled as a product comes out of `reduced`.
    psd_sum: u32,
}

impl Field {
    /// The field of the largest suitable prime, or with `skip` of one further down.
    pub(crate) fn new(l: usize, n: usize, skip: usize) -> Self {
        let step = 2 * n as u64;
        let candidates = (1..PRIME_LIMIT / step).rev().map(|multiple| multiple * step + 1);
        let mut primes = candidates.filter(|&candidate| primal_check::miller_rabin(candidate));
        let prime = primes.nth(skip).expect("there are many such primes");
        let has_order_n = |&root: &u64| {
            (1..n as u64).all(|d| !(n as u64).is_multiple_of(d) || power(root, d, prime) != 1)
        };
        let mut roots = (2..prime).map(|base| power(base, (prime - 1) / n as u64, prime));
        let root = roots.find(has_order_n).expect("the units of a field are cyclic") as u32;
        let inverse = (prime as i64).extended_gcd(&(1 << 32)).x;
        let montgomery_factor = (inverse as u32).wrapping_neg();
        let field = Self { prime: prime as u32, montgomery_factor, root, n, psd_sum: 0 };
        Self { psd_sum: field.reduced(2 * l as u64 + 2), ..field }
    }

    /// The powers of the root of unity.
    pub(crate) fn roots(&self) -> Vec<u64> {
        let next = |power: &u64| Some(power * u64::from(self.root) % u64::from(self.prime));
        std::iter::successors(Some(1), next).take(self.n).collect()
    }

    /// The residues of the vector that is `value` on `positions` and zero elsewhere.
    pub(crate) fn residues(
        &self,
        roots: &[u64],
        positions: &[usize],
        value: i16,
        [first, second]: [usize; 2],
    ) -> Residues {
        Residues([first, self.n - first, second, self.n - second].map(|frequency| {
            let period: u64 = positions.iter().map(|r| roots[r * frequency % self.n]).sum();
            (period as i64 * i64::from(value)).rem_euclid(self.prime.into()) as u32
        }))
    }

    #[inline(always)]
    pub(crate) fn sum(&self, left: Residues, right: Residues) -> Residues {
        Residues(std::array::from_fn(|lane| self.folded(left.0[lane] + right.0[lane])))
    }

    /// The two PSDs of `left + right`.
    #[inline(always)]
    pub(crate) fn psds(&self, left: Residues, right: Residues) -> [u32; 2] {
        let sum = |lane: usize| u64::from(left.0[lane] + right.0[lane]);
        [self.reduced(sum(0) * sum(1)), self.reduced(sum(2) * sum(3))]
    }

    /// The PSD that a partner has.
    #[inline(always)]
    pub(crate) fn complement(&self, psd: u32) -> u32 {
        self.folded(self.psd_sum + self.prime - psd)
    }

    /// Montgomery's reduction: `product / 2^32` modulo the prime, for `product < prime * 2^32`.
    #[inline(always)]
    fn reduced(&self, product: u64) -> u32 {
        let multiple = (product as u32).wrapping_mul(self.montgomery_factor);
        self.folded(((product + u64::from(multiple) * u64::from(self.prime)) >> 32) as u32)
    }

    /// From below twice the prime to below the prime.
    #[inline(always)]
    fn folded(&self, value: u32) -> u32 {
        value.min(value.wrapping_sub(self.prime))
    }
}

/// One of several equal shares of all PAFs. A PAF lies in the same window as its complement, so a
/// join that keeps to a window finds every vector of the couples that it finds at all.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Window {
    pub(crate) index: u32,
    /// The number of windows is 2 to this power, which is at most 24.
    pub(crate) bits: u32,
}

impl Window {
    #[inline(always)]
    pub(crate) fn holds(self, psd: u32, field: &Field) -> bool {
        psd.min(field.complement(psd)) & ((1 << self.bits) - 1) == self.index
    }
}

/// Spreads two PSDs over 64 bits, one to one.
#[inline(always)]
pub(crate) fn fingerprint([first, second]: [u32; 2]) -> u64 {
    const ODD_CONSTANT: u64 = 0x9E37_79B9_7F4A_7C15;
    let mixed = (u64::from(first) << 30 | u64::from(second)).wrapping_mul(ODD_CONSTANT);
    mixed ^ (mixed >> 32)
}

fn power(base: u64, exponent: u64, modulus: u64) -> u64 {
    (0..u64::BITS - exponent.leading_zeros()).rev().fold(1, |result, bit| {
        let squared = result * result % modulus;
        if exponent >> bit & 1 == 1 { squared * base % modulus } else { squared }
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::random::Random;

    /// The fast PSD against the plain one: the DFT of the integer PAF.
    #[test]
    fn the_psd_is_the_transform_of_the_paf() {
        let mut random = Random::new(169);
        for n in (3..200).step_by(2) {
            let field = Field::new(n, n, n % 3);
            let (roots, frequencies) =
                (field.roots(), [1, 1 + random.below(n as u64 - 1) as usize]);
            let vector: Vec<i16> = (0..n).map(|_| random.below(15) as i16 - 7).collect();
            let half = |positions: std::ops::Range<usize>| {
                let terms = positions.map(|r| field.residues(&roots, &[r], vector[r], frequencies));
                terms.fold(Residues::ZERO, |sum, term| field.sum(sum, term))
            };
            let paf = |s: usize| (0..n).map(|r| i64::from(vector[r] * vector[(r + s) % n])).sum();
            let plain = frequencies.map(|k| {
                let term = |s: usize| -> i64 { i64::wrapping_mul(paf(s), roots[s * k % n] as i64) };
                (0..n).map(term).sum::<i64>().rem_euclid(field.prime.into()) as u64
            });
            let fast = field.psds(half(0..n / 2), half(n / 2..n));
            assert_eq!(fast.map(|psd| (u64::from(psd) << 32) % u64::from(field.prime)), plain);
            let total = u64::from(fast[0] + field.complement(fast[0])) << 32;
            assert_eq!(total % u64::from(field.prime), 2 * n as u64 + 2);
        }
    }
}
