//! Chooses which compressions to list, and by which route to reach the sequences.
//!
//! Every choice rests on estimated cycles, never on the clock or the machine, so one problem always
//! gets one plan.

use serde::{Deserialize, Serialize};

use super::ladder::{Ladder, Route};
use super::listing;
use super::sampling::{Sampling, window_bits};
use super::stage::{Forecast, Stage};
use super::{Goal, MAX_CANDIDATES};
use crate::cost;
use crate::couple::Couple;
use crate::error::SearchError;
use crate::problem::Problem;
use crate::workshop::Workshop;

/// A list that costs less than this is always built: it may refute the problem, and say why.
const FREE_LIST_COST: f64 = 4e6;

/// Otherwise a list may cost this share of the search that it is meant to shorten.
const LIST_SHARE: f64 = 0.3;

/// The most matches that a list may be forecast to have. Below the top the forecast is several
/// times too high, since it weighs a compression by the sequences above it.
const MAX_FORECAST_MATCHES: f64 = 1e6;

/// The most that slices and keys together multiply the partners that one candidate is tried with.
const MOST_PARTNERS: f64 = 1e17;

/// No list is attempted at a level with more orbits.
const MAX_ORBITS: usize = 64;

/// Sampling is considered when a first pair would otherwise cost more cycles than this.
const SAMPLING_THRESHOLD: f64 = 1e10;

/// An assessment samples a level only for a search of more cycles than this.
const ASSESSING_THRESHOLD: f64 = 1e12;

/// A sampled search never ends without a pair, so it is chosen only if this many classes are
/// expected, or the complete search is out of reach anyway.
const PLENTY_OF_CLASSES: f64 = 30.0;
const OUT_OF_REACH: f64 = 1e16;

/// A sample grows fourfold at a time, from the first size, until it gives this many couples.
const COUPLES_PER_SAMPLE: usize = 128;
const SAMPLE_SIZES: [u64; 10] =
    [1 << 16, 1 << 18, 1 << 20, 1 << 22, 1 << 24, 1 << 26, 1 << 28, 1 << 30, 1 << 32, 1 << 34];

/// The cycles that planning may spend on one list or sample.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Effort(f64);

impl Effort {
    /// For comparing many problems.
    pub(crate) const GLANCE: Self = Self(3e8);
    /// The same for twists, which are many, and whose lists take ten times their forecast to build.
    pub(crate) const TWISTED_GLANCE: Self = Self(2e7);
    /// For a search.
    pub(crate) const FULL: Self = Self(3e10);

    pub(crate) fn times(self, factor: f64) -> Self {
        Self(self.0 * factor)
    }
}

/// The planner's choices, from which the same plan can be made again.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Recipe {
    /// The lists to build, in order.
    pub(crate) lists: Vec<Route>,
    pub(crate) sampling: Option<Sampling>,
    /// Absent if the last list is empty.
    pub(crate) top: Option<Route>,
}

pub(crate) enum Body {
    /// There is no couple of this length.
    Refuted(usize),
    Listed(Stage),
    /// `source` is sampled again and again; `pilot` is the top stage for the first sample.
    Sampled {
        source: Stage,
        pilot: Stage,
        sampling: Sampling,
        log_chance: f64,
    },
}

pub(crate) struct Planner<'a, 'b> {
    pub(crate) ladder: Ladder<'a>,
    pub(crate) workshop: Workshop<'b>,
    pub(crate) effort: Effort,
    pub(super) built: Vec<Route>,
}

impl<'a, 'b> Planner<'a, 'b> {
    pub(crate) fn new(problem: &'a Problem, workshop: Workshop<'b>, effort: Effort) -> Self {
        Self { ladder: Ladder::new(problem), workshop, effort, built: Vec::new() }
    }

    pub(crate) fn choose(mut self, goal: Goal) -> Result<(Recipe, Body), SearchError> {
        let (mut top, mut body) = self.climb(goal)?;
        if let Body::Listed(Stage { forecast, .. }) = &body
            && goal == Goal::FirstPair
            && forecast.cost * forecast.share_to_first_match() > SAMPLING_THRESHOLD
            && (forecast.matches > PLENTY_OF_CLASSES || forecast.candidates > OUT_OF_REACH)
            && let Some(sampled) = self.better_by_sampling(goal, forecast)?
        {
            (top, body) = (Some(sampled.0), sampled.1);
        }
        let sampling =
            if let Body::Sampled { sampling, .. } = body { Some(sampling) } else { None };
        Ok((Recipe { lists: self.built, sampling, top }, body))
    }

