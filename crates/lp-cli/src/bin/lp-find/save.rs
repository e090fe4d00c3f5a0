//! `--save-compressed`: writes compressed pairs in a form that `--compressed` reads.

use std::fs::File;
use std::io::{BufWriter, Write};
use std::path::Path;

use anyhow::Context;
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
    let list = CompressedList::generate(problem, length, options.sample.get(), settings)?;
    if list.pairs.is_empty() {
        note!("no compressions of length {length} are complementary, so nothing was written");
        return Ok(Status::No);
    }
    let extent = match list.is_complete {
        true => "all there are, up to equivalence".to_owned(),
        false => format!("a sample with seed {}", options.seed),
    };
    let write = || {
        let mut file = BufWriter::new(File::create_new(path)?);
        writeln!(file, "# Complementary compressions for {problem}: {extent}")?;
        list.pairs.iter().try_for_each(|pair| writeln!(file, "{pair}"))?;
        file.flush()
    };
    write().with_context(|| format!("cannot write {}", path.display()))?;
    note!(
        "wrote {} compressed pairs of length {length} to {}: {extent}",
        list.pairs.len(),
        path.display()
    );
    Ok(Status::Yes)
}
