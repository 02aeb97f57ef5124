//! `lmno equiv`, `lmno law` and `lmno contrast`: questions about the calculus itself.

use std::path::PathBuf;

use clap::Args;

use super::common::{Common, caution, one_of};
use super::{Answer, coq};
use crate::{Equivalence, Error, Method, Program, Programs, Prover, contrast};

/// Prove P ≡ Q, or say what tells them apart
#[derive(Args)]
#[command(after_help = "Examples:\n  lmno equiv 'X=Y' 'Y=X' --without E8,E4\n  \
                        lmno equiv '{{{a}}}' '{a}' --with '{{$p}} == {$p}'")]
pub(super) struct Equiv {
    /// A process, or a quantified rule; @FILE reads it from a file
    #[arg(allow_negative_numbers = true)]
    p: String,
    /// Another
    #[arg(allow_negative_numbers = true)]
    q: String,
    #[command(flatten)]
    rules: Rules,
    /// Who looks for the proof. egraph uses saturation alone, and refutes nothing [default: both]
    #[arg(long, value_parser = one_of([("egraph", Prover::Egraph), ("planner", Prover::Planner)]))]
    by: Option<Prover>,
}

/// Derive a proposed congruence law from (E1)–(E10), or refute it
#[derive(Args)]
#[command(after_help = "Example:\n  lmno law '{$p}, {$q}' '{$p, $q}'")]
pub(super) struct Law {
    /// A template, in which $p stands for any process, or a quantified rule; @FILE reads it from a file
    p: String,
    /// Another
    q: String,
    #[command(flatten)]
    rules: Rules,
}

/// The changes to the rules of congruence.
#[derive(Args)]
struct Rules {
    /// Rules that the proof must not use
    #[arg(long, value_name = "RULES", value_delimiter = ',')]
    without: Vec<String>,
    /// A further law that the proof may use, such as '{{$p}} == {$p}'; may be repeated
    #[arg(long, value_name = "'P == Q'", allow_hyphen_values = true)]
    with: Vec<String>,
}

/// Find the smallest program on which two semantics take different steps
#[derive(Args)]
#[command(after_help = "Example:\n  lmno contrast qlmntal qlmntal,anchor-membranes")]
pub(super) struct Contrast {
    /// A calculus and its switches, such as lmntal or qlmntal,anchor-membranes,silent-connectors
    a: String,
    /// Another
    b: String,
    /// Programs to explore in both [default: every small program of one rule]
    files: Vec<PathBuf>,
    /// The most atoms, membranes, contexts, quantifiers and links in the head of a small program, and in its process
    #[arg(long, value_name = "N", default_value_t = 4, conflicts_with = "files", value_parser = clap::value_parser!(u8).range(1..=8))]
    up_to: u8,
}

impl Rules {
    fn method(&self, by: Option<Prover>, common: &Common) -> Result<Method, Error> {
        let names = self.without.iter();
        let laws = self.with.iter().map(|law| common.operand("--with", law));
        Ok(Method {
            by,
            without: (names.map(|name| name.trim().trim_matches(['(', ')']).into())).collect(),
            with: laws.collect::<Result<_, _>>()?,
        })
    }
}

impl Equiv {
    pub fn run(&self, common: &Common) -> Result<Answer, Error> {
        let (p, q) = (common.operand("P", &self.p)?, common.operand("Q", &self.q)?);
        let method = self.rules.method(self.by, common)?;
        let verdict = method.equiv(p, q, &common.options())?;
        if common.is_coq() {
            return match verdict {
                Equivalence::Congruent(proof) => coq::certificate(&proof, common),
                Equivalence::Different(why) => coq::no(&format!("not congruent: {why}")),
            };
        }
        common.print(&verdict)?;
        Ok(match verdict {
            Equivalence::Congruent(_) => Answer::Yes,
            Equivalence::Different(_) => Answer::No,
        })
    }
}

impl Law {
    pub fn run(&self, common: &Common) -> Result<Answer, Error> {
        let (p, q) = (common.operand("P", &self.p)?, common.operand("Q", &self.q)?);
        let method = self.rules.method(None, common)?;
        let verdict = method.law(p, q, &common.options())?;
        common.print(&verdict)?;
        Ok(match verdict {
            crate::Law::Holds(_) => Answer::Yes,
            crate::Law::Fails(_) => Answer::No,
        })
    }
}

impl Contrast {
    pub fn run(&self, common: &Common) -> Result<Answer, Error> {
        let sources = self.files.iter().map(|file| common.source(file));
        let sources = sources.collect::<Result<Vec<_>, _>>()?;
        for source in &sources {
            // One that cannot be read is reported below.
            let _ = Program::load(source.clone(), &common.options()).inspect(caution);
        }
        let programs = match self.files[..] {
            [] => Programs::UpTo(self.up_to.into()),
            _ => Programs::Given(sources),
        };
        let found = contrast(&self.a, &self.b, &programs, &common.options())?;
        common.print(&found)?;
        Ok(match found.differ() {
            true => Answer::No,
            false => Answer::unless(found.limit()),
        })
    }
}
