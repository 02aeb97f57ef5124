//! Each construct, with a near miss beside it.

use crate::{Counts, assert_counts};

const STUCK: Counts = (1, 0, 1);
const ONE_STEP: Counts = (2, 1, 1);
const TWO_STEPS: Counts = (3, 2, 1);

#[test]
fn atoms_and_links() {
    assert_counts(&[
        ("a, a, a. a :- b.", (4, 3, 1)),
        ("a. a :- a.", (1, 1, 0)),
        ("a(X), b(X). a(Y), b(Y) :- ok.", ONE_STEP),
        ("a(X), b(Z). a(Y), b(Y) :- ok.", STUCK),
        ("a(X, Y), b(Y, X). a(X, Y), b(X, Y) :- ok.", STUCK),
        ("a(X), a(Y). a(Z) :- b(Z).", (4, 4, 1)),
        ("a. a, a :- b.", STUCK),
        ("a(X), b(X). a(Y), b(Z) :- Y=Z.", ONE_STEP),
    ]);
}

#[test]
fn connectors() {
    assert_counts(&[
        ("{X=Y}, a(X, Y).", ONE_STEP),
        ("silent {X=Y}, a(X, Y).", STUCK),
        ("{{X=Y}}.", TWO_STEPS),
        ("{{a(X), b(Y)}}, X=Y.", TWO_STEPS),
        ("{a(X)}, {b(Y)}, X=Y.", STUCK),
        ("{X=Y}, X=Y.", ONE_STEP),
        ("a(Z, Z). a(X, Y) :- {b(X, Y)}.", TWO_STEPS),
        ("{a(Z), b(Z)}. {a(X), b(Y)} :- c(X, Y).", STUCK),
        ("go. go, X=Y :- a(X, Y).", ONE_STEP),
        ("go, p(L), q(L). go, X=Y :- a(X, Y).", (4, 3, 3)),
        ("{A=B}. {X=Y} :- a(X, Y).", (4, 3, 3)),
        (
            "qlmntal go, {A=B}. go, {X=Y, $p} :- a(X, Y), m{$p}.",
            (8, 9, 3),
        ),
        (
            "qlmntal {A=B}, a(A), a(B), go. go, {X=Y, $p} :- {$p}, b(X), b(Y).",
            (7, 8, 2),
        ),
    ]);
}

#[test]
fn membranes_and_local_rules() {
    assert_counts(&[
        ("{a. a :- b}, {a. a :- b}.", TWO_STEPS),
        ("{a}. a :- b.", STUCK),
        ("m{a}. {a} :- ok.", STUCK),
        ("{a. b :- c}. {a} :- ok.", STUCK),
        ("{b. b :- c}. {c, @r} :- b, @r.", (4, 3, 1)),
        ("{{a. a :- b}}. {$p, @r}/ :- done, m{$p, @r}.", TWO_STEPS),
        ("{a(X). a(Y) :- b(Y)}, c(X).", ONE_STEP),
        ("a, b. a :- (b :- c).", TWO_STEPS),
    ]);
}

#[test]
fn process_contexts() {
    assert_counts(&[
        ("{a(Z), b(Z)}. {a(X), $p} :- c(X), $p.", STUCK),
        ("qlmntal {a(Z), b(Z)}. {a(X), $p} :- c(X), $p.", ONE_STEP),
        ("{a(Z), b(Z)}. {a(X), $p[X]} :- c(Y), $p[Y].", ONE_STEP),
        (
            "{f(Z, Z)}. {f(X, Y), $p[X, Y]} :- g(A, B), $p[A, B].",
            ONE_STEP,
        ),
        (
            "{a(L)}, b(L). {a(X), $p[X|*Z]} :- c(Y), $p[Y|*Z].",
            ONE_STEP,
        ),
        ("{a(L)}, b(L). {$p[]} :- ok.", STUCK),
        ("{a(L)}, b(L). {$p[X]} :- c(X).", ONE_STEP),
        (
            "{a(L)}, b(L). {$p[|*X]} :- $p[|*Y], $p[|*Z], f(*X, *Y, *Z). f(b, a, a) :- ok.",
            TWO_STEPS,
        ),
        (
            "{a(L)}, b(L). {$p[|*X]} :- end(*X). b(end) :- ok.",
            TWO_STEPS,
        ),
    ]);
}

