//! States are one exactly when they are congruent.

use lmno_engine::Limits;
use lmno_syntax::TermExt;
use lmno_syntax::print::compact;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use crate::{counts, each, explore};

/// Whether the engine takes two closed processes for the same state.
fn same(p: &str, q: &str) -> bool {
    counts(&format!("go. go :- {p}. go :- {q}.")).0 == 2
}

/// A graph with a membrane for each vertex, whose vertices and edges are written in the order of their keys.
fn graph(vertices: &[usize], edges: &[(usize, usize)], edge_keys: &[usize]) -> String {
    let mut order: Vec<usize> = (0..edges.len()).collect();
    order.sort_by_key(|edge| edge_keys.get(*edge));
    let vertex = |at: usize| {
        let ends = order
            .iter()
            .flat_map(|&edge| [(edge, edges[edge].0), (edge, edges[edge].1)]);
        let ends = ends.filter(|(_, end)| *end == vertices[at]);
        let ends: Vec<String> = ends.map(|(edge, _)| format!("+E{edge}")).collect();
        format!("{{{}}}", ends.join(", "))
    };
    each(vertices.len(), vertex)
}

fn plain(size: usize, edges: &[(usize, usize)]) -> String {
    graph(&(0..size).collect::<Vec<_>>(), edges, &[])
}

/// Whether some renumbering of the vertices from `images.len()` on maps `a` to `b`.
fn isomorphic(size: usize, a: &[(usize, usize)], b: &[(usize, usize)], images: &[usize]) -> bool {
    if images.len() < size {
        let mut unused = (0..size).filter(|vertex| !images.contains(vertex));
        return unused.any(|vertex| isomorphic(size, a, b, &[images, &[vertex]].concat()));
    }
    let sorted = |edges: &[(usize, usize)], image: &dyn Fn(usize) -> usize| {
        let ends = edges.iter().map(|(x, y)| (image(*x), image(*y)));
        let mut edges: Vec<_> = ends.map(|(x, y)| (x.min(y), x.max(y))).collect();
        edges.sort_unstable();
        edges
    };
    sorted(a, &|vertex| images[vertex]) == sorted(b, &|vertex| vertex)
}

/// A graph in which every vertex has three edges, so that colours tell little.
fn cubic(size: usize) -> impl Strategy<Value = Vec<(usize, usize)>> {
    let ends = Just((0..3 * size).map(|end| end / 3).collect::<Vec<_>>()).prop_shuffle();
    ends.prop_map(|ends| ends.chunks(2).map(|pair| (pair[0], pair[1])).collect())
}

fn permutation(size: usize) -> impl Strategy<Value = Vec<usize>> {
    Just((0..size).collect::<Vec<_>>()).prop_shuffle()
}

proptest! {
    #![proptest_config(ProptestConfig {
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn the_order_of_writing_does_not_count(
        edges in cubic(10),
        vertices in permutation(10),
        keys in permutation(15),
    ) {
        prop_assert!(same(&plain(10, &edges), &graph(&vertices, &edges, &keys)));
    }

    #[test]
    fn only_isomorphic_graphs_are_one_state(a in cubic(6), b in cubic(6)) {
        prop_assert_eq!(same(&plain(6, &a), &plain(6, &b)), isomorphic(6, &a, &b, &[]));
    }
}

#[test]
fn ports_and_places_count() {
    assert!(same("a(X, Y), b(Y, X)", "b(X, Y), a(Y, X)"));
    assert!(!same("a(X, Y), b(Y, X)", "a(X, Y), b(X, Y)"));
    assert!(!same("{a(X), c}, {b(X)}", "{a(X)}, {b(X), c}"));
    assert!(!same(
        "{a(X)}, {a(Y)}, {b(X), b(Y)}",
        "{a(X), a(Y)}, {b(X)}, {b(Y)}"
    ));
    assert!(same("{a(X) :- b(X). c :- d}", "{c :- d. a(Y) :- b(Y)}"));
}

#[test]
fn symmetric_graphs_need_no_search_through_their_automorphisms() {
    let clique: Vec<_> = (0..14).flat_map(|a| (0..a).map(move |b| (a, b))).collect();
    let ring: Vec<_> = (0..300).map(|at| (at, (at + 1) % 300)).collect();
    let star: Vec<_> = (1..300).map(|at| (0, at)).collect();
    for (size, edges) in [(14, clique), (300, ring), (300, star)] {
        let shuffled: Vec<usize> = (0..size).map(|at| at * 11 % size).collect();
        assert!(same(&plain(size, &edges), &graph(&shuffled, &edges, &[])));
    }
}

#[test]
fn many_final_states_are_put_together_without_a_clash_of_names() {
    let coins =
        "n(8). n(N) :- N > 0, M = N - 1 | h(N), n(M). n(N) :- N > 0, M = N - 1 | t(N), n(M).";
    for rest in [
        "m{a, a, {}}",
        "r(X, X), m{a}",
        "r(X, X), {r(Y, Y)}",
        "a(!H), a(!K)",
    ] {
        let space = explore(&format!("{rest}. {coins}"), &Limits::default());
        let mut texts = space.final_texts(1, |state| compact(&state.process.without_rules()));
        let tails = each(8, |n| format!("t({})", n + 1));
        assert_eq!(texts.len(), 256);
        texts.retain(|text| !text.contains("h("));
        assert!(
            same(&texts[0], &format!("{rest}, n(0), {tails}")),
            "{texts:?}"
        );
    }
}
