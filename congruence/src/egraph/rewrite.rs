//! An entry of the table as an egg rewrite: its searcher and its applier.

use std::sync::{Arc, LazyLock};

use egg::{
    Applier, ENodeOrVar, Id, Language, PatternAst, Rewrite, SearchMatches, Searcher, Subst, Symbol,
    Var,
};
use rustc_hash::FxHashSet;

use super::entry::{Entry, Redex, Right, Tier};
use super::language::{Calculus, Goal, Graph, Node, Whole};

/// The pattern that matches a whole term only.
static WHOLE: LazyLock<Var> = LazyLock::new(|| "?whole".parse().expect("a variable"));
/// In a match within a whole term, the e-class at which it is.
static REDEX: LazyLock<Var> = LazyLock::new(|| "?redex".parse().expect("a variable"));

impl<C: Calculus> Entry<C> {
    pub fn into_rewrite(self) -> Rewrite<Node, Goal<C>> {
        let (name, half) = (self.name, Half(Arc::new(self)));
        Rewrite::new(name, Half(half.0.clone()), half).expect("no variable is declared")
    }

    /// The substitutions with which the left side matches `class`, the side condition holds, and something may be new.
    fn matches(&self, graph: &Graph<C>, whole: Id, class: Id, limit: usize) -> Vec<Subst> {
        let found = self.left.search_eclass_with_limit(graph, class, limit);
        let mut substs = found.map(|found| found.substs).unwrap_or_default();
        graph.analysis.spend(1 + substs.len());
        substs.retain(|subst| {
            let is_known = match &self.right {
                Right::Pattern(right, _) if self.tier == Tier::Regroup => {
                    lookup(graph, &right.ast, right.ast.root(), subst) == Some(class)
                }
                _ => false,
            };
            let redex = Redex {
                whole,
                class,
                subst,
            };
            !is_known && (self.condition)(graph, &redex)
        });
        substs
    }

    /// Adds both sides of each rewriting of a match.
    fn rewrite(&self, graph: &mut Graph<C>, redex: &Redex) -> Vec<(Id, C::Reason, Id)> {
        match &self.right {
            Right::Pattern(right, reason) => {
                let [from, to] = [&self.left.ast, &right.ast]
                    .map(|side| instantiate(graph, side, side.root(), redex.subst));
                vec![(from, reason.clone(), to)]
            }
            Right::Computed(right) => (right(graph, redex).into_iter())
                .map(|(from, reason, to)| {
                    let [from, to] = [from, to].map(|side| C::add(graph, &side));
                    graph.analysis.spend(PER_ITEM * graph[to].data.size);
                    (from, reason, to)
                })
                .collect(),
        }
    }

    /// Unites two terms, with the steps between them on record.
    fn unite(&self, graph: &mut Graph<C>, [from, to]: [Id; 2], reason: (C::Reason, u32)) -> bool {
        graph.analysis.spend(PER_UNION);
        if graph.find(from) == graph.find(to) {
            return false;
        }
        let reasons = &mut graph.analysis.reasons;
        let name = match (&self.right, self.tier) {
            (Right::Pattern(..), Tier::Regroup) => self.name,
            _ => format!("{} #{}", self.name, reasons.len()).into(),
        };
        reasons.entry(name).or_insert(reason);
        graph.union_trusted(from, to, name)
    }

    /// Rewrites the subterm at `places[at]` of a whole term, and unites the two whole terms.
    fn apply_within(
        &self,
        graph: &mut Graph<C>,
        (places, at): (&[Place], usize),
        redex: &Redex,
    ) -> Vec<Id> {
        let is_this = |whole: &Whole| graph.find(whole.id) == redex.whole;
        let Some(side) = graph
            .analysis
            .wholes
            .iter()
            .rfind(|w| is_this(w))
            .map(|w| w.side)
        else {
            return Vec::new();
        };
        let above = std::iter::successors(places[at].above.as_ref(), |(parent, _)| {
            places[*parent].above.as_ref()
        });
        let mut united = Vec::new();
        for (from, reason, to) in self.rewrite(graph, redex) {
            // Only a term of this e-class is sure to meet the Link Condition in this place.
            if graph.find(from) != places[at].class {
                continue;
            }
            let [from, to] = [from, to].map(|inner| {
                (above.clone()).fold(inner, |inner, (_, node)| {
                    graph.analysis.spend(PER_ITEM);
                    let mut node = node.clone();
                    let hole = usize::from(!matches!(node, Node::Par(_)));
                    node.children_mut()[hole] = inner;
                    graph.add_uncanonical(node)
                })
            });
            let tops = [from, to].map(|whole| graph.add_uncanonical(Node::Top(whole)));
            if self.unite(graph, tops, (reason, above.clone().count() as u32)) {
                let live = true;
                graph.analysis.wholes.push(Whole { id: to, side, live });
                united.push(tops[0]);
                if self.tier == Tier::Simplify {
                    break;
                }
            }
        }
        united
    }
}

/// What a union costs, in matches.
const PER_UNION: usize = 8;
/// What it costs to build one item of a term.
const PER_ITEM: usize = 8;

