//! `--save-compressed`: writes compressed pairs in a form that `--compressed` reads.

use std::fs::{self, File};
use std::io::BufWriter;
use std::path::Path;

use anyhow::{Context, ensure};
use lp_cli::find_options::Options;
use lp_cli::{note, saved};
use lp_search::{Claim, CompressedList, ListError, Problem, Settings};

pub(crate) fn save(
    path: &Path,
    options: &Options,
    problem: &Problem,
    settings: &Settings,
) -> anyhow::Result<Claim> {
    let largest =
        || problem.length().divisors().into_iter().rev().nth(1).filter(|&divisor| divisor > 1);
    let length = options.compressed_length.or_else(largest);
    let length = length
        .with_context(|| format!("{} is prime, so it has no compressions", problem.length()))?;
    let failure = || format!("cannot write {}", path.display());
    ensure!(!path.exists(), "{}: it exists already", failure());
    let list = match CompressedList::generate(problem, length, options.sample.get(), settings) {
        Err(ListError::Search(error)) => Err(error)?,
        list => list?,
    };
    if list.pairs.is_empty() {
        note!("nothing was written");
        return Ok(list.claim);
    }
    let file = File::create_new(path).with_context(failure)?;
    let written = saved::write(&list, options.seed, &mut BufWriter::new(file));
    // Part of a list would pass for the whole.
    written.inspect_err(|_| drop(fs::remove_file(path))).with_context(failure)?;
    let extent = match list.is_complete {
        true => "all there are, up to equivalence".to_owned(),
        false => format!("a sample with seed {}", options.seed),
    };
    let count = list.pairs.len();
    note!("wrote {count} compressed pairs of length {length} to {}: {extent}", path.display());
    Ok(list.claim)
}
