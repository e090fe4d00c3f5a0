//! Searches for Legendre pairs: all classes with given multipliers, or a first pair.
//!
//! A [`Problem`] says what to find. A [`Plan`] for it lists complementary compressions and cuts the
//! rest into tasks. Running the plan sieves each task's candidates by their PSD, joins the
//! survivors by their PAF, checks every match in integers and reduces the pairs to classes.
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

#[doc(hidden)]
pub mod benchmark;
mod cost;
mod couple;
mod error;
mod execute;
mod fingerprint;
mod join;
mod level;
mod lift;
mod memory;
mod pages;
mod plan;
mod problem;
mod random;
pub mod reference;
mod rough_time;
mod run;
mod search;
mod settings;
mod sieve;
mod slurm;
mod space;
mod survey;
mod threads;
mod vector;
mod watch;
mod work;
mod workshop;

pub use error::SearchError;
pub use plan::{CompressedList, Estimate, Goal, ListError, Plan};
pub use problem::{Problem, ProblemError};
pub use rough_time::RoughTime;
pub use run::{Damage, RunError, RunFolder, RunStatus, Shard, ShardError};
pub use search::{Ending, Event, Outcome, Progress, classify};
pub use settings::Settings;
pub use sieve::{Kernel, KernelError};
pub use survey::{Prospect, Verdict, survey};
