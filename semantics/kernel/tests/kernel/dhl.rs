//! Each rule of Directed HyperFlatLMNtal: instances that the checker accepts, and near misses that it rejects.

use lmno_budget::Budget;
use lmno_kernel::dhl::derivation::Axiom::{E1, E2, E3, E8, E9};
use lmno_kernel::dhl::derivation::Inference::{R1, R2, R3, R4};
use lmno_kernel::dhl::derivation::{Alias, Axiom, Inference, Step};
use lmno_kernel::dhl::{Name, Process, Term, check};
use lmno_kernel::name::Link;
use lmno_syntax::dhl as syntax;
use lmno_syntax::source::Source;

fn process(text: &str) -> Process {
    syntax::parse_process(&Source::new("test", text)).unwrap()
}

fn at(depth: u32, axiom: Axiom) -> Step {
    Step::forward(axiom, depth)
}

fn back(depth: u32, axiom: Axiom) -> Step {
    at(depth, axiom).inverse()
}

fn e5(x: &str, y: &str) -> Axiom {
    let [x, y] = [x, y].map(Link::new);
    Axiom::E5 { x, y }
}

fn e6(x: &str, y: &str, tails: &[u32]) -> Axiom {
    let ([x, y], tails) = ([x, y].map(Link::new), tails.to_vec());
    Axiom::E6(Box::new(Alias { x, y, tails }))
}

fn e7(x: &str) -> Axiom {
    Axiom::E7 { x: Link::new(x) }
}

fn rename(from: &str, to: &str) -> Axiom {
    Axiom::Rename(
        [from, to]
            .map(|text| process(text).rules().next().unwrap().clone())
            .into(),
    )
}

fn take(from: &str, step: Step) -> Result<Process, String> {
    check::congruence(&process(from), &[step], &Budget::default())
        .map_err(|error| error.to_string())
}

/// The step leads from the one term to the other, and its inverse leads back.
#[track_caller]
fn relates(left: &str, step: Step, right: &str) {
    assert_eq!(take(left, step.clone()), Ok(process(right)));
    assert_eq!(take(right, step.inverse()), Ok(process(left)));
}

#[track_caller]
fn rejects(from: &str, step: Step, why: &str) {
    let error = take(from, step).unwrap_err();
    assert!(error.contains(why), "{error}");
}

#[test]
fn e1_to_e3_arrange_commas() {
    relates("(), X -> a", at(0, E1), "X -> a");
    rejects("X -> a, ()", at(0, E1), "(E1)");
    rejects(r"\Y.(), X -> a", at(0, E1), "(E1)");
    relates("X -> a, Y -> b", at(0, E2), "Y -> b, X -> a");
    rejects("X -> Y", at(0, E2), "(E2)");
    rejects("X -> a :- X -> b", at(0, E2), "(E2)");
    relates(
        "X -> a, (Y -> b, Z -> c)",
        at(0, E3),
        "X -> a, Y -> b, Z -> c",
    );
    rejects("X -> a, Y -> b, Z -> c", at(0, E3), "(E3)");
    rejects("X -> a, (Y -> b, Z -> c)", back(0, E3), "(E3)");
    rejects(r"X -> a, \Y.(Y -> b, Z -> c)", at(0, E3), "(E3)");
}

#[test]
fn e4_and_our_rule_reach_left_operands_and_scopes_but_not_rules() {
    relates(
        "X -> a, Y -> b, Z -> c",
        at(1, E2),
        "Y -> b, X -> a, Z -> c",
    );
    relates(r"\X.(X -> a, Y -> b)", at(1, E2), r"\X.(Y -> b, X -> a)");
    rejects("X -> a, (Y -> b, Z -> c)", at(1, E2), "(E2)");
    rejects(
        "X -> a, Y -> b :- X -> a, Y -> b",
        at(1, E2),
        "no part at depth 1",
    );
    rejects("X -> a", back(u32::MAX, E1), "no part");
}

