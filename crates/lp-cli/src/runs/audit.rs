//! `audit`: whether the work that a folder records was really done.

use std::hash::{BuildHasher, RandomState};
use std::ops::ControlFlow;
use std::path::PathBuf;
use std::time::{Duration, Instant};

use anyhow::ensure;
use clap::Args;
use lp_search::{Audit, Ending, Evidence, Extent, Fault, Findings, Provenance, RoughTime, Shard};
use serde_json::json;

use super::report;
use crate::console::StandardError;
use crate::machine_options::MachineOptions;
use crate::output::{Output, note};
use crate::program::Status;
use crate::progress::Meter;
use crate::{quantities, summary};

#[derive(Args)]
pub(crate) struct Options {
    /// A run folder
    #[arg(value_name = "DIR")]
    folder: PathBuf,
    /// How long to repeat random pieces of the work, such as 45s or 1h30m; one piece is always finished
    #[arg(long, value_name = "TIME", value_parser = quantities::duration, allow_hyphen_values = true, default_value = "1m")]
    time_limit: Duration,
    /// Decides the sample [default: a fresh one, which is printed]
    #[arg(long, value_name = "N", allow_negative_numbers = true)]
    seed: Option<u64>,
    /// Repeat every piece
    #[arg(long, conflicts_with_all = ["time_limit", "seed"])]
    all: bool,
    /// Repeat every piece in share I of N, with I from 0
    #[arg(long, value_name = "I/N", allow_hyphen_values = true, conflicts_with_all = ["time_limit", "seed"])]
    shard: Option<Shard>,
    /// Print the findings as JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    machine: MachineOptions,
}

impl Options {
    fn extent(&self) -> Extent {
        let fresh_seed = || u64::from(RandomState::new().hash_one(()) as u32);
        match self.shard {
            Some(shard) => Extent::Shard(shard),
            None if self.all => Extent::Whole,
            None => {
                Extent::Sample { seed: self.seed.unwrap_or_else(fresh_seed), time: self.time_limit }
            }
        }
    }
}

pub(crate) fn audit(options: &Options, output: &mut Output) -> anyhow::Result<Status> {
    let (settings, extent, console) =
        (options.machine.settings(), options.extent(), &StandardError::default());
    let (start, audit) = (Instant::now(), Audit::open(&options.folder, &settings)?);
    summary::warn_of_damage(audit.status(), console);
    let mut print = |rows: Vec<(&str, String)>| {
        let mut shown = rows.into_iter().filter(|_| !options.json);
        shown.try_for_each(|(label, value)| output.row(label, &value))?;
        output.flush()
    };
    print(rows_of_records(&audit, extent))?;

    let mut meter = Meter::of_all_work(console);
    let findings = audit.repeat(extent, |progress| {
        meter.show(progress);
        ControlFlow::Continue(())
    })?;
    drop(meter);
    let is_sampled = matches!(extent, Extent::Sample { .. }) && findings.pieces > 0;
    ensure!(
        findings.fault.is_some() || findings.is_complete || is_sampled,
        "the audit ended before its pieces were repeated"
    );
    let (status, verdict) = match &findings.fault {
        Some(fault) => (Status::No, format!("failed: {fault}")),
        None if audit.status().ending() == Ending::Stopped => {
            (Status::Stopped, "unfinished: nothing disagreed, but work is missing".to_owned())
        }
        None => (Status::Yes, "passed: nothing disagreed".to_owned()),
    };
    if findings.fault.is_none() {
        print(rows_of_findings(&audit, extent, &findings, start.elapsed()))?;
    }
    print(vec![("audit", verdict)])?;
    if options.json {
        let pieces = |evidence| audit.pieces_with(evidence);
        output.line(json!({
            "claim": audit.status().claim(),
            "fault": findings.fault.as_ref().map(ToString::to_string),
            "pieces": audit.pieces(),
            "pieces_without_digest": pieces(Evidence::Counts) + pieces(Evidence::Pairs),
            "pieces_without_counts": pieces(Evidence::Pairs),
            "seed": if let Extent::Sample { seed, .. } = extent { Some(seed) } else { None },
            "shard": options.shard.map(|shard| shard.to_string()),
            "pieces_repeated": findings.pieces,
            "share_repeated": findings.share,
            "detectable_share": findings.detectable_share,
            "confidence": Findings::CONFIDENCE,
            "seconds": start.elapsed().as_secs_f64(),
            "auditor": Provenance::here(&settings),
        }))?;
        output.flush()?;
    }
    match findings.fault {
        Some(Fault::CountedTwice { .. }) => note!(
            "if two runs did the same work, remove the journal of one, and run lp-find again to fill any gap"
        ),
        None if status == Status::Stopped => report::note_missing_work(audit.status()),
        _ => {}
    }
    Ok(status)
}

