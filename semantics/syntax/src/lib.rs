//! Reading programs and printing them for people: the grammars, the abbreviations, the diagnostics,
//! and the handling of terms that the kernel has no need of.
//!
//! This crate serves `lmno`, whose API is the stable one.

pub mod dhl;
mod fresh;
mod link;
mod lmntal;
pub mod print;
pub mod source;
mod tidy;

pub use fresh::Fresh;
pub use link::{
    Libraries, Parsed, load_program, missing_builtin_rules, parse_program, place_of_operator,
};
pub use lmntal::habits::{Habits, WrittenRule};
pub use lmntal::origins::Origin;
pub use lmntal::{parse, parse_pattern, parse_template};
pub use source::size::MAX_DEPTH;
pub use tidy::{ProgramExt, TermExt};
