//! The lift for columns of two.
//!
//! A compression by the factor 2 gives one [half](super::ternary) of each sequence, and the support of the other. Each
//! column with the sum 0 has one unknown sign. The equations for those signs are linear modulo 4 and quadratic
//! modulo 8, and [`lp_space::quadratic`] solves them with no table, no DFT and no join.

use std::sync::{Arc, OnceLock};

use itertools::{Itertools, iproduct};
use lp_space::quadratic::{
    BulkSolver, MAX_VARIABLES, Part, Remainders, Support, Suspect, System, Unknowns,
};

use super::interface::{Jobs, Lift, Offer, PairLift, Request};
use super::ternary::{self, TernaryVector};
use crate::cost::{self, Forecast};
use crate::error::SearchError;
use crate::model::{Level, Task};
use crate::pool::{OnPair, Tally, ThreadContext, Variant};
use crate::vector::Vector;

/// Above many pairs at once, a pair with more unknowns than this beyond its equations is still lifted alone.
const MOST_SPARE_UNKNOWNS: usize = 16;

pub(crate) struct HalvesLift {
    top: Arc<Level>,
    /// For each place of a sequence, that of its column in the compression.
    columns: Vec<usize>,
    /// The unknown half of each sequence.
    halves: [TernaryVector; 2],
    /// For each variable, its side and the place of its column.
    variables: Vec<(usize, usize)>,
    /// The sets of variables that may be negated on their own.
    negatable: Vec<u128>,
    system: System,
    /// The whole system modulo 8, if its variables are few enough to solve for many supports at once.
    part: OnceLock<Option<Part>>,
}

pub(super) fn offer(request: &Request) -> Option<Offer<()>> {
    let step = request.single_step().filter(|_| request.best_price > cost::NEGLIGIBLE)?;
    Offer::new((), Arc::new(HalvesLift::new(&step.level, &step.below)?), request.source)
        .if_jobs_are_short()
}

impl HalvesLift {
    /// `None` unless the columns have two entries, and few enough orbits.
    pub(crate) fn new(top: &Arc<Level>, below: &Level) -> Option<Self> {
        // The sums are a level even where an alternation does not act on them.
        if below.factor() != 2 || below.n == 1 {
            return None;
        }
        let columns =
            (0..top.model.planes * top.n).map(|place| below.place_below(top, place)).collect_vec();
        let shift = (1..top.n).find(|&x| columns[x] == 0)?;
        let mut firsts = Vec::new();
        let first = TernaryVector::half(top, &top.layouts[0], (shift, -1), &mut firsts);
        let of_first = firsts.len();
        let second = match &top.twist {
            Some(twist) => first.mapped(twist),
            None => TernaryVector::half(top, &top.layouts[1], (shift, -1), &mut firsts),
        };
        if firsts.len() > MAX_VARIABLES {
            return None;
        }
        let variables = firsts
            .iter()
            .enumerate()
            .map(|(at, &place)| (usize::from(at >= of_first), columns[place]));
        let system =
            System::new(firsts.len(), &ternary::equations(top, &[&first, &second], 0, shift));
        let (top, halves) = (top.clone(), [first, second]);
        let lift = Self {
            top,
            variables: variables.collect(),
            columns,
            halves,
            negatable: Vec::new(),
            system,
            part: OnceLock::new(),
        };
        // Negating the unknown half of a sequence shifts it.
        Some(lift.up_to_signs_of(|side, _| side))
    }

    /// The lift that gives one of the two signs of each set of variables. `set_of` numbers the set of a variable,
    /// from its side and the place of its column.
    pub(super) fn up_to_signs_of(self, set_of: impl Fn(usize, usize) -> usize) -> Self {
        let bits = self
            .variables
            .iter()
            .enumerate()
            .map(|(bit, &(side, column))| (set_of(side, column), 1u128 << bit));
        Self { negatable: bits.into_grouping_map().sum().into_values().collect(), ..self }
    }

    /// The candidates and the cycles above two compressions.
    pub(super) fn forecast_above(&self, pair: [&[i16]; 2]) -> Forecast {
        let (candidates, cycles) = self.system.forecast(self.support(pair));
        Forecast::of_job(cycles, candidates)
    }

    /// The candidates and the cycles above two compressions in [`Self::lift_all`].
    pub(super) fn forecast_among_many(&self, pair: [&[i16]; 2]) -> Forecast {
        let Some((part, unknowns)) = self.in_bulk(self.support(pair)) else {
            return self.forecast_above(pair);
        };
        let (candidates, cycles) =
            BulkSolver::forecast(part, f64::from(unknowns.open.count_ones()), 1.0);
        Forecast::of_job(cycles, candidates)
    }

