//! The report for people: one screen, or all its tables.

use itertools::Itertools;
use lp_catalog::Standing;
use lp_search::{AnyProblem, Estimate, RoughTime, Verdict};

use super::lengths::Selection;
use super::report::{Report, Row};
use crate::quantities::{rounded, rounded_size};
use crate::searched::search_of;
use crate::summary;

/// One screen shows so many remaining searches with the most classes for an hour, and so many with the most
/// classes at any cost. A search that is among both appears once.
const BEST_FOR_AN_HOUR: usize = 8;
const BEST_AT_ANY_COST: usize = 4;

/// A shorter time would print as zero.
const LEAST_SECONDS: f64 = 0.01;

/// The lines of the summary that fits one screen.
pub(crate) fn screen(report: &Report, selection: &Selection) -> Vec<String> {
    let mut lines = vec![standing(report, selection)];
    let count = |is_counted: &dyn Fn(&Row) -> bool| {
        report.rows.iter().filter(|row| is_counted(row)).count()
    };
    let (refuted, direct) = (
        count(&|row| row.estimate().is_none()),
        count(&|row| matches!(row.prospect.verdict, Verdict::Refuted(_))),
    );
    lines.extend((refuted > 0).then(|| format!(
        "Proved impossible: {refuted} of {}, {direct} by sums or compressions and the others as their special cases.",
        searches(report.rows.len())
    )));
    let (searched, directly) =
        (count(&|row| row.searched.is_some()), count(&|row| row.found().is_some()));
    lines.push(match (searched, count(&|row| row.found() > Some(0))) {
        (0, _) => "Searched already: none that the atlas records.".to_owned(),
        (_, with_pairs) => format!(
            "Searched already: {directly}, and {} as their special cases. Pairs were found in {with_pairs}.",
            searched - directly
        ),
    });

    let open = report.possible().filter(|(row, _)| row.searched.is_none()).collect_vec();
    let chances =
        open.iter().copied().filter(|(_, estimate)| estimate.has_a_chance()).collect_vec();
    let unlikely =
        open.iter().filter(|(_, estimate)| estimate.classes < Estimate::LEAST_CHANCE).count();
    lines.push(format!(
        "Not searched yet: {}, of which {unlikely} expect under {} classes and {} more are too large. With a chance: {}.",
        open.len(),
        Estimate::LEAST_CHANCE,
        open.len() - unlikely - chances.len(),
        chances.len()
    ));
    let best = estimates(report, "The best searches that remain", best(&chances).into_iter());
    lines.extend(best.into_iter().flat_map(|table| [String::new()].into_iter().chain(table)));
    lines.push("--all shows every search.".to_owned());
    lines
}

/// The searches for one screen, out of some that come with the most classes for an hour first.
fn best<'a>(chances: &[(&'a Row, &'a Estimate)]) -> Vec<(&'a Row, &'a Estimate)> {
    let classes = |rank: &usize| chances[*rank].1.classes;
    let by_classes = (0..chances.len()).sorted_by(|a, b| classes(b).total_cmp(&classes(a)));
    let ranks = (0..chances.len()).take(BEST_FOR_AN_HOUR).chain(by_classes.take(BEST_AT_ANY_COST));
    ranks.sorted().dedup().map(|rank| chances[rank]).collect()
}

/// The lines of all tables, with an empty line between two tables.
pub(crate) fn tables(report: &Report) -> Vec<String> {
    let searched = report.rows.iter().filter_map(|row| {
        let result = match row.found() {
            Some(classes) => summary::classes(classes),
            None => format!("a special case of {}", name(&row.searched.as_ref()?.problem)),
        };
        Some((row, vec![result]))
    });
    let impossible = report.rows.iter().filter_map(|row| {
        let reason = match row.prospect.verdict {
            Verdict::Refuted(1) => "no two sums fit".to_owned(),
            Verdict::Refuted(length) => {
                format!("no compressions of length {length} are complementary")
            }
            _ => format!("a special case of {}", name(row.wider()?)),
        };
        Some((row, vec![reason]))
    });

    let tables = [
        estimates(report, "Estimated, most promising first", report.possible()),
        table(report, "Proved impossible", &["reason"], impossible),
        table(report, "Searched already", &["result"], searched),
    ];
    Itertools::intersperse(tables.into_iter().flatten(), vec![String::new()]).concat()
}

