use lmno_budget::{Budget, Limit};
use lmno_kernel::check::{CheckError, rule_congruence, transition};
use lmno_kernel::derivation::Derivation;
use lmno_kernel::derivation::Derivation::{R4, R5};
use lmno_kernel::derivation::{Axiom, RuleStep, Step, Substitution, Transition};
use lmno_kernel::program::{Program, Semantics};
use lmno_kernel::renaming::{Renaming, Variable};
use lmno_syntax::ProgramExt;

use crate::unrolling::between;
use crate::{QLMNTAL, id, rejected, term};

pub fn theta(pairs: &[(&str, &str)]) -> Substitution {
    let mut theta = Substitution {
        fresh: 100,
        ..Substitution::default()
    };
    for (name, process) in pairs {
        match name.strip_prefix('@') {
            Some(name) => theta.rule_contexts.insert(id(name), term(process)),
            None => theta.contexts.insert(id(name), term(process)),
        };
    }
    theta
}

fn r6(pairs: &[(&str, &str)]) -> Derivation {
    Derivation::R6(theta(pairs))
}

fn rq(pairs: &[(&str, &str)]) -> Derivation {
    Derivation::Rq(theta(pairs))
}

fn r1(premise: Derivation) -> Derivation {
    Derivation::R1(premise.into())
}

/// The program after a step of `process`, by the first of `rules` if there are any.
pub fn take(
    process: &str,
    rules: &str,
    derivation: Derivation,
    semantics: Semantics,
) -> Result<Program, CheckError> {
    let program = Program {
        process: term(process),
        rules: Program::split(&term(rules)).rules,
    };
    let step = Transition {
        rule: (!rules.is_empty()).then_some(0),
        derivation,
    };
    transition(&program, step, semantics, &Budget::default()).map(|proved| proved.target().clone())
}

fn lmntal(process: &str, rules: &str, derivation: Derivation) -> Result<String, CheckError> {
    take(process, rules, derivation, Semantics::default()).map(|target| target.process.to_string())
}

fn qlmntal(process: &str, rules: &str, derivation: Derivation) -> Result<String, CheckError> {
    take(process, rules, derivation, QLMNTAL).map(|target| target.process.to_string())
}

#[test]
fn r1_rewrites_the_left_operand_and_not_in_qlmntal() {
    assert_eq!(lmntal("a, c", "a :- b", r1(r6(&[]))).unwrap(), "b, c");
    rejected(lmntal("c, a", "a :- b", r1(r6(&[]))), "(R6)");
    rejected(lmntal("{a}", "a :- b", r1(r6(&[]))), "(R1)");
    // (R1) would hide the `b` from (NegCond).
    rejected(
        qlmntal("a, (), (), b", "a, <^>b :- c", r1(rq(&[("γ", "")]))),
        "(R1)",
    );
    assert_eq!(qlmntal("{X=Y, a}, b", "", r1(R4)).unwrap(), "X=Y, {a}, b");
}

#[test]
fn r2_uses_only_the_rules_of_the_membrane() {
    let local = |premise: Derivation| Derivation::R2Local(premise.into());
    let inside = |premise: Derivation| Derivation::R2(premise.into());
    assert_eq!(
        lmntal("{{a, (a :- b)}}", "", inside(local(r6(&[])))).unwrap(),
        "{{b, (a :- b)}}"
    );
    rejected(lmntal("{a}", "a :- b", inside(r6(&[]))), "(R2)");
    rejected(
        lmntal("{{a}, (a :- b)}", "", local(inside(r6(&[])))),
        "(R2)",
    );
    rejected(lmntal("{a, b}", "", local(r6(&[]))), "(R2)");
    rejected(lmntal("{X=Y, a}, b", "", inside(R4)), "(R2)");
    rejected(lmntal("{a}", "", inside(r6(&[]))), "needs a rule");
}

