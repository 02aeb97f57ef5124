//! The congruence of Directed HyperFlatLMNtal, held against the checker and against brute force.

use lmno_budget::{Budget, Limit};
use lmno_congruence::dhl::{Graph, Net, Signature, Vertex, congruent, difference, plan, prove};
use lmno_congruence::egraph::{Effort, dhl_processes};
use lmno_kernel::dhl::derivation::{Alias, Axiom, Step};
use lmno_kernel::dhl::{Name, Process, Term, check};
use lmno_kernel::name::Link;
use lmno_syntax::dhl as syntax;
use lmno_syntax::source::Source;
use proptest::prelude::*;
use proptest::sample::Index;
use proptest::test_runner::RngSeed;
use rustc_hash::FxHashMap;

fn process(text: &str) -> Process {
    syntax::parse_process(&Source::new("test", text)).unwrap()
}

fn search(p: &Term, q: &Term, without: &[&str], budget: &Budget) -> Result<Vec<Step>, Limit> {
    dhl_processes(p, q, without, Effort::Full, budget)
}

#[track_caller]
fn assert_proves(steps: &[Step], p: &Process, q: &Process) {
    assert!(
        check::congruence(p, steps, &Budget::default()).unwrap() == *q,
        "{p:?} and {q:?}"
    );
}

#[test]
fn laws_are_proved() {
    for (p, q) in [
        ("a, b", "b, (), a"),
        (r"\X.a", "a"),
        (r"\X.X -> Y", "()"),
        (r"\X.(a(X), X -> Y)", "a(Y)"),
        (r"\X Y.(a(X, Y), X -> Y, Y -> b)", r"\Z.(Z -> b, a(Z, Z))"),
        (r"\X.(X -> a(Y), \Y.Y -> b(X))", r"\Z.(Z -> a(Y), b(Z))"),
        (
            r"\X Y.(X -> a(Y), Y -> b(X))",
            r"\X Y.(X -> b(Y), Y -> a(X))",
        ),
        (r"\X.X -> a, \X.X -> b, X -> c", r"X -> c, b, a"),
        ("(a(X) :- b(X)), (c :- d)", "(c :- d), (a(Y) :- b(Y))"),
    ] {
        let (p, q, budget) = (process(p), process(q), Budget::default());
        let saturate = |p: &Term, q: &Term, budget: &Budget| search(p, q, &[], budget).map(Some);
        for prover in [plan, prove, saturate] {
            assert_proves(&prover(&p, &q, &budget).unwrap().unwrap(), &p, &q);
            assert_proves(&prover(&q, &p, &budget).unwrap().unwrap(), &q, &p);
        }
    }
}

#[test]
fn traps_are_told_apart() {
    let pairs = [
        ("X -> a", "Y -> a"),
        ("X -> a", "a"),
        ("X -> Y", "Y -> X"),
        ("X -> Y", "()"),
        (r"\Y.(X -> Y, Y -> a)", "X -> a"),
        (r"\X.(a(X, X), X -> b)", "a(b, b)"),
        (r"\X.X -> a(X)", r"\Y.Y -> a(X)"),
        ("a(b), c(d)", "a(d), c(b)"),
        (
            r"\X Y.(X -> a(Y), Y -> a(X))",
            r"\X.X -> a(X), \X.X -> a(X)",
        ),
        ("a(b(c), b(d))", "a(b(d), b(c))"),
        ("a :- b", "(a :- b), (a :- b)"),
        ("a, b :- c", "b, a :- c"),
        ("1", "'1'"),
    ];
    let told = pairs.map(|(left, right)| {
        let (p, q, budget) = (process(left), process(right), Budget::default());
        assert_eq!(prove(&p, &q, &budget), Ok(None));
        assert_eq!(search(&p, &q, &[], &budget), Err(Limit::Search));
        format!("{left}  |  {right}\n    {}", difference(&p, &q))
    });
    insta::assert_snapshot!(told.join("\n"));
}

#[test]
fn egg_finds_short_proofs_and_avoids_what_is_forbidden() {
    let found = |p: &str, q: &str, without: &[&str]| {
        let (p, q) = (process(p), process(q));
        let steps = search(&p, &q, without, &Budget::default()).ok()?;
        assert_proves(&steps, &p, &q);
        Some(
            steps
                .iter()
                .map(|step| step.axiom.name())
                .collect::<Vec<_>>()
                .join(" "),
        )
    };
    assert_eq!(found(r"\X.X -> a", r"\Y.Y -> a", &[]).unwrap(), "E5");
    assert_eq!(
        found(r"\X.(Z -> a(X), X -> Y)", "Z -> a(Y)", &[]).unwrap(),
        "E2 E6"
    );
    assert_eq!(found(r"\X.Y -> a", "Y -> a", &[]).unwrap(), "E1 E9 E7 E1");
    assert!(
        found(
            r"\X.(X -> Y, Z -> a(X))",
            r"\W.(W -> Y, Z -> a(W))",
            &["E5"]
        )
        .is_some()
    );
    assert!(found(r"\X Y.(X -> a, Y -> b)", r"\Y X.(X -> a, Y -> b)", &["E8"]).is_some());
    assert_eq!(found(r"\X.X -> a", r"\Y.Y -> a", &["E5"]), None);
}

