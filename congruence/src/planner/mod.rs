//! Turns an isomorphism into a proof, in steps that grow as `n log n`.
//!
//! Both processes are brought to lists without `()`s or needless connectors. The first is then
//! renamed and permuted into the second, whose own steps are taken in reverse. Each regrouping
//! is an instance of a small lemma that egg has proved.

mod avoid;
mod connectors;
mod script;

use std::cell::{LazyCell, OnceCell};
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
    spelling: OnceCell<Vec<u64>>,
    /// Whether its nodes are numbered in canonical order.
    is_canonical: bool,
}

impl Layout {
    /// Lays out a well-formed process. One layout can serve many proofs.
    pub fn new(process: &Term, labels: &Labels, budget: &Budget) -> Result<Layout, Limit> {
        let mut layout = Layout::of(Named::read(process, labels), false);
        layout.script.flatten(process, 0);
        let graph = &layout.named.graph;
        if graph
            .nodes()
            .any(|node| graph.class(node) == Class::Connector)
        {
            layout.absorb_connectors(ROOT, 0, budget)?;
        }
        Ok(layout)
    }

    /// The layout of [`Named::term`] for the graph of a key, which needs no steps and no search for its order.
    pub fn of_key(named: Named) -> Layout {
        Layout::of(named, true)
    }

    fn of(named: Named, is_canonical: bool) -> Layout {
        let graph = &named.graph;
        let mut lists = vec![Vec::new(); graph.node_count()];
        lists[ROOT as usize].reserve(graph.node_count());
        for node in graph
            .nodes()
            .filter(|node| graph.class(*node) != Class::Free)
        {
            lists[graph[node].parent as usize].push(node);
        }
        Layout {
            named,
            lists,
            script: Script::default(),
            spelling: OnceCell::new(),
            is_canonical,
        }
    }

    /// The steps from this process to `goal`, or `None` if the two are not congruent.
    pub fn prove(&self, goal: &Layout, budget: &Budget) -> Result<Option<Vec<Step>>, Limit> {
        // Keeping the links' names, where that works, gives the proof that a reader expects.
        if !goal.is_canonical
            && self.spelling()[ROOT as usize] == goal.spelling()[ROOT as usize]
            && let Some(steps) =
                self.arrange(&self.named.names, [self.spelling(), goal.spelling()], goal)
        {
            return Ok(Some(steps));
        }
        let (here, there) = (&self.named.graph, &goal.named.graph);
        let from = Order::of(here, budget)?;
        if goal.is_canonical {
            let to = Order::as_numbered(there);
            let [own, wanted] = [&from, &to]
                .map(|order| Vec::from_iter(order.rank.iter().map(|rank| u64::from(*rank))));
            if let Some(names) = self.names_in(&from, &to, goal) {
                return self
                    .arrange(&names, [&own, &wanted], goal)
                    .map(Some)
                    .ok_or(Limit::Search);
            }
        }
        let Some(names) = self.names_in(&from, &Order::of(there, budget)?, goal) else {
            return Ok(None);
        };
        let steps = self.arrange(&names, [&self.spell(&names), goal.spelling()], goal);
        steps.map(Some).ok_or(Limit::Search)
    }

    /// The steps that give the ports these `names`, and put each item where the one of `goal` with its tag is.
    fn arrange(&self, names: &[Link], tags: [&[u64]; 2], goal: &Layout) -> Option<Vec<Step>> {
        let mut script = self.script.with_room(16 * self.named.graph.node_count());
        self.rename(names, &mut script);
        let permutation = Permutation {
            from: self,
            names,
            tags,
            goal,
        };
        permutation.apply(ROOT, ROOT, 0, &mut script).then(|| {
            script.undo(&goal.script);
            script.into_steps()
        })
    }

    fn spelling(&self) -> &[u64] {
        self.spelling.get_or_init(|| self.spell(&self.named.names))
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

    /// For each port, the name of the link of `goal` at its place in these orders, if they show an isomorphism.
    fn names_in(&self, from: &Order, to: &Order, goal: &Layout) -> Option<Vec<Link>> {
        let (here, there) = (&self.named.graph, &goal.named.graph);
        if from.key(here) != to.key(there) {
            return None;
        }
        let mut names = self.named.names.clone();
        for (a, b) in from.entries.iter().zip(&to.entries) {
            for (port, image) in Order::ports(here, *a).zip(Order::ports(there, *b)) {
                names[port as usize] = goal.named.names[image as usize];
            }
        }
        Some(names)
    }

    /// Gives the links their new names by (E4). A link that holds a wanted name goes first, and in a circle one steps aside.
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
        let aside = LazyCell::new(|| {
            let (mut fresh, model) = (Fresh::default(), Ident::new("T"));
            fresh.extend(
                old.iter()
                    .chain(new)
                    .copied()
                    .filter(|name| name.stem() == model.stem()),
            );
            fresh.like(model)
        });
        let mut chain = Vec::new();
        for first in 0..moves.len() {
            let mut wanted = moves[first].0;
            while let Some(next) = holder.remove(&wanted) {
                chain.push(next);
                wanted = moves[next].1;
            }
            if !chain.is_empty() && wanted == moves[first].0 {
                script.forward(
                    Axiom::E4 {
                        x: wanted,
                        y: *aside,
                    },
                    0,
                );
                moves[first].0 = *aside;
            }
            for (x, y) in chain.drain(..).rev().map(|index| moves[index]) {
                script.forward(Axiom::E4 { x, y }, 0);
            }
        }
    }
}

/// Pairs the items of two layouts that have the same tag, and puts the first's in the order of the second's.
struct Permutation<'a> {
    from: &'a Layout,
    names: &'a [Link],
    tags: [&'a [u64]; 2],
    goal: &'a Layout,
}

impl Permutation<'_> {
    /// False if two items with one tag turn out to differ.
    fn apply(&self, membrane: NodeId, image: NodeId, depth: u32, script: &mut Script) -> bool {
        let (list, wanted) = (
            &self.from.lists[membrane as usize],
            &self.goal.lists[image as usize],
        );
        if list.len() != wanted.len() {
            return false;
        }
        let sorted = |list: &[NodeId], tags: &[u64]| {
            let mut sorted: Vec<(u64, u32)> = list
                .iter()
                .map(|node| tags[*node as usize])
                .zip(0..)
                .collect();
            sorted.sort_unstable();
            sorted
        };
        let (mut ranks, mut arranged) = (vec![0; list.len()], vec![ROOT; list.len()]);
        for ((_, from), (_, to)) in sorted(list, self.tags[0])
            .into_iter()
            .zip(sorted(wanted, self.tags[1]))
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
