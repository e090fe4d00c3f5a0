//! A lift together with its tasks: what it costs, and its work cut into named units.

use std::ops::Range;
use std::sync::Arc;

use itertools::Itertools;

use crate::couple::Couple;
use crate::lift::{Family, Lift, Unit};
use crate::random::Random;
use crate::vector::{self, Vector};
use crate::work::{Position, WorkSet, task_range};

/// Tasks, and second compressions for each, that an estimate looks at.
const TASKS_PER_ESTIMATE: usize = 24;
const IMAGES_PER_ESTIMATE: usize = 8;

/// The positions that a family has at least, so that each of its units has some.
const MIN_FAMILY_WIDTH: u128 = 1 << 40;

/// A seed moves a task's merit by up to this share when the tasks are put in order.
const MERIT_JITTER: f64 = 0.3;

pub(crate) struct Task {
    pub(crate) couple: Couple,
    /// In proportion to its cost, roughly.
    pub(crate) weight: f64,
    /// In proportion to its yield per cost: sides of sizes `p` and `q` cost `p + q` and yield `pq`.
    pub(crate) merit: f64,
}

impl Task {
    pub(crate) fn new(lift: &Lift, couple: &Couple) -> Self {
        let [p, q] = lift.sizes(couple);
        let symmetries = couple.stabiliser(&lift.level).len() as f64;
        let merit = if p > 0.0 && q > 0.0 { p / (p + q) * q } else { 0.0 };
        let weight = if merit > 0.0 { (p + q) / symmetries } else { 0.0 };
        Self { couple: couple.clone(), weight, merit }
    }

    fn expected_matches(&self, lift: &Lift, log_chance: f64) -> f64 {
        // A twisted candidate is tried against itself, others against the whole other side.
        let partners = if lift.twist.is_some() { 1.0 } else { self.merit };
        // Above a symmetric compression each vector comes with its reversal, unless they are equal.
        let is_doubled =
            |member: &Vector| !lift.level.is_symmetric() && vector::reversed(member) == *member;
        let distinct = |side: &Vec<Vector>| {
            1.0 - 0.5 * side.iter().filter(|m| is_doubled(m)).count() as f64 / side.len() as f64
        };
        let share: f64 = self.couple.sides[..lift.scanned_sides()].iter().map(distinct).product();
        share * libm::exp(libm::log(self.weight) + libm::log(partners) + log_chance)
    }
}

/// What a stage will take and give.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Forecast {
    /// In cycles.
    pub(crate) cost: f64,
    pub(crate) candidates: f64,
    /// Complementary pairs, up to the symmetries.
    pub(crate) matches: f64,
    /// The memory that its largest unit would like.
    pub(crate) bytes: f64,
    /// The most that building the spaces of one unit costs.
    pub(crate) build_cost: f64,
    /// The cost of a typical unit.
    pub(crate) unit_cost: f64,
}

impl Forecast {
    /// Where more tasks can be had at will.
    pub(crate) fn cost_per_match(&self) -> f64 {
        if self.matches > 0.0 {
            self.cost / self.matches + 0.5 * self.unit_cost
        } else {
            f64::INFINITY
        }
    }

    /// The share of the work after which a first match is due.
    pub(crate) fn share_to_first_match(&self) -> f64 {
        (1.0 / self.matches + 0.5 * self.unit_cost / self.cost).min(1.0)
    }
}

pub(crate) struct Stage {
    pub(crate) lift: Arc<Lift>,
    pub(crate) tasks: Vec<Task>,
    pub(crate) forecast: Forecast,
}

impl Stage {
    /// `log_chance` is that of a match between two candidates of a task.
    pub(crate) fn new(lift: Arc<Lift>, couples: &[Couple], log_chance: f64) -> Self {
        let tasks = couples.iter().map(|couple| Task::new(&lift, couple)).collect_vec();
        let total: f64 = tasks.iter().map(|task| task.weight).sum();
        let mut forecast = Forecast::default();
        let mut weight_before = 0.0;
        for task in tasks.iter().filter(|task| task.weight > 0.0) {
            forecast.matches += task.expected_matches(&lift, log_chance);

            // Few tasks are all looked at; of many, those at even steps of the summed weight.
            let picks_below =
                |weight: f64| (weight / total * TASKS_PER_ESTIMATE as f64 + 0.5).floor();
            let picks = picks_below(weight_before + task.weight) - picks_below(weight_before);
            weight_before += task.weight;
            let stands_for = match tasks.len() <= TASKS_PER_ESTIMATE {
                true => 1.0,
                false => picks * total / TASKS_PER_ESTIMATE as f64 / task.weight,
            };
            if stands_for > 0.0 {
                let (families, factor) = lift.some_families(&task.couple, IMAGES_PER_ESTIMATE);
                for Family { cut, .. } in families {
                    let copies = stands_for * factor;
                    let sizes = cut.sizes[..lift.scanned_sides()].iter().zip(cut.slices);
                    let per_unit: f64 = sizes.map(|(size, slices)| size / slices as f64).sum();
                    forecast.candidates += copies * cut.units() * per_unit;
                    forecast.cost += copies * cut.cost();
                    forecast.unit_cost += (cut.unit_cost - forecast.unit_cost)
                        * (copies * cut.cost() / forecast.cost);
                    forecast.build_cost = forecast.build_cost.max(cut.build_cost);
                    forecast.bytes = forecast.bytes.max(cut.unit_bytes);
                }
            }
        }
        Self { lift, tasks, forecast }
    }

