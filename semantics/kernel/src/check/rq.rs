//! The rules that apply a rewrite rule, (R6) and (RQ), with their premises.

use indexmap::IndexSet;
use lmno_budget::{Limit, Meter};

use super::substitution::{Instance, instance, redex, side};
use crate::derivation::Substitution;
use crate::error::{CheckError, Checked, require};
use crate::premise::{NegCond, Premise};
use crate::program::{Program, Semantics};
use crate::quantifier::{card_cond, cxt, gamma, global_membrane, outermost};
use crate::rule::{Rule, RuleParts};
use crate::term::{Kind, Quantifier, Quantity, Term};
use crate::world::World;
use crate::{extension, search};

/// What all the premises of one step are decided under.
#[derive(Clone, Copy)]
pub(super) struct Setting<'a> {
    pub semantics: Semantics,
    pub world: &'a World,
    pub meter: &'a Meter<'a>,
}

/// A use of (R6) or (RQ), with the checker's verdict on each premise.
#[derive(Clone, Debug)]
pub struct Application {
    pub instance: Instance,
    pub premises: Vec<(Premise, bool)>,
}

/// ```text
/// (R6)  Tθ --[T :- U]--> Uθ
/// ```
pub(super) fn r6(
    source: &Term,
    rule: &Rule,
    theta: &Substitution,
    setting: Setting,
) -> Checked<Application> {
    require(
        !setting.semantics.quantified,
        "R6",
        "is not a rule of QLMNtal",
    )?;
    require(
        !rule.has_quantifier(),
        "R6",
        "does not apply a quantified rule",
    )?;
    let instance = instance(rule, theta, false, setting.world, setting.meter.budget())?;
    require(
        instance.source == *source,
        "R6",
        "needs the process to be Tθ",
    )?;
    let Instance {
        rule, satisfied, ..
    } = &instance;
    let premises = our_premises(rule, *satisfied, (&rule.head, theta, source), setting)?;
    Ok(Application { instance, premises })
}

/// ```text
///       ∀ l<z1,z2>₀ (CardCond)    ∀ l<^>₀ (NegCond)
/// (RQ)  -------------------------------------------
///       (simp(T), $γ)θ --[T :- U]--> (simp(U), $γ)θ
/// ```
pub(super) fn rq(
    source: &Term,
    rule: &Rule,
    theta: &Substitution,
    setting: Setting,
) -> Checked<Application> {
    require(
        setting.semantics.quantified,
        "RQ",
        "is not a rule of LMNtal",
    )?;
    let instance = instance(rule, theta, true, setting.world, setting.meter.budget())?;
    let fits = instance.source == *source;
    require(fits, "RQ", "needs the process to be (simp(T), $γ)θ")?;
    let Instance {
        rule, satisfied, ..
    } = &instance;

    let mut premises = Vec::new();
    // (CardCond) ranges over the head and the body (reading 8).
    for quantifier in quantifiers(&Term::par(rule.head.clone(), rule.body.clone())) {
        if let Quantity::Cardinality(z1, z2) = quantifier.quantity {
            premises.push((Premise::CardCond(quantifier), card_cond(z1, z2)));
        }
    }
    for decided in neg_cond(&rule.head, theta, setting, false)? {
        let holds = decided.witness.is_none();
        premises.push((Premise::NegCond(decided), holds));
    }
    let ours = our_premises(rule, *satisfied, (&rule.head, theta, source), setting);
    premises.extend(ours?);
    Ok(Application { instance, premises })
}

/// The outermost quantifiers, each once.
fn quantifiers(template: &Term) -> IndexSet<Quantifier> {
    outermost(template).into_iter().map(|(q, _)| q).collect()
}

/// ```text
/// (NegCond)  cxt({T, $γ})θ is not reducible by  neg(l, {T, $γ}) :-
/// ```
/// for each outermost `l<^>` of the head `T` (reading 8), or if `briefly`, up to the first that fails.
/// Only (RQ) counts as reducing it (reading 7).
fn neg_cond(
    head: &Term,
    theta: &Substitution,
    setting: Setting,
    briefly: bool,
) -> Result<Vec<NegCond>, Limit> {
    let mut negated = quantifiers(head);
    negated.retain(|q| q.quantity == Quantity::NonExistence);
    if negated.is_empty() {
        return Ok(Vec::new());
    }
    let (global, cxt) = neg_cond_terms(head, theta, setting.semantics);
    let (mut frame, mut decided) = (
        search::Frame::new(&cxt, &global, setting.meter)?,
        Vec::new(),
    );
    for quantifier in negated {
        let matches = |visit: search::Visit| frame.any_match(quantifier, visit);
        let (witness, inner) = reduces(matches, &RuleParts::default(), setting)?;
        let fails = witness.is_some();
        decided.push(NegCond {
            quantifier,
            cxt: cxt.clone(),
            global: global.clone(),
            witness,
            inner,
        });
        if briefly && fails {
            break;
        }
    }
    Ok(decided)
}

