//! Asks every lift for its offer, and keeps the cheapest stage.

use std::collections::BTreeMap;
use std::sync::Arc;

use itertools::{Itertools, iproduct};

use super::stage::Stage;
use crate::cost::Forecast;
use crate::lift::{OFFERS, Request};
use crate::pool::Watch;
use crate::problem::Goal;
use crate::quotient::Quotient;
use crate::tasks::{Lists, TaskSource};

/// The cycles that weighing every lift can take, and the share of a stage's work within which a goal is early.
const NEAR_GOAL: f64 = 2e8;
const EARLY_SHARE: f64 = 0.01;

pub(crate) struct StageChoice<'a> {
    pub(super) goal: Goal,
    /// Once it has stopped, no further lift is asked, and the choice must be thrown away.
    pub(super) watch: Watch<'a>,
    /// The tasks of each list that has been weighed.
    sources: BTreeMap<Quotient, Arc<TaskSource>>,
    pub(super) best: Option<Stage>,
    /// The least price of the first lift, which suits every task, from any list. It leaves the matches out.
    pub(super) plainest: f64,
    /// Whether the forecasts of further sources may look at only a few tasks.
    pub(super) is_rough: bool,
}

impl<'a> StageChoice<'a> {
    /// The choice among the lists that have been made so far.
    pub(super) fn new(lists: &Lists, goal: Goal, watch: Watch<'a>) -> Self {
        let (sources, plainest) = (BTreeMap::new(), f64::INFINITY);
        let mut choice = Self { goal, watch, sources, best: None, plainest, is_rough: false };
        choice.weigh_new_lists(lists);
        choice
    }

    /// The best stage that lifts the list of one quotient.
    pub(crate) fn best_from(
        lists: &Lists,
        goal: Goal,
        watch: Watch<'a>,
        from: Quotient,
    ) -> Option<Stage> {
        let mut choice = Self { best: None, ..Self::new(lists, goal, watch) };
        choice.weigh(lists, &choice.sources.get(&from)?.clone(), false);
        choice.best
    }

    /// The price of the best stage, in cycles.
    pub(super) fn price(&self) -> f64 {
        self.best.as_ref().map_or(f64::INFINITY, |best| best.price(self.goal))
    }

    /// Whether the best stage reaches the goal early in its work, and sooner than a better stage could be found.
    fn is_goal_near(&self) -> bool {
        let is_early = |best: &Stage| best.share_for(self.goal) < EARLY_SHARE;
        self.price() < NEAR_GOAL && self.best.as_ref().is_some_and(is_early)
    }

    /// The classes that are expected above the sums, or above any given pairs.
    pub(super) fn root_classes(&self, lists: &Lists) -> f64 {
        let root = lists.problem.given.as_ref().map_or(Quotient::SUMS, |given| given.quotient);
        self.sources[&root].classes
    }

    /// A sample that stands for the unlisted tasks of a quotient.
    pub(super) fn draw(&self, lists: &Lists, quotient: Quotient) -> Arc<TaskSource> {
        let classes = match lists.keeps_to_given(quotient) {
            true => self.root_classes(lists),
            false => self.sources[&Quotient::SUMS].classes,
        };
        self.shared(TaskSource::drawn(lists, quotient, classes))
    }

    fn shared(&self, mut source: TaskSource) -> Arc<TaskSource> {
        source.is_rough = self.is_rough;
        Arc::new(source)
    }

    /// Weighs each new list as the tasks, and as the second compression of the older lists.
    pub(super) fn weigh_new_lists(&mut self, lists: &Lists) {
        let old = self.sources.values().cloned().collect_vec();
        let new = lists.tasks.keys().filter(|quotient| !self.sources.contains_key(quotient));
        let new = new.map(|&quotient| self.shared(TaskSource::of(lists, quotient))).collect_vec();
        self.sources.extend(new.iter().map(|source| (source.quotient(), source.clone())));
        for source in &new {
            // A list beats the stream of its own tasks, which might seem cheaper from its sample.
            if self.best.take_if(|best| best.top.from == source.quotient()).is_some() {
                old.iter().for_each(|older| self.weigh(lists, older, false));
            }
            self.weigh(lists, source, false);
            old.iter().for_each(|older| self.ask(lists, older, false, [Some(source.quotient())]));
        }
    }

