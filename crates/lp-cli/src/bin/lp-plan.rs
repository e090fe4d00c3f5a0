//! `lp-plan`: which subgroups and twists are impossible at a length, and what the others cost.

use std::ops::ControlFlow;
use std::process::ExitCode;
use std::time::{Duration, Instant};

use anyhow::Context;
use clap::Parser;
use itertools::Itertools;
use lp_cli::arguments::{self, Automorphisms};
use lp_cli::find_options::{command_to_classify, generators, plain_problem};
use lp_cli::output::Output;
use lp_cli::program::{self, Status};
use lp_core::{AbelianGroup, Kind, Length};
use lp_groups::{Multiplier, Multipliers, Subgroup};
use lp_search::{
    AnyProblem, Estimate, Event, Goal, Plan, Problem, Prospect, RoughTime, Settings, Verdict,
};
use serde_json::{Value, json};

/// The machine is timed on the start of the search at this length.
const TRIAL_LENGTH: usize = 55;

/// The trial lasts this many reports with progress. The median stretch between two of them counts,
/// since the first use of memory can stall a virtual machine for longer than the whole trial.
const TRIAL_REPORTS: usize = 6;

/// Shows, before any search, which multipliers are impossible and where a pair is most likely.
#[derive(Parser)]
#[command(
    name = "lp-plan",
    version,
    after_help = "\
Examples:
  lp-plan 185
  lp-plan 115 --multiplier 91
  lp-plan 106 --kind golay

Exit status: 0 some search may find a pair, 1 all are proved impossible, 2 bad input or error."
)]
struct Arguments {
    /// A length, or an abelian group such as 5x35
    #[arg(value_name = "LENGTH", value_parser = arguments::group, allow_negative_numbers = true)]
    group: AbelianGroup,
    /// The kind of pair: legendre, quaternary, golay or d-optimal
    #[arg(long, default_value_t)]
    kind: Kind,
    /// Only the subgroup with these generators, and its twists; 1 for none
    #[arg(long, value_name = "G[,G...]", allow_hyphen_values = true)]
    multiplier: Option<Automorphisms>,
    /// Generators of another subgroup, for the second sequence
    #[arg(long, value_name = "G[,G...]", allow_hyphen_values = true, requires = "multiplier")]
    multiplier_b: Option<Automorphisms>,
    /// Print JSON, for scripts
    #[arg(long)]
    json: bool,
}

fn main() -> ExitCode {
    program::run(|Arguments { group, kind, multiplier, multiplier_b, json }, output| {
        let base = plain_problem(kind, &group, [&multiplier, &multiplier_b].map(Option::as_ref))?;
        let settings = Settings::default();
        let prospects = lp_search::survey_any(&base, multiplier.is_none(), &[], &settings)?;
        let is_possible =
            prospects.iter().any(|prospect| matches!(prospect.verdict, Verdict::Open(_)));
        let speed = if is_possible { speed(&settings)? } else { 1.0 };
        let report = Report { prospects: &prospects, speed, settings: &settings };
        if json { report.write_json(&base, output) } else { report.write_text(output) }?;
        Ok(if is_possible { Status::Yes } else { Status::No })
    })
}

/// How many of the estimates' core-seconds this machine does in a second, with all its threads.
fn speed(settings: &Settings) -> anyhow::Result<f64> {
    let problem = Problem::new(Subgroup::trivial(Length::new(TRIAL_LENGTH)?))?;
    let plan = Plan::new(&problem, Goal::AllClasses, settings)?;
    let mut marks = vec![(Instant::now(), 0)];
    plan.run(settings, |event| {
        if let Event::Progress(progress) = event
            && progress.candidates > marks[marks.len() - 1].1
        {
            marks.push((Instant::now(), progress.candidates));
        }
        if marks.len() > TRIAL_REPORTS { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    })?;
    let rates = marks
        .iter()
        .tuple_windows()
        .map(|(from, to)| (to.1 - from.1) as f64 / (to.0 - from.0).as_secs_f64());
    let rate = rates
        .sorted_by(f64::total_cmp)
        .nth(TRIAL_REPORTS / 2 - 1)
        .context("the trial ended early")?;
    Ok(rate * plan.estimate().core_seconds / plan.estimate().candidates)
}

struct Report<'a> {
    prospects: &'a [Prospect<AnyProblem>],
    speed: f64,
    settings: &'a Settings,
}

