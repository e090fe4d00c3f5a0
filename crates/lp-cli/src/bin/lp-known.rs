//! `lp-known`: a pair from a construction or from the catalogue.

use std::process::ExitCode;

use clap::Parser;
use lp_catalog::known_pair;
use lp_cli::output::Output;
use lp_cli::program::{self, Status};
use lp_cli::{arguments, note};
use lp_core::Length;

/// The lengths that `--list` covers, and for which the catalogue follows the literature.
const LISTED_BELOW: usize = 200;

/// Prints a verified Legendre pair of a given length at once, with its origin on standard error.
#[derive(Parser)]
#[command(
    name = "lp-known",
    version,
    after_help = "\
Examples:
  lp-known 85
  lp-known 1009 | lp-convert --hadamard --to gap

Exit status: 0 a pair is known, 1 none is, 2 bad input or error."
)]
struct Arguments {
    /// An odd length
    #[arg(value_parser = arguments::length, allow_negative_numbers = true, required_unless_present = "list")]
    length: Option<Length>,
    /// Show the state of every odd length below 200
    #[arg(long, conflicts_with = "length")]
    list: bool,
}

fn main() -> ExitCode {
    program::run(|arguments: Arguments, output| match arguments.length {
        Some(length) => look_up(length, output),
        None => list(output),
    })
}

fn look_up(length: Length, output: &mut Output) -> anyhow::Result<Status> {
    let Some(known) = known_pair(length)? else {
        let state = if length.get() < LISTED_BELOW {
            "the length is open"
        } else {
            "no construction applies, and none is stored"
        };
        note!("No Legendre pair of length {length} is known: {state}.");
        return Ok(Status::No);
    };
    note!("Length {length}, {}", known.origin);
    output.line(known.pair)?;
    Ok(Status::Yes)
}

fn list(output: &mut Output) -> anyhow::Result<Status> {
    for length in (3..LISTED_BELOW).step_by(2) {
        let state = known_pair(Length::new(length)?)?
            .map_or("open".to_owned(), |known| known.origin.to_string());
        output.line(format_args!("{length:<3} {state}"))?;
    }
    Ok(Status::Yes)
}
