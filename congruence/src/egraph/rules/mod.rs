//! Congruence between rules (Section 5.1): (EQ), renaming, and (E1)–(E3) within the head and the body.
//!
//! In the e-graph a rule is a whole term, and equal to its renamings. (EQ) is a
//! rewrite on it. Both rules of a goal are unrolled until two of their
//! unrollings differ only in the order of their items.

mod difference;
mod matching;

use std::collections::VecDeque;

use egg::Symbol;
use indexmap::IndexSet;
use lmno_budget::{Budget, Limit, Meter};
use lmno_kernel::derivation::{RuleStep, Side};
use lmno_kernel::name::Ident;
use lmno_kernel::quantifier::{outermost, unroll};
use lmno_kernel::renaming::{Renaming, Variable, variables};
use lmno_kernel::rule::Rule;
use lmno_kernel::term::{Kind, Quantifier, Quantity, Term};
use lmno_syntax::Fresh;
use rustc_hash::FxBuildHasher;

use super::explain::walk;
use super::graph::Graph;
use super::moves::Without;
use super::{avoid, search};
use crate::prove;
pub use difference::{Difference, Place, Width};
use matching::Items;

/// The effort of one search, in items handled.
const EFFORT: u64 = 5_000_000;

/// Whether two rules are congruent.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum RuleVerdict {
    /// They are: these steps from the left rule, and those from the right one, end in equal rules.
    Congruent(Vec<RuleStep>, Vec<RuleStep>),
    /// They are not.
    Distinct(Difference),
}

/// Proves or refutes `left` ≡ `right`, with none of the rules named in `without`.
///
/// # Errors
///
/// [`Limit::Search`] if there is neither a proof nor a difference to show.
pub fn search_rules(
    left: &Rule,
    right: &Rule,
    without: &[&str],
    budget: &Budget,
) -> Result<RuleVerdict, Limit> {
    if let Some(difference) = difference::between(left, right) {
        return Ok(RuleVerdict::Distinct(difference));
    }
    let bounded = budget.with_search(EFFORT);
    let mut unrollings = Unrollings {
        graph: Graph::new(&process(left), &process(right)),
        reasons: Vec::new(),
        found: Default::default(),
        goal: [left, right],
        without: Without(without),
        meter: bounded.meter(),
    };
    if unrollings.meet(budget)? {
        Ok(unrollings.proof())
    } else if difference::is_rigid(left) && difference::is_rigid(right) {
        Ok(RuleVerdict::Distinct(Difference::Wiring))
    } else {
        Err(Limit::Search)
    }
}

/// `copies` uses of (EQ) on an outermost `quantifier` of `rule`, and the rule that they lead to, in linear time.
///
/// `fresh` must avoid the rule's names. If the quantifier could become equal to
/// another on the way, the first step gives it a label of its own.
/// `None` if it is `<^>`, or a bound would overflow.
fn unrolling(
    rule: &Rule,
    mut quantifier: Quantifier,
    copies: usize,
    fresh: &mut Fresh,
) -> Option<(Vec<RuleStep>, Rule)> {
    let mut rename = |variables: &[Variable]| {
        let name = |variable: Variable| variable.name().unwrap_or_else(|| Ident::new("M"));
        Renaming((variables.iter().map(|v| (*v, fresh.like(name(*v))))).collect())
    };
    let (mut rule, mut steps) = (rule.clone(), Vec::new());
    let is_met = |other| distance(quantifier, other).is_some_and(|n| n <= copies);
    if quantifiers(&rule).any(|other| other.label == quantifier.label && is_met(other)) {
        let apart = rename(&[Variable::Label(quantifier)]);
        (rule, quantifier) = (apart.rule(&rule).into(), apart.quantifier(quantifier));
        steps.push(RuleStep::E4(apart));
    }
    let templates = [&rule.head, &rule.body].into_iter().flat_map(outermost);
    let inner: IndexSet<Variable, FxBuildHasher> = (templates.filter(|(q, _)| *q == quantifier))
        .flat_map(|(_, template)| variables(template))
        .collect();
    let inner = Vec::from_iter(inner);
    let renamings: Vec<Renaming> = (0..copies).map(|_| rename(&inner)).collect();
    let unrolled = unroll(&rule, quantifier, &Vec::from_iter(&renamings))?;
    for (done, renaming) in renamings.into_iter().enumerate() {
        steps.push(RuleStep::Eq(quantifier.after(done)?, renaming));
    }
    Some((steps, unrolled.into()))
}

/// How many uses of (EQ), at least one, give `from` the bounds of `to`.
fn distance(from: Quantifier, to: Quantifier) -> Option<usize> {
    let (Quantity::Cardinality(high, _), Quantity::Cardinality(low, _)) =
        (from.quantity, to.quantity)
    else {
        return None;
    };
    let n = usize::try_from(high.checked_sub(low)?).ok()?;
    (n > 0 && from.after(n)?.quantity == to.quantity).then_some(n)
}

fn quantifiers(rule: &Rule) -> impl Iterator<Item = Quantifier> {
    rule.variables().filter_map(|variable| match variable {
        Variable::Label(quantifier) => Some(quantifier),
        _ => None,
    })
}

