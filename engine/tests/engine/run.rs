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
        (
            "a(!H), b(!K), j(!H, !K). a(!X), b(!X) :- . j(X, Y) :- X >< Y.",
            2,
        ),
        (
            "b(!H), go. go :- . b(!X) :- {a(!X). a(!Y) :- num(!Y) =:= 1 | ok}, c(!X). c(!X) :- .",
            4,
        ),
        ("a(f(X)), {b(X)}. a(X) :- ground(X) | . {b(X)} :- g(X).", 2),
        ("a, b. a, <^>b :- . b :- .", 2),
        ("go. go :- m{a}. {system_ruleset. a :- b}. m{$p}/ :- $p.", 3),
        (
            "go. go :- m{a. a :- b}. {'$callback'(zerostep). m{$p, @r}/ :- $p}.",
            2,
        ),
        (
            "go. go :- {{a. a :- b}}. n{$p}/ :- $p. {'$callback'(zerostep). {$p} :- n{$p}}.",
            3,
        ),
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
fn a_rule_is_tried_again_only_where_a_step_has_changed_something() {
    let fib = "R=add(A, B) :- C=A+B | R=C. R=fib(N) :- N<2 | R=N.
        R=fib(N) :- N>=2, A=N-1, B=N-2 | R=add(fib(A), fib(B)).";
    for (text, answer) in [
        (format!("r=fib(16). {fib}"), "987"),
        (format!("{{r=fib(16). {fib}}}."), "987"),
    ] {
        let end = run(&text, usize::MAX);
        assert_eq!((end.steps, end.limit), (4789, None));
        assert!(end.state.process.to_string().contains(answer));
    }
    let numbers = each(89, |n| format!("p({})", n + 2));
    let end = run(
        &format!("{numbers}. p(A), p(B) :- B mod A =:= 0 | p(A)."),
        usize::MAX,
    );
    assert_eq!((end.steps, end.limit), (89 - 24, None));
}

#[test]
fn each_step_of_append_makes_few_choices() {
    let rules = "append([], Y, Z) :- Z=Y. append([A|X], Y, Z) :- Z=[A|W], append(X, Y, W).";
    let list = each(20_000, |n| n.to_string());
    let end = run(&format!("r=append([{list}], [x]). {rules}"), usize::MAX);
    assert_eq!((end.steps, end.limit), (20_001, None));
    assert_eq!(end.state.process.parts().count(), 2 * 20_001 + 2);
}
