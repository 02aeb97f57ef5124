//! What each notation stands for.

use lmno_kernel::name::{Float, Name};
use lmno_kernel::term::{Kind, Term};
use lmno_syntax::source::Source;
use lmno_syntax::{ProgramExt, parse_program, parse_template};

use crate::{read, refusal};

/// Each text expands to the one beside it, which reads as itself.
#[track_caller]
pub fn expands(table: &[(&str, &str)]) {
    for (written, expanded) in table {
        assert_eq!(read(written).to_string(), *expanded, "for `{written}`");
        assert_eq!(read(expanded), read(written), "for `{written}`");
    }
}

#[test]
fn grouping_is_structure() {
    let [a, b, c] = ["a", "b", "c"].map(read);
    let left = Term::par(Term::par(a.clone(), b.clone()), c.clone());
    for text in ["a, b, c", "a. b. c.", "a. b, c", "(a, b), c", "a, b, c,"] {
        assert_eq!(read(text), left);
    }
    assert_eq!(read("a, (b, c)"), Term::par(a.clone(), Term::par(b, c)));
    assert_eq!(read("(), a"), Term::par(Term::null(), a));
    for text in ["", "()", " % nothing", "/* a */ // b\n# c"] {
        assert!(read(text).is_null());
    }
}

#[test]
fn term_notation() {
    expands(&[
        ("p(a,b)", "p(L1,L2), a(L1), b(L2)"),
        ("p(a,L1,L7)", "p(L8,L1,L7), a(L8)"),
        ("p(m{a})", "p(L1), m{+L1, a}"),
        ("p([A|B])", "p(L1), '.'(A,B,L1)"),
        ("[A,B|C]", "'.'(A,L1), '.'(B,C,L1)"),
        ("p([])", "p(L1), '[]'(L1)"),
        ("p((A,B,C))", "p(L1), ','(A,L2,L1), ','(B,C,L2)"),
        ("p((), (X))", "p(L1,X), '()'(L1)"),
        ("p()", "p"),
        ("\\+ a", "'\\+'(L1), a(L1)"),
    ]);
}

#[test]
fn connectors_stay_in_processes_only() {
    expands(&[
        ("X=f(Y)", "X=L1, f(Y,L1)"),
        ("a=b", "L1=L2, a(L1), b(L2)"),
        ("X=f(Y) :- X=Y", "f(Y,X) :- X=Y"),
        ("a=b :- ", "a(L1), b(L1) :- ()"),
        ("a(X) :- {b}=X", "a(X) :- {+X, b}"),
        ("{X=$p} :- $p=X", "{$p[X]} :- $p[X]"),
        (
            "a(N,R) :- int(N) | R=N",
            "a(L1,R), $n[L1] :- int($n) | $n[R]",
        ),
    ]);
}

#[test]
fn operators_have_the_priorities_of_the_compiler() {
    for (written, grouped) in [
        ("A+B*C", "A+(B*C)"),
        ("A-B-C", "(A-B)-C"),
        ("A*B mod C", "A*(B mod C)"),
        ("A^B^C", "(A^B)^C"),
        ("A**B^C", "A**(B^C)"),
        ("-A^B", "(-A)^B"),
        ("A logior B logand C", "A logior (B logand C)"),
        ("A+.B=<.C", "(A+.B)=<.C"),
        ("a:b:C=D", "a:(b:(C=D))"),
        ("A-1", "'-'(A,1)"),
        ("mod mod mod", "'mod'('mod','mod')"),
        ("X<1,3>y", "(X<1),(3>y)"),
        ("(+),( < )", "'+','<'"),
    ] {
        assert_eq!(
            read(&format!("p({written})")),
            read(&format!("p({grouped})"))
        );
    }
    refusal("p(A=B=C)");
    refusal("p(A mod B mod C)");
}

