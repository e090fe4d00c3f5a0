//! What to search for.

use std::collections::BTreeSet;
use std::fmt;

use itertools::{Itertools, iproduct};
use lp_compress::{Balance, BalanceError, CompressedPair};
use lp_core::{AbelianGroup, BinarySequence, KindError, LegendrePair, Length};
use lp_groups::{
    AutomorphismError, BlockShape, BlockShapeError, Equivalence, NotAUnit, Subgroup, canonical_pair,
};
use thiserror::Error;

use crate::model::{Vector, vector};
use crate::tasks::Given;

/// The Legendre pairs that a subgroup fixes, perhaps with further conditions.
///
/// Each condition is taken up to equivalence: a class belongs to the problem if some pair in it
/// meets them all.
///
/// ```
/// use lp_core::Length;
/// use lp_groups::Subgroup;
/// use lp_search::Problem;
///
/// let subgroup = Subgroup::generated_by(Length::new(85)?, &[69])?;
/// let problem = Problem::new(subgroup)?.with_blocks("12x1,15x2".parse()?)?;
/// assert_eq!(problem.to_string(), "length 85, multipliers <69>, blocks 12x1,15x2");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Problem {
    subgroup: Subgroup,
    equivalence: Equivalence,
    blocks: Option<BlockShape>,
    balance: Option<Balance>,
    twist: Option<usize>,
    given: Option<Given>,
}

/// A block shape for sequences with sum 1: for each orbit size, how many orbits hold `mark`.
#[derive(Clone, Debug)]
pub(crate) struct BlockCounts {
    pub(crate) mark: i16,
    pub(crate) counts: Vec<(usize, usize)>,
}

/// Why some conditions make no [`Problem`].
#[derive(Clone, Debug, PartialEq, Eq, Error)]
#[non_exhaustive]
pub enum ProblemError {
    /// The length is past [`Problem::MAX_LENGTH`].
    #[error("length {0} is too large to search: the limit is {max}", max = Problem::MAX_LENGTH)]
    TooLong(Length),
    /// The order of the group is past [`Problem::MAX_LENGTH`].
    #[error("length {0} is too large to search: the limit is {max}", max = Problem::MAX_LENGTH)]
    GroupTooLarge(AbelianGroup),
    /// No pair of the kind has this length.
    #[error(transparent)]
    Kind(#[from] KindError),
    /// The group has too many automorphisms to tell its classes apart.
    #[error(transparent)]
    Automorphisms(#[from] AutomorphismError),
    /// The multipliers of the two sequences act on different groups.
    #[error("the multipliers of the two sequences act on different groups")]
    TwoGroups,
    /// The block shape does not suit the subgroup.
    #[error(transparent)]
    Blocks(#[from] BlockShapeError),
    /// The balance does not suit the length.
    #[error(transparent)]
    Balance(#[from] BalanceError),
    /// The twist is no unit.
    #[error("the twist {0}")]
    Twist(NotAUnit),
    /// A twist was combined with compressed pairs.
    #[error("a twist decides the second sequence, so it cannot be combined with compressed pairs")]
    TwistWithCompressions,
    /// The list of compressed pairs is empty.
    #[error("there are no compressed pairs to decompress")]
    NoCompressions,
    /// A compressed pair belongs to another length.
    #[error("compressed pair {number} comes from length {found}, not {expected}")]
    #[non_exhaustive]
    OtherLength {
        /// Its place in the list, from 1.
        number: usize,
        /// The length that it was compressed from.
        found: Length,
        /// The problem's length.
        expected: Length,
    },
    /// A compressed pair is of another kind or group, or has another quotient than the first.
    #[error("compressed pair {0} differs in its kind, its group or its compressed length")]
    OtherCompression(usize),
    /// There are no compressions to this quotient.
    #[error(
        "{0} is no compressed length here: it must lie between 1 and the length, divide it factor by factor, and suit the multipliers"
    )]
    NotAQuotient(AbelianGroup),
    /// The compressed pairs do not all have the same length.
    #[error(
        "compressed pair {number} has length {found}, but the first has {first}: search each length on its own"
    )]
    #[non_exhaustive]
    MixedCompressions {
        /// Its place in the list, from 1.
        number: usize,
        /// Its compressed length.
        found: usize,
        /// The first pair's compressed length.
        first: usize,
    },
}

impl Problem {
    /// The greatest length that can be searched.
    pub const MAX_LENGTH: usize = 799;

    /// The pairs in which the subgroup fixes both sequences, each up to a shift.
    pub fn new(subgroup: Subgroup) -> Result<Self, ProblemError> {
        if subgroup.length().get() > Self::MAX_LENGTH {
            return Err(ProblemError::TooLong(subgroup.length()));
        }
        let equivalence = Equivalence::default();
        Ok(Self { subgroup, equivalence, blocks: None, balance: None, twist: None, given: None })
    }