    /// The units that cover the wanted positions, the most promising first, each with the positions
    /// that it covers. The tasks are numbered from `first_task`. Families with less than
    /// `least_merit` times the merit of their task's best are left out.
    pub(crate) fn units<'a>(
        &'a self,
        first_task: u64,
        wanted: &'a WorkSet,
        seed: u64,
        least_merit: f64,
    ) -> impl Iterator<Item = (Option<Unit>, Range<Position>)> + Send + 'a {
        let mut random = Random::new(seed);
        let jitter = if seed == 0 { 0.0 } else { MERIT_JITTER };
        let merits = self.tasks.iter().map(|task| task.merit * (1.0 + jitter * random.fraction()));
        let order = merits.enumerate().sorted_by(|a, b| b.1.total_cmp(&a.1));
        let turn = if seed == 0 { 0 } else { random.below(u64::MAX) };
        order
            .map(move |(index, _)| {
                (&self.tasks[index].couple, task_range(first_task + index as u64))
            })
            .filter(|(_, range)| wanted.within(range.clone()).next().is_some())
            .flat_map(move |(couple, range)| self.spread_families(couple, range, least_merit))
            .filter(|(_, range)| wanted.within(range.clone()).next().is_some())
            .flat_map(move |(family, range)| units_of(&self.lift, family, range, turn))
            .flat_map(move |(unit, whole)| {
                wanted.within(whole.clone()).map(move |range| {
                    let part = (
                        range.start - whole.start..range.end - whole.start,
                        whole.end - whole.start,
                    );
                    (unit.clone().map(|unit| Unit { part, ..unit }), range)
                })
            })
    }

    /// Shares a task's positions among its families by their cost.
    fn spread_families(
        &self,
        couple: &Couple,
        range: Range<Position>,
        least_merit: f64,
    ) -> Vec<(Option<Family>, Range<Position>)> {
        let mut families = self.lift.families(couple);
        let Some(best) = families.first().map(|family| family.cut.merit()) else {
            return vec![(None, range)];
        };
        families.retain(|family| family.cut.merit() >= least_merit * best);
        let total: f64 = families.iter().map(|family| family.cut.cost()).sum();
        // A hair is held back, so that rounding cannot use up the last family's positions.
        let spare = (range.end - range.start - families.len() as u128 * MIN_FAMILY_WIDTH) as f64
            * 0.999_999;
        let (mut start, last) = (range.start, families.len() - 1);
        let place = |(index, family): (usize, Family)| {
            let width = MIN_FAMILY_WIDTH + (spare * (family.cut.cost() / total)) as u128;
            let end = if index == last { range.end } else { start + width };
            (Some(family), std::mem::replace(&mut start, end)..end)
        };
        families.into_iter().enumerate().map(place).collect()
    }
}

/// Shares a family's positions evenly among its units, and yields them starting from any one.
fn units_of(
    lift: &Lift,
    family: Option<Family>,
    range: Range<Position>,
    turn: u64,
) -> impl Iterator<Item = (Option<Unit>, Range<Position>)> + Send + use<> {
    let pieces = family.as_ref().map_or(Vec::new(), |family| family.pieces(lift));
    let family = family.filter(|_| !pieces.is_empty()).map(Arc::new);
    let [rows, columns] =
        family.as_ref().map_or([1, 1], |family| family.cut.slices).map(u128::from);
    let count = pieces.len().max(1) as u128 * rows * columns;
    let width = range.end - range.start;
    assert!(count <= width, "a search with so many units is refused as hopeless");
    (0..count).map(move |step| {
        let index = (step + u128::from(turn)) % count;
        let (piece, row, column) =
            (index / columns / rows, index / columns % rows, index % columns);
        let unit = family.clone().map(|family| Unit {
            family,
            key_values: pieces[piece as usize].clone(),
            slices: [(row as u64, rows as u64), (column as u64, columns as u64)],
            part: (0..1, 1),
        });
        (unit, range.start + width * index / count..range.start + width * (index + 1) / count)
    })
}
