//! Spaces of candidates: all vectors of a level that meet some additive constraints.
//!
//! The partial sums of the constraints make a [`trellis`] whose paths are the candidates. Cut in
//! two, it gives for each state at the cut a left list and a right list, and every sum of one entry
//! from each is a candidate. So a constraint never costs a test, however it straddles the cut.

mod constraints;
mod cursor;
mod half;
mod spectrum;
mod trellis;

use std::ops::Range;

pub(crate) use constraints::{Constraints, MAX_OPEN_CONSTRAINTS};
pub(crate) use cursor::Cursor;
pub(crate) use half::Terms;
pub(crate) use spectrum::Spectrum;

use self::half::Half;
use self::trellis::Trellis;
use crate::cost;
use crate::level::Level;
use crate::sieve::BLOCK;
use crate::vector::Vector;

/// The most ready entries in a half.
pub(crate) const MAX_READY_ENTRIES: u64 = 1 << 14;

/// The candidates are numbered by state, then block of right entries, then left entry, then place
/// in the block. One left entry with one block is a *row*.
pub(crate) struct Space<const V: usize> {
    pub(crate) left: Half<V>,
    pub(crate) right: Half<V>,
    /// The number of the first candidate of each state at the cut, and then the size.
    starts: Vec<u64>,
}

/// A block of right entries, with all the left entries that go with it.
#[derive(Clone, Debug)]
pub(crate) struct Block {
    pub(crate) state: usize,
    pub(crate) rights: Range<u64>,
    pub(crate) lefts: u64,
    /// The number of its first candidate.
    pub(crate) start: u64,
}

impl Block {
    /// The candidates in one of its rows.
    pub(crate) fn width(&self) -> u64 {
        self.rights.end - self.rights.start
    }
}

impl<const V: usize> Space<V> {
    /// `None` if no vector meets the constraints.
    pub(crate) fn new(constraints: &Constraints, spectrum: &Spectrum<V>) -> Option<Self> {
        let trellis = Trellis::new(constraints)?;
        let cost_of_cut = |cut: usize| -> f64 {
            let bucket =
                |(lefts, rights)| cost::of_bucket(lefts, rights, spectrum.bound.frequencies);
            trellis.buckets(cut).map(bucket).sum()
        };
        let costs = (0..=trellis.depth()).map(|cut| (cut, cost_of_cut(cut)));
        let (cut, _) = costs.min_by(|a, b| a.1.total_cmp(&b.1))?;

        let mut starts = vec![0u64];
        for (lefts, rights) in trellis.buckets(cut) {
            starts.push(starts[starts.len() - 1].saturating_add(lefts.saturating_mul(rights)));
        }
        let ready = MAX_READY_ENTRIES.min(trellis.size().isqrt());
        let (left, right) = trellis.split(cut);
        let [left, right] = [left, right].map(|layers| Half::new(layers, spectrum, ready));
        Some(Self { left, right, starts })
    }

    /// The number of candidates, counted in the trellis without listing any. Saturates.
    pub(crate) fn size(&self) -> u64 {
        self.starts[self.starts.len() - 1]
    }

    pub(crate) fn bytes(&self) -> usize {
        self.left.bytes() + self.right.bytes() + size_of_val(self.starts.as_slice())
    }

    /// The block that holds a candidate.
    pub(crate) fn block_at(&self, number: u64) -> Block {
        let state = self.starts.partition_point(|&start| start <= number) - 1;
        let (lefts, rights) = (self.left.count(state), self.right.count(state));
        let first_right = (number - self.starts[state]) / lefts / BLOCK as u64 * BLOCK as u64;
        Block {
            state,
            rights: first_right..rights.min(first_right + BLOCK as u64),
            lefts,
            start: self.starts[state] + first_right * lefts,
        }
    }

    /// The candidate with this number.
    pub(crate) fn vector(&self, number: u64, level: &Level) -> Vector {
        let block = self.block_at(number);
        let (left, place) = num_integer::div_rem(number - block.start, block.width());
        let lefts = self.left.choices(block.state, left);
        let rights = self.right.choices(block.state, block.rights.start + place);
        let mut vector = vec![0; level.n];
        for (orbit, choice) in lefts.chain(rights) {
            let orbit = &level.orbits[orbit];
            orbit.residues.iter().for_each(|&residue| vector[residue] = orbit.values[choice]);
        }
        vector.into()
    }
}
