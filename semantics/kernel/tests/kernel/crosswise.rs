//! (lmno-Cross) and (lmno-Bundle).

use lmno_budget::Budget;
use lmno_kernel::check::{CheckError, rule_congruence};
use lmno_kernel::derivation::{Derivation, RuleStep};
use lmno_kernel::program::Semantics;
use lmno_kernel::renaming::{Renaming, Variable};
use lmno_kernel::term::{Quantifier, Quantity};
use lmno_syntax::parse;
use lmno_syntax::source::Source;

use crate::negative::table;
use crate::reduction::{take, theta};
use crate::{QLMNTAL, id, rejected, rule, term};

const GRID: &str = "M<2>u{N<2>a(X)} :- N<2>v{M<2>b(X)}";

fn exactly(label: &str, count: i64) -> Quantifier {
    Quantifier {
        label: Some(id(label)),
        quantity: Quantity::Cardinality(count, Some(count)),
    }
}

fn links(pairs: &[(&str, &str)]) -> Renaming {
    Renaming::of_links(pairs.iter().map(|(from, to)| (id(from), id(to))))
}

fn after(from: &str, steps: &[RuleStep]) -> Result<String, CheckError> {
    rule_congruence(&rule(from), steps, &Budget::default()).map(|rule| rule.to_string())
}

#[test]
fn cross_unrolls_a_member_inside_the_others_and_keeps_their_labels() {
    let steps = [
        RuleStep::Cross(exactly("M", 2), links(&[("X", "Y")])),
        RuleStep::Cross(exactly("N", 2), links(&[("X", "U"), ("Y", "V")])),
    ];
    assert_eq!(
        after(GRID, &steps[..1]).unwrap(),
        "M<1,1>u{N<2,2>a(X)}, u{N<2,2>a(Y)} :- N<2,2>v{M<1,1>b(X), b(Y)}"
    );
    assert_eq!(
        after(GRID, &steps).unwrap(),
        "M<1,1>u{N<1,1>a(X), a(U)}, u{N<1,1>a(Y), a(V)} :- N<1,1>v{M<1,1>b(X), b(Y)}, v{M<1,1>b(U), b(V)}"
    );
}

#[test]
fn a_copy_renames_all_but_the_members() {
    let once = |renaming| after(GRID, &[RuleStep::Cross(exactly("M", 2), renaming)]);
    rejected(once(links(&[])), "must rename");
    rejected(once(links(&[("X", "X")])), "fresh and distinct");
    let mut apart = links(&[("X", "Y")]);
    apart.0.insert(Variable::Label(exactly("N", 2)), id("K"));
    rejected(once(apart), "must rename");

    let inner = "M<2>N<2>L<3>a :- N<2>M<2>b";
    let mut names = Renaming::default();
    let step = |names: &Renaming| [RuleStep::Cross(exactly("M", 2), names.clone())];
    rejected(after(inner, &step(&names)), "must rename");
    names.0.insert(Variable::Label(exactly("L", 3)), id("K"));
    assert!(after(inner, &step(&names)).is_ok());
}

#[test]
fn each_rule_keeps_to_its_own_quantifiers() {
    let cross = [RuleStep::Cross(exactly("M", 2), Renaming::default())];
    rejected(after("M<2>N<2>a :- b", &cross), "with a crossing");
    rejected(
        after("M<2>a, K<2>N<2>a :- N<2>K<2>b", &cross),
        "outermost crossing",
    );
    rejected(
        after("K<2>(M<2>N<2>a, N<2>M<2>b) :-", &cross),
        "outermost crossing",
    );
    rejected(
        after("<^>(M<2>N<2>a, N<2>M<2>b) :-", &cross),
        "with a crossing",
    );

    let mut names = Renaming::default();
    names.0.insert(Variable::Label(exactly("N", 2)), id("K"));
    let eq = [RuleStep::Eq(exactly("M", 2), names)];
    assert!(after("M<2>N<2>a :- b", &eq).is_ok());
    rejected(after("M<2>N<2>a :- N<2>M<2>b", &eq), "member of a crossing");
    // Lowered bounds neither make a crossing nor join one.
    let lowered = "M<2>N<2>a, N<2>M<1>b :-";
    rejected(after(lowered, &eq), "two quantifiers one");
    rejected(
        after(&format!("{lowered} A<1>B<1>c, B<1>A<1>c"), &eq),
        "or make one",
    );
    rejected(
        after("M<2>N<2>a, M<1>c :- N<2>M<2>b", &cross),
        "two quantifiers one",
    );
}

#[test]
fn a_crossing_that_only_lowered_bounds_make_is_none() {
    let (rule, mut names) = ("M<1>N<0>a, N<0>M<0>b :- c", Renaming::default());
    names.0.insert(Variable::Label(exactly("N", 0)), id("K"));
    let eq = || vec![RuleStep::Eq(exactly("M", 1), names.clone())];
    let rq = || Box::new(Derivation::Rq(theta(&[("γ", "")])));
    let step = |derivation| take("(((), ()), ()), ()", rule, derivation, QLMNTAL);
    assert!(step(Derivation::R3Prime(eq(), rq())).is_ok());
    let again = Derivation::R3Prime(Vec::new(), rq());
    rejected(
        step(Derivation::R3Prime(eq(), again.into())),
        "two quantifiers one",
    );
}

