//! The e-graph of one goal: terms go in, steps come out.

use std::collections::BTreeSet;

use egg::{EGraph, Explanation, Id, Rewrite, SearchMatches, Symbol};
use lmno_budget::deeper;
use lmno_kernel::derivation::{Axiom, Step};
use lmno_kernel::term::{Kind, Term};
use rustc_hash::FxHashMap;

use super::axioms::LOCAL;
use super::explain::walk;
use super::language::{Leaf, Links, Node, link};
use super::moves::Without;
use crate::steps::push;

/// An e-graph in which every [`Id`] still names the very term that was added under it.
pub(super) struct Graph {
    pub egraph: EGraph<Node, Links>,
    /// The step that each name of a union stands for.
    reasons: FxHashMap<Symbol, Step>,
    /// The `top` nodes of the goal's two sides.
    goal: [Id; 2],
    /// How many e-nodes there were when the local rewrites last added nothing.
    saturated: usize,
}

impl Graph {
    /// The e-graph of the goal `left` ≡ `right`.
    pub fn new(left: &Term, right: &Term) -> Graph {
        let links = Links {
            free: left.free_links(),
            ..Links::default()
        };
        let mut graph = Graph {
            egraph: EGraph::new(links)
                .with_explanations_enabled()
                .without_explanation_length_optimization(),
            reasons: LOCAL
                .iter()
                .map(|(step, rule)| (rule.name, *step))
                .collect(),
            goal: Default::default(),
            saturated: 0,
        };
        graph.goal = [left, right].map(|side| graph.add_whole(side));
        graph.egraph.rebuild();
        graph
    }

    /// Adds `term`.
    pub fn add(&mut self, term: &Term) -> Id {
        let node = deeper(|| match (term.kind(), term.as_connector()) {
            (_, Some((x, y))) => Node::Connector([x, y].map(|x| self.add_leaf(Leaf::Link(x)))),
            (Kind::Null, _) => Node::Null,
            (Kind::Par(p, q), _) => Node::Par([self.add(p), self.add(q)]),
            (Kind::Membrane(membrane), _) => {
                let empty = self.add_leaf(Leaf::Term(term.map(|_| Term::null())));
                Node::Membrane([empty, self.add(&membrane.contents)])
            }
            _ => self.leaf(Leaf::Term(term.clone())),
        });
        self.egraph.add_uncanonical(node)
    }

    fn leaf(&mut self, leaf: Leaf) -> Node {
        Node::Leaf(self.egraph.analysis.leaves.insert_full(leaf).0)
    }

    fn add_leaf(&mut self, leaf: Leaf) -> Id {
        let node = self.leaf(leaf);
        self.egraph.add_uncanonical(node)
    }

    fn add_whole(&mut self, term: &Term) -> Id {
        let id = self.add(term);
        self.egraph.add_uncanonical(Node::Top(id))
    }

    /// The term that was added as `id`.
    pub fn term(&self, id: Id) -> Term {
        deeper(|| self.term_of(self.egraph.id_to_node(id)))
    }

    /// A term that `node` stands for.
    pub fn term_of(&self, node: &Node) -> Term {
        match *node {
            Node::Null => Term::null(),
            Node::Par([p, q]) => Term::par(self.term(p), self.term(q)),
            Node::Connector([x, y]) => {
                Term::connector(link(&self.egraph, x), link(&self.egraph, y))
            }
            Node::Membrane([empty, p]) => self.term(empty).map(|_| self.term(p)),
            Node::Top(p) => self.term(p),
            Node::Leaf(index) => match &self.egraph.analysis.leaves[index] {
                Leaf::Term(term) => term.clone(),
                Leaf::Link(_) => unreachable!("a link stands only under a connector"),
            },
        }
    }

    /// Records that `step` turns the whole term `from` into `to`.
    pub fn unite(&mut self, from: &Term, step: Step, to: &Term) {
        let name = Symbol::from(self.reasons.len().to_string());
        if self.unite_as(from, name, to) {
            self.reasons.insert(name, step);
        }
    }

    /// Unites two whole terms under `name`, unless they already are.
    pub fn unite_as(&mut self, from: &Term, name: Symbol, to: &Term) -> bool {
        let (from, to) = (self.add_whole(from), self.add_whole(to));
        self.egraph.find(from) != self.egraph.find(to) && self.egraph.union_trusted(from, to, name)
    }

    /// Whether the two sides of the goal have met.
    pub fn is_proved(&self) -> bool {
        self.egraph.find(self.goal[0]) == self.egraph.find(self.goal[1])
    }

    /// Fires the allowed local rewrites until they add nothing or the goal is proved. Pays for each match.
    pub fn saturate<E>(
        &mut self,
        without: Without,
        pay: impl Fn(usize) -> Result<(), E>,
    ) -> Result<(), E> {
        let mut changed = true;
        while changed && !self.is_proved() {
            changed = false;
            for (step, rule) in LOCAL.iter() {
                if without.allows(step.axiom.name()) {
                    let matches = self.matches(rule);
                    pay(matches.iter().map(|found| found.substs.len()).sum())?;
                    if !rule.apply(&mut self.egraph, &matches).is_empty() {
                        changed = true;
                    }
                    self.egraph.rebuild();
                }
            }
        }
        self.saturated = self.egraph.nodes().len();
        Ok(())
    }

    /// The matches of `rule` in the e-classes that have grown since the last saturation.
    fn matches<'a>(&self, rule: &'a Rewrite<Node, Links>) -> Vec<SearchMatches<'a, Node>> {
        let new = (self.saturated..self.egraph.nodes().len()).map(Id::from);
        let classes: BTreeSet<Id> = new.map(|id| self.egraph.find(id)).collect();
        let search = |class| rule.searcher.search_eclass(&self.egraph, class);
        classes.into_iter().filter_map(search).collect()
    }

    /// egg's explanation of the goal, which must be proved.
    pub fn explanation(&mut self) -> Explanation<Node> {
        let [left, right] = self.goal;
        self.egraph.explain_id_equivalence(left, right)
    }

    /// The explanation as primitive steps.
    ///
    /// (E5) reaches only left operands, so a rewrite in a right one stands between two uses of (E2).
    pub fn steps(&mut self) -> Vec<Step> {
        let mut steps = Vec::new();
        walk(&self.explanation(), |used| {
            let below_top = used.path.get(1..).unwrap_or_default();
            let swaps: Vec<Step> = (below_top.iter().zip(0..))
                .filter(|(place, _)| matches!(place, (Node::Par(_), 1)))
                .map(|(_, depth)| Step::forward(Axiom::E2, depth))
                .collect();
            let mut step = self.reasons[&used.rule];
            step.depth += below_top.len() as u32;
            if used.backward {
                step = step.inverse();
            }
            for step in swaps.iter().chain([&step]).chain(swaps.iter().rev()) {
                push(&mut steps, *step);
            }
        });
        steps
    }
}
