//! The reader's flags, and reading an input with them.

use std::fmt;
use std::path::Path;

use anyhow::Context;
use clap::{Args, ValueEnum};
use lp_groups::BlockShape;
use lp_notation::{Candidate, Hints, Layout, Position, ReadError, Reading, Sign};

use crate::arguments::Generators;
use crate::input::Input;
use crate::note;

/// The flags that settle ambiguous input.
#[derive(Args)]
#[command(next_help_heading = "Where the input is ambiguous")]
pub struct HintFlags {
    /// The length of each sequence: for sets, ranks and wrapped lines
    #[arg(long, value_name = "LENGTH", allow_negative_numbers = true, value_parser = clap::value_parser!(u32).range(2..))]
    length: Option<u32>,
    /// Positions and ranks stand for the orbits of the subgroup with these generators
    #[arg(long, value_name = "G[,G...]", allow_hyphen_values = true)]
    multiplier: Option<Generators>,
    /// The numbers are ranks of blocks of this shape, such as 12x1,15x2
    #[arg(long, value_name = "SHAPE")]
    blocks: Option<BlockShape>,
    /// The sign at the positions of a set or block [default: the one that makes the sum +1]
    #[arg(long, value_name = "SIGN")]
    marks: Option<Marks>,
    /// How a table of entries is arranged
    #[arg(long)]
    layout: Option<Arrangement>,
}

#[derive(Clone, Copy, ValueEnum)]
enum Marks {
    Plus,
    Minus,
}

#[derive(Clone, Copy, ValueEnum)]
enum Arrangement {
    Rows,
    Columns,
    Matrix,
}

impl HintFlags {
    /// Reads the pairs and matrices of a file, and notes on standard error what was passed over.
    pub fn read(&self, path: &Path) -> anyhow::Result<(String, Reading<Candidate>)> {
        let Input { name, bytes } = Input::read(path)?;
        let reading = lp_notation::read(&bytes, &self.hints()).context(name.clone())?;
        note_skipped(&name, &reading.skipped);
        Ok((name, reading))
    }

    fn hints(&self) -> Hints {
        let mut hints = Hints::default();
        hints.length = self.length.map(|length| length as usize);
        hints.multipliers = self.multiplier.as_ref().map_or(Vec::new(), |given| given.0.clone());
        hints.blocks = self.blocks.clone();
        hints.marks = self.marks.map(|marks| match marks {
            Marks::Plus => Sign::Plus,
            Marks::Minus => Sign::Minus,
        });
        hints.layout = self.layout.map(|arrangement| match arrangement {
            Arrangement::Rows => Layout::Rows,
            Arrangement::Columns => Layout::Columns,
            Arrangement::Matrix => Layout::Matrix,
        });
        hints
    }
}

/// Tells what the reader passed over: the first few places, and how many more.
pub fn note_skipped(name: &str, skipped: &[ReadError]) {
    const SHOWN: usize = 10;
    for reason in skipped.iter().take(SHOWN) {
        note!("skipped: {name}: {reason}");
    }
    if skipped.len() > SHOWN {
        note!("skipped: {name}: {} more", skipped.len() - SHOWN);
    }
}

/// Where a pair or a matrix starts. It prints as `file:line:column`.
#[derive(Clone, Copy)]
pub struct Place<'a> {
    /// The name of the input.
    pub file: &'a str,
    /// The position in it.
    pub position: Position,
}

impl fmt::Display for Place<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{}:{}:{}", self.file, self.position.line, self.position.column)
    }
}
