//! What Slurm has granted this process. Not every cluster enforces it through cgroups.

use std::num::NonZeroUsize;

/// Gives the value of an environment variable.
type Environment<'a> = &'a dyn Fn(&str) -> Option<String>;

pub(crate) fn variable(name: &str) -> Option<String> {
    std::env::var(name).ok()
}

pub(crate) fn cores(environment: Environment) -> Option<NonZeroUsize> {
    let number = |name| environment(name)?.parse::<NonZeroUsize>().ok();
    let share = |cores: NonZeroUsize| NonZeroUsize::new((cores.get() / tasks(environment)).max(1));
    number("SLURM_CPUS_PER_TASK").or_else(|| share(number("SLURM_CPUS_ON_NODE")?))
}

/// The processes that `srun` has started on this node, which share what the node was granted.
pub(crate) fn tasks(environment: Environment) -> usize {
    let on_this_node = || {
        let mut node: usize = environment("SLURM_NODEID").map_or(Some(0), |id| id.parse().ok())?;
        // As in `2(x3),1`: three nodes with two tasks, then one with one.
        for part in environment("SLURM_STEP_TASKS_PER_NODE")?.split(',') {
            let (tasks, nodes) = part.trim_end_matches(')').split_once("(x").unwrap_or((part, "1"));
            match node.checked_sub(nodes.parse().ok()?) {
                Some(later) => node = later,
                None => return tasks.parse().ok(),
            }
        }
        None
    };
    on_this_node().map_or(1, NonZeroUsize::get)
}

/// In bytes. Slurm counts in MiB, and 0 stands for all that the node has.
pub(crate) fn memory(environment: Environment) -> Option<u64> {
    let number = |name| environment(name)?.parse::<u64>().ok().filter(|&mebibytes| mebibytes > 0);
    let cores = cores(environment).map_or(1, |cores| cores.get() as u64);
    let by_core = number("SLURM_MEM_PER_CPU").map(|each| each.saturating_mul(cores));
    let by_node = number("SLURM_MEM_PER_NODE").map(|all| all / tasks(environment) as u64);
    let least = [by_node, by_core].into_iter().flatten().min()?;
    Some(least.saturating_mul(1 << 20))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn granted(variables: &[(&str, &str)]) -> (Option<usize>, Option<u64>) {
        let environment = |name: &str| {
            let found = variables.iter().find(|(own, _)| name.strip_prefix("SLURM_") == Some(own));
            found.map(|(_, value)| (*value).to_owned())
        };
        (cores(&environment).map(NonZeroUsize::get), memory(&environment))
    }

    #[test]
    fn the_tasks_of_a_step_share_their_node() {
        let on = |node| {
            let step = ("STEP_TASKS_PER_NODE", "8(x2),2");
            granted(&[("MEM_PER_NODE", "800"), ("CPUS_ON_NODE", "8"), step, ("NODEID", node)])
        };
        assert_eq!([on("0"), on("1")], [(Some(1), Some(100 << 20)); 2]);
        assert_eq!(on("2"), (Some(4), Some(400 << 20)));
        // A batch script is one process, however many tasks it may start.
        assert_eq!(granted(&[("MEM_PER_NODE", "800"), ("TASKS_PER_NODE", "8")]).1, Some(800 << 20));
    }

    #[test]
    fn memory_is_granted_by_node_or_by_core() {
        assert_eq!(granted(&[]), (None, None));
        assert_eq!(granted(&[("MEM_PER_NODE", "0"), ("CPUS_ON_NODE", "8")]), (Some(8), None));
        assert_eq!(granted(&[("MEM_PER_NODE", "512")]), (None, Some(512 << 20)));
        let by_core = [("MEM_PER_CPU", "100"), ("CPUS_PER_TASK", "4"), ("CPUS_ON_NODE", "8")];
        assert_eq!(granted(&by_core), (Some(4), Some(400 << 20)));
    }
}
