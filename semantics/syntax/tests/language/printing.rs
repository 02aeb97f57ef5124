//! What is printed reads back.

use std::hash::{BuildHasher, Hash};

use lmno_kernel::name::{Float, Ident, Link, Name};
use lmno_kernel::program::Program;
use lmno_kernel::renaming::Renaming;
use lmno_kernel::term::{Kind, Term};
use lmno_kernel::wellformed;
use lmno_syntax::print::{Author, Style, authored, compact, portable, wrapped};
use lmno_syntax::source::Source;
use lmno_syntax::{Habits, ProgramExt, TermExt};
use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::RngSeed;
use rustc_hash::{FxBuildHasher, FxHashMap};

use crate::{parse, read, terms};

fn hash(value: impl Hash) -> u64 {
    FxBuildHasher.hash_one(value)
}

fn sorted(mut hashes: Vec<u64>) -> Vec<u64> {
    hashes.sort();
    hashes
}

/// A number that (E1)–(E9) keep and that a changed name, port or membrane alters.
/// Links are coloured by their ends, round after round; a free link keeps its name.
fn fingerprint(term: &Term) -> u64 {
    fn colour(
        term: &Term,
        place: u64,
        old: &FxHashMap<Link, u64>,
        new: &mut FxHashMap<Link, u64>,
    ) -> u64 {
        let colours = term.items().map(|item| match item.kind() {
            Kind::Atom(atom) => {
                let links: Vec<_> = atom.links.iter().map(|link| old.get(link)).collect();
                let own = hash((place, &atom.name, links));
                for (port, link) in atom.links.iter().enumerate() {
                    let sum = new.entry(*link).or_default();
                    *sum = sum.wrapping_add(hash((own, port)));
                }
                own
            }
            Kind::Membrane(m) => colour(&m.contents, hash((place, m.name)), old, new),
            _ => hash(item),
        });
        hash((place, sorted(colours.collect())))
    }
    let term = without_connectors(term);
    let free = term.free_links().into_iter().map(|link| (link, hash(link)));
    let free: FxHashMap<Link, u64> = free.collect();
    let (mut result, mut old) = (0, free.clone());
    for _ in 0..6 {
        let mut new = free.clone();
        result = colour(&term, 0, &old, &mut new);
        old = new;
    }
    result
}

/// `term` with the two links of each connector made one, and the connector left out.
fn without_connectors(term: &Term) -> Term {
    let counts = term.link_counts();
    let connectors = term.parts().filter_map(Term::as_connector);
    let mut ends = connectors.flat_map(|(x, y)| [(x, y), (y, x)]);
    match ends.find(|(x, y)| x != y && counts[x] == 2) {
        Some(renamed) => {
            let term = Renaming::of_links([renamed]).term(term);
            without_connectors(
                &term.filtered(&|item| item.as_connector().is_none_or(|(x, y)| x != y)),
            )
        }
        None => term.filtered(&|item| item.as_connector().is_none()),
    }
}

const FRAGMENTS: &[&str] = &[
    "a",
    "X",
    "Y",
    "1",
    "$p",
    "@p",
    "*Z",
    "(",
    ")",
    "[",
    "]",
    "{",
    "}",
    "}/",
    ",",
    ",",
    ". ",
    "|",
    ":-",
    "\\",
    "\\+",
    "=",
    "+",
    "-",
    "<",
    ">",
    "<2>",
    "<*>",
    "<1,3>",
    "<^>",
    "@@",
    "int",
    "uniq",
    "applied",
    "!X",
    "!Y:1",
    "><",
    "m.a",
    "new",
    "'$system'",
    "'",
    "\"",
    "é",
];

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 1500,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn exact_text_reads_back(term in terms::process(true), width in 0..60usize) {
        prop_assert_eq!(wellformed::process(&term), Ok(()));
        prop_assert_eq!(&read(&term.to_string()), &term, "{}", term);
        prop_assert_eq!(&read(&wrapped(&term, width)), &term, "{}", term);
        let program = Program::split(&term);
        prop_assert_eq!(Program::split(&read(&program.to_string())), program);
    }

    #[test]
    fn compact_text_reads_back_as_the_same_graph(term in terms::process(false)) {
        let text = compact(&term);
        prop_assert_eq!(fingerprint(&read(&text)), fingerprint(&term), "{} for {}", text, term);
    }

    #[test]
    fn authored_text_reads_back_as_the_same_graph(term in terms::process(false), other in terms::process(false)) {
        for model in [term.to_string(), compact(&term), compact(&other)] {
            let term = read(&compact(&term));
            let text = as_in(&model, &term);
            prop_assert_eq!(fingerprint(&read(&text)), fingerprint(&term), "{} for {}", text, term);
        }
    }

    #[test]
    fn any_text_is_refused_or_reads_back(fragments in proptest::collection::vec(select(FRAGMENTS), 0..12)) {
        match parse(&fragments.concat()) {
            Ok(term) => prop_assert_eq!(read(&term.to_string()), term),
            Err(errors) => prop_assert!(errors.to_string().contains("test.lmn:1:")),
        }
    }
}

