//! Primitive steps on whole terms: which there are, and where they lead.
//!
//! The checker replays steps on processes. Here a term may have process
//! contexts, and a step is taken only if it is valid whatever they stand for.

use lmno_budget::{Budget, Limit, deeper};
use lmno_kernel::assumption::{Law, Move};
use lmno_kernel::derivation::{Axiom, RuleStep, Step};
use lmno_kernel::name::Link;
use lmno_kernel::renaming::Renaming;
use lmno_kernel::term::{Context, Form, Kind, Term};

use crate::steps::Primitive;

/// The names of the rules that a proof must not use.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Without<'a>(pub &'a [&'a str]);

impl Without<'_> {
    /// Whether the rule of this name may be used.
    pub fn allows(self, rule: &str) -> bool {
        !self.0.contains(&rule)
    }

    /// The subterms that the allowed ones of (E5) and (E6) reach, by depth.
    pub fn spine(self, term: &Term) -> impl Iterator<Item = &Term> {
        std::iter::successors(Some(term), move |term| match term.kind() {
            Kind::Par(p, _) if self.allows("E5") => Some(p),
            Kind::Membrane(membrane) if self.allows("E6") => Some(&membrane.contents),
            _ => None,
        })
    }

    /// Whether no step from `start` uses a forbidden rule, be it as its axiom or to reach its place.
    pub fn admits(
        self,
        start: &Term,
        steps: impl IntoIterator<Item = Move>,
        laws: &[Law],
        budget: &Budget,
    ) -> Result<bool, Limit> {
        if self.0.is_empty() {
            return Ok(true);
        }
        let mut whole = Some(start.clone()).filter(|_| !(self.allows("E5") && self.allows("E6")));
        for mut step in steps {
            if (step.axiom()).is_some_and(|step| !self.allows(step.axiom.name())) {
                return Ok(false);
            }
            if let Some(term) = &whole {
                budget.check()?;
                let is_reached = self.spine(term).nth(*step.depth() as usize).is_some();
                whole = take(term, &step, laws).filter(|_| is_reached);
                if whole.is_none() {
                    return Ok(false);
                }
            }
        }
        Ok(true)
    }

    /// The same for uses of (EQ), and of the (E4) that keeps quantifiers apart.
    pub fn admits_unrollings<'a>(self, mut steps: impl Iterator<Item = &'a RuleStep>) -> bool {
        steps.all(|step| match step {
            RuleStep::E4(_) => self.allows("E4"),
            _ => self.allows("EQ"),
        })
    }

    /// Every allowed step from `term` that needs no new name and adds nothing, with its result.
    pub fn moves(self, term: &Term) -> Vec<(Step, Term)> {
        let places = self.spine(term).zip(0..);
        places
            .flat_map(|(subterm, depth)| candidates(subterm, depth))
            .filter(|step| self.allows(step.axiom.name()))
            .filter_map(|step| Some((step, apply(term, step)?)))
            .collect()
    }
}

/// The steps that may apply to `subterm`, which lies at `depth`.
fn candidates(subterm: &Term, depth: u32) -> Vec<Step> {
    let forward = |axiom| Step::forward(axiom, depth);
    match (subterm.kind(), subterm.as_connector()) {
        (_, Some((x, _))) => vec![forward(Axiom::E7 { x }), forward(Axiom::E8)],
        (Kind::Membrane(_), _) => vec![forward(Axiom::E10)],
        (Kind::Par(p, q), _) => {
            let mut steps = vec![forward(Axiom::E2)];
            steps.extend(p.is_null().then(|| forward(Axiom::E1)));
            steps.extend(q.operands().map(|_| forward(Axiom::E3)));
            steps.extend(p.operands().map(|_| forward(Axiom::E3).inverse()));
            if let Some((x, _)) = p.as_connector() {
                let port = (0..).zip(q.own_links()).find(|(_, link)| **link == x);
                steps.extend(port.map(|(port, _)| forward(Axiom::E9 { x, port })));
                steps.extend(contents(q).map(|_| forward(Axiom::E10).inverse()));
            }
            steps
        }
        _ => Vec::new(),
    }
}

/// The term that `step` turns `whole` into, if it applies.
pub(crate) fn apply(whole: &Term, step: Step) -> Option<Term> {
    at_depth(whole, step.depth, &|term| rewrite(whole, term, step))
}

/// The same for a step that may use one of the `laws`.
pub(crate) fn take(whole: &Term, step: &Move, laws: &[Law]) -> Option<Term> {
    match step {
        Move::Axiom(step) => apply(whole, *step),
        Move::Law(used) => {
            let [from, to] = laws[used.index].instance(used).ok()?;
            at_depth(whole, used.depth, &|term| {
                (*term == from).then(|| to.clone())
            })
        }
    }
}

