//! The small lift: one pair of compressions to its sequences in microseconds, with no sieve, no
//! trellis and no allocation until a pair is found.
//!
//! It solves [`linear`] equations where the orbits give them, and otherwise meets in the middle over
//! the [`plain`] fillings of the columns.

mod linear;
mod plain;

use std::sync::Arc;

use itertools::iproduct;
use lp_sieve::Kernel;

use self::linear::Equations;
use self::plain::Plain;
use super::{Jobs, Rise};
use crate::cost::{self, Forecast};
use crate::error::SearchError;
use crate::model::{Column, Task, vector};
use crate::pool::{Crew, Job, OnPair, Tally, Variant, Watch};

/// Each may be an unknown, on each side.
const MAX_COLUMNS: usize = lp_space::signs::MAX_UNKNOWNS / 2;

/// The most fillings of one side that the plain lift takes on, so that its lists stay short.
const MAX_FILLINGS: f64 = (1u64 << 36) as f64;

pub(crate) struct SmallLift {
    rise: Arc<Rise>,
    columns: Vec<Column>,
    equations: Option<Equations>,
    plain: Plain,
    /// The least invariant shift that keeps a compression.
    shift: usize,
}

/// How one thread runs a small lift.
#[derive(Clone, Copy)]
pub(crate) struct Setting<'a> {
    pub(crate) kernel: Kernel,
    pub(crate) variant: Variant,
    pub(crate) watch: &'a Watch<'a>,
}

/// Hears of a filling for each column of each side. They may be no pair.
type OnFillings<'a> = &'a dyn Fn(&[[u16; MAX_COLUMNS]; 2]);

impl SmallLift {
    /// `None` if the columns are too large, or some task could be.
    pub(crate) fn new(rise: Arc<Rise>) -> Option<Self> {
        let columns =
            Column::all(&rise.level, &rise.below).filter(|all| all.len() <= MAX_COLUMNS)?;
        let equations = Equations::new(&rise.level, &rise.below, &columns);
        let most =
            |column: &Column| column.fillings.iter().map(Vec::len).fold(0, usize::max) as f64;
        let is_small =
            equations.is_some() || columns.iter().map(most).product::<f64>() <= MAX_FILLINGS;
        let shift = rise.level.n / rise.level.shifts_within(rise.below.n);
        is_small.then(|| Self { rise, shift, columns, equations, plain: Plain::default() })
    }

    #[cfg(test)]
    pub(crate) fn without_equations(self) -> Self {
        Self { equations: None, ..self }
    }

    pub(crate) fn is_linear(&self) -> bool {
        self.equations.is_some()
    }

    pub(super) fn forecast(&self, task: &Task) -> Forecast {
        let (mut cost, mut candidates) = (0.0, 0.0);
        for (a, b) in iproduct!(&task.sides[0], &task.sides[1]) {
            let [p, q] = [a, b].map(|member| self.fillings(member));
            let (own_cost, visited) = match &self.equations {
                Some(equations) => {
                    let unknowns = libm::log2(p * q) as usize;
                    (cost::of_linear_lift(unknowns.saturating_sub(equations.len())), 1.0)
                }
                None => (cost::of_plain_lift(p + q), p + q),
            };
            (cost, candidates) = (cost + own_cost, candidates + visited);
        }
        Forecast { cost, candidates, job_cost: cost, longest_job: cost, ..Forecast::default() }
    }

    pub(super) fn jobs(&self, task: Task) -> Jobs<'_> {
        let (forecast, task) = (self.forecast(&task), Arc::new(task));
        let job = move |_| {
            let task = task.clone();
            Job::new(forecast, move |crew, on_pair| {
                let mut tally = Tally::default();
                for (a, b) in iproduct!(&task.sides[0], &task.sides[1]) {
                    tally += self.lift([a, b], Setting::of(crew), on_pair)?;
                }
                crew.watch.count(tally.candidates as u64);
                Ok(tally)
            })
        };
        Jobs { count: 1, job: Box::new(job) }
    }

    /// Calls `on_pair` with the pairs above two compressions, up to a decimation of
    /// both. Nothing is sifted, so every candidate survives; a system of equations counts as one.
    pub(crate) fn lift(
        &self,
        pair: [&[i16]; 2],
        setting: Setting,
        on_pair: OnPair,
    ) -> Result<Tally, SearchError> {
        let top = &*self.rise.level;
        let check = |fillings: &[[u16; MAX_COLUMNS]; 2]| {
            let [a, b] = fillings.each_ref().map(|fillings| {
                let mut sequence = vec![0; top.n];
                for (column, &filling) in self.columns.iter().zip(fillings) {
                    column
                        .choices(filling)
                        .for_each(|(orbit, choice)| top.orbits[orbit].write(choice, &mut sequence));
                }
                sequence
            });
            // Of the shifts of a sequence that keep its compression, one has the least centroid.
            let is_least = |side: &[i16]| vector::centroid(side) < self.shift;
            if is_least(&a) && is_least(&b) && top.are_complementary(&a, &b) {
                on_pair([&a, &b]);
            }
        };
        let is_possible =
            |member| self.columns.iter().all(|column| !column.fillings_of(member).is_empty());
        let candidates = match &self.equations {
            _ if !pair.into_iter().all(is_possible) => 0,
            Some(equations) => equations.solve(self, pair, setting, &check).map(|()| 1)?,
            None => self.plain.meet(self, pair, setting, &check)?,
        };
        Ok(Tally { candidates, survivors: candidates })
    }

    fn fillings(&self, member: &[i16]) -> f64 {
        self.columns.iter().map(|column| column.fillings_of(member).len() as f64).product()
    }
}

impl<'a> Setting<'a> {
    pub(crate) fn of(crew: &Crew<'a>) -> Self {
        Self { kernel: crew.workers[0].kernel, variant: crew.variant, watch: crew.watch }
    }
}
