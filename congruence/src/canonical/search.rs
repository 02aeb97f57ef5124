//! The search for a canonical order.
//!
//! Numbering one node forces the numbers of its membranes, of all that its links reach, and of
//! each child of those membranes that has no look-alike. What is left falls into connected parts,
//! which are ordered one by one and then sorted. Where a part offers no node that stands out, colour
//! refinement looks for one; failing that each node of the smallest cell is tried, less those that
//! a discovered automorphism maps to one already tried. Hashes only steer the search: whatever
//! they do, equal orders are compared node by node.

use lmno_budget::{Budget, Limit, deeper};
use rustc_hash::FxHashMap;

use super::orbits::{Orbits, Start};
use super::{Entry, Order};
use crate::graph::{Children, Graph, NodeId, PortId, ROOT};
use crate::label::Class;
use crate::mix;

const UNSET: u32 = u32::MAX;

pub(super) fn order(graph: &Graph, budget: &Budget) -> Result<Order, Limit> {
    let size = graph.node_count();
    let mut search = Search {
        graph,
        budget,
        children: graph.children(),
        colour: colours(graph),
        order: Order {
            entries: Vec::with_capacity(size),
            rank: vec![UNSET; size],
        },
        visit: vec![0; size],
        visits: 0,
        scratch: Vec::new(),
        first_only: false,
        branchings: 0,
    };
    search.place(Entry {
        node: ROOT,
        flipped: false,
        twin: (0, 0),
    });
    search.arrange(&graph.nodes().collect::<Vec<NodeId>>())?;
    Ok(search.order)
}

/// A hash of the link at `port` that is blind to the direction of a connector.
fn link_colour(graph: &Graph, port: PortId, neighbour: u64) -> u64 {
    let side = |port: PortId| match graph.class(graph.owner(port)) {
        Class::Connector => 0,
        _ => u64::from(graph.position(port)),
    };
    mix(neighbour, side(port) << 32 | side(graph.peer(port)))
}

/// A first colouring, from each node's label, neighbours and children.
fn colours(graph: &Graph) -> Vec<u64> {
    let mut colour = vec![0u64; graph.node_count()];
    for node in graph.nodes() {
        let links = graph
            .ports(node)
            .map(|port| link_colour(graph, port, graph[graph.neighbour(port)].label.colour()));
        let own = mix(graph[node].label.colour(), links.fold(1, u64::wrapping_add));
        colour[node as usize] = colour[node as usize].wrapping_add(own);
        let parent = &mut colour[graph[node].parent as usize];
        *parent = parent.wrapping_add(mix(own, 1));
    }
    colour
}

struct Search<'a> {
    graph: &'a Graph,
    budget: &'a Budget,
    children: Children,
    colour: Vec<u64>,
    order: Order,
    visit: Vec<u32>,
    visits: u32,
    scratch: Vec<(u64, NodeId)>,
    /// Take the first of several starts instead of comparing them all.
    first_only: bool,
    branchings: usize,
}

/// A complete order of one part, with its description.
#[derive(Clone)]
struct Attempt {
    code: Vec<u64>,
    entries: Vec<Entry>,
}

