//! Shifts, decimations, multipliers and equivalence of Legendre pairs.

mod block_shape;
mod canonical;
mod orbit_blocks;
mod residues;
mod subgroup;
mod subset_rank;

pub use block_shape::{BlockShape, BlockShapeError, BlockTerm};
pub use canonical::{Equivalence, canonical_pair, classes};
pub use num_bigint::BigUint;
pub use orbit_blocks::OrbitBlocks;
pub use residues::NotAUnit;
pub use subgroup::Subgroup;
pub use subset_rank::{RankError, Subsets};
