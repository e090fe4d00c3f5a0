//! What is read, before and after its check.

use lp_core::{
    AnyPairError, BinarySequence, DOptimalError, GroupError, HadamardError, HadamardMatrix,
    LegendrePair, PairError, QuaternaryHadamardMatrix, QuaternaryPair, QuaternaryPairError,
    QuaternarySequence,
};
use thiserror::Error;

/// A pair or a matrix as it was written, not yet checked.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Candidate {
    /// Two ±1 sequences.
    Pair([BinarySequence; 2]),
    /// Two sequences of powers of i.
    QuaternaryPair([QuaternarySequence; 2]),
    /// The rows of a ±1 matrix.
    Matrix(Vec<BinarySequence>),
    /// The rows of a matrix of powers of i.
    QuaternaryMatrix(Vec<QuaternarySequence>),
}

/// A pair or a matrix that has passed its exact check.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Object {
    /// A Legendre pair.
    Pair(LegendrePair),
    /// A quaternary Legendre pair.
    QuaternaryPair(QuaternaryPair),
    /// A Hadamard matrix.
    Matrix(HadamardMatrix),
    /// A quaternary Hadamard matrix.
    QuaternaryMatrix(QuaternaryHadamardMatrix),
}

/// Why a [`Candidate`] fails its check.
#[derive(Clone, Debug, PartialEq, Eq, Error)]
#[non_exhaustive]
pub enum Invalid {
    /// It is no Legendre pair.
    #[error(transparent)]
    Pair(#[from] PairError),
    /// It is no quaternary Legendre pair.
    #[error(transparent)]
    QuaternaryPair(#[from] QuaternaryPairError),
    /// It is no Hadamard matrix.
    #[error(transparent)]
    Matrix(#[from] HadamardError),
    /// It is no pair of the kind that was asked for.
    #[error(transparent)]
    AnyPair(#[from] AnyPairError),
    /// No group has its length.
    #[error(transparent)]
    Group(GroupError),
    /// It is no D-optimal matrix.
    #[error(transparent)]
    DOptimalMatrix(#[from] DOptimalError),
}

impl Candidate {
    /// Checks it in exact integers.
    pub fn verify(self) -> Result<Object, Invalid> {
        Ok(match self {
            Self::Pair([a, b]) => Object::Pair(LegendrePair::new(a, b)?),
            Self::QuaternaryPair([a, b]) => Object::QuaternaryPair(QuaternaryPair::new(a, b)?),
            Self::Matrix(rows) => Object::Matrix(HadamardMatrix::from_rows(rows)?),
            Self::QuaternaryMatrix(rows) => {
                Object::QuaternaryMatrix(QuaternaryHadamardMatrix::from_rows(rows)?)
            }
        })
    }
}

impl Object {
    /// The Hadamard matrix of a pair. A matrix stays as it is.
    pub fn to_matrix(&self) -> Result<Self, HadamardError> {
        Ok(match self {
            Self::Pair(pair) => Self::Matrix(HadamardMatrix::from_pair(pair)?),
            Self::QuaternaryPair(pair) => {
                Self::QuaternaryMatrix(QuaternaryHadamardMatrix::from_pair(pair)?)
            }
            Self::Matrix(_) | Self::QuaternaryMatrix(_) => self.clone(),
        })
    }
}
