//! What the negative premises of a rule can notice of a cut in a link.

use lmno_budget::deeper;

use crate::guard::Constraint;
use crate::quantifier::outermost;
use crate::rule::RuleParts;
use crate::term::{Quantifier, Quantity, Term};

/// A connector of the head drops out of `cxt`. The link that it has cut is then no longer whole, and if
/// that link was cut already, or is a new loop, a context gains a loose connector.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Sight {
    /// Neither shows: each link under a `<^>` has one end only, and each connector can lie on a loop.
    Nothing,
    /// Some link under a `<^>` has both its ends, and so matches only a whole link.
    WholeLinks,
    /// Loose connectors show too, and can be counted: by `\+`, or by two linked connectors under a `<^>`.
    Connectors,
}

impl Sight {
    /// No bound is known on the copies that [`Sight::Connectors`] can tell apart. A search tries so many
    /// beyond the lower bound, and if it then has found nothing, it is undecided.
    pub const BLIND_COPIES: i64 = 3;

    pub fn of(rule: &RuleParts) -> Sight {
        let negated = negated_items(&rule.head);
        let connectors = negated.iter().filter(|item| item.as_connector().is_some());
        let are_linked = |items: Term| items.link_counts().values().any(|n| *n > 1);
        let denies = rule
            .guard
            .iter()
            .any(|c| matches!(c, Constraint::Unlike(..)));
        if denies || are_linked(Term::list(connectors.cloned())) {
            Sight::Connectors
        } else if are_linked(Term::list(negated)) {
            Sight::WholeLinks
        } else {
            Sight::Nothing
        }
    }
}

/// The atoms and contexts that lie under a `<^>`, at any depth.
fn negated_items(template: &Term) -> Vec<Term> {
    let has_links = |part: &&Term| !part.own_links().is_empty();
    let under = |(q, t): (Quantifier, &Term)| match q.quantity {
        Quantity::NonExistence => t.parts().filter(has_links).cloned().collect(),
        Quantity::Cardinality(..) => deeper(|| negated_items(t)),
    };
    outermost(template).into_iter().flat_map(under).collect()
}
