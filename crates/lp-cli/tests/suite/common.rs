//! Running the commands in a folder of their own.
#![cfg_attr(not(unix), allow(dead_code, reason = "signals and limits are tested on Unix only"))]

use std::io::{BufRead, BufReader, Read};
use std::path::{Path, PathBuf};
use std::process::{Child, ChildStderr, Command, Output, Stdio};
use std::{env, fs};

use tempfile::TempDir;

/// A working folder, and a folder for state in place of that in the user's home.
pub(crate) struct Scratch {
    work: TempDir,
    state: TempDir,
}

#[derive(Debug)]
pub(crate) struct Ended {
    pub(crate) status: Option<i32>,
    pub(crate) out: String,
    pub(crate) err: String,
}

impl Scratch {
    pub(crate) fn new() -> Self {
        Self { work: tempfile::tempdir().unwrap(), state: tempfile::tempdir().unwrap() }
    }

    pub(crate) fn path(&self) -> &Path {
        self.work.path()
    }

    pub(crate) fn state(&self) -> &Path {
        self.state.path()
    }

    /// The folders that `lp-find` has made by itself, by their canonical paths.
    pub(crate) fn automatic_folders(&self) -> Vec<PathBuf> {
        let entries = fs::read_dir(self.state().join("legendre-pairs")).into_iter().flatten();
        entries.map(|entry| fs::canonicalize(entry.unwrap().path()).unwrap()).collect()
    }

    /// Any program, with these folders.
    pub(crate) fn program(&self, program: impl AsRef<Path>) -> Command {
        let mut command = Command::new(program.as_ref());
        command.current_dir(self.path()).env("XDG_STATE_HOME", self.state());
        command
    }

    pub(crate) fn write(&self, name: &str, text: &str) {
        fs::write(self.path().join(name), text).unwrap();
    }

    /// A line of a journal, with the checksum that a run folder accepts for the record.
    pub(crate) fn journal_line(&self, folder: &str, record: &str) -> String {
        let manifest = fs::read_to_string(self.path().join(folder).join("search.json")).unwrap();
        let id =
            serde_json::from_str::<serde_json::Value>(&manifest).unwrap()["id"].as_u64().unwrap();
        format!("{:08x} {record}\n", lp_journal::checksum(id as u32, record))
    }

    /// One of the package's commands and its arguments, separated by spaces.
    pub(crate) fn command(&self, line: &str) -> Command {
        let mut words = line.split_whitespace();
        let name = format!("{}{}", words.next().unwrap(), env::consts::EXE_SUFFIX);
        let program = Path::new(env!("CARGO_BIN_EXE_lp-find")).with_file_name(name);
        let mut command = self.program(program);
        command.args(words);
        command
    }

    pub(crate) fn run(&self, line: &str) -> Ended {
        self.command(line).output().unwrap().into()
    }

    /// A limit on the size of files cuts a write short and fails the next, as a full disk does.
    pub(crate) fn run_with_little_space(&self, line: &str, blocks: u32) -> Ended {
        self.run_after(&format!("trap '' XFSZ; ulimit -f {blocks}"), line)
    }

    /// Runs a command in a shell that has first run `set_up`, such as `ulimit -v 80000`.
    pub(crate) fn run_after(&self, set_up: &str, line: &str) -> Ended {
        let (command, mut shell) = (self.command(line), self.program("sh"));
        shell.args(["-c", &format!(r#"{set_up}; exec "$@""#), "sh"]);
        shell.arg(command.get_program()).args(command.get_args()).output().unwrap().into()
    }
}

/// A command whose notes are read while it runs. It is killed if the test fails first.
pub(crate) struct Running {
    child: Child,
    notes: BufReader<ChildStderr>,
    read: String,
}

impl Running {
    pub(crate) fn start(command: &mut Command) -> Self {
        let mut child = command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
        Self { notes: BufReader::new(child.stderr.take().unwrap()), child, read: String::new() }
    }

    /// Waits for the next line of standard error that has this text.
    #[track_caller]
    pub(crate) fn read_until(&mut self, text: &str) {
        let start = self.read.len();
        while !self.read[start..].contains(text) {
            assert!(self.notes.read_line(&mut self.read).unwrap() > 0, "{}", self.read);
        }
    }

    pub(crate) fn signal(&self, signal: &str) {
        let kill = format!("kill -{signal} {}", self.child.id());
        assert!(Command::new("sh").args(["-c", &kill]).status().unwrap().success());
    }

    /// Sends a signal, and waits for the end.
    pub(crate) fn stop(mut self, signal: &str) -> Ended {
        self.signal(signal);
        let (mut out, mut err) = (String::new(), self.read.clone());
        self.child.stdout.take().unwrap().read_to_string(&mut out).unwrap();
        self.notes.read_to_string(&mut err).unwrap();
        Ended { status: self.child.wait().unwrap().code(), out, err }
    }
}

impl Drop for Running {
    fn drop(&mut self) {
        // An error means that it has ended already.
        let _ = self.child.kill().and_then(|()| self.child.wait());
    }
}

/// The last command in the notes.
#[track_caller]
pub(crate) fn advised(ended: &Ended) -> &str {
    ended.err.lines().rev().find_map(|line| line.strip_prefix("    ")).expect(&ended.err)
}

/// A child inherits the signals that are ignored, as under `nohup`, but not those that are handled.
#[cfg(unix)]
pub(crate) fn let_children_hear_all_signals() {
    let signals = lp_machine::ending_signals().into_iter();
    for signal in signals.filter(|&signal| lp_machine::is_ignored(signal)) {
        signal_hook::flag::register(signal, Default::default()).unwrap();
    }
}

impl From<Output> for Ended {
    fn from(output: Output) -> Self {
        let [out, err] =
            [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
        Self { status: output.status.code(), out, err }
    }
}

impl Ended {
    /// Asserts the exit status and some text on standard error, and gives standard output.
    #[track_caller]
    pub(crate) fn expect(self, status: i32, note: &str) -> String {
        assert!(
            self.status == Some(status) && self.err.contains(note),
            "expected {status} and `{note}`, but got {:?} and:\n{}",
            self.status,
            self.err
        );
        self.out
    }
}
