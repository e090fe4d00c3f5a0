//! Work that has several parts, each with weights of its own.

use std::ops::Range;

use crate::{Position, Shard, Weights, WorkSet, item_range};

/// The items of some parts, numbered in one run. A shard has its share of every part.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Workload {
    /// The weights of the items of each part.
    pub parts: Vec<Weights>,
    /// The weights of the parts, as one item each.
    pub shares: Weights,
}

impl Workload {
    /// Whether all its weights [are valid](Weights::is_valid), and the items of all parts can be numbered. The other
    /// methods may panic if not.
    pub fn is_valid(&self) -> bool {
        self.parts.iter().chain([&self.shares]).all(Weights::is_valid)
            && self.shares.items() == self.parts.len() as u64
            && self.items() < u64::MAX
    }

    /// The number of items. Saturates.
    pub fn items(&self) -> u64 {
        self.parts.iter().map(Weights::items).fold(0, u64::saturating_add)
    }

    /// All positions.
    pub fn work(&self) -> Range<Position> {
        0..Position::from(self.items()) << 64
    }

    /// The positions of each part.
    pub fn ranges(&self) -> impl Iterator<Item = Range<Position>> {
        self.parts.iter().scan(0, |next, part| {
            let start = std::mem::replace(next, *next + part.work().end);
            Some(start..*next)
        })
    }

    /// The positions of a shard.
    pub fn shard(&self, shard: Shard) -> WorkSet {
        let of_part = |(part, whole): (&Weights, Range<Position>)| {
            let Range { start, end } = part.shard(shard);
            whole.start + start..whole.start + end
        };
        self.parts.iter().zip(self.ranges()).map(of_part).collect()
    }

    /// The share of the whole weight that lies in a range.
    pub fn share_of(&self, range: Range<Position>) -> f64 {
        let of_part = |(index, (part, whole)): (u64, (&Weights, Range<Position>))| {
            let [start, end] =
                [range.start, range.end].map(|at| at.clamp(whole.start, whole.end) - whole.start);
            self.shares.share_of(item_range(index)) * part.share_of(start..end)
        };
        (0..).zip(self.parts.iter().zip(self.ranges())).map(of_part).sum()
    }

    /// The share of the whole weight that lies in a set.
    pub fn share_of_set(&self, work: &WorkSet) -> f64 {
        work.ranges().fold(0.0, |sum, range| sum + self.share_of(range))
    }

    /// The share of the weight that lies in `done`: 1 only if no position is missing.
    pub fn share_done(&self, done: &WorkSet) -> f64 {
        let missing = WorkSet::from(self.work()).without(done);
        let share = 1.0 - self.share_of_set(&missing) / self.share_of(self.work());
        // Rounding must not hide a sliver of missing work.
        if missing.is_empty() { 1.0 } else { share.clamp(0.0, 1f64.next_down()) }
    }
}

impl From<Weights> for Workload {
    fn from(weights: Weights) -> Self {
        Self { parts: vec![weights], shares: Weights::new(&[1.0], 1) }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn shards_tile_every_part_in_equal_shares() {
        let parts =
            vec![Weights::new(&[1.0, 5.0], 3), Weights::new(&[], 1), Weights::new(&[2.0], 1)];
        let workload = Workload { parts, shares: Weights::new(&[3.0, 0.0, 1.0], 1) };
        assert!(workload.is_valid() && workload.items() == 7);
        assert!((workload.share_of(item_range(6)) - 0.25).abs() < 1e-5);
        let mut done = WorkSet::default();
        for index in 0..5 {
            let shard = workload.shard(Shard::new(index, 5).unwrap());
            assert_eq!(shard.without(&done), shard);
            done.extend(shard.ranges());
            assert!((workload.share_done(&done) - f64::from(index + 1) / 5.0).abs() < 1e-9);
        }
        assert_eq!(done, workload.work().into());
        assert!(!Workload { shares: Weights::new(&[1.0], 1), ..workload }.is_valid());
    }
}
