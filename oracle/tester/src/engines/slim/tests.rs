//! The files in `recorded` are what SLIM 2.6.0 printed for the programs beside them.

use lmno_space::Options;
use lmno_syntax::source::Source;
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

use super::*;
use crate::engines::read_engine_output;
use crate::trial::Tester;
use crate::verdict::Verdict;

macro_rules! recorded {
    ($file:literal) => {
        include_str!(concat!("recorded/", $file))
    };
}

/// An engine that always gives one reply.
struct Recorded(Reply, Blur);

impl Engine for Recorded {
    fn ask(&self, _: &Question) -> Result<Vec<Answer>, Error> {
        Ok(vec![Answer {
            mode: "",
            reply: self.0.clone(),
            blur: Some(self.1),
        }])
    }
}

fn verdict(program: &str, engine: &Recorded, silent_connectors: bool) -> Verdict {
    let options = Options::default().with(|options| options.silent_connectors = silent_connectors);
    let subject = Subject::new(Source::new("test", program), &options);
    Tester::new(engine, &options)
        .trial(&subject)
        .unwrap()
        .outcome
        .verdict()
}

fn explored(output: &str) -> Recorded {
    Recorded(
        Space::from_text(output.as_bytes()).unwrap().reply(true),
        state::as_text,
    )
}

fn ran(output: &str) -> Recorded {
    Recorded(output::read_run(output.as_bytes()), state::as_text)
}

#[test]
fn names_numbers_strings_and_rounded_floats_raise_no_alarm() {
    let program = recorded!("names.lmn");
    assert_eq!(
        verdict(program, &explored(recorded!("names.nd.txt")), false),
        Verdict::Agrees
    );
    assert_eq!(
        verdict(program, &ran(recorded!("names.run.txt")), false),
        Verdict::Agrees
    );
}

#[test]
fn one_wrong_digit_or_kind_of_atom_does() {
    for (right, wrong) in [
        ("0.333333", "0.333334"),
        ("5000000000", "705032704"),
        ("100000.", "100000"),
        ("+k", "-k"),
        ("m{", "{"),
    ] {
        let output = recorded!("names.run.txt").replace(right, wrong);
        assert_eq!(
            verdict(recorded!("names.lmn"), &ran(&output), false),
            Verdict::WrongFinalState,
            "{wrong}"
        );
    }
}

#[test]
fn a_pending_connector_is_seen() {
    let (program, stuck) = (
        recorded!("connector.lmn"),
        explored(recorded!("connector.nd.txt")),
    );
    assert_eq!(verdict(program, &stuck, false), Verdict::MissingStep);
    assert_eq!(
        verdict(program, &ran(recorded!("connector.run.txt")), false),
        Verdict::Agrees
    );
    assert_eq!(
        verdict("p(X), q(Y), {X=Y, d}.", &stuck, true),
        Verdict::Agrees
    );
    assert_eq!(
        verdict("p(X), q(X), {d}.", &stuck, false),
        Verdict::InventedStep
    );
}

#[test]
fn equal_rules_may_be_told_apart_but_nothing_else() {
    let (program, output) = (
        recorded!("equal-rules.lmn"),
        recorded!("equal-rules.nd.txt"),
    );
    assert_eq!(verdict(program, &explored(output), false), Verdict::Agrees);
    assert_eq!(
        verdict(program, &explored(&output.replace("@5", "@4")), false),
        Verdict::CountedTwice
    );
}

#[test]
fn the_text_and_the_json_give_the_same_states() {
    let program = recorded!("list.lmn");
    let json = |output: &str| {
        Recorded(
            Space::from_json(output.as_bytes()).unwrap().reply(true),
            state::as_json,
        )
    };
    assert_eq!(
        verdict(program, &explored(recorded!("list.nd.txt")), false),
        Verdict::Agrees
    );
    assert_eq!(
        verdict(program, &json(recorded!("list.json.txt")), false),
        Verdict::Agrees
    );
    let wrong = recorded!("list.json.txt").replace("\"done\"", "\"gone\"");
    assert_eq!(verdict(program, &json(&wrong), false), Verdict::MissingStep);
}

#[test]
fn a_list_that_is_printed_in_pieces_is_noticed() {
    let space = |output: &str| Space::from_text(output.as_bytes()).unwrap();
    assert!(matches!(
        space(recorded!("cut.nd.txt")).cut_result(),
        Some(Reply::IllFormed(_))
    ));
    assert!(!space(recorded!("list.nd.txt")).is_cut());
    let whole = Space::from_json(recorded!("cut.json.txt").as_bytes()).unwrap();
    assert_eq!(
        verdict(
            recorded!("cut.lmn"),
            &Recorded(whole.reply(true), state::as_json),
            false
        ),
        Verdict::Agrees
    );
}

#[test]
fn code_that_was_compiled_together_is_split_by_program() {
    let ruleset = |id: u32, loads: &[u32]| {
        let loads: String = loads
            .iter()
            .map(|id| format!("  loadruleset [1, @{id}]\n"))
            .collect();
        format!("Compiled Ruleset @{id} \n{loads}\n")
    };
    let parts = [
        ruleset(9, &[4, 5]),
        ruleset(4, &[2]),
        ruleset(2, &[1]),
        ruleset(1, &[]),
        ruleset(5, &[]),
    ];
    assert_eq!(
        compiler::split(&parts.concat()),
        Some(vec![parts[1..4].concat(), parts[4].clone()])
    );
    assert_eq!(compiler::split(&parts[..4].concat()), None);
}

#[test]
fn deep_output_is_read() {
    let deep = format!("{}b{}. ", "a(".repeat(20_000), ")".repeat(20_000));
    assert_eq!(read_engine_output(deep.as_bytes()), 1);
}

const OUTPUTS: [&str; 5] = [
    recorded!("names.nd.txt"),
    recorded!("names.run.txt"),
    recorded!("list.nd.txt"),
    recorded!("list.json.txt"),
    r#"{"id": 1, "states": ["a", "b"], "transitions": [[0, 1]]}"#,
];

proptest! {
    #![proptest_config(Config { cases: 600, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() })]

    #[test]
    fn damaged_output_is_read_in_one_way_at_most(
        output in proptest::sample::select(&OUTPUTS[..]),
        damage in proptest::collection::vec((any::<proptest::sample::Index>(), 0..6usize, any::<u8>()), 1..4),
    ) {
        let mut bytes = output.as_bytes().to_vec();
        prop_assert_eq!(read_engine_output(&bytes), 1);
        for (at, length, byte) in damage {
            let at = at.index(bytes.len());
            bytes.splice(at..bytes.len().min(at + length), [byte]);
        }
        prop_assert!(read_engine_output(&bytes) <= 1);
    }
}
