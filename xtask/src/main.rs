//! Tasks that regenerate and check the project's tables.

use clap::{Parser, Subcommand};

/// Regenerates and checks what the project publishes.
#[derive(Parser)]
#[command(bin_name = "cargo xtask", arg_required_else_help = true)]
struct Arguments {
    #[command(subcommand)]
    task: Option<Task>,
}

#[derive(Subcommand)]
enum Task {}

fn main() -> anyhow::Result<()> {
    let Some(task) = Arguments::parse().task else { return Ok(()) };
    match task {}
}
