//! Quantifiers that lie inside each other both ways, as in `M<1,>g{N<1,>+X}, N<1,>r{M<1,>+X}`.
//!
//! (EQ) gives them no meaning: it would copy `X` under the outer `M` and not under the inner one.
//! Here each has one count, wherever it stands, and a name under both stands for one for each pair
//! of copies. The rule that says so is (lmno-Cross) of reading 30, in `check/cross.rs`.

use indexmap::{IndexMap, IndexSet};
use lmno_budget::deeper;
use rustc_hash::{FxBuildHasher, FxHashSet};

use crate::quantifier::outermost;
use crate::renaming::{Renaming, Variable, variables};
use crate::rule::RuleParts;
use crate::term::{Kind, Quantifier, Quantity, Term};

/// For each quantifier, those that it leads to.
type Arrows = IndexMap<Quantifier, Vec<Quantifier>, FxBuildHasher>;

/// Cardinality quantifiers of which each lies, directly or by way of others, inside every other.
#[derive(Clone, Debug)]
pub struct Crossing(pub Vec<Quantifier>);

/// The crossings in `templates`. What lies under a `<^>` is a head of its own, and is left out.
pub fn crossings<'t>(templates: impl IntoIterator<Item = &'t Term>) -> Vec<Crossing> {
    let (mut inward, mut outward) = (Arrows::default(), Arrows::default());
    let mut pending: Vec<_> = templates.into_iter().map(|t| (None, t)).collect();
    while let Some((around, template)) = pending.pop() {
        for (q, t) in outermost(template) {
            if q.quantity == Quantity::NonExistence {
                continue;
            }
            if let Some(around) = around {
                inward.entry(around).or_default().push(q);
                outward.entry(q).or_default().push(around);
            }
            pending.push((Some(q), t));
        }
    }
    // They are the strongly connected components, by Kosaraju's algorithm.
    let (mut order, mut seen) = (Vec::new(), FxHashSet::default());
    (inward.keys()).for_each(|q| reach(*q, &inward, &mut seen, &mut order));
    seen.clear();
    let component = |q: Quantifier| {
        let mut members = Vec::new();
        reach(q, &outward, &mut seen, &mut members);
        (members.len() > 1).then_some(Crossing(members))
    };
    order.into_iter().rev().filter_map(component).collect()
}

/// Lists the quantifiers that `from` leads to and that are not yet `seen`, each after those that it leads to.
fn reach(
    from: Quantifier,
    arrows: &Arrows,
    seen: &mut FxHashSet<Quantifier>,
    list: &mut Vec<Quantifier>,
) {
    if seen.insert(from) {
        for next in arrows.get(&from).into_iter().flatten() {
            deeper(|| reach(*next, arrows, seen, list));
        }
        list.push(from);
    }
}

impl Crossing {
    /// The crossing of `rule` that `quantifier` belongs to.
    pub fn of(rule: &RuleParts, quantifier: Quantifier) -> Option<Crossing> {
        let mut all = crossings([&rule.head, &rule.body]).into_iter();
        all.find(|crossing| crossing.has(quantifier))
    }

    pub fn has(&self, quantifier: Quantifier) -> bool {
        self.0.contains(&quantifier)
    }

    /// Each `T` of a `member T` that lies under nothing but other members.
    pub fn templates<'t>(&self, member: Quantifier, template: &'t Term) -> Vec<&'t Term> {
        let found = |(q, t): (Quantifier, &'t Term)| match q {
            _ if q == member => vec![t],
            _ if self.has(q) => deeper(|| self.templates(member, t)),
            _ => Vec::new(),
        };
        outermost(template).into_iter().flat_map(found).collect()
    }

    /// The variables that a copy of `templates` gets new names for: all but the labels of the members.
    pub fn copied<'t>(
        &self,
        templates: impl IntoIterator<Item = &'t Term>,
    ) -> IndexSet<Variable, FxBuildHasher> {
        let is_member = |v: &Variable| matches!(v, Variable::Label(q) if self.has(*q));
        let all = templates.into_iter().flat_map(variables);
        all.filter(|variable| !is_member(variable)).collect()
    }

    /// Turns each of those `from T` into `to T, T'`, with a `T'` for each of `copies`, the first one last.
    pub fn unroll(
        &self,
        template: &Term,
        [from, to]: [Quantifier; 2],
        copies: &[&Renaming],
    ) -> Term {
        match template.kind() {
            Kind::Quantified(q, t) if *q == from => {
                let copies = copies.iter().rev().map(|renaming| renaming.term(t));
                copies.fold(Kind::Quantified(to, t.clone()).into(), Term::par)
            }
            Kind::Quantified(q, _) if !self.has(*q) => template.clone(),
            _ => template.map(|t| self.unroll(t, [from, to], copies)),
        }
    }

    /// The substitution of (lmno-Cross), once for each of `copies`. `None` if a bound would overflow.
    pub fn unroll_rule(
        &self,
        rule: &RuleParts,
        member: Quantifier,
        copies: &[&Renaming],
    ) -> Option<RuleParts> {
        let bounds = [member, member.after(copies.len())?];
        Some(RuleParts {
            head: self.unroll(&rule.head, bounds, copies),
            body: self.unroll(&rule.body, bounds, copies),
            ..rule.clone()
        })
    }
}
