//! The premises of (R6) and (RQ) in words, and what keeps a head from matching.

use lmno_kernel::guard::{Constraint, Value, Values};
use lmno_kernel::name::{Ident, Link, Name};
use lmno_kernel::term::{Kind, Quantifier, Quantity, Term};
use lmno_reduction::Obstacle;
use lmno_syntax::TermExt;

use super::spelling::Pen;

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
    if let Some(output) = &constraint.output() {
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

/// What stops the match of `head`. A link that the rule does not name is told as the argument that it stands for.
pub(super) fn stopped(obstacle: &Obstacle, head: &Term, pen: &Pen) -> String {
    match obstacle {
        Obstacle::Link(link, _) if pen.hides(*link) => argument(head, *link),
        _ => None,
    }
    .unwrap_or_else(|| obstacle.to_string())
}

fn argument(head: &Term, link: Link) -> Option<String> {
    let mut ends = head.parts().filter_map(|part| match part.kind() {
        Kind::Atom(atom) => Some((atom, atom.links.iter().position(|own| *own == link)? + 1)),
        _ => None,
    });
    // An abbreviation writes out an atom before its arguments.
    let ((outer, position), (inner, _)) = (ends.next()?, ends.next()?);
    let is_cell = |name: &Name| *name == Name::symbol(".");
    let wanted = match inner.links.len() - 1 {
        2 if is_cell(&inner.name) => "[_|_]".into(),
        0 => inner.name.to_string(),
        arity => format!("{}({})", inner.name, vec!["_"; arity].join(",")),
    };
    let place = match position {
        1 if is_cell(&outer.name) => "an element of a list".into(),
        2 if is_cell(&outer.name) => "the tail of a list".into(),
        _ => format!("argument {position} of `{}`", outer.name),
    };
    Some(format!("`{wanted}` is not found as {place}"))
}
