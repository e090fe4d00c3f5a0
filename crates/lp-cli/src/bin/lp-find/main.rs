//! `lp-find`: searches for complementary pairs.

mod advice;
mod progress;
mod proof;
mod save;
mod search;
mod stop;

use std::process::ExitCode;
use std::time::Instant;

use anyhow::anyhow;
use lp_cli::find_options::{Options, length_and_kind};
use lp_cli::note;
use lp_cli::output::Output;
use lp_cli::program;
use lp_cli::summary::{self, Summary};
use lp_search::{AnyProblem, Claim, Coverage, Provenance, RunError, RunStatus, SearchError};
use serde_json::json;

use crate::proof::Proof;
use crate::search::Search;

fn main() -> ExitCode {
    program::run(|options: Options, output| {
        let (problem, start) = (options.problem()?, Instant::now());
        let settings = options.settings().with_cancel_flag(stop::flag(options.time_limit)?);
        let mut search = Search::new(&options, &settings);
        let ended = if let Some(path) = &options.save_compressed {
            let claim = save::save(path, &options, &problem, &settings);
            claim.map(|claim| Summary::of_claim(claim, start.elapsed()))
        } else if options.names_its_subgroup() {
            search.one(&problem)
        } else {
            search.subgroups(&problem)
        };
        let (mut summary, error) = match ended {
            Ok(summary) => (summary, None),
            Err(error) => (search.so_far(&problem, start.elapsed()), Some(error)),
        };
        let is_cancelled = matches!(error.as_ref().and_then(cause), Some(SearchError::Cancelled));
        // These are verified, and may be recorded nowhere else.
        if error.is_none() || is_cancelled || !summary.pairs.is_empty() {
            let here = (options.json).then(|| Provenance::here(&settings));
            summary.provenance.extend(here.filter(|here| !summary.provenance.contains(here)));
            print(&summary, search.proof.as_ref(), &options, output)?;
        }
        match error {
            None => summary.explain(),
            Some(error) if is_cancelled => {
                note!("{error}");
                summary::note_claim(&summary.claim);
            }
            Some(error) => return Err(with_advice(error, &problem)),
        }
        let is_out_of_time = options.time_limit.is_some_and(|limit| start.elapsed() >= limit);
        advise(&summary.claim, &search, is_out_of_time);
        Ok(summary.status())
    })
}

fn print(
    summary: &Summary,
    proof: Option<&Proof>,
    options: &Options,
    output: &mut Output,
) -> anyhow::Result<()> {
    if let (Some(proof), Coverage::Refuted(length), false) =
        (proof, summary.claim.coverage, options.json)
    {
        proof.print(&summary.claim, length, output)?;
    }
    let json = json!({ "proof": proof.map(|own| own.json(&summary.claim.problem)) });
    summary.print(options.json.then_some(json), output)
}

fn cause(error: &anyhow::Error) -> Option<&SearchError> {
    match error.downcast_ref() {
        Some(RunError::Search(cause)) => Some(cause),
        _ => error.downcast_ref(),
    }
}

fn with_advice(error: anyhow::Error, problem: &AnyProblem) -> anyhow::Error {
    let Some(SearchError::Hopeless { .. } | SearchError::AllHopeless { .. }) = cause(&error) else {
        return error;
    };
    anyhow!(
        "{error}; for the size of each search here, run\n    lp-plan {}",
        length_and_kind(problem)
    )
}

fn advise(claim: &Claim, search: &Search, is_out_of_time: bool) {
    let options = search.options;
    match (claim.coverage, &options.run_dir) {
        (Coverage::Unfinished, _) if options.save_compressed.is_some() => {
            note!("nothing was written")
        }
        (Coverage::Unfinished, Some(folder)) => {
            let advanced = |earlier| {
                RunStatus::read_any(folder).is_ok_and(|now| now.has_advanced_since(earlier))
            };
            advice::to_resume(
                folder,
                search.earlier.as_ref().is_some_and(advanced),
                is_out_of_time,
            );
        }
        (Coverage::Unfinished, None) => advice::to_record(search.current.as_ref(), options),
        (Coverage::Shard(_) | Coverage::FirstPair, Some(folder)) if options.shard.is_some() => {
            advice::to_merge(folder)
        }
        _ => {}
    }
}
