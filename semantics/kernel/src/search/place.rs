//! Tries every place for each atom and membrane of a head.

use std::ops::Range;

use rustc_hash::FxHashSet;

use super::graph::Graph;
use super::matcher::{Found, Matcher, Then};
use crate::term::Kind;

impl<'a> Matcher<'a> {
    /// Places the atoms and membranes among these nodes of the head, and the membranes around all of them.
    pub fn place(&mut self, nodes: Range<usize>, then: Then<'_, 'a>) -> Found {
        let outermost_open = |first: usize| {
            let around = self
                .head
                .around(first)
                .skip(usize::from(!self.head.is_solid(first)));
            let open = around.take_while(|node| self.head.nodes[*node].mate.is_none());
            Some((open.last()?, first..nodes.end))
        };
        let Some((node, nodes)) = nodes.clone().find_map(outermost_open) else {
            return then(self);
        };
        let (area, mut tried) = (self.area(node), FxHashSet::default());
        for index in 0..self.process.nodes[area].children.len() {
            let image = self.process.nodes[area].children[index];
            if self.process.nodes[image].mate.is_some() || !self.alike(node, image) {
                continue;
            }
            // Pruning: to swap two congruent items that have no link leaves the process as it is.
            if self.shapes[image].is_none_or(|shape| tried.insert(shape))
                && self.attempt(|m| Ok(m.bind(node, image) && m.place(nodes.clone(), then)?))?
            {
                return Ok(true);
            }
        }
        self.meter
            .spend(self.process.nodes[area].children.len() / 8)?;
        Ok(false)
    }

    /// Places a node, and with it the membranes around it and the atoms that it is linked to.
    pub fn bind(&mut self, node: usize, image: usize) -> bool {
        let mut pending = vec![(node, image)];
        while let Some((node, image)) = pending.pop() {
            let placed = self.head.nodes[node].mate;
            if placed == Some(image) {
                continue;
            }
            if placed.is_some() || !self.alike(node, image) || !self.take(node, image) {
                return false;
            }
            let (wanted, found) = (&self.head.nodes[node], &self.process.nodes[image]);
            pending.push((wanted.parent, found.parent));
            for (end, port) in wanted.ports.clone().zip(found.ports.clone()) {
                if !self.attach(end, port) {
                    return false;
                }
                if self.head.is_solid(self.head.neighbour(end)) {
                    pending.push((self.head.neighbour(end), self.process.neighbour(port)));
                }
            }
        }
        true
    }

    fn alike(&self, node: usize, image: usize) -> bool {
        let (wanted, found) = (&self.head.nodes[node], &self.process.nodes[image]);
        match (wanted.item.kind(), found.item.kind()) {
            (Kind::Atom(a), Kind::Atom(b)) => a.name == b.name && a.links.len() == b.links.len(),
            (Kind::Membrane(a), Kind::Membrane(b)) => {
                let holds = |graph: &Graph, children: &[usize], sort: fn(&Kind) -> bool| {
                    children.iter().any(|child| sort(graph.kind(*child)))
                };
                a.name == b.name
                    // Pruning: a membrane of nothing but atoms and membranes takes just as many.
                    && (wanted.children.len() == found.children.len()
                        || !wanted.children.iter().all(|c| self.head.is_solid(*c)))
                    // Only a rule context takes rules (reading 17).
                    && (holds(&self.head, &wanted.children, |k| matches!(k, Kind::RuleContext(_)))
                        || !holds(&self.process, &found.children, |k| matches!(k, Kind::Rule(_))))
            }
            _ => false,
        }
    }
}
