//! `Tθ` and `Uθ`: what a substitution makes of a rule.

use lmno_budget::{Budget, deeper};

use super::{cut, eq};
use crate::derivation::Substitution;
use crate::error::Checked;
use crate::extension::{Contexts, with_requests};
use crate::guard::{Constraint, Values};
use crate::quantifier::{gamma, simp};
use crate::rule::Rule;
use crate::term::{Form, Kind, Term};
use crate::world::World;

/// A rule under θ. Its premises are not yet decided, except those of the guard that need no search.
#[derive(Clone, Debug)]
pub struct Instance {
    /// The rule, with its links called as in the process.
    pub rule: Rule,
    /// `Tθ`, or `(simp(T), $γ)θ`.
    pub source: Term,
    /// `Uθ`, or `(simp(U), $γ)θ`. It is `()` if the guard fails.
    pub target: Term,
    /// The values of the typed contexts, the guard's outputs included.
    pub values: Values,
    /// How many of the guard's constraints hold before one fails.
    pub satisfied: usize,
}

/// Applies θ to both sides of `rule`, as (RQ) does if `quantified` and otherwise as (R6) does.
pub fn instance(
    rule: &Rule,
    theta: &Substitution,
    quantified: bool,
    world: &World,
    budget: &Budget,
) -> Checked<Instance> {
    let rule = eq::e4(rule, &theta.renaming)?;
    let (source, mut contexts) = redex(&rule.head, theta, quantified)?;
    let satisfied = contexts.values.satisfied(&rule, &world.census, budget)?;
    let mut target = Term::null();
    if satisfied == rule.guard.len() {
        // Without a hyperlink, no `><` can fuse.
        let is_new = |constraint: &Constraint| matches!(constraint, Constraint::New(..));
        let fuses = !world.census.is_empty() || rule.guard.iter().any(is_new);
        let is_defined = |module| world.module(module).next().is_some();
        let mut body = side(&rule.body, quantified);
        if fuses || world.has_modules() {
            body = with_requests(&body, fuses, &is_defined);
        }
        contexts.enter_body(&body);
        target = substitute(&body, &mut contexts)?;
    }
    let values = contexts.values;
    Ok(Instance {
        rule,
        source,
        target,
        values,
        satisfied,
    })
}

/// `Tθ` or `(simp(T), $γ)θ` for the head `T`, if θ is one that the rules allow.
///
/// The step of a derivation and each match behind a negative premise both pass through here,
/// so the two speak of the same relation.
pub fn redex<'a>(
    head: &Term,
    theta: &'a Substitution,
    quantified: bool,
) -> Checked<(Term, Contexts<'a>)> {
    let head = side(head, quantified);
    let mut contexts = Contexts::of_head(&head, theta, quantified)?;
    let source = substitute(&head, &mut contexts)?;
    cut::only_where_needed(&head, &source, theta)?;
    Ok((source, contexts))
}

/// A side of a rule as (R6) has it, `T`, or as (RQ) has it, `simp(T), $γ`.
pub fn side(template: &Term, quantified: bool) -> Term {
    match quantified {
        true => Term::par(simp(template), Term::context(gamma())),
        false => template.clone(),
    }
}

/// `Tθ` (Section 2.2): each `$p` gives way to its process.
fn substitute(template: &Term, theta: &mut Contexts) -> Checked<Term> {
    deeper(|| match template.kind() {
        Kind::Null | Kind::Atom(_) => Ok(template.clone()),
        Kind::Par(t1, t2) => Ok(Term::par(substitute(t1, theta)?, substitute(t2, theta)?)),
        Kind::Membrane(m) => Ok(m.around(substitute(&m.contents, theta)?)),
        Kind::Context(p) if p.form == Form::Plain => theta.process(p.name).cloned(),
        _ => theta.fill(template),
    })
}
