//! Runs a stage below the top, completely or on a sample, to get the couples of its level.

use std::collections::BTreeSet;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, Mutex};

use itertools::Itertools;

use super::stage::Stage;
use crate::couple::Couple;
use crate::error::SearchError;
use crate::join::Watch;
use crate::lift::Unit;
use crate::problem::Problem;
use crate::random::Random;
use crate::vector;
use crate::work::{WorkSet, task_range};
use crate::workshop::{Harvest, Order, Workshop};

/// A list is given up at this many complementary pairs, which bounds its memory.
pub(crate) const MAX_MATCHES: usize = 1 << 20;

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
    Ok(couples(problem, stage, units, stage.forecast.cost, workshop)?.filter(|_| is_whole))
}

/// The couples among about `size` random candidates a side. The same arguments give the same ones.
pub(crate) fn sample(
    problem: &Problem,
    stage: &Stage,
    (size, mut random): (u64, Random),
    workshop: &mut Workshop,
) -> Result<Vec<Couple>, SearchError> {
    // Everything is drawn in proportion to the pairs that it is expected to hold.
    let best = stage.tasks.iter().map(|task| task.merit).fold(0.0, f64::max);
    let yields = stage.tasks.iter().map(|task| task.weight * (task.merit / best)).collect_vec();
    let (mut units, mut drawn, mut cost) = (Vec::new(), 0.0, 0.0);
    for _ in 0..MAX_DRAWS {
        if drawn >= 2.0 * size as f64 || best == 0.0 {
            break;
        }
        let mut families = stage.lift.families(&stage.tasks[random.weighted(&yields)].couple);
        if families.is_empty() {
            continue;
        }
        let yields =
            families.iter().map(|family| family.cut.merit() * family.cut.cost()).collect_vec();
        let family = families.swap_remove(random.weighted(&yields));
        let mut pieces = family.pieces(&stage.lift);
        if pieces.is_empty() {
            continue;
        }
        let key_values = pieces.swap_remove(random.below(pieces.len() as u64) as usize);
        let counts = family.cut.sizes.map(|side| (side / size as f64).ceil().max(1.0) as u64);
        drawn += family.cut.sizes.iter().map(|side| side.min(size as f64)).sum::<f64>();
        // Where the spaces are small, building them is the work: a cycle counts as a candidate.
        drawn += family.cut.build_cost;
        cost += family.cut.unit_cost;
        let slices = counts.map(|count| (random.below(count), count));
        units.push(Some(Unit { family: Arc::new(family), key_values, slices, part: (0..1, 1) }));
    }
    Ok(couples(problem, stage, units.into_iter(), cost, workshop)?.unwrap_or_default())
}

fn couples(
    problem: &Problem,
    stage: &Stage,
    units: impl Iterator<Item = Option<Unit>> + Send,
    cost: f64,
    workshop: &mut Workshop,
) -> Result<Option<Vec<Couple>>, SearchError> {
    let (level, settings) = (&stage.lift.level, workshop.settings());
    let watch = Watch::new(&settings.cancel);
    let (found, matches) = (Mutex::new(BTreeSet::new()), AtomicUsize::new(0));
    // A double check meets every pair twice.
    let limit = MAX_MATCHES << usize::from(settings.double_check);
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
    let order =
        Order { lift: &stage.lift, units, cost, on_pair: &on_pair, on_finished: &on_finished };
    let outcome = workshop.run(order, &watch);
    if matches.into_inner() > limit {
        return Ok(None);
    }
    outcome.map(|()| Some(Vec::from_iter(found.into_inner().expect("no thread panics"))))
}