#[test]
fn r3_checks_both_congruences_against_the_whole_term() {
    let swap = vec![Step::forward(Axiom::E2, 0)];
    let r3 = |before: &[Step], premise: Derivation, after: &[Step]| {
        Derivation::R3(before.to_vec(), premise.into(), after.to_vec())
    };
    assert_eq!(
        lmntal("c, a", "a :- b", r3(&swap, r1(r6(&[])), &swap)).unwrap(),
        "c, b"
    );
    rejected(lmntal("a", "a :- b", r3(&swap, r6(&[]), &[])), "(E2)");
    rejected(lmntal("a", "a :- b", r3(&[], r6(&[]), &swap)), "(E2)");
    let capture = [Step::forward(
        Axiom::E4 {
            x: id("X"),
            y: id("Y"),
        },
        0,
    )];
    rejected(
        lmntal("a, c(Y)", "a :- b(X,X)", r1(r3(&[], r6(&[]), &capture))),
        "Link Condition",
    );
}

#[test]
fn r4_and_r5_need_both_links_on_one_side() {
    assert_eq!(lmntal("{X=Y, a}", "", R4).unwrap(), "X=Y, {a}");
    assert_eq!(lmntal("X=Y, {a(X,Y)}", "", R5).unwrap(), "{X=Y, a(X,Y)}");
    for process in ["{X=Y, a(X)}", "{X=Y, a(X,Y)}", "{X=X, a}", "X=Y, {a(X,Y)}"] {
        rejected(lmntal(process, "", R4), "(R4)");
    }
    for process in [
        "X=Y, {a(X)}",
        "X=Y, {a}",
        "X=X, {a}",
        "X=Y, a(X,Y)",
        "{X=Y, a}",
    ] {
        rejected(lmntal(process, "", R5), "(R5)");
    }
}

#[test]
fn r6_needs_the_very_instance() {
    assert_eq!(
        lmntal("{a, b}", "{a, $p} :- $p, c", r6(&[("p", "b")])).unwrap(),
        "b, c"
    );
    rejected(lmntal("{b, a}", "{a, $p} :- $p", r6(&[("p", "b")])), "(R6)");
    rejected(
        lmntal("m{a, b}", "{a, $p} :- $p", r6(&[("p", "b")])),
        "(R6)",
    );
    rejected(lmntal("{a, b}", "{a, $p} :- $p", r6(&[])), "θ to give");
    rejected(
        lmntal("a", "a :- b", r6(&[("p", "b")])),
        "just the contexts",
    );
    rejected(lmntal("a(Y)", "a(X) :- b(X)", r6(&[])), "(R6)");
    rejected(lmntal("()", "<^>a :- b", r6(&[])), "quantified");
    rejected(qlmntal("a", "a :- b", r6(&[])), "not a rule of QLMNtal");
    rejected(
        lmntal("a, ()", "a :- b", rq(&[("γ", "")])),
        "not a rule of LMNtal",
    );
}

#[test]
fn a_step_keeps_the_link_condition_on_the_whole_term() {
    rejected(
        lmntal("a, c(X)", "a :- b(X,X)", r1(r6(&[]))),
        "Link Condition",
    );
    let merged = Substitution {
        renaming: Renaming::of_links([(id("Y"), id("X"))]),
        ..theta(&[])
    };
    rejected(
        lmntal("a(X,X)", "a(X,Y) :- b(X), c(Y)", Derivation::R6(merged)),
        "(E4)",
    );
}

#[test]
fn contexts_have_the_links_and_the_contents_that_their_forms_allow() {
    let captures = "{a(X), $p} :- {c(X), $p}";
    rejected(
        lmntal("{a(X), b(X)}", captures, r6(&[("p", "b(X)")])),
        "no unlisted link",
    );
    assert_eq!(
        qlmntal(
            "{a(X), b(X)}, ()",
            captures,
            rq(&[("p", "b(X)"), ("γ", "")])
        )
        .unwrap(),
        "{c(X), b(X)}, ()"
    );
    rejected(
        lmntal("{b(Y)}", "{$p[]} :-", r6(&[("p", "b(Y)")])),
        "no other free link",
    );
    rejected(
        lmntal("{a(X), b}", "{a(X), $p[X]} :-", r6(&[("p", "b")])),
        "listed links",
    );
    rejected(
        lmntal("{(a :- b)}", "{$p} :- $p", r6(&[("p", "a :- b")])),
        "no rule",
    );
    rejected(
        lmntal("{a}", "{@p} :-", r6(&[("@p", "a")])),
        "give @p what it can stand for",
    );
}

