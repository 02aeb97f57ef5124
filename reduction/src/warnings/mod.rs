//! What may surprise the author of a rule.

mod copies;
mod never;
mod readings;

use indexmap::IndexMap;
use lmno_semantics::budget::Budget;
use lmno_semantics::deeper;
use lmno_semantics::name::Ident;
use lmno_semantics::program::{Program, Semantics};
use lmno_semantics::quantifier::outermost;
use lmno_semantics::rule::Rule;
use lmno_semantics::term::{Kind, Quantifier, Quantity, Term};

use self::copies::{endless, fires_on_zero_copies};
use self::never::{available, lacks, never_fires};
use self::readings::{reading_4, unanchored};

/// One kind of surprise, with its particulars.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Warning {
    ZeroCopies,
    /// Copies under this quantifier can match nothing and still add to the result.
    Endless(Quantifier),
    NeverFires(String),
    /// This free link of the head could lead into this context.
    Reading4(Ident, Ident),
    /// This `<^>` lies in a membrane that gets no id atom.
    Reading9(Quantifier),
}

/// The warnings for each rule of a program, in the order written.
pub fn warnings(program: &Program, semantics: Semantics, budget: &Budget) -> Vec<(Rule, Warning)> {
    let rules = program.all_rules();
    let available = available(program, &rules);
    let of_rule = |rule: &Rule| {
        let never = never_fires(rule).or_else(|| {
            available
                .as_ref()
                .and_then(|available| lacks(rule, available))
        });
        let lively = never.is_none();
        let found = [
            (lively && fires_on_zero_copies(rule, semantics, budget))
                .then_some(Warning::ZeroCopies),
            endless(&[&rule.head], &[&rule.body])
                .filter(|_| lively)
                .map(Warning::Endless),
            never.map(Warning::NeverFires),
            reading_4(&rule.head),
            unanchored(&rule.head)
                .filter(|_| !semantics.anchor_membranes)
                .map(Warning::Reading9),
        ];
        found
            .into_iter()
            .flatten()
            .map(|warning| (rule.clone(), warning))
            .collect::<Vec<(Rule, Warning)>>()
    };
    rules.iter().flat_map(of_rule).collect()
}

/// The outermost templates of each quantifier, in the head and in the body.
fn groups<'a>(head: &[&'a Term], body: &[&'a Term]) -> IndexMap<Quantifier, [Vec<&'a Term>; 2]> {
    let mut groups: IndexMap<Quantifier, [Vec<&Term>; 2]> = IndexMap::new();
    for (side, templates) in [head, body].into_iter().enumerate() {
        for (quantifier, template) in templates.iter().flat_map(|template| outermost(template)) {
            groups.entry(quantifier).or_default()[side].push(template);
        }
    }
    groups
}

/// Whether a template can match no atom and no membrane.
fn can_be_empty(template: &Term) -> bool {
    template.items().all(|item| match item.kind() {
        Kind::Quantified(q, inner) => {
            matches!(
                q.quantity,
                Quantity::NonExistence | Quantity::Cardinality(..=0, _)
            ) || deeper(|| can_be_empty(inner))
        }
        _ => item.as_connector().is_some(),
    })
}
