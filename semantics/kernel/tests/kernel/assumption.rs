//! The step that uses an assumed law.

use lmno_budget::Budget;
use lmno_kernel::assumption::{Assuming, Law, Move, Use, congruence};
use lmno_kernel::check::CheckError;
use lmno_kernel::derivation::{Axiom, Step};
use lmno_kernel::term::Term;
use lmno_syntax::parse_template;
use lmno_syntax::source::Source;

use crate::{id, rejected, term};

fn law(text: &str) -> Law {
    let (left, right) = text.split_once("==").unwrap();
    Law([left, right].map(|side| parse_template(&Source::new("test", side)).unwrap()))
}

/// `links` is like `X:A Y:B`, and a context like `("p", "A B", "a(A,B)")`.
fn using(links: &str, contexts: &[(&str, &str, &str)]) -> Use {
    let pairs = links
        .split_whitespace()
        .filter_map(|pair| pair.split_once(':'));
    let context = |(name, links, process): &(&str, &str, &str)| {
        (
            id(name),
            links.split_whitespace().map(id).collect(),
            term(process),
        )
    };
    Use {
        index: 0,
        backward: false,
        depth: 0,
        links: pairs.map(|(x, y)| (id(x), id(y))).collect(),
        contexts: contexts.iter().map(context).collect(),
    }
}

fn after(assumed: &str, process: &str, used: Use) -> Result<Term, CheckError> {
    let steps = [Move::Law(used.into())];
    congruence(&term(process), &steps, &[law(assumed)], &Budget::default())
}

const FLATTEN: &str = "{{$p}} == {$p}";

#[test]
fn a_law_is_used_in_both_directions_and_at_any_depth() {
    let used = using("", &[("p", "", "a(X), b")]);
    assert_eq!(
        after(FLATTEN, "{{a(X), b}}", used.clone()),
        Ok(term("{a(X), b}"))
    );
    let deep = Use {
        backward: true,
        depth: 2,
        ..used
    };
    assert_eq!(
        after(FLATTEN, "m{{a(X), b}}, c(X)", deep),
        Ok(term("m{{{a(X), b}}}, c(X)"))
    );
    let turned = using("X:A Y:B", &[("p", "A B", "{a(A,L), b(L,B)}")]);
    assert_eq!(
        after("$p[X,Y] == $p[Y,X]", "{a(A,L), b(L,B)}", turned),
        Ok(term("{a(B,L), b(L,A)}"))
    );
    assert_eq!(
        after("c == a(X), b(X)", "c", using("X:N", &[])),
        Ok(term("a(N), b(N)"))
    );
}

#[test]
fn the_subterm_must_be_that_very_instance() {
    let used = || using("", &[("p", "", "a, b")]);
    for process in [
        "{{b, a}}",
        "{a, b}",
        "m{{a, b}}",
        "{{a, b}, c}",
        "{{a, b}}, c",
    ] {
        rejected(after(FLATTEN, process, used()), "does not fit");
    }
    rejected(
        after(FLATTEN, "{{a, b}}", Use { depth: 1, ..used() }),
        "does not fit",
    );
    rejected(
        after(FLATTEN, "{{a, b}}", Use { depth: 9, ..used() }),
        "no subterm",
    );
    rejected(
        after(FLATTEN, "{{a, b}}", Use { index: 1, ..used() }),
        "not among",
    );
    rejected(
        after(FLATTEN, "{{a, b}}", using("", &[("q", "", "a, b")])),
        "no process for $p",
    );
}

#[test]
fn distinct_links_of_a_law_stay_distinct() {
    // The law follows from (E10), but this instance would not.
    let e10 = "{X=Y, (a(X), b(Z))} == X=Y, {a(X), b(Z)}";
    assert!(after(e10, "{X=Y, (a(X), b(Z))}", using("", &[])).is_ok());
    rejected(
        after(e10, "{X=Y, (a(X), b(Y))}", using("Z:Y", &[])),
        "one name",
    );
}

#[test]
fn a_context_has_just_the_links_that_it_lists() {
    let garbage = "$p[] == ()";
    assert_eq!(
        after(garbage, "a(X,X)", using("", &[("p", "", "a(X,X)")])),
        Ok(Term::null())
    );
    let out = "{$p[X]} == $p[X]";
    for (links, process) in [
        ("X", "a(X,Y)"),
        ("X Y", "a(X,Y)"),
        ("Y", "a(X)"),
        ("X X", "a(X)"),
        ("", "a"),
    ] {
        let used = using("", &[("p", links, process)]);
        rejected(
            after(out, &format!("{{{process}}}"), used),
            "just the free links",
        );
    }
}

#[test]
fn the_whole_term_stays_a_process_with_the_same_free_links() {
    let below = |used| Use { depth: 1, ..used };
    let split = "c == a(X), b(X)";
    rejected(after(split, "c, d(X)", below(using("", &[]))), "ill-formed");
    rejected(after(split, "c", using("X:x", &[])), "ill-formed");
    rejected(
        after("$p == $p, $p", "a(X,X)", using("", &[("p", "", "a(X,X)")])),
        "ill-formed",
    );
    rejected(
        after("$p == $p, $p", "a(X)", using("", &[("p", "", "a(X)")])),
        "free links",
    );
    rejected(
        after("a(X) == b", "a(X), c(X)", below(using("", &[]))),
        "free links",
    );
    let mut template = using("", &[("p", "", "()")]);
    template.contexts[0].2 = Term::context(id("q"));
    rejected(after("() == $p[]", "()", template), "ill-formed");
}

#[test]
fn the_statement_names_every_law() {
    let check = |laws: &[&str], right: &str| {
        let laws = laws.iter().map(|text| law(text)).collect();
        let steps = vec![
            Move::Axiom(Step::forward(Axiom::E2, 0)),
            Move::Law(using("", &[]).into()),
        ];
        Assuming::check(laws, term("b, a"), steps, term(right), &Budget::default())
            .map(|claim| claim.statement())
    };
    assert_eq!(
        check(&["a, b == c", FLATTEN], "c").unwrap(),
        "b, a  ≡  c  assuming  a, b == c  and  {{$p}} == {$p}"
    );
    rejected(check(&["a, b == c"], "d"), "the steps end at `c`");
    rejected(check(&[], "c"), "no law");
    for other in ["<2>a == a", "{@p} == {}", "$p[|*X] == ()"] {
        rejected(check(&["a, b == c", other], "c"), "not a pair of templates");
    }
}
