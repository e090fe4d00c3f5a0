//! The product lift, for tasks of middling size.
//!
//! The sequences above a compression are all the fillings of its columns. With no further condition they make
//! a single bucket, so each table of the sieve serves as many rows as it can. The [`upright`] maps are divided
//! out of the first few columns.

use std::sync::Arc;

use itertools::Itertools;
use lp_space::{CONJUGATES, Factor, Halves, Outline};

use super::{Jobs, Rise, upright};
use crate::cost::Forecast;
use crate::error::SearchError;
use crate::join::Join;
use crate::model::{Column, Task};
use crate::pool::{Crew, Job, OnPair, Tally, Variant};

/// More conjugates divide out more, but make every survivor's mark dearer.
const MAX_CONJUGATES: usize = 2 * CONJUGATES;

/// Columns join the first factor until a map still keeps at most one in so many of its fillings, or until
/// it has this many.
const FILLINGS_PER_KEPT: usize = 12;
const ENOUGH_FILLINGS: usize = 128;

pub(crate) struct ProductLift {
    rise: Arc<Rise>,
    join: Join,
    products: [Arc<Product>; 2],
}

/// The sequences of one side.
struct Product {
    /// Each with a factor for each of its sums, and for each map what it does to the bits of a filling.
    columns: Vec<(Column, Vec<Factor>, Vec<Vec<usize>>)>,
    maps: usize,
}

/// The sequences above one member, with at least one from each orbit of the maps.
struct Factors<'a> {
    first: Factor,
    others: Vec<&'a Factor>,
}

impl ProductLift {
    /// `None` if the columns are too large.
    pub(crate) fn new(rise: Arc<Rise>) -> Option<Self> {
        let (top, below) = (&rise.level, &*rise.below);
        let columns = top.try_by_side(|side| Column::all(top, below, side))?;
        let join = Join::new(top.clone(), &[below], rise.twist);
        let most = if join.can_mark_all() { MAX_CONJUGATES } else { CONJUGATES };
        let (unit, conjugates) = upright::best_unit(&rise, top, most);
        let products = top
            .by_side(|side| Product::new(&columns[side], &upright::maps(&rise, top, side, unit)));
        Some(Self { join: join.with_conjugates(&conjugates), rise, products })
    }

    /// How many PAFs the maps give a sequence.
    pub(crate) fn conjugates(&self) -> usize {
        self.join.conjugates()
    }

    pub(super) fn forecast(&self, task: &Task) -> Forecast {
        let frequencies = self.join.sifted_frequencies();
        let outlines = self.factors(task).map(|side| {
            Vec::from_iter(side.iter().map(|own| Outline::of_all(&own.all(), frequencies)))
        });
        super::forecast_of_products(&self.rise, &self.join, outlines)
    }

    pub(super) fn jobs(&self, task: Task) -> Jobs<'_> {
        let (forecast, task) = (self.forecast(&task), Arc::new(task));
        let job = move |_| {
            let task = task.clone();
            Job::new(forecast, move |crew, on_pair| self.lift(&task, crew, on_pair))
        };
        Jobs { count: 1, job: Box::new(job) }
    }

    /// For each scanned side, and each member that has a sequence above it.
    fn factors(&self, task: &Task) -> [Vec<Factors<'_>>; 2] {
        [0, 1].map(|side| {
            let members = task.sides[side].iter().filter(|_| side < self.join.scanned_sides());
            members.filter_map(|member| self.products[side].above(member)).collect()
        })
    }

    fn lift(&self, task: &Task, crew: &mut Crew, on_pair: OnPair) -> Result<Tally, SearchError> {
        let (factors, variant) = (self.factors(task), crew.variant);
        let cut = |own| {
            let all = Factors::all(own);
            (Outline::of_all(&all, self.join.sifted_frequencies()), all)
        };
        let members = factors.each_ref().map(|side| side.iter().map(cut).collect_vec());
        if let Some((outline, _)) = members.iter().flatten().find(|own| !own.0.fits()) {
            return Err(SearchError::Hopeless { candidates: outline.candidates });
        }
        let sides = self.join.sides(&members, crew, |_, (outline, all), _| {
            let mut all = all.clone();
            let (left, right) = all.split_at_mut(outline.left_factors);
            if variant == Variant::Alternative {
                left.reverse();
                right.reverse();
            }
            Halves::new([left, right], |_| true).space(&[0], |_, _| {})
        })?;
        self.join.run(&sides, crew, on_pair)
    }
}

impl Product {
    fn new(columns: &[Column], maps: &[Vec<usize>]) -> Self {
        let described = |column: &Column| {
            let factor = |fillings: &Vec<u16>| {
                let choices = fillings.iter().flat_map(|&own| choices(column, own));
                Factor::without_keys(column.orbits.clone(), choices.collect())
            };
            let bit_of = |orbit: usize| {
                column.orbits.binary_search(&orbit).expect("the maps keep each column")
            };
            let bits =
                |map: &Vec<usize>| column.orbits.iter().map(|&own| bit_of(map[own])).collect();
            let factors = column.fillings.iter().map(factor).collect();
            (column.clone(), factors, maps.iter().map(bits).collect())
        };
        Self { columns: columns.iter().map(described).collect(), maps: maps.len() }
    }

    /// Of the fillings of its first columns, it keeps those that no map makes less. `None` if a column has none.
    fn above(&self, member: &[i16]) -> Option<Factors<'_>> {
        // Each with the maps that keep it, apart from the identity.
        let mut kept = vec![(Vec::new(), Vec::from_iter(1..self.maps))];
        let (mut orbits, mut others) = (Vec::new(), Vec::new());
        for (column, factors, moves) in &self.columns {
            let fillings = column.fillings_of(member);
            let open = kept.iter().filter(|(_, maps)| !maps.is_empty()).count();
            if fillings.is_empty() {
                return None;
            }
            if FILLINGS_PER_KEPT * open <= kept.len() || kept.len() >= ENOUGH_FILLINGS {
                others.push(&factors[column.index_of(member[column.place])]);
                continue;
            }
            let longer = |((before, maps), &filling): (&(Vec<u16>, Vec<usize>), &u16)| {
                let image = |&map: &usize| -> u16 {
                    moves[map].iter().enumerate().map(|(bit, to)| (filling >> bit & 1) << to).sum()
                };
                maps.iter().all(|map| image(map) >= filling).then(|| {
                    let keeping = maps.iter().copied().filter(|map| image(map) == filling);
                    (
                        before.iter().copied().chain(choices(column, filling)).collect(),
                        keeping.collect(),
                    )
                })
            };
            kept = kept.iter().cartesian_product(fillings).filter_map(longer).collect();
            orbits.extend(&column.orbits);
        }
        let choices = kept.into_iter().flat_map(|(choices, _)| choices).collect();
        Some(Factors { first: Factor::without_keys(orbits, choices), others })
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
