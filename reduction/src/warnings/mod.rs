//! What may surprise the author of a rule.

mod copies;
mod never;
mod ports;
mod readings;

use indexmap::IndexMap;
use lmno_budget::{Budget, deeper};
use lmno_kernel::name::Ident;
use lmno_kernel::program::{Program, Semantics};
use lmno_kernel::quantifier::outermost;
use lmno_kernel::role::Place;
use lmno_kernel::rule::Rule;
use lmno_kernel::term::{Kind, Quantifier, Quantity, Term};
use lmno_syntax::ProgramExt;

use self::copies::{endless, fires_on_zero_copies};
use self::never::{Available, never_fires};
pub use self::ports::Ports;
use self::readings::{negative_bound, reading_4, unanchored};

/// One kind of surprise, with its particulars.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Warning {
    /// Held to its lower bounds, the rule goes on firing on its own smallest redex.
    ZeroCopies,
    /// Copies under this quantifier can match nothing and still add to the result.
    Endless(Quantifier),
    /// The rule cannot fire, for this reason.
    NeverFires(String),
    /// This free link of the head could lead into this context.
    Reading4(Ident, Ident),
    /// This `<^>` lies in a membrane that gets no id atom.
    Reading9(Quantifier),
    /// This quantifier has a negative bound, as if (EQ) had unrolled it, and (R3') does not roll it up again.
    NegativeBound(Quantifier),
}

/// The warnings for each rule of a program, in the order written.
///
/// Those that take a search are left out once `budget` is spent, which the caller can ask it.
pub fn warnings(program: &Program, semantics: Semantics, budget: &Budget) -> Vec<(Rule, Warning)> {
    let rules = program.all_rules();
    let available = Available::of(program, &rules);
    let mut warnings = Vec::new();
    // Those in another place are copies, or were not written by the program's author.
    for rule in rules.iter().filter(|rule| rule.role.place == Place::Here) {
        let mut found = Vec::new();
        match never_fires(rule, budget).or_else(|| available.as_ref()?.lack(rule)) {
            Some(why) => found.push(Warning::NeverFires(why)),
            None => {
                found.extend(
                    fires_on_zero_copies(rule, semantics, budget).then_some(Warning::ZeroCopies),
                );
                found.extend(endless(rule).map(Warning::Endless));
            }
        }
        found.extend(negative_bound(rule).map(Warning::NegativeBound));
        found.extend(reading_4(&rule.head));
        if !semantics.anchor_membranes {
            found.extend(unanchored(&rule.head).map(Warning::Reading9));
        }
        warnings.extend(found.into_iter().map(|warning| (rule.clone(), warning)));
    }
    warnings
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
