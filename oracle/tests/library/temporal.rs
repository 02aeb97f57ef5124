//! Random formulas on random small graphs, against a direct evaluation on lassos.

use lmno::{Calculus, Options, Program, Property, Verdict};
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

/// Every lasso of up to this many states is evaluated.
const LONGEST: usize = 7;

#[derive(Clone, Debug)]
enum Formula {
    Atom(&'static str),
    Unary(&'static str, Box<Formula>),
    Binary(Box<Formula>, &'static str, Box<Formula>),
}

/// For each state, whether `p` and `q` hold in it, and its successors.
type Graph = Vec<(bool, bool, Vec<usize>)>;

fn formulas() -> impl Strategy<Value = Formula> {
    let among = |words: &[&'static str]| prop::sample::select(words.to_vec());
    let atoms = among(&["p", "p", "p", "q", "q", "q", "true", "false"]).prop_map(Formula::Atom);
    atoms.prop_recursive(5, 14, 2, move |inner| {
        let unary = (among(&["!", "[]", "<>", "X"]), inner.clone());
        let binary = among(&["&&", "||", "->", "<->", "U", "U", "V", "W"]);
        prop_oneof![
            unary.prop_map(|(operator, a)| Formula::Unary(operator, a.into())),
            (inner.clone(), binary, inner).prop_map(|(a, operator, b)| Formula::Binary(
                a.into(),
                operator,
                b.into()
            )),
        ]
    })
}

fn graphs() -> impl Strategy<Value = Graph> {
    (1..=5usize).prop_flat_map(|size| {
        let state = (
            any::<bool>(),
            any::<bool>(),
            prop::collection::vec(0..size, 0..=2),
        );
        prop::collection::vec(state, size)
    })
}

impl Formula {
    fn text(&self) -> String {
        match self {
            Formula::Atom(name) => name.to_string(),
            Formula::Unary(operator, a) => format!("{operator}{}", a.text()),
            Formula::Binary(a, operator, b) => format!("({} {operator} {})", a.text(), b.text()),
        }
    }

    /// Its value at each position of a lasso whose last state steps back to `start`.
    fn on(&self, graph: &Graph, lasso: &[usize], start: usize) -> Vec<bool> {
        let next = |at: usize| if at + 1 < lasso.len() { at + 1 } else { start };
        let future = |at| std::iter::successors(Some(at), |at| Some(next(*at))).take(lasso.len());
        let (operator, operands) = match self {
            Formula::Atom(name) => (*name, vec![]),
            Formula::Unary(operator, a) => (*operator, vec![a]),
            Formula::Binary(a, operator, b) => (*operator, vec![a, b]),
        };
        let values = Vec::from_iter(operands.iter().map(|own| own.on(graph, lasso, start)));
        let (a, b) = (|at: usize| values[0][at], |at: usize| values[1][at]);
        let value = |at: usize| match operator {
            "p" => graph[lasso[at]].0,
            "q" => graph[lasso[at]].1,
            "true" | "false" => operator == "true",
            "!" => !a(at),
            "X" => a(next(at)),
            "[]" => future(at).all(a),
            "<>" => future(at).any(a),
            "&&" => a(at) && b(at),
            "||" => a(at) || b(at),
            "->" => !a(at) || b(at),
            "<->" => a(at) == b(at),
            "U" => future(at).find(|at| b(*at) || !a(*at)).is_some_and(b),
            "W" => future(at).find(|at| b(*at) || !a(*at)).is_none_or(b),
            _ => future(at).find(|at| a(*at) || !b(*at)).is_none_or(b),
        };
        (0..lasso.len()).map(value).collect()
    }
}

/// The formula's value on each lasso that starts with `path` and has at most `more` further states.
fn values(formula: &Formula, graph: &Graph, path: &[usize], more: usize) -> Vec<bool> {
    let last = path[path.len() - 1];
    let stutter = graph[last].2.is_empty().then_some(last);
    let mut found = Vec::new();
    for next in graph[last].2.iter().copied().chain(stutter) {
        let starts = (0..path.len()).filter(|at| path[*at] == next);
        found.extend(starts.map(|start| formula.on(graph, path, start)[0]));
        if more > 0 {
            found.extend(values(formula, graph, &[path, &[next]].concat(), more - 1));
        }
    }
    found
}

fn program(graph: &Graph) -> String {
    let state = |at: usize| {
        let atom = |holds: bool, text: &'static str| if holds { text } else { "" };
        format!(
            "s{at}{}{}",
            atom(graph[at].0, ", a"),
            atom(graph[at].1, ", b")
        )
    };
    let steps = (0..graph.len()).flat_map(|at| graph[at].2.iter().map(move |to| (at, *to)));
    let rules = steps.map(|(from, to)| format!(" {} :- {}.", state(from), state(to)));
    format!("{}.{}", state(0), String::from_iter(rules))
}

proptest! {
    #![proptest_config(Config {
        cases: 500,
        rng_seed: RngSeed::Fixed(17),
        failure_persistence: None,
        ..Config::default()
    })]

    #[test]
    fn a_formula_fails_exactly_if_some_lasso_breaks_it(
        formula in formulas(),
        graph in graphs(),
        setting in 0..4usize,
    ) {
        let mut options = Options::default();
        let calculi = [Calculus::Lmntal, Calculus::Qlmntal, Calculus::Dhlmntal, Calculus::Lmntal];
        options.calculus = Some(calculi[setting]);
        let program = Program::parse(&program(&graph), &options).unwrap();
        let asked = [Property::Ltl(formula.text().as_str().into(), vec!["p = a\nq = b".into()])];
        let check = if setting == 3 { program.check_fast(&asked) } else { program.check(&asked) };
        match &check.unwrap().verdicts[0].1 {
            Verdict::Holds(_) => prop_assert!(!values(&formula, &graph, &[0], LONGEST - 1).contains(&false)),
            Verdict::Fails(found) => {
                let mut run = Vec::new();
                for (state, holding) in &found.run {
                    let at: usize = state.to_string().split_once('s').unwrap().1[..1].parse().unwrap();
                    prop_assert!(run.last().map_or(at == 0, |last: &usize| graph[*last].2.contains(&at)));
                    for (name, holds) in [("p", graph[at].0), ("q", graph[at].1)] {
                        let is_named = formula.text().contains(name);
                        prop_assert_eq!(holding.contains(&name.into()), holds && is_named);
                    }
                    run.push(at);
                }
                prop_assert_eq!(found.certificate.statements().is_empty(), run.len() == 1);
                let last = run[run.len() - 1];
                match found.cycle {
                    None => prop_assert!(!values(&formula, &graph, &run, graph.len()).contains(&true)),
                    Some(start) => {
                        prop_assert_eq!(run[start], last);
                        let lasso = &run[..run.len() - usize::from(!graph[last].2.is_empty())];
                        prop_assert!(!formula.on(&graph, lasso, start)[0]);
                    }
                }
            }
            other => prop_assert!(false, "{other:?}"),
        }
    }
}
