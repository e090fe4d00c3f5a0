//! The keys and conditions that a keyed lift has, and how finely it cuts by them.

use std::sync::Arc;

use lp_space::MAX_OPEN_CONSTRAINTS;
use serde::{Deserialize, Serialize};

use super::anchors;
use super::keys::{Condition, Key};
use super::trellis_cost::TrellisShape;
use crate::join::Join;
use crate::model::{LiftStep, Task};

/// Keys are not added past this many states, which bounds the memory of a trellis.
const MAX_STATES: f64 = (1 << 17) as f64;

/// Keys are added while they slow the search by less than this factor: smaller sections need less
/// memory, spread better over threads and shards, and lose less to a kill.
const PRICE_OF_A_KEY: f64 = 1.03;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Cuts {
    /// How many of the conditions and keys cut each case into sections.
    pub(crate) keys: usize,
    /// A side with more candidates than this is sliced, and every two slices are joined.
    pub(crate) slice: u64,
    /// Whether the symmetries that keep a section are divided out of its sides.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub(crate) reduced: bool,
}

#[derive(Clone)]
pub(crate) struct KeyedLift {
    pub(super) step: Arc<LiftStep>,
    pub(crate) join: Arc<Join>,
    pub(super) conditions: Vec<Condition>,
    /// The keys that no condition decides, each with the number of values that it typically takes.
    pub(super) keys: Vec<(Key, f64)>,
    /// The shape of each side's trellis without any cut.
    pub(super) shapes: [TrellisShape; 2],
    /// As in [`Cuts`]. With `None`, each case is cut by as many keys as suit it.
    pub(super) key_count: Option<usize>,
    pub(super) slice: u64,
    pub(super) is_reducing: bool,
    pub(super) most_cases: usize,
}

impl KeyedLift {
    /// A lift that cuts each case as is cheapest and slices none, which suits work that is never recorded.
    pub(crate) fn new(step: Arc<LiftStep>) -> Self {
        let (level, below, keys) = (&step.level, &step.below, Key::all(&step));
        let (conditions, keys) = match level.twisting_unit() {
            Some(twist) => Condition::of_twist(twist, &keys, level, below.n),
            None => (Vec::new(), keys),
        };
        let keys = keys.into_iter().map(|key| (key, key.range(level, below.n) as f64)).collect();

        // A sum of k entries wanders over about 1.7 sqrt(k) values.
        let spread = |entries: usize| (1.7 * (entries as f64).sqrt()).max(1.0);
        let shapes = [0, 1].map(|side| {
            let orbits = &level.layouts[side].orbits;
            let signs = below.factor().min(orbits.len() * level.factor());
            TrellisShape {
                choices: orbits.iter().map(|orbit| orbit.values.len()).sum::<usize>() as f64,
                residue_states: step.counts[side].shifts,
                sum_states: spread(signs) * spread(level.total_norm),
            }
        });
        let join = Arc::new(Join::new(level.clone(), &[below]));
        let (key_count, slice, is_reducing, most_cases) = (None, u64::MAX, false, usize::MAX);
        Self { step, join, conditions, keys, shapes, key_count, slice, is_reducing, most_cases }
    }

    /// `None` if the lift has too few conditions and keys for the cuts.
    pub(crate) fn with_cuts(&self, Cuts { keys, slice, reduced }: Cuts) -> Option<Self> {
        let is_reducing = reduced && self.can_reduce();
        let is_possible = keys <= self.most_cuts(reduced) && slice > 0;
        is_possible.then(|| Self { key_count: Some(keys), slice, is_reducing, ..self.clone() })
    }

    /// A lift that slices as finely as asked, and leaves out all but the most even norms.
    pub(crate) fn for_sampling(&self, slice: u64) -> Self {
        Self { slice, most_cases: 1, ..self.clone() }
    }

    /// The numbers of conditions and keys that keep a trellis small enough.
    pub(super) fn useful_cuts(&self, reduced: bool) -> impl Iterator<Item = usize> {
        let states = self.shapes[0].states().max(self.shapes[1].states());
        let is_small = move |&count: &usize| count == 0 || states * self.cells(count) <= MAX_STATES;
        (0..=self.most_cuts(reduced)).take_while(is_small)
    }

    /// Only the sequences are reduced, since a list needs every vector of a task.
    fn can_reduce(&self) -> bool {
        self.step.level.is_top() && self.join.can_mark_all()
    }

    fn most_cuts(&self, reduced: bool) -> usize {
        // The compression, the norm, each anchor, each size of block and each part of a reduction take a lane.
        let anchors = if self.step.level.model.is_centred { 1 } else { anchors::MAX_ANCHORS };
        let blocks = self.step.blocks.as_ref().map_or(0, |blocks| blocks.counts.len());
        let lanes = 2 + anchors + blocks + 2 * usize::from(reduced && self.can_reduce());
        (self.conditions.len() + self.keys.len()).min(MAX_OPEN_CONSTRAINTS.saturating_sub(lanes))
    }

    /// With some conditions and keys, one candidate in about this many lies in a given section.
    pub(super) fn cells(&self, cuts: usize) -> f64 {
        let conditions = self.conditions.iter().map(|condition| condition.range as f64);
        conditions.chain(self.keys.iter().map(|&(_, range)| range)).take(cuts).product()
    }

    /// For each side, about how many of a vector's shifts keep its compression and meet the anchors.
    pub(super) fn unfixed_shifts(&self, task: &Task) -> [f64; 2] {
        [0, 1].map(|side| anchors::unfixed_shifts(&self.step, side, &task.sides[side][0]))
    }
}

/// Of some ever finer cuts, the finest whose price is about the least.
pub(super) fn best_cut<T>(cuts: impl Iterator<Item = T>, price_of: impl Fn(&T) -> f64) -> T {
    let (mut best, mut least) = (None, f64::INFINITY);
    for cut in cuts {
        let price = price_of(&cut);
        if price > 4.0 * least {
            break;
        }
        least = least.min(price);
        if best.is_none() || price <= PRICE_OF_A_KEY * least {
            best = Some(cut);
        }
    }
    best.expect("there is a cut without keys")
}
