//! A state, indexed for matching.

use std::cell::OnceCell;
use std::rc::Rc;

use lmno_budget::{Budget, Limit};
use lmno_congruence::canonical::Order;
use lmno_congruence::graph::{Children, Graph, NodeId};
use lmno_congruence::label::{Class, Label, Labels, Meaning};
use lmno_kernel::program::Program;
use lmno_kernel::term::{Kind, Term};
use lmno_kernel::world::World;
use lmno_syntax::ProgramExt;

/// A graph without needless connectors, its top-level rules included.
pub(crate) struct Site {
    pub graph: Graph,
    /// Sorted by label, then by rank.
    pub children: Children,
    order: Order,
    world: OnceCell<Rc<World>>,
}

impl Site {
    pub fn new(graph: Graph, budget: &Budget) -> Result<Site, Limit> {
        let order = Order::of(&graph, budget)?;
        let mut children = graph.children();
        children.sort_by_key(|node| (graph[node].label, order.rank[node as usize]));
        Ok(Site {
            graph,
            children,
            order,
            world: OnceCell::new(),
        })
    }

    /// This graph as a part of another state.
    pub fn within(mut self, world: &Rc<World>) -> Site {
        self.world = world.clone().into();
        self
    }

    pub fn world(&self, labels: &Labels) -> &Rc<World> {
        (self.world).get_or_init(|| World::of(&Program::split(&marked(&self.graph, labels))).into())
    }

    /// The position of a node in the canonical order.
    pub fn rank(&self, node: NodeId) -> u32 {
        self.order.rank[node as usize]
    }

    /// The nodes with this label in `membrane` whose rank is above `floor`, by rank.
    pub fn candidates(&self, membrane: NodeId, label: Label, floor: u32) -> &[NodeId] {
        let children = self.children.of(membrane);
        let start = children
            .partition_point(|node| (self.graph[*node].label, self.rank(*node)) <= (label, floor));
        let rest = &children[start..];
        &rest[..rest.partition_point(|node| self.graph[*node].label == label)]
    }

    /// The rules directly in `membrane`.
    pub fn rules(&self, membrane: NodeId) -> impl Iterator<Item = NodeId> + '_ {
        self.children
            .of(membrane)
            .iter()
            .copied()
            .filter(|node| self.graph.class(*node) == Class::Rule)
    }

    /// The connectors: each is where a link turns.
    pub fn connectors(&self) -> impl Iterator<Item = NodeId> + '_ {
        self.graph
            .nodes()
            .filter(|node| self.graph.class(*node) == Class::Connector)
    }

    /// The nodes of two parts that an automorphism swaps, taking `node` to one of lower rank. May be none.
    pub fn twins(&self, node: NodeId) -> impl ExactSizeIterator<Item = NodeId> + '_ {
        let rank = self.rank(node) as usize;
        let (offset, size) = self.order.entries[rank].twin;
        let start = rank - offset as usize;
        self.order.entries[start - size as usize..start + size as usize]
            .iter()
            .map(|entry| entry.node)
    }
}

/// All that the whole state is asked about: its [marked](Label::is_marked) nodes, without their links and membranes.
pub(crate) fn marked(graph: &Graph, labels: &Labels) -> Term {
    let own = graph.nodes().map(|node| graph[node].label);
    let items =
        own.filter(|label| label.is_marked())
            .filter_map(|label| match labels.meaning(label) {
                Meaning::Atom(name) => Some(Term::atom(name, Vec::new())),
                Meaning::Rule(rule) => Some(Kind::Rule(rule).into()),
                _ => None,
            });
    Term::list(items)
}
