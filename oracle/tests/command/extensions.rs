//! Built-in rules, modules and hyperlinks, from the command line.

use std::fs;

use crate::lmno;

const COUNTER: &str = "n(3). n(N) :- N > 0 | n(N-1).";

#[test]
fn every_command_warns_of_arithmetic_left_undone() {
    for command in [
        &["step"][..],
        &["run"],
        &["run", "--engine", "fast"],
        &["states"],
        &["check", "--confluent"],
        &["why-not"],
    ] {
        let off = lmno(&[command, &["-e", COUNTER]].concat());
        off.is(0, &["`-` would have applied", "--builtin-rules", "-e:1:25"]);
        assert_eq!(off.err.matches("warning").count(), 1, "{}", off.err);
        let on = lmno(&[command, &["-e", COUNTER, "--use-builtin-rule"]].concat());
        assert_eq!((on.code, &*on.err), (0, ""));
    }
    lmno(&["run", "-e", COUNTER]).is(0, &["n(3 - 1)"]);
}

#[test]
fn the_warning_says_how_sure_it_is() {
    let warning = |program: &str| lmno(&["step", "-e", program]).is(0, &[]).err.clone();
    let endless = "c(0). c(N) :- M = N+1 | c(M).";
    for quiet in [
        "r(a+b), s(1+x), t(1.0+2.0).".into(),
        "n(1). n(N) :- M = N+1, M < 5 | n(M).".into(),
        "r(1+2). R = A+B :- C = A+B | R = C.".into(),
        "go. stop :- r(1+2).".into(),
        format!("{endless} p(a,b). p(X,Y) :- q(X+Y). q(X+Y) :- p(Y,X)."),
    ] {
        assert_eq!(warning(&quiet), "", "{quiet}");
    }
    for certain in [
        "{r(1.0 < 2.0)}.",
        "r(x << 0).",
        "r(f(1)+2). R = f(X) :- R = X.",
        "r(one+2). R = one :- X = 1 | R = X.",
        "p(1), q(+(X)+2), h(X). p(A), h(B) :- A = B. R = +(X) :- R = X.",
        "{k(A)}, r(A+2). {k(X), $p} :- X = 1, $p.",
        "{k(A,B), 1(B)}, r(A+2). {k(X,Y), $p[Y]} :- $p[X].",
        "{k(A)}, r(A+2). {$p[|*Z]} :- 1(*Z).",
        "{k(A)}, r(A+2). {$p[X]} :- X = 1.",
    ] {
        assert!(warning(certain).contains("would have applied"), "{certain}");
    }
    assert!(warning(&format!("{endless} c(99999) :- r(1+2).")).contains("`+` may apply"));
}

#[test]
fn built_in_rules_and_modules_compute() {
    for (program, last) in [
        (COUNTER, "n(0)"),
        (
            "r(1.0/.0.0, 1.0/.(-0.0), 1/0).",
            "r('Infinity','-Infinity',1 / 0)",
        ),
        (
            "r(1.0==2.0, 1.0!=2.0, 2>=2, -9>>1).",
            "r(false,true,true,-4)",
        ),
        (
            "f(x)=integer.set(1,2), e=integer.set(2,1).",
            "f(x,1), f(x,2)",
        ),
        ("r=nlmem.copy({a}).", "r(copied(P,Q)), {+P, a}, {+Q, a}"),
        (
            "t(cp). t(T) :- r=nlmem.copy(m{a},T).",
            "r(cp(P,Q)), m{+P, a}, {+Q, a}",
        ),
        ("nlmem.kill({a(X). b :- c}), x(X).", "x(killed)"),
        (r#"r([a]). "."(a,Y,Z) :- Y=Z."#, "r([])"),
    ] {
        lmno(&["run", "--builtin-rules", "-e", program, "--to", last]).is(0, &["state after"]);
    }
}

#[test]
fn a_module_from_a_folder_reaches_both_engines() {
    let folder = tempfile::tempdir().unwrap();
    fs::write(
        folder.path().join("m.lmn"),
        "{module(m). R = m.not(yes) :- R = no}",
    )
    .unwrap();
    let folder = folder.path().to_str().unwrap();
    for engine in ["oracle", "fast"] {
        let run = lmno(&[
            "states",
            "-e",
            "r = m.not(yes).",
            "-I",
            folder,
            "--engine",
            engine,
        ]);
        run.is(0, &["states: 2", "r(no)"]);
    }
    lmno(&["step", "-e", "r = m.not(yes).", "-I", folder]).is(0, &["R = m.not(yes) :- R = no"]);
}

#[test]
fn a_hyperlink_is_drawn_once() {
    let program = "a(!H), {b(!H)}, c(X), {X = !H}, d(!K).";
    let dot = lmno(&["run", "-e", program, "--format", "dot"]).out;
    let count = |text: &str| dot.matches(text).count();
    assert_eq!([count("label=\"!H"), count("label=\"!\"")], [2, 1], "{dot}");
    assert_eq!(count("style=dashed"), 5, "{dot}");
}
