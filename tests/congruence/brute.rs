//! The canonical form against brute force.

use std::collections::BTreeSet;

use crate::processes::{Tape, replay};
use lmno_budget::Budget;
use lmno_congruence::{congruent, prove};
use lmno_kernel::name::{Link, Name};
use lmno_kernel::term::{Kind, Term};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

/// A process up to (E1)–(E3) and (E8), once it is [`sorted`].
type Soup = Vec<Item>;

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Item {
    Connector([Link; 2]),
    Atom(Name, Vec<Link>),
    Membrane(Option<String>, Soup),
}

fn soup(term: &Term) -> Soup {
    let item = |item: &Term| match (item.kind(), item.as_connector()) {
        (_, Some((x, y))) => Item::Connector([x, y]),
        (Kind::Atom(atom), _) => Item::Atom(atom.name.clone(), atom.links.clone()),
        (Kind::Membrane(m), _) => Item::Membrane(m.name.map(|n| n.to_string()), soup(&m.contents)),
        _ => unreachable!("no other item is generated"),
    };
    term.items().map(item).collect()
}

fn sorted(soup: &[Item], rename: &impl Fn(Link) -> Link) -> Soup {
    let item = |item: &Item| match item {
        Item::Connector(links) => {
            let [x, y] = links.map(rename);
            Item::Connector([x.min(y), x.max(y)])
        }
        Item::Atom(name, links) => {
            Item::Atom(name.clone(), links.iter().map(|x| rename(*x)).collect())
        }
        Item::Membrane(name, inner) => Item::Membrane(name.clone(), sorted(inner, rename)),
    };
    let mut items: Soup = soup.iter().map(item).collect();
    items.sort();
    items
}

fn links(soup: &[Item]) -> Vec<Link> {
    let of_item = |item: &Item| match item {
        Item::Connector(links) => links.to_vec(),
        Item::Atom(_, links) => links.clone(),
        Item::Membrane(_, inner) => links(inner),
    };
    soup.iter().flat_map(of_item).collect()
}

/// Every result of (E7) or (E9) from left to right, or of (E10) either way, at any depth.
fn neighbours(soup: &[Item]) -> Vec<Soup> {
    let less = |soup: &[Item], index: usize| [&soup[..index], &soup[index + 1..]].concat();
    let plus = |soup: &[Item], item: Item| [soup, &[item]].concat();
    let crosses = |ends: &[Link; 2], p: &[Item]| {
        links(p).iter().filter(|link| ends.contains(link)).count() == 1
    };
    let mut found = Vec::new();
    for (index, item) in soup.iter().enumerate() {
        let rest = less(soup, index);
        match item {
            Item::Atom(..) => {}
            Item::Connector([x, y]) if x == y => found.push(rest),
            Item::Connector(ends) => {
                for (index, other) in rest.iter().enumerate() {
                    let (others, p) = (less(&rest, index), std::slice::from_ref(other));
                    if let Item::Membrane(name, inner) = other {
                        let entered = Item::Membrane(name.clone(), plus(inner, item.clone()));
                        found.extend(crosses(ends, inner).then(|| plus(&others, entered)));
                        continue;
                    }
                    for [x, y] in [*ends, [ends[1], ends[0]]] {
                        let absorbed = sorted(p, &|link| if link == x { y } else { link });
                        found.extend(
                            links(p)
                                .contains(&x)
                                .then(|| [&others[..], &absorbed].concat()),
                        );
                    }
                }
            }
            Item::Membrane(name, inner) => {
                let around = |inner| plus(&rest, Item::Membrane(name.clone(), inner));
                found.extend(neighbours(inner).into_iter().map(around));
                for (index, inside) in inner.iter().enumerate() {
                    let p = less(inner, index);
                    if matches!(inside, Item::Connector(ends) if crosses(ends, &p)) {
                        found.push(plus(&around(p), inside.clone()));
                    }
                }
            }
        }
    }
    found
}

