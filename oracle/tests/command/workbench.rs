use crate::{lmno, verified};

const PETRI: &str = "M<+>{s(A),token,$1}, {M<+>t(A),N<+>s(B)}, N<+>{t(B),$2}";

#[test]
fn why_not_names_the_premise() {
    for (program, words) in [
        (
            "a. a, b :- c.",
            &["nothing is left to match `b`", "nearest match: a"][..],
        ),
        (
            "a(X), b(Y), c(X), c(Y). a(Z), b(Z) :- ok.",
            &["link Z does not lead to `b(Z)`"],
        ),
        ("{a, b}. {a} :- ok.", &["also holds `b`"]),
        ("{a. x :- y}. {a} :- ok.", &["no rule context"]),
        ("{a(Z), b(Z)}. {a(X), $p} :- {c(X), $p}.", &["reading 4"]),
        ("{a(Z), b(Z)}. {a(X), b(Y)} :- c(X,Y).", &["reading 3"]),
        ("{a(X)}, b(X). {$p[]} :- ok.", &["does not list"]),
        ("a, a. <3>a :- ok.", &["(CardCond)", "1 copy short"]),
        (
            &format!("{{s(X),token}}, {{s(Y)}}, {{t(X),t(Y),s(Z)}}, {{t(Z)}}. {PETRI} :- {PETRI}."),
            &["nothing is left to match `token` in `{s(Y)}`, so no copy takes `t(Y)`"],
        ),
        (
            "hub{e(X), e(Y)}, n{+X, on}, n{+Y, off}. hub{<+>e(L)}, <+>n{+L, on, $p} :- <+>$p.",
            &["`on` in `n{", "off"],
        ),
        (
            "a, a, b. <2>(a, b) :- ok.",
            &["1 copy short; for one more, nothing is left to match `b`"],
        ),
        (
            "append([1],[2]). append([],Y,Z) :- Y=Z.",
            &["`append` has 2 links, not 3"],
        ),
        (
            "r(f(a)). r(f(X,Y)) :- X=Y.",
            &["leads to an atom `f/2`, not to an atom `f/3`"],
        ),
        ("{a}. a :- b.", &["on another level, in the membrane `{a}`"]),
        (
            &format!("{{s(X)}}, {{t(X),s(Z)}}, {{t(Z)}}. {PETRI} :- {PETRI}."),
            &["`token` in `{s(X)}`"],
        ),
        ("{a}. <+>a :- b.", &["1 copy short", "on another level"]),
        ("m{a}, {b}. {a} :- ok.", &["in the membrane `m{a}`"]),
        ("a. {a :- b}.", &["on another level, at the top level"]),
        ("{{a}}. {a, $p} :- $p.", &["on another level"]),
        ("m{a}. {a} :- ok.", &["`m{a}` is a membrane named `m`"]),
        ("token. tokne :- ok.", &["`token/0`"]),
        ("a. a, a :- ok.", &["more than the 1 there"]),
        ("a, b(c). a, <^>b(X) :- ok.", &["(NegCond)", "witness: b("]),
        ("n(3). n(X) :- X > 5 | ok.", &["guard", "is 3"]),
        ("n(f(a)). n(X) :- int(X) | ok.", &["guard", "int("]),
        (
            "{a. a :- b}. {$p, @p}/ :- ok, $p.",
            &["not stable", "can step to: b", "Rule 2 fires"],
        ),
    ] {
        lmno(&["why-not", "-e", program])
            .is(0, &["Rule 1 does not fire"])
            .is(0, words);
    }
    lmno(&["why-not", "-e", "a. a :- b."]).is(0, &["Rule 1 fires"]);
    assert!(
        verified(0, &["why-not", "-e", "a, b. a, <^>b :- ok."]).contains("(NegCond) for <^> fails")
    );
}

