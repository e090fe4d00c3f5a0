//! The atlas as a figure: what each search should cost and give, and what came of it.

use lp_catalog::atlas::{Entry, State};
use lp_core::Kind;

use super::entries::Entries;
use crate::figure::{self, Axis, Group};

/// A search is named if it has a pair, or if it is open and this many classes are expected.
const PROMISING: f64 = 0.1;

pub(super) fn picture(entries: &Entries) -> anyhow::Result<String> {
    let has_pair = |entry: &Entry| entry.classes.is_some_and(|count| count > 0);
    let point = |entry: &Entry| {
        let (seconds, classes) = (entry.forecast_core_seconds?.0, entry.expected_classes?.0);
        let is_named = has_pair(entry) || (entry.state == State::Open && classes >= PROMISING);
        let kind = entry.search.kind;
        let letter = if kind == Kind::Legendre { "" } else { &kind.to_string()[..1] };
        let name = format!("{}{}", letter.to_uppercase(), entry.search.group);
        Some(([seconds, classes], if is_named { name } else { String::new() }))
    };
    let group = |name: &str, is_member: &dyn Fn(&Entry) -> bool| Group {
        name: name.to_owned(),
        points: entries.all().filter(|entry| is_member(entry)).filter_map(point).collect(),
    };
    let groups = [
        group("unfinished or not begun", &|entry| entry.state == State::Open && !has_pair(entry)),
        group("searched, with no pair", &|entry| {
            entry.state == State::Searched && !has_pair(entry)
        }),
        group("has a pair", &has_pair),
    ];
    let axes = [
        Axis { title: "forecast seconds of one core", range: -3..=11, is_logarithmic: true },
        Axis { title: "expected classes", range: -4..=4, is_logarithmic: true },
    ];
    figure::scatter(axes, &groups)
}
