//! A job, what it works with, and what it reports.

use std::hash::BuildHasher;
use std::io;
use std::sync::atomic::{AtomicU64, AtomicUsize, Ordering::Relaxed};

use lp_sieve::{Arena, Kernel, Sieve};
use rustc_hash::FxBuildHasher;

use super::{Tally, Watch};
use crate::budget::READY_BYTES;
use crate::cost::Forecast;
use crate::error::SearchError;
use lp_space::{Ready, SplitScratch, Terms};

/// Building spaces of this many bytes frees enough memory to repay giving it back.
const LARGE_SPACES: usize = 8 << 20;

/// Hears of two complementary vectors, perhaps more than once.
pub(crate) type OnPair<'a> = &'a (dyn Fn([&[i16]; 2]) + Sync);

type Work<'a> = dyn Fn(&mut JobContext, OnPair) -> Result<Tally, SearchError> + Send + 'a;

/// The least work that is recorded, and that is done again after a kill.
pub(crate) struct Job<'a> {
    pub(crate) forecast: Forecast,
    pub(crate) work: Box<Work<'a>>,
    /// Whether a pair may be left out if both of its vectors have come with other partners.
    pub(crate) is_listing: bool,
}

/// One of two independent ways to do the same job.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Variant {
    Usual,
    /// Another prime for the mark, and the orbits in the opposite order, which gives other
    /// lists, other tables and other pivots.
    Alternative,
}

/// One thread's sieve and lists.
pub(crate) struct Worker {
    pub(crate) kernel: Kernel,
    pub(crate) sieve: Sieve,
    pub(crate) ready: Ready,
    pub(crate) left: Terms,
    pub(crate) right: Terms,
    /// It is held only during a job with split spaces.
    pub(crate) split: Option<SplitScratch>,
}

impl Worker {
    pub(crate) fn new(kernel: Kernel) -> io::Result<Self> {
        let (ready, left, right, split) = Default::default();
        Ok(Self { kernel, sieve: Sieve::new(kernel)?, ready, left, right, split })
    }
}

/// The threads that do one job, and their memory.
pub(crate) struct JobContext<'a> {
    pub(crate) workers: &'a mut [Worker],
    pub(crate) arena: &'a mut Arena,
    /// The bytes that its spaces and tables may take together.
    pub(crate) memory: usize,
    pub(crate) watch: &'a Watch<'a>,
    pub(crate) variant: Variant,
    /// See [`Job::is_listing`].
    pub(crate) is_listing: bool,
}

/// What a lift needs to run on one thread without a sieve.
#[derive(Clone, Copy)]
pub(crate) struct ThreadContext<'a> {
    pub(crate) kernel: Kernel,
    pub(crate) variant: Variant,
    pub(crate) watch: &'a Watch<'a>,
}

impl<'a> JobContext<'a> {
    pub(crate) fn new(
        workers: &'a mut [Worker],
        arena: &'a mut Arena,
        memory: usize,
        watch: &'a Watch,
    ) -> Self {
        Self { workers, arena, memory, watch, variant: Variant::Usual, is_listing: false }
    }

    pub(crate) fn thread(&self) -> ThreadContext<'a> {
        ThreadContext { kernel: self.workers[0].kernel, variant: self.variant, watch: self.watch }
    }

    /// The context that is left beside some spaces, if each worker holds `ready` bytes of lists and at
    /// least `least` bytes must remain.
    pub(crate) fn beside(
        &mut self,
        spaces: usize,
        ready: usize,
        least: usize,
    ) -> Result<JobContext<'_>, SearchError> {
        let each = ready.saturating_sub(READY_BYTES);
        let minimum = spaces + each + least;
        let spare =
            self.memory.checked_sub(minimum).ok_or(SearchError::TooLittleMemory { minimum })?;
        let count =
            self.workers.len().min(spare.checked_div(each).map_or(usize::MAX, |more| more + 1));
        let memory = self.memory - spaces - count * each;
        self.arena.limit_to(memory);
        if spaces >= LARGE_SPACES {
            lp_sieve::return_freed_memory();
        }
        Ok(JobContext { workers: &mut self.workers[..count], arena: self.arena, memory, ..*self })
    }
}

impl<'a> Job<'a> {
    pub(crate) fn new(
        forecast: Forecast,
        work: impl Fn(&mut JobContext, OnPair) -> Result<Tally, SearchError> + Send + 'a,
    ) -> Self {
        Self { forecast, work: Box::new(work), is_listing: false }
    }

    /// Runs the job. A double check runs both variants, and fails unless they see and find the same.
    pub(super) fn run(
        &self,
        context: &mut JobContext,
        is_checked: bool,
        on_pair: OnPair,
    ) -> Result<Tally, SearchError> {
        // The tables of the job before must make room for this one's spaces.
        context.arena.limit_to(context.memory.saturating_sub(self.forecast.space_bytes as usize));
        // Which pairs are left out depends on their order.
        context.is_listing = self.is_listing && !is_checked;
        let mut run = |variant| {
            let (pairs, digest) = (AtomicUsize::new(0), AtomicU64::new(0));
            context.variant = variant;
            let tally = (self.work)(context, &|pair| {
                pairs.fetch_add(1, Relaxed);
                digest.fetch_add(FxBuildHasher.hash_one(pair), Relaxed);
                on_pair(pair);
            });
            for worker in &mut *context.workers {
                if worker.split.take().is_some() || worker.ready.bytes() > READY_BYTES {
                    worker.ready = Ready::default();
                }
            }
            tally.map(|tally| (tally, pairs.into_inner(), digest.into_inner()))
        };
        let first = run(Variant::Usual)?;
        let second = if is_checked { run(Variant::Alternative)? } else { first };
        // The digests differ, since the variants have other marks.
        let seen = |(tally, pairs, digest): (Tally, _, _)| (tally.counts(), pairs, digest);
        if seen(first) != seen(second) {
            let survivors = [first.0.survivors, second.0.survivors];
            return Err(SearchError::Disagreement { survivors, pairs: [first.1, second.1] });
        }
        Ok(Tally { jobs: 1, ..first.0 })
    }
}
