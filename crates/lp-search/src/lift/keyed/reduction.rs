//! Divides the symmetries that keep a piece out of its sides.
//!
//! Each side keeps at least one vector from every orbit of the piece's decimations and of the reversal.
//! The two sides choose on their own, so the join must use a mark that no decimation changes, and try each
//! on a match. Above a member, the maps that keep it are divided out by two linear conditions:
//!
//! - Let `g` move some orbits round in cycles of length `n`, and let `r` have the order `n` modulo a prime
//!   `q`. With the weights `1, r, r^2, ...` along each cycle, `g` multiplies a vector's weighted sum by a
//!   power of `r`. So the sum can be taken to be 0, or the least of its multiples by those powers.
//! - Let `t` exchange two halves of a column, each of which `g` keeps. Then the first can be taken to have no
//!   lesser sum than the second.
//!
//! A sliced piece finds its pairs in other jobs if it keeps other vectors. So all choices here are part of the
//! numbering of the jobs, and rest on exact counts alone.

use std::iter::successors;

use itertools::Itertools;
use lp_space::Constraints;

use super::anchors;
use crate::lift::Rise;
use crate::model::{Symmetry, Vector};

/// The prime is the first that is this many times the length of a cycle. A sum of 0 is not reduced, and a
/// greater prime makes that rarer, but multiplies the states of the trellis.
const PRIME_PER_LENGTH: usize = 4;

/// The most states of all congruences together, and the fewest candidates for each.
const MAX_STATES: f64 = (1 << 14) as f64;
const CANDIDATES_PER_STATE: f64 = 1000.0;

/// Short cycles are taken together until they have so many orbits, whose sum is then seldom 0.
const LEAST_WEIGHTED: usize = 8;

/// A side with fewer candidates is left as it is.
const LEAST_CANDIDATES: f64 = 1e5;

/// For each orbit, the orbit that a map takes it to.
type Permutation = Vec<usize>;

/// The conditions on the vectors above one member.
#[derive(Clone, Debug, Default)]
pub(super) struct Reduction {
    /// The weight of each orbit that has one, the prime, and the sums that are kept.
    weights: Vec<(usize, usize)>,
    prime: usize,
    sums: Vec<usize>,
    /// The first half of a column, and the orbits of that column which lie in neither.
    half: Vec<usize>,
    fixed: Vec<usize>,
    /// Whether it divides out a map that changes PAFs.
    pub(super) decimates: bool,
}

/// The members of one side that are kept, of those with so many candidates under congruences with so many
/// states. `decimations` keep the side.
pub(super) fn reduced(
    (rise, side): (&Rise, usize),
    members: impl Iterator<Item = (Vector, f64)>,
    decimations: &[Symmetry],
    states: f64,
) -> Vec<(Vector, f64, Reduction)> {
    let below = &*rise.below;
    let kept = members.filter_map(|(member, size)| {
        let image = |own: &Symmetry| below.layouts[side].member(&own.mapped(below, &member));
        if decimations[1..].iter().any(|own| image(own) < member) {
            return None;
        }
        let maps = (size >= LEAST_CANDIDATES).then(|| keeping((rise, side), &member, decimations));
        let most = (MAX_STATES.min(size / CANDIDATES_PER_STATE) / states) as usize;
        let reduction = Reduction::new((rise, side), &maps.unwrap_or_default(), most);
        Some((member, size, reduction))
    });
    kept.collect()
}

/// What the decimations and their reversals do to the orbits, if they keep a member and its anchors. Each
/// comes with whether it changes PAFs.
fn keeping(
    (rise, side): (&Rise, usize),
    member: &[i16],
    decimations: &[Symmetry],
) -> Vec<(Permutation, bool)> {
    let (top, below) = (&*rise.level, &*rise.below);
    let (layout, lower) = (&top.layouts[side], &below.layouts[side]);
    let [reversal, lower_reversal] =
        [layout, lower].map(|own| own.permutation(top.group.exponent() - 1, 0));
    let (entries, numbers) = (
        lower.by_orbit(member).collect_vec(),
        layout.orbit_of.iter().map(|&orbit| orbit as i16).collect_vec(),
    );
    let mut maps = Vec::new();
    for (index, decimation) in decimations.iter().enumerate() {
        let image = lower.by_orbit(&decimation.mapped(below, member)).collect_vec();
        let own = || {
            let images = decimation.mapped(top, &numbers);
            layout.by_orbit(&images).map(|orbit| orbit as usize).collect_vec()
        };
        if index > 0 && image == entries {
            maps.push((own(), true));
        }
        if top.model.planes == 1 && lower_reversal.iter().map(|&at| &image[at]).eq(&entries) {
            maps.push((own().into_iter().map(|orbit| reversal[orbit]).collect(), index > 0));
        }
    }
    let anchors = if maps.is_empty() { Vec::new() } else { anchors::all(rise, side, member) };
    maps.retain(|(map, _)| anchors.iter().all(|own| own.is_kept_by(&layout.orbits, map)));
    maps
}

