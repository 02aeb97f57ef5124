//! Two quantifiers that lie inside each other both ways.

use lmno_kernel::crosswise::Crossing;
use lmno_kernel::name::{Ident, Link};
use lmno_kernel::term::{Kind, Quantifier, Quantity, Term};
use rustc_hash::FxHashMap;

use super::names::Maker;
use crate::languages::lmntal::feature::Feature::*;

/// Items for a head and for its body. The two quantifiers cross in one of them at least.
pub(super) fn sides(maker: &mut Maker) -> [Vec<Term>; 2] {
    let bounds = [
        (1, None),
        (1, None),
        (0, None),
        (2, Some(2)),
        (1, Some(2)),
        (0, Some(2)),
    ];
    let members = ["C", "D"].map(|label| {
        let (least, most) = maker.dice.pick(&bounds);
        Quantifier {
            label: Some(Ident::new(label)),
            quantity: Quantity::Cardinality(least, most),
        }
    });
    let mut link = |percent| maker.sometimes(Links, percent).then(|| maker.link());
    // These pass from the head to the body: one for each copy of a quantifier, and one for each pair.
    let (own, passing) = ([link(50), link(50)], link(25));
    let crossed = match passing {
        Some(_) => [true, true],
        None => maker
            .dice
            .pick(&[[true, false], [true, false], [false, true], [true, true]]),
    };
    crossed.map(|crossed| {
        let shared = maker.sometimes(Links, 85).then(|| maker.link());
        let halves = [0, 1].map(|at| {
            let mut items = vec![maker.atom(Vec::from_iter(own[at]))];
            if crossed {
                let links = shared.into_iter().chain(passing.filter(|_| at == 0));
                items.push(Kind::Quantified(members[1 - at], maker.atom(links.collect())).into());
            }
            let template = match maker.sometimes(Membranes, 70) {
                true => Term::membrane(maker.membrane_name(), Term::list(items)),
                false => Term::list(items),
            };
            Kind::Quantified(members[at], template).into()
        });
        halves.into()
    })
}

/// `head` with some number of copies in place of the quantifiers of `crossing`.
pub(super) fn unrolled(maker: &mut Maker, head: &Term, crossing: &Crossing) -> Term {
    let counts =
        (crossing.0.iter()).map(|&member| (member, maker.dice.pick(&[0, 1, 1, 2, 2, 2, 2, 3])));
    let mut unroller = Unroller {
        counts: counts.collect(),
        links: FxHashMap::default(),
        maker,
    };
    unroller.template(head, &vec![None; crossing.0.len()])
}

/// For each member, which of its copies this is, if it is under that member.
type Indexes = Vec<Option<usize>>;

struct Unroller<'a> {
    maker: &'a mut Maker,
    counts: Vec<(Quantifier, usize)>,
    links: FxHashMap<(Link, Indexes), Link>,
}

impl Unroller<'_> {
    fn template(&mut self, template: &Term, indexes: &Indexes) -> Term {
        match template.kind() {
            Kind::Quantified(quantifier, inner) => {
                let Some(at) = self.counts.iter().position(|own| own.0 == *quantifier) else {
                    return template.clone();
                };
                Term::list((0..self.counts[at].1).map(|index| {
                    let mut indexes = indexes.clone();
                    indexes[at] = Some(index);
                    self.template(inner, &indexes)
                }))
            }
            Kind::Atom(atom) if indexes.iter().any(Option::is_some) => {
                let links = atom.links.iter().map(|&link| {
                    let copy = self.links.entry((link, indexes.clone()));
                    *copy.or_insert_with(|| self.maker.link())
                });
                Term::atom(atom.name.clone(), links.collect())
            }
            _ => template.map(|inner| self.template(inner, indexes)),
        }
    }
}
