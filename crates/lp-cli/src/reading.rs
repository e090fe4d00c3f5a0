//! The reader's flags, and reading an input with them.

use std::fmt;
use std::path::Path;

use anyhow::{Context, ensure};
use clap::{Args, ValueEnum};
use lp_core::{AbelianGroup, Kind};
use lp_groups::BlockShape;
use lp_notation::{
    AnyObject, Candidate, Hints, Invalid, Layout, Position, ReadError, Reading, Sign,
};

use crate::arguments::{self, Generators};
use crate::input::Input;
use crate::note;

/// The flags that say what the input is, and settle what is ambiguous in it.
#[derive(Args)]
#[command(next_help_heading = "Where the input is ambiguous")]
pub struct HintFlags {
    /// The kind of pair: legendre, quaternary, golay or d-optimal [default: either of the first two]
    #[arg(long, help_heading = "Other kinds")]
    pub kind: Option<Kind>,
    /// The entries are those of this abelian group, such as 5x5, in row-major order
    #[arg(long, value_parser = arguments::group, conflicts_with_all = ["length", "multiplier", "blocks"], help_heading = "Other kinds")]
    pub group: Option<AbelianGroup>,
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
        if let Some((kind, group)) = self.kind.zip(self.group.as_ref()) {
            kind.check(group)?;
        }
        ensure!(
            self.group.as_ref().is_none_or(|own| own.order() > 1),
            "the group has only one element"
        );
        let Input { name, bytes } = Input::read(path)?;
        let reading = lp_notation::read(&bytes, &self.hints()).context(name.clone())?;
        note_skipped(&name, &reading.skipped);
        Ok((name, reading))
    }

    /// Checks a pair or a matrix as what the flags say. One that fails may be something else.
    pub fn verify(
        &self,
        candidate: Candidate,
    ) -> Result<AnyObject, (Invalid, Option<Box<Identity>>)> {
        let identity = |object: AnyObject| {
            let (name, flags) = match (object.to_pair(), object) {
                (Some(own), _) if own.group().is_residues() => {
                    (format!("{} pair", own.kind().name()), format!("--kind {}", own.kind()))
                }
                (Some(own), _) => (
                    format!("{} pair over {}", own.kind().name(), own.group()),
                    format!("--kind {} --group {}", own.kind(), own.group()),
                ),
                (None, AnyObject::DOptimalMatrix(_)) => {
                    ("D-optimal matrix".into(), "--kind d-optimal".into())
                }
                (None, _) => ("Hadamard matrix".into(), "--kind legendre".into()),
            };
            Box::new(Identity { name, flags })
        };
        let outcome = candidate.clone().verify_as(self.kind, self.group.as_ref());
        outcome.map_err(|reason| (reason, candidate.identify().map(identity)))
    }

    fn hints(&self) -> Hints {
        let mut hints = Hints::default();
        hints.kind = self.kind;
        hints.length =
            self.length.map(|own| own as usize).or(self.group.as_ref().map(AbelianGroup::order));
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

/// What a pair or a matrix is, when it is not what was asked for. It prints as a clause.
pub struct Identity {
    name: String,
    /// Those with which it is valid.
    pub flags: String,
}

impl fmt::Display for Identity {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "it is a {}, which {} accepts", self.name, self.flags)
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
