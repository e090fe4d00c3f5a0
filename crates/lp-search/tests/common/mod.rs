//! What the tests of run folders share.

use std::fs;
use std::ops::ControlFlow;
use std::path::{Path, PathBuf};

use itertools::Itertools;
use lp_core::Length;
use lp_groups::Subgroup;
use lp_search::{Ending, Goal, Outcome, Problem, RunFolder, RunStatus, Settings, Shard};

pub(crate) fn problem(length: usize, multiplier: usize) -> Problem {
    let subgroup = Subgroup::generated_by(Length::new(length).unwrap(), &[multiplier]).unwrap();
    Problem::new(subgroup).unwrap()
}

pub(crate) fn open(folder: &Path, problem: &Problem, settings: &Settings) -> RunFolder {
    RunFolder::open(folder, problem, Goal::AllClasses, settings).unwrap()
}

pub(crate) fn finish(folder: &RunFolder, shard: Option<(u32, u32)>) -> Outcome {
    let shard = shard.map(|(index, count)| Shard::new(index, count).unwrap());
    folder.run(shard, |_| ControlFlow::Continue(())).unwrap()
}

pub(crate) fn resume(folder: &Path, problem: &Problem) -> Outcome {
    finish(&open(folder, problem, &Settings::default()), None)
}

pub(crate) fn status(folder: &Path) -> RunStatus {
    RunStatus::read(folder).unwrap()
}

pub(crate) fn journals(folder: &Path) -> Vec<PathBuf> {
    let paths = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    paths.filter(|path| path.extension().is_some_and(|own| own == "journal")).sorted().collect()
}

/// Resumes, and checks both that run's outcome and the folder.
#[track_caller]
pub(crate) fn assert_heals(folder: &Path, problem: &Problem, expected: &[lp_core::LegendrePair]) {
    for outcome in [resume(folder, problem), status(folder).outcome()] {
        assert_eq!((outcome.ending, &*outcome.classes), (Ending::Exhausted, expected), "{problem}");
    }
}