    /// The equivalence whose classes are reported.
    #[must_use]
    pub fn with_equivalence(self, equivalence: Equivalence) -> Self {
        Self { equivalence, ..self }
    }

    /// Only pairs in which both sequences have this shape of orbit blocks.
    pub fn with_blocks(self, shape: BlockShape) -> Result<Self, ProblemError> {
        shape.validate(&self.subgroup)?;
        Ok(Self { blocks: Some(shape), ..self })
    }

    /// Only balanced pairs.
    pub fn with_balance(self, balance: Balance) -> Result<Self, ProblemError> {
        balance.compressed_length(self.length())?;
        Ok(Self { balance: Some(balance), ..self })
    }

    /// Only pairs with `b[i] = a[twist * i]`, up to a shift.
    pub fn with_twist(self, twist: usize) -> Result<Self, ProblemError> {
        Subgroup::generated_by(self.length(), &[twist]).map_err(ProblemError::Twist)?;
        if self.given.is_some() {
            return Err(ProblemError::TwistWithCompressions);
        }
        Ok(Self { twist: Some(twist % self.length().get()), ..self })
    }

    /// Only pairs that compress to one of these, which must all have the same length.
    pub fn with_compressions(self, pairs: &[CompressedPair]) -> Result<Self, ProblemError> {
        let first = pairs.first().ok_or(ProblemError::NoCompressions)?.compressed_length();
        if self.twist.is_some() {
            return Err(ProblemError::TwistWithCompressions);
        }
        let mut given = Given { length: first, pairs: BTreeSet::new() };
        for (number, pair) in (1..).zip(pairs) {
            if pair.length() != self.length() {
                return Err(ProblemError::OtherLength {
                    number,
                    found: pair.length(),
                    expected: self.length(),
                });
            }
            if pair.compressed_length() != first {
                return Err(ProblemError::MixedCompressions {
                    number,
                    found: pair.compressed_length(),
                    first,
                });
            }
            let pair = pair.normalized();
            let entries = [pair.a(), pair.b()]
                .map(|side| side.entries().iter().map(|&e| e as i16).collect_vec());
            given.pairs.insert(least_image(&entries.map(|side| vector::centred(&side))));
        }
        Ok(Self { given: Some(given), ..self })
    }

    /// The length of the sequences.
    pub fn length(&self) -> Length {
        self.subgroup.length()
    }

    /// The multipliers.
    pub fn subgroup(&self) -> &Subgroup {
        &self.subgroup
    }

    /// The equivalence whose classes are reported.
    pub fn equivalence(&self) -> Equivalence {
        self.equivalence
    }

    /// The twist, if there is one.
    pub fn twist(&self) -> Option<usize> {
        self.twist
    }

    /// Whether a condition besides the multipliers leaves out part of the space.
    pub fn is_restricted(&self) -> bool {
        self.blocks.is_some()
            || self.balance.is_some()
            || self.twist.is_some()
            || self.given.is_some()
    }

    /// Whether this problem can have a pair only if `other` has, because it has more multipliers or
    /// a stricter twist and is otherwise the same.
    pub fn is_special_case_of(&self, other: &Self) -> bool {
        let l = self.length().get();
        // If decimating by k negates the excess, so does decimating by any odd power of k.
        let implies = |own: usize, wanted: usize| {
            let odd_powers =
                std::iter::successors(Some(own), |power| Some(power * own % l * own % l));
            let images =
                self.subgroup.elements().iter().flat_map(|h| [h * wanted % l, l - h * wanted % l]);
            iproduct!(images, odd_powers.take(l)).any(|(image, power)| image == power)
        };
        other.subgroup.is_subgroup_of(&self.subgroup)
            && other.twist.is_none_or(|wanted| self.twist.is_some_and(|own| implies(own, wanted)))
            && (other.blocks.is_none()
                || (&self.blocks, &self.subgroup) == (&other.blocks, &other.subgroup))
            && (other.balance.is_none() || self.balance == other.balance)
            && (other.given.is_none()
                || (&self.given, self.equivalence) == (&other.given, other.equivalence))
    }

    /// The same conditions with other multipliers; `None` if there is a block shape, which belongs
    /// to one subgroup.
    pub(crate) fn with_subgroup(&self, subgroup: Subgroup) -> Option<Self> {
        (self.blocks.is_none() || subgroup == self.subgroup)
            .then(|| Self { subgroup, ..self.clone() })
    }

