//! Counting decimation classes by Burnside's lemma.

use std::collections::HashMap;

use lp_core::Length;
use num_bigint::BigUint;
use num_integer::Integer;
use num_traits::{One, Zero};

use crate::{AffineMap, residues};

/// The number of decimation classes of {0, 1} vectors with `weight` ones: their orbits under shifts
/// and decimations (section 3).
///
/// By Burnside's lemma it is the mean number of vectors that an element of `Z_l ⋊ Z_l^×` fixes.
/// That takes about `l²` additions of `l`-bit numbers for each cycle type that occurs.
///
/// ```
/// use lp_core::Length;
///
/// let count = lp_groups::decimation_class_count(Length::new(77)?, 39);
/// assert_eq!(count.to_string(), "2945564382817066528");
/// # Ok::<(), lp_core::LengthError>(())
/// ```
pub fn decimation_class_count(length: Length, weight: usize) -> BigUint {
    let l = length.get();
    if weight > l {
        return BigUint::zero();
    }
    let units = residues::units(l);
    let mut elements_by_type: HashMap<Vec<usize>, usize> = HashMap::new();
    for &unit in &units {
        // Conjugating (j, k) by a shift changes j by any multiple of k - 1.
        let distinct_shifts = (unit - 1).gcd(&l);
        for shift in 0..distinct_shifts {
            let cycles = cycle_type(AffineMap::of_unit(l, shift, unit));
            *elements_by_type.entry(cycles).or_default() += l / distinct_shifts;
        }
    }
    let fixed = elements_by_type.iter().map(|(cycles, &count)| unions(cycles, weight) * count);
    fixed.sum::<BigUint>() / l / units.len()
}

/// The lengths of the map's cycles, in ascending order.
fn cycle_type(map: AffineMap) -> Vec<usize> {
    let mut seen = vec![false; map.modulus()];
    let mut lengths = Vec::new();
    for start in 0..map.modulus() {
        let (mut residue, mut length) = (start, 0);
        while !seen[residue] {
            seen[residue] = true;
            (residue, length) = (map.image(residue), length + 1);
        }
        lengths.extend((length > 0).then_some(length));
    }
    lengths.sort_unstable();
    lengths
}

/// How many unions of the cycles have `size` elements: a coefficient of `Π (1 + t^length)`.
fn unions(cycle_lengths: &[usize], size: usize) -> BigUint {
    let mut coefficients = vec![BigUint::zero(); size + 1];
    coefficients[0] = BigUint::one();
    for &length in cycle_lengths {
        for degree in (length..=size).rev() {
            let (lower, upper) = coefficients.split_at_mut(degree);
            upper[0] += &lower[degree - length];
        }
    }
    coefficients.swap_remove(size)
}
