//! The parts of a head that stand for stretches of links or for whole graphs: connectors and typed contexts.

use lmno_budget::deeper;
use lmno_congruence::graph::{NodeId, PortId};
use lmno_congruence::label::{Class, Meaning};
use lmno_kernel::guard::Value;
use lmno_kernel::name::Link;

use super::premises::link_number;
use super::{Flow, Matcher, Obstacle, Sink};
use crate::pattern::{Demand, Role};

impl Matcher<'_> {
    /// Whether the head accounts for the link at `port` from end to end, so that it must not be cut.
    pub(super) fn is_sealed(&self, port: PortId) -> bool {
        match self.end_of(port) {
            Some(end) => self.anchor(end).is_some(),
            None => self.slot_of(self.graph.owner(port)).is_some(),
        }
    }

    /// Both ends of every link that passes through `membrane` and may be cut.
    pub(super) fn passing(&self, membrane: NodeId) -> Vec<PortId> {
        let ports = self.graph.nodes().flat_map(|node| self.graph.ports(node));
        ports
            .filter(|port| !self.is_sealed(*port) && self.graph.passes(*port, membrane))
            .collect()
    }

    /// Tries each connector of the slot's membrane, each link that passes through it, and a new loop.
    pub(super) fn connector(
        &mut self,
        slot: usize,
        then: &mut dyn FnMut(&mut Self) -> Flow,
    ) -> Flow {
        let (membrane, first) = (
            self.image(self.pattern.slots[slot].parent),
            self.pattern.slots[slot].ends.start,
        );
        let mut options: Vec<(usize, Option<PortId>)> =
            match (self.anchor(first), self.anchor(first + 1)) {
                (Some(port), _) => vec![(0, Some(port))],
                (_, Some(port)) => vec![(1, Some(port))],
                _ => self
                    .passing(membrane)
                    .into_iter()
                    .map(Some)
                    .chain([None])
                    .map(|port| (0, port))
                    .collect(),
            };
        // A connector that is there is taken as it is; to cut beside it would leave a context a needless one.
        let is_there = |m: &Matcher, node: NodeId| {
            m.graph.class(node) == Class::Connector
                && m.graph[node].parent == membrane
                && m.slot_of(node).is_none()
        };
        options.retain(|(_, port)| {
            port.is_none_or(|port| {
                self.graph.passes(port, membrane) && !is_there(self, self.graph.owner(port))
            })
        });
        self.miss(|m| Obstacle::Missing(m.describe(slot)))?;
        for (side, outer) in options {
            self.meter.spend(1)?;
            let mark = self.trail.len();
            let near = match outer {
                Some(outer) if is_there(self, self.graph.neighbour(outer)) => {
                    self.graph.peer(outer)
                }
                _ => {
                    let connector = self.cut(outer, membrane);
                    self.graph.port(connector, 0)
                }
            };
            let node = self.graph.owner(near);
            let far = self.graph.port(node, 1 - self.graph.position(near));
            self.take(slot, node);
            if self.attach(first + side, near) && self.attach(first + 1 - side, far) {
                then(self)?;
            }
            self.undo(mark);
        }
        Ok(())
    }

    /// Settles a typed context that is, or must be, the one atom at the end of a placed link. `None` otherwise.
    pub(super) fn unary(&mut self, slot: usize) -> Option<bool> {
        let (Role::Typed(name, demand), ends) = (
            self.pattern.slots[slot].role,
            self.pattern.slots[slot].ends.clone(),
        ) else {
            return None;
        };
        let port = self
            .graph
            .peer(self.anchor(ends.start).filter(|_| ends.len() == 1)?);
        let node = self.graph.owner(port);
        if self.graph[node].arity != 1 {
            return (demand == Demand::Unary && self.nearest.is_none()).then_some(false);
        }
        let here = self.graph[node].parent == self.image(self.pattern.slots[slot].parent)
            && self.slot_of(node).is_none();
        let (true, Meaning::Atom(atom)) =
            (here, self.reducer.labels.meaning(self.graph[node].label))
        else {
            return Some(false);
        };
        self.take(slot, node);
        Some(self.attach(ends.start, port) && self.values.bind(name, Value::Unary(atom)))
    }

    /// Tries each graph that a typed context can stand for: connected atoms, or with two links a bare link.
    pub(super) fn ground(&mut self, slot: usize, next: usize, sink: Sink) -> Flow {
        let ends = self.pattern.slots[slot].ends.clone();
        if ends.len() == 2 {
            self.connector(slot, &mut |matcher| {
                matcher.with_value(slot, vec![matcher.image(slot)], next, sink)
            })?;
        }
        self.miss(|m| Obstacle::Typed(m.describe(slot)))?;
        self.ground_from(slot, ends.start, next, sink)
    }

    fn ground_from(&mut self, slot: usize, end: usize, next: usize, sink: Sink) -> Flow {
        let (mark, place) = (self.trail.len(), self.pattern.slots[slot].clone());
        if end == place.ends.end {
            if let Some(atoms) = self.flood(slot) {
                self.with_value(slot, atoms, next, sink)?;
            }
            self.undo(mark);
            return Ok(());
        }
        let ports: Vec<PortId> = match self.anchor(end) {
            Some(outer) => vec![self.graph.peer(outer)],
            None => self
                .leftover(place.parent)
                .flat_map(|node| self.graph.ports(node))
                .collect(),
        };
        for port in ports {
            self.meter.spend(1)?;
            if self.attach(end, port) {
                deeper(|| self.ground_from(slot, end + 1, next, sink))?;
            }
            self.undo(mark);
        }
        Ok(())
    }

    /// Takes the atoms behind the context's links, if they are connected and have no other way out.
    fn flood(&mut self, slot: usize) -> Option<Vec<NodeId>> {
        let place = self.pattern.slots[slot].clone();
        let membrane = self.image(place.parent);
        let mut atoms = Vec::new();
        let mut pending = vec![self.graph.owner(self.port_of(place.ends.clone().next()?))];
        while let Some(node) = pending.pop() {
            match self.slot_of(node) {
                Some(owner) if owner == slot => continue,
                None if self.graph.class(node) == Class::Atom
                    && self.graph[node].parent == membrane =>
                {
                    self.take(slot, node)
                }
                _ => return None,
            }
            atoms.push(node);
            let inward = self
                .graph
                .ports(node)
                .filter(|port| self.end_of(*port).is_none());
            pending.extend(inward.map(|port| self.graph.neighbour(port)));
        }
        // Each listed link leaves the graph, or else is cut from another that is listed.
        let is_exit = |port: PortId| {
            let inside = |port: PortId| self.slot_of(self.graph.owner(port)) == Some(slot);
            inside(port)
                && (!inside(self.graph.peer(port)) || self.end_of(self.graph.peer(port)).is_some())
        };
        place
            .ends
            .map(|end| self.port_of(end))
            .all(is_exit)
            .then_some(atoms)
    }

    fn with_value(&mut self, slot: usize, atoms: Vec<NodeId>, next: usize, sink: Sink) -> Flow {
        let (Role::Typed(name, demand), ends) = (
            self.pattern.slots[slot].role,
            self.pattern.slots[slot].ends.clone(),
        ) else {
            return Ok(());
        };
        self.meter.spend(atoms.len())?;
        let known = self.values.0.len();
        let agrees = demand == Demand::Ground || {
            let link = |port: PortId| match self.end_of(port) {
                Some(_) => link_number(port),
                None => self.link_at(port),
            };
            let links: Vec<Link> = ends.map(|end| link(self.port_of(end))).collect();
            let value = Value::of(&self.writer(&link).terms(atoms), &links);
            value.is_some_and(|value| self.values.bind(name, value))
        };
        if agrees {
            self.run(next, sink)?;
        }
        self.values.0.truncate(known);
        Ok(())
    }
}