    pub(crate) fn has_reversal(&self) -> bool {
        self.equivalence == Equivalence::WithReversal
    }

    pub(crate) fn blocks(&self) -> Option<&BlockShape> {
        self.blocks.as_ref()
    }

    pub(crate) fn balance(&self) -> Option<Balance> {
        self.balance
    }

    pub(crate) fn given(&self) -> Option<&Given> {
        self.given.as_ref()
    }

    /// The length of the compressions whose sums of squares must be equal.
    pub(crate) fn balanced_length(&self) -> Option<usize> {
        self.balance.and_then(|balance| balance.compressed_length(self.length()).ok())
    }

    /// Whether the balance allows an excess, as far as an excess of its length can tell.
    pub(crate) fn allows(&self, excess: &[i16]) -> bool {
        let decided = self.balanced_length().filter(|&d| excess.len().is_multiple_of(d));
        decided.is_none_or(|d| vector::compressed(excess, d)[0] == 0)
    }

    /// The paper leaves the orbit {0} out of a block, but a shift by a fixed residue can bring any
    /// unmarked orbit of size 1 there. So up to a shift, {0} counts like the others.
    pub(crate) fn block_counts(&self) -> Option<BlockCounts> {
        let shape = self.blocks.as_ref()?;
        let mark = if 2 * shape.block_size() < self.length().get() { -1 } else { 1 };
        let sizes = self.subgroup.orbits().into_iter().map(|orbit| orbit.len()).unique();
        Some(BlockCounts {
            mark,
            counts: sizes.map(|size| (size, shape.count_of_size(size))).collect(),
        })
    }

    /// The problem's classes among those of two complementary invariant sequences. Every condition
    /// is tested here, so a lift need only keep to those that make it quicker. The search finds each
    /// sequence up to reversal, so without reversal one find can stand for two classes.
    pub(crate) fn classes_of(&self, pair: [&[i16]; 2]) -> Vec<LegendrePair> {
        let [a, b] = pair.map(vector::centred);
        let mut partners = match self.twist {
            Some(twist) => vec![vector::decimated(&a, twist)],
            None => vec![vector::reversed(&b), b],
        };
        if let Some(length) = self.balanced_length() {
            let norm = |side: &[i16]| {
                vector::compressed(side, length).iter().map(|entry| entry * entry).sum::<i16>()
            };
            partners.retain(|b| norm(&a) == norm(b));
        }
        if let Some(BlockCounts { mark, counts }) = self.block_counts() {
            let has_shape = |sequence: &[i16]| {
                let marked =
                    self.subgroup.orbits().into_iter().filter(|orbit| sequence[orbit[0]] == mark);
                let own = marked.counts_by(|orbit| orbit.len());
                counts.iter().all(|(size, count)| own.get(size).unwrap_or(&0) == count)
            };
            partners.retain(|b| has_shape(&a) && has_shape(b));
        }
        if let Some(given) = &self.given {
            let compressed =
                |b: &Vector| [&a, b].map(|side| vector::compressed(side, given.length));
            partners.retain(|b| given.pairs.contains(&least_image(&compressed(b))));
        }
        if self.has_reversal() {
            partners.truncate(1);
        }
        let sequence =
            |entries: &Vector| BinarySequence::from_fn(entries.len(), |i| entries[i] > 0);
        // Only a twist that the sequence does not have gives no pair.
        let pairs =
            partners.iter().filter_map(|b| LegendrePair::new(sequence(&a), sequence(b)).ok());
        pairs.map(|pair| canonical_pair(&pair, self.equivalence)).collect()
    }
}

/// The least image of two centred vectors under decimating both and exchanging them.
fn least_image([a, b]: &[Vector; 2]) -> [Vector; 2] {
    let units = (1..=a.len()).filter(|&unit| num_integer::gcd(unit, a.len()) == 1);
    let images = iproduct!(units, [[a, b], [b, a]]);
    let least = images.map(|(unit, pair)| pair.map(|side| vector::decimated(side, unit))).min();
    least.expect("1 is a unit")
}

impl fmt::Display for Problem {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "length {}, ", self.length())?;
        match self.subgroup.order() {
            1 => write!(formatter, "no multiplier")?,
            _ => write!(formatter, "multipliers {}", self.subgroup)?,
        }
        if let Some(twist) = self.twist {
            write!(formatter, ", twist {twist}")?;
        }
        if let Some(shape) = &self.blocks {
            write!(formatter, ", blocks {shape}")?;
        }
        if let Some(given) = &self.given {
            given.describe(given.length, formatter)?;
        }
        if let Some(balance) = self.balance {
            write!(formatter, ", with {balance}")?;
        }
        Ok(())
    }
}
