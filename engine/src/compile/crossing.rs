//! Quantifiers that lie inside each other both ways.
//!
//! The members of such a crossing have one count each, so no loop over copies fits them. A rule with a
//! crossing stands for its instances instead, in which one member, or a quantifier around them all, is
//! unrolled to its end. An instance may still have a crossing, and then has instances in turn.

use std::sync::{Arc, Mutex};

use lmno_budget::deeper;
use lmno_kernel::name::{Ident, Link, Name};
use lmno_kernel::renaming::{Renaming, Variable, variables};
use lmno_kernel::rule::{Rule, RuleParts};
use lmno_kernel::term::{Kind, Quantifier, Quantity, Term};
use rustc_hash::{FxHashMap, FxHashSet};

use super::Code;

/// What an instance says to the compiler, by atoms that no program can spell.
#[derive(Clone, Copy, PartialEq)]
pub enum Hint {
    /// The next item's node comes after that of the last item with the same link in its hint.
    Ordered,
    /// The scope has no match.
    Never,
    /// A match with a copy of the scope is one of endlessly many.
    Endless,
}

impl Hint {
    fn name(self) -> Name {
        Name::Id(Ident::numbered("hint".into(), self as u32))
    }

    pub fn of(name: &Name) -> Option<Hint> {
        let all = [Hint::Ordered, Hint::Never, Hint::Endless].into_iter();
        (all.filter(|_| matches!(name, Name::Id(_)))).find(|hint| hint.name() == *name)
    }

    fn before(self, links: Vec<Link>, item: &Term) -> Term {
        Term::par(Term::atom(self.name(), links), item.clone())
    }
}

/// The quantifier of a rule that is unrolled first.
pub struct Crossing {
    rule: Rule,
    quantifier: Quantifier,
    /// The crossing that it is a member of; none if it only lies around one.
    members: Vec<Quantifier>,
    /// The quantifiers around it, of which the last is a `<^>`.
    path: Vec<Quantifier>,
    /// The outermost atoms and membranes of its templates in the head.
    pub taken: Vec<Term>,
    /// By count.
    pub instances: Mutex<FxHashMap<(i64, bool), Arc<Code>>>,
}

fn is_negation(quantifier: &Quantifier) -> bool {
    quantifier.quantity == Quantity::NonExistence
}

/// Each quantifier that stands in `templates` under no other, with its templates.
fn outermost(templates: &[Term]) -> Vec<(Quantifier, Vec<Term>)> {
    let (mut found, mut places) = (Vec::new(), FxHashMap::default());
    let mut pending: Vec<&Term> = templates.iter().rev().collect();
    while let Some(term) = pending.pop() {
        match term.kind() {
            Kind::Par(p, q) => pending.extend([q, p]),
            Kind::Membrane(membrane) => pending.push(&membrane.contents),
            Kind::Quantified(quantifier, template) => {
                let place = *places.entry(*quantifier).or_insert(found.len());
                found.resize_with(found.len().max(place + 1), || (*quantifier, Vec::new()));
                found[place].1.push(template.clone());
            }
            _ => {}
        }
    }
    found
}

/// Each cardinality quantifier of `templates`, outside every `<^>`, with each other one directly inside it.
fn nestings(templates: &[Term]) -> Vec<[Quantifier; 2]> {
    let (mut found, mut pending) = (Vec::new(), outermost(templates));
    while let Some((outer, templates)) = pending.pop() {
        if !is_negation(&outer) {
            let inner = outermost(&templates);
            let others = inner.iter().map(|(inner, _)| *inner);
            found.extend(
                others
                    .filter(|inner| *inner != outer)
                    .map(|inner| [outer, inner]),
            );
            pending.extend(inner);
        }
    }
    found
}

/// The quantifier to unroll first in `templates`, and its crossing, if they have any.
fn first_to_unroll(templates: &[Term]) -> Option<(Quantifier, Vec<Quantifier>)> {
    // Nestings that lead to no cycle are peeled off.
    let mut edges = nestings(templates);
    let leading = loop {
        let leading: FxHashSet<Quantifier> = edges.iter().map(|edge| edge[0]).collect();
        let count = edges.len();
        edges.retain(|edge| leading.contains(&edge[1]));
        if edges.len() == count {
            break leading;
        }
    };
    let mut outermost = outermost(templates).into_iter().map(|(outer, _)| outer);
    let first = outermost.find(|outer| leading.contains(outer))?;
    let reached = |from: usize| {
        let mut reached = Vec::new();
        while let Some(edge) = edges.iter().find(|edge| {
            (edge[from] == first || reached.contains(&edge[from]))
                && !reached.contains(&edge[1 - from])
        }) {
            reached.push(edge[1 - from]);
        }
        reached
    };
    let (mut members, above) = (reached(0), reached(1));
    members.retain(|member| above.contains(member));
    Some((first, members))
}

