//! The account of a run: the pairs as they come, progress, and what was proved.

use std::collections::BTreeSet;
use std::ops::{ControlFlow, Range};

use lp_core::AnyPair;
use lp_journal::{Position, Shard, WorkSet};

use super::schedule::Report;
use crate::claim::Coverage;
use crate::cost::Forecast;
use crate::plan::Plan;
use crate::pool::Tally;
use crate::problem::Goal;

/// What a running search tells its caller.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Event<'a> {
    /// The canonical pair of a class that has not come before.
    Class(&'a AnyPair),
    /// Comes about ten times a second.
    Progress(Progress),
}

pub(crate) type Listener<'a> = &'a mut dyn FnMut(Event) -> ControlFlow<()>;

/// How far a search has come.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Progress {
    /// The estimated share of the work that is done, from 0 to 1, if it can be told.
    pub share: Option<f64>,
    /// The candidates sifted in this run.
    pub candidates: u64,
    /// The classes found.
    pub classes: usize,
}

/// Why a search ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Ending {
    /// Every job is done, and in each the candidates visited equal those counted
    /// beforehand. The problem has no other class.
    Exhausted,
    /// The goal was a first pair or a number of classes, and it is reached.
    Found,
    /// Every job of one shard is done. That says nothing of the other shards.
    ShardFinished,
    /// The caller stopped it.
    Stopped,
}

/// What a search found.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Outcome {
    /// One canonical pair for each class, in ascending order.
    pub classes: Vec<AnyPair>,
    /// Why the search ended.
    pub ending: Ending,
    /// The candidates in the finished jobs.
    pub candidates: u128,
    /// How many of them passed the sieve.
    pub survivors: u128,
}

impl Ending {
    /// How much of its problem a search has covered, if it ended in this way.
    pub(crate) fn coverage(
        self,
        goal: Goal,
        refuting_length: Option<usize>,
        shard: Option<Shard>,
    ) -> Coverage {
        match self {
            Self::Exhausted => refuting_length.map_or(Coverage::Exhaustive, Coverage::Refuted),
            Self::Found if goal == Goal::FirstPair => Coverage::FirstPair,
            Self::Found => Coverage::Count,
            Self::ShardFinished => shard.map_or(Coverage::Unfinished, Coverage::Shard),
            Self::Stopped => Coverage::Unfinished,
        }
    }
}

/// The account of a run: what is done and found.
pub(crate) struct Ledger<'a> {
    plan: &'a Plan,
    wanted: WorkSet,
    is_shard: bool,
    done: WorkSet,
    classes: BTreeSet<AnyPair>,
    /// The tally of this run, and that of the runs before it.
    tally: Tally,
    earlier_tally: Tally,
    /// The shares of the whole search that the wanted positions have, and those that are done.
    wanted_weight: f64,
    done_weight: f64,
    /// The share that was last reported, which never falls.
    share: f64,
}

impl<'a> Ledger<'a> {
    /// An empty account of the whole search, or of a shard.
    pub(crate) fn new(plan: &'a Plan, shard: Option<Shard>) -> Self {
        let wanted = shard.map_or(plan.weights.work().into(), |shard| plan.weights.shard(shard));
        let (wanted_weight, is_shard) = (plan.weights.share_of_set(&wanted), shard.is_some());
        let (done, classes, tally, earlier_tally, done_weight, share) = Default::default();
        Self {
            plan,
            wanted,
            is_shard,
            done,
            classes,
            tally,
            earlier_tally,
            wanted_weight,
            done_weight,
            share,
        }
    }

    /// Books what earlier runs did and found.
    pub(crate) fn resume(&mut self, done: &WorkSet, classes: &BTreeSet<AnyPair>, tally: Tally) {
        self.wanted
            .without(&self.wanted.without(done))
            .ranges()
            .for_each(|range| self.finish(range));
        // The least classes are alike, so a part of a sample is spread over all of it.
        let (all, count) = (
            Vec::from_iter(classes),
            self.plan.goal.count().unwrap_or(usize::MAX).min(classes.len()),
        );
        self.classes.extend((0..count).map(|index| all[index * all.len() / count].clone()));
        self.earlier_tally = tally;
    }

    pub(crate) fn missing(&self) -> WorkSet {
        self.wanted.without(&self.done)
    }

    /// Books a report and passes on what the caller should hear of it.
    pub(crate) fn enter(&mut self, report: Report, on_event: Listener) -> ControlFlow<()> {
        match report {
            Report::Pair(pair, _) if !self.has_its_count() && !self.classes.contains(&pair) => {
                let flow = on_event(Event::Class(&pair));
                self.classes.insert(pair);
                flow?;
            }
            Report::Pair(..) => {}
            Report::Finished { work, tally } => {
                work.ranges().for_each(|range| self.finish(range));
                self.tally += tally;
            }
            Report::Tick { sifted } => on_event(Event::Progress(self.progress(sifted)))?,
        }
        if self.has_its_count() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    }

    pub(crate) fn close(mut self) -> Outcome {
        let ending = if self.has_its_count() {
            Ending::Found
        } else if !self.missing().is_empty() {
            Ending::Stopped
        } else if self.is_shard {
            Ending::ShardFinished
        } else {
            Ending::Exhausted
        };
        self.tally += self.earlier_tally;
        let [candidates, survivors] = self.tally.counts();
        Outcome { classes: Vec::from_iter(self.classes), ending, candidates, survivors }
    }

    pub(crate) fn has_its_count(&self) -> bool {
        self.plan.goal.count().is_some_and(|count| self.classes.len() >= count)
    }

    fn finish(&mut self, range: Range<Position>) {
        self.done_weight += self.plan.weights.share_of(range.clone());
        self.done.insert(range);
    }

    fn progress(&mut self, sifted: u64) -> Progress {
        if self.wanted_weight > 0.0 {
            // Unfinished jobs count by their candidates, but rescans must not run ahead for long.
            let stages = self.plan.forms.iter().filter_map(|form| form.stage());
            let forecast = Forecast::total(stages.map(|stage| (1.0, stage.forecast)));
            let unfinished = (sifted as f64 - self.tally.candidates as f64) / forecast.candidates;
            let most = 2.0 * forecast.job_cost / forecast.cost;
            let under_way = unfinished.min(most).max(0.0);
            self.share =
                self.share.max((self.done_weight + under_way) / self.wanted_weight).min(0.999);
        }
        Progress { share: Some(self.share), candidates: sifted, classes: self.classes.len() }
    }
}
