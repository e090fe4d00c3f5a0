//! Chooses a route from sizes and samples. Nothing here runs a search: the [`Planner`] names the lists
//! that it wants, and its caller makes them.

mod effort;
mod list_stage;
mod planner;
pub(crate) mod routes;
mod source;
mod stage;

use serde::{Deserialize, Serialize};

pub(crate) use self::effort::Effort;
pub(crate) use self::list_stage::ListStage;
pub(crate) use self::planner::Planner;
pub(crate) use self::source::{Held, Source};
pub(crate) use self::stage::Stage;
use crate::lift::Method;
use crate::tasks::Cuts;

/// A search with more candidates than this, millennia of one core, is refused.
pub(crate) const MAX_CANDIDATES: f64 = 1e21;

/// When a search is finished.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Goal {
    /// At its first pair. The plan then takes the best tasks of each batch before the others.
    FirstPair,
    /// When every candidate has been visited.
    AllClasses,
}

/// The planner's choices. With the problem, they alone decide how the work is numbered.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Route {
    /// The lists to make, in order.
    pub(crate) lists: Vec<Step>,
    /// Absent if a list is empty.
    pub(crate) top: Option<Top>,
}

/// The tasks of one length, listed by lifting those of another.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Step {
    pub(crate) length: usize,
    pub(crate) from: usize,
    /// Whether they are gathered from an uncut stream instead, which starts from the sums.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub(crate) streamed: bool,
}

impl Step {
    pub(crate) fn lifted(length: usize, from: usize) -> Self {
        Self { length, from, streamed: false }
    }
}

/// How the sequences are reached.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Top {
    /// The length of the tasks.
    pub(crate) from: usize,
    /// Absent if they are one of the lists.
    pub(crate) stream: Option<Cuts>,
    pub(crate) lift: Method,
}