/// Extends `path` to a `<^>` in `templates` that has a crossing, and gives its templates.
fn crossed_negation(templates: &[Term], path: &mut Vec<Quantifier>) -> Option<Vec<Term>> {
    outermost(templates)
        .into_iter()
        .find_map(|(quantifier, inner)| {
            path.push(quantifier);
            if is_negation(&quantifier) && first_to_unroll(&inner).is_some() {
                return Some(inner);
            }
            deeper(|| crossed_negation(&inner, path)).or_else(|| path.pop().and(None))
        })
}

/// The templates of `quantifier` in `term`, outside every `<^>`.
fn templates_of(quantifier: Quantifier, term: &Term) -> Vec<Term> {
    let (mut found, mut pending) = (Vec::new(), outermost(std::slice::from_ref(term)));
    while let Some((outer, templates)) = pending.pop() {
        if outer == quantifier {
            found.extend(templates);
        } else if !is_negation(&outer) {
            pending.extend(outermost(&templates));
        }
    }
    found
}

/// `term` with `change` applied to its outermost atoms, membranes and rules, but for those under a `<^>`.
fn with_items(term: &Term, change: &mut impl FnMut(&Term) -> Term) -> Term {
    match term.kind() {
        Kind::Quantified(quantifier, _) if is_negation(quantifier) => term.clone(),
        Kind::Null | Kind::Par(..) | Kind::Quantified(..) => term.map(|t| with_items(t, change)),
        _ => change(term),
    }
}

impl Crossing {
    pub fn of(rule: &Rule) -> Option<Crossing> {
        let (mut head, mut path) = (vec![rule.head.clone()], Vec::new());
        let (quantifier, members) = first_to_unroll(&[rule.head.clone(), rule.body.clone()])
            .or_else(|| {
                head = crossed_negation(&head, &mut path)?;
                first_to_unroll(&head)
            })?;
        let mut taken = Vec::new();
        with_items(
            &Term::list(templates_of(quantifier, &Term::list(head))),
            &mut |item| {
                taken.push(item.clone());
                Term::null()
            },
        );
        Some(Crossing {
            rule: rule.clone(),
            quantifier,
            members,
            path,
            taken,
            instances: Mutex::default(),
        })
    }

    /// The least and the greatest count.
    pub fn bounds(&self) -> (i64, Option<i64>) {
        match self.quantifier.quantity {
            Quantity::Cardinality(least, most) => (least.max(0), most),
            Quantity::NonExistence => unreachable!("only cardinality quantifiers cross"),
        }
    }

    /// Whether it lies under a `<^>`, so that one instance must deny all counts.
    pub fn is_denied(&self) -> bool {
        !self.path.is_empty()
    }

    /// How many atoms, membranes and quantifiers an instance has for each count, at most.
    pub fn weight(&self) -> usize {
        self.rule.head.parts().chain(self.rule.body.parts()).count()
    }

    /// The rule with `count` copies, of which the last takes nothing if `idle`.
    /// Under a `<^>`, the rule that denies each count from `least` to that. `names` counts the names made up so far.
    pub fn instance(&self, (least, count): (i64, i64), idle: bool, names: &mut u32) -> Rule {
        let mut parts = RuleParts::clone(&self.rule);
        if !self.is_denied() {
            let mut copies = Copies::new(self, [&parts.head, &parts.body], (count, idle), names);
            (parts.head, parts.body) =
                (copies.of(&parts.head, true), copies.of(&parts.body, false));
            parts.head = Term::par(parts.head.clone(), self.ties([&parts.head, &parts.body]));
            return parts.into();
        }
        let mut denied = Vec::new();
        self.with_negation(&parts.head, 0, &mut |template| {
            denied.push(template.clone());
            Term::null()
        });
        let (denied, null) = (Term::list(denied), Term::null());
        let denials = (least..=count).map(|count| {
            let (label, quantity) = (Some(new_name(names)), Quantity::NonExistence);
            let unrolled =
                Copies::new(self, [&denied, &null], (count, false), names).of(&denied, true);
            let copies = Copies::new(self, [&denied, &null], (count, false), names);
            (
                Quantifier { label, quantity },
                copies,
                self.ties([&unrolled, &null]),
            )
        });
        let mut denials: Vec<(Quantifier, Copies, Term)> = denials.collect();
        parts.head = self.with_negation(&parts.head, 0, &mut |template| {
            Term::list(denials.iter_mut().map(|(negation, copies, ties)| {
                let template = Term::par(copies.of(template, true), std::mem::take(ties));
                Kind::Quantified(*negation, template).into()
            }))
        });
        parts.into()
    }

