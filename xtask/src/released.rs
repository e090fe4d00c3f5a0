//! `cargo xtask released`: what was written against a release still works.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use anyhow::{Context, ensure};
use clap::Parser;
use itertools::Itertools;
use lp_cli::find_options;

use crate::document::{self, in_workspace, workspace};
use crate::process::{self, printed_by};

/// The commits that were released.
const RELEASES: [&str; 1] = ["46c43ba"];

/// Re-exports from another crate, which cargo-semver-checks cannot follow and takes for removed.
/// `crates/lp-search/tests/released_api.rs` pins them instead.
const RE_EXPORTS: [&str; 4] =
    ["lp_search::Kernel", "lp_search::KernelError", "lp_search::Shard", "lp_search::ShardError"];

pub(crate) fn run() -> anyhow::Result<()> {
    for commit in RELEASES {
        let release = unpacked(commit)?;
        let count = accept_searches(&release)?;
        println!("lp-find accepts the {count} searches that the pages of {commit} name.");
        let mut tests = process::cargo();
        tests.args(["test", "--workspace", "--test", "documentation", "examples_print"]);
        printed_by(tests.env("LP_PAGES", &release))?;
        println!("The examples of {commit} print what they did.");
        let count = compare_interfaces(&release)?;
        println!("The {count} libraries of {commit} keep their interfaces.");
    }
    Ok(())
}

/// A folder with the files of a commit.
fn unpacked(commit: &str) -> anyhow::Result<PathBuf> {
    let folder = in_workspace("target/released").join(commit);
    fs::create_dir_all(&folder)?;
    let archive = folder.with_extension("tar");
    let mut git = Command::new("git");
    git.current_dir(workspace()).args(["archive", commit, "--output"]).arg(&archive);
    printed_by(&mut git).context("this check needs a checkout with its history")?;
    printed_by(Command::new("tar").arg("-xf").arg(archive).current_dir(&folder))?;
    Ok(folder)
}

/// Most searches that a page names take too long to run, so only their arguments are tried.
fn accept_searches(release: &Path) -> anyhow::Result<usize> {
    let mut pages = vec![release.join("README.md")];
    for entry in fs::read_dir(release.join("docs"))? {
        pages
            .extend(Some(entry?.path()).filter(|path| path.extension().is_some_and(|e| e == "md")));
    }
    let text: String = pages.iter().map(|page| document::read(page)).try_collect()?;
    let searches = searches(&text);
    ensure!(!searches.is_empty(), "the pages name no search");
    for search in &searches {
        let options = find_options::Options::try_parse_from(search.split(' '))
            .with_context(|| search.clone())?;
        // The file of such a search is made by an example, which is run.
        if options.compressed.is_none() {
            options.problem().with_context(|| search.clone())?;
        }
    }
    Ok(searches.len())
}

/// The commands of `lp-find` that give a length and have no shell variable.
fn searches(text: &str) -> Vec<String> {
    let commands = text.replace("2>&1", "");
    let commands = commands.split("lp-find ").skip(1);
    commands
        .filter_map(|rest| rest.split(['`', '\n', '|', '>', ';', '#']).next())
        .filter(|words| words.starts_with(|c: char| c.is_ascii_digit()) && !words.contains('$'))
        .map(|words| format!("lp-find {}", words.split_whitespace().join(" ")))
        .unique()
        .collect()
}

/// Returns how many libraries were compared. That of `lp-cli` is no interface.
fn compare_interfaces(release: &Path) -> anyhow::Result<usize> {
    let mut check = process::cargo();
    check.args(["semver-checks", "--color", "never", "--release-type", "minor", "--baseline-root"]);
    check.arg(release).stdin(Stdio::null());
    let mut count = 0;
    for entry in fs::read_dir(release.join("crates"))? {
        let name = entry?.file_name();
        if name != "lp-cli" {
            check.arg("--package").arg(name);
            count += 1;
        }
    }
    let output = check.output()?;
    let [report, notes] =
        [&output.stdout, &output.stderr].map(|bytes| String::from_utf8_lossy(bytes));
    ensure!(
        notes.matches(" Summary ").count() == count,
        "cargo-semver-checks did not compare every library; is it installed?\n{notes}"
    );
    let (excused, breaks): (Vec<_>, Vec<_>) = findings(&report).partition(|own| is_re_export(own));
    ensure!(
        breaks.is_empty() && (output.status.success() || !excused.is_empty()),
        "a released interface has changed:\n{}\n\n{report}",
        breaks.join("\n")
    );
    Ok(count)
}

/// The lines of a report that each name one item.
fn findings(report: &str) -> impl Iterator<Item = &str> {
    let lists = report.split("Failed in:\n").skip(1);
    lists.flat_map(|list| list.lines().take_while(|line| !line.is_empty())).map(str::trim)
}

fn is_re_export(finding: &str) -> bool {
    let item = finding.split_once(", previously in file").and_then(|(own, _)| own.split_once(' '));
    item.is_some_and(|(_, path)| RE_EXPORTS.contains(&path))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_the_re_exports_are_excused() {
        let report = "--- failure enum_missing ---\n\nFailed in:\n  \
            enum lp_search::Kernel, previously in file a.rs:1\n  \
            enum lp_search::Goal, previously in file b.rs:2\n\n\
            --- failure inherent_method_missing ---\n\nFailed in:\n  Plan::new, previously in file c.rs:3\n";
        assert_eq!(findings(report).map(is_re_export).collect_vec(), [true, false, false]);
    }

    #[test]
    fn searches_are_cut_from_prose_and_from_pipes() {
        let text = "`lp-find 5 --all` or `lp-find L`\n$ lp-find 7  --all 2>&1 | head\nlp-find 9 --shard $i/3";
        assert_eq!(searches(text), ["lp-find 5 --all", "lp-find 7 --all"]);
    }
}
