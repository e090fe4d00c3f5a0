//! Tasks that regenerate and check the project's tables.

mod dialects;
mod install;
mod process;
mod slurm;
mod tables;

use clap::Parser;

/// Regenerates and checks what the project publishes.
#[derive(Parser)]
#[command(bin_name = "cargo xtask")]
enum Task {
    /// Have GAP and Python load and check what lp-convert writes for them
    Dialects,
    /// Install from git and from the packages, and build the README's example, outside the checkout
    Install,
    /// Run the script of lp-runs slurm on a one-node Slurm, interrupt it, and compare the result
    SlurmTest(slurm::Options),
    /// Recompute the paper's tables and compare them with the printed ones
    Tables(tables::Options),
}

fn main() -> anyhow::Result<()> {
    match Task::parse() {
        Task::Dialects => dialects::run(),
        Task::Install => install::run(),
        Task::SlurmTest(options) => slurm::run(&options),
        Task::Tables(options) => tables::run(&options),
    }
}
