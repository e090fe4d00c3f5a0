//! Searches for Legendre pairs: all classes with given multipliers, or a first pair.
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
//! An [`AnyProblem`] asks for pairs of another kind or over another group. It goes through the same
//! types, by the functions whose names end in `_any`.

// Each of these modules uses only those above it.
//
// - `model`: the tables that define a search: sums, quotients, orbits, columns, characters, symmetries
// - `problem`, `any_problem`, `cost`: what to find, and what each step costs
// - `pool`, `settings`: the threads and the one memory budget
// - `join`: sifts two sides, matches their survivors, and checks each match exactly
// - `lift`: turns a task into numbered jobs
// - `tasks`: lists and streams
// - `plan`: chooses a route from sizes and samples, and runs nothing
// - `run`: makes the lists, follows the route, and keeps the account
// - `folder`, `survey`: records and resumes a run; ranks the searches of a length
// - `claim`, `provenance`, `proof`: what a search has shown, on which build, and the list behind a refutation
// - `first_pair`: tries a survey's searches in turn
//
// `reference` is the plain search, and shares no code with them. The engine sees only an `AnyProblem`:
// `Plan`, `RunFolder` and `RunStatus` convert the pairs on their way out.

mod any_problem;
#[doc(hidden)]
pub mod benchmark;
mod claim;
mod cost;
mod error;
mod first_pair;
mod folder;
mod join;
mod lift;
mod model;
mod plan;
mod pool;
mod primes;
mod problem;
mod proof;
mod provenance;
mod random;
pub mod reference;
mod rough_time;
mod run;
mod settings;
mod survey;
mod tasks;

pub use any_problem::{AnyProblem, Searchable};
pub use claim::{Claim, Coverage};
pub use error::SearchError;
pub use first_pair::{first_pair, try_subgroups, try_subgroups_except};
pub use folder::{Damage, FolderKeeper, RunError, RunFolder, RunStatus};
pub use lp_journal::{Shard, ShardError};
pub use lp_sieve::{Kernel, KernelError};
pub use plan::Goal;
pub use problem::{Problem, ProblemError};
pub use provenance::Provenance;
pub use rough_time::RoughTime;
pub use run::{
    CompressedList, Ending, Estimate, Event, ListError, Outcome, Plan, Progress, classify,
    classify_any,
};
pub use settings::Settings;
pub use survey::{Prospect, Scope, Verdict, survey, survey_any};
