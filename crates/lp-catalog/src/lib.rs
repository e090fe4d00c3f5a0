//! Legendre pairs and their kin without a search: algebraic constructions, and stored pairs with their origin.
//!
//! ```
//! use lp_core::Length;
//!
//! let known = lp_catalog::known_pair(Length::new(9)?)?.expect("19 is prime");
//! assert_eq!(known.pair.length().get(), 9);
//! assert_eq!(known.origin.to_string(), "constructed: 2l+1 is a prime power (Szekeres)");
//! assert!(lp_catalog::known_pair(Length::new(115)?)?.is_none());
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod construction;
mod field;
mod matrices;
mod other_kinds;
mod stored;

use std::fmt;

pub use construction::{Construction, MAX_CONSTRUCTED_LENGTH, TooLong};
use lp_core::{LegendrePair, Length};
pub use matrices::{MAX_ORDER, MatrixRecipe, OrderTooLarge};
pub use other_kinds::known_pairs_any;
pub use stored::first_settled_by;

/// A verified pair, and where it comes from. Both sequences of a Legendre pair sum to +1.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct KnownPair<Pair = LegendrePair> {
    /// The pair.
    pub pair: Pair,
    /// Where it comes from.
    pub origin: Origin,
}

/// Where a pair comes from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Origin {
    /// A construction.
    Constructed(Construction),
    /// Others found it; this is the reference.
    Published(&'static str),
    /// This project found it; this is the command.
    Found(&'static str),
}

impl fmt::Display for Origin {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Constructed(construction) => write!(formatter, "constructed: {construction}"),
            Self::Published(reference) => write!(formatter, "published: {reference}"),
            Self::Found(command) => write!(formatter, "found by: {command}"),
        }
    }
}

/// A pair of this length: from the first construction that applies, or else the first one stored.
pub fn known_pair(length: Length) -> Result<Option<KnownPair>, TooLong> {
    known_pairs(length).next().transpose()
}

/// Every pair of this length in the catalogue: one from each construction, then the stored ones.
///
/// The catalogue is no census. Most lengths have many classes that it does not hold.
pub fn known_pairs(length: Length) -> impl Iterator<Item = Result<KnownPair, TooLong>> {
    let constructed = Construction::ALL.into_iter().filter_map(move |construction| {
        let pair = construction.build(length).transpose()?;
        Some(pair.map(|pair| KnownPair { pair, origin: Origin::Constructed(construction) }))
    });
    constructed.chain(stored::of_length(length).map(Ok))
}
