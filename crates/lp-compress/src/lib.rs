//! Compressions of Legendre pairs and their exact constraints.

mod balance;
mod compressed_pair;
mod compression;

pub use balance::{Balance, BalanceError};
pub use compressed_pair::CompressedPair;
pub use compression::{Compression, CompressionError};
