//! Whatever egg proves, the checker accepts, and with no forbidden rule.

use std::cell::Cell;

use crate::processes::{Tape, replay, rules_used};
use lmno_budget::{Budget, Limit};
use lmno_congruence::decide::{self, Method};
use lmno_congruence::egraph::{self, Effort};
use lmno_congruence::law::{LawError, Verdict, admit, decide};
use lmno_congruence::{avoid, congruent, prove};
use lmno_kernel::assumption;
use lmno_kernel::derivation::Step;
use lmno_kernel::name::{Ident, Name};
use lmno_kernel::term::{Context, Form, Kind, Term};
use lmno_syntax::parse_template;
use lmno_syntax::source::Source;
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::subsequence;
use proptest::test_runner::RngSeed;

const RULES: [&str; 10] = ["E1", "E2", "E3", "E4", "E5", "E6", "E7", "E8", "E9", "E10"];

fn assert_proves(left: &Term, steps: &[Step], right: &Term, without: &[&str]) {
    let mut term = left.clone();
    for step in steps {
        let forbidden = rules_used(&term, *step).find(|rule| without.contains(rule));
        assert_eq!(forbidden, None, "{step:?} on {term}");
        term = replay(&term, &[*step]).unwrap_or_else(|| panic!("{step:?} on {term}"));
    }
    assert_eq!(&term, right);
}

/// `term` with each atom `b(…)` turned into what `change` makes of it.
fn replace_b(term: &Term, change: &mut impl FnMut(&Term) -> Term) -> Term {
    match term.kind() {
        Kind::Atom(atom) if atom.name == Name::symbol("b") => change(term),
        _ => term.map(|operand| replace_b(operand, change)),
    }
}

/// `$p` for `b`, `$p1[X]` for `b(X)` and `$p2[X,Y]` for `b(X,Y)`.
fn context(atom: &Term) -> Term {
    let links: Vec<_> = atom.links().collect();
    if links.is_empty() {
        return Term::context(Ident::new("p"));
    }
    let name = Ident::numbered("p".into(), links.len() as u32);
    let form = Form::Closed;
    Kind::Context(Context { name, links, form }).into()
}

fn config(cases: u32) -> ProptestConfig {
    ProptestConfig {
        cases,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        max_shrink_iters: 20,
        ..ProptestConfig::default()
    }
}

fn tape() -> impl Strategy<Value = Vec<u8>> {
    vec(any::<u8>(), 120)
}

proptest! {
    #![proptest_config(config(200))]

    #[test]
    fn e4_and_e8_can_be_taken_out_of_any_proof(
        bytes in tape(),
        size in 1..=12usize,
        without in subsequence(&["E4", "E8"], 1..=2),
    ) {
        let (mut tape, budget) = (Tape(&bytes), Budget::default());
        let left = tape.process(size, "X");
        let (right, random) = tape.scramble(&left, 20, &[]);
        for steps in [random, prove(&left, &right, &budget)?.expect("a proof")] {
            assert_proves(&left, &avoid(&left, &steps, &without, &budget)?, &right, &without);
        }
    }
}

/// Run with `--nocapture` to see the shares.
#[test]
fn saturation_agrees_with_the_canonical_form() {
    let (congruences, proved, others) = (Cell::new(0), Cell::new(0), Cell::new(0));
    let (found, planned) = (Cell::new(0), Cell::new(0));
    proptest!(config(500), |(bytes in vec(any::<u8>(), 300), size in 1..=6usize, rewire: bool)| {
        let (mut tape, budget) = (Tape(&bytes), Budget::default());
        let left = tape.process(size, "X");
        let other = if rewire { tape.wire(&left, "X") } else { left.clone() };
        let (right, _) = tape.scramble(&other, 30, &[]);
        match (egraph::steps(&left, &right, &[], Effort::Full, &budget), prove(&left, &right, &budget)?) {
            (Ok(steps), Some(plan)) => {
                assert_proves(&left, &steps, &right, &[]);
                congruences.update(|n| n + 1);
                proved.update(|n| n + 1);
                found.update(|n| n + steps.len());
                planned.update(|n| n + plan.len());
            }
            (Err(Limit::Search), Some(_)) => congruences.update(|n| n + 1),
            (Err(Limit::Search), None) => others.update(|n| n + 1),
            (answer, _) => panic!("{answer:?} for {left} and {right}"),
        }
    });
    let [congruences, proved, others, found, planned] =
        [congruences, proved, others, found, planned].map(Cell::into_inner);
    println!(
        "saturation proves {proved} of {congruences} congruences, in {found} steps to the \
         planner's {planned}, and none of the {others} pairs that are not congruent"
    );
    assert!(others > 50 && found < planned);
    assert_eq!(proved, congruences);
}

/// What a law makes of a subterm, if it fits as it stands. `NEW` is a link that no process here has.
type Planting = fn(&Term) -> Option<Term>;

