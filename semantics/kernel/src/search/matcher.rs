//! A match in progress, and how its choices are taken back.

use std::borrow::Cow;

use lmno_budget::{Limit, Meter, deeper};

use super::graph::{Graph, ROOT};
use crate::derivation::Substitution;
use crate::name::Ident;
use crate::rule::RuleParts;
use crate::term::Term;

/// Whether the search is over, because a match was accepted.
pub type Found = Result<bool, Limit>;

/// Judges a match, given the unrolled head and θ.
pub type Visit<'v> = &'v mut dyn FnMut(&Term, &Substitution) -> Found;

/// The rest of the search.
pub type Then<'t, 'a> = &'t dyn Fn(&mut Matcher<'a>) -> Found;

/// A change to the graph of the process.
enum Undo {
    Node(usize),
    Port(usize),
    Cut,
}

pub struct Matcher<'a> {
    pub rule: Cow<'a, RuleParts>,
    pub quantified: bool,
    pub meter: &'a Meter<'a>,
    /// The process. Its nodes from `shapes.len()` on are cuts.
    pub process: Graph,
    pub shapes: Vec<Option<usize>>,
    /// How many nodes and links it had at first.
    pub capacity: usize,
    /// The head, as far as it is unrolled. Its ports are called ends.
    pub head: Graph,
    pub tally: Tally,
    /// Whether a match was passed over for no sure reason, so that to find none settles nothing.
    pub gave_up: bool,
    trail: Vec<Undo>,
}

/// What the match has used so far.
#[derive(Clone, Copy, Default)]
pub struct Tally {
    /// The atoms, membranes and connectors that the process itself has.
    pub taken: usize,
    /// The cuts in links that were whole.
    pub severed: usize,
    pub cuts: usize,
    /// No name of the process, the rule or the copies has a higher number.
    pub number: u32,
}

impl<'a> Matcher<'a> {
    pub fn new(
        process: &Term,
        rule: Cow<'a, RuleParts>,
        quantified: bool,
        meter: &'a Meter,
    ) -> Matcher<'a> {
        let process = Graph::of_process(process);
        let names = process.ports.iter().map(|port| port.name);
        let names = names.chain(rule.variables().filter_map(|variable| variable.name()));
        let number = names.filter_map(Ident::number).max().unwrap_or(0);
        Matcher {
            rule,
            quantified,
            meter,
            shapes: process.shapes(),
            capacity: process.nodes.len() - (ROOT + 1) + process.ports.len() / 2,
            process,
            head: Graph::new(),
            tally: Tally {
                number,
                ..Tally::default()
            },
            gave_up: false,
            trail: Vec::new(),
        }
    }

    /// Makes a choice, goes on from it, and then leaves everything as it was.
    pub fn attempt(&mut self, choice: impl FnOnce(&mut Self) -> Found) -> Found {
        self.meter.spend(1)?;
        let (mark, tally, nodes) = (self.trail.len(), self.tally, self.head.nodes.len());
        let found = deeper(|| choice(self));
        for undo in self.trail.drain(mark..).rev() {
            match undo {
                Undo::Node(at) => {
                    let mate = self.process.nodes[at].mate.take();
                    mate.inspect(|node| self.head.nodes[*node].mate = None);
                }
                Undo::Port(at) => {
                    let mate = self.process.ports[at].mate.take();
                    mate.inspect(|end| self.head.ports[*end].mate = None);
                }
                Undo::Cut => self.process.uncut(),
            }
        }
        self.head.truncate(nodes);
        self.tally = tally;
        found
    }

    /// The membrane of the process in which a node of the head must lie.
    pub fn area(&self, node: usize) -> usize {
        let membrane = &self.head.nodes[self.head.nodes[node].parent];
        membrane.mate.unwrap_or(ROOT)
    }

    /// Gives a node of the process to one of the head, unless it is taken.
    pub fn take(&mut self, node: usize, image: usize) -> bool {
        let is_left = self.process.nodes[image].mate.is_none();
        if is_left {
            self.head.nodes[node].mate = Some(image);
            self.process.nodes[image].mate = Some(node);
            self.tally.taken += usize::from(image < self.shapes.len());
            self.trail.push(Undo::Node(image));
        }
        is_left
    }

    /// The port at which the other end of a link of the head is placed.
    pub fn anchor(&self, end: usize) -> Option<usize> {
        self.head.ports[self.head.peer(end)].mate
    }

    /// Places an end at a port, unless the port is taken or is not linked to the anchor.
    pub fn attach(&mut self, end: usize, port: usize) -> bool {
        let fits = self.process.ports[port].mate.is_none()
            && (self.anchor(end)).is_none_or(|anchor| anchor == self.process.peer(port));
        if fits {
            self.head.ports[end].mate = Some(port);
            self.process.ports[port].mate = Some(end);
            self.trail.push(Undo::Port(port));
        }
        fits
    }

    /// As [`Graph::cut`].
    pub fn cut(&mut self, port: Option<usize>, membrane: usize) -> usize {
        let is_whole = |port: usize| {
            self.process.ports[port]
                .node
                .max(self.process.neighbour(port))
                < self.shapes.len()
        };
        self.tally.severed += usize::from(port.is_some_and(is_whole));
        self.tally.cuts += 1;
        self.trail.push(Undo::Cut);
        let fresh = self.fresh("L");
        self.process.cut(port, membrane, fresh)
    }

    pub fn fresh(&mut self, stem: &str) -> Ident {
        self.tally.number += 1;
        Ident::numbered(stem.into(), self.tally.number)
    }
}
