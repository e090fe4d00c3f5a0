//! What an audit can find wrong.

use lp_core::AnyPair;
use thiserror::Error;

use crate::folder::piece::PieceName;

/// A record that is wrong. It prints as a sentence that names the piece of work.
#[derive(Clone, Debug, Error, PartialEq, Eq)]
#[non_exhaustive]
pub enum Fault {
    /// Two pieces claim the same work.
    #[error("{piece}: this piece has work that is also recorded at {earlier}")]
    CountedTwice {
        /// The later piece.
        piece: PieceName,
        /// The earlier one.
        earlier: PieceName,
    },
    /// A piece has another number of jobs than the plan has in its ranges.
    #[error(
        "{piece}: the number of jobs in this piece is recorded as {recorded}, but the plan has {planned}"
    )]
    NotAsPlanned {
        /// The piece.
        piece: PieceName,
        /// The jobs in the record.
        recorded: u64,
        /// The jobs in the plan.
        planned: u128,
    },
    /// Repeating a piece gave another count.
    #[error("{piece}: the number of {noun} in this piece is recorded as {recorded}, but repeating it gave {}{repeated}", if *is_cut_short { "at least " } else { "" })]
    OtherCount {
        /// The piece.
        piece: PieceName,
        /// What was counted: "candidates" or "survivors".
        noun: &'static str,
        /// The count in the record.
        recorded: u128,
        /// The count of the audit.
        repeated: u128,
        /// Whether the audit left the piece as soon as its count was too high.
        is_cut_short: bool,
    },
    /// Repeating a piece gave as many survivors, but other ones.
    #[error(
        "{piece}: the digest of this piece's survivors is recorded as {recorded}, but repeating it gave {repeated}"
    )]
    OtherDigest {
        /// The piece.
        piece: PieceName,
        /// The digest in the record.
        recorded: u64,
        /// The digest of the audit.
        repeated: u64,
    },
    /// Repeating a piece gave a class that the folder lacks.
    #[error("{piece}: this piece has a pair that the folder lacks: {pair}")]
    LostPair {
        /// The piece.
        piece: PieceName,
        /// The canonical pair of the class.
        pair: AnyPair,
    },
    /// The whole search was repeated, and did not give some class that the folder holds.
    #[error("no piece has this pair of the folder: {0}")]
    StrayPair(AnyPair),
}