const LAWS: [(&str, &str, Planting); 6] = [
    ("{$p}", "{{$p}}", |term| {
        let membrane = term.as_membrane().filter(|m| m.name.is_none());
        membrane.map(|m| m.around(term.clone()))
    }),
    ("{$p, $q}", "{$p}, {$q}", |term| {
        let membrane = term.as_membrane().filter(|m| m.name.is_none())?;
        let (p, q) = membrane.contents.operands()?;
        Some(Term::list([p, q].map(|part| membrane.around(part.clone()))))
    }),
    ("m{$p}", "$p", |term| {
        let membrane = term.as_membrane().filter(|m| m.name.is_some());
        membrane.map(|m| m.contents.clone())
    }),
    ("a(X,Y)", "X=Y", |term| match term.kind() {
        Kind::Atom(a) if a.name == Name::symbol("a") && a.links.len() == 2 => {
            Some(Term::connector(a.links[0], a.links[1]))
        }
        _ => None,
    }),
    ("a(X)", "c(X,Y), d(Y)", |term| match term.kind() {
        Kind::Atom(a) if a.name == Name::symbol("a") && a.links.len() == 1 => {
            Some(template(&format!("c({},NEW), d(NEW)", a.links[0])))
        }
        _ => None,
    }),
    ("{$p[]}", "()", |term| {
        let is_garbage = term.as_membrane()?.name.is_none() && term.free_links().is_empty();
        is_garbage.then(Term::null)
    }),
];

fn template(text: &str) -> Term {
    parse_template(&Source::new("test", text)).unwrap()
}

/// `term` with the law used at the first place where it fits.
fn planted(term: &Term, law: &mut Option<Planting>) -> Term {
    match law.and_then(|law| law(term)) {
        Some(result) => {
            *law = None;
            result
        }
        None => term.map(|operand| planted(operand, law)),
    }
}

/// So no invariant refutes it, either.
#[test]
fn a_planted_use_of_a_law_is_found_among_other_laws() {
    let used = Cell::new(0);
    proptest!(config(400), |(bytes in tape(), size in 1..=5usize, laws in subsequence(&LAWS, 1..=3))| {
        let (mut tape, budget) = (Tape(&bytes), Budget::default());
        let left = tape.process(size, "X");
        let changed = laws.iter().fold(left.clone(), |term, law| planted(&term, &mut Some(law.2)));
        let (right, _) = tape.scramble(&changed, 10, &[]);
        let with = &Vec::from_iter(laws.iter().map(|(p, q, _)| admit(template(p), template(q)).unwrap()));
        let verdict = decide::processes(&left, &right, Method { with, ..Method::default() }, &budget);
        let Ok(decide::Verdict::Congruent(steps)) = verdict else {
            panic!("{verdict:?} for {left} and {right}");
        };
        prop_assert_eq!(assumption::congruence(&left, &steps, with, &budget), Ok(right));
        used.update(|n| n + usize::from(steps.iter().any(|step| step.axiom().is_none())));
    });
    assert!(used.get() > 60, "{used:?}");
}

// A search may give up on any one case below, so each test also counts those that it decides.

#[test]
fn a_derived_law_holds_in_random_instances() {
    let (derived, refuted) = (Cell::new(0), Cell::new(0));
    proptest!(config(200), |(bytes in tape(), size in 2..=5usize)| {
        let (mut tape, budget) = (Tape(&bytes), Budget::default());
        let left = tape.process(size, "X");
        let (right, _) = tape.scramble(&left, 8, &[]);
        let law = [&left, &right].map(|side| replace_b(side, &mut context));
        match decide(&law[0], &law[1], Method::default(), &budget) {
            Ok(Verdict::Derived(proof)) => {
                derived.update(|n| n + 1);
                let steps = Vec::from_iter(proof.steps.iter().map(|step| step.axiom().unwrap()));
                assert_proves(&proof.left, &steps, &proof.right, &[]);
                // A plain context takes a free link of the law, if it occurs only once.
                let plain = law[0].parts().filter(|part| **part == Term::context(Ident::new("p")));
                let taken = left.free_links().into_iter().nth(tape.below(2));
                let taken = taken.filter(|_| plain.count() == 1);
                let mut process = |b: &Term| {
                    let links = b.links().chain(taken.filter(|_| b.links().count() == 0));
                    Term::membrane(None, Term::atom(Name::symbol("c"), links.collect()))
                };
                let [p, q] = [&left, &right].map(|side| replace_b(side, &mut process));
                prop_assert!(congruent(&p, &q, &budget)?, "{p} and {q}");
            }
            Ok(Verdict::Refuted(instance)) => {
                refuted.update(|n| n + 1);
                prop_assert!(replay(&instance.left, &[]).is_some());
                prop_assert!(replay(&instance.right, &[]).is_some());
                prop_assert!(!congruent(&instance.left, &instance.right, &budget)?);
            }
            Err(error) => prop_assert_eq!(error, LawError::Undecided(Limit::Search)),
        }
    });
    assert!(
        derived.get() > 100,
        "{derived:?} derived, {refuted:?} refuted"
    );
}

#[test]
fn no_proof_uses_a_forbidden_rule() {
    let (searched, avoided) = (Cell::new(0), Cell::new(0));
    let forbidden = subsequence(&RULES, 1..=3);
    proptest!(config(100), |(bytes in tape(), size in 1..=3usize, without in forbidden)| {
        let (mut tape, budget) = (Tape(&bytes), Budget::default());
        let left = tape.process(size, "X");
        let (right, _) = tape.scramble(&left, 6, &without);
        if let Ok(steps) = egraph::steps(&left, &right, &without, Effort::Full, &budget) {
            assert_proves(&left, &steps, &right, &without);
            searched.update(|n| n + usize::from(!steps.is_empty()));
        }
        let (right, steps) = tape.scramble(&left, 6, &[]);
        if let Ok(steps) = avoid(&left, &steps, &without, &budget) {
            assert_proves(&left, &steps, &right, &without);
            avoided.update(|n| n + usize::from(!steps.is_empty()));
        }
    });
    assert!(
        searched.get() > 20 && avoided.get() > 20,
        "{searched:?}, {avoided:?}"
    );
}