#[test]
fn each_warning_has_a_rule_that_earns_it_and_a_near_one_that_does_not() {
    for (kind, earns, spared) in [
        ("zero-copies", "<*>a :- <*>b", "<+>a :- <+>b"),
        ("zero-copies", "go, <?>a :- go, <?>b", "go, <?>a :- <?>b"),
        ("zero-copies", "<^>a :- b", "<^>a :- <1,3>a"),
        ("endless-successors", "go :- <?>a", "go :- <0,9>a"),
        (
            "endless-successors",
            "go, <1,>(<?>a) :- <1,>(<?>b, c)",
            "go, <1,>(<?>a) :- <1,>(<?>b)",
        ),
        ("never-fires", "<3,2>a :- b", "<2,3>a :- b"),
        ("never-fires", "a, <^><?>b :- c", "a, <^><1,>b :- c"),
        (
            "never-fires",
            "n(X) :- X > 3, X < 4 | ok",
            "n(X) :- X > 3, X < 5 | ok",
        ),
        (
            "never-fires",
            "n(X) :- int(X), float(X) | ok",
            "n(X) :- int(X), unary(X) | ok",
        ),
        ("never-fires", "a. a :- b. c :- d", "a. a :- c. c :- d"),
        (
            "reading-4",
            "{a(X), $p} :- b(X), $p",
            "{a(X), $p[X]} :- b(X), $p[X]",
        ),
        ("reading-9", "{<^>a} :- ok", "{<^>a, $p} :- ok, $p"),
        ("negative-bound", "<-1,0>a, a :- b", "<0,1>a, a :- b"),
    ] {
        lmno(&["check", "-e", earns]).is(0, &["warning: ", kind]);
        lmno(&["check", "-e", spared]).is(0, &["0 warnings"]);
    }
    lmno(&["check", "--anchor-membranes", "-e", "{<^>a} :- ok"]).is(0, &["0 warnings"]);
    lmno(&["check", "-e", "a(X) :- b"]).is(2, &["Link Condition"]);
}

#[test]
fn properties_hold_or_come_with_a_shortest_counterexample() {
    let steps = |arguments: &[&str]| {
        verified(1, &[&["check", "-e"], arguments].concat())
            .matches(" by (")
            .count()
    };
    lmno(&[
        "check",
        "-e",
        "a, a. a :- b.",
        "--confluent",
        "--terminating",
        "--never",
        "c",
    ])
    .is(0, &["confluent: yes", "terminating: yes", "never c: yes"]);
    assert_eq!(steps(&["s. s :- a. a :- b. a :- c.", "--confluent"]), 3);
    assert_eq!(
        steps(&["a. a :- b. b :- b. a :- c. c :- c.", "--confluent"]),
        2
    );
    lmno(&["check", "-e", "a. a :- b. b :- a. b :- c.", "--confluent"]).is(0, &[]);
    assert_eq!(
        steps(&[
            "a. a :- b. b :- c. c :- d. d :- a. b :- b.",
            "--terminating"
        ]),
        2
    );
    assert_eq!(
        steps(&[
            "a. a :- b. b :- c. a :- c. c :- {d(k)}.",
            "--never",
            "{d(X), $p}"
        ]),
        2
    );
    assert_eq!(
        steps(&[
            "n(0). n(X) :- Y = X+1 | n(Y).",
            "--never",
            "n(X) :- X > 2 | n(X)"
        ]),
        3
    );
    lmno(&["check", "-e", "a.", "--never", "$p"]).is(2, &["not directly in a membrane"]);
}

#[test]
fn a_property_of_endless_states_is_undecided() {
    for property in [&["--confluent"][..], &["--terminating"], &["--never", "b"]] {
        lmno(
            &[
                &["check", "-e", "a. a :- a, a.", "--max-states", "20"],
                property,
            ]
            .concat(),
        )
        .is(3, &["undecided"]);
    }
}

#[test]
fn compare_gives_the_smallest_difference() {
    let labels = [
        "compare",
        "-e",
        "<^>a,<^>b :- ok",
        "-e",
        "M<^>a,N<^>b :- ok",
        "--up-to",
        "3",
    ];
    lmno(&labels).is(1, &["process of size 1", "only OLD"]);
    assert!(verified(1, &labels).contains("by (RQ)"));
    lmno(&["compare", "<2>a :- <2>b", "a,a :- b,b", "--up-to", "4"])
        .is(0, &["agree up to 4", "15 processes"]);
    lmno(&["compare", "p(X,Y) :- q(X,Y)", "p(X,Y) :- q(Y,X)"]).is(1, &["size 1"]);
    lmno(&["compare", "n(X) :- X > 3 | ok", "n(X) :- X >= 3 | ok"]).is(1, &["n(3)", "only NEW"]);
    lmno(&["compare", "go :- <?>a", "go :- <?>b", "--up-to", "1"]).is(3, &["undecided"]);
}

