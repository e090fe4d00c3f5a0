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
    /// For each side.
    columns: [Arc<Vec<Column>>; 2],
    equations: Option<Equations>,
    plain: Plain,
    /// For each side, the least invariant shift that keeps a compression.
    shifts: [usize; 2],
    /// About what share of all pairs of fillings the plain lift checks in vain.
    false_matches: f64,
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
        let (top, below) = (&*rise.level, &*rise.below);
        let columns = |side| Column::all(top, below, side).filter(|all| all.len() <= MAX_COLUMNS);
        let columns = top.try_by_side(columns)?;
        let may_be_linear = top.is_plain() && top.model.can_swap;
        let equations = may_be_linear.then(|| Equations::new(top, below, &columns[0])).flatten();
        let most =
            |column: &Column| column.fillings.iter().map(Vec::len).fold(0, usize::max) as f64;
        let fits =
            |columns: &Arc<Vec<Column>>| columns.iter().map(most).product::<f64>() <= MAX_FILLINGS;
        let shifts = [0, 1].map(|side| top.n / top.shifts_within(side, below));
        let is_small = equations.is_some() || columns.iter().all(fits);
        // Each PSD takes some sixteen values.
        let frequency = top.most_telling(&top.free_frequencies(&[below]), 1);
        let false_matches = libm::exp2(-4.0 * top.decided_classes(&frequency) as f64);
        is_small.then(|| Self {
            rise,
            false_matches,
            shifts,
            columns,
            equations,
            plain: Plain::default(),
        })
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
            let [p, q] = self.fillings([a, b]);
            let (own_cost, visited) = match &self.equations {
                Some(equations) => {
                    let unknowns = libm::log2(p * q) as usize;
                    (cost::of_linear_lift(unknowns.saturating_sub(equations.len())), 1.0)
                }
                None => (
                    cost::of_plain_lift(p + q)
                        + self.false_matches * p * q * cost::of_match(&self.rise.level),
                    p + q,
                ),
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
            let [a, b] = [0, 1].map(|side| {
                let (layout, mut sequence) =
                    (&top.layouts[side], vec![0; top.model.planes * top.n]);
                for (column, &filling) in self.columns[side].iter().zip(&fillings[side]) {
                    column.choices(filling).for_each(|(orbit, choice)| {
                        layout.orbits[orbit].write(choice, &mut sequence)
                    });
                }
                sequence
            });
            // Of the shifts of a sequence with sum 1 that keep its compression, one has the least centroid.
            let is_least = |side: usize, own| {
                !top.model.is_centred || vector::centroid(own) < self.shifts[side]
            };
            if is_least(0, &a) && is_least(1, &b) && top.are_complementary(&a, &b) {
                on_pair([&a, &b]);
            }
        };
        let is_possible = |side: usize| {
            self.columns[side].iter().all(|own| !own.fillings_of(pair[side]).is_empty())
        };
        let candidates = match &self.equations {
            _ if !(0..2).all(is_possible) => 0,
            Some(equations) => equations.solve(self, pair, setting, &check).map(|()| 1)?,
            None => self.plain.meet(self, pair, setting, &check)?,
        };
        Ok(Tally { candidates, survivors: candidates })
    }

    fn fillings(&self, pair: [&[i16]; 2]) -> [f64; 2] {
        [0, 1].map(|side| {
            self.columns[side].iter().map(|own| own.fillings_of(pair[side]).len() as f64).product()
        })
    }
}

impl<'a> Setting<'a> {
    pub(crate) fn of(crew: &Crew<'a>) -> Self {
        Self { kernel: crew.workers[0].kernel, variant: crew.variant, watch: crew.watch }
    }
}
