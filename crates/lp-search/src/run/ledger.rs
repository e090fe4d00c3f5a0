//! Running a plan: the pairs as they come, progress, and what was proved.

use std::collections::BTreeSet;
use std::ops::{ControlFlow, Range};

use lp_core::{AnyPair, LegendrePair};
use lp_journal::{Position, Shard, WorkSet};

use super::{Course, Plan, Report, execute};
use crate::any_problem::{AnyProblem, Searchable};
use crate::error::SearchError;
use crate::plan::Goal;
use crate::pool::Tally;
use crate::problem::Problem;
use crate::settings::Settings;

/// What a running search tells its caller.
#[derive(Debug)]
#[non_exhaustive]
pub enum Event<'a, Pair = LegendrePair> {
    /// The canonical pair of a class that has not come before.
    Class(&'a Pair),
    /// Comes about ten times a second.
    Progress(Progress),
}

impl<Pair> Clone for Event<'_, Pair> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<Pair> Copy for Event<'_, Pair> {}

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
    /// The goal was a first pair, and it is found.
    Found,
    /// Every job of one shard is done. That says nothing of the other shards.
    ShardFinished,
    /// The caller stopped it.
    Stopped,
}

/// What a search found.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Outcome<Pair = LegendrePair> {
    /// One canonical pair for each class, in ascending order.
    pub classes: Vec<Pair>,
    /// Why the search ended.
    pub ending: Ending,
    /// The candidates in the finished jobs.
    pub candidates: u128,
    /// How many of them passed the sieve.
    pub survivors: u128,
}

impl<P: Searchable> Plan<P> {
    /// Runs the search. `on_event` is called on the calling thread, and stops the search by
    /// returning [`ControlFlow::Break`].
    ///
    /// ```
    /// use std::ops::ControlFlow;
    ///
    /// use lp_core::Length;
    /// use lp_groups::Subgroup;
    /// use lp_search::{Ending, Event, Goal, Plan, Problem, Settings};
    ///
    /// let problem = Problem::new(Subgroup::trivial(Length::new(25)?))?;
    /// let settings = Settings::default();
    /// let outcome = Plan::new(&problem, Goal::AllClasses, &settings)?.run(&settings, |event| {
    ///     if let Event::Class(pair) = event {
    ///         println!("{pair}");
    ///     }
    ///     ControlFlow::Continue(())
    /// })?;
    /// assert_eq!((outcome.ending, outcome.classes.len()), (Ending::Exhausted, 46));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn run(
        &self,
        settings: &Settings,
        on_event: impl FnMut(Event<P::Pair>) -> ControlFlow<()>,
    ) -> Result<Outcome<P::Pair>, SearchError> {
        self.course.run(None, settings, &mut listener::<P>(on_event)).map(Outcome::typed::<P>)
    }

    /// Runs one shard of the search, like [`Plan::run`]. To have the shards' results merged and
    /// checked for gaps, run them in a [`RunFolder`](crate::RunFolder) instead.
    pub fn run_shard(
        &self,
        shard: Shard,
        settings: &Settings,
        on_event: impl FnMut(Event<P::Pair>) -> ControlFlow<()>,
    ) -> Result<Outcome<P::Pair>, SearchError> {
        self.course
            .run(Some(shard), settings, &mut listener::<P>(on_event))
            .map(Outcome::typed::<P>)
    }

    fn classes(&self, settings: &Settings) -> Result<Vec<P::Pair>, SearchError> {
        let outcome = self.run(settings, |_| ControlFlow::Continue(()))?;
        assert_eq!(outcome.ending, Ending::Exhausted, "nothing stops this search");
        Ok(outcome.classes)
    }
}

impl Course {
    /// Records the work nowhere.
    pub(crate) fn run(
        &self,
        shard: Option<Shard>,
        settings: &Settings,
        on_event: Listener,
    ) -> Result<Outcome<AnyPair>, SearchError> {
        self.check_size()?;
        let mut ledger = Ledger::new(self, shard);
        execute(self, settings, &ledger.missing(), |report| ledger.enter(report, on_event))?;
        Ok(ledger.close())
    }
}

pub(crate) type Listener<'a> = &'a mut dyn FnMut(Event<AnyPair>) -> ControlFlow<()>;

/// Gives a caller the pairs in the type of its problem.
pub(crate) fn listener<P: Searchable>(
    mut on_event: impl FnMut(Event<P::Pair>) -> ControlFlow<()>,
) -> impl FnMut(Event<AnyPair>) -> ControlFlow<()> {
    move |event| match event {
        Event::Class(pair) => on_event(Event::Class(&P::own_pair(pair))),
        Event::Progress(progress) => on_event(Event::Progress(progress)),
    }
}

