//! Searches for Legendre pairs and their kin: all classes with given multipliers, or a first pair.
//!
//! A [`Problem`] says what to find. A [`Plan`] for it chooses its tasks, which are complementary
//! compressions in a list or a stream, and how to lift them to sequences. Running the plan lifts
//! each task, checks every match in integers and reduces the pairs to classes.
//! [`classify`] does all that in one call:
//!
//! ```
//! use lp_core::Length;
//! use lp_groups::Subgroup;
//! use lp_search::Problem;
//!
//! let subgroup = Subgroup::generated_by(Length::new(129)?, &[49])?;
//! let classes = lp_search::classify(&Problem::new(subgroup)?)?;
//! assert_eq!(classes.len(), 2);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! An [`AnyProblem`] asks for pairs of any kind over any group, and [`classify_any`] gives its classes. A `Problem`
//! is a case of it, so both go to the same [`Plan`], [`RunFolder`] and [`survey`].

// docs/architecture.md follows one search through these modules, and gives their order.
#[doc(hidden)]
pub mod benchmark;
mod budget;
mod claim;
mod compressed_list;
mod cost;
mod error;
mod folder;
mod join;
mod lift;
mod map;
mod model;
mod partition;
mod plan;
mod pool;
mod primes;
mod problem;
mod proof;
mod provenance;
mod quotient;
mod random;
pub mod reference;
mod rough_time;
mod run;
mod settings;
mod survey;
mod tasks;
#[cfg(test)]
mod tests;
mod vector;

pub use claim::{Claim, Coverage};
pub use compressed_list::{CompressedList, ListError};
pub use error::SearchError;
pub use folder::{
    Audit, Damage, Evidence, Extent, Fault, Findings, FolderKeeper, Likeness, PieceName, RunError,
    RunFolder, RunStatus,
};
pub use lp_journal::{Shard, ShardError};
pub use lp_sieve::{Kernel, KernelError};
pub use plan::{Estimate, Plan, Verdict};
pub use problem::{AnyProblem, Goal, Problem, ProblemError};
pub use provenance::Provenance;
pub use rough_time::RoughTime;
pub use run::{Ending, Event, Outcome, Progress, classify, classify_any};
pub use settings::Settings;
pub use survey::{Prospect, Scope, first_pair, survey, try_subgroups};
