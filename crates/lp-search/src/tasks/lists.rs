//! The levels of a problem, and the lists of tasks that are known at them.

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::sync::Arc;

use itertools::Itertools;

use super::TaskList;
use crate::lift::{Admissible, Rise};
use crate::model::{Level, Task};
use crate::problem::Problem;

pub(crate) struct Lists<'a> {
    pub(crate) problem: &'a Problem,
    levels: BTreeMap<usize, Arc<Level>>,
    /// For each length, one task from each class: all of them, or at multiples of the given pairs'
    /// length all that lie above those.
    pub(crate) tasks: BTreeMap<usize, Arc<TaskList>>,
    rises: RefCell<BTreeMap<[usize; 2], Arc<Rise>>>,
    sets: RefCell<BTreeMap<usize, Option<Arc<Admissible>>>>,
}

impl<'a> Lists<'a> {
    /// Knows the compressions of length 1, which are the sums, and any that the problem gives.
    pub(crate) fn new(problem: &'a Problem) -> Self {
        let level = |n| (n, Arc::new(Level::new(problem.kind(), problem.subgroup(), n)));
        let levels: BTreeMap<_, _> = problem.length().divisors().into_iter().map(level).collect();
        let root = Task::of_pair([(); 2].map(|()| [problem.kind().sum].into()), &levels[&1]);
        let mut tasks = BTreeMap::from([(1, Arc::new(TaskList::new(&levels[&1], [root])))]);
        if let Some(given) = problem.given() {
            // A centred sequence is fixed by its multipliers, so its compression is too: a given pair
            // that is not invariant has nothing above it.
            let level = &levels[&given.length];
            let is_invariant =
                |vector: &[i16]| *level.spread(&level.by_orbit(vector).collect_vec()) == *vector;
            let invariant =
                given.pairs.iter().filter(|pair| pair.iter().all(|side| is_invariant(side)));
            let own = invariant.map(|pair| Task::of_pair(pair.clone(), level));
            let allowed = own.filter(|task| problem.allows(&task.excess));
            tasks.insert(given.length, Arc::new(TaskList::new(level, allowed)));
        }
        Self { problem, levels, tasks, rises: RefCell::default(), sets: RefCell::default() }
    }

    /// That of the sequences.
    pub(crate) fn length(&self) -> usize {
        self.problem.length().get()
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

    /// The compressions of a listed length as a set, if they are few enough.
    pub(crate) fn set(&self, length: usize) -> Option<Arc<Admissible>> {
        let tasks = self.tasks.get(&length).filter(|_| 1 < length && length < self.length())?;
        let new = || {
            let root = self.rise(self.length(), 1);
            let all =
                root.counts.total(&[root.level.kind.sum]) * root.level.shifts_within(1) as f64;
            Admissible::new(&self.rise(self.length(), length), tasks.iter(), all).map(Arc::new)
        };
        self.sets.borrow_mut().entry(length).or_insert_with(new).clone()
    }

    /// Whether a list at this length keeps to the given pairs, if there are any.
    pub(crate) fn keeps_to_given(&self, length: usize) -> bool {
        self.problem.given().is_none_or(|given| length.is_multiple_of(given.length))
    }

    /// The listed lengths from which the list of a longer one can be made.
    pub(crate) fn sources(&self, length: usize) -> impl Iterator<Item = usize> {
        let divisors = self.tasks.keys().copied().filter(move |&d| length.is_multiple_of(d));
        divisors.filter(move |&d| self.keeps_to_given(d) || !self.keeps_to_given(length))
    }

    /// A length at which there is no task.
    pub(crate) fn refuting_length(&self) -> Option<usize> {
        self.tasks.iter().find(|(_, tasks)| tasks.is_empty()).map(|(&length, _)| length)
    }

    pub(crate) fn bytes(&self) -> usize {
        self.tasks.values().map(|tasks| tasks.bytes()).sum()
    }
}
