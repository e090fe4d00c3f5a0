//! A digest of what the positions of a plan stand for.
//!
//! A journal names finished work by positions. A build that gives them another meaning must not
//! continue it, or some candidates would never be visited.

use crc32fast::Hasher;
use itertools::Itertools;

use crate::plan::Plan;
use crate::vector::Vector;
use crate::work::{WorkSet, task_range};

/// Raise this with any change of meaning that the digest cannot see: above all the order of the
/// candidates within a unit, and which part of them a slice or a range of positions takes.
const LAYOUT: u64 = 1;

/// The tasks whose families are digested, and the units of the first of them. More make opening a
/// folder slower; any change of the cost model shows in each family.
const PROBED_TASKS: usize = 8;
const PROBED_UNITS: usize = 64;

pub(super) fn digest(plan: &Plan) -> u32 {
    let mut digest = Digest(Hasher::new());
    digest.numbers([LAYOUT]);
    let Some(stage) = plan.stage() else { return digest.0.finalize() };
    for task in &stage.tasks {
        task.couple.sides.iter().for_each(|side| digest.vectors(side));
    }

    let costly = stage.tasks.iter().positions(|task| task.weight > 0.0).collect_vec();
    for &task in costly.iter().step_by(costly.len().div_ceil(PROBED_TASKS).max(1)) {
        for family in stage.lift.families(&stage.tasks[task].couple) {
            for member in family.sides.iter().flatten() {
                digest.vectors([&member.primary].into_iter().chain(&member.secondary));
            }
            let cut = &family.cut;
            digest.numbers(family.energies.map(|energy| energy as u64));
            digest.numbers([cut.pieces.to_bits(), cut.cost().to_bits()]);
            digest.numbers(cut.slices);
        }
    }

    let first = costly.first().map_or(0..0, |&task| task_range(task as u64));
    for (unit, range) in stage.units(0, &WorkSet::from(first), 0, 0.0).take(PROBED_UNITS) {
        digest.numbers([range.start as u64, range.end as u64]);
        if let Some(unit) = unit {
            digest.numbers(unit.key_values.iter().map(|&value| value as u64));
            digest.numbers(unit.slices.map(|(index, _)| index));
        }
    }
    digest.0.finalize()
}

/// Reads the same bytes on every platform, and marks the end of each list.
struct Digest(Hasher);

impl Digest {
    fn numbers(&mut self, numbers: impl IntoIterator<Item = u64>) {
        numbers.into_iter().for_each(|number| self.0.update(&number.to_le_bytes()));
        self.0.update(b";");
    }

    fn vectors<'a>(&mut self, vectors: impl IntoIterator<Item = &'a Vector>) {
        for vector in vectors {
            self.numbers(vector.iter().map(|&entry| entry as u64));
        }
        self.0.update(b";");
    }
}