#[test]
fn a_crossing_lies_under_one_chain_and_no_member_inside_itself() {
    let is_read = |text: &str| parse(&Source::new("test", text)).is_ok();
    let ring = |n: usize| {
        let pairs = (0..n).map(|i| format!("M{i}<1>M{}<1>a", (i + 1) % n));
        format!("{} :-", pairs.collect::<Vec<_>>().join(", "))
    };
    for (yes, no) in [
        (
            "M<2>N<2>a(X) :- N<2>M<2>b(X)",
            "M<2>N<2>a(X), N<2>M<2>a :- M<2>b(X)",
        ),
        ("M<2>N<2>a :- N<2>M<2>b", "M<2>N<2>M<2>a :-"),
        (
            "M<2>N<2>K<2>a(X) :- K<2>N<2>M<2>b(X)",
            "M<2>M<2>N<2>a :- N<2>M<2>b",
        ),
        (
            "K<2>M<2>N<2>a :- K<2>N<2>M<2>b",
            "K<2>M<2>N<2>a :- N<2>M<2>b",
        ),
        ("M<2><^>N<2>a, N<2>M<2>b :-", "M<2><^>a(X), <^>M<2>b(X) :-"),
        (
            "<+>{<+>(M<2>N<2>a(X), N<2>M<2>b(X))} :-",
            "<^>M<2>N<2>M<2>a :-",
        ),
        (&ring(64), &ring(65)),
    ] {
        assert!(is_read(yes) && !is_read(no), "{yes} and {no}");
    }
}

#[test]
fn the_negative_search_has_one_count_for_each_member() {
    let square = "u{+A,+B}, u{+C,+D}, v{+A,+C}, v{+B,+D}";
    let doubled = "u{+A,+B}, u{+C,+D}, v{+A,+B}, v{+C,+D}";
    let rows = [
        ("M<2>u{N<2>+X}, N<2>v{M<2>+X} :-", square, doubled),
        ("M<1,>u{N<1,>+X}, N<1,>v{M<1,>+X} :-", square, doubled),
        ("<^>(M<1,>u{N<1,>+X}, N<1,>v{M<1,>+X}) :-", doubled, square),
        ("M<2>{N<1,>a} :- N<1,>M<2>b", "{a,a}, {a,a}", "{a,a}, {a}"),
        // The first member's copies take nothing until the second has its own.
        (
            "M<?>N<2>a, <^>a :- N<2>M<?>b",
            "a, a, a, a, a, a",
            "a, a, a, a, a",
        ),
        ("M<2>N<1,>{L<1,>a} :- N<1,>M<2>b", "{a}, {a,a}", "{a}, {b}"),
        (
            "K<2>{M<1,>u{N<1,>a}, N<1,>M<1,>()} :-",
            "{u{a}}, {u{a,a}, u{a,a}}",
            "{u{a}}, {u{a}, u{a,a}}",
        ),
    ];
    table(QLMNTAL, &rows);
}

#[test]
fn contexts_that_share_a_bundle_have_the_same_unlisted_links() {
    let pair = "{a, $p[|*Z]}, {c, $q[|*Z]} :-";
    let rows = [
        (pair, "{a, b(Y)}, {c, d(Y)}", "{a, b(Y)}, {c, d(W)}"),
        (pair, "{a}, {c}", "{a}, {c, d(W)}"),
        (
            pair,
            "{a, b(X,Y)}, {c, d(Y,X)}",
            "{a, b(X,Y)}, {c, d(Y)}, e(X)",
        ),
        (
            pair,
            "{a, b(X)}, {c, d(Y)}, X=Y",
            "{a, b(X)}, {c, d(Y)}, e(X,Y)",
        ),
        (
            "{a(A), $p[A|*Z]}, {b(B), $q[B|*Z]} :-",
            "{a(X)}, {b(X)}",
            "{a(X)}, {b(Y)}",
        ),
        (
            "{$p[|*Z], {$q[|*Z]}} :-",
            "{a(X), {b(X)}}",
            "{{b(X)}}, a(X)",
        ),
    ];
    table(Semantics::default(), &rows);
    table(QLMNTAL, &rows);
}

#[test]
fn a_body_joins_such_contexts_link_by_link() {
    let rule = "{$p[|*Z]}, {$q[|*Z]} :- $p[|*A], $q[|*B], f(*A,*B)";
    let step = |q: &str| {
        let given = Derivation::R6(theta(&[("p", "a(X,Y)"), ("q", q)]));
        take(
            &format!("{{a(X,Y)}}, {{{q}}}"),
            rule,
            given,
            Semantics::default(),
        )
    };
    let result = step("b(Y,X)").unwrap().process;
    let joined = "a(L100,L101), b(L103,L102), (f(L100,L102), f(L101,L103))";
    assert_eq!(result, term(joined));
    rejected(step("b(Y)"), "(lmno-Bundle)");
    rejected(step("b(Y,W)"), "(lmno-Bundle)");
    rejected(step("b(X,Y,W)"), "(lmno-Bundle)");
}
