//! What a search has shown, in words.

use std::time::Duration;

use lp_cli::note;
use lp_search::{Ending, Outcome, Plan, RoughTime};

pub(crate) fn classes(count: usize) -> String {
    format!("{count} class{}", if count == 1 { "" } else { "es" })
}

pub(crate) fn report(plan: &Plan, outcome: &Outcome, is_double_checked: bool, time: Duration) {
    let Outcome { candidates, survivors, .. } = outcome;
    let (found, time) = (classes(outcome.classes.len()), RoughTime(time));
    match (outcome.ending, plan.refuting_length()) {
        (Ending::Found, _) => note!("found a pair in {time}: {}", plan.problem()),
        (Ending::Exhausted, Some(length)) => {
            let allowed =
                if plan.problem().is_restricted() { " that meet the conditions" } else { "" };
            note!(
                "no pair: no compressions of length {length}{allowed} are complementary ({time})"
            );
        }
        (Ending::Exhausted, None) => {
            note!(
                "exhaustive: {found} in {time}; visited {candidates} candidates, as planned, and {survivors} passed the sieve"
            );
            if outcome.classes.is_empty() {
                note!("no pair: of the candidates within the PSD bound, no two are complementary");
            }
        }
        _ => note!("stopped before the end, after {time}: {found} so far, and there may be more"),
    }
    if outcome.ending == Ending::Exhausted && is_double_checked {
        note!("double check: a second split and hash gave the same survivors and pairs");
    }
    if plan.problem().is_restricted() {
        note!("this search covers only part of the space: {}", plan.problem());
    }
}
