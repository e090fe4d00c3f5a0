//! The product lift, for tasks of middling size.
//!
//! The sequences above a compression are all the fillings of its columns. With no further condition they make
//! a single bucket, so each table of the sieve serves as many rows as it can. The [`column_maps`] are divided
//! out of the first few columns.

use std::sync::Arc;

use itertools::Itertools;
use lp_space::{CONJUGATES, Factor, Halves, Outline};

use super::column_maps;
use super::interface::{Jobs, Lift, Matches, Offer, Request};
use crate::cost::{self, Forecast};
use crate::error::SearchError;
use crate::join::Join;
use crate::model::{Column, LiftStep, Task};
use crate::pool::{JobContext, OnPair, Tally, Variant};
use crate::tasks::SampledTask;

/// A task with more candidates than this is too long for the one job of this lift.
const MAX_TASK: f64 = 1e13;

/// The most conjugates of a mark. More divide out more, but make every survivor's mark dearer.
const MAX_CONJUGATES: usize = 2 * CONJUGATES;

/// Columns join the first factor until a map still keeps at most one in `FILLINGS_PER_KEPT` of its fillings,
/// or until it has `ENOUGH_FILLINGS`.
const FILLINGS_PER_KEPT: usize = 12;
const ENOUGH_FILLINGS: usize = 128;

pub(crate) struct ProductLift {
    step: Arc<LiftStep>,
    pub(crate) join: Join,
    products: [Arc<Product>; 2],
}

/// The sequences of one side.
struct Product {
    /// Each column, with a factor for each of its sums, and for each map what it does to the bits of a filling.
    columns: Vec<(Column, Vec<Factor>, Vec<Vec<usize>>)>,
    maps: usize,
}

/// The sequences above one member, with at least one from each orbit of the maps.
struct Factors<'a> {
    first: Factor,
    others: Vec<&'a Factor>,
}

pub(super) fn offer(request: &Request) -> Option<Offer<()>> {
    let is_wanted = request.source.largest() < MAX_TASK && request.best_price > cost::NEGLIGIBLE;
    let lift = ProductLift::new(request.single_step().filter(|_| is_wanted)?)?;
    Offer::new((), Arc::new(lift), request.source).if_jobs_are_short()
}

impl Lift for ProductLift {
    fn forecast(&self, task: &Task) -> Forecast {
        let outline =
            |factors: &Factors| Outline::of_all(&factors.all(), self.join.sifted_frequencies());
        let outlines = self.factors(task).map(|side| side.iter().map(outline).collect());
        column_maps::forecast(&self.step, &self.join, outlines)
    }

    fn jobs(&self, task: Task) -> Jobs<'_> {
        Jobs::alike(1, self.forecast(&task), move |_, context, on_pair| {
            self.lift(&task, context, on_pair)
        })
    }

    fn matches(&self, _: &SampledTask, _: f64, classes: f64) -> Matches {
        column_maps::matches(&self.join, classes)
    }
}

impl ProductLift {
    /// `None` if the columns are too large.
    pub(crate) fn new(step: Arc<LiftStep>) -> Option<Self> {
        let (top, below) = (&step.level, &*step.below);
        let columns = top.model.try_by_side(|side| Column::all(top, below, side))?;
        let join = Join::new(top.clone(), &[below]);
        let most = if join.can_mark_all() { MAX_CONJUGATES } else { CONJUGATES };
        let (unit, conjugates) = column_maps::best_unit(&step, top, most);
        let products = top.model.by_side(|side| {
            Product::new(&columns[side], &column_maps::maps(&step, top, side, unit))
        });
        Some(Self { join: join.with_conjugates(&conjugates), step, products })
    }

    /// The factors of each member that has a sequence above it, on each scanned side.
    fn factors(&self, task: &Task) -> [Vec<Factors<'_>>; 2] {
        [0, 1].map(|side| {
            let members = task.sides[side].iter().filter(|_| side < self.join.scanned_sides());
            members.filter_map(|member| self.products[side].above(member)).collect()
        })
    }