fn permutations(n: usize) -> Vec<Vec<usize>> {
    (0..n).fold(vec![Vec::new()], |shorter, last| {
        let insert = |p: &Vec<usize>, at: usize| [&p[..at], &[last], &p[at..]].concat();
        let longer = shorter
            .iter()
            .flat_map(|p| (0..=last).map(move |at| insert(p, at)));
        longer.collect()
    })
}

/// The smallest processes that `term` reaches, each under every numbering of its local links.
fn forms(term: &Term) -> BTreeSet<Soup> {
    let mut reached = BTreeSet::new();
    let mut pending = vec![soup(term)];
    while let Some(soup) = pending.pop() {
        if reached.insert(sorted(&soup, &|link| link)) {
            pending.extend(neighbours(&soup));
        }
    }
    let fewest = reached.iter().map(|soup| links(soup).len()).min();
    reached.retain(|soup| Some(links(soup).len()) == fewest);
    let (free, mut forms) = (term.free_links(), BTreeSet::new());
    for soup in reached {
        let local = BTreeSet::from_iter(links(&soup).into_iter().filter(|x| !free.contains(x)));
        for numbers in permutations(local.len()) {
            forms.insert(sorted(&soup, &|link| {
                let index = local.iter().position(|other| *other == link);
                index.map_or(link, |i| Link::numbered("Local".into(), numbers[i] as u32))
            }));
        }
    }
    forms
}

fn assert_decided(p: &Term, q: &Term, expected: bool) {
    let budget = Budget::default();
    assert_eq!(congruent(p, q, &budget), Ok(expected), "{p} and {q}");
    let end = (prove(p, q, &budget).unwrap()).map(|steps| replay(p, &steps));
    assert_eq!(end, expected.then(|| Some(q.clone())), "{p} and {q}");
}

type Edges = Vec<[usize; 2]>;

fn edge(index: usize) -> Link {
    Link::numbered("E".into(), index as u32)
}

/// An undirected graph, with a membrane for each vertex and a `+X` for each end of an edge.
fn membranes(vertices: usize, edges: &Edges) -> Term {
    Term::list((0..vertices).map(|vertex| {
        let ends = edges.iter().flatten().enumerate();
        let own = ends.filter(|(_, end)| **end == vertex);
        let plus = |(index, _)| Term::atom(Name::symbol("+"), vec![edge(index / 2)]);
        Term::membrane(None, Term::list(own.map(plus)))
    }))
}

/// Atoms `v(…)`, with a link from port `2k` of atom `i` to port `2k+1` of atom `maps[k][i]`.
fn atoms(maps: &[Vec<usize>]) -> Term {
    let n = maps[0].len();
    Term::list((0..n).map(|i| {
        let ports = maps.iter().enumerate();
        let links = ports.flat_map(|(k, map)| [edge(k * n + map[i]), edge(k * n + i)]);
        Term::atom(Name::symbol("v"), links.collect())
    }))
}

fn shuffled(items: impl Iterator<Item = usize>) -> impl Strategy<Value = Vec<usize>> {
    Just(Vec::from_iter(items)).prop_shuffle()
}

/// Two multigraphs on the same vertices, all of one degree.
fn regular_graphs() -> impl Strategy<Value = (usize, Vec<Edges>)> {
    let sizes = proptest::sample::select(&[(4, 2), (6, 2), (4, 3), (6, 3), (3, 4), (5, 4)]);
    sizes.prop_flat_map(|(vertices, degree): (usize, usize)| {
        let ends = shuffled((0..vertices * degree).map(move |end| end / degree));
        let edges = ends.prop_map(|ends| ends.as_chunks().0.to_vec());
        (Just(vertices), vec(edges, 2))
    })
}

