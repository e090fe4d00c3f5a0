//! The memory budget that a search takes when it is given none.

/// The budget on a system that does not say how much it has.
const FALLBACK_BYTES: usize = 2 << 30;

/// Three quarters of the memory that is free.
pub(crate) fn default_budget() -> usize {
    let available = || {
        let text = std::fs::read_to_string("/proc/meminfo").ok()?;
        let line = text.lines().find_map(|line| line.strip_prefix("MemAvailable:"))?;
        line.trim().strip_suffix(" kB")?.parse::<usize>().ok()?.checked_mul(1024)
    };
    available().map_or(FALLBACK_BYTES, |bytes| bytes / 4 * 3)
}
