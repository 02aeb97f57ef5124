//! Who answers a question of congruence: the e-graph, the planner, or whichever does it better.

use lmno_budget::{Budget, Limit};
use lmno_kernel::assumption::{Law, Move};
use lmno_kernel::derivation::{Axiom, RuleStep, Step};
use lmno_kernel::rule::Rule;
use lmno_kernel::term::Term;

use crate::egraph::{self, Effort};
use crate::invariant::apart;
use crate::moves::Without;
use crate::rules::difference::{self, Difference};
use crate::steps::first_decided;
use crate::{avoid, prove, rules};

/// Goals with at most this many atoms and membranes go to the e-graph too, for its shorter proofs.
const SMALL: usize = 6;

/// Who looks for a proof.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Prover {
    /// Equality saturation alone. It proves small goals, and refutes none.
    Egraph,
    /// The canonical form and the planner, which use no assumed law.
    Planner,
}

/// What a proof may use, and who looks for it.
#[derive(Clone, Copy, Debug, Default)]
pub struct Method<'a> {
    /// `None` asks both.
    pub by: Option<Prover>,
    /// The names of the rules that it must not use.
    pub without: &'a [&'a str],
    /// The laws that are assumed.
    pub with: &'a [Law],
}

/// Whether two things are congruent.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Verdict<Proof> {
    Congruent(Proof),
    /// What tells them apart.
    Distinct(String),
}

/// Proves or refutes `left` ≡ `right`. Rules in them count as processes, and so are not unrolled.
///
/// # Errors
///
/// [`Limit::Search`] if there is neither a proof nor a difference to show.
pub fn processes(
    left: &Term,
    right: &Term,
    method: Method,
    budget: &Budget,
) -> Result<Verdict<Vec<Move>>, Limit> {
    let Method { by, without, with } = method;
    let saturated = || egraph::processes(left, right, without, with, Effort::Full, budget);
    if by == Some(Prover::Egraph) {
        return saturated().map(Verdict::Congruent);
    }
    let planned = match prove(left, right, budget)? {
        Some(planned) => allowed(left, right, planned, method, budget),
        None => match apart(left, right, with, budget)? {
            Some(difference) => return Ok(Verdict::Distinct(difference)),
            None if with.is_empty() => return Err(Limit::Search),
            None => Err(Limit::Search),
        },
    };
    Ok(Verdict::Congruent(match planned {
        Err(Limit::Search) if by.is_none() => saturated()?,
        planned => planned?.into_iter().map(Move::Axiom).collect(),
    }))
}

/// The `planned` proof of `left` ≡ `right` with the forbidden rules taken out, or a better one of egg's.
fn allowed(
    left: &Term,
    right: &Term,
    planned: Vec<Step>,
    Method { by, without, .. }: Method,
    budget: &Budget,
) -> Result<Vec<Step>, Limit> {
    let moves = planned.iter().copied().map(Move::Axiom);
    match (by, Without(without).admits(left, moves, &[], budget)?) {
        (Some(_), true) => Ok(planned),
        (Some(_), false) => avoid(left, &planned, without, budget),
        (None, true) => shortest(left, right, planned, without, budget),
        (None, false) => match egraph::steps(left, right, without, Effort::Brief, budget) {
            Err(Limit::Search) => avoid(left, &planned, without, budget),
            found => found,
        },
    }
}

/// The `planned` proof of `left` ≡ `right`, or if the goal is small, egg's where that is shorter to read.
pub fn shortest(
    left: &Term,
    right: &Term,
    planned: Vec<Step>,
    without: &[&str],
    budget: &Budget,
) -> Result<Vec<Step>, Limit> {
    let is_large = |side: &Term| side.parts().nth(SMALL).is_some();
    if planned.len() <= 1 || is_large(left) || is_large(right) {
        return Ok(planned);
    }
    // A tree folds a run of (E1)–(E3), or of one other rule, into a line.
    let length = |steps: &[Step]| {
        let line = |step: &Step| match step.axiom {
            Axiom::E1 | Axiom::E2 | Axiom::E3 => "",
            other => other.name(),
        };
        (
            steps.chunk_by(|a, b| line(a) == line(b)).count(),
            steps.len(),
        )
    };
    match egraph::steps(left, right, without, Effort::Brief, budget) {
        Ok(found) if length(&found) < length(&planned) => Ok(found),
        Ok(_) | Err(Limit::Search) => Ok(planned),
        Err(limit) => Err(limit),
    }
}

/// Proves or refutes `left` ≡ `right`. A proof is steps from each rule that end in the same rule. No law is used within a rule.
///
/// # Errors
///
/// [`Limit::Search`] if there is neither a proof nor a difference to show.
pub fn rules(
    left: &Rule,
    right: &Rule,
    method: Method,
    budget: &Budget,
) -> Result<Verdict<[Vec<RuleStep>; 2]>, Limit> {
    let saturated = |effort| egraph::rules(left, right, method.without, effort, budget);
    if method.by == Some(Prover::Egraph) {
        return saturated(Effort::Full).map(Verdict::Congruent);
    }
    if let Some(difference) = difference::between(left, right) {
        return Ok(Verdict::Distinct(difference.to_string()));
    }
    let rearrange = |from: &Term, to: &Term| {
        let with = &[];
        match processes(from, to, Method { with, ..method }, budget)? {
            Verdict::Congruent(steps) => Ok(steps.iter().filter_map(Move::axiom).collect()),
            Verdict::Distinct(_) => Err(Limit::Search),
        }
    };
    let planned = || match rules::plan([left, right], Without(method.without), rearrange, budget)? {
        Some(steps) => Ok(Verdict::Congruent(steps)),
        None if difference::is_rigid(left) && difference::is_rigid(right) => {
            Ok(Verdict::Distinct(Difference::Wiring.to_string()))
        }
        None => Err(Limit::Search),
    };
    let small = (method.by.is_none()).then(|| saturated(Effort::Brief).map(Verdict::Congruent));
    first_decided(small.into_iter().chain(std::iter::once_with(planned)))
}
