//! Rule sets, modules and built-in rules: which rules a program gets, and in which roles.

use std::fs;
use std::path::PathBuf;

use lmno_syntax::source::{Diagnostics, Source};
use lmno_syntax::{Libraries, Parsed, load_program, parse_program};

fn load(text: &str, builtin_rules: bool, folders: &[PathBuf]) -> Result<Parsed, Diagnostics> {
    let libraries = Libraries {
        builtin_rules,
        folders,
    };
    load_program(&Source::new("test.lmn", text), libraries)
}

/// The program as text, which reads back as itself.
#[track_caller]
fn linked(text: &str, builtin_rules: bool, folders: &[PathBuf]) -> String {
    let program = load(text, builtin_rules, folders).unwrap().program;
    let again = load(&program.to_string(), builtin_rules, &[])
        .unwrap()
        .program;
    assert!(again.same_as(&program), "{program}\n{again}");
    program.to_string()
}

#[track_caller]
fn refused(text: &str, builtin_rules: bool, folders: &[PathBuf], words: &[&str]) {
    let message = load(text, builtin_rules, folders).unwrap_err().to_string();
    assert!(words.iter().all(|word| message.contains(word)), "{message}");
}

/// A new folder with these files.
fn folder(name: &str, files: &[(&str, &[u8])]) -> PathBuf {
    let folder = PathBuf::from(env!("CARGO_TARGET_TMPDIR")).join(name);
    let _ = fs::remove_dir_all(&folder);
    fs::create_dir_all(&folder).unwrap();
    (files.iter()).for_each(|(file, bytes)| fs::write(folder.join(file), bytes).unwrap());
    folder
}

#[test]
fn rules_get_their_roles() {
    for (text, program) in [
        (
            "go :- {'system_ruleset'. a :- b}",
            "go :- {system_ruleset, (a :- b)}. '$system'{(a :- b)}.",
        ),
        (
            "{'$callback'(zerostep). a :- {'$callback'(X), zerostep(X). b :- c}. c :- d}",
            "'$zerostep 1'{(a :- ('$zerostep 2'{(b :- c)}))}. '$zerostep 3'{(c :- d)}.",
        ),
        (
            "{system_ruleset. '$callback'(zerostep). a :- b}",
            "'$zerostep 1'{(a :- b)}. '$system'{(a :- b)}.",
        ),
        (
            "initial_ruleset{a :- b}, initial_system_ruleset{b :- c}, initial_ruleset{a}",
            "initial_ruleset{a}. '$initial 1 system'{(b :- c)}. '$initial 2'{(a :- b)}.",
        ),
        ("{initial_ruleset{a :- b}}", "{initial_ruleset{(a :- b)}}."),
    ] {
        assert_eq!(linked(text, false, &[]), program);
    }
    for text in [
        "'$callback'(zerostep)",
        "{'$callback'(X), other(X)}",
        "{@p} :- {'$callback'(zerostep), @p}",
        "a({'$callback'(zerostep)})",
    ] {
        refused(
            text,
            false,
            &[],
            &["callback", "not supported", "test.lmn:1:"],
        );
    }
}

#[test]
fn several_uniq_constraints_are_one() {
    let program = linked("{p(X,Y) :- uniq(X), Z = Y+1, uniq(Z), X > 0 |}", false, &[]);
    assert!(
        program.contains(":- $z = $y + 1, uniq($x,$z), $x > 0 |"),
        "{program}"
    );
}

#[test]
fn atoms_on_which_only_slim_acts_are_refused() {
    refused(
        "a :- r = mem_eq({a},{a},x,y)",
        false,
        &[],
        &["`mem_eq/5`", "test.lmn:1:10"],
    );
    refused(
        "<2>a(X,Y) :- <2>{X><Y}",
        false,
        &[],
        &["fusing hyperlinks under a quantifier"],
    );
    linked("mem_eq(x). <2>X><Y :- <2>a(X,Y), b><c", false, &[]);
}

#[test]
fn a_module_is_kept_only_if_something_loads_it() {
    let has = |text: &str| {
        let defined = format!("{{module(m). a :- first}}, {{module(m). a :- last}}. {text}");
        let program = linked(&defined, false, &[]);
        assert!(!program.contains("'$module m'{(a :- first)}"), "{program}");
        program.ends_with("'$module m'{(a :- last)}.")
    };
    for text in ["m.use", "use(m)", "{b :- {c(m.x)}}", "n{m.x}"] {
        assert!(has(text), "{text}");
    }
    for text in ["", "m.x :- b", "m{m.x}", "'m.x'", "use(X), {m(X)}"] {
        assert!(!has(text), "{text}");
    }
}

