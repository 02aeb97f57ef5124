//! Starts a thread on another processor than that of the thread that starts it.
//!
//! On a virtual machine Linux often queues it on the same one although another is idle, and takes
//! ten or twenty milliseconds to part the two. That is most of a small exploration.

use std::thread::{Builder, Scope, ScopedJoinHandle};

/// A thread that may have failed to start.
pub struct Spawned<'scope, T>(Option<ScopedJoinHandle<'scope, T>>);

impl<'scope, T: Send + 'scope> Spawned<'scope, T> {
    pub fn start(
        scope: &'scope Scope<'scope, '_>,
        work: impl FnOnce() -> T + Send + 'scope,
    ) -> Self {
        let leave = leave_this_processor();
        let thread = Builder::new().spawn_scoped(scope, || {
            leave();
            work()
        });
        // If it is queued behind this thread, it must run once to leave.
        std::thread::yield_now();
        Spawned(thread.ok())
    }

    /// Waits for its result, or passes its panic on.
    pub fn join(self) -> Option<T> {
        let joined = self.0?.join();
        Some(joined.unwrap_or_else(|panic| std::panic::resume_unwind(panic)))
    }
}

/// What a thread calls to move off the caller's processor. The system is free to move it again.
#[cfg(target_os = "linux")]
fn leave_this_processor() -> impl FnOnce() + Send {
    use rustix::thread::{CpuSet, sched_getaffinity, sched_getcpu, sched_setaffinity};
    let taken = sched_getcpu();
    move || {
        if taken == sched_getcpu()
            && taken < CpuSet::MAX_CPU
            && let Ok(allowed) = sched_getaffinity(None)
        {
            let mut others = allowed;
            others.unset(taken);
            // This fails if there is no other, and then there is nothing to do.
            let _ =
                sched_setaffinity(None, &others).and_then(|()| sched_setaffinity(None, &allowed));
        }
    }
}

#[cfg(not(target_os = "linux"))]
fn leave_this_processor() -> impl FnOnce() + Send {
    || {}
}
