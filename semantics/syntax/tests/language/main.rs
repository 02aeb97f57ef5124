//! Reading, checking and printing LMNtal and QLMNtal.

mod conditions;
mod files;
mod limits;
mod linking;
mod messages;
mod notation;
mod printing;
mod slim;
mod terms;

use lmno_kernel::term::Term;
use lmno_syntax as syntax;
use lmno_syntax::source::{Diagnostics, Source};

fn parse(text: &str) -> Result<Term, Diagnostics> {
    syntax::parse(&Source::new("test.lmn", text))
}

#[track_caller]
fn read(text: &str) -> Term {
    parse(text).unwrap_or_else(|errors| panic!("{errors}"))
}

#[track_caller]
fn refusal(text: &str) -> Diagnostics {
    match parse(text) {
        Ok(term) => panic!("`{text}` was read as `{term}`"),
        Err(errors) => errors,
    }
}

/// The first line of each message for `text`.
#[track_caller]
fn complaints(text: &str) -> Vec<String> {
    let errors = refusal(text);
    errors.iter().map(|error| error.message.clone()).collect()
}
