//! Times a program, and takes its peak memory.

use std::io::{Seek, read_to_string};
use std::path::PathBuf;
use std::process::{Command, Stdio};
use std::time::Instant;

use anyhow::{Context, ensure};
use wait4::Wait4;

use crate::process;

/// A run of under a second is repeated this often.
const REPEATS: usize = 5;

/// Two commands are compared by so many runs of each, or by one if those take `LONG_TURN` seconds together.
const TURNS: usize = 3;
const LONG_TURN: f64 = 60.0;

pub(super) struct Run {
    /// From its start to its end, on the clock.
    pub(super) seconds: f64,
    pub(super) peak_bytes: u64,
    pub(super) status: Option<i32>,
    /// Its standard output, and its standard error.
    pub(super) printed: String,
    pub(super) notes: String,
}

impl Run {
    pub(super) fn once(command: &mut Command) -> anyhow::Result<Self> {
        eprintln!("{command:?}");
        let [output, errors] = [tempfile::tempfile()?, tempfile::tempfile()?];
        command.stdin(Stdio::null()).stdout(output.try_clone()?).stderr(errors.try_clone()?);
        let start = Instant::now();
        let usage = command.spawn().with_context(|| format!("cannot run {command:?}"))?.wait4()?;
        let (seconds, peak_bytes) = (start.elapsed().as_secs_f64(), usage.rusage.maxrss);
        let [printed, notes] =
            [output, errors].map(|mut file| file.rewind().and(read_to_string(file)));
        Ok(Self {
            seconds,
            peak_bytes,
            status: usage.status.code(),
            printed: printed?,
            notes: notes?,
        })
    }

    /// The one run of a long command, or the median run of a short one.
    pub(super) fn median(command: impl Fn() -> Command) -> anyhow::Result<Self> {
        let mut runs = vec![Self::once(&mut command())?];
        while runs[0].seconds < 1.0 && runs.len() < REPEATS {
            runs.push(Self::once(&mut command())?);
        }
        Ok(Self::middle(runs))
    }

    /// The median run of each of two commands, which take turns so that both meet the same load.
    pub(super) fn interleaved(
        runs: [&dyn Fn() -> anyhow::Result<Self>; 2],
    ) -> anyhow::Result<[Self; 2]> {
        let mut all = [Vec::new(), Vec::new()];
        for side in [0, 1, 1, 0].into_iter().cycle().take(2 * TURNS) {
            all[side].push(runs[side]()?);
            if let [[first], [second]] = all.each_ref().map(Vec::as_slice)
                && first.seconds + second.seconds > LONG_TURN
            {
                break;
            }
        }
        Ok(all.map(Self::middle))
    }

    fn middle(mut runs: Vec<Self>) -> Self {
        runs.sort_by(|a, b| a.seconds.total_cmp(&b.seconds));
        runs.swap_remove(runs.len() / 2)
    }

    /// Fails unless this run of `lp-find` has printed so many classes.
    pub(super) fn with_classes(self, arguments: &str, classes: usize) -> anyhow::Result<Self> {
        let (printed, status) = (self.printed.lines().count(), self.status);
        ensure!(
            (printed, status) == (classes, Some((classes == 0).into())),
            "lp-find {arguments} printed {printed} classes, not {classes}, with status {status:?}"
        );
        Ok(self)
    }
}

/// The folder of the built commands.
pub(super) struct Commands(pub(super) PathBuf);

impl Commands {
    pub(super) fn command(&self, name: &str) -> Command {
        process::command(self.0.join(name))
    }

    /// Runs `lp-find --all`, and checks how many classes it prints.
    pub(super) fn classify(&self, arguments: &str, classes: usize) -> anyhow::Result<Run> {
        let run = Run::median(|| {
            let mut command = self.command("lp-find");
            command.args(arguments.split(' ')).arg("--all");
            command
        })?;
        run.with_classes(arguments, classes)
    }
}
