//! States, and the questions that the command's own tests cannot ask.

use lmno::{
    Calculus, Equivalence, Error, Limit, Options, Program, Property, Scope, State, Verdict, equiv,
};

use crate::dhlmntal;

fn program(text: &str) -> Program {
    Program::parse(text, &Options::default()).unwrap()
}

fn texts(states: Vec<State>) -> Vec<String> {
    states
        .iter()
        .map(|state| state.term().to_string())
        .collect()
}

#[test]
fn a_state_keeps_its_rules_their_histories_and_its_calculus() -> Result<(), Error> {
    let programs = [
        program("n(1), n(2). n(X) :- uniq(X) | n(X), seen."),
        program("go, {a. a :- b}. go :- c, (c :- d)."),
        program("a, a, c. <1,2>a :- <1,2>b. c :- d."),
        Program::parse("a(b), c. X -> b :- X -> d. c :- e, (e :- f).", &dhlmntal())?,
    ];
    for program in &programs {
        let mut pending = vec![program.initial()?];
        while let Some(state) = pending.pop() {
            let (restarted, next) = (state.to_program()?, state.successors()?);
            assert_eq!(restarted.calculus(), program.calculus());
            let again = restarted.step()?.states();
            assert_eq!(again.len(), next.len());
            let options = if program.calculus() == Calculus::Dhlmntal {
                dhlmntal()
            } else {
                Options::default()
            };
            for own in texts(next.clone()) {
                let is_own = |other: &String| {
                    matches!(
                        equiv(&own, other, &[], &options),
                        Ok(Equivalence::Congruent(_))
                    )
                };
                assert!(again.iter().any(is_own), "{own} is not in {again:?}");
            }
            pending.extend(next);
        }
        assert_eq!(
            texts(program.initial()?.successors()?),
            program.step()?.states()
        );
    }
    Ok(())
}

#[test]
fn states_of_two_programs_are_never_equal() {
    let (a, b) = (program("a."), program("b."));
    assert_eq!(a.initial().unwrap(), a.initial().unwrap());
    assert_ne!(a.initial().unwrap(), b.initial().unwrap());
}

#[test]
fn some_of_endlessly_many_successors_are_not_passed_off_as_all() {
    let endless = program("<?>() :- <?>b.");
    let successors = endless.initial().unwrap().successors();
    assert!(matches!(
        successors,
        Err(Error::Undecided(Limit::Successors))
    ));
}

#[test]
fn verdicts_come_in_the_order_asked() {
    let asked = [
        Property::Terminating,
        Property::Never("c".into()),
        Property::Confluent,
    ];
    let check = program("a. a :- b. b :- a.").check(&asked).unwrap();
    let verdicts: Vec<&Verdict> = check.verdicts.iter().map(|(_, verdict)| verdict).collect();
    assert!(matches!(
        verdicts[..],
        [Verdict::Fails(_), Verdict::Holds(2), Verdict::Holds(2)]
    ));
}

#[test]
fn rules_of_unrelated_calculi_are_not_compared() {
    let (old, new) = (
        program("a :- b"),
        Program::parse("a :- b", &dhlmntal()).unwrap(),
    );
    assert!(matches!(
        old.compare(&new, &Scope::default()),
        Err(Error::Input(_))
    ));
    assert!(matches!(
        new.compare(&old, &Scope::default()),
        Err(Error::Input(_))
    ));
}
