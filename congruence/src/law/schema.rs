//! Laws as templates with contexts, and their instances.

use std::fmt;

use lmno_budget::Limit;
use lmno_kernel::name::{Link, Name};
use lmno_kernel::renaming::Renaming;
use lmno_kernel::term::{Form, Kind, Term};
use lmno_syntax::Fresh;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::moves::is_plain;

/// An instance of a law that shows it to be wrong.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Counterexample {
    /// Each context, and the process that it stands for.
    pub theta: Vec<(Term, Term)>,
    pub left: Term,
    pub right: Term,
    /// What is wrong with it.
    pub why: String,
}

impl fmt::Display for Counterexample {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(
            f,
            "{}, in the instance `{} == {}`",
            self.why, self.left, self.right
        )?;
        for (index, (context, process)) in self.theta.iter().enumerate() {
            let lead = if index == 0 { ", where" } else { " and" };
            write!(f, "{lead} `{context}` is `{process}`")?;
        }
        Ok(())
    }
}

/// Why a law got no verdict.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum LawError {
    /// Bad input: a construct that has meaning only in a rule.
    #[error("a law cannot have {0}")]
    Unsupported(&'static str),
    /// Bad input: a context is written in two ways.
    #[error("`{0}` must list the same number of links wherever it occurs")]
    Arity(String),
    /// Bad input: no instance meets the Link Condition.
    #[error("the Link Condition is broken: `{0}` occurs more than twice on one side")]
    LinkCondition(Link),
    /// Bad input: a law that cannot be assumed, since in this instance one side is no process, or they differ in their free links.
    #[error("{0}")]
    Refused(Box<Counterexample>),
    /// Neither a proof nor a counterexample was found.
    #[error(transparent)]
    Undecided(#[from] Limit),
}

/// `$p` or `@p`, if `term` is a context.
pub(super) fn spelling(term: &Term) -> Option<String> {
    match term.kind() {
        Kind::Context(context) => Some(format!("${}", context.name)),
        Kind::RuleContext(name) => Some(format!("@{name}")),
        _ => None,
    }
}

/// The link that breaks the Link Condition, if there is one.
pub(super) fn overused(term: &Term) -> Option<Link> {
    let mut counts = term.link_counts().into_iter();
    counts.find_map(|(link, count)| (count > 2).then_some(link))
}

/// The first occurrence of each context, if the law is well formed.
pub(super) fn contexts(left: &Term, right: &Term) -> Result<Vec<Term>, LawError> {
    if let Some(link) = overused(left).or_else(|| overused(right)) {
        return Err(LawError::LinkCondition(link));
    }
    let mut found = indexmap::IndexMap::new();
    for part in left.parts().chain(right.parts()) {
        let unsupported = match part.kind() {
            Kind::Quantified(..) => Some("a quantifier outside a rule"),
            Kind::Aggregate(..) => Some("an aggregate"),
            Kind::Membrane(membrane) if membrane.stable => Some("the `/` flag"),
            Kind::Context(context) => match context.form {
                Form::Plain | Form::Closed => None,
                Form::Bundle(_) => Some("a bundle"),
                Form::Typed => Some("a typed context"),
            },
            _ => None,
        };
        if let Some(construct) = unsupported {
            return Err(LawError::Unsupported(construct));
        }
        if let Some(name) = spelling(part) {
            let arity = |context: &Term| (is_plain(context), context.links().count());
            if arity(found.entry(name.clone()).or_insert(part)) != arity(part) {
                return Err(LawError::Arity(name));
            }
        }
    }
    Ok(found.into_values().cloned().collect())
}

/// The names of the atoms of some laws.
pub(super) struct AtomNames(FxHashSet<Name>);

impl AtomNames {
    pub fn of<'a>(sides: impl Iterator<Item = &'a Term>) -> AtomNames {
        let name = |part: &Term| match part.kind() {
            Kind::Atom(atom) => Some(atom.name.clone()),
            _ => None,
        };
        AtomNames(sides.flat_map(Term::parts).filter_map(name).collect())
    }

    /// The symbol `text`, with as many `?` after it as make it none of these.
    pub fn other(&self, mut text: String) -> Name {
        while self.0.contains(&Name::symbol(&text)) {
            text.push('?');
        }
        Name::symbol(&text)
    }
}

/// `template` with each context replaced by what `process` makes of it.
pub(super) fn substitute(template: &Term, process: &impl Fn(&Term) -> Term) -> Term {
    match template.kind() {
        Kind::Context(_) | Kind::RuleContext(_) => process(template),
        _ => template.map(|operand| substitute(operand, process)),
    }
}

/// `context`, with new links if it lists one twice, so that they can name a process's free links.
pub(super) fn with_distinct_links(context: &Term, fresh: &mut Fresh) -> Term {
    match context.kind() {
        Kind::Context(listing) if context.free_links() != listing.links => {
            let mut listing = listing.clone();
            listing.links.iter_mut().for_each(|x| *x = fresh.like(*x));
            Kind::Context(listing).into()
        }
        _ => context.clone(),
    }
}

/// The two `sides` with `processes` for their `contexts`.
pub(super) fn instance(sides: [&Term; 2], contexts: &[Term], processes: &[Term]) -> Counterexample {
    let theta = || contexts.iter().zip(processes);
    let by_name: FxHashMap<_, _> = theta().map(|pair| (spelling(pair.0), pair)).collect();
    let process = |occurrence: &Term| {
        let (context, process) = by_name[&spelling(occurrence)];
        Renaming::of_links(context.links().zip(occurrence.links())).term(process)
    };
    let [left, right] = sides.map(|side| substitute(side, &process));
    Counterexample {
        theta: theta().map(|(c, p)| (c.clone(), p.clone())).collect(),
        left,
        right,
        why: String::new(),
    }
}