#[test]
fn copies_get_links_of_their_own() {
    let copy = "{$p[|*X]} :- {$p[|*Y]}, {$p[|*Z]}, cp(*X,*Y,*Z)";
    assert_eq!(
        lmntal("{a(A,B,B)}", copy, r6(&[("p", "a(A,B,B)")])).unwrap(),
        "{a(L100,B,B)}, {a(L101,L102,L102)}, cp(A,L100,L101)"
    );
}

#[test]
fn copies_stop_at_the_size_limit_whatever_they_are_made_of() {
    let many = |item: &str| vec![item; 2500].join(", ");
    let too_large = Err(CheckError::Undecided(Limit::Size));
    for (context, key, item) in [("$p[]", "p", "()"), ("@p", "@p", "(a :- b)")] {
        let (contents, rule) = (many(item), format!("{{{context}}} :- {}", many(context)));
        let step = r6(&[(key, &contents)]);
        assert_eq!(lmntal(&format!("{{{contents}}}"), &rule, step), too_large);
    }
    let steps = (0..2500).map(|n| RuleStep::Eq(between(-n, -n), Renaming::default()));
    let unrolled = Derivation::R3Prime(steps.collect(), rq(&[]).into());
    assert_eq!(
        qlmntal("a", &format!("a :- <0,0>({})", many("()")), unrolled),
        too_large
    );
}

#[test]
fn guards_are_evaluated_on_ground_values() {
    let (decrement, ground) = (
        "n(X), $n[X] :- $n > 0, $m = $n-1 | n(X), $m[X]",
        "g(X), $g[X] :- ground($g) | ok",
    );
    assert!(
        lmntal("n(X), 3(X)", decrement, r6(&[("n", "3(X)")]))
            .unwrap()
            .contains("2(")
    );
    rejected(
        lmntal("n(X), 0(X)", decrement, r6(&[("n", "0(X)")])),
        "(lmno-Guard)",
    );
    rejected(
        lmntal("n(X), \"3\"(X)", decrement, r6(&[("n", "\"3\"(X)")])),
        "(lmno-Guard)",
    );
    rejected(
        lmntal("n(X), 3(X)", decrement, r6(&[("n", "3(X)"), ("m", "7(X)")])),
        "just the contexts",
    );
    for process in ["{a(X)}", "a(X), b", "a(X,Y)"] {
        rejected(
            lmntal(&format!("g(X), ({process})"), ground, r6(&[("g", process)])),
            "be ground",
        );
    }
    let twice = "p(X,Y), $x[X], $x[Y] :- unary($x) | ok";
    assert_eq!(
        lmntal("p(X,Y), a(X), a(Y)", twice, r6(&[("x", "a(X)")])).unwrap(),
        "ok"
    );
    rejected(
        lmntal("p(X,Y), a(X), b(Y)", twice, r6(&[("x", "a(X)")])),
        "(R6)",
    );
}

#[test]
fn uniq_remembers() {
    let after = take("a", "a :- uniq | a", r6(&[]), Semantics::default()).unwrap();
    rejected(
        lmntal("a", &after.rules[0].to_string(), r6(&[])),
        "(lmno-Guard)",
    );
}

fn context_as(from: &str, to: &str) -> Renaming {
    Renaming(
        [(Variable::Context(id(from)), id(to))]
            .into_iter()
            .collect(),
    )
}

