//! The memory that the command may use.
//!
//! Searches watch their own budget, and stop with what they have found. Reading, proving and printing
//! cannot stop halfway, so a last resort ends the process cleanly before an allocation would fail.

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

/// The memory of the container that this process runs in, if that is limited.
fn container() -> Option<usize> {
    let files = ["memory.max", "memory/memory.limit_in_bytes"];
    let read = |file: &&str| std::fs::read_to_string(format!("/sys/fs/cgroup/{file}")).ok();
    files.iter().find_map(read)?.trim().parse().ok()
}

/// The lowest limit that the system sets.
static CAP: LazyLock<usize> = LazyLock::new(|| {
    let caps = [address_space(), container()];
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