const LINKS: [&str; 3] = ["X", "Y", "Z"];

/// Every primitive step from `p` with names from [`LINKS`], and where it leads.
fn neighbours(p: &Process) -> Vec<Process> {
    let mut axioms = vec![Axiom::E1, Axiom::E2, Axiom::E3, Axiom::E8, Axiom::E9];
    for x in LINKS.map(Link::new) {
        axioms.push(Axiom::E7 { x });
        for y in LINKS.map(Link::new) {
            axioms.push(Axiom::E5 { x, y });
            let shares = [vec![], vec![0], vec![1], vec![0, 1]];
            axioms.extend(shares.map(|tails| Axiom::E6(Box::new(Alias { x, y, tails }))));
        }
    }
    let spine = std::iter::successors(Some(&**p), |term| term.parts().nth(1));
    let places = spine.zip(0..).flat_map(|(_, depth)| {
        axioms
            .iter()
            .map(move |axiom| Step::forward(axiom.clone(), depth))
    });
    let steps = places.flat_map(|step| [step.clone(), step.inverse()]);
    steps
        .filter_map(|step| check::congruence(p, &[step], &Budget::default()).ok())
        .collect()
}

/// Every term over two link names with at most `most` constructors.
fn small_terms(most: usize) -> Vec<Term> {
    let links = ["X", "Y"].map(Link::new);
    let mut leaves = vec![Term::null()];
    for x in links {
        leaves.push(Term::atom(x, Name::Symbol("a".into()), vec![]));
        leaves.extend(links.map(|y| Term::atom(x, Name::Symbol("a".into()), vec![y])));
        leaves.extend(links.map(|y| Term::indirection(x, y)));
    }
    let mut by_size = vec![Vec::new(), leaves];
    for size in 2..=most {
        let mut terms: Vec<Term> = by_size[size - 1]
            .iter()
            .flat_map(|p| links.map(|x| Term::creation(x, p.clone())))
            .collect();
        for (left, right) in (1..size - 1).map(|left| (&by_size[left], &by_size[size - 1 - left])) {
            terms.extend(
                left.iter()
                    .flat_map(|p| right.iter().map(|q| Term::molecule(p.clone(), q.clone()))),
            );
        }
        by_size.push(terms);
    }
    by_size.concat()
}

/// No step leaves a key's class, and the checker connects all of a class: so the classes are those of ≡.
#[test]
fn keys_are_exact_on_every_small_process() {
    let (mut signature, budget) = (Signature::default(), Budget::default());
    let mut key = |p: &Process| signature.add(&Net::of(p)).key(&budget).unwrap();
    let mut classes: FxHashMap<Box<[u8]>, Process> = FxHashMap::default();
    for p in small_terms(5)
        .into_iter()
        .filter_map(|term| Process::new(term).ok())
    {
        let class = key(&p);
        for next in neighbours(&p) {
            assert!(
                Process::new(Term::clone(&next)).is_ok(),
                "{p:?} to {next:?}"
            );
            assert_eq!(key(&next), class, "{p:?} to {next:?}");
        }
        let first = classes.entry(class).or_insert_with(|| p.clone());
        assert_proves(&plan(&p, first, &budget).unwrap().unwrap(), &p, first);
    }
    assert!(classes.len() > 50, "{}", classes.len());
}

/// Atoms of one name, each with these targets.
fn graphs(size: u32) -> impl Strategy<Value = Vec<Vec<u32>>> {
    prop::collection::vec(prop::collection::vec(0..size, 0..3), size as usize)
}

fn graph(atoms: &[Vec<u32>]) -> Graph {
    let vertex = |ports: &Vec<u32>| Vertex {
        label: ports.len() as u32,
        ports: ports[..].into(),
    };
    Graph {
        vertices: atoms.iter().map(vertex).collect(),
        rules: Vec::new(),
    }
}

