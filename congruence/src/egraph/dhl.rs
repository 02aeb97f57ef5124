//! Directed HyperFlatLMNtal in the e-graph: its terms, side conditions and substitutions.
//!
//! The names of an e-class are `fn(P)`. (E6) can drop one, so it unites only whole terms.

use egg::Id;
use lmno_kernel::dhl::check::Cursor;
use lmno_kernel::dhl::derivation::{Axiom, Step};
use lmno_kernel::dhl::{Kind, Rule, Term};
use lmno_kernel::name::Link;
use lmno_kernel::renaming::Variable;
use lmno_syntax::Fresh;

use super::entry::{self, Redex};
use super::language::{self, Calculus, Node, add_item, add_name, items, link, smallest};
use super::renaming::{one_by_one, to_other_side};
use crate::steps::{Turn, alias, push_at};

type Graph = language::Graph<Dhl>;
type Rewriting = entry::Rewriting<Dhl>;

/// What the rewrites know of a goal.
#[derive(Default)]
pub(super) struct Dhl {
    /// The rules of its right side.
    pub rules: Vec<Rule>,
}

impl Calculus for Dhl {
    type Term = Term;
    type Reason = Vec<Step>;

    fn add(graph: &mut Graph, term: &Term) -> Id {
        let blank = Link::new("_");
        let mut item = |shape| add_item(graph, term, shape, term.own_links().map(Variable::Link));
        let node = match term.kind() {
            Kind::Atom(atom) => {
                let outgoing = vec![blank; atom.outgoing.len()];
                return item(Term::atom(blank, atom.name.clone(), outgoing));
            }
            Kind::Indirection(..) => return item(Term::indirection(blank, blank)),
            Kind::Rule(_) => return item(term.clone()),
            Kind::Null => Node::Null,
            Kind::Molecule(p, q) => Node::Par([Dhl::add(graph, p), Dhl::add(graph, q)]),
            Kind::Creation(x, p) => {
                Node::Creation([add_name(graph, Variable::Link(*x)), Dhl::add(graph, p)])
            }
        };
        graph.add_uncanonical(node)
    }

    fn term(graph: &Graph, id: Id) -> Term {
        match *smallest(graph, id) {
            Node::Null => Term::null(),
            Node::Par([p, q]) => Term::molecule(Dhl::term(graph, p), Dhl::term(graph, q)),
            Node::Creation([x, p]) => Term::creation(link(graph, x), Dhl::term(graph, p)),
            ref item => graph.analysis.item(item).expect("a process").clone(),
        }
    }
}

/// The rewriting by `steps`, if they are valid and can be undone.
fn by(from: Term, steps: Vec<Step>) -> Vec<Rewriting> {
    let mut cursor = Cursor::new(from.clone());
    let is_valid = steps.iter().all(|step| cursor.apply(step).is_ok());
    let to = cursor.whole();
    let mut back = steps.iter().rev().map(|step| step.clone().inverse());
    let is_undone = back.all(|step| cursor.apply(&step).is_ok()) && cursor.whole() == from;
    Vec::from_iter((is_valid && is_undone).then_some((from, steps, to)))
}

/// The link of each creation in `term`, and the way to it.
fn creations(term: &Term) -> Vec<(Link, Vec<Turn>)> {
    let (mut found, mut pending) = (Vec::new(), vec![(term, Vec::new())]);
    while let Some((term, way)) = pending.pop() {
        let below = |turn| [&way[..], &[turn]].concat();
        match term.kind() {
            Kind::Molecule(p, q) => {
                pending.extend([(q, below(Turn::Right)), (p, below(Turn::Left))]);
            }
            Kind::Creation(x, p) => {
                pending.push((p, below(Turn::Inside)));
                found.push((*x, way));
            }
            _ => {}
        }
    }
    found
}

fn e5(steps: &mut Vec<Step>, x: Link, y: Link, way: &[Turn]) {
    push_at(steps, &[Step::forward(Axiom::E5 { x, y }, 0)], false, way);
}

fn unused_in(term: &Term) -> Fresh {
    let mut fresh = Fresh::default();
    fresh.extend(term.link_names());
    fresh
}

