//! Running `lp-find` and `lp-runs` in a folder of their own.
#![allow(dead_code, reason = "each test file uses its own part")]

use std::path::Path;
use std::process::{Command, Output};
use std::{env, fs};

use tempfile::TempDir;

pub(crate) struct Scratch(TempDir);

#[derive(Debug)]
pub(crate) struct Ended {
    pub(crate) status: Option<i32>,
    pub(crate) out: String,
    pub(crate) err: String,
}

impl Scratch {
    pub(crate) fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    pub(crate) fn path(&self) -> &Path {
        self.0.path()
    }

    pub(crate) fn write(&self, name: &str, text: &str) {
        fs::write(self.path().join(name), text).unwrap();
    }

    /// One of the package's commands and its arguments, separated by spaces.
    pub(crate) fn command(&self, line: &str) -> Command {
        let mut words = line.split_whitespace();
        let name = format!("{}{}", words.next().unwrap(), env::consts::EXE_SUFFIX);
        let program = Path::new(env!("CARGO_BIN_EXE_lp-find")).with_file_name(name);
        let mut command = Command::new(program);
        command.args(words).current_dir(self.path());
        command
    }

    pub(crate) fn run(&self, line: &str) -> Ended {
        self.command(line).output().unwrap().into()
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
