//! The routes besides the best one, for a second opinion.

use std::mem::discriminant;
use std::sync::Arc;

use itertools::Itertools;

use super::stage::quartet_lift;
use super::{Goal, MAX_CANDIDATES, Planner, Route, Source, Step, Top};
use crate::lift::Method;
use crate::run::Estimate;
use crate::tasks::Lists;

/// One route for each length of the tasks and each lift that is within reach, the cheapest first.
/// `steps` made the lists, and each of `refuting` gave an empty one.
pub(crate) fn all(lists: &Lists, goal: Goal, steps: &[Step], refuting: &[Step]) -> Vec<Route> {
    let root = Source::held(lists, lists.length(), 1).matches;
    let source = |from: usize| match lists.tasks.contains_key(&from) {
        true => Some(Source::held(lists, lists.length(), from)),
        false => Planner::may_list(lists, from).then(|| Source::drawn(lists, from, root)),
    };
    let lengths =
        lists.model.levels().filter(|&d| d < lists.length() && !lists.watch.has_stopped());
    let mut stages = Vec::new();
    for source in lengths.filter_map(source).map(Arc::new) {
        let alone = Planner::lifts_alone(lists, &source).then(|| {
            let keyed = Planner::best_keyed(&source, goal).0;
            let quartet = quartet_lift(lists, &source).map(|lift| lift.best_cuts());
            let plain = [keyed, Method::Product, Method::Small];
            plain.into_iter().chain(Planner::split(&source)).chain(quartet)
        });
        let sets = lists.tasks.keys().filter(|&&length| Planner::is_set(lists, &source, length));
        let sets = sets.map(|&length| Method::Set { length, parts: 1 });
        let methods = alone.into_iter().flatten().chain(sets);
        stages.extend(methods.filter_map(|lift| Planner::with_short_jobs(lists, &source, lift)));
    }
    stages.retain(|stage| Estimate::of(stage, goal).candidates <= MAX_CANDIDATES);
    stages.sort_by(|a, b| a.price(goal).total_cmp(&b.price(goal)));

    let refutation = |&last: &Step| {
        let lists = needed(steps, vec![last.from]).into_iter().chain([last]).collect();
        Route { lists, top: None }
    };
    let search = |top: Top| {
        let lengths = [Some(top.from), top.set(), top.stream.and_then(|cuts| cuts.second)];
        Route { lists: needed(steps, lengths.into_iter().flatten().collect()), top: Some(top) }
    };
    refuting.iter().map(refutation).chain(stages.iter().map(|stage| search(stage.top))).collect()
}

/// The steps that lead to the lists of these lengths.
fn needed(steps: &[Step], mut lengths: Vec<usize>) -> Vec<Step> {
    let is_needed = |step: &&Step| {
        let is_needed = lengths.contains(&step.length);
        lengths.extend(is_needed.then_some(step.from));
        is_needed
    };
    steps.iter().rev().filter(is_needed).copied().collect_vec().into_iter().rev().collect()
}

impl Route {
    /// Whether two routes refute at one length, or lift the same tasks in the same way.
    pub(crate) fn is_like(&self, other: &Self) -> bool {
        let way = |top: Top| (top.from, top.stream.is_some(), top.set(), discriminant(&top.lift));
        let last = |route: &Self| route.lists.last().map(|step| step.length);
        self.top.map(way) == other.top.map(way) && (self.top.is_some() || last(self) == last(other))
    }
}

impl Top {
    fn set(self) -> Option<usize> {
        if let Method::Set { length, .. } = self.lift { Some(length) } else { None }
    }
}
