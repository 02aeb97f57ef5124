//! Large programs: none overflows the stack or takes quadratic time to prepare, and each search stops when told to.

use std::time::Duration;

use lmno_budget::{Budget, Limit};
use lmno_kernel::guard::Values;
use lmno_kernel::program::{Program, Semantics};
use lmno_reduction::{Reducer, Verdict, Warning, warnings};
use lmno_syntax::source::Source;
use lmno_syntax::{ProgramExt, parse_program};

fn parse(text: &str) -> (Program, Semantics) {
    let program = parse_program(&Source::new("test", text)).unwrap().program;
    let semantics = Semantics {
        quantified: program.has_quantifier(),
        anchor_membranes: false,
        silent_connectors: false,
    };
    (program, semantics)
}

fn list(length: usize, item: impl Fn(usize) -> String) -> String {
    Vec::from_iter((0..length).map(item)).join(", ")
}

fn spent() -> Budget {
    let budget = Budget::new(Some(Duration::ZERO), None);
    while budget.check().is_ok() {
        std::thread::yield_now();
    }
    budget
}

/// How many successors are found, and the limit that ended the search.
fn successors(text: &str, budget: &Budget) -> (usize, Option<Limit>) {
    let (program, semantics) = parse(text);
    let reducer = Reducer::new(&program, semantics);
    let state = reducer.key(&program, &Budget::default()).unwrap();
    let (found, limit) = reducer.successors(&state, usize::MAX, 1, budget);
    (found.len(), limit)
}

fn warned(text: &str, budget: &Budget) -> Vec<Warning> {
    let (program, semantics) = parse(text);
    let found = warnings(&program, semantics, budget).into_iter();
    found.map(|(_, warning)| warning).collect()
}

#[test]
fn work_that_makes_no_choice_still_obeys_the_clock() {
    for text in ["{X=Y}, a(X,Y).", "a. {b} :- c."] {
        assert_eq!(successors(text, &spent()), (0, Some(Limit::Time)), "{text}");
    }
    let (program, semantics) = parse("a. {b} :- c.");
    let explained = Reducer::new(&program, semantics).explain(&program, &spent());
    assert!(matches!(
        explained.unwrap()[0].verdict,
        Verdict::Undecided(Limit::Time)
    ));
}

#[test]
fn a_typed_context_may_list_many_links() {
    let links = list(30_000, |i| format!("X{i}"));
    let text = format!("a({links}), b({links}). a({links}), $p[{links}] :- ground($p) | ok.");
    assert_eq!(successors(&text, &Budget::default()), (1, None));
}

#[test]
fn a_rule_may_have_many_typed_contexts() {
    let text = format!(
        "a({}). a({}) :- {} | ok.",
        list(5_000, |i| i.to_string()),
        list(5_000, |i| format!("X{i}")),
        list(5_000, |i| format!("int(X{i})")),
    );
    assert_eq!(successors(&text, &Budget::default()), (1, None));
}

#[test]
fn warnings_follow_long_chains_of_rules() {
    let rule = |i| format!("(a{i} :- a{})", i + 1);
    let text = format!(
        "a0, {}. a20000 :- Y = 1 + 1 | n(Y). n(5) :- ok. ok, b :- c.",
        list(20_000, rule)
    );
    let never = Warning::NeverFires("no state of this program has an atom b/0".into());
    assert_eq!(warned(&text, &Budget::default()), [never]);
}

#[test]
fn warnings_reach_into_deep_heads() {
    let (budget, depth) = (Budget::default(), 20_000);
    let optional = "<?>".repeat(depth);
    let found = warned(&format!("go. go, {optional}a :- b."), &budget);
    assert_eq!(found, []);
    let found = warned(
        &format!("go. go :- {}<?>a.", "<0,1>".repeat(depth)),
        &budget,
    );
    assert!(matches!(found[..], [Warning::Endless(_)]));

    let nest = |inner: &str| format!("{}{inner}{}", "{<^>a, ".repeat(depth), "}".repeat(depth));
    assert_eq!(warned(&format!("{} :- $p.", nest("$p")), &budget), []);
    let found = warned(&format!("{} :- ok.", nest("b")), &budget);
    assert!(matches!(found[..], [Warning::Reading9(_)]));
}

#[test]
fn a_guard_that_could_not_be_tested_is_not_called_unsatisfiable() {
    let text = "a(X) :- X > 1, X < 1 | ok.";
    assert!(matches!(
        warned(text, &Budget::default())[..],
        [Warning::NeverFires(_)]
    ));
    assert_eq!(warned(text, &spent()), []);
}

#[test]
fn one_constraint_stops_when_told_to() {
    let rule = parse("a :- 2 * 3 > 1 | b.").0.rules.remove(0);
    let holds =
        |budget| Values::default().satisfy(&rule.guard[0], &rule, &Default::default(), &budget);
    assert_eq!(holds(Budget::default()), Ok(true));
    assert_eq!(holds(spent()), Err(Limit::Time));
}