    /// The length that refutes the problem, or else the forecast for all of its classes. A list that
    /// is too long for the effort is taken to cost, for each class, what a sample of it costs.
    pub(crate) fn assess(mut self) -> Result<Result<Forecast, usize>, SearchError> {
        let whole = match self.climb(Goal::AllClasses)?.1 {
            Body::Refuted(length) => return Ok(Err(length)),
            Body::Listed(stage) | Body::Sampled { pilot: stage, .. } => stage.forecast,
        };
        if whole.cost > ASSESSING_THRESHOLD
            && let Some((_, Body::Sampled { pilot, .. })) =
                self.better_by_sampling(Goal::FirstPair, &whole)?
        {
            let (sample, scale) = (pilot.forecast, whole.matches / pilot.forecast.matches);
            let (cost, candidates) = (scale * sample.cost, scale * sample.candidates);
            return Ok(Ok(Forecast { cost, candidates, matches: whole.matches, ..sample }));
        }
        Ok(Ok(whole))
    }

    /// Lists the levels that are worth it, from the bottom up, and takes the best route to the top.
    fn climb(&mut self, goal: Goal) -> Result<(Option<Route>, Body), SearchError> {
        let l = self.ladder.problem.length().get();
        let price = |forecast: &Forecast| match goal {
            Goal::AllClasses => forecast.cost,
            Goal::FirstPair => forecast.cost * forecast.share_to_first_match(),
        };
        let mut best = self.cheapest(self.ladder.routes(l), price).expect("a route from one list");
        if self.is_hopeless(goal, &best.1.forecast) {
            self.effort = Effort(self.effort.0.min(Effort::GLANCE.0));
        }
        for length in self.ladder.problem.length().divisors() {
            let allowance = (LIST_SHARE * price(&best.1.forecast)).max(FREE_LIST_COST);
            if self.is_unlisted(length) && self.try_to_list(length, allowance)? {
                best = self.improved(best, length, price);
            }
            if self.ladder.lists.get(&length).is_some_and(Vec::is_empty) {
                return Ok((None, Body::Refuted(length)));
            }
        }
        Ok((Some(best.0), Body::Listed(best.1)))
    }

    fn is_unlisted(&self, length: usize) -> bool {
        length < self.ladder.problem.length().get() && !self.ladder.lists.contains_key(&length)
    }

    /// A plan that samples an unlisted level, if a pair costs less that way than by `listed`.
    fn better_by_sampling(
        &mut self,
        goal: Goal,
        listed: &Forecast,
    ) -> Result<Option<(Route, Body)>, SearchError> {
        let length = self.ladder.problem.length();
        for primary in length.divisors().into_iter().rev() {
            if !self.is_unlisted(primary) || self.is_hopeless(goal, listed) {
                continue;
            }
            let Some((source, sampling, couples)) = self.try_to_sample(primary)? else { continue };
            self.ladder.lists.insert(primary, couples);
            let routes = self
                .ladder
                .routes(length.get())
                .into_iter()
                .filter(|route| route.primary == primary);
            let pilot = self.cheapest(routes, Forecast::cost_per_match);
            self.ladder.lists.remove(&primary);
            if let Some((top, pilot)) = pilot
                && pilot.forecast.cost_per_match() < listed.cost_per_match()
            {
                let log_chance = self.ladder.log_chance(top);
                let sampling = Sampling {
                    window_bits: window_bits(&source, &pilot, sampling.size),
                    ..sampling
                };
                return Ok(Some((top, Body::Sampled { source, pilot, sampling, log_chance })));
            }
        }
        Ok(None)
    }

    /// Whether no compression could bring the search within reach, so that planning should be brief.
    fn is_hopeless(&self, goal: Goal, forecast: &Forecast) -> bool {
        let mut divisors = self.ladder.problem.length().divisors();
        let length = divisors.pop().expect("the length divides itself");
        let log_chance =
            |primary| self.ladder.log_chance(Route { length, primary, secondary: None });
        let best_chance = libm::exp(divisors.into_iter().map(log_chance).fold(f64::MIN, f64::max));
        let wanted = if goal == Goal::AllClasses { forecast.matches.max(1.0) } else { 1.0 };
        wanted > best_chance * MOST_PARTNERS * MAX_CANDIDATES
    }