#[test]
fn the_fingerprint_tells_graphs_apart() {
    let same = |p, q| fingerprint(&read(p)) == fingerprint(&read(q));
    assert!(same("f(a,b,Z)", "Z=f(X,b), a(X)"));
    assert!(!same("f(a,b)", "f(b,a)"));
    assert!(!same("f(X,Y)", "f(Y,X)"));
    assert!(!same("f(X), {a(X)}", "{f(X)}, a(X)"));
}

#[test]
fn compact_text_uses_the_notation() {
    for text in [
        "()",
        "r([1,-2,3.5,\"s\"]), s([a|T]), t([])",
        "f((1 + 2) * 3,4 - (5 - 6),k : v)",
        "m{+X, p(q(r))}, a(X), {}",
        "a(X,Y), b(Y,X)",
        "a(X,Y,c(d)), b(Y,X), q([1,f(2)|T],T)",
        "p(f(X),g(Y)), q(X,Y,a)",
    ] {
        assert_eq!(compact(&read(text)), text);
    }
    assert_eq!(compact(&read("'.'(1,[2],X)")), "X=[1,2]");
    assert_eq!(compact(&read("5(K), gauge(K)")), "gauge(5)");
}

/// `term` in the notation of the text `model`.
fn as_in(model: &str, term: &Term) -> String {
    let habits = &Habits::of(&Source::new("model", model));
    let named = &habits.links;
    let style = Style {
        author: Author { habits, named },
        marks: &[],
        quantifier: &|quantifier| quantifier,
        rule: &ToString::to_string,
    };
    authored(term, &style).text
}

#[test]
fn authored_text_is_what_was_written() {
    for text in [
        "r=[3,1,2], X=f(a), g(X)",
        "a(X), b(X), c(d), L1=[], e(L1)",
        "x(y(z(K)),K), f({a, g(b)})",
        "r=T, f(a)=U, g(T,U)",
        "k : v, 1 + 2 < 4",
    ] {
        assert_eq!(as_in(text, &read(text)), text);
    }
    assert_eq!(as_in("r=f(a)", &read("f(a,r)")), "r=f(a)");
}

#[test]
fn wrapped_text_fits_its_width() {
    let text = "queue([alpha, beta]), cell{open, door(D), {key(D)}}.
        move @@ cell{open, $p, @p}, queue([H|T]) :- unary(H), H \\== none | cell{$p, @p, item(H)}, queue(T)";
    let lines = wrapped(&read(text), 40);
    assert!(lines.lines().all(|line| line.len() <= 40), "{lines}");
    insta::assert_snapshot!(lines);
}

#[test]
fn id_atoms_are_named_after_their_context() {
    let id = |context| Name::Id(Ident::new(context)).to_string();
    assert_eq!([id("γ"), id("p1^ct")], ["γ^id", "(p1^ct)^id"]);
}

#[test]
fn portable_names_are_those_of_the_compiler() {
    for (name, spelling) in [
        (Name::symbol("a"), Some("a")),
        (Name::symbol("it's"), Some("'it''s'")),
        (Name::symbol("mod"), Some("'mod'")),
        (Name::Int((-3).into()), Some("'-3'")),
        (Name::Float(Float::new(2e-5)), Some("'2e-5'")),
        (Name::String("a\"b".into()), Some(r#""a\"b""#)),
        (Name::symbol("3"), None),
        (Name::symbol("1d"), None),
        (Name::Int(u64::MAX.into()), None),
    ] {
        assert_eq!(portable(&name).as_deref(), spelling);
    }
}
