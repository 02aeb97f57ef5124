//! What the checker has accepted, and its statement in words.

use indexmap::IndexSet;
use lmno_budget::Budget;

use super::check::{self, Cursor};
use super::conditions::Process;
use super::derivation::{Derivation, Inference, Step};
use super::term::{Kind, Term};
use crate::error::{Checked, wrong};

/// How a [`Judgement`] is proved.
pub enum Proof {
    Congruence(Vec<Step>),
    Reduction(Derivation),
}

/// `left ≡ right` or `left ~> right`. Only the checker's verdict makes one.
pub struct Judgement {
    left: Process,
    proof: Proof,
    right: Process,
}

impl Judgement {
    /// The judgement, if `proof` leads from `left` to `right`.
    pub fn check(left: Process, proof: Proof, right: Process, budget: &Budget) -> Checked<Self> {
        let reached = match &proof {
            Proof::Congruence(steps) => check::congruence(&left, steps, budget)?,
            Proof::Reduction(derivation) => check::reduction(&left, derivation, budget)?,
        };
        match reached == right {
            true => Ok(Judgement { left, proof, right }),
            false => wrong("the derivation ends at another term than the one stated"),
        }
    }

    pub fn parts(&self) -> (&Term, &Proof, &Term) {
        (&self.left, &self.proof, &self.right)
    }
}

/// What is proved, one line for each judgement.
pub fn statements(judgements: &[Judgement]) -> Vec<String> {
    let mut states = IndexSet::new();
    let mut state = |term: &Term| states.insert_full(term.address()).0;
    let line = |judgement: &Judgement| match judgement.parts() {
        (p, Proof::Congruence(_), q) => format!("{p:?}  ≡  {q:?}"),
        (p, Proof::Reduction(derivation), q) => {
            let (from, to, rule) = (state(p), state(q), rule_used(p, derivation));
            format!("state {from} → state {to}:  {p:?}  →  {q:?}  by (R4) with {rule:?}")
        }
    };
    judgements.iter().map(line).collect()
}

/// The rule at the (R4) of a derivation from `source` that the checker has accepted.
pub fn rule_used(source: &Term, derivation: &[Inference]) -> Term {
    let premise = |term: Term, inference: &Inference| match (inference, term.kind()) {
        (Inference::R3(before, _), _) => {
            let mut cursor = Cursor::new(term);
            before.iter().for_each(|step| drop(cursor.apply(step)));
            cursor.whole()
        }
        (Inference::R4, Kind::Molecule(_, rule)) => rule.clone(),
        _ => term.parts().nth(1).cloned().unwrap_or_default(),
    };
    derivation.iter().fold(source.clone(), premise)
}
