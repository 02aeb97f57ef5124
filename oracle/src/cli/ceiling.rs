//! The memory that the command may use.
//!
//! Searches watch their own budget, and stop with what they have found. Reading, proving and printing
//! cannot stop halfway, so a last resort ends the process cleanly before an allocation would fail.

use std::sync::LazyLock;
use std::time::Duration;

use super::{Answer, complain};
use crate::{Error, Limit};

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

/// Ends the process as undecided if it nears the system's cap, or uses far more than `budget`.
pub(super) fn watch(budget: usize) {
    let reserved = address_space().map_or(usize::MAX, |bytes| bytes / 8 * 7);
    let resident = budget.saturating_mul(2).max(1 << 30).min(*CAP / 8 * 7);
    // One allocation can pass the limit between two looks. Rust then says so, and aborts.
    #[cfg(unix)]
    if address_space().is_some() {
        let (abort, always) = (
            signal_hook::consts::SIGABRT,
            std::sync::Arc::new(true.into()),
        );
        let undecided = Answer::Undecided as i32;
        let _ = signal_hook::flag::register_conditional_shutdown(abort, undecided, always);
    }
    let watch = move || {
        while memory_stats::memory_stats().is_none_or(|used| {
            (used.virtual_mem < reserved || used.physical_mem < reserved / 4)
                && used.physical_mem < resident
        }) {
            std::thread::sleep(Duration::from_millis(5));
        }
        complain(&Error::Undecided(Limit::Memory).to_string());
        std::process::exit(Answer::Undecided as i32);
    };
    // Without the thread, the searches' own budgets still hold.
    let _ = std::thread::Builder::new()
        .stack_size(256 << 10)
        .spawn(watch);
}
