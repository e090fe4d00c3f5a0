//! What the tests share.

use std::fs;
use std::ops::ControlFlow;
use std::path::{Path, PathBuf};

use itertools::Itertools;
use lp_core::{AnyPair, Kind, Length};
use lp_groups::{Multipliers, Subgroup};
use lp_search::{
    AnyProblem, Ending, Goal, Outcome, Problem, RunFolder, RunStatus, Settings, Shard,
};

pub(crate) fn problem(length: usize, multiplier: usize) -> Problem {
    let subgroup = Subgroup::generated_by(Length::new(length).unwrap(), &[multiplier]).unwrap();
    Problem::new(subgroup).unwrap()
}

pub(crate) fn multipliers(group: &str, generator: &str) -> Multipliers {
    Multipliers::generated_by(&group.parse().unwrap(), &[generator.parse().unwrap()]).unwrap()
}

pub(crate) fn problem_of(kind: Kind, group: &str, generator: &str) -> AnyProblem {
    AnyProblem::new(kind, multipliers(group, generator)).unwrap()
}

/// A run folder that an earlier build wrote.
pub(crate) fn kept(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/data").join(name)
}

pub(crate) fn open(folder: &Path, problem: &AnyProblem, settings: &Settings) -> RunFolder {
    RunFolder::open(folder, problem, Goal::AllClasses, settings).unwrap()
}

pub(crate) fn finish(folder: &RunFolder, shard: Option<(u32, u32)>) -> Outcome {
    let shard = shard.map(|(index, count)| Shard::new(index, count).unwrap());
    folder.run(shard, |_| ControlFlow::Continue(())).unwrap()
}

pub(crate) fn resume(folder: &Path, problem: &AnyProblem) -> Outcome {
    finish(&open(folder, problem, &Settings::default()), None)
}

pub(crate) fn status(folder: &Path) -> RunStatus {
    RunStatus::read(folder).unwrap()
}

pub(crate) fn journals(folder: &Path) -> Vec<PathBuf> {
    let paths = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    paths
        .filter(|path| path.extension().is_some_and(|extension| extension == "journal"))
        .sorted()
        .collect()
}

/// Resumes, and checks both that run's outcome and the folder.
#[track_caller]
pub(crate) fn assert_heals(folder: &Path, problem: &AnyProblem, expected: &[AnyPair]) {
    for outcome in [resume(folder, problem), status(folder).outcome()] {
        assert_eq!((outcome.ending, &*outcome.classes), (Ending::Exhausted, expected), "{problem}");
    }
}
