//! `lp-runs`: looks after the run folders of `lp-find`.

mod audit;
mod compare;
mod list;
mod report;
mod slurm;

use std::ffi::OsString;
use std::path::{Path, PathBuf};

use clap::{Args, Parser, Subcommand};
use lp_search::RunStatus;

use crate::program::{self, Status};

/// Looks after long searches: the run folders of lp-find, and jobs for Slurm.
#[derive(Parser)]
#[command(
    name = "lp-runs",
    arg_required_else_help = true,
    after_help = "\
Examples:
  lp-runs list
  lp-runs status run169
  lp-runs merge run169 > pairs.txt
  lp-runs audit run169
  lp-runs compare run169 run169-route-2
  lp-runs slurm --shards 64 -- 169 --multiplier 22 --all --run-dir run169 > job.sh"
)]
struct Options {
    #[command(subcommand)]
    action: Action,
}

#[derive(Subcommand)]
enum Action {
    /// Show the folders that lp-find made by itself, each with the command that resumes it
    List,
    /// Show the share done, the time left, the pairs so far and the missing shards
    Status(Folder),
    /// Verify the pairs of all runs, and print them as one undisturbed lp-find would
    #[command(after_help = "\
Exit status: 0 found, 1 proved that this search has no pair, 2 bad input or error, 3 work is missing.")]
    Merge(Folder),
    /// Check a folder's records against the plan, and repeat a random sample of its work or all of it
    #[command(after_help = "\
Exit status: 0 all agreed, 1 a record is wrong, 2 bad input or error, 3 all agreed but work is missing.")]
    Audit(audit::Options),
    /// Say whether two finished folders of one search hold the same classes, and what else they share
    #[command(after_help = "\
Exit status: 0 they agree, 1 they differ, 2 bad input or different searches, 3 work is missing.")]
    Compare {
        /// A run folder
        #[arg(value_name = "A")]
        first: PathBuf,
        /// Another
        #[arg(value_name = "B")]
        second: PathBuf,
    },
    /// Print an sbatch script that runs a search as an array of shards
    Slurm(slurm::Job),
}

#[derive(Args)]
struct Folder {
    /// A run folder
    #[arg(value_name = "DIR")]
    folder: PathBuf,
    /// Print the claim, the counts, the pairs, the builds and the machines as JSON
    #[arg(long)]
    json: bool,
}

/// Runs the command. The first word is the path of the program.
pub fn main(words: Vec<OsString>) -> Status {
    program::run(&words, |options: Options, output| match options.action {
        Action::List => list::list(output),
        Action::Status(Folder { folder, json }) => {
            report::status(&RunStatus::read(folder)?, json, output)
        }
        Action::Merge(Folder { folder, json }) => {
            report::merge(&RunStatus::read(folder)?, json, output)
        }
        Action::Audit(options) => audit::audit(&options, output),
        Action::Compare { first, second } => compare::compare([&first, &second], output),
        Action::Slurm(job) => job.write(Path::new(&words[0]), output),
    })
}
