//! How much work a search has, in whole numbers: enough to cut it into shards and to tell what is
//! missing, without its plan.

use std::ops::Range;

use serde::{Deserialize, Serialize};

use super::Shard;
use crate::plan::{Body, Plan, SAMPLES, TASKS_PER_SAMPLE};
use crate::work::{Position, WorkSet, task_range};

/// The weight of the costliest task. Every task weighs at least 1, so that it lies in some shard.
const HEAVIEST: f64 = 1e6;

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(super) enum Extent {
    /// No compressions of this length are complementary, so there is no task.
    RefutedAtLength(usize),
    /// For each task, the summed weight of the tasks up to and including it.
    SummedWeights(Vec<u64>),
    /// The tasks are drawn at random, without end.
    Sampled,
}

impl Extent {
    pub(super) fn of(plan: &Plan) -> Self {
        match &plan.body {
            Body::Refuted(length) => Self::RefutedAtLength(*length),
            Body::Sampled { .. } => Self::Sampled,
            Body::Listed(stage) => {
                let weights = || stage.tasks.iter().map(|task| task.weight);
                let most = weights().fold(f64::MIN_POSITIVE, f64::max);
                let sums = weights().scan(0, |sum, weight| {
                    *sum += ((weight / most * HEAVIEST) as u64).max(1);
                    Some(*sum)
                });
                Self::SummedWeights(sums.collect())
            }
        }
    }

    /// Whether [`Extent::of`] could have made it.
    pub(super) fn is_valid(&self) -> bool {
        let Self::SummedWeights(sums) = self else { return true };
        let is_weight = |task: usize| {
            let weight = sums[task].checked_sub(sum_before(sums, task));
            weight.is_some_and(|weight| (1..=HEAVIEST as u64).contains(&weight))
        };
        (0..sums.len()).all(is_weight)
    }

    /// All positions.
    pub(super) fn work(&self) -> Range<Position> {
        let tasks = match self {
            Self::RefutedAtLength(_) => 0,
            Self::SummedWeights(sums) => sums.len() as u64,
            Self::Sampled => SAMPLES * TASKS_PER_SAMPLE,
        };
        0..task_range(tasks).start
    }

    /// The positions of a shard: an interval with its share of the weight, or of the samples.
    pub(super) fn shard(&self, shard: Shard) -> Range<Position> {
        self.boundary(shard.index(), shard.count())..self.boundary(shard.index() + 1, shard.count())
    }

    /// The position that has `index / count` of the work before it.
    fn boundary(&self, index: u32, count: u32) -> Position {
        let sums = match self {
            _ if index == count => return self.work().end,
            Self::SummedWeights(sums) if !sums.is_empty() => sums,
            Self::Sampled => {
                let sample = SAMPLES * u64::from(index) / u64::from(count);
                return task_range(sample * TASKS_PER_SAMPLE).start;
            }
            _ => return 0,
        };
        let scaled = |sum: u64| u128::from(sum) * u128::from(count);
        let target = u128::from(sums[sums.len() - 1]) * u128::from(index);
        let task = sums.partition_point(|&sum| scaled(sum) <= target);
        let before = scaled(sum_before(sums, task));
        task_range(task as u64).start + ((target - before) << 64) / (scaled(sums[task]) - before)
    }

    /// The share of the weight that lies in `done`; `None` for a sampled search.
    pub(super) fn share(&self, done: &WorkSet) -> Option<f64> {
        let sums = match self {
            Self::Sampled => return None,
            Self::SummedWeights(sums) if !sums.is_empty() => sums,
            _ => return Some(1.0),
        };
        let weight_before = |position: Position| {
            let (task, fraction) = ((position >> 64) as usize, position as u64);
            let before = sum_before(sums, task);
            let own = sums.get(task).map_or(0, |sum| sum - before);
            before as f64 + own as f64 * (fraction as f64 / u64::MAX as f64)
        };
        let missing = WorkSet::from(self.work()).without(done);
        let parts =
            missing.ranges().map(|range| weight_before(range.end) - weight_before(range.start));
        let share = 1.0 - parts.sum::<f64>() / sums[sums.len() - 1] as f64;
        // Rounding must not hide a sliver of missing work.
        Some(if missing.is_empty() { 1.0 } else { share.clamp(0.0, 1f64.next_down()) })
    }
}

fn sum_before(sums: &[u64], task: usize) -> u64 {
    task.checked_sub(1).map_or(0, |previous| sums[previous])
}

#[cfg(test)]
mod tests {
    use itertools::{Itertools, iproduct};

    use super::*;

    #[test]
    fn shards_tile_the_work_in_equal_shares() {
        let extents = [
            Extent::SummedWeights(vec![1_000_000]),
            Extent::SummedWeights(vec![1, 2, 1_000_002, 1_000_003, 1_400_000, 1_400_001]),
            Extent::Sampled,
        ];
        for (extent, count) in iproduct!(&extents, [1, 2, 7, 1000]) {
            let shards = Shard::new(0, count).unwrap().siblings();
            let ranges = shards.map(|shard| extent.shard(shard)).collect_vec();
            assert_eq!(ranges[0].start..ranges[ranges.len() - 1].end, extent.work());
            assert!(ranges.iter().tuple_windows().all(|(a, b)| a.end == b.start));
            for range in ranges {
                let by_width = (range.end - range.start) as f64 / extent.work().end as f64;
                let share = extent.share(&range.into()).unwrap_or(by_width);
                assert!((share * f64::from(count) - 1.0).abs() < 1e-6, "{extent:?} in {count}");
            }
        }
    }

    #[test]
    fn one_missing_position_keeps_the_share_below_1() {
        let extent = Extent::SummedWeights(vec![5, 9]);
        assert_eq!(extent.share(&extent.work().into()), Some(1.0));
        assert!(extent.share(&(0..extent.work().end - 1).into()) < Some(1.0));
    }
}
