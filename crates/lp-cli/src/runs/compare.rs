//! `compare`: whether two folders of one search agree.

use std::path::Path;

use anyhow::ensure;
use lp_search::{Coverage, Likeness, RunStatus};

use crate::console::StandardError;
use crate::output::{Output, note};
use crate::program::Status;
use crate::summary;

pub(crate) fn compare(folders: [&Path; 2], output: &mut Output) -> anyhow::Result<Status> {
    let statuses = [RunStatus::read(folders[0])?, RunStatus::read(folders[1])?];
    let [first, second] = statuses.each_ref().map(RunStatus::claim);
    let names = folders.map(Path::display);
    ensure!(
        first.problem == second.problem,
        "these are different searches\n  {}: {first}\n  {}: {second}",
        names[0],
        names[1]
    );
    for (status, name) in statuses.iter().zip(&names) {
        summary::warn_of_damage(status, &StandardError::default());
        note!("claim of {name}: {}", status.claim());
    }
    // A pair that an exhaustive search lacks is a difference, even if the other is not finished.
    let is_whole = [&first, &second]
        .map(|claim| matches!(claim.coverage, Coverage::Exhaustive | Coverage::Refuted(_)));
    let (pairs, mut differences) = (statuses.each_ref().map(|status| status.outcome().classes), 0);
    for (one, other) in [(0, 1), (1, 0)].into_iter().filter(|&(_, other)| is_whole[other]) {
        for pair in pairs[one].iter().filter(|pair| pairs[other].binary_search(pair).is_err()) {
            output.line(format_args!("only in {}: {pair}", names[one]))?;
            differences += 1;
        }
    }
    if differences > 0 {
        output.line(format_args!("they differ in {}", summary::classes(differences)))?;
        return Ok(Status::No);
    }
    if let Some(unfinished) = is_whole.iter().position(|is_whole| !is_whole) {
        note!("{} is not exhaustive, so they cannot be said to agree", names[unfinished]);
        return Ok(Status::Stopped);
    }
    let (classes, outcome) = (summary::classes(pairs[0].len()), statuses[0].outcome());
    let counts = format!("{} candidates and {} survivors", outcome.candidates, outcome.survivors);
    let likeness = statuses[0].likeness_to(&statuses[1]);
    let nothing_else = if pairs[0].is_empty() {
        "; they share only the lack of a pair, since their counts cannot be compared"
    } else {
        ""
    };
    output.line(match likeness {
        Likeness::OtherRoutes => format!("they agree: {classes}, by different routes{nothing_else}"),
        Likeness::SameRoute => format!("they agree: {classes}, by the same route{nothing_else}"),
        Likeness::SameCounts => format!("they agree: {classes}, by the same route, with the same {counts}"),
        Likeness::SameDigest => {
            format!("they agree: {classes}, by the same route, with the same {counts}, and the same digest of those")
        }
        Likeness::SameJournal => {
            format!("they agree: {classes}, by the same route, but they hold journals of the same run, so neither checks the other")
        }
        Likeness::Contradiction => {
            format!("they differ: both have {classes}, but they record other counts or survivors for the same jobs")
        }
    })?;
    note!("{}", summary::TAKEN_ON_TRUST);
    Ok(if likeness == Likeness::Contradiction { Status::No } else { Status::Yes })
}
