//! Spreads jobs over threads, within the memory budget.

mod job;
mod queue;
mod tally;
pub(crate) mod threads;
mod watch;

pub(crate) use self::job::{Job, JobContext, OnPair, ThreadContext, Variant, Worker};
pub(crate) use self::queue::{JobQueue, Pool};
pub(crate) use self::tally::{COUNTING, Counting, Digest, Tally};
pub(crate) use self::watch::Watch;
