//! Giving the loose ends of a process their places.

use lmno_kernel::renaming::Renaming;
use lmno_kernel::term::{Kind, Term};
use lmno_syntax::TermExt;

use super::names::Maker;
use crate::languages::lmntal::feature::Feature::*;

/// Places the strays, and then joins the loose links to each other or to new atoms.
pub(super) fn closed(maker: &mut Maker, mut process: Term, strays: Vec<Term>) -> Term {
    for stray in strays {
        process = insert(maker, &process, stray);
    }
    let (mut loose, mut joined, mut items) = (process.free_links(), Vec::new(), Vec::new());
    let joining = maker.dice.pick(&[20, 50, 100]);
    while let Some(link) = maker.dice.take(&mut loose) {
        if maker.sometimes(FreeLinks, 40) {
            continue;
        }
        match maker
            .dice
            .percent(joining)
            .then(|| maker.dice.take(&mut loose))
            .flatten()
        {
            Some(other) if maker.sometimes(ProcessConnectors, 35) => {
                process = insert(maker, &process, Term::connector(link, other))
            }
            Some(other) => joined.push((other, link)),
            None if maker.sometimes(Membranes, 10) => {
                items.push(Term::membrane(None, maker.leaf(link)))
            }
            None => items.push(maker.leaf(link)),
        }
    }
    let process = Term::list([process].into_iter().chain(items));
    Renaming::of_links(joined)
        .term(&process)
        .filtered(&|_| true)
}

/// `process` with `item` at its top or in one of its membranes.
fn insert(maker: &mut Maker, process: &Term, item: Term) -> Term {
    let mut items: Vec<Term> = process.items().cloned().collect();
    let mut cells: Vec<usize> = (0..items.len())
        .filter(|&at| matches!(items[at].kind(), Kind::Membrane(_)))
        .collect();
    match maker
        .dice
        .take(&mut cells)
        .filter(|_| maker.dice.percent(55))
    {
        Some(at) => items[at] = items[at].map(|contents| insert(maker, contents, item.clone())),
        None => items.push(item),
    }
    Term::list(items)
}
