//! `lp-plan`: which subgroups and twists are impossible at a length, and what the others cost.

use std::ops::ControlFlow;
use std::process::ExitCode;
use std::time::{Duration, Instant};

use anyhow::Context;
use clap::Parser;
use itertools::Itertools;
use lp_cli::arguments::{self, Generators};
use lp_cli::find_options::command_to_classify;
use lp_cli::output::Output;
use lp_cli::program::{self, Status};
use lp_core::Length;
use lp_groups::Subgroup;
use lp_search::{Estimate, Event, Goal, Plan, Problem, Prospect, RoughTime, Settings, Verdict};
use serde_json::json;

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

Exit status: 0 some search may find a pair, 1 all are proved impossible, 2 bad input or error."
)]
struct Arguments {
    /// An odd length
    #[arg(value_parser = arguments::length, allow_negative_numbers = true)]
    length: Length,
    /// Only the subgroup with these generators, and its twists; 1 for none
    #[arg(long, value_name = "G[,G...]", allow_hyphen_values = true)]
    multiplier: Option<Generators>,
    /// Print JSON, for scripts
    #[arg(long)]
    json: bool,
}

fn main() -> ExitCode {
    program::run(|Arguments { length, multiplier, json }, output| {
        let base = Problem::new(Subgroup::trivial(length))?;
        let subgroups = match multiplier {
            Some(generators) => vec![generators.subgroup(length)?],
            None => Subgroup::all(length),
        };
        let settings = Settings::default();
        let prospects = lp_search::survey(&base, &subgroups, &settings)?;
        let is_possible =
            prospects.iter().any(|prospect| matches!(prospect.verdict, Verdict::Open(_)));
        let speed = if is_possible { speed(&settings)? } else { 1.0 };
        let report = Report { prospects: &prospects, speed, settings: &settings };
        if json { report.write_json(length, output) } else { report.write_text(output) }?;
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
    prospects: &'a [Prospect],
    speed: f64,
    settings: &'a Settings,
}

impl Report<'_> {
    fn write_text(&self, output: &mut Output) -> anyhow::Result<()> {
        let (mut open, mut impossible) = (Vec::new(), Vec::new());
        for prospect in self.prospects {
            let problem = &prospect.problem;
            let mut row = vec![name(problem), problem.subgroup().orbits().len().to_string()];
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
                    row.push(match verdict {
                        Verdict::Refuted(length) => {
                            format!("no compressions of length {length} are complementary")
                        }
                        Verdict::Implied(other) => format!("a special case of {}", name(other)),
                        other => format!("{other:?}"),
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

    fn write_json(&self, length: Length, output: &mut Output) -> anyhow::Result<()> {
        let search = |prospect: &Prospect| {
            let problem = &prospect.problem;
            let (mut proof, mut estimate) = (json!(null), json!(null));
            match &prospect.verdict {
                Verdict::Refuted(length) => proof = json!({ "compressed_length": length }),
                Verdict::Implied(other) => {
                    let case = json!({ "generators": other.subgroup().generators(), "twist": other.twist() });
                    proof = json!({ "special_case_of": case });
                }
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
                "generators": problem.subgroup().generators(),
                "order": problem.subgroup().order(),
                "orbits": problem.subgroup().orbits().len(),
                "twist": problem.twist(),
                "impossible": proof,
                "estimate": estimate,
                "command": command_to_classify(problem),
            })
        };
        let searches = self.prospects.iter().map(search).collect_vec();
        let (threads, kernel) = (self.settings.threads(), self.settings.kernel().to_string());
        let whole = json!({ "length": length.get(), "threads": threads, "kernel": kernel, "searches": searches });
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

fn name(problem: &Problem) -> String {
    let twist = problem.twist().map_or(String::new(), |twist| format!(" twist {twist}"));
    format!("{}{twist}", problem.subgroup())
}

fn rounded(value: f64) -> String {
    match value {
        0.01..10.0 => format!("{value:.2}"),
        10.0..1e5 => format!("{value:.0}"),
        _ => format!("{value:.0e}"),
    }
}
