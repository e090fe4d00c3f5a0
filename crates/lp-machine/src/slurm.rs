//! What Slurm has granted this process. Not every cluster enforces it through cgroups.

use std::num::NonZeroUsize;

/// Gives the value of an environment variable.
type Environment<'a> = &'a dyn Fn(&str) -> Option<String>;

pub(crate) fn variable(name: &str) -> Option<String> {
    std::env::var(name).ok()
}

pub(crate) fn cores(environment: Environment) -> Option<NonZeroUsize> {
    let number = |name| environment(name)?.parse().ok();
    number("SLURM_CPUS_PER_TASK").or_else(|| number("SLURM_CPUS_ON_NODE"))
}

/// In bytes. Slurm counts in MiB, and 0 stands for all that the node has.
pub(crate) fn memory(environment: Environment) -> Option<u64> {
    let number = |name| environment(name)?.parse::<u64>().ok().filter(|&mebibytes| mebibytes > 0);
    let cores = cores(environment).map_or(1, |cores| cores.get() as u64);
    let by_core = number("SLURM_MEM_PER_CPU").map(|each| each.saturating_mul(cores));
    let least = [number("SLURM_MEM_PER_NODE"), by_core].into_iter().flatten().min()?;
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
    fn memory_is_granted_by_node_or_by_core() {
        assert_eq!(granted(&[]), (None, None));
        assert_eq!(granted(&[("MEM_PER_NODE", "0"), ("CPUS_ON_NODE", "8")]), (Some(8), None));
        assert_eq!(granted(&[("MEM_PER_NODE", "512")]), (None, Some(512 << 20)));
        let by_core = [("MEM_PER_CPU", "100"), ("CPUS_PER_TASK", "4"), ("CPUS_ON_NODE", "8")];
        assert_eq!(granted(&by_core), (Some(4), Some(400 << 20)));
    }
}
