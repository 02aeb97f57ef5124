//! Engines that run in the test's own process.

use lmno::{Campaign, Certificate, Engine, Error, Options, Question, Reply, Report};

struct Scripted(fn() -> Reply);

impl Engine for Scripted {
    fn run(&self, _: &Question) -> Reply {
        self.0()
    }
}

fn campaign(program: &str) -> Campaign {
    let mut campaign = Campaign::default();
    (campaign.enumerate, campaign.generate) = (0, 0);
    campaign.programs.push(program.into());
    campaign
}

fn tried(reply: fn() -> Reply) -> Report {
    campaign("a. a :- b.").run(&Scripted(reply)).unwrap()
}

fn space(states: &[&str], transitions: &[(usize, usize)]) -> Reply {
    Reply::Space {
        states: states.iter().map(ToString::to_string).collect(),
        transitions: transitions.into(),
        complete: true,
    }
}

#[test]
fn only_the_right_answer_is_agreement() {
    assert!(tried(|| space(&["a", "b"], &[(0, 1)])).agreed());
    let declined = tried(|| Reply::Unsupported("too hard".into()));
    assert!(!declined.agreed() && declined.failures().is_empty());
    assert!(declined.to_string().contains("nothing was compared"));
}

#[test]
fn a_missing_step_comes_with_its_proof_and_names_no_file() {
    let report = tried(|| space(&["a"], &[]));
    let failure = &report.failures()[0];
    assert_eq!(failure.verdict, "missing step");
    Certificate::verify(failure.certificate.as_ref().unwrap(), &Options::default()).unwrap();
    assert!(!report.agreed() && !report.to_string().contains("lmno diff"));
}

#[test]
fn a_panic_and_a_stray_index_are_the_engines_faults() {
    assert_eq!(tried(|| panic!("oops")).failures()[0].verdict, "crash");
    let stray = tried(|| space(&["a"], &[(0, 9)]));
    assert_eq!(stray.failures()[0].verdict, "ill-formed output");
}

#[test]
fn a_bad_campaign_is_refused() {
    let run = |campaign: &Campaign| campaign.run(&Scripted(|| space(&[], &[])));
    assert!(matches!(run(&campaign("a(")), Err(Error::Source(_))));
    let mut huge = campaign("a.");
    huge.enumerate = 8;
    assert!(matches!(run(&huge), Err(Error::Input(_))));
}
