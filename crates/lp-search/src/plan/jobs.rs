//! Where the jobs of a plan start, as far as that is known before any of them has run.

use std::ops::Range;

use lp_journal::{Position, Spread, WorkSet, item_range};

use super::{Plan, Stage};

impl Plan {
    /// The positions of a listed task at which its jobs may start. See [`Plan::redo`].
    pub(crate) fn home_of_jobs(&self, task: Range<Position>) -> WorkSet {
        let home: WorkSet = self.redo.within(task.clone()).collect();
        if home.is_empty() { task.into() } else { home }
    }

    /// The jobs of a listed task. `None` if the item is a batch of a stream, or has too many jobs.
    pub(crate) fn jobs_of_task(&self, item: u64) -> Option<Spread> {
        let positions = item_range(item);
        let (stage, whole) = self.stages().find(|(_, whole)| whole.contains(&positions.start))?;
        let index = ((positions.start - whole.start) >> 64) as usize;
        let jobs = stage.lift.jobs(stage.source.held.as_ref()?.tasks.get(index));
        Spread::new(self.home_of_jobs(positions).ranges(), jobs.count)
    }

    /// How many jobs start in some work, where a batch of a stream is one job.
    pub(crate) fn jobs_in(&self, work: &WorkSet) -> u128 {
        let listed = self.listed_jobs_in(work).map(|(_, jobs)| u128::from(jobs.end - jobs.start));
        let batches = self
            .streamed_parts_of(work)
            .map(|(_, range)| range.end.div_ceil(1 << 64) - range.start.div_ceil(1 << 64));
        listed.chain(batches).sum()
    }

    /// All positions of the jobs that start in some work, which may hold as little as one position of each. Where the
    /// jobs within a batch are not known beforehand, every batch that the work meets is taken whole.
    pub(crate) fn reach_of(&self, work: &WorkSet) -> WorkSet {
        let listed = self
            .listed_jobs_in(work)
            .map(|(spread, jobs)| spread.range(jobs.start).start..spread.range(jobs.end - 1).end);
        let batch = |position: Position| position.next_multiple_of(1 << 64);
        let batches =
            self.streamed_parts_of(work).map(|(stage, range)| match stage.lift.pair_by_pair() {
                Some(_) => batch(range.start)..batch(range.end),
                None => range.start >> 64 << 64..batch(range.end),
            });
        listed.chain(batches).collect()
    }

    /// The jobs of listed tasks that start in some work: runs of their numbers, each with all the jobs of its task.
    fn listed_jobs_in(&self, work: &WorkSet) -> impl Iterator<Item = (Spread, Range<u64>)> {
        let listed = self.stages().filter(|(stage, _)| stage.source.held.is_some());
        let parts: WorkSet = listed.flat_map(|(_, whole)| work.within(whole)).collect();
        let tasks = parts.items().into_iter().flatten();
        tasks.filter_map(|task| Some((task, self.jobs_of_task(task)?))).flat_map(
            |(task, spread)| {
                let (runs, _) = spread.claims(item_range(task), work);
                runs.into_iter().map(move |jobs| (spread.clone(), jobs))
            },
        )
    }

    /// The ranges of some work that lie in streams, each with its stage.
    fn streamed_parts_of(&self, work: &WorkSet) -> impl Iterator<Item = (&Stage, Range<Position>)> {
        let streamed = self.stages().filter(|(stage, _)| stage.source.held.is_none());
        streamed.flat_map(|(stage, whole)| work.within(whole).map(move |range| (stage, range)))
    }

    /// The stage of each form that is not refuted, with its positions.
    pub(crate) fn stages(&self) -> impl Iterator<Item = (&Stage, Range<Position>)> {
        let forms = self.forms.iter().zip(self.weights.ranges());
        forms.filter_map(|(form, whole)| Some((form.stage()?, whole)))
    }
}
