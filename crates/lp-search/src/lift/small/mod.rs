//! The small lift: one pair of compressions to its sequences in microseconds, with no sieve, no
//! trellis and no allocation until a pair is found.
//!
//! It solves [`linear`] equations where the orbits give them, and otherwise meets in the middle over
//! the [`plain`] fillings of the columns.

mod columns;
mod linear;
mod plain;

use std::sync::Arc;

use itertools::iproduct;

use self::columns::{Columns, MAX_COLUMNS};
use self::linear::Equations;
use self::plain::Plain;
use super::interface::{Jobs, Lift, Matches, Offer, PairLift, Request};
use crate::cost::{self, Forecast};
use crate::error::SearchError;
use crate::model::{Column, LiftStep, Task};
use crate::pool::{Digest, OnPair, Tally, ThreadContext};
use crate::tasks::SampledTask;
use crate::vector;

/// The most fillings of one side that the plain lift takes on, so that its lists stay short.
const MAX_FILLINGS: f64 = (1u64 << 36) as f64;

/// The cycles to start on a pair of compressions, to try one plain filling, and to form one sum of half the
/// unknowns that the linear equations leave.
const START: f64 = 1_200.0;
const PLAIN_FILLING: f64 = 16.0;
const HALF_SUM: f64 = 3.0;

pub(crate) struct SmallLift {
    columns: Columns,
    equations: Option<Equations>,
    plain: Plain,
    /// For each side, the least invariant shift that keeps a compression.
    shifts: [usize; 2],
    /// About what share of all pairs of fillings the plain lift checks in vain.
    false_matches: f64,
}

pub(super) fn offer(request: &Request) -> Option<Offer<()>> {
    Offer::new((), Arc::new(SmallLift::new(request.single_step()?)?), request.source)
        .if_jobs_are_short()
}

impl SmallLift {
    /// `None` if the columns are too large, or some task could be.
    pub(crate) fn new(step: Arc<LiftStep>) -> Option<Self> {
        let (top, below) = (&*step.level, &*step.below);
        let columns = |side| Column::all(top, below, side).filter(|all| all.len() <= MAX_COLUMNS);
        let sides = top.model.try_by_side(columns)?;
        let may_be_linear = top.is_plain() && top.model.can_swap && top.model.form.is_linear();
        let equations = may_be_linear.then(|| Equations::new(top, below, &sides[0])).flatten();
        let most =
            |column: &Column| column.fillings.iter().map(Vec::len).fold(0, usize::max) as f64;
        let fits =
            |columns: &Arc<Vec<Column>>| columns.iter().map(most).product::<f64>() <= MAX_FILLINGS;
        let shifts = [0, 1].map(|side| top.n / top.shifts_within(side, below));
        let is_small = equations.is_some() || sides.iter().all(fits);
        // Each PSD takes some sixteen values.
        let frequency = top.most_telling(&top.free_frequencies(&[below]), 1);
        let false_matches = libm::exp2(-4.0 * top.decided_classes(&frequency) as f64);
        let (columns, plain) = (Columns { step, sides }, Plain::default());
        is_small.then_some(Self { columns, equations, plain, shifts, false_matches })
    }

    #[cfg(test)]
    pub(crate) fn without_equations(self) -> Self {
        Self { equations: None, ..self }
    }
}

impl Lift for SmallLift {
    fn forecast(&self, task: &Task) -> Forecast {
        let (mut cycles, mut candidates) = (0.0, 0.0);
        for (a, b) in iproduct!(&task.sides[0], &task.sides[1]) {
            let [p, q] = self.columns.fillings([a, b]);
            if let Some(equations) = &self.equations {
                let unknowns = (libm::log2(p * q) as usize).saturating_sub(equations.len());
                cycles += START + HALF_SUM * 2.0 * libm::exp2(unknowns as f64 / 2.0);
                candidates += 1.0;
            } else {
                let in_vain = self.false_matches * p * q * cost::of_match(&self.columns.step.level);
                cycles += START + PLAIN_FILLING * (p + q) + in_vain;
                candidates += p + q;
            }
        }
        Forecast::of_job(cycles, candidates)
    }

    fn jobs(&self, task: Task) -> Jobs<'_> {
        Jobs::alike(1, self.forecast(&task), move |_, context, on_pair| {
            let pairs = iproduct!(&task.sides[0], &task.sides[1]);
            let tallies = pairs.map(|(a, b)| self.lift([a, b], context.thread(), on_pair));
            let tally: Tally = tallies.sum::<Result<_, _>>()?;
            context.watch.count(tally.candidates as u64);
            Ok(tally)
        })
    }

    /// Every shift of each sequence is checked, and one of them is kept.
    fn matches(&self, _: &SampledTask, _: f64, classes: f64) -> Matches {
        let [a, b] = &self.columns.step.counts;
        Matches { checked: classes * a.shifts * b.shifts, found: classes }
    }

    fn describe(&self) -> String {
        if self.equations.is_some() { ", lifted by linear equations" } else { "" }.to_owned()
    }

    fn pair_by_pair(&self) -> Option<&dyn PairLift> {
        Some(self)
    }
}

impl PairLift for SmallLift {
    /// Nothing is sifted, so every candidate survives, and the digest is of the two compressions. A system of
    /// equations counts as one candidate.
    fn lift(
        &self,
        pair: [&[i16]; 2],
        thread: ThreadContext,
        on_pair: OnPair,
    ) -> Result<Tally, SearchError> {
        let (top, sides) = (&*self.columns.step.level, &self.columns.sides);
        let check = |fillings: &[[u16; MAX_COLUMNS]; 2]| {
            let [a, b] = [0, 1].map(|side| {
                let (orbits, mut sequence) =
                    (&top.layouts[side].orbits, vec![0; top.model.planes * top.n]);
                let columns = sides[side].iter().zip(&fillings[side]);
                let choices = columns.flat_map(|(column, &filling)| column.choices(filling));
                choices.for_each(|(orbit, choice)| orbits[orbit].write(choice, &mut sequence));
                sequence
            });
            // Of the shifts of a sequence with sum 1 that keep its compression, one has the least centroid.
            let is_least =
                |sequence, shift| !top.model.is_centred || vector::centroid(sequence) < shift;
            if is_least(&a, self.shifts[0])
                && is_least(&b, self.shifts[1])
                && top.are_complementary(&a, &b)
            {
                on_pair([&a, &b]);
            }
        };
        let is_possible = |side: usize| {
            sides[side].iter().all(|column| !column.fillings_of(pair[side]).is_empty())
        };
        let candidates = match &self.equations {
            _ if !(0..2).all(is_possible) => 0,
            Some(equations) => equations.solve(&self.columns, pair, thread, &check).map(|()| 1)?,
            None => self.plain.meet(&self.columns, pair, thread, &check)?,
        };
        let word = |entries: &[i16]| {
            entries.iter().fold(0, |word, &entry| word << 8 | u64::from(entry as u8))
        };
        let digest = Digest::of_words(pair.into_iter().flat_map(|side| side.chunks(8).map(word)));
        Ok(Tally { jobs: 0, candidates, survivors: candidates, digest })
    }

    fn gains_from_second_compression(&self) -> bool {
        self.equations.is_some()
    }
}
