//! Decides which lists are worth making, and so which routes there are.

use std::collections::BTreeMap;
use std::sync::Arc;

use itertools::Itertools;

use super::allowance::{Allowance, REFUTATION};
use super::choice::StageChoice;
use super::estimate::{Estimate, MAX_CANDIDATES};
use super::form_plan::FormPlan;
use super::list_maker::{ListMaker, MAX_MEMBERS};
use super::list_stage::{FEW_TASKS, ListStage};
use super::route::Route;
use super::stage::Stage;
use crate::cost;
use crate::error::SearchError;
use crate::pool::Watch;
use crate::problem::Goal;
use crate::quotient::Quotient;
use crate::tasks::TaskSource;

/// The most cycles of any list, and the most orbits of its level.
pub(crate) const MAX_LIST_CYCLES: f64 = 7e10;
const MAX_ORBITS: usize = 64;

/// A list may cost this share of the search that it is meant to shorten.
const LIST_SHARE: f64 = 0.3;

/// A search is *large* if it has more candidates than this without any compression.
const LARGE_SEARCH: f64 = 1e14;

/// A large search is *unpromising* if it expects fewer classes than this for each candidate.
const LEAST_YIELD: f64 = 1e-32;

/// Slices and keys together multiply the partners that one candidate is tried with by at most this factor.
const MOST_PARTNERS: f64 = 1e17;

/// A hopeless search gives up a list at this many vectors. More could lead to a refutation that nothing
/// foretells, and delay the refusal.
const HOPELESS_MEMBERS: usize = 1 << 11;

pub(crate) struct Planner<'a> {
    pub(crate) maker: ListMaker<'a>,
    choice: StageChoice<'a>,
    allowance: Allowance,
    /// The sample that stands for the tasks of each unlisted quotient.
    drawn: BTreeMap<Quotient, Arc<TaskSource>>,
    /// The cheapest way to list each quotient, by that quotient and the lists that it could start from.
    listings: BTreeMap<(Quotient, Vec<Quotient>), Arc<ListStage>>,
    /// The cycles of the lists that the allowance left unmade, and that are only supposed to be made.
    supposed: f64,
    /// Whether no compression could bring the search within reach, so that only a refutation could save it.
    is_hopeless: bool,
}

impl<'a> Planner<'a> {
    /// The plan of a form by the route with the `wanted` number, counted from 1, or else by its last route. With it
    /// comes the number of the route that it takes.
    pub(super) fn plan(
        maker: impl Fn() -> ListMaker<'a>,
        goal: Goal,
        wanted: usize,
    ) -> Result<(FormPlan, usize), SearchError> {
        let planner = || Self::new(maker(), goal, Allowance::FULL);
        let (mut best, was_cut_short) = planner().best_plan(true)?;
        if was_cut_short && best.stage().is_none_or(|stage| stage.size_for(goal) <= MAX_CANDIDATES)
        {
            best = planner().best_plan(false)?.0;
        }
        if wanted == 1 {
            return Ok((best, 1));
        }
        let FormPlan { route: first, .. } = { best };
        let others = planner().routes()?.into_iter().filter(|route| !route.is_like(&first));
        let (number, route) = (2..=wanted).zip(others).last().unwrap_or((1, first.clone()));
        Ok((maker().follow_route(&route)?.expect("the route was made to fit"), number))
    }

    pub(crate) fn new(mut maker: ListMaker<'a>, goal: Goal, allowance: Allowance) -> Self {
        maker.may_give_up = allowance.for_list.is_finite();
        let lists = &maker.lists;
        let mut choice = StageChoice::new(lists, goal, Watch::new(&maker.pool.settings.cancel));
        let is_large = |best: &Stage| best.forecast.candidates > LARGE_SEARCH;
        choice.is_rough = allowance.may_skim && choice.best.as_ref().is_some_and(is_large);

        let log_chances =
            lists.compressions().into_iter().map(|from| lists.log_chance(from, lists.top));
        let best_chance = libm::exp(log_chances.fold(f64::MIN, f64::max));
        let most = goal.count().map_or(f64::INFINITY, |count| count as f64);
        let wanted = if most > 1.0 { choice.root_classes(lists).max(1.0).min(most) } else { 1.0 };
        let is_hopeless = wanted > best_chance * MOST_PARTNERS * MAX_CANDIDATES;
        let (drawn, listings, supposed) = Default::default();
        Self { maker, choice, allowance, drawn, listings, supposed, is_hopeless }
    }

