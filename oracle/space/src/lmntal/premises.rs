//! The premises of (R6) and (RQ) in words.

use lmno_kernel::guard::{Constraint, Value, Values};
use lmno_kernel::name::{Ident, Name};
use lmno_kernel::term::{Kind, Quantifier, Quantity, Term};
use lmno_syntax::TermExt;

/// What (CardCond) asks of a quantifier.
pub(super) fn bounds(quantifier: Quantifier) -> String {
    match quantifier.quantity {
        Quantity::Cardinality(z1, Some(z2)) => format!("{z1} ≤ 0 ∧ {z2} ≥ 0"),
        Quantity::Cardinality(z1, None) => format!("{z1} ≤ 0 ∧ ∞ ≥ 0"),
        Quantity::NonExistence => String::new(),
    }
}

/// The atoms and membranes of a `neg` term that matches, without the global membrane and the id atoms.
pub(super) fn found(witness: &Term) -> Term {
    let global = witness.filtered(&|item| match item.kind() {
        Kind::Atom(atom) => !matches!(atom.name, Name::Id(_)),
        other => matches!(other, Kind::Membrane(_)),
    });
    global
        .as_membrane()
        .map_or(Term::null(), |m| m.contents.clone())
}

/// `, where $n is 3`: the known values of a constraint's contexts. Empty if there is none.
///
/// A value that is more than one atom is given only with `graphs`.
pub(super) fn where_values(constraint: &Constraint, values: &Values, graphs: bool) -> String {
    let mut names: indexmap::IndexSet<Ident> = constraint.inputs().into_iter().collect();
    if let Constraint::Assign(output, _) = constraint {
        names.insert(*output);
    }
    let known = names
        .iter()
        .filter_map(|name| Some((name, values.get(*name)?)));
    let known = known.filter(|(_, value)| graphs || matches!(value, Value::Unary(_)));
    let known = known.map(|(name, value)| format!("${name} is {value}"));
    let known: Vec<String> = known.collect();
    if known.is_empty() {
        String::new()
    } else {
        format!(", where {}", known.join(", "))
    }
}
