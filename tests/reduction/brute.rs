//! Successors by brute force: every unrolling of the rule, and every way to deal the process out to it.
//!
//! It works on terms, and knows no symmetry, no order of copies and no greed. The process has no connectors.

use std::collections::HashMap;

use lmno_kernel::name::{Ident, Link};
use lmno_kernel::program::Semantics;
use lmno_kernel::quantifier::{cxt, gamma, global_membrane, neg, outermost, simp, unroll};
use lmno_kernel::renaming::{Renaming, Variable, variables};
use lmno_kernel::rule::{Rule, RuleParts};
use lmno_kernel::term::{Kind, Quantifier, Quantity, Term};
use lmno_syntax::{Fresh, TermExt};

/// One way to match a head without quantifiers.
#[derive(Clone, Default)]
struct Split {
    theta: HashMap<Ident, Term>,
    /// For each context, the outermost membrane of the head that it lies in.
    tops: HashMap<Ident, Place>,
    ends: Vec<End>,
}

/// An occurrence of a link in the head, the process's link there, and the membranes around it.
type End = (Link, Link, Vec<Place>);

/// A membrane of the head, and its context.
type Place = (usize, Option<Ident>);

pub fn successors(process: &Term, rule: &Rule, semantics: Semantics) -> Vec<Term> {
    let mut results = Vec::new();
    each_step(process, rule, semantics, &mut |result| {
        results.push(result);
        false
    });
    results
}

/// Shows `found` each result until it returns true, and says whether it did.
fn each_step(
    process: &Term,
    rule: &Rule,
    semantics: Semantics,
    found: &mut dyn FnMut(Term) -> bool,
) -> bool {
    let mut fresh = Fresh::default();
    fresh.extend(
        variables(process)
            .chain(rule.variables())
            .filter_map(Variable::name),
    );
    let apart = Renaming::of_links(
        rule.head
            .links()
            .chain(rule.body.links())
            .map(|link| (link, fresh.like(link))),
    );
    unrollings(apart.rule(rule), &[], process.parts().count(), &mut fresh)
        .iter()
        .any(|rule| {
            let head = Term::par(simp(&rule.head), Term::context(gamma()));
            let splits = deal(&head, process, &[], Split::default());
            splits
                .into_iter()
                .flat_map(|split| join_links(split, semantics))
                .any(|theta| {
                    let global = global_membrane(&rule.head, semantics.anchor_membranes);
                    let forbidden = |(q, _): &(Quantifier, &Term)| {
                        q.quantity == Quantity::NonExistence && {
                            let context = substitute(&cxt(&global), &theta)
                                .filtered(&|item| item.as_connector().is_none());
                            each_step(
                                &context,
                                &Rule::new(neg(q.label, &global), Term::null()),
                                semantics,
                                &mut |_| true,
                            )
                        }
                    };
                    !outermost(&rule.head).iter().any(forbidden)
                        && found(substitute(
                            &Term::par(simp(&rule.body), Term::context(gamma())),
                            &theta,
                        ))
                })
        })
}

/// The rule under every choice of counts that (CardCond) allows and that asks for no more than `size` items.
fn unrollings(
    rule: RuleParts,
    done: &[Quantifier],
    size: usize,
    fresh: &mut Fresh,
) -> Vec<RuleParts> {
    let solid = |rule: &RuleParts| {
        simp(&rule.head)
            .parts()
            .filter(|part| !matches!(part.kind(), Kind::Context(_)))
            .count()
    };
    let all = [outermost(&rule.head), outermost(&rule.body)].concat();
    let next = all.iter().find_map(|(q, _)| match q.quantity {
        Quantity::Cardinality(z1, z2) if !done.contains(q) => Some((*q, z1, z2)),
        _ => None,
    });
    let Some((quantifier, z1, z2)) = next else {
        return vec![rule];
    };
    let templates: Vec<&Term> = all
        .iter()
        .filter(|(q, _)| *q == quantifier)
        .map(|(_, t)| *t)
        .collect();
    let mut found = Vec::new();
    for count in z1..=z2.unwrap_or(size as i64).max(z1) {
        let copies: Vec<Renaming> = (0..count)
            .map(|_| fresh.renaming(templates.iter().copied()))
            .collect();
        let unrolled = unroll(&rule, quantifier, &copies.iter().collect::<Vec<_>>()).unwrap();
        if solid(&unrolled) <= size {
            found.extend(unrollings(
                unrolled,
                &[done, &[quantifier.after(count as usize).unwrap()]].concat(),
                size,
                fresh,
            ));
        }
    }
    found
}

