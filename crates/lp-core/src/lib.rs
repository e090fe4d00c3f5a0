//! Sequences, autocorrelation, verified Legendre pairs and their Hadamard matrices.

mod binary;
mod length;
mod packed;
mod pair;

pub use binary::{BinarySequence, SequenceError};
pub use length::{Length, LengthError};
pub use pair::{LegendrePair, PairError};
