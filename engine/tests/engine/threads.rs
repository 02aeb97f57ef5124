//! Several threads find what one finds.

use lmno_budget::Limit;
use lmno_engine::Limits;

use crate::{counts, counts_of, each, explore};

#[test]
fn any_number_of_threads_gives_the_same_space() {
    let text = format!(
        "{}. p(X), free :- q(X). q(X) :- r(X), free. free.",
        each(7, |n| format!("p({n})"))
    );
    let text = format!("{text} l([1, 2, 3, 4]). L = [X, Y | R] :- X < Y | L = [Y, X | R].");
    for threads in [1, 2, 5] {
        let limits = Limits {
            threads,
            ..Limits::default()
        };
        let space = explore(&text, &limits);
        assert_eq!(counts_of(&space), (576 * 24, 896 * 24 + 576 * 36, 1));
        assert_eq!(space.transitions().len(), space.transition_count());
        assert!(space.transitions().iter().all(|(_, target)| *target != 0));
        let count = |state: usize| space.state(state).process.to_string().matches('p').count();
        assert_eq!((count(0), count(space.finals()[0])), (7, 0));
    }
}

/// Long and narrow spaces, in which idle threads run ahead.
const NARROW: [&str; 6] = [
    "n(0). n(X) :- Y = (X + 1) mod 5000 | n(Y).",
    "n(0). n(X) :- X < 3000, Y = X + 1 | n(Y). n(X) :- int(X) | stop(X).",
    "n(0), a, a. n(X), <+>a :- X < 3000, Y = X + 1 | n(Y), <+>b. n(X), <1,2>b, <^>a :- int(X) | n(X), <1,2>a.",
    "{n(0)}. {n(X)}/ :- X < 2000, Y = X + 1 | {m(Y). m(Z) :- n(Z)}. {n(X), @r}/ :- int(X) | {n(X)}.",
    "n(0). n(X) :- X < 1500, Y = X + 1 | {p(A, B), k(Y)}, q(A), r(B). {p(A, B), k(Y)} :- int(Y) | {A=B}, w(Y). q(A), r(A), {}, w(Y) :- int(Y) | n(Y).",
    "n(0). n(X) :- uniq(X), X < 2000, Y = X + 1 | n(Y).",
];

fn limits(threads: usize, max_states: usize) -> Limits {
    Limits {
        threads,
        max_states,
        ..Limits::default()
    }
}

#[test]
fn a_narrow_space_is_the_same_on_any_number_of_threads() {
    for text in NARROW {
        let alone = explore(text, &limits(1, 100_000));
        assert!(
            alone.limit().is_none() && alone.state_count() > 2000,
            "{text}"
        );
        for threads in [2, 5] {
            let space = explore(text, &limits(threads, alone.state_count()));
            assert_eq!(
                (space.limit(), counts_of(&space)),
                (None, counts_of(&alone)),
                "{text}"
            );
        }
    }
}

#[test]
fn the_limit_on_states_is_exact_on_several_threads() {
    let wide = format!("{}. p(X) :- q(X).", each(12, |n| format!("p({n})")));
    for text in [&wide, NARROW[0]] {
        let (all, ..) = counts(text);
        for threads in [2, 5] {
            assert_eq!(explore(text, &limits(threads, all)).limit(), None);
            for most in [all / 2, all - 1] {
                let space = explore(text, &limits(threads, most));
                assert_eq!(
                    (space.limit(), space.state_count()),
                    (Some(Limit::States), most)
                );
                assert_eq!(space.transitions().len(), space.transition_count());
                assert!(!space.unfinished().is_empty());
            }
        }
    }
}