/// `{T, $γ}` for the head `T`, and `cxt({T, $γ})θ`.
pub fn neg_cond_terms(head: &Term, theta: &Substitution, semantics: Semantics) -> (Term, Term) {
    fn substitute(template: &Term, theta: &Substitution) -> Term {
        let given = |process: Option<&Term>| process.cloned().unwrap_or_default();
        match template.kind() {
            // The other rules of a membrane lie in `$γ`, where no head can ask about them (reading 22).
            Kind::Context(p) if p.name == gamma() => {
                let rest = given(theta.contexts.get(&p.name));
                Term::list(
                    rest.items()
                        .filter(|item| item.as_rule().is_none())
                        .cloned(),
                )
            }
            Kind::Context(p) => given(theta.contexts.get(&p.name)),
            Kind::RuleContext(p) => given(theta.rule_contexts.get(p)),
            _ => template.map(|t| substitute(t, theta)),
        }
    }
    let global = global_membrane(head, semantics.anchor_membranes);
    let context = substitute(&cxt(&global), theta);
    (global, context)
}

/// Whether (R6) or (RQ), with the help of (R1), (R3) and (R3'), lets `rule` reduce the whole state `process`.
pub fn applies(
    process: &Term,
    rule: &RuleParts,
    semantics: Semantics,
    meter: &Meter,
) -> Result<bool, Limit> {
    let world = &World::of(&Program::ending_in_rules(process));
    Setting {
        semantics,
        world,
        meter,
    }
    .applies(process, rule)
}

impl Setting<'_> {
    /// The same as [`applies`], for a part of the state.
    pub(super) fn applies(self, process: &Term, rule: &RuleParts) -> Result<bool, Limit> {
        let (quantified, meter) = (self.semantics.quantified, self.meter);
        let matches =
            |visit: search::Visit| search::any_match(process, rule, quantified, meter, visit);
        Ok(reduces(matches, rule, self)?.0.is_some())
    }
}

/// The unrolled head of one of the `matches` whose premises hold, with the guard of `rule`.
/// Or else the first (NegCond) that spoiled one.
fn reduces(
    matches: impl FnOnce(search::Visit) -> Result<bool, Limit>,
    rule: &RuleParts,
    setting: Setting,
) -> Result<(Option<Term>, Option<Box<NegCond>>), Limit> {
    let (mut witness, mut spoiler) = (None, None);
    matches(&mut |head, theta| {
        let (source, mut contexts) = match redex(head, theta, setting.semantics.quantified) {
            Ok(redex) => redex,
            Err(CheckError::Rejected(_)) => return Ok(false),
            Err(CheckError::Undecided(limit)) => return Err(limit),
        };
        let satisfied =
            contexts
                .values
                .satisfied(rule, &setting.world.census, setting.meter.budget())?;
        let ours = our_premises(rule, satisfied, (head, theta, &source), setting)?;
        if ours.iter().any(|(_, holds)| !holds) {
            return Ok(false);
        }
        let last = neg_cond(head, theta, setting, true)?.pop();
        if let Some(failed) = last.filter(|decided| decided.witness.is_some()) {
            spoiler.get_or_insert(Box::new(failed));
            return Ok(false);
        }
        (witness, spoiler) = (Some(head.clone()), None);
        Ok(true)
    })?;
    Ok((witness, spoiler))
}

/// The premises that the full language adds. In the paper's language there is none.
fn our_premises(
    rule: &RuleParts,
    satisfied: usize,
    (head, theta, source): (&Term, &Substitution, &Term),
    setting: Setting,
) -> Result<Vec<(Premise, bool)>, Limit> {
    let Setting {
        semantics, world, ..
    } = setting;
    let applies = |p: &Term, rule: &RuleParts, semantics| {
        Setting {
            semantics,
            ..setting
        }
        .applies(p, rule)
    };
    let mut premises = extension::guard(rule, satisfied, theta, semantics, &applies)?;
    let head = side(head, semantics.quantified);
    premises.extend(extension::stable(
        &head, source, semantics, world, &applies,
    )?);
    Ok(premises)
}
