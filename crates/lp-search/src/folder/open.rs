//! Opening a run folder, and running in it.

use std::fs;
use std::ops::ControlFlow;
use std::path::{Path, PathBuf};

use lp_journal::Shard;

use super::files::{CONTINUED_FILE_NAME, FILE_NAME};
use super::format_1::Continuation;
use super::journal::Journal;
use super::manifest::Manifest;
use super::recording::{FolderKeeper, Recording, StrictKeeper};
use super::replay::Account;
use super::{RunError, RunStatus};
use crate::plan::{Plan, Route};
use crate::pool::Tally;
use crate::problem::{AnyProblem, Goal};
use crate::run::{Ending, Event, Ledger, Outcome};
use crate::settings::Settings;

/// A search that records its pairs and its finished work in a folder, and continues from there.
///
/// Any number of processes may use one folder at once, and any of them may be killed.
///
/// ```
/// use std::ops::ControlFlow;
///
/// use lp_core::Length;
/// use lp_groups::Subgroup;
/// use lp_search::{Ending, Goal, Problem, RunFolder, RunStatus, Settings, Shard};
///
/// # let path = tempfile::tempdir()?;
/// let problem = Problem::new(Subgroup::trivial(Length::new(25)?))?;
/// for index in 0..3 {
///     let folder = RunFolder::open(&path, &problem, Goal::AllClasses, &Settings::default())?;
///     folder.run(Some(Shard::new(index, 3)?), |_| ControlFlow::Continue(()))?;
/// }
/// let outcome = RunStatus::read(&path)?.outcome();
/// assert_eq!((outcome.ending, outcome.classes.len()), (Ending::Exhausted, 46));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
#[doc = include_str!("format.md")]
#[derive(Debug)]
pub struct RunFolder {
    path: PathBuf,
    plan: Plan,
    settings: Settings,
    status: RunStatus,
}

impl RunFolder {
    /// Plans the search and makes the folder, or makes again the plan that the folder holds. An
    /// unfinished folder of format 1 gains a second manifest; see [`RunStatus::work_to_redo`].
    pub fn open(
        path: impl AsRef<Path>,
        problem: &AnyProblem,
        goal: Goal,
        settings: &Settings,
    ) -> Result<Self, RunError> {
        let (path, mut new_plan) = (path.as_ref(), None);
        settings.budget.checked()?;
        if is_unclaimed(path)? {
            Manifest::create(path, new_plan.insert(Plan::new(problem, goal, settings)?), None)?;
        }
        // Even a new folder is read, since another process may have claimed it meanwhile.
        let manifest = manifest_for(path, problem, goal, settings, &mut new_plan)?;
        let mut status = RunStatus::of(path, manifest)?;
        let mut plan = status.manifest.plan(path, new_plan, settings)?;
        // A folder of format 1 with nothing left to do stays as it is.
        let (ending, lacks_its_check) =
            (status.ending(), settings.double_check && !status.is_double_checked());
        let has_work =
            ending == Ending::Stopped || (ending == Ending::Exhausted && lacks_its_check);
        if status.manifest.routes().is_none() && has_work {
            let (id, is_sampled) = (status.manifest.id, status.manifest.is_sampled());
            let continuation = Continuation::new(id, is_sampled, &status.replay.done.work);
            Manifest::create(path, &plan, Some(continuation))?;
            status = RunStatus::read(path)?;
            plan = status.manifest.plan(path, Some(plan), settings)?;
        }
        (plan.weights, plan.goal) = (status.manifest.weights.clone(), goal);
        Ok(Self { path: path.to_owned(), plan, settings: settings.clone(), status })
    }

    /// Deletes the journals and the manifest of a folder. The folder itself and all other files in it stay.
    pub fn erase(path: impl AsRef<Path>) -> Result<(), RunError> {
        let path = path.as_ref();
        let journals = lp_journal::journals_in(path).map_err(RunError::reading(path))?;
        // The manifests go last, since journals without one read as a damaged folder.
        let manifests = [CONTINUED_FILE_NAME, FILE_NAME].map(|name| path.join(name));
        let mut files = journals.iter().chain(manifests.iter().filter(|file| file.exists()));
        files.try_for_each(|file| fs::remove_file(file).map_err(RunError::writing(file)))
    }

