//! Runs a stage below the top, completely or on a sample, to get the couples of its level.

use std::collections::BTreeSet;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, Mutex};

use itertools::Itertools;

use super::stage::Stage;
use crate::cost::MAX_SLICE;
use crate::couple::Couple;
use crate::error::SearchError;
use crate::fingerprint::Window;

use crate::lift::Unit;
use crate::problem::Problem;
use crate::random::Random;
use crate::vector;
use crate::work::{WorkSet, task_range};
use crate::workshop::{Harvest, Order, Workshop};

/// A list is given up at this many complementary pairs, which bounds its memory.
pub(crate) const MAX_MATCHES: usize = 1 << 20;

/// A piece is cut into at most 2 to this power windows.
pub(crate) const MAX_WINDOW_BITS: u32 = 24;

/// The most units in one sample.
const MAX_DRAWS: usize = 4096;

/// All couples of the stage's level, one from each class; `None` if there are too many, or if a
/// piece is so large that it is sliced, which would scatter a couple's members.
pub(crate) fn complete(
    problem: &Problem,
    stage: &Stage,
    workshop: &mut Workshop,
) -> Result<Option<Vec<Couple>>, SearchError> {
    let everything = WorkSet::from(0..task_range(stage.tasks.len() as u64).start);
    let mut is_whole = true;
    let units = stage.units(0, &everything, 0, 0.0).map(|(unit, _)| unit).take_while(|unit| {
        is_whole &= unit.as_ref().is_none_or(Unit::is_whole_piece);
        is_whole
    });
    Ok(couples(problem, stage, (units, None), stage.forecast.cost, workshop)?.filter(|_| is_whole))
}

/// The couples among about `size` random candidates a side. The same arguments give the same ones.
pub(crate) fn sample(
    problem: &Problem,
    stage: &Stage,
    (size, mut random): (u64, Random),
    workshop: &mut Workshop,
) -> Result<Vec<Couple>, SearchError> {
    let (mut units, mut drawn, mut cost) = (Vec::new(), 0.0, 0.0);
    for unit in draws(stage, size as f64, &mut random) {
        let cut = &unit.family.cut;
        // Where the spaces are small, building them is the work: a cycle counts as a candidate.
        drawn += cut.sizes.iter().map(|side| side.min(size as f64)).sum::<f64>() + cut.build_cost;
        cost += cut.unit_cost;
        units.push(Some(unit));
        if drawn >= 2.0 * size as f64 {
            break;
        }
    }
    Ok(couples(problem, stage, (units.into_iter(), None), cost, workshop)?.unwrap_or_default())
}

/// The couples in one of `2^bits` windows of a random piece. That costs a pass over the whole piece,
/// but the couples have all their members, and the rare ones with several are the best tasks.
pub(crate) fn sample_window(
    problem: &Problem,
    stage: &Stage,
    (bits, mut random): (u32, Random),
    workshop: &mut Workshop,
) -> Result<Vec<Couple>, SearchError> {
    let unit = draws(stage, MAX_SLICE, &mut random).next();
    let cost = unit.as_ref().map_or(0.0, |unit| unit.family.cut.unit_cost);
    // A window with too many matches is followed by a smaller one.
    for bits in (bits..=MAX_WINDOW_BITS).step_by(2) {
        let window = Window { index: random.below(1 << bits) as u32, bits };
        let units = std::iter::once(unit.clone());
        if let Some(couples) = couples(problem, stage, (units, Some(window)), cost, workshop)? {
            return Ok(couples);
        }
    }
    Ok(Vec::new())
}

/// Units of at most `size` candidates a side, each drawn in proportion to the pairs that its task
/// and family are expected to hold.
fn draws(stage: &Stage, size: f64, random: &mut Random) -> impl Iterator<Item = Unit> {
    let best = stage.tasks.iter().map(|task| task.merit).fold(0.0, f64::max);
    let yields = stage.tasks.iter().map(|task| task.weight * (task.merit / best)).collect_vec();
    (0..if best > 0.0 { MAX_DRAWS } else { 0 }).filter_map(move |_| {
        let families = stage.lift.families(&stage.tasks[random.weighted(&yields)].couple);
        let yields =
            families.iter().map(|family| family.cut.merit() * family.cut.cost()).collect_vec();
        let family = families.into_iter().nth(random.weighted(&yields))?;
        let pieces = family.pieces(&stage.lift);
        let key_values = pieces.get(random.below(pieces.len() as u64) as usize)?.clone();
        let counts = family.cut.sizes.map(|side| (side / size).ceil().max(1.0) as u64);
        let slices = counts.map(|count| (random.below(count), count));
        Some(Unit { family: Arc::new(family), key_values, slices, part: (0..1, 1) })
    })
}

fn couples(
    problem: &Problem,
    stage: &Stage,
    (units, window): (impl Iterator<Item = Option<Unit>> + Send, Option<Window>),
    cost: f64,
    workshop: &mut Workshop,
) -> Result<Option<Vec<Couple>>, SearchError> {
    let (level, settings) = (&stage.lift.level, workshop.settings());
    let watch = workshop.new_watch();
    let (found, matches) = (Mutex::new(BTreeSet::new()), AtomicUsize::new(0));
    // A double check meets every pair twice.
    let limit = MAX_MATCHES << usize::from(settings.double_check && window.is_none());
    let on_pair = |pair: &[vector::Vector; 2]| {
        let has_room = matches.fetch_add(1, Relaxed) < limit;
        if !has_room {
            watch.stop();
        }
        has_room
            && (problem.balanced_length().is_none()
                || problem.allows(&vector::excess(&pair[0], level.l)))
    };
    // Vectors with one excess have the same keys, so a whole piece holds all of them.
    let on_finished = |(), harvest: Harvest| {
        let couples = Couple::grouped(harvest.pairs, level.l)
            .map(|couple| couple.canonical(level))
            .collect_vec();
        found.lock().expect("no thread panics").extend(couples);
    };
    let units = &mut units.map(|unit| (unit, ()));
    let order = Order {
        lift: &stage.lift,
        units,
        window,
        cost,
        on_pair: &on_pair,
        on_finished: &on_finished,
    };
    let outcome = workshop.run(order, &watch);
    if matches.into_inner() > limit {
        return Ok(None);
    }
    outcome.map(|()| Some(Vec::from_iter(found.into_inner().expect("no thread panics"))))
}
