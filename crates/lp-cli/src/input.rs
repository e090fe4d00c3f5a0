//! Reading a file or standard input.

use std::fs::File;
use std::io::{self, IsTerminal, Read};
use std::path::Path;

use anyhow::{Context, ensure};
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
        let bytes =
            if is_stdin { bounded(io::stdin()) } else { File::open(path).and_then(bounded) };
        let bytes = bytes.with_context(|| format!("cannot read {name}"))?;
        ensure!(
            bytes.len() <= MAX_BYTES,
            "{name} is larger than the limit of {} MiB: split it",
            MAX_BYTES >> 20
        );
        Ok(Self { name, bytes })
    }
}

fn bounded(source: impl Read) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    source.take(MAX_BYTES as u64 + 1).read_to_end(&mut bytes)?;
    Ok(bytes)
}
