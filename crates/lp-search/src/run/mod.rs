//! Running a plan: its jobs, and the account of what is done and found.

mod execute;
mod ledger;
mod repeats;
mod sample;
mod schedule;
mod search;

pub(crate) use self::execute::execute;
pub use self::ledger::{Ending, Event, Outcome, Progress};
pub(crate) use self::ledger::{Ledger, Listener};
pub(crate) use self::schedule::Report;
pub use self::search::{classify, classify_any};
