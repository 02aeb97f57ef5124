//! The constraints that a rule implies by the way it writes its names.

use lmno_kernel::guard::{Constraint, Expression, Relation, Type};
use lmno_kernel::name::Ident;
use lmno_kernel::renaming::Variable;
use rustc_hash::{FxHashMap, FxHashSet};

use super::pitfalls;
use super::scope::Scope;
use super::tree::{Node, Shape};
use crate::source::Caution;

fn head<'n>(rule: &'n Node<'n>) -> impl Iterator<Item = &'n Node<'n>> {
    rule.children[..2].iter().flat_map(Node::descendants)
}

/// That the hyperlink at `node` has the attribute written there, if there is one.
fn attribute_test(context: Ident, node: &Node) -> Option<Constraint> {
    let (own, wanted) = (
        Expression::Context(context),
        Expression::Constant(node.attribute()?),
    );
    Some(Constraint::Compare(Relation::Attribute, own, wanted))
}

/// Those that come before the written ones: on the hyperlinks of the head, and on links such as `_IX`.
pub fn before(rule: &Node, scope: &mut Scope) -> Vec<Constraint> {
    let (mut constraints, mut seen, mut heeded) = (Vec::new(), FxHashSet::default(), None);
    for node in head(rule) {
        let (Shape::Link(name) | Shape::Hyperlink(name)) = node.shape else {
            continue;
        };
        let link = Ident::new(name);
        let wanted = match name.get(..2) {
            _ if scope.hyperlinks.contains(&link) => Type::Hlink,
            Some("_I") => Type::Int,
            Some("_G") => Type::Ground,
            Some("_S") => Type::String,
            Some("_U") => Type::Unary,
            _ => continue,
        };
        // The compiler heeds a link's name only in a rule with `\`. Here it also saves a rule from the Link Condition.
        if wanted == Type::Hlink
            || rule.children[0].shape != Shape::Missing
            || (heeded.get_or_insert_with(|| unpaired(rule))).contains(&Variable::Link(link))
        {
            let context = scope.typed_link(name);
            let own = attribute_test(context, node);
            let own = own.unwrap_or(Constraint::Type(wanted, Expression::Context(context)));
            constraints.extend(seen.insert(own.clone()).then_some(own));
        }
    }
    constraints
}

/// The variables that a rule without quantifiers has an odd number of times, and not in its guard.
fn unpaired(rule: &Node) -> FxHashSet<Variable> {
    let mut odd = FxHashSet::default();
    for variable in rule.descendants().filter_map(Node::variable) {
        match variable {
            Variable::Label(_) => return FxHashSet::default(),
            _ => _ = odd.remove(&variable) || odd.insert(variable),
        }
    }
    let in_guard = rule.children[2].descendants().filter_map(Node::variable);
    &odd - &in_guard.collect()
}

/// Adds those that depend on the written ones: `unary` for an untyped context that the head has as an
/// argument twice, and `new` for a hyperlink of the body that nothing else gives.
pub fn after(rule: &Node, scope: &mut Scope, guard: &mut Vec<Constraint>) -> Vec<Caution> {
    let atoms = head(rule)
        .filter(|node| matches!(node.shape, Shape::Atom(_) | Shape::Prefix(_) | Shape::List));
    let mut seen = FxHashSet::default();
    for argument in atoms.flat_map(|atom| &atom.children) {
        if let Shape::Context(name) = argument.bare().shape
            && let name = Ident::new(name)
            && !seen.insert(name)
            && scope.typed.insert(Variable::Context(name), name).is_none()
        {
            guard.push(Constraint::Type(Type::Unary, Expression::Context(name)));
        }
    }
    if scope.hyperlinks.is_empty() {
        return Vec::new();
    }
    let in_head: FxHashSet<Variable> = head(rule).filter_map(Node::variable).collect();
    let new = guard.iter().filter_map(|constraint| match constraint {
        Constraint::New(context, attribute) => Some((*context, attribute.clone())),
        _ => None,
    });
    let (mut new, mut cautions) = (FxHashMap::from_iter(new), Vec::new());
    for node in rule.children[3].descendants() {
        let Shape::Hyperlink(name) = node.shape else {
            continue;
        };
        let context = scope.typed_link(name);
        let has_effect = if in_head.contains(&Variable::Link(Ident::new(name))) {
            attribute_test(context, node).is_none_or(|test| guard.contains(&test))
        } else {
            let first = new.entry(context).or_insert_with(|| {
                guard.push(Constraint::New(context, node.attribute()));
                node.attribute()
            });
            node.children.is_empty() || node.attribute() == *first
        };
        cautions.extend((!has_effect).then(|| pitfalls::ignored_attribute(node)));
    }
    cautions
}
