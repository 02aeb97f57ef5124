//! Every item of the API of release 0.1.0, and nothing later. This file must keep passing as it is.

use std::fmt::{Debug, Display};
use std::hash::Hash;
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::time::Duration;

use lmno::{
    Calculus, Certificate, Equivalence, Error, Example, Limit, Options, Outcome, Program,
    SourceError, States, Steps, Template, cxt, equiv, neg, simp,
};

type Answer<T> = Result<T, Error>;

#[test]
fn the_signatures_and_traits_are_as_released() {
    fn shared<T: Send + Sync + Unpin + Debug + 'static>() {}
    fn unwinds<T: UnwindSafe + RefUnwindSafe>() {}
    fn value<T: Clone + Eq>() {}
    fn name<T: Copy + Eq + Display>() {}
    fn key<T: Hash + serde::Serialize + serde::de::DeserializeOwned>() {}
    fn error<T: std::error::Error>() {}

    shared::<(Program, Steps, States, Certificate, Equivalence, Options)>();
    shared::<(Error, SourceError, Example, Template, Outcome, Limit)>();
    unwinds::<(Program, States, Options, Error, Example, Template, Outcome)>();
    value::<(States, Template, Outcome)>();
    name::<Calculus>();
    name::<Limit>();
    key::<Calculus>();
    error::<Error>();
    error::<SourceError>();
    let _: fn(&str, &Options) -> Answer<Program> = Program::parse;
    let _: fn(&Program, &str) -> Answer<Option<Steps>> = Program::run_to;
    let _: fn(&str, &Options) -> Answer<Certificate> = Certificate::verify;
    let _: fn(&str, &str, &[&str], &Options) -> Answer<Equivalence> = equiv;
    let _: fn() -> std::process::ExitCode = lmno::main;

    let limits = [
        Limit::Time,
        Limit::Memory,
        Limit::Interrupted,
        Limit::States,
        Limit::Steps,
    ];
    let more = [
        Limit::Successors,
        Limit::Search,
        Limit::Growth,
        Limit::Cycle,
    ];
    for limit in limits.into_iter().chain(more) {
        assert!(matches!(Error::from(limit), Error::Undecided(own) if own == limit));
    }
}

#[test]
fn a_program_steps_runs_and_is_explored() -> Answer<()> {
    let mut options = Options::default();
    options.calculus = Some(Calculus::Qlmntal);
    (options.silent_connectors, options.anchor_membranes) = (true, true);
    (options.max_states, options.max_steps, options.threads) = (Some(9), Some(9), Some(1));
    (options.timeout, options.max_memory) = (Some(Duration::from_secs(600)), None);
    let program = Program::parse("a, a. a :- b. b, b :- c.", &options)?;
    assert_eq!(program.calculus().to_string(), "qlmntal");

    let steps: Steps = program.step()?;
    assert_eq!((steps.states(), steps.limit()), (vec!["a, b".into()], None));
    assert_eq!(program.run()?.states(), ["a, b", "b, b", "c"]);
    assert_eq!(program.run_to("b, b")?.unwrap().states().len(), 2);
    assert!(program.run_to("a")?.is_none());

    let States {
        states,
        transitions,
        finals,
        limit,
        ..
    } = program.certified_states()?;
    assert_eq!((states, transitions, limit), (4, 3, None));
    assert_eq!(finals, ["c"]);
    options.max_states = Some(2);
    let growing = Program::parse("a. a :- a, a.", &options)?;
    assert_eq!(growing.states()?.limit, Some(Limit::States));
    Ok(())
}

#[test]
fn a_certificate_is_stored_and_replayed() -> Answer<()> {
    let options = Options::default();
    let Equivalence::Congruent(proof) = equiv("X=Y", "Y=X", &["E8"], &options)? else {
        panic!("a connector has no direction");
    };
    assert!(proof.to_text().contains("(E9)"));
    let replayed = Certificate::verify(&proof.to_json(), &options)?;
    assert_eq!(replayed.statements(), proof.statements());
    assert!(matches!(
        equiv("a", "b", &[], &options)?,
        Equivalence::Different(_)
    ));

    let verify = |json: &str| Certificate::verify(json, &options).unwrap_err();
    assert!(matches!(
        verify(&proof.to_json().replace("E9", "E8")),
        Error::Invalid(_)
    ));
    assert!(matches!(verify("[]"), Error::Input(_)));
    Ok(())
}

#[test]
fn files_and_cases_are_read() -> Answer<()> {
    let (options, folder) = (Options::default(), tempfile::tempdir().unwrap());
    let file = |name: &str, text: &str| {
        std::fs::write(folder.path().join(name), text).unwrap();
        folder.path().join(name)
    };
    assert_eq!(
        Program::read(file("a.dhl", "a."), &options)?.calculus(),
        Calculus::Dhlmntal
    );
    assert_eq!(
        Program::read(file("a.lmn", "a."), &options)?.calculus(),
        Calculus::Lmntal
    );
    let Err(Error::Source(error)) = Program::read(file("bad.lmn", "a(X,X,X)."), &options) else {
        panic!("the Link Condition is broken");
    };
    assert!(error.clone().to_string().contains("bad.lmn"));

    let case = |states| format!(r#"{{"name": "n", "program": "a.", "states": {states}}}"#);
    let outcomes = lmno::test(file("a.jsonl", &(case(1) + "\n" + &case(2))), &options)?;
    assert!(matches!(
        &outcomes[..],
        [(_, Outcome::Passed), (_, Outcome::Failed(_))]
    ));
    assert_ne!(outcomes[0].1, Outcome::Undecided(Limit::Time));
    assert!(Error::Internal("why".into()).to_string().contains("why"));
    Ok(())
}

#[test]
fn the_papers_examples_and_functions_are_there() -> Answer<()> {
    let example = Example::all()
        .find(|own| own.name() == "program-3")
        .unwrap();
    assert!(example.title().contains("Program 3") && example.text().contains("<^>"));
    assert!(example.derive()?.to_text().contains("(NegCond)"));

    let head: Template = "{M<^>a, $p}, b".parse()?;
    let shown = |template: Template| template.without_nulls().to_string();
    assert_eq!(simp(&head).to_string(), "{(), $p}, b");
    assert_eq!(shown(cxt(&head)), "{$p, p^id}");
    assert_eq!(shown(neg("M", &head)), "{a, $p^ct, p^id}");
    Ok(())
}
