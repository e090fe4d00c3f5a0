//! Tasks together with their lift, and what that should cost.

use std::sync::Arc;

use itertools::Itertools;
use lp_journal::Weights;

use super::{Goal, Source, Top};
use crate::cost::{self, Forecast};
use crate::lift::{
    KeyedLift, Lift, Method, ProductLift, QuartetLift, SetLift, SmallLift, SplitLift,
};
use crate::tasks::{Lists, Stream, TaskList};

/// The stage that reaches the sequences. Its *items* are its tasks, or the batches of its stream.
pub(crate) struct Stage {
    pub(crate) top: Top,
    pub(crate) source: Arc<Source>,
    pub(crate) stream: Option<Stream>,
    pub(crate) lift: Lift,
    pub(crate) forecast: Forecast,
    /// For each case of the stream, one batch's listing and then its lifts.
    pub(crate) batches: Vec<[Forecast; 2]>,
    /// The classes that are expected.
    pub(crate) matches: f64,
    /// The cost of the lists that were made for it.
    pub(crate) planning: f64,
    /// The memory budget in bytes when it was planned. It decides nothing but the advice that the plan prints.
    pub(crate) memory: usize,
    /// The given pairs, unless the problem tests for them itself. A set lets pairs above others through.
    pub(crate) given: Option<Arc<TaskList>>,
}

impl Stage {
    /// `None` if the route does not suit the problem or its lists.
    pub(crate) fn new(lists: &Lists, source: &Arc<Source>, top: Top) -> Option<Self> {
        let rise = source.rise.clone();
        let lift = match top.lift {
            Method::Keyed { keys, slice, reduced } => {
                Lift::Keyed(KeyedLift::new(rise).reducing(reduced).with_cuts(Some(keys), slice)?)
            }
            Method::Set { length, parts } => {
                Lift::Set(SetLift::new(rise, &*lists.set(length)?, parts)?)
            }
            Method::Split { slice } => Lift::Split(SplitLift::new(rise, slice)?),
            Method::Product => Lift::Product(ProductLift::new(rise)?),
            Method::Small => Lift::Small(SmallLift::new(rise)?),
            Method::Quartet { parts, windows } => {
                Lift::Quartet(quartet_lift(lists, source)?.with_cuts(parts, windows)?)
            }
        };
        let lifts = source.forecast_for(top.lift, &lift);
        let given = lists.problem.given().filter(|_| lists.problem.as_legendre().is_none());
        let mut stage = Self {
            top,
            source: source.clone(),
            stream: None,
            lift,
            forecast: lifts,
            batches: Vec::new(),
            matches: source.matches,
            planning: 0.0,
            memory: usize::MAX,
            given: given.map(|own| lists.tasks[&own.length].clone()),
        };
        let Some(cuts) = top.stream else { return Some(stage) };

        let stream = Stream::new(lists, top.from, cuts)?;
        stage.forecast = Forecast::default();
        for (case, share) in stream.cases.iter().zip(stream.task_shares()) {
            let (batches, mut listing) = (stream.busy_batches(), stream.forecast(case));
            let each =
                if top.lift == Method::Small { cost::of_match } else { cost::of_listed_match };
            listing.cost +=
                each(&source.rise.below) * share * source.count() * cuts.windows as f64 / batches;
            let lifts = Forecast::default().plus(share / batches, lifts);
            // The small lift runs within the job that lists its tasks.
            let job = listing.cost + if top.lift == Method::Small { lifts.cost } else { 0.0 };
            listing = Forecast { job_cost: job, longest_job: job, ..listing };
            stage.forecast = stage.forecast.plus(batches, listing).plus(batches, lifts);
            stage.batches.push([listing, lifts]);
        }
        stage.forecast.cost += cost::BATCH_START * stream.all_batches();
        Some(Self { stream: Some(stream), ..stage })
    }

    /// About how many tasks the fullest batch has.
    pub(crate) fn tasks_per_batch(&self) -> f64 {
        let Some(stream) = &self.stream else { return 0.0 };
        let share = stream.task_shares().into_iter().fold(0.0, f64::max);
        self.source.count() * share / stream.busy_batches()
    }

    pub(crate) fn weights(&self) -> Weights {
        match (&self.source.held, &self.stream) {
            (_, Some(stream)) => {
                let costs = self.batches.iter().map(|[listing, lifts]| listing.cost + lifts.cost);
                Weights::new(&costs.collect_vec(), stream.batches_per_case())
            }
            (held, None) => {
                let worths = held.iter().flat_map(|held| &held.worths);
                Weights::new(&worths.map(|worth| worth.weight).collect_vec(), 1)
            }
        }
    }

    /// The share of the work after which the goal is due.
    pub(crate) fn share_for(&self, goal: Goal) -> f64 {
        let first_batch = self.batches.first().map_or(0.0, |[listing, _]| listing.cost);
        let start = (first_batch + 0.5 * self.forecast.job_cost) / self.forecast.cost;
        if goal == Goal::FirstPair { (1.0 / self.matches + start).min(1.0) } else { 1.0 }
    }

    /// The candidates that must be within reach: those before the goal is due, and those of one task.
    pub(crate) fn size_for(&self, goal: Goal) -> f64 {
        self.unscaled(
            self.forecast.candidates * self.share_for(goal).max(1.0 / self.source.count().max(1.0)),
        )
    }

    /// The true size of a figure of the forecast, or infinity if an `f64` cannot hold it.
    pub(crate) fn unscaled(&self, figure: f64) -> f64 {
        figure * libm::exp2(self.source.rise.unit_bits())
    }

    pub(crate) fn price(&self, goal: Goal) -> f64 {
        self.forecast.cost * self.share_for(goal)
    }
}

/// Uncut; `None` unless the tasks are the one of the sums, and the lift suits the problem.
pub(super) fn quartet_lift(lists: &Lists, source: &Source) -> Option<QuartetLift> {
    let is_root = source.rise.below.name == 1 && source.held.is_some();
    let ladder = QuartetLift::ladder(&source.rise.level);
    let ladder = ladder.filter(|_| is_root && lists.problem.given().is_none())?;
    let levels = ladder.iter().map(|&own| lists.level(own).clone()).collect_vec();
    QuartetLift::new(&levels, |level| Source::drawn(lists, level.name, source.matches).count())
}
