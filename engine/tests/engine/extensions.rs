//! Hyperlinks, system rules, zero-step rules, modules, shared bundles and crossings.

use lmno_budget::{Budget, Limit};
use lmno_engine::Limits;

use crate::{assert_counts, each, explore};

#[test]
fn hyperlinks_match_by_name_and_states_forget_names() {
    assert_counts(&[
        ("a(!H), b(!H), b(!K). a(!X), b(!X) :- ok.", (2, 1, 1)),
        ("a(!H), b(!K). a(!X), b(!X) :- ok.", (1, 0, 1)),
        ("a(!H), a(!K). a(!X), a(!Y) :- !X \\== !Y | ok.", (2, 1, 1)),
        ("a(!H), a(!H). a(!X), a(!Y) :- !X \\== !Y | ok.", (1, 0, 1)),
        ("a(!H), a(!K). a(X), a(Y) :- X = Y | ok.", (1, 0, 1)),
        ("a(!H). a(!X) :- a(!Y).", (1, 1, 0)),
        (
            "go. go :- a(!H:1). go :- a(!H:2). go :- a(!K:1).",
            (3, 2, 2),
        ),
        (
            "{a(!H)}, {b(!H)}, {b(!K)}. {a(!X)}, {b(!X)} :- .",
            (2, 1, 1),
        ),
        ("a(!H), {{b(!H)}}. a(!X) :- num(!X) =:= 2 | .", (2, 1, 1)),
        ("a(!H), {{b(!K)}}. a(!X) :- num(!X) =:= 2 | .", (1, 0, 1)),
    ]);
}

#[test]
fn graphs_of_hyperlinks_are_counted_up_to_isomorphism() {
    let pairs = (0..4).flat_map(|a| (0..4).map(move |b| (a, b)));
    let arcs: Vec<_> = pairs.filter(|(a, b)| a != b).collect();
    let all = each(12, |at| format!("e(!V{}, !V{})", arcs[at].0, arcs[at].1));
    let space = explore(&format!("{all}. e(!X, !Y) :- ."), &Limits::default());
    assert_eq!(space.state_count(), 218);
}

#[test]
fn fusion_needs_two_ends_in_its_membrane() {
    let met = "a(!X), b(!X) :- ok.";
    assert_counts(&[
        (
            &format!("j(!H, !K), a(!H), b(!K). j(X, Y) :- X >< Y. {met}"),
            (3, 2, 1),
        ),
        (
            &format!("j(!H, !K), a(!H), b(!K). j(X, Y) :- {{X >< Y}}. {met}"),
            (2, 1, 1),
        ),
        (
            &format!("j(!H, f(!K)), a(!H), b(!K). j(X, Y) :- X >< Y. {met}"),
            (2, 1, 1),
        ),
    ]);
}

#[test]
fn histories_are_renamed_with_the_state() {
    assert_counts(&[
        ("a(!H), a(!K). a(!X) :- uniq(!X) | a(!X).", (3, 2, 1)),
        ("a(f(!H)), a(f(!H)). a(X) :- uniq(X) | a(X).", (2, 1, 1)),
        ("a(!H). a(!X) :- uniq(!X) | a(!Y).", (1, 1, 0)),
        (
            "{a(!H). a(!X) :- uniq(!X) | a(!X)}. {$p[], @r}/ :- $p[], @r.",
            (3, 2, 1),
        ),
        (
            "a(!H), a(!K). a(!X) :- uniq(!X) | a(!X). a(!X) :- uniq(!X) | a(!X).",
            (7, 8, 1),
        ),
    ]);
}

#[test]
fn system_rules_work_in_every_membrane() {
    assert_counts(&[
        ("a, {a}, {{a}}. {system_ruleset. a :- b}.", (8, 12, 1)),
        ("{a(X)}, c(X). {system_ruleset. a(X) :- b(X)}.", (2, 1, 1)),
        ("a, m{a}. {system_ruleset. a :- uniq | b}.", (3, 2, 2)),
    ]);
}

