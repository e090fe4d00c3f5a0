//! The cores and the memory that the system, cgroups and Slurm leave to this process.
//!
//! ```
//! println!("{} cores, {} MiB", lp_machine::cores(), lp_machine::free_memory() >> 20);
//! ```

mod memory;
mod slurm;

use std::num::NonZeroUsize;

pub use memory::free_memory;

/// All cores that the process may use, or as many of them as Slurm has granted.
pub fn cores() -> NonZeroUsize {
    let cores = std::thread::available_parallelism().unwrap_or(NonZeroUsize::MIN);
    slurm::cores(&slurm::variable).map_or(cores, |granted| granted.min(cores))
}
