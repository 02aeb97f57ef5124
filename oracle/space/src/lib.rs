//! Each calculus as a transition system, and the questions that can be asked of one.
//!
//! [`interface`] says what a calculus provides, [`lmntal`] and [`dhl`] provide it, and the table in
//! [`calculi`] is the one place that names them. A [`Program`], a [`Certificate`] and the
//! [`workbench`] stand on that table, and so serve every calculus.

pub mod calculi;
pub mod certificate;
pub mod dhl;
mod error;
pub mod explore;
pub mod files;
pub mod interface;
mod json;
pub mod labelled;
pub mod lmntal;
mod options;
mod program;
pub mod workbench;

pub use certificate::Certificate;
pub use error::{Error, SourceError};
pub use options::{Calculus, Options};
pub use program::{Program, States, Steps};
