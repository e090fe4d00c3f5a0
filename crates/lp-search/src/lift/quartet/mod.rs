//! The quartet lift, from the sums to the quaternary pairs that have the multiplier -1.
//!
//! Both planes of such a sequence are symmetric, so their DFTs are real and its PSD is the sum of theirs. A pair
//! is then a *quartet*: four symmetric vectors whose PAFs add to a constant, in any order and each with any sign.
//!
//! The lift takes the [`parities`] that a quartet can have at the odd part of the group, and climbs from there
//! by the shortest steps. On each [`rung`] it lists the vectors above each of the four, and joins the lists by
//! their [`sums`].

mod filling;
mod forecast;
mod marking;
mod parities;
mod rung;
mod sums;

use std::sync::{Arc, Mutex};

use itertools::{Itertools, iproduct};
use lp_space::Orbit;

use self::forecast::Work;
use self::parities::{Parities, Parity};
use self::rung::{List, Rung};
use self::sums::Sums;
use super::{Jobs, Method, Setting};
use crate::cost::{Forecast, MAX_JOB};
use crate::error::SearchError;
use crate::model::{Level, vector};
use crate::pool::{Crew, Job, OnPair, Tally, threads};

/// So many jobs keep many threads busy, if each still has this many cycles.
const MANY_JOBS: (f64, f64) = (2048.0, 1e7);

/// Jobs differ much, so their mean is kept this far below the longest that is allowed.
const SHORT_JOB: f64 = MAX_JOB / 8.0;

/// A part should have this many parities, so that the parts are alike.
const PARITIES_PER_PART: f64 = 4.0;

/// The most parts or windows, so that the numbers of the jobs fit.
const MAX_CUTS: u64 = 1 << 31;

/// The most orbits in one plane.
const MAX_ORBITS: usize = 64;

/// A symmetric vector's entry on each orbit.
type Entries = [i8; MAX_ORBITS];

pub(crate) struct QuartetLift {
    parities: Parities,
    /// The last is that of the sequences.
    rungs: Vec<Rung>,
    parts: u64,
    windows: u64,
    work: Work,
}

/// What one thread needs to climb.
struct Climb<'a> {
    lift: &'a QuartetLift,
    setting: Setting<'a>,
    /// The bytes for each list.
    room: usize,
    window: u64,
    on_pair: OnPair<'a>,
}

impl QuartetLift {
    /// The levels that it climbs; `None` unless both sequences are quaternary and symmetric, with the same
    /// multipliers, and the group has an odd part.
    pub(crate) fn ladder(top: &Level) -> Option<Vec<usize>> {
        let model = &*top.model;
        let order = |&level: &usize| model.factors(level).product::<usize>();
        let odd = model.levels().filter(|own| order(own) % 2 == 1).max_by_key(order)?;
        let next = |&below: &usize| {
            model
                .levels()
                .filter(|&own| own != below && model.divides(below, own))
                .min_by_key(order)
        };
        let suits = model.planes == 2 && model.can_swap && top.layouts[0].is_symmetric() && odd > 1;
        suits.then(|| std::iter::successors(Some(odd), next).collect())
    }

    /// Uncut, for the levels of the ladder. `tasks` says how many a lower one should have. `None` if one is too large.
    pub(crate) fn new(levels: &[Arc<Level>], tasks: impl Fn(&Level) -> f64) -> Option<Self> {
        let parities = Parities::new(&levels[0], orbits_of(&levels[0]))?;
        let belows = [None].into_iter().chain(levels.iter().map(|own| Some(&**own)));
        let rungs = levels.iter().zip(belows).map(|(level, below)| Rung::new(level, below));
        let rungs: Vec<_> = rungs.collect::<Option<_>>()?;
        let work = Work::new(&parities, &rungs, tasks);
        Some(Self { parities, rungs, parts: 1, windows: 1, work })
    }

    /// See [`Method::Quartet`].
    pub(crate) fn with_cuts(self, parts: u64, windows: u64) -> Option<Self> {
        let is_cut = [parts, windows].iter().all(|own| (1..=MAX_CUTS).contains(own));
        is_cut.then_some(Self { parts, windows, ..self })
    }

    /// The method with cuts that give many short jobs.
    pub(crate) fn best_cuts(&self) -> Method {
        let Work { forecast: Forecast { cost, .. }, parities, quartets } = self.work;
        let jobs = (cost / MANY_JOBS.1).min(MANY_JOBS.0).max(cost / SHORT_JOB);
        let jobs = jobs.min(parities.max(quartets)).max(1.0);
        // An even number would fix the lowest bits of a part's parities.
        let parts = jobs.min(parities / PARITIES_PER_PART) as u64 | 1;
        Method::Quartet { parts, windows: (jobs / parts as f64).round().max(1.0) as u64 }
    }

