//! The constraints that a head implies by the way it writes its names.

use lmno_kernel::guard::{Constraint, Expression, Relation, Type};
use lmno_kernel::name::Ident;
use rustc_hash::FxHashSet;

use super::tree::{Node, Shape};

/// The constraints on the hyperlinks of a head, each once. `typed` gives the context that a name stands for.
///
/// The LMNtal compiler heeds a link's name, such as `_IX`, only in a rule that `has_backslash`.
pub fn by_head<'n>(
    head: impl Iterator<Item = &'n Node<'n>>,
    body: &Node,
    has_backslash: bool,
    typed: &mut dyn FnMut(&str) -> Ident,
) -> Vec<Constraint> {
    let hyperlinks = body
        .descendants()
        .filter(|node| matches!(node.shape, Shape::Hyperlink(_)));
    let hyperlinks: FxHashSet<_> = hyperlinks.map(Node::variable).collect();
    let implied = |node: &Node| {
        let (name, wanted) = match node.shape {
            Shape::Hyperlink(name) => (name, Type::Hlink),
            Shape::Link(name) if hyperlinks.contains(&node.variable()) => (name, Type::Hlink),
            Shape::Link(name) if has_backslash => (name, by_name(name)?),
            _ => return None,
        };
        let context = Expression::Context(typed(name));
        Some(match node.attribute().map(Expression::Constant) {
            Some(attribute) => Constraint::Compare(Relation::Attribute, context, attribute),
            None => Constraint::Type(wanted, context),
        })
    };
    let mut seen = FxHashSet::default();
    let all = head.filter_map(implied);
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
