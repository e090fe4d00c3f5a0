//! The quartet lift, from the sums to the quaternary pairs in which one sequence is symmetric.
//!
//! Both planes of a symmetric sequence have real DFTs, so its PSD is the sum of theirs. If its partner is symmetric too,
//! the pair is a *quartet*: four symmetric vectors whose PAFs add to a constant, in any order and each with any sign.
//! An odd or a real partner gives four or three such [`strands`] as well.
//!
//! The lift takes the [`parities`] that the strands can have at the odd part of the group, and climbs a [`ladder`] from
//! there by the shortest steps. Where only signs are unknown, and above the [`quarters`], it solves equations. On any
//! other [`rung`] it makes a [`list`] of the vectors above each strand, and joins the lists by their [`sums`].

mod circles;
mod filling;
mod forecast;
mod ladder;
mod list;
mod marking;
mod norms;
mod parities;
mod quarters;
mod real;
mod rung;
mod signs;
mod strands;
mod sums;

use parking_lot::Mutex;
use std::iter::{from_fn, successors};
use std::sync::Arc;

use itertools::Itertools;
use serde::{Deserialize, Serialize};

use self::forecast::Work;
use self::ladder::{Climb, Ladder};
use self::parities::Parities;
use self::strands::{Partner, Strands};
use super::interface::{Jobs, Lift, Offer, Request};
use crate::cost::{self, Forecast, MAX_JOB};
use crate::error::SearchError;
use crate::model::{Level, Task};
use crate::pool::{Counting, JobContext, OnPair, Tally, threads};
use crate::quotient::Quotient;
use crate::tasks::{Lists, TaskSource};

/// The lift is cut into up to `MANY_JOBS` jobs, to keep many threads busy, while each has `LEAST_JOB` cycles.
const MANY_JOBS: f64 = 2048.0;
const LEAST_JOB: f64 = 1e7;

/// The most cycles of the mean job. Jobs differ much, so this is far below the longest that is allowed.
const SHORT_JOB: f64 = MAX_JOB / 8.0;

/// A part should have this many parities, so that the parts are alike.
const PARITIES_PER_PART: f64 = 4.0;

/// Each window repeats the lowest rung. Unless the jobs would be too long, that may add this share to the cost.
const REPEATED_SHARE: f64 = 0.25;

/// The most parts or windows, so that the numbers of the jobs fit.
const MAX_CUTS: u64 = 1 << 31;

/// The parities are dealt out to `parts`, and the compressions above them to `windows`. A job has one of each.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Cuts {
    pub(crate) parts: u64,
    pub(crate) windows: u64,
}

pub(crate) struct QuartetLift {
    parities: Parities,
    ladder: Ladder,
    cuts: Cuts,
    /// The forecast of the whole lift, without its cuts.
    uncut: Forecast,
}

pub(super) fn offer(request: &Request) -> Option<Offer<Cuts>> {
    request.single_step().filter(|_| request.best_price > cost::NEGLIGIBLE)?;
    let lift = QuartetLift::new(request.lists, request.source, None)?;
    Offer::new(lift.cuts, Arc::new(lift), request.source).if_jobs_are_short()
}

/// Cuts that give many short jobs.
fn best_cuts(work: &Work) -> Cuts {
    let &Work { forecast: Forecast { cost, .. }, lowest_cost, parities, quartets } = work;
    let jobs = (cost / LEAST_JOB).min(MANY_JOBS).max(cost / SHORT_JOB);
    let jobs = jobs.min(parities.max(quartets)).max(1.0);
    // An even number would fix the lowest bits of a part's parities.
    let parts = jobs.min(parities / PARITIES_PER_PART) as u64 | 1;
    let worthwhile = (REPEATED_SHARE * cost / lowest_cost).max(cost / SHORT_JOB / parts as f64);
    Cuts { parts, windows: (jobs / parts as f64).min(worthwhile).round().max(1.0) as u64 }
}

