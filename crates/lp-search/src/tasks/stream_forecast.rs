//! What the batches of a stream will take, in the cycles of [`crate::cost`].

use lp_space::Space;

use super::key_form::KeyForm;
use super::stream::{Case, CaseSide, Stream};
use crate::cost::{Forecast, JoinSize};

/// The share of the tasks falls by this factor as a side's sum of squares moves by 8 away from even.
const TASKS_AT_NEXT_NORM: f64 = 0.6;

/// The cycles to take up a batch, which may be empty.
const BATCH_START: f64 = 10_000.0;

/// A space that borrows its lists pays this share of building them.
const BORROWED_LISTS: f64 = 0.15;

/// A join is forecast for a typical pattern, and takes this share of that: above columns of two, of three,
/// and longer ones.
const JOIN_SHARES: [f64; 3] = [0.9, 0.5, 0.35];

impl Case {
    /// Multipliers leave some norms without a vector, since the entries of an orbit are equal.
    fn has_vectors(&self) -> bool {
        self.sides.iter().all(|side| side.vectors > 0.0)
    }
}

impl Stream {
    /// The cycles to take up all batches, the empty ones included.
    pub(crate) fn cost_of_starts(&self) -> f64 {
        BATCH_START
            * ((1 + self.level.n % 2) as f64 * self.cases.len() as f64 * self.busy_batches())
    }

    /// About how many batches of a case are not empty.
    pub(crate) fn busy_batches(&self) -> f64 {
        let fixed =
            self.level.twisting_unit().map_or(0, |twist| self.bits.fixed_by(&self.level, twist));
        (self.busy_keys() / (1u64 << fixed) as f64).max(1.0) * self.batches_per_key() as f64
    }

    /// About how many patterns one side of a batch has, if the batch is not empty.
    pub(crate) fn members(&self, case_side: &CaseSide) -> f64 {
        case_side.patterns * case_side.kept / self.busy_keys() / self.cuts.slices as f64
    }

    /// For each case, about what share of the level's tasks it has. The rules leave out the rest.
    pub(crate) fn task_shares(&self) -> Vec<f64> {
        let interval = if self.level.factor() % 2 == 1 { 2.0 } else { 4.0 };
        let share = |case: &Case| {
            let steps = case.sides[0].norm.abs_diff(case.sides[1].norm) as f64 / interval;
            f64::from(case.has_vectors()) * libm::pow(TASKS_AT_NEXT_NORM, steps)
        };
        let all = self.cases.iter().map(share).sum::<f64>().max(f64::MIN_POSITIVE);
        let kept = |case: &Case| share(case) / all * case.sides[0].kept * case.sides[1].kept;
        self.cases.iter().map(kept).collect()
    }

    /// The forecast of one batch that is not empty, without the handling of its matches.
    pub(crate) fn forecast(&self, case: &Case) -> Forecast {
        let (level, frequencies) = (&*self.level, self.join.sifted_frequencies());
        let (mut job, mut candidates) = (JoinSize::default(), 0.0);
        // Nothing is joined unless both sides have a pattern, and one may have far fewer than the other.
        let (mut finding, mut joined) = (0.0, 1.0f64);
        let most_even = self.cases.iter().find(|case| case.has_vectors()).unwrap_or(case);
        for (side, case_side) in case.sides.iter().enumerate().take(self.join.scanned_sides()) {
            let (patterns, members) = (&self.patterns[side], self.members(case_side));
            let size = |case_side: &CaseSide| {
                case_side.vectors / case_side.patterns.max(f64::MIN_POSITIVE)
            };
            let outline =
                patterns.outline(patterns.typical(case_side.norm), size(case_side), frequencies);

            let with_key = (1u64 << patterns.orbits()) as f64 / (1u64 << self.bits.len()) as f64;
            let shapes =
                members.min(if level.factor() == 2 { 2.0 } else { patterns.orbits() as f64 });
            finding += KeyForm::cycles(&level.layouts[side].reversal(), with_key);
            job.building +=
                outline.building * (shapes + BORROWED_LISTS * members) + members * outline.sifting;
            job.space_bytes += shapes * outline.bytes + members * Space::SHARER_BYTES as f64;
            candidates += members * size(case_side);
            joined = joined.min(members);
            // Vectors of a high norm are many, but hardly any more of them survive.
            job.candidates[side] =
                members * size(case_side).min(4.0 * size(&most_even.sides[side]));
        }
        let job = job.forecast(level, self.join.scans(), frequencies, 1.0);
        let joined = if level.model.can_swap { 1.0 } else { joined };
        let cost = finding + joined * JOIN_SHARES[level.factor().clamp(2, 4) - 2] * job.cost;
        Forecast { cost, candidates: joined * candidates, ..job }
    }
}