fn process(rule: &Rule) -> Term {
    Kind::Rule(rule.clone()).into()
}

/// The unrollings of two rules.
///
/// (EQ) has no step that rolls up. So an unrolling that its own side already has
/// is dropped, not united: an explanation then runs down one side and up the other.
struct Unrollings<'a> {
    graph: Graph,
    /// The steps of each union, which is named by its index here.
    reasons: Vec<Vec<RuleStep>>,
    /// The unrollings of the left rule and of the right one.
    found: [Vec<(Rule, Items)>; 2],
    goal: [&'a Rule; 2],
    without: Without<'a>,
    meter: Meter<'a>,
}

impl Unrollings<'_> {
    /// Unrolls, fewest rewrites first, until the sides meet or nothing is left to unroll.
    fn meet(&mut self, budget: &Budget) -> Result<bool, Limit> {
        let start = |side: usize| (side, self.goal[side].clone(), None);
        let mut pending = VecDeque::from([start(0), start(1)]);
        while let Some((side, rule, origin)) = pending.pop_front() {
            let items = Items::of(&rule);
            if self.twin(side, &items)?.is_some() {
                continue;
            }
            if let Some((parent, steps)) = origin {
                self.unite(&parent, steps, &rule);
            }
            if let Some((index, image)) = self.twin(1 - side, &items)? {
                let (other, other_items) = &self.found[1 - side][index];
                let [from, to] = items.outlines(&image, other_items);
                let steps = rearrangement(&from, &to, self.without, budget)?;
                self.unite(&rule, steps, &other.clone());
                return Ok(true);
            }
            for (steps, unrolled) in self.rewrites(&rule, items.len())? {
                pending.push_back((side, unrolled, Some((rule.clone(), steps))));
            }
            self.found[side].push((rule, items));
        }
        Ok(false)
    }

    /// The unrolling on `side` that has the same items, and which of them is which.
    fn twin(&self, side: usize, items: &Items) -> Result<Option<(usize, Vec<usize>)>, Limit> {
        for (index, (_, other)) in self.found[side].iter().enumerate() {
            if let Some(image) = items.matching(other, &self.meter)? {
                return Ok(Some((index, image)));
            }
        }
        Ok(None)
    }

    /// (EQ) on each outermost quantifier, for as many copies as give it bounds that the goal has.
    fn rewrites(&self, rule: &Rule, size: usize) -> Result<Vec<(Vec<RuleStep>, Rule)>, Limit> {
        let mut fresh = Fresh::default();
        fresh.extend(rule.variables().filter_map(Variable::name));
        let mut wanted = IndexSet::<_, FxBuildHasher>::default();
        for (quantifier, _) in [&rule.head, &rule.body].into_iter().flat_map(outermost) {
            for target in self.goal.into_iter().flat_map(quantifiers) {
                self.meter.spend(1)?;
                wanted.extend(distance(quantifier, target).map(|copies| (quantifier, copies)));
            }
        }
        let mut found = Vec::new();
        for (quantifier, copies) in wanted {
            self.meter.spend(size.saturating_mul(copies))?;
            found.extend(unrolling(rule, quantifier, copies, &mut fresh.clone()));
        }
        let is_allowed = |step: &RuleStep| match step {
            RuleStep::E4(_) => self.without.allows("E4"),
            _ => self.without.allows("EQ"),
        };
        found.retain(|(steps, _)| steps.iter().all(is_allowed));
        Ok(found)
    }

    fn unite(&mut self, from: &Rule, steps: Vec<RuleStep>, to: &Rule) {
        let name = Symbol::from(self.reasons.len().to_string());
        self.reasons.push(steps);
        self.graph.unite_as(&process(from), name, &process(to));
    }

    /// egg's explanation, cut where it turns from following steps to undoing them.
    fn proof(mut self) -> RuleVerdict {
        let (mut down, mut up) = (Vec::new(), Vec::new());
        walk(&self.graph.explanation(), |used| {
            let index: usize = used.rule.as_str().parse().expect("the index of a union");
            let side = if used.backward { &mut up } else { &mut down };
            side.push(std::mem::take(&mut self.reasons[index]));
        });
        up.reverse();
        RuleVerdict::Congruent(down.concat(), up.concat())
    }
}

/// (E1)–(E3) from one outline of a head and a body to another.
fn rearrangement(
    from: &[Term; 2],
    to: &[Term; 2],
    without: Without,
    budget: &Budget,
) -> Result<Vec<RuleStep>, Limit> {
    let mut all = Vec::new();
    for (side, (from, to)) in [Side::Head, Side::Body]
        .into_iter()
        .zip(from.iter().zip(to))
    {
        let steps = match search(from, to, without.0, budget) {
            Err(Limit::Search) => {
                let planned = prove(from, to, budget)?.ok_or(Limit::Search)?;
                avoid(from, &planned, without.0, budget)?
            }
            found => found?,
        };
        all.extend(steps.into_iter().map(|step| RuleStep::Within(side, step)));
    }
    Ok(all)
}
