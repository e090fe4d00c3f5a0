//! A digest of what the positions of a plan stand for.
//!
//! A journal names finished work by positions. A build that gives them another meaning must not
//! continue it, or some candidates would never be visited. No cost enters the digest or the meaning.

use crc32fast::Hasher;

use crate::plan::Plan;

/// Raise this with any change of meaning that the digest cannot see: the order of a task's keys,
/// sections, slices or parts, or of a batch's patterns, windows or tasks.
const LAYOUT: u64 = 2;

/// How many tasks have their jobs counted. More make opening a folder slower.
const PROBED_TASKS: usize = 16;

pub(super) fn digest(plan: &Plan) -> u32 {
    let mut hasher = Hasher::new();
    // The same bytes on every platform, with a mark at the end of each list.
    let mut add = |numbers: &mut dyn Iterator<Item = u64>| {
        numbers.for_each(|number| hasher.update(&number.to_le_bytes()));
        hasher.update(b";");
    };
    add(&mut [LAYOUT].into_iter());
    for plan in &plan.forms {
        // Automorphisms alone give the first form, and the problem names those.
        if !plan.form().is_linear()
            || plan.form().twist.as_ref().is_some_and(|twist| twist.alternates())
        {
            add(&mut plan.form().describe().bytes().map(u64::from));
        }
        let Some(stage) = plan.stage() else { continue };
        if let Some(stream) = &stage.stream {
            add(&mut stream.keys().map(u64::from));
            let cases = stream.cases.iter();
            add(&mut cases.map(|case| (case.sums as u64) << 32 | case.sides[0].norm as u64));
        }
        if let Some(held) = &stage.source.held {
            for side in held.tasks.iter().flat_map(|task| task.sides) {
                add(&mut side.iter().flatten().map(|&entry| entry as u64));
            }
            let probed = (0..held.tasks.len()).step_by(held.tasks.len().div_ceil(PROBED_TASKS));
            add(&mut probed.map(|index| stage.lift.jobs(held.tasks.get(index)).count));
        }
    }
    hasher.finalize()
}