impl Report<'_> {
    fn write_text(&self, output: &mut Output) -> anyhow::Result<()> {
        let (mut open, mut impossible) = (Vec::new(), Vec::new());
        for prospect in self.prospects {
            let problem = &prospect.problem;
            let mut row = vec![name(problem), orbits(problem).to_string()];
            match &prospect.verdict {
                Verdict::Open(Estimate { candidates, core_seconds, bytes, classes, .. }) => {
                    let time = Duration::try_from_secs_f64(core_seconds / self.speed);
                    row.extend([
                        format!("{candidates:.1e}"),
                        time.map_or("forever".to_owned(), |time| RoughTime(time).to_string()),
                        format!("{:.0}M", (bytes / f64::from(1 << 20)).ceil()),
                        rounded(*classes),
                        rounded(prospect.classes_per_core_hour() * self.speed),
                        command_to_classify(problem),
                    ]);
                    open.push(row);
                }
                verdict => {
                    row.push(match (verdict, wider(verdict)) {
                        (Verdict::Refuted(1), _) => "no two sums fit".to_owned(),
                        (Verdict::Refuted(length), _) => {
                            format!("no compressions of length {length} are complementary")
                        }
                        (_, Some(other)) => format!("a special case of {}", name(&other)),
                        (other, None) => format!("{other:?}"),
                    });
                    impossible.push(row);
                }
            }
        }
        let (threads, kernel) = (self.settings.threads(), self.settings.kernel());
        let title =
            format!("Estimated, most promising first (this machine: {threads} threads, {kernel})");
        let header = [
            "multipliers",
            "orbits",
            "candidates",
            "time",
            "memory",
            "classes",
            "per hour",
            "command",
        ];
        write_table(&title, &header, &open, output)?;
        if !open.is_empty() && !impossible.is_empty() {
            output.line("")?;
        }
        write_table("Proved impossible", &["multipliers", "orbits", "reason"], &impossible, output)
    }

    fn write_json(&self, base: &AnyProblem, output: &mut Output) -> anyhow::Result<()> {
        let search = |prospect: &Prospect<AnyProblem>| {
            let problem = &prospect.problem;
            let case = |other: AnyProblem| {
                let case =
                    json!({ "generators": generators_as_json(&other)[0], "twist": other.twist() });
                json!({ "special_case_of": case })
            };
            let (mut proof, mut estimate) =
                (wider(&prospect.verdict).map(case).into(), json!(null));
            match &prospect.verdict {
                Verdict::Refuted(length) => proof = json!({ "compressed_length": length }),
                Verdict::Open(open) => {
                    estimate = json!({
                        "candidates": open.candidates,
                        "seconds": open.core_seconds / self.speed,
                        "bytes": open.bytes.ceil(),
                        "classes": open.classes,
                        "classes_per_hour": prospect.classes_per_core_hour() * self.speed,
                    });
                }
                _ => {}
            }
            json!({
                "generators": generators_as_json(problem)[0],
                "generators_b": generators_as_json(problem)[1],
                "order": problem.multipliers()[0].order(),
                "orbits": orbits(problem),
                "twist": problem.twist(),
                "impossible": proof,
                "estimate": estimate,
                "command": command_to_classify(problem),
            })
        };
        let searches = self.prospects.iter().map(search).collect_vec();
        let (threads, kernel) = (self.settings.threads(), self.settings.kernel().to_string());
        let whole = json!({
            "kind": base.kind().to_string(),
            "length": base.group().order(),
            "group": base.group().factors(),
            "threads": threads,
            "kernel": kernel,
            "searches": searches,
        });
        output.line(format_args!("{whole:#}"))
    }
}

fn write_table(
    title: &str,
    header: &[&str],
    rows: &[Vec<String>],
    output: &mut Output,
) -> anyhow::Result<()> {
    if rows.is_empty() {
        return Ok(());
    }
    let header = header.iter().map(ToString::to_string).collect_vec();
    let lines = || [&header].into_iter().chain(rows);
    let widths = (0..header.len())
        .map(|column| lines().map(|row| row[column].len()).fold(0, usize::max))
        .collect_vec();
    output.line(title)?;
    lines().try_for_each(|row| {
        output.line(
            row.iter()
                .zip(&widths)
                .map(|(cell, &width)| format!("{cell:width$}"))
                .join("  ")
                .trim_end(),
        )
    })
}

/// The refuted problem that one is a special case of.
fn wider(verdict: &Verdict) -> Option<AnyProblem> {
    match verdict {
        Verdict::Implied(other) => Some((&**other).into()),
        Verdict::ImpliedByAny(other) => Some((**other).clone()),
        _ => None,
    }
}

fn name(problem: &AnyProblem) -> String {
    let twist = problem.twist().map_or(String::new(), |twist| format!(" twist {twist}"));
    let sides = generators(problem).map(|own| format!("<{}>", own.iter().join(", ")));
    format!("{}{twist}", sides.iter().dedup().join(" and "))
}

/// For each sequence, as numbers or matrices.
fn generators_as_json(problem: &AnyProblem) -> [Vec<Value>; 2] {
    let value = |own: Multiplier| match own {
        Multiplier::Power(power) => json!(power),
        Multiplier::Matrix(rows) => json!(rows),
        other => json!(other.to_string()),
    };
    generators(problem).map(|own| own.into_iter().map(value).collect())
}

/// The most on one sequence.
fn orbits(problem: &AnyProblem) -> usize {
    let count = |own: &Multipliers| {
        let is_least = |&x: &usize| own.tables().all(|table| usize::from(table[x]) >= x);
        (0..own.group().order()).filter(is_least).count()
    };
    problem.multipliers().map(count).into_iter().fold(0, usize::max)
}

fn rounded(value: f64) -> String {
    match value {
        0.01..10.0 => format!("{value:.2}"),
        10.0..1e5 => format!("{value:.0}"),
        _ => format!("{value:.0e}"),
    }
}