    /// `term` with what `change` makes of the template in place of each occurrence of the `<^>` of the path.
    fn with_negation(
        &self,
        term: &Term,
        depth: usize,
        change: &mut impl FnMut(&Term) -> Term,
    ) -> Term {
        match term.kind() {
            Kind::Quantified(quantifier, _) if *quantifier != self.path[depth] => term.clone(),
            Kind::Quantified(_, template) if depth + 1 == self.path.len() => change(template),
            Kind::Quantified(..) => term.map(|t| self.with_negation(t, depth + 1, change)),
            _ => term.map(|t| self.with_negation(t, depth, change)),
        }
    }

    /// Empty templates that keep the members which are left in `sides` a crossing.
    fn ties(&self, sides: [&Term; 2]) -> Term {
        let is_left = |member: &&Quantifier| {
            sides
                .iter()
                .any(|side| !templates_of(**member, side).is_empty())
        };
        let left: Vec<Quantifier> = self.members.iter().filter(is_left).copied().collect();
        let under =
            |quantifier: Quantifier, template: Term| Kind::Quantified(quantifier, template).into();
        let pairs = left
            .windows(2)
            .flat_map(|pair| [[pair[0], pair[1]], [pair[1], pair[0]]]);
        Term::list(pairs.map(|[outer, inner]| under(outer, under(inner, Term::null()))))
    }
}

fn new_name(names: &mut u32) -> Ident {
    *names += 1;
    Ident::numbered("#".into(), *names)
}

/// The copies of the quantifier in one instance.
struct Copies<'a> {
    crossing: &'a Crossing,
    renamings: Vec<Renaming>,
    idle: bool,
    /// Until it is used: the link for the hints that put the copies in order, so that no match is found in every order.
    order: Option<Link>,
}

impl<'a> Copies<'a> {
    fn new(
        crossing: &'a Crossing,
        sides: [&Term; 2],
        (count, idle): (i64, bool),
        names: &mut u32,
    ) -> Self {
        let [head, body] = sides.map(|side| Term::list(templates_of(crossing.quantifier, side)));
        // A rule context of the body may be that of a membrane outside the quantifier.
        let others =
            variables(&body).filter(|variable| !matches!(variable, Variable::RuleContext(_)));
        let own = variables(&head)
            .chain(others)
            .filter(|variable| match variable {
                Variable::Label(quantifier) => !crossing.members.contains(quantifier),
                _ => true,
            });
        let own: Vec<Variable> = own.collect();
        let renaming = |_| {
            Renaming(
                own.iter()
                    .map(|variable| (*variable, new_name(names)))
                    .collect(),
            )
        };
        Copies {
            crossing,
            renamings: (0..count).map(renaming).collect(),
            idle,
            order: Some(new_name(names)).filter(|_| !idle),
        }
    }

    /// One side of the rule, unrolled.
    fn of(&mut self, term: &Term, is_head: bool) -> Term {
        match term.kind() {
            Kind::Quantified(quantifier, template) if *quantifier == self.crossing.quantifier => {
                self.unrolled(template, is_head)
            }
            Kind::Quantified(quantifier, _) if self.crossing.members.contains(quantifier) => {
                let order = self.order.take();
                let unrolled = term.map(|t| self.of(t, is_head));
                self.order = order;
                unrolled
            }
            Kind::Quantified(..) => term.clone(),
            _ => term.map(|t| self.of(t, is_head)),
        }
    }

    fn unrolled(&mut self, template: &Term, is_head: bool) -> Term {
        let is_node = |item: &Term| {
            matches!(item.kind(), Kind::Atom(_) | Kind::Membrane(_))
                && item.as_connector().is_none()
        };
        let anchor = template.items().position(is_node).filter(|_| is_head);
        let order = anchor.and_then(|anchor| Some((anchor, self.order.take()?)));
        let copies = self.renamings.iter().enumerate().map(|(index, renaming)| {
            let copy = renaming.term(template);
            if self.idle && index + 1 == self.renamings.len() {
                return with_items(&copy, &mut |item| match is_head && is_node(item) {
                    true => Hint::Never.before(Vec::new(), item),
                    false => Hint::Endless.before(Vec::new(), item),
                });
            }
            Term::list(copy.items().enumerate().map(|(at, item)| match order {
                Some((anchor, link)) if anchor == at => Hint::Ordered.before(vec![link], item),
                _ => item.clone(),
            }))
        });
        Term::list(copies)
    }
}