/// Two sets of as many permutations of the same points.
fn port_graphs() -> impl Strategy<Value = Vec<Vec<Vec<usize>>>> {
    (2..=6usize, 1..=2usize).prop_flat_map(|(n, maps)| vec(vec(shuffled(0..n), maps), 2))
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 600,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn rewired_processes(bytes in vec(any::<u8>(), 120), size in 1..=8usize) {
        let mut tape = Tape(&bytes);
        let p = tape.process(size, "X");
        prop_assume!(p.links().count() <= 10);
        let rewired = tape.wire(&p, "X");
        let (q, _) = tape.scramble(&rewired, 8, &[]);
        assert_decided(&rewired, &q, true);
        assert_decided(&p, &q, !forms(&p).is_disjoint(&forms(&q)));
    }

    #[test]
    fn regular_graphs_of_membranes((n, graphs) in regular_graphs(), pick in any::<usize>()) {
        let image = |edges: &Edges, to: &Vec<usize>| {
            let ordered = |&[u, v]: &[usize; 2]| [to[u].min(to[v]), to[u].max(to[v])];
            let mut edges: Edges = edges.iter().map(ordered).collect();
            edges.sort_unstable();
            edges
        };
        let images = Vec::from_iter(permutations(n).iter().map(|to| image(&graphs[0], to)));
        let p = membranes(n, &graphs[0]);
        assert_decided(&p, &membranes(n, &images[pick % images.len()]), true);
        let isomorphic = images.contains(&image(&graphs[1], &Vec::from_iter(0..n)));
        assert_decided(&p, &membranes(n, &graphs[1]), isomorphic);
    }

    #[test]
    fn regular_graphs_of_atoms(graphs in port_graphs(), pick in any::<usize>()) {
        let conjugate = |map: &Vec<usize>, to: &Vec<usize>| {
            let mut result = map.clone();
            (0..map.len()).for_each(|i| result[to[i]] = to[map[i]]);
            result
        };
        let image = |to| Vec::from_iter(graphs[0].iter().map(|map| conjugate(map, &to)));
        let images = Vec::from_iter(permutations(graphs[0][0].len()).into_iter().map(image));
        let p = atoms(&graphs[0]);
        assert_decided(&p, &atoms(&images[pick % images.len()]), true);
        assert_decided(&p, &atoms(&graphs[1]), images.contains(&graphs[1]));
    }
}

/// These two are strongly regular with the same parameters, so refinement alone cannot tell them apart.
#[test]
fn the_rook_graph_is_not_the_shrikhande_graph() {
    let cayley = |moves: &[[usize; 2]]| -> Edges {
        let go = |v: usize, [dx, dy]: [usize; 2]| (v / 4 + dx) % 4 * 4 + (v + dy) % 4;
        let pairs = (0..16).flat_map(|v| moves.iter().map(move |m| [v, go(v, *m)]));
        pairs.filter(|[u, v]| u < v).collect()
    };
    let rook = cayley(&[[0, 1], [0, 2], [0, 3], [1, 0], [2, 0], [3, 0]]);
    let shrikhande = cayley(&[[0, 1], [0, 3], [1, 0], [3, 0], [1, 1], [3, 3]]);
    // The disjoint union of some graphs, with its vertices renumbered.
    let union = |graphs: &[&Edges], factor: usize| {
        let n = 16 * graphs.len();
        let placed = graphs.iter().enumerate().flat_map(|(index, edges)| {
            (edges.iter()).map(move |ends| ends.map(|v| (v + 16 * index) * factor % n))
        });
        membranes(n, &placed.collect())
    };
    let (r, s) = (&rook, &shrikhande);
    assert_decided(&union(&[r], 1), &union(&[s], 1), false);
    assert_decided(&union(&[s], 1), &union(&[s], 7), true);
    assert_decided(&union(&[r, s, s], 1), &union(&[s, r, s], 7), true);
    assert_decided(&union(&[r, s, s], 1), &union(&[s, r, r], 7), false);
}
