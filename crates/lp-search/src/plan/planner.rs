//! Chooses which compressions to list, and by which route to reach the sequences.
//!
//! Every choice rests on estimated cycles, never on the clock or the machine, so one problem always
//! gets one plan.

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::iter::successors;
use std::rc::Rc;
use std::sync::Arc;

use itertools::{Itertools, iproduct};

use super::effort::REFUTATION;
use super::stage::quartet_lift;
use super::{Effort, Goal, ListStage, MAX_CANDIDATES, Source, Stage, Top};
use crate::cost::{self, MAX_JOB, MAX_SPLIT_JOB};
use crate::join::Join;
use crate::lift::{KeyedLift, Lift, Method, SplitLift};
use crate::tasks::{Cuts, Lists};

/// A list that costs less than this is always built: it may refute the problem, and say why. A
/// search that costs less is not worth a longer look.
const NEGLIGIBLE_COST: f64 = 4e6;

/// Otherwise a list may cost this share of the search that it is meant to shorten.
const LIST_SHARE: f64 = 0.3;

/// A list that is expected to have fewer tasks than this may well have none. It is then weighed
/// against the plainest search, since a refutation says more than an empty search does.
const FEW_TASKS: f64 = 100.0;

/// Without compressions, an unpromising search has more candidates than the first, and for each fewer
/// classes than the second.
const LARGE_SEARCH: f64 = 1e14;
const LEAST_YIELD: f64 = 1e-32;

/// The most that slices and keys together multiply the partners that one candidate is tried with.
const MOST_PARTNERS: f64 = 1e17;

/// No list is attempted at a level with more orbits.
const MAX_ORBITS: usize = 64;

/// The candidates on a side of one job, at most and at least, if its time calls for slices.
const SLICES: [u64; 2] = [1 << 40, 1 << 32];

/// The same for the split lift, at most. It is tried only in a search that costs more than the second.
const SPLIT_SLICE: u64 = 1 << 43;
const SPLIT_SEARCH: f64 = 1e8;

/// A task with more candidates is too long for the one job of a product lift.
const LARGEST_PRODUCT: f64 = 1e13;

/// The tasks that a batch should hold at a time, and the patterns on each of its sides.
const TASKS_PER_BATCH: f64 = 16_384.0;
const PATTERNS_PER_BATCH: f64 = 16_384.0;

pub(crate) struct Planner {
    goal: Goal,
    pub(crate) effort: Effort,
    /// The lengths that have yet to be considered, the shortest last.
    pending: Vec<usize>,
    /// For each list that has been considered, its tasks as a source for the top.
    sources: BTreeMap<usize, Arc<Source>>,
    /// What stands for the tasks of each unlisted length, and its listing from each choice of shorter lists.
    drawn: RefCell<BTreeMap<usize, Arc<Source>>>,
    listings: RefCell<BTreeMap<Vec<usize>, Rc<ListStage>>>,
    best: Option<Stage>,
    /// The least price of a keyed lift from a list.
    plainest: f64,

    /// The price of the lists that it has only supposed to be made.
    pub(crate) supposed: f64,
    /// Whether its forecasts look at fewer tasks than those of a search do.
    pub(crate) glances: bool,
    /// Whether no compression could bring the search within reach, so that only a refutation could save it.
    pub(crate) is_hopeless: bool,
}

impl Planner {
    pub(crate) fn new(lists: &Lists, goal: Goal, effort: Effort) -> Self {
        let pending = lists.model.levels().rev().skip(1).collect();
        let mut planner = Self {
            goal,
            effort,
            pending,
            sources: BTreeMap::new(),
            drawn: RefCell::default(),
            listings: RefCell::default(),
            best: None,
            plainest: f64::INFINITY,

            supposed: 0.0,
            glances: false,
            is_hopeless: false,
        };
        planner.consider_new(lists);
        let is_large =
            planner.best.as_ref().is_some_and(|own| own.forecast.candidates > LARGE_SEARCH);
        planner.glances = effort.skims && is_large;
        planner.is_hopeless = planner.is_beyond_compressions(lists);
        if planner.is_hopeless {
            planner.effort.cycles = effort.cycles.min(REFUTATION);
        }
        planner
    }

