//! Other people's programs on the same searches. Their pairs must fall into exactly our classes.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::str::FromStr;

use anyhow::{Context, ensure};
use itertools::Itertools;
use lp_core::{BinarySequence, LegendrePair};
use lp_groups::{Equivalence, classes};

use super::Commands;
use super::run::Run;
use crate::document::{self, table};

#[derive(Clone)]
pub(super) struct Peer {
    kind: Kind,
    program: PathBuf,
}

#[derive(Clone, Copy)]
enum Kind {
    /// tylerlumsden/GolayPair.
    GolayPair,
    /// `lp_orbit_search` in umaia1234/agentic-conjectures.
    Orbit,
}

impl FromStr for Peer {
    type Err = anyhow::Error;

    fn from_str(text: &str) -> anyhow::Result<Self> {
        let (name, path) = text.split_once('=').context("a peer is NAME=PATH")?;
        let kind = match name.to_ascii_lowercase().as_str() {
            "golaypair" => Kind::GolayPair,
            "orbit" => Kind::Orbit,
            _ => anyhow::bail!("unknown peer `{name}`: the peers are golaypair and orbit"),
        };
        let program = Path::new(path)
            .canonicalize()
            .with_context(|| format!("there is no program {path}"))?;
        Ok(Self { kind, program })
    }
}

pub(super) fn measure(peers: &[Peer], commands: &Commands) -> anyhow::Result<String> {
    let mut rows = Vec::new();
    for peer in peers {
        // The length, the multiplier, and for GolayPair its compression factor.
        let (name, searches) = match peer.kind {
            Kind::GolayPair => ("GolayPair", [(35, 1, 5), (39, 1, 3)]),
            Kind::Orbit => ("the orbit search", [(91, 9, 1), (55, 34, 1)]),
        };
        for (length, multiplier, factor) in searches {
            let (theirs, pairs) = peer.search(length, multiplier, factor)?;
            let found = classes(pairs, Equivalence::WithReversal);
            let arguments = format!("{length} --multiplier {multiplier}");
            let ours = commands.classify(&format!("{arguments} --threads 1"), found.len())?;
            ensure!(
                ours.printed.lines().eq(found.iter().map(ToString::to_string)),
                "{name} finds other classes"
            );
            rows.push(vec![
                format!("`{arguments}`"),
                name.to_owned(),
                format!("{:.1} s", theirs.seconds),
                format!("{:.3} s", ours.seconds),
                format!("{:.0}x", theirs.seconds / ours.seconds),
            ]);
        }
    }
    Ok(table(&["`lp-find … --all --threads 1`", "peer", "the peer", "lp-find", "ratio"], &rows))
}

impl Peer {
    fn search(
        &self,
        length: usize,
        multiplier: usize,
        factor: usize,
    ) -> anyhow::Result<(Run, Vec<LegendrePair>)> {
        let folder = tempfile::tempdir()?;
        let (arguments, output) = match self.kind {
            Kind::GolayPair => (
                format!("{length} --paf=-2 -c {factor} 1 -d . gen sort match uncompress"),
                format!("order-{length}/{length}-pairs-1"),
            ),
            Kind::Orbit => (format!("{length} {multiplier} 1 22 pairs"), "pairs".to_owned()),
        };
        let run =
            Run::once(Command::new(&self.program).args(arguments.split(' ')).current_dir(&folder))?;
        ensure!(run.status == Some(0), "{} failed", self.program.display());
        let pairs = document::read(&folder.path().join(output))?;
        Ok((run, pairs.lines().map(|line| self.pair(line, length)).try_collect()?))
    }

    fn pair(&self, line: &str, length: usize) -> anyhow::Result<LegendrePair> {
        let Kind::GolayPair = self.kind else { return Ok(line.parse()?) };
        let entries: Vec<i8> = line.split_whitespace().map(str::parse).try_collect()?;
        let (a, b) = entries.split_at_checked(length).context("a short line")?;
        Ok(LegendrePair::new(BinarySequence::from_signs(a)?, BinarySequence::from_signs(b)?)?)
    }
}
