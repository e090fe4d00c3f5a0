//! One search, from its plan to its summary.

use std::collections::BTreeSet;
use std::ops::ControlFlow;
use std::path::Path;
use std::time::{Duration, Instant};

use lp_cli::find_options::Options;
use lp_cli::note;
use lp_cli::output::Output;
use lp_cli::program::Status;
use lp_cli::summary::{self, Summary};
use lp_search::{
    Event, Goal, Outcome, Plan, Problem, RoughTime, RunError, RunFolder, RunStatus, SearchError,
    Settings,
};

use crate::progress::Meter;

type Listener<'a> = &'a mut dyn FnMut(Event) -> ControlFlow<()>;

pub(crate) struct Search<'a> {
    pub(crate) problem: &'a Problem,
    pub(crate) options: &'a Options,
    pub(crate) settings: &'a Settings,
}

impl Search<'_> {
    pub(crate) fn run(&self, output: &mut Output) -> anyhow::Result<Status> {
        let start = Instant::now();
        let goal = if self.options.all { Goal::AllClasses } else { Goal::FirstPair };
        let (settings, shard) = (self.settings, self.options.shard);
        let Some(path) = &self.options.run_dir else {
            let plan = Plan::new(self.problem, goal, settings)?;
            return self.follow(&plan, None, start, output, |listener| {
                Ok(match shard {
                    Some(shard) => plan.run_shard(shard, settings, listener)?,
                    None => plan.run(settings, listener)?,
                })
            });
        };
        let folder = self.open(path, goal, output)?;
        self.follow(folder.plan(), Some(folder.status()), start, output, |listener| {
            folder.run(shard, listener)
        })
    }

    fn open(&self, path: &Path, goal: Goal, output: &mut Output) -> anyhow::Result<RunFolder> {
        let opened = RunFolder::open(path, self.problem, goal, self.settings);
        if let Err(RunError::Search(SearchError::Cancelled)) = opened
            && let Ok(status) = RunStatus::read(path)
            && status.problem() == self.problem
        {
            status.outcome().classes.iter().try_for_each(|pair| output.line(pair))?;
        }
        Ok(opened?)
    }

    /// Announces the plan, shows the progress of `run` and reports its outcome.
    fn follow(
        &self,
        plan: &Plan,
        earlier: Option<&RunStatus>,
        start: Instant,
        output: &mut Output,
        run: impl FnOnce(Listener) -> Result<Outcome, RunError>,
    ) -> anyhow::Result<Status> {
        self.announce(plan, earlier);
        let mut found = BTreeSet::from_iter(earlier.into_iter().flat_map(|s| s.outcome().classes));
        let mut meter = Meter::new(!self.options.all);
        let outcome = run(&mut |event| {
            match event {
                Event::Progress(progress) => meter.show(progress),
                Event::Class(pair) => drop(found.insert(pair.clone())),
                _ => {}
            }
            ControlFlow::Continue(())
        });
        drop(meter);
        if outcome.is_err() {
            // These are verified, and may be recorded nowhere else.
            found.iter().try_for_each(|pair| output.line(pair))?;
        }
        let earlier = earlier.filter(|_| self.options.shard.is_none());
        let summary = Summary {
            problem: self.problem,
            refuting_length: plan.refuting_length(),
            outcome: &outcome?,
            is_double_checked: self.options.double_check,
            time: start
                .elapsed()
                .saturating_add(earlier.map_or(Duration::ZERO, RunStatus::run_time)),
        };
        summary.report(output)
    }

    fn announce(&self, plan: &Plan, earlier: Option<&RunStatus>) {
        let (threads, kernel) = (self.settings.threads(), self.settings.kernel());
        let (plural, memory) = (if threads == 1 { "" } else { "s" }, self.settings.memory() >> 20);
        note!("{plan}");
        note!("  kernel {kernel}, {threads} thread{plural}, up to {memory}M of memory");
        if let Some(shard) = self.options.shard {
            note!("  of that work, shard {shard}");
        }
        let Some(status) = earlier else { return };
        summary::note_damage(status);
        status.work_to_redo().inspect(|work| note!("{work}"));
        let Outcome { classes, candidates, .. } = status.outcome();
        if candidates > 0 || !classes.is_empty() {
            let share = status.share_done().map(|share| summary::percent(share) + " done, ");
            let (found, time) = (summary::classes(classes.len()), RoughTime(status.run_time()));
            note!("resuming after {time}: {}{found}", share.unwrap_or_default());
            if self.options.double_check && !status.is_double_checked() {
                note!("  the work that was not double-checked is done again");
            }
        }
    }
}
