//! Holds a program's behaviour against what its case expects.

use std::collections::BTreeMap;

use lmno_budget::{Budget, Limit};
use lmno_space::explore::{Exploration, explore};
use lmno_space::interface::system::Key;
use lmno_space::lmntal::Lmntal;
use lmno_space::workbench::properties::{Engine, Property, decide};
use lmno_space::workbench::temporal::Temporal;
use lmno_space::workbench::verdict::Verdict;
use lmno_space::{Error, Program, States};
use lmno_syntax::source::{Diagnostics, Source};

use crate::cases::{Case, Expected};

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
    run_with(case, explorer, None, &mut Vec::new())
}

/// The same, with an engine other than the oracle for the case's formula, and a place for its warnings.
pub fn run_with(
    case: &Case,
    explorer: Explorer,
    engine: Option<Engine>,
    warnings: &mut Vec<String>,
) -> Result<Outcome, Error> {
    let program = match &case.source {
        Ok(source) => Program::load(source, &case.options),
        Err(unreadable) => return Ok(Outcome::Failed(unreadable.to_string())),
    };
    let loaded = program.as_ref().ok().cloned();
    let outcome = match (program, &case.expected.refused) {
        (Err(Error::Source(_)), Some(_)) => Ok(Outcome::Passed),
        (Ok(_), Some(why)) => Ok(Outcome::Failed(format!(
            "the program was accepted, but is to be refused: {why}"
        ))),
        (program, _) => program.and_then(|program| {
            let expected = &case.expected;
            let temporal = judge_formula(&program, case, engine, warnings)?;
            match temporal {
                Some(outcome @ Outcome::Failed(_)) => Ok(outcome),
                // A formula may be decided where the state space has no end.
                Some(outcome) if !expected.needs_states() => Ok(outcome),
                _ => match judge(&program, expected, &explorer(&program, expected)?)? {
                    Outcome::Passed => Ok(temporal.unwrap_or(Outcome::Passed)),
                    outcome => Ok(outcome),
                },
            }
        }),
    };
    // A case may well mean what its program is warned of, so the warnings only help to explain a failure.
    if let (Ok(Outcome::Failed(_)), Some(program)) = (&outcome, loaded) {
        let cautions = program
            .workbench()
            .downcast()
            .map(Lmntal::cautions)
            .unwrap_or_default();
        let message = |(_, own)| Diagnostics::one(program.source(), own).to_string();
        warnings.extend(cautions.into_iter().map(message));
    }
    match outcome {
        Err(Error::Undecided(limit)) => Ok(Outcome::Undecided(limit)),
        Err(error @ (Error::Source(_) | Error::Input(_))) => Ok(Outcome::Failed(error.to_string())),
        outcome => outcome,
    }
}

/// `None` if the case says nothing of a formula.
fn judge_formula(
    program: &Program,
    case: &Case,
    engine: Option<Engine>,
    warnings: &mut Vec<String>,
) -> Result<Option<Outcome>, Error> {
    let (Some(formula), Some(holds)) = (&case.expected.formula, case.expected.holds) else {
        return Ok(None);
    };
    let definitions = case.expected.propositions.iter().flatten();
    let definitions =
        definitions.map(|(name, own)| Source::new(&case.name, format!("{name} = {own}")));
    let source = Source::new(&case.name, formula);
    let temporal = Temporal::read(&source, false, &Vec::from_iter(definitions))?;
    let (asked, how) = (
        [Property::Temporal(temporal.into())],
        Exploration::new(program.options()),
    );
    let (verdicts, found) = decide(program, &asked, engine, how)?;
    warnings.extend(found.iter().map(|(_, warning)| warning.to_string()));
    Ok(Some(match (&verdicts[0], holds) {
        (Verdict::Undecided(limit), _) => Outcome::Undecided(*limit),
        (Verdict::Holds(_), false) => {
            Outcome::Failed(format!("expected `{formula}` to fail, but it holds"))
        }
        (Verdict::Fails(run), true) => Outcome::Failed(format!(
            "expected `{formula}` to hold, but {} `{}`",
            run.summary, run.states[0]
        )),
        _ => Outcome::Passed,
    }))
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