/// What is known before any work is repeated.
fn rows_of_records(audit: &Audit, extent: Extent) -> Vec<(&'static str, String)> {
    let mut rows = vec![("recorded claim", audit.status().claim().to_string())];
    if audit.fault().is_some() {
        return rows;
    }
    let cover = match (audit.status().ending(), audit.status().share_done()) {
        _ if audit.pieces() == 0 && audit.status().refuting_length().is_some() => {
            rows.push((
                "refutation",
                "the compressions were listed again, and refute the search".to_owned(),
            ));
            return rows;
        }
        (Ending::Exhausted, _) => "cover the search exactly once".to_owned(),
        (_, Some(share)) => {
            format!("cover {} of the search, none of it twice", summary::percent(share))
        }
        (_, None) => "are of random samples, and cannot be repeated".to_owned(),
    };
    rows.push(("records", format!("they {cover}")));
    for (evidence, what) in [
        (
            Evidence::Digest,
            "with the jobs of the plan; a repeat compares the counts, the digest of the survivors and the pairs",
        ),
        (
            Evidence::Counts,
            "with no digest or count of jobs; a repeat compares the counts and the pairs",
        ),
        (
            Evidence::Pairs,
            "counted in an older way; a repeat compares only the pairs, so it cannot show that work was skipped",
        ),
    ] {
        let count = audit.pieces_with(evidence);
        rows.extend((count > 0).then(|| ("pieces", format!("{count} {what}"))));
    }
    if let Extent::Sample { seed, .. } = extent {
        rows.push(("seed", seed.to_string()));
    }
    rows
}

/// What the repeated pieces show, if all agreed.
fn rows_of_findings(
    audit: &Audit,
    extent: Extent,
    findings: &Findings,
    time: Duration,
) -> Vec<(&'static str, String)> {
    let (done, all) = (findings.pieces, audit.pieces());
    if all == 0 {
        return Vec::new();
    }
    let which = match extent {
        Extent::Shard(shard) => format!("{done} of {all}, which are the pieces of shard {shard}"),
        _ if findings.is_complete => "every piece".to_owned(),
        _ => {
            format!(
                "{done} of {all} pieces, or {}% of the search",
                quantities::rounded(100.0 * findings.share)
            )
        }
    };
    let mut rows = vec![("repeated", format!("{which}, in {}", RoughTime(time)))];
    let uncounted = audit.pieces_with(Evidence::Pairs);
    if let Some(share) = findings.detectable_share.filter(|_| !findings.is_complete) {
        let fault = match uncounted {
            0 => "been skipped",
            _ if uncounted < all => "been skipped in the pieces whose counts are compared",
            _ => return rows,
        };
        // Rounding up errs towards claiming less.
        let (percent, confidence) = ((1000.0 * share).ceil() / 10.0, 100.0 * Findings::CONFIDENCE);
        rows.push((
            "power",
            format!("had more than {percent:.1}% of the search {fault}, this audit would have caught it with probability {confidence:.0}%"),
        ));
    }
    rows
}
