//! What the checker has accepted.

use std::collections::BTreeSet;

use lmno_figures::tree::{Detail, Section};
use lmno_kernel::dhl::Term;
use lmno_kernel::dhl::check::Cursor;
use lmno_kernel::dhl::claim::{Judgement, Proof, rule_used, statements};
use lmno_kernel::dhl::derivation::{Step, UNDER};
use lmno_syntax::dhl::Notation;

use super::phrase::phrase;
use super::stages::without_rules;
use super::{stored, trees};
use crate::Calculus;
use crate::interface::claim::{Claim, Sections, Titles, Trace};

/// The names of the rules that a valid proof from `start` uses.
pub(super) fn rules_used(start: &Term, steps: &[Step]) -> BTreeSet<&'static str> {
    let mut cursor = Cursor::new(start.clone());
    let mut used = BTreeSet::new();
    for step in steps {
        cursor.apply(step).expect("a valid proof");
        let (commas, creations) = cursor.premises();
        used.insert(step.axiom.name());
        used.extend((commas > 0).then_some("E4"));
        used.extend((creations > 0).then_some(UNDER));
    }
    used
}

/// One congruence, or steps of which each starts where the first does or where an earlier one ends.
pub(crate) struct Proofs(pub Vec<Judgement>);

impl Claim for Proofs {
    fn calculus(&self) -> Calculus {
        Calculus::Dhlmntal
    }

    fn statements(&self) -> Vec<String> {
        statements(&self.0)
    }

    fn sections(&self, detail: Detail) -> Sections<'_> {
        let sources = || self.0.iter().map(|statement| statement.parts().0.address());
        let mut titles = Titles::new(sources().next().unwrap_or(0), sources());
        Box::new(self.0.iter().map(move |statement| match statement.parts() {
            (left, Proof::Congruence(steps), _) => Section {
                title: "Congruence".into(),
                tree: trees::congruence(left, steps, detail),
            },
            (left, Proof::Reduction(derivation), right) => Section {
                title: titles.next(left.address(), right.address(), false),
                tree: trees::reduction(left, derivation, detail),
            },
        }))
    }

    fn trace(&self) -> Trace<'_> {
        Box::new(
            self.0
                .iter()
                .filter_map(|judgement| match judgement.parts() {
                    (left, Proof::Reduction(derivation), right) => {
                        let terms = [rule_used(left, derivation), without_rules(right)];
                        Some(
                            terms
                                .map(|term| phrase(&term, Notation::Abbreviated))
                                .into(),
                        )
                    }
                    _ => None,
                }),
        )
    }

    fn to_json(&self) -> String {
        stored::claim(&self.0)
    }
}
