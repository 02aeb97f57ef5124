//! The premises for guards and for the `/` flag.

use lmno_budget::Limit;

use crate::derivation::Substitution;
use crate::guard::Constraint;
use crate::matched::membranes;
use crate::premise::Premise;
use crate::program::Semantics;
use crate::rule::{Rule, RuleParts};
use crate::search::has_turn;
use crate::term::Term;
use crate::world::World;

/// Whether a rule reduces a process at its top level.
type Applies<'a> = &'a dyn Fn(&Term, &RuleParts, Semantics) -> Result<bool, Limit>;

/// (lmno-Guard) Each constraint holds (reading 14). Their values have `satisfied` so many.
///
/// `\+($p = (T))` holds if `{$p}θ` does not match `{T}`, with θ as in (RQ) (reading 22).
pub fn guard(
    rule: &RuleParts,
    satisfied: usize,
    theta: &Substitution,
    mut semantics: Semantics,
    applies: Applies,
) -> Result<Vec<(Premise, bool)>, Limit> {
    semantics.quantified = true;
    let decide = |(index, constraint): (usize, &Constraint)| {
        let mut holds = index < satisfied;
        if let Constraint::Unlike(p, template) = constraint {
            let [process, head] =
                [&theta.contexts[p], template].map(|t| Term::membrane(None, t.clone()));
            holds &= !applies(&process, &Rule::new(head, Term::null()), semantics)?;
        }
        Ok((Premise::Guard(constraint.clone()), holds))
    };
    let constraints = rule.guard.iter().enumerate();
    constraints.take(satisfied + 1).map(decide).collect()
}

/// (lmno-Stable) No step is possible, by a system rule either, at any depth, in a membrane that the head marks with `/` (reading 17).
pub fn stable(
    head: &Term,
    source: &Term,
    semantics: Semantics,
    world: &World,
    applies: Applies,
) -> Result<Vec<(Premise, bool)>, Limit> {
    let can_step = |contents: &Term| -> Result<bool, Limit> {
        for level in contents.levels() {
            for rule in (level.items().filter_map(Term::as_rule)).chain(world.system_rules()) {
                if applies(level, rule, semantics)? {
                    return Ok(true);
                }
            }
        }
        Ok(false)
    };
    let mut premises = Vec::new();
    for matched in membranes(head, source).iter().filter(|m| m.template.stable) {
        let holds = !has_turn(matched.contents) && !can_step(matched.contents)?;
        premises.push((Premise::Stable(matched.contents.clone()), holds));
    }
    Ok(premises)
}
