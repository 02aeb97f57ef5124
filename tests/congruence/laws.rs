//! The algebraic laws of ≡, as the canonical form decides it and the planner proves it.

use crate::processes::{Tape, replay};
use lmno_budget::Budget;
use lmno_congruence::{congruent, prove};
use lmno_kernel::name::{Link, Name};
use lmno_kernel::renaming::Renaming;
use lmno_kernel::term::Term;
use quickcheck::{Arbitrary, Gen, QuickCheck, TestResult, Testable};

/// The choices that make one instance of a law.
#[derive(Clone, Debug)]
struct Choices(Vec<u8>);

impl Arbitrary for Choices {
    fn arbitrary(g: &mut Gen) -> Choices {
        let bytes = Vec::from_iter(0..=u8::MAX);
        Choices((0..200).filter_map(|_| g.choose(&bytes).copied()).collect())
    }

    fn shrink(&self) -> Box<dyn Iterator<Item = Choices>> {
        Box::new(self.0.shrink().map(Choices))
    }
}

impl Choices {
    /// Three processes with no link in common, and the rest of the tape.
    fn processes(&self) -> ([Term; 3], Tape<'_>) {
        let mut tape = Tape(&self.0);
        let processes = ["P", "Q", "R"].map(|stem| {
            let size = tape.below(7);
            tape.process(size, stem)
        });
        (processes, tape)
    }
}

fn law<T: Testable>(property: fn(Choices) -> T) {
    let check = QuickCheck::new().rng(Gen::from_size_and_seed(100, 1));
    check.tests(200).min_tests_passed(200).quickcheck(property);
}

/// Whether `p` ≡ `q`. The decision, the planner and the checker must agree.
fn holds(p: &Term, q: &Term) -> bool {
    let budget = Budget::default();
    let decided = congruent(p, q, &budget).unwrap();
    let end = (prove(p, q, &budget).unwrap()).map(|steps| replay(p, &steps));
    assert_eq!(end, decided.then(|| Some(q.clone())), "{p} and {q}");
    decided
}

fn par(p: &Term, q: &Term) -> Term {
    Term::par(p.clone(), q.clone())
}

fn membrane(p: &Term) -> Term {
    Term::membrane(None, p.clone())
}

/// A process with the atoms and membranes of `p`, which may or may not be congruent to it.
fn relative(p: &Term, tape: &mut Tape) -> Term {
    let rewired = [p.clone(), tape.wire(p, "P")];
    let choice = tape.below(2);
    tape.scramble(&rewired[choice], 10, &[]).0
}

/// `q` with the free links of `p` in place of its own, as far as they go.
fn joined(q: &Term, p: &Term) -> Term {
    Renaming::of_links(q.free_links().into_iter().zip(p.free_links())).term(q)
}

#[test]
fn reflexive() {
    law(|choices| {
        let ([p, ..], _) = choices.processes();
        holds(&p, &p)
    });
}

#[test]
fn symmetric() {
    law(|choices| {
        let ([p, ..], mut tape) = choices.processes();
        let q = relative(&p, &mut tape);
        holds(&p, &q) == holds(&q, &p)
    });
}

#[test]
fn transitive() {
    law(|choices| {
        let ([p, ..], mut tape) = choices.processes();
        let [q, r] = [(); 2].map(|()| relative(&p, &mut tape));
        match holds(&p, &q) {
            true => TestResult::from_bool(holds(&q, &r) == holds(&p, &r)),
            false => TestResult::discard(),
        }
    });
}

#[test]
fn e1_null_is_a_unit() {
    law(|choices| {
        let ([p, ..], _) = choices.processes();
        holds(&par(&Term::null(), &p), &p)
    });
}

#[test]
fn e2_the_comma_commutes() {
    law(|choices| {
        let ([p, q, _], _) = choices.processes();
        let q = joined(&q, &p);
        holds(&par(&p, &q), &par(&q, &p))
    });
}

#[test]
fn e3_the_comma_associates() {
    law(|choices| {
        let ([p, q, r], _) = choices.processes();
        let r = joined(&r, &par(&q, &p));
        holds(&par(&p, &par(&q, &r)), &par(&par(&p, &q), &r))
    });
}

#[test]
fn e4_just_the_local_links_can_be_renamed() {
    law(|choices| {
        let ([p, ..], _) = choices.processes();
        p.link_counts().into_iter().all(|(x, count)| {
            let renamed = Renaming::of_links([(x, Link::new("Y"))]).term(&p);
            holds(&p, &renamed) == (count == 2)
        })
    });
}

#[test]
fn e5_congruence_is_kept_beside_a_process() {
    law(|choices| {
        let ([p, q, _], mut tape) = choices.processes();
        let (other, _) = tape.scramble(&p, 15, &[]);
        let q = joined(&q, &p);
        holds(&p, &other) && holds(&par(&p, &q), &par(&other, &q))
    });
}

#[test]
fn e6_membranes_are_congruent_just_when_their_contents_are() {
    law(|choices| {
        let ([p, ..], mut tape) = choices.processes();
        let q = relative(&p, &mut tape);
        holds(&membrane(&p), &membrane(&q)) == holds(&p, &q)
    });
}

#[test]
fn e7_a_loop_is_null() {
    law(|choices| {
        let ([p, q, _], _) = choices.processes();
        let x = Link::new("X");
        let inside = par(&Term::connector(x, x), &p);
        holds(&par(&membrane(&inside), &q), &par(&membrane(&p), &q))
    });
}

#[test]
fn e8_a_connector_is_symmetric() {
    law(|choices| {
        let ([p, ..], _) = choices.processes();
        let connector = joined(&Term::connector(Link::new("X"), Link::new("Y")), &p);
        let (x, y) = connector.as_connector().unwrap();
        let flipped = Term::connector(y, x);
        holds(&par(&connector, &p), &par(&flipped, &p))
            && holds(
                &par(&membrane(&connector), &p),
                &par(&membrane(&flipped), &p),
            )
    });
}

#[test]
fn e9_an_atom_absorbs_a_connector() {
    law(|choices| {
        let ([p, ..], _) = choices.processes();
        let [x, y, z] = ["X", "Y", "Z"].map(Link::new);
        let atom = |link| Term::atom(Name::symbol("a"), vec![z, link]);
        let p = joined(&p, &atom(y));
        holds(
            &par(&par(&Term::connector(x, y), &atom(x)), &p),
            &par(&atom(y), &p),
        )
    });
}

#[test]
fn e10_a_connector_crosses_a_membrane_just_when_one_of_its_links_is_inside() {
    law(|choices| {
        let ([p, ..], _) = choices.processes();
        let [x, y] = ["X", "Y"].map(Link::new);
        let connector = Term::connector(x, y);
        let ends = [vec![], vec![x], vec![y], vec![x, y]];
        ends.into_iter().all(|links| {
            let exactly_one = links.len() == 1;
            let p = par(&p, &Term::atom(Name::symbol("c"), links));
            let outside = par(&connector, &membrane(&p));
            holds(&membrane(&par(&connector, &p)), &outside) == exactly_one
        })
    });
}
