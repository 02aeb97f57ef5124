//! Exploration on demand.

use lmno_budget::{Budget, Limit};
use lmno_engine::{Engine, Halt, Stepper};

use crate::read;

fn stepper(text: &str, propositions: &str) -> Stepper {
    let (program, semantics) = read(text);
    let engine = Engine::new(&program, semantics);
    let propositions = read(propositions).0.rules;
    engine.stepper(&propositions, &Budget::default()).unwrap()
}

#[test]
fn states_are_numbered_as_they_are_found() {
    let mut space = stepper(
        "{n(0). n(X) :- X < 2, Y = X + 1 | n(Y)}. {n(2), @r} :- {n(0), @r}.",
        "{n(X), @r} :- X > 0 | . {$p, @r}/ :- $p. n(X) :- int(X) | .",
    );
    for (state, next, truths) in [
        (0, 1, [false, false, false]),
        (1, 2, [true, false, false]),
        (2, 0, [true, true, false]),
    ] {
        assert_eq!(space.state_count(), state + 1);
        assert_eq!(space.successors(state), Ok(vec![next]));
        assert_eq!([0, 1, 2].map(|p| space.holds(state, p).unwrap()), truths);
    }
    assert_eq!(space.state(2).rules.len(), 1);
}

#[test]
fn endless_successors_are_no_answer() {
    let endless = stepper("go. go :- <?>a.", "").successors(0);
    assert_eq!(endless, Err(Halt::Limit(Limit::Successors)));
}
