//! A piece of work, as a journal records it.

use std::fmt;
use std::path::Path;
use std::sync::Arc;
use std::time::Duration;

use lp_journal::WorkSet;

use super::record::Done;
use crate::pool::{Counting, Digest, Tally};

/// The line of a journal that records a piece of work. It prints as the path and the number of the line.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct PieceName {
    pub(super) journal: Arc<Path>,
    pub(super) line: usize,
}

impl fmt::Display for PieceName {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{}, line {}", self.journal.display(), self.line)
    }
}

#[derive(Clone, Debug)]
pub(super) struct Piece {
    pub(super) name: PieceName,
    pub(super) work: WorkSet,
    /// Older journals lack the jobs and the digest.
    pub(super) jobs: Option<u64>,
    pub(super) candidates: u128,
    pub(super) survivors: u128,
    pub(super) digest: Option<Digest>,
    pub(super) counting: Counting,
    pub(super) is_double_checked: bool,
    pub(super) run_time: Duration,
    pub(super) thread_time: Duration,
}

impl Piece {
    /// `None` if a range of the record is empty or runs backwards, or a series is not valid.
    pub(super) fn new(name: PieceName, done: Done, counting: Counting) -> Option<Self> {
        let Done { mut work, series, jobs, candidates, survivors, digest, .. } = done;
        for series in series {
            work.extend(series.unfold()?);
        }
        let run_time = Duration::from_millis(done.milliseconds);
        work.iter().all(|(start, end)| start < end).then(|| Self {
            name,
            work: work.iter().map(|&(start, end)| start..end).collect(),
            jobs,
            candidates,
            survivors,
            digest,
            counting,
            is_double_checked: done.double_checked,
            run_time,
            thread_time: run_time.saturating_mul(done.threads),
        })
    }

    /// What the record does not say is 0.
    pub(super) fn tally(&self) -> Tally {
        let &Self { jobs, candidates, survivors, digest, .. } = self;
        Tally { jobs: jobs.unwrap_or(0), candidates, survivors, digest: digest.unwrap_or_default() }
    }

    /// Format 1 placed the work within a task in another way, so only its whole tasks mean what they do today.
    pub(super) fn is_of_format_1(&self) -> bool {
        self.counting == Counting(1)
    }
}
