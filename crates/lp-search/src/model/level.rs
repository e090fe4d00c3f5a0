//! The invariant compressions of one length: their orbits, entries and frequencies.

use itertools::Itertools;
use lp_groups::Subgroup;
use lp_space::Orbit;

use super::{Kind, Vector, vector};

/// The vectors of a length `n` dividing `l` that are compressions of sequences which the subgroup
/// fixes. The level `n = l` holds the sequences themselves.
#[derive(Debug)]
pub(crate) struct Level {
    pub(crate) kind: Kind,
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
    /// The shifts that keep a sequence invariant, modulo `n`.
    pub(crate) shifts: Vec<usize>,
    /// What the norms of a complementary pair add to; see [`Orbit::norm`].
    pub(crate) total_norm: usize,
}

impl Level {
    pub(crate) fn new(kind: Kind, subgroup: &Subgroup, n: usize) -> Self {
        let l = subgroup.length().get();
        let units: Vec<usize> = subgroup.elements().iter().map(|h| h % n).unique().collect();
        let signed = units.iter().flat_map(|&h| [h, (n - h) % n]);
        let paf_preserving: Vec<usize> = signed.sorted().dedup().collect();
        let total_norm = (kind.paf_sum_at(0, l, n) as usize - 2 * n) / 8;

        let mut orbits: Vec<Orbit> = orbits_under(&units, n)
            .into_iter()
            .map(|residues| Orbit { residues, values: vec![0] })
            .collect();
        let mut orbit_of = vec![0; n];
        for (index, orbit) in orbits.iter().enumerate() {
            orbit.residues.iter().for_each(|&residue| orbit_of[residue] = index);
        }
        let mut shifts = Vec::new();
        for above in subgroup.orbits() {
            shifts.extend(above.iter().filter(|_| above.len() == 1).map(|shift| shift % n));
            let orbit = &mut orbits[orbit_of[above[0] % n]];
            let step = (above.len() / orbit.residues.len()) as i16;
            let sums =
                kind.alphabet.map(|entry| orbit.values.iter().map(move |v| v + entry * step));
            orbit.values = sums.into_iter().kmerge().dedup().collect();
        }
        for orbit in &mut orbits {
            let affordable = orbit.values.iter().filter(|&&v| orbit.norm(v) <= total_norm);
            orbit.values = affordable.copied().collect();
        }

        let classes = orbits_under(&paf_preserving, n).split_off(1);
        let least = classes.iter().map(|class| class[0]);
        let other_units = least.filter(|&r| r != 1 && num_integer::gcd(r, n) == 1);
        let decimations = std::iter::once(1).chain(other_units).collect();
        let shifts = shifts.into_iter().sorted().dedup().collect();
        Self {
            kind,
            l,
            n,
            orbits,
            orbit_of,
            paf_preserving,
            decimations,
            classes,
            shifts,
            total_norm,
        }
    }

    pub(crate) fn psd_bound(&self) -> usize {
        self.kind.psd_bound(self.l)
    }

    /// See [`Kind::excess`].
    pub(crate) fn excess(&self, vector: &[i16]) -> Vector {
        self.kind.excess(vector, self.l)
    }

    /// The exact check.
    pub(crate) fn are_complementary(&self, a: &[i16], b: &[i16]) -> bool {
        let sums = vector::paf_sum(&[a, b]);
        let [peak, off_peak] =
            [0, 1].map(|shift| self.kind.paf_sum_at(shift, self.l, self.n) as i16);
        sums[0] == peak && sums[1..].iter().all(|&sum| sum == off_peak)
    }

    /// The entry of an invariant vector on each orbit.
    pub(crate) fn by_orbit(&self, vector: &[i16]) -> impl Iterator<Item = i16> {
        self.orbits.iter().map(|orbit| vector[orbit.residues[0]])
    }

    /// The invariant vector with these entries on the orbits.
    pub(crate) fn spread(&self, by_orbit: &[i16]) -> Vector {
        self.orbit_of.iter().map(|&orbit| by_orbit[orbit]).collect()
    }

    /// For each orbit, the orbit that `r -> unit * r + shift` takes it to.
    pub(crate) fn permutation(&self, unit: usize, shift: usize) -> Vec<usize> {
        let image = |orbit: &Orbit| self.orbit_of[(unit * orbit.residues[0] + shift) % self.n];
        self.orbits.iter().map(image).collect()
    }

    /// The index in `classes` of a nonzero residue.
    pub(crate) fn class_of(&self, residue: usize) -> usize {
        let holds = |class: &Vec<usize>| class.binary_search(&(residue % self.n)).is_ok();
        self.classes.iter().position(holds).expect("a nonzero residue")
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
