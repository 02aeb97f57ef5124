//! Holds a program's behaviour against what its case expects.

use std::collections::BTreeMap;
use std::path::Path;

use lmno_budget::{Budget, Limit};
use lmno_space::explore::{Exploration, explore};
use lmno_space::interface::system::Key;
use lmno_space::{Error, Options, Program, States};
use lmno_syntax::source::Source;

use crate::cases::{self, Case, Corrections, Expected};

/// How a case came out.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Outcome {
    /// Every expectation was met.
    Passed,
    /// One was not. The text says which.
    Failed(String),
    /// A limit was reached before that was known.
    Undecided(Limit),
}

/// Explores a program's state space.
pub type Explorer<'a> = &'a dyn Fn(&Program, &Expected) -> Result<States, Error>;

/// Runs the cases in a `.jsonl` or `.lmntest` file, or in a folder of them, with every transition certified.
/// Gives the name and the outcome of each.
pub fn test(path: impl AsRef<Path>, options: &Options) -> Result<Vec<(String, Outcome)>, Error> {
    let cases = cases::read(path.as_ref(), options, None, &Corrections::default())?;
    cases
        .iter()
        .map(|case| {
            Ok((
                case.name.clone(),
                run(case, &|program, expected| oracle(program, expected, true))?,
            ))
        })
        .collect()
}

/// The oracle as an [`Explorer`]. It stops at a final state that settles a `.lmntest`.
pub fn oracle(program: &Program, expected: &Expected, certify: bool) -> Result<States, Error> {
    let (system, budget) = (program.system(), program.options().budget());
    let wanted = expected
        .reaches
        .as_ref()
        .map(|(process, _)| outline(program, process, true, &budget))
        .transpose()?;
    let goal = |state: &[u8], is_final: bool| {
        Ok(is_final && Some(system.outline(state, true, &budget)?) == wanted)
    };
    let exploration = Exploration {
        certify,
        goal: wanted.as_ref().map(|_| &goal as _),
        ..Exploration::new(program.options())
    };
    Ok(States::of(&explore(system, &exploration, &budget)?, system))
}

fn outline(program: &Program, process: &str, silent: bool, budget: &Budget) -> Result<Key, Error> {
    program
        .system()
        .read_outline(&Source::new("final state", process), silent, budget)
}

/// Only an internal fault is an error: anything else is the case's outcome.
pub fn run(case: &Case, explorer: Explorer) -> Result<Outcome, Error> {
    let program = match &case.source {
        Ok(source) => Program::load(source, &case.options),
        Err(unreadable) => return Ok(Outcome::Failed(unreadable.to_string())),
    };
    let outcome = match (program, &case.expected.refused) {
        (Err(Error::Source(_)), Some(_)) => Ok(Outcome::Passed),
        (Ok(_), Some(why)) => Ok(Outcome::Failed(format!(
            "the program was accepted, but is to be refused: {why}"
        ))),
        (program, _) => program.and_then(|program| {
            judge(
                &program,
                &case.expected,
                &explorer(&program, &case.expected)?,
            )
        }),
    };
    match outcome {
        Err(Error::Undecided(limit)) => Ok(Outcome::Undecided(limit)),
        Err(error @ (Error::Source(_) | Error::Input(_))) => Ok(Outcome::Failed(error.to_string())),
        outcome => outcome,
    }
}

fn judge(program: &Program, expected: &Expected, found: &States) -> Result<Outcome, Error> {
    let budget = Budget::unstoppable();
    let outlines = |processes: &[String], silent: bool| -> Result<BTreeMap<Key, String>, Error> {
        processes
            .iter()
            .map(|process| Ok((outline(program, process, silent, &budget)?, process.clone())))
            .collect()
    };
    // What an exploration has found stands even if it is incomplete; what it has not found does not.
    let complete = found.limit.is_none();
    let mut faults: Vec<String> = Vec::new();
    let counts = [
        ("states", expected.states, found.states),
        ("transitions", expected.transitions, found.transitions),
        ("final states", expected.final_count, found.finals.len()),
    ];
    for (what, wanted, count) in counts {
        if let Some(wanted) = wanted.filter(|wanted| count > *wanted || count < *wanted && complete)
        {
            faults.push(format!(
                "expected {wanted} {what}, found {count}{}",
                if complete { "" } else { " or more" }
            ));
        }
    }
    if let Some(finals) = &expected.finals {
        let silent = program.options().silent_connectors;
        let (wanted, reached) = (outlines(finals, silent)?, outlines(&found.finals, silent)?);
        let unexpected = reached.iter().filter(|(key, _)| !wanted.contains_key(*key));
        faults.extend(unexpected.map(|(_, text)| format!("unexpected final state `{text}`")));
        let missing = wanted
            .iter()
            .filter(|(key, _)| complete && !reached.contains_key(*key));
        faults.extend(missing.map(|(_, text)| format!("missing final state `{text}`")));
    }
    if let Some((process, wanted)) = &expected.reaches {
        match (
            outlines(&found.finals, true)?.contains_key(&outline(program, process, true, &budget)?),
            wanted,
        ) {
            (true, true) => return Ok(Outcome::Passed),
            (true, false) => faults.push(format!("a final state is `{}`", process.trim())),
            (false, true) if complete => {
                let finals: Vec<String> = found
                    .finals
                    .iter()
                    .take(5)
                    .map(|text| format!("`{text}`"))
                    .collect();
                faults.push(format!(
                    "no final state is `{}`; found {}",
                    process.trim(),
                    if finals.is_empty() {
                        "none".into()
                    } else {
                        finals.join(", ")
                    }
                ));
            }
            (false, _) => {}
        }
    }
    Ok(match found.limit {
        _ if !faults.is_empty() => Outcome::Failed(faults.join("\n")),
        Some(limit) => Outcome::Undecided(limit),
        None => Outcome::Passed,
    })
}
