//! Vectors that meet additive constraints, listed as sums of a left and a right entry, each with its
//! Fourier transform: rounded for the sieve, and exact in a finite field.
//!
//! It knows orbits, sums and congruences, not pairs. It serves `lp-search`, which is the interface to
//! depend on.
//!
//! ```
//! use lp_space::{Constraints, Orbit};
//!
//! // The ±1 vectors of length 7 with sum 1 and centroid 0.
//! let orbits: Vec<_> = (0..7).map(|r| Orbit::unsigned(vec![r], vec![-1, 1])).collect();
//! let mut constraints = Constraints::new(&orbits, 0..7);
//! constraints.require_column(|_, value| Some(value), 1);
//! constraints.require_congruence(7, |place| place as i64, 0);
//! assert_eq!(constraints.space(3, &mut |_| true).map(|space| space.size()), Some(35 / 7));
//! ```

pub mod cost;
mod field;
mod marks;
mod orbit;
mod product;
pub mod quadratic;
mod signings;
pub mod signs;
mod space;
mod spectrum;
mod split;
mod terms;
mod trellis;
pub mod trits;

pub use field::{CONJUGATES, Field, GROUP, Psds, Residues};
pub use marks::{Mark, Marked, can_mark_all, partner_of};
pub use orbit::{Character, Orbit, roots_of_unity};
pub use product::{Factor, Halves, Outline, Packing};
pub use signings::{SigningLists, Signings, SumRule};
pub use space::{Block, Cursor, LEFT, RIGHT, Ready, Space};
pub use spectrum::Spectrum;
pub use split::{Choice, SplitScratch, SplitSpace, SplitTerms, Splitting, Visit};
pub use terms::Terms;
pub use trellis::{Constraints, HasRoom, MAX_OPEN_CONSTRAINTS};

/// Seeded numbers for the tests, each below its bound.
#[cfg(test)]
fn random(seed: u64) -> impl FnMut(u64) -> u64 {
    use rand_xoshiro::rand_core::{RngCore, SeedableRng};
    let mut generator = rand_xoshiro::Xoshiro256PlusPlus::seed_from_u64(seed);
    move |bound| generator.next_u64() % bound.max(1)
}
