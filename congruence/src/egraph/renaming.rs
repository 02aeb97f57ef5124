//! The searcher of the rules that rename: it takes the new names from the other side of the goal.
//!
//! To try every renaming would fill the e-graph at five links. So a whole term is e-matched
//! against the other side, with its own names as the variables of the pattern. egg's machine is
//! not used for this, because it cannot be stopped, and tries every way to split a list before it
//! looks at an atom.

use std::cmp::Reverse;

use egg::{Id, Language};
use lmno_budget::deeper;
use lmno_kernel::name::Link;
use lmno_syntax::Fresh;

use super::language::{Calculus, Graph, Node, link, smallest};

/// A term of `whole`, and pairs of an old name and a new one that take it to the other side of the goal. The `fixed` names stay.
pub(super) fn to_other_side<C: Calculus>(
    graph: &Graph<C>,
    whole: Id,
    fixed: &[Id],
) -> Option<(Id, Vec<(Id, Id)>)> {
    let wholes = &graph.analysis.wholes;
    graph.analysis.spend(wholes.len() / 4);
    let own = wholes.iter().rfind(|own| graph.find(own.id) == whole)?;
    let mut others = wholes.iter().rev().filter(|other| other.side != own.side);
    let mut matcher = Matcher {
        graph,
        fixed,
        pairs: Vec::new(),
        pending: Vec::new(),
    };
    let found = others.any(|other| matcher.fits(own.id, other.id));
    found.then_some((own.id, matcher.pairs))
}

/// The `pairs` as renamings of one link each, to a name that is not in use. A link that holds a wanted name steps aside.
pub(super) fn one_by_one<C: Calculus>(
    graph: &Graph<C>,
    pairs: &[(Id, Id)],
    mut fresh: Fresh,
) -> Vec<(Link, Link)> {
    let pairs = pairs.iter().filter(|(x, y)| x != y);
    let mut pending = Vec::from_iter(pairs.map(|&(x, y)| (link(graph, x), link(graph, y))));
    fresh.extend(pending.iter().map(|(_, y)| *y));
    let mut renamings = Vec::new();
    while let Some(&(first, _)) = pending.first() {
        let is_free = |(_, y): &(Link, Link)| pending.iter().all(|(x, _)| x != y);
        if let Some(at) = pending.iter().position(is_free) {
            renamings.push(pending.remove(at));
        } else {
            pending[0].0 = fresh.like(first);
            renamings.push((first, pending[0].0));
        }
    }
    renamings
}

struct Matcher<'a, C: Calculus> {
    graph: &'a Graph<C>,
    fixed: &'a [Id],
    /// A bijection between names.
    pairs: Vec<(Id, Id)>,
    /// Parts of the term, each with the e-class that it must match.
    pending: Vec<(Id, Id)>,
}

impl<C: Calculus> Matcher<'_, C> {
    /// Whether the term `part` matches `class`, and then all that is pending does.
    fn fits(&mut self, part: Id, class: Id) -> bool {
        let graph = self.graph;
        let measure = |id: Id| (graph[id].data.size, graph[id].data.names.len());
        if graph.analysis.spend(1) == 0 || measure(part) != measure(class) {
            return false;
        }
        let node = smallest(graph, part);
        if let Node::Name(_) = node {
            return self.names(part, class);
        }
        let mark = self.pending.len();
        let mut candidates = graph[class].iter().filter(|other| other.matches(node));
        candidates.any(|candidate| {
            let children = node.children().iter().zip(candidate.children());
            self.pending.extend(children.map(|(a, b)| (*a, *b)));
            // The smallest child comes first, so that a wrong choice shows early.
            self.pending[mark..].sort_by_key(|(child, _)| Reverse(graph[*child].data.size));
            let found = self.rest();
            self.pending.truncate(mark);
            found
        })
    }

    fn names(&mut self, x: Id, y: Id) -> bool {
        if self.fixed.contains(&x) || self.fixed.contains(&y) {
            return x == y && self.rest();
        }
        if let Some(&pair) = self.pairs.iter().find(|pair| pair.0 == x || pair.1 == y) {
            return pair == (x, y) && self.rest();
        }
        self.pairs.push((x, y));
        let found = self.rest();
        self.pairs.truncate(self.pairs.len() - usize::from(!found));
        found
    }

    fn rest(&mut self) -> bool {
        let Some((part, class)) = self.pending.pop() else {
            return true;
        };
        let found = deeper(|| self.fits(part, class));
        self.pending.push((part, class));
        found
    }
}
