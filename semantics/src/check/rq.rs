//! The rules that apply a rewrite rule, (R6) and (RQ), with their premises.

use indexmap::IndexSet;

use super::instance::{Instance, instance};
use super::negative::{self, Search};
use super::{Checked, require};
use crate::budget::{Limit, Meter};
use crate::derivation::Substitution;
use crate::guard::Constraint;
use crate::name::Ident;
use crate::program::Semantics;
use crate::quantifier::{cxt, gamma, global_membrane, neg, outermost};
use crate::rule::Rule;
use crate::term::{Kind, Quantifier, Quantity, Term};

/// A use of (R6) or (RQ), with the checker's verdict on each premise.
#[derive(Clone, Debug)]
pub struct Application {
    pub instance: Instance,
    pub premises: Vec<(Premise, bool)>,
}

/// A premise of (R6) or (RQ).
#[derive(Clone, Debug)]
pub enum Premise {
    /// (CardCond) for one outermost quantifier.
    CardCond(Quantifier),
    /// (NegCond) for one outermost quantifier.
    NegCond(NegCond),
    /// A constraint of the guard.
    Guard(Constraint),
    /// The `/` flag: no step is possible within these contents.
    Stable(Term),
}

/// How (NegCond) was decided for one label.
#[derive(Clone, Debug)]
pub struct NegCond {
    pub quantifier: Quantifier,
    /// `cxt({T, $γ})θ`
    pub cxt: Term,
    /// `neg(l, {T, $γ})`
    pub neg: Term,
    /// What `neg` matches in `cxt`, if the condition fails.
    pub witness: Option<Term>,
    /// If it holds only thanks to an inner (NegCond) that fails, the first such.
    pub inner: Option<Box<NegCond>>,
}

/// ```text
/// (R6)  Tθ --[T :- U]--> Uθ
/// ```
pub(super) fn r6(
    source: &Term,
    rule: &Rule,
    theta: &Substitution,
    semantics: Semantics,
    meter: &Meter,
) -> Checked<Application> {
    require(!semantics.quantified, "R6", "is not a rule of QLMNtal")?;
    require(
        !rule.has_quantifier(),
        "R6",
        "does not apply a quantified rule",
    )?;
    let instance = instance(rule, theta, false, meter.budget())?;
    require(
        instance.source == *source,
        "R6",
        "needs the process to be Tθ",
    )?;
    let premises = guard_and_flags(&instance, theta, semantics, meter)?;
    Ok(Application { instance, premises })
}

/// ```text
///         (CardCond)    (NegCond)
/// (RQ)  ---------------------------------------------
///       (simp(T), $γ)θ --[T :- U]--> (simp(U), $γ)θ
/// ```
pub(super) fn rq(
    source: &Term,
    rule: &Rule,
    theta: &Substitution,
    semantics: Semantics,
    meter: &Meter,
) -> Checked<Application> {
    require(semantics.quantified, "RQ", "is not a rule of LMNtal")?;
    let instance = instance(rule, theta, true, meter.budget())?;
    require(
        instance.source == *source,
        "RQ",
        "needs the process to be (simp(T), $γ)θ",
    )?;
    let Instance { rule, .. } = &instance;

    let mut premises = Vec::new();
    let quantifiers = outermost(&rule.head)
        .into_iter()
        .chain(outermost(&rule.body));
    for quantifier in quantifiers
        .map(|(q, _)| q)
        .collect::<IndexSet<Quantifier>>()
    {
        if let Quantity::Cardinality(z1, z2) = quantifier.quantity {
            premises.push((Premise::CardCond(quantifier), card_cond(z1, z2)));
        }
    }
    for (quantifier, cxt, neg) in neg_cond_terms(&rule.head, theta, semantics) {
        let decided = neg_cond(quantifier, cxt, neg, semantics, meter)?;
        let holds = decided.witness.is_none();
        premises.push((Premise::NegCond(decided), holds));
    }
    premises.extend(guard_and_flags(&instance, theta, semantics, meter)?);
    Ok(Application { instance, premises })
}

/// ```text
/// (CardCond)  ∀ l<z1,z2>₀ (z1 ≤ 0 ∧ z2 ≥ 0)
/// ```
pub(super) fn card_cond(z1: i64, z2: Option<i64>) -> bool {
    z1 <= 0 && z2.is_none_or(|z2| z2 >= 0)
}

/// ```text
/// (NegCond)  ∀ l<^>₀ (cxt({T, $γ})θ is not reducible by neg(l, {T, $γ}) :-)
/// ```
/// Only (RQ) counts as reducing it (reading 7).
pub(super) fn neg_cond(
    quantifier: Quantifier,
    cxt: Term,
    neg: Term,
    semantics: Semantics,
    meter: &Meter,
) -> Result<NegCond, Limit> {
    let Search { witness, inner } = negative::search(
        &cxt,
        &Rule::new(neg.clone(), Term::null()),
        semantics,
        meter,
    )?;
    let witness = witness.map(|found| match found.kind() {
        Kind::Membrane(global) => global.contents.clone(),
        _ => found.clone(),
    });
    Ok(NegCond {
        quantifier,
        cxt,
        neg,
        inner: inner.filter(|_| witness.is_none()),
        witness,
    })
}

/// For each outermost `l<^>` of the head `T` (reading 8): `cxt({T, $γ})θ` and `neg(l, {T, $γ})`.
pub fn neg_cond_terms(
    head: &Term,
    theta: &Substitution,
    semantics: Semantics,
) -> impl Iterator<Item = (Quantifier, Term, Term)> + use<> {
    fn substitute(template: &Term, theta: &Substitution) -> Term {
        let given = |name: &Ident| theta.contexts.get(name).cloned().unwrap_or_default();
        match template.kind() {
            // The other rules of a membrane lie in `$γ`, where no head can ask about them.
            Kind::Context(p) if p.name == gamma() => {
                crate::program::Program::split(&given(&p.name)).process
            }
            Kind::Context(p) => given(&p.name),
            Kind::RuleContext(p) => theta.rule_contexts.get(p).cloned().unwrap_or_default(),
            _ => template.map(|t| substitute(t, theta)),
        }
    }
    let mut labels: IndexSet<Quantifier> = outermost(head).into_iter().map(|(q, _)| q).collect();
    labels.retain(|q| q.quantity == Quantity::NonExistence);
    let (mut global, mut context) = (Term::null(), Term::null());
    if !labels.is_empty() {
        global = global_membrane(head, semantics.anchor_membranes);
        context = substitute(&cxt(&global), theta);
    }
    labels
        .into_iter()
        .map(move |q| (q, context.clone(), neg(q.label, &global)))
}

/// The premises that the full language adds (readings 14 and 17).
fn guard_and_flags(
    instance: &Instance,
    theta: &Substitution,
    semantics: Semantics,
    meter: &Meter,
) -> Result<Vec<(Premise, bool)>, Limit> {
    let mut premises = Vec::new();
    for (index, constraint) in instance
        .rule
        .guard
        .iter()
        .enumerate()
        .take(instance.satisfied + 1)
    {
        let holds =
            index < instance.satisfied && negative::unlike(constraint, theta, semantics, meter)?;
        premises.push((Premise::Guard(constraint.clone()), holds));
    }
    for contents in &instance.stable {
        premises.push((
            Premise::Stable(contents.clone()),
            negative::stable(contents, semantics, meter)?,
        ));
    }
    Ok(premises)
}
