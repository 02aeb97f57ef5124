//! Finds the ways in which a state is congruent to an instance of a head, with the rest beside it.
//!
//! Atoms and membranes are placed first, a copy at a time under each quantifier. Links are then
//! cut by (E9) wherever the head needs it, so that a finished match is literally `Tθ, Q`.

mod contexts;
mod copies;
mod greedy;
mod miss;
mod premises;
mod remains;
mod unrolling;
mod wires;

use std::borrow::Cow;

use lmno_budget::{Limit, Meter, deeper};
use lmno_congruence::graph::{Graph, NodeId, PortId, ROOT};
use lmno_congruence::label::Class;
use lmno_kernel::guard::Values;

pub use self::miss::{Miss, Obstacle};
pub(crate) use self::miss::{Nearest, Progress};
use self::unrolling::Copies;
use crate::compiled::Compiled;
use crate::pattern::{Cell, LEVEL, Op, Pattern, Role};
use crate::reducer::Reducer;
use crate::site::Site;

/// Why a search stops before its end.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Halt {
    /// The caller has what it wanted.
    Enough,
    Limit(Limit),
}

impl From<Limit> for Halt {
    fn from(limit: Limit) -> Halt {
        Halt::Limit(limit)
    }
}

pub(crate) type Flow = Result<(), Halt>;

/// Whether a search found something, given that it stops at the first.
pub(crate) fn found(flow: Flow) -> Result<bool, Limit> {
    match flow {
        Ok(()) => Ok(false),
        Err(Halt::Enough) => Ok(true),
        Err(Halt::Limit(limit)) => Err(limit),
    }
}

/// Receives each finished match.
pub(crate) type Sink<'s> = &'s mut dyn FnMut(&Matcher) -> Flow;

const NONE: u32 = u32::MAX;

/// Something to take back.
#[derive(Clone, Copy)]
enum Undo {
    Node(NodeId),
    End(usize),
    Cut,
}

/// A match of one rule in one membrane, finished or under way.
pub(crate) struct Matcher<'a> {
    pub reducer: &'a Reducer,
    pub site: &'a Site,
    pub compiled: &'a Compiled,
    pub pattern: Cow<'a, Pattern>,
    /// The site's graph, with the cuts made so far.
    pub graph: Cow<'a, Graph>,
    pub values: Values,
    pub copies: Copies,
    /// When set, matches whose premises fail are reported too, and the best partial match is kept here.
    pub nearest: Option<Nearest>,
    pub meter: &'a Meter<'a>,
    /// For each slot, its node.
    image: Vec<NodeId>,
    /// For each node, its slot. Each atom of a typed context has that context's.
    slot_of: Vec<u32>,
    /// For each end, its port.
    port_of: Vec<PortId>,
    /// For each port, its end.
    end_of: Vec<u32>,
    trail: Vec<Undo>,
}

