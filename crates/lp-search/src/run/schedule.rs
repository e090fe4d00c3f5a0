//! Turns the wanted positions of a stage into jobs, the most promising first.
//!
//! Item `i` of a stage has the positions from `i * 2^64`. A batch shares its positions evenly among
//! its tasks in the order of their merit, and a task shares its own among its jobs.

use parking_lot::Mutex;
use std::ops::Range;

use itertools::Itertools;
use lp_journal::{Position, Spread, Weights, WorkSet, item_range};

use super::repeats::Repeats;
use crate::cost::{Forecast, MAX_JOB};
use crate::error::SearchError;
use crate::lift::PairLift;
use crate::model::Task;
use crate::plan::{BatchForecast, Plan, Stage};
use crate::pool::{Job, JobQueue, Pool, Tally, Watch};
use crate::random::Random;
use crate::tasks::{HeldTasks, Listing, MEMBER_BYTES, Stream, TaskList};
use lp_core::AnyPair;

/// A seed moves a task's merit by up to this share when the tasks are put in order.
const MERIT_JITTER: f64 = 0.3;

/// A search that takes the best first spends this many times a batch's listing on its best tasks. The others
/// are worth less than a new batch, and wait until every batch has had its turn.
const BEST_TASKS: f64 = 5.0;

/// The batches that each thread lists before their tasks are lifted, at most. Their lists take at most one
/// part in `LISTS_SHARE` of the memory.
const BATCHES_PER_THREAD: usize = 16;
const LISTS_SHARE: usize = 8;

/// The cycles that a thread spends on those batches, at most, in a search that takes the best first.
const LISTING_BEFORE_A_PAIR: f64 = 1e8;

/// The bytes that each task of a list takes while the tasks are put in order.
const RANK_BYTES: usize = 32;

/// What the workers tell the calling thread.
pub(crate) enum Report {
    /// A canonical pair, as soon as it is found, with the first position of its job. Its class may come again.
    Pair(AnyPair, Position),
    /// Positions whose jobs are done. Their pairs were reported before.
    Finished { work: WorkSet, tally: Tally },
    /// Comes ten times a second, with the candidates sifted so far, unfinished work included.
    Tick { sifted: u64 },
}

pub(super) struct Schedule<'a> {
    pub(super) plan: &'a Plan,
    pub(super) stage: &'a Stage,
    /// The weights of the stage's items.
    pub(super) weights: &'a Weights,
    pub(super) watch: &'a Watch<'a>,
    pub(super) report: &'a (dyn Fn(Report) + Sync),
    pub(super) pool: Pool<'a>,
    /// The latest batches, each with the tally of listing it.
    pub(super) listed: Vec<(u64, Tally)>,
}

impl<'a> Schedule<'a> {
    pub(super) fn run(mut self, wanted: &WorkSet) -> Result<(), SearchError> {
        let (stage, weights) = (self.stage, self.weights);
        let share: f64 = wanted.ranges().map(|range| weights.share_of(range)).sum();
        let cost = stage.price(self.plan.goal).min(share * stage.forecast.cost);
        match (&stage.source.held, &stage.stream, stage.lift.pair_by_pair()) {
            (Some(held), ..) => self.run_held(held, wanted, cost),
            (_, Some(stream), Some(lift)) => {
                let job = |batch: u64| {
                    let job = lifted_at_once(stream, lift, batch, stage.batch(batch));
                    let is_claimed = wanted.meets(first_position(batch));
                    (is_claimed.then_some(job), wanted.within(item_range(batch)).collect())
                };
                self.run_jobs(self.batches(stream, wanted).map(job), cost, 0)
            }
            (_, Some(stream), _) => self.run_stream(stream, wanted.clone()),
            _ => unreachable!("a stage has a list or a stream"),
        }
    }

    fn run_held(
        &mut self,
        held: &'a HeldTasks,
        wanted: &WorkSet,
        cost: f64,
    ) -> Result<(), SearchError> {
        let (seed, plan) = (self.pool.settings.seed, self.plan);
        let (mut random, jitter) = (Random::new(seed), if seed == 0 { 0.0 } else { MERIT_JITTER });
        let merits = held.ranks.iter().map(|rank| rank.merit * (1.0 + jitter * random.fraction()));
        let order = merits.enumerate().sorted_by(|a, b| b.1.total_cmp(&a.1));
        let tasks = order.map(|(index, _)| (index, item_range(index as u64)));
        let tasks = tasks
            .filter(|(_, whole)| wanted.meets(whole.clone()))
            .map(|(index, whole)| (held.tasks.get(index), whole.clone(), plan.home_of_jobs(whole)));
        self.run_tasks(tasks, wanted, cost, held.tasks.bytes() + RANK_BYTES * held.ranks.len())
    }