    fn lift(
        &self,
        task: &Task,
        context: &mut JobContext,
        on_pair: OnPair,
    ) -> Result<Tally, SearchError> {
        let (factors, variant) = (self.factors(task), context.variant);
        let cut = |factors| {
            let all = Factors::all(factors);
            (Outline::of_all(&all, self.join.sifted_frequencies()), all)
        };
        let members = factors.each_ref().map(|side| side.iter().map(cut).collect_vec());
        if let Some((outline, _)) = members.iter().flatten().find(|member| !member.0.fits()) {
            return Err(SearchError::Hopeless { candidates: outline.candidates });
        }
        let sides = self.join.sides(&members, context, |_, (outline, all), _| {
            let mut all = all.clone();
            let (left, right) = all.split_at_mut(outline.left_factors);
            if variant == Variant::Alternative {
                left.reverse();
                right.reverse();
            }
            Halves::new([left, right], |_| true).space(&[0], |_, _| {})
        })?;
        self.join.run(&sides, context, on_pair)
    }
}

impl Product {
    fn new(columns: &[Column], maps: &[Vec<usize>]) -> Self {
        let described = |column: &Column| {
            let factor = |fillings: &Vec<u16>| {
                let choices = fillings.iter().flat_map(|&filling| choices(column, filling));
                Factor::without_keys(column.orbits.clone(), choices.collect())
            };
            let bit_of = |orbit: usize| {
                column.orbits.binary_search(&orbit).expect("the maps keep each column")
            };
            let bits =
                |map: &Vec<usize>| column.orbits.iter().map(|&orbit| bit_of(map[orbit])).collect();
            let factors = column.fillings.iter().map(factor).collect();
            (column.clone(), factors, maps.iter().map(bits).collect())
        };
        Self { columns: columns.iter().map(described).collect(), maps: maps.len() }
    }

    /// The factors above a member. The first has those fillings of the first columns that no map makes less.
    /// `None` if a column has no filling.
    fn above(&self, member: &[i16]) -> Option<Factors<'_>> {
        // For each filling, the maps that keep it, apart from the identity. Its choices are a row of `rows`.
        let (mut kept, mut rows) = (vec![Vec::from_iter(1..self.maps)], Vec::new());
        let (mut orbits, mut others) = (Vec::new(), Vec::new());
        for (column, factors, moves) in &self.columns {
            let fillings = column.fillings_of(member);
            let open = kept.iter().filter(|maps| !maps.is_empty()).count();
            if fillings.is_empty() {
                return None;
            }
            if FILLINGS_PER_KEPT * open <= kept.len() || kept.len() >= ENOUGH_FILLINGS {
                others.push(&factors[column.index_of(member[column.place])]);
                continue;
            }
            let (before, mut longer) = (std::mem::take(&mut rows), Vec::new());
            for ((row, maps), &filling) in kept.iter().enumerate().cartesian_product(fillings) {
                let image = |&map: &usize| -> u16 {
                    moves[map].iter().enumerate().map(|(bit, to)| (filling >> bit & 1) << to).sum()
                };
                if maps.iter().all(|map| image(map) >= filling) {
                    longer.push(maps.iter().copied().filter(|map| image(map) == filling).collect());
                    rows.extend(&before[row * orbits.len()..][..orbits.len()]);
                    rows.extend(choices(column, filling));
                }
            }
            kept = longer;
            orbits.extend(&column.orbits);
        }
        Some(Factors { first: Factor::without_keys(orbits, rows), others })
    }
}

impl Factors<'_> {
    fn all(&self) -> Vec<&Factor> {
        [&self.first].into_iter().chain(self.others.iter().copied()).collect()
    }
}

fn choices(column: &Column, filling: u16) -> impl Iterator<Item = u16> {
    column.choices(filling).map(|(_, choice)| choice as u16)
}
