//! Breadth-first exploration, on one thread or several.

mod book;
mod lab;
mod market;
mod queue;
mod reactor;
mod space;
mod table;
mod worker;

use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Mutex, OnceLock};

use lmno_semantics::budget::Limit;

pub use self::space::Space;

use self::queue::Queue;
use self::table::{Address, Batch, Shard};
use self::worker::{Findings, Worker};
use crate::graph::Graph;
use crate::intern::{Digest, lock};
use crate::machine::Machine;
use crate::state::Packer;
use crate::{Declined, Limits, Progress, Stop};

/// How many states there must be before more threads are started.
const THREADS_FROM: usize = 256;

/// How many batches the calling thread expands between two reports of progress.
const REPORT_EVERY: usize = 64;

/// How many locks to give each table.
pub fn shards(threads: usize) -> usize {
    if threads > 1 { threads.min(256) * 8 } else { 1 }
}

/// A counter on a cache line of its own.
#[derive(Default)]
#[repr(align(64))]
struct Counter(AtomicUsize);

/// What the threads of one exploration share.
struct Exploration<'a> {
    machine: &'a Machine,
    limits: &'a Limits,
    keep_transitions: bool,
    shards: Vec<Mutex<Shard>>,
    queue: Queue,
    states: Counter,
    transitions: Counter,
    stopped: OnceLock<Stop>,
}

impl Exploration<'_> {
    fn stop(&self, why: Stop) {
        self.stopped.get_or_init(|| why);
        self.queue.close();
    }

    fn progress(&self) -> Progress {
        Progress {
            states: self
                .states
                .0
                .load(Ordering::Relaxed)
                .min(self.limits.max_states.max(1)),
            transitions: self.transitions.0.load(Ordering::Relaxed),
        }
    }

    /// Stores the initial state, and gives the batch that holds it.
    fn begin(&self, graph: &Graph) -> Result<Batch, Limit> {
        let (mut packer, mut bytes) = (Packer::default(), Vec::new());
        packer.pack(self.machine, graph, &self.limits.budget.meter())?;
        packer.bag.write(&mut bytes);
        let digest = Digest::of(&bytes[..]);
        let shard = digest.shard(self.shards.len());
        let address = Address {
            shard: shard as u32,
            position: lock(&self.shards[shard]).insert(digest, &bytes),
        };
        self.states.0.store(1, Ordering::Relaxed);
        let mut batch = Batch::default();
        batch.push(address, &bytes);
        Ok(batch)
    }

    /// Works on the calling thread, and starts the others once there is work for them.
    fn run(&self, first: Batch, report: &mut dyn FnMut(Progress)) -> Vec<Findings> {
        std::thread::scope(|scope| {
            let mut helpers = Vec::new();
            let (mut worker, mut batches) = (Worker::new(self, first), 0);
            while worker.expand_next() {
                batches += 1;
                if batches % REPORT_EVERY == 0 {
                    report(self.progress());
                }
                if helpers.len() + 1 < self.limits.threads
                    && self.progress().states >= THREADS_FROM
                    && self.queue.has_waiting()
                {
                    let helper = std::thread::Builder::new().spawn_scoped(scope, || {
                        let mut worker = Worker::new(self, Batch::default());
                        while worker.expand_next() {}
                        worker.findings()
                    });
                    helpers.extend(helper);
                }
            }
            let joined = helpers.into_iter().map(|helper| helper.join());
            let joined =
                joined.map(|result| result.unwrap_or_else(|p| std::panic::resume_unwind(p)));
            joined.chain([worker.findings()]).collect()
        })
    }
}

/// The state space of the process `graph`.
pub fn explore(
    machine: Machine,
    graph: Graph,
    limits: &Limits,
    keep_transitions: bool,
    report: &mut dyn FnMut(Progress),
) -> Result<Space, Declined> {
    let exploration = Exploration {
        machine: &machine,
        limits,
        keep_transitions,
        shards: (0..shards(limits.threads))
            .map(|_| Mutex::default())
            .collect(),
        queue: Queue::default(),
        states: Counter::default(),
        transitions: Counter::default(),
        stopped: OnceLock::new(),
    };
    let (mut initial, mut findings) = (Address::default(), Vec::new());
    match exploration.begin(&graph) {
        Ok(first) => {
            drop(graph);
            initial = first.addresses[0];
            findings = exploration.run(first, report);
        }
        Err(limit) => exploration.stop(limit.into()),
    }

    let mut all = Findings {
        unfinished: exploration.queue.leftovers(),
        ..Findings::default()
    };
    findings.into_iter().for_each(|more| all.absorb(more));
    let limit = match exploration.stopped.get() {
        Some(Stop::Declined(why)) => return Err(*why),
        Some(Stop::Limit(limit)) => Some(*limit),
        _ => all.endless.then_some(Limit::Successors),
    };
    let transitions = exploration.progress().transitions;
    let shards = exploration
        .shards
        .iter()
        .map(|shard| std::mem::take(&mut lock(shard).states));
    let shards = shards.collect();
    Ok(Space::new(
        machine,
        shards,
        initial,
        all,
        transitions,
        limit,
    ))
}
