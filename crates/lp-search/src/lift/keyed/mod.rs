//! The keyed lift, for large tasks and for every level below the top.
//!
//! A task falls into [`Case`]s by its norms, each case into sections by its [`keys`], and each section
//! into one job or, if it is huge, a grid of them.

mod anchors;
mod case;
mod cutting;
mod keys;
mod reduction;
mod section;
mod trellis_cost;

use std::iter::successors;
use std::sync::Arc;

use itertools::Itertools;

use self::case::Case;
use self::cutting::best_cut;
pub(crate) use self::cutting::{Cuts, KeyedLift};
use self::section::Section;
use super::interface::{Jobs, Lift, Matches, Offer, Request};
use crate::cost::{Forecast, MAX_JOB};
use crate::error::SearchError;
use crate::join::Side;
use crate::model::Task;
use crate::pool::{Job, JobContext};
use crate::tasks::SampledTask;

/// The candidates on a side of one job: at most, and at least if the job's time calls for slices.
const MAX_SLICE: u64 = 1 << 40;
const MIN_SLICE: u64 = 1 << 32;

/// The cheapest cuts. They reduce each section, unless checking the false matches of that would cost more.
pub(super) fn offer(request: &Request) -> Option<Offer<Cuts>> {
    let (uncut, source) = (KeyedLift::new(request.single_step()?), request.source);
    let cases = source.sample().map(|(copies, sampled)| (copies, Case::all(&uncut, &sampled.task)));
    let cases = cases.collect_vec();
    let (mut cuts, price) = best_cuts(&uncut, &cases, true, request);
    if uncut.join.cost_of_false_matches(source.classes) >= price {
        cuts = best_cuts(&uncut, &cases, false, request).0;
    }
    Some(Offer::new(cuts, Arc::new(uncut.with_cuts(cuts)?), source))
}

/// The best cuts for the cases of a sample, and their price in cycles.
fn best_cuts(
    uncut: &KeyedLift,
    sample: &[(f64, Vec<Case>)],
    reduced: bool,
    request: &Request,
) -> (Cuts, f64) {
    let forecast = |keys, slice| {
        let lift = uncut.with_cuts(Cuts { keys, slice, reduced }).expect("a useful cut");
        Forecast::total(sample.iter().map(|(copies, cases)| (*copies, forecast_of(&lift, cases))))
    };
    let slices = successors(Some(MAX_SLICE), |&slice| (slice > MIN_SLICE).then_some(slice / 4 * 3));
    let slices = slices.collect_vec();
    let priced = uncut.useful_cuts(reduced).map(|keys| {
        let (mut slice, mut work) = (MAX_SLICE, forecast(keys, MAX_SLICE));
        if work.longest_job > MAX_JOB {
            let is_long = |&slice: &u64| forecast(keys, slice).longest_job > MAX_JOB;
            slice = slices[slices[..slices.len() - 1].partition_point(is_long)];
            work = forecast(keys, slice);
        }
        (Cuts { keys, slice, reduced }, work.price(request.goal, request.source.classes))
    });
    best_cut(priced, |&(_, price)| price)
}

/// The cases may come from a lift with other cuts.
fn forecast_of(lift: &KeyedLift, cases: &[Case]) -> Forecast {
    Forecast::total(cases.iter().map(|case| (1.0, case.cut(lift).whole())))
}

impl Lift for KeyedLift {
    fn forecast(&self, task: &Task) -> Forecast {
        forecast_of(self, &Case::all(self, task))
    }

    /// The jobs are numbered by case, then section, then slice of the first side, then slice of the second.
    fn jobs(&self, task: Task) -> Jobs<'_> {
        let (mut cases, mut count) = (Vec::new(), 0u64);
        for case in Case::all(self, &task) {
            let cut = case.cut(self);
            let (sections, [rows, columns]) = (case.sections(self, &cut), cut.slice_bits);
            let jobs = (sections.len() as u64).saturating_mul(1 << (rows + columns));
            cases.push((count, Arc::new(case), Arc::new(cut), sections));
            count = count.saturating_add(jobs);
        }
        let job = move |number: u64| {
            let (first, case, cut, sections) =
                &cases[cases.partition_point(|case| case.0 <= number) - 1];
            let ([rows, columns], number) = (cut.slice_bits, number - first);
            let key_values = sections[(number >> (rows + columns)) as usize].clone();
            let section = Section::new(self, (case, cut), key_values, [number >> columns, number]);
            Job::new(section.forecast(), move |context, on_pair| {
                section.run(self, context, on_pair)
            })
        };
        Jobs { count, job: Box::new(job) }
    }

    /// The vectors of a class are divided out as far as the candidates are.
    fn matches(&self, sampled: &SampledTask, candidates: f64, _: f64) -> Matches {
        let [a, b] = self.unfixed_shifts(&sampled.task);
        let log_pairs = libm::log(candidates) + libm::log(self.step.partners(sampled.rank));
        let found = libm::exp(log_pairs + self.step.log_chance) * (a * b).sqrt();
        Matches { checked: found, found }
    }
}

impl KeyedLift {
    /// The sides of a task's first section, for benchmarks.
    pub(crate) fn first_sides(
        &self,
        task: &Task,
        context: &JobContext,
    ) -> Result<Vec<Side<'static>>, SearchError> {
        let Some(case) = Case::all(self, task).into_iter().next() else { return Ok(Vec::new()) };
        let cut = case.cut(self);
        let key_values = case.sections(self, &cut).swap_remove(0);
        Section::new(self, (&Arc::new(case), &Arc::new(cut)), key_values, [0; 2])
            .sides(self, context)
    }
}
