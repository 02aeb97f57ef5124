//! The reduction relation (Fig. 4). Each function takes the left side of its conclusion and gives the right.

use super::congruence::chain;
use crate::dhl::conditions::is_process;
use crate::dhl::derivation::{Inference, Step};
use crate::dhl::{Kind, Term};
use crate::error::Checked;
use crate::error::reject;
use lmno_budget::{Budget, deeper};

pub(super) fn reduce(term: &Term, derivation: &[Inference], budget: &Budget) -> Checked<Term> {
    budget.check()?;
    let Some((last, above)) = derivation.split_first() else {
        return reject("R4", "the derivation does not start from (R4)");
    };
    let premise = |p: &Term| deeper(|| reduce(p, above, budget));
    match last {
        Inference::R1 => r1(term, premise),
        Inference::R2 => r2(term, premise),
        Inference::R3(before, after) => r3(term, before, premise, after, budget),
        Inference::R4 if above.is_empty() => r4(term),
        Inference::R4 => reject("R4", "the rule has no premise"),
    }
}

/// (R1) From `P ~> P'`, `(P, Q) ~> (P', Q)`.
fn r1(term: &Term, premise: impl Fn(&Term) -> Checked<Term>) -> Checked<Term> {
    match term.kind() {
        Kind::Molecule(p, q) => Ok(Term::molecule(premise(p)?, q.clone())),
        _ => reject("R1", "the term is not of the form (P, Q)"),
    }
}

/// (R2) From `P ~> P'`, `\X.P ~> \X.P'`.
fn r2(term: &Term, premise: impl Fn(&Term) -> Checked<Term>) -> Checked<Term> {
    match term.kind() {
        Kind::Creation(x, p) => Ok(Term::creation(*x, premise(p)?)),
        _ => reject("R2", "the term is not of the form \\X.P"),
    }
}

/// (R3) From `Q ≡ P`, `P ~> P'` and `P' ≡ Q'`, `Q ~> Q'`.
///
/// (E6) can bring in a free link from nowhere, which a whole program must not have.
fn r3(
    q: &Term,
    before: &[Step],
    premise: impl Fn(&Term) -> Checked<Term>,
    after: &[Step],
    budget: &Budget,
) -> Checked<Term> {
    let congruent = |from: &Term, steps| {
        let to = chain(from, steps, budget)?;
        match to.free_links().iter().find(|x| !q.free_links().contains(x)) {
            Some(x) => reject("R3", format!("link `{x}` is not a link of the program")),
            None => Ok(to),
        }
    };
    let result = premise(&congruent(q, before)?)?;
    is_process("R3", &result)?;
    congruent(&result, after)
}

/// (R4) `(P, (P :- Q)) ~> (Q, (P :- Q))`
fn r4(term: &Term) -> Checked<Term> {
    if let Kind::Molecule(p, second) = term.kind()
        && let Kind::Rule(rule) = second.kind()
        && *p == rule.left
    {
        return Ok(Term::molecule(rule.right.clone(), second.clone()));
    }
    reject("R4", "the term is not of the form (P, (P :- Q))")
}
