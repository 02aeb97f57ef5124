//! The memory that the command may use.
//!
//! Searches watch their own budget, and stop with what they have found. Reading, proving and printing
//! cannot stop halfway, so a last resort ends the process cleanly before an allocation would fail.

use std::path::Path;
use std::sync::{Arc, LazyLock};

use signal_hook::consts::SIGABRT;
use signal_hook::flag;

use super::Answer;

const DEFAULT_BUDGET: usize = 8 << 30;

/// The limit that the system puts on this process's address space, if there is one.
fn address_space() -> Option<usize> {
    #[cfg(unix)]
    let limits = [rlimit::Resource::AS, rlimit::Resource::DATA].map(|resource| {
        resource
            .get_soft()
            .ok()
            .filter(|bytes| *bytes != rlimit::INFINITY)
    });
    #[cfg(not(unix))]
    let limits: [Option<u64>; 0] = [];
    limits.into_iter().flatten().min()?.try_into().ok()
}

/// The lowest limit on the memory of this process's control groups, or of any group above them.
/// `membership` is the text of `/proc/self/cgroup`, and the groups are mounted at `root`.
fn control_groups(membership: &str, root: &Path) -> Option<usize> {
    let groups = membership.lines().filter_map(|line| {
        let (controllers, group) = line.split_once(':')?.1.split_once(':')?;
        let is_memory = controllers.split(',').any(|own| own == "memory");
        (is_memory || controllers.is_empty()).then_some(group)
    });
    // A container may see its own group as the root, under whatever name.
    let groups = groups
        .chain([""])
        .map(|own| Path::new(own.trim_start_matches('/')));
    let files = groups.flat_map(Path::ancestors).flat_map(|group| {
        let first_version = root.join("memory").join(group);
        [
            root.join(group).join("memory.max"),
            first_version.join("memory.limit_in_bytes"),
        ]
    });
    (files.filter_map(|file| std::fs::read_to_string(file).ok()?.trim().parse().ok())).min()
}

/// The lowest limit that the system sets.
static CAP: LazyLock<usize> = LazyLock::new(|| {
    let membership = std::fs::read_to_string("/proc/self/cgroup").unwrap_or_default();
    let caps = [
        address_space(),
        control_groups(&membership, "/sys/fs/cgroup".as_ref()),
    ];
    caps.into_iter().flatten().min().unwrap_or(usize::MAX)
});

/// At most half the cap: tables double as they grow, and threads reserve more than they use.
pub(super) fn default_budget() -> usize {
    DEFAULT_BUDGET.min(*CAP / 2)
}

/// The memory at which the process ends at once.
pub(super) struct Ceiling {
    reserved: usize,
    resident: usize,
}

impl Ceiling {
    /// Near the system's cap, or far above `budget`.
    pub fn new(budget: usize) -> Ceiling {
        let address_space = address_space();
        // One allocation can pass the limit between two looks. Rust then says so, and aborts.
        if address_space.is_some() {
            let (undecided, always) = (Answer::Undecided as i32, Arc::new(true.into()));
            let _ = flag::register_conditional_shutdown(SIGABRT, undecided, always);
        }
        Ceiling {
            reserved: address_space.map_or(usize::MAX, |bytes| bytes / 8 * 7),
            resident: budget.saturating_mul(2).max(1 << 30).min(*CAP / 8 * 7),
        }
    }

    pub fn is_reached(&self) -> bool {
        memory_stats::memory_stats().is_some_and(|used| {
            used.physical_mem >= self.resident
                || used.virtual_mem >= self.reserved && used.physical_mem >= self.reserved / 4
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_lowest_limit_of_a_nested_control_group_counts() {
        let root = tempfile::tempdir().unwrap();
        for (file, limit) in [
            ("slurm/memory.max", "9000\n"),
            ("slurm/job_1/memory.max", "5000\n"),
            ("slurm/job_1/task/memory.max", "max\n"),
            ("slurm/job_2/memory.max", "1000\n"),
            ("memory/old/memory.limit_in_bytes", "7000\n"),
        ] {
            let file = root.path().join(file);
            std::fs::create_dir_all(file.parent().unwrap()).unwrap();
            std::fs::write(file, limit).unwrap();
        }
        let limit = |membership| control_groups(membership, root.path());
        assert_eq!(limit("0::/slurm/job_1/task\n"), Some(5000));
        assert_eq!(
            limit("5:cpu:/slurm/job_2\n4:blkio,memory:/old\n"),
            Some(7000)
        );
        assert_eq!(limit("0::/\n"), None);
        std::fs::write(root.path().join("memory.max"), "8000").unwrap();
        assert_eq!(limit(""), Some(8000));
    }
}
