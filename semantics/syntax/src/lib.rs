//! Reading programs and printing them for people: the grammars, the abbreviations, the diagnostics,
//! and the handling of terms that the kernel has no need of.
//!
//! This crate serves `lmno`, whose API is the stable one.

pub mod dhl;
mod fresh;
mod lmntal;
pub mod print;
pub mod source;
mod tidy;

pub use fresh::Fresh;
pub use lmntal::habits::{Habits, WrittenRule};
pub use lmntal::{Parsed, parse, parse_program, parse_template};
pub use source::size::MAX_DEPTH;
pub use tidy::{ProgramExt, TermExt};
