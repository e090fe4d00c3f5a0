//! Running other programs.

use std::env;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use anyhow::{Context, ensure};
use serde_json::Value;

use crate::document::{in_workspace, workspace};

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

/// A program that may run `lp-find`. A search that is long enough to get a run folder makes it under
/// `target`, and not in the user's home.
pub(crate) fn command(program: impl AsRef<Path>) -> Command {
    let mut command = Command::new(program.as_ref());
    command.env("XDG_STATE_HOME", in_workspace("target/state"));
    command
}

/// Cargo, at the root of the checkout.
pub(crate) fn cargo() -> Command {
    let mut cargo = command(env::var_os("CARGO").unwrap_or("cargo".into()));
    cargo.current_dir(workspace());
    cargo
}

/// Builds some of the commands in a profile, and gives their folder.
pub(crate) fn build(profile: &str, commands: &[&str]) -> anyhow::Result<PathBuf> {
    let mut cargo = cargo();
    cargo.args(["build", "--locked", "--message-format=json-render-diagnostics", "-p", "lp-cli"]);
    cargo.args(["--profile", profile]).args(commands.iter().flat_map(|name| ["--bin", name]));
    let folder = |line: &str| {
        let message: Value = serde_json::from_str(line).ok()?;
        Some(Path::new(message["executable"].as_str()?).parent()?.to_owned())
    };
    printed_by(&mut cargo)?.lines().find_map(folder).context("cargo built no command")
}
