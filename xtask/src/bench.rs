//! `cargo xtask bench`: the criterion benchmarks, whole searches and the peers, in one run.

mod peers;
mod pgp;
mod run;
mod steps;

use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, ensure};
use clap::ValueEnum;
use serde_json::Value;

use self::peers::Peer;
use self::run::Run;
use crate::document::table;
use crate::process::{self, printed_by};

/// Searches with the classes that they must find. Those of under a second run several times.
const SEARCHES: [(&str, usize); 20] = [
    ("85 --multiplier 69", 1),
    ("95 --multiplier 39", 2),
    ("117 --multiplier 16", 4),
    ("129 --multiplier 49", 2),
    ("133 --multiplier 11", 17),
    ("147 --multiplier 67", 6),
    ("155 --multiplier 36", 1),
    ("185 --multiplier 26 --twist 8", 0),
    ("185 --multiplier 26 --twist 68", 0),
    ("195 --multiplier 94", 2),
    ("43 --multiplier 1", 2014),
    ("45 --multiplier 1", 3059),
    ("47 --multiplier 1", 3812),
    ("49 --multiplier 1", 5554),
    ("51 --multiplier 1", 13466),
    ("55 --multiplier 1", 18046),
    ("130 --kind golay --multiplier 61", 2),
    ("40 --kind golay --multiplier 1", 9281),
    ("26 --kind quaternary --multiplier 1", 2938),
    ("45 --kind d-optimal --multiplier 1", 6376),
];

/// More than a minute on one thread.
const LONG_SEARCH: (&str, usize) = ("55 --multiplier 1", 18046);

#[derive(clap::Args)]
pub(crate) struct Options {
    /// A peer's program, built by you: golaypair=PATH, orbit=PATH or pgp=PATH
    #[arg(long, value_name = "NAME=PATH")]
    peer: Vec<Peer>,
    /// Only these parts [default: all]
    #[arg(long, value_delimiter = ',')]
    only: Vec<Part>,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Part {
    Steps,
    Searches,
    Peers,
    Threads,
}

pub(crate) fn run(options: &Options) -> anyhow::Result<()> {
    let commands = Commands(process::build("release", &["lp-find", "lp-plan"])?);
    for part in Part::value_variants()
        .iter()
        .filter(|part| options.only.is_empty() || options.only.contains(part))
    {
        let text = match part {
            Part::Steps => steps::measure()?,
            Part::Searches => searches(&commands)?,
            Part::Peers if options.peer.is_empty() => "No peer was given with --peer.".to_owned(),
            Part::Peers => peers::measure(&options.peer, &commands)?,
            Part::Threads => threads(&commands)?,
        };
        println!("{text}\n");
    }
    Ok(())
}

/// The folder of the built commands.
struct Commands(PathBuf);

impl Commands {
    fn command(&self, name: &str) -> Command {
        Command::new(Path::new(&self.0).join(name))
    }

    /// Runs `lp-find --all`, and checks how many classes it prints.
    fn classify(&self, arguments: &str, classes: usize) -> anyhow::Result<Run> {
        let run = Run::median(|| {
            let mut command = self.command("lp-find");
            command.args(arguments.split(' ')).arg("--all");
            command
        })?;
        let (printed, status) = (run.printed.lines().count(), run.status);
        ensure!(
            (printed, status) == (classes, Some((classes == 0).into())),
            "lp-find {arguments} printed {printed} classes, not {classes}, with status {status:?}"
        );
        Ok(run)
    }

    /// What `lp-plan` forecasts for a search: seconds and classes.
    fn forecast(&self, arguments: &str) -> anyhow::Result<(f64, f64)> {
        let (subgroup, twist) = match arguments.split_once(" --twist ") {
            Some((subgroup, twist)) => (subgroup, Some(twist.parse()?)),
            None => (arguments, None),
        };
        let plan = printed_by(self.command("lp-plan").args(subgroup.split(' ')).arg("--json"))?;
        let plan: Value = serde_json::from_str(&plan)?;
        let mut searches = plan["searches"].as_array().into_iter().flatten();
        let estimate = searches
            .find(|search| search["twist"].as_u64() == twist)
            .map(|search| &search["estimate"]);
        let figures = estimate
            .and_then(|estimate| estimate["seconds"].as_f64().zip(estimate["classes"].as_f64()));
        figures.with_context(|| format!("lp-plan has no estimate for {arguments}"))
    }
}

fn searches(commands: &Commands) -> anyhow::Result<String> {
    let mut rows = Vec::new();
    for (arguments, classes) in SEARCHES {
        let (seconds, expected) = commands.forecast(arguments)?;
        let run = commands.classify(arguments, classes)?;
        rows.push(vec![
            format!("`{arguments}`"),
            format!("{:.2} s", run.seconds),
            format!("{seconds:.2} s"),
            format!("{}M", run.peak_bytes >> 20),
            classes.to_string(),
            if expected < 1.0 { format!("{expected:.0e}") } else { format!("{expected:.0}") },
        ]);
    }
    Ok(table(
        &["`lp-find … --all`", "time", "forecast", "peak memory", "classes", "expected"],
        &rows,
    ))
}

fn threads(commands: &Commands) -> anyhow::Result<String> {
    let (arguments, classes) = LONG_SEARCH;
    let [one, two] = [1, 2]
        .map(|threads| commands.classify(&format!("{arguments} --threads {threads}"), classes));
    let (one, two) = (one?, two?);
    ensure!(one.printed == two.printed, "one thread and two print different classes");
    let times = [format!("{:.1} s", one.seconds), format!("{:.1} s", two.seconds)];
    let row = [format!("`{arguments}`")]
        .into_iter()
        .chain(times)
        .chain([format!("{:.2}x", one.seconds / two.seconds)]);
    Ok(table(&["`lp-find … --all`", "one thread", "two threads", "ratio"], &[row.collect()]))
}
