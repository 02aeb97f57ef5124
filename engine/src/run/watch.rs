//! The membranes in which a step may be possible.

use super::agenda::{Agenda, Site};
use super::anchors::Anchors;
use crate::graph::{Graph, NONE, NodeId, ROOT, Trail};
use crate::label::Label;
use crate::machine::Machine;

/// After this many changes, even a small membrane is worth an index and an agenda.
const BUSY: u32 = 64;

/// A list of membranes, each marked while it is in it. One that has been removed loses its mark, and stays.
#[derive(Clone, Copy)]
pub enum List {
    /// Those where a counted step may be possible, each above those around it.
    Restless,
    /// Those where a zero-step rule may apply.
    Unsettled,
    /// Those where a rule has failed on `num`, which a step anywhere may change.
    Counting,
}

/// What is known of one membrane.
#[derive(Default)]
struct Record<'a> {
    marks: [bool; 3],
    /// How often steps have changed it.
    changes: u32,
    agenda: Option<Box<Agenda<'a>>>,
}

pub struct Watch<'a> {
    machine: &'a Machine,
    pub lists: [Vec<NodeId>; 3],
    /// By the number of the membrane's interior.
    records: Vec<Record<'a>>,
}

impl<'a> Watch<'a> {
    pub fn new(machine: &'a Machine) -> Watch<'a> {
        Watch {
            machine,
            lists: Default::default(),
            records: Vec::new(),
        }
    }

    #[inline]
    fn record(&mut self, graph: &Graph, membrane: NodeId) -> &mut Record<'a> {
        let number = graph[membrane].port as usize;
        if number >= self.records.len() {
            self.records.resize_with(number + 1, Record::default);
        }
        &mut self.records[number]
    }

    #[inline]
    pub fn agenda(&mut self, graph: &Graph, membrane: NodeId) -> &mut Option<Box<Agenda<'a>>> {
        &mut self.record(graph, membrane).agenda
    }

    /// Whether an entry of a list still counts.
    #[inline]
    pub fn is_in(&mut self, list: List, graph: &Graph, node: NodeId) -> bool {
        graph[node].label.is_membrane() && self.record(graph, node).marks[list as usize]
    }

    /// Adds `membrane` to a list, unless it is in it. Says whether it did.
    #[inline]
    pub fn add(&mut self, list: List, graph: &Graph, membrane: NodeId) -> bool {
        let is_new =
            !std::mem::replace(&mut self.record(graph, membrane).marks[list as usize], true);
        if is_new {
            self.lists[list as usize].push(membrane);
        }
        is_new
    }

    /// Takes the last membrane off a list.
    pub fn pop(&mut self, list: List, graph: &Graph) -> Option<NodeId> {
        loop {
            let last = self.lists[list as usize].pop()?;
            if self.is_in(list, graph, last) {
                self.record(graph, last).marks[list as usize] = false;
                return Some(last);
            }
        }
    }

    /// Tells the rules beside `node` that it has changed.
    #[inline]
    pub fn offer(&mut self, anchors: &Anchors, graph: &Graph, node: NodeId) {
        let (machine, membrane) = (self.machine, graph[node].parent);
        if membrane != NONE
            && let Some(agenda) = self.agenda(graph, membrane)
        {
            agenda.wake(
                Site {
                    machine,
                    anchors,
                    graph,
                    membrane,
                },
                node,
            );
        }
    }

    /// Notes a change in `membrane`. A membrane is offered to the counted rules beside it once it is stable.
    #[inline]
    pub fn wake(&mut self, anchors: &Anchors, graph: &Graph, membrane: NodeId) {
        let (start, mut at) = (self.lists[List::Restless as usize].len(), membrane);
        while at != NONE && self.add(List::Restless, graph, at) {
            at = graph[at].parent;
        }
        if at != membrane {
            self.lists[List::Restless as usize][start..].reverse();
        }
        if !self.machine.zero_steps.is_empty() {
            for at in [membrane].into_iter().chain(graph.ancestors(membrane)) {
                self.add(List::Unsettled, graph, at);
                self.offer(anchors, graph, at);
            }
        }
    }

    /// Wakes what a step in `home` may have affected, and frees what it has removed.
    pub fn follow(
        &mut self,
        anchors: &Anchors,
        graph: &mut Graph,
        (mut home, trail): (NodeId, &Trail),
    ) {
        let (labels, mut ends_changed) = (self.machine.labels.count(), false);
        let enter = |watch: &mut Self, graph: &mut Graph, membrane: NodeId| {
            watch.wake(anchors, graph, membrane);
            let changes = &mut watch.record(graph, membrane).changes;
            *changes = changes.saturating_add(1);
            if !graph.is_indexed(membrane)
                && (*changes >= BUSY || graph.wants_index(membrane, labels))
            {
                graph.index(membrane, labels);
            }
        };
        enter(self, graph, home);
        for &node in &trail.stirred {
            let (label, parent) = (graph[node].label, graph[node].parent);
            ends_changed |= label == Label::END;
            if label.is_membrane() && (parent != NONE || node == ROOT) {
                self.wake(anchors, graph, node);
            }
            if parent == NONE {
                continue;
            }
            if std::mem::replace(&mut home, parent) != parent {
                enter(self, graph, parent);
            }
            if label.is_atom() && !anchors.woken_by(label).is_empty() {
                self.offer(anchors, graph, node);
            }
            if graph[node].arity == 1 {
                let holder = graph.neighbour(graph[node].port);
                if graph[holder].arity > 1
                    && !trail.stirred[..trail.stirred.len().min(16)].contains(&holder)
                {
                    self.offer(anchors, graph, holder);
                }
            }
        }
        for &node in &trail.removed {
            let old = graph[node];
            if old.label.is_membrane() && old.parent == NONE {
                self.record(graph, node).marks = [false; 3];
            } else if old.label == Label::END {
                ends_changed = true;
                if !self.machine.remembers_hyperlinks {
                    graph.hyperlinks.recycle(old.tag().hyperlink());
                }
            }
            graph.recycle(node);
        }
        if ends_changed {
            self.wake_counting(anchors, graph);
        }
    }

    fn wake_counting(&mut self, anchors: &Anchors, graph: &Graph) {
        while let Some(membrane) = self.pop(List::Counting, graph) {
            self.wake(anchors, graph, membrane);
        }
    }

    /// Puts each restless membrane above those around it again, after a zero-step has moved some.
    pub fn reorder(&mut self, graph: &Graph) {
        let mut membranes: Vec<NodeId> =
            std::iter::from_fn(|| self.pop(List::Restless, graph)).collect();
        membranes.reverse();
        membranes.sort_by_cached_key(|membrane| graph.ancestors(*membrane).count());
        for membrane in membranes {
            self.add(List::Restless, graph, membrane);
        }
    }
}
