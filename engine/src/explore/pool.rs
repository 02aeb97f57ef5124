//! Where busy threads hand work to idle ones.

use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicUsize};
use std::sync::{Condvar, Mutex, PoisonError};

use crossbeam_utils::CachePadded;

use super::scout::Lead;
use super::table::Address;
use crate::index::lock;

/// How often an idle thread looks for work before it sleeps. Waking takes about as long.
const SPINS: usize = 4000;

pub enum Task {
    Expand(Vec<Address>),
    Scout(Lead),
}

pub struct Pool {
    threads: usize,
    /// The threads at work and the tasks that wait, together. It changes only under the lock.
    busy: AtomicUsize,
    closed: AtomicBool,
    tasks: CachePadded<Mutex<Vec<Task>>>,
    wake: Condvar,
}

impl Pool {
    /// A pool for this many threads, of which one is at work.
    pub fn new(threads: usize) -> Pool {
        Pool {
            threads,
            busy: 1.into(),
            closed: false.into(),
            tasks: CachePadded::default(),
            wake: Condvar::new(),
        }
    }

    /// How many threads there is work for.
    #[inline]
    pub fn busy(&self) -> usize {
        self.busy.load(Relaxed)
    }

    /// Whether a thread is idle, or not started yet.
    #[inline]
    pub fn wants_work(&self) -> bool {
        self.busy() < self.threads
    }

    /// Hands over what `task` gives, if work is still wanted. No two calls of `task` overlap.
    pub fn offer(&self, task: impl FnOnce() -> Option<Task>) {
        let mut tasks = lock(&self.tasks);
        if let Some(task) = self.wants_work().then(task).flatten() {
            tasks.push(task);
            self.busy.fetch_add(1, Relaxed);
            drop(tasks);
            self.wake.notify_one();
        }
    }

    /// Waits for a task, unless there will be none. The caller is new, or `was_busy` until now.
    pub fn take(&self, was_busy: bool) -> Option<Task> {
        let mut tasks = lock(&self.tasks);
        let busy = self.busy.fetch_sub(was_busy.into(), Relaxed) - usize::from(was_busy);
        if tasks.is_empty() {
            drop(tasks);
            if busy == 0 {
                self.close();
            }
            let calm = (0..SPINS).take_while(|_| self.busy() == busy && !self.is_closed());
            calm.for_each(|_| std::hint::spin_loop());
            let idle = |tasks: &mut Vec<Task>| tasks.is_empty() && !self.is_closed();
            let woken = self.wake.wait_while(lock(&self.tasks), idle);
            tasks = woken.unwrap_or_else(PoisonError::into_inner);
        }
        tasks.pop_if(|_| !self.is_closed())
    }

    /// Ends the exploration.
    pub fn close(&self) {
        let _tasks = lock(&self.tasks);
        self.closed.store(true, Relaxed);
        self.wake.notify_all();
    }

    #[inline]
    pub fn is_closed(&self) -> bool {
        self.closed.load(Relaxed)
    }

    /// The states that were handed over and never taken.
    pub fn leftovers(&self) -> Vec<Address> {
        let tasks = std::mem::take(&mut *lock(&self.tasks));
        let states = |task: Task| match task {
            Task::Expand(states) => states,
            Task::Scout(_) => Vec::new(),
        };
        tasks.into_iter().flat_map(states).collect()
    }
}