impl Search<'_> {
    fn is_placed(&self, node: NodeId) -> bool {
        self.order.rank[node as usize] != UNSET
    }

    fn place(&mut self, entry: Entry) {
        self.order.rank[entry.node as usize] = self.order.entries.len() as u32;
        self.order.entries.push(entry);
    }

    /// Takes back the nodes from position `from` on, and appends them to `into`.
    fn take_back(&mut self, from: usize, into: &mut Vec<Entry>) {
        for entry in self.order.entries.drain(from..) {
            self.order.rank[entry.node as usize] = UNSET;
            into.push(entry);
        }
    }

    /// Orders nodes that have no link to a placed node.
    fn arrange(&mut self, nodes: &[NodeId]) -> Result<(), Limit> {
        let (members, ends) = self.split(nodes);
        if ends.len() == 1 {
            return self.arrange_part(&members);
        }
        let base = self.order.entries.len();
        let (mut code, mut entries) = (
            Vec::with_capacity(4 * nodes.len()),
            Vec::with_capacity(nodes.len()),
        );
        let mut parts = Vec::with_capacity(ends.len());
        for end in ends {
            let (code_start, start) = (code.len(), entries.len());
            self.arrange_part(&members[start..end])?;
            self.order.describe(self.graph, base, &mut code);
            self.take_back(base, &mut entries);
            parts.push((code_start..code.len(), start..end));
        }
        parts.sort_by(|a, b| code[a.0.clone()].cmp(&code[b.0.clone()]));
        let mut previous: &[u64] = &[];
        for (description, range) in parts {
            let repeats =
                std::mem::replace(&mut previous, &code[description.clone()]) == &code[description];
            for (offset, mut entry) in entries[range.clone()].iter().copied().enumerate() {
                if repeats
                    && (self.order.rank[self.graph[entry.node].parent as usize] as usize) < base
                {
                    entry.twin = (offset as u32, range.len() as u32);
                }
                self.place(entry);
            }
        }
        Ok(())
    }

    /// The nodes grouped into parts that links and containment connect, and where each part ends.
    fn split(&mut self, nodes: &[NodeId]) -> (Vec<NodeId>, Vec<usize>) {
        self.visits += 1;
        let (graph, rank, visits) = (self.graph, &self.order.rank, self.visits);
        let mut meet = |node: NodeId, members: &mut Vec<NodeId>| {
            if rank[node as usize] == UNSET
                && std::mem::replace(&mut self.visit[node as usize], visits) != visits
            {
                members.push(node);
            }
        };
        let (mut members, mut ends) = (Vec::with_capacity(nodes.len()), Vec::new());
        for &start in nodes {
            let mut next = members.len();
            meet(start, &mut members);
            if next == members.len() {
                continue;
            }
            while let Some(&node) = members.get(next) {
                meet(graph[node].parent, &mut members);
                graph
                    .ports(node)
                    .for_each(|port| meet(graph.neighbour(port), &mut members));
                self.children
                    .of(node)
                    .iter()
                    .for_each(|child| meet(*child, &mut members));
                next += 1;
            }
            ends.push(next);
        }
        (members, ends)
    }

    fn arrange_part(&mut self, part: &[NodeId]) -> Result<(), Limit> {
        if let Some(node) = self.least_unique(part) {
            return self.descend((node, false), part);
        }
        self.budget.check()?;
        let starts = self.smallest_cell(part)?;
        self.branchings += usize::from(starts.len() > 1);
        if starts.len() == 1 || self.first_only {
            return self.descend(starts[0], part);
        }

        let branchings = self.branchings;
        let first = self.attempt(starts[0], part)?;
        let deep = self.branchings > branchings;
        let mut best = first.clone();
        let mut orbits = Orbits::default();
        orbits.visit(starts[0]);
        for &start in &starts[1..] {
            if !orbits.visit(start) {
                continue;
            }
            self.budget.check()?;
            // One way down that repeats a known description shows the symmetry as well as all of them would.
            for first_only in [true, false].into_iter().skip(usize::from(!deep)) {
                self.first_only = first_only;
                let attempt = self.attempt(start, part)?;
                self.first_only = false;
                if let Some(same) = [&first, &best]
                    .into_iter()
                    .find(|known| known.code == attempt.code)
                {
                    orbits.merge(&same.entries, &attempt.entries);
                    break;
                }
                if !first_only && attempt.code < best.code {
                    best = attempt;
                }
            }
        }
        best.entries.into_iter().for_each(|entry| self.place(entry));
        Ok(())
    }

    fn attempt(&mut self, start: Start, part: &[NodeId]) -> Result<Attempt, Limit> {
        let base = self.order.entries.len();
        let mut attempt = Attempt {
            code: Vec::new(),
            entries: Vec::with_capacity(part.len()),
        };
        self.descend(start, part)?;
        self.order.describe(self.graph, base, &mut attempt.code);
        self.take_back(base, &mut attempt.entries);
        Ok(attempt)
    }

    /// Places `start` and all that it forces, then the rest of the part.
    fn descend(&mut self, start: Start, part: &[NodeId]) -> Result<(), Limit> {
        let (graph, base) = (self.graph, self.order.entries.len());
        self.reach(start);
        let mut next = base;
        while let Some(&entry) = self.order.entries.get(next) {
            for peer in Order::ports(graph, entry).map(|port| graph.peer(port)) {
                let node = graph.owner(peer);
                self.reach((
                    node,
                    graph.class(node) == Class::Connector && graph.position(peer) == 1,
                ));
            }
            if graph.class(entry.node) == Class::Membrane {
                self.reach_unique_children(entry.node);
            }
            next += 1;
        }
        if next - base == part.len() {
            return Ok(());
        }
        let rest: Vec<NodeId> = part
            .iter()
            .copied()
            .filter(|node| !self.is_placed(*node))
            .collect();
        deeper(|| self.arrange(&rest))
    }

    /// Places a node, after the membranes around it, unless it has its place.
    fn reach(&mut self, (node, flipped): Start) {
        let (base, mut at) = (self.order.entries.len(), node);
        while !self.is_placed(at) {
            self.place(Entry {
                node: at,
                flipped: flipped && at == node,
                twin: (0, 0),
            });
            at = self.graph[at].parent;
        }
        if self.order.entries.len() > base + 1 {
            self.order.entries[base..].reverse();
            for (entry, rank) in self.order.entries[base..].iter().zip(base as u32..) {
                self.order.rank[entry.node as usize] = rank;
            }
        }
    }

    fn reach_unique_children(&mut self, membrane: NodeId) {
        let mut open = std::mem::take(&mut self.scratch);
        let children = self.children.of(membrane).iter().copied();
        let children = children.filter(|child| {
            !self.is_placed(*child) && self.graph.class(*child) != Class::Connector
        });
        open.clear();
        open.extend(children.map(|child| (self.colour[child as usize], child)));
        open.sort_unstable();
        for cell in open
            .chunk_by(|a, b| a.0 == b.0)
            .filter(|cell| cell.len() == 1)
        {
            self.reach((cell[0].1, false));
        }
        self.scratch = open;
    }

    /// A node's colour, with the place of its parent if it has one.
    fn shade(&self, node: NodeId) -> u64 {
        mix(
            self.colour[node as usize],
            self.order.rank[self.graph[node].parent as usize].into(),
        )
    }

    /// The common case: the node of the least shade, if it is the only one.
    fn least_unique(&self, part: &[NodeId]) -> Option<NodeId> {
        let mut least = (u64::MAX, None);
        for &node in part
            .iter()
            .filter(|node| self.graph.class(**node) != Class::Connector)
        {
            let shade = self.shade(node);
            if shade <= least.0 {
                least = (shade, (shade < least.0).then_some(node));
            }
        }
        least.1
    }

    /// Refines the shades until a node stands out, nothing changes, or enough rounds have passed.
    fn smallest_cell(&mut self, part: &[NodeId]) -> Result<Vec<Start>, Limit> {
        let graph = self.graph;
        let mut shades: Vec<u64> = part.iter().map(|node| self.shade(*node)).collect();
        let mut index: FxHashMap<NodeId, usize> = FxHashMap::default();
        let (mut cells, mut rounds) = (0, 2 * part.len().ilog2() + 4);
        loop {
            let mut sorted: Vec<(u64, NodeId)> =
                shades.iter().copied().zip(part.iter().copied()).collect();
            sorted.sort_unstable();
            let chunks = || sorted.chunk_by(|a, b| a.0 == b.0);
            let sides = |node: NodeId| 1 + usize::from(graph.class(node) == Class::Connector);
            let size =
                |cell: &&[(u64, NodeId)]| cell.iter().map(|(_, node)| sides(*node)).sum::<usize>();
            let smallest = chunks().min_by_key(size).unwrap_or_default();
            if size(&smallest) == 1
                || rounds == 0
                || std::mem::replace(&mut cells, chunks().count()) == cells
            {
                let starts = smallest.iter().flat_map(|&(_, node)| {
                    [(node, false), (node, true)].into_iter().take(sides(node))
                });
                return Ok(starts.collect());
            }
            self.budget.check()?;
            rounds -= 1;
            if index.is_empty() {
                index = part.iter().copied().zip(0..).collect();
            }
            let shade = |node: NodeId| index.get(&node).map_or(0, |at| shades[*at]);
            let refined = part.iter().map(|&node| {
                let links = graph
                    .ports(node)
                    .map(|port| link_colour(graph, port, shade(graph.neighbour(port))));
                let inside = self
                    .children
                    .of(node)
                    .iter()
                    .map(|child| mix(shade(*child), 2));
                mix(
                    shade(node),
                    links
                        .chain(inside)
                        .fold(mix(shade(graph[node].parent), 3), u64::wrapping_add),
                )
            });
            shades = refined.collect();
        }
    }
}
