//! Names for parts of the work, and sets of them.

use std::ops::Range;

use itertools::Itertools;
use rangemap::RangeSet;

/// A point in the work: the number of an item in the high 64 bits, and in the low 64 a fraction of
/// that item.
pub type Position = u128;

/// The positions of one item.
pub fn item_range(item: u64) -> Range<Position> {
    Position::from(item) << 64..(Position::from(item) + 1) << 64
}

/// A set of positions.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct WorkSet(RangeSet<Position>);

impl WorkSet {
    /// Whether it holds no position.
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// Its ranges, in order. No two touch.
    pub fn ranges(&self) -> impl Iterator<Item = Range<Position>> {
        self.0.iter().cloned()
    }

    /// Its least position.
    pub fn start(&self) -> Option<Position> {
        self.0.first().map(|range| range.start)
    }

    /// Adds the positions of a range.
    pub fn insert(&mut self, range: Range<Position>) {
        if !range.is_empty() {
            self.0.insert(range);
        }
    }

    /// The parts of the set that lie in `range`, in order.
    pub fn within(&self, range: Range<Position>) -> impl Iterator<Item = Range<Position>> {
        let overlapping = self.0.overlapping(range.clone());
        overlapping.map(move |part| part.start.max(range.start)..part.end.min(range.end))
    }

    /// Whether it holds every position of the range.
    pub fn covers(&self, range: Range<Position>) -> bool {
        range.is_empty() || self.within(range.clone()).next() == Some(range)
    }

    /// Whether it holds some position of the range.
    pub fn meets(&self, range: Range<Position>) -> bool {
        self.within(range).next().is_some()
    }

    /// Whether the two sets share a position.
    pub fn overlaps(&self, other: &Self) -> bool {
        other.ranges().any(|range| self.meets(range))
    }

    /// The numbers of the items that it meets, in ranges that do not touch.
    pub fn items(&self) -> Vec<Range<u64>> {
        let items = self
            .ranges()
            .map(|range| (range.start >> 64) as u64..range.end.div_ceil(1 << 64) as u64);
        items
            .coalesce(|a, b| if a.end >= b.start { Ok(a.start..b.end) } else { Err((a, b)) })
            .collect()
    }

    /// The number of its positions.
    pub fn width(&self) -> Position {
        self.ranges().map(|range| range.end - range.start).sum()
    }

    /// Its positions that are not in `other`.
    #[must_use]
    pub fn without(&self, other: &Self) -> Self {
        self.0.iter().flat_map(|range| other.0.gaps(range)).collect()
    }
}

impl Extend<Range<Position>> for WorkSet {
    fn extend<Ranges: IntoIterator<Item = Range<Position>>>(&mut self, ranges: Ranges) {
        ranges.into_iter().for_each(|range| self.insert(range));
    }
}

impl FromIterator<Range<Position>> for WorkSet {
    fn from_iter<Ranges: IntoIterator<Item = Range<Position>>>(ranges: Ranges) -> Self {
        let mut set = Self::default();
        set.extend(ranges);
        set
    }
}

impl From<Range<Position>> for WorkSet {
    fn from(range: Range<Position>) -> Self {
        std::iter::once(range).collect()
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;

    fn sets() -> impl Strategy<Value = (WorkSet, BTreeSet<Position>)> {
        let range = (0..40u128, 0..9u128).prop_map(|(start, width)| start..start + width);
        prop::collection::vec(range, 0..8).prop_map(|ranges| {
            (ranges.iter().cloned().collect(), ranges.into_iter().flatten().collect())
        })
    }

    proptest! {
        #![proptest_config(ProptestConfig {
            cases: 500,
            rng_seed: RngSeed::Fixed(3),
            failure_persistence: None,
            ..ProptestConfig::default()
        })]

        #[test]
        fn it_agrees_with_a_set_of_points((set, points) in sets(), (other, other_points) in sets()) {
            assert!(set.ranges().flatten().eq(points.iter().copied()));
            assert!(set.ranges().zip(set.ranges().skip(1)).all(|(a, b)| a.end < b.start));
            assert!(set.within(10..30).flatten().eq(points.range(10..30).copied()));
            assert!(set.without(&other).ranges().flatten().eq(&points - &other_points));
            let inside = points.range(10..14).count();
            assert_eq!((set.meets(10..14), set.covers(10..14)), (inside > 0, inside == 4));
            assert!(set.covers(12..12) && !set.meets(12..12));
            assert_eq!(set.width(), points.len() as Position);
        }
    }
}
