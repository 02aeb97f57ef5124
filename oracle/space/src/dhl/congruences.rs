//! The search for proofs of congruence.

use lmno_budget::{Budget, Limit};
use lmno_congruence::dhl::{congruent, difference, plan, prove};
use lmno_congruence::egraph::{Effort, dhl_processes};
use lmno_kernel::dhl::Process;
use lmno_kernel::dhl::claim::{Judgement, Proof};
use lmno_kernel::dhl::derivation::{RENAME, UNDER};
use lmno_syntax::dhl::parse_process;
use lmno_syntax::source::Source;

use super::claim::{Proofs, rules_used};
use crate::interface::claim::{Decision, own, rules_named};
use crate::interface::workbench::{Method, Prover};
use crate::{Error, Options};

/// The congruence rules that `--without` can name.
const CONGRUENCE_RULES: [&str; 11] = [
    "E1", "E2", "E3", "E4", "E5", "E6", "E7", "E8", "E9", UNDER, RENAME,
];

/// A checked proof that two processes are congruent, or what tells them apart.
pub(crate) fn equiv(
    left: &Source,
    right: &Source,
    method: &Method,
    options: &Options,
) -> Result<Decision, Error> {
    let budget = &options.budget();
    let without = forbidden(method)?;
    let (p, q) = (parse_process(left)?, parse_process(right)?);
    if method.by != Some(Prover::Egraph) && !congruent(&p, &q, budget)? {
        return Ok(Decision::No(difference(&p, &q)));
    }
    Ok(Decision::Yes(Box::new(congruence(
        p, q, method.by, &without, budget,
    )?)))
}

/// The rules that `method` forbids. It can assume none.
pub(super) fn forbidden(method: &Method) -> Result<Vec<&'static str>, Error> {
    match method.with[..] {
        [] => rules_named(&method.without, &CONGRUENCE_RULES),
        _ => Err(Error::Input(
            "laws can be assumed only in lmntal and qlmntal".into(),
        )),
    }
}

/// A checked proof of `p ≡ q` by none of the rules in `without`.
pub(super) fn congruence(
    p: Process,
    q: Process,
    by: Option<Prover>,
    without: &[&str],
    budget: &Budget,
) -> Result<Proofs, Error> {
    let allowed = |steps: &Vec<_>| {
        rules_used(&p, steps)
            .iter()
            .all(|rule| !without.contains(rule))
    };
    let saturated = || match dhl_processes(&p, &q, without, Effort::Full, budget) {
        Err(Limit::Search) => Ok(None),
        found => found.map(|steps| Some(steps).filter(allowed)),
    };
    let planned = || plan(&p, &q, budget).map(|steps| steps.filter(allowed));
    let steps = match (by, without) {
        (Some(Prover::Egraph), _) => saturated()?,
        (Some(Prover::Planner), _) => planned()?,
        (None, []) => prove(&p, &q, budget)?,
        (None, _) => saturated()?.map_or_else(planned, |steps| Ok(Some(steps)))?,
    };
    let statement = Judgement::check(p, Proof::Congruence(steps.ok_or(Limit::Search)?), q, budget);
    Ok(Proofs(vec![statement.map_err(own)?]))
}
