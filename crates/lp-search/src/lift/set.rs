//! The lift with a second compression as a set.
//!
//! With coprime divisors `d` and `e`, a sequence above a compression of length `d` must have one of
//! the few *admissible* compressions of length `e`: those that have a partner. That compression is
//! the key of a product of the columns, and the admissible vectors are its targets.
//!
//! The [`column_maps`] permute the targets. So each side keeps one right key and target from
//! each of their orbits.

use std::sync::Arc;

use itertools::{Itertools, iproduct, izip};
use lp_space::{CONJUGATES, Factor, Halves, Outline, Packing};
use serde::{Deserialize, Serialize};

use super::column_maps::{self, best_unit, maps};
use super::interface::{Jobs, Lift, Matches, Offer, Request};
use crate::cost::{self, Forecast, MAX_JOB};
use crate::error::SearchError;
use crate::join::{Join, Side};
use crate::model::{Column, LiftStep, Task};
use crate::pool::{JobContext, OnPair, Tally, Variant};
use crate::quotient::Quotient;
use crate::tasks::{Admissible, Lists, SampledTask};
use crate::vector::Vector;

/// The best tasks give about this many times as many classes for their cost as all tasks do.
const BEST_TASKS_GAIN: f64 = 8.0;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Cuts {
    /// The quotient of the admissible compressions.
    #[serde(rename = "length")]
    pub(crate) second: Quotient,
    /// The classes of those compressions are dealt out to this many jobs.
    pub(crate) parts: u64,
}

pub(crate) struct SetLift {
    step: Arc<LiftStep>,
    join: Join,
    products: [Arc<Product>; 2],
    /// The keys of the admissible vectors, by task and side.
    classes: Vec<[Vec<u64>; 2]>,
    cuts: Cuts,
}

/// The lift with the fewest parts that make its jobs short, or with more if that brings the goal sooner.
/// `None` if some part would be empty.
pub(super) fn offer(request: &Request) -> Option<Offer<Cuts>> {
    let second = request.second.filter(|_| request.best_price > cost::NEGLIGIBLE)?;
    let (source, most) =
        (request.source, request.lists.admissible(second)?.classes.len().max(1) as u64);
    let with_parts = |parts: u64| {
        let cuts = (parts <= most).then_some(Cuts { second, parts })?;
        Some(Offer::new(
            cuts,
            Arc::new(SetLift::new(request.lists, source.step.clone(), cuts)?),
            source,
        ))
    };
    let mut offer = with_parts(1)?;
    while offer.forecast.longest_job > MAX_JOB {
        offer =
            with_parts(offer.cuts.parts * cost::doublings(offer.forecast.longest_job / MAX_JOB))?;
    }
    // The best tasks come first. Their jobs are the longest, and give the most for their cost.
    let until_goal = offer.forecast.cost * request.goal.share_of_work(source.classes);
    let finer = cost::doublings(BEST_TASKS_GAIN * offer.forecast.longest_job / until_goal);
    let parts = (offer.cuts.parts * finer).min(most);
    if until_goal < offer.forecast.cost && parts > offer.cuts.parts {
        with_parts(parts)
    } else {
        Some(offer)
    }
}

impl Lift for SetLift {
    fn forecast(&self, task: &Task) -> Forecast {
        Forecast::total([(self.cuts.parts as f64, self.forecast_of_part(task))])
    }

    fn jobs(&self, task: Task) -> Jobs<'_> {
        Jobs::alike(self.cuts.parts, self.forecast_of_part(&task), move |part, context, on_pair| {
            self.lift(&task, part, context, on_pair)
        })
    }

    fn matches(&self, _: &SampledTask, _: f64, classes: f64) -> Matches {
        column_maps::matches(&self.join, classes)
    }

    fn describe(&self) -> String {
        let second = self.cuts.second.to_group(&self.step.level.group);
        format!(", with the compressions of length {second}")
    }
}

/// The sequences of one side, as a product of columns whose keys are their second compressions.
struct Product {
    /// Each column, with a factor for each of its sums. The columns of the smallest orbits come first.
    columns: Vec<(Column, Vec<Factor>)>,
    packing: Packing,
    /// What the maps that keep each column do to the lanes of a key.
    maps: Vec<Vec<usize>>,
    /// How many vectors are admissible.
    targets: usize,
    /// The share of the sequences above a compression that hit a target.
    share: f64,
}

impl Product {
    /// The maps are the shifts and the powers of `unit`. `None` if the columns or keys are too large.
    fn new(step: &LiftStep, set: &Admissible, side: usize, unit: usize) -> Option<Self> {
        let (top, below, second) = (&*step.level, &*step.below, &*set.level);
        let lanes = second.layouts[side].orbits.len();
        let packing = Packing::new(lanes, second.factor())?;
        let with_factors = |column: Column| {
            let shares = column.shares([top, second], side);
            let described = |&filling: &u16| {
                let choices = column.choices(filling).map(|(_, choice)| choice as u16);
                (choices.collect(), shares(filling))
            };
            let factor = |fillings: &Vec<u16>| {
                let fillings = fillings.iter().map(described).collect_vec();
                Factor::new(
                    column.orbits.clone(),
                    &fillings,
                    packing,
                    lanes.saturating_sub(top.model.planes),
                )
            };
            let factors = column.fillings.iter().map(factor).collect_vec();
            (column, factors)
        };
        let lower = &below.layouts[side];
        let orbit_size = |column: &Column| lower.orbits[lower.orbit_of[column.place]].places.len();
        let columns = Column::all(top, below, side)?.into_iter().sorted_by_key(orbit_size);
        let columns = columns.map(with_factors).collect_vec();
        let largest = columns
            .iter()
            .filter_map(|(_, factors)| factors.iter().max_by_key(|factor| factor.fillings()));
        let (fits, (targets, share)) =
            (Outline::best(&largest.collect_vec(), 1.0, (1, 1), 1).fits(), set.extents[side]);
        fits.then(|| Self {
            columns,
            packing,
            maps: maps(step, second, side, unit),
            targets,
            share,
        })
    }

