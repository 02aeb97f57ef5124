//! (lmno-Cross), which unrolls quantifiers that lie inside each other both ways (reading 30).

use rustc_hash::FxHashSet;

use super::copy::Names;
use crate::crosswise::{Crossing, crossings};
use crate::derivation::RuleStep;
use crate::error::{Checked, reject, require};
use crate::quantifier::outermost;
use crate::renaming::Variable;
use crate::rule::Rule;
use crate::size::{allow, size};
use crate::term::{Quantifier, Term};

const RULE: &str = "lmno-Cross";

/// ```text
/// (lmno-Cross)  T :- U  ≡  (T :- U)[(l<z1-1,z2-1> Ti, Ti') / l<z1,z2> Ti]
/// ```
/// where `l<z1,z2>` is a member of a crossing that lies under no other quantifier. Unlike (EQ), it takes
/// the `l<z1,z2>Ti` inside the other members too, and `Ti'` keeps the members' labels. So each member
/// keeps one count. `l<z1-1,z2-1>` must not occur already (reading 20).
///
/// Checks each of the leading `steps` that go on unrolling the same member, and says how many that was.
pub(super) fn cross(rule: &Rule, member: Quantifier, steps: &[RuleStep]) -> Checked<(Rule, usize)> {
    let (both, on) = (
        Term::par(rule.head.clone(), rule.body.clone()),
        (RULE, member),
    );
    let is_outermost = |crossing: &Crossing| outermost(&both).iter().any(|(q, _)| crossing.has(*q));
    let Some(crossing) = Crossing::of(rule, member).filter(is_outermost) else {
        return reject(
            RULE,
            format_args!("needs {member} to be in an outermost crossing"),
        );
    };
    let templates = crossing.templates(member, &both);
    let inside = crossing.copied(templates.iter().copied());
    let variables: FxHashSet<Variable> = rule.variables().collect();
    let mut names = Names::of(rule);

    let (mut copies, mut now) = (Vec::new(), member);
    while let Some(RuleStep::Cross(q, copy)) = steps.get(copies.len())
        && *q == now
    {
        names.take(on, &inside, copy)?;
        copies.push(copy);
        now = now.after(1).unwrap_or(now);
        require(
            !variables.contains(&Variable::Label(now)),
            RULE,
            format_args!("on {member} would make two quantifiers one"),
        )?;
    }
    allow(templates.into_iter().map(size).sum::<usize>() * copies.len() + size(&both))?;
    match crossing.unroll_rule(rule, member, &copies) {
        Some(unrolled) => Ok((unrolled.into(), copies.len())),
        None => reject(RULE, format_args!("cannot unroll {member}")),
    }
}

/// The quantifiers of `rule` that lie in a crossing.
pub(super) fn crossed(rule: &Rule) -> FxHashSet<Quantifier> {
    let crossings = crossings([&rule.head, &rule.body]);
    crossings
        .into_iter()
        .flat_map(|crossing| crossing.0)
        .collect()
}
