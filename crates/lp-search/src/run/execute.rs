//! Works through some positions of a plan in the background, and reports to the calling thread.

use std::ops::ControlFlow;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::{Duration, Instant};
use std::{panic, thread};

use itertools::Itertools;
use lp_journal::WorkSet;

use super::sample;
use super::schedule::{Report, Schedule};
use crate::error::SearchError;
use crate::plan::Plan;
use crate::pool::{Pool, Watch};
use crate::problem::Goal;
use crate::settings::Settings;

const TICK: Duration = Duration::from_millis(100);

/// After the first tick, reports gather for this long: waking the caller for each slows the workers.
const PAUSE: Duration = Duration::from_millis(2);

/// Works until the wanted positions are done, the settings' flag is set or `on_report` breaks. After a break
/// the reports still on their way are delivered. Stopping early is no error.
pub(crate) fn execute(
    plan: &Plan,
    settings: &Settings,
    wanted: &WorkSet,
    on_report: &mut dyn FnMut(Report) -> ControlFlow<()>,
) -> Result<(), SearchError> {
    if plan.refuting_quotient().is_some() {
        return Ok(());
    }
    // Planning has freed memory that the tables can use.
    lp_sieve::return_freed_memory();
    let watch = &Watch::new(&settings.cancel);
    let (sender, receiver) = mpsc::channel();
    let outcome = thread::scope(|scope| {
        let work = move || {
            let report = &|report| sender.send(report).expect("the receiver outlives the workers");
            let run = |wanted: &WorkSet| run_forms(plan, settings, wanted, watch, report);
            let Goal::Sample(count) = plan.goal else { return run(wanted) };
            sample::rounds(plan, count.get(), settings.seed).try_for_each(|round| {
                watch.check()?;
                run(&round.ranges().flat_map(|range| wanted.within(range)).collect())
            })
        };
        let handle =
            thread::Builder::new().spawn_scoped(scope, work).map_err(SearchError::Thread)?;
        // If the caller's closure panics, the workers must not run on for hours.
        let _stopper = StopOnDrop(watch);
        let (mut next_tick, mut pause) = (Instant::now() + TICK, Duration::ZERO);
        loop {
            let now = Instant::now();
            let report = if now >= next_tick {
                (next_tick, pause) = (now + TICK, PAUSE);
                Report::Tick { sifted: watch.sifted() }
            } else if let Ok(report) = receiver.try_recv() {
                report
            } else {
                thread::sleep(pause);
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

/// Does the wanted positions of each form in turn.
fn run_forms(
    plan: &Plan,
    settings: &Settings,
    wanted: &WorkSet,
    watch: &Watch,
    report: &(dyn Fn(Report) + Sync),
) -> Result<(), SearchError> {
    let ranges = plan.weights.ranges().collect_vec();
    plan.order_of_forms().into_iter().try_for_each(|index| {
        let (Some(stage), whole) = (plan.forms[index].stage(), &ranges[index]) else {
            return Ok(());
        };
        // A schedule numbers the positions of its form from 0.
        let report = &|mut own| {
            match &mut own {
                Report::Finished { work, .. } => {
                    *work = work
                        .ranges()
                        .map(|range| whole.start + range.start..whole.start + range.end)
                        .collect()
                }
                Report::Pair(_, start) => *start += whole.start,
                Report::Tick { .. } => {}
            }
            report(own);
        };
        let wanted = wanted
            .within(whole.clone())
            .map(|range| range.start - whole.start..range.end - whole.start);
        let (weights, pool) = (&plan.weights.parts[index], Pool::new(settings));
        Schedule { plan, stage, weights, watch, report, pool, listed: Vec::new() }
            .run(&wanted.collect())
    })
}

struct StopOnDrop<'a>(&'a Watch<'a>);

impl Drop for StopOnDrop<'_> {
    fn drop(&mut self) {
        self.0.stop();
    }
}