#[test]
fn zero_steps_are_not_counted_and_each_match_is_followed() {
    let zero =
        |rules: &str| format!("go. go :- t, n(1), n(2). {{'$callback'(zerostep). {rules}}}.");
    assert_counts(&[
        (&zero("n(X) :- int(X) | m(X)"), (2, 1, 1)),
        (&zero("t, n(X) :- int(X) | "), (3, 2, 2)),
        (&zero("t :- . t, n(X) :- int(X) | "), (2, 1, 1)),
    ]);
    let limits = Limits {
        budget: Budget::default().with_search(10_000),
        ..Limits::default()
    };
    let limit = |rules: &str| explore(&zero(rules), &limits).limit();
    assert_eq!(limit("t :- u. u :- t"), Some(Limit::Silent));
    assert_eq!(limit("n(X) :- Y = X + 1 | n(Y)"), Some(Limit::Search));
}

#[test]
fn a_body_loads_the_rules_that_a_membrane_lacks() {
    let module = "{module(m). m.a :- b}.";
    assert_counts(&[
        (&format!("{module} go. go :- m.a."), (3, 2, 1)),
        (&format!("{module} b. b :- m.a."), (3, 3, 0)),
        (&format!("{module} n{{b. b :- m.a}}."), (3, 3, 0)),
        (&format!("{module} m{{b. b :- m.a}}."), (2, 1, 1)),
        ("{module(m). a :- b}. go. go :- {a, use(m)}, a.", (3, 2, 1)),
    ]);
}

#[test]
fn two_contexts_may_share_a_bundle() {
    let head = "{a, $p[|*Z]}, {c, $q[|*Z]}";
    assert_counts(&[
        (
            &format!("{{a, b(Y)}}, {{c, d(Y)}}. {head} :- {{$p[|*Z], $q[|*Z]}}. {{b(d)}} :- ."),
            (3, 2, 1),
        ),
        (
            &format!("{{a, b(Y)}}, {{c}}, d(Y). {head} :- {{$p[|*Z], $q[|*Z]}}."),
            (1, 0, 1),
        ),
        (
            &format!(
                "{{a, b(X), e(Y)}}, {{c, g(Y), d(X)}}. {head} :- $p[|*A], $q[|*B], f(*A, *B). f(b, d), f(e, g) :- ."
            ),
            (3, 2, 1),
        ),
    ]);
}

#[test]
fn quantifiers_that_lie_inside_each_other_have_one_count_each() {
    let complete = "M<1,>u{N<1,>+X}, N<1,>v{M<1,>+X}";
    let (square, doubled) = (
        "u{+A, +B}, u{+C, +D}, v{+A, +C}, v{+B, +D}",
        "u{+A, +B}, v{+A, +B}",
    );
    assert_counts(&[
        (&format!("{square}. {complete} :- ok."), (2, 1, 1)),
        (&format!("{doubled}. {complete} :- ok."), (1, 0, 1)),
        (
            &format!("go, {square}. go, <^>({complete}) :- ok."),
            (1, 0, 1),
        ),
        (
            &format!("go, {doubled}. go, <^>({complete}) :- ok."),
            (2, 1, 1),
        ),
        ("go, a, a, a. go, M<?>N<?>a :- N<?>M<?>b.", (5, 4, 4)),
        (
            "go, a, a, a, a, a. go, M<2,>N<2,>a :- N<2,>M<2,>b.",
            (2, 1, 1),
        ),
        (
            "go. go :- M<1,2>N<1,2>a, N<1,2>K<1,2>b, K<1,2>M<1,2>c.",
            (9, 8, 8),
        ),
        (
            "go, {a}, {a, a}. go, K<2>{M<1>N<1,2>a} :- K<2>{N<1,2>M<1>b}.",
            (2, 1, 1),
        ),
    ]);
    let endless = explore("go. go :- M<1,>N<1>a, N<1>M<1,>b.", &Limits::default());
    assert_eq!(endless.limit(), Some(Limit::Successors));
}
