//! The sieve: which sums `left[i] + right[j]` stay inside a circle at every frequency.
//!
//! It knows fixed-point numbers and bit sets, not Legendre pairs. [`crate::reference`] is the
//! plain search that it is tested and measured against.

mod algorithm;
#[cfg(target_arch = "x86_64")]
mod avx2;
#[cfg(target_arch = "x86_64")]
mod avx512;
mod kernel;
mod point;
mod portable;
mod table;
#[cfg(test)]
mod tests;

pub(crate) use algorithm::{BLOCK, Bound, LEFT_BATCH, Sieve};
pub use kernel::{Kernel, KernelError};
pub(crate) use point::{LANES, MAX_FREQUENCIES, MAX_RADIUS, Point};
pub(crate) use table::Grid;