#[test]
fn literals() {
    let int = |value: i128| Name::Int(value.into());
    let float = |value| Name::Float(Float::new(value));
    let string = |text: &str| Name::String(text.into());
    for (written, name) in [
        ("007", int(7)),
        ("-3", int(-3)),
        ("- 3", int(-3)),
        ("+3", int(3)),
        ("'3'", int(3)),
        ("'-3'", int(-3)),
        ("0x1F", int(31)),
        ("#\"a\"", int(97)),
        ("100000000000000000000", int(100_000_000_000_000_000_000)),
        (".5", float(0.5)),
        ("-0.0", float(-0.0)),
        ("2e-5", float(2e-5)),
        ("1.5E+3", float(1500.0)),
        ("'-Infinity'", float(f64::NEG_INFINITY)),
        ("\"3\"", string("3")),
        (r#""a\"\\\n\q""#, string("a\"\\\n\\q")),
        ("\"a\\\nb\nc\"", string("abc")),
        ("string\"/*inline*/\"", string("/*inline*/")),
        ("'it''s'", Name::symbol("it's")),
        (r"'tmp\'", Name::symbol(r"tmp\")),
        ("'inf'", Name::symbol("inf")),
        ("'1x'", Name::symbol("1x")),
        ("[:a % 'b'\n:]", Name::symbol("a % 'b'\n")),
        ("symbol\"3\"", Name::symbol("3")),
    ] {
        let term = read(&format!("p({written})"));
        let atoms: Vec<_> = term.items().skip(1).map(Term::kind).collect();
        let found = matches!(atoms[..], [Kind::Atom(atom)] if atom.name == name);
        assert!(found, "`{written}` was read as `{term}`");
    }
}

#[test]
fn a_sign_joins_only_a_bare_decimal_number() {
    expands(&[
        (
            "p('-'(3), -'3', '+'(1.5))",
            "p(L1,L2,L3), '-3'(L1), '-3'(L2), '1.5'(L3)",
        ),
        ("p(-#\"a\")", "p(L1), '-97'(L1)"),
        ("p(-\"3\")", "p(L1), '-'(L2,L1), \"3\"(L2)"),
        ("p(+0x10)", "p(L1), '+'(L2,L1), 16(L2)"),
        ("p(-3(X))", "p(L1), '-'(L2,L1), 3(X,L2)"),
        ("p(-0x10)", "p(L1), '-'(L2,L1), 16(L2)"),
        ("p(-(-3))", "p(L1), '-'(L2,L1), '-3'(L2)"),
        ("{+5}", "{+L1, 5(L1)}"),
    ]);
}

#[test]
fn rules() {
    expands(&[
        ("Go@@a:-b", "Go @@ a :- b"),
        ("a(X),b(X) :- c(X),d(X)", "a(X), b(X) :- c(X1), d(X1)"),
        ("a(X) \\ b :- c", "a(X), b :- a(X), c"),
        ("a(X) \\ b(X) :- c(X)", "a(X), b(X) :- a(X1), c(X1)"),
        ("m{$p,@p}/ \\ b :-", "m{$p, @p}/, b :- m{$p, @p}"),
        ("{a($1)} :- b($1)", "{a(L1), $1[L1]} :- b(L2), $1[L2]"),
        ("{$p[X|*Z]} :- a(X), k(*Z)", "{$p[X|*Z]} :- a(X), k(*Z)"),
        (
            "a(X) :- b(X), (c(X) :- d(X))",
            "a(X) :- b(X), (c(X) :- d(X))",
        ),
        ("{$p}// comment\n :- $p", "{$p} :- $p"),
    ]);
}

#[test]
fn typed_contexts() {
    expands(&[
        (
            "{a(N)} :- int(N) | b(N)",
            "{a(L1), $n[L1]} :- int($n) | b(L2), $n[L2]",
        ),
        (
            "a(N,$n) :- N>$n |",
            "a(L1,L2), $n1[L1], $n[L2] :- $n1 > $n | ()",
        ),
        ("a(_IX) :- b(_IX)", "a(_IX) :- b(_IX)"),
        (
            "\\ a(_IX) :- b(_IX)",
            "a(L1), $ix[L1] :- int($ix) | b(L2), $ix[L2]",
        ),
        ("a(_IX) :- b", "a(L1), $ix[L1] :- int($ix) | b"),
        (
            "a(_IX) :- unary(_IX) | b",
            "a(L1), $ix[L1] :- unary($ix) | b",
        ),
        (
            "k \\ a(_IX,_Y) :- b(_Y)",
            "k, a(L1,_Y), $ix[L1] :- int($ix) | k, b(_Y)",
        ),
        (
            "a($x,$x) :- ground($x) |",
            "a(L1,L2), $x[L1], $x[L2] :- ground($x) | ()",
        ),
    ]);
}

#[test]
fn guards() {
    for (written, expanded) in [
        ("Z>0, Z=Y*2, X+1=Y", "$y = $x + 1, $z = $y * 2, $z > 0"),
        ("'+'($x,$x,$c)", "$c = $x + $x"),
        ("'-'(X,C)", "$c = -$x"),
        (
            "4(X), '-3.14'(F), 'red'(C)",
            "$x = 4, $f = -3.14, $c = 'red'",
        ),
        ("int(X,I), float(I,F)", "$i = int($x), $f = float($i)"),
        ("X<1,3>X", "$x < 1, 3 > $x"),
        (
            "(X<1,3>-X+1), X<1,3>=X",
            "$x < 1, 3 > -$x + 1, $x < 1, 3 >= $x",
        ),
        ("X == red, X \\== \"red\"", "$x == 'red', $x \\== \"red\""),
        ("X =:= (1-(2-3)) mod 2", "$x =:= (1 - (2 - 3)) mod 2"),
        (
            "abs(X) > lognot(X), logand(X,3,Y)",
            "abs($x) > lognot($x), $y = $x logand 3",
        ),
        ("Y = 1 + X ash 2 logior 8", "$y = (1 + ($x ash 2)) logior 8"),
        ("uniq, uniq(X+1)", "uniq, $t1 = $x + 1, uniq($t1)"),
    ] {
        let argument = if written.contains('$') { "$x" } else { "X" };
        expands(&[(
            &format!("a({argument}) :- {written} | b"),
            &format!("a(L1), $x[L1] :- {expanded} | b"),
        )]);
    }
    expands(&[(
        "{$p} :- \\+($p=(a,$q)), \\+$p=(f(b),$q) | $p",
        "{$p} :- \\+($p=(a, $q)), \\+($p=(f(L1), b(L1), $q1)) | $p",
    )]);
}

#[test]
fn quantifiers() {
    expands(&[
        ("<?>a, <3,>b, M<3>c :-", "<0,∞>a, <3,∞>b, M<3,3>c :- ()"),
        ("<1,2><2>a, a :- M1<-1,∞>b", "<1,2><2,2>a, a :- M1<-1,∞>b"),
        (
            "⟨1, 3⟩+X :- <1,3>X=f(a)",
            "<1,3>+X :- <1,3>(f(L1,X), a(L1))",
        ),
        (
            "<*>a(X) :- <*>b(X)",
            "_'<0,∞>a(X), _'<^>a(X1) :- _'<0,∞>b(X)",
        ),
        (
            "M<+>a, M'<^>b :- <^>c",
            "M''<1,∞>a, M''<^>a, M'<^>b :- <^>c",
        ),
        (
            "M<+>a(X), M<+>{b(X), $p} :- M<+>$p",
            "M'<1,∞>a(X), M'<^>a(X1), M'<1,∞>{b(X), $p}, M'<^>{b(X1), $p1} :- M'<1,∞>$p",
        ),
        (
            "<*><*>a(X,X) :-",
            "_'<0,∞>(_'<0,∞>a(X,X), _'<^>a(X1,X1)), _'<^>(_'<0,∞>a(X2,X2), _'<^>a(X3,X3)) :- ()",
        ),
        ("<+>a \\ b :-", "_'<1,∞>a, _'<^>a, b :- _'<1,∞>a"),
    ]);
}

#[test]
fn other_features_are_refused_by_name() {
    for (text, feature) in [
        ("<2>a(!X) :- b", "hyperlinks under a quantifier"),
        ("a :- <2>b(!X)", "hyperlinks under a quantifier"),
        ("a(N) :- int(N), new(H,N) | b(H)", "`new` with an attribute"),
        ("a :- make(H) | b(H)", "`make`"),
        ("a(X) :- hlground(X) | b", "`hlground`"),
        ("a(X) :- ground(X,1) | b", "`ground` with attributes"),
        ("a :- '$callback'(gettime, t)", "callbacks"),
        ("{'$callback'(zerostep)} :- a", "callbacks"),
        ("a :- [:/*inline*/ x(); :]", "inline code"),
        ("typedef t(X) { a(X) }", "`typedef`"),
        ("'$callback'('f', 1)", "callbacks"),
        ("{a}@\"host\"", "membrane pragmas"),
        ("{a}_", "membrane kinds"),
        ("a(X) :- class(X,\"set\") | b", "`class`"),
        ("{$p},{$q} :- \\+($p=a,$q=b) | $p,$q", "`\\+`"),
    ] {
        let errors = refusal(text);
        assert!(errors.to_string().contains("not supported"), "{errors}");
        assert!(
            errors.iter().any(|error| error.message.contains(feature)),
            "{errors}"
        );
    }
    assert!(
        !refusal("a(X) :- shiny(X) | b")
            .to_string()
            .contains("not supported")
    );
}

#[test]
fn a_program_knows_where_its_rules_are() {
    let text = "a. {b :- c}. r@@ d :- (e :- f). g";
    let parsed = parse_program(&Source::new("test.lmn", text)).unwrap();
    assert_eq!(
        parsed.program.to_string(),
        "a, {(b :- c)}, g. r @@ d :- (e :- f)."
    );
    let rules = parsed.program.all_rules();
    let written: Vec<_> = rules
        .iter()
        .map(|rule| &text[parsed.span_of(rule).unwrap()])
        .collect();
    assert_eq!(written, ["r@@ d :- (e :- f)", "b :- c", "e :- f"]);
}

#[test]
fn a_template_stands_alone() {
    let template = |text| parse_template(&Source::new("-e", text)).map(|term| term.to_string());
    assert_eq!(template("$p, ()").unwrap(), "$p, ()");
    assert_eq!(
        template("{$p,$q}/, <2>X=a").unwrap(),
        "{$p, $q}/, <2,2>a(X)"
    );
    template("a(X,X,X)").unwrap_err();
    template("$p, (a(X) :- b)").unwrap_err();
}
