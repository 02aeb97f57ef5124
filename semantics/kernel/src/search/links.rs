//! Tries every place for each connector of a head, and for each link that a context lists.
//!
//! These may lie on any link that passes through their membrane, which (E9) and (E10) then cut.

use std::ops::Range;

use super::graph::{OUTSIDE, ROOT};
use super::matcher::{Found, Matcher, Then};
use crate::term::Kind;

impl<'a> Matcher<'a> {
    /// Tries for `end` each port that its link allows: of the process, of a new cut, or of a new loop.
    fn each_port(&mut self, end: usize, then: &dyn Fn(&mut Self, usize) -> Found) -> Found {
        let (area, process) = (self.area(self.head.ports[end].node), &self.process);
        // A link is not to be had once the head holds both its ends.
        let is_open = |port: &usize| match process.ports[*port].mate {
            Some(end) => self.anchor(end).is_none(),
            None => process.nodes[process.ports[*port].node].mate.is_none(),
        };
        let ports = (0..process.ports.len()).filter(|port| process.peer(*port) != *port);
        let outer_ports: Vec<Option<usize>> = match self.anchor(end) {
            Some(anchor) => vec![Some(anchor)],
            None => ports.filter(is_open).map(Some).chain([None]).collect(),
        };
        for outer in outer_ports {
            let inner = outer.map(|port| self.process.peer(port));
            let passes = outer
                .zip(inner)
                .is_none_or(|(a, b)| self.process.passes(a, b, area));
            let as_it_is = |m: &mut Self| inner.map_or(Ok(false), |port| then(m, port));
            let with_cut = |m: &mut Self| {
                let port = m.cut(outer, area);
                then(m, port)
            };
            if self.attempt(as_it_is)? || passes && self.attempt(with_cut)? {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Places the connectors among these nodes of the head.
    pub fn connect(&mut self, mut nodes: Range<usize>, then: Then<'_, 'a>) -> Found {
        let Some(node) = nodes.find(|node| self.head.is_connector(*node)) else {
            return then(self);
        };
        let end = self.head.nodes[node].ports.start;
        self.each_port(end, &|m, port| {
            let image = m.process.ports[port].node;
            let mut ports = m.process.nodes[image].ports.clone();
            let fits = m.process.is_connector(image)
                && m.process.nodes[image].parent == m.area(node)
                && m.take(node, image)
                && m.attach(end, port)
                && ports.any(|other| other != port && m.attach(end + 1, other));
            Ok(fits && m.connect(nodes.clone(), then)?)
        })
    }

    /// Once the head is unrolled: places the links that its contexts list, and parts its free links.
    pub fn finish_links(&mut self, then: Then<'_, 'a>) -> Found {
        let (nodes, ends) = (0..self.head.nodes.len(), 0..self.head.ports.len());
        let contexts = nodes.filter(|node| matches!(self.head.kind(*node), Kind::Context(_)));
        let (untyped, typed): (Vec<usize>, Vec<usize>) =
            contexts.partition(|node| self.head.nodes[*node].item.is_untyped_context());
        let ports = |node: &usize| self.head.nodes[*node].ports.clone();
        let listed: Vec<usize> = typed.iter().chain(&untyped).flat_map(ports).collect();
        self.list(&listed, &|m| m.part(ends.clone(), then))
    }

    /// Cuts the link at each free end that leads straight to another (reading 3), and in LMNtal at
    /// every free end (reading 4). The connector goes to the rule's level, or else to any membrane on the way.
    fn part(&mut self, mut ends: Range<usize>, then: Then<'_, 'a>) -> Found {
        let needs_cut = |end: usize| {
            let port = self.head.ports[end].mate?;
            let aliased = self.process.ports[self.process.peer(port)].mate.is_some();
            (self.head.neighbour(end) == OUTSIDE && (aliased || !self.quantified)).then_some(port)
        };
        let Some(port) = ends.find_map(needs_cut) else {
            return then(self);
        };
        let passes = |at: &usize| self.process.passes(port, self.process.peer(port), *at);
        let membranes = self
            .head
            .nodes
            .iter()
            .filter(|node| node.item.as_membrane().is_some());
        let places: Vec<usize> = match passes(&ROOT) {
            true => vec![ROOT],
            false => membranes
                .filter_map(|node| node.mate)
                .filter(passes)
                .collect(),
        };
        for place in places {
            let with_cut = |m: &mut Self| {
                m.cut(Some(port), place);
                m.part(ends.clone(), then)
            };
            if self.attempt(with_cut)? {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// The full language: places ends that contexts list. Those of typed contexts come first.
    fn list(&mut self, ends: &[usize], then: Then<'_, 'a>) -> Found {
        let Some((&end, others)) = ends.split_first() else {
            return then(self);
        };
        let context = self.head.ports[end].node;
        self.each_port(end, &|m, port| {
            let fits = m.attach(end, port)
                && match m.head.nodes[context].item.is_untyped_context() {
                    true => m.leaves(port, m.area(context)),
                    false => end + 1 < m.head.nodes[context].ports.end || m.take_ground(context),
                };
            Ok(fits && m.list(others, then)?)
        })
    }

    /// Whether the link at `port` leads out of what the head leaves of `membrane`.
    fn leaves(&self, port: usize, membrane: usize) -> bool {
        let (process, node) = (&self.process, self.process.ports[port].node);
        let is_taken = |node: &usize| process.nodes[*node].mate.is_some();
        let is_inside = |node| process.around(node).find(is_taken) == Some(membrane);
        // Pruning: (E9) and (E10) would absorb a cut whose other link stays inside, and that θ is tried too.
        let is_cut = node >= self.shapes.len();
        let mut ports = process.nodes[node]
            .ports
            .clone()
            .filter(|at| *at == port || is_cut);
        is_inside(node) && ports.all(|at| !is_inside(process.neighbour(at)))
    }

    /// Gives a typed context the atoms behind its links, which must lie in its own membrane (reading 16).
    fn take_ground(&mut self, context: usize) -> bool {
        let ends = &self.head.ports[self.head.nodes[context].ports.clone()];
        let ports = ends.iter().filter_map(|end| end.mate);
        let mut pending: Vec<usize> = ports.map(|port| self.process.ports[port].node).collect();
        while let Some(image) = pending.pop() {
            let node = &self.process.nodes[image];
            if node.mate != Some(context) {
                let inward = node
                    .ports
                    .clone()
                    .filter(|at| self.process.ports[*at].mate.is_none());
                // A connector is ground only by itself.
                let fits = node.parent == self.area(context)
                    && (self.process.is_solid(image) || inward.clone().count() == 0);
                pending.extend(inward.map(|port| self.process.neighbour(port)));
                if !fits || !self.take(context, image) {
                    return false;
                }
            }
        }
        true
    }
}
