use crate::{lmno, verified};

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
    lmno(&[
        "compare",
        "<1,3>a :- <1,3>b",
        "<1,4>a :- <1,4>b",
        "--up-to",
        "3",
    ])
    .is(0, &["agree"]);
    lmno(&[
        "compare",
        "<1,3>a :- <1,3>b",
        "<1,4>a :- <1,4>b",
        "--up-to",
        "4",
    ])
    .is(1, &["size 4"]);
    lmno(&["compare", "go :- <?>a", "go :- <?>a", "--up-to", "1"]).is(3, &["undecided"]);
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
