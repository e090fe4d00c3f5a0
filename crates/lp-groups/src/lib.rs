//! Shifts, decimations, multipliers and equivalence of Legendre pairs.

mod canonical;
mod residues;
mod subgroup;

pub use canonical::{Equivalence, canonical_pair, classes};
pub use residues::NotAUnit;
pub use subgroup::Subgroup;
