//! Tasks together with their lift, and what lifting them should cost.

use std::sync::Arc;

use itertools::Itertools;
use lp_journal::Weights;

use super::route::TopStep;
use crate::cost::{self, Forecast, MAX_JOB};
use crate::lift::{Lift, Method, Offer};
use crate::problem::Goal;
use crate::quotient::Quotient;
use crate::tasks::{Lists, Stream, StreamCuts, TaskList, TaskSource};

/// How many tasks a batch should hold at a time, and how many patterns on each of its sides.
const TASKS_PER_BATCH: f64 = 16_384.0;
const PATTERNS_PER_BATCH: f64 = 16_384.0;

/// The stage that reaches the sequences. Its *items* are its tasks, or the batches of its stream.
pub(crate) struct Stage {
    pub(crate) top: TopStep,
    pub(crate) source: Arc<TaskSource>,
    pub(crate) stream: Option<Stream>,
    pub(crate) lift: Arc<dyn Lift>,
    pub(crate) forecast: Forecast,
    /// The forecast of one batch of each case of the stream.
    pub(crate) batches: Vec<BatchForecast>,
    /// The classes that are expected.
    pub(crate) classes: f64,
    /// The tasks of any given pairs. A lift with a second compression also meets pairs above other tasks.
    pub(crate) given: Option<Arc<TaskList>>,
}

#[derive(Clone, Copy)]
pub(crate) struct BatchForecast {
    /// Finding the tasks of the batch.
    pub(crate) listing: Forecast,
    pub(crate) lifts: Forecast,
}

impl Stage {
    /// The stage that lifts listed tasks, or a stream with these cuts. `None` if there is no such stream.
    pub(super) fn new(
        lists: &Lists,
        source: &Arc<TaskSource>,
        offer: &Offer<Method>,
        cuts: Option<StreamCuts>,
    ) -> Option<Self> {
        let mut stage = Self {
            top: TopStep { from: source.quotient(), stream: cuts, lift: offer.cuts },
            source: source.clone(),
            stream: None,
            lift: offer.lift.clone(),
            forecast: offer.forecast,
            batches: Vec::new(),
            classes: source.classes,
            given: lists.problem.given.as_ref().map(|given| lists.tasks[&given.quotient].clone()),
        };
        let Some(cuts) = cuts else { return Some(stage) };

        let stream = Stream::new(lists, source.quotient(), cuts)?;
        let (batches, is_at_once) = (stream.busy_batches(), offer.lift.pair_by_pair().is_some());
        let per_task =
            if is_at_once { cost::of_match } else { cost::of_listed_match }(&source.step.below);
        stage.forecast = Forecast::default();
        for (case, share) in stream.cases.iter().zip(stream.task_shares()) {
            let mut listing = stream.forecast(case);
            listing.cost += per_task * share * source.count() * cuts.windows as f64 / batches;
            let lifts = Forecast::total([(share / batches, offer.forecast)]);
            let job = listing.cost + if is_at_once { lifts.cost } else { 0.0 };
            listing = Forecast { job_cost: job, longest_job: job, ..listing };
            stage.forecast = stage.forecast.plus(batches, listing).plus(batches, lifts);
            stage.batches.push(BatchForecast { listing, lifts });
        }
        stage.forecast.cost += stream.cost_of_starts();
        Some(Self { stream: Some(stream), ..stage })
    }

    /// The stage that streams the tasks, cut until its jobs are short and its batches small.
    pub(super) fn streamed(
        lists: &Lists,
        source: &Arc<TaskSource>,
        offer: &Offer<Method>,
    ) -> Option<Self> {
        let at_once = offer.lift.pair_by_pair();
        let is_second = |&second: &Quotient| {
            at_once.is_some_and(|lift| lift.gains_from_second_compression())
                && second.is_coprime_to(source.quotient(), &lists.model.group)
                && lists.admissible(second).is_some()
        };
        let mut cuts =
            StreamCuts { second: lists.tasks.keys().copied().rfind(is_second), ..StreamCuts::NONE };
        loop {
            let stage = Self::new(lists, source, offer, Some(cuts))?;
            let stream = stage.stream.as_ref()?;
            let sides = stream.cases.iter().flat_map(|case| &case.sides);
            let patterns = sides.map(|side| stream.members(side)).fold(0.0, f64::max);
            let listing = stage.batches.iter().map(|batch| batch.listing.cost).fold(0.0, f64::max);
            let lifts = stage.batches.iter().map(|batch| batch.lifts.cost).fold(0.0, f64::max);
            let excess =
                (patterns / PATTERNS_PER_BATCH).max((listing / (MAX_JOB / 2.0)).min(patterns));
            let crowding = match at_once {
                Some(_) => lifts / (MAX_JOB / 2.0),
                None => stage.tasks_per_batch() / TASKS_PER_BATCH,
            };
            if excess > 1.0 {
                cuts.slices *= cost::doublings(excess);
            } else if crowding > 1.0 {
                cuts.windows = (1.01 * crowding * cuts.windows as f64).ceil() as u64;
            } else {
                return (listing <= MAX_JOB && stage.forecast.cost.is_finite()).then_some(stage);
            }
        }
    }

    /// The forecast of the batch with this number.
    pub(crate) fn batch(&self, number: u64) -> BatchForecast {
        self.batches[number as usize % self.batches.len()]
    }

    /// About how many tasks the fullest batch has.
    pub(crate) fn tasks_per_batch(&self) -> f64 {
        let Some(stream) = &self.stream else { return 0.0 };
        let share = stream.task_shares().into_iter().fold(0.0, f64::max);
        self.source.count() * share / stream.busy_batches()
    }

    /// The estimated costs of the items, by which shards share them out.
    pub(super) fn weights(&self) -> Weights {
        let ranks = self.source.held.iter().flat_map(|held| &held.ranks);
        let costs = self.batches.iter().map(|batch| batch.listing.cost + batch.lifts.cost);
        match &self.stream {
            Some(stream) => Weights::new(&costs.collect_vec(), stream.batches_per_case()),
            None => Weights::new(&ranks.map(|rank| rank.weight).collect_vec(), 1),
        }
    }

    /// The share of the work after which the goal is due.
    pub(super) fn share_for(&self, goal: Goal) -> f64 {
        let first_batch = self.batches.iter().find(|batch| batch.lifts.cost > 0.0);
        let first_batch = first_batch.map_or(0.0, |batch| batch.listing.cost);
        let start = (first_batch + 0.5 * self.forecast.job_cost) / self.forecast.cost;
        (goal.share_of_work(self.classes) + start).min(1.0)
    }

    /// The cycles after which the goal is due.
    pub(crate) fn price(&self, goal: Goal) -> f64 {
        self.forecast.cost * self.share_for(goal)
    }

    /// The candidates that must be within reach: those before the goal is due, and those of one task.
    pub(super) fn size_for(&self, goal: Goal) -> f64 {
        let share = self.share_for(goal).max(1.0 / self.source.count().max(1.0));
        self.unscaled(self.forecast.candidates * share)
    }

    /// The true size of a figure of the forecast, or infinity if an `f64` cannot hold it.
    pub(super) fn unscaled(&self, figure: f64) -> f64 {
        figure * libm::exp2(self.source.step.unit_bits())
    }
}