    /// The next list that is worth making, from the bottom up, until one is empty.
    pub(crate) fn next_list(&mut self, lists: &Lists) -> Option<Rc<ListStage>> {
        while lists.refuting_length().is_none() && !lists.watch.has_stopped() {
            self.consider_new(lists);
            let length = self.pending.pop()?;
            if lists.tasks.contains_key(&length) || !Self::may_list(lists, length) {
                continue;
            }
            let (drawn, stage) = self.listing(lists, length);
            if self.price() > NEGLIGIBLE_COST {
                self.consider(lists, &drawn, lists.tasks.keys().copied());
            }
            let search = if drawn.count() < FEW_TASKS { self.plainest } else { self.price() };
            if self.affords(&stage, (LIST_SHARE * search).max(NEGLIGIBLE_COST)) {
                if stage.price() <= self.effort.for_list(drawn.count() < FEW_TASKS) {
                    return Some(stage);
                }
                self.supposed += stage.price();
                self.consider(lists, &Arc::new(drawn.as_if_listed()), lists.tasks.keys().copied());
            }
        }
        None
    }

    /// The unlisted lengths that may have no task, and those from which they could be listed. Each comes
    /// with what its list may cost, and after its divisors.
    pub(crate) fn ways_to_refute(&self, lists: &Lists) -> Vec<(usize, f64)> {
        let is_new = |&own: &usize| own < lists.length() && !lists.tasks.contains_key(&own);
        let new = lists
            .model
            .levels()
            .filter(is_new)
            .filter(|&own| Self::may_list(lists, own))
            .filter(|&own| lists.level(own).orbits() <= self.effort.refuting_orbits)
            .collect_vec();
        let few =
            new.iter().filter(|&&own| self.drawn(lists, own).count() < FEW_TASKS).collect_vec();
        let way = |length: &usize| {
            let allowance = if few.contains(&length) {
                self.effort.for_refutation
            } else {
                self.effort.patience.min(self.effort.for_refutation)
            };
            few.iter()
                .any(|&&own| lists.model.divides(*length, own))
                .then_some((*length, allowance))
        };
        new.iter().filter_map(way).collect()
    }

    /// Whether a glance may leave the plan as it is: it is far out of reach or promises next to nothing.
    pub(crate) fn is_unpromising(&self) -> bool {
        self.best.as_ref().is_some_and(|best| {
            best.forecast.candidates > LARGE_SEARCH
                && best.matches < LEAST_YIELD * best.forecast.candidates
        })
    }

    fn drawn(&self, lists: &Lists, length: usize) -> Arc<Source> {
        let root = if lists.keeps_to_given(length) { self.root(lists) } else { &self.sources[&1] };
        let new = || Arc::new(Source::drawn(lists, length, root.matches).glanced_at(self.glances));
        self.drawn.borrow_mut().entry(length).or_insert_with(new).clone()
    }

    /// What stands for the tasks of an unlisted length, and the cheapest way to list them.
    pub(crate) fn listing(&self, lists: &Lists, length: usize) -> (Arc<Source>, Rc<ListStage>) {
        let (drawn, lengths) = (self.drawn(lists, length), lists.sources(length).chain([length]));
        let new = || Rc::new(Self::cheapest_listing(lists, length, &drawn));
        let stage = self.listings.borrow_mut().entry(lengths.collect()).or_insert_with(new).clone();
        (drawn, stage)
    }

    fn cheapest_listing(lists: &Lists, length: usize, drawn: &Source) -> ListStage {
        // A list that lies two steps below another is hardly ever the better start.
        let sources = lists.sources(length).collect_vec();
        let is_below = |d: usize, e: usize| d < e && lists.model.divides(d, e);
        let is_low = |&d: &usize| {
            iproduct!(&sources, &sources).any(|(&e, &f)| is_below(d, e) && is_below(e, f))
        };
        let stages = sources
            .iter()
            .filter(|own| !is_low(own))
            .map(|&from| ListStage::lifted(lists, length, from));
        let stage = stages
            .min_by(|a, b| a.forecast.cost.total_cmp(&b.forecast.cost))
            .expect("a shorter list");
        // A stream of few tasks hides its cost: there may be none, or one with an algebraic reason.
        let is_sparse = drawn.count() < FEW_TASKS && stage.price() > REFUTATION;
        let streamed = is_sparse.then(|| ListStage::streamed(lists, length)).flatten();
        let stage = streamed.filter(|own| own.price() < stage.price()).unwrap_or(stage);
        let members = (2.0 * drawn.count()).min(stage.forecast.candidates);
        stage.holding(members)
    }

