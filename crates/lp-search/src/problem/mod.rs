//! What to search for: a kind of pair, its multipliers, any further conditions, and when to stop.

mod classes;
mod error;
mod form;
mod general;
pub(crate) mod given;
mod goal;
mod orbits;
mod special_cases;
pub(crate) mod stored;
mod symmetries;
mod typed;

pub(crate) use self::classes::BlockCounts;
pub use self::error::ProblemError;
pub(crate) use self::form::{Form, FormSide};
pub use self::general::AnyProblem;
pub use self::goal::Goal;
pub use self::typed::Problem;