    /// Lists the wanted batches a few at a time, and lifts their tasks.
    fn run_stream(&mut self, stream: &'a Stream, mut wanted: WorkSet) -> Result<(), SearchError> {
        let passes =
            [true, false].into_iter().skip(usize::from(!self.plan.goal.takes_the_best_first()));
        let (stage, at_once) = (self.stage, self.batches_at_once());
        let forecast = |batch: u64| stage.batch(batch).listing;
        for takes_the_best in passes {
            let mut finished = WorkSet::default();
            let is_due = |&batch: &u64| !takes_the_best || wanted.meets(first_position(batch));
            for batches in &self.batches(stream, &wanted).filter(is_due).chunks(at_once) {
                let batches = batches.collect_vec();
                let listing = Listing {
                    problem: &self.plan.problem,
                    level: &stage.source.step.below,
                    cost: batches.iter().map(|&batch| forecast(batch).cost).sum(),
                    list_bytes: batches.len() * self.batch_bytes(),
                    most_members: usize::MAX,
                };
                let jobs = batches.iter().map(|&batch| stream.job(batch, false, forecast(batch)));
                let (jobs, count) = (jobs.enumerate(), batches.len());
                let lists = listing.run_apart(jobs, count, &mut self.pool, self.watch)?;
                let lists =
                    batches.into_iter().zip(lists.expect("no list is too long")).collect_vec();
                self.listed = lists.iter().map(|&(batch, (_, tally))| (batch, tally)).collect();

                let (mut chosen, mut cost) = (Vec::new(), 0.0);
                for (batch, (tasks, _)) in &lists {
                    let (whole, most) = (item_range(*batch), BEST_TASKS * forecast(*batch).cost);
                    let (best, best_cost) =
                        self.best_tasks(tasks, &whole, takes_the_best.then_some(most));
                    if tasks.is_empty() {
                        let work = wanted.within(whole.clone()).collect();
                        Self::finish(self.report, &self.listed, work, Tally::default());
                    }
                    let last = best.last().filter(|_| best.len() < tasks.len());
                    finished.insert(whole.start..last.map_or(whole.end, |(_, range)| range.end));
                    let due = best.into_iter().filter(|(_, range)| wanted.meets(range.clone()));
                    chosen.extend(due.map(|(index, range)| (tasks, index, range)));
                    cost += best_cost;
                }
                let chosen = chosen
                    .into_iter()
                    .map(|(tasks, index, range)| (tasks.get(index), range.clone(), range.into()));
                self.run_tasks(chosen, &wanted, cost, listing.list_bytes)?;
            }
            wanted = wanted.without(&finished);
        }
        Ok(())
    }

    /// A batch's tasks with their positions, the best first, until they cost more than `most`; and that cost.
    fn best_tasks(
        &self,
        tasks: &TaskList,
        whole: &Range<Position>,
        most: Option<f64>,
    ) -> (Vec<(usize, Range<Position>)>, f64) {
        let merits = tasks.iter().map(|task| self.stage.source.step.rank(&task).merit).enumerate();
        let spread = Spread::new([whole.clone()], tasks.len() as u64).expect("fewer than 2^64");
        let (mut best, mut cost) = (Vec::new(), 0.0);
        for (rank, (index, _)) in (0..).zip(merits.sorted_by(|a, b| b.1.total_cmp(&a.1))) {
            if most.is_some_and(|most| cost > most) {
                break;
            }
            cost += self.stage.lift.forecast(&tasks.get(index)).cost;
            best.push((index, spread.range(rank)));
        }
        (best, cost)
    }

    /// How many batches are listed together. Finding a batch's patterns takes one thread, so the other threads
    /// need batches of their own. Those must not take much of the memory, or put off the first lift for long.
    fn batches_at_once(&self) -> usize {
        let (settings, costs) =
            (self.pool.settings, self.stage.batches.iter().map(|batch| batch.listing.cost));
        let wait = if self.plan.goal.takes_the_best_first() {
            LISTING_BEFORE_A_PAIR
        } else {
            MAX_JOB / 2.0
        };
        let each = BATCHES_PER_THREAD.min((wait / costs.fold(1.0, f64::max)) as usize);
        let threads = settings.threads();
        let fitting = settings.memory() / LISTS_SHARE / self.batch_bytes().max(1);
        if threads > 1 { (each * threads).min(fitting).max(1) } else { 1 }
    }

    fn batch_bytes(&self) -> usize {
        2 * MEMBER_BYTES * self.stage.tasks_per_batch() as usize
    }

