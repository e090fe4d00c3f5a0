//! Divides the symmetries that keep a section out of its sides.
//!
//! Each side keeps at least one vector from every orbit of the section's [`Stabiliser`] and of the reversal.
//! Above a member, the maps that keep it are divided out by two linear conditions:
//!
//! - Let `g` move some orbits round in cycles of length `n`, and let `r` have the order `n` modulo a prime
//!   `q`. With the weights `1, r, r^2, ...` along each cycle, `g` multiplies a vector's weighted sum by a
//!   power of `r`. So the sum can be taken to be 0, or the least of its multiples by those powers.
//! - Let `t` exchange two halves of a column, each of which `g` keeps. Then the first can be taken to have no
//!   lesser sum than the second.
//!
//! A sliced section finds its pairs in other jobs if it keeps other vectors. So all choices here are part of the
//! numbering of the jobs, and rest on exact counts alone.

use std::cmp::Reverse;
use std::iter::successors;
use std::ops::Range;

use itertools::Itertools;
use lp_space::Constraints;

use super::anchors;
use crate::lift::stabiliser::{Permutation, Stabiliser};
use crate::model::LiftStep;
use crate::vector::Vector;

/// The prime is the first that is this many times the length of a cycle. A sum of 0 is not reduced, and a
/// greater prime makes that rarer, but multiplies the states of the trellis.
const PRIME_PER_LENGTH: usize = 4;

/// The most states of all congruences together, and the fewest candidates for each.
const MAX_STATES: f64 = (1 << 14) as f64;
const CANDIDATES_PER_STATE: f64 = 1000.0;

/// Short cycles are taken together until they have this many orbits, whose sum is then seldom 0.
const LEAST_WEIGHTED: usize = 8;

/// Fewer candidates do not repay the conditions, and more are out of reach even with them.
const REDUCED_SIZES: Range<f64> = 1e5..1e24;

/// The conditions on the vectors above one member.
#[derive(Default)]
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

/// A member of a task, with the conditions on the vectors above it.
pub(super) struct ReducedMember {
    pub(super) vector: Vector,
    /// How many candidates of a section lie above it, before the reduction.
    pub(super) size: f64,
    pub(super) reduction: Reduction,
}

impl ReducedMember {
    pub(super) fn whole(vector: &Vector, size: f64) -> Self {
        Self { vector: vector.clone(), size, reduction: Reduction::default() }
    }
}

/// The members of one side that are kept, each with its reduction. The other congruences have `states` states.
pub(super) fn reduced(
    (stabiliser, side): (&Stabiliser, usize),
    members: impl Iterator<Item = ReducedMember>,
    states: f64,
) -> Vec<ReducedMember> {
    let (step, orbits) = (stabiliser.step, &stabiliser.step.level.layouts[side].orbits);
    let mut kept = members.filter(|member| stabiliser.is_least(side, &member.vector)).collect_vec();
    for member in kept.iter_mut().filter(|member| REDUCED_SIZES.contains(&member.size)) {
        let mut maps = stabiliser.keeping(side, &member.vector);
        let anchors =
            if maps.is_empty() { Vec::new() } else { anchors::all(step, side, &member.vector) };
        maps.retain(|(map, _)| anchors.iter().all(|anchor| anchor.is_kept_by(orbits, map)));
        if !maps.is_empty() {
            let most = (MAX_STATES.min(member.size / CANDIDATES_PER_STATE) / states) as usize;
            member.reduction = Reduction::new((step, side), &maps, most);
        }
    }
    kept
}

