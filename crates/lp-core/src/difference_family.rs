//! The difference family of a Legendre pair.

use itertools::Itertools;
use thiserror::Error;

use crate::{BinarySequence, LegendrePair, Length, PairError};

/// Two blocks of residues modulo `l`, among whose differences each nonzero residue occurs equally
/// often: `λ` times.
///
/// The minus signs of a Legendre pair that sums to +1 form a family with the parameters
/// `(l; (l-1)/2, (l-1)/2; (l-3)/2)`. Other authors call it a supplementary difference set.
///
/// ```
/// use lp_core::{DifferenceFamily, LegendrePair};
///
/// let pair: LegendrePair = "+++-- ++-+-".parse()?;
/// let family = DifferenceFamily::from_pair(&pair);
/// assert_eq!(family.blocks(), [[3, 4], [2, 4]]);
/// assert_eq!(family.lambda(), 1);
/// assert_eq!(DifferenceFamily::new(pair.length(), &[3, 4], &[4, 2])?.to_pair()?, pair);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct DifferenceFamily {
    length: Length,
    blocks: [Vec<usize>; 2],
}

/// Why two blocks are not a difference family.
#[derive(Clone, Debug, PartialEq, Eq, Error)]
#[non_exhaustive]
pub enum DifferenceFamilyError {
    /// An element is not a reduced residue.
    #[error("the element {element} is not below the length {length}")]
    OutOfRange {
        /// The element.
        element: usize,
        /// The modulus.
        length: Length,
    },
    /// A block lists an element twice.
    #[error("a block holds {0} twice")]
    Repeated(usize),
    /// Two differences occur unequally often.
    #[error(
        "the difference {difference} occurs {count} times, but the difference 1 occurs {lambda} times"
    )]
    Uneven {
        /// The least difference that occurs more or less often than 1.
        difference: usize,
        /// How often it occurs.
        count: usize,
        /// How often the difference 1 occurs.
        lambda: usize,
    },
}

impl DifferenceFamily {
    /// Checks two blocks, each in any order, by counting every difference.
    pub fn new(length: Length, a: &[usize], b: &[usize]) -> Result<Self, DifferenceFamilyError> {
        let l = length.get();
        let blocks = [a, b].map(|block| block.iter().copied().sorted_unstable().collect_vec());
        let mut counts = vec![0; l];
        for block in &blocks {
            if let Some(&element) = block.last().filter(|&&element| element >= l) {
                return Err(DifferenceFamilyError::OutOfRange { element, length });
            }
            for (&smaller, &larger) in block.iter().tuple_combinations() {
                if smaller == larger {
                    return Err(DifferenceFamilyError::Repeated(larger));
                }
                counts[larger - smaller] += 1;
                counts[l - (larger - smaller)] += 1;
            }
        }
        let lambda = counts[1];
        match counts.into_iter().enumerate().skip(2).find(|&(_, count)| count != lambda) {
            Some((difference, count)) => {
                Err(DifferenceFamilyError::Uneven { difference, count, lambda })
            }
            None => Ok(Self { length, blocks }),
        }
    }

    /// The positions of the minus signs of each sequence, as the pair is given.
    pub fn from_pair(pair: &LegendrePair) -> Self {
        let blocks = [pair.a(), pair.b()].map(BinarySequence::minus_positions);
        Self { length: pair.length(), blocks }
    }

    /// The pair with minus signs on the blocks, if their sizes are `(l ± 1)/2`.
    pub fn to_pair(&self) -> Result<LegendrePair, PairError> {
        let [a, b] = self.blocks().map(|block| {
            BinarySequence::from_fn(self.length.get(), |index| block.binary_search(&index).is_err())
        });
        LegendrePair::new(a, b)
    }

    /// The modulus.
    pub fn length(&self) -> Length {
        self.length
    }

    /// The blocks, each in ascending order.
    pub fn blocks(&self) -> [&[usize]; 2] {
        self.blocks.each_ref().map(Vec::as_slice)
    }

    /// How often each nonzero residue occurs as a difference within a block.
    pub fn lambda(&self) -> usize {
        let differences = self.blocks().map(|block| block.len() * block.len().saturating_sub(1));
        differences.iter().sum::<usize>() / (self.length.get() - 1)
    }
}
