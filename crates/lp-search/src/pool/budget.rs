//! The one memory budget, and how it is shared among lists of tasks, threads and jobs.

use crate::error::SearchError;

/// What a thread holds besides spaces and join tables: the sieve's table, its lists and a pilot.
pub(super) const THREAD_BYTES: usize = 7 << 20;

/// The part of that for the ready lists of a space. A job pays for any more.
pub(super) const READY_BYTES: usize = 3 << 19;

/// A thread is used only if the budget has this much for it.
const MIN_BYTES_PER_THREAD: usize = 16 << 20;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Budget(pub(crate) usize);

impl Budget {
    /// Three quarters of the memory that is free for this process.
    pub(crate) fn of_machine() -> Self {
        Self(lp_machine::free_memory() / 4 * 3)
    }

    pub(crate) fn checked(self) -> Result<Self, SearchError> {
        let minimum = MIN_BYTES_PER_THREAD;
        if self.0 < minimum { Err(SearchError::TooLittleMemory { minimum }) } else { Ok(self) }
    }

    /// What is left beside some lists of tasks. One thread's least share is always left: a plan must
    /// not depend on the budget, so its lists are bounded by a constant instead.
    pub(super) fn beside(self, lists: usize) -> Self {
        Self(self.0.saturating_sub(lists).max(MIN_BYTES_PER_THREAD))
    }

    /// How many of the wanted threads it can pay for.
    pub(crate) fn threads(self, wanted: usize) -> usize {
        wanted.min(self.0 / MIN_BYTES_PER_THREAD).max(1)
    }

    /// What so many threads leave for the spaces and tables of their jobs.
    pub(super) fn for_jobs(self, threads: usize) -> usize {
        self.0 - threads * THREAD_BYTES
    }
}
