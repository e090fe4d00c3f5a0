//! The random order of the work in a search for a [sample](crate::Goal::Sample).
//!
//! Every item of the plan is cut into the same number of *cells*, and the cells are drawn uniformly. A job starts in
//! exactly one cell, so all jobs have the same chance, whatever their cost or their promise.

use lp_journal::{Position, WorkSet};

use crate::plan::{Plan, Stage};
use crate::random::Random;

/// The cells are drawn in about this many rounds. Within a round the most promising work comes first, so only the
/// last round, which is cut short, can tilt the sample.
const ROUNDS: f64 = 50.0;

/// The cells of a round: enough for many threads, and few enough to hold.
const LEAST_CELLS: f64 = 16.0;
const MOST_CELLS: f64 = 65_536.0;

/// The most cells of an item.
const MOST_CUTS: f64 = 65_536.0;

/// The positions of each round, for a sample of so many classes. Together they are all positions, each once.
pub(super) fn rounds(plan: &Plan, count: usize, seed: u64) -> impl Iterator<Item = WorkSet> {
    let stages = || plan.forms.iter().filter_map(|form| form.stage());
    let (items, classes) = (plan.weights.items(), stages().map(|stage| stage.classes).sum::<f64>());
    let share = (count as f64 / classes).min(1.0) / ROUNDS;
    let wanted = LEAST_CELLS / (share * items as f64);
    let useful = stages().map(useful_cuts).fold(1.0, f64::max);
    let cuts = wanted.min(useful).clamp(1.0, MOST_CUTS) as u64;
    let cuts = cuts.min(u64::MAX / items.max(1));
    let size = (share * (items * cuts) as f64).clamp(LEAST_CELLS, MOST_CELLS) as usize;

    let start = move |cell: u64| {
        (Position::from(cell / cuts) << 64)
            + (Position::from(cell % cuts) << 64) / Position::from(cuts)
    };
    let mut cells =
        Random::new(seed).shuffled(items * cuts).map(move |cell| start(cell)..start(cell + 1));
    std::iter::from_fn(move || {
        Some(cells.by_ref().take(size).collect()).filter(|round: &WorkSet| !round.is_empty())
    })
}

/// Into how many cells an item can be cut with profit. Each cell of a batch lists all of its tasks again.
fn useful_cuts(stage: &Stage) -> f64 {
    match (&stage.stream, stage.lift.pair_by_pair()) {
        (None, _) => MOST_CUTS,
        (_, Some(_)) => 1.0,
        _ => stage
            .batches
            .iter()
            .map(|batch| batch.lifts.cost / batch.listing.cost)
            .fold(1.0, f64::max),
    }
}