    /// Asks every lift about some tasks, alone and beside each list.
    pub(super) fn weigh(&mut self, lists: &Lists, source: &Arc<TaskSource>, is_streamed: bool) {
        self.ask(lists, source, is_streamed, seconds(lists));
    }

    fn ask(
        &mut self,
        lists: &Lists,
        source: &Arc<TaskSource>,
        is_streamed: bool,
        seconds: impl IntoIterator<Item = Option<Quotient>>,
    ) {
        for (second, lift) in iproduct!(seconds, 0..OFFERS.len()) {
            if self.best.is_some() && self.watch.has_stopped() || self.is_goal_near() {
                return;
            }
            let request =
                Request { lists, source, second, goal: self.goal, best_price: self.price() };
            let Some((lifting, mut stage)) = offered(lift, &request, is_streamed) else { continue };
            if !lists.keeps_to_given(source.quotient()) || source.held.is_none() {
                stage.classes = self.root_classes(lists);
            } else if lift == 0 {
                self.plainest = self.plainest.min(lifting.price(self.goal, source.classes));
            }
            if self.best.is_none() || stage.price(self.goal) < self.price() {
                self.best = Some(stage);
            }
        }
    }

    /// The stage of every lift that makes an offer for some tasks, whatever its price.
    pub(super) fn every_stage(&self, lists: &Lists, source: &Arc<TaskSource>) -> Vec<Stage> {
        let stage = |(second, lift)| {
            let request =
                Request { lists, source, second, goal: self.goal, best_price: f64::INFINITY };
            Some(offered(lift, &request, source.held.is_none())?.1)
        };
        iproduct!(seconds(lists), 0..OFFERS.len()).filter_map(stage).collect()
    }

    /// Takes the best stage. If the goal is all classes, each list corrects the heuristic at its own frequencies,
    /// by a factor beyond the factors of its divisors.
    pub(super) fn take_best(&mut self, lists: &Lists) -> Stage {
        let (best, root) =
            (self.best.take().expect("the first lift, from the sums"), self.root_classes(lists));
        let mut factors: Vec<(Quotient, f64)> = Vec::new();
        for (&quotient, source) in self.sources.iter().filter(|(d, _)| lists.keeps_to_given(**d)) {
            let lower = factors.iter().filter(|(divisor, _)| lists.divides(*divisor, quotient));
            let known = root * lower.map(|(_, factor)| factor).product::<f64>();
            factors.push((quotient, if known > 0.0 { source.classes / known } else { 0.0 }));
        }
        let classes = root * factors.iter().map(|(_, factor)| factor).product::<f64>();
        if self.goal == Goal::AllClasses { Stage { classes, ..best } } else { best }
    }
}

/// No second compression, and then each list as one.
fn seconds(lists: &Lists) -> impl Iterator<Item = Option<Quotient>> {
    [None].into_iter().chain(lists.tasks.keys().copied().map(Some))
}

/// The stage that the lift with this number offers, after the forecast of its lifting alone. `None` if the tasks
/// and the second compression are not coprime, or if neither keeps to the given pairs.
fn offered(lift: usize, request: &Request, is_streamed: bool) -> Option<(Forecast, Stage)> {
    let (&Request { lists, source, second, .. }, from) = (request, request.source.quotient());
    let keeps_to_given =
        lists.keeps_to_given(from) && (source.held.is_some() || lists.problem.given.is_none());
    let is_possible = second.map_or(keeps_to_given, |second| {
        from.min(second) > Quotient::SUMS
            && from.is_coprime_to(second, &lists.model.group)
            && (keeps_to_given || lists.keeps_to_given(second))
    });
    let offer = is_possible.then(|| OFFERS[lift](request))??;
    let stage = match is_streamed {
        true => Stage::streamed(lists, source, &offer),
        false => Stage::new(lists, source, &offer, None),
    };
    Some((offer.lifting, stage?))
}