#[test]
fn compare_starts_from_the_rules_and_shrinks_what_it_finds() {
    let fired = "M<+>{s(A),$1}, {M<+>t(A),N<+>s(B)}, N<+>{t(B),token,$2}";
    let (petri, idle) = (format!("{PETRI} :- {fired}"), format!("{PETRI} :- {PETRI}"));
    for (old, new, words) in [
        ("a,a,a,a,a :- b", "a,a,a,a,a :- c", "size 5: a, a, a, a, a"),
        ("<1,3>a :- <1,3>b", "<1,4>a :- <1,4>b", "size 4"),
        ("<20,>a :- b", "<21,>a :- b", "size 20"),
        (
            "n(X) :- X*2 =:= 100 | ok",
            "n(X) :- X*2 =:= 100 | bad",
            "n(50)",
        ),
        (
            "n(X) :- X*X =:= 1369, X < 0 | ok",
            "n(X) :- X*X =:= 1369, X < 0 | bad",
            "n(-37)",
        ),
        (
            "n(X) :- X mod 7 =:= 3 | ok",
            "n(X) :- X mod 7 =:= 3, X < 5 | ok",
            "n(10)",
        ),
        (
            "n(X,Y) :- Z = X+Y, Z/10 > 99 | ok",
            "n(X,Y) :- X+Y > 1000 | ok",
            "size 3",
        ),
        (
            "n(X) :- X *. 2.0 >. 7.0 | ok",
            "n(X) :- X *. 2.0 >=. 7.0 | ok",
            "n(3.5)",
        ),
        (
            "L=[X,Y,Z|T] :- X > Z | L=[Z,Y,X|T]",
            "L=[X,Y,Z|T] :- X > Z | L=[Y,Z,X|T]",
            "size 5",
        ),
        (&petri, &idle, "size 8"),
        (
            "a(X) :- ground(X) | b(X)",
            "a(X) :- unary(X) | b(X)",
            "only OLD",
        ),
        ("{a,$p} :- {b,$p}", "{a,$p,@p} :- {b,$p,@p}", "only NEW"),
        ("{a,$p,@p} :- {b,$p}", "{a,$p,@p} :- {b,$p,@p}", "size 3"),
        ("{a,$p[]} :- $p[]", "{a,$p} :- $p", "only NEW"),
        ("{a,$p,@p}/ :- $p", "{a,$p,@p} :- $p", "only NEW"),
        (
            "a(!X), b(!Y) :- c(!X)",
            "a(!X), b(!Y) :- !X \\= !Y | c(!X)",
            "only OLD",
        ),
        (
            "a(!X) :- num(!X) > 2 | b",
            "a(!X) :- num(!X) > 1 | b",
            "only NEW",
        ),
        (
            "n(X,Y) :- X+Y =:= 100, X-Y =:= 20 | a",
            "n(X,Y) :- X+Y =:= 100, X-Y =:= 20 | b",
            "n(60,40)",
        ),
        (
            "n(X) :- X mod 97 =:= 5, X mod 89 =:= 7 | a",
            "n(X) :- X mod 97 =:= 5, X mod 89 =:= 7 | b",
            "size 2",
        ),
        (
            "n(X) :- X >. 0.1, X <. 0.11 | a",
            "n(X) :- X >. 0.1, X <. 0.11 | b",
            "n(0.1",
        ),
        ("{system_ruleset. a :- b}", "a :- b", "{a}"),
        (
            "n(X,Y,Z) :- S = X+.Y+.Z | n(S)",
            "n(X,Y,Z) :- S = X+.Z+.Y | n(S)",
            "size 4",
        ),
        ("go :- (a :- b)", "go :- (a :- c)", "a :- b"),
        (
            "a(X) :- uniq(X) | a(X), b",
            "a(X) :- ground(X) | a(X), b",
            "after a step to",
        ),
    ] {
        let asked = ["compare", "-e", old, "-e", new, "--up-to", "0"];
        lmno(&asked).is(1, &[words]);
        assert!(verified(1, &asked).contains(" by ("));
    }
    let [old, new] = ["p(q(r(s(X)))), t(X) :- u(X)", "p(q(r(s(X)))), t(Y) :- u(X)"];
    lmno(&[
        "compare",
        old,
        new,
        "--up-to",
        "0",
        "--calculus",
        "dhlmntal",
    ])
    .is(1, &["only NEW"]);
}