#[test]
fn a_module_that_is_nowhere_is_refused_with_advice() {
    refused(
        "a.b",
        true,
        &[],
        &["module `a` was not found", "put a space"],
    );
    refused(
        "r = list.append([],[])",
        false,
        &[],
        &["SLIM's libraries", "--builtin-rules", "-I"],
    );
    refused(
        "r = integer.abs(1)",
        false,
        &[],
        &["SLIM's libraries", "--builtin-rules"],
    );
    refused(
        "a :- io.use",
        true,
        &[],
        &["input and output", "not supported"],
    );
    refused("t = time.gettime", true, &[], &["clocks", "not supported"]);
    refused(
        "r = integer.rnd(3)",
        true,
        &[],
        &["random numbers", "not supported"],
    );
    let compiled = [folder("compiled", &[("list.il", b"")])];
    refused("list.use", true, &compiled, &["list.il is compiled"]);
    refused(
        "m.use",
        true,
        &[compiled[0].join("absent")],
        &["cannot read"],
    );

    let [(kind, caution)] = &load("use(list)", false, &[]).unwrap().cautions[..] else {
        panic!("`use(list)` may be a plain atom")
    };
    assert!(*kind == "missing-module" && caution.notes[0].contains("--builtin-rules"));
    let io = [folder(
        "io",
        &[("io.lmn", b"{module(io). io.print :- '$callback'(f, x)}")],
    )];
    linked("io.use", true, &io);
    refused("io.print", true, &io, &["input and output", "test.lmn:1:1"]);
    refused("io.readline", true, &io, &["input and output"]);
    let cautions = load("r = integer.abs(1), integer.use, integer.sqrt", true, &[])
        .unwrap()
        .cautions;
    assert!(
        matches!(&cautions[..], [(_, only)] if only.message.contains("no rule for `integer.sqrt`"))
    );
    parse_program(&Source::new("state", "a.b")).unwrap();
}

#[test]
fn modules_come_from_the_first_folder_that_has_them() {
    let utf16: Vec<u8> = "\u{feff}{module(n). n.x :- y}"
        .encode_utf16()
        .flat_map(u16::to_le_bytes)
        .collect();
    let first = folder(
        "first",
        &[
            ("m.lmn", b"{module(m). a :- n.x}. test(X,X,X)."),
            ("junk.lmn", b"m n ("),
        ],
    );
    let second = folder(
        "second",
        &[("m.lmn", b"{module(m). a :- second}"), ("any.lmn", &utf16)],
    );
    assert_eq!(
        linked("m.use", false, &[first.clone(), second.clone()]),
        "m.use. '$module m'{(a :- n.x)}. '$module n'{(n.x :- y)}."
    );
    assert!(linked("m.use", false, &[second, first.clone()]).contains("a :- second"));
    refused(
        "m.use",
        false,
        &[first],
        &["module `n` was not found", "`n.x`"],
    );
    let broken = [folder(
        "broken",
        &[
            ("m.lmn", b"{module(m).\n a b}"),
            ("n.lmn", b"{module(n). a(X) :- b}"),
        ],
    )];
    refused("m.use", false, &broken, &["m.lmn:2:4"]);
    refused("n.use", false, &broken, &["n.lmn:1:15", "Link Condition"]);
}

#[test]
fn a_library_may_have_callbacks_that_nothing_reaches() {
    let text = b"{module(m). m.pure :- a. m.indirect :- m.impure. m.impure :- '$callback'(f, x)}.
        {module(n). n.x, <^>n.y :- '$callback'(f, x)}.";
    let folders = [folder("impure", &[("m.lmn", text)])];
    assert_eq!(
        linked("m.pure", false, &folders),
        "m.pure. '$module m'{(m.pure :- a)}."
    );
    // The module still gives its membrane a rule.
    assert_eq!(
        linked("m.use", false, &folders),
        "m.use. '$module m'{(m.pure :- ())}."
    );
    for text in ["m.impure", "a :- m.indirect", "n.x"] {
        refused(
            text,
            false,
            &folders,
            &["callbacks are not supported", "m.lmn:"],
        );
    }
}

#[test]
fn a_program_gets_the_built_in_rules_that_it_can_use() {
    let count = |text, on| load(text, on, &[]).unwrap().program.rules.len();
    assert_eq!(count("r(1+2)", false), 0);
    assert_eq!(count("r(-X), '+'(X,Y)", true), 0);
    assert_eq!(count("r(1+2, 3+4)", true), 1);
    // A shift unfolds into a product and a difference.
    assert_eq!(count("r(1<<2)", true), 4);
    let all = "r(1+2-3*4/5 mod 6, 1+.2-.3*.4/.5, 1<2, 1=<2, 1>2, 1>=2, 1==2, 1!=2, 1<<2, 1>>2)";
    assert_eq!(linked(all, true, &[]).matches("'$system'").count(), 39);
}
