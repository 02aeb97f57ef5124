//! One path, rewritten in place.

use lmno_budget::{Budget, Limit};
use lmno_engine::{Engine, Limits, Run};
use lmno_kernel::program::Program;
use lmno_kernel::term::Kind;
use proptest::prelude::*;
use proptest::sample::{select, subsequence};
use proptest::test_runner::RngSeed;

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

/// Parts of a process, in which `#` becomes a number of their own.
const PARTS: &[&str] = &[
    "go",
    "n(1)",
    "n(2)",
    "a(1)",
    "a(f(2))",
    "a(L#), b(L#)",
    "a(L#), j(L#, M#), b(M#)",
    "a(f(L#)), {b(L#)}",
    "a(!H), b(!K)",
    "j(!H, !K)",
    "{a(!H). a(!X) :- num(!X) < 3 | n(1)}",
    "{n(1). n(1) :- go}",
    "{go}",
    "{}",
];

/// Rules that make matches for each other in every way that a run must notice.
const RULES: &[&str] = &[
    "a(X), b(X) :- go",
    "j(X, Y) :- X = Y",
    "j(!X, !Y) :- !X >< !Y",
    "a(!X), b(!X) :- n(2)",
    "b(!X) :- num(!X) =:= 1 | go",
    "a(!X) :- go",
    "a(!X) :- uniq(!X) | a(!X), b(!X)",
    "n(X), n(Y) :- X < Y | a(Y)",
    "n(X), a(Y) :- X =:= Y | b(X)",
    "go, a(X) :- ground(X) | n(1)",
    "R = f(X) :- int(X) | R = X",
    "{b(X)} :- 1(X)",
    "go, <^>n(X) :- {}",
    "go, <+>n(X) :- <+>a(X)",
    "{$p, @r}/ :- $p",
    "go, {$p, @r} :- {n(1), $p, @r}",
    "{go, $p[], @r} :- $p[], $p[]",
    "{}, go :- (n(2) :- n(1))",
    "{system_ruleset. n(1), go :- n(2)}",
    "{'$callback'(zerostep). n(2), {$p, @r}/ :- $p}",
    "{'$callback'(zerostep). n(2), go :- {go}}",
];

/// The names in a state but those of hyperlinks, sorted.
fn names(state: &Program) -> Vec<String> {
    let name = |kind: &Kind| match kind {
        Kind::Atom(atom) if atom.name.as_hyperlink().is_none() => atom.name.to_string(),
        _ => String::new(),
    };
    let mut names: Vec<String> = state
        .process
        .parts()
        .map(|part| name(part.kind()))
        .collect();
    names.sort();
    names
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 400,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn a_run_ends_where_an_exploration_does(
        parts in prop::collection::vec(select(PARTS), 1..6),
        rules in subsequence(RULES, 2..8).prop_shuffle(),
        mode in select(&["", "silent "][..]),
    ) {
        // The parts come from a step, so that zero-step rules see them, and one by one, so that the queues must bring them.
        let stage = |at: usize| format!("s{at}, h(!H, !K) :- s{}, h(!H, !K), {}", at + 1, parts[at].replace('#', &at.to_string()));
        let stages: Vec<String> = (0..parts.len()).map(stage).collect();
        let text = format!("{mode}s0, h(!H, !K). {}. {}.", rules.join(". "), stages.join(". "));
        let (program, semantics) = read(&text);
        let end = Engine::new(&program, semantics).run(60, &Budget::default()).unwrap();
        if end.limit.is_none() {
            let limits = Limits { max_states: 100, ..Limits::default() };
            let explore = |program| Engine::new(program, semantics).explore(&limits).unwrap();
            prop_assert_eq!(counts_of(&explore(&end.state)), (1, 0, 1), "{}", text);
            let space = explore(&program);
            let mut finals = space.finals().iter().map(|state| names(&space.state(*state)));
            prop_assert!(space.limit().is_some() || finals.any(|state| state == names(&end.state)), "{}", text);
        }
    }
}
