//! LMNtal and QLMNtal in the e-graph: their terms, side conditions and substitutions.

use egg::{Id, Language};
use lmno_kernel::assumption::Move;
use lmno_kernel::derivation::{Axiom, RuleStep, Step};
use lmno_kernel::name::{Ident, Link};
use lmno_kernel::renaming::{Renaming, Variable, variables};
use lmno_kernel::rule::{Rule, RuleParts};
use lmno_kernel::term::{Kind, Term};
use lmno_syntax::Fresh;

use super::entry::{self, Redex};
use super::language::{self, Calculus, Node, add_item, add_name, items, link, name, smallest};
use super::renaming::{one_by_one, to_other_side};
use crate::moves::apply;
use crate::unrolling::{Floors, unrolling};

/// The most items, `()`s and connectors of a whole term, and the most occurrences of its names.
pub(super) const LARGEST: usize = 100;

pub(super) type Graph = language::Graph<Lmntal>;
pub(super) type Rewriting = entry::Rewriting<Lmntal>;

/// What the rewrites know of a goal.
#[derive(Default)]
pub(super) struct Lmntal {
    /// If the goal is about rules, how far they are to be unrolled.
    pub floors: Option<Floors>,
    /// The names that no step changes: the free links, and the contexts of a law.
    pub fixed: Vec<Id>,
    /// The contexts that may have more links than they list.
    pub plain: Vec<Id>,
    /// The names for new links, in the order of preference.
    pub stock: Vec<Link>,
    /// How many of those are tried for one new link. Where (E4) can rename it later, one is enough.
    pub choices: usize,
    /// Cuts make no whole term larger than the settled sides by more than this.
    pub cuts: usize,
}

/// The steps that a union stands for.
#[derive(Clone)]
pub(super) enum Reason {
    Moves(Vec<Move>),
    Unrolling(Vec<RuleStep>),
}

impl From<Step> for Reason {
    fn from(step: Step) -> Reason {
        Reason::Moves(vec![Move::Axiom(step)])
    }
}

impl Calculus for Lmntal {
    type Term = Term;
    type Reason = Reason;

    fn add(graph: &mut Graph, term: &Term) -> Id {
        match (term.kind(), &graph.analysis.calculus.floors) {
            (Kind::Rule(rule), Some(_)) => {
                let guard = process(RuleParts {
                    head: Term::null(),
                    body: Term::null(),
                    ..RuleParts::clone(rule)
                });
                let names = rule.guard.iter().flat_map(|c| c.variables());
                let guard = add_item(graph, &guard, guard.clone(), names);
                let [head, body] = [&rule.head, &rule.body].map(|side| add(graph, side));
                graph.add_uncanonical(Node::Rule([guard, head, body]))
            }
            _ => add(graph, term),
        }
    }

    fn term(graph: &Graph, id: Id) -> Term {
        renamed(graph, id, &[])
    }
}

/// A smallest term of the e-class, with the second name of each pair in place of the first.
fn renamed(graph: &Graph, id: Id, pairs: &[(Id, Id)]) -> Term {
    let term = |id| renamed(graph, id, pairs);
    let new = |x: Id| {
        pairs
            .iter()
            .find(|pair| pair.0 == x)
            .map_or(x, |pair| pair.1)
    };
    match smallest(graph, id).clone().map_children(new) {
        Node::Null => Term::null(),
        Node::Par([p, q]) => Term::par(term(p), term(q)),
        Node::Connector([x, y]) => Term::connector(link(graph, x), link(graph, y)),
        Node::Membrane([empty, p]) => term(empty).map(|_| term(p)),
        Node::Rule([guard, head, body]) => process(RuleParts {
            head: term(head),
            body: term(body),
            ..RuleParts::clone(&as_rule(&term(guard)))
        }),
        item => graph.analysis.item(&item).expect("a process").clone(),
    }
}

/// A quantified template is one item, since no step is taken under a quantifier (reading 23). So is a rule within.
fn add(graph: &mut Graph, term: &Term) -> Id {
    let item = |graph: &mut Graph, item: &Term| {
        let blanks = Renaming(variables(item).map(|v| (v, Ident::new("_"))).collect());
        add_item(graph, item, blanks.term(item), variables(item))
    };
    let node = match (term.kind(), term.as_connector()) {
        (_, Some((x, y))) => Node::Connector([x, y].map(|x| add_name(graph, Variable::Link(x)))),
        (Kind::Null, _) => Node::Null,
        (Kind::Par(p, q), _) => Node::Par([add(graph, p), add(graph, q)]),
        (Kind::Membrane(membrane), _) => {
            let empty = item(graph, &term.map(|_| Term::null()));
            Node::Membrane([empty, add(graph, &membrane.contents)])
        }
        _ => return item(graph, term),
    };
    graph.add_uncanonical(node)
}

pub(super) fn process(rule: impl Into<Rule>) -> Term {
    Kind::Rule(rule.into()).into()
}

fn as_rule(term: &Term) -> Rule {
    match term.kind() {
        Kind::Rule(rule) => rule.clone(),
        _ => unreachable!("the pattern asks for a rule"),
    }
}

/// Whether a context in the e-class may have more links than it lists.
pub(super) fn is_open(graph: &Graph, id: Id) -> bool {
    let mut plain = graph.analysis.calculus.plain.iter();
    plain.any(|context| graph[id].data.count(*context) > 0)
}

/// The names of the stock that do not occur in `whole`.
pub(super) fn absent(graph: &Graph, whole: Id) -> impl Iterator<Item = Link> {
    let names = &graph[whole].data.names;
    let stock = graph.analysis.calculus.stock.iter().copied();
    stock.filter(move |x| {
        names
            .iter()
            .all(|id| name(graph, *id) != Variable::Link(*x))
    })
}

