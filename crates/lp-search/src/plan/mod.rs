//! Planning: an allowance of work goes in, and routes come out by their price.
//!
//! Every choice rests on estimated cycles, never on the clock or the machine, so one problem always
//! gets one plan. The planner makes lists of compressions, and lifts no task to the sequences.

mod allowance;
mod choice;
mod estimate;
mod form_plan;
mod jobs;
mod list_maker;
mod list_stage;
mod planner;
mod prepared;
mod route;
mod stage;

pub(crate) use self::allowance::{Allowance, REFUTATION};
pub(crate) use self::choice::StageChoice;
pub(crate) use self::estimate::MAX_CANDIDATES;
pub use self::estimate::{Estimate, Verdict};
pub(crate) use self::list_maker::ListMaker;

pub(crate) use self::planner::{MAX_LIST_CYCLES, Planner};
pub use self::prepared::Plan;
pub(crate) use self::route::{ListStep, Route};
pub(crate) use self::stage::{BatchForecast, Stage};
#[cfg(test)]
pub(crate) use self::{list_stage::ListStage, route::TopStep};
