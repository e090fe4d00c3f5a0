//! A plan, and running it: the lists that it needs, its jobs, and the account of what is done.

mod compressions;
mod estimate;
mod execute;
mod ledger;
mod prepare;
mod repeats;
mod schedule;
#[cfg(test)]
mod tests;

use std::fmt;
use std::time::Duration;

use itertools::Itertools;
use lp_journal::{Shard, Weights, WorkSet};

pub use self::compressions::{CompressedList, ListError};
pub use self::estimate::Estimate;
pub(crate) use self::execute::{Report, execute};
pub use self::ledger::{Ending, Event, Outcome, Progress, classify, classify_any};
pub(crate) use self::ledger::{Ledger, Listener, listener};
pub(crate) use self::prepare::{Body, Preparation};
use crate::any_problem::{AnyProblem, Searchable};
use crate::claim::{Claim, Coverage};

use crate::error::SearchError;
use crate::lift::{Lift, Method};
use crate::plan::{Goal, MAX_CANDIDATES, Route, Stage};
use crate::problem::Problem;
use crate::settings::Settings;

/// A plan asks for more memory only if it takes one core at least this long.
const LONG_SEARCH: Duration = Duration::from_secs(60);

/// It asks if its largest table would like this many times the budget. A table still works at half its liked size.
const CROWDED: f64 = 2.0;

/// How a [`Problem`] will be searched. It prints as a few lines for people, which say so if more memory than
/// its settings allowed would spare a long search repeated sifting.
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
pub struct Plan<P = Problem> {
    pub(crate) problem: P,
    pub(crate) course: Course,
}

/// A plan as the engine follows it, whatever the type of its problem.
pub(crate) struct Course {
    pub(crate) problem: AnyProblem,
    pub(crate) goal: Goal,
    pub(crate) route: Route,
    pub(crate) body: Body,
    /// Of its tasks or batches. They share out the shards, and are no part of the numbering.
    pub(crate) weights: Weights,
    /// In the tasks that it meets, the only positions that jobs start at. The others were finished
    /// in format 1, which cut a task differently.
    pub(crate) redo: WorkSet,
}

impl Plan {
    /// Plans a search. Of the settings, only a [route](Settings::with_route) changes the plan.
    pub fn new(problem: &Problem, goal: Goal, settings: &Settings) -> Result<Self, SearchError> {
        Ok(Self { course: Course::new(&problem.into(), goal, settings)?, problem: problem.clone() })
    }
}

impl Plan<AnyProblem> {
    /// As [`Plan::new`].
    pub fn new_any(
        problem: &AnyProblem,
        goal: Goal,
        settings: &Settings,
    ) -> Result<Self, SearchError> {
        Ok(Self { course: Course::new(problem, goal, settings)?, problem: problem.clone() })
    }
}

impl<P: Searchable> Plan<P> {
    /// What an outcome of this plan shows, if it ran with this shard and these settings.
    pub fn claim(
        &self,
        outcome: &Outcome<P::Pair>,
        shard: Option<Shard>,
        settings: &Settings,
    ) -> Claim {
        let coverage = Coverage::of(outcome.ending, self.refuting_length(), shard);
        Claim::new(&self.course.problem, coverage, outcome.classes.len(), settings.double_check)
    }

    /// What is searched for.
    pub fn problem(&self) -> &P {
        &self.problem
    }

    /// A length at which no two compressions that the problem allows are complementary. That proves
    /// that it has no pair, and neither has the same problem with more multipliers.
    pub fn refuting_length(&self) -> Option<usize> {
        self.course.refuting_length()
    }

    /// Whether the search draws its tasks at random, so that it could never prove anything. No plan
    /// does: tasks that are too many to list come as a stream, which holds them all.
    pub fn is_sampled(&self) -> bool {
        false
    }

    /// What reaching the goal should take and give.
    pub fn estimate(&self) -> Estimate {
        self.course.estimate()
    }
}

impl Course {
    pub(crate) fn new(
        problem: &AnyProblem,
        goal: Goal,
        settings: &Settings,
    ) -> Result<Self, SearchError> {
        settings.budget.checked()?;
        let usual = Preparation::new(problem, settings).choose(goal)?;
        let Some(wanted) = settings.route.map(usize::from).filter(|&number| number > 1) else {
            return Ok(Self::of(problem, goal, usual));
        };
        let (first, _) = { usual };
        let mut others = Preparation::new(problem, settings).routes(goal)?;
        others.retain(|route| !route.is_like(&first));
        let missing = || SearchError::NoSuchRoute { wanted, count: others.len() + 1 };
        let route = others.get(wanted - 2).ok_or_else(missing)?;
        Ok(Self::from_route(problem, goal, route, settings)?.expect("the route was made to fit"))
    }

