//! Fig. 5 as moves from term to term, and (R4) and (R5).

use std::collections::BTreeSet;

use crate::term::{CONNECTOR, Item, Link, Sort, connectors, occurrences, renamed, tidied};

pub type Terms = Vec<Vec<Item>>;

/// No [`tidied`] term has this link.
const NEW: Link = 999;

/// (E5), (E6): a move within any membrane.
pub fn anywhere(items: &[Item], moves: &dyn Fn(&[Item]) -> Terms) -> Terms {
    let mut found = moves(items);
    for (at, item) in items
        .iter()
        .enumerate()
        .filter(|(_, item)| item.sort == Sort::Membrane)
    {
        found.extend(
            anywhere(&item.items, moves)
                .into_iter()
                .map(|inner| replaced(items, at, [item.with(inner)])),
        );
    }
    found
}

fn replaced(items: &[Item], at: usize, by: impl IntoIterator<Item = Item>) -> Vec<Item> {
    let mut items = items.to_vec();
    items.splice(at..=at, by);
    items
}

/// Each way to write a list as `X=Y, P`.
pub fn with_connector(items: &[Item]) -> impl Iterator<Item = (&Item, Vec<Item>)> {
    let all = items
        .iter()
        .enumerate()
        .filter(|(_, item)| item.sort == CONNECTOR);
    all.map(|(at, connector)| (connector, replaced(items, at, [])))
}

/// (E7) `X=X ≡ 0` and (E9) `X=Y, P ≡ P[Y/X]`, from left to right. The result comes with `X` and `Y`.
pub fn absorbed(connector: &Item, rest: &[Item]) -> Option<(Vec<Item>, Link, Link)> {
    let ends = [
        (connector.links[0], connector.links[1]),
        (connector.links[1], connector.links[0]),
    ];
    let (x, y) = ends
        .into_iter()
        .find(|(x, y)| x == y || rest.iter().any(|atom| atom.links.contains(x)))?;
    Some((renamed(rest, |link| if link == x { y } else { link }), x, y))
}

/// (E7) and (E9), from right to left.
fn cut(items: &[Item]) -> Terms {
    let connector = |y| Item::new(CONNECTOR, &[NEW, y], Vec::new());
    let mut found = vec![[items, &[connector(NEW)]].concat()];
    for (at, atom) in items.iter().enumerate() {
        for port in 0..atom.links.len() {
            let mut atom = atom.clone();
            let y = std::mem::replace(&mut atom.links[port], NEW);
            found.push(replaced(items, at, [connector(y), atom]));
        }
    }
    found
}

/// `{X=Y, P}` to `X=Y, {P}` if `P` has `out` of the two links, and the reverse if it has `into`.
pub fn crossed(items: &[Item], out: usize, into: usize, may_move: &dyn Fn(&Item) -> bool) -> Terms {
    let has = |p: &[Item], connector: &Item, count| {
        let (x, y) = (connector.links[0], connector.links[1]);
        may_move(connector) && x != y && occurrences(p, x) + occurrences(p, y) == count
    };
    let membranes = |items: &[Item]| {
        (0..items.len())
            .filter(|at| items[*at].sort == Sort::Membrane)
            .collect::<Vec<_>>()
    };
    let mut found = Vec::new();
    for at in membranes(items) {
        for (connector, p) in with_connector(&items[at].items).filter(|(c, p)| has(p, c, out)) {
            found.push(replaced(items, at, [connector.clone(), items[at].with(p)]));
        }
    }
    for (connector, rest) in with_connector(items) {
        for at in membranes(&rest)
            .into_iter()
            .filter(|at| has(&rest[*at].items, connector, into))
        {
            let inside = [&rest[at].items[..], std::slice::from_ref(connector)].concat();
            found.push(replaced(&rest, at, [rest[at].with(inside)]));
        }
    }
    found
}

/// Every term that the rules lead to through terms of at most `most` connectors.
pub fn congruent(process: &[Item], most: usize) -> Terms {
    let mut pending = vec![tidied(process)];
    let mut seen = BTreeSet::from([pending[0].clone()]);
    while let Some(term) = pending.pop() {
        let has_room = connectors(&term) < most;
        let moves = |items: &[Item]| {
            let mut found = crossed(items, 1, 1, &|_| true); // (E10)
            found.extend(
                with_connector(items)
                    .filter_map(|(connector, rest)| Some(absorbed(connector, &rest)?.0)),
            );
            found.extend(has_room.then(|| cut(items)).into_iter().flatten());
            found
        };
        let next = anywhere(&term, &moves);
        pending.extend(
            next.iter()
                .map(|next| tidied(next))
                .filter(|next| seen.insert(next.clone())),
        );
    }
    seen.into_iter().collect()
}

/// A congruent term with the fewest connectors.
pub fn simplest(process: &[Item]) -> Vec<Item> {
    congruent(process, 0)
        .into_iter()
        .min_by_key(|term| connectors(term))
        .unwrap()
}

/// The results of (R4) and (R5), with (R1)–(R3).
pub fn connector_steps(process: &[Item]) -> Terms {
    let terms = congruent(process, connectors(process));
    terms
        .iter()
        .flat_map(|term| anywhere(term, &|items| crossed(items, 0, 2, &|_| true)))
        .collect()
}
