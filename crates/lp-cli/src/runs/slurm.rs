//! `slurm`: writes the script of a job array that runs the shards of one search.

use std::env;
use std::num::NonZeroU32;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::Duration;

use anyhow::{Context, anyhow, bail, ensure};
use clap::Args;
use itertools::Itertools;
use lp_search::{RunFolder, Shard};

use crate::console::StandardError;
use crate::output::{Output, note};
use crate::program::Status;
use crate::{find, quantities, shell};

/// Slurm's own default for `MaxArraySize`.
const USUAL_ARRAY_LIMIT: NonZeroU32 = NonZeroU32::new(1001).unwrap();

/// The seconds before the time limit at which a task is told to stop. Slurm may send the signal up
/// to a minute earlier still.
const WARNING_SECONDS: u32 = 90;

/// With less, Slurm might requeue a task before it has recorded any work.
const MIN_TIME: Duration = Duration::from_secs(600);

/// Ends a task that gets nowhere before it has used up an allocation.
const MAX_REQUEUES: u32 = 100;

/// `lp-find` takes three quarters of the job's memory, and the rest must hold its base.
const MIN_MEBIBYTES: usize = 256;

#[derive(Args)]
pub(crate) struct Job {
    /// How many shards to cut the search into
    #[arg(long, value_name = "N", allow_negative_numbers = true)]
    shards: u32,
    /// Cores for each array task
    #[arg(long, value_name = "N", allow_negative_numbers = true, default_value = "4")]
    cores: NonZeroU32,
    /// Memory for each array task, as sbatch's --mem [default: the script asks for none, and gets
    /// the site's default]
    #[arg(long, visible_alias = "mem", value_name = "SIZE", value_parser = quantities::size)]
    memory: Option<usize>,
    /// Memory for each core instead, as sbatch's --mem-per-cpu
    #[arg(long, visible_alias = "mem-per-cpu", value_name = "SIZE", value_parser = quantities::size, conflicts_with = "memory")]
    memory_per_core: Option<usize>,
    /// The time after which an array task stops and is requeued
    #[arg(long, value_name = "TIME", value_parser = quantities::duration, default_value = "4h")]
    time: Duration,
    /// The most tasks in an array; with more shards, a task does several in turn [default: what
    /// scontrol reports, or else 1001]
    #[arg(long, value_name = "N", allow_negative_numbers = true)]
    max_array_size: Option<NonZeroU32>,
    /// The arguments of lp-find, with --run-dir
    #[arg(last = true, required = true, value_name = "SEARCH")]
    search: Vec<String>,
}

impl Job {
    /// Writes the script. `program` is the path of `lp-runs`.
    pub(crate) fn write(&self, program: &Path, output: &mut Output) -> anyhow::Result<Status> {
        Shard::new(0, self.shards)?;
        ensure!(self.time >= MIN_TIME, "--time must be at least {}m", MIN_TIME.as_secs() / 60);
        ensure!(
            self.memory.is_none_or(|bytes| bytes >= MIN_MEBIBYTES << 20),
            "--memory must be at least {MIN_MEBIBYTES}M"
        );
        let cores = self.cores.get() as usize;
        ensure!(
            self.memory_per_core
                .is_none_or(|bytes| bytes.saturating_mul(cores) >= MIN_MEBIBYTES << 20),
            "--memory-per-core times --cores must be at least {MIN_MEBIBYTES}M"
        );
        let folder = self.checked_folder()?;
        let limit = self.max_array_size.map_or_else(array_limit, Ok)?;
        let turns = self.shards.div_ceil(limit.get());
        output.text(self.script(&lp_find_beside(program), self.shards.div_ceil(turns))?)?;
        if turns > 1 {
            note!(
                "an array holds at most {limit} tasks, so each does up to {turns} shards in turn"
            );
        }
        if self.memory_request().is_none() {
            note!(
                "each task gets the site's default memory; --memory or --memory-per-core asks for an amount"
            );
        }
        note!(
            "submit this script with sbatch; for the result, run\n    lp-runs merge {}",
            word(&folder)?
        );
        Ok(Status::Yes)
    }

