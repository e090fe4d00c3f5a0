//! A search, from its plan to its summary.

use std::collections::BTreeSet;
use std::ops::ControlFlow;
use std::time::{Duration, Instant};

use lp_cli::find_options::Options;
use lp_cli::note;
use lp_cli::program::Status;
use lp_cli::summary::{self, Summary};
use lp_core::AnyPair;
use lp_search::{
    AnyProblem, Claim, Coverage, Event, Outcome, Plan, RoughTime, RunFolder, RunStatus, Settings,
};

use crate::progress::Meter;
use crate::proof::Proof;

/// Keeps what the caller needs however the search ends.
pub(crate) struct Search<'a> {
    pub(crate) options: &'a Options,
    settings: &'a Settings,
    /// The problem that was last taken up.
    pub(crate) current: Option<AnyProblem>,
    /// What its folder held at the start.
    pub(crate) earlier: Option<RunStatus<AnyProblem>>,
    /// The list that refutes it, if that was asked for.
    pub(crate) proof: Option<Proof>,
    found: BTreeSet<AnyPair>,
}

impl<'a> Search<'a> {
    pub(crate) fn new(options: &'a Options, settings: &'a Settings) -> Self {
        Self {
            options,
            settings,
            current: None,
            earlier: None,
            proof: None,
            found: BTreeSet::new(),
        }
    }

    pub(crate) fn one(&mut self, problem: &AnyProblem) -> anyhow::Result<Summary> {
        let (start, goal) = (Instant::now(), self.options.goal());
        self.current = Some(problem.clone());
        let Some(path) = &self.options.run_dir else {
            return self.follow(&Plan::new_any(problem, goal, self.settings)?, None, start);
        };
        let folder = RunFolder::open_any(path, problem, goal, self.settings).inspect_err(|_| {
            let own = RunStatus::read_any(path)
                .ok()
                .filter(|own| (own.problem(), own.goal()) == (problem, goal));
            self.found.extend(own.into_iter().flat_map(|own| own.outcome().classes));
        })?;
        self.earlier = Some(folder.status().clone());
        self.follow(folder.plan(), Some(&folder), start)
    }

    /// Tries the subgroups and twists in the planner's order, until one has a pair.
    pub(crate) fn subgroups(&mut self, base: &AnyProblem) -> anyhow::Result<Summary> {
        let mut start = Instant::now();
        let summary = lp_search::try_subgroups(base, self.settings, |plan| {
            note!("chose {}", plan.problem());
            self.current = Some(plan.problem().clone());
            let summary = self.follow(plan, None, start)?;
            if summary.status() != Status::No || plan.problem() == base {
                return anyhow::Ok(Some(summary));
            }
            summary.explain();
            (self.current, self.proof, start) = (None, None, Instant::now());
            Ok(None)
        })?;
        Ok(summary.expect("the search of the base gives a summary"))
    }

    /// What there is after an error, or a stop while planning.
    pub(crate) fn so_far(&self, base: &AnyProblem, time: Duration) -> Summary {
        let claim = Claim::unfinished(self.current.as_ref().unwrap_or(base), self.found.len());
        Summary { pairs: self.found.iter().cloned().collect(), ..Summary::of_claim(claim, time) }
    }

    /// Announces the plan, and shows the progress of its run.
    fn follow(
        &mut self,
        plan: &Plan<AnyProblem>,
        folder: Option<&RunFolder<AnyProblem>>,
        start: Instant,
    ) -> anyhow::Result<Summary> {
        let (earlier, shard) = (folder.map(RunFolder::status), self.options.shard);
        self.announce(plan, earlier);
        self.found.extend(earlier.into_iter().flat_map(|status| status.outcome().classes));
        let mut meter = Meter::new(!self.options.all);
        let listener = |event: Event<AnyPair>| {
            match event {
                Event::Progress(progress) => meter.show(progress),
                Event::Class(pair) => drop(self.found.insert(pair.clone())),
                _ => {}
            }
            ControlFlow::Continue(())
        };
        let outcome = match (folder, shard) {
            (Some(folder), _) => folder.run(shard, listener)?,
            (None, Some(shard)) => plan.run_shard(shard, self.settings, listener)?,
            (None, None) => plan.run(self.settings, listener)?,
        };
        drop(meter);

        let mut claim = plan.claim(&outcome, shard, self.settings);
        claim.is_double_checked |= earlier.is_some_and(|status| status.claim().is_double_checked);
        let earlier = earlier.filter(|_| shard.is_none());
        let time =
            start.elapsed().saturating_add(earlier.map_or(Duration::ZERO, RunStatus::run_time));
        if self.options.proof {
            self.proof = Proof::of(plan).filter(|_| matches!(claim.coverage, Coverage::Refuted(_)));
            if self.proof.is_none() {
                note!("there is no short list of compressions that refutes this search");
            }
        }
        let provenance = folder.map(|own| own.status().provenance().to_vec()).unwrap_or_default();
        Ok(Summary { provenance, ..Summary::of_outcome(claim, outcome, time) })
    }

    fn announce(&self, plan: &Plan<AnyProblem>, earlier: Option<&RunStatus<AnyProblem>>) {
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
