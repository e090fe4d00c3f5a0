//! `--families`: the feasible parameters of the difference families at some lengths.

use itertools::Itertools;
use lp_core::{FamilyParameters, Kind};
use serde_json::{Value, json};

use super::lengths::Lengths;
use crate::find::options::check_length;
use crate::output::{Output, note};
use crate::program::Status;

/// Prints the parameters, each with the command that searches for its families.
pub(super) fn list(
    lengths: &[Lengths],
    as_json: bool,
    output: &mut Output,
) -> anyhow::Result<Status> {
    let mut rows = Vec::new();
    for group in lengths.iter().flat_map(Lengths::groups).unique() {
        check_length(&group)?;
        let command = |family| format!("lp-find {group} {}", Kind::Family(family).option());
        let feasible = FamilyParameters::feasible(group.order());
        rows.extend(feasible.map(|family| (family, command(family))));
    }
    if as_json {
        let row = |(family, command): &(FamilyParameters, String)| json!({ "length": family.length(), "family": family.sizes(), "lambda": family.lambda(), "command": command });
        output.line(format_args!("{:#}", rows.iter().map(row).collect::<Value>()))?;
    } else {
        let width = rows.iter().map(|(family, _)| family.to_string().len()).fold(0, usize::max);
        rows.iter().try_for_each(|(family, command)| {
            output.line(format_args!("{family:width$}  {command}"))
        })?;
    }
    if rows.is_empty() {
        note!("no two blocks of 2 to v/2 elements give a whole λ");
    }
    Ok(if rows.is_empty() { Status::No } else { Status::Yes })
}
