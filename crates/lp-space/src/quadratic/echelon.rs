//! Gaussian elimination on words of 32 bits.

use lp_sieve::by_lane;

use super::members;

/// A word for each unknown of the quadratic step. Each bit of a word belongs to one equation.
pub(super) type Row = [u32; 32];

/// Adds `other` to `row` over GF(2).
#[inline(always)]
pub(super) fn add(row: &mut Row, other: &Row) {
    *row = by_lane(|at| row[at] ^ other[at]);
}

/// All ones at the members of a set, and zero elsewhere.
#[inline(always)]
pub(super) fn masks(set: u32) -> Row {
    by_lane(|at| if set & 1 << at != 0 { u32::MAX } else { 0 })
}

/// A basis of a space of words, in which no word has the highest bit of an earlier one. So
/// `min(x, x ^ pivot)`, for each pivot in turn, reduces `x` modulo the space.
///
/// Each word carries a tag, which is added whenever the word is, and so records how a sum was made.
#[derive(Clone, Copy, Default)]
pub(super) struct Echelon {
    /// The words in the high halves, and their tags in the low halves.
    pivots: [u64; 32],
    pub(super) rank: usize,
}

impl Echelon {
    /// The word modulo the space, and the sum of the tags of the words that were added to it.
    #[inline(always)]
    pub(super) fn reduced(&self, word: u32) -> (u32, u32) {
        let pivots = self.pivots[..self.rank].iter();
        let rest = pivots.fold(u64::from(word) << 32, |rest, pivot| rest.min(rest ^ pivot));
        ((rest >> 32) as u32, rest as u32)
    }

    /// Each word of the row modulo the space.
    #[inline(always)]
    pub(super) fn reduced_row(&self, mut row: Row) -> Row {
        for pivot in &self.pivots[..self.rank] {
            row = by_lane(|at| row[at].min(row[at] ^ (pivot >> 32) as u32));
        }
        row
    }

    /// Adds a word to the space. If it is a sum of earlier words already, returns the sum of their tags.
    #[inline(always)]
    pub(super) fn insert(&mut self, word: u32, tag: u32) -> Option<u32> {
        let (rest, tags) = self.reduced(word);
        if rest == 0 {
            return Some(tags);
        }
        self.pivots[self.rank] = u64::from(rest) << 32 | u64::from(tags ^ tag);
        self.rank += 1;
        None
    }

    /// The words of the basis, with their tags.
    #[inline(always)]
    pub(super) fn pivots(&self) -> impl Iterator<Item = (u32, u32)> {
        self.pivots[..self.rank].iter().map(|&pivot| ((pivot >> 32) as u32, pivot as u32))
    }

    /// The highest bit of each pivot. These are the same for every basis of the space, and a word of the
    /// space is zero if all of these bits are.
    #[inline(always)]
    pub(super) fn leading_bits(&self) -> u32 {
        self.pivots().fold(0, |bits, (word, _)| bits | 1 << word.ilog2())
    }
}

/// Among the sets that are `offset` plus a sum from `basis`, keeps those at which a linear map has the value
/// `right_side`. Says whether there are any.
#[inline(always)]
pub(super) fn restrict(
    offset: &mut u128,
    basis: &mut Vec<u128>,
    left_side: impl Fn(u128) -> u32,
    right_side: u32,
) -> bool {
    let (mut echelon, mut pivot_sets, mut kept) = (Echelon::default(), [0; 32], 0);
    let sum = |sets: &[u128; 32], tags: u32| members(tags).fold(0, |sum, at| sum ^ sets[at]);
    for at in 0..basis.len() {
        let (set, rank) = (basis[at], echelon.rank);
        match echelon.insert(left_side(set), 1 << (rank % 32)) {
            Some(tags) => {
                basis[kept] = set ^ sum(&pivot_sets, tags);
                kept += 1;
            }
            None => pivot_sets[rank] = set,
        }
    }
    basis.truncate(kept);
    let (rest, tags) = echelon.reduced(right_side ^ left_side(*offset));
    *offset ^= sum(&pivot_sets, tags);
    rest == 0
}
