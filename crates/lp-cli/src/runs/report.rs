//! `status` and `merge`: what a run folder holds.

use std::ops::RangeInclusive;

use itertools::Itertools;
use lp_groups::Equivalence;
use lp_search::{Ending, Goal, RoughTime, RunStatus};
use serde_json::{Value, json};

use crate::console::StandardError;
use crate::output::{Output, note};
use crate::program::Status;
use crate::summary::{self, Summary};

/// Missing tasks can be scattered without end, and no option takes their numbers.
const MAX_TASK_RANGES: usize = 12;

pub(crate) fn status(
    status: &RunStatus,
    json: bool,
    output: &mut Output,
) -> anyhow::Result<Status> {
    summary::warn_of_damage(status, &StandardError::default());
    match json {
        true => Summary::of_folder(status).print(Some(fields(status)), output)?,
        false => write_rows(status, output)?,
    }
    output.flush()?;
    note!("{}", summary::TAKEN_ON_TRUST);
    summary::note_claim(&status.claim(), &StandardError::default());
    Ok(Status::Yes)
}

fn write_rows(status: &RunStatus, output: &mut Output) -> anyhow::Result<()> {
    let (problem, outcome) = (status.problem(), status.outcome());
    let goal = if status.goal() == Goal::AllClasses { "all classes" } else { "a first pair" };
    let reversal = if problem.equivalence() == Equivalence::Paper { ", no reversal" } else { "" };
    let state = match outcome.ending {
        Ending::Exhausted => "exhaustive",
        Ending::Found => "found",
        _ => "unfinished",
    };
    let (run_time, thread_time) = (RoughTime(status.run_time()), RoughTime(status.thread_time()));
    output.row("search", &format!("{goal} of {problem}{reversal}"))?;
    output.row("state", state)?;
    output.row(
        "done",
        &status.share_done().map_or("samples, without end".to_owned(), summary::percent),
    )?;
    output.row("candidates", &outcome.candidates.to_string())?;
    output.row("survivors", &outcome.survivors.to_string())?;
    output.row("double-checked", if status.is_double_checked() { "yes" } else { "no" })?;
    output.row("run time", &format!("{run_time}, or {thread_time} summed over threads"))?;
    if outcome.ending == Ending::Stopped {
        let unless = if status.goal() == Goal::FirstPair { " if there is no pair" } else { "" };
        let left =
            status.time_left().map(|left| format!("about {} of run time{unless}", RoughTime(left)));
        output.row("time left", left.as_deref().unwrap_or("unknown"))?;
        output.row("missing", &missing(status))?;
    }
    output.row("classes", &outcome.classes.len().to_string())?;
    outcome.classes.iter().try_for_each(|pair| output.line(pair))
}

/// What the JSON of a folder has besides that of a run.
fn fields(status: &RunStatus) -> Value {
    json!({
        "share_done": status.share_done(),
        "thread_seconds": status.thread_time().as_secs_f64(),
        "missing_shards": status.missing_shards().iter().map(ToString::to_string).collect_vec(),
        "damage": status.damage().iter().map(ToString::to_string).collect_vec(),
    })
}

pub(crate) fn merge(status: &RunStatus, json: bool, output: &mut Output) -> anyhow::Result<Status> {
    summary::warn_of_damage(status, &StandardError::default());
    let summary = Summary::of_folder(status);
    summary.print(json.then(|| fields(status)), output)?;
    summary.explain(&StandardError::default());
    let answer = summary.status();
    if answer == Status::Stopped {
        note_missing_work(status);
    }
    Ok(answer)
}

pub(crate) fn note_missing_work(status: &RunStatus) {
    let done = status.share_done().map(|share| format!(" ({} done)", summary::percent(share)));
    note!("missing: {}{}", missing(status), done.unwrap_or_default());
    note!("to do the missing work, run the same lp-find commands or submit the same job again");
}

/// Names the missing work: by shards if any have run, and otherwise by tasks.
fn missing(status: &RunStatus) -> String {
    let shards = status.missing_shards();
    if let Some(first) = shards.first() {
        let numbers = shards.iter().map(|shard| u64::from(shard.index())).map(|at| at..=at);
        let ranges = numbers.coalesce(|a, b| match a.end() + 1 == *b.start() {
            true => Ok(*a.start()..=*b.end()),
            false => Err((a, b)),
        });
        return format!("{} of {}", listed("shard", &ranges.collect_vec()), first.count());
    }
    if status.share_done().is_none() {
        return "a sample that holds a pair".to_owned();
    }
    let tasks = status.missing_tasks();
    let (named, others) = tasks.split_at(tasks.len().min(MAX_TASK_RANGES));
    match others.iter().map(|range| range.end() - range.start() + 1).sum::<u64>() {
        0 => format!("work in {}", listed("task", named)),
        more => format!("work in {} and {more} more", listed("task", named)),
    }
}

/// `shard 3` or `shards 0-2,5`: the numbers as `sbatch --array` takes them.
fn listed(noun: &str, ranges: &[RangeInclusive<u64>]) -> String {
    let is_single = |range: &RangeInclusive<u64>| range.start() == range.end();
    let mut words = ranges.iter().map(|range| match is_single(range) {
        true => range.start().to_string(),
        false => format!("{}-{}", range.start(), range.end()),
    });
    let plural = if matches!(ranges, [only] if is_single(only)) { "" } else { "s" };
    format!("{noun}{plural} {}", words.join(","))
}
