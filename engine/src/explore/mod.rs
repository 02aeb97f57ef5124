//! Breadth-first exploration, on one thread or several.

mod direct;
mod finals;
mod join;
mod memo;
mod outcome;
mod pool;
mod quota;
mod scout;
mod sorted_rules;
mod space;
mod spawn;
mod stepper;
mod successors;
mod table;
mod worker;

use std::sync::OnceLock;
use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::Relaxed;

use crossbeam_utils::CachePadded;
use lmno_budget::{Budget, Limit};

pub use self::space::Space;
pub use self::stepper::{Halt, Stepper};

use self::pool::Pool;
use self::quota::Quota;
use self::scout::Scouting;
use self::spawn::Spawned;
use self::table::{Pages, Table};
use self::worker::{Findings, Worker};
use crate::graph::Graph;
use crate::index::Index;
use crate::machine::Machine;
use crate::state::{Bag, Packer};
use crate::{Declined, Limits, Progress, Stop};

/// The most threads, whatever the limits allow.
const MOST_THREADS: usize = 1024;

/// How many batches the calling thread expands between two reports of progress.
const REPORT_EVERY: usize = 64;

/// What the threads of one exploration share.
struct Exploration<'a> {
    machine: &'a Machine,
    limits: &'a Limits,
    keep_transitions: bool,
    table: Table,
    pool: Pool,
    scouting: Scouting,
    transitions: CachePadded<AtomicUsize>,
    stopped: OnceLock<Stop>,
}

impl Exploration<'_> {
    fn stop(&self, why: Stop) {
        self.stopped.get_or_init(|| why);
        self.pool.close();
    }

    fn progress(&self) -> Progress {
        Progress {
            states: self.table.quota.filled(),
            transitions: self.transitions.load(Relaxed),
        }
    }

    /// Works on the calling thread, and starts the others once there is work for them.
    fn run(&self, initial: &Bag, report: &mut dyn FnMut(Progress)) -> Findings {
        std::thread::scope(|scope| {
            let (mut spawned, mut batches) = (Vec::new(), 0);
            let mut findings = Worker::new(self, 0).work(Some(initial), || {
                batches += 1;
                if batches % REPORT_EVERY == 0 {
                    report(self.progress());
                }
                for thread in spawned.len() + 1..self.pool.busy() {
                    let work = move || Worker::new(self, thread).work(None, || {});
                    // The task of a thread that cannot start waits for another.
                    spawned.push(Spawned::start(scope, work));
                }
            });
            let others = spawned.into_iter().filter_map(Spawned::join);
            others.for_each(|more| findings.absorb(more));
            findings.unfinished.extend(self.pool.leftovers());
            findings
        })
    }
}

/// The state that `graph` stands for.
fn packed(machine: &Machine, mut graph: Graph, budget: &Budget) -> Result<Bag, Limit> {
    let mut packer = Packer::default();
    packer.pack(machine, &mut graph, &budget.meter())?;
    Ok(packer.bag)
}

/// The state space of the process `graph`.
pub fn explore(
    machine: Machine,
    graph: Graph,
    limits: &Limits,
    keep_transitions: bool,
    report: &mut dyn FnMut(Progress),
) -> Result<Space, Declined> {
    let threads = limits.threads.clamp(1, MOST_THREADS);
    let exploration = Exploration {
        machine: &machine,
        limits,
        keep_transitions,
        table: Table {
            pages: Pages::default(),
            quota: Quota::new(limits.max_states.max(1), threads),
            index: Index::default(),
        },
        pool: Pool::new(threads),
        scouting: Scouting::default(),
        transitions: CachePadded::default(),
        stopped: OnceLock::new(),
    };
    let findings = match packed(&machine, graph, &limits.budget) {
        Ok(initial) => exploration.run(&initial, report),
        Err(limit) => {
            exploration.stop(limit.into());
            Findings::default()
        }
    };
    let limit = match exploration.stopped.get() {
        Some(Stop::Declined(why)) => return Err(*why),
        Some(Stop::Limit(limit)) => Some(*limit),
        _ => findings.endless.then_some(Limit::Successors),
    };
    let transitions = exploration.progress().transitions;
    let pages = exploration.table.pages;
    Ok(Space::new(machine, pages, findings, transitions, limit))
}
