//! Each condition of well-formedness, with a near miss on either side.

use lmno_kernel::guard::{Constraint, Expression, Type, UnaryOperator, Value};
use lmno_kernel::name::{Ident, Name};
use lmno_kernel::rule::{Rule, RuleParts};
use lmno_kernel::term::{Context, Form, Kind, Term};
use lmno_kernel::wellformed;
use lmno_kernel::wellformed::Condition;
use lmno_kernel::wellformed::Condition::*;
use lmno_kernel::wellformed::{MAX_EXPRESSION_DEPTH, Violation};

use crate::{read, refusal};

/// A condition, a text that keeps it, and a like text that breaks it.
const NEAR_MISSES: &[(Condition, &str, &str)] = &[
    (LinkInProcess, "a(X), {b(X)}", "a(X), {b(X), c(X)}"),
    (LinkInProcess, "a(X,X). b(X) :- c(X)", "a(X,X). b(X,X)"),
    (LinkInProcess, "{a(X,X)}, {b(X,X)}", "{a(X,X)}, b(X)"),
    (
        LinkInProcess,
        "{{a(X,X)}, b(X,X)}",
        "{a(X), b(X), c(X)}, d(X)",
    ),
    (LinkInRule, "{a(X,X)}, b(X) :- c(X)", "a(X,X), b(X) :- c(X)"),
    (AssignedTwice, "a :- new(H) | b(H)", "a(H) :- new(H) | b(H)"),
    (
        Undetermined,
        "a :- num(!H) > 0 | b(!H)",
        "a :- num(!H) > 0 | b",
    ),
    (TopLevelRole, "'$system'{a :- b}", "{'$system'{a :- b}}"),
    (
        TopLevelRole,
        "a :- '$zerostep 1'{a :- b}",
        "a :- '$module m'{a :- b}",
    ),
    (LinkOnce, "a(X) :- b(X)", "a(X) :- b"),
    (LinkOnce, "<^>a(X) :- b", "<2>a(X) :- b"),
    (LinkOnce, "a :- (b(X) :- c(X))", "a(X) :- (b :- c(X))"),
    (LinkOnce, "{a :- (b :- c)}", "{a :- (b :- c(X))}"),
    (LinkOnce, "{$p[|*X]} :- k(*X)", "{$p[|*X]} :- "),
    (LinkInRule, "a(X,X) :- b(X,X)", "a(X,X) :- b(X)"),
    (LinkInRule, "<^>a(X,X) :-", "<^>a(X,X,X) :-"),
    (
        LinkInRule,
        "{$p[|*X]} :- $p[|*X]",
        "{$p[|*X]} :- $p[|*X], k(*X)",
    ),
    (TemplateInProcess, "a :- <2>a", "<2>a"),
    (TemplateInProcess, "{$p} :- $p", "{$p}"),
    (TemplateInProcess, "{@p} :- @p", "{@p}"),
    (TemplateInProcess, "k(X)", "k(*X)"),
    (RuleInHead, "{} :- {a :- b}", "{a :- b} :- {}"),
    (AggregateInHead, "{$p[|*X]} :- k(*X)", "{$p[|*X]}, k(*X) :-"),
    (ContextOutsideMembrane, "{$p} :- $p", "$p :- $p"),
    (ContextOutsideMembrane, "{@p} :-", "@p :-"),
    (
        ContextOutsideMembrane,
        "<2>{$p} :- <2>$p",
        "{<2>$p} :- <2>$p",
    ),
    (ContextOutsideMembrane, "a($p) :- ground($p) |", "a($p) :-"),
    (
        SecondContext,
        "{$p, {$q}, @p} :- $p, $q",
        "{$p, $q} :- $p, $q",
    ),
    (SecondContext, "{@p, $p[]} :-", "{@p, (a, @q)} :-"),
    (
        SecondContext,
        "{a($q), $p[]} :- int($q) |",
        "{a($q), $p[]} :-",
    ),
    (
        ContextTwiceInHead,
        "{$p[]} :- $p[], $p[]",
        "{$p[]}, {$p[]} :-",
    ),
    (
        ContextTwiceInHead,
        "a($x,$x) :-",
        "{a(X), $x[X]}, {a($x)} :-",
    ),
    (ContextTwiceInHead, "{@p} :- @p, @p", "{@p}, {@p} :-"),
    (
        LinkInRule,
        "{$p[|*X]}, {$q[|*X]} :- {$p[|*X], $q[|*X]}",
        "{$p[|*X]}, {$q[|*X]} :- k(*X)",
    ),
    (ContextNotInHead, "a :- <^>{$p}", "a :- {$p}"),
    (ContextNotInHead, "{@p} :- @p", "{$p[]} :- @p"),
    (ContextNotInHead, "{$p[]} :- $p[]", "{$p[]} :- (a :- $p[])"),
    (ContextNotLinear, "{$p[]} :-", "{$p} :-"),
    (ContextNotLinear, "<^>{$p} :-", "{$p} :- $p, $p"),
    (ContextForms, "{$p[]} :- $p[]", "{$p[]} :- $p"),
    (
        ContextForms,
        "{$p[X,Y]} :- $p[Y,X]",
        "{$p[X,Y]} :- $p[X], a(Y)",
    ),
    (
        ContextForms,
        "a(X) :- $p=1 | $p[X]",
        "a(X,Y) :- $p=1 | $p[X,Y]",
    ),
    (ListedTwice, "{$p[X,Y]} :- X=Y, $p[Z,Z]", "{$p[X,X]} :-"),
    (
        BundleOwner,
        "{$p[|*X]} :- $p[|*Y], c(*X,*Y)",
        "{$p[|*X]} :- c(*X,*Y,*Y)",
    ),
    (
        BundleOwner,
        "{$p[|*X]}, {$q[|*Y]} :- k(*X), k(*Y)",
        "{$p[|*X]}, {$q[|*Y]} :- k(*X,*Y)",
    ),
    (
        BundleOwner,
        "{$p[|*X]}, {$q[|*Y]} :- $p[|*X], k(*Y)",
        "{$p[|*X]}, {$q[|*Y]} :- $q[|*X], k(*Y)",
    ),
    (Definition4, "<^>a(X), <^>b(X) :-", "a(X), <^>b(X) :-"),
    (
        Definition4,
        "M<2>a(X) :- M<2,2>b(X)",
        "M<2>a(X) :- N<2>b(X)",
    ),
    (
        Definition4,
        "<1,2>a(X) :- <1,2>b(X)",
        "<1,2>a(X) :- <1,3>b(X)",
    ),
    (
        Definition4,
        "M<2>N<2>a(X) :- M<2>{N<2>b(X)}",
        "M<2>N<2>a(X) :- N<2>b(X)",
    ),
    (Definition4, "<2>{@p} :- <2>@p", "{@p} :- <2>@p"),
    (Definition4, "<*>{$p} :- <*>$p", "<*>{$p} :- <?>$p"),
    (
        MutualNesting,
        "M<2>N<2>a :- N<2>M<2>b",
        "M<2>N<2>M<2>a :- b",
    ),
    (
        MutualNesting,
        "M<*>N<*>a, N<*>M<*>b, <?><?>a, <*><*>a :-",
        "K<2>M<2>N<2>a, N<2>M<2>b :-",
    ),
    (
        GuardUnderQuantifier,
        "a(X), <2>b :- int(X) |",
        "<2>a(X) :- int(X) |",
    ),
    (
        GuardUnderQuantifier,
        "a(X) :- Y=X | b(Y), <2>c",
        "a(X) :- Y=X | <2>b(Y)",
    ),
    (
        GuardUnderQuantifier,
        "{$p} :- \\+($p=a) | $p",
        "<2>{$p} :- \\+($p=a) | <2>$p",
    ),
    (
        TypedWithoutLinks,
        "{$p[X]} :- int($p) | a(X)",
        "{$p} :- int($p) | $p",
    ),
    (
        TypedWithoutLinks,
        "{$p[X,Y]} :- ground($p) | X=Y",
        "{$p[]} :- ground($p) |",
    ),
    (
        Undetermined,
        "a(X) :- Y=X+1 | b(Y)",
        "a(X) :- Y=:=X+1 | b(Y)",
    ),
    (Undetermined, "a :- X=Y, Y=1 |", "a :- X=Y, Y=X+1 |"),
    (Undetermined, "a(X) :- uniq(X) |", "a :- uniq(X) |"),
    (
        NegatedTyped,
        "{$p[]} :- \\+($p=a) |",
        "a($p) :- int($p), \\+($p=a) |",
    ),
    (
        NegatedTyped,
        "{$p[]} :- \\+($p=()) |",
        "{$p[]} :- \\+($q=()) |",
    ),
    (
        NegatedShares,
        "{$p[X]} :- \\+($p=a(Y)) | b(X)",
        "{$p[X]} :- \\+($p=a(X)) | b(X)",
    ),
    (
        SecondContext,
        "{$p[]} :- \\+($p=(a,$q)) |",
        "{$p[]} :- \\+($p=($q,$r)) |",
    ),
];

