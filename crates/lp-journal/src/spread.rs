//! Gives numbered jobs their positions.

use std::ops::Range;

use crate::{Position, WorkSet};

/// Jobs that share some positions evenly. A job is never cut: whoever wants its first position does
/// all of it. So once every position is finished, every job has been done.
#[derive(Clone, Debug)]
pub struct Spread {
    /// Ranges in order, each with the number of positions before it.
    home: Vec<(Position, Range<Position>)>,
    width: Position,
    jobs: u64,
}

impl Spread {
    /// `home` holds at most `2^64` positions. `None` if they are fewer than the jobs.
    pub fn new(home: impl IntoIterator<Item = Range<Position>>, jobs: u64) -> Option<Self> {
        let mut width = 0;
        let counted = |range: Range<Position>| {
            let before = width;
            width += range.end - range.start;
            (before, range)
        };
        let home = home.into_iter().map(counted).collect();
        (Position::from(jobs) <= width && width <= 1 << 64).then_some(Self { home, width, jobs })
    }

    /// The number of the jobs.
    pub fn jobs(&self) -> u64 {
        self.jobs
    }

    /// The positions from a job's first up to the next job's first.
    pub fn range(&self, job: u64) -> Range<Position> {
        self.start(job)..self.start(job + 1)
    }

    /// For each wanted range within `whole`: the jobs that start in it, and its positions outside
    /// their ranges, which need no work. `whole` contains the home.
    pub fn claims(&self, whole: Range<Position>, wanted: &WorkSet) -> (Vec<Range<u64>>, WorkSet) {
        let mut idle: WorkSet = wanted.within(whole).collect();
        let claim =
            |range: Range<Position>| self.jobs_before(range.start)..self.jobs_before(range.end);
        let claims: Vec<_> = idle.ranges().map(claim).filter(|jobs| !jobs.is_empty()).collect();
        let busy = claims.iter().map(|jobs| self.start(jobs.start)..self.start(jobs.end));
        idle = idle.without(&busy.collect());
        (claims, idle)
    }

    fn start(&self, job: u64) -> Position {
        let offset = self.width * Position::from(job) / Position::from(self.jobs);
        let (before, range) = &self.home[self.home.partition_point(|part| part.0 <= offset) - 1];
        range.start + (offset - before)
    }

    /// How many jobs start before a position.
    fn jobs_before(&self, position: Position) -> u64 {
        let below = |(_, range): &(_, Range<Position>)| {
            position.clamp(range.start, range.end) - range.start
        };
        let offset: Position = self.home.iter().map(below).sum();
        (offset * Position::from(self.jobs)).div_ceil(self.width.max(1)) as u64
    }
}

#[cfg(test)]
mod tests {
    use itertools::{Itertools, iproduct};

    use super::*;

    #[test]
    fn however_the_positions_are_cut_each_job_is_claimed_once() {
        let homes = [WorkSet::from(0..60), [5..9, 20..41, 58..59].into_iter().collect()];
        for (home, jobs, cuts) in iproduct!(homes, [0, 1, 2, 7, 26], [1, 2, 9, 60]) {
            let (spread, mut claimed) = (Spread::new(home.ranges(), jobs).unwrap(), Vec::new());
            for range in (0..cuts).map(|cut| 60 * cut / cuts..60 * (cut + 1) / cuts) {
                let wanted = WorkSet::from(range);
                let (claims, mut finished) = spread.claims(0..60, &wanted);
                for job in claims.into_iter().flatten() {
                    let range = spread.range(job);
                    let first = range.start..range.start + 1;
                    assert!(home.meets(first.clone()) && wanted.meets(first));
                    assert!(!finished.meets(range.clone()));
                    finished.extend(wanted.within(range));
                    claimed.push(job);
                }
                assert_eq!(finished, wanted);
            }
            assert_eq!(claimed, (0..jobs).collect_vec());
        }
        assert!(Spread::new(WorkSet::from(0..3).ranges(), 4).is_none());
    }
}
