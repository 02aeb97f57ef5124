//! Every smallest program with one rule, over the atoms `a` and `b`.
//!
//! A program's size is the number of its atoms, membranes, contexts, quantifiers and links.
//! Costs here are twice that, so that each end of a link costs 1.

use lmno_kernel::name::{Ident, Link, Name};
use lmno_kernel::program::Program;
use lmno_kernel::rule::Rule;
use lmno_kernel::term::{Kind, Quantifier, Quantity, Term};

const ATOMS: [(&str, usize); 6] = [("a", 0), ("b", 0), ("a", 1), ("b", 1), ("a", 2), ("=", 2)];

const QUANTITIES: [Quantity; 3] = [
    Quantity::Cardinality(0, None),
    Quantity::Cardinality(1, Some(2)),
    Quantity::NonExistence,
];

/// For each cost up to `most`, the multisets of items that cost that much. Their links are not yet wired.
fn forests(most: usize, templates: bool) -> Vec<Vec<Term>> {
    let mut items: Vec<(usize, Term)> = Vec::new();
    // Each forest with the number of items that may still follow: they come in a fixed order.
    let mut forests: Vec<Vec<(usize, Term)>> = vec![vec![(usize::MAX, Term::null())]];
    for cost in 1..=most {
        let atoms = ATOMS.iter().filter(|(_, arity)| 2 + arity == cost);
        let mut new: Vec<Term> = atoms
            .map(|&(name, arity)| Term::atom(Name::symbol(name), vec![Ident::new("X"); arity]))
            .collect();
        new.extend((templates && cost == 2).then(|| Term::context(Ident::new("p"))));
        for (_, inner) in cost.checked_sub(2).map_or(&[][..], |rest| &forests[rest]) {
            new.push(Term::membrane(None, inner.clone()));
            let quantifiers = QUANTITIES.iter().filter(|_| templates && !inner.is_null());
            new.extend(quantifiers.map(|&quantity| {
                Kind::Quantified(
                    Quantifier {
                        label: None,
                        quantity,
                    },
                    inner.clone(),
                )
                .into()
            }));
        }
        items.extend(new.into_iter().map(|item| (cost, item)));

        let mut made = Vec::new();
        for (index, (price, item)) in items.iter().enumerate() {
            let rests = forests[cost - price]
                .iter()
                .filter(|(least, _)| index <= *least);
            made.extend(rests.map(|(_, rest)| {
                (
                    index,
                    Term::list([item].into_iter().chain(rest.items()).cloned()),
                )
            }));
        }
        forests.push(made);
    }
    forests
        .into_iter()
        .map(|forests| forests.into_iter().map(|(_, forest)| forest).collect())
        .collect()
}

/// Every way of joining `ports` ports in pairs.
fn wirings(ports: usize) -> Vec<Vec<Link>> {
    if ports < 2 {
        return vec![Vec::new(); 1 - ports];
    }
    let link = Ident::numbered("X".into(), ports as u32 / 2);
    let mut all = Vec::new();
    for rest in wirings(ports - 2) {
        all.extend(
            (0..=rest.len()).map(|at| [&[link], &rest[..at], &[link], &rest[at..]].concat()),
        );
    }
    all
}

fn wired(term: &Term, links: &mut impl Iterator<Item = Link>) -> Term {
    match term.kind() {
        Kind::Atom(atom) => Term::atom(atom.name.clone(), links.take(atom.links.len()).collect()),
        _ => term.map(|part| wired(part, links)),
    }
}

/// The programs of at most `size`, smallest first, made of the processes and the rules that are `wanted`.
pub(super) fn programs(size: usize, wanted: impl Fn(&Program) -> bool) -> Vec<Program> {
    let templates = forests(2 * size, true);
    let mut processes: Vec<Vec<Program>> = vec![Vec::new(); size + 1];
    let mut rules = processes.clone();
    for (cost, forests) in forests(2 * size.saturating_sub(1), false)
        .iter()
        .enumerate()
    {
        for forest in forests {
            for links in wirings(forest.links().count()) {
                let process = wired(forest, &mut links.into_iter());
                processes[cost / 2].push(Program {
                    process,
                    rules: Vec::new(),
                });
            }
        }
    }
    // The process takes at least 1 of the size.
    for cost in (2..2 * size).step_by(2) {
        let sides = (1..=cost).flat_map(|head| {
            templates[head]
                .iter()
                .zip(std::iter::repeat(&templates[cost - head]))
        });
        for (head, body) in
            sides.flat_map(|(head, bodies)| bodies.iter().map(move |body| (head, body)))
        {
            for links in wirings(head.links().count() + body.links().count()) {
                let links = &mut links.into_iter();
                let rule = Rule::new(wired(head, links), wired(body, links));
                rules[cost / 2].push(Program {
                    process: Term::null(),
                    rules: vec![rule],
                });
            }
        }
    }
    processes
        .iter_mut()
        .chain(&mut rules)
        .for_each(|programs| programs.retain(&wanted));

    let mut all = Vec::new();
    for (total, rule_size) in
        (1..=size).flat_map(|total| (1..total).map(move |rule_size| (total, rule_size)))
    {
        for rule in &rules[rule_size] {
            all.extend(processes[total - rule_size].iter().map(|start| Program {
                process: start.process.clone(),
                rules: rule.rules.clone(),
            }));
        }
    }
    all
}
