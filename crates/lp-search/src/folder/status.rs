//! What a run folder holds.

use std::ops::RangeInclusive;
use std::path::Path;
use std::time::Duration;

use lp_journal::{Shard, WorkSet, item_range};

use super::manifest::Manifest;
use super::replay::Replay;
use super::{Damage, RunError};
use crate::claim::Claim;
use crate::problem::{AnyProblem, Goal};
use crate::provenance::Provenance;
use crate::run::{Ending, Outcome};

/// The merged records of a run folder, at the moment when it was read.
///
/// Reading changes nothing and needs no plan, so it is quick and is safe while runs are going on.
/// Every pair is verified again, but the work is taken on trust: an [`Audit`](super::Audit) repeats it. See [`RunFolder`](super::RunFolder) for an example.
#[derive(Clone, Debug)]
pub struct RunStatus {
    pub(super) manifest: Manifest,
    pub(super) replay: Replay,
}

impl RunStatus {
    /// Reads a run folder.
    pub fn read(folder: impl AsRef<Path>) -> Result<Self, RunError> {
        Self::of(folder.as_ref(), Manifest::read(folder.as_ref())?)
    }

    pub(super) fn of(folder: &Path, manifest: Manifest) -> Result<Self, RunError> {
        Ok(Self { replay: Replay::read(folder, &manifest)?, manifest })
    }

    /// What is searched for.
    pub fn problem(&self) -> &AnyProblem {
        &self.manifest.problem
    }

    /// When the search is finished.
    pub fn goal(&self) -> Goal {
        self.manifest.goal
    }

    /// The classes, candidates and survivors of all runs together.
    pub fn outcome(&self) -> Outcome {
        let classes = self.replay.classes.iter().take(self.class_count()).cloned().collect();
        let [candidates, survivors] = self.replay.tally().counts();
        Outcome { classes, ending: self.ending(), candidates, survivors }
    }

    /// What the folder shows.
    pub fn claim(&self) -> Claim {
        let coverage = self.ending().coverage(self.goal(), self.refuting_length(), None);
        Claim::new(self.problem(), coverage, self.class_count(), self.is_double_checked())
    }

    /// The different builds and machines of its runs, in their order.
    pub fn provenance(&self) -> &[Provenance] {
        &self.replay.provenance
    }

    /// Whether it records finished work, or a double check, that an earlier reading lacked.
    pub fn has_advanced_since(&self, earlier: &Self) -> bool {
        let checked =
            |status: &Self| status.replay.checked.as_ref().map(|account| account.work.width());
        !self.replay.done.work.without(&earlier.replay.done.work).is_empty()
            || checked(self).unwrap_or(0) > checked(earlier).unwrap_or(0)
    }

    /// As [`Plan::refuting_length`](crate::Plan::refuting_length).
    pub fn refuting_length(&self) -> Option<usize> {
        self.manifest.refuting_length
    }

    /// The estimated share of the work that is done: 1 only if none is missing, and `None` for a
    /// sampled search of format 1.
    pub fn share_done(&self) -> Option<f64> {
        (!self.manifest.is_sampled())
            .then(|| self.manifest.weights.share_done(&self.replay.done.work))
    }

    /// Whether there is finished work, and all of it was double-checked.
    pub fn is_double_checked(&self) -> bool {
        let done = &self.replay.done.work;
        let is_begun = !done.is_empty() || self.missing().is_empty();
        is_begun && self.replay.checked.as_ref().is_some_and(|checked| checked.work == *done)
    }

    /// The time that all runs have searched, summed. Planning is not included.
    pub fn run_time(&self) -> Duration {
        self.replay.run_time
    }

    /// The time that all runs have searched, with each run's time multiplied by its threads.
    pub fn thread_time(&self) -> Duration {
        self.replay.thread_time
    }

    /// The run time that the missing work will take at the pace so far, if that can be told.
    pub fn time_left(&self) -> Option<Duration> {
        let share = self.share_done()?;
        Duration::try_from_secs_f64(self.run_time().as_secs_f64() * (1.0 - share) / share).ok()
    }

    /// The unfinished shards, out of as many as the latest run of a shard was given. Empty if no
    /// shard has run.
    pub fn missing_shards(&self) -> Vec<Shard> {
        let missing = self.missing();
        let count = self.replay.latest_shard.map_or(0, Shard::count);
        let shards = (0..count).filter_map(|index| Shard::new(index, count).ok());
        shards.filter(|&shard| missing.overlaps(&self.manifest.weights.shard(shard))).collect()
    }

    /// The numbers of the unfinished tasks, or batches of a stream, from 0, in ranges that do not touch.
    pub fn missing_tasks(&self) -> Vec<RangeInclusive<u64>> {
        self.missing().items().into_iter().map(|tasks| tasks.start..=tasks.end - 1).collect()
    }

    /// The journals that have lines which do not count.
    pub fn damage(&self) -> &[Damage] {
        &self.replay.damage
    }

    /// For a folder of format 1 that is being continued, says which of its work must be done again.
    pub fn work_to_redo(&self) -> Option<String> {
        let is_unfinished = |task: &&u64| !self.replay.done.work.covers(item_range(**task));
        let work = match self.replay.cut_tasks.iter().filter(is_unfinished).count() {
            _ if self.ending() != Ending::Stopped => return None,
            _ if !self.manifest.continues()?.same_tasks => {
                "its samples held no pair, and may come again".to_owned()
            }
            0 => return None,
            1 => "its pairs and finished tasks are kept, and 1 partly finished task is done again"
                .to_owned(),
            count => format!(
                "its pairs and finished tasks are kept, and {count} partly finished tasks are done again"
            ),
        };
        Some(format!("this folder was begun in format 1: {work}"))
    }

    /// How the search has ended. It is [`Ending::Stopped`] as long as the goal is not reached.
    pub fn ending(&self) -> Ending {
        if self.goal() == Goal::FirstPair && !self.replay.classes.is_empty() {
            Ending::Found
        } else if self.missing().is_empty() && !self.manifest.is_sampled() {
            Ending::Exhausted
        } else {
            Ending::Stopped
        }
    }

    /// A search for a first pair shows one class, even if its shards have found more.
    fn class_count(&self) -> usize {
        if self.ending() == Ending::Found { 1 } else { self.replay.classes.len() }
    }

    fn missing(&self) -> WorkSet {
        WorkSet::from(self.manifest.weights.work()).without(&self.replay.done.work)
    }
}
