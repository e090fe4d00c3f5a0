//! The cores and the memory that the system, cgroups, `ulimit` and Slurm leave to this process.
//!
//! ```
//! println!("{} cores, {} MiB", lp_machine::cores(), lp_machine::free_memory() >> 20);
//! ```

mod allocator;
mod cap;
mod cgroup;
mod files;
mod memory;
#[cfg(unix)]
mod signals;
mod slurm;

use std::num::NonZeroUsize;

pub use allocator::{Allocator, is_out_of_memory, raise_when_out_of_memory};
pub use cap::{Cap, cap};
pub use memory::{free_memory, is_memory_granted};
#[cfg(unix)]
pub use signals::{ending_signals, is_ignored};
use sysinfo::{CpuRefreshKind, System};

/// All cores that the process may use, or as many of them as Slurm has granted.
pub fn cores() -> NonZeroUsize {
    let cores = std::thread::available_parallelism().unwrap_or(NonZeroUsize::MIN);
    slurm::cores(&slurm::variable).map_or(cores, |granted| granted.min(cores))
}

/// The name and version of the operating system.
pub fn system_name() -> Option<String> {
    System::long_os_version()
}

/// The name of the processor.
pub fn cpu_name() -> Option<String> {
    let mut system = System::new();
    system.refresh_cpu_list(CpuRefreshKind::nothing());
    Some(system.cpus().first()?.brand().trim().to_owned()).filter(|name| !name.is_empty())
}
