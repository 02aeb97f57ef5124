//! Claims of congruence.

use lmno_figures::tree::{Detail, Section, Tree};
use lmno_kernel::assumption::Assuming;
use lmno_kernel::claim::{Congruence, RuleCongruence};
use lmno_kernel::program::Semantics;

use super::chain::{Assumed, Rewritten};
use super::{calculus, chain, stored, unrolling};
use crate::Calculus;
use crate::interface::claim::{Claim, Sections};

/// `left ≡ right`, and the calculus in which that was asked.
pub(crate) struct CongruenceClaim {
    pub semantics: Semantics,
    pub proved: Congruence,
}

/// The same, under assumed laws.
pub(crate) struct AssumingClaim {
    pub semantics: Semantics,
    pub proved: Assuming,
}

impl Claim for CongruenceClaim {
    fn calculus(&self) -> Calculus {
        calculus(self.semantics)
    }

    fn statements(&self) -> Vec<String> {
        vec![self.proved.statement()]
    }

    fn sections(&self, detail: Detail) -> Sections<'_> {
        let (left, steps, right) = self.proved.parts();
        Box::new(
            [Section {
                title: "Congruence".into(),
                tree: chain::ending_at(
                    right,
                    left,
                    chain::congruence(left, steps, detail),
                    left.after(steps),
                ),
            }]
            .into_iter(),
        )
    }

    fn to_json(&self) -> String {
        stored::congruence(self.semantics, &self.proved)
    }
}

impl Claim for AssumingClaim {
    fn calculus(&self) -> Calculus {
        calculus(self.semantics)
    }

    fn statements(&self) -> Vec<String> {
        vec![self.proved.statement()]
    }

    fn sections(&self, detail: Detail) -> Sections<'_> {
        let (laws, left, steps, right) = self.proved.parts();
        let from = Assumed(left.clone(), laws);
        Box::new(std::iter::once(Section {
            title: format!("Congruence, {}", self.proved.assumptions()),
            tree: chain::ending_at(
                right,
                left,
                chain::congruence(&from, steps, detail),
                from.after(steps).0,
            ),
        }))
    }

    fn to_json(&self) -> String {
        stored::assuming(self.semantics, &self.proved)
    }
}

impl Claim for RuleCongruence {
    fn calculus(&self) -> Calculus {
        Calculus::Qlmntal
    }

    fn statements(&self) -> Vec<String> {
        vec![self.statement()]
    }

    fn sections(&self, detail: Detail) -> Sections<'_> {
        let titles = ["From the first rule", "From the second rule"];
        let sides = titles
            .into_iter()
            .zip(self.sides())
            .filter(|(_, (_, steps))| !steps.is_empty());
        Box::new(sides.map(move |(title, (rule, steps))| Section {
            title: title.into(),
            tree: Tree {
                stages: match detail {
                    Detail::Full => Vec::new(),
                    _ => unrolling::told(rule, steps),
                },
                ..chain::congruence(rule, steps, detail)
            },
        }))
    }

    fn to_json(&self) -> String {
        stored::rules(self)
    }
}
