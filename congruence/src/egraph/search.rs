//! Small goals, given to egg whole.

use std::collections::VecDeque;

use egg::Id;
use lmno_budget::{Budget, Limit, Meter};
use lmno_kernel::derivation::{Axiom, Step};
use lmno_kernel::name::Link;
use lmno_kernel::term::{Kind, Term};
use lmno_syntax::Fresh;
use rustc_hash::FxHashSet;

use super::graph::Graph;
use super::language::Node;
use super::moves::{Without, apply, candidates, ports};
use super::shorten::shorten;

/// The most e-nodes, and the most link occurrences, that one side of a goal may start with.
const LARGEST: usize = 100;
/// The effort, in matches, when nothing is forbidden and so the planner can take over.
const BRIEF: u64 = 10_000;
/// The effort of each attempt when something is forbidden.
const THOROUGH: u64 = 150_000;
/// A step on a whole term takes about as long as this many matches.
const WHOLE_STEP: usize = 4;

/// A short proof of `left` ≡ `right` that uses none of the rules named in `without`, `"E1"` to `"E10"`.
///
/// Both terms must meet the Link Condition. The effort is bounded by a count, not by the clock.
///
/// # Errors
///
/// [`Limit::Search`] if no proof was found, which does not show that there is none.
pub fn search(
    left: &Term,
    right: &Term,
    without: &[&str],
    budget: &Budget,
) -> Result<Vec<Step>, Limit> {
    if left == right {
        return Ok(Vec::new());
    }
    if is_large(left) || is_large(right) || !same_free_links(left, right) {
        return Err(Limit::Search);
    }
    // With every rule at hand, no proof needs to cut a link.
    let (effort, most_cuts) = match without {
        [] => (BRIEF, 0),
        _ => (THOROUGH, 2),
    };
    for cuts in 0..=most_cuts {
        let mut attempt = Attempt::new(left, right, Without(without), cuts);
        match attempt.run(&budget.with_search(effort).meter()) {
            Ok(()) => return Ok(shorten(left, attempt.graph.steps(), Without(without))),
            Err(Limit::Search) => {}
            Err(limit) => return Err(limit),
        }
    }
    Err(Limit::Search)
}

fn is_large(term: &Term) -> bool {
    let mut pending = vec![term];
    for _ in 0..=LARGEST {
        match pending.pop().map(Term::kind) {
            None => return term.links().count() > LARGEST,
            Some(Kind::Par(p, q)) => pending.extend([p, q]),
            Some(Kind::Membrane(membrane)) => pending.push(&membrane.contents),
            Some(_) => {}
        }
    }
    true
}

fn same_free_links(left: &Term, right: &Term) -> bool {
    let free = |term: &Term| term.free_links().into_iter().collect::<FxHashSet<_>>();
    free(left) == free(right)
}

/// One search, from both sides at once, with a fixed stock of link names.
struct Attempt<'a> {
    graph: Graph,
    without: Without<'a>,
    /// Whether rewrites may unite subterms. The congruence closure cannot be told
    /// to leave out (E5), (E6), or the (E2) that reaches a right operand.
    local: bool,
    /// The local links of both sides, and some spare ones.
    names: Vec<Link>,
    /// A link is cut only in terms with fewer parts than this.
    room: usize,
}

