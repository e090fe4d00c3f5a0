//! `--save-compressed`: writes compressed pairs in a form that `--compressed` reads.

use std::fs::{self, File};
use std::io::{BufWriter, Write};
use std::path::Path;

use anyhow::{Context, ensure};
use lp_cli::find_options::Options;
use lp_cli::note;
use lp_cli::program::Status;
use lp_search::{CompressedList, Problem, Settings};

pub(crate) fn save(
    path: &Path,
    options: &Options,
    problem: &Problem,
    settings: &Settings,
) -> anyhow::Result<Status> {
    let largest =
        || options.length.divisors().into_iter().rev().nth(1).filter(|&divisor| divisor > 1);
    let length = options.compressed_length.or_else(largest);
    let length = length
        .with_context(|| format!("{} is prime, so it has no compressions", options.length))?;
    let failure = || format!("cannot write {}", path.display());
    ensure!(!path.exists(), "{}: it exists already", failure());
    let list = CompressedList::generate(problem, length, options.sample.get(), settings)?;
    if list.pairs.is_empty() {
        note!("no compressions of length {length} are complementary, so nothing was written");
        return Ok(Status::No);
    }
    let extent = match list.is_complete {
        true => "all there are, up to equivalence".to_owned(),
        false => format!("a sample with seed {}", options.seed),
    };
    let file = File::create_new(path).with_context(failure)?;
    let write = || {
        let mut file = BufWriter::new(file);
        writeln!(file, "# Complementary compressions for {problem}: {extent}")?;
        list.pairs.iter().try_for_each(|pair| writeln!(file, "{pair}"))?;
        file.flush()
    };
    // Part of a list would pass for the whole.
    write().inspect_err(|_| drop(fs::remove_file(path))).with_context(failure)?;
    note!(
        "wrote {} compressed pairs of length {length} to {}: {extent}",
        list.pairs.len(),
        path.display()
    );
    Ok(Status::Yes)
}