    /// Lifts many pairs of compressions. Those with few unknowns are solved side by side.
    pub(super) fn lift_all(
        &self,
        pairs: &[[Vector; 2]],
        thread: ThreadContext,
        solver: &mut BulkSolver,
        on_pair: OnPair,
    ) -> Result<Tally, SearchError> {
        let (mut tally, mut small, mut supports) = (Tally::default(), Vec::new(), Vec::new());
        for pair in pairs.iter().map(|[a, b]| [&**a, &**b]) {
            if let Some((_, unknowns)) = self.in_bulk(self.support(pair)) {
                small.push(pair);
                supports.push(unknowns);
            } else {
                tally += self.lift(pair, thread, on_pair)?;
            }
        }
        let Some(part) = self.part() else { return Ok(tally) };
        let on_suspect = |Suspect { support, negative, .. }| {
            let signs = [supports[support].nonzero, negative].map(u128::from);
            if self.system.holds(thread.kernel, signs[0], signs[1]) {
                tally += Tally::sifted(0, [ternary::hash(signs)].into_iter());
                self.report(small[support], signs, on_pair);
            }
        };
        let (how, zero) =
            ((thread.kernel, thread.variant == Variant::Alternative), [Remainders::default()]);
        let [covered, planned] =
            solver.solve((part, &supports), &zero, how, || thread.watch.check(), on_suspect)?;
        tally.candidates += SearchError::check_count(covered, planned)?;
        Ok(tally)
    }

    fn part(&self) -> Option<&Part> {
        let count = self.variables.len();
        self.part
            .get_or_init(|| (count <= Part::MAX_VARIABLES).then(|| self.system.part(0..count)))
            .as_ref()
    }

    /// `None` if a support is better solved alone.
    fn in_bulk(&self, Support { nonzero, positive }: Support) -> Option<(&Part, Unknowns)> {
        let (part, open) = (self.part()?, (nonzero ^ positive) as u64);
        let is_small = open.count_ones() as usize <= part.equations() + MOST_SPARE_UNKNOWNS;
        is_small.then_some((part, Unknowns { nonzero: nonzero as u64, open }))
    }

    /// Reports the pair above two compressions whose unknown halves have these nonzero and negative variables.
    fn report(&self, pair: [&[i16]; 2], [nonzero, negative]: [u128; 2], on_pair: OnPair) {
        let top = &*self.top;
        let sequence = |side: usize| {
            let unknown = self.halves[side].entries(nonzero, negative);
            unknown
                .zip(&self.columns)
                .map(|(entry, &column)| entry + pair[side][column] / 2)
                .collect()
        };
        let a: Vector = sequence(0);
        let b = top.twisted(&a).unwrap_or_else(|| sequence(1));
        // A given compression may have an entry that the symmetries do not allow.
        let fits = |side: usize, vector: &[i16]| {
            !vector.contains(&0) && top.layouts[side].is_invariant(vector)
        };
        if fits(0, &a) && fits(1, &b) && top.are_complementary(&a, &b) {
            on_pair([&a, &b]);
        }
    }

    fn support(&self, pair: [&[i16]; 2]) -> Support {
        let is_open = |&(side, column): &(usize, usize)| u128::from(pair[side][column] == 0);
        ternary::up_to_signs(
            self.variables.iter().rfold(0, |rest, at| rest << 1 | is_open(at)),
            &self.negatable,
        )
    }

    /// The pairs of members of a task. A twist makes the second sequence from the first, so any partner will do.
    fn pairs<'a>(&self, task: &'a Task) -> impl Iterator<Item = [&'a [i16]; 2]> + use<'a> {
        let seconds =
            task.sides[1].iter().take(if self.top.twist.is_some() { 1 } else { usize::MAX });
        iproduct!(&task.sides[0], seconds).map(|(a, b)| [&**a, &**b])
    }
}

impl Lift for HalvesLift {
    fn forecast(&self, task: &Task) -> Forecast {
        let all = Forecast::total(self.pairs(task).map(|pair| (1.0, self.forecast_above(pair))));
        Forecast::of_job(all.cost, all.candidates)
    }

    fn jobs(&self, task: Task) -> Jobs<'_> {
        Jobs::alike(1, self.forecast(&task), move |_, context, on_pair| {
            let tallies = self.pairs(&task).map(|pair| self.lift(pair, context.thread(), on_pair));
            tallies
                .sum::<Result<Tally, _>>()
                .inspect(|tally| context.watch.count(tally.candidates as u64))
        })
    }

    fn describe(&self) -> String {
        ", lifted by quadratic equations".to_owned()
    }

    fn pair_by_pair(&self) -> Option<&dyn PairLift> {
        Some(self)
    }
}

impl PairLift for HalvesLift {
    fn lift(
        &self,
        pair: [&[i16]; 2],
        thread: ThreadContext,
        on_pair: OnPair,
    ) -> Result<Tally, SearchError> {
        let support = self.support(pair);
        let (solutions, tally) = ternary::solutions(&self.system, support, thread)?;
        for negative in solutions {
            self.report(pair, [support.nonzero, negative], on_pair);
        }
        Ok(tally)
    }

    fn gains_from_second_compression(&self) -> bool {
        false
    }
}