impl<'a> Attempt<'a> {
    /// An attempt whose terms may have `cuts` more connectors than the larger side.
    fn new(left: &Term, right: &Term, without: Without<'a>, cuts: usize) -> Attempt<'a> {
        let counts = left.link_counts().into_iter().chain(right.link_counts());
        let mut names = Vec::new();
        let mut fresh = Fresh::default();
        for (link, count) in counts {
            fresh.avoid(link);
            if count == 2 && !names.contains(&link) {
                names.push(link);
            }
        }
        names.extend((0..cuts.max(1)).map(|_| fresh.like(Link::new("L"))));
        let has_membrane = (left.parts()).any(|part| matches!(part.kind(), Kind::Membrane(_)));
        Attempt {
            graph: Graph::new(left, right),
            without,
            local: without.allows("E2")
                && without.allows("E5")
                && (without.allows("E6") || !has_membrane),
            names,
            room: match cuts {
                0 => 0,
                _ => left.parts().count().max(right.parts().count()) + cuts,
            },
        }
    }

    /// Alternates between the local rewrites and one step from each new whole term, until the sides meet.
    fn run(&mut self, meter: &Meter) -> Result<(), Limit> {
        let mut done: Vec<Id> = Vec::new();
        loop {
            if self.local {
                (self.graph).saturate(self.without, |matches| meter.spend(matches))?;
            }
            if self.graph.is_proved() {
                return Ok(());
            }
            let egraph = &self.graph.egraph;
            let mut seen: FxHashSet<Id> = done.iter().map(|id| egraph.find(*id)).collect();
            let wholes = egraph.nodes().iter().filter_map(|node| match node {
                Node::Top(id) => Some(egraph.find(*id)),
                _ => None,
            });
            let new: Vec<Id> = wholes.filter(|id| seen.insert(*id)).collect();
            if new.is_empty() {
                return Err(Limit::Search);
            }
            let mut moves = Vec::new();
            for class in &new {
                let found = self.moves(*class);
                meter.spend(WHOLE_STEP * found.len())?;
                moves.extend(found);
            }
            for (from, step, to) in moves {
                self.graph.unite(&from, step, &to);
            }
            self.graph.egraph.rebuild();
            done.extend(new);
        }
    }

    /// The steps from the whole terms of `class` that are not left to the local rewrites.
    fn moves(&self, class: Id) -> Vec<(Term, Step, Term)> {
        let whole = self.graph.term(class);
        let counts = whole.link_counts();
        let absent = || self.names.iter().filter(|x| !counts.contains_key(*x));
        let may_cut = whole.parts().count() < self.room;

        let mut tries = Vec::new();
        for Redex { whole, term, depth } in self.redexes(class) {
            let mut steps = candidates(&term, depth);
            if self.local {
                steps.retain(|step| matches!(step.axiom, Axiom::E7 { .. } | Axiom::E9 { .. }));
            }
            if may_cut {
                for port in 0..ports(&term).len() as u32 {
                    let cut = |&x| Step::forward(Axiom::E9 { x, port }, depth).inverse();
                    steps.extend(absent().map(cut));
                }
            }
            tries.extend(steps.into_iter().map(|step| (whole.clone(), step)));
        }
        let take = |(from, step): (Term, Step)| {
            let allowed = self.without.allows(step.axiom.name());
            let to = allowed.then(|| apply(&from, step))??;
            Some((from, step, to))
        };
        let mut moves: Vec<_> = tries.into_iter().filter_map(take).collect();
        // With every rule at hand, renaming can wait until no connector is left to absorb.
        if moves.is_empty() || !self.without.0.is_empty() {
            for (&x, _) in counts.iter().filter(|(_, count)| **count == 2) {
                let rename = |&y| (whole.clone(), Step::forward(Axiom::E4 { x, y }, 0));
                moves.extend(absent().map(rename).filter_map(take));
            }
        }
        moves
    }

    /// The places to try a step at. With the local rewrites, these are the atoms
    /// and the connectors beside an atom, each within one term of `class`.
    fn redexes(&self, class: Id) -> Vec<Redex> {
        let graph = &self.graph;
        if !self.local {
            let whole = graph.term(class);
            let places = self.without.spine(&whole).zip(0..);
            return (places.map(|(term, depth)| Redex {
                whole: whole.clone(),
                term: term.clone(),
                depth,
            }))
            .collect();
        }
        let nodes = |id: Id| graph.egraph[id].nodes.iter();
        let atoms = |id| nodes(id).filter(|n| matches!(n, Node::Connector(_) | Node::Leaf(_)));
        let mut found = Vec::new();
        let mut seen = FxHashSet::default();
        // A class, that of the membrane around it, and the nodes above it.
        let mut pending = VecDeque::from([(class, None, Vec::new())]);
        while let Some((class, membrane, above)) = pending.pop_front() {
            let mut add = |term| found.push(Redex::under(graph, &above, term));
            atoms(class).for_each(|atom| add(graph.term_of(atom)));
            for node in nodes(class) {
                let below = match *node {
                    Node::Par([p, q]) => {
                        for connector in nodes(p).filter(|n| matches!(n, Node::Connector(_))) {
                            for atom in atoms(q) {
                                add(Term::par(graph.term_of(connector), graph.term_of(atom)));
                            }
                        }
                        (p, membrane)
                    }
                    Node::Membrane([_, contents]) => (contents, Some(class)),
                    _ => continue,
                };
                if seen.insert(below) {
                    pending.push_back((below.0, below.1, [&above[..], &[node]].concat()));
                }
            }
        }
        found
    }
}

/// A subterm at a depth of a whole term.
struct Redex {
    whole: Term,
    term: Term,
    depth: u32,
}

impl Redex {
    /// `term` under the commas and membranes `above`, outermost first.
    fn under(graph: &Graph, above: &[&Node], term: Term) -> Redex {
        let wrap = |inner: Term, node: &&Node| match **node {
            Node::Par([_, q]) => Term::par(inner, graph.term(q)),
            Node::Membrane([empty, _]) => graph.term(empty).map(|_| inner.clone()),
            _ => unreachable!("only commas and membranes lie above a subterm"),
        };
        Redex {
            whole: above.iter().rev().fold(term.clone(), wrap),
            term,
            depth: above.len() as u32,
        }
    }
}