    /// Whether a list should cost no more than the allowance and the effort, and not be too long.
    pub(crate) fn affords(&self, stage: &ListStage, allowance: f64) -> bool {
        stage.price() <= allowance.min(self.effort.cycles)
            && stage.members <= 2.0 * self.effort.members as f64
    }

    /// The best stage there is.
    pub(crate) fn finish(&mut self, lists: &Lists) -> Stage {
        let mut best = self.best.take().expect("a keyed lift from the shortest list");
        if self.goal == Goal::AllClasses {
            best.matches = self.expected_classes(lists);
        }
        best
    }

    /// Each list corrects the heuristic at its own frequencies, by a factor beyond those of its divisors.
    fn expected_classes(&self, lists: &Lists) -> f64 {
        let root = self.root(lists).matches;
        let mut factors: Vec<(usize, f64)> = Vec::new();
        for (&length, source) in self.sources.iter().filter(|own| lists.keeps_to_given(*own.0)) {
            let lower = factors.iter().filter(|(d, _)| lists.model.divides(*d, length));
            let known: f64 = root * lower.map(|(_, factor)| factor).product::<f64>();
            factors.push((length, if known > 0.0 { source.matches / known } else { 0.0 }));
        }
        root * factors.iter().map(|(_, factor)| factor).product::<f64>()
    }

    /// The best stage that lifts the list of one length.
    pub(crate) fn best_from(lists: &Lists, goal: Goal, from: usize) -> Option<Stage> {
        let mut planner = Self { best: None, ..Self::new(lists, goal, Effort::FULL) };
        planner.consider(lists, &planner.sources.get(&from)?.clone(), lists.tasks.keys().copied());
        planner.best
    }

    fn price(&self) -> f64 {
        self.best.as_ref().map_or(f64::INFINITY, |best| best.price(self.goal))
    }

    /// The shortest list that keeps to any given pairs.
    fn root(&self, lists: &Lists) -> &Arc<Source> {
        &self.sources[&lists.problem.given().map_or(1, |given| given.length)]
    }

    /// Tries each new list as the tasks, and as the set of the older ones.
    fn consider_new(&mut self, lists: &Lists) {
        let old = self.sources.values().cloned().collect_vec();
        let new =
            lists.tasks.keys().copied().filter(|d| !self.sources.contains_key(d)).collect_vec();
        let held = |d| Arc::new(Source::held(lists, lists.length(), d).glanced_at(self.glances));
        self.sources.extend(new.iter().map(|&d| (d, held(d))));
        for length in &new {
            // A list beats the stream of its own tasks, which might seem cheaper from its sample.
            let is_streamed = self.best.as_ref().is_some_and(|best| best.top.from == *length);
            let streamed = self.best.take_if(|_| is_streamed);
            let others = if streamed.is_some() { &old[..] } else { &[] };
            for source in others.iter().chain([&self.sources[length].clone()]) {
                self.consider(lists, source, lists.tasks.keys().copied());
            }
            old.iter().for_each(|source| self.consider_sets(lists, source, [*length]));
        }
    }

