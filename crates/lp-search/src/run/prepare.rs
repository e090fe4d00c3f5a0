//! Makes the lists that a planner asks for, or that a route names.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use lp_core::Kind;

use super::Estimate;
use crate::any_problem::AnyProblem;
use crate::error::SearchError;
use crate::model::Level;
use crate::plan::{
    Effort, Goal, ListStage, MAX_CANDIDATES, Planner, Route, Source, Stage, Step, routes,
};
use crate::pool::{Pool, Watch};
use crate::settings::Settings;
use crate::survey::Verdict;
use crate::tasks::{Label, Listing, Lists, MEMBER_BYTES, Shelf};

/// A glance gives a list up once it has sifted so many times its forecast, and so many candidates more.
const OVERRUN: (f64, f64) = (8.0, 2e8);

/// A hopeless search gives up a list at this many vectors. More could lead to a refutation that nothing
/// foretells, and delay the refusal.
const HOPELESS_MEMBERS: usize = 1 << 11;

pub(crate) enum Body {
    /// There is no task at this level. The flag is that of the settings, and stops the listing of a proof.
    Refuted(Arc<Level>, Arc<AtomicBool>),
    Open(Box<Stage>),
}

pub(crate) struct Preparation<'a> {
    pub(super) lists: Lists<'a>,
    pub(super) pool: Pool<'a>,
    steps: Vec<Step>,
    /// The cycles that its lists should have taken.
    spent: f64,
    shelf: Option<&'a Shelf>,
    /// Whether it may give up a list that [overruns](OVERRUN) its forecast, and whether it has.
    is_impatient: bool,
    has_given_up: bool,
}

impl<'a> Preparation<'a> {
    pub(crate) fn new(problem: &'a AnyProblem, settings: &'a Settings) -> Self {
        Self {
            lists: Lists::new(problem, Watch::new(&settings.cancel)),
            pool: Pool::new(settings),
            steps: Vec::new(),
            spent: 0.0,
            shelf: None,
            is_impatient: false,
            has_given_up: false,
        }
    }

    pub(crate) fn choose(self, goal: Goal) -> Result<(Route, Body), SearchError> {
        self.plan(goal, true)
    }

    /// If it `is_hasty`, it hurries to refuse a hopeless search. A plan that is not refused is made again without haste.
    fn plan(mut self, goal: Goal, is_hasty: bool) -> Result<(Route, Body), SearchError> {
        let mut planner = Planner::new(&self.lists, goal, Effort::FULL);
        let is_cut_short = self.make_lists(&mut planner, is_hasty)?;
        let prepared = self.finish(|lists| Some(planner.finish(lists))).expect("a stage");
        let is_refused =
            matches!(&prepared.1, Body::Open(stage) if stage.size_for(goal) > MAX_CANDIDATES);
        if is_cut_short && !is_refused {
            return Self::new(self.lists.problem, self.pool.settings).plan(goal, false);
        }
        Ok(prepared)
    }

    /// A refutation, or the estimate of the search for all classes.
    pub(crate) fn verdict(
        mut self,
        effort: Effort,
        shelf: &'a Shelf,
    ) -> Result<Verdict, SearchError> {
        self.shelf = Some(shelf);
        // The lists of Legendre pairs keep close to their forecasts.
        self.is_impatient =
            effort.patience.is_finite() && self.lists.problem.kind() != Kind::Legendre;
        let mut planner = Planner::new(&self.lists, Goal::AllClasses, effort);
        let is_skimmed = effort.skims && planner.is_unpromising();
        if !is_skimmed {
            self.make_lists(&mut planner, false)?;
        }
        let spent = self.spent;
        let estimate = self.lists.refuting_length().is_none().then(|| {
            let stage = Stage { planning: spent + planner.supposed, ..planner.finish(&self.lists) };
            let (is_rough, estimate) = (
                is_skimmed || planner.glances || self.has_given_up || planner.supposed > 0.0,
                Estimate::of(&stage, Goal::AllClasses),
            );
            Estimate { is_rough, is_skimmed, ..estimate }
        });
        let ways =
            if estimate.is_some() { planner.ways_to_refute(&self.lists) } else { Vec::new() };
        for (length, allowance) in ways {
            self.lists.watch.check()?;
            if self.lists.refuting_length().is_none() {
                let (_, stage) = planner.listing(&self.lists, length);
                if planner.affords(&stage, allowance) {
                    self.list(&stage, effort.members)?;
                }
            }
        }
        self.lists.watch.check()?;
        Ok(match self.lists.refuting_length() {
            Some(length) => Verdict::Refuted(self.lists.level(length).n),
            None => Verdict::Open(estimate.expect("nothing refutes it")),
        })
    }

    /// If it `is_hasty`, it gives up the long lists of a hopeless search that lead to no likely refutation. It says
    /// whether it has.
    fn make_lists(&mut self, planner: &mut Planner, is_hasty: bool) -> Result<bool, SearchError> {
        let mut is_cut_short = false;
        while let Some(stage) = planner.next_list(&self.lists) {
            let length = stage.step.length;
            let may_refute =
                || planner.ways_to_refute(&self.lists).iter().any(|way| way.0 == length);
            let is_idle = is_hasty && planner.is_hopeless && !may_refute();
            self.list(&stage, if is_idle { HOPELESS_MEMBERS } else { planner.effort.members })?;
            is_cut_short |= is_idle && !self.lists.tasks.contains_key(&length);
        }
        self.lists.watch.check().map(|()| is_cut_short)
    }