impl Reduction {
    /// The conditions that divide out some maps, with a prime of at most `most`.
    fn new((step, side): (&LiftStep, usize), maps: &[(Permutation, bool)], most: usize) -> Self {
        let orbits = &step.level.layouts[side].orbits;
        let columns = orbits.iter().map(|orbit| step.below.orbit_below(&step.level, side, orbit));
        let columns = columns.collect_vec();

        // The reversal alone is better served by the halves.
        let choices =
            maps.iter().filter(|(_, decimates)| *decimates && most > 2).flat_map(|(map, _)| {
                let mut all = cycles(map);
                all.sort_by_key(Vec::len);
                let alike = all.into_iter().chunk_by(Vec::len);
                Vec::from_iter(alike.into_iter().map(|(_, cycles)| (cycles.collect_vec(), map)))
            });
        let mut longest_first = choices.sorted_by_key(|(cycles, _)| Reverse(cycles[0].len()));
        let best = longest_first
            .find_map(|(cycles, map)| Some((Self::of_cycles(cycles, &columns, most)?, map)));
        let identity = (0..orbits.len()).collect_vec();
        let (mut reduction, rotation) = best.unwrap_or((Self::default(), &identity));

        let names = reduction.names(rotation);
        let halves = maps.iter().filter_map(|(map, decimates)| {
            Some((halves([rotation, map], &names, &columns)?, *decimates))
        });
        let best = halves.min_by_key(|(half, decimates)| (Reverse(half.len()), *decimates));
        if let Some((pairs, decimates)) = best.filter(|best| best.0.len() > 1) {
            let is_fixed = |orbit: &usize| {
                columns[*orbit] == columns[pairs[0][0]] && !pairs.as_flattened().contains(orbit)
            };
            reduction.fixed = (0..orbits.len()).filter(is_fixed).collect();
            reduction.half = pairs.iter().map(|pair| pair[0]).collect();
            reduction.decimates |= decimates;
        }
        reduction
    }

    /// A name for each orbit: the least orbit of its cycle. The weighted cycles have the greatest names.
    fn names(&self, rotation: &[usize]) -> Vec<usize> {
        let mut names = (0..rotation.len()).collect_vec();
        for cycle in cycles(rotation) {
            let is_weighted = self.weights.iter().any(|weighted| weighted.0 == cycle[0]);
            let name = cycle[0] + usize::from(is_weighted) * rotation.len();
            cycle.iter().for_each(|&orbit| names[orbit] = name);
        }
        names
    }

    /// The weighted sum over some cycles of one length. `None` if that sum would stay open for much of the trellis.
    fn of_cycles(cycles: Vec<Vec<usize>>, columns: &[usize], most: usize) -> Option<Self> {
        let n = Some(cycles[0].len()).filter(|n| 2 * n <= columns.len() + 1)?;
        let primes =
            (n + 1..=most).step_by(n).filter(|&number| primal_check::miller_rabin(number as u64));
        let prime = primes.take_while_inclusive(|&prime| prime < PRIME_PER_LENGTH * n).last()?;
        let powers = |base: usize| crate::primes::powers(base, prime);
        let root = (2..prime).find(|&base| powers(base).take(n + 1).count() == n)?;
        let spread = |cycle: &Vec<usize>| {
            cycle.iter().filter(|&&orbit| columns[orbit] != columns[cycle[0]]).count()
        };
        let cycles =
            cycles.into_iter().sorted_by_cached_key(|cycle| (spread(cycle), columns[cycle[0]]));
        let cycles = cycles.take(LEAST_WEIGHTED.div_ceil(n)).collect_vec();
        let weights = cycles.iter().zip((1..prime).cycle()).flat_map(|(cycle, factor)| {
            cycle
                .iter()
                .zip(powers(root))
                .map(move |(&orbit, power)| (orbit, factor * power % prime))
        });
        let is_least = |&sum: &usize| powers(root).all(|power| power * sum % prime >= sum);
        let (weights, sums) = (weights.collect(), (0..prime).filter(is_least).collect());
        let reduction = Self { weights, prime, sums, decimates: true, ..Self::default() };
        let order = reduction.order(columns).into_iter();
        let open = order
            .skip_while(|&orbit| reduction.weights.iter().all(|weight| weight.0 != orbit))
            .count();
        (2 * open <= columns.len() + 1).then_some(reduction)
    }

