//! The invariant compressions to one quotient of the group: their PAFs and their symmetries.

use std::collections::BTreeSet;
use std::sync::{Arc, OnceLock};

use itertools::{Itertools, iproduct};
use lp_core::AbelianGroup;
use lp_space::Orbit;

use super::map::Map;
use super::{Layout, Model, Symmetry, Table, Vector, least_images, parts, vector};

/// The vectors that are compressions, to one quotient, of sequences which the multipliers fix. The
/// top level holds the sequences themselves.
#[derive(Debug)]
pub(crate) struct Level {
    pub(crate) model: Arc<Model>,
    /// See [`Model::levels`].
    pub(crate) name: usize,
    /// The quotient, and its order. A vector has so many places in each plane.
    pub(crate) group: AbelianGroup,
    pub(crate) n: usize,
    pub(crate) layouts: [Arc<Layout>; 2],
    /// The places of the nonzero shifts, in classes on which every PAF is constant. Each is sorted.
    pub(crate) classes: Vec<Vec<usize>>,
    /// All that act differently on the PAFs, starting with the identity.
    pub(crate) symmetries: Vec<Symmetry>,
    /// What the norms of a complementary pair add to; see [`lp_space::Orbit::norm`].
    pub(crate) total_norm: usize,
    /// Over the residues, the units that change the real part of no PAF, in ascending order.
    pub(crate) paf_preserving_units: Vec<usize>,
    /// The images of the model's, each once, starting with the identity.
    pub(super) paf_preserving: Vec<Table>,
    /// The place here of each place of a sequence, and for each place here one that lies above it.
    of_top: Vec<usize>,
    in_top: Vec<usize>,
    /// For each of the model's decimations with each of its alternations, if that acts here.
    maps: Vec<Option<Map>>,
    /// The group's table of addition.
    sums: OnceLock<Vec<u16>>,
    /// See [`Level::frequency_classes`].
    pub(super) frequency_classes: OnceLock<Vec<Vec<usize>>>,
}

/// Levels of one group and kind that have the same signature have the same vectors and symmetries.
#[derive(PartialEq, Eq, Hash)]
pub(crate) struct Signature {
    name: usize,
    layouts: [(Vec<Orbit>, Vec<usize>); 2],
    paf_preserving: Vec<Table>,
    /// Each with whether it exchanges the sides.
    symmetries: BTreeSet<(Option<Map>, bool)>,
}

impl Level {
    pub(crate) fn new(model: &Arc<Model>, name: usize) -> Self {
        let group = super::quotient_of(&model.group, name);
        let (l, n, planes) = (model.l, group.order(), model.planes);
        let place = |top: usize| top / l * n + group.element(model.group.coordinates(top % l));
        let (of_top, mut in_top) = ((0..planes * l).map(place).collect_vec(), vec![0; planes * n]);
        of_top.iter().enumerate().for_each(|(top, &place)| in_top[place] = top);
        let projected = |table: &Table| -> Table {
            in_top[..n].iter().map(|&top| of_top[usize::from(table[top])] as u16).collect()
        };

        let paf_preserving =
            model.paf_preserving.iter().map(projected).sorted().dedup().collect_vec();
        let least = least_images(paf_preserving.iter().map(|table| &**table), n);
        let least = (0..planes * n).map(|place| place / n * n + least[place % n]).collect_vec();
        let classes = parts(&least).split_off(1);
        let units = paf_preserving.iter().map(|table| usize::from(table[1 % n]));
        let paf_preserving_units =
            units.flat_map(|unit| [unit, (n - unit) % n]).sorted().dedup().collect();

        let (mut maps, mut symmetries, mut cosets) = (Vec::new(), Vec::new(), Vec::new());
        for (table, axes) in iproduct!(model.decimations.iter().map(projected), &model.alternations)
        {
            let acts = axes.iter().all(|&axis| group.factors()[axis].is_multiple_of(2));
            let source = |place: usize| {
                (
                    place / n * n + usize::from(table[place % n]),
                    alternating_sign(&group, axes, place % n),
                )
            };
            let coset = (paf_preserving.iter().map(|own| super::after(&table, own)).min(), axes);
            if acts && !cosets.contains(&coset) {
                let swaps = [false, true].into_iter().filter(|swaps| model.can_swap || !swaps);
                symmetries.extend(swaps.map(|swaps| Symmetry { map: maps.len(), swaps }));
                cosets.push(coset);
            }
            maps.push(acts.then(|| (0..planes * n).map(source).collect()));
        }

        let squares = model.psd_bound as i32 + model.paf_sum * (l / n) as i32;
        let total_norm = match (l / n) % 2 {
            1 => (squares as usize - 2 * planes * n) / 8,
            _ => squares as usize / 4,
        };
        let layouts = model.by_side(|side| Layout::new(model, side, &group, &of_top, total_norm));
        let (model, sums) = (model.clone(), OnceLock::new());
        Self {
            model,
            name,
            group,
            n,
            layouts,
            classes,
            symmetries,
            total_norm,
            paf_preserving_units,
            paf_preserving,
            of_top,
            in_top,
            maps,
            sums,
            frequency_classes: OnceLock::new(),
        }
    }

