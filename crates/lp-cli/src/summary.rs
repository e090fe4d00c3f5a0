//! What a search has shown, in words and as an exit status.

use std::time::Duration;

use lp_search::{Ending, Outcome, Problem, RoughTime, RunStatus};

use crate::note;
use crate::output::Output;
use crate::program::Status;

/// `1 class` or `4 classes`.
pub fn classes(count: usize) -> String {
    format!("{count} class{}", if count == 1 { "" } else { "es" })
}

/// A share as a percentage, rounded down so that only the whole is 100%.
pub fn percent(share: f64) -> String {
    let tenths = if share < 1.0 { (1000.0 * share + 1e-6).floor().min(999.0) } else { 1000.0 };
    format!("{:.1}%", tenths / 10.0)
}

/// Warns of each damaged journal.
pub fn note_damage(status: &RunStatus) {
    status.damage().iter().for_each(|damage| note!("warning: {damage}"));
}

/// The end of a search.
pub struct Summary<'a> {
    /// What was searched for.
    pub problem: &'a Problem,
    /// The length at which planning refuted it.
    pub refuting_length: Option<usize>,
    /// What was found.
    pub outcome: &'a Outcome,
    /// Whether all finished work was done twice.
    pub is_double_checked: bool,
    /// How long it took.
    pub time: Duration,
}

impl Summary<'_> {
    /// Prints the pairs, and says on standard error what has been shown.
    pub fn report(&self, output: &mut Output) -> anyhow::Result<Status> {
        self.outcome.classes.iter().try_for_each(|pair| output.line(pair))?;
        output.flush()?;
        self.explain();
        Ok(match self.outcome.ending {
            Ending::Exhausted if self.outcome.classes.is_empty() => Status::No,
            Ending::Exhausted | Ending::Found | Ending::ShardFinished => Status::Yes,
            _ => Status::Stopped,
        })
    }

    fn explain(&self) {
        let (problem, Outcome { candidates, survivors, ending, .. }) = (self.problem, self.outcome);
        let (found, time) = (classes(self.outcome.classes.len()), RoughTime(self.time));
        match (ending, self.refuting_length) {
            (Ending::Found, _) => note!("found a pair in {time}: {problem}"),
            (Ending::Exhausted, Some(length)) => {
                let allowed =
                    if problem.is_restricted() { " that meet the conditions" } else { "" };
                note!(
                    "no pair: no compressions of length {length}{allowed} are complementary ({time})"
                );
            }
            (Ending::Exhausted, None) => {
                note!(
                    "exhaustive: {found} in {time}; visited {candidates} candidates, as planned, and {survivors} passed the sieve"
                );
                if self.outcome.classes.is_empty() {
                    note!(
                        "no pair: of the candidates within the PSD bound, no two are complementary"
                    );
                }
            }
            (Ending::ShardFinished, _) => note!(
                "shard finished: this run visited {candidates} candidates in {time}; {found} so far, and other shards may hold more"
            ),
            _ => {
                note!("stopped before the end, after {time}: {found} so far, and there may be more")
            }
        }
        if matches!(ending, Ending::Exhausted | Ending::ShardFinished) && self.is_double_checked {
            note!("double check: a second split and hash gave the same survivors and pairs");
        }
        if problem.is_restricted() {
            note!("this search covers only part of the space: {problem}");
        }
    }
}
