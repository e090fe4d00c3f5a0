//! A sieve for the sums `left[i] + right[j]` that stay inside a circle at every frequency, and a
//! table in which their marks are joined. Two more sieves, [`BilinearSieve`] and [`QuadraticSieve`], serve
//! equations over GF(2).
//!
//! It knows fixed-point numbers and bit sets, and holds the engine's `unsafe`. It serves
//! `lp-search`, which is the interface to depend on.
//!
//! ```
//! use lp_sieve::{BLOCK, Bound, Grid, Kernel, LEFT_BATCH, Point, Sieve};
//!
//! let left = [Point::<1>::new(&[[3000, 0]]); LEFT_BATCH];
//! let mut right = [Point::new(&[[3000, 0]]); BLOCK];
//! right[7] = Point::new(&[[0, 4000]]);
//! let bound = Bound { frequencies: 1, squared_radius: 5000 * 5000 };
//! let mut sieve = Sieve::new(Kernel::best())?;
//! sieve.load(&right, bound, Some(Grid::ALL[0]));
//! let survivors = sieve.sift((&left, 1), (&right, BLOCK), bound);
//! assert!(survivors.iter().map(|sum| sum.right()).eq([7]));
//! # Ok::<(), std::io::Error>(())
//! ```

mod algorithm;
mod arena;
#[cfg(target_arch = "x86_64")]
mod avx2;
#[cfg(target_arch = "x86_64")]
mod avx512;
mod back_end;
mod bilinear;
mod bit_slices;
mod bits;
mod filter;
mod hash;
mod kernel;
#[cfg(all(target_arch = "aarch64", target_feature = "neon", target_endian = "little"))]
mod neon;
mod pages;
mod point;
mod portable;
mod quadratics;
mod slots;
mod squares;
mod table;
#[cfg(test)]
mod tests;

pub use algorithm::{LEFT_BATCH, Sieve, Survivor};
pub use arena::{Arena, Rest};
pub use bilinear::{BilinearSieve, BilinearSystem};
pub use bit_slices::{BitSlice, SLICED, transpose};
pub use bits::BLOCK;
pub use filter::Filter;
pub use hash::hash_all;
pub use kernel::{Kernel, KernelError, vectorised};
pub use pages::return_freed_memory;
pub use point::{Bound, LANES, MAX_FREQUENCIES, MAX_RADIUS, Point, REALS, Reals, by_lane};
pub use quadratics::{Hit, QuadraticSieve, Quadratics, SYSTEMS, Targets};
pub use slots::{Filler, Slots};
pub use squares::SquareSieve;
pub use table::Grid;
