//! Joins that differ only in the values of their keys, and how finely they are cut.

use itertools::Itertools;

use super::KeyedLift;
use super::anchors::odd_part;
use super::keys::{Action, Key};
use crate::cost::{self, Forecast, Shape};
use crate::model::{ByNorm, Symmetry, Task, Vector};

/// Keys are added while they slow the search by less than this factor: smaller pieces need less
/// memory, spread better over threads and shards, and lose less to a kill.
const PRICE_OF_A_KEY: f64 = 1.03;

/// A side is cut into at most 2 to this power slices.
const MAX_SLICE_BITS: usize = 30;

/// The part of a task with one division of the norm.
#[derive(Debug)]
pub(crate) struct Case {
    pub(super) sides: [Vec<Vector>; 2],
    pub(super) norms: [usize; 2],
    /// The real part of the first side's, at the level below.
    excess: Vector,
    /// The candidates on each side.
    sizes: [f64; 2],
    /// How many shifts of each are visited.
    unfixed: [f64; 2],
    /// Those that keep it.
    symmetries: Vec<Symmetry>,
}

/// How a case is cut into jobs, with estimates.
#[derive(Debug)]
pub(super) struct Cut {
    /// How many of the lift's conditions apply.
    pub(super) conditions: usize,
    pub(super) keys: Vec<Key>,
    actions: Vec<Action>,
    /// For each side, the number of signs that a slice fixes.
    pub(super) slice_bits: [usize; 2],
    pieces: f64,
    pub(super) job: Forecast,
}

impl Case {
    /// `counts` has the size of each member's space. `None` if a side is empty.
    pub(super) fn new(
        lift: &KeyedLift,
        task: &Task,
        counts: &[Vec<ByNorm>; 2],
        norms: [usize; 2],
        (symmetries, unfixed): (&[Symmetry], [f64; 2]),
    ) -> Option<Self> {
        let (mut sides, mut sizes) = ([Vec::new(), Vec::new()], [0.0; 2]);
        for side in 0..2 {
            let members = task.sides[side].iter().zip(&counts[side]);
            // A count is zero only if there truly is no such vector: nothing here cancels.
            for (member, counts) in members.filter(|(_, counts)| counts[norms[side]] > 0.0) {
                sides[side].push(member.clone());
                sizes[side] += counts[norms[side]];
            }
        }
        let (excess, symmetries) = (task.excess[..lift.rise.below.n].into(), symmetries.to_vec());
        (!sides.iter().any(Vec::is_empty)).then_some(Self {
            sides,
            norms,
            excess,
            sizes,
            unfixed,
            symmetries,
        })
    }

    pub(super) fn cut(&self, lift: &KeyedLift) -> Cut {
        let cut = |count| Cut::new(lift, self, count);
        let cheapest =
            || KeyedLift::best_cut(lift.useful_cuts().map(cut), |cut| cut.jobs() * cut.job.cost);
        lift.cuts.map_or_else(cheapest, cut)
    }

    /// The values of the keys for each piece, one piece from each orbit of the symmetries.
    pub(super) fn pieces(&self, lift: &KeyedLift, cut: &Cut) -> Vec<Vec<usize>> {
        let level = &lift.rise.level;
        let values = cut.keys.iter().map(|key| key.values(level, &self.excess));
        let is_least =
            |values: &Vec<usize>| !cut.actions.iter().any(|a| a.lowers(values, odd_part(level.n)));
        values.multi_cartesian_product().filter(is_least).collect()
    }
}

impl KeyedLift {
    /// Of some ever finer cuts, the finest whose price is about the least.
    pub(crate) fn best_cut<T>(cuts: impl Iterator<Item = T>, price: impl Fn(&T) -> f64) -> T {
        let (mut best, mut least) = (None, f64::INFINITY);
        for cut in cuts {
            let own = price(&cut);
            if own > 4.0 * least {
                break;
            }
            least = least.min(own);
            if best.is_none() || own <= PRICE_OF_A_KEY * least {
                best = Some(cut);
            }
        }
        best.expect("there is a cut without keys")
    }
}

impl Cut {
    /// By the first `count` conditions and keys.
    fn new(
        lift: &KeyedLift,
        Case { sides, sizes, unfixed, symmetries, .. }: &Case,
        count: usize,
    ) -> Self {
        let (level, below) = (&lift.rise.level, &lift.rise.below);
        let conditions = count.min(lift.conditions.len());
        let (keys, ranges): (Vec<Key>, Vec<f64>) =
            lift.keys[..count - conditions].iter().copied().unzip();
        let actions = Action::all(symmetries, &keys, level, below.n);
        let pieces = 1.0 + (ranges.iter().product::<f64>() - 1.0) / actions.len() as f64;

        let cells = lift.cells(count);

        let (mut slice_bits, mut slices) = ([0; 2], [0.0; 2]);
        let (mut building, mut sifting, mut bytes) = (0.0, 0.0, 0.0);
        for side in 0..lift.join.scanned_sides() {
            slices[side] = sizes[side] / cells;
            while slices[side] > lift.slice as f64
                && slice_bits[side] < MAX_SLICE_BITS.min(level.layouts[side].orbits.len())
            {
                (slices[side], slice_bits[side]) = (slices[side] / 2.0, slice_bits[side] + 1);
            }
            // The slices are part of the numbering, and stay as they are.
            slices[side] *= unfixed[side];
            let own = lift.shapes[side];
            let shape = Shape { residue_states: own.residue_states / unfixed[side] * cells, ..own };
            let (spaces, size) =
                (sides[side].len() as f64, slices[side] / sides[side].len() as f64);
            building += spaces * shape.cost_to_build(size);
            sifting += spaces * shape.cost_to_sift(size);
            bytes += spaces * 24.0 * shape.edges(size);
        }
        let share = cost::share_for_columns_of(below.factor());
        let job = Forecast::of_job(
            building,
            sifting,
            slices,
            bytes,
            (lift.join.sifted_frequencies(), share),
        );
        Self { conditions, keys, actions, slice_bits, pieces, job }
    }

    pub(super) fn jobs(&self) -> f64 {
        self.pieces * (1u64 << (self.slice_bits[0] + self.slice_bits[1])) as f64
    }
}