    pub(crate) fn signature(&self) -> Signature {
        // Decimations that change no PAF fix or reverse each vector, so one stands for its coset.
        let symmetry = |&own: &Symmetry| {
            let after = |table: &Table| self.map(own).map(|map| map.after(table));
            (self.paf_preserving.iter().filter_map(after).min(), own.swaps)
        };
        Signature {
            name: self.name,
            layouts: self.layouts.each_ref().map(|own| (own.orbits.clone(), own.shifts.clone())),
            paf_preserving: self.paf_preserving.clone(),
            symmetries: self.symmetries.iter().map(symmetry).collect(),
        }
    }

    pub(crate) fn psd_bound(&self) -> usize {
        self.model.psd_bound
    }

    /// The entries of a sequence that add up to one entry here.
    pub(crate) fn factor(&self) -> usize {
        self.model.l / self.n
    }

    /// The most orbits on a side.
    pub(crate) fn orbits(&self) -> usize {
        self.layouts[0].orbits.len().max(self.layouts[1].orbits.len())
    }

    pub(crate) fn is_top(&self) -> bool {
        self.n == self.model.l
    }

    /// Whether its vectors are real, and indexed by residues.
    pub(crate) fn is_plain(&self) -> bool {
        self.model.planes == 1 && self.group.is_residues()
    }

    /// The place here below one of a higher level.
    #[inline]
    pub(crate) fn place_below(&self, above: &Self, place: usize) -> usize {
        self.of_top[above.in_top[place]]
    }

    /// The orbit here below one of a higher level.
    #[inline]
    pub(crate) fn orbit_below(&self, above: &Self, side: usize, orbit: &Orbit) -> usize {
        self.layouts[side].orbit_of[self.place_below(above, orbit.places[0])]
    }

    /// Half of what the PAFs of a complementary pair add to at a nonzero shift.
    pub(crate) fn mean_paf(&self) -> i16 {
        (self.model.paf_sum * self.factor() as i32 / 2) as i16
    }

    /// How far a vector's PAF is above half of what a pair's two PAFs add to. Two vectors are
    /// complementary exactly when their excesses are opposite, and the excess of a compression is the
    /// compression of the excess.
    pub(crate) fn excess(&self, vector: &[i16]) -> Vector {
        let (n, mean) = (self.n, self.mean_paf());
        let mut excess: Vector = if self.is_plain() {
            let pafs = vector::paf_sum(&[vector]);
            (0..n).map(|shift| pafs[shift.min(n - shift)] - mean).collect()
        } else if self.group.is_residues() {
            let (x, y) = vector.split_at(n);
            let (pafs, cross) = (vector::paf_sum(&[x, y]), vector::correlation(y, x));
            let real = (0..n).map(|shift| pafs[shift.min(n - shift)] - mean);
            real.chain((0..n).map(|shift| cross[shift] - cross[(n - shift) % n])).collect()
        } else {
            (0..vector.len())
                .map(|place| self.paf(vector, place) - if place < n { mean } else { 0 })
                .collect()
        };
        excess[0] -= (self.psd_bound() / 2) as i16;
        excess
    }

    /// The same for a vector that the multipliers fix. Over a product, that takes one shift from each class.
    pub(crate) fn invariant_excess(&self, vector: &[i16]) -> Vector {
        if self.group.is_residues() {
            return self.excess(vector);
        }
        let mut excess = vec![0; vector.len()];
        for class in self.classes.iter().map(Vec::as_slice).chain([&[0][..]]) {
            let own =
                self.paf(vector, class[0]) - if class[0] < self.n { self.mean_paf() } else { 0 };
            class.iter().for_each(|&place| excess[place] = own);
        }
        excess[0] -= (self.psd_bound() / 2) as i16;
        excess.into()
    }

