//! `--save-compressed`: writes compressed pairs in a form that `--compressed` reads.

use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::Path;

use anyhow::{Context, ensure};
use lp_search::{AnyProblem, Claim, CompressedList, ListError, SearchError, Settings};

use super::options::Options;
use super::saved;
use super::stop;
use crate::output::note;

/// A file whose writes fail after a stop.
struct UntilStopped(File);

impl Write for UntilStopped {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if stop::is_requested() {
            Err(io::Error::other(SearchError::Cancelled))
        } else {
            self.0.write(bytes)
        }
    }

    fn flush(&mut self) -> io::Result<()> {
        self.0.flush()
    }
}

pub(crate) fn save(
    path: &Path,
    options: &Options,
    problem: &AnyProblem,
    settings: &Settings,
) -> anyhow::Result<Claim> {
    let group = problem.group();
    let quotient = options.compressed_length.clone().or_else(|| problem.quotients().pop());
    let quotient = quotient.with_context(|| match group.is_residues() {
        true => format!("{group} is prime, so it has no compressions"),
        false => {
            format!("these multipliers act on no quotient of {group}, so it has no compressions")
        }
    })?;
    let failure = || format!("cannot write {}", path.display());
    ensure!(!path.exists(), "{}: it exists already", failure());
    let list = match CompressedList::generate(problem, &quotient, options.sample.get(), settings) {
        Err(ListError::Search(error)) => Err(error)?,
        list => list?,
    };
    if list.pairs.is_empty() {
        note!("nothing was written");
        return Ok(list.claim);
    }
    let file = File::create_new(path).with_context(failure)?;
    let written = saved::write(&list, options.seed(), &mut BufWriter::new(UntilStopped(file)));
    // Part of a list would pass for the whole.
    match written.inspect_err(|_| drop(fs::remove_file(path))) {
        Err(_) if stop::is_requested() => Err(SearchError::Cancelled)?,
        written => written.with_context(failure)?,
    }
    let extent = match list.is_complete {
        true => "all there are, up to equivalence".to_owned(),
        false => format!("a sample with seed {}", options.seed()),
    };
    let count = list.pairs.len();
    let pairs = if count == 1 { "pair" } else { "pairs" };
    note!("wrote {count} compressed {pairs} of length {quotient} to {}: {extent}", path.display());
    Ok(list.claim)
}
