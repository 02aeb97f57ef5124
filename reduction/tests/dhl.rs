//! The steps of Directed HyperFlatLMNtal: the readings, and a comparison with brute force.

use std::collections::BTreeSet;
use std::ops::ControlFlow;

use lmno_budget::Budget;
use lmno_congruence::dhl::{Net, Signature, congruent, plan};
use lmno_kernel::dhl::{Kind, Name, Process, Rule, Term, check};
use lmno_kernel::name::Link;
use lmno_reduction::dhl::{Rules, processes, warnings};
use lmno_syntax::dhl as syntax;
use lmno_syntax::source::Source;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

fn program(text: &str) -> Process {
    syntax::parse_program(&Source::new("test", text)).unwrap().0
}

/// The result of every redex, each confirmed by the checker.
fn results(source: &Process) -> Vec<Term> {
    let ((rules, state), budget) = (Rules::new(&Net::of(source)), Budget::default());
    let mut found = Vec::new();
    let search = rules.steps(&state, &budget, |redex, next| {
        let target = rules.signature.net(&next).term();
        let site = rules.site(&state, &Net::of(source), redex);
        let derivation = site
            .derivation(source, &target, plan, &budget)
            .unwrap()
            .unwrap();
        assert_eq!(
            *check::reduction(source, &derivation, &budget).unwrap(),
            target
        );
        found.push(target);
        ControlFlow::<()>::Continue(())
    });
    assert_eq!(search, Ok(None));
    found
}

fn keys(signature: &mut Signature, terms: &[Term]) -> BTreeSet<Box<[u8]>> {
    let key = |term| {
        signature
            .add(&Net::of(term))
            .key(&Budget::default())
            .unwrap()
    };
    terms.iter().map(key).collect()
}

/// The successors of `process` by `rule` are these.
#[track_caller]
fn steps(process: &str, rule: &str, successors: &[&str]) {
    let with_rule = |process: &&str| Term::clone(&program(&format!("{process}. {rule}")));
    let found = results(&program(&format!("{process}. {rule}")));
    let expected: Vec<Term> = successors.iter().map(with_rule).collect();
    let mut signature = Signature::default();
    assert!(
        keys(&mut signature, &found) == keys(&mut signature, &expected),
        "{found:#?}"
    );
}

#[test]
fn reading_18_two_free_links_match_one() {
    steps(
        r"\Z.(a(Z, Z), Z -> c)",
        "a(X, Y) :- b(X), b(Y)",
        &[r"\Z.(b(Z), b(Z), Z -> c)"],
    );
    steps(
        r"\Z.Z -> a(Z)",
        "X -> a(Y) :- X -> b(Y)",
        &[r"\Z.Z -> b(Z)"],
    );
    steps("a(c, c)", "a(X, X) :- b(X)", &[]);
    steps("a", "X -> a, Y -> a :- X -> b, Y -> b", &[]);
}

#[test]
fn reading_19_a_result_that_breaks_a_condition_is_no_step() {
    steps(r"\X.X -> a(X)", "X -> a(Y) :- X -> Y, b", &[]);
    steps("a(c)", "X -> a(Y) :- X -> Y, b", &["c, b"]);
    steps("a(b)", "a(X) :- X -> c", &[]);
}

#[test]
fn a_created_link_on_the_left_has_no_other_pointer() {
    steps("c(a)", "a :- b", &[]);
    steps("c(a)", "X -> a :- X -> b", &["c(b)"]);
    steps(r"\Z.(a(Z), c(Z), Z -> b)", "a(b) :- ok", &[]);
    steps(r"\Z.(a(Z, Z), Z -> b)", "a(b, Y) :- ok(Y)", &[]);
    steps(
        r"\Z.(a(Z, Z), Z -> b)",
        r"\L.(a(L, L), L -> b) :- ok",
        &["ok"],
    );
}

#[test]
fn an_indirection_on_the_left_takes_any_share_of_the_pointers() {
    let shared = r"\Z.(c(Z), d(Z), Z -> b)";
    let successors = [
        r"\Z.(c(Z), d(Z), Z -> b), a",
        "c(a), d(b)",
        "c(b), d(a)",
        r"\Z.(c(Z), d(Z), Z -> a), b",
    ];
    steps(shared, "X -> Y, Y -> b :- X -> a, Y -> b", &successors);
    steps(
        shared,
        r"\L.(X -> L, L -> b) :- X -> a",
        &[r"\Z.(c(Z), d(Z), Z -> a)"],
    );
    steps("", "X -> Y :- X -> a", &[]);
}

#[test]
fn a_rule_makes_a_new_copy_of_its_rules_whose_links_are_their_own() {
    steps(
        "a(c)",
        "a(X) :- a(X), (b(X) :- d(X))",
        &["a(c), (b(Y) :- d(Y))"],
    );
    steps("a, (b :- c)", "a :- (b :- c)", &["(b :- c), (b :- c)"]);
}

