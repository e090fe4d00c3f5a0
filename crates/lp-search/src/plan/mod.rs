//! The plan: which compressions a search goes through, its tasks, and what it should cost.

mod compressions;
mod expectation;
mod ladder;
mod listing;
mod planner;
mod sampling;
mod stage;
#[cfg(test)]
mod tests;

use std::fmt;
use std::ops::Range;
use std::time::Duration;

pub use self::compressions::{CompressedList, ListError};

pub(crate) use self::planner::{Body, Recipe};
pub(crate) use self::stage::Stage;

use self::planner::{Effort, Planner};
use self::stage::Forecast;
use crate::cost::CYCLES_PER_SECOND;
use crate::error::SearchError;
use crate::problem::Problem;
use crate::settings::Settings;
use crate::work::{Position, WorkSet, task_range};
use crate::workshop::Workshop;

/// A search with more candidates than this, millennia of one core, is refused.
const MAX_CANDIDATES: f64 = 1e21;

/// A sampled search numbers its tasks by sample, with this many numbers for each.
pub(crate) const TASKS_PER_SAMPLE: u64 = listing::MAX_MATCHES as u64;

/// The samples of a sampled search: more than anyone will use.
pub(crate) const SAMPLES: u64 = 1 << 40;

/// When a search is finished.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Goal {
    /// At its first pair. The plan may then sample compressions where there are too many to list.
    FirstPair,
    /// When every candidate has been visited.
    AllClasses,
}

/// How a [`Problem`] will be searched. It prints as a few lines for people.
///
/// Making a plan lists the complementary compressions, which can take some seconds. That alone may
/// prove that there is no pair:
///
/// ```
/// use lp_core::Length;
/// use lp_groups::Subgroup;
/// use lp_search::{Goal, Plan, Problem, Settings};
///
/// let problem = Problem::new(Subgroup::generated_by(Length::new(115)?, &[91])?)?;
/// let plan = Plan::new(&problem, Goal::AllClasses, &Settings::default())?;
/// assert_eq!(plan.refuting_length(), Some(23));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct Plan {
    pub(crate) problem: Problem,
    pub(crate) goal: Goal,
    pub(crate) recipe: Recipe,
    pub(crate) body: Body,
}

/// What a plan is expected to take and give. These are estimates, and prove nothing.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Estimate {
    /// The candidates to visit: all of them, or those before a first pair is due.
    pub candidates: f64,
    /// The seconds that they take one core of a recent CPU with AVX-512.
    pub core_seconds: f64,
    /// The memory with which no candidate is visited twice, for each thread that works alone.
    pub bytes: f64,
    /// The classes that those candidates should hold, to a factor of about 3. It misses pairs that
    /// exist for an algebraic reason.
    pub classes: f64,
}

impl Estimate {
    fn of(forecast: &Forecast, share: f64) -> Self {
        Self {
            candidates: share * forecast.candidates,
            core_seconds: share * forecast.cost / CYCLES_PER_SECOND,
            bytes: forecast.bytes,
            classes: share * forecast.matches,
        }
    }
}

/// With little effort, the length that refutes a problem, or else an estimate for all its classes.
/// `patience` multiplies the effort.
pub(crate) fn glance(
    problem: &Problem,
    patience: f64,
    workshop: Workshop,
) -> Result<Result<Estimate, usize>, SearchError> {
    let effort = if problem.twist().is_some() { Effort::TWISTED_GLANCE } else { Effort::GLANCE };
    let assessment = Planner::new(problem, workshop, effort.times(patience)).assess()?;
    Ok(assessment.map(|forecast| Estimate::of(&forecast, 1.0)))
}

impl Plan {
    /// Plans a search. The plan depends on the settings only through the seed, if it samples.
    pub fn new(problem: &Problem, goal: Goal, settings: &Settings) -> Result<Self, SearchError> {
        settings.usable_threads()?;
        let (recipe, body) =
            Planner::new(problem, Workshop::new(settings), Effort::FULL).choose(goal)?;
        Ok(Self { problem: problem.clone(), goal, recipe, body })
    }

    /// The plan that a recipe was taken from; `None` if it does not fit the problem.
    pub(crate) fn from_recipe(
        problem: &Problem,
        goal: Goal,
        recipe: Recipe,
        settings: &Settings,
    ) -> Result<Option<Self>, SearchError> {
        let body = Planner::new(problem, Workshop::new(settings), Effort::FULL).follow(&recipe)?;
        Ok(body.map(|body| Self { problem: problem.clone(), goal, recipe, body }))
    }

