//! Turns an isomorphism into a proof, in steps that grow as `n log n`.
//!
//! Both processes are brought to lists without `()`s or needless connectors. The first is then
//! renamed and permuted into the second, whose own steps are taken in reverse. Each regrouping
//! is an instance of a small lemma that egg has proved.

mod avoid;
mod connectors;
mod script;

use std::hash::BuildHasher;

use lmno_budget::{Budget, Limit, deeper};
use lmno_kernel::derivation::{Axiom, Step};
use lmno_kernel::name::{Ident, Link};
use lmno_kernel::term::Term;
use lmno_syntax::Fresh;
use rustc_hash::{FxBuildHasher, FxHashMap};

pub use self::avoid::avoid;
use self::script::Script;
use crate::canonical::Order;
use crate::graph::{NodeId, ROOT};
use crate::label::{Class, Labels};
use crate::mix;
use crate::named::Named;

/// A process whose membranes each hold a list `((P1, P2), ...), Pn`, and the steps that led there.
#[derive(Clone)]
pub struct Layout {
    named: Named,
    /// For each membrane, its items in order.
    lists: Vec<Vec<NodeId>>,
    script: Script,
    /// For each node, a hash of its label, the names of its links, and its contents.
    spelling: Vec<u64>,
}

impl Layout {
    /// Lays out a well-formed process. One layout can serve many proofs.
    pub fn new(process: &Term, labels: &Labels, budget: &Budget) -> Result<Layout, Limit> {
        let named = Named::read(process, labels);
        let graph = &named.graph;
        let mut lists = vec![Vec::new(); graph.node_count()];
        for node in graph
            .nodes()
            .filter(|node| graph.class(*node) != Class::Free)
        {
            lists[graph[node].parent as usize].push(node);
        }
        let has_connector = graph
            .nodes()
            .any(|node| graph.class(node) == Class::Connector);
        let mut layout = Layout {
            named,
            lists,
            script: Script::default(),
            spelling: Vec::new(),
        };
        layout.script.flatten(process, 0);
        if has_connector {
            layout.absorb_connectors(ROOT, 0, budget)?;
        }
        layout.spelling = layout.spell(&layout.named.names);
        Ok(layout)
    }

    /// The steps from this process to `goal`, or `None` if the two are not congruent.
    pub fn prove(&self, goal: &Layout, budget: &Budget) -> Result<Option<Vec<Step>>, Limit> {
        let mut script = self.script.clone();
        let mut permutation = Permutation {
            from: self,
            names: &self.named.names,
            spelling: &self.spelling,
            goal,
        };
        // Keeping the links' names, where that works, gives the proof that a reader expects.
        if self.spelling[ROOT as usize] != goal.spelling[ROOT as usize]
            || !permutation.apply(ROOT, ROOT, 0, &mut script)
        {
            let Some(names) = self.names_in(goal, budget)? else {
                return Ok(None);
            };
            script = self.script.clone();
            self.rename(&names, &mut script);
            let spelling = self.spell(&names);
            (permutation.names, permutation.spelling) = (&names, &spelling);
            if !permutation.apply(ROOT, ROOT, 0, &mut script) {
                return Err(Limit::Search);
            }
        }
        script.undo(&goal.script);
        Ok(Some(script.into_steps()))
    }

    fn spell(&self, names: &[Link]) -> Vec<u64> {
        let graph = &self.named.graph;
        let mut spelling = vec![0u64; graph.node_count()];
        // Membranes come before their contents, except that a connector may have moved in.
        let connectors = graph
            .nodes()
            .filter(|node| graph.class(*node) == Class::Connector);
        let others = graph
            .nodes()
            .rev()
            .filter(|node| !matches!(graph.class(*node), Class::Connector | Class::Free));
        for node in connectors.chain(others) {
            let links = graph
                .ports(node)
                .map(|port| mix(FxBuildHasher.hash_one(names[port as usize]), 0));
            let links = match graph.class(node) {
                Class::Connector => links.fold(0, u64::wrapping_add),
                _ => links.fold(spelling[node as usize], mix),
            };
            spelling[node as usize] = mix(graph[node].label.colour(), links);
            let own = spelling[node as usize];
            let parent = &mut spelling[graph[node].parent as usize];
            *parent = parent.wrapping_add(own);
        }
        spelling
    }