    /// Refuses now what every task would refuse after its wait in the queue.
    fn checked_folder(&self) -> anyhow::Result<PathBuf> {
        let words = ["lp-find"].into_iter().chain(self.search.iter().map(String::as_str));
        let options =
            find::Options::of_words(&words.map(Into::into).collect_vec()).map_err(|error| {
                let message = error.to_string();
                anyhow!(
                    "in the arguments of lp-find: {}",
                    message.trim_start_matches("error: ").trim()
                )
            })?;
        let set_by_job = [
            (options.shard.is_some(), "--shard", "--shards"),
            (options.machine.threads.is_some(), "--threads", "--cores"),
            (options.machine.memory.is_some(), "--memory", "--memory"),
            (options.time_limit.is_some(), "--time-limit", "--time"),
        ];
        if let Some((_, given, instead)) = set_by_job.into_iter().find(|option| option.0) {
            bail!("the job sets lp-find's {given}: give {instead} before the `--` instead");
        }
        ensure!(
            options.compressed.as_deref() != Some(Path::new("-")),
            "a job has no standard input: give --compressed a file"
        );
        ensure!(!options.proof, "a shard prints no proof: leave out --proof");
        let (problem, goal, settings) =
            (options.problem(&StandardError::default())?, options.goal(), options.settings());
        let folder = options.run_dir.clone();
        let folder =
            folder.context("the shards need a folder to share: give --run-dir after the `--`")?;
        RunFolder::check(&folder, &problem, goal, &settings)
            .map_err(|error| options.explained(error, &problem))?;
        Ok(folder)
    }

    /// The script's line that asks for memory. There is none by default: some sites refuse `--mem`,
    /// some refuse `--mem-per-cpu` too, and sbatch refuses a job that has both.
    fn memory_request(&self) -> Option<String> {
        let by_task = self.memory.map(|bytes| ("mem", bytes));
        let (option, bytes) =
            by_task.or(self.memory_per_core.map(|bytes| ("mem-per-cpu", bytes)))?;
        Some(format!("#SBATCH --{option}={}M\n", bytes.div_ceil(1 << 20)))
    }

    /// No text of the user's goes into an `#SBATCH` line, whose quoting is not the shell's.
    fn script(&self, lp_find: &Path, tasks: u32) -> anyhow::Result<String> {
        let Self { shards, cores, .. } = self;
        let memory = self.memory_request().unwrap_or_default();
        let (last, minutes) = (tasks - 1, self.time.as_secs().div_ceil(60));
        let here = word(&env::current_dir().context("cannot tell the current folder")?)?;
        let program = word(lp_find)?;
        let search = self.search.iter().map(|argument| shell::quoted(argument)).join(" ");
        Ok(format!(
            r#"#!/bin/bash
#SBATCH --job-name=lp-find
#SBATCH --array=0-{last}
#SBATCH --nodes=1
#SBATCH --ntasks=1
#SBATCH --cpus-per-task={cores}
{memory}#SBATCH --time={minutes}
#SBATCH --signal=B:USR1@{WARNING_SECONDS}
#SBATCH --requeue
#SBATCH --output=lp-find-%A_%a.log
#SBATCH --open-mode=append

cd {here} || exit 2

# USR1 warns of the time limit. After TERM, Slurm itself decides whether the task runs again.
stop=
trap 'stop=${{stop:-requeue}}' USR1
trap 'stop=end' TERM INT

for ((shard = ${{SLURM_ARRAY_TASK_ID:?submit this script with sbatch}}; shard < {shards}; shard += {tasks})); do
    {program} --shard "$shard/{shards}" {search} &
    search=$!
    [ -n "$stop" ] || wait "$search"
    status=$?
    if [ -n "$stop" ]; then
        kill -TERM "$search" 2>/dev/null
        until wait; do :; done
        if [ "$stop" = requeue ] && ((${{SLURM_RESTART_COUNT:-0}} < {MAX_REQUEUES})); then
            scontrol requeue "${{SLURM_ARRAY_JOB_ID}}_$SLURM_ARRAY_TASK_ID"
        fi
        exit 3
    fi
    ((status == 0)) || exit "$status"
done
"#
        ))
    }
}

fn word(path: &Path) -> anyhow::Result<String> {
    let text = path.to_str().with_context(|| format!("{} is not valid UTF-8", path.display()))?;
    Ok(shell::quoted(text))
}

/// The `lp-find` beside a program, or else the one on the job's `PATH`.
fn lp_find_beside(program: &Path) -> PathBuf {
    Some(program.with_file_name("lp-find"))
        .filter(|path| path.is_file())
        .unwrap_or("lp-find".into())
}

/// The most tasks that this cluster allows in an array.
fn array_limit() -> anyhow::Result<NonZeroU32> {
    let answer = Command::new("scontrol").args(["show", "config"]).stdin(Stdio::null()).output();
    let config = answer.map(|answer| answer.stdout).unwrap_or_default();
    let config = String::from_utf8_lossy(&config);
    let words = config.split(|c: char| c.is_whitespace() || "=,".contains(c));
    let settings = words.filter(|word| !word.is_empty()).tuple_windows();
    let limits = settings.filter(|(name, _)| ["MaxArraySize", "max_array_tasks"].contains(name));
    let Some(limit) = limits.filter_map(|(_, value)| value.parse().ok()).min() else {
        note!("scontrol gave no limit on the size of an array, so {USUAL_ARRAY_LIMIT} is assumed");
        return Ok(USUAL_ARRAY_LIMIT);
    };
    NonZeroU32::new(limit).context("this cluster allows no job arrays: its MaxArraySize is 0")
}
