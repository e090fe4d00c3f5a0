//! Folders of format 1: reading their manifest, and continuing them in today's format.
//!
//! Both formats number the tasks of a list alike, so a finished task stays finished. Within a task,
//! format 1 placed the work by its costs, so a partly finished task is done again. Its jobs then start
//! only at its missing positions, which keeps the finished shards finished.

use std::ops::Range;

use itertools::Itertools;
use lp_journal::{Position, Weights, WorkSet, item_range};
use serde::{Deserialize, Serialize};

use super::files::{json, parsed};
use crate::error::SearchError;
use crate::plan::{ListMaker, ListStep, Plan, StageChoice};
use crate::pool::Watch;
use crate::problem::stored::StoredProblem;
use crate::problem::{AnyProblem, Form, Goal};
use crate::quotient::Quotient;
use crate::settings::Settings;
use crate::tasks::Lists;

/// How many tasks a sampled search had numbers for.
const SAMPLED_TASKS: u64 = 1 << 60;

/// A task with fewer missing positions might have too few for its jobs, and all count as missing.
const MIN_MISSING: Position = 1 << 48;

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Stored {
    #[serde(rename = "format")]
    _format: u64,
    pub(super) id: u32,
    pub(super) problem: StoredProblem,
    pub(super) recipe: Recipe,
    layout: u32,
    tasks: Tasks,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct Recipe {
    lists: Vec<Lift>,
    sampling: Option<Sampling>,
    top: Option<Lift>,
}

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
struct Lift {
    length: Quotient,
    primary: Quotient,
    secondary: Option<Quotient>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
struct Sampling {
    route: Lift,
    size: u64,
    seed: u64,
    window_bits: Option<u32>,
}

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
enum Tasks {
    RefutedAtLength(usize),
    SummedWeights(Vec<u64>),
    Sampled,
}

impl Stored {
    /// The manifest of format 1, with the checksum of its content.
    pub(super) fn read(bytes: &[u8]) -> Result<(Self, u32), String> {
        let stored: Self = parsed(bytes)?;
        let content = json(&(&stored.problem, &stored.recipe, stored.layout, &stored.tasks));
        Ok((stored, lp_journal::checksum(0, &content)))
    }

    /// The length that refutes the search if one does, and the weights of the tasks.
    pub(super) fn work(&self) -> (Option<usize>, Weights) {
        match &self.tasks {
            Tasks::RefutedAtLength(length) => (Some(*length), Weights::new(&[], 1)),
            Tasks::SummedWeights(sums) => (None, Weights::from_sums(sums.clone(), 1)),
            Tasks::Sampled => (None, Weights::from_sums(vec![1], SAMPLED_TASKS)),
        }
    }
}

impl Recipe {
    pub(super) fn is_sampled(&self) -> bool {
        self.sampling.is_some()
    }

    /// Today's best plan with the same lists and tasks, or any plan if the tasks were sampled. `None` if the
    /// lists do not fit the problem.
    pub(super) fn plan(
        &self,
        problem: &AnyProblem,
        goal: Goal,
        settings: &Settings,
    ) -> Result<Option<Plan>, SearchError> {
        if self.is_sampled() {
            return Plan::new(problem, goal, settings).map(Some);
        }
        let step = |list: &Lift| ListStep { to: list.length, from: list.primary, streamed: false };
        let best = |lists: &Lists| {
            StageChoice::best_from(lists, goal, Watch::new(&settings.cancel), self.top?.primary)
        };
        let Ok(form) = Form::to_search(problem).into_iter().exactly_one() else { return Ok(None) };
        let plan = ListMaker::new(problem, &form, settings)
            .follow(&self.lists.iter().map(step).collect_vec(), best)?;
        Ok(plan.map(|plan| Plan::of_forms(problem, goal, vec![plan], settings)))
    }
}

/// How the journals of format 1 count in a folder that is continued.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Continuation {
    /// The id of the manifest of format 1.
    pub(super) id: u32,
    /// Whether that manifest had the same tasks, and did not sample them.
    pub(super) same_tasks: bool,
    /// The finished positions of the tasks that were then partly finished.
    kept: Vec<(Position, Position)>,
}

impl Continuation {
    /// Continues the manifest with this id, under which some work was done.
    pub(super) fn new(id: u32, is_sampled: bool, done: &WorkSet) -> Self {
        let parts = done.without(&whole_tasks(done));
        let has_room = |range: &Range<Position>| {
            let task = item_range((range.start >> 64) as u64);
            WorkSet::from(task).without(done).width() >= MIN_MISSING
        };
        let by_task = tasks_met(&parts).flat_map(|task| parts.within(item_range(task)));
        let kept = by_task.filter(|range| !is_sampled && has_room(range));
        let kept = kept.map(|range| (range.start, range.end)).collect();
        Self { id, same_tasks: !is_sampled, kept }
    }

    /// The part of some work of format 1 that counts.
    pub(super) fn counted(&self, work: &WorkSet) -> WorkSet {
        let kept = self.kept().ranges().flat_map(|range| work.within(range)).collect::<Vec<_>>();
        whole_tasks(work).ranges().chain(kept).filter(|_| self.same_tasks).collect()
    }

    /// The positions at which the jobs of the partly finished tasks start.
    pub(super) fn redo(&self) -> WorkSet {
        let kept = self.kept();
        tasks_met(&kept).map(item_range).collect::<WorkSet>().without(&kept)
    }

    fn kept(&self) -> WorkSet {
        self.kept.iter().map(|&(start, end)| start..end).collect()
    }
}

/// The numbers of the tasks of which some work has a part, but not the whole.
pub(super) fn partly_done(work: &WorkSet) -> Vec<u64> {
    tasks_met(&work.without(&whole_tasks(work))).collect()
}

/// The numbers of the tasks of which some work has the whole.
pub(super) fn wholly_done(work: &WorkSet) -> Vec<u64> {
    tasks_met(&whole_tasks(work)).collect()
}

fn whole_tasks(work: &WorkSet) -> WorkSet {
    work.ranges()
        .map(|range| range.start.next_multiple_of(1 << 64)..range.end >> 64 << 64)
        .collect()
}

/// The numbers of the tasks that some work meets.
fn tasks_met(work: &WorkSet) -> impl Iterator<Item = u64> {
    work.items().into_iter().flatten()
}