/// Every way to give each item of `template` an item of `process`, and the context the rest.
fn deal(template: &Term, process: &Term, around: &[Place], split: Split) -> Vec<Split> {
    let context = template.items().find_map(|item| match item.kind() {
        Kind::Context(p) => Some(p.name),
        _ => None,
    });
    let around = [around, &[(template.address(), context)]].concat();
    let mut partial = vec![(split, process.items().collect::<Vec<&Term>>())];
    for wanted in template
        .items()
        .filter(|item| !matches!(item.kind(), Kind::Context(_)))
    {
        let mut extended = Vec::new();
        for (split, left) in &partial {
            // Of identical items, one is enough.
            for index in (0..left.len()).filter(|index| !left[..*index].contains(&left[*index])) {
                let (mut split, mut left) = (split.clone(), left.clone());
                let ways = match (wanted.kind(), left.remove(index).kind()) {
                    (Kind::Atom(a), Kind::Atom(b))
                        if a.name == b.name && a.links.len() == b.links.len() =>
                    {
                        split.ends.extend(
                            a.links
                                .iter()
                                .zip(&b.links)
                                .map(|(x, link)| (*x, *link, around.clone())),
                        );
                        vec![split]
                    }
                    (Kind::Membrane(a), Kind::Membrane(b)) if a.name == b.name => {
                        deal(&a.contents, &b.contents, &around, split)
                    }
                    _ => Vec::new(),
                };
                extended.extend(ways.into_iter().map(|split| (split, left.clone())));
            }
        }
        partial = extended;
    }
    let complete = partial
        .into_iter()
        .filter(|(_, left)| left.is_empty() || context.is_some());
    complete
        .map(|(mut split, left)| {
            split.tops.extend(context.zip(around.get(1).copied()));
            split
                .theta
                .extend(context.map(|name| (name, Term::list(left.into_iter().cloned()))));
            split
        })
        .collect()
}

/// θ with the head's links joined to the process's, in each way that readings 3 and 4 allow.
fn join_links(split: Split, semantics: Semantics) -> Vec<HashMap<Ident, Term>> {
    let mut choices = vec![split.theta.clone()];
    for (index, (x, link, around)) in split.ends.iter().enumerate() {
        let other_end = |same: &dyn Fn(&End) -> bool| {
            split
                .ends
                .iter()
                .enumerate()
                .find(|(at, end)| *at != index && same(end))
        };
        let holder = split
            .theta
            .iter()
            .find(|(_, process)| process.links().any(|own| own == *link))
            .map(|(name, _)| *name);
        let (places, connector): (Vec<Ident>, Term) = match (
            other_end(&|end| end.0 == *x),
            other_end(&|end| end.1 == *link),
        ) {
            (Some((_, partner)), _) if partner.1 == *link => continue,
            (Some(_), _) => return Vec::new(),
            (None, Some((at, _))) if at < index => continue,
            (None, Some((_, (y, _, there)))) => {
                let shared = around.iter().zip(there).take_while(|(a, b)| a == b).count();
                let way = around[shared - 1..]
                    .iter()
                    .chain(&there[shared..])
                    .filter_map(|(_, context)| *context);
                (
                    if shared == 1 {
                        vec![gamma()]
                    } else {
                        way.filter(|_| semantics.quantified).collect()
                    },
                    Term::connector(*x, *y),
                )
            }
            (None, None) => match holder.filter(|name| {
                around
                    .get(1)
                    .is_some_and(|top| split.tops.get(name) == Some(top))
            }) {
                Some(_) if !semantics.quantified => return Vec::new(),
                holder => (vec![holder.unwrap_or(gamma())], Term::connector(*x, *link)),
            },
        };
        let put = |theta: &HashMap<Ident, Term>, place: &Ident| {
            let mut theta = theta.clone();
            let joined = match holder.filter(|holder| holder == place) {
                Some(_) => Renaming::of_links([(*link, *x)]).term(&theta[place]),
                None => Term::par(theta[place].clone(), connector.clone()),
            };
            theta.insert(*place, joined);
            theta
        };
        choices = choices
            .iter()
            .flat_map(|theta| places.iter().map(|place| put(theta, place)))
            .collect();
    }
    choices
}

fn substitute(template: &Term, theta: &HashMap<Ident, Term>) -> Term {
    match template.kind() {
        Kind::Context(p) => theta.get(&p.name).cloned().unwrap_or_default(),
        _ => template.map(|inner| substitute(inner, theta)),
    }
}
