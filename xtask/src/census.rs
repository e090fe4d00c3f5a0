//! `cargo xtask census`: counts all classes of the small lengths, without a multiplier.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::time::Instant;

use anyhow::{Context, ensure};
use itertools::Itertools;
use lp_compress::Balance;
use lp_core::Length;
use lp_groups::{Equivalence, Subgroup, classes, common_multiplier_group};
use lp_search::{Problem, RoughTime, classify};
use sha2::{Digest, Sha256};

use crate::document;

const DOCUMENT: &str = "docs/census.md";
const INTRODUCTION: &str = include_str!("census.md");
const HEADER: [&str; 7] = [
    "length",
    "classes",
    "without reversal",
    "with a multiplier",
    "balanced",
    "published",
    "digest",
];

/// The lengths up to this one take seconds together, and are always counted afresh.
const LAST_QUICK_LENGTH: usize = 45;
const SLOW_LENGTHS: [usize; 4] = [47, 49, 51, 55];

/// Table 3 of the preprint of Fletcher, Gysin and Seberry (2001).
const PUBLISHED: [(usize, usize); 15] = [
    (3, 1),
    (5, 1),
    (7, 1),
    (11, 2),
    (13, 4),
    (17, 7),
    (19, 9),
    (23, 28),
    (29, 139),
    (31, 200),
    (33, 284),
    (37, 679),
    (41, 1463),
    (43, 2013),
    (45, 3058),
];

#[derive(clap::Args)]
pub(crate) struct Options {
    /// Change nothing, and fail if the document is stale
    #[arg(long)]
    check: bool,
    /// Count lengths 47 to 55 too, which takes minutes; otherwise their rows are kept
    #[arg(long)]
    slow: bool,
    /// Write each length's classes to LENGTH.txt in this folder
    #[arg(long, value_name = "DIR")]
    save: Option<PathBuf>,
}

pub(crate) fn run(options: &Options) -> anyhow::Result<()> {
    let path = document::in_workspace(DOCUMENT);
    let stored = if options.slow { BTreeMap::new() } else { stored_rows(&document::read(&path)?) };
    let mut rows = Vec::new();
    for length in (3..=LAST_QUICK_LENGTH).step_by(2).chain(SLOW_LENGTHS) {
        rows.push(if options.slow || length <= LAST_QUICK_LENGTH {
            count(Length::new(length)?, options.save.as_deref())?
        } else {
            let row = stored.get(&length).cloned();
            row.with_context(|| format!("there is no row for {length}: run with --slow"))?
        });
    }
    let too_low =
        rows.iter().filter(|row| row[5].ends_with("too low")).map(|row| &row[0]).join(", ");
    let table = document::table(&HEADER, &rows);
    let fresh = format!(
        "{INTRODUCTION}\n{table}\n\nThe published count is too low at lengths {too_low}.\n"
    );
    if options.check {
        document::check(&path, &fresh, "census")
    } else {
        document::write(&path, &fresh)
    }
}

fn count(length: Length, folder: Option<&Path>) -> anyhow::Result<Vec<String>> {
    let start = Instant::now();
    let papers =
        classify(&Problem::new(Subgroup::trivial(length))?.with_equivalence(Equivalence::Paper))?;
    let all = classes(papers.iter().cloned(), Equivalence::WithReversal);
    eprintln!("length {length}: {} classes in {}", all.len(), RoughTime(start.elapsed()));

    let printed: String = all.iter().map(|pair| format!("{pair}\n")).collect();
    if let Some(folder) = folder {
        document::write(&folder.join(format!("{length}.txt")), &printed)?;
    }
    let with_multiplier =
        all.iter().filter(|pair| common_multiplier_group(pair).order() > 1).count();
    let balanced =
        || all.iter().filter(|pair| Balance::Conjecture.holds_for(pair)).count().to_string();
    let published = match PUBLISHED.iter().find(|(l, _)| *l == length.get()) {
        None => String::new(),
        Some(&(_, count)) => {
            ensure!(
                count <= all.len(),
                "only {} of the {count} published classes at {length}",
                all.len()
            );
            format!("{count}{}", if count < all.len() { ", too low" } else { "" })
        }
    };
    let digest = Sha256::digest(&printed)[..8].iter().map(|byte| format!("{byte:02x}")).join("");
    Ok(vec![
        length.to_string(),
        all.len().to_string(),
        papers.len().to_string(),
        with_multiplier.to_string(),
        if length.get().is_multiple_of(5) { balanced() } else { String::new() },
        published,
        format!("`{digest}`"),
    ])
}

fn stored_rows(document: &str) -> BTreeMap<usize, Vec<String>> {
    let row = |line: &str| {
        let cells = line.strip_prefix('|')?.strip_suffix('|')?.split('|');
        let cells = cells.map(|cell| cell.trim().to_owned()).collect_vec();
        Some((cells[0].parse().ok()?, cells)).filter(|(_, cells)| cells.len() == HEADER.len())
    };
    document.lines().filter_map(row).collect()
}
