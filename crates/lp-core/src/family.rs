//! The parameters of a difference family with two blocks.

use std::fmt;

use itertools::{Itertools, iproduct};
use thiserror::Error;

/// How many other sizes an error suggests.
const SUGGESTIONS: usize = 3;

/// The parameters `(v; r, s; λ)` of two *blocks*, which are subsets of a group of order `v` with `r` and `s`
/// elements. Each nonzero element is a difference within a block `λ` times, so `r(r - 1) + s(s - 1) = λ(v - 1)`.
///
/// ```
/// use lp_core::FamilyParameters;
///
/// let parameters = FamilyParameters::new(49, [28, 4])?;
/// assert_eq!((parameters.to_string(), parameters.paf_sum()), ("(49; 21, 4; 9)".to_owned(), 34));
/// # Ok::<(), lp_core::FamilyError>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct FamilyParameters {
    length: u32,
    sizes: [u32; 2],
}

/// Why no difference family has a length and two sizes.
#[derive(Clone, Debug, PartialEq, Eq, Error)]
#[non_exhaustive]
pub enum FamilyError {
    /// The length is below 2, or does not fit 32 bits.
    #[error("a difference family has a length from 2 to {most}, not {0}", most = u32::MAX)]
    Length(usize),
    /// A block is larger than the group.
    #[error("a block of {size} elements does not fit the length {length}")]
    #[non_exhaustive]
    LargeBlock {
        /// The size of the block.
        size: usize,
        /// The order of the group.
        length: usize,
    },
    /// Both blocks are empty or the whole group.
    #[error("each block is empty or the whole group, which leaves nothing to choose")]
    Constant,
    /// The differences cannot be spread evenly.
    #[error(
        "blocks of {} and {} elements have {} differences, which is no multiple of {}, so λ is not whole at length {length}. The nearest sizes that fit are {}",
        sizes[0], sizes[1], differences(*sizes), length - 1,
        nearest.iter().map(|[r, s]| format!("{r},{s}")).join(" and ")
    )]
    #[non_exhaustive]
    NoWholeLambda {
        /// The order of the group.
        length: usize,
        /// The sizes that were asked for.
        sizes: [usize; 2],
        /// Some sizes that give a whole λ, the nearest first.
        nearest: Vec<[usize; 2]>,
    },
}

impl FamilyParameters {
    /// A block of more than `length / 2` elements is replaced by its complement. The blocks keep their order.
    pub fn new(length: usize, sizes: [usize; 2]) -> Result<Self, FamilyError> {
        if length < 2 || u32::try_from(length).is_err() {
            return Err(FamilyError::Length(length));
        } else if let Some(&size) = sizes.iter().find(|&&size| size > length) {
            return Err(FamilyError::LargeBlock { size, length });
        } else if sizes.iter().all(|size| size.is_multiple_of(length)) {
            return Err(FamilyError::Constant);
        }
        Self::fitting(length, sizes).ok_or_else(|| {
            let nearest = nearest(length, sizes).take(SUGGESTIONS).collect();
            FamilyError::NoWholeLambda { length, sizes, nearest }
        })
    }

    /// The parameters, if the length and the sizes fit together.
    pub fn fitting(length: usize, sizes: [usize; 2]) -> Option<Self> {
        let [r, s] = sizes.map(|size| Some(size.min(length.checked_sub(size)?)));
        let sizes = [r?, s?];
        let fits =
            length > 1 && sizes != [0, 0] && differences(sizes).is_multiple_of(length as u128 - 1);
        let length = u32::try_from(length).ok().filter(|_| fits)?;
        Some(Self { length, sizes: sizes.map(|size| size as u32) })
    }

    /// All parameters of a length with `v/2 ≥ r ≥ s ≥ 2`, in ascending order. A smaller block has no differences, so
    /// its partner is a difference set.
    pub fn feasible(length: usize) -> impl Iterator<Item = Self> {
        let sizes = (2..=length / 2).flat_map(|r| (2..=r).map(move |s| [r, s]));
        sizes.filter_map(move |sizes| Self::fitting(length, sizes))
    }

    /// The order `v` of the group.
    pub fn length(self) -> usize {
        self.length as usize
    }

    /// The sizes `r` and `s` of the first and the second block. Neither is above `v/2`.
    pub fn sizes(self) -> [usize; 2] {
        self.sizes.map(|size| size as usize)
    }

    /// How often each nonzero element is a difference within a block.
    pub fn lambda(self) -> usize {
        (differences(self.sizes()) / u128::from(self.length - 1)) as usize
    }

    /// The sums of the two sequences that are -1 on the blocks and 1 elsewhere.
    pub fn sums(self) -> [i64; 2] {
        self.sizes.map(|size| i64::from(self.length) - 2 * i64::from(size))
    }

    /// Whether two sequences with these sums mark blocks of the two sizes, in either order and by either sign.
    pub fn allows_sums(self, [a, b]: [i64; 2]) -> bool {
        [[a, b], [b, a]].iter().any(|sums| sums.map(i64::abs) == self.sums())
    }

    /// Whether a sequence with this sum marks a block of the first size, by either sign.
    pub fn allows_first_sum(self, sum: i64) -> bool {
        sum.abs() == self.sums()[0]
    }

    /// What the PAFs of the two sequences add to at every nonzero shift: `2v - 4(r + s - λ)`.
    pub fn paf_sum(self) -> i64 {
        let [r, s] = self.sizes.map(i64::from);
        2 * i64::from(self.length) - 4 * (r + s - self.lambda() as i64)
    }
}

impl fmt::Display for FamilyParameters {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (v, [r, s], lambda) = (self.length, self.sizes, self.lambda());
        formatter.pad(&format!("({v}; {r}, {s}; {lambda})"))
    }
}

fn differences(sizes: [usize; 2]) -> u128 {
    sizes.iter().map(|&size| size as u128 * size.saturating_sub(1) as u128).sum()
}

/// The sizes that fit a length, by their distance from some that do not. Of those with the same parameters up to
/// their order, only the nearest is given.
fn nearest(length: usize, [r, s]: [usize; 2]) -> impl Iterator<Item = [usize; 2]> {
    let at_distance = move |distance: isize| {
        iproduct!(-distance..=distance, [-1, 1]).filter_map(move |(step, sign)| {
            Some([
                r.checked_add_signed(step)?,
                s.checked_add_signed(sign * (distance - step.abs()))?,
            ])
        })
    };
    let fitting = (1..=2 * length as isize).flat_map(at_distance).filter_map(move |sizes| {
        let [r, s] = FamilyParameters::fitting(length, sizes)?.sizes;
        Some((sizes, [r.max(s), r.min(s)]))
    });
    fitting.unique_by(|fit| fit.1).map(|fit| fit.0)
}
