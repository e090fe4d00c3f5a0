//! The parts of a folder's work that an audit can repeat one by one, and what it compares in each.

use itertools::Itertools;
use lp_journal::{WorkSet, item_range};

use super::fault::Fault;
use crate::folder::piece::{Piece, PieceName};
use crate::folder::{RunStatus, format_1};
use crate::plan::Plan;
use crate::pool::Tally;

/// A finished task of format 1 is repeated in up to this many parts.
const PARTS_OF_TASK: u64 = 256;

/// What a record allows an audit to compare, from the least to the most.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Evidence {
    /// Only the pairs, since the work was counted in an older way. Work that was skipped shows only if it has a pair.
    Pairs,
    /// The pairs, and the numbers of candidates and survivors.
    Counts,
    /// The pairs, the counts, the jobs and the digest of the survivors.
    Digest,
}

/// Some work that can be repeated: a piece, or some jobs of a task that format 1 has finished.
#[derive(Debug)]
pub(super) struct Trial {
    pub(super) name: PieceName,
    pub(super) work: WorkSet,
    pub(super) evidence: Evidence,
    recorded: Tally,
    /// The positions of its jobs, by which it is weighed. See [`Plan::reach_of`].
    pub(super) reach: WorkSet,
    /// The recorded seconds, summed over threads.
    pub(super) thread_seconds: f64,
}

impl Trial {
    pub(super) fn all_of(status: &RunStatus, plan: &Plan) -> Vec<Self> {
        let (of_format_1, later): (Vec<_>, Vec<_>) =
            status.replay.pieces.iter().partition(|piece| piece.is_of_format_1());
        let whole = |piece: &Piece| Self {
            name: piece.name.clone(),
            work: piece.work.clone(),
            evidence: evidence_of(piece, plan),
            recorded: piece.tally(),
            reach: plan.reach_of(&piece.work),
            thread_seconds: piece.thread_time.as_secs_f64(),
        };
        // The last record of a run may have no work.
        let says_something =
            |piece: &&Piece| !piece.work.is_empty() || piece.tally() != Tally::default();
        let mut trials = later.into_iter().filter(says_something).map(whole).collect_vec();

        let has_tasks = !status.manifest.is_sampled()
            && status.manifest.continues().is_none_or(|older| older.same_tasks);
        let old_work: WorkSet = of_format_1
            .iter()
            .filter(|_| has_tasks)
            .flat_map(|piece| piece.work.ranges())
            .collect();
        for task in format_1::wholly_done(&old_work) {
            let piece = of_format_1.iter().find(|piece| piece.work.meets(item_range(task)));
            let name = &piece.expect("the task is finished").name;
            trials.extend(parts_of_task(plan, task).into_iter().map(|work| Self {
                name: name.clone(),
                evidence: Evidence::Pairs,
                recorded: Tally::default(),
                reach: work.clone(),
                thread_seconds: status.thread_time().as_secs_f64()
                    * plan.weights.share_of_set(&work),
                work,
            }));
        }
        trials
    }

    /// What is wrong with the record, given the tally of repeating all of the work or some of it.
    pub(super) fn judge(&self, repeated: Tally, is_whole: bool) -> Result<(), Fault> {
        if self.evidence == Evidence::Pairs {
            return Ok(());
        }
        let counts = self.recorded.counts().into_iter().zip(repeated.counts());
        for (noun, (recorded, repeated)) in ["candidates", "survivors"].into_iter().zip(counts) {
            if repeated > recorded || is_whole && repeated < recorded {
                let (piece, is_cut_short) = (self.name.clone(), !is_whole);
                return Err(Fault::OtherCount { piece, noun, recorded, repeated, is_cut_short });
            }
        }
        let [recorded, repeated] = [self.recorded, repeated].map(|tally| tally.digest.0);
        if is_whole && self.evidence == Evidence::Digest && recorded != repeated {
            return Err(Fault::OtherDigest { piece: self.name.clone(), recorded, repeated });
        }
        Ok(())
    }
}

fn evidence_of(piece: &Piece, plan: &Plan) -> Evidence {
    let mut stages = plan.stages().filter(|(_, whole)| piece.work.meets(whole.clone()));
    match piece.jobs.and(piece.digest) {
        _ if stages.any(|(stage, _)| piece.counting < stage.lift.counts_alike_since()) => {
            Evidence::Pairs
        }
        Some(_) => Evidence::Digest,
        None => Evidence::Counts,
    }
}

/// The positions of a task, cut between its jobs.
fn parts_of_task(plan: &Plan, task: u64) -> Vec<WorkSet> {
    let whole = item_range(task);
    let starts = plan.jobs_of_task(task).into_iter().flat_map(|jobs| {
        let step = jobs.jobs().div_ceil(PARTS_OF_TASK).max(1);
        (step..jobs.jobs()).step_by(step as usize).map(move |job| jobs.range(job).start)
    });
    let bounds = [whole.start].into_iter().chain(starts).chain([whole.end]);
    bounds.tuple_windows().map(|(start, end)| (start..end).into()).collect()
}