#[test]
fn e5_renames_without_capture() {
    relates(r"\X.X -> a(X, Z)", at(0, e5("X", "Y")), r"\Y.Y -> a(Y, Z)");
    relates(
        r"\X.(X -> a, \X.X -> b)",
        at(0, e5("X", "Y")),
        r"\Y.(Y -> a, \X.X -> b)",
    );
    let renamed = take(r"\X.(X -> a, \Y.Y -> b(X))", at(0, e5("X", "Y")));
    assert_eq!(renamed, Ok(process(r"\Y.(Y -> a, \Y1.Y1 -> b(Y))")));
    rejects(r"\X.X -> a(Y)", at(0, e5("X", "Y")), "`Y` is free");
    rejects(r"\Y.\X.X -> a(Z)", at(0, e5("Y", "Z")), "`Z` is free");
    rejects(r"\Z.Z -> a(X)", at(0, e5("X", "Y")), "(E5)");
    rejects("X -> a", at(0, e5("X", "Y")), "(E5)");
}

#[test]
fn e6_removes_and_makes_an_alias() {
    relates(
        r"\X.(X -> Y, Z -> a(Y, X, X))",
        at(0, e6("X", "Y", &[1, 2])),
        "Z -> a(Y, Y, Y)",
    );
    relates(
        r"\X.(X -> Y, Y -> a(X))",
        at(0, e6("X", "Y", &[0])),
        "Y -> a(Y)",
    );
    relates(r"\X.(X -> Y, ())", at(0, e6("X", "Y", &[])), "()");
    rejects(r"\Y.(X -> Y, Y -> a)", at(0, e6("X", "Y", &[])), "(E6)");
    rejects(r"\Y.(X -> Y, Y -> a)", at(0, e6("Y", "X", &[])), "(E6)");
    rejects(r"\X.(Z -> a(X), X -> Y)", at(0, e6("X", "Y", &[0])), "(E6)");
    rejects(r"\X.(X -> Y, Z -> a(X))", at(0, e6("X", "Z", &[0])), "(E6)");
    rejects("Z -> a(X, Y)", back(0, e6("X", "Y", &[0])), "not P[Y/X]");
    rejects(r"\X.X -> a(Y)", back(0, e6("X", "Y", &[0])), "not P[Y/X]");
    rejects(
        "Z -> a(Y)",
        back(0, e6("X", "Y", &[1])),
        "does not have the tails",
    );
    rejects(
        "Z -> a(Y, Y)",
        back(0, e6("X", "Y", &[1, 0])),
        "does not have the tails",
    );
}

#[test]
fn e6_never_passes_through_a_term_that_is_no_process() {
    rejects("()", back(0, e6("X", "X", &[])), "no circular aliasing");
    rejects(
        "Z -> a(X)",
        back(0, e6("X", "X", &[0])),
        "no circular aliasing",
    );
    rejects(r"\Y.()", back(1, e6("X", "Y", &[])), "serial");
}

#[test]
fn e7_drops_only_a_creation_of_nothing() {
    relates(r"\X.()", at(0, e7("X")), "()");
    rejects(r"\X.Y -> a", at(0, e7("X")), "(E7)");
    rejects(r"\X.X -> a", at(0, e7("X")), "(E7)");
    rejects(r"\Y.()", at(0, e7("X")), "(E7)");
    rejects("Y -> a", back(0, e7("X")), "(E7)");
}

#[test]
fn e8_swaps_adjacent_creations() {
    relates(
        r"\X Y.(X -> a(Y), Y -> b)",
        at(0, E8),
        r"\Y X.(X -> a(Y), Y -> b)",
    );
    rejects(r"\X.(\Y.Y -> b, X -> a)", at(0, E8), "(E8)");
    rejects(r"\X.X -> a", at(0, E8), "(E8)");
}

