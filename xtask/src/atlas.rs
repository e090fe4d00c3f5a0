//! `cargo xtask atlas`: the state of every subgroup and twist at the lengths that the paper left open.

mod catalogue;
mod page;

use std::ops::ControlFlow;
use std::time::Duration;

use anyhow::{Context, ensure};
use itertools::Itertools;
use lp_core::Length;
use lp_groups::Subgroup;
use lp_search::{
    Ending, Estimate, Goal, Outcome, Plan, Problem, RunFolder, RunStatus, Settings, Verdict,
};

use crate::document;

const DOCUMENT: &str = "docs/atlas.md";
const RUNS: &str = "xtask/data/runs";

/// Listed as open in the paper.
const LENGTHS: [usize; 10] = [115, 145, 159, 161, 169, 175, 177, 185, 187, 195];

/// A search that is forecast to take fewer core-seconds needs no record, and without one is done every time.
const CHEAP_SECONDS: f64 = 1.0;

const LIKELY_CLASSES: f64 = 0.01;

/// A full plan may be this many times cheaper than the survey's estimate.
const GAIN_OF_PLANNING: f64 = 2000.0;

#[derive(clap::Args)]
pub(crate) struct Options {
    /// Change nothing, and fail if the document is stale
    #[arg(long)]
    check: bool,
    /// First run and record, with a double check, each open search of at most this many core-seconds
    #[arg(long, value_name = "SECONDS", conflicts_with = "check")]
    settle: Option<f64>,
}

struct Entry {
    problem: Problem,
    state: State,
}

enum State {
    /// No two compressions of this length are complementary.
    Refuted(usize),
    /// A special case of a problem that is refuted or searched.
    Folded,
    Searched {
        outcome: Outcome,
        is_double_checked: bool,
        /// From the record, if the search has one.
        thread_time: Option<Duration>,
    },
    /// With the record of an unfinished search, if there is one.
    Open { estimate: Estimate, begun: Option<(f64, Outcome)> },
}

impl Entry {
    fn outcome(&self) -> Option<&Outcome> {
        match &self.state {
            State::Searched { outcome, .. } | State::Open { begun: Some((_, outcome)), .. } => {
                Some(outcome)
            }
            _ => None,
        }
    }

    fn has_pair(&self) -> bool {
        self.outcome().is_some_and(|outcome| !outcome.classes.is_empty())
    }
}

pub(crate) fn run(options: &Options) -> anyhow::Result<()> {
    let mut lengths = Vec::new();
    for length in LENGTHS {
        lengths.push((length, chart(Length::new(length)?, options.settle)?));
        eprintln!("length {length}: charted");
    }
    let open = lengths.iter().filter(|(_, entries)| !entries.iter().any(Entry::has_pair));
    let open = open.map(|(length, _)| length).join(", ");
    let (path, fresh) = (document::in_workspace(DOCUMENT), page::page(&open, &lengths));
    if options.check {
        document::check(&path, &fresh, "atlas")
    } else {
        document::write(&path, &fresh)
    }?;

    let readme = document::read(&document::in_workspace("README.md"))?.split_whitespace().join(" ");
    ensure!(readme.contains(&format!("open: {open}.")), "the README should say `open: {open}.`");
    lengths.iter().try_for_each(|(length, entries)| {
        let found = entries.iter().filter_map(Entry::outcome).flat_map(|outcome| &outcome.classes);
        catalogue::check(Length::new(*length)?, found)
    })
}

