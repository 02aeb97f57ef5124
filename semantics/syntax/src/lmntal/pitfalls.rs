//! What is refused by name, and what is read but seldom means what its author thinks.

use lmno_kernel::guard::{Constraint, Expression, Relation, Type};
use lmno_kernel::name::{Ident, Name};

use super::tree::{Node, Shape};
use crate::source::{Caution, Diagnostic};

/// The refusal of the atom at `node`, if it is a callback or inline code. It `is_made` if it lies in a process or a body.
pub fn refusal(node: &Node, name: &Name, arity: usize, is_made: bool) -> Option<Diagnostic> {
    let (Name::Symbol(text) | Name::String(text)) = name else {
        return None;
    };
    let is_verbatim = matches!(node.shape, Shape::Atom(spelling) if spelling.starts_with('s'));
    // What a link leads to shows only in the whole membrane.
    let may_be_zerostep = |argument: &Node| {
        matches!(
            argument.bare().shape,
            Shape::Link(_) | Shape::Atom("zerostep" | "'zerostep'")
        )
    };
    let feature = match (text.as_str(), arity, &*node.children) {
        ("$callback", 1, [argument]) if is_made && may_be_zerostep(argument) => return None,
        ("$callback", ..) if !is_verbatim => "callbacks are",
        (text, ..) if text.starts_with("/*inline") && !is_verbatim => "inline code is",
        _ => return None,
    };
    Some(Diagnostic::error(format!("{feature} not supported")).label(node.span(), ""))
}

fn caution(kind: &'static str, message: &str, node: &Node, note: &str) -> Caution {
    let warning = Diagnostic::warning(message).label(node.span(), "");
    (kind, warning.note(note))
}

/// For a hyperlink whose attribute was settled before.
pub fn ignored_attribute(node: &Node) -> Caution {
    let note = "a hyperlink gets its attribute where it is first written, and keeps it";
    caution(
        "ignored-attribute",
        "this attribute has no effect",
        node,
        note,
    )
}

/// For `{…}/` outside a head.
pub fn idle_slash(node: &Node) -> Caution {
    let note = "only in a head does it ask for a stable membrane";
    caution(
        "idle-slash",
        "the `/` of this membrane has no effect",
        node,
        note,
    )
}

/// For the item `a : - b`.
pub fn split_neck(node: &Node) -> Option<Caution> {
    let (Shape::Atom(":"), [_, right]) = (node.shape, &*node.children) else {
        return None;
    };
    let leftmost = std::iter::successors(Some(right), |node| node.children.first());
    let mut leftmost = leftmost.take_while(|node| node.span().start == right.span().start);
    let minus = leftmost.find(|node| node.shape == Shape::Prefix("-"))?;
    let note = "a rule needs `:-`, with no space in it";
    let message = "this is an atom named `:`, and no rule";
    (minus.with_sign_joined().is_none()).then(|| caution("split-neck", message, node, note))
}

/// For a rule whose guard has `Y = X`, where nothing else asks that `X` be unary.
pub fn graph_assignment(guard: &[Constraint], node: &Node) -> Option<Caution> {
    let is_unary = |context: Ident| {
        guard.iter().any(|constraint| match constraint {
            _ if constraint.output() == Some(context) => true,
            Constraint::Type(Type::Ground, Expression::Context(_))
            | Constraint::Assign(_, Expression::Context(_))
            | Constraint::Compare(
                Relation::SameGraph,
                Expression::Context(_),
                Expression::Context(_),
            )
            | Constraint::Compare(Relation::OtherGraph, ..)
            | Constraint::Uniq(_) => false,
            _ => constraint.inputs().contains(&context),
        })
    };
    let copies_graph = |constraint: &Constraint| matches!(constraint, Constraint::Assign(_, Expression::Context(x)) if !is_unary(*x));
    let message = "this guard fails on any graph but a unary atom, since `=` assigns only those";
    let note = "to copy a `ground` graph, use its own name in the body; else ask for `unary`";
    (guard.iter().any(copies_graph)).then(|| caution("unary-assignment", message, node, note))
}