    /// The plan of the cheapest route, and whether haste has cut a list short; see [`Self::make_useful_lists`].
    fn best_plan(mut self, is_hasty: bool) -> Result<(FormPlan, bool), SearchError> {
        let was_cut_short = self.make_useful_lists(is_hasty)?;
        let plan = self.maker.plan(|lists| Some(self.choice.take_best(lists)));
        Ok((plan.expect("a stage"), was_cut_short))
    }

    /// Makes every list that it can afford. Gives a route for each empty one, and then a route for each source of
    /// tasks and each lift that is within reach, the cheapest first.
    fn routes(mut self) -> Result<Vec<Route>, SearchError> {
        let (goal, mut routes) = (self.choice.goal, Vec::new());
        if self.maker.lists.refuting_level().is_some() {
            return Ok(routes);
        }
        for quotient in self.listable() {
            self.list_if_affordable(quotient, f64::INFINITY, MAX_MEMBERS)?;
            if self.maker.lists.refuting_level().is_some() {
                routes.push(Route::through(&self.maker.steps, vec![quotient], None));
                // The other routes must do without the empty list.
                self.maker.lists.tasks.remove(&quotient);
                self.maker.steps.pop();
            }
        }
        let (lists, mut stages) = (&self.maker.lists, Vec::new());
        let listed = lists.tasks.keys().copied().filter(|&from| from < lists.top);
        for from in listed.merge(self.listable()) {
            self.choice.watch.check()?;
            stages.extend(self.choice.every_stage(lists, &Arc::new(TaskSource::of(lists, from))));
        }
        stages.retain(|stage| Estimate::of(stage, goal, 0.0).candidates <= MAX_CANDIDATES);
        stages.sort_by_key(|stage| (stage.top.from, stage.top.lift));
        stages.sort_by(|a, b| a.price(goal).total_cmp(&b.price(goal)));
        routes.extend(stages.iter().map(|&Stage { top, .. }| {
            let wanted =
                [Some(top.from), top.lift.second(), top.stream.and_then(|cuts| cuts.second)];
            Route::through(&self.maker.steps, wanted.into_iter().flatten().collect(), Some(top))
        }));
        Ok(routes)
    }

    /// The estimate of the cheapest route, or else the quotient that refutes the form.
    pub(crate) fn verdict(mut self) -> Result<Result<Estimate, Quotient>, SearchError> {
        let is_unpromising = |best: &Stage| best.classes < LEAST_YIELD * best.forecast.candidates;
        let is_skimmed =
            self.choice.is_rough && self.choice.best.as_ref().is_some_and(is_unpromising);
        if !is_skimmed {
            self.make_useful_lists(false)?;
        }
        if let Some(level) = self.maker.lists.refuting_level() {
            return Ok(Err(level.quotient));
        }
        let best = self.choice.take_best(&self.maker.lists);
        let estimate = Estimate::of(&best, self.choice.goal, self.maker.spent + self.supposed);
        let is_rough = self.choice.is_rough || self.maker.has_given_up || self.supposed > 0.0;
        for (quotient, cycles) in self.ways_to_refute() {
            self.list_if_affordable(quotient, cycles, MAX_MEMBERS)?;
            if let Some(level) = self.maker.lists.refuting_level() {
                return Ok(Err(level.quotient));
            }
        }
        self.choice.watch.check().map(|()| Ok(Estimate { is_rough, is_skimmed, ..estimate }))
    }