#[test]
fn e9_neither_frees_nor_captures() {
    relates(r"\X.(X -> a, Y -> b)", at(0, E9), r"\X.X -> a, Y -> b");
    relates(
        r"\X.(X -> a, \X.X -> b)",
        at(0, E9),
        r"\X.X -> a, \X.X -> b",
    );
    relates(
        r"\X.(X -> a, (X -> a :- X -> b))",
        at(0, E9),
        r"\X.X -> a, (X -> a :- X -> b)",
    );
    rejects(r"\X.(X -> a, Y -> b(X))", at(0, E9), "`X` is free in Q");
    rejects(r"\X.X -> a, Y -> b(X)", back(0, E9), "`X` is free in Q");
    rejects(
        r"\X.(Y -> b, \Z.Z -> X, X -> a)",
        at(0, E9),
        "`X` is free in Q",
    );
    rejects(r"Y -> b, \X.X -> a", back(0, E9), "(E9)");
    rejects(r"\X.X -> a", at(0, E9), "(E9)");
}

#[test]
fn rules_are_the_same_up_to_link_names_only() {
    let (from, to) = (
        "a(X, Y) :- b(Y), (c(X) :- d(X))",
        "a(Y, Z) :- b(Z), (c(W) :- d(W))",
    );
    relates(from, at(0, rename(from, to)), to);
    rejects(to, at(0, rename(from, to)), "not the rule");
    for other in [
        "a(X, Y) :- b(X), (c(X) :- d(X))",
        "a(X, X) :- b(X), (c(X) :- d(X))",
        "a(X, Y) :- b(Y), (c(X) :- e(X))",
        "a(X, Y) :- (c(X) :- d(X)), b(Y)",
        "r @@ a(X, Y) :- b(Y), (c(X) :- d(X))",
    ] {
        rejects(from, at(0, rename(from, other)), "differ in more");
    }
}

fn reduce(from: &str, derivation: &[Inference]) -> Result<Process, String> {
    check::reduction(&process(from), derivation, &Budget::default())
        .map_err(|error| error.to_string())
}

#[track_caller]
fn no_step(from: &str, derivation: &[Inference], why: &str) {
    let error = reduce(from, derivation).unwrap_err();
    assert!(error.contains(why), "{error}");
}

const RULE: &str = "(X -> a :- X -> b)";

#[test]
fn r4_needs_the_very_left_hand_side() {
    assert_eq!(
        reduce(r"(), (:- \X.X -> a)", &[R4]),
        Ok(process(r"\X.X -> a, (:- \X.X -> a)"))
    );
    let stepped = reduce(&format!(r"\X.(X -> a, {RULE})"), &[R2, R4]);
    assert_eq!(stepped, Ok(process(&format!(r"\X.(X -> b, {RULE})"))));
    no_step(&format!(r"\Y.(Y -> a, {RULE})"), &[R2, R4], "(R4)");
    no_step(&format!(r"\X.(X -> c, {RULE})"), &[R2, R4], "(R4)");
    no_step(&format!(r"\X.({RULE}, X -> a)"), &[R2, R4], "(R4)");
    no_step(&format!(r"\X.X -> a, {RULE}"), &[R4], "(R4)");
    no_step(
        &format!(r"\X.(X -> a, {RULE})"),
        &[R2, R4, R4],
        "no premise",
    );
    no_step(&format!(r"\X.(X -> a, {RULE})"), &[R2], "does not start");
    no_step(
        &format!("X -> a, {RULE}"),
        &[R4],
        "free in the whole program",
    );
}

#[test]
fn r1_and_r2_keep_their_context() {
    let stepped = reduce(&format!(r"\X.(X -> a, {RULE}, c(X))"), &[R2, R1, R4]);
    assert_eq!(stepped, Ok(process(&format!(r"\X.(X -> b, {RULE}, c(X))"))));
    no_step(
        &format!(r"\X.(c(X), (X -> a, {RULE}))"),
        &[R2, R1, R4],
        "(R4)",
    );
    no_step(&format!(r"\X.(X -> a, {RULE})"), &[R1, R4], "(R1)");
    no_step(&format!(r"\X.(X -> a, {RULE}), c"), &[R2, R2, R4], "(R2)");
}

