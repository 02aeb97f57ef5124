//! How far (EQ) must unroll two rules for them to meet, and its steps.
//!
//! (EQ) lowers both bounds of a quantifier and leaves its template as it is. Unrollings commute. So
//! if two rules have an unrolling in common, they have the one in which each quantifier is as low as
//! the lowest in either rule with the same template and the same distance between its bounds.

use indexmap::{IndexMap, IndexSet};
use lmno_kernel::crosswise::crossings;
use lmno_kernel::derivation::RuleStep;
use lmno_kernel::name::Ident;
use lmno_kernel::quantifier::{outermost, unroll};
use lmno_kernel::renaming::{Renaming, Variable, variables};
use lmno_kernel::rule::{Rule, RuleParts};
use lmno_kernel::term::{Kind, Quantifier, Quantity, Term};
use lmno_syntax::Fresh;
use rustc_hash::{FxBuildHasher, FxHashMap};

/// `rule` with `_` for every name of a link, context or label.
pub(crate) fn anonymous(rule: &Rule) -> RuleParts {
    let blank = Ident::new("_");
    Renaming(rule.variables().map(|variable| (variable, blank)).collect()).rule(rule)
}

/// What (EQ) keeps of `<z1,z2>T`: `z2 - z1`, and `T` with `_` for its names.
type Kept = (Option<i128>, Term);

/// That, and `z1`.
fn split(quantifier: Quantifier, blank: &Term) -> Option<(Kept, i64)> {
    let Quantity::Cardinality(z1, z2) = quantifier.quantity else {
        return None;
    };
    let width = z2.map(|z2| i128::from(z2) - i128::from(z1));
    Some(((width, blank.clone()), z1))
}

/// The cardinalities of `rule` at every depth.
fn cardinalities(rule: &Rule) -> Vec<(Kept, i64)> {
    let RuleParts { head, body, .. } = anonymous(rule);
    let split = |part: &Term| match part.kind() {
        Kind::Quantified(quantifier, template) => split(*quantifier, template),
        _ => None,
    };
    head.parts().chain(body.parts()).filter_map(split).collect()
}

/// For each kind of quantified template, a floor and a ceiling. One whose lower bound lies between them is unrolled to the floor.
#[derive(PartialEq)]
pub(crate) struct Floors(FxHashMap<Kept, [i64; 2]>);

impl Floors {
    /// Those to try in turn. The first span only the bounds of which one rule has more than the other, and the last span all.
    pub fn of(rules: [&Rule; 2]) -> Vec<Floors> {
        let mut surplus = FxHashMap::<_, isize>::default();
        for (rule, sign) in rules.into_iter().zip([1, -1]) {
            for cardinality in cardinalities(rule) {
                *surplus.entry(cardinality).or_default() += sign;
            }
        }
        let spanning = |all: bool| {
            let mut spans = FxHashMap::default();
            for ((kept, z1), _) in surplus.iter().filter(|(_, surplus)| all || **surplus != 0) {
                let [floor, ceiling] = spans.entry(kept.clone()).or_insert([*z1; 2]);
                (*floor, *ceiling) = (*z1.min(floor), *z1.max(ceiling));
            }
            spans.retain(|_, [floor, ceiling]| floor < ceiling);
            Floors(spans)
        };
        let mut both = vec![spanning(false), spanning(true)];
        both.dedup();
        both
    }

    /// An outermost quantifier of `rule` whose templates are all above their floors, and by how many copies.
    /// It is no member of a crossing, which (EQ) does not unroll.
    pub fn above(&self, rule: &Rule) -> Option<(Quantifier, usize)> {
        let blank = anonymous(rule);
        let [named, blank] =
            [rule, &blank].map(|r| [outermost(&r.head), outermost(&r.body)].concat());
        let mut heights = IndexMap::<_, usize, FxBuildHasher>::default();
        for ((quantifier, _), (_, template)) in named.into_iter().zip(blank) {
            let height = split(quantifier, template)
                .and_then(|(kept, z1)| {
                    let [floor, ceiling] = *self.0.get(&kept)?;
                    (floor..=ceiling).contains(&z1).then(|| z1.abs_diff(floor))
                })
                .map_or(0, |height| usize::try_from(height).unwrap_or(usize::MAX));
            let least = heights.entry(quantifier).or_insert(height);
            *least = height.min(*least);
        }
        let crossings = crossings([&rule.head, &rule.body]);
        heights.retain(|q, _| crossings.iter().all(|crossing| !crossing.has(*q)));
        heights.into_iter().find(|(_, height)| *height > 0)
    }
}

/// `copies` uses of (EQ) on an outermost `quantifier` of `rule`, and the rule that they lead to, in linear time.
///
/// If the quantifier could become equal to another on the way, the first step gives it a label
/// of its own (reading 20). `None` if it is `<^>`, or a bound would overflow.
pub(crate) fn unrolling(
    rule: &Rule,
    mut quantifier: Quantifier,
    copies: usize,
) -> Option<(Vec<RuleStep>, Rule)> {
    let mut fresh = Fresh::default();
    fresh.extend(rule.variables().filter_map(Variable::name));
    let mut rename = |variables: &[Variable]| {
        let name = |variable: Variable| variable.name().unwrap_or_else(|| Ident::new("M"));
        Renaming((variables.iter().map(|v| (*v, fresh.like(name(*v))))).collect())
    };
    let (mut rule, mut steps) = (rule.clone(), Vec::new());
    let others: IndexSet<Variable, FxBuildHasher> = rule.variables().collect();
    let mut on_the_way = (1..=copies).filter_map(|done| quantifier.after(done));
    if on_the_way.any(|lower| others.contains(&Variable::Label(lower))) {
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
