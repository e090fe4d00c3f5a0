//! What the planner and the schedule ask of every lift.

use std::sync::Arc;

use crate::cost::{self, Forecast, MAX_JOB};
use crate::error::SearchError;
use crate::model::{LiftStep, Task};
use crate::pool::{Counting, Job, JobContext, OnPair, Tally, ThreadContext};
use crate::problem::Goal;
use crate::quotient::Quotient;
use crate::tasks::{Lists, SampledTask, TaskSource};

/// One way to find the complementary vectors above each task of a [`LiftStep`].
pub(crate) trait Lift: Send + Sync {
    /// What lifting a task will take, without the checking of its matches.
    fn forecast(&self, task: &Task) -> Forecast;

    /// The jobs of a task. Run folders name them by their numbers, so no cost may decide those.
    fn jobs(&self, task: Task) -> Jobs<'_>;

    /// The matches that the lift meets in a task that has some candidates and expects some classes.
    fn matches(&self, _sampled: &SampledTask, _candidates: f64, classes: f64) -> Matches {
        Matches { checked: classes, found: classes }
    }

    /// What a plan says of the lift after its tasks, such as ", lifted by linear equations".
    fn describe(&self) -> String {
        String::new()
    }

    /// The oldest counting in which each job of this lift had the tally that it has now.
    fn counts_alike_since(&self) -> Counting {
        Counting(2)
    }

    /// The lift as a [`PairLift`], if it is one.
    fn pair_by_pair(&self) -> Option<&dyn PairLift> {
        None
    }
}

/// A lift that can take one pair of compressions at a time. A stream then holds no tasks, and lifts each pair as
/// soon as it is matched.
pub(crate) trait PairLift: Sync {
    /// Calls `on_pair` with the pairs above two compressions, up to a decimation of both.
    fn lift(
        &self,
        pair: [&[i16]; 2],
        thread: ThreadContext,
        on_pair: OnPair,
    ) -> Result<Tally, SearchError>;

    /// Whether a stream should keep to the patterns that a second compression admits.
    fn gains_from_second_compression(&self) -> bool;
}

/// The expected matches of one task.
pub(crate) struct Matches {
    /// The matches that are checked in integers.
    pub(crate) checked: f64,
    /// The matches that are complementary. Each is reduced to its class.
    pub(crate) found: f64,
}

/// The numbered jobs of one task. The count saturates.
pub(crate) struct Jobs<'a> {
    pub(crate) count: u64,
    pub(crate) job: Box<dyn Fn(u64) -> Job<'a> + Send + Sync + 'a>,
}

impl<'a> Jobs<'a> {
    /// Jobs that all have one forecast. `work` does the job with a number.
    pub(super) fn alike(
        count: u64,
        forecast: Forecast,
        work: impl Fn(u64, &mut JobContext, OnPair) -> Result<Tally, SearchError> + Send + Sync + 'a,
    ) -> Self {
        let work = Arc::new(work);
        let job = move |number| {
            let work = work.clone();
            Job::new(forecast, move |context, on_pair| work(number, context, on_pair))
        };
        Self { count, job: Box::new(job) }
    }

    /// One task's share of jobs that are numbered across all tasks, and dealt out to them in turn.
    pub(super) fn dealt(
        (tasks, task): (&[Task], &Task),
        count: u64,
        forecast: Forecast,
        work: impl Fn(u64, &mut JobContext, OnPair) -> Result<Tally, SearchError> + Send + Sync + 'a,
    ) -> Self {
        let first = tasks.iter().position(|other| other == task).expect("one of the tasks") as u64;
        let stride = tasks.len() as u64;
        Self::alike(
            count.saturating_sub(first).div_ceil(stride),
            forecast,
            move |number, context, on_pair| work(first + number * stride, context, on_pair),
        )
    }
}

/// The planner's question to a lift: would it lift these tasks to the sequences, and with which cuts?
pub(crate) struct Request<'a> {
    pub(crate) lists: &'a Lists<'a>,
    pub(crate) source: &'a Arc<TaskSource>,
    /// A listed quotient, coprime to that of the tasks, whose compressions the lift must use too.
    pub(crate) second: Option<Quotient>,
    pub(crate) goal: Goal,
    /// The cycles of the best route so far. A lift that is slow to forecast need not answer if they are few.
    pub(crate) best_price: f64,
}

impl Request<'_> {
    /// The step of the tasks, for a lift that uses no second compression. `None` if the request names one.
    pub(super) fn single_step(&self) -> Option<Arc<LiftStep>> {
        self.second.is_none().then(|| self.source.step.clone())
    }
}

/// A lift with the stored form of its cuts, and its forecast for all tasks of a source.
pub(crate) struct Offer<Cuts> {
    pub(crate) cuts: Cuts,
    pub(crate) lift: Arc<dyn Lift>,
    /// The forecast of the lift alone, and with the checking of its matches.
    pub(crate) lifting: Forecast,
    pub(crate) forecast: Forecast,
}

impl<Cuts> Offer<Cuts> {
    /// Forecasts the lift on the source's sample.
    pub(crate) fn new(cuts: Cuts, lift: Arc<dyn Lift>, source: &TaskSource) -> Self {
        let (step, [mut lifting, mut forecast]) = (&*source.step, [Forecast::default(); 2]);
        for (copies, sampled) in source.sample() {
            let (task, classes) =
                (lift.forecast(&sampled.task), step.expected_classes(&sampled.task, sampled.rank));
            let Matches { checked, found } = lift.matches(sampled, task.candidates, classes);
            let reducing =
                if step.level.is_top() { found * cost::of_class(&step.level) } else { 0.0 };
            let cost = task.cost + (checked * cost::of_match(&step.level) + reducing);
            lifting = lifting.plus(copies, task);
            forecast = forecast.plus(copies, Forecast { cost, ..task });
        }
        Self { cuts, lift, lifting, forecast }
    }

    /// The offer, unless one of its jobs is too long.
    pub(super) fn if_jobs_are_short(self) -> Option<Self> {
        (self.forecast.longest_job <= MAX_JOB).then_some(self)
    }

    pub(super) fn stored_as<Stored>(self, store: impl Fn(Cuts) -> Stored) -> Offer<Stored> {
        let Self { cuts, lift, lifting, forecast } = self;
        Offer { cuts: store(cuts), lift, lifting, forecast }
    }
}
