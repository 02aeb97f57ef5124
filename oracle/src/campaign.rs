//! Testing an engine that runs in this process.

use std::any::type_name;
use std::fmt;
use std::path::Path;

use lmno_space::{Calculus, Error, Options};
use lmno_tester::engine::{self, Answer, Listing, unless_it_panics};
use lmno_tester::plan::Plan;
use lmno_tester::report::{self, Conclusion, Description, Shard};
use lmno_tester::subject::Subject;

use crate::progress::Progress;
use crate::source::Source;

/// An engine under test. It is called on several threads at once, and a panic counts as its crash.
///
/// Nothing can stop a call that does not return, so keep within [`Question::max_states`].
pub trait Engine: Send + Sync {
    /// Runs one program.
    fn run(&self, question: &Question) -> Reply;
}

/// A program for an [`Engine`] to run.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Question<'a> {
    /// Its source text.
    pub program: &'a str,
    /// The calculus that it is in.
    pub calculus: Calculus,
    /// As in [`Options`].
    pub silent_connectors: bool,
    /// As in [`Options`].
    pub anchor_membranes: bool,
    /// The most states to list.
    pub max_states: usize,
    /// Whether every path is known to end. If not, an engine that runs one path should decline.
    pub terminates: bool,
}

/// What an [`Engine`] found. States are source text with the rules left out.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Reply {
    /// The state space.
    Space {
        /// The initial state comes first.
        states: Vec<String>,
        /// Each a source and a target, by their positions in `states`.
        transitions: Vec<(usize, usize)>,
        /// Whether those are all. If not, only what is listed is checked.
        complete: bool,
    },
    /// The end of one path.
    Final(String),
    /// The engine declines the program, for this reason.
    Unsupported(String),
}

/// The programs to try an [`Engine`] on, as the options of `lmno diff` choose them.
/// Start from `Campaign::default()` and set what you need.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Campaign {
    /// Programs of your own.
    pub programs: Vec<Source>,
    /// Every one-rule program up to this size, which is at most 7. The default is 3.
    pub enumerate: usize,
    /// How many programs to generate. The default is 10,000.
    pub generate: u64,
    /// The seed of those.
    pub seed: u64,
    /// The features, such as `guards`, that enumerated and generated programs do not have.
    pub without: Vec<String>,
    /// The calculus, the modes and the limits.
    pub options: Options,
}

/// What a [`Campaign`] found. `Display` gives it as `lmno diff` prints it.
#[derive(Debug)]
pub struct Report(report::Report);

/// A shrunk program that an [`Engine`] runs wrongly.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Failure {
    /// What went wrong, such as `missing step`.
    pub verdict: String,
    /// The program's text.
    pub program: String,
    /// The steps that bear out the verdict, if any do, for [`Certificate::verify`](crate::Certificate::verify).
    pub certificate: Option<String>,
}

struct InProcess<'a>(&'a dyn Engine);

impl engine::Engine for InProcess<'_> {
    fn ask(&self, asked: &engine::Question) -> Result<Vec<Answer>, Error> {
        let question = Question {
            program: asked.subject.text(),
            calculus: asked.calculus,
            silent_connectors: asked.subject.silent_connectors,
            anchor_membranes: asked.subject.anchor_membranes,
            max_states: asked.max_states,
            terminates: asked.terminates,
        };
        let reply = unless_it_panics(|| {
            Ok(match self.0.run(&question) {
                Reply::Space {
                    states,
                    transitions,
                    complete,
                } => engine::Reply::Space(Listing::new(states, transitions, complete)),
                Reply::Final(state) => engine::Reply::Final(state),
                Reply::Unsupported(why) => engine::Reply::Declined(engine::excerpt(&why, 100)),
            })
        });
        Ok(vec![reply?.into()])
    }

    fn lacks(&self) -> &'static [&'static str] {
        &["anchor-membranes"]
    }
}

impl Default for Campaign {
    fn default() -> Campaign {
        let Plan {
            enumerate,
            generate,
            seed,
            without,
            options,
            ..
        } = Plan::new(Options::default());
        Campaign {
            programs: Vec::new(),
            enumerate,
            generate,
            seed,
            without,
            options,
        }
    }
}

impl Campaign {
    /// Runs each program on the oracle and on `engine`, and shrinks those on which they differ. It writes no file.
    pub fn run<E: Engine>(&self, engine: &E) -> Result<Report, Error> {
        let subject = |source: &Source| Subject::new(source.text.clone(), &self.options);
        let plan = Plan {
            given: self.programs.iter().map(subject).collect(),
            enumerate: self.enumerate,
            generate: self.generate,
            seed: self.seed,
            without: self.without.clone(),
            ..Plan::new(self.options.clone())
        };
        let engine = InProcess(engine);
        let campaign = lmno_tester::campaign::Campaign::new(&plan, &engine)?;
        let description =
            Description::new(&plan, vec!["library".into(), type_name::<E>().into()], None);
        let mut report = report::Report::new(description, Shard::WHOLE, campaign.count());
        let progress = Progress::new(&self.options);
        campaign.run(&mut report, |report| {
            progress.update(|| report.progress());
            Ok(())
        })?;
        Ok(Report(report))
    }
}

impl Report {
    /// Whether every program was tried, some were compared, and the engine agreed on all of those.
    pub fn agreed(&self) -> bool {
        self.0.conclusion(true) == Conclusion::Agreed
    }

    /// One failure for each bug, the smallest first.
    pub fn failures(&self) -> Vec<Failure> {
        let groups = self.0.groups(Path::new(""));
        let failures = groups
            .iter()
            .map(|group| group.first())
            .map(|finding| Failure {
                verdict: finding.symptom.verdict.to_string(),
                program: finding.case.program.clone(),
                certificate: finding.certificate.as_ref().map(ToString::to_string),
            });
        failures.collect()
    }
}

impl fmt::Display for Report {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0.to_text(Path::new("")))
    }
}