/// The atoms of an e-class, which include connectors, and the contexts that list links.
fn atoms(graph: &Graph, id: Id) -> impl Iterator<Item = Term> {
    let connectors = graph[id].iter().filter_map(move |node| match *node {
        Node::Connector([x, y]) => Some(Term::connector(link(graph, x), link(graph, y))),
        _ => None,
    });
    (items(graph, id).cloned().chain(connectors)).filter(|atom| !atom.own_links().is_empty())
}

fn by(from: Term, steps: impl IntoIterator<Item = Step>) -> Option<Rewriting> {
    let steps = Vec::from_iter(steps);
    let to = (steps.iter()).try_fold(from.clone(), |term, step| apply(&term, *step))?;
    let moves = steps.into_iter().map(Move::Axiom).collect();
    Some((from, Reason::Moves(moves), to))
}

/// Whether some renaming of the local links makes this whole term a term of the other side.
pub(super) fn has_the_other_sides_form(graph: &Graph, redex: &Redex) -> bool {
    to_other_side(graph, redex.whole, &graph.analysis.calculus.fixed).is_some()
}

/// (E4) `P ≡ P[Y/X]`, for each local link in turn.
pub(super) fn rename(graph: &Graph, redex: &Redex) -> Vec<Rewriting> {
    let found = to_other_side(graph, redex.whole, &graph.analysis.calculus.fixed);
    Vec::from_iter(found.and_then(|(id, pairs)| {
        let (from, mut fresh) = (Lmntal::term(graph, id), Fresh::default());
        fresh.extend(from.links());
        let renamings = one_by_one(graph, &pairs, fresh).into_iter();
        by(
            from,
            renamings.map(|(x, y)| Step::forward(Axiom::E4 { x, y }, 0)),
        )
    }))
}

/// (E7) `X=X ≡ 0`
pub(super) fn drop_loop(graph: &Graph, redex: &Redex) -> Vec<Rewriting> {
    let x = link(graph, redex.x());
    Vec::from_iter(by(
        Term::connector(x, x),
        [Step::forward(Axiom::E7 { x }, 0)],
    ))
}

pub(super) fn p_is_an_atom_with_x(graph: &Graph, redex: &Redex) -> bool {
    graph[redex.p()].data.count(redex.x()) == 1 && atoms(graph, redex.p()).next().is_some()
}

/// (E9) `X=Y, P ≡ P[Y/X]`
pub(super) fn absorb(graph: &Graph, redex: &Redex) -> Vec<Rewriting> {
    let [x, y] = [redex.x(), redex.y()].map(|id| link(graph, id));
    Vec::from_iter(atoms(graph, redex.p()).filter_map(|p| {
        let port = p.own_links().iter().position(|link| *link == x)? as u32;
        let step = Step::forward(Axiom::E9 { x, port }, 0);
        by(Term::par(Term::connector(x, y), p), [step])
    }))
}

pub(super) fn p_is_an_atom_with_room(graph: &Graph, redex: &Redex) -> bool {
    let goal = &graph.analysis;
    let room = goal
        .settled
        .get()
        .map_or(0, |size| size + goal.calculus.cuts);
    graph[redex.whole].data.size < room && atoms(graph, redex.p()).next().is_some()
}

/// (E9) from right to left, at each port.
pub(super) fn cut(graph: &Graph, redex: &Redex) -> Vec<Rewriting> {
    let mut found = Vec::new();
    for x in absent(graph, redex.whole).take(graph.analysis.calculus.choices) {
        for p in atoms(graph, redex.p()) {
            let cut = |port| {
                by(
                    p.clone(),
                    [Step::forward(Axiom::E9 { x, port }, 0).inverse()],
                )
            };
            found.extend((0..p.own_links().len() as u32).filter_map(cut));
        }
    }
    found
}

/// The side condition of (E10), whatever the contexts in `P` stand for. They can hold no local link of the goal.
pub(super) fn exactly_one_is_free_in_p(graph: &Graph, redex: &Redex) -> bool {
    let (ends, p) = ([redex.x(), redex.y()], redex.p());
    let fixed = &graph.analysis.calculus.fixed;
    let [x, y] = ends.map(|end| graph[p].data.count(end) == 1);
    x != y && !(is_open(graph, p) && ends.iter().any(|end| fixed.contains(end)))
}

pub(super) fn is_above_a_floor(graph: &Graph, redex: &Redex) -> bool {
    let mut floors = graph.analysis.calculus.floors.iter();
    floors.any(|floors| {
        floors
            .above(&as_rule(&Lmntal::term(graph, redex.class)))
            .is_some()
    })
}

/// (EQ) on an outermost quantifier, down to its floor. It has no step that rolls up.
pub(super) fn unroll(graph: &Graph, redex: &Redex) -> Vec<Rewriting> {
    let from = as_rule(&Lmntal::term(graph, redex.class));
    let unrolled = (graph.analysis.calculus.floors.as_ref())
        .and_then(|floors| floors.above(&from))
        .filter(|(_, copies)| *copies <= LARGEST && graph[redex.class].data.size <= LARGEST)
        .and_then(|(quantifier, copies)| unrolling(&from, quantifier, copies));
    Vec::from_iter(
        unrolled.map(|(steps, to)| (process(from), Reason::Unrolling(steps), process(to))),
    )
}

/// A rule under the names of the other side.
pub(super) fn respell(graph: &Graph, redex: &Redex) -> Vec<Rewriting> {
    Vec::from_iter(to_other_side(graph, redex.whole, &[]).map(|(id, pairs)| {
        let [from, to] = [&[][..], &pairs].map(|pairs| renamed(graph, id, pairs));
        (from, Reason::Moves(Vec::new()), to)
    }))
}
