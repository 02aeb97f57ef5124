//! Whether a proposed congruence law follows from (E1)–(E10).
//!
//! A law is a pair of templates. In them `$p` stands for any process, `$p[X,Y]`
//! for any whose free links are just those listed, and `@p` for any rules. A law
//! holds if its sides are congruent in every instance in which both meet the Link Condition.

mod instances;

use lmno_budget::{Budget, Limit};
use lmno_kernel::derivation::Step;
use lmno_kernel::name::{Link, Name};
use lmno_kernel::term::{Form, Kind, Term};
use rustc_hash::FxHashSet;

use crate::egraph::{apply, search};
use crate::prove;

/// The answer to a proposed law.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Verdict {
    /// It holds.
    Derived(Derived),
    /// It fails.
    Refuted(Counterexample),
}

/// A proof of a law's generic instance, in which each context is an atom named after it, such as `'$p'(X)`.
///
/// The checker replays it like any proof on processes. It proves every instance,
/// because each step stays valid when the atoms become processes again:
///
/// - (E1)–(E3), (E5), (E6) and (E8) ask nothing of their operands.
/// - Of the law's links, a plain `$p` can hold only the free ones, since a third
///   occurrence would break the Link Condition. Its other links, and the local
///   links of any context, can be renamed apart from those of the proof. So a name
///   that (E4), (E7) or (E9) needs to be local, or new, still is.
/// - (E10) is used beside a plain `$p` only if neither link of the connector is
///   free in the law, so the side condition does not depend on `$p`.
/// - (E9) is used on `$p[…]` only if just one end of the connector touches it.
///   By induction on the process, (E2), (E3) and (E10) then take the connector
///   to the atom with that link, where (E9) applies.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Derived {
    pub left: Term,
    pub right: Term,
    /// From `left` to `right`.
    pub steps: Vec<Step>,
}

/// An instance of a law whose sides are not congruent, and a smallest one by the atoms and membranes in θ.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Counterexample {
    /// Each context, and the process that it stands for.
    pub theta: Vec<(Term, Term)>,
    pub left: Term,
    pub right: Term,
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
    /// Neither a proof nor a counterexample was found.
    #[error(transparent)]
    Undecided(#[from] Limit),
}

/// Derives or refutes the law `left` ≡ `right`.
pub fn decide(left: &Term, right: &Term, budget: &Budget) -> Result<Verdict, LawError> {
    let contexts = contexts(left, right)?;
    if let Some(derived) = derive(left, right, budget)? {
        return Ok(Verdict::Derived(derived));
    }
    let found = instances::refute(left, right, &contexts, budget)?;
    Ok(Verdict::Refuted(found))
}

/// `$p` or `@p`, if `term` is a context.
fn spelling(term: &Term) -> Option<String> {
    match term.kind() {
        Kind::Context(context) => Some(format!("${}", context.name)),
        Kind::RuleContext(name) => Some(format!("@{name}")),
        _ => None,
    }
}

fn is_plain(term: &Term) -> bool {
    matches!(term.kind(), Kind::Context(context) if context.form == Form::Plain)
}

/// The link that breaks the Link Condition, if there is one.
fn overused(term: &Term) -> Option<Link> {
    let mut counts = term.link_counts().into_iter();
    counts.find_map(|(link, count)| (count > 2).then_some(link))
}

/// The first occurrence of each context, if the law is well formed.
fn contexts(left: &Term, right: &Term) -> Result<Vec<Term>, LawError> {
    if let Some(link) = overused(left).or_else(|| overused(right)) {
        return Err(LawError::LinkCondition(link));
    }
    let mut found = indexmap::IndexMap::new();
    for part in left.parts().chain(right.parts()) {
        let unsupported = match part.kind() {
            Kind::Quantified(..) => Some("a quantifier"),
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

/// The names of a law's own atoms.
struct AtomNames(FxHashSet<Name>);

impl AtomNames {
    fn of(left: &Term, right: &Term) -> AtomNames {
        let name = |part: &Term| match part.kind() {
            Kind::Atom(atom) => Some(atom.name.clone()),
            _ => None,
        };
        AtomNames(left.parts().chain(right.parts()).filter_map(name).collect())
    }

    /// The symbol `text`, with as many `?` after it as make it none of these.
    fn other(&self, mut text: String) -> Name {
        while self.0.contains(&Name::symbol(&text)) {
            text.push('?');
        }
        Name::symbol(&text)
    }
}

/// `template` with each context replaced by what `process` makes of it.
fn substitute(template: &Term, process: &impl Fn(&Term) -> Term) -> Term {
    match template.kind() {
        Kind::Context(_) | Kind::RuleContext(_) => process(template),
        _ => template.map(|operand| substitute(operand, process)),
    }
}

/// A proof from egg or, for a law too large for that, from the planner if each of its steps is valid on the templates.
fn derive(left: &Term, right: &Term, budget: &Budget) -> Result<Option<Derived>, Limit> {
    let taken = AtomNames::of(left, right);
    let generic_atom = |context: &Term| {
        let name = taken.other(spelling(context).unwrap_or_default());
        Term::atom(name, context.links().collect())
    };
    let [from, to] = [left, right].map(|side| substitute(side, &generic_atom));
    let steps = match search(left, right, &[], budget) {
        Err(Limit::Search) => prove(&from, &to, budget)?.filter(|steps| {
            let replay = |term, step: &Step| budget.check().ok().and(apply(&term, *step));
            steps.iter().try_fold(left.clone(), replay).as_ref() == Some(right)
        }),
        found => Some(found?),
    };
    Ok(steps.map(|steps| Derived {
        left: from,
        right: to,
        steps,
    }))
}
