//! Removes every connector at which no link turns, by (E7)–(E10).

use std::sync::LazyLock;

use lmno_budget::{Budget, Limit, deeper};
use lmno_kernel::derivation::{Axiom, Step};
use rustc_hash::FxHashMap;

use super::Layout;
use super::script::{DROP_LEFT, Lemma, SWAP};
use crate::egraph::lemma;
use crate::graph::{NodeId, Way};
use crate::label::Class;

static PAIR_UP: Lemma = LazyLock::new(|| lemma("((l,h),c)", "((c,h),l)"));

impl Layout {
    /// Clears the list of `membrane`, which lies at `depth`, and then those within it.
    ///
    /// A connector that does not turn has an end here or leads down, so none ever needs to move up.
    pub(super) fn absorb_connectors(
        &mut self,
        membrane: NodeId,
        depth: u32,
        budget: &Budget,
    ) -> Result<(), Limit> {
        while self.absorb_round(membrane, depth) {
            budget.check()?;
        }
        let list = self.lists[membrane as usize].clone();
        for (index, &node) in list.iter().enumerate() {
            if self.named.graph.class(node) == Class::Membrane {
                let mut script = std::mem::take(&mut self.script);
                let done = script.within(index, list.len(), depth, |script, depth| {
                    std::mem::swap(script, &mut self.script);
                    let done = deeper(|| self.absorb_connectors(node, depth + 1, budget));
                    std::mem::swap(script, &mut self.script);
                    done
                });
                self.script = script;
                done?;
            }
        }
        Ok(())
    }

    /// The atom that can absorb a connector, or the membrane that it can enter. `X=X` is its own host.
    fn host(&self, connector: NodeId) -> Option<NodeId> {
        let graph = &self.named.graph;
        if graph.class(connector) != Class::Connector || graph.turn(connector).is_some() {
            return None;
        }
        let ends = [0, 1].map(|side| graph.neighbour(graph.port(connector, side)));
        let ways = ends.map(|end| graph.way(graph[connector].parent, end));
        match ways {
            [Way::Here, _] => Some(ends[0]),
            [_, Way::Here] => Some(ends[1]),
            [Way::Down(child), _] | [_, Way::Down(child)] => Some(child),
            [Way::Up, Way::Up] => None,
        }
    }

    /// Puts as many connectors as possible behind their hosts, with one permutation, and merges them in.
    fn absorb_round(&mut self, membrane: NodeId, depth: u32) -> bool {
        let list = &self.lists[membrane as usize];
        let mut guests: FxHashMap<NodeId, Vec<NodeId>> = FxHashMap::default();
        let mut host_of: FxHashMap<NodeId, NodeId> = FxHashMap::default();
        for &node in list {
            if let Some(host) = self
                .host(node)
                .filter(|host| !guests.contains_key(&node) && !host_of.contains_key(host))
            {
                host_of.insert(node, host);
                guests.entry(host).or_default().push(node);
            }
        }
        if host_of.is_empty() {
            return false;
        }
        let stay: Vec<NodeId> = list
            .iter()
            .copied()
            .filter(|node| !host_of.contains_key(node))
            .collect();
        let loops: Vec<NodeId> = list
            .iter()
            .copied()
            .filter(|node| host_of.get(node) == Some(node))
            .collect();
        let with_guests = stay.iter().flat_map(|host| {
            [host]
                .into_iter()
                .chain(guests.get(host).into_iter().flatten())
        });
        let order: Vec<NodeId> = with_guests.chain(&loops).copied().collect();
        let rank: FxHashMap<NodeId, u32> = order.iter().copied().zip(0..).collect();
        self.script.permute(
            &list.iter().map(|node| rank[node]).collect::<Vec<u32>>(),
            depth,
        );

        for (index, &node) in order.iter().enumerate() {
            let at = depth + (order.len() - 1 - index) as u32;
            match host_of.get(&node) {
                None => {}
                Some(&host) if host == node => self.drop_loop(node, stay.is_empty(), at),
                Some(&host) if host == stay[0] => {
                    self.script.apply(&SWAP, at);
                    self.merge(node, host, at);
                }
                Some(&host) => {
                    self.script.apply(&PAIR_UP, at);
                    self.merge(node, host, at + 1);
                    self.script.apply(&SWAP, at);
                }
            }
            // Once the first of nothing but loops is `()`, the next one stands beside it.
            if stay.is_empty() && index + 1 < order.len() {
                self.script.apply(&DROP_LEFT, at - 1);
            }
        }
        self.lists[membrane as usize] = stay;
        true
    }

    /// Turns `X=X` into `()` if it is `alone`, and otherwise `L, X=X` into `L`.
    fn drop_loop(&mut self, connector: NodeId, alone: bool, depth: u32) {
        let e7 = Axiom::E7 {
            x: self.named.links(connector)[0],
        };
        if alone {
            self.script.forward(e7, depth);
        } else {
            self.script.apply(&SWAP, depth);
            self.script.forward(e7, depth + 1);
            self.script.apply(&DROP_LEFT, depth);
        }
        self.named.graph.remove(connector);
    }

    /// Turns `connector, host` into the host alone.
    fn merge(&mut self, connector: NodeId, host: NodeId, depth: u32) {
        let (graph, names) = (&mut self.named.graph, &mut self.named.names);
        if graph.class(host) == Class::Membrane {
            self.script.push(Step::forward(Axiom::E10, depth).inverse());
            self.script.apply(&SWAP, depth + 1);
            graph.set_parent(connector, host);
            self.lists[host as usize].push(connector);
            return;
        }
        let side = u32::from(graph.neighbour(graph.port(connector, 0)) != host);
        if side == 1 {
            self.script.forward(Axiom::E8, depth + 1);
        }
        let (near, far) = (graph.port(connector, side), graph.port(connector, 1 - side));
        let port = graph.peer(near);
        self.script.forward(
            Axiom::E9 {
                x: names[near as usize],
                port: graph.position(port),
            },
            depth,
        );
        names[port as usize] = names[far as usize];
        graph.splice(connector);
    }
}
