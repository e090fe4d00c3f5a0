//! Spaces of candidates: all vectors of a level that meet some additive constraints.
//!
//! A space falls into *buckets*. Each has a left list and a right list, and every sum of one entry
//! from each is a candidate, so a constraint never costs a test. The lists come from a [`trellis`]
//! where the constraints are many or are congruences, and from a [`product`] where a few exact sums
//! must hit one of many targets.

mod fingerprint;
mod product;
mod spectrum;
mod terms;
mod trellis;

use std::ops::Range;

use lp_sieve::{BLOCK, Kernel};

pub(crate) use self::fingerprint::{CONJUGATES, Field, Psds, Residues};
pub(crate) use self::product::{Factor, Halves, Outline, Packing};
pub(crate) use self::spectrum::Spectrum;
pub(crate) use self::terms::Terms;
pub(crate) use self::trellis::{Constraints, MAX_OPEN_CONSTRAINTS};
use crate::model::Level;

pub(crate) const LEFT: usize = 0;
pub(crate) const RIGHT: usize = 1;

/// The candidates are numbered by bucket, then block of right entries, then left entry, then place
/// in the block. One left entry with one block is a *row*. No record depends on these numbers.
pub(crate) struct Space<'a> {
    halves: [Half<'a>; 2],
    /// The number of the first candidate of each bucket, and then the size.
    starts: Vec<u64>,
}

/// The left or the right lists of all buckets.
enum Half<'a> {
    Paths(trellis::Half),
    Sums(product::Half<'a>),
}

/// A block of right entries, with all the left entries that go with it.
#[derive(Clone, Debug)]
pub(crate) struct Block {
    pub(crate) bucket: usize,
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

/// The short lists whose sums are the entries of one space. Each thread keeps its own.
#[derive(Default)]
pub(crate) struct Ready {
    halves: [[Terms; 2]; 2],
    spare: Terms,
}

impl Ready {
    pub(crate) fn bytes(&self) -> usize {
        self.halves.iter().flatten().chain([&self.spare]).map(Terms::bytes).sum()
    }
}

/// Reads one list in order.
pub(crate) enum Cursor<'a, const V: usize> {
    Paths(trellis::Cursor<'a, V>),
    Sums(product::Cursor<'a>),
}

impl<const V: usize> Cursor<'_, V> {
    /// Writes the next `wanted` entries to the front of `out`, or as many as the list still has, and
    /// returns how many it wrote.
    pub(crate) fn read(&mut self, wanted: usize, out: &mut Terms, kernel: Kernel) -> usize {
        lp_sieve::vectorised(
            kernel,
            #[inline(always)]
            || match self {
                Self::Paths(cursor) => cursor.read(wanted, out),
                Self::Sums(cursor) => cursor.read::<V>(wanted, out),
            },
        )
    }
}

impl<'a> Space<'a> {
    fn new(halves: [Half<'a>; 2], buckets: usize) -> Self {
        let mut space = Self { halves, starts: vec![0] };
        for bucket in 0..buckets {
            let size = space.count(LEFT, bucket).saturating_mul(space.count(RIGHT, bucket));
            space.starts.push(space.size().saturating_add(size));
        }
        space
    }

    /// The number of candidates, counted without listing any. Saturates.
    pub(crate) fn size(&self) -> u64 {
        self.starts[self.starts.len() - 1]
    }

    pub(crate) fn bytes(&self) -> usize {
        let bytes = |half: &Half| match half {
            Half::Paths(half) => half.bytes(),
            Half::Sums(half) => half.bytes(),
        };
        self.halves.iter().map(bytes).sum::<usize>() + size_of_val(&*self.starts)
    }

    /// The terms that [`Space::prepare`] needs room for.
    pub(crate) fn ready_entries(&self) -> usize {
        let [left, right] = self.halves.each_ref().map(|half| match half {
            Half::Paths(half) => half.ready_entries(),
            Half::Sums(half) => half.ready_entries(),
        });
        left + right + left.max(right)
    }

    /// Fills the lists that cursors read from.
    pub(crate) fn prepare<const V: usize>(
        &self,
        spectrum: &Spectrum,
        ready: &mut Ready,
        kernel: Kernel,
    ) {
        lp_sieve::vectorised(
            kernel,
            #[inline(always)]
            || {
                for (half, lists) in self.halves.iter().zip(&mut ready.halves) {
                    match half {
                        Half::Paths(half) => {
                            half.prepare::<V>(spectrum, &mut lists[0], &mut ready.spare)
                        }
                        Half::Sums(half) => half.prepare::<V>(spectrum, lists, &mut ready.spare),
                    }
                }
            },
        );
    }

    /// Stands before entry number `skip` of a bucket's list in one half.
    pub(crate) fn cursor<'b, const V: usize>(
        &'b self,
        (spectrum, ready): (&'b Spectrum, &'b Ready),
        half: usize,
        (bucket, skip): (usize, u64),
    ) -> Cursor<'b, V> {
        let lists = &ready.halves[half];
        match &self.halves[half] {
            Half::Paths(half) => {
                Cursor::Paths(trellis::Cursor::new(half, spectrum, &lists[0], bucket, skip))
            }
            Half::Sums(half) => Cursor::Sums(half.cursor(spectrum.field, lists, bucket, skip)),
        }
    }

    /// The block that holds a candidate.
    pub(crate) fn block_at(&self, number: u64) -> Block {
        let bucket = self.starts.partition_point(|&start| start <= number) - 1;
        let (lefts, rights) = (self.count(LEFT, bucket), self.count(RIGHT, bucket));
        let first_right = (number - self.starts[bucket]) / lefts / BLOCK as u64 * BLOCK as u64;
        Block {
            bucket,
            rights: first_right..rights.min(first_right + BLOCK as u64),
            lefts,
            start: self.starts[bucket] + first_right * lefts,
        }
    }

    /// Writes the candidate with this number.
    pub(crate) fn write_vector(&self, number: u64, level: &Level, vector: &mut [i16]) {
        let block = self.block_at(number);
        let (left, place) = num_integer::div_rem(number - block.start, block.width());
        let mut write = |(orbit, choice)| level.write(vector, orbit, choice);
        for (half, entry) in self.halves.iter().zip([left, block.rights.start + place]) {
            match half {
                Half::Paths(half) => half.choices(block.bucket, entry).for_each(&mut write),
                Half::Sums(half) => half.for_each_choice(block.bucket, entry, &mut write),
            }
        }
    }

    fn count(&self, half: usize, bucket: usize) -> u64 {
        match &self.halves[half] {
            Half::Paths(half) => half.count(bucket),
            Half::Sums(half) => half.count(bucket),
        }
    }
}