impl Reduction {
    /// With a prime of at most `most`.
    fn new((rise, side): (&Rise, usize), maps: &[(Permutation, bool)], most: usize) -> Self {
        let orbits = &rise.level.layouts[side].orbits;
        let columns = orbits.iter().map(|own| rise.below.orbit_below(&rise.level, side, own));
        let columns = if maps.is_empty() { return Self::default() } else { columns.collect_vec() };

        // The reversal alone is better served by the halves.
        let choices = maps.iter().filter(|(_, decimates)| *decimates).flat_map(|(map, _)| {
            let by_length = cycles(map).into_iter().into_group_map_by(Vec::len).into_values();
            let usable = by_length.filter_map(|own| Self::of_cycles(own, &columns, most));
            usable.map(move |own| (own, map)).sorted_by_key(|own| own.0.weights.clone())
        });
        let best = choices.min_by(|a, b| a.0.share().total_cmp(&b.0.share()));
        let identity = (0..orbits.len()).collect_vec();
        let (mut reduction, rotation) = best.unwrap_or((Self::default(), &identity));

        let weighted = reduction.weights.iter().map(|own| own.0).collect_vec();
        let halves = maps.iter().flat_map(|(map, decimates)| {
            let each = (0..rise.below.layouts[side].orbits.len())
                .map(|column| halves([rotation, map], &columns, column, &weighted));
            each.flatten().map(|own| (own, *decimates)).collect_vec()
        });
        let best =
            halves.min_by_key(|([half, _], decimates)| (usize::MAX - half.len(), *decimates));
        if let Some(([half, fixed], decimates)) = best.filter(|own| own.0[0].len() > 1) {
            (reduction.half, reduction.fixed) = (half, fixed);
            reduction.decimates |= decimates;
        }
        reduction
    }

    /// From some cycles of one length. `None` if its sum would stay open for much of the trellis.
    fn of_cycles(cycles: Vec<Vec<usize>>, columns: &[usize], most: usize) -> Option<Self> {
        let n = cycles[0].len();
        let spread = |cycle: &Vec<usize>| cycle.iter().map(|&own| columns[own]).unique().count();
        let cycles = cycles.into_iter().sorted_by_key(|own| (spread(own), columns[own[0]]));
        let cycles = cycles.take(LEAST_WEIGHTED.div_ceil(n)).collect_vec();
        let primes =
            (n + 1..=most).step_by(n).filter(|&own| primal_check::miller_rabin(own as u64));
        let prime = primes.take_while_inclusive(|&own| own < PRIME_PER_LENGTH * n).last()?;
        let powers = |base: usize| {
            successors(Some(1), move |own| Some(own * base % prime).filter(|&next| next != 1))
        };
        let root = (2..prime).find(|&own| powers(own).count() == n)?;
        let weights = cycles.iter().zip((1..prime).cycle()).flat_map(|(cycle, factor)| {
            cycle.iter().zip(powers(root)).map(move |(&orbit, own)| (orbit, factor * own % prime))
        });
        let is_least = |&sum: &usize| powers(root).all(|own| own * sum % prime >= sum);
        let (weights, sums) = (weights.collect(), (0..prime).filter(is_least).collect());
        let reduction = Self { weights, prime, sums, decimates: true, ..Self::default() };
        let order = (0..columns.len()).sorted_by_key(|&own| reduction.rank(own, columns));
        let open = order.skip_while(|&own| !reduction.is_weighted(own)).count();
        (2 * open <= columns.len() + 1).then_some(reduction)
    }

