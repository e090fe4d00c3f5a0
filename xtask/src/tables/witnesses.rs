//! Stored pairs that witness values of x, each under the search that finds it.

use std::collections::BTreeSet;
use std::path::Path;
use std::process::Stdio;
use std::{fmt, fs};

use anyhow::{Context, bail, ensure};
use lp_compress::FifthSplit;
use lp_core::LegendrePair;

use crate::process::cargo;

const HEADER: &str = "\
# Balanced pairs behind the table of x values in docs/tables.md, each under the search that finds it.
# Add to them with `cargo xtask tables --add 'lp-find ...'`, or by hand in the same form.
";
const PROGRAM: &str = "lp-find";

/// A command, and some of the balanced pairs that it prints.
pub(super) struct Search {
    pub(super) command: String,
    pub(super) pairs: Vec<LegendrePair>,
}

pub(super) struct Witnesses {
    searches: Vec<Search>,
}

/// The `|x|` of a pair that meets the conjecture.
pub(super) fn balanced_x(pair: &LegendrePair) -> Option<i64> {
    FifthSplit::of(pair).ok().filter(|split| split.is_balanced()).map(|split| split.x().abs())
}

impl Witnesses {
    pub(super) fn read(path: &Path) -> anyhow::Result<Self> {
        let parse = || Self::parse(&fs::read_to_string(path)?);
        parse().with_context(|| format!("cannot use the pairs in {}", path.display()))
    }

    /// Checks every pair exactly, and that it is balanced.
    fn parse(text: &str) -> anyhow::Result<Self> {
        let mut searches: Vec<Search> = Vec::new();
        for (number, line) in content_lines(text) {
            if line.starts_with(PROGRAM) {
                searches.push(Search { command: line.to_owned(), pairs: Vec::new() });
                continue;
            }
            let pair: LegendrePair = line.parse().with_context(|| format!("line {number}"))?;
            ensure!(balanced_x(&pair).is_some(), "line {number}: the pair is not balanced");
            let Some(search) = searches.last_mut() else {
                bail!("line {number}: a pair must follow the {PROGRAM} command that finds it");
            };
            search.pairs.push(pair);
        }
        Ok(Self { searches })
    }

    pub(super) fn searches(&self) -> &[Search] {
        &self.searches
    }

    /// Stores, of what the command printed, the first balanced pair with each new length and `|x|`.
    pub(super) fn add(&mut self, command: &str, output: &str) -> anyhow::Result<usize> {
        arguments_of(command)?;
        let key = |pair: &LegendrePair| Some((pair.length(), balanced_x(pair)?));
        let stored = self.searches.iter().flat_map(|search| &search.pairs);
        let mut known: BTreeSet<_> = stored.filter_map(key).collect();
        let mut pairs = Vec::new();
        for (number, line) in content_lines(output) {
            let pair = line.parse().with_context(|| format!("line {number} of the output"))?;
            if key(&pair).is_some_and(|key| known.insert(key)) {
                pairs.push(pair);
            }
        }
        let added = pairs.len();
        if added > 0 {
            self.searches.push(Search { command: command.to_owned(), pairs });
            self.searches.sort_by_key(|search| search.pairs.first().map(LegendrePair::length));
        }
        Ok(added)
    }

    /// Forgets the pairs of these lengths, or of all if none is given, and stores what `run` makes
    /// of their commands.
    pub(super) fn redo(
        &mut self,
        lengths: &[usize],
        run: impl Fn(&str) -> anyhow::Result<String>,
    ) -> anyhow::Result<()> {
        let has_length =
            |search: &Search, l| search.pairs.iter().any(|pair| pair.length().get() == l);
        for &l in lengths {
            let is_stored = self.searches.iter().any(|search| has_length(search, l));
            ensure!(is_stored, "no stored pair has length {l}, so there is no search to redo");
        }
        let is_chosen = |search: &mut Search| {
            lengths.is_empty() || lengths.iter().any(|&l| has_length(search, l))
        };
        for Search { command, .. } in self.searches.extract_if(.., is_chosen).collect::<Vec<_>>() {
            self.add(&command, &run(&command)?)?;
        }
        Ok(())
    }
}

impl fmt::Display for Witnesses {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(HEADER)?;
        for search in &self.searches {
            writeln!(formatter, "\n{}", search.command)?;
            search.pairs.iter().try_for_each(|pair| writeln!(formatter, "{pair}"))?;
        }
        Ok(())
    }
}

/// Runs a search with the workspace's own build of the program, and returns what it prints.
pub(super) fn run(command: &str) -> anyhow::Result<String> {
    let arguments = arguments_of(command)?;
    eprintln!("{command}");
    let output = cargo()
        .args(["run", "--quiet", "--release", "--bin", PROGRAM, "--"])
        .args(arguments)
        .stderr(Stdio::inherit())
        .output()
        .context("cannot start cargo")?;
    // A search with a time limit ends with status 3, and what it printed until then is good.
    ensure!(
        matches!(output.status.code(), Some(0 | 3)),
        "`{command}` ended with {}",
        output.status
    );
    Ok(String::from_utf8(output.stdout)?)
}

fn arguments_of(command: &str) -> anyhow::Result<Vec<&str>> {
    let mut words = command.split_whitespace();
    let is_search = words.next() == Some(PROGRAM) && command.starts_with(PROGRAM);
    ensure!(is_search && !command.contains('\n'), "`{command}` is not one {PROGRAM} command");
    Ok(words.collect())
}

/// The lines that are neither empty nor comments, with their numbers.
fn content_lines(text: &str) -> impl Iterator<Item = (usize, &str)> {
    let lines = (1..).zip(text.lines().map(str::trim));
    lines.filter(|(_, line)| !line.is_empty() && !line.starts_with('#'))
}

#[cfg(test)]
mod tests {
    use super::*;

    const OF_FIVE: &str = "+++-- ++-+-";
    const SWAPPED: &str = "++-+- +++--";

    fn refusal(text: &str) -> String {
        format!("{:#}", Witnesses::parse(text).err().unwrap())
    }

    #[test]
    fn a_bad_line_is_named() {
        assert!(refusal("lp-find 5\n+++-- +++--").starts_with("line 2: the PAFs add to 2"));
        assert!(refusal("lp-find 3\n\n++- ++-").starts_with("line 3: the pair is not balanced"));
        assert!(refusal(OF_FIVE).contains("must follow"));
    }

    #[test]
    fn one_pair_is_stored_for_each_x_and_reads_back() {
        let mut witnesses = Witnesses::parse("").unwrap();
        assert_eq!(witnesses.add("lp-find 5", &format!("{OF_FIVE}\n{SWAPPED}")).unwrap(), 1);
        assert_eq!(witnesses.add("lp-find 5 --all", SWAPPED).unwrap(), 0);
        assert!(witnesses.add("ls", OF_FIVE).is_err());
        let text = Witnesses::parse(&witnesses.to_string()).unwrap().to_string();
        assert_eq!(text, format!("{HEADER}\nlp-find 5\n{OF_FIVE}\n"));
    }

    #[test]
    fn redoing_keeps_only_what_the_search_finds() {
        let mut witnesses = Witnesses::parse(&format!("lp-find 5\n{OF_FIVE}")).unwrap();
        assert!(witnesses.redo(&[15], |_| Ok(String::new())).is_err());
        witnesses.redo(&[5], |_| Ok(SWAPPED.to_owned())).unwrap();
        assert_eq!(witnesses.searches()[0].pairs[0].to_string(), SWAPPED);
        witnesses.redo(&[], |_| Ok(String::new())).unwrap();
        assert!(witnesses.searches().is_empty());
    }
}
