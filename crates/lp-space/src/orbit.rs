//! The places of a vector that share one entry.

use std::f64::consts::TAU;

use num_complex::Complex64;

/// Residues that share one entry. The orbits of a vector hold each residue modulo its length once.
#[derive(Debug)]
pub struct Orbit {
    /// In ascending order.
    pub residues: Vec<usize>,
    /// The odd numbers that the entry can be, in ascending order. A *choice* is an index of one.
    pub values: Vec<i16>,
}

impl Orbit {
    /// An eighth of what an entry adds to the sum of squares beyond what ±1 would.
    pub fn norm(&self, value: i16) -> usize {
        self.residues.len() * (usize::from(value.unsigned_abs()).pow(2) / 8)
    }

    /// The DFT, at one frequency, of the vector that is 1 on this orbit.
    pub fn period(&self, roots: &[Complex64], frequency: usize) -> Complex64 {
        self.residues.iter().map(|r| roots[r * frequency % roots.len()]).sum()
    }

    /// Each residue with the entry that a choice gives it.
    pub fn entries(&self, choice: usize) -> impl Iterator<Item = (usize, i16)> {
        self.residues.iter().map(move |&residue| (residue, self.values[choice]))
    }

    /// Puts a choice into a vector.
    pub fn write(&self, choice: usize, vector: &mut [i16]) {
        self.entries(choice).for_each(|(residue, value)| vector[residue] = value);
    }
}

pub(crate) fn length_of(orbits: &[Orbit]) -> usize {
    orbits.iter().map(|orbit| orbit.residues.len()).sum()
}

/// The `n`-th roots of unity, from a library whose results do not depend on the machine.
pub fn roots_of_unity(n: usize) -> Vec<Complex64> {
    let angles = (0..n).map(|r| TAU * r as f64 / n as f64);
    angles.map(|angle| Complex64::new(libm::cos(angle), libm::sin(angle))).collect()
}