    /// Makes each list that should repay its cost, from the smallest quotient up, until one is empty. If it
    /// `is_hasty` and the search is hopeless, it gives up long lists that lead to no likely refutation, so that
    /// the refusal comes soon. It returns whether it has.
    fn make_useful_lists(&mut self, is_hasty: bool) -> Result<bool, SearchError> {
        let mut was_cut_short = false;
        // The shortest jobs often reach a few classes before the other lifts could even be weighed.
        if self.choice.goal.count().is_some()
            && self.maker.lists.refuting_level().is_none()
            && self.choice.price() > cost::NEGLIGIBLE
            && let Some(&largest) = self.listable().last()
        {
            let drawn = self.drawn(largest);
            self.choice.weigh(&self.maker.lists, &drawn, true);
        }
        for quotient in self.listable() {
            self.choice.watch.check()?;
            if self.maker.lists.refuting_level().is_some() {
                break;
            }
            let (drawn, stage) = (self.drawn(quotient), self.listing(quotient));
            if self.choice.price() > cost::NEGLIGIBLE {
                self.choice.weigh(&self.maker.lists, &drawn, true);
            }
            // A refutation says more than an empty search, so a list that may be empty is weighed against the
            // plainest search. A list of negligible cost is always made, since it too may refute the problem.
            let (search, patience) = match drawn.count() < FEW_TASKS {
                true => (
                    self.choice.plainest,
                    self.allowance.for_list.max(self.allowance.for_refutation),
                ),
                false => (self.choice.price(), self.allowance.for_list),
            };
            if !self.affords(&stage, (LIST_SHARE * search).max(cost::NEGLIGIBLE), MAX_MEMBERS) {
                continue;
            } else if stage.price() > patience {
                self.supposed += stage.price();
                self.choice.weigh(&self.maker.lists, &drawn, false);
                continue;
            }
            let is_idle = is_hasty
                && self.is_hopeless
                && self.ways_to_refute().iter().all(|way| way.0 != quotient);
            self.maker.list(&stage, if is_idle { HOPELESS_MEMBERS } else { MAX_MEMBERS })?;
            was_cut_short |= is_idle && !self.maker.lists.tasks.contains_key(&quotient);
            if self.maker.lists.refuting_level().is_none() {
                self.choice.weigh_new_lists(&self.maker.lists);
            }
        }
        self.choice.watch.check().map(|()| was_cut_short)
    }

    /// The unlisted quotients that may have no task, and those from which they could be listed. Each comes
    /// after its divisors, with the cycles that its list may take.
    fn ways_to_refute(&mut self) -> Vec<(Quotient, f64)> {
        let (Allowance { for_list, for_refutation, refuting_orbits, .. }, mut new) =
            (self.allowance, self.listable());
        new.retain(|&quotient| self.maker.lists.level(quotient).orbits() <= refuting_orbits);
        let sparse = new
            .iter()
            .copied()
            .filter(|&quotient| self.drawn(quotient).count() < FEW_TASKS)
            .collect_vec();
        new.retain(|&quotient| {
            sparse.iter().any(|&above| self.maker.lists.divides(quotient, above))
        });
        let cycles = |quotient| {
            if sparse.contains(&quotient) { for_refutation } else { for_list.min(for_refutation) }
        };
        new.into_iter().map(|quotient| (quotient, cycles(quotient))).collect()
    }

    /// Lists a quotient if that should take at most `cycles` and give at most `members` vectors. Returns the
    /// cheapest way to list it, whether or not that was taken.
    pub(crate) fn list_if_affordable(
        &mut self,
        quotient: Quotient,
        cycles: f64,
        members: usize,
    ) -> Result<Arc<ListStage>, SearchError> {
        self.choice.watch.check()?;
        let stage = self.listing(quotient);
        if self.affords(&stage, cycles, members) {
            self.maker.list(&stage, members)?;
        }
        Ok(stage)
    }

    fn affords(&self, stage: &ListStage, cycles: f64, members: usize) -> bool {
        let most = if self.is_hopeless { REFUTATION } else { MAX_LIST_CYCLES };
        stage.price() <= cycles.min(most) && stage.members <= 2.0 * members as f64
    }

    /// The unlisted quotients whose levels are small enough for a list or a stream, in ascending order.
    fn listable(&self) -> Vec<Quotient> {
        let (lists, mut quotients) = (&self.maker.lists, self.maker.lists.compressions());
        quotients
            .retain(|&d| !lists.tasks.contains_key(&d) && lists.level(d).orbits() <= MAX_ORBITS);
        quotients
    }

    fn drawn(&mut self, quotient: Quotient) -> Arc<TaskSource> {
        self.drawn
            .entry(quotient)
            .or_insert_with(|| self.choice.draw(&self.maker.lists, quotient))
            .clone()
    }

    fn listing(&mut self, quotient: Quotient) -> Arc<ListStage> {
        let (tasks, lists) = (self.drawn(quotient).count(), &self.maker.lists);
        let known = self.listings.entry((quotient, lists.starts_for(quotient).collect()));
        known.or_insert_with(|| Arc::new(ListStage::cheapest(lists, quotient, tasks))).clone()
    }
}