    /// Tries every method on some tasks.
    fn consider(
        &mut self,
        lists: &Lists,
        source: &Arc<Source>,
        sets: impl IntoIterator<Item = usize>,
    ) {
        if self.best.is_some() && lists.watch.has_stopped() {
            return;
        }
        if Self::lifts_alone(lists, source) {
            let (keyed, price) = Self::best_keyed(source, self.goal);
            if source.held.is_some() {
                self.plainest = self.plainest.min(price);
            }
            self.offer(lists, source, keyed);
            if self.price() > SPLIT_SEARCH
                && let Some(split) = Self::split(source)
            {
                self.offer(lists, source, split);
            }
            if source.largest() < LARGEST_PRODUCT && self.price() > NEGLIGIBLE_COST {
                self.offer(lists, source, Method::Product);
            }
            self.offer(lists, source, Method::Small);
            if self.price() > NEGLIGIBLE_COST
                && let Some(quartet) = quartet_lift(lists, source)
            {
                self.offer(lists, source, quartet.best_cuts());
            }
        }
        self.consider_sets(lists, source, sets);
    }

    /// Tries the lists of these lengths as sets.
    fn consider_sets(
        &mut self,
        lists: &Lists,
        source: &Arc<Source>,
        sets: impl IntoIterator<Item = usize>,
    ) {
        for length in sets {
            if Self::is_set(lists, source, length) && self.price() > NEGLIGIBLE_COST {
                self.offer(lists, source, Method::Set { length, parts: 1 });
            }
        }
    }

    /// Whether the tasks of a length are worth a thought.
    pub(crate) fn may_list(lists: &Lists, length: usize) -> bool {
        lists.level(length).orbits() <= MAX_ORBITS
    }

    /// Whether some tasks keep to any given pairs without a set.
    pub(super) fn lifts_alone(lists: &Lists, source: &Source) -> bool {
        lists.keeps_to_given(source.rise.below.name)
            && (source.held.is_some() || lists.problem.given().is_none())
    }

    /// Whether the list of a length can be the set for some tasks.
    pub(super) fn is_set(lists: &Lists, source: &Source, length: usize) -> bool {
        let from = source.rise.below.name;
        from > 1
            && length > 1
            && lists.model.are_coprime(from, length)
            && (Self::lifts_alone(lists, source) || lists.keeps_to_given(length))
    }

    /// The best cuts of a keyed lift, and their price.
    pub(super) fn best_keyed(source: &Source, goal: Goal) -> (Method, f64) {
        let keyed = KeyedLift::new(source.rise.clone());
        let reduced = Self::best_cuts(source, goal, &keyed, true);
        match Self::cost_of_lookalikes(source, &keyed.join) < reduced.1 {
            true => reduced,
            false => Self::best_cuts(source, goal, &keyed, false),
        }
    }

    /// The split lift, before its jobs are made short; `None` if it does not suit the tasks.
    pub(super) fn split(source: &Source) -> Option<Method> {
        let lift = SplitLift::new(source.rise.clone(), SPLIT_SLICE)?;
        let lookalikes = Self::cost_of_lookalikes(source, &lift.join);
        (lookalikes == 0.0 || lookalikes < source.forecast(&Lift::Split(lift)).cost)
            .then_some(Method::Split { slice: SPLIT_SLICE })
    }

    /// What it costs to check the false matches of marks that ignore every decimation.
    fn cost_of_lookalikes(source: &Source, join: &Join) -> f64 {
        (join.lookalikes() - 1.0) * source.matches.max(1.0) * cost::of_match(&source.rise.level)
    }

    fn best_cuts(source: &Source, goal: Goal, keyed: &KeyedLift, reduced: bool) -> (Method, f64) {
        let keyed = keyed.clone().reducing(reduced);

        let forecast = source.keyed_forecasts(&keyed);
        let slices = successors(Some(SLICES[0]), |&own| (own > SLICES[1]).then_some(own / 4 * 3));
        let slices = slices.collect_vec();
        let cuts = keyed.useful_cuts().map(|keys| {
            let with = |slice| forecast(&keyed.with_cuts(Some(keys), slice).expect("a useful cut"));
            let (mut slice, mut own) = (SLICES[0], with(SLICES[0]));
            if own.longest_job > MAX_JOB {
                let coarse = &slices[..slices.len() - 1];
                slice = slices[coarse.partition_point(|&own| with(own).longest_job > MAX_JOB)];
                own = with(slice);
            }
            let price = match goal {
                Goal::FirstPair => own.cost.min(own.cost / source.matches + 0.5 * own.job_cost),
                Goal::AllClasses => own.cost,
            };
            (Method::Keyed { keys, slice, reduced }, price)
        });
        KeyedLift::best_cut(cuts, |cut| cut.1)
    }