impl Lift for QuartetLift {
    fn forecast(&self, _: &Task) -> Forecast {
        let job_cost = self.uncut.cost / (self.cuts.parts * self.cuts.windows) as f64;
        Forecast { job_cost, longest_job: job_cost.max(self.uncut.longest_job), ..self.uncut }
    }

    fn jobs(&self, task: Task) -> Jobs<'_> {
        let count = self.cuts.parts * self.cuts.windows;
        let forecast = Forecast::total([(1.0 / count as f64, self.forecast(&task))]);
        Jobs::alike(count, forecast, |number, context, on_pair| self.run(number, context, on_pair))
    }

    fn counts_alike_since(&self) -> Counting {
        let Ladder { strands, quarters, rungs, .. } = &self.ladder;
        let has_real_lists = strands.partner == Partner::Real && rungs.iter().any(Option::is_some);
        Counting(if quarters.is_some() || has_real_lists { 4 } else { 3 })
    }

    fn describe(&self) -> String {
        match self.ladder.strands.partner {
            Partner::Symmetric => ", as four symmetric sequences",
            Partner::Reflected { .. } => {
                ", as two symmetric sequences and two that are reflected about a half place"
            }
            Partner::Real => ", as two symmetric sequences and a real one",
        }
        .to_owned()
    }
}

impl QuartetLift {
    /// The lift with these cuts, or with the best. `None` unless the tasks are the sums of quaternary pairs that have
    /// strands, the group has an odd part, and no level is too large.
    pub(super) fn new(lists: &Lists, source: &TaskSource, cuts: Option<Cuts>) -> Option<Self> {
        let (model, order) = (&*lists.model, |quotient: &Quotient| lists.level(*quotient).n);
        let quotients = || model.quotients.iter().copied();
        let odd = quotients().filter(|quotient| order(quotient) % 2 == 1).max_by_key(order)?;
        let is_from_sums = source.quotient() == Quotient::SUMS && lists.problem.given.is_none();
        if model.planes != 2
            || !is_from_sums
            || odd == Quotient::SUMS
            || lists.tasks[&Quotient::SUMS].len() != 1
        {
            return None;
        }
        let strands = Strands::new(&source.step.level, lists.level(odd))?;
        let next = |&below: &Quotient| {
            quotients()
                .filter(|&above| above != below && lists.divides(below, above))
                .min_by_key(order)
        };
        let parities = Parities::new(lists.level(odd), strands)?;
        let levels = successors(Some(odd), next).map(|quotient| lists.level(quotient).clone());
        let ladder = Ladder::new(strands, levels.collect())?;
        let tasks =
            |level: &Level| TaskSource::drawn(lists, level.quotient, source.classes).count();
        let work = Work::new(&parities, &ladder, tasks);
        let cuts = cuts.unwrap_or_else(|| best_cuts(&work));
        let is_cut = [cuts.parts, cuts.windows].iter().all(|count| (1..=MAX_CUTS).contains(count));
        is_cut.then_some(Self { parities, ladder, cuts, uncut: work.forecast })
    }

    fn run(
        &self,
        number: u64,
        context: &mut JobContext,
        on_pair: OnPair,
    ) -> Result<Tally, SearchError> {
        let (window, part) = num_integer::div_rem(number, self.cuts.parts);
        let rungs = context.workers.len() * self.ladder.rungs.iter().flatten().count().max(1);
        let (thread, room) = (context.thread(), context.memory / rungs);
        let climb = Climb {
            ladder: &self.ladder,
            thread,
            room,
            window: (window, self.cuts.windows),
            on_pair,
        };
        let parities = Mutex::new(self.parities.part((part, self.cuts.parts), thread));
        let tallies = threads::each(context.workers, |_| {
            let mut scratch = self.ladder.levels.iter().map(|_| Default::default()).collect_vec();
            let climbs = from_fn(|| parities.lock().next());
            climbs.map(|parities| climb.above_parities(&parities?, &mut scratch)).sum()
        });
        let tallies: Vec<Tally> =
            tallies.map_err(|error| error.with_minimum(|bytes| bytes * rungs))?;
        Ok(tallies.into_iter().sum())
    }
}