    /// The orbits, each of which lies in a column, in an order that soon completes each condition.
    pub(super) fn order(&self, columns: &[usize]) -> Vec<usize> {
        let (mut is_last, mut ranks) = (vec![false; columns.len()], vec![1; columns.len()]);
        self.weights
            .iter()
            .for_each(|&(orbit, _)| (is_last[columns[orbit]], ranks[orbit]) = (true, 2));
        self.half.iter().chain(&self.fixed).for_each(|&orbit| ranks[orbit] = 0);
        (0..columns.len())
            .sorted_by_key(|&orbit| (is_last[columns[orbit]], columns[orbit], ranks[orbit]))
            .collect()
    }

    /// About what share of the vectors the reduction keeps.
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

    /// About how many times as many edges the reduction gives a trellis with this many layers.
    pub(super) fn growth(&self, layers: usize) -> f64 {
        let full = self.weights.len().saturating_sub(self.prime.max(1).ilog2() as usize);
        1.0 + (self.prime * full).max(1 << self.weights.len().min(8)) as f64 / layers as f64
            * f64::from(self.prime > 0)
    }

    /// Adds the conditions of the reduction, which must come after all others.
    pub(super) fn require(
        &self,
        (step, side): (&LiftStep, usize),
        member: &[i16],
        constraints: &mut Constraints,
    ) {
        let (top, below) = (&*step.level, &*step.below);
        let orbits = &top.layouts[side].orbits;
        if let Some(&first) = self.half.first() {
            // The halves and the fixed orbits add up to the column.
            let column = &below.layouts[side].orbits[below.orbit_below(top, side, &orbits[first])];
            let share = |&orbit: &usize| (orbit, orbits[orbit].places.len() / column.places.len());
            let doubled = self.half.iter().map(share).map(|(orbit, share)| (orbit, 2 * share));
            let weights = doubled.chain(self.fixed.iter().map(share)).collect_vec();
            let most = below.factor() as i64;
            let sums = (member[column.places[0]].into()..=most).step_by(2).collect_vec();
            constraints.require_any(2 * most as usize + 1, &weights, &sums);
        }
        if !self.weights.is_empty() {
            let sums = self.sums.iter().map(|&sum| sum as i64).collect_vec();
            constraints.require_any(self.prime, &self.weights, &sums);
        }
    }
}

/// In the column that has the most, each two orbits that `exchange` exchanges. `rotation` keeps the firsts of them
/// together, and they have the lesser [names](Reduction::names).
fn halves(
    [rotation, exchange]: [&[usize]; 2],
    names: &[usize],
    columns: &[usize],
) -> Option<Vec<[usize; 2]>> {
    let mut is_usable = vec![true; columns.len()];
    for (orbit, &column) in columns.iter().enumerate() {
        is_usable[column] &= columns[rotation[orbit]] == column
            && columns[exchange[orbit]] == column
            && names[exchange[rotation[orbit]]] == names[exchange[orbit]]
            && names[exchange[exchange[orbit]]] == names[orbit];
    }
    let pairs = exchange.iter().enumerate().map(|(orbit, &image)| [orbit, image]);
    let pairs =
        pairs.filter(|&[orbit, image]| is_usable[columns[orbit]] && names[orbit] < names[image]);
    let pairs = pairs.sorted_by_key(|pair| columns[pair[0]]).collect_vec();
    let by_column = pairs.chunk_by(|a, b| columns[a[0]] == columns[b[0]]);
    by_column.min_by_key(|pairs| Reverse(pairs.len())).map(<[_]>::to_vec)
}

/// The cycles of a permutation that have more than one orbit, each from its least.
fn cycles(map: &[usize]) -> Vec<Vec<usize>> {
    let (mut is_seen, mut cycles) = (vec![false; map.len()], Vec::new());
    let mut cycle = Vec::with_capacity(map.len());
    for first in 0..map.len() {
        if map[first] != first && !is_seen[first] {
            cycle.clear();
            cycle.extend(successors(Some(first), |&orbit| {
                Some(map[orbit]).filter(|&to| to != first)
            }));
            cycle.iter().for_each(|&orbit| is_seen[orbit] = true);
            cycles.push(cycle.clone());
        }
    }
    cycles
}
