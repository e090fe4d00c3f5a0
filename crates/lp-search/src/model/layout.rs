//! The vectors on one side of a level: their orbits, their entries, and the maps that keep their PAFs.

use std::sync::OnceLock;

use itertools::Itertools;
use lp_core::AbelianGroup;
use lp_space::Orbit;

use super::Model;
use crate::map::{Map, SideMove};
use crate::vector::{self, Vector};

/// The compressions, to one level, of the sequences that one side's symmetries fix.
#[derive(Debug)]
pub(crate) struct Layout {
    group: AbelianGroup,
    is_centred: bool,
    /// Whether automorphisms alone fix the sequences. Every power map and the reversal then permute the orbits.
    pub(crate) is_linear: bool,
    /// Whether some orbit has a place with the sign -1.
    pub(crate) is_signed: bool,
    /// The orbits of the symmetries on the places, by least member. One that they negate has only the entry 0.
    pub(crate) orbits: Vec<Orbit>,
    /// The index in `orbits` of each place.
    pub(crate) orbit_of: Vec<usize>,
    /// The images of the shifts that keep a sequence invariant, in ascending order.
    pub(crate) shifts: Vec<usize>,
    /// The images of all moves that keep a sequence invariant, in ascending order.
    pub(crate) moves: Vec<SideMove>,
    /// The maps of those moves, which keep every PAF. Centred vectors have only the reversal.
    maps: OnceLock<Vec<Map>>,
}

impl Layout {
    /// `of_top` has the place here of each place of a sequence. No entry has a norm above `most`.
    pub(super) fn new(
        model: &Model,
        side: usize,
        group: &AbelianGroup,
        of_top: &[usize],
        most: usize,
    ) -> Self {
        let (places, above) =
            (model.planes * group.order(), model.form.sides[side].orbits.members());
        let mut by_first = vec![None; places];
        for part in &above {
            let mut members =
                part.iter().map(|&(x, sign)| (of_top[x], sign)).sorted_unstable().collect_vec();
            // The entry at the first place is the sum of those above it.
            let first = members[0].0;
            let step: i16 =
                members.iter().take_while(|member| member.0 == first).map(|member| member.1).sum();
            let orbit = by_first[first].get_or_insert_with(|| {
                members.dedup_by_key(|member| member.0);
                let sign =
                    |member: &(usize, i16)| if step == 0 { 1 } else { member.1 * members[0].1 };
                let places = members.iter().map(|member| member.0).collect();
                Orbit { places, signs: members.iter().map(sign).collect(), values: vec![0] }
            });
            let sums = [-1, 1].map(|entry| orbit.values.iter().map(move |v| v + entry * step));
            orbit.values = sums.into_iter().kmerge().dedup().collect();
        }
        let (mut orbits, mut orbit_of) =
            (by_first.into_iter().flatten().collect_vec(), vec![0; places]);
        for (index, orbit) in orbits.iter_mut().enumerate() {
            orbit.places.iter().for_each(|&place| orbit_of[place] = index);
            orbit.values =
                orbit.values.iter().copied().filter(|&v| orbit.norm(v) <= most).collect();
        }
        let moves = model.side_moves[side]
            .iter()
            .map(|&step| SideMove { shift: of_top[step.shift], ..step });
        let moves = moves.sorted_unstable().dedup().collect_vec();
        Self {
            group: group.clone(),
            is_centred: model.is_centred,
            is_linear: model.form.sides[side].is_linear(),
            is_signed: orbits.iter().any(|orbit| orbit.signs.contains(&-1)),
            shifts: moves
                .iter()
                .filter(|step| !step.reverses && step.turn == 0)
                .map(|step| step.shift)
                .collect(),
            orbits,
            orbit_of,
            moves,
            maps: OnceLock::new(),
        }
    }

    /// The entry of an invariant vector on each orbit.
    pub(crate) fn by_orbit(&self, vector: &[i16]) -> impl Iterator<Item = i16> {
        self.orbits.iter().map(|orbit| vector[orbit.places[0]])
    }

    /// The invariant vector with these entries on the orbits.
    pub(crate) fn spread(&self, by_orbit: &[i16]) -> Vector {
        let mut vector: Vector = self.orbit_of.iter().map(|&orbit| by_orbit[orbit]).collect();
        if self.is_signed {
            self.orbits
                .iter()
                .flat_map(Orbit::signed_places)
                .for_each(|(place, sign)| vector[place] *= sign);
        }
        vector
    }

