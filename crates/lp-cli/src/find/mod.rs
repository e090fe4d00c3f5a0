//! `lp-find`: searches for complementary pairs.

mod advice;
mod keeper;
pub(crate) mod options;
mod proof;
mod save;
mod saved;
mod search;
mod stop;

use std::ffi::OsString;
use std::time::Instant;

use lp_search::{Coverage, Provenance, SearchError};
use serde_json::json;

pub use self::options::Options;
use self::proof::Proof;
pub use self::search::Search;
use crate::console::StandardError;
use crate::output::{Output, note};
use crate::program::{self, Status, search_error};
use crate::summary::{self, Summary};

/// Runs the command. The first word is the path of the program.
pub fn main(words: Vec<OsString>) -> Status {
    program::run(&words, |options: Options, output| {
        let (options, console) = (options.parsed_from(&words), &StandardError::default());
        let (problem, start) = (options.problem(console)?, Instant::now());
        let settings = options.settings().with_cancel_flag(stop::flag(options.time_limit)?);
        let mut search = Search::new(&options, &settings, console);
        let (mut summary, error) = search.run(&problem);
        let here = options.json.then(|| Provenance::here(&settings));
        summary.provenance.extend(here.filter(|here| !summary.provenance.contains(here)));
        let is_delivered =
            report(&summary, error, &search, output).inspect_err(|_| advise_recovery(&search))?;
        match summary.claim.coverage {
            Coverage::Unfinished => {
                let is_out_of_time =
                    options.time_limit.is_some_and(|limit| start.elapsed() >= limit);
                advise_after_stop(&search, is_out_of_time);
            }
            _ if search.keeper.folder.is_none() => {
                let shared = options.run_dir.as_deref().filter(|_| options.shard.is_some());
                shared.into_iter().for_each(advice::to_merge);
            }
            _ if is_delivered => search.delete_automatic_folder(),
            _ => advise_recovery(&search),
        }
        Ok(summary.status())
    })
}

/// Prints the pairs and the claim of a search that ended, perhaps with an error. Returns whether both
/// were really written: a closed pipe is no error, but nobody has read what went there.
fn report(
    summary: &Summary,
    error: Option<anyhow::Error>,
    search: &Search,
    output: &mut Output,
) -> anyhow::Result<bool> {
    let is_cancelled =
        matches!(error.as_ref().and_then(search_error), Some(SearchError::Cancelled));
    // These are verified, and may be recorded nowhere else.
    if error.is_none() || is_cancelled || !summary.pairs.is_empty() {
        print(summary, search.proof.as_ref(), search.options, output)?;
    }
    let is_claim_written = match error {
        None => summary.explain(search.console),
        Some(error) if is_cancelled => {
            note!("{error}");
            summary::note_claim(&summary.claim, search.console)
        }
        Some(error) => return Err(error),
    };
    if search.keeper.folder.is_some() {
        output.sync()?;
    }
    Ok(!output.is_closed() && (is_claim_written || search.options.json))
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
    let json = json!({ "proof": proof.map(|proof| proof.json(&summary.claim.problem)) });
    summary.print(options.json.then_some(json), output)
}

fn advise_recovery(search: &Search) {
    if let Some(folder) = &search.keeper.folder {
        advice::to_recover(folder.path(), search.options);
    }
}

fn advise_after_stop(search: &Search, is_out_of_time: bool) {
    let options = search.options;
    let (folder, command) = match (&search.keeper.folder, &options.run_dir) {
        _ if options.save_compressed.is_some() => return note!("nothing was written"),
        (Some(folder), _) => {
            (folder.path(), Some(advice::command_to_resume(folder.path(), options)))
        }
        (None, Some(folder)) => (&**folder, None),
        (None, None) => return advice::to_record(search.current.as_ref(), options),
    };
    advice::to_resume(options, folder, command, search.has_advanced_in(folder), is_out_of_time);
}
