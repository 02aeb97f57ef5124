//! The reference semantics checker for LMNtal, QLMNtal and Directed HyperFlatLMNtal.
//!
//! Search proposes, and a small checker decides: every step that this crate reports is a
//! derivation in the published rules, which the checker has replayed.
//!
//! ```
//! use lmno::{Certificate, Options, Program};
//!
//! let options = Options::default();
//! let program = Program::parse("a(X), b(X), a(Y), b(Y). <+>a(X) :- <+>c(X).", &options)?;
//! let steps = program.step()?;
//! assert_eq!(steps.states().len(), 1);
//! println!("{}", steps.certificate().to_text());
//!
//! // A certificate can be stored, and replayed by the checker alone.
//! let replayed = Certificate::verify(&steps.certificate().to_json(), &options)?;
//! assert_eq!(replayed.statements(), steps.certificate().statements());
//! # Ok::<(), lmno::Error>(())
//! ```
//!
//! | To | Start from | `cargo run --example` |
//! |---|---|---|
//! | Build and walk terms | [`Term`] | `terms` |
//! | `step`, `run`, and walk their trees | [`Program::step`], [`Certificate::derivations`] | `derivation` |
//! | List the successors of any state | [`Program::initial`], [`Program::state_space`] | `successors` |
//! | Write an answer in any format | [`Render`] | `render` |
//! | `check`, `why-not`, `compare`, `equiv`, `law` | [`Program::check`], [`Program::why_not`], [`Program::compare`], [`equiv`], [`law`] | `workbench` |
//! | Try a new law or a changed premise | [`Method`], [`contrast`] | |
//! | Test an engine | [`Engine`], [`Campaign`] | `engine` |
//! | `verify`, `test`, `paper` | [`Certificate::verify`], [`test()`], [`Suite`], [`Example`] | |
//!
//! [`simp`], [`cxt`] and [`neg`] are the auxiliary functions of (RQ). A search that reaches a
//! [`Limit`] says so beside what it found, or with [`Error::Undecided`]; it never guesses.

#![warn(missing_docs)]

mod campaign;
mod certificate;
mod cli;
mod derivation;
mod program;
mod progress;
mod questions;
mod render;
mod source;
mod terms;
mod view;

/// The code on the manual's page is compiled too.
#[cfg(doctest)]
#[doc = include_str!("../../docs/library.md")]
struct Manual;

pub use campaign::{Campaign, Engine, Failure, Question, Reply, Report};
pub use certificate::Certificate;
#[doc(hidden)]
pub use cli::main;
pub use derivation::{Derivation, Inference, Judgement};
#[doc(inline)]
pub use lmno_budget::Limit;
#[doc(inline)]
pub use lmno_space::{Calculus, Error, Options, SourceError, States};
#[cfg(feature = "fuzzing")]
#[doc(hidden)]
pub use lmno_tester::engines::read_engine_output;
#[doc(inline)]
pub use lmno_tester::expectations::Outcome;
pub use program::Program;
pub use questions::check::{Check, Counterexample, Property, Verdict, Warning};
pub use questions::compare::{Comparison, Difference, Firings, Scope};
pub use questions::congruence::{Equivalence, Instance, Law, Method, Prover, equiv, law};
pub use questions::contrast::{Contrast, Programs, contrast};
pub use questions::paper::Example;
pub use questions::state::State;
pub use questions::states::StateSpace;
pub use questions::steps::Steps;
pub use questions::test::{Outcomes, Suite, test};
pub use questions::why_not::{Finding, WhyNot};
pub use render::{Format, Render, Style};
pub use source::Source;
pub use terms::{Kind, Name, Template, Term, cxt, neg, simp};
