//! Generated programs of the whole language, held against the checker. `LMNO_PROGRAMS` sets how many.

use lmno_space::explore::{Exploration, explore};
use lmno_space::interface::workbench::Finding;
use lmno_space::{Certificate, Error, Options, Program};

use super::*;
use crate::languages::language::generated;

/// A few programs have more matches than a quick test can try.
fn is_quick(text: &str, options: &Options) -> Result<(), Error> {
    let program = Program::parse(text, options)?;
    let system: &lmno_space::lmntal::Lmntal = program.workbench().downcast().unwrap();
    let budget = &options.budget().with_search(50_000);
    let state = system.reducer.key(&system.parsed.program, budget)?;
    match system.reducer.successors(&state, usize::MAX, 3, budget) {
        (_, Some(limit @ lmno_budget::Limit::Search)) => Err(limit.into()),
        _ => Ok(()),
    }
}

fn for_each_program(property: impl Fn(&str, &Options) -> Result<(), Error>) {
    let count = std::env::var("LMNO_PROGRAMS").map_or(600, |count| count.parse().unwrap());
    let mut undecided = 0;
    for subject in generated(&Lmntal, count, &[]) {
        let options = subject.options(&Options::default().with(|options| {
            options.max_states = Some(12);
            options.max_steps = Some(3);
            options.search = Some(2_000_000);
        }));
        match is_quick(subject.text(), &options).and_then(|()| property(subject.text(), &options)) {
            Ok(()) => {}
            Err(Error::Undecided(_)) => undecided += 1,
            Err(error) => panic!("{error}\n{}\n{options:?}", subject.text()),
        }
    }
    assert!(
        5 * undecided <= count,
        "{undecided} of {count} were undecided"
    );
}

#[test]
fn every_transition_is_certified_and_every_certificate_reads_back() {
    for_each_program(|text, options| {
        let program = Program::parse(text, options)?;
        let states = program.states()?;
        if states.limit.is_none() {
            assert_eq!(program.certified_states()?, states, "{text}");
        }
        for steps in [program.step()?, program.run()?] {
            let replayed = Certificate::verify(&steps.certificate().to_json(), options)?;
            assert_eq!(
                replayed.statements(),
                steps.certificate().statements(),
                "{text}"
            );
        }
        Ok(())
    });
}

/// In a membrane marked `/`, it is the checker's own matcher that says whether the program has a step.
#[test]
fn the_two_matchers_agree_on_what_is_stable() {
    for_each_program(|text, options| {
        let options = options.with(|options| options.silent_connectors = false);
        let wrapped = Program::parse(
            &format!("outer{{$p, @p}}/ :- $p.\nouter{{\n{text}\n}}."),
            &options,
        )?;
        let finding = wrapped.workbench().why_not(&options.budget())?.remove(0);
        let steps = Program::parse(text, &options)?.step()?;
        if steps.states().is_empty() && steps.limit().is_none() {
            // There may be other steps: a connector of two free links leaves by (R4).
            assert!(finding.fires == Ok(true), "{text}");
            assert_eq!(wrapped.step()?.limit(), None, "{text}");
        } else if steps.limit().is_none() {
            assert!(finding.reason.contains("not stable"), "{text}");
        }
        Ok(())
    });
}

#[test]
fn no_rule_that_fires_is_said_never_to() {
    for_each_program(|text, options| {
        let program = Program::parse(text, options)?;
        let findings = program.workbench().why_not(&options.budget())?;
        let system: &lmno_space::lmntal::Lmntal = program.workbench().downcast().unwrap();
        let (terms, semantics) = (&system.parsed.program, system.reducer.semantics());
        for (rule, warning) in lmno_reduction::warnings(terms, semantics, &options.budget()) {
            let fires = |finding: &Finding| {
                finding.fires == Ok(true) && finding.rule.to_string() == rule.to_string()
            };
            assert!(
                !matches!(warning, lmno_reduction::Warning::NeverFires(_))
                    || !findings.iter().any(fires),
                "{text}"
            );
        }
        Ok(())
    });
}

/// The fast engine's single run keeps its own account of what may fire, which its exploration does not use.
#[test]
fn a_fast_run_ends_in_a_final_state() {
    for_each_program(|text, options| {
        let program = Program::parse(text, options)?;
        let system: &lmno_space::lmntal::Lmntal = program.workbench().downcast().unwrap();
        let budget = options.budget().with_search(100_000);
        let engine = lmno_engine::Engine::new(&system.parsed.program, system.reducer.semantics());
        let Some(run) = engine
            .run(50, &budget)
            .ok()
            .filter(|run| run.limit.is_none())
        else {
            return Ok(());
        };
        let space = explore(program.system(), &Exploration::new(options), &budget)?;
        let end = system.reducer.key(&run.state, &budget)?;
        assert_eq!(
            system.reducer.successors(&end, 1, 1, &budget).0,
            [],
            "{text}"
        );
        let is_reached = space.finals.iter().any(|&state| *space.key(state) == *end);
        assert!(is_reached || space.limit.is_some(), "{text}");
        Ok(())
    });
}
