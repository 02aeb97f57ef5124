//! Each rule of the checker: what it accepts, and the near misses that it must reject.

mod congruence;
mod negative;
mod reduction;
mod unrolling;

use lmno_semantics::check::CheckError;
use lmno_semantics::name::Ident;
use lmno_semantics::program::{Program, Semantics};
use lmno_semantics::rule::Rule;
use lmno_semantics::source::Source;
use lmno_semantics::syntax::parse;
use lmno_semantics::term::Term;

const QLMNTAL: Semantics = Semantics {
    quantified: true,
    anchor_membranes: false,
    silent_connectors: false,
};

fn term(text: &str) -> Term {
    parse(&Source::new("test", text)).unwrap()
}

fn rule(text: &str) -> Rule {
    Program::split(&term(text)).rules.remove(0)
}

fn id(text: &str) -> Ident {
    Ident::new(text)
}

#[track_caller]
fn rejected<T: std::fmt::Debug>(result: Result<T, CheckError>, words: &str) {
    match result {
        Err(CheckError::Rejected(why)) => {
            assert!(why.contains(words), "rejected for another reason: {why}")
        }
        other => panic!("not rejected: {other:?}"),
    }
}
