//! Running a plan while a journal records it, from the start or from some later moment.

use std::ops::ControlFlow;
use std::path::PathBuf;

use lp_journal::Shard;

use super::RunError;
use super::journal::Journal;
use super::manifest::Manifest;
use crate::plan::Plan;
use crate::run::{Event, Ledger, Listener, Outcome, Report, execute};
use crate::settings::Settings;

/// Decides when a running search gets a run folder, and whether the search outlives a failure to
/// write there. Its methods are called on the thread that started the search.
pub trait FolderKeeper {
    /// The new folder for the search, once one is due. A search that has no folder asks ten times a
    /// second, and at each pair.
    fn new_folder(&mut self) -> Option<PathBuf> {
        None
    }

    /// The new folder now holds all the pairs and the finished work so far.
    fn recording_began(&mut self) {}

    /// Nothing more will be recorded. Returning the error stops the search, and `Ok` lets it go on.
    fn recording_failed(&mut self, error: RunError) -> Result<(), RunError> {
        Err(error)
    }
}

/// The keeper of a search that stops if its folder cannot be written.
pub(super) struct StrictKeeper;

impl FolderKeeper for StrictKeeper {}

impl Plan {
    /// Runs the search or one shard of it, like [`Plan::run`], and touches no file until the keeper
    /// names a folder. That becomes a [`RunFolder`](super::RunFolder) with all that was done before, too.
    ///
    /// ```
    /// use std::ops::ControlFlow;
    /// use std::path::PathBuf;
    ///
    /// use lp_core::Length;
    /// use lp_groups::Subgroup;
    /// use lp_search::{FolderKeeper, Goal, Plan, Problem, RunStatus, Settings};
    ///
    /// struct AtOnce(PathBuf);
    ///
    /// impl FolderKeeper for AtOnce {
    ///     fn new_folder(&mut self) -> Option<PathBuf> {
    ///         Some(self.0.clone())
    ///     }
    /// }
    ///
    /// # let path = tempfile::tempdir()?;
    /// let (problem, settings) = (Problem::new(Subgroup::trivial(Length::new(25)?))?, Settings::default());
    /// let (plan, mut keeper) = (Plan::new(&problem, Goal::AllClasses, &settings)?, AtOnce(path.path().into()));
    /// let outcome = plan.run_with_keeper(None, &settings, &mut keeper, |_| ControlFlow::Continue(()))?;
    /// assert_eq!(RunStatus::read(&path)?.outcome(), outcome);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn run_with_keeper(
        &self,
        shard: Option<Shard>,
        settings: &Settings,
        keeper: &mut dyn FolderKeeper,
        mut on_event: impl FnMut(Event) -> ControlFlow<()>,
    ) -> Result<Outcome, RunError> {
        self.check_size()?;
        let journal = Some(Journal::in_memory(self, shard, settings));
        Recording { plan: self, settings, journal, keeper }
            .run(Ledger::new(self, shard), &mut on_event)
    }
}

pub(super) struct Recording<'a> {
    pub(super) plan: &'a Plan,
    pub(super) settings: &'a Settings,
    /// `None` after a failure to write.
    pub(super) journal: Option<Journal<'a>>,
    pub(super) keeper: &'a mut dyn FolderKeeper,
}

impl Recording<'_> {
    /// Does the work that the ledger lacks.
    pub(super) fn run(
        mut self,
        mut ledger: Ledger,
        on_event: Listener,
    ) -> Result<Outcome, RunError> {
        let mut recorded = Ok(());
        let searched = execute(self.plan, self.settings, &ledger.missing(), &mut |report| {
            if !ledger.has_its_count()
                && let Err(error) = self.enter(&report)
            {
                self.journal = None;
                recorded = self.keeper.recording_failed(error);
            }
            // The caller hears of a pair even if it could not be written.
            ledger.enter(report, on_event)?;
            if recorded.is_ok() { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
        });
        if let Some(Err(error)) = self.journal.map(Journal::close) {
            recorded = self.keeper.recording_failed(error);
        }
        searched?;
        recorded.map(|()| ledger.close())
    }

    fn enter(&mut self, report: &Report) -> Result<(), RunError> {
        let Some(journal) = &mut self.journal else { return Ok(()) };
        journal.enter(report)?;
        if !journal.has_file()
            && !matches!(report, Report::Finished { .. })
            && let Some(folder) = self.keeper.new_folder()
        {
            journal.create_file(&folder, Manifest::create(&folder, self.plan, None)?)?;
            self.keeper.recording_began();
        }
        Ok(())
    }
}
