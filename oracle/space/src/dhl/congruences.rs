//! The search for proofs of congruence.

use lmno_budget::{Budget, Limit};
use lmno_congruence::dhl::{congruent, difference, plan, prove, search};
use lmno_kernel::dhl::Process;
use lmno_kernel::dhl::derivation::{RENAME, UNDER};
use lmno_syntax::dhl::parse_process;
use lmno_syntax::source::Source;

use super::claim::{Proofs, rules_used};
use crate::interface::claim::{Decision, own, rules_named};
use crate::{Error, Options};
use lmno_kernel::dhl::claim::{Judgement, Proof};

/// The congruence rules that `--without` can name.
const CONGRUENCE_RULES: [&str; 11] = [
    "E1", "E2", "E3", "E4", "E5", "E6", "E7", "E8", "E9", UNDER, RENAME,
];

/// A checked proof that two processes are congruent, by none of the rules in `without`, or what tells them apart.
pub(crate) fn equiv(
    left: &Source,
    right: &Source,
    without: &[&str],
    options: &Options,
) -> Result<Decision, Error> {
    let budget = &options.budget();
    let without = rules_named(without, &CONGRUENCE_RULES)?;
    let (p, q) = (parse_process(left)?, parse_process(right)?);
    if !congruent(&p, &q, budget)? {
        return Ok(Decision::No(difference(&p, &q)));
    }
    Ok(Decision::Yes(Box::new(congruence(p, q, &without, budget)?)))
}

/// A checked proof of `p ≡ q`, which must be true.
pub(super) fn congruence(
    p: Process,
    q: Process,
    without: &[&str],
    budget: &Budget,
) -> Result<Proofs, Error> {
    let allowed = |steps: &Vec<_>| {
        rules_used(&p, steps)
            .iter()
            .all(|rule| !without.contains(rule))
    };
    let steps = match without {
        [] => prove(&p, &q, budget)?,
        _ => match search(&p, &q, without, budget) {
            Ok(steps) if allowed(&steps) => Some(steps),
            Ok(_) | Err(Limit::Search) => plan(&p, &q, budget)?.filter(allowed),
            Err(limit) => return Err(limit.into()),
        },
    };
    let statement = Judgement::check(p, Proof::Congruence(steps.ok_or(Limit::Search)?), q, budget);
    Ok(Proofs(vec![statement.map_err(own)?]))
}