/// An e-class within a whole term, with the index of the place above it and the e-node there.
struct Place {
    class: Id,
    above: Option<(usize, Node)>,
}

/// The places of a whole term at which a step can be taken. (E2) brings the right operands there.
fn places<C: Calculus>(graph: &Graph<C>, whole: Id) -> Vec<Place> {
    let [commas, scopes] = graph.analysis.reach;
    let (class, above) = (whole, None);
    let mut places = vec![Place { class, above }];
    // One e-class can stand in two membranes, as `X=Y` does in `{X=Y}, Y=X`.
    let mut membranes = vec![None];
    let mut seen = FxHashSet::default();
    let mut next = 0;
    while let Some(&Place { class, .. }) = places.get(next) {
        graph.analysis.spend(graph[class].len() / 4);
        for node in graph[class].iter() {
            let (class, membrane) = match *node {
                Node::Par([p, _]) if commas => (p, membranes[next]),
                Node::Membrane([_, p]) if scopes => (p, Some(class)),
                Node::Creation([_, p]) if scopes => (p, None),
                _ => continue,
            };
            if seen.insert((class, membrane)) {
                let above = Some((next, node.clone()));
                places.push(Place { class, above });
                membranes.push(membrane);
            }
        }
        next += 1;
    }
    places
}

fn lookup<C: Calculus>(g: &Graph<C>, ast: &PatternAst<Node>, at: Id, subst: &Subst) -> Option<Id> {
    match &ast[at] {
        ENodeOrVar::Var(variable) => Some(subst[*variable]),
        ENodeOrVar::ENode(node) => {
            let mut node = node.clone();
            for child in node.children_mut() {
                *child = lookup(g, ast, *child, subst)?;
            }
            g.lookup(node)
        }
    }
}

fn instantiate<C: Calculus>(g: &mut Graph<C>, ast: &PatternAst<Node>, at: Id, subst: &Subst) -> Id {
    match &ast[at] {
        ENodeOrVar::Var(variable) => subst[*variable],
        ENodeOrVar::ENode(node) => {
            let node = (node.clone()).map_children(|child| instantiate(g, ast, child, subst));
            g.add_uncanonical(node)
        }
    }
}

/// The searcher of an entry, or its applier.
struct Half<C: Calculus>(Arc<Entry<C>>);

impl<C: Calculus> Searcher<Node, Goal<C>> for Half<C> {
    /// In [`Tier::Regroup`], the matches at `eclass`. Otherwise that is a whole term, and these are the matches in it.
    fn search_eclass_with_limit(
        &self,
        graph: &Graph<C>,
        eclass: Id,
        limit: usize,
    ) -> Option<SearchMatches<'_, Node>> {
        let entry = &self.0;
        let within = |class: Id| {
            let mut substs = entry.matches(graph, eclass, class, limit);
            for subst in &mut substs {
                subst.insert(*REDEX, class);
            }
            substs
        };
        let substs = match (entry.tier, &entry.left.ast[entry.left.ast.root()]) {
            (Tier::Regroup, _) => entry.matches(graph, eclass, eclass, limit),
            (_, ENodeOrVar::Var(variable)) if *variable == *WHOLE => within(eclass),
            _ => {
                let mut seen = FxHashSet::default();
                let classes = places(graph, eclass).into_iter().map(|place| place.class);
                (classes.filter(|class| seen.insert(*class)))
                    .flat_map(within)
                    .collect()
            }
        };
        let ast = None;
        (!substs.is_empty()).then_some(SearchMatches {
            eclass,
            substs,
            ast,
        })
    }

    fn vars(&self) -> Vec<Var> {
        self.0.left.vars()
    }
}

impl<C: Calculus> Applier<Node, Goal<C>> for Half<C> {
    fn apply_one(
        &self,
        graph: &mut Graph<C>,
        eclass: Id,
        subst: &Subst,
        _: Option<&PatternAst<Node>>,
        _: Symbol,
    ) -> Vec<Id> {
        let (entry, whole) = (&self.0, eclass);
        let class = subst.get(*REDEX).copied().unwrap_or(eclass);
        let redex = Redex {
            whole,
            class,
            subst,
        };
        let mut united = Vec::new();
        if graph.analysis.spend(0) == 0 {
            return united;
        }
        if entry.tier == Tier::Regroup {
            for (from, reason, to) in entry.rewrite(graph, &redex) {
                united.extend(entry.unite(graph, [from, to], (reason, 0)).then_some(from));
            }
            return united;
        }
        let wholes = graph.analysis.wholes.iter().enumerate();
        let same = wholes.filter(|(_, other)| other.live && graph.find(other.id) == whole);
        let same: Vec<usize> = same.map(|(index, _)| index).collect();
        let simplifies = entry.tier == Tier::Simplify;
        let places = places(graph, whole);
        for at in (0..places.len()).filter(|at| places[*at].class == class) {
            if !simplifies || !same.is_empty() && united.is_empty() {
                united.extend(entry.apply_within(graph, (&places, at), &redex));
            }
        }
        if simplifies && !united.is_empty() {
            (same.into_iter()).for_each(|index| graph.analysis.wholes[index].live = false);
        }
        united
    }
}