/// The same atoms, with atom `i` at position `to[i]`.
fn permuted(atoms: &[Vec<u32>], to: &[u32]) -> Vec<Vec<u32>> {
    let mut moved = atoms.to_vec();
    for (ports, &at) in atoms.iter().zip(to) {
        moved[at as usize] = ports.iter().map(|&target| to[target as usize]).collect();
    }
    moved
}

fn written(atoms: &[Vec<u32>]) -> Process {
    let link = |number: u32| Link::numbered("L".into(), number);
    let atom = |(at, ports): (u32, &Vec<u32>)| {
        Term::atom(
            link(at),
            Name::Symbol("a".into()),
            ports.iter().map(|&to| link(to)).collect(),
        )
    };
    let links: Vec<Link> = (0..atoms.len() as u32).map(link).collect();
    Process::new(Term::creations(
        &links,
        Term::list((0..).zip(atoms).map(atom)),
    ))
    .unwrap()
}

fn shuffles(size: u32) -> impl Strategy<Value = Vec<u32>> {
    Just((0..size).collect::<Vec<u32>>()).prop_shuffle()
}

fn seeded(cases: u32) -> ProptestConfig {
    ProptestConfig {
        cases,
        rng_seed: RngSeed::Fixed(6),
        failure_persistence: None,
        ..Default::default()
    }
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn a_rewired_graph_keeps_its_key_exactly_when_some_permutation_fits(atoms in graphs(4), at in 0..4usize, to in 0..4u32) {
        let mut rewired = atoms.clone();
        rewired[at].iter_mut().take(1).for_each(|port| *port = to);
        let orders = (0..256).map(|code: u32| [0, 2, 4, 6].map(|shift| code >> shift & 3));
        let mut orders = orders.filter(|order| (0..4).all(|at| order.contains(&at)));
        let key = |atoms: &[Vec<u32>]| graph(atoms).key(&Budget::default());
        prop_assert_eq!(key(&atoms) == key(&rewired), orders.any(|order| permuted(&atoms, &order) == rewired));
    }

    #[test]
    fn shuffled_and_nested_graphs_are_proved_congruent((atoms, to) in (1..40u32).prop_flat_map(|size| (graphs(size), shuffles(size)))) {
        let p = written(&atoms);
        let q = Process::new(Net::of(&written(&permuted(&atoms, &to))).term()).unwrap();
        assert_proves(&plan(&p, &q, &Budget::default()).unwrap().unwrap(), &p, &q);
        prop_assert_eq!(congruent(&p, &process(&syntax::abbreviated(&q).to_string()), &Budget::default()), Ok(true));
    }
}

proptest! {
    #![proptest_config(seeded(100))]

    #[test]
    fn egg_finds_the_way_back_from_a_random_walk(atoms in graphs(4), walk in prop::collection::vec(any::<Index>(), 1..12)) {
        let p = written(&atoms);
        let q = walk.iter().fold(p.clone(), |q, choice| choice.get(&neighbours(&q)).clone());
        let steps = search(&p, &q, &[], &Budget::default());
        prop_assert!(steps.is_ok(), "{p:?} and {q:?}");
        assert_proves(&steps?, &p, &q);
        assert_proves(&prove(&q, &p, &Budget::default()).unwrap().unwrap(), &q, &p);
    }
}

#[test]
fn large_symmetric_graphs_are_decided() {
    const SIZE: u32 = 10_000;
    let to: Vec<u32> = (0..SIZE).map(|at| at * 7919 % SIZE).collect();
    let shapes: [fn(u32) -> Vec<u32>; 5] = [
        |_| vec![],
        |at| vec![(at + 1) % SIZE],
        |at| vec![(at + 1) % SIZE, (at + SIZE - 1) % SIZE],
        |_| vec![0],
        |at| vec![at / 2],
    ];
    let keys = shapes.map(|shape| {
        let atoms: Vec<Vec<u32>> = (0..SIZE).map(shape).collect();
        let key = |atoms: &[Vec<u32>]| graph(atoms).key(&Budget::default()).unwrap();
        assert!(key(&atoms) == key(&permuted(&atoms, &to)));
        key(&atoms)
    });
    assert!(keys.windows(2).all(|pair| pair[0] != pair[1]));
}

#[test]
fn a_proof_grows_in_proportion_to_a_nested_list() {
    let length = |elements: usize| {
        let list = format!("[{}]", vec!["a"; elements].join(", "));
        let (p, q) = (
            process(&format!("b, {list}")),
            process(&format!("{list}, b")),
        );
        let steps = plan(&p, &q, &Budget::default()).unwrap().unwrap();
        assert_proves(&steps, &p, &q);
        steps.len()
    };
    assert!(length(2000) < 11 * length(200));
}
