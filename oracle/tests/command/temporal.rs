//! `check` on runs, and its warnings of answers that rest on nothing.

use crate::{Run, lmno, verified};

const ENGINES: [&str; 2] = ["oracle", "fast"];

fn ltl<'a>(program: &'a str, formula: &'a str, definitions: &[&'a str]) -> Vec<&'a str> {
    let definitions = definitions.iter().flat_map(|own| ["--prop", own]);
    let start = ["check", "-e", program, "--ltl", formula];
    start.into_iter().chain(definitions).collect()
}

fn on<'a>(engine: &'a str, arguments: &[&'a str]) -> Vec<&'a str> {
    [arguments, &["--engine", engine]].concat()
}

#[test]
fn a_deadlock_comes_with_a_shortest_path() {
    let table = "p(1), p(2), p(3), f(1), f(2), f(3). p(I), f(J) :- I =:= J | one(I).
        one(I), f(J) :- J =:= I mod 3 + 1 | p(I), f(I), f(J).";
    for engine in ENGINES {
        let asked = on(engine, &["check", "-e", table, "--deadlock-free"]);
        lmno(&asked).is(1, &["deadlock-free: no; after 3 steps"]);
        assert_eq!(verified(1, &asked).matches(" by (").count(), 3);
        let all = [
            "--deadlock-free",
            "--confluent",
            "--terminating",
            "--never",
            "b",
        ];
        lmno(&on(
            engine,
            &[&["check", "-e", "a. a :- b. b :- a."][..], &all].concat(),
        ))
        .is(
            1,
            &[
                "deadlock-free: yes",
                "confluent: yes",
                "terminating: no",
                "never b: no",
            ],
        );
    }
}

#[test]
fn propositions_have_guards_quantifiers_and_contexts() {
    let counter = "n(0). n(X) :- X < 3, Y = X+1 | n(Y).";
    for (program, formula, definition, code) in [
        (counter, "<>[]p", "p = n(X) :- X > 2 |", 0),
        (counter, "<>p", "p = n(X) :- X > 3 |", 1),
        (counter, "X X p && !X p", "p = n(2) :- |", 0),
        ("a, a. a :- b.", "<>p", "p = <2>b, <^>a", 0),
        ("a, a. a :- b.", "[]!p", "p = <3>b", 0),
        ("{a. a :- b}.", "!p U p", "p = {$p, @p}/", 0),
        ("{a. a :- b}.", "p", "p = {$p, @p}/", 1),
        ("{a, x}.", "p", "p = {x, $p} :- \\+($p = (a, $q)) |", 1),
        ("{b, x}.", "p", "p = {x, $p} :- \\+($p = (a, $q)) |", 0),
        ("{a(b)}.", "p", "p = {a(X), $p}", 0),
    ] {
        for engine in ENGINES {
            lmno(&on(engine, &ltl(program, formula, &[definition]))).is(code, &[]);
        }
    }
    let pointers = ltl("c(a). X -> a :- X -> b.", "!p U p", &["p = X -> b :- |"]);
    lmno(&[&pointers[..], &["--calculus", "dhlmntal"]].concat()).is(0, &["yes"]);
}

#[test]
fn a_lasso_is_checked_and_shows_the_propositions() {
    let program = "go. go :- req. req :- wait. wait :- req. req :- ack.";
    for engine in ENGINES {
        let asked = on(
            engine,
            &ltl(program, "[](r -> <>a)", &["r = req", "a = ack"]),
        );
        lmno(&asked).is(
            1,
            &[
                "after 1 step, a cycle of 2 steps starts and ends at: req",
                "1 *",
            ],
        );
        assert_eq!(verified(1, &asked).matches(" by (").count(), 3);
        let json = lmno(&[&asked[..], &["--format", "json"]].concat()).json();
        let found = &json["properties"][0];
        let holding = (0..4).map(|step| found["run"][step]["holding"].to_string());
        assert_eq!(String::from_iter(holding), r#"[]["r"][]["r"]"#);
        assert_eq!(found["cycle"], 1);
    }
}

#[test]
fn a_counterexample_is_found_in_an_endless_space() {
    let endless = "n(0). n(X) :- Y = X+1 | n(Y). n(X) :- X =:= 40 | idle. idle :- idle.";
    for engine in ENGINES {
        let run = |formula| {
            let asked = ltl(endless, formula, &["p = n(X)", "q = n(X) :- X > 50 |"]);
            lmno(&on(
                engine,
                &[&asked[..], &["--max-states", "2000"]].concat(),
            ))
        };
        run("[]<>p").is(1, &["after 41 steps, a cycle of 1 step"]);
        run("[]!q").is(1, &["after 51 steps"]);
        run("p U !p").is(3, &["undecided"]);
        run("X p").is(0, &["yes"]);
    }
}

#[test]
fn a_bad_formula_or_proposition_is_pointed_at() {
    for (formula, definition, words) in [
        ("[](p", "p = a", "expected `)`"),
        ("p p", "p = a", "expected an operator"),
        ("", "p = a", "expected a formula"),
        ("p & p", "p = a", "found `&`"),
        ("<>q", "p = a", "`q` is not defined"),
        ("p", "a, b", "name = HEAD"),
        ("p", "p =", "has no head"),
        ("p", "p = a\np = b", "defined twice"),
        ("p", "p = a(", "--prop"),
    ] {
        lmno(&ltl("a.", formula, &[definition])).is(2, &[words]);
    }
    lmno(&["check", "-e", "a.", "--prop", "p = a"]).is(2, &["--ltl"]);
    lmno(&ltl("a. a :- a.", "!p -> p -> !p", &["p = a"])).is(0, &["grouped to the right"]);
    lmno(&ltl(
        "a. a :- a.",
        "always eventually Go && GFGo",
        &["Go = a"],
    ))
    .is(0, &["0 warnings"]);
}

#[test]
fn never_claims_and_their_propositions_are_read_from_files() {
    let folder = tempfile::tempdir().unwrap();
    let check = |program: &str, claim: &str| {
        let [nc, psym] = ["m.nc", "m.psym"].map(|name| folder.path().join(name));
        std::fs::write(&nc, claim).unwrap();
        std::fs::write(&psym, "% two\r\nr= req :- |\r\n\r\na = ack,\r\n  v=X").unwrap();
        let [nc, psym] = [&nc, &psym].map(|path| path.to_str().unwrap());
        lmno(&["check", "-e", program, "--nc", nc, "--psym", psym])
    };
    let response =
        "never { /* !([](r -> <>a)) */ T0: if :: (1) -> goto T0 :: (!a && r) -> goto accept_1 fi;
        accept_1: if :: (!a) -> goto accept_1 fi; }";
    check("req. req :- ack, v(1).", response).is(0, &["yes"]);
    check("req. req :- ack, v(1). req :- lost.", response).is(1, &["final state: lost"]);
    for ends in [
        "never { T0: if :: (1) -> goto T0 :: (r) -> goto done fi; done: skip }",
        "never { T0: do :: atomic { (r) -> assert(!(r)) } :: (1) -> goto T0 od; accept_all: skip }",
    ] {
        check("go. go :- req.", ends).is(1, &["after 1 step"]);
        check("go. go :- go.", ends).is(0, &["yes"]);
    }
    check("req.", "never { T0: false; }").is(0, &["yes"]);
    check("req.", "never { accept: if :: (x) -> goto accept fi }").is(0, &["`x` is not defined"]);
    check("req.", "never { T0: if :: (r) -> goto T1 fi }").is(2, &["no state called `T1`"]);
    check("req.", "never { T0: if :: (<>r) -> goto T0 fi }").is(2, &["found `<>`"]);
    check("req.", "never { T0:").is(2, &["found the end"]);
}

#[test]
fn a_pattern_that_no_state_could_match_gets_a_warning() {
    let never = |engine, program, pattern| -> Run {
        lmno(&on(engine, &["check", "-e", program, "--never", pattern]))
    };
    let mutex =
        "idle(1), idle(2), lock. idle(X), lock :- crit(X). crit(X), crit(Y) :- bad(X), bad(Y).";
    let cells = "{idle, id(1)}, m{x}. {idle, $p} :- {crit, $p}.";
    for engine in ENGINES {
        for (program, pattern, words) in [
            (
                mutex,
                "crit, crit",
                &["`crit/0`", "`crit` has 1 link, not 0"][..],
            ),
            (mutex, "crti(X)", &["`crti/1`", "`crit/1`"]),
            (mutex, "crit(7)", &["`7/1`", "the nearest is `crit("]),
            (mutex, "lock, bad(X)", &["`bad/1`"]),
            (
                cells,
                "{crit}",
                &["exactly `{crit}`", "{crit, id(1)}", "`$p`"],
            ),
            (cells, "crit", &["at the top level", "on another level"]),
            (cells, "n{x}", &["named `n`"]),
            ("{a. a :- b}.", "{b, $p}", &["with its rules", "`@p`"]),
        ] {
            let run = never(engine, program, pattern);
            run.is(0, &["never-matches", ": yes"]).is(0, words);
        }
        for (program, pattern) in [
            (mutex, "crit(X), crit(Y)"),
            (mutex, "bad(X)"),
            (cells, "{crit, idle, $p}"),
            (cells, "{crit, id(X)}, {idle, id(Y)} :- int(X), int(Y) |"),
            ("n(0). n(X) :- X < 2, Y = X+1 | n(Y).", "n(5)"),
        ] {
            let run = never(engine, program, pattern);
            assert!(
                !run.is(0, &[": yes"]).out.contains("never-matches"),
                "{run:?}"
            );
        }
    }
    lmno(&ltl(mutex, "[](p -> <>q)", &["p = idle", "q = lock"])).is(0, &["`idle/0`"]);
    lmno(&ltl(mutex, "<>p", &["p = crit"])).is(1, &["`crit/0`"]);
    for (pattern, words) in [("X -> b(Y)", "`b/0`"), ("b", "1 pointer")] {
        let program = ["-e", "c(a). X -> a :- X -> b.", "--calculus", "dhlmntal"];
        lmno(&[&["check", "--never", pattern][..], &program].concat())
            .is(0, &["never-matches", words]);
    }
}

#[test]
fn a_yes_on_a_program_that_takes_no_step_gets_a_warning() {
    for property in [
        &["--confluent"][..],
        &["--terminating"],
        &["--never", "a, a"],
    ] {
        let check = |program| lmno(&[&["check", "-e", program], property].concat());
        check("a. a, a :- b.").is(0, &["warning: the program takes no step", "no-step"]);
        check("a. a :- b.").is(0, &["0 warnings"]);
    }
}

#[test]
fn cases_hold_formulas_and_are_warned_of_when_they_check_nothing() {
    let folder = tempfile::tempdir().unwrap();
    let test = |engine: &str, file: &str, text: &str| {
        let path = folder.path().join(file);
        std::fs::write(&path, text).unwrap();
        lmno(&on(engine, &["test", path.to_str().unwrap()]))
    };
    for engine in ENGINES {
        let case = |keys: &str| {
            let line = format!(r#"{{"name": "c", "program": "a. a :- b.", {keys}}}"#);
            test(engine, "c.jsonl", &line)
        };
        let formula = r#""formula": "<>p", "propositions": {"p": "b :- |"}"#;
        let quiet = case(&format!(
            r#"{formula}, "holds": true, "note": "", "source": """#
        ));
        assert_eq!(quiet.is(0, &["1 passed"]).err, "");
        case(&format!(r#"{formula}, "holds": false"#)).is(1, &["but it holds"]);
        case(&format!(r#"{formula}, "holds": true, "states": 3"#)).is(1, &["expected 3 states"]);
        case(formula).is(0, &["warning: ", "no `holds`"]);
        case(r#""state": 3"#).is(0, &["is `states` meant?", "no expectation"]);
        case(r#""states": 2, "final": ["c"]"#).is(0, &["is `finals` meant?"]);
    }
    let slim = |process: &str| {
        test(
            "oracle",
            "c.lmntest",
            &format!("m{{a. a :- '@p'}}.\n{process}\nok"),
        )
    };
    slim("m{'@p', @p}.").is(0, &["1 passed"]);
    slim("m{@p}.").is(1, &["no final state"]);
}
