use lmno_budget::Budget;

use super::*;

fn graph(looks: &str, transitions: &[(usize, usize)]) -> Graph {
    let expanded = looks
        .bytes()
        .map(|look| look.is_ascii_lowercase())
        .collect();
    let looks = looks
        .bytes()
        .map(|look| look.to_ascii_lowercase().into())
        .collect();
    Graph::new(looks, transitions.iter().copied(), expanded)
}

fn differ(oracle: &Graph, engine: &Graph, marks: &[usize], exact: bool) -> Option<Difference> {
    let marks = &[marks, &[0; 8]].concat();
    compare(
        oracle,
        engine,
        Identity { marks, exact },
        &Budget::default().meter(),
    )
    .unwrap()
}

#[test]
fn numbering_does_not_matter_among_states_that_look_alike() {
    let oracle = graph("abbc", &[(0, 1), (0, 2), (1, 3)]);
    let engine = graph("acbb", &[(0, 2), (0, 3), (3, 1), (3, 1)]);
    assert_eq!(differ(&oracle, &engine, &[], true), None);
}

#[test]
fn equal_counts_and_equal_looks_do_not_hide_a_wrong_step() {
    let oracle = graph("abbcd", &[(0, 1), (0, 2), (1, 3), (2, 4)]);
    let engine = graph("abbcd", &[(0, 1), (0, 2), (1, 3), (1, 4)]);
    assert!(differ(&oracle, &engine, &[], false).is_some());
}

#[test]
fn a_missing_or_invented_step_comes_with_its_path() {
    let (short, long) = (graph("ab", &[(0, 1)]), graph("abc", &[(0, 1), (1, 2)]));
    let (path, from, to) = (vec![0, 1], 1, 2);
    let missing = Difference::Missing {
        path: path.clone(),
        from,
        to,
    };
    assert_eq!(differ(&long, &short, &[], false), Some(missing));
    assert_eq!(
        differ(&short, &long, &[], false),
        Some(Difference::Invented { path, to })
    );
    assert_eq!(
        differ(&short, &graph("b", &[]), &[], false),
        Some(Difference::Start)
    );
}

#[test]
fn a_state_counted_twice_is_found_unless_the_engine_marks_it() {
    let (oracle, engine) = (graph("ab", &[(0, 1)]), graph("abb", &[(0, 1), (0, 2)]));
    let twice = Difference::Twice {
        states: vec![1, 2],
        expected: 1,
    };
    assert_eq!(differ(&oracle, &engine, &[], false), Some(twice));
    assert_eq!(differ(&oracle, &engine, &[0, 1, 2], false), None);
}

#[test]
fn a_state_counted_twice_is_found_among_others_that_look_like_it() {
    let oracle = graph("abbbc", &[(0, 1), (0, 2), (0, 3), (2, 4), (3, 4)]);
    let engine = graph("abbbc", &[(0, 1), (0, 2), (0, 3), (3, 4)]);
    let twice = Difference::Twice {
        states: vec![1, 2],
        expected: 1,
    };
    assert_eq!(differ(&oracle, &engine, &[], false), Some(twice));
}

#[test]
fn only_an_exact_engine_must_tell_apart_states_that_behave_alike() {
    let (oracle, engine) = (graph("abb", &[(0, 1), (0, 2)]), graph("ab", &[(0, 1)]));
    assert_eq!(differ(&oracle, &engine, &[], false), None);
    let merged = Difference::Merged {
        states: vec![1, 2],
        found: 1,
    };
    assert_eq!(differ(&oracle, &engine, &[], true), Some(merged));
}

/// A capital is a state whose successors may not all be listed.
#[test]
fn an_incomplete_side_is_blamed_only_for_what_is_certain() {
    let (open, long) = (graph("aB", &[(0, 1)]), graph("abc", &[(0, 1), (1, 2)]));
    assert_eq!(differ(&open, &long, &[], true), None);
    assert_eq!(differ(&long, &open, &[], true), None);
    let wrong = graph("ABC", &[(0, 1), (0, 2)]);
    assert!(matches!(
        differ(&open, &wrong, &[], true),
        Some(Difference::Invented { .. })
    ));
}

#[test]
fn a_state_that_nothing_reaches_is_reported() {
    let found = differ(&graph("a", &[]), &graph("az", &[]), &[], false);
    assert_eq!(found, Some(Difference::Unreachable(1)));
}
