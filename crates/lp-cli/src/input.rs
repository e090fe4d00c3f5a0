//! Reading a file, standard input, or sequences that are typed as arguments.

use std::ffi::OsString;
use std::fs::File;
use std::io::{self, IsTerminal, Read};
use std::path::{Path, PathBuf};

use anyhow::Context;
use itertools::Itertools;
use lp_notation::limits::MAX_BYTES;

use crate::note;

/// The bytes of one input, and what messages call it.
pub struct Input {
    /// The path as it was given, or `stdin`.
    pub name: String,
    /// The whole content.
    pub bytes: Vec<u8>,
}

impl Input {
    /// Reads a file, or standard input for the path `-`. Endless input is cut off and refused.
    pub fn read(path: &Path) -> anyhow::Result<Self> {
        let is_stdin = path == Path::new("-");
        let name = if is_stdin { "stdin".to_owned() } else { path.display().to_string() };
        if is_stdin && io::stdin().is_terminal() {
            note!("Reading standard input. End it with Ctrl-D (Ctrl-Z on Windows).");
        }
        let bytes = if is_stdin {
            bounded(io::stdin())
        } else if path.metadata().is_ok_and(|own| own.len() > MAX_BYTES as u64) {
            Ok(None)
        } else {
            File::open(path).and_then(bounded)
        };
        let bytes = bytes.with_context(|| format!("cannot read {name}"))?.with_context(|| {
            format!("{name} is larger than the limit of {} MiB: split it", MAX_BYTES >> 20)
        })?;
        Ok(Self { name, bytes })
    }

    /// The arguments, one on each line, if they are no files but sequences.
    pub fn typed(paths: &[PathBuf]) -> Option<Self> {
        let is_typed = |path: &PathBuf| path.to_str().is_some_and(is_sequence) && !path.exists();
        let are_typed =
            paths.iter().all(is_typed) && paths.iter().any(|own| own.as_os_str().len() > 1);
        are_typed.then(|| {
            let bytes = paths.iter().map(|own| own.display()).join("\n").into_bytes();
            Self { name: "arguments".to_owned(), bytes }
        })
    }
}

/// The command line, with a typographic minus at the start of each sequence that would pass for a flag.
pub fn arguments_with_sequences() -> impl Iterator<Item = OsString> {
    let words = [OsString::new()].into_iter().chain(std::env::args_os()).tuple_windows();
    words.map(|(before, word)| {
        match word.to_str().filter(|own| own.len() > 2 && is_sequence(own)) {
            Some(own)
                if own.starts_with('-')
                    && before != "--multiplier"
                    && before != "--length"
                    && !Path::new(own).exists() =>
            {
                own.replacen('-', "−", 1).into()
            }
            _ => word,
        }
    })
}

fn is_sequence(word: &str) -> bool {
    word.chars().all(|own| "+-−0123ij,; [](){}".contains(own))
}

/// None if it is past the limit. The buffer grows in small steps, to stay within a cap on memory.
fn bounded(mut source: impl Read) -> io::Result<Option<Vec<u8>>> {
    let mut bytes = Vec::new();
    while bytes.len() <= MAX_BYTES {
        let step = bytes.len() / 16 + 4096;
        bytes.try_reserve_exact(step + 1)?;
        if source.by_ref().take(step as u64).read_to_end(&mut bytes)? == 0 {
            return Ok(Some(bytes));
        }
    }
    Ok(None)
}
