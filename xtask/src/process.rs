//! Running other programs.

use std::process::{Command, Stdio};

use anyhow::{Context, ensure};

/// The standard output of a command that must succeed.
pub(crate) fn printed_by(command: &mut Command) -> anyhow::Result<String> {
    let output = command.stdin(Stdio::null()).output();
    let output = output
        .with_context(|| format!("cannot run {:?}: is it installed?", command.get_program()))?;
    let [printed, notes] =
        [&output.stdout, &output.stderr].map(|bytes| String::from_utf8_lossy(bytes));
    ensure!(output.status.success(), "{command:?} ended with {}:\n{printed}{notes}", output.status);
    Ok(printed.into_owned())
}
