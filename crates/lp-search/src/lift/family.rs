//! Joins that differ only in the values of their keys, and how finely to cut them.

use itertools::Itertools;

use super::Lift;
use super::keys::{Action, Key};
use crate::cost::{self, MAX_SLICE, Shape};
use crate::couple::Symmetry;
use crate::space::{MAX_OPEN_CONSTRAINTS, MAX_READY_ENTRIES};
use crate::vector::Vector;

/// Keys are not added past this many states, which bounds the memory of a trellis.
pub(super) const MAX_STATES: f64 = (1 << 17) as f64;

/// Keys are added while they slow the search by less than this factor: smaller pieces need less
/// memory, spread better over threads and shards, and lose less to a kill.
const PRICE_OF_A_KEY: f64 = 1.03;

/// The compressions that define one space.
#[derive(Clone, Debug)]
pub(crate) struct Member {
    pub(crate) primary: Vector,
    pub(crate) secondary: Option<Vector>,
}

/// The part of a task with one second compression and one division of the energy.
#[derive(Debug)]
pub(crate) struct Family {
    pub(crate) sides: [Vec<Member>; 2],
    pub(crate) energies: [usize; 2],
    /// The first side's excesses at the levels below.
    pub(super) excesses: Vec<Vector>,
    pub(crate) cut: Cut,
}

/// How a family is cut into pieces, with estimates.
#[derive(Debug)]
pub(crate) struct Cut {
    /// How many of the lift's conditions apply.
    pub(super) conditions: usize,
    pub(super) keys: Vec<Key>,
    actions: Vec<Action>,
    pub(crate) pieces: f64,
    /// The candidates on each side of one piece.
    pub(crate) sizes: [f64; 2],
    /// A side too large for one unit is sliced, and every two slices are joined.
    pub(crate) slices: [u64; 2],
    /// The cycles of a unit, and the part of them that building its spaces takes.
    pub(crate) unit_cost: f64,
    pub(crate) build_cost: f64,
    /// The memory that a unit would like, and the part of it that its spaces need.
    pub(crate) unit_bytes: f64,
    pub(super) space_bytes: f64,
}

impl Cut {
    /// The cheapest cut of spaces with the given total sizes and numbers.
    pub(super) fn best(
        lift: &Lift,
        sizes: [f64; 2],
        spaces: [usize; 2],
        symmetries: &[Symmetry],
    ) -> Self {
        let most = (lift.conditions.len() + lift.keys.len()).min(MAX_OPEN_CONSTRAINTS - lift.lanes);
        #[cfg(test)]
        if let Some(count) = lift.forced_cuts {
            return Self::new(lift, sizes, spaces, symmetries, count.min(most)).0;
        }
        let mut best = Self::new(lift, sizes, spaces, symmetries, 0).0;
        let mut least_cost = best.cost();
        for count in 1..=most {
            let (cut, shape) = Self::new(lift, sizes, spaces, symmetries, count);
            if shape.states() > MAX_STATES || cut.cost() > 4.0 * least_cost {
                break;
            }
            least_cost = least_cost.min(cut.cost());
            if cut.cost() <= PRICE_OF_A_KEY * least_cost {
                best = cut;
            }
        }
        best
    }

    /// Cuts by the first `count` of the lift's conditions and keys.
    fn new(
        lift: &Lift,
        sizes: [f64; 2],
        spaces: [usize; 2],
        symmetries: &[Symmetry],
        count: usize,
    ) -> (Self, Shape) {
        let conditions = count.min(lift.conditions.len());
        let (keys, ranges): (Vec<Key>, Vec<f64>) =
            lift.keys[..count - conditions].iter().copied().unzip();
        let actions = Action::all(symmetries, &keys, &lift.level, lift.primary.n);
        let values: f64 = ranges.iter().product();
        let cells =
            values * lift.conditions[..conditions].iter().map(|c| c.range as f64).product::<f64>();
        let shape = Shape { residue_states: lift.shape.residue_states * cells, ..lift.shape };

        let sizes = sizes.map(|size| size / cells);
        let slices = sizes.map(|size| (size / MAX_SLICE).ceil().clamp(1.0, u32::MAX.into()));
        let (mut unit_cost, mut build_cost, mut unit_bytes) = (0.0, 0.0, 0.0);
        for side in 0..lift.scanned_sides() {
            let (spaces, size) = (spaces[side] as f64, sizes[side] / spaces[side] as f64);
            unit_cost +=
                spaces * (shape.cost_to_build(size) + shape.cost_to_scan(size) / slices[side]);
            build_cost += spaces * shape.cost_to_build(size);
            let ready = size.sqrt().min(MAX_READY_ENTRIES as f64);
            unit_bytes += spaces * (24.0 * shape.edges(size) + 400.0 * ready);
        }
        let (mut slices, space_bytes) = (slices.map(|count| count as u64), unit_bytes);
        if lift.twist.is_some() {
            slices[1] = 1;
        } else {
            let stored = sizes[0].min(sizes[1]).min(MAX_SLICE);
            unit_bytes += 20.0 * cost::survivors(stored, shape.frequencies);
        }
        let pieces = 1.0 + (values - 1.0) / actions.len() as f64;
        (
            Self {
                conditions,
                keys,
                actions,
                pieces,
                sizes,
                slices,
                unit_cost,
                build_cost,
                unit_bytes,
                space_bytes,
            },
            shape,
        )
    }

    pub(crate) fn units(&self) -> f64 {
        self.pieces * self.slices[0] as f64 * self.slices[1] as f64
    }

    pub(crate) fn cost(&self) -> f64 {
        self.units() * self.unit_cost
    }

    /// The pairs of candidates that it tries, per cycle.
    pub(crate) fn merit(&self) -> f64 {
        let slice = |side: usize| self.sizes[side] / self.slices[side] as f64;
        slice(0) / self.unit_cost * slice(1)
    }
}

impl Family {
    /// The values of the keys for each piece, one piece from each orbit of the symmetries.
    pub(crate) fn pieces(&self, lift: &Lift) -> Vec<Vec<usize>> {
        let excesses = self.excesses.iter().map(|excess| &**excess).collect_vec();
        let values = self.cut.keys.iter().map(|key| key.values(&lift.level, &excesses));
        let is_least =
            |values: &Vec<usize>| !self.cut.actions.iter().any(|a| a.lowers(values, lift.level.n));
        values.multi_cartesian_product().filter(is_least).collect()
    }
}
