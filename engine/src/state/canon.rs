//! The canonical encoding of a molecule.
//!
//! Ports are ordered, so a root fixes the order of all that links reach from it,
//! of the membranes around that, and of what is one of a kind among the members of
//! those or the ends of a hyperlink. What is left falls into pieces, which are encoded in the same way and
//! sorted. A race, or else colours, narrow down the roots; the least encoding over them wins.
//! Colours are hashes, but they only guide the choice: equal ones cost time.

use std::cmp::Ordering::{Equal, Greater, Less};
use std::collections::hash_map::Entry;

use lmno_budget::{Limit, deeper};
use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::pack::{Numbered, Packing};
use super::put;
use super::spread::{Root, mix, position, spread};
use crate::faults::planted;
use crate::graph::{NONE, NodeId};
use crate::label::Label;

/// How often colours are refined before the remaining roots are all tried.
const ROUNDS: usize = 8;

/// The most roots that are raced against each other.
const MOST_RUNNERS: u32 = 32;

/// How many records they are first compared on.
const FIRST_HEAT: usize = 10;

enum Race {
    /// The canonical encoding is written.
    Done,
    Won(NodeId),
    Open,
}

impl Packing<'_> {
    /// Appends an encoding of the connected, unvisited `nodes`: the canonical one if `thorough`.
    /// Says whether it is the canonical one.
    pub fn piece(&mut self, nodes: &[NodeId], thorough: bool) -> Result<bool, Limit> {
        let first = planted!(self.machine.fault, FirstRootTaken).then_some(nodes[0]);
        if let Some(root) = self.odd_one_out(nodes).or(first) {
            return self.encode((root, false), nodes, thorough, None);
        }
        match self.race(nodes) {
            Race::Done => return Ok(true),
            Race::Won(root) => return self.encode((root, false), nodes, thorough, None),
            Race::Open => {}
        }
        let roots = self.roots(nodes);
        if roots.len() == 1 || !thorough {
            return Ok(self.encode(roots[0], nodes, thorough, None)? && roots.len() == 1);
        }

        let start = self.memory.output.len();
        let mut best: Option<Vec<u8>> = None;
        let mut tried: FxHashMap<Vec<u8>, Vec<NodeId>> = FxHashMap::default();
        let mut orbits = Orbits::default();
        for root in roots {
            let connector = self.graph[root.0].label == Label::CONNECTOR;
            if !connector && !orbits.first_try(root.0) {
                continue;
            }
            self.meter.spend(nodes.len())?;
            // Two roots that give the same encoding, canonical or not, are related by an automorphism.
            let mut order = Vec::new();
            let canonical = self.encode(root, nodes, false, Some(&mut order))?;
            let mut encoding = self.memory.output.split_off(start);
            match tried.entry(encoding.clone()) {
                Entry::Occupied(earlier) => {
                    earlier
                        .get()
                        .iter()
                        .zip(order)
                        .for_each(|(a, b)| orbits.join(*a, b));
                    continue;
                }
                Entry::Vacant(new) => new.insert(order),
            };
            if !canonical {
                self.encode(root, nodes, true, None)?;
                encoding = self.memory.output.split_off(start);
            }
            best = best.into_iter().chain([encoding]).min();
        }
        self.memory.output.extend(best.unwrap_or_default());
        Ok(true)
    }

    /// A node whose label no other has, if the labels' bits show one.
    fn odd_one_out(&self, nodes: &[NodeId]) -> Option<NodeId> {
        let bit = |node: &NodeId| self.graph[*node].label.bit();
        let (mut once, mut twice) = (0, Label::CONNECTOR.bit());
        for bit in nodes.iter().map(bit) {
            twice |= once & bit;
            once |= bit;
        }
        let alone = once & !twice;
        let lowest = alone & alone.wrapping_neg();
        nodes.iter().find(|node| bit(node) == lowest).copied()
    }

    /// Looks for the node of the rarest label that gives the least records. Most fall behind within a few.
    fn race(&mut self, nodes: &[NodeId]) -> Race {
        let graph = self.graph;
        let bit = |label: Label| label.bit().trailing_zeros() as usize;
        let mut counts = [0; 64];
        nodes
            .iter()
            .for_each(|node| counts[bit(graph[*node].label)] += 1);
        counts[bit(Label::CONNECTOR)] = 0;
        let present = (0..64).filter(|bit| (1..=MOST_RUNNERS).contains(&counts[*bit]));
        let Some(rarest) = present.min_by_key(|bit| counts[*bit]) else {
            return Race::Open;
        };

        let runners = nodes
            .iter()
            .filter(|node| bit(graph[**node].label) == rarest);
        let (mut runners, start): (SmallVec<[NodeId; 32]>, _) =
            (runners.copied().collect(), self.memory.output.len());
        for distance in [FIRST_HEAT, 3 * FIRST_HEAT, usize::MAX] {
            let covered = self.heat(&mut runners, distance);
            if covered == nodes.len() && covered < distance {
                self.memory.output.push(0);
                return Race::Done;
            }
            self.memory.output.truncate(start);
            if let [winner] = runners[..] {
                return Race::Won(winner);
            }
            if covered < distance {
                break;
            }
        }
        Race::Open
    }

    /// Keeps the `runners` whose first records are the least, and appends those. Says how many nodes they visit.
    fn heat(&mut self, runners: &mut SmallVec<[NodeId; 32]>, distance: usize) -> usize {
        // The best records so far lie from `start` to `end`, and those of the runner after them.
        let (start, mut end, mut covered) = (self.memory.output.len(), self.memory.output.len(), 0);
        for root in std::mem::take(runners) {
            let (visited, numbered) = (self.memory.order.len(), self.numbered);
            let (mut standing, mut seen) = (if start == end { Less } else { Equal }, end);
            let mut is_level = |output: &[u8]| {
                while standing == Equal && seen < output.len() {
                    standing = output[seen].cmp(&output[seen - (end - start)]);
                    seen += 1;
                }
                standing != Greater
            };
            let (place, fault, mut records) = (
                (self.home, &mut self.numbered),
                self.machine.fault,
                0..distance,
            );
            let go_on = |output: &[u8]| records.next().is_some() && is_level(output);
            spread(self.graph, self.memory, place, (root, false), fault, go_on);
            is_level(&self.memory.output);
            if standing == Less {
                runners.clear();
                covered = self.memory.order.len() - visited;
                self.memory.output.drain(start..end);
                end = self.memory.output.len();
            }
            runners.extend((standing != Greater).then_some(root));
            self.memory.output.truncate(end);
            self.unvisit(visited, numbered);
        }
        covered
    }

    /// The nodes of the rarest colour.
    fn roots(&mut self, nodes: &[NodeId]) -> Vec<Root> {
        let (graph, mut classes) = (self.graph, 0);
        let kind = |n: NodeId| self.memory.kind(graph, n);
        let mut coloured: Vec<(u64, NodeId)> = nodes.iter().map(|n| (kind(*n), *n)).collect();
        self.memory.colours.resize(graph.size() as usize, 0);
        for round in 0.. {
            coloured.sort_unstable();
            let runs = || coloured.chunk_by(|a, b| a.0 == b.0);
            let rarest = runs().min_by_key(|run| run.len()).unwrap_or_default();
            let before = std::mem::replace(&mut classes, runs().count());
            if rarest.len() == 1 || classes == before || round == ROUNDS {
                let ways = |&(_, node): &(u64, NodeId)| {
                    let count = 1 + usize::from(graph[node].label == Label::CONNECTOR);
                    [(node, false), (node, true)].into_iter().take(count)
                };
                return rarest.iter().flat_map(ways).collect();
            }
            for &(colour, node) in &coloured {
                self.memory.colours[node as usize] = colour;
            }
            self.colour_hyperlinks(&coloured);
            coloured
                .iter_mut()
                .for_each(|entry| entry.0 = self.refined(entry.1));
        }
        unreachable!("the last round returns")
    }

    fn colour_hyperlinks(&mut self, coloured: &[(u64, NodeId)]) {
        let (graph, notes) = (self.graph, &mut self.memory.hyperlinks);
        if notes.is_empty() {
            return;
        }
        let ends = coloured.iter().filter(|end| graph[end.1].label.is_end());
        let ends = ends.map(|&(colour, end)| (colour, graph[end].tag().hyperlink() as usize));
        ends.clone().for_each(|(_, at)| notes[at].colour = 0);
        ends.for_each(|(colour, at)| {
            notes[at].colour = notes[at].colour.wrapping_add(mix(colour, 2))
        });
    }

    /// A hash of the colours of a node, its neighbours, its membrane, its members and its hyperlink.
    fn refined(&self, at: NodeId) -> u64 {
        let (graph, notes) = (self.graph, &self.memory.notes);
        let colour = |node: NodeId| self.memory.colours[node as usize];
        let position = |port| position(graph, port);
        let node = &graph[at];
        let around = match notes[node.parent as usize].number {
            _ if node.parent == self.home => 0,
            NONE => colour(node.parent),
            number => number.into(),
        };
        let links = node.ports().map(|port| {
            mix(
                mix(colour(graph.neighbour(port)), position(port)),
                position(graph.link(port)),
            )
        });
        let members = graph
            .members(at)
            .filter(|member| !notes[*member as usize].packed);
        let members = members.map(|member| mix(colour(member), 1));
        let hyperlink = match node.label.is_end() {
            true => self.memory.hyperlinks[node.tag().hyperlink() as usize].colour,
            false => 0,
        };
        mix(
            mix(colour(at), around),
            links.chain(members).fold(hyperlink, u64::wrapping_add),
        )
    }

    /// Appends the encoding of `nodes` from `root`. Says whether no choice in its pieces was left untried.
    fn encode(
        &mut self,
        root: Root,
        nodes: &[NodeId],
        thorough: bool,
        order: Option<&mut Vec<NodeId>>,
    ) -> Result<bool, Limit> {
        let (start, numbered) = (self.memory.order.len(), self.numbered);
        let place = (self.home, &mut self.numbered);
        spread(
            self.graph,
            self.memory,
            place,
            root,
            self.machine.fault,
            |_| true,
        );
        let canonical = if self.memory.order.len() - start == nodes.len() {
            self.memory.output.push(0);
            true
        } else {
            deeper(|| self.pieces(nodes, thorough))?
        };

        if let Some(order) = order {
            order.extend(&self.memory.order[start..]);
        }
        self.unvisit(start, numbered);
        Ok(canonical)
    }

    /// Takes back the numbers of the nodes from `start` on in the order, and of the hyperlinks beyond `numbered`.
    fn unvisit(&mut self, start: usize, numbered: Numbered) {
        let memory = &mut *self.memory;
        if self.numbered.hyperlinks > numbered.hyperlinks {
            let nodes = memory.order[start..].iter().map(|node| &self.graph[*node]);
            for end in nodes.filter(|node| node.label.is_end()) {
                let number = &mut memory.hyperlinks[end.tag().hyperlink() as usize].number;
                if *number >= numbered.hyperlinks {
                    *number = NONE;
                }
            }
        }
        for node in memory.order.drain(start..) {
            memory.notes[node as usize].number = NONE;
        }
        self.numbered = numbered;
    }

    /// Appends the pieces into which the unvisited ones of `nodes` fall.
    fn pieces(&mut self, nodes: &[NodeId], thorough: bool) -> Result<bool, Limit> {
        self.meter.spend(nodes.len() / 8)?;
        let (start, begun) = (self.memory.output.len(), self.tick());
        let (mut piece, mut encodings, mut canonical) = (Vec::new(), Vec::new(), true);
        for &node in nodes {
            let note = self.note(node);
            if note.number == NONE && note.met < begun {
                self.gather(node, &mut piece);
                canonical &= self.piece(&piece, thorough)?;
                encodings.push(self.memory.output.split_off(start));
            }
        }
        if !planted!(self.machine.fault, PiecesUnsorted) {
            encodings.sort_unstable();
        }
        put(&mut self.memory.output, encodings.len() as u64);
        self.memory.output.extend(encodings.concat());
        Ok(canonical)
    }
}

/// Sets of nodes that automorphisms map to each other.
#[derive(Default)]
struct Orbits {
    /// For a node that does not lead its set, one nearer to the leader.
    leaders: FxHashMap<NodeId, NodeId>,
    /// The leaders of the sets from which a root was tried.
    tried: FxHashSet<NodeId>,
}

impl Orbits {
    fn leader(&mut self, node: NodeId) -> NodeId {
        let mut leader = node;
        while let Some(&next) = self.leaders.get(&leader) {
            if let Some(&further) = self.leaders.get(&next) {
                self.leaders.insert(leader, further);
            }
            leader = next;
        }
        leader
    }

    fn join(&mut self, a: NodeId, b: NodeId) {
        let (a, b) = (self.leader(a), self.leader(b));
        if a != b {
            self.leaders.insert(b, a);
            if self.tried.contains(&b) {
                self.tried.insert(a);
            }
        }
    }

    /// Whether no root was tried yet from the set of `node`. From now on one has been.
    fn first_try(&mut self, node: NodeId) -> bool {
        let leader = self.leader(node);
        self.tried.insert(leader)
    }
}
