//! Steps and refuted matches as the trees that people read.

use lmno_figures::tree::{Detail, Judgement, Tree};
use lmno_kernel::check::{Application, Examined, Inference, NegCond, Premise};
use lmno_kernel::derivation::{Derivation, Substitution};
use lmno_kernel::term::Term;
use lmno_syntax::TermExt;

use super::chain::congruence;
use super::phrases::{of_renaming, of_rule, of_side, of_term, undefined};
use super::premises::{bounds, found, where_values};
use super::spelling::Spelling;
use super::{marks, stages};

/// The most (R1) and (R2) in a row that are listed in full.
const MOST_UNFOLDED: usize = 100;

/// The tree of a step, or of a refuted match.
pub(super) fn reduction(step: &Examined, detail: Detail, spelling: &Spelling) -> Tree {
    let marks = marks::of_step(step);
    match detail {
        Detail::Folded => stages::told(step, marks, spelling),
        Detail::Foldable => Tree {
            stages: stages::told(step, marks.clone(), spelling).stages,
            ..primitive(step, marks, detail)
        },
        Detail::Full => primitive(step, marks, detail),
    }
}

/// Each inference as the checker has it.
fn primitive(step: &Examined, [before, after]: [Vec<bool>; 2], detail: Detail) -> Tree {
    let chain: Vec<(&Derivation, &Inference)> = step
        .transition
        .derivation
        .chain()
        .zip(&step.inferences)
        .collect();
    let holds = step.failed_premise().is_none();
    let instance = step.application.as_ref().map(|applied| &applied.instance);
    let has_result = instance.is_none_or(|i| i.satisfied == i.rule.guard.len());
    let structural =
        |derivation: &Derivation| matches!(derivation, Derivation::R1(_) | Derivation::R2(_));
    let mut above: Option<(Tree, &Inference)> = None;
    for run in chain
        .chunk_by(|a, b| structural(a.0) && structural(b.0))
        .rev()
    {
        let folded = run.len() > MOST_UNFOLDED;
        for &(derivation, conclusion) in run[..if folded { 1 } else { run.len() }].iter().rev() {
            let Inference {
                source,
                label,
                target,
            } = conclusion;
            let mut tree = Tree::new(
                derivation.name(),
                Judgement::Reduces(
                    of_term(source),
                    label.as_ref().map(of_rule),
                    if has_result {
                        of_term(target)
                    } else {
                        undefined()
                    },
                ),
            );
            tree.holds = holds;
            if folded {
                (tree.rule, tree.remark) = ("R1, R2".into(), format!("{} times", run.len()));
            }
            match (derivation, above.take(), &step.application) {
                (Derivation::R3(before, _, after), Some((premise, inner)), _) => {
                    tree.premises
                        .extend((!before.is_empty()).then(|| congruence(source, before, detail)));
                    tree.premises.push(premise);
                    tree.premises.extend(
                        (!after.is_empty()).then(|| congruence(&inner.target, after, detail)),
                    );
                }
                (Derivation::R3Prime(steps, _), Some((premise, _)), _) => {
                    tree.premises
                        .extend(label.iter().map(|rule| congruence(rule, steps, detail)));
                    tree.premises.push(premise);
                }
                (Derivation::R6(theta) | Derivation::Rq(theta), _, Some(application)) => {
                    apply(&mut tree, theta, application)
                }
                (_, premise, _) => tree.premises.extend(premise.map(|(premise, _)| premise)),
            }
            above = Some((tree, conclusion));
        }
    }
    let (mut tree, conclusion) = above.expect("a derivation has at least one rule");
    if let Judgement::Reduces(source, _, target) = &mut tree.judgement {
        *source = of_side(&conclusion.source, before);
        if holds {
            *target = of_side(&conclusion.target, after);
        }
    }
    tree
}

/// Adds θ and the premises to the node of (R6) or (RQ).
fn apply(tree: &mut Tree, theta: &Substitution, application: &Application) {
    let instance = &application.instance;
    if !theta.renaming.0.is_empty() {
        tree.notes
            .push(("renamed by (E4)".into(), of_renaming(&theta.renaming)));
    }
    tree.notes.extend(
        theta
            .contexts
            .iter()
            .map(|(name, process)| (format!("θ(${name})"), of_term(process))),
    );
    tree.notes.extend(
        theta
            .rule_contexts
            .iter()
            .map(|(name, rules)| (format!("θ(@{name})"), of_term(rules))),
    );
    for (premise, holds) in &application.premises {
        let mut leaf = match premise {
            Premise::CardCond(quantifier) => Tree {
                remark: format!("for {quantifier}"),
                ..Tree::new("CardCond", Judgement::Condition(bounds(*quantifier)))
            },
            Premise::NegCond(decided) => neg_cond(decided),
            Premise::Stable(contents) => {
                Tree::new("Stable", Judgement::Irreducible(of_term(contents), None))
            }
            Premise::Guard(constraint) => Tree::new(
                "Guard",
                Judgement::Condition(format!(
                    "{constraint}{}",
                    where_values(constraint, &instance.values, true)
                )),
            ),
        };
        leaf.holds = *holds;
        tree.premises.push(leaf);
    }
}

/// The `cxt` and `neg` terms, without their `()`s, as the paper's appendix shows them.
fn neg_cond(decided: &NegCond) -> Tree {
    let tidy = |term: &Term| term.filtered(&|_| true);
    let judgement = Judgement::Irreducible(
        of_term(&tidy(&decided.cxt)),
        Some(of_term(&tidy(&decided.neg()))),
    );
    let mut tree = Tree {
        remark: format!("for {}", decided.quantifier),
        holds: decided.witness.is_none(),
        ..Tree::new("NegCond", judgement)
    };
    tree.notes.extend(
        decided
            .witness
            .iter()
            .map(|witness| ("witness".to_owned(), of_term(&found(witness)))),
    );
    tree.premises
        .extend(decided.inner.iter().map(|inner| neg_cond(inner)));
    tree
}
