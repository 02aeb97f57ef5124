//! The memory that the command may use.
//!
//! Searches watch their own budget, and stop with what they have found. Reading, proving and printing
//! cannot stop halfway, so a last resort ends the process cleanly before an allocation would fail.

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

/// At most half the address space: tables double as they grow, and threads reserve more than they use.
pub(super) fn default_budget() -> usize {
    address_space().map_or(DEFAULT_BUDGET, |bytes| DEFAULT_BUDGET.min(bytes / 2))
}

/// Ends the process as undecided if it nears the end of its address space, or uses far more than `budget`.
pub(super) fn watch(budget: usize) {
    let (reserved, resident) = (
        address_space().map_or(usize::MAX, |bytes| bytes / 8 * 7),
        budget.saturating_mul(2).max(1 << 30),
    );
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
