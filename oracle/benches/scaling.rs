//! How the fast engine's cost grows with the transitions of a state space and the steps of a path.

mod measure;

use std::process::Command;

use self::measure::{Result, count, lmno_states, mean};

const RUNS: usize = 5;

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

fn main() -> Result<()> {
    state_spaces()?;
    paths()
}

fn state_spaces() -> Result<()> {
    let scratch = tempfile::tempdir()?;
    let program = scratch.path().join("program.lmn");
    println!("| Program | States | Transitions | ns per transition | Bytes per transition |");
    println!("|---|--:|--:|--:|--:|");
    let families = [
        ("Counters", counters as fn(usize) -> String),
        ("Linked counters", linked_counters),
    ];
    for (name, family) in families {
        let explore = |values| {
            std::fs::write(&program, family(values))?;
            let options = ["--engine", "fast", "--threads", "1"];
            mean(lmno_states(&program).args(options), RUNS, true)
        };
        let start_up = explore(1)?;
        for values in [5, 7, 10] {
            let run = explore(values)?;
            let (states, transitions) = (count(&run, "states")?, count(&run, "transitions")?);
            let time = (run.seconds - start_up.seconds) * 1e9 / transitions as f64;
            let memory = (run.megabytes - start_up.megabytes) * 1e6 / transitions as f64;
            println!("| {name} | {states} | {transitions} | {time:.0} | {memory:.0} |");
        }
    }
    Ok(())
}

/// Appends to a list that a rule builds first and another consumes last, so that no large term is read or written.
fn paths() -> Result<()> {
    let rules = "
        R = make(N) :- N > 0, M = N - 1 | R = [x | make(M)].
        R = make(0) :- R = [].
        R = append([A | X], Y) :- R = [A | append(X, Y)].
        R = append([], Y) :- R = Y, done.
        done, list([x | X]) :- done, list(X).";
    println!("\n| Elements appended | Steps | ns per step |\n|--:|--:|--:|");
    let append = |length: usize| {
        let program = format!("list(append(make({length}), [])). {rules}");
        let mut command = Command::new(env!("CARGO_BIN_EXE_lmno"));
        command.args([
            "run", "--engine", "fast", "--format", "json", "-e", &program,
        ]);
        mean(command.args(["--max-steps", "100000000"]), RUNS, true)
    };
    let start_up = append(0)?;
    for length in [10_000, 100_000, 1_000_000] {
        let run = append(length)?;
        let steps = count(&run, "steps")?;
        let time = (run.seconds - start_up.seconds) * 1e9 / steps as f64;
        println!("| {length} | {steps} | {time:.0} |");
    }
    Ok(())
}
