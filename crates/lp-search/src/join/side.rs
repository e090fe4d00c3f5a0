//! The spaces on one side of a join, with their candidates numbered in one run.

use crate::model::{Layout, Vector};
use lp_space::{Block, Space};

pub(crate) struct Side<'a> {
    spaces: Vec<Space<'a>>,
    /// The number of each space's first candidate, and then the size.
    starts: Vec<u64>,
}

impl<'a> Side<'a> {
    pub(crate) fn new(spaces: Vec<Space<'a>>) -> Self {
        let mut starts = vec![0u64];
        for (index, space) in spaces.iter().enumerate() {
            starts.push(starts[index].saturating_add(space.size()));
        }
        Self { spaces, starts }
    }

    /// Saturates.
    pub(crate) fn size(&self) -> u64 {
        self.starts[self.spaces.len()]
    }

    pub(crate) fn bytes(&self) -> usize {
        self.spaces.iter().map(Space::bytes).sum()
    }

    pub(crate) fn ready_entries(&self) -> usize {
        self.spaces.iter().map(Space::ready_entries).fold(0, usize::max)
    }

    /// The block that holds a candidate, numbered as the side numbers it, and the block's space.
    pub(crate) fn block_at(&self, number: u64) -> (&Space<'a>, Block) {
        let (space, start) = self.space_at(number);
        let block = space.block_at(number - start);
        (space, Block { start: start + block.start, ..block })
    }

    /// The first boundary between rows at or after `number`.
    pub(crate) fn row_boundary(&self, number: u64) -> u64 {
        if number >= self.size() {
            return self.size();
        }
        let (_, block) = self.block_at(number);
        block.start + (number - block.start).next_multiple_of(block.width())
    }

    pub(crate) fn vector(&self, number: u64, layout: &Layout) -> Vector {
        let (space, start) = self.space_at(number);
        let mut vector = vec![0; layout.orbit_of.len()];
        space.write_vector(number - start, &layout.orbits, &mut vector);
        vector.into()
    }

    fn space_at(&self, number: u64) -> (&Space<'a>, u64) {
        let index = self.starts.partition_point(|&start| start <= number) - 1;
        (&self.spaces[index], self.starts[index])
    }
}
