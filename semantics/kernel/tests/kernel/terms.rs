//! Terms, their variables and their text.

use lmno_budget::{Budget, Limit};
use lmno_kernel::check::{congruence, instance, rule_congruence};
use lmno_kernel::derivation::{Axiom, RuleStep, Step, Substitution};
use lmno_kernel::guard::{BinaryOperator, Constraint, Expression, Type, Value};
use lmno_kernel::name::{Name, Symbol};
use lmno_kernel::quantifier::{cxt, global_membrane, neg};
use lmno_kernel::renaming::{Renaming, Variable};
use lmno_kernel::rule::RuleParts;
use lmno_kernel::term::{Kind, Term};
use lmno_kernel::wellformed;

use crate::unrolling::between;
use crate::{id, rejected, rule, term};

#[test]
fn text_reads_back_and_has_no_needless_marks() {
    for text in [
        "a :- 1 - 2 - (3 - 4) > 1 * 2 mod 3 * (4 * 5), (1 mod 2) mod (3 mod 4) < (1 * 2) mod 3 | b",
        "0(X), '-1'(X), symbol\"$callback\", ('A b' @@ a :- b), (A @@ a :- b)",
    ] {
        assert_eq!(term(text).to_string(), text);
    }
    let digits = |count| Name::symbol(&format!("{}x", "1".repeat(count))).to_string();
    assert!(digits(999_999).starts_with('\'') && digits(1_000_001).starts_with("symbol\""));
    assert_eq!(
        format!("{:?}", (term("a(X)"), id("X1"), Symbol::from("s"))),
        "(a(X), X1, \"s\")"
    );
}

#[test]
fn a_renaming_keeps_the_variables_of_a_guard_apart_too() {
    let merged = |text: &str, from: &str, to: &str| {
        let renaming = Renaming(
            [(Variable::Context(id(from)), id(to))]
                .into_iter()
                .collect(),
        );
        rule_congruence(&rule(text), &[RuleStep::E4(renaming)], &Budget::default())
    };
    rejected(merged("a($x) :- $y = $x + 1 | b", "y", "x"), "(E4)");
    rejected(merged("{$p} :- \\+($p=($q)) | $p", "q", "p"), "(E4)");
    for unspelled in ["'q", ""] {
        rejected(
            merged("{$p} :- $p", "p", unspelled),
            "not a name of its kind",
        );
    }
    let label = Renaming(
        [(Variable::Label(between(1, 1)), id("m"))]
            .into_iter()
            .collect(),
    );
    let relabelled = rule_congruence(
        &rule("<1>a :- b"),
        &[RuleStep::E4(label)],
        &Budget::default(),
    );
    rejected(relabelled, "not a name of its kind");
}

#[test]
fn each_step_has_an_inverse() {
    let (x, y) = (id("X"), id("Y"));
    for (axiom, inverse) in [
        (Axiom::E2, Axiom::E2),
        (Axiom::E4 { x, y }, Axiom::E4 { x: y, y: x }),
    ] {
        assert_eq!(Step::forward(axiom, 1).inverse(), Step::forward(inverse, 1));
    }
}

#[test]
fn renamings_at_two_depths_are_checked_each_at_its_own() {
    let e4 = |x, y, depth| Step::forward(Axiom::E4 { x: id(x), y: id(y) }, depth);
    let take = |steps: &[Step]| congruence(&term("a(X,X), b(Y,Y)"), steps, &Budget::default());
    assert_eq!(
        take(&[e4("X", "A", 1), e4("Y", "B", 0)]),
        Ok(term("a(A,A), b(B,B)"))
    );
    rejected(take(&[e4("X", "A", 0), e4("Y", "B", 1)]), "local link");
}

#[test]
fn cxt_and_neg_treat_typed_contexts_as_atoms_and_anchor_only_bare_membranes() {
    let head = rule("$x[X] :- int($x) | a(X)").head.clone();
    assert_eq!((cxt(&head), neg(None, &head)), (Term::null(), Term::null()));
    let head = rule("{}, {$p}, {<^>{}} :- $p").head.clone();
    assert_eq!(
        global_membrane(&head, true).to_string(),
        "{{(), $μ1}, {$p}, {<^>{}, $μ2}, $γ}"
    );
}

#[test]
fn eq_leaves_inner_quantifiers_alone() {
    let step = [RuleStep::Eq(between(1, 1), Renaming::default())];
    let unrolled = rule_congruence(&rule("<1>a, <^><1>b :- c"), &step, &Budget::default());
    assert_eq!(unrolled.unwrap().to_string(), "<0,0>a, a, <^><1,1>b :- c");
    let quantified = rule("<1>a :- b").head.map(|_| term("c"));
    assert_eq!(quantified.to_string(), "<1,1>c");
}

#[test]
fn the_size_limit_counts_the_contents_of_membranes() {
    let copies = |process: Term, times: usize| {
        let mut theta = Substitution::default();
        theta.contexts.insert(id("p"), process);
        let text = format!("{{$p[]}} :- {}", vec!["$p[]"; times].join(", "));
        instance(
            &rule(&text),
            &theta,
            false,
            &Default::default(),
            &Budget::default(),
        )
        .map(drop)
    };
    assert_eq!(
        copies(term("a(A,A,B,B,C,C,D,D,E,E,F,F,G,G,H,H)"), 2),
        Ok(())
    );
    let cell = term(&format!("{{{}}}", ["a"; 9_999].join(", ")));
    assert_eq!(
        (copies(cell.clone(), 599), copies(cell, 600)),
        (Ok(()), Err(Limit::Size.into()))
    );
}

#[test]
fn conditions_reach_into_aggregates_and_expressions() {
    let aggregate = Kind::Aggregate(Name::Id(id("p")), vec![id("X")]).into();
    assert!(wellformed::template(&aggregate).is_err());
    let one = || Box::new(Expression::Constant(Name::Int(1.into())));
    let sum = |depth| {
        (0..depth).fold(*one(), |x, _| {
            Expression::Binary(BinaryOperator::Add, x.into(), one())
        })
    };
    let guarded = |depth| RuleParts {
        guard: vec![Constraint::Type(Type::Int, sum(depth))],
        ..RuleParts::default()
    };
    assert!(wellformed::rule(&guarded(128).into()).is_ok());
    assert!(wellformed::rule(&guarded(129).into()).is_err());
}

#[test]
fn a_ground_value_has_just_the_links_that_are_listed() {
    let value =
        |text, links: &[&str]| Value::of(&term(text), &Vec::from_iter(links.iter().map(|x| id(x))));
    assert!(value("f(X,Y)", &["X", "Y"]).is_some());
    assert_eq!(value("f(X)", &["X", "X"]), None);
    assert_eq!(value("f(X)", &["X", "Y"]), None);
    assert_eq!(value("f(X,Y)", &["X"]), None);
}
