//! The atlas as Markdown.

use std::time::Duration;

use itertools::Itertools;
use lp_cli::standing::Standing;
use lp_cli::summary;
use lp_core::Kind;
use lp_search::RoughTime;

use super::entries::{Entries, Entry, Figure, State};
use super::records::FOLDER;
use super::subjects::Subject;
use crate::document::table;

const INTRODUCTION: &str = include_str!("introduction.md");

/// An open search of more core-seconds than this, some three thousand years, is only counted.
const WITHIN_REACH: Figure = Figure(1e11);

/// The open searches that are named at each length.
const BEST_SEARCHES: usize = 3;

pub(super) fn page(subjects: &[Subject], entries: &Entries) -> anyhow::Result<String> {
    let rows: Vec<_> = subjects.iter().map(|own| glance(own, entries.of(own))).try_collect()?;
    let header = [
        "kind",
        "length",
        "pair",
        "impossible",
        "searched",
        "open",
        "best open search",
        "one core",
        "classes expected",
    ];
    let mut sections = subjects.iter().map(|own| section(own, entries.of(own)));
    Ok(format!("{INTRODUCTION}\n{}\n\n{}\n", table(&header, &rows), sections.join("\n\n")))
}

fn glance(subject: &Subject, entries: &[Entry]) -> anyhow::Result<Vec<String>> {
    let anchor = title(subject).to_lowercase().replace(',', "").replace(' ', "-");
    let pair = match subject.standing()? {
        Standing::Known(_) => "**known**",
        Standing::Impossible => "impossible",
        Standing::Open | Standing::NotStored => "open",
    };
    let count = |state: State| {
        let own = entries.iter().filter(|own| own.state == state);
        own.map(|own| 1 + own.special_cases).sum::<usize>().to_string()
    };
    let best = best_open(entries)
        .next()
        .map(|own| [own.name(), forecast(own), figure(own, own.expected_classes)]);
    let cells =
        [subject.kind.to_string(), format!("[{}](#{anchor})", subject.group), pair.to_owned()];
    let counts = [State::Refuted, State::Searched, State::Open].map(count);
    Ok([cells, counts, best.unwrap_or_default()].concat())
}

fn title(subject: &Subject) -> String {
    let noun = if subject.group.is_residues() { "length" } else { "group" };
    let title = match subject.kind {
        Kind::Legendre => format!("{noun} {}", subject.group),
        kind => format!("{}, {noun} {}", kind.name(), subject.group),
    };
    title[..1].to_uppercase() + &title[1..]
}

fn section(subject: &Subject, entries: &[Entry]) -> String {
    let mut items = Vec::new();
    let searched = entries.iter().filter(|own| own.state == State::Searched);
    for entry in searched.clone().filter(|own| own.record.is_some()) {
        let checked = if entry.double_checked == Some(true) { ", double-checked" } else { "" };
        items.push(format!("`{}` is exhaustive{checked}: {}.", entry.command, recorded(entry)));
    }
    for (is_checked, words) in [(true, "Searched and double-checked"), (false, "Searched once")] {
        let quick = searched.clone().filter(|own| own.record.is_none());
        let quick = quick.filter(|own| (own.double_checked == Some(true)) == is_checked);
        let quick = quick.map(Entry::name).join(", ");
        items.extend((!quick.is_empty()).then(|| format!("{words}, with no pair: {quick}.")));
    }
    let refuted = entries.iter().filter_map(|own| Some((own.refuting_length?, own.name())));
    let refuted = refuted.into_group_map().into_iter().sorted();
    let refuted =
        refuted.map(|(length, names)| format!("at {length}: {}", names.join(", "))).join("; ");
    items.extend((!refuted.is_empty()).then(|| format!("Refuted {refuted}.")));
    for entry in best_open(entries)
        .enumerate()
        .filter(|(rank, own)| *rank < BEST_SEARCHES || own.record.is_some())
        .map(|own| own.1)
    {
        let (candidates, classes) =
            (figure(entry, entry.forecast_candidates), figure(entry, entry.expected_classes));
        let begun = entry
            .share_done
            .map(|share| format!(" {} is done: {}.", summary::percent(share.0), recorded(entry)));
        items.push(format!(
            "Open: `{}`: {candidates} candidates, {}, {classes} classes expected.{}",
            entry.command,
            forecast(entry),
            begun.unwrap_or_default()
        ));
    }
    format!("## {}\n\n{}", title(subject), items.iter().map(|item| format!("- {item}")).join("\n"))
}

/// The most classes for an hour first.
fn best_open(entries: &[Entry]) -> impl Iterator<Item = &Entry> {
    let rate = |own: &Entry| {
        own.expected_classes
            .zip(own.forecast_core_seconds)
            .map_or(0.0, |(classes, seconds)| classes.0 / seconds.0)
    };
    let open = entries
        .iter()
        .filter(|own| own.state == State::Open && own.forecast_core_seconds <= Some(WITHIN_REACH));
    open.sorted_by(move |a, b| rate(b).total_cmp(&rate(a)))
}

fn recorded(entry: &Entry) -> String {
    let name = entry.record.as_deref().unwrap_or_default();
    format!(
        "{} in {} candidates, {} ([record](../{FOLDER}/{name}))",
        summary::classes(entry.classes.unwrap_or(0)),
        entry.candidates.unwrap_or(0),
        time(entry.core_seconds)
    )
}

fn forecast(entry: &Entry) -> String {
    mark(entry).to_owned() + &time(entry.forecast_core_seconds)
}

fn figure(entry: &Entry, figure: Option<Figure>) -> String {
    figure.map(|own| format!("{}{:.0e}", mark(entry), own.0)).unwrap_or_default()
}

fn mark(entry: &Entry) -> &'static str {
    if entry.rough == Some(true) { "≈" } else { "" }
}

fn time(seconds: Option<Figure>) -> String {
    seconds.map(|own| RoughTime(Duration::from_secs_f64(own.0)).to_string()).unwrap_or_default()
}
