//! How a search for a first pair draws its tasks, where they are too many to list.

use itertools::Itertools;
use serde::{Deserialize, Serialize};

use super::ladder::Route;
use super::listing;
use super::stage::{Forecast, Stage};
use crate::couple::Couple;
use crate::error::SearchError;
use crate::problem::Problem;
use crate::random::Random;
use crate::workshop::Workshop;

/// Windows are sampled only if a pair costs more than this many passes over a piece.
const PASSES_PER_PAIR: f64 = 5.0;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Sampling {
    pub(crate) route: Route,
    /// Candidates a side in one sample.
    pub(crate) size: u64,
    pub(crate) seed: u64,
    /// If present, the search samples windows of whole pieces, with this many bits, and `size` only
    /// serves the estimate.
    pub(crate) window_bits: Option<u32>,
}

impl Sampling {
    /// The top stage for one sample of a search, of which `pilot` is the estimate.
    pub(crate) fn stage(
        self,
        number: u64,
        problem: &Problem,
        (source, pilot, log_chance): (&Stage, &Stage, f64),
        workshop: &mut Workshop,
    ) -> Result<Stage, SearchError> {
        let stage = |couples: &[Couple]| Stage::new(pilot.lift.clone(), couples, log_chance);
        let Some(bits) = self.window_bits else {
            return Ok(stage(&listing::sample(problem, source, self.batch(number), workshop)?));
        };
        let all = stage(&listing::sample_window(
            problem,
            source,
            (bits, self.batch(number).1),
            workshop,
        )?);
        // The best tasks get many times the cost of the pass. The others are worth less than a new one.
        let per_weight = all.forecast.cost / all.tasks.iter().map(|task| task.weight).sum::<f64>();
        let mut budget = PASSES_PER_PAIR * source.forecast.unit_cost;
        let ranked = all.tasks.into_iter().sorted_by(|a, b| b.merit.total_cmp(&a.merit));
        let best = ranked.take_while_inclusive(|task| {
            budget -= per_weight * task.weight;
            budget > 0.0
        });
        Ok(stage(&best.map(|task| task.couple).collect_vec()))
    }

    pub(crate) fn batch(self, number: u64) -> (u64, Random) {
        (self.size, Random::stream(self.seed, number))
    }
}

/// The windows to sample, if a pass over a whole piece is cheap beside the search for a pair, and a
/// sample of `size` covers little of one.
pub(super) fn window_bits(source: &Stage, pilot: &Stage, size: u64) -> Option<u32> {
    let Forecast { cost, unit_cost, candidates, .. } = source.forecast;
    let slices = candidates * unit_cost / cost / (2.0 * size as f64);
    let is_worth_it = source.lift.twist.is_none()
        && slices > 4.0
        && PASSES_PER_PAIR * unit_cost < pilot.forecast.cost_per_match();
    let windows = pilot.tasks.len() as f64 * slices * slices / listing::MAX_MATCHES as f64;
    is_worth_it.then(|| ((windows as u64).max(1).ilog2() + 1).min(listing::MAX_WINDOW_BITS))
}
