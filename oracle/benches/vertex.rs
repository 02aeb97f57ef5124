//! Times `lmno states --threads 1` beside the vertex interpreter's `dhli --nd`, which must be on `PATH` or in `DHLI`.
//!
//! ```sh
//! cargo bench -p lmno --bench vertex
//! ```

mod measure;

use std::process::Command;

use measure::{Measured, Result, count, lmno_states, mean};

/// `readers` equal atoms, each of which walks along one shared list of `length` elements.
fn shared_list(readers: usize, length: usize) -> String {
    let elements: Vec<String> = (0..length).map(|element| element.to_string()).collect();
    format!(
        "\\X.({}X -> [{}]).\nreader(P), P -> [E | N] :- reader(N), P -> [E | N].\n",
        "reader(X), ".repeat(readers),
        elements.join(", ")
    )
}

/// Three atoms, each of which counts to 9 by a rule for each digit. Small states are vertex's best case.
fn counters() -> String {
    let rules = |name| (0..9).map(move |digit| format!("{name}{digit} :- {name}{}.\n", digit + 1));
    "a0, b0, c0.\n".to_owned()
        + &["a", "b", "c"]
            .into_iter()
            .flat_map(rules)
            .collect::<String>()
}

/// The number on the line of `dhli`'s summary that starts with `label`.
fn summary(run: &Measured, label: &str) -> Result<u64> {
    let line = run.output.lines().find_map(|line| line.strip_prefix(label));
    Ok(line
        .ok_or("dhli printed no summary")?
        .trim_matches([' ', '=', '.'])
        .parse()?)
}

fn main() -> Result<()> {
    let dhli = std::env::var_os("DHLI").unwrap_or("dhli".into());
    let folder = tempfile::tempdir()?;
    println!(
        "| Model | States | Transitions | `dhli --nd` | `lmno states` | Ratio | With `--certify` |"
    );
    println!("|---|--:|--:|--:|--:|--:|--:|");
    for (name, program) in [
        ("3 counters", counters()),
        ("3 readers of a list of 7", shared_list(3, 7)),
    ] {
        let file = folder.path().join("model.dhl");
        std::fs::write(&file, program)?;
        let ours = mean(lmno_states(&file).args(["--threads", "1"]), 5, true)?;
        let certified = mean(
            lmno_states(&file).args(["--threads", "1", "--certify"]),
            1,
            true,
        )?;
        let theirs = mean(Command::new(&dhli).arg(&file).arg("--nd"), 1, true)?;
        let (states, transitions) = (count(&ours, "states")?, count(&ours, "transitions")?);
        if (states, transitions)
            != (
                summary(&theirs, "'# of States'(stored)")?,
                summary(&theirs, "'# of Transitions'")?,
            )
        {
            return Err(format!("lmno and dhli count differently on {name}").into());
        }
        let cell = |run: &Measured| format!("{:.3} s, {:.0} MB", run.seconds, run.megabytes);
        let ratio = theirs.seconds / ours.seconds;
        println!(
            "| {name} | {states} | {transitions} | {} | {} | {ratio:.0} | {} |",
            cell(&theirs),
            cell(&ours),
            cell(&certified)
        );
    }
    Ok(())
}
