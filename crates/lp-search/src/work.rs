//! Names for parts of a search, which are the same for any threads, memory, kernel or shard.

use std::collections::BTreeMap;
use std::ops::Range;

/// A point in a search: the number of a task in the high 64 bits, and in the low 64 a fraction of
/// that task's cost.
pub(crate) type Position = u128;

/// The positions of one task.
pub(crate) fn task_range(task: u64) -> Range<Position> {
    Position::from(task) << 64..(Position::from(task) + 1) << 64
}

/// A set of positions.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct WorkSet {
    /// From start to end; no two ranges touch.
    ranges: BTreeMap<Position, Position>,
}

impl WorkSet {
    pub(crate) fn is_empty(&self) -> bool {
        self.ranges.is_empty()
    }

    pub(crate) fn ranges(&self) -> impl Iterator<Item = Range<Position>> {
        self.ranges.iter().map(|(&start, &end)| start..end)
    }

    pub(crate) fn insert(&mut self, mut range: Range<Position>) {
        if range.is_empty() {
            return;
        }
        while let Some((&start, &end)) = self.ranges.range(..=range.end).next_back()
            && end >= range.start
        {
            self.ranges.remove(&start);
            range = range.start.min(start)..range.end.max(end);
        }
        self.ranges.insert(range.start, range.end);
    }

    /// The parts of the set that lie in `range`, in order.
    pub(crate) fn within(&self, range: Range<Position>) -> impl Iterator<Item = Range<Position>> {
        let first =
            self.ranges.range(..=range.start).next_back().map_or(range.start, |(&at, _)| at);
        let overlapping = self.ranges.range(first..range.end.max(first));
        let clipped =
            overlapping.map(move |(&start, &end)| start.max(range.start)..end.min(range.end));
        clipped.filter(|part| !part.is_empty())
    }

    pub(crate) fn without(&self, other: &Self) -> Self {
        let mut rest = Self::default();
        for mut range in self.ranges() {
            for gap in other.within(range.clone()) {
                rest.insert(range.start..gap.start);
                range.start = gap.end;
            }
            rest.insert(range);
        }
        rest
    }
}

impl From<Range<Position>> for WorkSet {
    fn from(range: Range<Position>) -> Self {
        let mut set = Self::default();
        set.insert(range);
        set
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use super::*;
    use crate::random::Random;

    #[test]
    fn it_agrees_with_a_set_of_points() {
        let mut random = Random::new(3);
        let mut draw = || {
            let (mut set, mut points) = (WorkSet::default(), BTreeSet::new());
            for _ in 0..random.below(8) {
                let start = Position::from(random.below(40));
                let range = start..start + Position::from(random.below(9));
                points.extend(range.clone());
                set.insert(range);
            }
            (set, points)
        };
        for _ in 0..500 {
            let ((set, points), (other, other_points)) = (draw(), draw());
            assert!(set.ranges().flatten().eq(points.iter().copied()));
            assert!(set.ranges().zip(set.ranges().skip(1)).all(|(a, b)| a.end < b.start));
            assert!(set.within(10..30).flatten().eq(points.range(10..30).copied()));
            assert!(set.without(&other).ranges().flatten().eq(&points - &other_points));
        }
    }
}