#[test]
fn equal_atoms_are_tried_once() {
    let atoms = vec!["a(X, b)"; 300].join(", ");
    let source = program(&format!("{atoms}, X -> c. a(X, Y), a(X, Z) :- d(Y, Z)."));
    assert_eq!(results(&source).len(), 1);
}

#[test]
fn why_not_names_what_stops_the_nearest_match() {
    let told = [
        "a. b :- c.",
        "a. a, a :- c.",
        "a(b). a(c) :- ok.",
        "a(b, b). a(X, X) :- ok.",
        "a(b), c(b). a(X), c(X) :- ok.",
        r"\X.X -> a(X). Y -> a(a(Z)) :- Y -> Z.",
        "c(a), b. a, b :- ok.",
        r"\X.X -> a(X). X -> a(Y) :- X -> Y.",
        "a(b). a(X) :- X -> c.",
        "X -> Y :- X -> a.",
        "a. a :- b.",
    ]
    .map(|text| {
        let (rules, state) = Rules::new(&Net::of(&program(text)));
        match rules.why_not(0, &state, &Budget::default()).unwrap() {
            Some(stop) => format!(
                "{text}\n    {} matched; {}",
                stop.matched.len(),
                stop.reason
            ),
            None => format!("{text}\n    fires"),
        }
    });
    insta::assert_snapshot!(told.join("\n"));
}

#[test]
fn only_doubtful_rules_get_warnings() {
    let text = "a(b).\na(X) :- c(X), (c(Y) :- d).\nd :- e.\na(X) :- X -> f.\nf :- g.\n:- e.\nX -> Y, e :- X -> Y.";
    let (program, spans) = syntax::parse_program(&Source::new("test", text)).unwrap();
    let warned = warnings(&program, &spans);
    let warned: Vec<_> = warned
        .iter()
        .map(|(_, warning)| (&text[warning.labels[0].0.clone()], &warning.message[..]))
        .collect();
    assert_eq!(
        warned,
        [
            ("a(X) :- X -> f", "this rule can never fire"),
            ("f :- g", "this rule can never fire"),
            (":- e", "this rule can fire for ever"),
            (
                "X -> Y, e :- X -> Y",
                "an indirection on a left-hand side always matches"
            ),
        ]
    );
}

/// A process of unary atoms of one name is a mapping of a set into itself: OEIS A001372.
#[test]
fn processes_are_enumerated_once_each() {
    let ((rules, _), budget) = (
        Rules::new(&Net::of(&program(r"\X.X -> a(X)"))),
        Budget::default(),
    );
    let counts =
        [0, 1, 2, 3, 4, 5].map(|size| processes(&rules.signature, size, &budget).unwrap().len());
    assert_eq!(counts, [1, 1, 3, 7, 19, 47]);
    let (rules, _) = Rules::new(&Net::of(&program("a, b, c")));
    assert_eq!(processes(&rules.signature, 3, &budget).unwrap().len(), 10);
}

/// Every choice of one number below each bound.
fn choices(bounds: &[usize]) -> Vec<Vec<usize>> {
    bounds.iter().fold(vec![Vec::new()], |so_far, &bound| {
        so_far
            .iter()
            .flat_map(|choice| (0..bound).map(move |next| [&choice[..], &[next]].concat()))
            .collect()
    })
}

/// The atom `a` with these links, or an indirection.
fn item(incoming: Link, outgoing: Vec<Link>, is_atom: bool) -> Term {
    match is_atom {
        true => Term::atom(incoming, Name::Symbol("a".into()), outgoing),
        false => Term::indirection(incoming, outgoing[0]),
    }
}

fn inner(number: usize) -> Link {
    Link::numbered("V".into(), number as u32)
}

