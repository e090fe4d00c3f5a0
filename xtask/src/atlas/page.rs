//! The atlas as Markdown.

use std::time::Duration;

use itertools::Itertools;
use lp_cli::find_options::command_to_classify;
use lp_search::{Estimate, Outcome, Problem, RoughTime};

use super::{Entry, RUNS, State, folder_name};
use crate::document::table;

const INTRODUCTION: &str = include_str!("introduction.md");

/// A search of more core-seconds than this, some thirty years, gets no row of its own.
const WITHIN_REACH: f64 = 1e9;

pub(super) fn page(open_lengths: &str, lengths: &[(usize, Vec<Entry>)]) -> String {
    let sections = lengths.iter().map(|(length, entries)| section(*length, entries));
    format!("{INTRODUCTION}\nStill open: {open_lengths}.\n\n{}\n", sections.format("\n\n"))
}

fn section(length: usize, entries: &[Entry]) -> String {
    let mut blocks = vec![format!("## Length {length}")];
    let rows = entries.iter().filter_map(row).collect_vec();
    if !rows.is_empty() {
        blocks.push(table(&["search", "state", "classes", "candidates", "one core"], &rows));
    }
    let refuted = entries.iter().filter_map(|entry| match entry.state {
        State::Refuted(compressed_length) => Some((compressed_length, name(&entry.problem))),
        _ => None,
    });
    let mut items = Vec::new();
    for (compressed_length, names) in refuted.into_group_map().into_iter().sorted() {
        items.push(format!(
            "- Refuted at compressed length {compressed_length}: {}.",
            names.join(", ")
        ));
    }
    let folded = entries.iter().filter(|entry| matches!(entry.state, State::Folded));
    let (twists, subgroups): (Vec<_>, Vec<_>) =
        folded.partition(|entry| entry.problem.twist().is_some());
    items.push(format!(
        "- Special cases of those refuted or searched: {} subgroups and {} twists.",
        subgroups.len(),
        twists.len()
    ));
    let far = entries.iter().filter_map(|entry| match &entry.state {
        State::Open { estimate, begun: None } if estimate.core_seconds > WITHIN_REACH => {
            Some(format!(
                "{} ({:.0e}; {:.0e})",
                name(&entry.problem),
                estimate.candidates,
                estimate.classes
            ))
        }
        _ => None,
    });
    items.push(format!(
        "- Open and out of reach (candidates; expected classes): {}.",
        far.format(", ")
    ));
    blocks.push(items.join("\n"));
    blocks.join("\n\n")
}

fn row(entry: &Entry) -> Option<Vec<String>> {
    let mut command = command_to_classify(&(&entry.problem).into());
    let cells = match &entry.state {
        State::Searched { outcome, is_double_checked, thread_time } => {
            let state = if *is_double_checked { "searched, double-checked" } else { "searched" };
            [
                state.to_owned(),
                outcome.classes.len().to_string(),
                outcome.candidates.to_string(),
                thread_time.map_or(String::new(), |time| RoughTime(time).to_string()),
            ]
        }
        State::Open { estimate: Estimate { candidates, core_seconds, classes, .. }, begun }
            if begun.is_some() || *core_seconds <= WITHIN_REACH =>
        {
            let (mut state, mut expected) = ("open".to_owned(), format!("{classes:.0e} expected"));
            if let Some((share, Outcome { classes, candidates, .. })) = begun {
                state = format!("open; {:.2}% searched, {candidates} candidates", 100.0 * share);
                expected = format!("{} found, {expected}", classes.len());
                command += &format!(" --run-dir {RUNS}/{}", folder_name(&entry.problem));
            }
            let time =
                RoughTime(Duration::try_from_secs_f64(*core_seconds).unwrap_or(Duration::MAX));
            [state, expected, format!("about {candidates:.1e}"), time.to_string()]
        }
        _ => return None,
    };
    Some([format!("`{command}`")].into_iter().chain(cells).collect())
}

fn name(problem: &Problem) -> String {
    let twist = problem.twist().map_or(String::new(), |twist| format!("/{twist}"));
    format!("⟨{}⟩{twist}", problem.subgroup().generators().iter().join(","))
}
