//! The frame of every command: parse the arguments, run, report an error, give an exit status.

use std::ffi::OsString;
use std::io::{self, Write};
use std::panic;
use std::process::{self, ExitCode};
use std::{env, fmt};

use anyhow::anyhow;
use clap::{Arg, ArgMatches, Command, Parser, value_parser};
use clap_complete::Shell;
use lp_machine::{Allocator, Cap};
use lp_search::{RunError, SearchError};

use crate::output::{Output, note};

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

/// What `--version` prints after the name of a command.
const VERSION: &str = concat!(env!("CARGO_PKG_VERSION"), " (commit ", env!("LP_COMMIT"), ")");

#[global_allocator]
static ALLOCATOR: Allocator = Allocator { give_up: end_for_lack_of_memory };

impl From<Status> for ExitCode {
    fn from(status: Status) -> Self {
        Self::from(status as u8)
    }
}

/// The words that a command's `main` takes: the path of this program, and its arguments.
pub fn command_line() -> Vec<OsString> {
    let program = env::current_exe().map(Into::into).ok().or_else(|| env::args_os().next());
    [program.unwrap_or_default()].into_iter().chain(env::args_os().skip(1)).collect()
}

/// Runs a command, to which it adds `--version` and `--completions SHELL`.
///
/// The [`Output`] is flushed afterwards. An error goes to standard error, with status 2. So does a lack of
/// memory.
pub(crate) fn run<Arguments: Parser>(
    words: &[OsString],
    body: impl FnOnce(Arguments, &mut Output) -> anyhow::Result<Status>,
) -> Status {
    prepare_for_any_cap();
    let mut output = Output::new();
    let outcome = match dispatch(words, body, &mut output) {
        Ok(Status::Stopped) if lp_machine::is_out_of_memory() => {
            Err(anyhow!("{}", OutOfMemory(lp_machine::cap())))
        }
        outcome => outcome.map_err(with_cap),
    };
    let flushed = output.flush();
    outcome.and_then(|status| flushed.map(|()| status)).unwrap_or_else(|error| {
        note!("error: {error:#}");
        Status::Error
    })
}

/// Says that the system has refused memory, and names any cap. Printing it allocates nothing.
struct OutOfMemory(Option<Cap>);

impl fmt::Display for OutOfMemory {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "this needs more memory than the system grants")?;
        let Some(cap) = self.0 else { return Ok(()) };
        write!(
            formatter,
            ": more than the {}M of `{} {}`",
            cap.bytes >> 20,
            cap.command,
            cap.bytes >> 10
        )
    }
}

fn prepare_for_any_cap() {
    let Some(cap) = lp_machine::cap() else { return };
    ALLOCATOR.fit_to_cap();
    // A new thread maps a stack for signals past the allocator, and Rust panics and aborts if that is refused.
    let usual_hook = panic::take_hook();
    panic::set_hook(Box::new(move |panic| {
        let is_refused = io::Error::last_os_error().kind() == io::ErrorKind::OutOfMemory;
        usual_hook(panic);
        if is_refused {
            end_for_lack_of_memory(Some(cap));
        }
    }));
}

fn end_for_lack_of_memory(cap: Option<Cap>) -> ! {
    // The lock is never given back, so that one thread alone reports.
    let mut errors = io::stderr().lock();
    let _ = writeln!(errors, "error: {}", OutOfMemory(cap));
    process::exit(Status::Error as i32)
}

/// The error of the search behind an error, with or without a run folder.
pub fn search_error(error: &anyhow::Error) -> Option<&SearchError> {
    match error.downcast_ref() {
        Some(RunError::Search(cause)) => Some(cause),
        _ => error.downcast_ref(),
    }
}

/// If a cap of `ulimit` has caused an error, says so, with the cap that would do if that is known.
fn with_cap(error: anyhow::Error) -> anyhow::Error {
    match (search_error(&error), lp_machine::cap()) {
        (Some(&SearchError::TooLittleMemory { minimum, .. }), Some(cap))
            if minimum > cap.usable() =>
        {
            // The spare mebibyte covers what the start of a process varies by.
            let mebibytes = cap.needed_for(minimum).div_ceil(1 << 20) + 1;
            anyhow!("{error}, which needs `{} {}` or more", cap.command, mebibytes << 10)
        }
        (Some(SearchError::Allocation { .. } | SearchError::Thread(_)), cap @ Some(_)) => {
            error.context(OutOfMemory(cap))
        }
        _ => error,
    }
}

fn dispatch<Arguments: Parser>(
    words: &[OsString],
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
    Arguments::command().version(VERSION).arg(completions).subcommand_required(false)
}

fn completions<Arguments: Parser>(matches: &ArgMatches) -> Option<Vec<u8>> {
    let &shell = matches.get_one::<Shell>(COMPLETIONS)?;
    let mut command = command::<Arguments>();
    let name = command.get_name().to_owned();
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut command, name, &mut script);
    Some(script)
}
