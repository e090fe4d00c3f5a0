//! What Slurm has granted this process. Not every cluster enforces it through cgroups.
//!
//! A job inherits the variables of the place where it was submitted, which may be a step of another job. Slurm sets
//! `SLURM_GTIDS`, `SLURM_CPUS_ON_NODE` and `SLURM_TASKS_PER_NODE` anew, but not the `SLURM_STEP_*` of a batch script.

use std::num::NonZeroUsize;

/// Gives the value of an environment variable.
pub(crate) type Environment<'a> = &'a dyn Fn(&str) -> Option<String>;

pub(crate) fn variable(name: &str) -> Option<String> {
    std::env::var(name).ok()
}

/// The cores of one task. A step inherits `SLURM_CPUS_PER_TASK` even if it has more tasks than that was meant for.
pub(crate) fn cores(environment: Environment) -> Option<NonZeroUsize> {
    let number = |name| environment(name)?.parse::<NonZeroUsize>().ok();
    let share = |cores: NonZeroUsize| NonZeroUsize::new((cores.get() / tasks(environment)).max(1));
    let counts = [number("SLURM_CPUS_PER_TASK"), number("SLURM_CPUS_ON_NODE").and_then(share)];
    counts.into_iter().flatten().min()
}

/// The processes that `srun` has started on this node, which share what the node was granted.
pub(crate) fn tasks(environment: Environment) -> usize {
    let listed = environment("SLURM_GTIDS").map(|ids| ids.split(',').count());
    // Slurm's manual warns that `SLURM_GTIDS` can disturb other software, so some scripts unset it.
    listed.or_else(|| tasks_by_layout(environment)).unwrap_or(1)
}

/// `None` outside a step, and for the layout of a step of another job.
fn tasks_by_layout(environment: Environment) -> Option<usize> {
    let layout = environment("SLURM_STEP_TASKS_PER_NODE")?;
    if environment("SLURM_TASKS_PER_NODE").is_some_and(|current| current != layout) {
        return None;
    }
    let mut node: usize = environment("SLURM_NODEID").map_or(Some(0), |id| id.parse().ok())?;
    // As in `2(x3),1`: three nodes with two tasks, then one with one.
    for part in layout.split(',') {
        let (tasks, nodes) = part.trim_end_matches(')').split_once("(x").unwrap_or((part, "1"));
        match node.checked_sub(nodes.parse().ok()?) {
            Some(later) => node = later,
            None => return tasks.parse().ok().map(NonZeroUsize::get),
        }
    }
    None
}

/// The bytes of one task by `--mem` and by `--mem-per-cpu`, where they are stated. Slurm counts in MiB, and 0
/// states nothing.
pub(crate) fn memory(environment: Environment) -> Vec<u64> {
    // The shell of `salloc` has the variables of its allocation, but may run on the login node.
    let has = |name| environment(name).is_some();
    if has("SLURM_JOB_CPUS_PER_NODE") && !has("SLURM_CPUS_ON_NODE") && !has("SLURMD_NODENAME") {
        return Vec::new();
    }
    let number = |name| environment(name)?.parse::<u64>().ok().filter(|&mebibytes| mebibytes > 0);
    let cores = cores(environment).map_or(1, |cores| cores.get() as u64);
    let by_core = number("SLURM_MEM_PER_CPU").map(|each| each.saturating_mul(cores));
    let by_node = number("SLURM_MEM_PER_NODE").map(|all| all / tasks(environment) as u64);
    [by_node, by_core].into_iter().flatten().map(|share| share.saturating_mul(1 << 20)).collect()
}

/// An environment of words such as `NODEID=0`, each without its `SLURM_`.
#[cfg(test)]
pub(crate) fn listed(words: &str) -> impl Fn(&str) -> Option<String> {
    move |name| {
        let label = format!("{}=", name.strip_prefix("SLURM_")?);
        words.split(' ').find_map(|word| word.strip_prefix(&label)).map(str::to_owned)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The cores, and the MiB.
    fn granted(words: &str) -> (Option<usize>, Vec<u64>) {
        let mebibytes = memory(&listed(words)).into_iter().map(|bytes| bytes >> 20);
        (cores(&listed(words)).map(NonZeroUsize::get), mebibytes.collect())
    }

    #[test]
    fn the_tasks_of_a_step_share_their_node() {
        let on = |place| {
            granted(&format!("MEM_PER_NODE=800 CPUS_ON_NODE=8 STEP_TASKS_PER_NODE=8(x2),2 {place}"))
        };
        for place in ["NODEID=0", "NODEID=1", "NODEID=0 GTIDS=0,1,2,3,4,5,6,7"] {
            assert_eq!(on(place), (Some(1), vec![100]), "{place}");
        }
        for place in ["NODEID=2", "NODEID=2 GTIDS=16,17"] {
            assert_eq!(on(place), (Some(4), vec![400]), "{place}");
        }
        // A batch script is one process, however many tasks it may start.
        assert_eq!(granted("MEM_PER_NODE=800 TASKS_PER_NODE=8 GTIDS=0").1, [800]);
    }

    /// The variables are those that Slurm 22.05 sets.
    #[test]
    fn a_job_that_a_step_has_submitted_keeps_all_that_it_was_granted() {
        let jobs = [
            "MEM_PER_NODE=300 STEP_TASKS_PER_NODE=2 TASKS_PER_NODE=2 GTIDS=0",
            "MEM_PER_NODE=300 STEP_TASKS_PER_NODE=4 TASKS_PER_NODE=1",
            "MEM_PER_CPU=150 STEP_TASKS_PER_NODE=4 TASKS_PER_NODE=1 CPUS_PER_TASK=2 GTIDS=0",
        ];
        for job in jobs {
            assert_eq!(
                granted(&format!("{job} CPUS_ON_NODE=2 NODEID=0")),
                (Some(2), vec![300]),
                "{job}"
            );
        }
    }

    #[test]
    fn four_tasks_do_not_each_get_the_cores_that_were_asked_for_one() {
        let step = "CPUS_ON_NODE=4 CPUS_PER_TASK=4 GTIDS=0,1,2,3 MEM_PER_CPU=100";
        assert_eq!(granted(step), (Some(1), vec![100]));
    }

    #[test]
    fn memory_is_granted_by_node_or_by_core_and_only_on_the_node() {
        assert_eq!(granted(""), (None, vec![]));
        assert_eq!(granted("MEM_PER_NODE=0 CPUS_ON_NODE=8"), (Some(8), vec![]));
        assert_eq!(granted("MEM_PER_NODE=512"), (None, vec![512]));
        assert_eq!(granted("MEM_PER_CPU=100 CPUS_PER_TASK=4 CPUS_ON_NODE=8"), (Some(4), vec![400]));
        assert_eq!(granted("MEM_PER_NODE=700 JOB_CPUS_PER_NODE=8"), (None, vec![]));
        assert_eq!(granted("MEM_PER_NODE=700 JOB_CPUS_PER_NODE=8 CPUS_ON_NODE=8").1, [700]);
    }
}
