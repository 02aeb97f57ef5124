//! One thread of an exploration.
//!
//! It keeps the states that it finds to itself, and expands them in the order of their arrival.
//! It gives some away only when another thread is idle.

use std::collections::VecDeque;
use std::sync::atomic::Ordering::Relaxed;
use std::time::{Duration, Instant};

use super::Exploration;
use super::pool::Task;
use super::scout::{Lead, MOST_CHOICES, scout};
use super::successors::Successors;
use super::table::{Address, Candidates, Writer};
use crate::Stop;
use crate::faults::planted;
use crate::index::VOID;
use crate::state::Bag;

/// How many states are expanded before their successors are looked up, so that the waits for memory overlap,
const BATCH: usize = 32;
/// unless those take this many bytes first.
const BATCH_BYTES: usize = 1 << 15;

/// How many states must wait for the search to count as wide.
const WIDE: usize = 16;

/// A narrow search is split no more often than this, since a half tends to end at once.
const NARROW_SPLIT: Duration = Duration::from_micros(500);

/// How many transitions a thread counts before it tells the others.
const TELL_FROM: usize = 1024;

/// What a thread has learnt, besides the states.
#[derive(Default)]
pub struct Findings {
    /// The states that each thread has stored, in ascending order.
    pub stored: Vec<Vec<Address>>,
    pub finals: Vec<Address>,
    /// The states whose successors are not all known.
    pub unfinished: Vec<Address>,
    pub transitions: Vec<(Address, Address)>,
    /// Whether a state had endlessly many successors.
    pub endless: bool,
}

impl Findings {
    pub fn absorb(&mut self, other: Findings) {
        self.stored.extend(other.stored);
        self.finals.extend(other.finals);
        self.unfinished.extend(other.unfinished);
        self.transitions.extend(other.transitions);
        self.endless |= other.endless;
    }
}

pub struct Worker<'a> {
    shared: &'a Exploration<'a>,
    writer: Writer<'a>,
    finder: Successors,
    /// The states to expand.
    frontier: VecDeque<Address>,
    /// How many it has expanded since the frontier was wide, or since it sent a scout.
    narrow_for: usize,
    last_split: Instant,
    /// For each state of the batch: its address, where its successors end, and whether those are all.
    sources: Vec<(Address, usize, bool)>,
    successors: Candidates,
    /// The address of each successor; [`VOID`] if there was no room for it.
    targets: Vec<Address>,
    encoding: Vec<u8>,
    /// The state at hand.
    old: Bag,
    untold_transitions: usize,
    findings: Findings,
}

impl<'a> Worker<'a> {
    pub(super) fn new(shared: &'a Exploration<'a>, thread: usize) -> Worker<'a> {
        Worker {
            shared,
            writer: Writer::new(&shared.table, thread),
            finder: Successors::default(),
            frontier: VecDeque::new(),
            narrow_for: 0,
            last_split: Instant::now(),
            sources: Vec::new(),
            successors: Candidates::default(),
            targets: Vec::new(),
            encoding: Vec::new(),
            old: Bag::default(),
            untold_transitions: 0,
            findings: Findings::default(),
        }
    }

    /// Works until the exploration is over, and calls `between` after each batch.
    /// It begins with the `initial` state, or else with a task.
    pub fn work(mut self, initial: Option<&Bag>, mut between: impl FnMut()) -> Findings {
        let pool = &self.shared.pool;
        let mut busy = initial.is_some_and(|state| self.adopt(state));
        while !pool.is_closed() {
            if self.frontier.is_empty() {
                match pool.take(std::mem::replace(&mut busy, true)) {
                    Some(Task::Expand(states)) => self.frontier.extend(states),
                    Some(Task::Scout(lead)) => self.follow(lead),
                    None => {}
                }
                continue;
            }
            self.expand_batch();
            self.share();
            between();
        }
        self.tell();
        let mut findings = std::mem::take(&mut self.findings);
        findings.unfinished.extend(&self.frontier);
        findings.stored = vec![std::mem::take(&mut self.writer.stored)];
        findings
    }

    /// Takes on a state that is known to be reachable. Says whether it is new.
    fn adopt(&mut self, state: &Bag) -> bool {
        self.successors.clear();
        state.write(&mut self.successors.bytes);
        self.successors.finish();
        self.look_up();
        !self.frontier.is_empty()
    }

    fn follow(&mut self, lead: Lead) {
        let shared = self.shared;
        self.load(lead.from);
        let (start, budget) = (self.old.clone(), &shared.limits.budget);
        let budget = budget.with_search(MOST_CHOICES);
        let found = scout(shared.machine, &start, &budget, |state| self.adopt(state));
        shared.scouting.back(lead, found.is_some());
    }

    /// Gives an idle thread half of the frontier, or a state to scout from.
    fn share(&mut self) {
        let Exploration { pool, scouting, .. } = self.shared;
        let waiting = self.frontier.len();
        self.narrow_for = match waiting {
            WIDE.. => 0,
            _ => self.narrow_for + self.sources.len(),
        };
        if !pool.wants_work() {
            return;
        }
        if scouting.is_due(self.narrow_for) {
            let narrow_for = std::mem::take(&mut self.narrow_for);
            let newest = self.frontier.back();
            pool.offer(|| {
                let from = newest.filter(|_| scouting.is_due(narrow_for))?;
                Some(Task::Scout(scouting.send(*from)))
            });
        } else if waiting >= WIDE || waiting >= 2 && self.last_split.elapsed() >= NARROW_SPLIT {
            self.last_split = Instant::now();
            pool.offer(|| Some(Task::Expand(self.frontier.drain(waiting / 2..).collect())));
        }
    }

    fn expand_batch(&mut self) {
        self.sources.clear();
        self.successors.clear();
        while self.sources.len() < BATCH
            && self.successors.bytes.len() < BATCH_BYTES
            && !self.shared.pool.is_closed()
            && let Some(source) = self.frontier.pop_front()
        {
            let complete = self.expand(source).map_err(|why| self.shared.stop(why)) == Ok(true);
            self.sources.push((source, self.successors.len(), complete));
        }
        self.look_up();
        self.count();
    }

    fn load(&mut self, state: Address) {
        self.shared.table.pages.read(state, &mut self.encoding);
        self.old.read(&self.encoding);
    }

    /// Encodes the successors of a state. Says whether those are all.
    fn expand(&mut self, state: Address) -> Result<bool, Stop> {
        let (machine, meter) = (self.shared.machine, &self.shared.limits.budget.meter());
        meter.spend(1)?;
        self.load(state);
        let complete = self
            .finder
            .of(machine, meter, &self.old, &mut self.successors)?;
        self.findings.endless |= !complete;
        Ok(complete)
    }

    /// Finds or stores every successor, and adds the new ones to the frontier.
    fn look_up(&mut self) {
        let known = self.writer.stored.len();
        if let Err(limit) = self.writer.look_up(&self.successors, &mut self.targets) {
            self.shared.stop(limit.into());
        }
        self.frontier.extend(&self.writer.stored[known..]);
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
                if target == VOID {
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
        self.untold_transitions += count;
        if self.untold_transitions >= TELL_FROM {
            self.tell();
        }
    }

    fn tell(&mut self) {
        let count = std::mem::take(&mut self.untold_transitions);
        self.shared.transitions.fetch_add(count, Relaxed);
    }
}

impl Drop for Worker<'_> {
    /// Lets the other threads end if this one panics.
    fn drop(&mut self) {
        self.shared.pool.close();
    }
}