impl<'a> Matcher<'a> {
    pub fn new(
        reducer: &'a Reducer,
        site: &'a Site,
        compiled: &'a Compiled,
        level: NodeId,
        meter: &'a Meter,
    ) -> Matcher<'a> {
        let pattern = &compiled.pattern;
        let mut matcher = Matcher {
            reducer,
            site,
            compiled,
            pattern: Cow::Borrowed(pattern),
            graph: Cow::Borrowed(&site.graph),
            values: Values::default(),
            copies: Copies::after(compiled.uncopied.clone()),
            nearest: None,
            meter,
            image: vec![NONE; pattern.slots.len()],
            slot_of: vec![NONE; site.graph.node_count()],
            port_of: vec![NONE; pattern.ends.len()],
            end_of: vec![NONE; site.graph.port_count()],
            trail: Vec::with_capacity(32),
        };
        matcher.copies.schedule(&compiled.uncopied.nested, 0);
        (matcher.image[LEVEL], matcher.slot_of[level as usize]) = (level, LEVEL as u32);
        matcher
    }

    pub fn search(&mut self, sink: Sink) -> Flow {
        // A search that fails before its first choice pays nothing, however many rules there are.
        self.meter.budget().check()?;
        self.run(0, sink)
    }

    pub fn image(&self, slot: usize) -> NodeId {
        self.image[slot]
    }

    pub fn slot_of(&self, node: NodeId) -> Option<usize> {
        Some(self.slot_of[node as usize])
            .filter(|slot| *slot != NONE)
            .map(|slot| slot as usize)
    }

    pub fn port_of(&self, end: usize) -> PortId {
        self.port_of[end]
    }

    pub fn end_of(&self, port: PortId) -> Option<usize> {
        Some(self.end_of[port as usize])
            .filter(|end| *end != NONE)
            .map(|end| end as usize)
    }

    /// The nodes that the head has taken, in the order in which it took them.
    pub fn taken(&self) -> impl Iterator<Item = NodeId> + '_ {
        self.taken_since(0)
    }

    fn taken_since(&self, mark: usize) -> impl Iterator<Item = NodeId> + '_ {
        self.trail[mark..].iter().filter_map(|undo| match undo {
            Undo::Node(node) => Some(*node),
            _ => None,
        })
    }

    /// The port at the other occurrence of the link at `end`, if that has been placed.
    fn anchor(&self, end: usize) -> Option<PortId> {
        self.pattern.ends[end]
            .peer
            .map(|peer| self.port_of[peer])
            .filter(|port| *port != NONE)
    }

    /// Runs the plan from operation `at` on, and leaves everything as it was.
    fn run(&mut self, at: usize, sink: Sink) -> Flow {
        let (mark, known) = (self.trail.len(), self.values.0.len());
        let flow = deeper(|| self.advance(at, sink));
        self.undo(mark);
        self.values.0.truncate(known);
        flow
    }

    fn advance(&mut self, mut at: usize, sink: Sink) -> Flow {
        loop {
            match self.pattern.ops[at] {
                Op::Pick(slot) => return self.pick(slot, at + 1, sink),
                Op::Follow(slot, from) => {
                    let mark = self.trail.len();
                    if !self.fill(slot, self.graph.neighbour(self.port_of[from])) {
                        self.undo(mark);
                        return self
                            .miss(|m| Obstacle::Link(m.pattern.ends[from].link, m.describe(slot)));
                    }
                }
                Op::Typed(slot) => match self.unary(slot) {
                    Some(true) => {}
                    Some(false) => return self.miss(|m| Obstacle::Typed(m.describe(slot))),
                    None => return self.ground(slot, at + 1, sink),
                },
                Op::Connector(slot) => {
                    return self.connector(slot, &mut |matcher| matcher.run(at + 1, sink));
                }
                Op::Guard(index) => {
                    let (rule, budget) = (&self.compiled.rule, self.meter.budget());
                    let census = &self.site.world(&self.reducer.labels).census;
                    if self.nearest.is_none()
                        && !self
                            .values
                            .satisfy(&rule.guard[index], rule, census, budget)?
                    {
                        return Ok(());
                    }
                }
                Op::Unroll => return self.next_task(sink),
                Op::Contexts => return self.listed_links(sink),
            }
            at += 1;
        }
    }

    /// Runs the operations that waited for the quantifiers.
    fn run_late(&mut self, sink: Sink) -> Flow {
        if self.pattern.late.is_empty() {
            return self.listed_links(sink);
        }
        let extent = self.pattern.extent();
        let Pattern { ops, late, .. } = self.pattern.to_mut();
        ops.extend(late.iter().filter(|op| matches!(op, Op::Connector(_))));
        ops.extend(
            late.iter()
                .filter(|op| !matches!(op, Op::Connector(_)))
                .chain(&[Op::Contexts]),
        );
        let flow = self.run(extent.ops, sink);
        self.pattern.to_mut().truncate(extent);
        flow
    }

    fn pick(&mut self, slot: usize, next: usize, sink: Sink) -> Flow {
        let (Role::Atom(label) | Role::Membrane(Cell { label, .. })) =
            self.pattern.slots[slot].role
        else {
            return Ok(());
        };
        let start = self.copies.start();
        let parent = self.image[self.pattern.slots[slot].parent];
        self.miss(|m| Obstacle::Missing(m.describe(slot)))?;
        for &node in self.site.candidates(parent, label, start.floor) {
            if self.is_too_late(&start, node) {
                break;
            }
            let untouched = |twin: NodeId| self.slot_of[twin as usize] == NONE;
            let mut twins = self.site.twins(node);
            match &mut self.copies.effort {
                _ if !untouched(node) => continue,
                Some(effort) => *effort = effort.checked_sub(1).ok_or(Halt::Enough)?,
                // Of two interchangeable parts that the match has not touched, the first stands for both.
                None if twins.len() > 0 && twins.all(untouched) => continue,
                None => {}
            }
            self.meter.spend(1)?;
            let mark = self.trail.len();
            if self.fill(slot, node) {
                self.copies.started(&start, self.site.rank(node));
                self.run(next, sink)?;
            }
            self.undo(mark);
            self.pass_over(&start, slot, node);
        }
        self.copies.restore(start);
        Ok(())
    }

    /// Puts an atom or a membrane in its slot, and the membranes around it in theirs.
    fn fill(&mut self, mut slot: usize, mut node: NodeId) -> bool {
        while self.image[slot] == NONE {
            let (found, ends) = (self.graph[node], self.pattern.slots[slot].ends.clone());
            let fits = match self.pattern.slots[slot].role {
                Role::Atom(label) => label == found.label && ends.len() == found.arity as usize,
                Role::Membrane(cell) if cell.label == found.label => {
                    let (all, rules) = (
                        self.site.children.of(node).len(),
                        self.site.rules(node).count(),
                    );
                    let lenient = self.nearest.is_some();
                    lenient
                        || (rules == 0 || cell.rule_context.is_some())
                            && cell.size.is_none_or(|size| size == all - rules)
                }
                _ => false,
            };
            if !fits || self.slot_of[node as usize] != NONE {
                return false;
            }
            self.take(slot, node);
            if !ends
                .zip(self.graph.ports(node))
                .all(|(end, port)| self.attach(end, port))
            {
                return false;
            }
            (slot, node) = (self.pattern.slots[slot].parent, found.parent);
        }
        self.image[slot] == node
    }

    fn take(&mut self, slot: usize, node: NodeId) {
        (self.image[slot], self.slot_of[node as usize]) = (node, slot as u32);
        self.trail.push(Undo::Node(node));
    }

    /// Puts an end of a link at a port. False if the link's other end is placed and is not the port's peer.
    fn attach(&mut self, end: usize, port: PortId) -> bool {
        if self.end_of[port as usize] != NONE {
            return false;
        }
        (self.port_of[end], self.end_of[port as usize]) = (port, end as u32);
        self.trail.push(Undo::End(end));
        self.anchor(end)
            .is_none_or(|anchor| anchor == self.graph.peer(port))
    }

    /// Cuts the link at `port` with a connector in `membrane`, or makes a loop there if there is no port.
    fn cut(&mut self, port: Option<PortId>, membrane: NodeId) -> NodeId {
        let graph = self.graph.to_mut();
        let connector = match port {
            Some(port) => graph.cut(port, membrane),
            None => graph.add_loop(membrane),
        };
        self.slot_of.push(NONE);
        self.end_of.extend([NONE; 2]);
        self.trail.push(Undo::Cut);
        connector
    }

    fn undo(&mut self, mark: usize) {
        for undo in self.trail.drain(mark..).rev() {
            match undo {
                Undo::Node(node) => {
                    let slot = std::mem::replace(&mut self.slot_of[node as usize], NONE);
                    self.image[slot as usize] = NONE;
                }
                Undo::End(end) => {
                    self.end_of[std::mem::replace(&mut self.port_of[end], NONE) as usize] = NONE
                }
                Undo::Cut => {
                    self.graph.to_mut().uncut();
                    self.slot_of.pop();
                    self.end_of.truncate(self.graph.port_count());
                }
            }
        }
    }

    /// What lies directly in the membrane of a slot and is not taken, rules aside.
    pub fn leftover(&self, membrane: usize) -> impl Iterator<Item = NodeId> + '_ {
        let image = self.image[membrane];
        let cuts = self.site.graph.node_count() as NodeId..self.graph.node_count() as NodeId;
        let nodes = self
            .site
            .children
            .of(image)
            .iter()
            .copied()
            .chain(cuts.filter(move |cut| self.graph[*cut].parent == image));
        nodes.filter(|node| {
            self.slot_of[*node as usize] == NONE
                && !matches!(self.graph.class(*node), Class::Rule | Class::Free)
        })
    }

    /// The leftover of a membrane with all that lies within it.
    pub fn region(&self, membrane: usize) -> Vec<NodeId> {
        self.site
            .children
            .closure(self.leftover(membrane).collect())
    }

    /// The slot of the membrane in whose leftover a node lies; the level for what lies outside. `None` if it is taken.
    fn holder(&self, node: NodeId) -> Option<usize> {
        let mut at = node;
        while self.slot_of[at as usize] == NONE && at != ROOT {
            at = self.graph[at].parent;
        }
        (at != node).then(|| self.slot_of(at).unwrap_or(LEVEL))
    }

    /// The ports of a membrane's region whose links leave it, in an order that their other ends have too.
    pub fn boundary(&self, membrane: usize) -> Vec<PortId> {
        let ports = self
            .region(membrane)
            .into_iter()
            .flat_map(|node| self.graph.ports(node));
        let leaves = |port: &PortId| self.holder(self.graph.neighbour(*port)) != Some(membrane);
        let mut ports: Vec<PortId> = ports.filter(leaves).collect();
        ports.sort_by_key(|port| self.graph.peer(*port).min(*port));
        ports
    }
}