    /// Fails where [`RunFolder::open`] would because the search is hopeless or the folder holds
    /// another, but writes nothing.
    pub fn check(
        path: impl AsRef<Path>,
        problem: &AnyProblem,
        goal: Goal,
        settings: &Settings,
    ) -> Result<(), RunError> {
        match is_unclaimed(path.as_ref())? {
            true => Ok(Plan::new(problem, goal, settings)?.check_size()?),
            false => manifest_for(path.as_ref(), problem, goal, settings, &mut None).map(drop),
        }
    }

    /// The plan that every run in this folder follows.
    pub fn plan(&self) -> &Plan {
        &self.plan
    }

    /// What the folder held when it was opened.
    pub fn status(&self) -> &RunStatus {
        &self.status
    }

    /// Does the work that is missing from the search, or from one shard of it, like [`Plan::run`].
    /// With a double check, work that was done without one is missing too.
    ///
    /// The outcome has all classes that the folder held when it was opened; they are not announced
    /// again. For a shard, its counts are those of this call alone.
    pub fn run(
        &self,
        shard: Option<Shard>,
        on_event: impl FnMut(Event) -> ControlFlow<()>,
    ) -> Result<Outcome, RunError> {
        self.run_with_keeper(shard, &mut StrictKeeper, on_event)
    }

    /// As [`RunFolder::run`], but the keeper decides whether a failure to write stops the search.
    pub fn run_with_keeper(
        &self,
        shard: Option<Shard>,
        keeper: &mut dyn FolderKeeper,
        mut on_event: impl FnMut(Event) -> ControlFlow<()>,
    ) -> Result<Outcome, RunError> {
        let (RunStatus { manifest, replay, .. }, settings) = (&self.status, &self.settings);
        let nothing = Account::default();
        let checked = replay.checked.as_ref().unwrap_or(&nothing);
        let (done, tally) = match settings.double_check {
            true => (&checked.work, checked.tally),
            false => (&replay.done.work, replay.tally()),
        };
        let tally = if shard.is_some() { Tally::default() } else { tally };
        let mut ledger = Ledger::new(&self.plan, shard);
        ledger.resume(done, &replay.classes, tally);
        // A refuted search has no work, but the planning that refuted it may be newly checked.
        let is_first_check = settings.double_check && replay.checked.is_none();
        if ledger.has_its_count() || (ledger.missing().is_empty() && !is_first_check) {
            return Ok(ledger.close());
        }

        let mut journal = Journal::in_memory(&self.plan, shard, settings);
        let journal = match journal.create_file(&self.path, manifest.id) {
            Ok(()) => Some(journal),
            Err(error) => keeper.recording_failed(error).map(|()| None)?,
        };
        Recording { plan: &self.plan, settings, journal, keeper }.run(ledger, &mut on_event)
    }
}

/// The folder's manifest, if it is for this search and for any route that the settings name.
fn manifest_for(
    path: &Path,
    problem: &AnyProblem,
    goal: Goal,
    settings: &Settings,
    new_plan: &mut Option<Plan>,
) -> Result<Manifest, RunError> {
    let manifest = Manifest::read(path)?;
    if (&manifest.problem, manifest.goal) != (problem, goal.of_folder()) {
        let (found, mut wanted) =
            (describe(&manifest.problem, manifest.goal), describe(problem, goal.of_folder()));
        if found == wanted {
            wanted += ", with other compressed pairs";
        }
        return Err(RunError::OtherSearch { folder: path.to_owned(), found, wanted });
    }
    if settings.route.is_some() {
        let plan = match new_plan {
            Some(plan) => plan,
            None => new_plan.insert(Plan::new(problem, goal, settings)?),
        };
        if manifest.routes().is_none_or(|routes| !Route::are_alike(routes, &plan.routes())) {
            return Err(RunError::OtherRoute { folder: path.to_owned() });
        }
    }
    Ok(manifest)
}

/// Whether no search has begun in the folder, which need not exist.
fn is_unclaimed(folder: &Path) -> Result<bool, RunError> {
    // A journal is made after the manifest, so it is looked for first.
    let has_journals = lp_journal::journals_in(folder).is_ok_and(|journals| !journals.is_empty());
    let path = folder.join(FILE_NAME);
    match path.try_exists().map_err(RunError::reading(folder))? {
        false if has_journals => {
            Err(RunError::DamagedSearch { path, cause: "it is missing".to_owned() })
        }
        exists => Ok(!exists),
    }
}

fn describe(problem: &AnyProblem, goal: Goal) -> String {
    let goal = if goal == Goal::AllClasses { "all classes" } else { "a first pair" };
    let reversal = if problem.has_reversal() { "" } else { ", no reversal" };
    format!("{goal} of {problem}{reversal}")
}
