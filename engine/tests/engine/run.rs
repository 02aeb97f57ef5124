//! One path, rewritten in place.

use lmno_budget::{Budget, Limit};
use lmno_engine::{Engine, Limits, Run};

use crate::{counts_of, each, read};

fn run(text: &str, max_steps: usize) -> Run {
    let (program, semantics) = read(text);
    let budget = Budget::default().with_search(100);
    Engine::new(&program, semantics)
        .run(max_steps, &budget)
        .expect(text)
}

#[test]
fn a_path_ends_in_a_final_state() {
    for (text, steps) in [
        ("{a. a :- b}. {$p, @r}/ :- $p.", 2),
        (
            "{{a(X), b(Y). a(Z), b(Z) :- ok}}, join(X, Y). join(A, B) :- A=B.",
            4,
        ),
        (
            "silent {{a(X), b(Y). a(Z), b(Z) :- ok}}, join(X, Y). join(A, B) :- A=B.",
            2,
        ),
        (
            "{{a(X), b(Y). a(Z), b(Z) :- ok}, f(X, Y)}. {f(X, Y), $p[X, Y]} :- $p[Z, Z].",
            2,
        ),
        ("{x. a :- b}. {x, $p, @r} :- {a, $p, @r}.", 2),
        ("n(1), n(f(2)). n(X) :- uniq(X) | n(X).", 2),
        ("a(Z, Z). a(X, Y) :- {b(X, Y)}.", 2),
    ] {
        let end = run(text, steps);
        assert_eq!((end.steps, end.limit), (steps, None), "{text}");
        let after = Engine::new(&end.state, read(text).1).explore(&Limits::default());
        assert_eq!(
            after.map(|space| counts_of(&space)),
            Ok((1, 0, 1)),
            "{text}"
        );
        assert_eq!(run(text, steps - 1).limit, Some(Limit::Steps), "{text}");
    }
}

#[test]
fn each_step_of_append_makes_few_choices() {
    let rules = "append([], Y, Z) :- Z=Y. append([A|X], Y, Z) :- Z=[A|W], append(X, Y, W).";
    let list = each(20_000, |n| n.to_string());
    let end = run(&format!("r=append([{list}], [x]). {rules}"), usize::MAX);
    assert_eq!((end.steps, end.limit), (20_001, None));
    assert_eq!(end.state.process.parts().count(), 2 * 20_001 + 2);
}
