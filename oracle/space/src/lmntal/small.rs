//! Every small process and every small head, each once up to its order and its names.
//!
//! The size of either is the number of its atoms, membranes, contexts, quantifiers and links.

use lmno_budget::{Budget, Limit};
use lmno_kernel::name::{Ident, Link, Name};
use lmno_kernel::renaming::Renaming;
use lmno_kernel::rule::Rule;
use lmno_kernel::term::{Kind, Membrane, Quantifier, Quantity, Term};
use lmno_kernel::wellformed;
use lmno_reduction::{Processes, Signature};
use lmno_syntax::parse_template;
use lmno_syntax::source::Source;

/// Both are enumerated as processes over these, in which some names stand in for what no such process has.
const PROCESS: &str = "a, a(X), a(X,Y), connector(Y,Z), {}";
const HEAD: &str = "context, stable{}";
/// With no upper bound, a copy that matches nothing would give endlessly many successors.
const QUANTIFIERS: [(&str, Quantity); 3] = [
    ("none", Quantity::NonExistence),
    ("any", Quantity::Cardinality(0, Some(2))),
    ("some", Quantity::Cardinality(1, Some(2))),
];

fn size(term: &Term) -> usize {
    term.parts().count() + term.link_counts().len()
}

/// The terms over the items of `signature`, by their size up to `most`. Their links are letters from `first_link` on.
fn by_size(
    signature: &str,
    first_link: char,
    most: usize,
    budget: &Budget,
) -> Result<Vec<Vec<Term>>, Limit> {
    let mut items = Signature::default();
    items.add_term(&parse_template(&Source::new("signature", signature)).expect("a template"));
    let (mut processes, mut found) = (Processes::new(&items), vec![vec![Term::null()]]);
    for _ in 0..most {
        processes.grow(budget)?;
        processes.retain(|term| size(term) <= most);
        for term in processes.current() {
            found.resize_with(found.len().max(size(&term) + 1), Vec::new);
            let letters = (first_link..='Z')
                .chain('P'..)
                .map(|letter| Link::new(&letter.to_string()));
            let term = Renaming::of_links(term.link_counts().into_keys().zip(letters)).term(&term);
            found[size(&term)].push(meant(&term, &mut ('p'..='z')));
        }
    }
    Ok(found)
}

/// What `term` stands in for. Its contexts take their names from `letters`.
fn meant(term: &Term, letters: &mut impl Iterator<Item = char>) -> Term {
    let term = term.map(|operand| meant(operand, letters));
    match term.kind() {
        Kind::Atom(atom) if atom.name == Name::symbol("connector") => {
            Term::connector(atom.links[0], atom.links[1])
        }
        Kind::Atom(atom) if atom.name == Name::symbol("context") => {
            Term::context(Ident::new(&String::from_iter(letters.next())))
        }
        Kind::Membrane(Membrane {
            name: Some(name),
            contents,
            ..
        }) => {
            let (contents, label) = (contents.clone(), None);
            match QUANTIFIERS.iter().find(|(own, _)| *name == *own) {
                Some(&(_, quantity)) => Kind::Quantified(Quantifier { label, quantity }, contents),
                None => Kind::Membrane(Membrane {
                    name: None,
                    contents,
                    stable: true,
                }),
            }
            .into()
        }
        _ => term,
    }
}

/// The processes, by their size up to `most`.
pub(super) fn processes(most: usize, budget: &Budget) -> Result<Vec<Vec<Term>>, Limit> {
    by_size(PROCESS, 'A', most, budget)
}

/// A rule for each head, by the head's size up to `most`. Its body shows what the head has matched.
pub(super) fn rules(
    most: usize,
    quantified: bool,
    budget: &Budget,
) -> Result<Vec<Vec<Rule>>, Limit> {
    let quantifiers = QUANTIFIERS.iter().filter(|_| quantified);
    let quantifiers = String::from_iter(quantifiers.map(|(name, _)| format!(", {name}{{}}")));
    let heads = by_size(
        &format!("{PROCESS}, {HEAD}{quantifiers}"),
        'X',
        most,
        budget,
    )?;
    let rule = |head: Term| {
        let several = head.parts().filter(|p| p.is_untyped_context()).count() > 1;
        let mut body = kept(&head, &head.free_links(), several);
        if body.is_null() {
            body = Term::atom(Name::symbol("ok"), Vec::new());
        }
        Some(Rule::new(head, body)).filter(|rule| wellformed::rule(rule).is_ok())
    };
    let rules = |heads: Vec<Term>| heads.into_iter().filter_map(rule).collect();
    Ok(heads.into_iter().map(rules).collect())
}

/// The `free` links and the contexts of a head, under their quantifiers. If there are `several` contexts, each gets a membrane.
fn kept(head: &Term, free: &[Link], several: bool) -> Term {
    let kept = |template: &Term| kept(template, free, several);
    let items = head.items().map(|item| match item.kind() {
        Kind::Membrane(membrane) => kept(&membrane.contents),
        Kind::Quantified(quantifier, template) => {
            let is_matched = quantifier.quantity != Quantity::NonExistence;
            let copy = Some(kept(template)).filter(|copy| is_matched && !copy.is_null());
            Term::list(copy.map(|copy| Kind::Quantified(*quantifier, copy).into()))
        }
        Kind::Context(context) if several => {
            Term::membrane(Some(context.name.stem()), item.clone())
        }
        Kind::Context(_) => item.clone(),
        _ => {
            let links = Vec::from_iter(item.links().filter(|link| free.contains(link)));
            Term::list((!links.is_empty()).then(|| Term::atom(Name::symbol("b"), links)))
        }
    });
    Term::list(Vec::from_iter(items).iter().flat_map(Term::items).cloned())
}
