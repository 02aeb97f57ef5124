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
//! | Command | Here |
//! |---|---|
//! | `step`, `run`, `states` | [`Program`] |
//! | `equiv` | [`equiv`] |
//! | `verify` | [`Certificate::verify`] |
//! | `test` | [`test()`] |
//! | `paper` | [`Example`] |
//!
//! [`simp`], [`cxt`] and [`neg`] are the auxiliary functions of (RQ). A search that reaches a
//! [`Limit`] says so beside what it found, or with [`Error::Undecided`]; it never guesses.

#![warn(missing_docs)]

mod cli;
mod congruence;
mod fast;
mod paper;
mod summary;
mod template;

#[doc(hidden)]
pub use cli::main;
pub use congruence::equiv;
pub use lmno_semantics::budget::Limit;
pub use lmno_space::workbench::Equivalence;
pub use lmno_space::{Calculus, Certificate, Error, Options, Program, SourceError, States, Steps};
#[cfg(feature = "fuzzing")]
#[doc(hidden)]
pub use lmno_tester::engines::read_engine_output;
pub use lmno_tester::expectations::{Outcome, test};
pub use paper::Example;
pub use template::{Template, cxt, neg, simp};
