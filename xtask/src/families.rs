//! `cargo xtask families`: the cyclic difference families with two blocks, for all feasible parameters.

use std::collections::BTreeMap;
use std::num::NonZeroUsize;
use std::ops::{ControlFlow, RangeInclusive};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::time::{Duration, Instant};

use anyhow::{Context, bail, ensure};
use itertools::{Itertools, iproduct};
use lp_core::{AbelianGroup, AnyPair, BinarySequence, FamilyParameters, Kind};
use lp_search::{
    AnyProblem, Goal, Plan, RoughTime, SearchError, Settings, classify_any, first_pair,
};

use crate::census::records::whole;
use crate::document;

const DOCUMENT: &str = "docs/families.md";
const INTRODUCTION: &str = include_str!("families.md");

/// The lengths up to this one take seconds together, and are always counted afresh.
const LAST_QUICK_LENGTH: usize = 36;

/// How long one thread looks for a family, at the lengths whose classes are not counted.
const PATIENCE: Duration = Duration::from_secs(600);

/// The cells of each row.
type Rows = BTreeMap<FamilyParameters, Vec<String>>;

/// The second cell of a row, and a family if there is one.
type Answer = (String, Option<AnyPair>);

/// A table of the page.
struct Section {
    title: &'static str,
    lengths: RangeInclusive<usize>,
    question: &'static str,
    answer: fn(&AnyProblem) -> anyhow::Result<Answer>,
}

const SECTIONS: [Section; 2] = [
    Section {
        title: "All classes, to length 50",
        lengths: 2..=50,
        question: "classes",
        answer: count,
    },
    Section {
        title: "Existence, to length 64",
        lengths: 51..=64,
        question: "exists",
        answer: decide,
    },
];

#[derive(clap::Args)]
pub(crate) struct Options {
    /// Change nothing, and fail if the document is stale
    #[arg(long)]
    check: bool,
    /// Recount every length to 50, which takes some minutes; otherwise the rows above length 36 are kept
    #[arg(long)]
    slow: bool,
}

pub(crate) fn run(options: &Options) -> anyhow::Result<()> {
    let path = document::in_workspace(DOCUMENT);
    let page = document::read(&path)?;
    let last_fresh = if options.slow { *SECTIONS[0].lengths.end() } else { LAST_QUICK_LENGTH };
    let stored = |section: &Section, parameters: FamilyParameters| {
        document::stored_row(&page, section.title, &parameters.to_string())
    };
    let mut rows = Rows::from_iter(
        cases()
            .filter_map(|(section, parameters)| Some((parameters, stored(section, parameters)?))),
    );
    for (section, parameters) in cases() {
        match rows.get(&parameters) {
            None if options.check => bail!("{DOCUMENT} has no row for {parameters}"),
            Some(row) if parameters.length() > last_fresh => check_family(parameters, row)
                .with_context(|| format!("{DOCUMENT}, {parameters}"))?,
            // A missing row may take minutes, so it is saved at once.
            _ => {
                if rows.insert(parameters, section.row(parameters)?).is_none() {
                    document::write(&path, &text(&rows))?;
                }
            }
        }
    }
    document::renew(&path, &text(&rows), "families", options.check)
}

fn cases() -> impl Iterator<Item = (&'static Section, FamilyParameters)> {
    SECTIONS.iter().flat_map(|section| {
        iproduct!(
            [section],
            section.lengths.clone().flat_map(FamilyParameters::feasible).collect_vec()
        )
    })
}

fn text(rows: &Rows) -> String {
    let tables = SECTIONS.iter().map(|Section { title, lengths, question, .. }| {
        let own = rows.iter().filter(|(parameters, _)| lengths.contains(&parameters.length()));
        let header = ["(v; r, s; λ)", question, "a first block", "its second block"];
        format!(
            "\n## {title}\n\n{}\n",
            document::table(&header, &own.map(|(_, row)| row.clone()).collect_vec())
        )
    });
    format!("{INTRODUCTION}{}", tables.format(""))
}

impl Section {
    fn row(&self, parameters: FamilyParameters) -> anyhow::Result<Vec<String>> {
        let (group, start) = (AbelianGroup::new(&[parameters.length()])?, Instant::now());
        let (answer, family) = (self.answer)(&whole(Kind::Family(parameters), &group)?)?;
        if parameters.length() > LAST_QUICK_LENGTH {
            eprintln!("{parameters}: {answer}, in {}", RoughTime(start.elapsed()));
        }
        let block = |side: usize| {
            let entries = family.iter().flat_map(|family| family.sequences()[side].exponents());
            entries.positions(|&exponent| exponent == 2).join(" ")
        };
        Ok(vec![parameters.to_string(), answer, block(0), block(1)])
    }
}

/// The number of classes. If there is none, the planner's second route must find none either.
fn count(problem: &AnyProblem) -> anyhow::Result<Answer> {
    let classes = classify_any(problem)?;
    if classes.is_empty() {
        let settings = Settings::default().with_route(NonZeroUsize::new(2).expect("2 is not 0"));
        let again = Plan::new(problem, Goal::AllClasses, &settings)?
            .run(&settings, |_| ControlFlow::Continue(()))?;
        ensure!(again.classes.is_empty(), "two routes disagree on {problem}");
    }
    Ok((classes.len().to_string(), classes.into_iter().next()))
}

/// Whether there is a family, as far as one thread can tell within [`PATIENCE`].
fn decide(problem: &AnyProblem) -> anyhow::Result<Answer> {
    let stop = Arc::new(AtomicBool::new(false));
    let settings =
        Settings::default().with_threads(NonZeroUsize::MIN).with_cancel_flag(stop.clone());
    std::thread::spawn(move || {
        std::thread::sleep(PATIENCE);
        stop.store(true, Relaxed);
    });
    Ok(match first_pair(problem, &settings) {
        Ok(family) => (if family.is_some() { "yes" } else { "no" }.to_owned(), family),
        Err(SearchError::Cancelled) => ("undecided".to_owned(), None),
        Err(error) => return Err(error.into()),
    })
}

/// A row that says there is a family must show one, and no other row may.
fn check_family(parameters: FamilyParameters, row: &[String]) -> anyhow::Result<()> {
    let [_, answer, a, b] = row else { bail!("the row does not have four cells") };
    if ["0", "no", "undecided"].contains(&answer.as_str()) {
        ensure!(a.is_empty() && b.is_empty(), "the row shows a family, but says `{answer}`");
        return Ok(());
    }
    let sequence = |block: &str| {
        let block: Vec<usize> = block.split_whitespace().map(str::parse).try_collect()?;
        anyhow::Ok((&BinarySequence::from_fn(parameters.length(), |x| !block.contains(&x))).into())
    };
    let group = AbelianGroup::new(&[parameters.length()])?;
    Ok(AnyPair::new(Kind::Family(parameters), group, [sequence(a)?, sequence(b)?]).map(drop)?)
}
