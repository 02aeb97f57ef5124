//! Limits and large inputs.

use lmno_budget::{Budget, Limit};
use lmno_engine::{Declined, Engine, Limits};

use crate::{counts, counts_of, each, explore, read};

fn at_most(max_states: usize) -> Limits {
    Limits {
        max_states,
        ..Limits::default()
    }
}

#[test]
fn the_limit_on_states_is_reached_only_by_one_more() {
    let countdown = "n(9). n(X) :- X > 0, Y = X - 1 | n(Y).";
    assert_eq!(explore(countdown, &at_most(10)).limit(), None);
    let cut_short = explore(countdown, &at_most(9));
    assert_eq!(cut_short.limit(), Some(Limit::States));
    assert_eq!(counts_of(&cut_short), (9, 8, 0));
    assert_eq!(cut_short.unfinished(), [8]);
}

#[test]
fn endless_successors_leave_the_space_incomplete() {
    for text in [
        "go. go :- <?>a.",
        "go. go, <?><?>a :- <?>(c, <?>b).",
        "go. go, <?>(X=Y) :- <?>a(X, Y).",
    ] {
        let space = explore(text, &Limits::default());
        assert_eq!(space.limit(), Some(Limit::Successors), "{text}");
        assert_eq!(space.unfinished(), [0], "{text}");
        assert!(space.state_count() > 3, "{text}");
    }
}

#[test]
fn a_search_obeys_its_budget() {
    let atoms = each(30, |n| format!("a(X{n})"));
    let limits = Limits {
        budget: Budget::default().with_search(1000),
        ..Limits::default()
    };
    let space = explore(&format!("{atoms}. <?>a(X) :- <?>b(X)."), &limits);
    assert_eq!(
        (space.limit(), space.finals()),
        (Some(Limit::Search), &[][..])
    );
}

#[test]
fn processes_that_explode_reach_the_size_limit() {
    for text in ["go. go :- <1000000000>a.", "{a}. {$p[]} :- {$p[], $p[]}."] {
        assert_eq!(
            explore(text, &Limits::default()).limit(),
            Some(Limit::Size),
            "{text}"
        );
    }
}

#[test]
fn an_integer_past_64_bits_is_declined_only_if_a_step_needs_it() {
    for text in ["n(9223372036854775808).", "n(2). n(X) :- Y = X * X | n(Y)."] {
        let (program, semantics) = read(text);
        let space = Engine::new(&program, semantics).explore(&Limits::default());
        assert_eq!(space.err(), Some(Declined::BigInteger));
        let run = Engine::new(&program, semantics).run(100, &Budget::default());
        assert_eq!(run.err(), Some(Declined::BigInteger));
    }
    assert_eq!(
        counts("n(9223372036854775807). n(X), absent :- X + 1 > 0 | ok."),
        (1, 0, 1)
    );
}

#[test]
fn greedy_quantifiers_try_no_subsets() {
    let atoms = each(1000, |n| format!("a({n})"));
    let pots = each(200, |n| {
        format!("{{cracked, id({n}), flower({n}), flower(x)}}")
    });
    for text in [
        format!("{atoms}. <+>a(X) :- <+>b(X)."),
        format!(
            "{}. <+>(t, a(X)) :- <+>b(X).",
            each(60, |n| format!("t, a({n})"))
        ),
        format!(
            "{{{}}}. {{<?>a(X)}} :- <?>b(X).",
            each(1000, |n| format!("a(X{n})"))
        ),
        format!("{pots}. M<+>{{cracked, N<+>flower(X), $p}} :- M<+>({{$p}}, {{N<+>flower(X)}})."),
    ] {
        assert_eq!(counts(&text), (2, 1, 1));
    }
    let equal = each(1000, |_| "a".into());
    assert_eq!(
        counts(&format!("go, {equal}. go, <1,3>a :- <1,3>b.")),
        (4, 3, 3)
    );
}

#[test]
fn greedy_copies_that_compete_try_only_maximal_sets() {
    let limits = Limits {
        budget: Budget::default().with_search(400_000),
        ..Limits::default()
    };
    // The maximal matchings of a path are counted by the Padovan numbers.
    for (length, sets) in [(3, 2), (10, 12), (30, 3329)] {
        let chain = each(length, |n| format!("e(X{n}, X{})", n + 1));
        let text = format!("go, {chain}. go, <+>(e(X, Y), e(Y, Z)) :- <+>f(X, Z).");
        assert_eq!(counts_of(&explore(&text, &limits)), (sets + 1, sets, sets));
    }
}

#[test]
fn deep_nesting_and_long_lists_fit_the_stack() {
    let nested = format!("{}a. a :- b{}.", "{".repeat(10_000), "}".repeat(10_000));
    let list = format!(
        "go([{}]). go(X) :- ground(X) | done(X).",
        each(100_000, |_| "1".into())
    );
    for text in [nested, list] {
        let space = explore(&text, &Limits::default());
        assert_eq!(counts_of(&space), (2, 1, 1));
        assert!(space.state(1).process.parts().count() > 10_000);
    }
}

#[test]
fn a_deep_head_fits_the_stack() {
    let nested = format!("{}a{}", "{".repeat(10_000), "}".repeat(10_000));
    assert_eq!(
        counts(&format!("{nested}. {nested}, <^>b :- ok.")),
        (2, 1, 1)
    );
}

#[test]
fn progress_is_reported() {
    let (program, semantics) = read("a. a :- a, a.");
    let mut seen = 0;
    let mut report = |progress: lmno_engine::Progress| seen = progress.states;
    let space = Engine::new(&program, semantics)
        .on_progress(&mut report)
        .explore(&at_most(10_000));
    assert_eq!(space.map(|space| space.state_count()), Ok(10_000));
    assert!(seen > 5000);
}
