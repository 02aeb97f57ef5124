//! The constraints that a head implies by the way it writes its names.

use lmno_kernel::guard::{Constraint, Expression, Relation, Type};
use lmno_kernel::name::Ident;
use lmno_kernel::renaming::Variable;
use rustc_hash::{FxHashMap, FxHashSet};

use super::tree::{Node, Shape};

/// The constraints on the hyperlinks of a rule's head, and on links such as `_IX`, each once.
/// `typed` gives the context that a name stands for.
pub fn by_head<'n>(rule: &'n Node<'n>, typed: &mut dyn FnMut(&str) -> Ident) -> Vec<Constraint> {
    let [kept, removed, guard, body] = [0, 1, 2, 3].map(|part| &rule.children[part]);
    let hyperlinks = body
        .descendants()
        .filter(|node| matches!(node.shape, Shape::Hyperlink(_)));
    let hyperlinks: FxHashSet<_> = hyperlinks.map(Node::variable).collect();
    // The compiler heeds a link's name only in a rule with `\`. Older ones always did, so
    // it is heeded too where a plain link would break the Link Condition.
    let mut counts: FxHashMap<_, usize> = FxHashMap::default();
    (rule.descendants().filter_map(Node::variable))
        .for_each(|own| *counts.entry(own).or_default() += 1);
    guard
        .descendants()
        .filter_map(Node::variable)
        .for_each(|own| _ = counts.remove(&own));
    let is_quantified = counts.keys().any(|own| matches!(own, Variable::Label(_)));
    let is_heeded = |node: &Node| {
        let count = node.variable().and_then(|own| counts.get(&own));
        kept.shape != Shape::Missing || !is_quantified && count.is_some_and(|count| count % 2 == 1)
    };
    let implied = |node: &Node| {
        let (name, wanted) = match node.shape {
            Shape::Hyperlink(name) => (name, Type::Hlink),
            Shape::Link(name) if hyperlinks.contains(&node.variable()) => (name, Type::Hlink),
            Shape::Link(name) if is_heeded(node) => (name, by_name(name)?),
            _ => return None,
        };
        let context = Expression::Context(typed(name));
        Some(match node.attribute().map(Expression::Constant) {
            Some(attribute) => Constraint::Compare(Relation::Attribute, context, attribute),
            None => Constraint::Type(wanted, context),
        })
    };
    let mut seen = FxHashSet::default();
    let all = kept
        .descendants()
        .chain(removed.descendants())
        .filter_map(implied);
    all.filter(|constraint| seen.insert(constraint.clone()))
        .collect()
}

fn by_name(link: &str) -> Option<Type> {
    match link.get(..2)? {
        "_I" => Some(Type::Int),
        "_G" => Some(Type::Ground),
        "_S" => Some(Type::String),
        "_U" => Some(Type::Unary),
        _ => None,
    }
}

/// The contexts that a head has as arguments more than once. They need no guard to be typed.
pub fn repeated<'n>(head: impl Iterator<Item = &'n Node<'n>>) -> Vec<Ident> {
    let atoms =
        head.filter(|node| matches!(node.shape, Shape::Atom(_) | Shape::Prefix(_) | Shape::List));
    let mut seen = FxHashSet::default();
    let again = |argument: &Node| match argument.bare().shape {
        Shape::Context(name) => Some(Ident::new(name)).filter(|name| !seen.insert(*name)),
        _ => None,
    };
    atoms
        .flat_map(|atom| &atom.children)
        .filter_map(again)
        .collect()
}