#[test]
fn compare_says_what_its_yes_rests_on() {
    let compare = |old: &str, new: &str| lmno(&["compare", "-e", old, "-e", new, "--up-to", "2"]);
    let proved = "proved: the rules are congruent";
    compare("r @@ a, b(X) :- c(X). d :- e", "d :- e. b(Y), a :- c(Y)").is(0, &[proved, "NEW 2"]);
    compare("<1,3>a :- <1,3>b", "a, <0,2>a :- b, <0,2>b").is(0, &[proved]);
    compare("go :- <?>a", "go :- <?>a").is(0, &[proved]);
    assert!(verified(0, &["compare", "a, b :- c", "b, a :- c"]).contains('≡'));
    let tested = compare("n(X) :- X > 3 | ok", "n(X) :- X >= 4 | ok");
    assert!(!tested.is(0, &["fired on", "no proof"]).out.contains(proved));
    compare("n(X) :- X*2 =:= 7 | ok", "n(X) :- X*2 =:= 7 | bad")
        .is(3, &["OLD 1 and NEW 1 never fired"]);
    compare("a :- b. <3,2>c :- d", "a :- b").is(3, &["OLD 2 never fired"]);
    let [old, new] = ["n(X) :- int(X) | m(X+1)", "n(X) :- Y = X+1 | m(Y)"];
    let computed = ["compare", old, new, "--finals", "--up-to", "2"];
    lmno(&computed).is(1, &[]);
    lmno(&[&computed[..], &["--builtin-rules"]].concat()).is(0, &["agree"]);
    compare("a :- b. {x :- y}", "a :- b. {x :- z}").is(0, &["warning: ", "only the top-level"]);
    // These are congruent, or even equal, and yet take different steps.
    compare("<-1,0>a, a :- b", "<0,1>a :- b").is(1, &["only NEW"]);
    let reading_4 = "{a(X), $p} :- b(X), $p";
    compare(reading_4, &format!("{reading_4}. <2>c :- <2>c")).is(1, &[]);
}

#[test]
fn compare_needs_a_rule_at_the_top_level() {
    lmno(&["compare", "{a :- b}", "{a :- c}"]).is(2, &["nothing to compare"]);
    lmno(&["compare", "-e", "a", "-e", "b", "--calculus", "dhlmntal"])
        .is(2, &["nothing to compare"]);
    lmno(&["compare", "a :- b", "-e", ""]).is(1, &["only OLD"]);
}

#[test]
fn compare_counts_each_process_once() {
    // Rooted forests, and multisets of paths and cycles.
    lmno(&["compare", "{} :- {}", "{} :- {}", "--up-to", "4"]).is(0, &["(17 processes)"]);
    lmno(&["compare", "a(X) :- a(X)", "a(X) :- a(X)", "--up-to", "4"]).is(0, &["(9 processes)"]);
}

#[test]
fn compare_finals_holds_a_rule_against_its_encoding() {
    let rules = ["compare", "<+>a :- <+>b", "a :- b"];
    lmno(&rules).is(1, &["size 2"]);
    lmno(&[&rules[..], &["--finals"]].concat()).is(0, &["agree"]);
    assert!(verified(1, &["compare", "<+>a :- b", "a :- b", "--finals"]).contains("by (RQ)"));
    let encoded = ["compare", "<+>a :- <+>b", "a :- t. t :- b", "--finals"];
    lmno(&encoded).is(1, &["size 1"]);
    lmno(&[&encoded[..], &["--over", "a, b"]].concat()).is(0, &["agree"]);
}

#[test]
fn law_derives_or_refutes() {
    assert!(verified(0, &["law", "$p, ()", "$p"]).contains('≡'));
    lmno(&["law", "{$p}, {$q}", "{$p, $q}"]).is(1, &["does not hold", "membranes"]);
    lmno(&["law", "$p, $p", "$p"]).is(1, &["does not hold"]);
    lmno(&["law", "<2>$p", "$p"]).is(2, &["quantifier"]);
}