impl Outcome<AnyPair> {
    pub(crate) fn typed<P: Searchable>(self) -> Outcome<P::Pair> {
        let Self { classes, ending, candidates, survivors } = self;
        Outcome {
            classes: classes.into_iter().map(|pair| P::own_pair(&pair)).collect(),
            ending,
            candidates,
            survivors,
        }
    }
}

/// Every class of a problem, with the default settings.
///
/// ```
/// use lp_core::Length;
/// use lp_groups::Subgroup;
///
/// let problem = lp_search::Problem::new(Subgroup::generated_by(Length::new(117)?, &[16])?)?;
/// assert_eq!(lp_search::classify(&problem)?.len(), 4);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn classify(problem: &Problem) -> Result<Vec<LegendrePair>, SearchError> {
    let settings = Settings::default();
    Plan::new(problem, Goal::AllClasses, &settings)?.classes(&settings)
}

/// As [`classify`].
pub fn classify_any(problem: &AnyProblem) -> Result<Vec<AnyPair>, SearchError> {
    let settings = Settings::default();
    Plan::new_any(problem, Goal::AllClasses, &settings)?.classes(&settings)
}

/// The account of a run: what is done and found.
pub(crate) struct Ledger<'a> {
    plan: &'a Course,
    wanted: Range<Position>,
    is_shard: bool,
    done: WorkSet,
    classes: BTreeSet<AnyPair>,
    /// Of this run, and of those before it.
    tally: Tally,
    earlier_tally: Tally,
    /// The shares of the whole search that the wanted positions have, and those that are done.
    wanted_weight: f64,
    done_weight: f64,
    share: f64,
}

impl<'a> Ledger<'a> {
    /// For the whole search, or for a shard.
    pub(crate) fn new(plan: &'a Course, shard: Option<Shard>) -> Self {
        let wanted = shard.map_or(plan.weights.work(), |shard| plan.weights.shard(shard));
        Self {
            plan,
            wanted_weight: plan.weights.share_of(wanted.clone()),
            wanted,
            is_shard: shard.is_some(),
            done: WorkSet::default(),
            classes: BTreeSet::new(),
            tally: Tally::default(),
            earlier_tally: Tally::default(),
            done_weight: 0.0,
            share: 0.0,
        }
    }

    /// Books what earlier runs did and found.
    pub(crate) fn resume(&mut self, done: &WorkSet, classes: &BTreeSet<AnyPair>, tally: Tally) {
        done.within(self.wanted.clone()).for_each(|range| self.finish(range));
        let most = if self.plan.goal == Goal::FirstPair { 1 } else { classes.len() };
        self.classes.extend(classes.iter().take(most).cloned());
        self.earlier_tally = tally;
    }

    pub(crate) fn missing(&self) -> WorkSet {
        WorkSet::from(self.wanted.clone()).without(&self.done)
    }

    /// Books a report and passes on what the caller should hear of it.
    pub(crate) fn enter(&mut self, report: Report, on_event: Listener) -> ControlFlow<()> {
        match report {
            Report::Pair(pair) if !self.has_its_pair() && !self.classes.contains(&pair) => {
                let flow = on_event(Event::Class(&pair));
                self.classes.insert(pair);
                flow?;
            }
            Report::Pair(_) => {}
            Report::Finished { work, tally } => {
                work.ranges().for_each(|range| self.finish(range));
                self.tally += tally;
            }
            Report::Tick { sifted } => on_event(Event::Progress(self.progress(sifted)))?,
        }
        if self.has_its_pair() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    }

    pub(crate) fn close(mut self) -> Outcome<AnyPair> {
        let ending = if self.has_its_pair() {
            Ending::Found
        } else if !self.missing().is_empty() {
            Ending::Stopped
        } else if self.is_shard {
            Ending::ShardFinished
        } else {
            Ending::Exhausted
        };
        self.tally += self.earlier_tally;
        let Tally { candidates, survivors } = self.tally;
        Outcome { classes: Vec::from_iter(self.classes), ending, candidates, survivors }
    }

    pub(crate) fn has_its_pair(&self) -> bool {
        self.plan.goal == Goal::FirstPair && !self.classes.is_empty()
    }

    fn finish(&mut self, range: Range<Position>) {
        self.done_weight += self.plan.weights.share_of(range.clone());
        self.done.insert(range);
    }

    fn progress(&mut self, sifted: u64) -> Progress {
        if let Some(stage) = self.plan.stage().filter(|_| self.wanted_weight > 0.0) {
            // Unfinished jobs count by their candidates, but rescans must not run ahead for long.
            let forecast = &stage.forecast;
            let unfinished = (sifted as f64 - self.tally.candidates as f64) / forecast.candidates;
            let most = 2.0 * forecast.job_cost / forecast.cost;
            let under_way = unfinished.min(most).max(0.0);
            self.share =
                self.share.max((self.done_weight + under_way) / self.wanted_weight).min(0.999);
        }
        Progress { share: Some(self.share), candidates: sifted, classes: self.classes.len() }
    }
}
