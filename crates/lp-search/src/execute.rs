//! Works through some positions of a plan in the background, and reports to the calling thread.

use std::ops::{ControlFlow, Range};

use std::sync::mpsc::{self, RecvTimeoutError, Sender};
use std::time::{Duration, Instant};
use std::{panic, thread};

use itertools::Itertools;
use lp_core::LegendrePair;

use crate::cost::CYCLES_PER_SECOND;
use crate::error::SearchError;
use crate::join::Tally;
use crate::plan::{Body, Plan, Stage, TASKS_PER_SAMPLE};
use crate::settings::Settings;
use crate::vector::Vector;
use crate::watch::Watch;
use crate::work::{Position, WorkSet, task_range};
use crate::workshop::{Harvest, Order, Workshop};

const TICK: Duration = Duration::from_millis(100);

/// A sampled search has tasks to spare, so it skips the families of a task that promise less than
/// this share of the best one's yield per cost.
const SAMPLED_LEAST_MERIT: f64 = 0.6;

pub(crate) enum Report {
    /// A canonical pair, as soon as it is found. Its class may come again.
    Pair(LegendrePair),
    /// Positions whose candidates have all been visited. Their pairs were reported before.
    Finished { range: Range<Position>, tally: Tally },
    /// Comes ten times a second, with the candidates sifted so far, unfinished work included.
    Tick { sifted: u64 },
}

/// Ends when the positions are done, the settings' flag is set or `on_report` breaks. After a break
/// the reports still on their way are delivered. Stopping early is no error.
pub(crate) fn execute(
    plan: &Plan,
    settings: &Settings,
    wanted: &WorkSet,
    mut on_report: impl FnMut(Report) -> ControlFlow<()>,
) -> Result<(), SearchError> {
    plan.check_size()?;
    let watch = &Watch::new(&settings.cancel, None);
    let (sender, receiver) = mpsc::channel();
    let outcome = thread::scope(|scope| {
        let work = move || {
            Executor { plan, wanted, watch, sender, workshop: Workshop::new(settings).under(watch) }
                .run()
        };
        let handle =
            thread::Builder::new().spawn_scoped(scope, work).map_err(SearchError::Thread)?;
        // If the caller's closure panics, the workers must not run on for hours.
        let _stopper = StopOnDrop(watch);
        let mut next_tick = Instant::now() + TICK;
        loop {
            let now = Instant::now();
            let report = if now >= next_tick {
                next_tick = now + TICK;
                Report::Tick { sifted: watch.sifted() }
            } else {
                match receiver.recv_timeout(next_tick - now) {
                    Ok(report) => report,
                    Err(RecvTimeoutError::Timeout) => continue,
                    Err(RecvTimeoutError::Disconnected) => break,
                }
            };
            if on_report(report).is_break() {
                watch.stop();
            }
        }
        handle.join().unwrap_or_else(|cause| panic::resume_unwind(cause))
    });
    if matches!(outcome, Err(SearchError::Cancelled)) { Ok(()) } else { outcome }
}

struct StopOnDrop<'a>(&'a Watch<'a>);

impl Drop for StopOnDrop<'_> {
    fn drop(&mut self) {
        self.0.stop();
    }
}

struct Executor<'a> {
    plan: &'a Plan,
    wanted: &'a WorkSet,
    watch: &'a Watch<'a>,
    sender: Sender<Report>,
    workshop: Workshop<'a>,
}

impl Executor<'_> {
    fn run(mut self) -> Result<(), SearchError> {
        let plan = self.plan;
        let cost = plan.estimate().core_seconds * CYCLES_PER_SECOND;
        match &plan.body {
            Body::Refuted(_) => Ok(()),
            Body::Listed(stage) => {
                let share = plan.weight_of_set(self.wanted) / plan.weight_of(plan.work());
                self.run_stage(stage, 0, cost.min(share * stage.forecast.cost), 0.0)
            }
            Body::Sampled { source, pilot, sampling, log_chance } => {
                let sample_at = |position: Position| (position >> 64) as u64 / TASKS_PER_SAMPLE;
                let ranges = self.wanted.ranges();
                for number in ranges
                    .flat_map(|range| sample_at(range.start)..=sample_at(range.end - 1))
                    .dedup()
                {
                    self.watch.check()?;
                    let stages = (source, pilot, *log_chance);
                    let stage =
                        sampling.stage(number, &plan.problem, stages, &mut self.workshop)?;
                    let first = number * TASKS_PER_SAMPLE;
                    self.run_stage(
                        &stage,
                        first,
                        cost.min(stage.forecast.cost),
                        SAMPLED_LEAST_MERIT,
                    )?;
                    let unused = task_range(first + stage.tasks.len() as u64).start
                        ..task_range(first + TASKS_PER_SAMPLE).start;
                    for range in self.wanted.within(unused) {
                        send(&self.sender, Report::Finished { range, tally: Tally::default() });
                    }
                }
                Ok(())
            }
        }
    }

    fn run_stage(
        &mut self,
        stage: &Stage,
        first_task: u64,
        cost: f64,
        least_merit: f64,
    ) -> Result<(), SearchError> {
        let (problem, sender, settings) =
            (&self.plan.problem, &self.sender, self.workshop.settings());
        let on_pair = |pair: &[Vector; 2]| {
            problem
                .classes_of(pair)
                .into_iter()
                .for_each(|class| send(sender, Report::Pair(class)));
            settings.double_check
        };
        let on_finished =
            |range, Harvest { tally, .. }| send(sender, Report::Finished { range, tally });
        let units = &mut stage.units(first_task, self.wanted, settings.seed, least_merit);
        let order = Order {
            lift: &stage.lift,
            units,
            window: None,
            cost,
            on_pair: &on_pair,
            on_finished: &on_finished,
        };
        self.workshop.run(order, self.watch)
    }
}

fn send(sender: &Sender<Report>, report: Report) {
    sender.send(report).expect("the receiver outlives the workers");
}
