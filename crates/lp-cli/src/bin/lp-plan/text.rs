//! The report for people: one screen, or all its tables.

use itertools::Itertools;
use lp_cli::find_options::{command_to_classify, generators, groups_of, length_and_kind};
use lp_cli::standing::Standing;
use lp_cli::summary;
use lp_search::{AnyProblem, Estimate, RoughTime, Verdict};

use crate::lengths::Selection;
use crate::report::{Report, Row};

/// The open searches that one screen shows.
const BEST_ROWS: usize = 8;

/// Its lines.
pub(crate) fn screen(report: &Report, selection: &Selection) -> Vec<String> {
    let mut lines = vec![standing(report, selection)];
    let count = |is_counted: &dyn Fn(&Row) -> bool| {
        report.rows.iter().filter(|row| is_counted(row)).count()
    };
    let impossible = count(&|row| row.estimate().is_none());
    let refuted = count(&|row| matches!(row.prospect.verdict, Verdict::Refuted(_)));
    lines.push(format!(
        "Proved impossible: {impossible} of {}, {refuted} by sums or compressions and the others as their special cases.",
        searches(report.rows.len())
    ));
    let (searched, own) =
        (count(&|row| row.searched.is_some()), count(&|row| row.found().is_some()));
    lines.push(match (searched, count(&|row| row.found() > Some(0))) {
        (0, _) => "Searched already: none that the atlas records.".to_owned(),
        (_, with_pairs) => format!(
            "Searched already: {own}, and {} as their special cases. Pairs were found in {with_pairs}.",
            searched - own
        ),
    });
    let open = report.possible().filter(|(row, _)| row.searched.is_none());
    let near = open.clone().filter(|(_, estimate)| estimate.is_within_reach() == Some(true));
    let (open, quick) =
        (open.count(), near.clone().filter(|own| report.machine.seconds(own.1) < 60.0).count());
    lines.push(format!("Open: {open}, of which {} are within the reach of lp-find, and {quick} take under a minute.", near.clone().count()));
    let best = estimates(report, "The best open searches", near.take(BEST_ROWS));
    lines.extend(best.into_iter().flat_map(|table| [String::new()].into_iter().chain(table)));
    lines.push("--all shows every search.".to_owned());
    lines
}

/// Their lines, with an empty one between two tables.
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
            _ => format!("a special case of {}", name(&row.wider()?)),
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
                "Length {group}: a pair is known, which `lp-known {}` prints ({}).",
                length_and_kind(base),
                standing.brief()
            ),
            Standing::Impossible => {
                format!("Length {group}: no pair exists, since no two sums fit.")
            }
            Standing::Open => format!("Length {group} is open: no pair is known."),
            Standing::NotStored => format!("Length {group}: the catalogue has no pair."),
        };
    }
    let with_pair = report.lengths.iter().filter(|own| matches!(own.1, Standing::Known(_))).count();
    let left_out = [(known, "with a known pair"), (impossible, "at which no two sums fit")];
    let left_out = left_out
        .iter()
        .filter(|own| *own.0 > 0)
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
    let (machine, is_rough) = (&report.machine, rows.clone().any(|(_, own)| own.is_rough));
    let cells = |(row, estimate): (&'a Row, &Estimate)| {
        let figures = [
            format!("{:.1e}", estimate.candidates),
            machine.time(estimate).map_or("forever".to_owned(), |time| RoughTime(time).to_string()),
            format!("{:.0}M", (estimate.bytes / f64::from(1 << 20)).ceil()),
            rounded(estimate.classes),
            rounded(machine.classes_per_hour(estimate)),
        ];
        let command = match estimate.is_within_reach() {
            Some(true) => command_to_classify(row.problem()),
            Some(false) => "too large to search".to_owned(),
            None => format!("lp-plan {}", groups_of(row.problem())),
        };
        let mark = if estimate.is_rough { "~" } else { "" };
        (row, figures.iter().map(|own| format!("{mark}{own}")).chain([command]).collect())
    };
    let (threads, kernel) = (machine.settings.threads(), machine.settings.kernel());
    let title = format!("{title} (this machine: {threads} threads, {kernel})");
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
    let twist = problem.twist().map_or(String::new(), |twist| format!(" twist {twist}"));
    let sides = generators(problem).map(|own| format!("<{}>", own.iter().join(", ")));
    format!("{}{twist}", sides.iter().dedup().join(" and "))
}

fn rounded(value: f64) -> String {
    match value {
        0.01..10.0 => format!("{value:.2}"),
        10.0..1e5 => format!("{value:.0}"),
        _ => format!("{value:.1e}"),
    }
}
