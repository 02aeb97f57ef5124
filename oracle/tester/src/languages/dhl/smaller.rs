//! Edits that make a program smaller. Some of them leave it ill-formed.

use indexmap::IndexSet;
use lmno_budget::deeper;
use lmno_congruence::dhl::Net;
use lmno_kernel::dhl::scopes::Scopes;
use lmno_kernel::dhl::{Atom, Kind, Name, Rule, Term};
use lmno_kernel::name::Link;

use super::feature::everything;

/// The order in which shrinking descends, before the text decides: items, ports, and names other than `a`.
pub(super) fn weight(program: &Term) -> [usize; 3] {
    let weights = everything(program)
        .into_iter()
        .map(|part| match part.kind() {
            Kind::Atom(atom) => [1, atom.outgoing.len(), usize::from(atom.name != plain())],
            Kind::Indirection(..) | Kind::Rule(_) => [1, 0, 0],
            _ => [0; 3],
        });
    weights.fold([0; 3], |sum, weight| {
        [0, 1, 2].map(|at| sum[at] + weight[at])
    })
}

fn plain() -> Name {
    Name::Symbol("a".into())
}

/// The edited programs, the boldest first.
pub(super) fn edits(program: Term) -> impl Iterator<Item = Term> {
    let parts: Vec<Term> = everything(&program).into_iter().cloned().collect();
    let functors: IndexSet<(Name, usize)> = parts
        .iter()
        .filter_map(atom)
        .map(|atom| (atom.name.clone(), atom.outgoing.len()))
        .collect();
    let whole = program.clone();
    let everywhere = functors.into_iter().flat_map(move |(name, arity)| {
        let whole = whole.clone();
        (0..arity + 2).map(move |edit| {
            map(&whole, &|part| {
                let atom =
                    atom(part).filter(|atom| atom.name == name && atom.outgoing.len() == arity)?;
                Some(
                    edit.checked_sub(1)
                        .map_or_else(Term::null, |edit| simpler(atom).swap_remove(edit)),
                )
            })
        })
    });
    let nested = map(&Net::of(&program).term(), &|part| {
        let [left, right] = sides(part)?.map(|side| Net::of(side).term());
        Some(
            Kind::Rule(Rule {
                name: None,
                left,
                right,
            })
            .into(),
        )
    });
    let removals = parts.clone().into_iter().map(|part| (part, Term::null()));
    let changes = parts.into_iter().flat_map(|part| {
        variants(&part)
            .into_iter()
            .map(move |variant| (part.clone(), variant))
    });
    let here = removals.chain(changes).map(move |(old, new)| {
        map(&program, &|part| {
            (part.address() == old.address()).then(|| new.clone())
        })
    });
    here.chain(everywhere)
        .chain([nested])
        .map(|edited| tidy(&edited))
}

fn atom(term: &Term) -> Option<&Atom> {
    match term.kind() {
        Kind::Atom(atom) => Some(atom),
        _ => None,
    }
}

fn sides(term: &Term) -> Option<[&Term; 2]> {
    match term.kind() {
        Kind::Rule(rule) => Some([&rule.left, &rule.right]),
        _ => None,
    }
}

/// The atom without each of its ports, and then under the plainest name.
fn simpler(atom: &Atom) -> Vec<Term> {
    let without = |port: usize| [&atom.outgoing[..port], &atom.outgoing[port + 1..]].concat();
    let shorter = (0..atom.outgoing.len()).map(|port| (atom.name.clone(), without(port)));
    let all = shorter.chain([(plain(), atom.outgoing.clone())]);
    all.map(|(name, outgoing)| Term::atom(atom.incoming, name, outgoing))
        .collect()
}

/// What may take the place of `part`. A rule loses the heads of one free link, or creates that link on both sides.
fn variants(part: &Term) -> Vec<Term> {
    let Some(sides) = sides(part) else {
        return atom(part).map(simpler).unwrap_or_default();
    };
    let edits = |x: Link| {
        let beheaded = sides.map(|side| map(side, &|item| is_head_of(item, x).then(Term::null)));
        let edits = [beheaded, sides.map(|side| Term::creation(x, side.clone()))];
        edits.map(|[left, right]| {
            Kind::Rule(Rule {
                name: None,
                left,
                right,
            })
            .into()
        })
    };
    Scopes::of(sides[0])
        .free()
        .flat_map(|(x, _)| edits(x))
        .collect()
}

fn is_head_of(term: &Term, x: Link) -> bool {
    !matches!(term.kind(), Kind::Creation(..)) && term.own_links().next() == Some(x)
}

/// `term` with `change` applied to the outermost parts that it takes, within rules too.
fn map(term: &Term, change: &dyn Fn(&Term) -> Option<Term>) -> Term {
    change(term).unwrap_or_else(|| within(term, &|part| map(part, change)))
}

fn within(term: &Term, change: &dyn Fn(&Term) -> Term) -> Term {
    deeper(|| match term.kind() {
        Kind::Molecule(p, q) => Term::molecule(change(p), change(q)),
        Kind::Creation(x, p) => Term::creation(*x, change(p)),
        Kind::Rule(rule) => Kind::Rule(Rule {
            name: rule.name,
            left: change(&rule.left),
            right: change(&rule.right),
        })
        .into(),
        _ => term.clone(),
    })
}

/// `term` without its `()`s, and without the created links that have lost their heads.
fn tidy(term: &Term) -> Term {
    let term = within(term, &tidy);
    match term.kind() {
        Kind::Molecule(p, q) if *p.kind() == Kind::Null => q.clone(),
        Kind::Molecule(p, q) if *q.kind() == Kind::Null => p.clone(),
        Kind::Creation(x, p) if !p.parts().any(|item| is_head_of(item, *x)) => {
            map(p, &|part| match part.kind() {
                _ if !part.has_free(*x) => Some(part.clone()),
                Kind::Indirection(..) => Some(Term::null()),
                Kind::Atom(atom) => {
                    let outgoing = atom.outgoing.iter().copied().filter(|y| y != x).collect();
                    Some(Term::atom(atom.incoming, atom.name.clone(), outgoing))
                }
                _ => None,
            })
        }
        _ => term,
    }
}
