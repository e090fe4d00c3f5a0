//! Runs the criterion benchmarks, and gathers their rates.

use std::fs;
use std::path::Path;

use anyhow::{Context, ensure};
use serde_json::Value;

use crate::document::{self, table};
use crate::process;

pub(super) fn measure() -> anyhow::Result<String> {
    let results = tempfile::tempdir()?;
    let mut cargo = process::cargo();
    cargo
        .args(["bench", "--locked", "-p", "lp-benches", "--", "--noplot"])
        .env("CRITERION_HOME", results.path());
    ensure!(cargo.stdout(std::io::stderr()).status()?.success(), "a benchmark failed");

    let mut rates = Vec::new();
    for group in fs::read_dir(results.path())? {
        for benchmark in fs::read_dir(group?.path())? {
            rates.push(rate(&benchmark?.path().join("new"))?);
        }
    }
    rates.sort_by(|a, b| a.0.cmp(&b.0));
    let reference =
        rates.iter().find(|(name, _)| name == "sieve/reference").context("no reference")?.1;
    let row = |(name, rate): (String, f64)| {
        let ratio = if name.starts_with("sieve/") {
            format!("{:.0}x", rate / reference)
        } else {
            String::new()
        };
        vec![name, format!("{rate:.2e}"), ratio]
    };
    let rows: Vec<_> = rates.into_iter().map(row).collect();
    Ok(table(&["benchmark, one thread", "items a second", "against the reference"], &rows))
}

/// A benchmark's name, and its items a second at the median time.
fn rate(folder: &Path) -> anyhow::Result<(String, f64)> {
    let json = |name: &str| {
        anyhow::Ok(serde_json::from_str::<Value>(&document::read(&folder.join(name))?)?)
    };
    let (about, estimates) = (json("benchmark.json")?, json("estimates.json")?);
    let figures = || {
        let nanoseconds = estimates["median"]["point_estimate"].as_f64()?;
        Some((
            about["full_id"].as_str()?.to_owned(),
            about["throughput"]["Elements"].as_f64()? * 1e9 / nanoseconds,
        ))
    };
    figures().with_context(|| format!("cannot read criterion's results in {}", folder.display()))
}
