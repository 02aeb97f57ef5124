//! Every small process and every small rule over an alphabet.

use std::collections::BTreeSet;

use crate::congruence::{Terms, simplest};
use crate::rules::{Rule, simp};
use crate::term::{
    CONNECTOR, Item, Link, Sort, changed, connectors, free_links, parts, renamed, tidied,
};

/// Makes a sort of context from its number.
type Numbered = fn(u32) -> Sort;

/// One atom, membrane or quantifier. Each counts one towards the size of a term.
#[derive(Clone, Copy)]
pub enum Letter {
    Atom(&'static str, usize),
    /// With the sort of its context, if it has one, and the number of links that this lists.
    Membrane(Option<(Numbered, usize)>),
    Quantifier(Sort),
    /// `<+>` with this label, which Table 2 writes out.
    All(u32),
}

/// The items of this size, with no names yet, and with quantifiers at most `depth` deep.
fn items(letters: &[Letter], size: usize, depth: usize) -> Vec<Item> {
    let mut found = Vec::new();
    for letter in letters {
        let around = |sort, depth| {
            lists(letters, size - 1, depth)
                .into_iter()
                .map(move |items| Item::new(sort, &[], items))
        };
        match *letter {
            Letter::Atom(name, arity) => found.extend(
                (size == 1).then(|| Item::new(Sort::Atom(name), &vec![0; arity], Vec::new())),
            ),
            Letter::Membrane(context) => {
                found.extend(around(Sort::Membrane, depth).map(|mut membrane| {
                    membrane
                        .items
                        .extend(context.map(|(sort, listed)| {
                            Item::new(sort(0), &vec![0; listed], Vec::new())
                        }));
                    membrane
                }))
            }
            _ if depth == 0 => {}
            Letter::Quantifier(sort) => found.extend(around(sort, depth - 1)),
            Letter::All(label) => found.extend(around(Sort::Count(label, 1, None), depth - 1)),
        }
    }
    found
}

/// The multisets of items of this size.
fn lists(letters: &[Letter], size: usize, depth: usize) -> Terms {
    if size == 0 {
        return vec![Vec::new()];
    }
    let mut found = Vec::new();
    for first in 1..=size {
        let (firsts, rests) = (
            items(letters, first, depth),
            lists(letters, size - first, depth),
        );
        for (item, rest) in firsts
            .iter()
            .flat_map(|item| rests.iter().map(move |rest| (item, rest)))
        {
            found.extend(
                rest.first()
                    .is_none_or(|next| item <= next)
                    .then(|| [std::slice::from_ref(item), rest].concat()),
            );
        }
    }
    found
}

/// Every way to link the ports of a term that Definition 4 allows. Each context gets a name.
fn linked(term: &[Item]) -> BTreeSet<Vec<Item>> {
    fn chains(items: &[Item], around: &[Sort], found: &mut Vec<Vec<Sort>>) {
        for item in items {
            found.extend(item.links.iter().map(|_| around.to_vec()));
            chains(
                &item.items,
                &[around, item.is_quantified().then_some(item.sort).as_slice()].concat(),
                found,
            );
        }
    }
    let mut ports = Vec::new();
    chains(term, &[], &mut ports);
    let mut namings: Vec<Vec<Link>> = vec![Vec::new()];
    for (port, chain) in ports.iter().enumerate() {
        let choices = |names: &Vec<Link>| {
            let is_open = |at: &usize| {
                ports[*at] == *chain
                    && names.iter().filter(|name| **name == *at as Link).count() == 1
            };
            let partners = (0..port).filter(is_open).chain([port]);
            partners
                .map(|at| [&names[..], &[at as Link]].concat())
                .collect::<Vec<_>>()
        };
        namings = namings.iter().flat_map(choices).collect();
    }
    let name = |names: Vec<Link>| {
        let mut names = names.into_iter();
        let term = tidied(&changed(term, &mut |item| {
            item.links.fill_with(|| names.next().unwrap())
        }));
        let (all, mut contexts) = (crate::term::links(&term), 0);
        let term = renamed(&term, |link| {
            all.iter().position(|other| *other == link).unwrap() as Link
        });
        changed(&term, &mut |item| {
            if let Sort::Plain(p) | Sort::Closed(p) | Sort::Open(p) = &mut item.sort {
                contexts += 1;
                *p = contexts;
            }
        })
    };
    namings.into_iter().map(name).collect()
}

/// The terms of just this size.
pub fn templates(letters: &[Letter], size: usize, depth: usize) -> Terms {
    let lists_twice = |item: &&Item| {
        item.context().is_some() && item.links.len() == 2 && item.links[0] == item.links[1]
    };
    let all = lists(letters, size, depth)
        .into_iter()
        .flat_map(|term| linked(&term));
    all.filter(|term| !parts(term).iter().any(lists_twice))
        .collect()
}

/// The processes of just this size that have no connector to spare.
pub fn processes(letters: &[Letter], size: usize) -> Terms {
    let mut all = templates(letters, size, 0);
    all.retain(|process| connectors(&simplest(process)) == connectors(process));
    all
}

/// Table 2, for the quantifiers with this label.
pub fn written_out(template: &[Item], label: u32, offset: u32) -> Vec<Item> {
    let each = |item: &Item| {
        let item = item.with(written_out(&item.items, label, offset * 2));
        if item.sort != Sort::Count(label, 1, None) {
            return vec![item];
        }
        let copy = changed(&renamed(&item.items, |link| link + offset), &mut |item| {
            if let Sort::Plain(p) | Sort::Closed(p) | Sort::Open(p) = &mut item.sort {
                *p += offset;
            }
        });
        vec![item, Item::new(Sort::Not(label), &[], copy)]
    };
    template.iter().flat_map(each).collect()
}

/// A rule whose result shows the whole match: it marks each atom, and gives each context a membrane of its own.
pub fn revealing(head: Vec<Item>, unlike: Option<(u32, Vec<Item>)>) -> Rule {
    fn body(head: &[Item]) -> Vec<Item> {
        let each = |item: &Item| match item.sort {
            Sort::Not(_) => None,
            CONNECTOR => Some(Item::new(Sort::Atom("cut"), &item.links, Vec::new())),
            Sort::Atom(_) => Some(Item::new(Sort::Atom("taken"), &item.links, Vec::new())),
            _ if item.context().is_some() => {
                Some(Item::new(Sort::Membrane, &[], vec![item.clone()]))
            }
            Sort::Membrane => Some(
                item.with(
                    [
                        body(&item.items),
                        vec![Item::new(Sort::Atom("taken"), &[], Vec::new())],
                    ]
                    .concat(),
                ),
            ),
            _ => Some(item.with(body(&item.items))),
        };
        head.iter().filter_map(each).collect()
    }
    // A link that is local to the head is another link in the body.
    let free = free_links(&head);
    let body = renamed(&body(&head), |link| {
        if free.contains(&link) {
            link
        } else {
            link + 500
        }
    });
    Rule { head, unlike, body }
}

/// The contexts that a guard can constrain.
pub fn guardable(head: &[Item]) -> Vec<u32> {
    parts(&simp(head))
        .iter()
        .filter_map(|item| item.context())
        .collect()
}
