//! What congruence keeps of a rule, and so what can tell two rules apart.

use std::collections::BTreeSet;
use std::fmt;

use indexmap::IndexMap;
use lmno_kernel::derivation::Side;
use lmno_kernel::name::Integer;
use lmno_kernel::rule::{Rule, RuleParts};
use lmno_kernel::term::{Kind, Quantity, Term};
use rustc_hash::FxBuildHasher;

use crate::unrolling::anonymous;

/// Why two rules are not congruent. It prints as a clause.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Difference {
    /// Their names, or their `uniq` histories.
    Name,
    /// One guard has a constraint that the other has under no renaming.
    Guard,
    /// Only one has, on this side, a quantifier whose bounds are so far apart. (EQ) lowers both bounds alike.
    Quantifier(Side, Width),
    /// How often an item occurs, if each `<z1,z2>T` counts as `z1` copies of `T`. (EQ) keeps that number.
    Count {
        side: Side,
        place: Place,
        left: Integer,
        right: Integer,
    },
    /// They have the same items, and nothing to unroll, but no renaming joins the items alike.
    Wiring,
}

/// What (EQ) keeps of a quantifier.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Width {
    /// `z2 - z1`.
    Finite(i128),
    Infinite,
    NonExistence,
}

/// A kind of item, and where it stands.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Place {
    /// With `_` for its names, and without its contents if it is a membrane.
    pub item: Term,
    /// How many membranes are around it.
    pub depth: usize,
    /// Whether it is under `<^>`.
    pub negated: bool,
}

impl fmt::Display for Difference {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let name = |side: &Side| match side {
            Side::Head => "head",
            Side::Body => "body",
        };
        match self {
            Difference::Name => write!(f, "the rules have different names or histories"),
            Difference::Guard => write!(f, "the guards have different constraints"),
            Difference::Quantifier(side, width) => {
                write!(f, "only one {} has ", name(side))?;
                match width {
                    Width::Finite(0) => write!(f, "a quantifier with equal bounds"),
                    Width::Finite(n) => write!(f, "a quantifier whose bounds are {n} apart"),
                    Width::Infinite => write!(f, "a quantifier with no upper bound"),
                    Width::NonExistence => write!(f, "a non-existence quantifier"),
                }
            }
            Difference::Count {
                side,
                place,
                left,
                right,
            } => {
                write!(f, "the left {} has {left} of `{}`", name(side), place.item)?;
                if place.depth > 0 {
                    write!(f, " at membrane depth {}", place.depth)?;
                }
                if place.negated {
                    write!(f, " under <^>")?;
                }
                write!(f, " and the right one has {right}")?;
                write!(f, ", with any quantifier at its lower bound")
            }
            Difference::Wiring => {
                write!(f, "no renaming joins the items of the two rules alike")
            }
        }
    }
}

/// An invariant on which the rules differ.
pub(crate) fn between(left: &Rule, right: &Rule) -> Option<Difference> {
    let (left, right) = (anonymous(left), anonymous(right));
    if (left.name, left.role, &left.history) != (right.name, right.role, &right.history) {
        return Some(Difference::Name);
    }
    let covers = |a: &RuleParts, b: &RuleParts| b.guard.iter().all(|c| a.guard.contains(c));
    if !covers(&left, &right) || !covers(&right, &left) {
        return Some(Difference::Guard);
    }
    on_side(Side::Head, &left.head, &right.head)
        .or_else(|| on_side(Side::Body, &left.body, &right.body))
}

fn on_side(side: Side, left: &Term, right: &Term) -> Option<Difference> {
    if let Some(width) = widths(left).symmetric_difference(&widths(right)).next() {
        return Some(Difference::Quantifier(side, *width));
    }
    let counts = [left, right].map(counts);
    counts.iter().flat_map(IndexMap::keys).find_map(|place| {
        let [left, right] = [0, 1].map(|i| counts[i].get(place).cloned().unwrap_or_default());
        (left != right).then(|| Difference::Count {
            side,
            place: place.clone(),
            left,
            right,
        })
    })
}

fn widths(template: &Term) -> BTreeSet<Width> {
    let width = |part: &Term| match part.kind() {
        Kind::Quantified(quantifier, _) => Some(match quantifier.quantity {
            Quantity::Cardinality(z1, Some(z2)) => Width::Finite(i128::from(z2) - i128::from(z1)),
            Quantity::Cardinality(_, None) => Width::Infinite,
            Quantity::NonExistence => Width::NonExistence,
        }),
        _ => None,
    };
    template.parts().filter_map(width).collect()
}

/// The numbers of [`Difference::Count`]. Connectors are left out, since (E7) and (E9) change theirs.
fn counts(template: &Term) -> IndexMap<Place, Integer, FxBuildHasher> {
    let mut counts = IndexMap::<_, Integer, _>::default();
    let mut pending = vec![(template, Integer::ONE, 0, false)];
    while let Some((template, copies, depth, negated)) = pending.pop() {
        for item in template.items().filter(|i| i.as_connector().is_none()) {
            if let Kind::Quantified(quantifier, t) = item.kind() {
                pending.push(match quantifier.quantity {
                    Quantity::Cardinality(z1, _) => (t, &copies * z1, depth, negated),
                    Quantity::NonExistence => (t, copies.clone(), depth, true),
                });
                continue;
            }
            if let Kind::Membrane(m) = item.kind() {
                pending.push((&m.contents, copies.clone(), depth + 1, negated));
            }
            let place = Place {
                item: item.map(|_| Term::null()),
                depth,
                negated,
            };
            *counts.entry(place).or_default() += &copies;
        }
    }
    counts
}

/// Whether `rule` can be changed only by one renaming and by rearranging its items.
///
/// A link name that occurs four times is two links (reading 5), which could be renamed apart.
pub(crate) fn is_rigid(rule: &Rule) -> bool {
    let both = Term::par(rule.head.clone(), rule.body.clone());
    !rule.has_quantifier()
        && rule.guard.len() <= 1
        && both.parts().all(|part| part.as_connector().is_none())
        && both.link_counts().values().all(|count| *count <= 2)
}
