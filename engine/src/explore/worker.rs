//! One thread of an exploration.
//!
//! It expands a whole batch before it looks up the successors, so it locks each shard once per batch.

use std::sync::atomic::Ordering;

use lmno_semantics::budget::Limit;

use super::Exploration;
use super::lab::{Job, Span};
use super::reactor::Reactor;
use super::table::{Address, Batch, Shard, Strings};
use crate::Stop;
use crate::faults::planted;
use crate::graph::NONE;
use crate::intern::{Digest, lock};
use crate::state::Bag;

/// What a thread has learnt, besides the states.
#[derive(Default)]
pub struct Findings {
    pub finals: Vec<Address>,
    /// The states whose successors are not all known.
    pub unfinished: Vec<Address>,
    pub transitions: Vec<(Address, Address)>,
    /// Whether a state had endlessly many successors.
    pub endless: bool,
}

impl Findings {
    pub fn absorb(&mut self, other: Findings) {
        self.finals.extend(other.finals);
        self.unfinished.extend(other.unfinished);
        self.transitions.extend(other.transitions);
        self.endless |= other.endless;
    }
}

pub struct Worker<'a> {
    shared: &'a Exploration<'a>,
    reactor: Reactor,
    /// The states to expand; afterwards, the new states among their successors.
    batch: Batch,
    holds_batch: bool,
    /// For each state of the batch: its address, where its successors end, and whether those are all.
    sources: Vec<(Address, usize, bool)>,
    successors: Strings,
    /// For each shard, the successors that belong to it.
    by_shard: Vec<Vec<(u32, Digest)>>,
    /// The address of each successor; its position is [`NONE`] if there was no room for it.
    targets: Vec<Address>,
    steps: Vec<Span>,
    old: Bag,
    findings: Findings,
}

impl<'a> Worker<'a> {
    /// A worker that will first queue the states of `batch`.
    pub(super) fn new(shared: &'a Exploration<'a>, batch: Batch) -> Worker<'a> {
        Worker {
            shared,
            reactor: Reactor::default(),
            batch,
            holds_batch: false,
            sources: Vec::new(),
            successors: Strings::default(),
            by_shard: vec![Vec::new(); shared.shards.len()],
            targets: Vec::new(),
            steps: Vec::new(),
            old: Bag::default(),
            findings: Findings::default(),
        }
    }

    pub fn findings(mut self) -> Findings {
        std::mem::take(&mut self.findings)
    }

    /// Expands the next batch, unless the exploration is over.
    pub fn expand_next(&mut self) -> bool {
        self.holds_batch = self
            .shared
            .queue
            .exchange(self.holds_batch, &mut self.batch);
        if !self.holds_batch {
            return false;
        }
        self.sources.clear();
        self.successors.clear();
        let mut stop = None;
        for at in 0..self.batch.len() {
            let complete =
                stop.is_none() && self.expand(at).map_err(|why| stop = Some(why)) == Ok(true);
            self.sources
                .push((self.batch.addresses[at], self.successors.len(), complete));
        }
        if let Some(why) = stop {
            self.shared.stop(why);
        }
        self.batch.clear();
        self.look_up();
        self.count();
        true
    }

    /// Encodes the successors of a state of the batch. Says whether those are all.
    fn expand(&mut self, at: usize) -> Result<bool, Stop> {
        let (machine, meter) = (self.shared.machine, &self.shared.limits.budget.meter());
        meter.spend(1)?;
        self.old.read(self.batch.states.get(at));
        self.steps.clear();
        self.reactor.tidy();
        self.reactor
            .steps(Job { machine, meter }, &self.old, &mut self.steps)?;
        let (outcomes, mut endless) = (self.reactor.outcomes(), false);
        for outcome in self
            .steps
            .iter()
            .flat_map(|span| &outcomes.all[span.range()])
        {
            meter.spend(1)?;
            endless |= outcome.endless;
            outcomes.apply(outcome, &self.old, machine, &mut self.successors.bytes)?;
            self.successors.finish();
        }
        self.findings.endless |= endless;
        Ok(!endless)
    }

    /// Finds or stores every successor, and puts the new ones in the batch.
    fn look_up(&mut self) {
        let shared = self.shared;
        self.targets
            .resize(self.successors.len(), Address::default());
        for at in 0..self.successors.len() {
            let digest = Digest::of(self.successors.get(at));
            self.by_shard[digest.shard(shared.shards.len())].push((at as u32, digest));
        }
        // A shard that another thread holds is put off until the others are done.
        for patient in [false, true] {
            for (number, shard) in shared.shards.iter().enumerate() {
                if self.by_shard[number].is_empty() {
                    continue;
                }
                let held = if patient {
                    Some(lock(shard))
                } else {
                    shard.try_lock().ok()
                };
                if let Some(mut shard) = held {
                    self.look_up_in(&mut shard, number);
                }
            }
        }
    }

    fn look_up_in(&mut self, shard: &mut Shard, number: usize) {
        let shared = self.shared;
        for (at, digest) in self.by_shard[number].drain(..) {
            let state = self.successors.get(at as usize);
            let address = |position| Address {
                shard: number as u32,
                position,
            };
            let position = shard.find(digest, state).unwrap_or_else(|| {
                if shared.states.0.fetch_add(1, Ordering::Relaxed) >= shared.limits.max_states {
                    shared.stop(Limit::States.into());
                    return NONE;
                }
                let position = shard.insert(digest, state);
                self.batch.push(address(position), state);
                position
            });
            self.targets[at as usize] = address(position);
        }
    }

    /// Counts the distinct transitions of the batch, and notes its final and unfinished states.
    fn count(&mut self) {
        let (mut start, mut count) = (0, 0);
        let loops_lost = planted!(self.shared.machine.fault, SelfLoopsDropped);
        for &(source, end, mut complete) in &self.sources {
            let targets = &mut self.targets[std::mem::replace(&mut start, end)..end];
            targets.sort_unstable();
            let before = count;
            for target in targets.chunk_by(|a, b| a == b).map(|run| run[0]) {
                if target.position == NONE {
                    complete = false;
                } else if !(loops_lost && target == source) {
                    count += 1;
                    if self.shared.keep_transitions {
                        self.findings.transitions.push((source, target));
                    }
                }
            }
            if !complete {
                self.findings.unfinished.push(source);
            } else if count == before {
                self.findings.finals.push(source);
            }
        }
        self.shared
            .transitions
            .0
            .fetch_add(count, Ordering::Relaxed);
    }
}

impl Drop for Worker<'_> {
    /// Lets the other threads end if this one panics.
    fn drop(&mut self) {
        self.shared.queue.close();
    }
}
