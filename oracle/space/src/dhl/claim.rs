//! What the checker has accepted.

use std::collections::BTreeSet;

use indexmap::IndexSet;
use lmno_figures::tree::{Detail, Section};
use lmno_semantics::budget::Budget;
use lmno_semantics::check::CheckError;
use lmno_semantics::dhl::check::{self, Cursor};
use lmno_semantics::dhl::derivation::{Derivation, Step, UNDER};
use lmno_semantics::dhl::{Notation, Process, Term, Written};
use serde_json::value::RawValue;

use super::{json, trees};
use crate::Calculus;
use crate::interface::claim::{Claim, Sections, Titles};

/// How a [`Statement`] is proved.
pub(super) enum Proof {
    Congruence(Vec<Step>),
    Reduction(Derivation),
}

/// `left ≡ right` or `left ~> right`. Only the checker's verdict makes one.
pub(super) struct Statement {
    left: Process,
    proof: Proof,
    right: Process,
}

impl Statement {
    /// The statement, if `proof` leads from `left` to `right`.
    pub fn check(
        left: Process,
        proof: Proof,
        right: Process,
        budget: &Budget,
    ) -> Result<Statement, CheckError> {
        let reached = match &proof {
            Proof::Congruence(steps) => check::congruence(&left, steps, budget)?,
            Proof::Reduction(derivation) => check::reduction(&left, derivation, budget)?,
        };
        match reached == right {
            true => Ok(Statement { left, proof, right }),
            false => Err(CheckError::Rejected(
                "the derivation ends at another term than the one stated".into(),
            )),
        }
    }

    pub fn parts(&self) -> (&Term, &Proof, &Term) {
        (&self.left, &self.proof, &self.right)
    }
}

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
pub(super) struct Proofs(pub Vec<Statement>);

impl Claim for Proofs {
    fn calculus(&self) -> Calculus {
        Calculus::Dhlmntal
    }

    fn statements(&self) -> Vec<String> {
        let mut states = IndexSet::new();
        let mut state = |term: &Term| states.insert_full(term.address()).0;
        let brief = |term: &Term| Written(term.clone(), Notation::Brief);
        let line = |statement: &Statement| match statement.parts() {
            (left, Proof::Congruence(_), right) => format!("{left}  ≡  {right}"),
            (left, Proof::Reduction(derivation), right) => {
                let (from, to, rule) = (
                    state(left),
                    state(right),
                    trees::rule_used(left, derivation),
                );
                format!(
                    "state {from} → state {to}:  {}  →  {}  by (R4) with {rule}",
                    brief(left),
                    brief(right)
                )
            }
        };
        self.0.iter().map(line).collect()
    }

    fn sections(&self, detail: Detail) -> Sections<'_> {
        let sources = || self.0.iter().map(|statement| statement.left.address());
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

    fn to_json(&self) -> Box<RawValue> {
        json::write_claim(self)
    }
}