    /// The one that a route was taken from; `None` if it does not fit the problem.
    pub(crate) fn from_route(
        problem: &AnyProblem,
        goal: Goal,
        route: &Route,
        settings: &Settings,
    ) -> Result<Option<Self>, SearchError> {
        let prepared = Preparation::new(problem, settings).follow(route)?;
        Ok(prepared.map(|prepared| Self::of(problem, goal, prepared)))
    }

    pub(crate) fn of(problem: &AnyProblem, goal: Goal, (route, body): (Route, Body)) -> Self {
        let weights = match &body {
            Body::Refuted(..) => Weights::new(&[], 1),
            Body::Open(stage) => stage.weights(),
        };
        Self { problem: problem.clone(), goal, route, body, weights, redo: WorkSet::default() }
    }

    pub(crate) fn refuting_length(&self) -> Option<usize> {
        if let Body::Refuted(level, _) = &self.body { Some(level.n) } else { None }
    }

    pub(crate) fn estimate(&self) -> Estimate {
        self.stage().map(|stage| Estimate::of(stage, self.goal)).unwrap_or_default()
    }

    pub(crate) fn stage(&self) -> Option<&Stage> {
        if let Body::Open(stage) = &self.body { Some(stage) } else { None }
    }

    pub(crate) fn check_size(&self) -> Result<(), SearchError> {
        let Some(stage) = self.stage() else { return Ok(()) };
        let candidates = stage.size_for(self.goal);
        let is_within_reach = candidates <= MAX_CANDIDATES && self.weights.is_valid();
        if is_within_reach { Ok(()) } else { Err(SearchError::Hopeless { candidates }) }
    }
}

impl<P> fmt::Debug for Plan<P> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut fields = formatter.debug_struct("Plan");
        fields
            .field("problem", &self.course.problem)
            .field("route", &self.course.route)
            .finish_non_exhaustive()
    }
}

impl<P> fmt::Display for Plan<P> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.course.fmt(formatter)
    }
}

impl fmt::Display for Course {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "plan: {}", self.problem)?;
        let Some(stage) = self.stage() else {
            let length = self.refuting_length().unwrap_or_default();
            return write!(formatter, "\n  no task at compressed length {length}");
        };
        let count = self.weights.items();
        let plural = |ending| if count == 1 { "" } else { ending };
        match (&stage.source.rise.below.group, &stage.stream) {
            (d, _) if d.order() == 1 => {
                write!(formatter, "\n  no compression: {count} task{}", plural("s"))?
            }
            (d, None) => {
                write!(formatter, "\n  {count} task{} at compressed length {d}", plural("s"))?
            }
            (d, Some(_)) => write!(
                formatter,
                "\n  tasks streamed at compressed length {d}, in {count} batch{}",
                plural("es")
            )?,
        }
        match (stage.top.lift, &stage.lift) {
            (Method::Set { length, .. }, _) => {
                let second = stage.source.rise.level.model.factors(length).join("x");
                write!(formatter, ", with the compressions of length {second}")?
            }
            (_, Lift::Small(lift)) if lift.is_linear() => {
                write!(formatter, ", lifted by linear equations")?
            }
            (Method::Quartet { .. }, _) => write!(formatter, ", as four symmetric sequences")?,
            _ => {}
        }
        let estimate @ Estimate { candidates, core_seconds, bytes, .. } = self.estimate();
        let until = if stage.share_for(self.goal) < 1.0 { " until a pair is due" } else { "" };
        let time =
            Duration::try_from_secs_f64(core_seconds).ok().filter(|_| candidates <= MAX_CANDIDATES);
        write!(formatter, "\n  about {} candidates{until}", estimate.candidates_as_text())?;
        let Some(time) = time else { return Ok(()) };
        write!(formatter, ", {} of one core", crate::RoughTime(time))?;
        if time >= LONG_SEARCH && bytes > CROWDED * stage.memory as f64 {
            let size = match (bytes / f64::from(1 << 20)).ceil() {
                mebibytes if mebibytes > 1024.0 => format!("{}G", (mebibytes / 1024.0).ceil()),
                mebibytes => format!("{mebibytes}M"),
            };
            write!(
                formatter,
                "\n  its largest tables do not fit, so some candidates are sifted again: \
                 --memory {size} spares that, and can be faster"
            )?;
        }
        Ok(())
    }
}