/// Every step, from the definition. Each free link of the rule renames a link or is a new alias, each tail
/// takes any link to its atom, and every part of the result is compared with the left-hand side.
fn brute_force(atoms: &[Vec<usize>], rule: &Rule) -> Vec<Term> {
    let free: Vec<Link> = rule.left.free_links().iter().copied().collect();
    let (size, budget) = (atoms.len(), Budget::default());
    let is_atom = |term: &&Term| matches!(term.kind(), Kind::Atom(_));
    let wanted = rule.left.parts().filter(is_atom).count();
    let mut found = Vec::new();
    // Below `size`: renames that atom's link. Then aliases of an atom's link, and aliases of a free link.
    for roles in choices(&vec![2 * size + free.len(); free.len()]) {
        let name = |atom: usize| {
            roles
                .iter()
                .position(|&role| role == atom)
                .map_or(inner(atom), |at| free[at])
        };
        let end = |link: usize| {
            let way = std::iter::successors(Some(roles[link]), |&role| {
                Some(roles[role.checked_sub(2 * size)?])
            });
            way.take(free.len())
                .find(|&role| role < 2 * size)
                .map(|role| role % size)
        };
        if (0..free.len()).any(|link| {
            end(link).is_none() || (roles[link] < size && name(roles[link]) != free[link])
        }) {
            continue;
        }
        let aliases = || (0..free.len()).filter(|&link| roles[link] >= size);
        let ways_to = |atom: usize| -> Vec<Link> {
            aliases()
                .filter(|&link| end(link) == Some(atom))
                .map(|link| free[link])
                .chain([name(atom)])
                .collect()
        };
        let tails: Vec<Vec<Link>> = atoms.iter().flatten().map(|&to| ways_to(to)).collect();
        for picks in choices(&tails.iter().map(Vec::len).collect::<Vec<_>>()) {
            let mut picked = tails.iter().zip(picks).map(|(ways, pick)| ways[pick]);
            let atom = |(at, ports): (usize, &Vec<usize>)| {
                item(name(at), picked.by_ref().take(ports.len()).collect(), true)
            };
            let mut items: Vec<Term> = atoms.iter().enumerate().map(atom).collect();
            let target = |role: usize| {
                if role < 2 * size {
                    name(role - size)
                } else {
                    free[role - 2 * size]
                }
            };
            items.extend(aliases().map(|link| item(free[link], vec![target(roles[link])], false)));
            for subset in (0..1usize << items.len())
                .filter(|subset| (subset % (1 << size)).count_ones() as usize == wanted)
            {
                let part =
                    |inside: usize| (0..items.len()).filter(move |at| subset >> at & 1 == inside);
                let list = |inside| Term::list(part(inside).map(|at| items[at].clone()));
                let own = |inside| -> Vec<Link> {
                    part(inside)
                        .filter(|&at| at < size && name(at) == inner(at))
                        .map(inner)
                        .collect()
                };
                let (redex, rest) = (Term::creations(&own(1), list(1)), list(0));
                if !own(1).iter().any(|&link| rest.has_free(link))
                    && congruent(&redex, &rule.left, &budget).unwrap()
                {
                    let result =
                        Term::list([rule.right.clone(), Kind::Rule(rule.clone()).into(), rest]);
                    let result = Term::creations(&[free.clone(), own(0)].concat(), result);
                    found.extend(Process::new(result.clone()).is_ok().then_some(result));
                }
            }
        }
    }
    found
}

/// One side of a rule: `X`, `Y` and `Z` are free, `L` and `M` created.
fn sides(most: usize) -> impl Strategy<Value = Term> {
    let link = || prop::sample::select(["X", "Y", "Z", "L", "M"].map(Link::new).to_vec());
    let items = prop_oneof![
        4 => (link(), prop::collection::vec(link(), 0..2)).prop_map(|(x, ys)| item(x, ys, true)),
        1 => (link(), link(), link()).prop_map(|(x, y, z)| item(x, vec![y, z], true)),
        2 => (link(), link()).prop_map(|(x, y)| item(x, vec![y], false)),
    ];
    prop::collection::vec(items, 0..=most)
        .prop_map(|items| Term::creations(&["L", "M"].map(Link::new), Term::list(items)))
}

fn rules() -> impl Strategy<Value = Rule> {
    let left = sides(3).prop_filter("ill-formed", |left| Process::new(left.clone()).is_ok());
    (left, prop::collection::vec(sides(3), 60)).prop_filter_map(
        "no right-hand side fits",
        |(left, rights)| {
            let rules = rights.into_iter().map(|right| Rule {
                name: None,
                left: left.clone(),
                right,
            });
            let rules = rules.filter(|rule| Process::new(Kind::Rule(rule.clone()).into()).is_ok());
            rules.max_by_key(|rule| rule.right.parts().count())
        },
    )
}

#[test]
fn the_successors_are_those_of_brute_force() {
    let atoms = (1..=3usize).prop_flat_map(|size| {
        let ports = prop_oneof![3 => prop::collection::vec(0..size, 0..2), 1 => prop::collection::vec(0..size, 2)];
        prop::collection::vec(ports, size)
    });
    let cases = std::env::var("PROPTEST_CASES").map_or(400, |cases| cases.parse().unwrap());
    let config = ProptestConfig {
        cases,
        rng_seed: RngSeed::Fixed(6),
        failure_persistence: None,
        max_local_rejects: u32::MAX,
        ..Default::default()
    };
    let fired = std::cell::Cell::new(0);
    proptest!(config, |(atoms in atoms, rule in rules())| {
        let items = atoms.iter().enumerate().map(|(at, ports)| item(inner(at), ports.iter().copied().map(inner).collect(), true));
        let links: Vec<Link> = (0..atoms.len()).map(inner).collect();
        let source = Term::creations(&links, Term::list(items.chain([Kind::Rule(rule.clone()).into()])));
        let source = Process::new(source).unwrap();
        let (found, expected, mut signature) = (results(&source), brute_force(&atoms, &rule), Signature::default());
        prop_assert!(keys(&mut signature, &found) == keys(&mut signature, &expected), "{found:?} against {expected:?}");
        let (rules, state) = Rules::new(&Net::of(&source));
        prop_assert_eq!(rules.why_not(0, &state, &Budget::default()).unwrap().is_some(), found.is_empty());
        fired.set(fired.get() + u32::from(!found.is_empty()));
    });
    assert!(
        fired.get() > cases / 4,
        "only {} programs took a step",
        fired.get()
    );
}
