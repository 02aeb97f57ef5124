//! System rules, silent rules and modules.

use lmno_budget::Budget;
use lmno_kernel::check::{CheckError, applies, transition};
use lmno_kernel::derivation::{Completion, Derivation, Transition};
use lmno_kernel::program::{Program, Semantics};
use lmno_kernel::role::Role;
use lmno_kernel::rule::RuleParts;
use lmno_kernel::term::{Kind, Term};
use lmno_kernel::wellformed::{self, Condition};

use crate::reduction::theta;
use crate::{QLMNTAL, rejected, rule, term};

/// A process, and rules that each have the role before them.
pub fn program(process: &str, rules: &[(&str, &str)]) -> Program {
    let with_role = |(role, text): &(&str, &str)| {
        let role = format!("${role}").parse().unwrap_or_default();
        RuleParts {
            role,
            ..RuleParts::clone(&rule(text))
        }
        .into()
    };
    Program {
        process: term(process),
        rules: rules.iter().map(with_role).collect(),
    }
}

pub fn take(
    from: &Program,
    rule: Option<usize>,
    derivation: Derivation,
    semantics: Semantics,
) -> Result<Program, CheckError> {
    let step = Transition { rule, derivation };
    transition(from, step, semantics, &Budget::default()).map(|proved| proved.target().clone())
}

pub fn by(from: &Program, rule: usize, derivation: Derivation) -> Result<Program, CheckError> {
    take(from, Some(rule), derivation, Semantics::default())
}

pub fn whole(from: &Program, completion: Completion) -> Result<Program, CheckError> {
    take(
        from,
        None,
        Derivation::Whole(completion),
        Semantics::default(),
    )
}

pub fn r6() -> Derivation {
    Derivation::R6(theta(&[]))
}

pub fn r1(premise: Derivation) -> Derivation {
    Derivation::R1(premise.into())
}

fn system(premise: Derivation) -> Derivation {
    Derivation::System(premise.into())
}

#[test]
fn a_role_reads_back() {
    for text in [
        "$system",
        "$zerostep 3",
        "$initial 0 system",
        "$module a b",
        "$zerostep 1 module m",
    ] {
        assert_eq!(text.parse::<Role>().unwrap().to_string(), text);
    }
    for text in [
        "system",
        "$",
        "$zerostep",
        "$zerostep x",
        "$initial 1 here",
        "$module",
    ] {
        assert_eq!(text.parse::<Role>(), Err(()), "{text}");
    }
}

#[test]
fn only_a_system_rule_works_in_a_membrane_that_does_not_hold_it() {
    let state = |process, role| program(process, &[(role, "a :- b")]);
    let after = by(
        &state("{{a}}, a", "system"),
        0,
        r1(Derivation::R2(system(r6()).into())),
    );
    assert_eq!(after.unwrap().process.to_string(), "{{b}}, a");
    assert_eq!(
        by(&state("a", "system"), 0, r6()).unwrap().process,
        term("b")
    );
    rejected(by(&state("{a}", ""), 0, system(r6())), "(lmno-System)");
    rejected(by(&state("a", "system"), 0, system(r6())), "(lmno-System)");
    rejected(
        by(&state("{{a}}", "system"), 0, system(system(r6()))),
        "takes no rule",
    );
    rejected(
        take(
            &state("{a}", "system"),
            None,
            system(r6()),
            Semantics::default(),
        ),
        "(lmno-System)",
    );
    rejected(by(&state("a", "module m"), 0, r6()), "(lmno-Load)");
}

#[test]
fn a_quantified_system_rule_sees_all_of_its_membrane() {
    let state = program("{a, (), c}", &[("system", "a, <^>c :- b")]);
    let rq = Derivation::Rq(theta(&[("γ", "c")]));
    rejected(take(&state, Some(0), system(rq), QLMNTAL), "(NegCond)");
    let rq = Derivation::Rq(theta(&[("γ", "")]));
    rejected(take(&state, Some(0), system(r1(rq)), QLMNTAL), "(R1)");
}

#[test]
fn a_system_rule_keeps_a_membrane_from_being_stable() {
    let is_stable = |process, role| {
        let state = program(process, &[(role, "a :- b")]).joined();
        applies(
            &state,
            &rule("{$p}/ :- $p"),
            Semantics::default(),
            &Budget::default().meter(),
        )
        .unwrap()
    };
    assert!(!is_stable("{a}", "system") && !is_stable("{{a}}", "system"));
    assert!(is_stable("{b}", "system") && is_stable("{a}", "") && is_stable("{a}", "module m"));
}