    /// Makes the plan that `choose` made, whatever it would choose today. `None` if the recipe does
    /// not fit the problem.
    pub(crate) fn follow(mut self, recipe: &Recipe) -> Result<Option<Body>, SearchError> {
        let problem = self.ladder.problem;
        let stage_for = |ladder: &Ladder, route: Route| {
            let is_level = route.length > 1 && problem.length().get().is_multiple_of(route.length);
            (is_level && ladder.routes(route.length).contains(&route))
                .then(|| ladder.stage(route))?
        };
        for &route in &recipe.lists {
            let Some(stage) = stage_for(&self.ladder, route) else { return Ok(None) };
            let Some(couples) = listing::complete(problem, &stage, &mut self.workshop)? else {
                return Ok(None);
            };
            self.ladder.lists.insert(route.length, couples);
        }
        let Some(top) = recipe.top else {
            let empty = self.ladder.lists.iter().find(|(_, couples)| couples.is_empty());
            return Ok(empty.map(|(&length, _)| Body::Refuted(length)));
        };
        if top.length != problem.length().get() {
            return Ok(None);
        }
        let Some(sampling) = recipe.sampling else {
            return Ok(stage_for(&self.ladder, top).map(Body::Listed));
        };
        let Some(source) = stage_for(&self.ladder, sampling.route) else { return Ok(None) };
        let couples = listing::sample(problem, &source, sampling.batch(0), &mut self.workshop)?;
        self.ladder.lists.insert(sampling.route.length, couples);
        Ok(stage_for(&self.ladder, top).map(|pilot| Body::Sampled {
            source,
            pilot,
            sampling,
            log_chance: self.ladder.log_chance(top),
        }))
    }

    /// Builds the complete list of a level, unless it costs more than the allowance or is too long.
    pub(crate) fn try_to_list(
        &mut self,
        length: usize,
        allowance: f64,
    ) -> Result<bool, SearchError> {
        let Some((route, stage)) = self.cheapest_below_top(length, listing_price) else {
            return Ok(false);
        };
        if listing_price(&stage.forecast) > allowance.min(self.effort.0)
            || stage.forecast.matches > MAX_FORECAST_MATCHES
        {
            return Ok(false);
        }
        let Some(couples) = listing::complete(self.ladder.problem, &stage, &mut self.workshop)?
        else {
            return Ok(false);
        };
        self.ladder.lists.insert(length, couples);
        self.built.push(route);
        Ok(true)
    }

    /// Finds a size of sample that gives some couples of a level within the effort.
    pub(crate) fn try_to_sample(
        &mut self,
        length: usize,
    ) -> Result<Option<(Stage, Sampling, Vec<Couple>)>, SearchError> {
        let Some((route, stage)) = self.cheapest_below_top(length, Forecast::cost_per_match) else {
            return Ok(None);
        };
        let Forecast { cost, candidates, matches, unit_cost, .. } = stage.forecast;
        // A sample is a part of a unit, and its matches go with the square of its size.
        let (units, per_candidate) = (cost / unit_cost, cost / candidates);
        let expected = |size: u64| {
            let share = 2.0 * size as f64 * units / candidates;
            matches / units * share * share.min(1.0)
        };
        let affordable = SAMPLE_SIZES
            .into_iter()
            .filter(|&size| 2.0 * size as f64 * per_candidate <= self.effort.0);
        if stage.forecast.build_cost > self.effort.0 {
            return Ok(None);
        }
        let mut found = None;
        for size in affordable.filter(|&size| expected(size) >= 1.0) {
            let sampling =
                Sampling { route, size, seed: self.workshop.settings().seed, window_bits: None };
            let couples = match listing::sample(
                self.ladder.problem,
                &stage,
                sampling.batch(0),
                &mut self.workshop,
            ) {
                Err(SearchError::Hopeless { .. }) => break,
                outcome => outcome?,
            };
            let is_enough = couples.len() >= COUPLES_PER_SAMPLE;
            found = (!couples.is_empty()).then_some((sampling, couples)).or(found);
            if is_enough {
                break;
            }
        }
        Ok(found.map(|(sampling, couples)| (stage, sampling, couples)))
    }

    fn cheapest_below_top(
        &self,
        length: usize,
        price: fn(&Forecast) -> f64,
    ) -> Option<(Route, Stage)> {
        let is_small = self.ladder.level(length).orbits.len() <= MAX_ORBITS;
        is_small.then(|| self.cheapest(self.ladder.routes(length), price))?
    }

    /// The cheaper of `best` and the routes to the top that use a new list.
    fn improved(
        &self,
        best: (Route, Stage),
        new: usize,
        price: impl Fn(&Forecast) -> f64,
    ) -> (Route, Stage) {
        let uses_new = |route: &Route| route.primary == new || route.secondary == Some(new);
        let routes = self.ladder.routes(best.0.length).into_iter().filter(uses_new);
        self.cheapest(routes, &price)
            .filter(|other| price(&other.1.forecast) < price(&best.1.forecast))
            .unwrap_or(best)
    }

    fn cheapest(
        &self,
        routes: impl IntoIterator<Item = Route>,
        price: impl Fn(&Forecast) -> f64,
    ) -> Option<(Route, Stage)> {
        let stages =
            routes.into_iter().filter_map(|route| Some((route, self.ladder.stage(route)?)));
        stages.min_by(|a, b| price(&a.1.forecast).total_cmp(&price(&b.1.forecast)))
    }
}

fn listing_price(forecast: &Forecast) -> f64 {
    forecast.cost + cost::MATCH * forecast.matches
}
