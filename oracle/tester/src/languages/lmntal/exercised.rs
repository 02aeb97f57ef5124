//! Which features and rules of the calculus a state space has put to work.

use std::collections::BTreeSet;

use lmno_budget::Budget;
use lmno_kernel::rule::Rule;
use lmno_reduction::Cause;
use lmno_space::lmntal::Lmntal;
use rustc_hash::FxHashSet;

use super::feature::{Feature, Features};
use crate::languages::language::Exercised;
use crate::reference::Reference;
use crate::written;

/// Only this many of a program's states are looked at.
const MOST_STATES: usize = 100;

/// A feature takes part in a step if the rule that fires has it. The features of the
/// initial process, and the `modes`, do so if there is any step.
pub(super) fn exercised(reference: &Reference, modes: Features) -> Exercised {
    let Some(system) = reference.program.workbench().downcast::<Lmntal>() else {
        return Exercised::default();
    };
    let program = &written::read(&reference.subject.source).unwrap_or_default();
    let (space, budget) = (&reference.space, Budget::default());
    let sources = (0..reference.len().min(MOST_STATES))
        .filter(|&state| space.successors(state).next().is_some());
    let causes: FxHashSet<Cause> = sources
        .flat_map(|state| system.reducer.causes(space.key(state), &budget))
        .collect();

    let quantified = system.reducer.semantics().quantified;
    let (mut fired, mut rules) = (Features::default(), BTreeSet::new());
    for cause in causes {
        fired = fired
            .union(modes)
            .union(Features::of_process(&program.process));
        match cause {
            Cause::Rule(rule) => {
                fired = fired.union(Features::of_rule(&rule));
                rules.extend(premises(&rule, quantified));
            }
            Cause::R2 => rules.extend(["R2"]),
            Cause::R4 => rules.extend(["R4"]),
            Cause::R5 => rules.extend(["R5"]),
        }
    }
    let local = rules.contains("R2");
    let present = Features::of(program).union(modes).names();
    Exercised {
        fired: fired
            .names()
            .into_iter()
            .filter(|name| present.contains(name) && (local || *name != "local-rules"))
            .collect(),
        present,
        rules: rules.into_iter().collect(),
    }
}

fn premises(rule: &Rule, quantified: bool) -> impl Iterator<Item = &'static str> {
    let features = Features::of_rule(rule);
    let cardinality = features.has(Feature::Cardinality);
    let all = [
        ("R6", !quantified),
        ("RQ", quantified),
        ("CardCond", cardinality),
        ("NegCond", features.has(Feature::NonExistence)),
    ];
    all.into_iter()
        .filter_map(|(name, used)| used.then_some(name))
}
