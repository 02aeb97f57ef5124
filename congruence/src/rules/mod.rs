//! Congruence between rules (Section 5.1) without the e-graph, for rules of any size.
//!
//! Both rules are unrolled to their [`Floors`]. They are congruent if they then differ only in
//! their names and in the order of their items.

pub(crate) mod difference;
mod matching;

use lmno_budget::{Budget, Limit, Meter};
use lmno_kernel::derivation::{RuleStep, Side, Step};
use lmno_kernel::rule::Rule;
use lmno_kernel::term::Term;

use self::matching::Items;
use crate::moves::Without;
use crate::unrolling::{Floors, unrolling};

/// The effort of one plan, in items handled.
const EFFORT: u64 = 5_000_000;

/// Steps from each rule that end in the same rule; `None` if their unrollings do not match.
///
/// `rearrange` proves two terms congruent that differ only by (E1)–(E3).
pub(crate) fn plan(
    rules: [&Rule; 2],
    without: Without,
    rearrange: impl Fn(&Term, &Term) -> Result<Vec<Step>, Limit>,
    budget: &Budget,
) -> Result<Option<[Vec<RuleStep>; 2]>, Limit> {
    let bounded = budget.with_search(EFFORT);
    let meter = bounded.meter();
    for floors in Floors::of(rules) {
        let (mut down, left) = unrolled(rules[0], &floors, &meter)?;
        let (up, right) = unrolled(rules[1], &floors, &meter)?;
        let Some(images) = left.matching(&right, &meter)? else {
            continue;
        };
        if !without.admits_unrollings(down.iter().chain(&up)) {
            return Err(Limit::Search);
        }
        let [from, to] = left.outlines(&images, &right);
        for (at, side) in [Side::Head, Side::Body].into_iter().enumerate() {
            let steps = rearrange(&from[at], &to[at])?;
            down.extend(steps.into_iter().map(|step| RuleStep::Within(side, step)));
        }
        return Ok(Some([down, up]));
    }
    Ok(None)
}

fn unrolled(rule: &Rule, floors: &Floors, meter: &Meter) -> Result<(Vec<RuleStep>, Items), Limit> {
    let (mut rule, mut steps) = (rule.clone(), Vec::new());
    while let Some((quantifier, copies)) = floors.above(&rule) {
        let size = rule.head.parts().chain(rule.body.parts()).count();
        meter.spend(size.saturating_mul(copies))?;
        let (more, next) = unrolling(&rule, quantifier, copies).ok_or(Limit::Search)?;
        steps.extend(more);
        rule = next;
    }
    Ok((steps, Items::of(&rule)))
}
