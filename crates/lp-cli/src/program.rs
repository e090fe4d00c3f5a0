//! The frame of every command: parse the arguments, run, report an error, give an exit status.

use std::ffi::OsString;
use std::process::ExitCode;

use clap::{Arg, ArgMatches, Command, Parser, value_parser};
use clap_complete::Shell;

use crate::note;
use crate::output::Output;

/// The answer that a command's exit status carries.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Status {
    /// Found, or all valid.
    Yes = 0,
    /// Proved that there is none, or not all valid.
    No = 1,
    /// Bad input, or an error.
    Error = 2,
    /// Stopped before the end.
    Stopped = 3,
}

const COMPLETIONS: &str = "completions";

/// Runs a command, to which it adds `--completions SHELL`.
///
/// The [`Output`] is flushed afterwards. An error goes to standard error, with status 2.
pub fn run<Arguments: Parser>(
    body: impl FnOnce(Arguments, &mut Output) -> anyhow::Result<Status>,
) -> ExitCode {
    run_on(std::env::args_os(), body)
}

/// The same, with these words in place of the command line.
pub fn run_on<Arguments: Parser>(
    words: impl Iterator<Item = OsString>,
    body: impl FnOnce(Arguments, &mut Output) -> anyhow::Result<Status>,
) -> ExitCode {
    let mut output = Output::new();
    let outcome = dispatch(words, body, &mut output);
    let flushed = output.flush();
    let status = outcome.and_then(|status| flushed.map(|()| status)).unwrap_or_else(|error| {
        note!("error: {error:#}");
        Status::Error
    });
    ExitCode::from(status as u8)
}

fn dispatch<Arguments: Parser>(
    words: impl Iterator<Item = OsString>,
    body: impl FnOnce(Arguments, &mut Output) -> anyhow::Result<Status>,
    output: &mut Output,
) -> anyhow::Result<Status> {
    let matches = command::<Arguments>().get_matches_from(words);
    if let Some(script) = completions::<Arguments>(&matches) {
        output.line(String::from_utf8_lossy(&script).trim_end())?;
        return Ok(Status::Yes);
    }
    body(Arguments::from_arg_matches(&matches).unwrap_or_else(|error| error.exit()), output)
}

fn command<Arguments: Parser>() -> Command {
    let completions = Arg::new(COMPLETIONS)
        .long(COMPLETIONS)
        .value_name("SHELL")
        .value_parser(value_parser!(Shell))
        .exclusive(true)
        .help_heading(None)
        .help("Print a completion script for this shell");
    // `--completions` needs no subcommand. A missing one is still refused, after it is served.
    Arguments::command().arg(completions).subcommand_required(false)
}

fn completions<Arguments: Parser>(matches: &ArgMatches) -> Option<Vec<u8>> {
    let &shell = matches.get_one::<Shell>(COMPLETIONS)?;
    let mut command = command::<Arguments>();
    let name = command.get_name().to_owned();
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut command, name, &mut script);
    Some(script)
}
