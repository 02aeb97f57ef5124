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
            blur: Some(self.1),
            ..self.0.clone().into()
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
        Space::from_text(output, None).unwrap().reply(true),
        state::as_text,
    )
}

fn ran(output: &str) -> Recorded {
    Recorded(output::read_run(output), state::as_text)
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
            Space::from_json(output, None).unwrap().reply(true),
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
    let space = |output: &str| Space::from_text(output, None).unwrap();
    assert!(matches!(
        space(recorded!("cut.nd.txt")).cut_result(),
        Some(Reply::IllFormed(_))
    ));
    assert!(!space(recorded!("list.nd.txt")).is_cut());
    let whole = Space::from_json(recorded!("cut.json.txt"), None).unwrap();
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
        batch::split(&parts.concat()),
        Some(vec![parts[1..4].concat(), parts[4].clone()])
    );
    assert_eq!(batch::split(&parts[..4].concat()), None);
}

#[test]
fn each_program_of_a_launch_keeps_its_own_modules() {
    let subject = |text| Subject::new(Source::new("test", text), &Options::default());
    let programs = [
        subject("{module(m), (a :- b)}, m.use. a(X) :- X >. 1.0 | 'x. y'."),
        subject("m."),
    ];
    assert_eq!(
        batch::join(&[&programs[0], &programs[1]], false),
        "{(:- {module(m_lmno0_), (a :- b)}, m_lmno0_.use,( a(X) :- X >. 1.0 | 'x. y'))}.\n{(:- m)}.\n"
    );
    let code = "Compiled Ruleset @3\n loadruleset [1, @1]\n loadruleset [1, @2]\n\
                Compiled Ruleset @1\n'm_lmno0_'\nCompiled SystemRuleset @2\n\nModule\n'm_lmno0_' {}\n";
    let parts = [
        "Compiled Ruleset @1\n'm'\n\nModule\n'm' {}\n",
        "Compiled SystemRuleset @2\n",
    ];
    assert_eq!(batch::split(code).unwrap(), parts);
}

#[test]
fn the_errors_of_a_launch_are_put_down_to_their_programs() {
    let errors =
        "unread at line -1\nunread at line 6\n$lmno_marker\n$lmno_marker\nrefused\n$lmno_marker\n";
    let (complaints, begun) = batch::complaints(errors);
    let wanted = [
        (1, "refused\n".into()),
        (2, "unread at line -1\nunread at line 6\n".into()),
    ];
    assert_eq!((complaints, begun), (wanted.into(), 3));
}

#[test]
fn a_space_that_stops_at_a_depth_is_compared_as_far_as_it_goes() {
    let output =
        "States\n1::{a(0). }\n2::{a(1). }\n3::{a(2). }\n\nTransitions\ninit:1\n1::2\n2::3\n3::\n\n";
    let judged = |depth| {
        let engine = Recorded(
            Space::from_text(output, depth).unwrap().reply(true),
            state::as_text,
        );
        verdict("a(0). a(X) :- X < 9, Y = X + 1 | a(Y).", &engine, false)
    };
    assert_eq!(
        [Some(2), Some(3), None].map(judged),
        [
            Verdict::Declined,
            Verdict::MissingStep,
            Verdict::MissingStep
        ]
    );
}

#[test]
fn hyperlinks_and_names_of_modules_are_read() {
    let program = "a(!H:1,!K:'x'), b(!H), c(!J), m.d(m.e), {module(m)}.";
    let output = "a(!H7:1,!H2:x). b(!H7:1). c(!H3). m.d(m.e). {module(m). }. ";
    assert_eq!(verdict(program, &ran(output), false), Verdict::Agrees);
    let wrong = ran(&output.replace("!H3", "!H7:1"));
    assert_eq!(verdict(program, &wrong, false), Verdict::WrongFinalState);
}

#[test]
fn stated_restrictions_are_known_without_a_launch() {
    let needs = |text| {
        restrictions::needs(&Subject::new(
            Source::new("test", text),
            &Options::default(),
        ))
    };
    for refused in [
        "a(b). $p[X] :- unary($p) | c(X).",
        "{$p[|*X]} :- a(*X).",
        "a(X).",
        "a(99999999999999999999).",
    ] {
        assert!(needs(refused).is_err(), "{refused}");
    }
    assert!(
        needs("a(!H). a($p) :- unary($p) | b. {$p[]} :- c.")
            .unwrap()
            .hyperlinks
    );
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
