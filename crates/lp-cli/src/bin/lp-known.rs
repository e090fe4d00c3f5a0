//! `lp-known`: a pair from a construction or from the catalogue.

use std::process::ExitCode;

use clap::Parser;
use lp_catalog::known_pairs_any;
use lp_cli::output::Output;
use lp_cli::program::{self, Status};
use lp_cli::{arguments, note};
use lp_core::{AbelianGroup, Kind};

/// The lengths that `--list` covers, and for which the catalogue of Legendre pairs follows the literature.
const LISTED_BELOW: usize = 200;

/// The lengths of the other kinds that the literature lists as open; see `docs/kinds.md`.
const OPEN: [(Kind, &[usize]); 3] = [
    (Kind::Quaternary, &[70, 76, 88, 92, 94, 100]),
    (Kind::Golay, &[106, 170, 178, 212, 218, 234, 250, 274, 290, 298]),
    (
        Kind::DOptimal,
        &[115, 123, 135, 141, 147, 153, 159, 163, 167, 169, 175, 177, 185, 187, 195, 199],
    ),
];

/// Prints a verified pair of a given length at once, with its origin on standard error.
#[derive(Parser)]
#[command(
    name = "lp-known",
    version,
    after_help = "\
Examples:
  lp-known 85
  lp-known 130 --kind golay
  lp-known 1009 | lp-convert --hadamard --to gap

Exit status: 0 a pair is known, 1 none is, 2 bad input or error."
)]
struct Arguments {
    /// A length, or an abelian group such as 13x13
    #[arg(value_name = "LENGTH", value_parser = arguments::group, allow_negative_numbers = true, required_unless_present = "list")]
    group: Option<AbelianGroup>,
    /// The kind of pair: legendre, quaternary, golay or d-optimal
    #[arg(long, default_value_t)]
    kind: Kind,
    /// Show the state of every length below 200
    #[arg(long, conflicts_with = "group")]
    list: bool,
}

fn main() -> ExitCode {
    program::run(|Arguments { group, kind, .. }, output| match group {
        Some(group) => look_up(kind, &group, output),
        None => list(kind, output),
    })
}

fn look_up(kind: Kind, group: &AbelianGroup, output: &mut Output) -> anyhow::Result<Status> {
    kind.check(group)?;
    let Some(known) = known_pairs_any(kind, group).next().transpose()? else {
        let (name, squares) = (kind.name(), kind.squares_of_sums(group.order()));
        match Absence::of(kind, group) {
            Absence::Impossible => note!(
                "No {name} pair of length {group} exists: the squares of the two sums would add to {squares}, which is no sum of two squares."
            ),
            Absence::Open => {
                note!("No {name} pair of length {group} is known: the length is open.")
            }
            Absence::NotStored if kind == Kind::Legendre && group.is_residues() => note!(
                "No {name} pair of length {group} is known: no construction applies, and none is stored."
            ),
            Absence::NotStored => note!(
                "The catalogue has no {name} pair of length {group}. To search for one, run\n    lp-find {group} --kind {kind}"
            ),
        }
        return Ok(Status::No);
    };
    note!("Length {group}, {}", known.origin);
    output.line(known.pair)?;
    Ok(Status::Yes)
}

fn list(kind: Kind, output: &mut Output) -> anyhow::Result<Status> {
    let groups = (2..LISTED_BELOW).flat_map(|length| AbelianGroup::new(&[length]));
    for group in groups.filter(|own| kind.check(own).is_ok()) {
        let state =
            match (known_pairs_any(kind, &group).next().transpose()?, Absence::of(kind, &group)) {
                (Some(known), _) => &known.origin.to_string(),
                (None, Absence::Impossible) => "impossible: no two sums fit",
                (None, Absence::Open) => "open",
                (None, Absence::NotStored) => "not in the catalogue",
            };
        output.line(format_args!("{group:<3} {state}"))?;
    }
    Ok(Status::Yes)
}

/// Why the catalogue has no pair.
enum Absence {
    Impossible,
    Open,
    NotStored,
}

impl Absence {
    fn of(kind: Kind, group: &AbelianGroup) -> Self {
        let length = group.order();
        let is_open = OPEN.iter().any(|(own, lengths)| *own == kind && lengths.contains(&length))
            || (kind == Kind::Legendre && length < LISTED_BELOW);
        match kind.has_sums(length) {
            false => Self::Impossible,
            true if is_open && group.exponent() == length => Self::Open,
            true => Self::NotStored,
        }
    }
}