    fn offer(&mut self, lists: &Lists, source: &Arc<Source>, lift: Method) {
        if self.best.is_some() && lists.watch.has_stopped() {
            return;
        }
        let Some(mut stage) = Self::with_short_jobs(lists, source, lift) else { return };
        if !lists.keeps_to_given(stage.top.from) || source.held.is_none() {
            stage.matches = self.root(lists).matches;
        }
        if self.best.is_none() || stage.price(self.goal) < self.price() {
            self.best = Some(stage);
        }
    }

    /// The stage for a method, cut until its jobs are short and its batches small.
    pub(super) fn with_short_jobs(
        lists: &Lists,
        source: &Arc<Source>,
        lift: Method,
    ) -> Option<Stage> {
        let from = source.rise.below.name;
        let mut top = Top { from, stream: None, lift };
        let mut stage = Stage::new(lists, source, top)?;
        let longest = if matches!(lift, Method::Split { .. }) { MAX_SPLIT_JOB } else { MAX_JOB };
        while stage.forecast.longest_job > longest {
            let more = doublings(stage.forecast.longest_job / longest);
            match (&mut top.lift, &stage.lift) {
                (Method::Set { parts, .. }, Lift::Set(lift))
                    if more * *parts <= lift.most_parts() =>
                {
                    *parts *= more
                }
                (Method::Split { slice }, _) if *slice > SLICES[1] => {
                    *slice = *slice / (2 * more) * 3
                }
                (Method::Keyed { .. }, _) => break,
                _ => return None,
            }
            stage = Stage::new(lists, source, top)?;
        }
        if source.is_listed {
            return Some(stage);
        }

        let is_second =
            |&length: &usize| lists.model.are_coprime(from, length) && lists.set(length).is_some();
        let is_linear = matches!(&stage.lift, Lift::Small(lift) if lift.is_linear());
        let second = lists.tasks.keys().copied().rfind(|length| is_linear && is_second(length));
        let mut cuts = Cuts { second, slices: 1, windows: 1 };
        loop {
            let stage = Stage::new(lists, source, Top { stream: Some(cuts), ..top })?;
            let stream = stage.stream.as_ref()?;
            let halves = stream.cases.iter().flat_map(|case| &case.halves);
            let patterns = halves.map(|half| stream.members(half)).fold(0.0, f64::max);
            let longest =
                |part: usize| stage.batches.iter().map(|own| own[part].cost).fold(0.0, f64::max);
            let crowding = match lift {
                Method::Small => longest(1) / (MAX_JOB / 2.0),
                _ => stage.tasks_per_batch() / TASKS_PER_BATCH,
            };
            let excess =
                (patterns / PATTERNS_PER_BATCH).max((longest(0) / (MAX_JOB / 2.0)).min(patterns));
            if excess > 1.0 {
                cuts.slices *= doublings(excess);
            } else if crowding > 1.0 {
                cuts.windows = (1.01 * crowding * cuts.windows as f64).ceil() as u64;
            } else {
                return (longest(0) <= MAX_JOB && stage.forecast.cost.is_finite()).then_some(stage);
            }
        }
    }

    /// Whether no compression could bring the search within reach, so that planning should be brief.
    fn is_beyond_compressions(&self, lists: &Lists) -> bool {
        let log_chances = self.pending.iter().map(|&from| lists.log_chance(lists.length(), from));
        let best_chance = libm::exp(log_chances.fold(f64::MIN, f64::max));
        let wanted =
            if self.goal == Goal::AllClasses { self.root(lists).matches.max(1.0) } else { 1.0 };
        wanted > best_chance * MOST_PARTNERS * MAX_CANDIDATES
    }
}

/// The least power of 2 that is at least some factor, up to more than any cut allows.
fn doublings(factor: f64) -> u64 {
    (factor.ceil() as u64).min(1 << 31).next_power_of_two()
}