    /// Makes every list that the effort allows, and gives the routes that they open.
    pub(crate) fn routes(mut self, goal: Goal) -> Result<Vec<Route>, SearchError> {
        if self.lists.refuting_length().is_some() {
            return Ok(Vec::new());
        }
        let (planner, mut refuting) = (Planner::new(&self.lists, goal, Effort::FULL), Vec::new());
        let model = self.lists.model.clone();
        for length in model.levels().filter(|&length| length < model.l) {
            self.lists.watch.check()?;
            if self.lists.tasks.contains_key(&length) || !Planner::may_list(&self.lists, length) {
                continue;
            }
            let (_, stage) = planner.listing(&self.lists, length);
            if planner.affords(&stage, f64::INFINITY) {
                self.list(&stage, Effort::FULL.members)?;
            }
            // The other routes must do without an empty list.
            if self.lists.refuting_length().is_some() {
                self.lists.tasks.remove(&length);
                refuting.extend(self.steps.pop());
            }
        }
        let routes = routes::all(&self.lists, goal, &self.steps, &refuting);
        self.lists.watch.check().map(|()| routes)
    }

    /// Follows a route, whatever would be chosen today. `None` if it does not fit the problem.
    pub(crate) fn follow(self, route: &Route) -> Result<Option<(Route, Body)>, SearchError> {
        self.after(&route.lists, |lists| {
            let top = route.top.filter(|top| lists.model.levels().any(|own| own == top.from))?;
            let source = match (top.stream, lists.tasks.contains_key(&top.from)) {
                (None, true) => Source::held(lists, lists.length(), top.from),
                (Some(_), false) if top.from < lists.length() => {
                    Source::drawn(lists, top.from, Source::held(lists, lists.length(), 1).matches)
                }
                _ => return None,
            };
            Stage::new(lists, &Arc::new(source), top)
        })
    }

    /// Makes some lists, however long, and takes the stage that `top` gives for them.
    pub(crate) fn after(
        mut self,
        steps: &[Step],
        top: impl FnOnce(&Lists) -> Option<Stage>,
    ) -> Result<Option<(Route, Body)>, SearchError> {
        for &step in steps {
            let (lists, length) = (&self.lists, step.length);
            let is_new = lists.has_compressions(length) && !lists.tasks.contains_key(&length);
            if !is_new || lists.sources(length).all(|from| from != step.from) {
                return Ok(None);
            }
            let Some(stage) = ListStage::new(lists, step) else { return Ok(None) };
            self.list(&stage.holding(Effort::FULL.members as f64), usize::MAX)?;
        }
        let prepared = self.finish(top);
        self.lists.watch.check().map(|()| prepared)
    }

    /// Makes the complete list of a level, unless it has too many members.
    pub(super) fn list(
        &mut self,
        stage: &ListStage,
        most_members: usize,
    ) -> Result<(), SearchError> {
        self.lists.watch.check()?;
        let most = OVERRUN.0 * stage.forecast.candidates + OVERRUN.1;
        let limit = if self.is_impatient { most as u64 } else { u64::MAX };
        let watch = Watch::new(&self.pool.settings.cancel).with_limit(limit);
        let listing = Listing {
            problem: self.lists.problem,
            level: self.lists.level(stage.step.length),
            cost: stage.forecast.cost,
            list_bytes: self.lists.bytes()
                + MEMBER_BYTES * most_members.min(2 * stage.members as usize),
            most_members,
        };

        self.spent += stage.price();
        let mut make = || {
            Ok::<_, SearchError>(listing.run(stage.jobs(), &mut self.pool, &watch)?.map(Arc::new))
        };
        let list = match self.shelf.and_then(|own| {
            Some((own, Label::new(&self.lists, stage.step.length, stage.step.streamed)?))
        }) {
            Some((shelf, label)) => shelf.list(label, make),
            None => make(),
        };
        if watch.is_past_limit() {
            self.has_given_up = true;
        } else if let Some(list) = list? {
            self.lists.tasks.insert(stage.step.length, list);
            self.steps.push(stage.step);
        }
        Ok(())
    }

    fn finish(&self, top: impl FnOnce(&Lists) -> Option<Stage>) -> Option<(Route, Body)> {
        let (top, body) = match self.lists.refuting_length() {
            Some(length) => (
                None,
                Body::Refuted(self.lists.level(length).clone(), self.pool.settings.cancel.clone()),
            ),
            None => {
                let stage = Stage {
                    planning: self.spent,
                    memory: self.pool.settings.memory(),
                    ..top(&self.lists)?
                };
                (Some(stage.top), Body::Open(Box::new(stage)))
            }
        };
        Some((Route { lists: self.steps.clone(), top }, body))
    }
}