    /// The batches that have wanted positions, those with the most even norms first. A seed picks the
    /// one to start from.
    fn batches<'w>(
        &self,
        stream: &Stream,
        wanted: &'w WorkSet,
    ) -> impl Iterator<Item = u64> + Send + use<'w> {
        let (items, cases) =
            (rotated(wanted.items(), self.pool.settings.seed), stream.cases.len() as u64);
        (0..cases).flat_map(move |case| {
            let of_case = move |items: Range<u64>| {
                (items.start + (case + cases - items.start % cases) % cases..items.end)
                    .step_by(cases as usize)
            };
            items.clone().into_iter().flat_map(of_case)
        })
    }

    /// Runs the wanted jobs of some tasks. Each task comes with its positions, and with those of them
    /// at which its jobs start.
    fn run_tasks(
        &mut self,
        tasks: impl Iterator<Item = (Task, Range<Position>, WorkSet)> + Send,
        wanted: &WorkSet,
        cost: f64,
        list_bytes: usize,
    ) -> Result<(), SearchError> {
        let (stage, seed, mut is_hopeless) = (self.stage, self.pool.settings.seed, false);
        let claimed = tasks.map_while(|(task, whole, home)| {
            let jobs = stage.lift.jobs(task);
            let spread = Spread::new(home.ranges(), jobs.count).filter(|_| jobs.count < u64::MAX);
            is_hopeless |= spread.is_none();
            let spread = spread?;
            let (claims, idle) = spread.claims(whole, wanted);
            let job = move |number| {
                (Some((jobs.job)(number)), wanted.within(spread.range(number)).collect())
            };
            let idle = Some((None, idle)).filter(|(_, idle)| !idle.is_empty());
            Some(idle.into_iter().chain(rotated(claims, seed).into_iter().flatten().map(job)))
        });
        self.run_jobs(claimed.flatten(), cost, list_bytes)?;
        let candidates = stage.forecast.candidates;
        if is_hopeless { Err(SearchError::Hopeless { candidates }) } else { Ok(()) }
    }

    /// Reports finished work. Several runs may list one batch, so its tally counts only with its first position.
    fn finish(report: &dyn Fn(Report), listed: &[(u64, Tally)], work: WorkSet, mut tally: Tally) {
        if !listed.is_empty() {
            // The plan names the batches, but not the jobs of their tasks.
            tally.jobs = 0;
        }
        let begun = listed.iter().filter(|&&(batch, _)| work.meets(first_position(batch)));
        begun.for_each(|&(_, listing)| tally += listing);
        report(Report::Finished { work, tally });
    }

    fn run_jobs(
        &mut self,
        mut jobs: impl Iterator<Item = (Option<Job<'a>>, WorkSet)> + Send,
        cost: f64,
        list_bytes: usize,
    ) -> Result<(), SearchError> {
        let (problem, report) = (&self.plan.problem, self.report);
        let (top, given) = (&*self.stage.source.step.level, &self.stage.given);
        let repeats = Repeats::new(problem, top, self.watch);
        let on_pair = &|work: &WorkSet, pair: [&[i16]; 2]| {
            if given.as_ref().is_some_and(|given| !given.lies_below(top, pair)) {
                return;
            }
            // A lift that ignores the twist may give any partner of the first sequence.
            let twisted = top.twisted(pair[0]);
            let pair = [pair[0], twisted.as_deref().unwrap_or(pair[1])];
            repeats.unless_seen(pair, || {
                let start = work.start().expect("a job has a position");
                let classes = top.classes_of(problem, pair).into_iter();
                classes.for_each(|class| report(Report::Pair(class, start)))
            })
        };
        let listed = &self.listed;
        let on_finished = &|work, tally| Self::finish(report, listed, work, tally);
        self.pool
            .run(JobQueue { jobs: &mut jobs, cost, list_bytes, on_pair, on_finished }, self.watch)
    }
}

fn first_position(batch: u64) -> Range<Position> {
    let start = item_range(batch).start;
    start..start + 1
}

/// The job that lifts each pair of a batch as soon as it is matched, and so holds none of them.
fn lifted_at_once<'a>(
    stream: &'a Stream,
    lift: &'a dyn PairLift,
    batch: u64,
    BatchForecast { listing, lifts }: BatchForecast,
) -> Job<'a> {
    let matching = stream.job(batch, true, listing);
    Job::new(Forecast { cost: listing.cost + lifts.cost, ..listing }, move |context, on_pair| {
        let (thread, lifted) = (context.thread(), Mutex::new(Ok(Tally::default())));
        let on_match =
            |pair: [&[i16]; 2]| match (lift.lift(pair, thread, on_pair), &mut *lifted.lock()) {
                (Ok(more), Ok(total)) => *total += more,
                (Err(error), total @ Ok(_)) => *total = Err(error),
                (_, Err(_)) => {}
            };
        let mut tally = (matching.work)(context, &on_match)?;
        tally += lifted.into_inner()?;
        Ok(tally)
    })
}

/// The numbers of some ranges, starting from one that the seed picks.
fn rotated(mut ranges: Vec<Range<u64>>, seed: u64) -> Vec<Range<u64>> {
    if seed != 0 && !ranges.is_empty() {
        let mut random = Random::new(seed);
        let first = random.below(ranges.len() as u64) as usize;
        ranges.rotate_left(first);
        let Range { start, end } = ranges[0];
        ranges[0].start += random.below(end - start);
        ranges.push(start..ranges[0].start);
    }
    ranges
}
