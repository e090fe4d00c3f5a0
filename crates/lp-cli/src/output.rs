//! Standard output and standard error that outlive their readers.

use std::fmt::{self, Display};
use std::fs::File;
use std::io::{self, BufWriter, ErrorKind, Stdout, Write};

use anyhow::Context;

/// Buffered standard output.
///
/// Once the reader has closed the pipe, the rest is discarded, and the command still ends with the
/// status of its answer. Any other failure, such as a full disk, is an error.
pub(crate) struct Output {
    writer: BufWriter<Stdout>,
    closed: bool,
}

impl Output {
    pub(crate) fn new() -> Self {
        Self { writer: BufWriter::new(io::stdout()), closed: false }
    }

    /// Writes the text and a line ending.
    pub(crate) fn line(&mut self, text: impl Display) -> anyhow::Result<()> {
        self.attempt(|writer| writeln!(writer, "{text}"))
    }

    /// Writes a row of a table with two columns.
    pub(crate) fn row(&mut self, label: &str, value: &str) -> anyhow::Result<()> {
        self.line(format_args!("{label:<16}{value}"))
    }

    /// Writes the text as it is.
    pub(crate) fn text(&mut self, text: impl Display) -> anyhow::Result<()> {
        self.attempt(|writer| write!(writer, "{text}"))
    }

    /// Hands everything written so far to the system.
    pub(crate) fn flush(&mut self) -> anyhow::Result<()> {
        self.attempt(Write::flush)
    }

    /// Flushes, and waits until all is on the disk if standard output is a file. Some file systems,
    /// such as NFS, report a full disk only then.
    pub(crate) fn sync(&mut self) -> anyhow::Result<()> {
        self.flush()?;
        self.attempt(|writer| {
            #[cfg(unix)]
            let handle = std::os::fd::AsFd::as_fd(writer.get_ref());
            #[cfg(windows)]
            let handle = std::os::windows::io::AsHandle::as_handle(writer.get_ref());
            let file = File::from(handle.try_clone_to_owned()?);
            match file.metadata().is_ok_and(|metadata| metadata.is_file()) {
                true => file.sync_data(),
                false => Ok(()),
            }
        })
    }

    /// Whether a write has found that nobody reads any more.
    pub(crate) fn is_closed(&self) -> bool {
        self.closed
    }

    fn attempt(
        &mut self,
        write: impl FnOnce(&mut BufWriter<Stdout>) -> io::Result<()>,
    ) -> anyhow::Result<()> {
        if self.closed {
            return Ok(());
        }
        match write(&mut self.writer) {
            Err(error) if error.kind() == ErrorKind::BrokenPipe => {
                self.closed = true;
                Ok(())
            }
            result => result.context("cannot write to standard output"),
        }
    }
}

/// Writes a line to standard error, and says whether that succeeded.
pub(crate) fn try_note(text: fmt::Arguments<'_>) -> bool {
    // One write, so that lines from several threads or processes do not mix.
    io::stderr().write_all(format!("{text}\n").as_bytes()).is_ok()
}

/// `eprintln!` that does not panic when standard error is closed. Such a failure has nowhere to be reported.
macro_rules! note {
    ($($format:tt)+) => {{
        $crate::output::try_note(format_args!($($format)+));
    }};
}
pub(crate) use note;