fn standing(report: &Report, Selection { known, impossible, .. }: &Selection) -> String {
    if let ([(base, standing)], 0) = (&report.lengths[..], known + impossible) {
        let group = base.group();
        return match standing {
            Standing::Known(_) => format!(
                "Length {group}: a pair is known, which `lp-known {}` prints ({standing}).",
                search_of(base).length_and_kind()
            ),
            Standing::Impossible => {
                format!("Length {group}: no pair exists, since no two sums fit.")
            }
            Standing::Open => format!("Length {group} is open: no pair is known."),
            Standing::NotStored => match base.kind().family() {
                Some(family) => format!("Length {group}: {family} difference families."),
                None => format!("Length {group}: the catalogue has no pair."),
            },
        };
    }
    let with_pair =
        report.lengths.iter().filter(|length| matches!(length.1, Standing::Known(_))).count();
    let left_out = [(known, "with a known pair"), (impossible, "at which no two sums fit")];
    let left_out = left_out
        .iter()
        .filter(|reason| *reason.0 > 0)
        .map(|(count, why)| format!("{count} {why}"))
        .join(" and ");
    let left_out = if left_out.is_empty() { left_out } else { format!(" Left out: {left_out}.") };
    format!(
        "Lengths planned: {}, of which {with_pair} have a known pair.{left_out}",
        report.lengths.len()
    )
}

fn searches(count: usize) -> String {
    format!("{count} search{}", if count == 1 { "" } else { "es" })
}

fn estimates<'a>(
    report: &Report,
    title: &str,
    rows: impl Iterator<Item = (&'a Row, &'a Estimate)> + Clone,
) -> Option<Vec<String>> {
    let (machine, is_rough) =
        (&report.machine, rows.clone().any(|(_, estimate)| estimate.is_rough));
    let cells = |(row, estimate): (&'a Row, &Estimate)| {
        let figures = [
            estimate.candidates_as_text(),
            RoughTime::of_seconds(machine.seconds(estimate).max(LEAST_SECONDS)),
            rounded_size(estimate.bytes),
            rounded(estimate.classes),
            rounded(machine.classes_per_hour(estimate)),
        ];
        let command = match estimate.is_within_reach() {
            Some(true) => search_of(row.problem()).command(),
            Some(false) => "too large to search".to_owned(),
            None => format!("lp-plan {}", search_of(row.problem()).arguments_without_twist()),
        };
        let command = command + if row.searched.is_some() { "  # searched already" } else { "" };
        let mark = if estimate.is_rough { "~" } else { "" };
        (row, figures.iter().map(|figure| format!("{mark}{figure}")).chain([command]).collect())
    };
    let (threads, kernel) = (machine.threads, machine.settings.kernel());
    let plural = if threads == 1 { "" } else { "s" };
    let title = format!("{title} ({threads} thread{plural} as fast as this machine's, {kernel})");
    let header = ["candidates", "time", "memory", "classes", "per hour", "command"];
    let mut lines = table(report, &title, &header, rows.map(cells))?;
    lines.extend(is_rough.then(|| "~ marks a rough figure. With --multiplier, lp-plan gives that of the search's own plan.".to_owned()));
    Some(lines)
}

/// Each row is named before its cells. `None` if there is none.
fn table<'a>(
    report: &Report,
    title: &str,
    header: &[&str],
    rows: impl Iterator<Item = (&'a Row, Vec<String>)>,
) -> Option<Vec<String>> {
    let skipped = usize::from(report.lengths.len() == 1);
    let header = ["length", "multipliers", "orbits"].iter().chain(header).map(ToString::to_string);
    let named = |(row, cells): (&Row, Vec<String>)| {
        let names =
            [row.problem().group().to_string(), name(row.problem()), row.orbits().to_string()];
        names.into_iter().chain(cells).skip(skipped).collect_vec()
    };
    let rows =
        [header.skip(skipped).collect_vec()].into_iter().chain(rows.map(named)).collect_vec();
    let width = |column: usize| rows.iter().map(|row| row[column].len()).fold(0, usize::max);
    let widths = (0..rows[0].len()).map(width).collect_vec();
    let line = |row: &Vec<String>| {
        let mut cells = row.iter().zip(&widths).map(|(cell, &width)| format!("{cell:width$}"));
        cells.join("  ").trim_end().to_owned()
    };
    (rows.len() > 1).then(|| [title.to_owned()].into_iter().chain(rows.iter().map(line)).collect())
}

fn name(problem: &AnyProblem) -> String {
    let search = search_of(problem);
    let sides = search.generators().map(|generators| format!("<{}>", generators.iter().join(", ")));
    let is_named = problem.symmetries().is_empty() || !problem.has_only_exact_multipliers();
    let multipliers = is_named.then(|| sides.iter().dedup().join(" and "));
    let symmetries = problem.symmetries().iter().map(|symmetry| format!("exactly {symmetry}"));
    let twist = problem.twist().map(|twist| format!("twist {twist}"));
    multipliers.into_iter().chain(symmetries).chain(twist).join(" ")
}
