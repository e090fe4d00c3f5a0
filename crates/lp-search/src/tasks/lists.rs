//! The levels of a problem, and the lists of tasks that are known at them.

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::sync::Arc;

use super::TaskList;
use crate::any_problem::AnyProblem;
use crate::lift::{Admissible, Rise};
use crate::model::{Layout, Level, Model, Task, Vector};
use crate::pool::Watch;

pub(crate) struct Lists<'a> {
    pub(crate) problem: &'a AnyProblem,
    pub(crate) model: Arc<Model>,
    /// Once it has stopped, a planner weighs no further routes, and its plan must be thrown away.
    pub(crate) watch: Watch<'a>,
    levels: BTreeMap<usize, Arc<Level>>,
    /// For each length, one task from each class: all of them, or at multiples of the given pairs'
    /// length all that lie above those.
    pub(crate) tasks: BTreeMap<usize, Arc<TaskList>>,
    rises: RefCell<BTreeMap<[usize; 2], Arc<Rise>>>,
    sets: RefCell<BTreeMap<usize, Option<Arc<Admissible>>>>,
    log_chances: RefCell<BTreeMap<usize, f64>>,
}

impl<'a> Lists<'a> {
    /// Knows the compressions of length 1, which are the sums, and any that the problem gives.
    pub(crate) fn new(problem: &'a AnyProblem, watch: Watch<'a>) -> Self {
        let model = Arc::new(Model::new(problem));
        let level = |name| (name, Arc::new(Level::new(&model, name)));
        let levels: BTreeMap<_, _> = model.levels().map(level).collect();
        let root = &levels[&1];
        let is_reached = |(sum, layout): (&Vector, &Arc<Layout>)| {
            model.is_centred
                || sum.iter().zip(&layout.orbits).all(|(own, orbit)| orbit.values.contains(own))
        };
        let sums = model.sums.iter().filter(|sums| sums.iter().zip(&root.layouts).all(is_reached));
        let sums = TaskList::new(root, sums.map(|sums| Task::of_pair(sums.clone(), root)));
        let mut tasks = BTreeMap::from([(1, Arc::new(sums))]);
        if let Some(given) = problem.given() {
            tasks.insert(given.length, Arc::new(given.tasks(problem, &levels[&given.length])));
        }
        let (rises, sets, log_chances) = Default::default();
        Self { problem, model, watch, levels, tasks, rises, sets, log_chances }
    }

    /// That of the sequences.
    pub(crate) fn length(&self) -> usize {
        self.model.l
    }

    /// Whether there is such a level below the top.
    pub(crate) fn has_compressions(&self, length: usize) -> bool {
        length < self.length() && self.levels.contains_key(&length)
    }

    pub(crate) fn level(&self, length: usize) -> &Arc<Level> {
        &self.levels[&length]
    }

    pub(crate) fn rise(&self, length: usize, from: usize) -> Arc<Rise> {
        let new = || {
            Arc::new(Rise::new(self.problem, self.level(length).clone(), self.level(from).clone()))
        };
        self.rises.borrow_mut().entry([length, from]).or_insert_with(new).clone()
    }

    /// Of a match at `length` between two candidates whose compressions to `from` are complementary.
    pub(crate) fn log_chance(&self, length: usize, from: usize) -> f64 {
        let at = |length: usize| {
            let new =
                || self.level(length).log_chance(self.level(self.length()), self.problem.twist());
            *self.log_chances.borrow_mut().entry(length).or_insert_with(new)
        };
        (at(length) - at(from)).min(0.0)
    }

    /// The compressions of a listed length as a set, if they are few enough.
    pub(crate) fn set(&self, length: usize) -> Option<Arc<Admissible>> {
        let tasks = self.tasks.get(&length).filter(|_| 1 < length && length < self.length())?;
        let new = || {
            let [rise, root] = [length, 1].map(|from| self.rise(self.length(), from));
            Admissible::new(&rise, tasks.iter(), &root).map(Arc::new)
        };
        self.sets.borrow_mut().entry(length).or_insert_with(new).clone()
    }

    /// Whether a list at this length keeps to the given pairs, if there are any.
    pub(crate) fn keeps_to_given(&self, length: usize) -> bool {
        self.problem.given().is_none_or(|given| self.model.divides(given.length, length))
    }

    /// The listed lengths from which the list of a longer one can be made.
    pub(crate) fn sources(&self, length: usize) -> impl Iterator<Item = usize> {
        let divisors = self.tasks.keys().copied().filter(move |&d| self.model.divides(d, length));
        divisors.filter(move |&d| self.keeps_to_given(d) || !self.keeps_to_given(length))
    }

    /// A level at which there is no task.
    pub(crate) fn refuting_length(&self) -> Option<usize> {
        self.tasks.iter().find(|(_, tasks)| tasks.is_empty()).map(|(&length, _)| length)
    }

    pub(crate) fn bytes(&self) -> usize {
        self.tasks.values().map(|tasks| tasks.bytes()).sum()
    }
}