#[test]
fn uniq_remembers_under_whatever_names_the_rule_is_used() {
    let (process, rule) = ("a(X), 1(X)", "a(X), $x[X] :- uniq($x) | ok");
    let renamed = || Substitution {
        renaming: context_as("x", "y"),
        ..theta(&[("y", "1(X)")])
    };
    let remembered =
        |after: Result<Program, CheckError>| after.unwrap().all_rules()[0].history.len();
    let plain = Semantics::default();
    assert_eq!(
        remembered(take(process, rule, Derivation::R6(renamed()), plain)),
        1
    );

    let local = Derivation::R2Local(Derivation::R6(renamed()).into());
    assert_eq!(
        remembered(take(&format!("{{{process}, ({rule})}}"), "", local, plain)),
        1
    );

    let steps = vec![RuleStep::E4(context_as("x", "y"))];
    let congruent = Derivation::R3Prime(steps, rq(&[("y", "1(X)"), ("γ", "c")]).into());
    assert_eq!(
        remembered(take(&format!("{process}, c"), rule, congruent, QLMNTAL)),
        1
    );
}

#[test]
fn rq_needs_card_cond_in_the_head_and_the_body() {
    let unrolled = |times: i64, premise: Derivation| {
        Derivation::R3Prime(
            (0..times)
                .map(|n| RuleStep::Eq(between(1 - n, 2 - n), Renaming::default()))
                .collect(),
            premise.into(),
        )
    };
    let (rule, rest) = ("<1,2>a :- <1,2>b", || rq(&[("γ", "c")]));
    assert_eq!(
        qlmntal("(), a, a, c", rule, unrolled(2, rest())).unwrap(),
        "(), b, b, c"
    );
    rejected(qlmntal("(), c", rule, rest()), "(CardCond)");
    rejected(
        qlmntal("(), a, a, a, c", rule, unrolled(3, rest())),
        "(CardCond)",
    );
    rejected(qlmntal("a, c", "a :- <1,2>b", rest()), "(CardCond)");
    rejected(qlmntal("(), a, c", rule, unrolled(2, rest())), "(RQ)");
    rejected(lmntal("a", "a :- b", unrolled(0, r6(&[]))), "(R3')");
}

#[test]
fn rq_needs_neg_cond() {
    let rule = "{M<^>a(X), $p}, M<^>a(X) :- {$p}, ok";
    let attempt = |p: &str, rest: &str| {
        qlmntal(
            &format!("{{(), ({p})}}, (), ({rest})"),
            rule,
            rq(&[("p", p), ("γ", rest)]),
        )
    };
    rejected(attempt("a(X), b", "a(X), c"), "(NegCond)");
    assert_eq!(
        attempt("a(X), b", "a(Y), c").unwrap(),
        "{a(X), b}, ok, (a(Y), c)"
    );
}

#[test]
fn no_context_of_a_rule_takes_a_name_that_rq_reserves() {
    // As `$γ^ct`, `$p` would stand for `a` in the inner (NegCond), and `{b}` would go unnoticed.
    let (process, rest) = ("(), ({b}, a)", [("γ", "{b}, a")]);
    let renamed = Derivation::Rq(Substitution {
        renaming: context_as("p", "γ^ct"),
        ..theta(&rest)
    });
    let rule = "M<^>{N<^>a, $p} :- ok";
    rejected(qlmntal(process, rule, rq(&rest)), "(NegCond)");
    rejected(qlmntal(process, rule, renamed), "not a name of its kind");

    let reserved = context_as("p", "γ").rule(&crate::rule("{$p} :- $p"));
    rejected(
        rule_congruence(&reserved.into(), &[], &Budget::default()),
        "not a name of its kind",
    );
}

#[test]
fn a_deep_derivation_is_dropped_on_a_small_stack() {
    let deep = (0..1_000_000).fold(Derivation::R4, |premise, _| Derivation::R2(premise.into()));
    assert_eq!(deep.chain().count(), 1_000_001);
}

#[test]
fn another_rule_of_the_membrane_does_not_hide_what_neg_cond_forbids() {
    let step = |rest: &str| {
        let rest = format!("{rest}, (x :- y)");
        let process = format!("{{(), ({rest}), (<^>b :- c)}}");
        qlmntal(
            &process,
            "",
            Derivation::R2Local(rq(&[("γ", &rest)]).into()),
        )
    };
    assert!(step("a").is_ok());
    rejected(step("b"), "(NegCond)");
}