    /// Orders the orbits by column, so that each condition is soon complete.
    pub(super) fn rank(&self, orbit: usize, columns: &[usize]) -> (bool, usize, bool, bool) {
        let is_last = self.weights.iter().any(|own| columns[own.0] == columns[orbit]);
        let is_early = self.half.contains(&orbit) || self.fixed.contains(&orbit);
        (is_last, columns[orbit], !is_early, self.is_weighted(orbit))
    }

    fn is_weighted(&self, orbit: usize) -> bool {
        self.weights.iter().any(|own| own.0 == orbit)
    }

    /// About what share of the vectors it keeps.
    pub(super) fn share(&self) -> f64 {
        let of_weights = match self.weights.len() {
            0 => 1.0,
            count => {
                self.sums.len() as f64 / self.prime as f64 + 1.0 / (1u64 << count.min(60)) as f64
            }
        };
        let of_halves = match self.half.len() {
            0 => 1.0,
            count => 0.5 + 0.3 / (count as f64).sqrt(),
        };
        of_weights * of_halves
    }

    /// About how many times as many edges it gives a trellis with so many layers.
    pub(super) fn growth(&self, layers: usize) -> f64 {
        let full = self.weights.len().saturating_sub(self.prime.max(1).ilog2() as usize);
        1.0 + (self.prime * full).max(1 << self.weights.len().min(8)) as f64 / layers as f64
            * f64::from(self.prime > 0)
    }

    /// Adds its conditions, after all others.
    pub(super) fn require(
        &self,
        (rise, side): (&Rise, usize),
        member: &[i16],
        constraints: &mut Constraints,
    ) {
        let (top, below) = (&*rise.level, &*rise.below);
        let orbits = &top.layouts[side].orbits;
        if let Some(&first) = self.half.first() {
            // The halves and the fixed orbits add up to the column.
            let column = &below.layouts[side].orbits[below.orbit_below(top, side, &orbits[first])];
            let share = |&own: &usize| (own, orbits[own].places.len() / column.places.len());
            let doubled = self.half.iter().map(share).map(|(own, share)| (own, 2 * share));
            let weights = doubled.chain(self.fixed.iter().map(share)).collect_vec();
            let most = below.factor() as i64;
            let sums = (member[column.places[0]].into()..=most).step_by(2).collect_vec();
            constraints.require_any(2 * most as usize + 1, &weights, &sums);
        }
        if !self.weights.is_empty() {
            let sums = self.sums.iter().map(|&own| own as i64).collect_vec();
            constraints.require_any(self.prime, &self.weights, &sums);
        }
    }
}

/// Those of more than one orbit, each from its least.
fn cycles(map: &[usize]) -> Vec<Vec<usize>> {
    let all = (0..map.len()).map(|first| cycle(map, first).collect_vec());
    all.filter(|own| own.len() > 1 && own.iter().min() == own.first()).collect()
}

fn cycle(map: &[usize], first: usize) -> impl Iterator<Item = usize> {
    successors(Some(first), move |&own| Some(map[own]).filter(|&next| next != first))
}

/// Orbits of a column that `rotation` keeps and `exchange` exchanges with as many others, among which are any
/// of its `weighted` ones; and the rest of the column. `None` unless both maps keep the column.
fn halves(
    [rotation, exchange]: [&[usize]; 2],
    columns: &[usize],
    column: usize,
    weighted: &[usize],
) -> Option<[Vec<usize>; 2]> {
    let orbits = columns.iter().positions(|&own| own == column).collect_vec();
    if orbits
        .iter()
        .any(|&own| columns[rotation[own]] != column || columns[exchange[own]] != column)
    {
        return None;
    }
    let (mut first, mut second) = (Vec::new(), Vec::new());
    for &orbit in orbits.iter().sorted_by_key(|own| !weighted.contains(own)) {
        let [own, other] =
            [orbit, exchange[orbit]].map(|at| cycle(rotation, at).sorted().collect_vec());
        let goes_to =
            |from: &[usize], to: &[usize]| from.iter().all(|&at| to.contains(&exchange[at]));
        let is_new = !first.contains(&orbit) && !second.contains(&orbit);
        if is_new && own != other && goes_to(&own, &other) && goes_to(&other, &own) {
            first.extend(other);
            second.extend(own);
        }
    }
    let fixed = orbits.into_iter().filter(|own| !first.contains(own) && !second.contains(own));
    let fixed = fixed.collect();
    Some([first, fixed])
}