    /// Whether the entries of a vector are equal along each orbit, but for its signs.
    pub(crate) fn is_invariant(&self, vector: &[i16]) -> bool {
        self.orbits
            .iter()
            .all(|orbit| orbit.signed_places().map(|(x, sign)| sign * vector[x]).all_equal())
    }

    /// For each orbit, the orbit that `x -> unit * x + shift` takes it to. The map must permute the orbits.
    pub(crate) fn permutation(&self, unit: usize, shift: usize) -> Vec<usize> {
        let (group, n) = (&self.group, self.group.order());
        let image = |place: usize| match group.is_residues() {
            true => (if place < n { 0 } else { n }) + (unit * place + shift) % n,
            false => place / n * n + group.sum(group.multiple(unit as i64, place % n), shift),
        };
        self.orbits.iter().map(|orbit| self.orbit_of[image(orbit.places[0])]).collect()
    }

    /// For each orbit, the orbit of its opposite places.
    pub(crate) fn reversal(&self) -> Vec<usize> {
        self.permutation(self.group.exponent() - 1, 0)
    }

    /// The *member* that stands for a vector: its least image under the maps that keep every PAF. Where
    /// vectors are centred, this one must be centred already.
    pub(crate) fn member(&self, vector: &[i16]) -> Vector {
        let maps = self.maps();
        let (mut least, mut entries) = (Vec::from_iter(maps), vec![0; maps.len()]);
        // No branch depends on the entries, and about half of the maps go at each place.
        for place in 0..vector.len() {
            if least.len() == 1 {
                break;
            }
            let (mut lowest, mut kept) = (i16::MAX, 0);
            for (entry, map) in entries.iter_mut().zip(&least) {
                let (source, sign) = map.source(place);
                *entry = sign * vector[source];
                lowest = lowest.min(*entry);
            }
            for (at, &entry) in entries[..least.len()].iter().enumerate() {
                least[kept] = least[at];
                kept += usize::from(entry == lowest);
            }
            least.truncate(kept);
        }
        least[0].entries(vector).collect()
    }

    /// How many maps keep every PAF.
    pub(crate) fn map_count(&self) -> usize {
        self.maps().len()
    }

    /// How many of the maps that keep every PAF fix this vector.
    pub(crate) fn maps_fixing(&self, vector: &[i16]) -> usize {
        self.maps().iter().filter(|map| map.entries(vector).eq(vector.iter().copied())).count()
    }

    /// The vectors that a member stands for, some more than once.
    pub(crate) fn images(&self, member: &[i16]) -> Vec<Vector> {
        let images = self.maps().iter().map(|map| map.entries(member).collect());
        if !self.is_centred {
            return images.collect();
        }
        let shifted =
            |(image, &shift): (Vector, &usize)| [&image[shift..], &image[..shift]].concat().into();
        images.cartesian_product(&self.shifts).map(shifted).collect()
    }

    /// Whether some sequence could lie above a vector: the centroid of one is an invariant shift.
    pub(crate) fn allows_centroid(&self, vector: &[i16]) -> bool {
        let has_one =
            self.is_linear && self.group.is_residues() && vector.len() == self.group.order();
        !has_one || self.shifts.binary_search(&vector::centroid(vector)).is_ok()
    }

    /// Whether every vector equals its reversal.
    pub(crate) fn is_symmetric(&self) -> bool {
        self.is_linear
            && (0..self.group.order())
                .all(|x| self.orbit_of[x] == self.orbit_of[self.group.multiple(-1, x)])
    }

    /// The shifts, multiples and conjugate reversals that keep a vector's sum.
    pub(crate) fn maps_keeping(&self, sum: &[i16]) -> Vec<Map> {
        let n = self.group.order();
        let sums =
            |entries: Vec<i16>| entries.chunks(n).map(|plane| plane.iter().sum()).collect_vec();
        let vector =
            sum.iter().flat_map(|&entry| [entry].into_iter().pad_using(n, |_| 0)).collect_vec();
        let mut maps = self.moves.iter().map(|step| self.map_of(step)).collect_vec();
        maps.retain(|map| sum.iter().eq::<&Vec<i16>>(&sums(map.entries(&vector).collect())));
        maps
    }

    fn maps(&self) -> &[Map] {
        let is_used = |step: &&SideMove| !self.is_centred || (step.shift, step.turn) == (0, 0);
        self.maps.get_or_init(|| {
            self.moves.iter().filter(is_used).map(|step| self.map_of(step)).collect()
        })
    }

    fn map_of(&self, step: &SideMove) -> Map {
        step.map(&self.group, self.orbit_of.len() / self.group.order())
    }
}
