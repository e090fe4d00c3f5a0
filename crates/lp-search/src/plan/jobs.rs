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
        let in_task = |task: u64| {
            let jobs = self.jobs_of_task(task)?;
            Some(work.within(item_range(task)).map(|range| jobs.jobs_in(range)).sum::<u64>())
        };
        let batches =
            |range: Range<Position>| range.end.div_ceil(1 << 64) - range.start.div_ceil(1 << 64);
        let in_stage = |(stage, whole): (&Stage, Range<Position>)| -> u128 {
            if stage.source.held.is_none() {
                return work.within(whole).map(batches).sum();
            }
            let tasks = WorkSet::from_iter(work.within(whole)).items().into_iter().flatten();
            tasks.filter_map(in_task).map(u128::from).sum()
        };
        self.stages().map(in_stage).sum()
    }

    /// All positions of the jobs that start in some work, which may hold as little as one position of each. Where the
    /// jobs within a batch are not known beforehand, every batch that the work meets is taken whole.
    pub(crate) fn reach_of(&self, work: &WorkSet) -> WorkSet {
        let mut reach = WorkSet::default();
        for (stage, whole) in self.stages() {
            let part = WorkSet::from_iter(work.within(whole));
            if stage.source.held.is_some() {
                for task in part.items().into_iter().flatten() {
                    let Some(spread) = self.jobs_of_task(task) else { continue };
                    for jobs in spread.claims(item_range(task), &part).0 {
                        reach
                            .insert(spread.range(jobs.start).start..spread.range(jobs.end - 1).end);
                    }
                }
            } else {
                let batch = |position: Position| position.next_multiple_of(1 << 64);
                reach.extend(part.ranges().map(|range| match stage.lift.pair_by_pair() {
                    Some(_) => batch(range.start)..batch(range.end),
                    None => range.start >> 64 << 64..batch(range.end),
                }));
            }
        }
        reach
    }

    /// The stage of each form that is not refuted, with its positions.
    pub(crate) fn stages(&self) -> impl Iterator<Item = (&Stage, Range<Position>)> {
        let forms = self.forms.iter().zip(self.weights.ranges());
        forms.filter_map(|(form, whole)| Some((form.stage()?, whole)))
    }
}
