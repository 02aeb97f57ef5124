//! Whether a proposed congruence law follows from (E1)–(E10) and those that are assumed.
//!
//! A law is a pair of templates. In them `$p` stands for any process, `$p[X,Y]`
//! for any whose free links are just those listed, and `@p` for any rules. A law
//! holds if its sides are congruent in every instance in which both meet the Link Condition.

mod admit;
mod instances;
mod schema;

use lmno_budget::{Budget, Limit};
use lmno_kernel::assumption::Move;
use lmno_kernel::term::Term;

pub use self::admit::admit;
use self::schema::{AtomNames, contexts, spelling, substitute};
pub use self::schema::{Counterexample, LawError};
use crate::decide::Method;
use crate::egraph::{self, Effort};
use crate::moves::apply;
use crate::steps::first_decided;
use crate::{avoid, prove};

/// The answer to a proposed law.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Verdict {
    /// It holds.
    Derived(Derived),
    /// It fails.
    Refuted(Counterexample),
}

/// A proof of a law's generic instance, in which each context is an atom named after it, such as `'$p'(X)`.
///
/// The checker replays it like any proof on processes. It proves every instance,
/// because each step stays valid when the atoms become processes again:
///
/// - (E1)–(E3), (E5), (E6) and (E8) ask nothing of their operands.
/// - Of the law's links, a plain `$p` can hold only the free ones, since a third
///   occurrence would break the Link Condition. Its other links, and the local
///   links of any context, can be renamed apart from those of the proof. So a name
///   that (E4), (E7) or (E9) needs to be local, or new, still is.
/// - (E10) is used beside a plain `$p` only if neither link of the connector is
///   free in the law, so the side condition does not depend on `$p`.
/// - (E9) is used on `$p[…]` only if just one end of the connector touches it.
///   By induction on the process, (E2), (E3) and (E10) then take the connector
///   to the atom with that link, where (E9) applies.
/// - An assumed law's `$q[…]` never stands for a process with a plain `$p` in it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Derived {
    pub left: Term,
    pub right: Term,
    /// From `left` to `right`.
    pub steps: Vec<Move>,
}

/// Derives or refutes the law `left` ≡ `right`. Only `method`'s rules and laws count, not its prover.
pub fn decide(
    left: &Term,
    right: &Term,
    method: Method,
    budget: &Budget,
) -> Result<Verdict, LawError> {
    let contexts = contexts(left, right)?;
    let assumed = method.with.iter().flat_map(|law| &law.0);
    let taken = AtomNames::of([left, right].into_iter().chain(assumed));
    let generic = |template: &Term| {
        substitute(template, &|context| {
            let name = taken.other(spelling(context).unwrap_or_default());
            Term::atom(name, context.links().collect())
        })
    };
    let sides = [left, right].map(generic);
    let derived = |mut steps: Vec<Move>| {
        for step in &mut steps {
            if let Move::Law(used) = step {
                (used.contexts.iter_mut()).for_each(|(.., process)| *process = generic(process));
            }
        }
        let [left, right] = sides.clone();
        Verdict::Derived(Derived { left, right, steps })
    };
    let saturated = |effort| {
        egraph::processes(left, right, method.without, method.with, effort, budget).map(derived)
    };
    let tries: [&dyn Fn() -> Result<Verdict, Limit>; 4] = [
        &|| saturated(Effort::Brief),
        &|| planned([left, right], &sides, method.without, budget).map(derived),
        &|| {
            instances::refute(left, right, &contexts, method.with, &taken, budget)
                .map(Verdict::Refuted)
        },
        &|| saturated(Effort::Full),
    ];
    Ok(first_decided(tries.iter().map(|attempt| attempt()))?)
}

/// The planner's proof of a law's `generic` instance, if each of its steps is valid on the templates.
fn planned(
    [left, right]: [&Term; 2],
    [from, to]: &[Term; 2],
    without: &[&str],
    budget: &Budget,
) -> Result<Vec<Move>, Limit> {
    let steps = prove(from, to, budget)?.ok_or(Limit::Search)?;
    let steps = avoid(from, &steps, without, budget)?;
    let replay = |term, step: &_| budget.check().ok().and(apply(&term, *step));
    match steps.iter().try_fold(left.clone(), replay) {
        Some(end) if end == *right => Ok(steps.into_iter().map(Move::Axiom).collect()),
        _ => budget.check().and(Err(Limit::Search)),
    }
}