fn at_depth(term: &Term, depth: u32, change: &dyn Fn(&Term) -> Option<Term>) -> Option<Term> {
    let below = |inner| deeper(|| at_depth(inner, depth - 1, change));
    match term.kind() {
        _ if depth == 0 => change(term),
        Kind::Par(p, q) => Some(Term::par(below(p)?, q.clone())),
        Kind::Membrane(_) => {
            let contents = below(contents(term)?)?;
            Some(term.map(|_| contents.clone()))
        }
        _ => None,
    }
}

/// Whether `term` is `$p`, which may have any links.
pub(crate) fn is_plain(term: &Term) -> bool {
    matches!(term.kind(), Kind::Context(context) if context.form == Form::Plain)
}

/// The axiom of `step` on `term`, a subterm of `whole`.
fn rewrite(whole: &Term, term: &Term, step: Step) -> Option<Term> {
    let par = |p: &Term, q: &Term| Term::par(p.clone(), q.clone());
    let absent = |name: Link| whole.links().all(|link| link != name);
    let may_cross = |connector: &Term, p: &Term| {
        let (x, y) = connector.as_connector()?;
        let once = |term: &Term, end| term.links().filter(|link| *link == end).count() == 1;
        // A plain context may hold the other end of a free link, but no local one.
        let unknown = p.parts().any(is_plain) && (once(whole, x) || once(whole, y));
        (once(p, x) != once(p, y) && !unknown).then_some(())
    };
    match (step.axiom, step.backward) {
        (Axiom::E1, false) => term
            .operands()
            .and_then(|(p, q)| p.is_null().then(|| q.clone())),
        (Axiom::E1, true) => Some(par(&Term::null(), term)),
        (Axiom::E2, _) => term.operands().map(|(p, q)| par(q, p)),
        (Axiom::E3, false) => {
            let (p, rest) = term.operands()?;
            rest.operands().map(|(q, r)| par(&par(p, q), r))
        }
        (Axiom::E3, true) => {
            let (rest, r) = term.operands()?;
            rest.operands().map(|(p, q)| par(p, &par(q, r)))
        }
        (Axiom::E4 { x, y }, backward) => {
            let (x, y) = if backward { (y, x) } else { (x, y) };
            let local = term.links().filter(|link| *link == x).count() == 2;
            (local && absent(y)).then(|| Renaming::of_links([(x, y)]).term(term))
        }
        (Axiom::E7 { x }, false) => (term.as_connector()? == (x, x)).then(Term::null),
        (Axiom::E7 { x }, true) => (term.is_null() && absent(x)).then(|| Term::connector(x, x)),
        (Axiom::E8, _) => term.as_connector().map(|(x, y)| Term::connector(y, x)),
        (Axiom::E9 { x, port }, false) => {
            let (connector, p) = term.operands()?;
            let (first, y) = connector.as_connector()?;
            let (old, p) = replace_port(p, port, y)?;
            (first == x && old == x).then_some(p)
        }
        (Axiom::E9 { x, port }, true) => {
            let (y, p) = replace_port(term, port, x)?;
            absent(x).then(|| Term::par(Term::connector(x, y), p))
        }
        (Axiom::E10, false) => {
            let (connector, p) = contents(term)?.operands()?;
            may_cross(connector, p)?;
            Some(par(connector, &term.map(|_| p.clone())))
        }
        (Axiom::E10, true) => {
            let (connector, membrane) = term.operands()?;
            may_cross(connector, contents(membrane)?)?;
            Some(membrane.map(|p| par(connector, p)))
        }
    }
}

fn contents(term: &Term) -> Option<&Term> {
    Some(&term.as_membrane()?.contents)
}

/// The link at `port` of the `P` of (E9), and `P` with `link` there instead.
///
/// `P` may be a context that lists all its links, if just one end of the
/// connector touches it: the connector can then travel to the atom with that link.
fn replace_port(p: &Term, port: u32, link: Link) -> Option<(Link, Term)> {
    let mut links = p.own_links().to_vec();
    let old = std::mem::replace(links.get_mut(port as usize)?, link);
    let one_end = !links.contains(&old) && !p.own_links().contains(&link);
    match p.kind() {
        Kind::Atom(atom) => Some((old, Term::atom(atom.name.clone(), links))),
        Kind::Context(context) if context.form == Form::Closed && one_end => {
            Some((old, Kind::Context(Context { links, ..*context }).into()))
        }
        _ => None,
    }
}
