//! A search of one's own: finds the states in which a program is stuck, and asks why.

use std::collections::HashSet;

use lmno::{Error, Options, Program};

fn main() -> Result<(), Error> {
    let text = "idle, idle, key. idle, key :- busy. busy :- done.";
    let program = Program::parse(text, &Options::default())?;

    let mut pending = vec![program.initial()?];
    let mut seen: HashSet<_> = pending.iter().cloned().collect();
    while let Some(state) = pending.pop() {
        let successors = state.successors()?;
        if successors.is_empty() {
            println!("stuck in {}", state.term());
            for finding in state.to_program()?.why_not()?.rules {
                println!("  {}: {}", finding.rule, finding.reason.unwrap_or_default());
            }
        }
        pending.extend(
            successors
                .into_iter()
                .filter(|next| seen.insert(next.clone())),
        );
    }
    assert_eq!(seen.len(), program.states()?.states);
    Ok(())
}