#[test]
fn r3_checks_both_congruences() {
    let from = format!(r"\Y.({RULE}, Y -> a)");
    let before = vec![at(0, e5("Y", "X")), at(1, E2)];
    let stepped = reduce(&from, &[R3(before.clone(), vec![at(1, E2)]), R2, R4]);
    assert_eq!(stepped, Ok(process(&format!(r"\X.({RULE}, X -> b)"))));
    no_step(&from, &[R3(before[1..].to_vec(), vec![]), R2, R4], "(R4)");
    no_step(&from, &[R3(before, vec![at(0, E8)]), R2, R4], "(E8)");
}

#[test]
fn reading_19_a_result_that_is_no_process_is_no_step() {
    let circular = r"\X Y.(X -> a(Y), (X -> a(Y) :- X -> Y), Y -> X)";
    no_step(circular, &[R2, R2, R1, R4], "no circular aliasing");
    no_step(
        circular,
        &[R3(vec![], vec![at(0, E8)]), R2, R2, R1, R4],
        "no circular aliasing",
    );
    let second_head = r"\X Y.(X -> a(Y), (X -> a(Y) :- X -> a, Y -> c), Y -> b)";
    no_step(second_head, &[R2, R2, R1, R4], "functional");
}

#[test]
fn a_step_invents_no_free_link() {
    let before = vec![back(0, e6("X", "Y", &[]))];
    no_step(
        "X -> Y :- X -> a",
        &[R3(before, vec![]), R2, R4],
        "`Y` is not a link of the program",
    );
    no_step(
        "(), (:-)",
        &[R3(vec![], vec![back(0, e6("X", "Y", &[]))]), R4],
        "`Y` is not a link",
    );
}

#[test]
fn a_statement_shows_the_arguments_of_every_atom() {
    let [x, y] = ["X", "Y"].map(Link::new);
    let shown = |name| format!("{:?}", Term::atom(x, name, vec![y]));
    assert_eq!(shown(Name::Int(1.into())), "X -> 1(Y)");
    assert_eq!(shown(Name::String("s".into())), "X -> \"s\"(Y)");
}

#[test]
fn a_substitution_renames_a_creation_past_every_name_in_use() {
    let (x, y) = (Link::new("X"), Link::new("Y1"));
    let primed = process(r"\Y'.(Y' -> a(X))").substitute(Link::new("Y'"), x);
    assert_eq!(format!("{primed:?}"), r"\Y1.(Y1 -> a(Y'))");
    let renamed = |text: &str| format!("{:?}", process(text).substitute(y, x));
    assert_eq!(
        renamed(r"\Y1.(Y1 -> a(X, Y7), Z -> b)"),
        r"\Y8.(Y8 -> a(Y1, Y7), Z -> b)"
    );
    assert_eq!(
        renamed(r"\Y1.(Y1 -> a(Y99999999, Y100000000), Z -> b(X))"),
        r"\Y100000001.(Y100000001 -> a(Y99999999, Y100000000), Z -> b(Y1))"
    );
}

#[test]
fn a_cursor_counts_the_rules_above_its_last_step() {
    let mut cursor = check::Cursor::new(Term::clone(&process(r"\X Y Z.(X -> a, Y -> b, Z -> c)")));
    cursor.at(5).unwrap();
    assert_eq!(cursor.premises(), (2, 3));
}

#[test]
fn e9_is_read_in_the_direction_that_is_asked_for() {
    rejects(r"\X.(X -> a, Y -> b)", back(0, Axiom::E9), "E9");
    rejects(r"\X.(X -> a), Y -> b", at(0, Axiom::E9), "E9");
}

#[test]
fn a_statement_spells_strings_and_empty_scopes_as_they_are_written() {
    let text = r#"\X.(), Y -> "a\tb""#;
    assert_eq!(format!("{:?}", *process(text)), text);
}

#[test]
fn a_long_term_is_dropped_on_a_small_stack() {
    let long = Term::list((0..200_000).map(|_| Term::creation(Link::new("X"), Term::null())));
    let small = std::thread::Builder::new().stack_size(256 << 10);
    assert!(small.spawn(move || drop(long)).unwrap().join().is_ok());
}
