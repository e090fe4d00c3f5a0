//! `lp-find`: searches for complementary pairs.

mod advice;
mod progress;
mod save;
mod search;
mod stop;

use std::process::ExitCode;
use std::time::Instant;

use anyhow::anyhow;
use itertools::Itertools;
use lp_cli::find_options::Options;
use lp_cli::note;
use lp_cli::output::Output;
use lp_cli::program;
use lp_cli::summary::{self, Summary};
use lp_compress::Compression;
use lp_search::{AnyProblem, Claim, Coverage, Provenance, RunError, RunStatus, SearchError};
use serde_json::json;

use crate::search::Search;

fn main() -> ExitCode {
    program::run(|options: Options, output| {
        let (problem, start) = (options.problem()?, Instant::now());
        let settings = options.settings().with_cancel_flag(stop::flag(options.time_limit)?);
        let mut search = Search::new(&options, &settings);
        let ended = if let Some((path, problem)) =
            options.save_compressed.as_ref().zip(problem.as_legendre())
        {
            let claim = save::save(path, &options, problem, &settings);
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
            print(&summary, search.proof.as_deref(), &options, output)?;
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
    proof: Option<&[Compression]>,
    options: &Options,
    output: &mut Output,
) -> anyhow::Result<()> {
    let line = |own: &Compression| json!({ "compression": own.entries(), "paf": own.paf() });
    let json = json!({ "proof": proof.map(|list| list.iter().map(line).collect_vec()) });
    if let (Some(list), Coverage::Refuted(length), false) =
        (proof, summary.claim.coverage, options.json)
    {
        let (bound, factor) = (
            summary.claim.problem.kind().psd_bound(options.group.order()),
            options.group.order() / length,
        );
        output.line(format_args!(
            "# {}\n\
             # Below is every compression of length {length} that the multipliers fix, with sum 1, centroid 0\n\
             # and no PSD above {bound}, up to decimation. Each has its PAF beside it. In a pair, two such PAFs\n\
             # would add to {} at shift 0 and to -{} at every other, after one of them is decimated.",
            summary.claim,
            bound - 2 * factor,
            2 * factor,
        ))?;
        list.iter().try_for_each(|own| output.line(format_args!("{own} {:?}", own.paf())))?;
    }
    summary.print(options.json.then_some(json), output)
}

fn cause(error: &anyhow::Error) -> Option<&SearchError> {
    match error.downcast_ref() {
        Some(RunError::Search(cause)) => Some(cause),
        _ => error.downcast_ref(),
    }
}

fn with_advice(error: anyhow::Error, problem: &AnyProblem) -> anyhow::Error {
    match cause(&error).zip(problem.as_legendre()) {
        Some((SearchError::Hopeless { .. } | SearchError::AllHopeless { .. }, problem)) => {
            anyhow!(
                "{error}; for the size of each search here, run\n    lp-plan {}",
                problem.length()
            )
        }
        _ => error,
    }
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
