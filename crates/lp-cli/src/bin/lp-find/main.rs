//! `lp-find`: searches for Legendre pairs.

mod progress;
mod save;
mod search;
mod stop;

use std::process::ExitCode;

use lp_cli::find_options::Options;
use lp_cli::note;
use lp_cli::output::Output;
use lp_cli::program::{self, Status};
use lp_groups::Subgroup;
use lp_search::{Problem, RunError, SearchError, Settings, Verdict};

use crate::search::Search;

fn main() -> ExitCode {
    program::run(|options: Options, output| {
        let problem = options.problem()?;
        let settings = options.settings().with_cancel_flag(stop::flag(options.time_limit)?);
        let outcome = if let Some(path) = &options.save_compressed {
            save::save(path, &options, &problem, &settings)
        } else if options.names_its_subgroup() {
            Search { problem: &problem, options: &options, settings: &settings }.run(output)
        } else {
            search_subgroups(&problem, &options, &settings, output)
        };
        let status = match outcome {
            Err(error) if is_cancellation(&error) => {
                note!("{error}");
                Status::Stopped
            }
            outcome => outcome?,
        };
        if options.save_compressed.is_none() {
            advise(status, &options);
        }
        Ok(status)
    })
}

/// Tries the subgroups and twists in the planner's order, until one has a pair.
fn search_subgroups(
    base: &Problem,
    options: &Options,
    settings: &Settings,
    output: &mut Output,
) -> anyhow::Result<Status> {
    let mut empty: Vec<Problem> = Vec::new();
    for prospect in lp_search::survey(base, &Subgroup::all(base.length()), settings)? {
        let problem = prospect.problem;
        let is_open = matches!(prospect.verdict, Verdict::Open(_));
        // The base problem is searched even if it is refuted, to say why.
        if (is_open || problem == *base)
            && !empty.iter().any(|other| problem.is_special_case_of(other))
        {
            note!("chose {problem}");
            match (Search { problem: &problem, options, settings }).run(output)? {
                Status::No if problem != *base => empty.push(problem),
                status => return Ok(status),
            }
        }
    }
    unreachable!("the base problem is among the prospects, and is no special case of another")
}

fn is_cancellation(error: &anyhow::Error) -> bool {
    matches!(error.downcast_ref(), Some(SearchError::Cancelled))
        || matches!(error.downcast_ref(), Some(RunError::Search(SearchError::Cancelled)))
}

/// Says what to do next, if the answer is not yet whole.
fn advise(status: Status, options: &Options) {
    match (status, &options.run_dir) {
        (Status::Stopped, Some(folder)) => {
            note!(
                "to resume, run the same command again; the work is kept in {}",
                folder.display()
            );
        }
        (Status::Stopped, None) => {
            let needed = if options.names_its_subgroup() { "" } else { "--multiplier and " };
            note!("nothing was recorded: to be able to resume, give {needed}--run-dir DIR");
        }
        (Status::Yes, Some(folder)) if options.shard.is_some() => {
            let folder = lp_cli::shell::quoted(&folder.to_string_lossy());
            note!("for the result of all shards: lp-runs merge {folder}");
        }
        _ => {}
    }
}