/// The entries of a length, each after all that it is a special case of.
fn chart(length: Length, settle: Option<f64>) -> anyhow::Result<Vec<Entry>> {
    let (base, settings) = (Problem::new(Subgroup::trivial(length))?, Settings::default());
    let mut prospects = lp_search::survey(&base, &Subgroup::all(length), &settings)?;
    prospects
        .sort_by_key(|prospect| (prospect.problem.subgroup().clone(), prospect.problem.twist()));
    let mut entries: Vec<Entry> = Vec::new();
    for prospect in prospects {
        let problem = prospect.problem;
        let settles = |entry: &Entry| {
            matches!(entry.state, State::Refuted(_) | State::Searched { .. })
                && problem.is_special_case_of(&entry.problem)
        };
        let state = match prospect.verdict {
            _ if entries.iter().any(settles) => State::Folded,
            Verdict::Refuted(length) => State::Refuted(length),
            Verdict::Open(estimate) => {
                state_of(&problem, estimate, settle).with_context(|| problem.to_string())?
            }
            verdict => anyhow::bail!("{problem} is {verdict:?}, but no earlier entry settles it"),
        };
        entries.push(Entry { problem, state });
    }
    Ok(entries)
}

fn state_of(problem: &Problem, estimate: Estimate, settle: Option<f64>) -> anyhow::Result<State> {
    let checked = Settings::default().with_double_check(true);
    let go_on = |_: lp_search::Event| ControlFlow::Continue(());
    let folder = document::in_workspace(RUNS).join(folder_name(problem));
    if estimate.core_seconds < CHEAP_SECONDS && !folder.try_exists()? {
        let plan = Plan::new(problem, Goal::AllClasses, &checked)?;
        let outcome = plan.run(&checked, go_on)?;
        ensure!(outcome.ending == Ending::Exhausted, "the search did not end");
        return Ok(plan.refuting_length().map_or(
            State::Searched { outcome, is_double_checked: true, thread_time: None },
            State::Refuted,
        ));
    }
    if let Some(limit) = settle.filter(|limit| estimate.core_seconds <= GAIN_OF_PLANNING * limit)
        && (estimate.core_seconds <= limit || seconds_when_planned(problem)? <= limit)
    {
        eprintln!("searching {problem}");
        RunFolder::open(&folder, problem, Goal::AllClasses, &checked)?.run(None, go_on)?;
    }
    if !folder.try_exists()? {
        return Ok(State::Open { estimate: closer(problem, estimate)?, begun: None });
    }
    let status = RunStatus::read(&folder)?;
    ensure!(
        (status.problem(), status.goal()) == (problem, Goal::AllClasses),
        "its folder holds another search"
    );
    ensure!(status.damage().is_empty(), "its folder is damaged");
    let outcome = status.outcome();
    Ok(match (status.refuting_length(), outcome.ending) {
        (Some(length), Ending::Exhausted) => State::Refuted(length),
        (None, Ending::Exhausted) => State::Searched {
            outcome,
            is_double_checked: status.is_double_checked(),
            thread_time: Some(status.thread_time()),
        },
        _ => State::Open {
            estimate: closer(problem, estimate)?,
            begun: status.share_done().map(|share| (share, outcome)),
        },
    })
}

/// A better estimate, for a subgroup that is likely enough to hold a pair for its cost to matter.
fn closer(problem: &Problem, estimate: Estimate) -> anyhow::Result<Estimate> {
    if problem.twist().is_some()
        || problem.subgroup().order() == 1
        || estimate.classes < LIKELY_CLASSES
    {
        return Ok(estimate);
    }
    let prospects =
        lp_search::survey(problem, &[problem.subgroup().clone()], &Settings::default())?;
    let own = prospects.into_iter().find(|prospect| prospect.problem == *problem);
    match own.map(|prospect| prospect.verdict) {
        Some(Verdict::Open(estimate)) => Ok(estimate),
        verdict => anyhow::bail!("a closer look gives {verdict:?}: record that with --settle"),
    }
}

fn seconds_when_planned(problem: &Problem) -> anyhow::Result<f64> {
    let seconds =
        Plan::new(problem, Goal::AllClasses, &Settings::default())?.estimate().core_seconds;
    eprintln!("{problem}: {seconds:.0} core-seconds");
    Ok(seconds)
}

fn folder_name(problem: &Problem) -> String {
    let twist = problem.twist().map_or(String::new(), |twist| format!("-twist-{twist}"));
    format!("{}-{}{twist}", problem.length(), problem.subgroup().generators().iter().join("-"))
}
