//! Sequences, autocorrelation, verified Legendre pairs and their Hadamard matrices.
//!
//! The names and the numbers of statements are those of "the paper": Kotsireas, Koutschan,
//! Bulutoglu, Arquette, Turner and Ryan, *Legendre pairs of lengths ℓ ≡ 0 (mod 5)*, Special
//! Matrices, 2023; arXiv:2111.02105.
//!
//! ```
//! use lp_core::{HadamardMatrix, LegendrePair};
//!
//! let pair: LegendrePair = "++++-+--- ++-+-++--".parse()?;
//! assert_eq!(pair.a().paf()[1] + pair.b().paf()[1], -2);
//! assert_eq!(HadamardMatrix::from_pair(&pair)?.order(), 20);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod binary;
mod difference_family;
mod fourier;
mod hadamard;
mod length;
mod packed;
mod paf;
mod pair;
mod quaternary;
mod quaternary_pair;

pub use binary::{BinarySequence, SequenceError};
pub use difference_family::{DifferenceFamily, DifferenceFamilyError};
pub use fourier::{dft, psd};
pub use hadamard::{HadamardError, HadamardMatrix, QuaternaryHadamardMatrix};
pub use length::{Length, LengthError};
pub use num_complex::Complex;
pub use paf::{circulant, complex_paf, paf};
pub use pair::{LegendrePair, PairError};
pub use quaternary::QuaternarySequence;
pub use quaternary_pair::{QuaternaryPair, QuaternaryPairError};
