//! How the fast engine's cost grows with the transitions of a state space and the steps of a path.

mod measure;
mod slim;

use std::path::Path;

use self::measure::{Result, count, lmno, lmno_states, mean};
use self::slim::Compiled;

const RUNS: usize = 3;

/// How long SLIM may take for one path, in seconds.
const PATIENCE: u64 = 10;

/// How many counters a state has. Their number of values sets the size of the space.
const DIGITS: usize = 6;

/// Counters side by side: the same molecules come again and again.
fn counters(values: usize) -> String {
    let counters: String = (0..DIGITS).map(|at| format!("digit({at}, 0). ")).collect();
    format!("{counters}digit(A, D) :- int(A), E = (D + 1) mod {values} | digit(A, E).")
}

/// The same counters in one list: every state is a new molecule.
fn linked_counters(values: usize) -> String {
    let list = ["d(0)"; DIGITS].join(", ");
    format!("list([{list}]). R = d(D) :- E = (D + 1) mod {values} | R = d(E).")
}

/// Builds a list, appends to it and adds it up.
fn list(length: usize) -> String {
    format!(
        "sum(append(make({length}), []), 0).
        R = make(N) :- N > 0, M = N - 1 | R = [N | make(M)].
        R = make(0) :- R = [].
        R = append([A | X], Y) :- R = [A | append(X, Y)].
        R = append([], Y) :- R = Y.
        sum([A | X], S) :- T = S + A | sum(X, T)."
    )
}

fn fibonacci(n: usize) -> String {
    format!(
        "r = fib({n}).
        R = fib(N) :- N >= 2, A = N - 1, B = N - 2 | R = add(fib(A), fib(B)).
        R = fib(N) :- N < 2 | R = N.
        R = add(A, B) :- C = A + B | R = C."
    )
}

fn sieve(last: usize) -> String {
    let numbers: String = (2..=last).map(|n| format!("p({n}). ")).collect();
    format!("{numbers}p(A), p(B) :- B mod A =:= 0 | p(A).")
}

/// A greedy quantifier whose copies compete for the links of a chain.
fn chain(length: usize) -> String {
    let links: String = (0..length)
        .map(|at| format!("e(X{at}, X{}), ", at + 1))
        .collect();
    format!("{links}go. go, <+>(e(X, Y), e(Y, Z)) :- <+>f(X, Z).")
}

/// A family of programs, by its name and its sizes.
type Family = (&'static str, fn(usize) -> String, &'static [usize]);

fn main() -> Result<()> {
    let scratch = tempfile::tempdir()?;
    let program = scratch.path().join("program.lmn");
    state_spaces(&program)?;
    paths(&program)
}

fn state_spaces(program: &Path) -> Result<()> {
    println!(
        "| Program | Size | States | Transitions | ns per transition | Bytes per transition |"
    );
    println!("|---|--:|--:|--:|--:|--:|");
    let families: [Family; 3] = [
        ("Counters", counters, &[5, 10]),
        ("Linked counters", linked_counters, &[5, 10]),
        ("Chain", chain, &[22, 30, 38]),
    ];
    for (name, family, sizes) in families {
        let explore = |size| {
            std::fs::write(program, family(size))?;
            let options = ["--engine", "fast", "--threads", "1"];
            mean(lmno_states(program).args(options), RUNS, true)
        };
        let start_up = explore(1)?;
        for &size in sizes {
            let run = explore(size)?;
            let (states, transitions) = (count(&run, "states")?, count(&run, "transitions")?);
            let time = (run.seconds - start_up.seconds) * 1e9 / transitions as f64;
            let memory = (run.megabytes - start_up.megabytes) * 1e6 / transitions as f64;
            println!("| {name} | {size} | {states} | {transitions} | {time:.0} | {memory:.0} |");
        }
    }
    Ok(())
}

/// Times `lmno run`, and SLIM if it is installed and ends in time.
fn paths(program: &Path) -> Result<()> {
    println!("\n| Program | Size | Steps | s | MB | ns per step | SLIM s | SLIM MB |");
    println!("|---|--:|--:|--:|--:|--:|--:|--:|");
    let families: [Family; 4] = [
        ("List", list, &[50_000, 500_000]),
        ("Fibonacci", fibonacci, &[20, 25, 30]),
        ("Sieve", sieve, &[150, 1500]),
        ("Chain", chain, &[3000, 30_000]),
    ];
    for (name, family, sizes) in families {
        let follow = |size| {
            std::fs::write(program, family(size))?;
            let options = [
                "--engine",
                "fast",
                "--format",
                "json",
                "--max-steps",
                "100000000",
            ];
            mean(lmno().arg("run").arg(program).args(options), RUNS, true)
        };
        let start_up = follow(1)?;
        let mut slim_keeps_up = name != "Chain";
        for &size in sizes {
            let run = follow(size)?;
            let steps = count(&run, "steps")?;
            let time = (run.seconds - start_up.seconds) * 1e9 / steps as f64;
            let slim = || mean(&mut Compiled::new(program)?.command(&[], PATIENCE), 1, true);
            let slim = slim_keeps_up.then(slim).and_then(Result::ok);
            slim_keeps_up = slim.is_some();
            let slim = slim.map_or("|".into(), |run| {
                format!("{:.3} | {:.0}", run.seconds, run.megabytes)
            });
            let (seconds, megabytes) = (run.seconds, run.megabytes);
            println!(
                "| {name} | {size} | {steps} | {seconds:.3} | {megabytes:.0} | {time:.0} | {slim} |"
            );
        }
    }
    Ok(())
}
