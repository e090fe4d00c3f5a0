//! How many orbits of each size make a block.

use std::fmt;
use std::str::FromStr;

use itertools::Itertools;
use lp_core::Length;
use thiserror::Error;

use crate::Subgroup;

/// How many orbits of each size make a block: `12x1,15x2` is 12 orbits of size 1 and 15 of size 2.
///
/// A block is the set of positions of the minus signs. As in the paper, it has `(l-1)/2` or
/// `(l+1)/2` elements and never holds the orbit {0}. It takes no orbit of a size that is not named.
///
/// ```
/// use lp_core::Length;
/// use lp_groups::{BlockShape, Subgroup};
///
/// let subgroup = Subgroup::generated_by(Length::new(85)?, &[69])?;
/// let shape: BlockShape = "12x1,15x2".parse()?;
/// assert_eq!((shape.block_size(), shape.count_of_size(2)), (42, 15));
/// shape.validate(&subgroup)?;
///
/// let error = "12x1,14x2".parse::<BlockShape>()?.validate(&subgroup).unwrap_err();
/// assert_eq!(
///     error.to_string(),
///     "a block of 40 elements cannot sum to ±1: length 85 needs 42 or 43"
/// );
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct BlockShape {
    terms: Vec<BlockTerm>,
}

/// One term of a [`BlockShape`], such as `15x2`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct BlockTerm {
    /// How many orbits are chosen. It may be 0.
    pub count: usize,
    /// The size of each.
    pub orbit_size: usize,
}

/// Why a [`BlockShape`] is malformed, or does not fit a subgroup.
#[derive(Clone, Debug, PartialEq, Eq, Error)]
#[non_exhaustive]
pub enum BlockShapeError {
    /// A term of the text is not two numbers around an `x`.
    #[error("`{0}` is not COUNTxSIZE: a block shape looks like 12x1,15x2")]
    Syntax(String),
    /// There are no terms.
    #[error("the block shape is empty: one looks like 12x1,15x2")]
    Empty,
    /// Two terms have one orbit size.
    #[error("the block shape names the orbit size {0} twice")]
    RepeatedSize(usize),
    /// The block would be larger than any length.
    #[error("the block shape is too large: no length is above {}", Length::MAX)]
    TooLarge,
    /// The subgroup has no orbit of some size.
    #[error("there is no orbit of size {orbit_size}: apart from {{0}}, the orbits are {available}")]
    NoSuchOrbitSize {
        /// The size that was asked for.
        orbit_size: usize,
        /// The shape that takes every orbit but {0}.
        available: BlockShape,
    },
    /// The subgroup has too few orbits of some size.
    #[error(
        "the shape takes {count} orbits of size {orbit_size}, but apart from {{0}} there are only {available}"
    )]
    TooFewOrbits {
        /// The size.
        orbit_size: usize,
        /// How many were asked for.
        count: usize,
        /// How many there are.
        available: usize,
    },
    /// A sequence with such a block does not sum to 1 or -1.
    #[error(
        "a block of {block_size} elements cannot sum to ±1: length {length} needs {} or {}",
        .length.get() / 2, .length.get() / 2 + 1
    )]
    WrongSum {
        /// The number of elements of the block.
        block_size: usize,
        /// The length.
        length: Length,
    },
}

impl BlockShape {
    /// The shape with these terms, which keep their order.
    pub fn new(terms: impl IntoIterator<Item = BlockTerm>) -> Result<Self, BlockShapeError> {
        let terms = terms.into_iter().collect_vec();
        if let Some(size) = terms.iter().map(|term| term.orbit_size).duplicates().next() {
            return Err(BlockShapeError::RepeatedSize(size));
        }
        let sizes = terms.iter().map(|term| term.count.saturating_mul(term.orbit_size));
        match sizes.reduce(usize::saturating_add) {
            None => Err(BlockShapeError::Empty),
            Some(size) if size > Length::MAX.get() => Err(BlockShapeError::TooLarge),
            Some(_) => Ok(Self { terms }),
        }
    }

    /// The terms in the order given.
    pub fn terms(&self) -> &[BlockTerm] {
        &self.terms
    }

    /// How many orbits of this size a block takes: 0 if the size is not named.
    pub fn count_of_size(&self, orbit_size: usize) -> usize {
        self.terms.iter().find(|term| term.orbit_size == orbit_size).map_or(0, |term| term.count)
    }

    /// The number of elements of a block.
    pub fn block_size(&self) -> usize {
        self.terms.iter().map(|term| term.count * term.orbit_size).sum()
    }

    /// Checks that the subgroup has these orbits, and that a sequence with such a block sums to ±1.
    pub fn validate(&self, subgroup: &Subgroup) -> Result<(), BlockShapeError> {
        let every_orbit = Self::of_orbits(subgroup, |_| true);
        for &BlockTerm { count, orbit_size } in &self.terms {
            let available = every_orbit.count_of_size(orbit_size);
            if available == 0 {
                return Err(BlockShapeError::NoSuchOrbitSize {
                    orbit_size,
                    available: every_orbit,
                });
            }
            if available < count {
                return Err(BlockShapeError::TooFewOrbits { orbit_size, count, available });
            }
        }
        let (block_size, length) = (self.block_size(), subgroup.length());
        if length.get().abs_diff(2 * block_size) == 1 {
            Ok(())
        } else {
            Err(BlockShapeError::WrongSum { block_size, length })
        }
    }

    /// The shape of the chosen orbits other than {0}, with a term for every size, ascending.
    pub(crate) fn of_orbits(subgroup: &Subgroup, is_chosen: impl Fn(&[usize]) -> bool) -> Self {
        let by_size = subgroup.orbits().into_iter().skip(1).into_group_map_by(Vec::len);
        let terms = by_size.into_iter().map(|(orbit_size, orbits)| BlockTerm {
            count: orbits.iter().filter(|orbit| is_chosen(orbit)).count(),
            orbit_size,
        });
        Self { terms: terms.sorted_by_key(|term| term.orbit_size).collect() }
    }
}

impl fmt::Display for BlockShape {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut terms = self.terms.iter().map(|term| format!("{}x{}", term.count, term.orbit_size));
        formatter.pad(&terms.join(","))
    }
}

impl FromStr for BlockShape {
    type Err = BlockShapeError;

    fn from_str(text: &str) -> Result<Self, BlockShapeError> {
        if text.trim().is_empty() {
            return Err(BlockShapeError::Empty);
        }
        let parse_term = |term: &str| {
            let (count, size) = term.split_once(['x', 'X', '×'])?;
            let (count, orbit_size) = (count.trim().parse().ok()?, size.trim().parse().ok()?);
            Some(BlockTerm { count, orbit_size })
        };
        let terms = text.split(',').map(|term| {
            parse_term(term).ok_or_else(|| BlockShapeError::Syntax(term.trim().to_owned()))
        });
        Self::new(terms.collect::<Result<Vec<_>, _>>()?)
    }
}