#[test]
fn guards() {
    assert_counts(&[
        ("n(3). n(X) :- X > 0, Y = X - 1 | n(Y).", (4, 3, 1)),
        (
            "n(-7). n(X) :- X / 2 =:= -3, X mod 2 =:= -1 | ok.",
            ONE_STEP,
        ),
        ("n(0). n(X) :- Y = 1 / X | m(Y).", STUCK),
        ("n(0.0). n(X) :- Y = 1.0 /. X | m(Y).", STUCK),
        ("go. go :- Y = 1.0 /. 0.0 | a(Y).", STUCK),
        ("n(1.5). n(X) :- int(X) | ok.", STUCK),
        ("n(\"a\"), n(a). n(X) :- string(X) | ok.", ONE_STEP),
        ("n(1), m(1), m(2). n($x), m($x) :- int($x) | ok.", ONE_STEP),
        (
            "n(f(a)), m(f(a)), m(f(b)). n(X), m(Y) :- X = Y | ok.",
            ONE_STEP,
        ),
        ("n(f(Z)). n(X) :- ground(X) | ok.", STUCK),
        ("n(L), {1(L)}. n(X) :- int(X) | ok.", STUCK),
        (
            "a(N, N). a(X, Y), $g[X, Y] :- ground($g) | b(Z, W), $g[Z, W].",
            ONE_STEP,
        ),
        ("n(1), n(f(2)). n(X) :- uniq(X) | n(X), ok.", (4, 4, 1)),
        ("{a}, {b}. {$p} :- \\+($p = (a, $q)) | m{$p}.", ONE_STEP),
    ]);
}

#[test]
fn quantifiers() {
    assert_counts(&[
        ("a, a, a, a. <1,2><2>a :- <1,2><2>b.", (3, 3, 1)),
        ("c. <*>a :- <*>b.", (1, 1, 0)),
        ("a(X), a(Y), a(Z). <+>a(L) :- <+>b(L).", ONE_STEP),
        (
            "go, a(X), a(Y), a(Z). go, <1,2>a(L) :- <1,2>b(L).",
            (7, 6, 6),
        ),
        (
            "t, t, a(X), a(Y), a(Z). <+>(t, a(L)) :- <+>b(L).",
            (4, 3, 3),
        ),
        ("go, a, a. go, <?><?>a :- <?><?>b.", (4, 3, 3)),
        ("go. go :- <1,3>a.", (4, 3, 3)),
        ("go, a, a. go, <^>a, <^>b :- ok.", ONE_STEP),
        ("go, a, a. go, M<^>a, N<^>b :- ok.", STUCK),
        ("go, {a, b}. go, M<^>{N<^>a, $p} :- ok.", ONE_STEP),
        ("go, {a}, {b}. go, M<^>{N<^>a, $p} :- ok.", STUCK),
        (
            "{a(X), b}, a(X). {M<^>a(X), $p}, M<^>a(X) :- {$p}, ok.",
            STUCK,
        ),
        ("go, a. go, <^>a :- <?>b.", STUCK),
        (
            "go, e(A, B), e(B, C), e(C, D). go, <+>(e(X, Y), e(Y, Z)) :- <+>f(X, Z).",
            (3, 2, 2),
        ),
    ]);
}

#[test]
fn a_listed_link_stays_whole_in_neg_cond_but_a_connector_breaks_one() {
    assert_counts(&[
        ("a(L), {a(L)}. {<^>a(X), $p[Y]}, <^>a(X) :- a(Y).", STUCK),
        ("b(L), {a(L)}. {<^>a(X), $p[Y]}, <^>a(X) :- a(Y).", ONE_STEP),
        (
            "{a(L)}, {a(L)}. {<^>a(X), $p[Y]}, {<^>a(X), $q[Z]} :- Y=Z.",
            STUCK,
        ),
        (
            "a(L), {{a(L)}}. {{<^>a(X), $q}, $p[Y, Z]}, <^>a(X) :- Y=Z, $q.",
            STUCK,
        ),
        ("go, a(L), b(L). go, X=Y, <^>(a(W), b(W)) :- X=Y.", ONE_STEP),
    ]);
}

#[test]
fn membranes_without_id_atoms_can_be_mistaken() {
    assert_counts(&[
        ("{}, {a}. {<^>a} :- ok.", STUCK),
        ("anchored {}, {a}. {<^>a} :- ok.", ONE_STEP),
        ("{}, {a, b}. {<^>a} :- ok.", ONE_STEP),
        ("{}. {<^>(X=Y)} :- ok.", ONE_STEP),
        ("anchored {}. {<^>(X=Y)} :- ok.", STUCK),
        ("{x}. {x}, <^>{} :- ok.", ONE_STEP),
        ("{x}, {}. {x}, <^>{} :- ok.", STUCK),
        ("{{x}}, {a}. {{x}, <^>a} :- ok.", ONE_STEP),
        ("{{x}}, {{}, a}. {{x}, <^>a} :- ok.", STUCK),
        ("{x}, {b :- c}. {x, @r}, <^>{} :- ok.", STUCK),
        ("anchored {x}, {b :- c}. {x, @r}, <^>{} :- ok.", ONE_STEP),
    ]);
}
