//! The states that wait to be expanded, shared by the threads in batches.

use std::collections::VecDeque;
use std::sync::{Condvar, Mutex, PoisonError};

use super::table::{Address, Batch};
use crate::intern::lock;

#[derive(Default)]
pub struct Queue {
    inner: Mutex<Inner>,
    wake: Condvar,
}

#[derive(Default)]
struct Inner {
    waiting: VecDeque<Batch>,
    /// Empty batches, kept for their memory.
    spare: Vec<Batch>,
    /// How many threads hold a batch.
    busy: usize,
    asleep: usize,
    closed: bool,
}

impl Queue {
    /// Queues the states of `found`, which a thread that `held` a batch has found in it.
    /// Then puts the next batch in its place, unless there will be none.
    pub fn exchange(&self, held: bool, found: &mut Batch) -> bool {
        let mut inner = lock(&self.inner);
        inner.busy -= usize::from(held);
        if inner.waiting.is_empty() && found.len() > 0 && !found.is_full() && !inner.closed {
            inner.busy += 1;
            return true;
        }
        inner.append(found);
        loop {
            if inner.closed || inner.busy == 0 && inner.waiting.is_empty() {
                drop(inner);
                self.close();
                return false;
            }
            if let Some(next) = inner.waiting.pop_front() {
                inner.busy += 1;
                inner.spare.push(std::mem::replace(found, next));
                if inner.asleep > 0 && !inner.waiting.is_empty() {
                    self.wake.notify_one();
                }
                return true;
            }
            inner.asleep += 1;
            inner = self
                .wake
                .wait(inner)
                .unwrap_or_else(PoisonError::into_inner);
            inner.asleep -= 1;
        }
    }

    /// Hands out no more batches.
    pub fn close(&self) {
        let mut inner = lock(&self.inner);
        inner.closed = true;
        if inner.asleep > 0 {
            self.wake.notify_all();
        }
    }

    /// Whether a further thread would find a batch.
    pub fn has_waiting(&self) -> bool {
        !lock(&self.inner).waiting.is_empty()
    }

    /// The states that were never handed out.
    pub fn leftovers(&self) -> Vec<Address> {
        let inner = lock(&self.inner);
        inner
            .waiting
            .iter()
            .flat_map(|batch| batch.addresses.clone())
            .collect()
    }
}

impl Inner {
    fn append(&mut self, found: &mut Batch) {
        for (at, address) in found.addresses.iter().enumerate() {
            if self.waiting.back().is_none_or(Batch::is_full) {
                let empty = self.spare.pop().unwrap_or_default();
                self.waiting.push_back(empty);
            }
            if let Some(last) = self.waiting.back_mut() {
                last.push(*address, found.states.get(at));
            }
        }
        found.clear();
    }
}
