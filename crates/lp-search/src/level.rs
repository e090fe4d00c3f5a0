//! The invariant compressions of one length: their orbits, entries and frequencies.

use std::f64::consts::TAU;

use itertools::Itertools;
use lp_groups::Subgroup;
use num_complex::Complex64;

/// The vectors of a length `n` dividing `l` that are compressions of sequences which the subgroup
/// fixes. The level `n = l` holds the sequences themselves.
#[derive(Debug)]
pub(crate) struct Level {
    /// The length of the sequences.
    pub(crate) l: usize,
    /// The length of this level's vectors.
    pub(crate) n: usize,
    /// The orbits of the subgroup on the residues modulo `n`, by least member.
    pub(crate) orbits: Vec<Orbit>,
    /// The index in `orbits` of each residue.
    pub(crate) orbit_of: Vec<usize>,
    /// The subgroup with -1 adjoined, modulo `n`: the decimations that change no PAF.
    pub(crate) paf_preserving: Vec<usize>,
    /// One unit modulo `n` from each coset of those, starting with 1.
    pub(crate) decimations: Vec<usize>,
    /// The nonzero residues in classes under `paf_preserving`, each sorted.
    pub(crate) classes: Vec<Vec<usize>>,
    /// What the energies of a complementary pair add to; see [`Orbit::energy`].
    pub(crate) total_energy: usize,
}

/// Residues that share one entry.
#[derive(Debug)]
pub(crate) struct Orbit {
    pub(crate) residues: Vec<usize>,
    /// The entries that the orbits above it can add up to, within the level's total energy.
    pub(crate) values: Vec<i16>,
}

impl Orbit {
    /// An eighth of what an entry adds to the sum of squares beyond what ±1 would.
    pub(crate) fn energy(&self, value: i16) -> usize {
        self.residues.len() * (usize::from(value.unsigned_abs()).pow(2) / 8)
    }
}

impl Level {
    pub(crate) fn new(subgroup: &Subgroup, n: usize) -> Self {
        let l = subgroup.length().get();
        let units: Vec<usize> = subgroup.elements().iter().map(|h| h % n).unique().collect();
        let signed = units.iter().flat_map(|&h| [h, (n - h) % n]);
        let paf_preserving: Vec<usize> = signed.sorted().dedup().collect();
        // The sums of squares of a pair add to 2l + 2 - 2l/n.
        let total_energy = (l + 1 - l / n - n) / 4;

        let mut orbits: Vec<Orbit> = orbits_under(&units, n)
            .into_iter()
            .map(|residues| Orbit { residues, values: vec![0] })
            .collect();
        let mut orbit_of = vec![0; n];
        for (index, orbit) in orbits.iter().enumerate() {
            orbit.residues.iter().for_each(|&residue| orbit_of[residue] = index);
        }
        for above in subgroup.orbits() {
            let orbit = &mut orbits[orbit_of[above[0] % n]];
            let step = (above.len() / orbit.residues.len()) as i16;
            let (less, more) = (orbit.values.iter().map(|v| v - step), orbit.values.iter());
            orbit.values = less.merge(more.map(|v| v + step)).dedup().collect();
        }
        for orbit in &mut orbits {
            let affordable = orbit.values.iter().filter(|&&v| orbit.energy(v) <= total_energy);
            orbit.values = affordable.copied().collect();
        }

        let classes = orbits_under(&paf_preserving, n).split_off(1);
        let least = classes.iter().map(|class| class[0]);
        let other_units = least.filter(|&r| r != 1 && num_integer::gcd(r, n) == 1);
        let decimations = std::iter::once(1).chain(other_units).collect();
        Self { l, n, orbits, orbit_of, paf_preserving, decimations, classes, total_energy }
    }

    pub(crate) fn is_top(&self) -> bool {
        self.n == self.l
    }

    /// Whether every vector equals its reversal.
    pub(crate) fn is_symmetric(&self) -> bool {
        self.orbit_of[1 % self.n] == self.orbit_of[self.n - 1]
    }

    /// One frequency from each class whose PSD the compressions to the given lengths leave open.
    pub(crate) fn free_frequencies(&self, compressed_lengths: &[usize]) -> Vec<usize> {
        let is_fixed = |k: usize| compressed_lengths.iter().any(|d| (k * d).is_multiple_of(self.n));
        let least = self.classes.iter().map(|class| class[0]);
        least.filter(|&k| k == 1 || !is_fixed(k)).collect()
    }

    /// The `n`-th roots of unity, from a library whose results do not depend on the machine.
    pub(crate) fn roots_of_unity(&self) -> Vec<Complex64> {
        let angles = (0..self.n).map(|r| TAU * r as f64 / self.n as f64);
        angles.map(|angle| Complex64::new(libm::cos(angle), libm::sin(angle))).collect()
    }

    /// The DFT, at one frequency, of the vector that is 1 on `residues`.
    pub(crate) fn period(roots: &[Complex64], residues: &[usize], frequency: usize) -> Complex64 {
        residues.iter().map(|r| roots[r * frequency % roots.len()]).sum()
    }

    /// How many invariant shifts keep the compression to length `divisor`.
    pub(crate) fn shifts_within(&self, divisor: usize) -> usize {
        let is_fixed = |&r: &usize| self.orbits[self.orbit_of[r]].residues.len() == 1;
        (0..self.n).step_by(divisor).filter(is_fixed).count()
    }
}

fn orbits_under(units: &[usize], n: usize) -> Vec<Vec<usize>> {
    let mut seen = vec![false; n];
    let mut orbits = Vec::new();
    for residue in 0..n {
        if !seen[residue] {
            let orbit = units.iter().map(|unit| unit * residue % n).sorted().dedup().collect_vec();
            orbit.iter().for_each(|&member| seen[member] = true);
            orbits.push(orbit);
        }
    }
    orbits
}