/// Whether some renaming of the created links makes this whole term a term of the other side.
pub(super) fn has_the_other_sides_form(graph: &Graph, redex: &Redex) -> bool {
    to_other_side(graph, redex.whole, &graph[redex.whole].data.names).is_some()
}

/// (E5) `\X.P ≡ \Y.P[Y/X]`, for each creation in turn.
pub(super) fn rename(graph: &Graph, redex: &Redex) -> Vec<Rewriting> {
    let Some((id, pairs)) = to_other_side(graph, redex.whole, &graph[redex.whole].data.names)
    else {
        return Vec::new();
    };
    let (from, mut steps) = (Dhl::term(graph, id), Vec::new());
    let mut creations = creations(&from);
    for (x, y) in one_by_one(graph, &pairs, unused_in(&from)) {
        for (name, way) in creations.iter_mut().filter(|(name, _)| *name == x) {
            e5(&mut steps, x, y, way);
            *name = y;
        }
    }
    by(from, steps)
}

/// (E5) on each creation whose name another link has too, since that stops (E6) and (E9).
pub(super) fn rename_apart(graph: &Graph, redex: &Redex) -> Vec<Rewriting> {
    let (from, mut steps) = (Dhl::term(graph, redex.whole), Vec::new());
    let (mut taken, mut fresh) = (from.free_links(), unused_in(&from));
    for (x, way) in creations(&from) {
        if taken.contains(&x) {
            e5(&mut steps, x, fresh.like(x), &way);
        }
        taken.insert_mut(x);
    }
    by(from, steps)
}

/// `Y`, if the e-class holds `X -> Y`.
fn alias_from(graph: &Graph, x: Id, class: Id) -> Option<Link> {
    items(graph, class).find_map(|item| match *item.kind() {
        Kind::Indirection(from, y) if from == link(graph, x) => Some(y),
        _ => None,
    })
}

pub(super) fn q_is_an_alias_from_x(graph: &Graph, redex: &Redex) -> bool {
    alias_from(graph, redex.x(), redex.q()).is_some()
}

/// (E6) `\X.(X -> Y, P) ≡ P[Y/X]`
pub(super) fn drop_alias(graph: &Graph, redex: &Redex) -> Vec<Rewriting> {
    let Some(y) = alias_from(graph, redex.x(), redex.q()) else {
        return Vec::new();
    };
    let (x, p) = (link(graph, redex.x()), Dhl::term(graph, redex.p()));
    let step = Step::forward(Axiom::E6(alias(x, y, &p)), 0);
    let scope = Term::molecule(Term::indirection(x, y), p);
    by(Term::creation(x, scope), vec![step])
}

/// (E7) `\X.() ≡ ()`
pub(super) fn drop_creation(graph: &Graph, redex: &Redex) -> Vec<Rewriting> {
    let x = link(graph, redex.x());
    let step = Step::forward(Axiom::E7 { x }, 0);
    by(Term::creation(x, Term::null()), vec![step])
}

/// Whether the scope is an alias alone, or has no use for its link.
pub(super) fn e6_or_e7_lacks_a_null(graph: &Graph, redex: &Redex) -> bool {
    let (x, p) = (redex.x(), redex.p());
    graph[p].data.count(x) == 0 || alias_from(graph, x, p).is_some()
}

pub(super) fn x_is_not_free_in_q(graph: &Graph, redex: &Redex) -> bool {
    graph[redex.q()].data.count(redex.x()) == 0
}

pub(super) fn p_is_a_rule(graph: &Graph, redex: &Redex) -> bool {
    items(graph, redex.p()).any(|item| matches!(item.kind(), Kind::Rule(_)))
}

/// A rule under the names that it has on the right side.
pub(super) fn respell(graph: &Graph, redex: &Redex) -> Vec<Rewriting> {
    let mut found = Vec::new();
    for from in items(graph, redex.p()).flat_map(Term::rules) {
        let variants = graph.analysis.calculus.rules.iter();
        for to in variants.filter(|to| from != *to && from.is_variant_of(to)) {
            let step = Step::forward(Axiom::Rename([from.clone(), to.clone()].into()), 0);
            found.extend(by(Kind::Rule(from.clone()).into(), vec![step]));
        }
    }
    found
}
