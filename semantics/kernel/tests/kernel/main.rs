//! Each rule of the checker: what it accepts, and the near misses that it must reject.

mod assumption;
mod certificate;
mod congruence;
mod crosswise;
mod cut;
mod dhl;
mod guard;
mod hyperlinks;
mod negative;
mod reduction;
mod roles;
mod terms;
mod unrolling;

use lmno_kernel::check::CheckError;
use lmno_kernel::name::Ident;
use lmno_kernel::program::{Program, Semantics};
use lmno_kernel::rule::Rule;
use lmno_kernel::term::Term;
use lmno_syntax::source::Source;
use lmno_syntax::{ProgramExt, parse};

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
