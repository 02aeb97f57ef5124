//! Every smallest program with one rule, over the atoms `a`, `b` and `a(X)`.

use indexmap::IndexMap;
use lmno_budget::Budget;
use lmno_congruence::dhl::{Net, Signature};
use lmno_kernel::dhl::{Kind, Name, Process, Rule, Term};
use lmno_kernel::name::Link;

/// The programs with at most `size` atoms and indirections in all, smallest first.
/// The process and the left-hand side have at least one each, and no part has more than two free and two created links.
pub(super) fn programs(size: usize) -> Vec<Process> {
    let sides = sides(size.saturating_sub(1));
    let of_size = |size: usize| {
        sides
            .iter()
            .filter(move |(items, _)| *items == size)
            .map(|(_, side)| side)
    };
    let [x, y] = ["X", "Y"].map(Link::new);
    let mut programs = Vec::new();
    for total in 2..=size {
        for (process, left) in
            (1..total).flat_map(|process| (1..=total - process).map(move |left| (process, left)))
        {
            let lefts = of_size(left).filter(|left| left.has_free(x) || !left.has_free(y));
            let rules = lefts.flat_map(|side| {
                of_size(total - process - left).map(|right| Rule {
                    name: None,
                    left: side.clone(),
                    right: right.clone(),
                })
            });
            for rule in rules.filter_map(|rule| Process::new(Kind::Rule(rule).into()).ok()) {
                let closed = of_size(process).filter(|process| process.free_links().is_empty());
                programs.extend(closed.flat_map(|process| {
                    Process::new(Term::molecule(process.clone(), Term::clone(&rule)))
                }));
            }
        }
    }
    programs
}

/// The processes of at most `size` items with `X` and `Y` free, each once up to ≡, and how many items each has.
fn sides(size: usize) -> Vec<(usize, Term)> {
    let links = ["X", "Y", "L", "M"].map(Link::new);
    let mut lists: Vec<Vec<Term>> = vec![Vec::new()];
    for x in links {
        let atom = |name: &str, outgoing| Term::atom(x, Name::Symbol(name.into()), outgoing);
        let mut heads = vec![atom("a", vec![]), atom("b", vec![])];
        heads.extend(
            links
                .iter()
                .flat_map(|&y| [atom("a", vec![y]), Term::indirection(x, y)]),
        );
        let short = lists.iter().filter(|list| list.len() < size);
        let longer = short.flat_map(|list| {
            heads
                .iter()
                .map(move |head| [&list[..], std::slice::from_ref(head)].concat())
        });
        lists.extend(longer.collect::<Vec<_>>());
    }
    let (mut signature, mut classes) = (Signature::default(), IndexMap::new());
    lists.sort_by_key(Vec::len);
    for list in lists {
        let size = list.len();
        if let Ok(side) = Process::new(Term::creations(&links[2..], Term::list(list)))
            && let net = Net::of(&side)
            && let Ok(key) = signature.add(&net).key(&Budget::default())
        {
            classes.entry(key).or_insert_with(|| (size, net.term()));
        }
    }
    classes.into_values().collect()
}