    /// For each port, the name of the link that an isomorphism with `goal` maps it to.
    fn names_in(&self, goal: &Layout, budget: &Budget) -> Result<Option<Vec<Link>>, Limit> {
        let (here, there) = (&self.named.graph, &goal.named.graph);
        let (from, to) = (Order::of(here, budget)?, Order::of(there, budget)?);
        if from.key(here) != to.key(there) {
            return Ok(None);
        }
        let mut names = self.named.names.clone();
        for (a, b) in from.entries.iter().zip(&to.entries) {
            for (port, image) in Order::ports(here, *a).zip(Order::ports(there, *b)) {
                names[port as usize] = goal.named.names[image as usize];
            }
        }
        Ok(Some(names))
    }

    /// Gives the links their new names by (E4). A link that holds a wanted name first steps aside.
    fn rename(&self, new: &[Link], script: &mut Script) {
        let (graph, old) = (&self.named.graph, &self.named.names);
        let ports = graph
            .nodes()
            .flat_map(|node| graph.ports(node))
            .filter(|port| *port < graph.peer(*port));
        let mut moves: Vec<(Link, Link)> = ports
            .map(|port| (old[port as usize], new[port as usize]))
            .filter(|(x, y)| x != y)
            .collect();
        let mut holder: FxHashMap<Link, usize> = moves.iter().map(|(x, _)| *x).zip(0..).collect();
        let mut fresh = Fresh::default();
        fresh.extend(old.iter().chain(new).copied());
        let model = Ident::new("T");
        for index in 0..moves.len() {
            let (x, y) = moves[index];
            holder.remove(&x);
            if let Some(blocker) = holder.remove(&y) {
                moves[blocker].0 = fresh.like(model);
                script.forward(
                    Axiom::E4 {
                        x: y,
                        y: moves[blocker].0,
                    },
                    0,
                );
            }
            script.forward(Axiom::E4 { x, y }, 0);
        }
    }
}

/// Pairs the items of two layouts that are spelled alike, and puts the first's in the order of the second's.
struct Permutation<'a> {
    from: &'a Layout,
    names: &'a [Link],
    spelling: &'a [u64],
    goal: &'a Layout,
}

impl Permutation<'_> {
    /// False if two items that hash alike turn out to differ.
    fn apply(&self, membrane: NodeId, image: NodeId, depth: u32, script: &mut Script) -> bool {
        let (list, wanted) = (
            &self.from.lists[membrane as usize],
            &self.goal.lists[image as usize],
        );
        if list.len() != wanted.len() {
            return false;
        }
        let sorted = |list: &[NodeId], spelling: &[u64]| {
            let mut sorted: Vec<(u64, u32)> = list
                .iter()
                .map(|node| spelling[*node as usize])
                .zip(0..)
                .collect();
            sorted.sort_unstable();
            sorted
        };
        let (mut ranks, mut arranged) = (vec![0; list.len()], vec![ROOT; list.len()]);
        for ((_, from), (_, to)) in sorted(list, self.spelling)
            .into_iter()
            .zip(sorted(wanted, &self.goal.spelling))
        {
            ranks[from as usize] = to;
            arranged[to as usize] = list[from as usize];
        }
        script.permute(&ranks, depth);

        let (graph, goal) = (&self.from.named.graph, &self.goal.named);
        arranged
            .iter()
            .zip(wanted)
            .enumerate()
            .all(|(index, (&node, &image))| {
                let ports = graph.ports(node);
                let (links, wanted_links) = (
                    &self.names[ports.start as usize..ports.end as usize],
                    goal.links(image),
                );
                graph[node].label == goal.graph[image].label
                    && match graph.class(node) {
                        Class::Membrane => {
                            script.within(index, list.len(), depth, |script, depth| {
                                deeper(|| self.apply(node, image, depth + 1, script))
                            })
                        }
                        Class::Connector if links != wanted_links => {
                            script.within(index, list.len(), depth, |script, depth| {
                                script.forward(Axiom::E8, depth)
                            });
                            links.iter().rev().eq(wanted_links)
                        }
                        _ => links == wanted_links,
                    }
            })
    }
}
