use lmno_budget::Budget;
use lmno_kernel::check::{CheckError, rule_congruence};
use lmno_kernel::derivation::{Axiom, RuleStep, Side, Step};
use lmno_kernel::renaming::{Renaming, Variable};
use lmno_kernel::term::{Quantifier, Quantity};

use crate::{id, rejected, rule};

pub fn between(z1: i64, z2: i64) -> Quantifier {
    Quantifier {
        label: None,
        quantity: Quantity::Cardinality(z1, Some(z2)),
    }
}

fn links(pairs: &[(&str, &str)]) -> Renaming {
    Renaming::of_links(pairs.iter().map(|(from, to)| (id(from), id(to))))
}

fn take(from: &str, steps: &[RuleStep]) -> Result<String, CheckError> {
    rule_congruence(&rule(from), steps, &Budget::default()).map(|rule| rule.to_string())
}

#[test]
fn eq_unrolls_every_outermost_template_of_the_quantifier() {
    let steps = [
        RuleStep::Eq(between(1, 3), links(&[("X", "Y")])),
        RuleStep::Eq(between(0, 2), links(&[("X", "Z")])),
    ];
    assert_eq!(
        take("{<1,3>a(X)} :- <1,3>b(X)", &steps).unwrap(),
        "{<-1,1>a(X), a(Z), a(Y)} :- <-1,1>b(X), b(Z), b(Y)"
    );
}

#[test]
fn eq_needs_an_outermost_cardinality_quantifier() {
    let plain = |quantifier| [RuleStep::Eq(quantifier, Renaming::default())];
    rejected(take("<1,3>a :- b", &plain(between(1, 2))), "no outermost");
    rejected(take("M<1,3>a :- b", &plain(between(1, 3))), "no outermost");
    rejected(
        take("<^><1,3>a :- b", &plain(between(1, 3))),
        "no outermost",
    );
    rejected(
        take(
            "<^>a :- b",
            &plain(Quantifier {
                label: None,
                quantity: Quantity::NonExistence,
            }),
        ),
        "(EQ)",
    );
}

#[test]
fn eq_needs_fresh_and_distinct_names_for_everything_in_the_copy() {
    let source = "c(Z), <1,3>a(X,Y) :- c(Z), <1,3>b(X,Y)";
    let once = |pairs: &[(&str, &str)]| RuleStep::Eq(between(1, 3), links(pairs));
    rejected(take(source, &[once(&[("X", "U")])]), "must rename");
    rejected(
        take(source, &[once(&[("X", "U"), ("Y", "V"), ("Z", "W")])]),
        "must rename",
    );
    rejected(
        take(source, &[once(&[("X", "U"), ("Y", "U")])]),
        "fresh and distinct",
    );
    rejected(
        take(source, &[once(&[("X", "U"), ("Y", "Z")])]),
        "fresh and distinct",
    );
    rejected(
        take(source, &[once(&[("X", "U"), ("Y", "v")])]),
        "not a name of its kind",
    );
    let again = RuleStep::Eq(between(0, 2), links(&[("X", "U"), ("Y", "W")]));
    rejected(
        take(source, &[once(&[("X", "U"), ("Y", "V")]), again]),
        "fresh and distinct",
    );
    rejected(take("<1,3><2>a :- b", &[once(&[])]), "must rename");
}

#[test]
fn eq_does_not_make_two_quantifiers_one() {
    let steps = [between(3, 3), between(2, 2)]
        .map(|quantifier| RuleStep::Eq(quantifier, Renaming::default()));
    assert_eq!(
        take("<3>a, <0>b :- c", &steps).unwrap(),
        "<1,1>a, a, a, <0,0>b :- c"
    );
    assert!(take("<3>a, <1>b :- c", &steps[..1]).is_ok());
    for rule in ["<3>a, <2>b :- c", "<3>a, <1>b :- c", "<3>a :- {<1>b}"] {
        rejected(take(rule, &steps), "two quantifiers one");
    }
    // An inner quantifier gets a new label with each copy, so it stays apart.
    assert!(take("<3>a, M<1><2>b :- c", &steps).is_ok());
}

#[test]
fn renaming_a_rule_keeps_its_variables_apart() {
    assert_eq!(
        take(
            "a(X,Y) :- b(Y,X)",
            &[RuleStep::E4(links(&[("X", "Y"), ("Y", "X")]))]
        )
        .unwrap(),
        "a(Y,X) :- b(X,Y)"
    );
    rejected(
        take("<^>a(X,Y) :- b", &[RuleStep::E4(links(&[("X", "Y")]))]),
        "(E4)",
    );
    let merge = Renaming(
        [(Variable::Label(between(1, 3)), id("M"))]
            .into_iter()
            .collect(),
    );
    rejected(take("<1,3>a :- M<1,3>b", &[RuleStep::E4(merge)]), "(E4)");
}

#[test]
fn only_e1_to_e3_apply_within_a_rule() {
    let within = |axiom| [RuleStep::Within(Side::Head, Step::forward(axiom, 0))];
    assert_eq!(
        take("a, b :- c, d", &within(Axiom::E2)).unwrap(),
        "b, a :- c, d"
    );
    rejected(take("X=Y :- a(X,Y)", &within(Axiom::E8)), "within a rule");
}