#[test]
fn a_rule_of_the_program_stands_in_no_membrane_and_no_body() {
    for (role, is_allowed) in [
        ("system", false),
        ("module m", false),
        ("initial 0", false),
        ("zerostep 0", true),
    ] {
        let own = program("", &[(role, "a :- b")]).joined();
        let made = Kind::Rule(lmno_kernel::rule::Rule::new(term("go"), own.clone())).into();
        assert_eq!(wellformed::process(&own), Ok(()));
        for around in [Term::membrane(None, own), made] {
            let broken = wellformed::process(&around)
                .err()
                .map(|all| all[0].condition);
            assert_eq!(
                broken,
                (!is_allowed).then_some(Condition::TopLevelRole),
                "{around}"
            );
        }
    }
}

#[test]
fn the_first_silent_rule_that_applies_anywhere_goes_first() {
    let rules = [
        ("", "a :- b"),
        ("zerostep 2", "a :- c"),
        ("zerostep 1", "x :- y"),
        ("zerostep 0 system", "u :- v"),
    ];
    let step = |process, rule| by(&program(process, &rules), rule, r1(r6()));
    rejected(step("a, k", 0), "(lmno-Priority)");
    assert_eq!(step("a, k", 1).unwrap().process, term("c, k"));
    rejected(step("a, x", 1), "(lmno-Priority)");
    assert_eq!(step("a, {x}", 1).unwrap().process, term("c, {x}"));
    rejected(step("a, {{u}}", 1), "(lmno-Priority)");

    let inner = Term::membrane(None, program("x", &rules[2..3]).joined());
    let mut state = program("a", &rules[..1]);
    state.process = Term::par(state.process, inner);
    rejected(by(&state, 0, r1(r6())), "(lmno-Priority)");
}

#[test]
fn connectors_go_first_if_they_are_silent_and_else_last() {
    let state = program("{X=Y, k}, a", &[("zerostep 0", "a :- b")]);
    let turned = program("a, {X=Y, k}", &[("zerostep 0", "a :- b")]);
    let silent = Semantics {
        silent_connectors: true,
        ..Semantics::default()
    };
    rejected(
        take(&state, None, r1(Derivation::R4), Semantics::default()),
        "(lmno-Priority)",
    );
    assert!(take(&state, None, r1(Derivation::R4), silent).is_ok());
    assert!(by(&turned, 0, r1(r6())).is_ok());
    rejected(take(&turned, Some(0), r1(r6()), silent), "(lmno-Priority)");
}

#[test]
fn initial_rules_go_when_none_applies_and_nothing_else_steps_before() {
    let rules = [
        ("initial 5", "a :- b"),
        ("zerostep 0", "b :- c"),
        ("", "b :- d"),
    ];
    let (first, second) = (program("a", &rules), program("b", &rules));
    rejected(whole(&first, Completion::Start), "(lmno-Priority)");
    assert_eq!(by(&first, 0, r6()).unwrap(), second);
    rejected(by(&second, 1, r6()), "(lmno-Start) first");
    rejected(by(&second, 2, r6()), "(lmno-Start) first");
    let started = whole(&second, Completion::Start).unwrap();
    assert_eq!(started, program("b", &rules[1..]));
    rejected(whole(&started, Completion::Start), "has nothing to do");
    let below = r1(Derivation::Whole(Completion::Start));
    rejected(
        take(&program("b, k", &rules), None, below, Semantics::default()),
        "needs the whole state",
    );
}

#[test]
fn a_body_that_names_a_module_loads_the_rules_that_are_missing() {
    let loaded = |body: &str| {
        let rules = [
            ("", &*format!("go :- {body}")),
            ("module m", "a :- b"),
            ("module n", "c :- d"),
        ];
        let asked = by(&program("go", &rules), 0, r6())?;
        let after = whole(&asked, Completion::Load)?;
        let gained = Program {
            rules: after.rules[3..].to_vec(),
            ..after
        };
        Ok(gained.to_string())
    };
    assert_eq!(loaded("use(X), m(X)").unwrap(), "use(X), m(X). a :- b.");
    assert_eq!(
        loaded("{use(X), n(X)}").unwrap(),
        "{use(X), n(X), (c :- d)}."
    );
    assert_eq!(
        loaded("{use(X), n(X), (c :- d)}").unwrap(),
        "{use(X), n(X), (c :- d)}."
    );
    assert_eq!(loaded("m{use(X), m(X)}").unwrap(), "m{use(X), m(X)}.");
    for body in [
        "use(X), k(X)",
        "use(X), {m(X)}",
        "use(X), m(X,Y), k(Y)",
        "used(X), m(X)",
    ] {
        rejected(loaded(body), "has nothing to do");
    }
}

#[test]
fn no_rule_applies_while_a_request_is_open() {
    let rules = [
        ("", "go :- a, use(m)"),
        ("", "a :- c"),
        ("module m", "a :- b"),
    ];
    let asked = by(&program("go", &rules), 0, r6()).unwrap();
    rejected(by(&asked, 1, r1(r1(r1(r6())))), "(lmno-Load) first");
    rejected(whole(&asked, Completion::Start), "(lmno-Load) first");
}
