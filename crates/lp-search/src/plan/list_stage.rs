//! The stage that makes a list, and what that should cost.

use itertools::Either;

use super::{Source, Step};
use crate::cost::{self, Forecast};
use crate::lift::{KeyedLift, Lift};
use crate::pool::Job;
use crate::tasks::{Cuts, Lists, Stream};

pub(crate) struct ListStage {
    pub(crate) step: Step,
    pub(crate) source: Source,
    way: Way,
    pub(crate) forecast: Forecast,
    /// About how many vectors the list will hold.
    pub(crate) members: f64,
}

#[allow(clippy::large_enum_variant, reason = "a stage has one")]
enum Way {
    Lift(Lift),
    /// With the forecast of one batch of each case.
    Stream(Stream, Vec<Forecast>),
}

impl ListStage {
    /// `None` if there is no such stream.
    pub(crate) fn new(lists: &Lists, step: Step) -> Option<Self> {
        match step.streamed {
            true => Self::streamed(lists, step.length),
            false => Some(Self::lifted(lists, step.length, step.from)),
        }
    }

    pub(crate) fn lifted(lists: &Lists, length: usize, from: usize) -> Self {
        let source = Source::held(lists, length, from);
        let lift = Lift::Keyed(KeyedLift::new(source.rise.clone()));
        let (step, forecast) = (Step::lifted(length, from), source.forecast(&lift));
        Self { step, source, way: Way::Lift(lift), forecast, members: 0.0 }
    }

    /// `None` unless the level has a stream that gives all its pairs, in batches that need no cut.
    pub(crate) fn streamed(lists: &Lists, length: usize) -> Option<Self> {
        let stream = Stream::new(lists, length, Cuts { second: None, slices: 1, windows: 1 })?;
        if lists.problem.given().is_some() || !stream.has_all_pairs() {
            return None;
        }
        let batches: Vec<_> = stream.cases.iter().map(|case| stream.forecast(case)).collect();
        let start =
            Forecast { cost: cost::BATCH_START * stream.all_batches(), ..Forecast::default() };
        let forecast = batches.iter().fold(start, |sum, &own| sum.plus(stream.busy_batches(), own));
        let (step, source) =
            (Step { length, from: 1, streamed: true }, Source::held(lists, length, 1));
        Some(Self { step, source, way: Way::Stream(stream, batches), forecast, members: 0.0 })
    }

    pub(crate) fn holding(self, members: f64) -> Self {
        Self { members, ..self }
    }

    pub(crate) fn price(&self) -> f64 {
        self.forecast.cost + cost::of_listed_match(&self.source.rise.level) * self.members / 2.0
    }

    pub(crate) fn jobs(&self) -> impl Iterator<Item = Job<'_>> + Send {
        match &self.way {
            Way::Lift(lift) => {
                let tasks = self.source.held.iter().flat_map(|held| held.tasks.iter());
                let jobs = tasks.map(|task| lift.jobs(task));
                Either::Left(jobs.flat_map(|jobs| (0..jobs.count).map(jobs.job)))
            }
            Way::Stream(stream, batches) => {
                let numbers = 0..stream.batches_per_case().saturating_mul(batches.len() as u64);
                Either::Right(
                    numbers
                        .zip(batches.iter().cycle())
                        .map(|(number, &own)| stream.job(number, false, own)),
                )
            }
        }
    }
}