#[test]
fn near_misses_in_source() {
    for (condition, good, bad) in NEAR_MISSES {
        read(good);
        let errors = refusal(bad);
        let fault = condition.to_string();
        let (start, end) = fault.split_once('_').unwrap_or((&fault, ""));
        let names_it = |message: &str| message.starts_with(start) && message.ends_with(end);
        assert!(
            errors.iter().any(|error| names_it(&error.message)),
            "{condition:?}:\n{errors}"
        );
    }
}

fn conditions(verdict: Result<(), Vec<Violation>>) -> Vec<Condition> {
    let violations = verdict.err().unwrap_or_default();
    violations
        .iter()
        .map(|violation| violation.condition)
        .collect()
}

/// What the rule `text` breaks after a change that no source can spell.
fn broken_by(text: &str, change: impl FnOnce(&mut RuleParts)) -> Vec<Condition> {
    let term = read(text);
    let Kind::Rule(rule) = term.kind() else {
        panic!("`{text}` is not a rule")
    };
    let mut parts = RuleParts::clone(rule);
    change(&mut parts);
    let rule = Rule::from(parts);
    let nested = Term::membrane(None, Kind::Rule(rule.clone()).into());
    assert_eq!(wellformed::process(&nested), wellformed::rule(&rule));
    conditions(wellformed::rule(&rule))
}