    pub(super) fn forecast(&self) -> Forecast {
        let job = self.work.forecast.cost / (self.parts * self.windows) as f64;
        let longest_job = job.max(self.work.forecast.longest_job);
        Forecast { job_cost: job, longest_job, ..self.work.forecast }
    }

    pub(super) fn jobs(&self) -> Jobs<'_> {
        let count = self.parts * self.windows;
        let forecast = Forecast::default().plus(1.0 / count as f64, self.forecast());
        let job =
            move |number| Job::new(forecast, move |crew, on_pair| self.run(number, crew, on_pair));
        Jobs { count, job: Box::new(job) }
    }

    fn run(&self, number: u64, crew: &mut Crew, on_pair: OnPair) -> Result<Tally, SearchError> {
        let (window, part) = num_integer::div_rem(number, self.parts);
        let lists = crew.workers.len() * self.rungs.len() * 4;
        let (setting, room) = (Setting::of(crew), crew.memory / lists);
        let climb = Climb { lift: self, setting, room, window, on_pair };
        let parities = Mutex::new(self.parities.part(part, self.parts));
        let next = || parities.lock().expect("no thread panics").next();
        let total = Mutex::new(Tally::default());
        let outcome = threads::each(crew.workers, |_| {
            let mut scratch = self.rungs.iter().map(|_| Default::default()).collect_vec();
            while let Some(parities) = next() {
                let tally = climb.from(&parities.map(parent_of), &mut scratch)?;
                *total.lock().expect("no thread panics") += tally;
            }
            Ok(())
        });
        outcome.map_err(|error| match error {
            SearchError::TooLittleMemory { minimum } => {
                SearchError::TooLittleMemory { minimum: minimum * lists }
            }
            other => other,
        })?;
        Ok(total.into_inner().expect("no thread panics"))
    }
}

impl Climb<'_> {
    /// Finds the pairs above four parents. The scratch is that of each rung above them.
    fn from(
        &self,
        parents: &[Entries; 4],
        scratch: &mut [([List; 4], Sums)],
    ) -> Result<Tally, SearchError> {
        let (height, setting) = (self.lift.rungs.len() - scratch.len(), self.setting);
        let Some(((lists, sums), scratch)) = scratch.split_first_mut() else {
            self.report(parents);
            return Ok(Tally::default());
        };
        let (rung, mut own, mut above) =
            (&self.lift.rungs[height], Tally::default(), Tally::default());
        for (parent, list) in parents.iter().zip(&mut *lists) {
            own.candidates += rung.list(parent, list, (setting, self.room))? as u128;
            own.survivors += list.marks.len() as u128;
        }
        if lists.iter().all(|own| !own.marks.is_empty()) {
            let marks = (lists.each_ref().map(|own| &own.marks[..]), rung.target(setting.variant));
            own.candidates += sums.for_each(marks, setting.watch, |members| {
                let quartet @ [a, b, c, d] = &std::array::from_fn(|k| lists[k].entries(members[k]));
                let [first, second] = [[a, b], [c, d]].map(|planes| rung.joined(planes, 0));
                if (height > 0 || vector::window_of(&first, self.lift.windows) == self.window)
                    && rung.level.are_complementary(&first, &second)
                {
                    above += self.from(quartet, scratch)?;
                }
                Ok(())
            })?;
        }
        setting.watch.count(own.candidates as u64);
        own += above;
        Ok(own)
    }

    /// The pairs that a quartet gives, up to their own symmetries.
    fn report(&self, [a, b, c, d]: &[Entries; 4]) {
        let top = self.lift.rungs.last().expect("a rung");
        let shifts = &top.level.layouts[0].shifts;
        let pairings = [[[a, b], [c, d]], [[a, c], [b, d]], [[a, d], [b, c]]];
        for ([first, second], &s, &t) in iproduct!(pairings, shifts, shifts) {
            (self.on_pair)([&top.joined(first, s), &top.joined(second, t)]);
        }
    }
}

/// Those of one plane.
fn orbits_of(level: &Level) -> &[Orbit] {
    let orbits = &level.layouts[0].orbits;
    &orbits[..orbits.len() / 2]
}

fn parent_of(parity: Parity) -> Entries {
    std::array::from_fn(|orbit| (u64::from(parity) >> orbit & 1) as i8)
}
