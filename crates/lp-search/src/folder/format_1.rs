//! Folders of format 1: reading their manifest, and continuing them in format 2.
//!
//! Both formats number the tasks of a list alike, so a finished task stays finished. Within a task,
//! format 1 placed the work by its costs, so a partly finished task is done again. Its jobs then start
//! only at its missing positions, which keeps the finished shards finished.

use std::ops::Range;

use itertools::Itertools;
use lp_journal::{Position, Weights, WorkSet, item_range};
use serde::{Deserialize, Serialize};

use super::manifest::{Manifest, Numbering, json, parsed};
use super::stored_problem::StoredProblem;
use crate::error::SearchError;
use crate::plan::{Planner, Step};
use crate::run::{Course, Preparation};
use crate::settings::Settings;

/// The tasks that a sampled search had numbers for.
const SAMPLED_TASKS: u64 = 1 << 60;

/// A task with fewer missing positions might have too few for its jobs, and all count as missing.
const MIN_MISSING: Position = 1 << 48;

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Stored {
    #[serde(rename = "format")]
    _format: u64,
    id: u32,
    problem: StoredProblem,
    recipe: Recipe,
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
    length: usize,
    primary: usize,
    secondary: Option<usize>,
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

/// The manifest, with the checksum of its content.
pub(super) fn read(bytes: &[u8]) -> Result<(Manifest, u32), String> {
    let Stored { id, problem, recipe, layout, tasks, .. } = parsed(bytes)?;
    let checksum = lp_journal::checksum(0, &json(&(&problem, &recipe, layout, &tasks)));
    let (refuting_length, weights) = match tasks {
        Tasks::RefutedAtLength(length) => (Some(length), Weights::new(&[], 1)),
        Tasks::SummedWeights(sums) => (None, Weights::from_sums(sums, 1)),
        Tasks::Sampled => (None, Weights::from_sums(vec![1], SAMPLED_TASKS)),
    };
    let (problem, goal) = (problem.problem().map_err(|error| error.to_string())?, problem.goal());
    Ok((
        Manifest {
            problem,
            goal,
            numbering: Numbering::Format1(recipe),
            refuting_length,
            weights,
            id,
        },
        checksum,
    ))
}

impl Recipe {
    pub(super) fn is_sampled(&self) -> bool {
        self.sampling.is_some()
    }

    /// Today's best plan with the same tasks, or any if those were sampled. `None` if the tasks do not
    /// come out as the manifest weighed them.
    pub(super) fn plan(
        &self,
        manifest: &Manifest,
        settings: &Settings,
    ) -> Result<Option<Course>, SearchError> {
        let Manifest { problem, goal, weights, refuting_length, .. } = manifest;
        if self.is_sampled() {
            return Course::new(problem, *goal, settings).map(Some);
        }
        let steps: Vec<Step> =
            self.lists.iter().map(|list| Step::lifted(list.length, list.primary)).collect();
        let prepared = Preparation::new(problem, settings)
            .after(&steps, |lists| Planner::best_from(lists, *goal, self.top?.primary))?;
        let plan = prepared.map(|prepared| Course::of(problem, *goal, prepared));
        Ok(plan
            .filter(|plan| plan.weights == *weights && plan.refuting_length() == *refuting_length))
    }
}

/// How the journals of format 1 count in a folder that is continued.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Continuation {
    /// That of the manifest of format 1.
    pub(super) id: u32,
    /// Whether that had the same tasks, and did not sample them.
    pub(super) same_tasks: bool,
    /// The finished positions of the tasks that were then partly finished.
    kept: Vec<(Position, Position)>,
}

impl Continuation {
    pub(super) fn new(manifest: &Manifest, done: &WorkSet) -> Self {
        let parts = done.without(&whole_tasks(done));
        let has_room = |range: &Range<Position>| {
            let task = item_range((range.start >> 64) as u64);
            WorkSet::from(task).without(done).width() >= MIN_MISSING
        };
        let by_task = tasks_met(&parts).flat_map(|task| parts.within(item_range(task)));
        let kept = by_task.filter(|range| !manifest.is_sampled() && has_room(range));
        let kept = kept.map(|range| (range.start, range.end)).collect();
        Self { id: manifest.id, same_tasks: !manifest.is_sampled(), kept }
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

fn whole_tasks(work: &WorkSet) -> WorkSet {
    work.ranges()
        .map(|range| range.start.next_multiple_of(1 << 64)..range.end >> 64 << 64)
        .collect()
}

/// Of a set that holds no whole task.
fn tasks_met(parts: &WorkSet) -> impl Iterator<Item = u64> {
    parts
        .ranges()
        .flat_map(|range| [range.start, range.end - 1])
        .map(|position| (position >> 64) as u64)
        .dedup()
}
