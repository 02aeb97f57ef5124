//! Reading LMNtal and QLMNtal: from source text to well-formed terms.
//!
//! The lexer and the grammar give a tree of what was written, whose abbreviations
//! are then expanded. [`lmno_kernel::wellformed`] judges the result, and each violation is
//! traced back to the source.

mod blame;
mod expand;
mod guard;
pub(crate) mod habits;
mod lexer;
mod literal;
mod modes;
pub(crate) mod operator;
mod rule;
mod scope;
mod statements;
mod tree;

lalrpop_util::lalrpop_mod!(
    #[allow(clippy::all, unused_imports)]
    grammar,
    "/lmntal/grammar.rs"
);

use rustc_hash::FxHashMap;

use crate::source::{Diagnostics, Source, Span};
use crate::tidy::ProgramExt;
use expand::{Expander, Side};
use lmno_kernel::program::Program;
use lmno_kernel::renaming::Renaming;
use lmno_kernel::rule::Rule;
use lmno_kernel::term::Term;
use lmno_kernel::wellformed;

/// A well-formed program, and where its rules were written.
#[derive(Clone, Debug)]
pub struct Parsed {
    /// The process and the top-level rules.
    pub program: Program,
    /// By address. Each rule is held, so that its address stays its own.
    spans: FxHashMap<usize, (Rule, Span, Renaming)>,
}

impl Parsed {
    /// Where `rule` was written, if it is one of this program's, at any depth.
    pub fn span_of(&self, rule: &Rule) -> Option<Span> {
        let (_, span, _) = self.spans.get(&rule.address())?;
        Some(span.clone())
    }

    /// The written names of the links that were renamed in the body of such a rule, since its head has them too (reading 5).
    pub fn reused_links(&self, rule: &Rule) -> Option<&Renaming> {
        Some(&self.spans.get(&rule.address())?.2)
    }
}

/// Reads a well-formed process, with its rules where they were written.
///
/// Commas and periods group to the left; parentheses and `()` are kept as structure.
///
/// ```
/// use lmno_syntax::{parse, source::Source};
///
/// let term = parse(&Source::new("example", "a(b). X=f(Y) :- X=Y."))?;
/// assert_eq!(term.to_string(), "a(L1), b(L1), (f(Y,X) :- X=Y)");
/// # Ok::<(), lmno_syntax::source::Diagnostics>(())
/// ```
pub fn parse(source: &Source) -> Result<Term, Diagnostics> {
    read(source, Side::Process, |term, _| term)
}

/// Reads a well-formed process, and separates its top-level rules from the rest.
pub fn parse_program(source: &Source) -> Result<Parsed, Diagnostics> {
    read(source, Side::Process, |term, expander| {
        let rules = expander.rules.into_iter();
        let spans = rules.map(|(address, own)| (address, (own.rule, own.node.span(), own.reused)));
        Parsed {
            program: Program::split(&term),
            spans: spans.collect(),
        }
    })
}

/// Reads one template on its own, with the abbreviations of a head.
///
/// Contexts and quantifiers may stand anywhere, and each link occurs at most twice.
pub fn parse_template(source: &Source) -> Result<Term, Diagnostics> {
    read(source, Side::Head, |term, _| term)
}

fn read<T>(
    source: &Source,
    side: Side,
    finish: impl FnOnce(Term, Expander) -> T,
) -> Result<T, Diagnostics> {
    source.check_size()?;
    let (tree, mut errors) = statements::read(source);
    let mut expander = Expander::new(&tree);
    let term = expander.template(&tree.children, side);
    errors.append(&mut expander.errors);
    if !expander.gave_up {
        let verdict = match side {
            Side::Process => wellformed::process(&term),
            _ => wellformed::template(&term),
        };
        let violations = verdict.err().unwrap_or_default();
        errors.extend(blame::explain(violations, &tree, &expander));
    }
    match errors.is_empty() {
        true => Ok(finish(term, expander)),
        false => Err(Diagnostics::new(source, errors)),
    }
}
