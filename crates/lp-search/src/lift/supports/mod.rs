//! The lift from the sums to the periodic Golay pairs of length 2m, with m odd, that have an alternating twist.
//!
//! The first sequence has two [halves](super::ternary) c and d, which are vectors over the elements of odd order with
//! complementary supports. The twist exchanges them, so with the twist K the pair is complementary exactly when
//!
//! ```text
//! PAF_c(s) + PAF_d(Ks) = 0  and  PAF_d(s) + PAF_c(Ks) = 0.
//! ```
//!
//! Modulo 2 these depend on the support of c alone. The lift lists the [`patterns`] of the supports that pass, and
//! solves for all signs on each.

mod patterns;

use std::sync::Arc;

use itertools::Itertools;
use lp_space::quadratic::{Support, System};
use serde::{Deserialize, Serialize};

use self::patterns::Patterns;
use super::interface::{Jobs, Lift, Offer, Request};
use super::ternary::{self, TernaryVector};
use crate::cost::{self, CYCLES_PER_SECOND, Forecast};
use crate::error::SearchError;
use crate::model::{Level, Task};
use crate::pool::{OnPair, Tally, ThreadContext};
use crate::quotient::Quotient;
use crate::random::Random;
use crate::tasks::{Lists, TaskSource};

/// The cycles of a job that the cuts aim for. Shorter jobs lose less to a stop, and make a longer record.
const JOB: f64 = 3.0 * CYCLES_PER_SECOND;

/// How many random supports stand for all in a forecast.
const SAMPLED_SUPPORTS: usize = 16;

/// The patterns of each key are dealt out to 2 to the power `slice_bits` jobs.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Cuts {
    pub(crate) slice_bits: usize,
}

pub(crate) struct SupportsLift {
    top: Arc<Level>,
    /// The halves c and d. Of the variables, those of c come first, and both are in the order of the patterns' bits.
    halves: [TernaryVector; 2],
    system: System,
    patterns: Patterns,
    /// The tasks of the sums. A support leaves the sums open, so the jobs are simply dealt out to the tasks.
    tasks: Vec<Task>,
    cuts: Cuts,
    /// The forecast of one support.
    per_support: Forecast,
}

pub(super) fn offer(request: &Request) -> Option<Offer<Cuts>> {
    request.single_step().filter(|_| request.best_price > cost::NEGLIGIBLE)?;
    let lift = SupportsLift::new(request.lists, request.source, None)?;
    Offer::new(lift.cuts, Arc::new(lift), request.source).if_jobs_are_short()
}

impl SupportsLift {
    /// The lift with these cuts, or with the best. `None` unless the tasks are the sums of such pairs, automorphisms
    /// alone fix their sequences, and the orbits are few enough.
    pub(crate) fn new(lists: &Lists, source: &TaskSource, cuts: Option<Cuts>) -> Option<Self> {
        let (top, form) = (source.step.level.clone(), &lists.model.form);
        let is_alternating = form.twist.as_ref().is_some_and(|twist| twist.alternates());
        if !is_alternating
            || top.n % 4 != 2
            || !form.is_linear()
            || source.quotient() != Quotient::SUMS
        {
            return None;
        }
        let (twist, patterns) = (top.twist.as_ref()?, Patterns::new(&top)?);
        let shift = (1..top.n).find(|&x| top.group.sum(x, x) == 0)?;
        let halves = [(0, 1), (patterns.columns(), -1)].map(|(first, sign)| {
            let of_place = (0..top.n).map(|x| {
                let own = patterns.column_of(x).map(|column| (first + column, 1));
                own.or_else(|| Some((first + patterns.column_of(top.group.sum(x, shift))?, sign)))
            });
            TernaryVector(of_place.collect())
        });
        let equations = [0, 1].map(|half| {
            ternary::equations(&top, &[&halves[half], &halves[1 - half].mapped(twist)], 0, shift)
        });
        let system = System::new(2 * patterns.columns(), &equations.concat());
        let (tasks, per_support) =
            (lists.tasks[&Quotient::SUMS].iter().collect(), Forecast::default());
        let mut lift = Self {
            top,
            halves,
            system,
            patterns,
            tasks,
            cuts: Cuts { slice_bits: 0 },
            per_support,
        };

        let mut random = Random::new(0);
        lift.per_support = Forecast::total((0..SAMPLED_SUPPORTS).map(|_| {
            let (candidates, cycles) =
                lift.system.forecast(lift.support(random.below(1 << lift.patterns.columns())));
            (1.0 / SAMPLED_SUPPORTS as f64, Forecast::of_job(cycles, candidates))
        }));
        let most = lift.patterns.most_slice_bits();
        let best = || Cuts {
            slice_bits: most
                .min(cost::doublings(lift.forecast_of_job().cost / JOB).ilog2() as usize),
        };
        lift.cuts = Some(cuts.unwrap_or_else(best)).filter(|cuts| cuts.slice_bits <= most)?;
        Some(lift)
    }

    /// The variables of c on a pattern, and those of d elsewhere. Negating d shifts the sequence.
    fn support(&self, pattern: u64) -> Support {
        let (columns, all) = (self.patterns.columns(), (1u128 << self.patterns.columns()) - 1);
        ternary::up_to_signs(
            u128::from(pattern) | (all ^ u128::from(pattern)) << columns,
            &[all, all << columns],
        )
    }

    fn forecast_of_job(&self) -> Forecast {
        let (slices, (supports, listing)) =
            ((1u64 << self.cuts.slice_bits) as f64, self.patterns.forecast_of_key());
        let Forecast { cost, candidates, .. } = self.per_support;
        Forecast::of_job((listing + supports * cost) / slices, supports * candidates / slices)
    }

    fn run(
        &self,
        number: u64,
        thread: ThreadContext,
        on_pair: OnPair,
    ) -> Result<Tally, SearchError> {
        let (slice, key) = num_integer::div_rem(number, self.patterns.keys().len() as u64);
        let mut total = Tally::default();
        for pattern in
            self.patterns.with_key(key as usize, (slice, self.cuts.slice_bits), thread)?
        {
            let support = self.support(pattern);
            let (solutions, tally) = ternary::solutions(&self.system, support, thread)?;
            thread.watch.count(tally.candidates as u64);
            total += tally;
            for negative in solutions {
                let [c, d] =
                    self.halves.each_ref().map(|half| half.entries(support.nonzero, negative));
                let a = c.zip(d).map(|(c, d)| c + d).collect_vec();
                if let Some(b) = self.top.twisted(&a).filter(|b| self.top.are_complementary(&a, b))
                {
                    on_pair([&a, &b]);
                }
            }
        }
        Ok(total)
    }
}

impl Lift for SupportsLift {
    fn forecast(&self, _: &Task) -> Forecast {
        let jobs = self.patterns.expected_keys() * (1u64 << self.cuts.slice_bits) as f64;
        Forecast::total([(jobs / self.tasks.len() as f64, self.forecast_of_job())])
    }

    /// The jobs of all tasks together are numbered by slice, and then by key.
    fn jobs(&self, task: Task) -> Jobs<'_> {
        let count = (self.patterns.keys().len() as u64) << self.cuts.slice_bits;
        Jobs::dealt(
            (&self.tasks, &task),
            count,
            self.forecast_of_job(),
            |number, context, on_pair| self.run(number, context.thread(), on_pair),
        )
    }

    fn describe(&self) -> String {
        let supports = self.patterns.expected_keys() * self.patterns.forecast_of_key().0;
        format!(", as about {supports:.1e} supports lifted by quadratic equations")
    }
}