    /// One place of the PAF, over any group.
    fn paf(&self, vector: &[i16], place: usize) -> i16 {
        let n = self.n;
        let sums = self.sums.get_or_init(|| {
            iproduct!(0..n, 0..n).map(|(x, y)| self.group.sum(x, y) as u16).collect()
        });
        let product = |u: &[i16], v: &[i16]| -> i16 {
            let row = &sums[place % n * n..][..n];
            row.iter().zip(v).map(|(&shifted, entry)| u[usize::from(shifted)] * entry).sum()
        };
        let (x, y) = vector.split_at(n);
        if place < n { product(x, x) + product(y, y) } else { product(y, x) - product(x, y) }
    }

    /// The exact check.
    pub(crate) fn are_complementary(&self, a: &[i16], b: &[i16]) -> bool {
        // Most that fail do so at the first shift.
        if !self.group.is_residues()
            && self.paf(a, self.n - 1) + self.paf(b, self.n - 1) != 2 * self.mean_paf()
            && self.n > 1
        {
            return false;
        }
        if !self.is_plain() {
            return self.excess(a).iter().zip(self.excess(b)).all(|(own, other)| own + other == 0);
        }
        let (sums, off_peak) = (vector::paf_sum(&[a, b]), 2 * self.mean_paf());
        sums[0] == off_peak + self.psd_bound() as i16
            && sums[1..].iter().all(|&sum| sum == off_peak)
    }

    /// Whether some sequences could lie above two vectors, by their centroids.
    pub(crate) fn allows_centroids(&self, pair: [&[i16]; 2]) -> bool {
        self.layouts.iter().zip(pair).all(|(layout, own)| layout.allows_centroid(own))
    }

    /// What a symmetry does to each vector; `None` if it mixes this level's columns.
    pub(crate) fn map(&self, symmetry: Symmetry) -> Option<&Map> {
        self.maps[symmetry.map].as_ref()
    }

    /// Over the residues, the unit by which a symmetry decimates; `None` if it alternates too.
    pub(crate) fn unit(&self, symmetry: Symmetry) -> Option<usize> {
        let (decimation, alternation) =
            num_integer::div_rem(symmetry.map, self.model.alternations.len());
        (alternation == 0).then(|| usize::from(self.model.decimations[decimation][1]) % self.n)
    }

    /// Over the residues, one unit for each of the symmetries' decimations, starting with 1.
    pub(crate) fn decimations(&self) -> Vec<usize> {
        self.symmetries.iter().filter(|own| !own.swaps).filter_map(|&own| self.unit(own)).collect()
    }

    /// The symmetries that neither alternate nor exchange.
    pub(crate) fn plain_decimations(&self) -> impl Iterator<Item = Symmetry> {
        self.symmetries.iter().copied().filter(|own| !own.swaps && !self.alternates(*own))
    }

    pub(crate) fn alternates(&self, symmetry: Symmetry) -> bool {
        !symmetry.map.is_multiple_of(self.model.alternations.len())
    }

    /// Something for each side, which is made once if they have the same multipliers.
    pub(crate) fn by_side<T>(&self, make: impl Fn(usize) -> T) -> [Arc<T>; 2] {
        self.model.by_side(make)
    }

    /// The same; `None` if it cannot be made for some side.
    pub(crate) fn try_by_side<T>(&self, make: impl Fn(usize) -> Option<T>) -> Option<[Arc<T>; 2]> {
        let [first, second] = self.by_side(|side| make(side).map(Arc::new));
        Some([(*first).clone()?, (*second).clone()?])
    }

    /// The index in `classes` of a nonzero element.
    pub(crate) fn class_of(&self, residue: usize) -> usize {
        let holds = |class: &Vec<usize>| class.binary_search(&(residue % self.n)).is_ok();
        self.classes.iter().position(holds).expect("a nonzero residue")
    }

    /// How many invariant shifts of one side keep its compression to a lower level.
    pub(crate) fn shifts_within(&self, side: usize, below: &Self) -> usize {
        let layout = &self.layouts[side];
        let is_fixed = |&x: &usize| layout.orbits[layout.orbit_of[x]].places.len() == 1;
        (0..self.n).filter(|&x| below.place_below(self, x) == 0).filter(is_fixed).count()
    }
}

/// -1 where the coordinates on the axes have an odd sum.
pub(super) fn alternating_sign(group: &AbelianGroup, axes: &[usize], element: usize) -> i16 {
    axes.iter().map(|&axis| 1 - 2 * (group.coordinates(element)[axis] % 2) as i16).product()
}
