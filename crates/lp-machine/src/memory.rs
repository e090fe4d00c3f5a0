//! The memory that is free for this process.

use std::fs;
use std::path::Path;

use sysinfo::System;

use crate::slurm;

/// What is taken to be free on a system that does not say.
const FALLBACK_BYTES: u64 = 2 << 30;

/// The least number of bytes that the machine, the cgroups, `ulimit` and Slurm leave. The tasks
/// that `srun` starts on one node get equal shares.
pub fn free_memory() -> usize {
    let read = |path: &Path| fs::read_to_string(path).ok();
    let shared = cgroup_room(&read).into_iter().fold(available(), u64::min);
    let own = [process_limit(&read), slurm::memory(&slurm::variable)].into_iter().flatten();
    let least = own.fold(shared / slurm::tasks(&slurm::variable) as u64, u64::min);
    usize::try_from(least).unwrap_or(usize::MAX / 2)
}

fn available() -> u64 {
    let mut system = System::new();
    system.refresh_memory();
    let answers = [system.available_memory(), system.total_memory() / 2];
    answers.into_iter().find(|&bytes| bytes > 0).unwrap_or(FALLBACK_BYTES)
}

/// Gives the text of a file.
type Reader<'a> = &'a dyn Fn(&Path) -> Option<String>;

/// The least room under the limits of this process's cgroup and of those above it. Cached files do
/// not count as used, since the system drops them when it must.
fn cgroup_room(read: Reader) -> Option<u64> {
    let membership = read(Path::new("/proc/self/cgroup"))?;
    let rooms = membership.lines().filter_map(|line| {
        let (controllers, group) = line.split_once(':')?.1.split_once(':')?;
        let (root, limits, used): (_, &[_], _) = if controllers.is_empty() {
            ("/sys/fs/cgroup", &["memory.max", "memory.high"], "anon ")
        } else if controllers.split(',').any(|controller| controller == "memory") {
            ("/sys/fs/cgroup/memory", &["memory.limit_in_bytes"], "total_rss ")
        } else {
            return None;
        };
        let room = |group: &Path| {
            let number =
                |file, label| number_after(&read(&Path::new(root).join(group).join(file))?, label);
            let limit = limits.iter().filter_map(|&file| number(file, "")).min()?;
            Some(limit.saturating_sub(number("memory.stat", used).unwrap_or(0)))
        };
        Path::new(group.trim_start_matches('/')).ancestors().filter_map(room).min()
    });
    rooms.min()
}

/// The lesser of `ulimit -v` and `ulimit -d`, on Linux.
fn process_limit(read: Reader) -> Option<u64> {
    let limits = read(Path::new("/proc/self/limits"))?;
    let labels = ["Max address space", "Max data size"];
    labels.into_iter().filter_map(|label| number_after(&limits, label)).min()
}

/// The number that follows the label on the first line that starts with it.
fn number_after(text: &str, label: &str) -> Option<u64> {
    let rest = text.lines().find_map(|line| line.strip_prefix(label))?;
    rest.split_whitespace().next()?.parse().ok()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn files<'a>(files: &'a [(&str, &str)]) -> impl Fn(&Path) -> Option<String> + 'a {
        |path| files.iter().find(|file| Path::new(file.0) == path).map(|file| file.1.to_owned())
    }

    #[test]
    fn the_tightest_cgroup_above_the_process_decides() {
        let version_2 = [
            ("/proc/self/cgroup", "0::/job/step\n"),
            ("/sys/fs/cgroup/job/step/memory.max", "max\n"),
            ("/sys/fs/cgroup/job/step/memory.high", "950\n"),
            ("/sys/fs/cgroup/job/memory.max", "1000\n"),
            ("/sys/fs/cgroup/job/memory.stat", "anon_thp 7\nanon 100\nfile 800\n"),
        ];
        assert_eq!(cgroup_room(&files(&version_2)), Some(900));
        assert_eq!(cgroup_room(&files(&version_2[..3])), Some(950));
        assert_eq!(cgroup_room(&files(&version_2[..2])), None);
    }

    #[test]
    fn a_container_sees_its_version_1_limit_at_the_root() {
        let version_1 = [
            ("/proc/self/cgroup", "5:cpu,cpuacct:/other\n4:memory:/docker/1f\n0::/\n"),
            ("/sys/fs/cgroup/memory/memory.limit_in_bytes", "4096\n"),
            ("/sys/fs/cgroup/memory/memory.stat", "rss 1\ntotal_rss 96\n"),
        ];
        assert_eq!(cgroup_room(&files(&version_1)), Some(4000));
    }

    #[test]
    fn the_soft_ulimit_counts() {
        let text =
            "Max data size   unlimited unlimited bytes\nMax address space  500  900  bytes\n";
        assert_eq!(process_limit(&files(&[("/proc/self/limits", text)])), Some(500));
    }
}
