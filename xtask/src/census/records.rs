//! The run folders of the census's longest searches.

use anyhow::ensure;
use lp_core::{AbelianGroup, AnyPair, Kind};
use lp_groups::Multipliers;
use lp_search::{AnyProblem, Ending, Goal, RunStatus};

use crate::document;

pub(crate) const RECORDS: &str = "results/census";

/// The search for all pairs of a kind, with no multiplier.
pub(crate) fn whole(kind: Kind, group: &AbelianGroup) -> anyhow::Result<AnyProblem> {
    Ok(AnyProblem::new(kind, Multipliers::generated_by(group, &[])?)?)
}

/// The folder with a name, which must hold a search for all pairs of the kind. It need not be finished.
pub(crate) fn read(name: &str, kind: Kind, group: &AbelianGroup) -> anyhow::Result<RunStatus> {
    let status = RunStatus::read(document::in_workspace(RECORDS).join(name))?;
    let is_census = *status.problem() == whole(kind, group)? && status.goal() == Goal::AllClasses;
    ensure!(is_census, "the record {name} is of another search");
    Ok(status)
}

/// All classes of a kind, from the finished folder that is named `LENGTH` or `KIND-LENGTH`.
pub(crate) fn classes(kind: Kind, group: &AbelianGroup) -> anyhow::Result<Vec<AnyPair>> {
    let name = if kind == Kind::Legendre { group.to_string() } else { format!("{kind}-{group}") };
    let outcome = read(&name, kind, group)?.outcome();
    ensure!(outcome.ending == Ending::Exhausted, "the record {name} is unfinished");
    Ok(outcome.classes)
}
