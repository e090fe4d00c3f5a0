//! Arithmetic in the integers modulo a length.

use num_integer::Integer;
use thiserror::Error;

/// A number that was to be a multiplier or a decimation shares a factor with the length.
#[derive(Clone, Debug, PartialEq, Eq, Error)]
#[error("{value} is not a unit modulo {modulus}: their gcd is {gcd}, not 1")]
#[non_exhaustive]
pub struct NotAUnit {
    /// The number as it was given.
    pub value: usize,
    /// The length.
    pub modulus: usize,
    /// Their greatest common divisor.
    pub gcd: usize,
}

/// The residue of `value`, if it is a unit.
pub(crate) fn unit(value: usize, modulus: usize) -> Result<usize, NotAUnit> {
    match value.gcd(&modulus) {
        1 => Ok(value % modulus),
        gcd => Err(NotAUnit { value, modulus, gcd }),
    }
}

/// The units in ascending order, by striking out the multiples of each prime factor.
pub(crate) fn units(modulus: usize) -> Vec<usize> {
    let mut is_unit = vec![true; modulus];
    for divisor in 2..=modulus {
        if is_unit.get(divisor) != Some(&false) && modulus.is_multiple_of(divisor) {
            is_unit.iter_mut().step_by(divisor).for_each(|flag| *flag = false);
        }
    }
    members(&is_unit)
}

/// The residues whose flag is set, in ascending order.
pub(crate) fn members(flags: &[bool]) -> Vec<usize> {
    (0..flags.len()).filter(|&residue| flags[residue]).collect()
}

pub(crate) fn product(left: usize, right: usize, modulus: usize) -> usize {
    (left as u128 * right as u128 % modulus as u128) as usize
}

/// The inverse of a unit.
pub(crate) fn inverse(unit: usize, modulus: usize) -> usize {
    let modulus = modulus as i128;
    (unit as i128).extended_gcd(&modulus).x.rem_euclid(modulus) as usize
}

/// `0, step, 2 step, ...`: one term for each residue. The step is below the modulus.
pub(crate) fn multiples(step: usize, modulus: usize) -> impl Iterator<Item = usize> {
    (0..modulus).scan(0, move |next, _| {
        let term = *next;
        *next = if term + step >= modulus { term + step - modulus } else { term + step };
        Some(term)
    })
}