#[test]
fn guards_that_no_source_spells() {
    let text = "a(X) :- Y=X+1, Y>0 | b(Y)";
    assert_eq!(broken_by(text, |_| {}), []);
    assert_eq!(broken_by(text, |rule| rule.guard.reverse()), [Undetermined]);
    assert_eq!(
        broken_by(text, |rule| rule.guard[1] = rule.guard[0].clone()),
        [AssignedTwice]
    );
    assert_eq!(
        broken_by(text, |rule| rule.guard.clear()),
        [TypedWithoutGuard; 2]
    );

    let x = Ident::new("x");
    let assign_head = |rule: &mut RuleParts| {
        rule.guard
            .push(Constraint::Assign(x, Expression::Context(x)))
    };
    assert_eq!(broken_by(text, assign_head), [AssignedTwice]);
    let negated = |times| {
        let negate = |e, _| Expression::Unary(UnaryOperator::Minus, Box::new(e));
        let e = (0..times).fold(Expression::Context(x), negate);
        broken_by(text, |rule| rule.guard.push(Constraint::Type(Type::Int, e)))
    };
    assert_eq!(negated(MAX_EXPRESSION_DEPTH), []);
    assert_eq!(negated(MAX_EXPRESSION_DEPTH + 1), [DeepExpression]);
}

#[test]
fn templates_that_no_source_spells() {
    let context = |name, links, form| {
        let name = Ident::new(name);
        Term::from(Kind::Context(Context { name, links, form }))
    };
    let with_body = |text, body| broken_by(text, |rule| rule.body = body);
    let link = vec![Ident::new("X")];
    assert!(
        with_body(
            "{$p}, a(X) :- $p, a(X)",
            context("p", link.clone(), Form::Plain)
        )
        .contains(&ContextForms)
    );
    assert!(with_body("{$p[X]} :- $p[X]", context("p", link, Form::Typed)).contains(&ContextForms));
    assert_eq!(
        with_body("a :-", Kind::Aggregate(Name::symbol("k"), vec![]).into()),
        [BundleOwner]
    );
    let stable = |rule: &mut RuleParts| rule.body = rule.head.clone();
    assert_eq!(broken_by("{}/ :-", stable), [StableOutsideHead]);
    assert!(with_body("a :-", context("p, q", vec![], Form::Plain)).contains(&Spelling));
    let lowercase = Term::atom(Name::symbol("a"), vec![Ident::new("x")]);
    assert_eq!(conditions(wellformed::process(&lowercase)), [Spelling]);
}

#[test]
fn id_atoms_are_refused_everywhere() {
    let id = || Name::Id(Ident::new("p"));
    let atom = || Term::atom(id(), vec![]);
    assert_eq!(
        conditions(wellformed::process(&Term::membrane(None, atom()))),
        [IdAtom]
    );
    assert_eq!(broken_by("a :-", |rule| rule.head = atom()), [IdAtom]);
    assert_eq!(
        broken_by("a :-", |rule| rule.history =
            [vec![Value::Unary(id())]].into()),
        [IdAtom]
    );
    let constraint = Constraint::Type(Type::Unary, Expression::Constant(id()));
    assert_eq!(
        broken_by("a :-", |rule| rule.guard.push(constraint)),
        [IdAtom]
    );
}