    fn is_least(&self, key: u64) -> bool {
        let image = self.images(key);
        self.maps.iter().all(|map| image(map) >= key)
    }

    /// Keeps one target from each orbit of the maps that fix a right key.
    fn keep_least(&self, key: u64, targets: &mut Vec<u64>) {
        let image = self.images(key);
        let fixing = self.maps.iter().filter(|map| image(map) == key).collect_vec();
        if fixing.len() > 1 {
            targets.retain(|&target| {
                fixing
                    .iter()
                    .map(|map| &map[..])
                    .map(self.images(target))
                    .all(|image| image >= target)
            });
        }
    }

    fn images(&self, key: u64) -> impl Fn(&[usize]) -> u64 {
        let (mut lanes, packing) = ([0; u64::BITS as usize / 2], self.packing);
        lanes[..self.maps[0].len()].iter_mut().set_from(packing.lanes(key));
        move |map| packing.key(map.iter().map(|&lane| lanes[lane]))
    }
}

impl SetLift {
    /// `None` if the second quotient has no list or is not coprime to the first, or if the columns or keys are too large.
    pub(crate) fn new(lists: &Lists, step: Arc<LiftStep>, cuts: Cuts) -> Option<Self> {
        let set = lists.admissible(cuts.second)?;
        let (below, second) = (&*step.below, &*set.level);
        if !cuts.second.is_coprime_to(below.quotient, &step.level.group) || cuts.parts == 0 {
            return None;
        }
        let (unit, conjugates) = best_unit(&step, second, CONJUGATES);
        let products = step.level.model.try_by_side(|side| Product::new(&step, set, side, unit))?;
        let keys = |class: &[Vec<Vector>; 2]| {
            let key =
                |side: usize, vector: &Vector| products[side].packing.key(vector.iter().copied());
            [0, 1].map(|side| class[side].iter().map(|vector| key(side, vector)).collect())
        };
        let join = Join::new(step.level.clone(), &[below, second]);
        let (join, classes) =
            (join.with_conjugates(&conjugates), set.classes.iter().map(keys).collect());
        Some(Self { step, join, products, classes, cuts })
    }

    fn forecast_of_part(&self, task: &Task) -> Forecast {
        let outlines = [0, 1].map(|side| {
            let members = task.sides[side].iter().filter(|_| side < self.join.scanned_sides());
            members.map(|member| self.outline(side, member).1).collect()
        });
        column_maps::forecast(&self.step, &self.join, outlines)
    }

    fn outline(&self, side: usize, member: &[i16]) -> (Vec<&Factor>, Outline) {
        let product = &self.products[side];
        let factors = product
            .columns
            .iter()
            .map(|(column, factors)| &factors[column.index_of(member[column.place])]);
        let factors = factors.collect_vec();
        let fillings: f64 = factors.iter().map(|factor| factor.fillings() as f64).product();
        let size = fillings * product.share / self.cuts.parts as f64;
        let targets = product.targets.div_ceil(self.cuts.parts as usize);
        let frequencies = self.join.sifted_frequencies();
        let outline = Outline::best(&factors, size, (targets, product.maps.len()), frequencies);
        (factors, outline)
    }

    fn lift(
        &self,
        task: &Task,
        part: u64,
        context: &mut JobContext,
        on_pair: OnPair,
    ) -> Result<Tally, SearchError> {
        let variant = context.variant;
        let sides = self.join.build(&task.sides, context, Halves::bytes, |side, member, _| {
            let (mut factors, outline) = self.outline(side, member);
            if factors.iter().any(|factor| factor.fillings() == 0) {
                return None;
            }
            let (left, right) = factors.split_at_mut(outline.left_factors);
            // Both variants keep the same right keys, so that their survivors can be compared.
            if variant == Variant::Alternative {
                left.reverse();
                right.reverse();
            }
            Some(Halves::new([left, right], |key| self.products[side].is_least(key)))
        })?;

        // A class is a target only if the other side reaches the class of its partners.
        let reaches = |side: usize, keys: &[u64]| {
            side >= sides.len()
                || iproduct!(keys, &sides[side]).any(|(&key, halves)| halves.reaches(key))
        };
        let mut targets = [Vec::new(), Vec::new()];
        for [x, y] in self.classes.iter().skip(part as usize).step_by(self.cuts.parts as usize) {
            let orders =
                [[x, y], [y, x]].into_iter().take(1 + usize::from(self.step.level.model.can_swap));
            for class in orders.filter(|[a, b]| reaches(0, a) && reaches(1, b)) {
                targets.iter_mut().zip(class).for_each(|(targets, keys)| targets.extend(keys));
            }
        }
        let spaces = izip!(sides, targets, &self.products).map(|(side, targets, product)| {
            let targets = targets.into_iter().sorted_unstable().dedup().collect_vec();
            let keep_least = |key, targets: &mut Vec<u64>| product.keep_least(key, targets);
            Side::new(
                side.into_iter().filter_map(|halves| halves.space(&targets, keep_least)).collect(),
            )
        });
        self.join.run(&spaces.collect_vec(), context, on_pair)
    }
}
