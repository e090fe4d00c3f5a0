//! How fast this machine is, against the core of the estimates.

use std::ops::ControlFlow;
use std::time::{Duration, Instant};

use anyhow::Context;
use itertools::Itertools;
use lp_core::Length;
use lp_groups::Subgroup;
use lp_search::{Estimate, Event, Goal, Plan, Problem, Settings};

/// The machine is timed on the start of a twisted search, with this length and multiplier. It has long lists, no
/// table and next to no pair, so its pace is steady from the start.
const TRIAL: (usize, usize) = (139, 42);

/// The trial lasts this many reports with progress. The median stretch between two of them counts,
/// since the first use of memory can stall a virtual machine for longer than the whole trial.
const TRIAL_REPORTS: usize = 6;

pub(crate) struct Machine {
    pub(crate) settings: Settings,
    /// How many of the estimates' core-seconds it does in a second, with all its threads.
    speed: f64,
}

impl Machine {
    /// For a report without an estimate.
    pub(crate) fn untimed(settings: Settings) -> Self {
        Self { settings, speed: 1.0 }
    }

    pub(crate) fn timed(settings: Settings) -> anyhow::Result<Self> {
        let subgroup = Subgroup::generated_by(Length::new(TRIAL.0)?, &[TRIAL.1])?;
        let problem = Problem::new(subgroup)?.with_twist(1)?;
        let plan = Plan::new(&problem, Goal::AllClasses, &settings)?;
        let mut marks = vec![(Instant::now(), 0)];
        plan.run(&settings, |event| {
            if let Event::Progress(progress) = event
                && progress.candidates > marks[marks.len() - 1].1
            {
                marks.push((Instant::now(), progress.candidates));
            }
            if marks.len() > TRIAL_REPORTS {
                ControlFlow::Break(())
            } else {
                ControlFlow::Continue(())
            }
        })?;
        let rates = marks
            .iter()
            .tuple_windows()
            .map(|(from, to)| (to.1 - from.1) as f64 / (to.0 - from.0).as_secs_f64());
        let rate = rates
            .sorted_by(f64::total_cmp)
            .nth(TRIAL_REPORTS / 2 - 1)
            .context("the trial ended early")?;
        let Estimate { core_seconds, candidates, .. } = plan.estimate();
        Ok(Self { settings, speed: rate * core_seconds / candidates })
    }

    /// From the start of a command to its end.
    pub(crate) fn seconds(&self, estimate: &Estimate) -> f64 {
        estimate.whole_seconds() / self.speed
    }

    pub(crate) fn time(&self, estimate: &Estimate) -> Option<Duration> {
        Duration::try_from_secs_f64(self.seconds(estimate)).ok()
    }

    pub(crate) fn classes_per_hour(&self, estimate: &Estimate) -> f64 {
        3600.0 * estimate.classes / self.seconds(estimate)
    }
}