    /// What is searched for.
    pub fn problem(&self) -> &Problem {
        &self.problem
    }

    /// A length at which no two compressions that the problem allows are complementary. That proves
    /// that it has no pair, and neither has the same problem with more multipliers.
    pub fn refuting_length(&self) -> Option<usize> {
        if let Body::Refuted(length) = self.body { Some(length) } else { None }
    }

    /// Whether the search draws its tasks at random. It then never ends without a pair, and never
    /// proves anything.
    pub fn is_sampled(&self) -> bool {
        matches!(self.body, Body::Sampled { .. })
    }

    /// What reaching the goal should take and give.
    pub fn estimate(&self) -> Estimate {
        let Some(Stage { forecast, .. }) = self.stage() else { return Estimate::default() };
        let share = match self.goal {
            Goal::FirstPair if self.is_sampled() => {
                1.0 / forecast.matches + 0.5 * forecast.unit_cost / forecast.cost
            }
            Goal::FirstPair => forecast.share_to_first_match(),
            Goal::AllClasses => 1.0,
        };
        Estimate::of(forecast, share)
    }

    /// The top stage, or for a sampled plan that of its first sample.
    pub(crate) fn stage(&self) -> Option<&Stage> {
        match &self.body {
            Body::Refuted(_) => None,
            Body::Listed(stage) | Body::Sampled { pilot: stage, .. } => Some(stage),
        }
    }

    pub(crate) fn check_size(&self) -> Result<(), SearchError> {
        let Some(Stage { forecast, tasks, .. }) = self.stage() else { return Ok(()) };
        let candidates = self.estimate().candidates.max(forecast.candidates / tasks.len() as f64);
        if candidates <= MAX_CANDIDATES {
            Ok(())
        } else {
            Err(SearchError::Hopeless { candidates })
        }
    }

    /// All positions of the search.
    pub(crate) fn work(&self) -> Range<Position> {
        let tasks = match &self.body {
            Body::Refuted(_) => 0,
            Body::Listed(stage) => stage.tasks.len() as u64,
            Body::Sampled { .. } => SAMPLES * TASKS_PER_SAMPLE,
        };
        0..task_range(tasks).start
    }

    /// The estimated cost of some positions, in units that only compare with each other. It is zero
    /// for a sampled search, which has no end to measure against.
    pub(crate) fn weight_of(&self, range: Range<Position>) -> f64 {
        let Body::Listed(stage) = &self.body else { return 0.0 };
        let tasks = (range.start >> 64) as u64..range.end.div_ceil(1 << 64) as u64;
        let weight = |task: u64| {
            let whole = task_range(task);
            let covered = range.end.min(whole.end) - range.start.max(whole.start);
            stage.tasks[task as usize].weight * (covered as f64 / (whole.end - whole.start) as f64)
        };
        tasks.map(weight).sum()
    }

    pub(crate) fn weight_of_set(&self, set: &WorkSet) -> f64 {
        set.ranges().map(|range| self.weight_of(range)).sum()
    }
}

impl fmt::Debug for Plan {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut fields = formatter.debug_struct("Plan");
        fields.field("problem", &self.problem).field("recipe", &self.recipe).finish_non_exhaustive()
    }
}

impl fmt::Display for Plan {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "plan: {}", self.problem)?;
        let (Some(stage), Some(top)) = (self.stage(), self.recipe.top) else {
            let length = self.refuting_length().unwrap_or_default();
            return write!(formatter, "\n  no task at compressed length {length}");
        };
        let (count, plural) = (stage.tasks.len(), if stage.tasks.len() == 1 { "" } else { "s" });
        match (top.primary, self.is_sampled()) {
            (1, _) => write!(formatter, "\n  no compression: {count} task{plural}")?,
            (d, false) => write!(formatter, "\n  {count} task{plural} at compressed length {d}")?,
            (d, true) => {
                write!(formatter, "\n  tasks sampled at compressed length {d}, {count} at first")?
            }
        }
        if let Some(length) = top.secondary {
            write!(formatter, ", with the compressions of length {length}")?;
        }
        let Estimate { candidates, core_seconds, .. } = self.estimate();
        let until = if self.goal == Goal::FirstPair { " until a pair is due" } else { "" };
        let time =
            Duration::try_from_secs_f64(core_seconds).ok().filter(|_| candidates <= MAX_CANDIDATES);
        write!(formatter, "\n  about {candidates:.1e} candidates{until}")?;
        time.map_or(Ok(()), |time| write!(formatter, ", {} of one core", crate::RoughTime(time)))
    }
}
