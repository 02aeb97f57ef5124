//! What was written, abbreviations and all.

use std::mem::take;

use super::literal;
use crate::source::Span;
use lmno_budget::deeper;
use lmno_kernel::name::{Ident, Name};
use lmno_kernel::renaming::Variable;
use lmno_kernel::role::Role;
use lmno_kernel::shorthand::Shorthand;
use lmno_kernel::spelling;
use lmno_kernel::term::{Quantifier, Quantity};

/// One construct of the source.
pub struct Node<'s> {
    /// Narrow, because a source can hold millions of nodes.
    span: [u32; 2],
    pub shape: Shape<'s>,
    pub children: Box<[Node<'s>]>,
}

/// What a [`Node`] is, and what its children are. Names are as they are spelled.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Shape<'s> {
    /// A name or an infix operator, with its arguments.
    Atom(&'s str),
    /// A prefix operator, with its operand.
    Prefix(&'s str),
    /// The elements and then the tail.
    List,
    /// Items in parentheses, or one part of a rule.
    Group,
    Membrane(Option<&'s str>),
    StableMembrane(Option<&'s str>),
    /// Four groups: the kept head, the removed head, the guard and the body.
    Rule(Option<&'s str>),
    /// The label, with the quantity and the quantified part. The span is the quantifier's.
    Quantified(Option<&'s str>),
    /// A part that a rule leaves out.
    Missing,
    Link(&'s str),
    /// `!H`, with its attribute if it has one.
    Hyperlink(&'s str),
    /// `!H(X)`, as the kernel prints an end: the same, and then the link.
    End(&'s str),
    /// `$p`
    Context(&'s str),
    /// `$p[...]`, with its links and its residual.
    ListingContext(&'s str),
    RuleContext(&'s str),
    /// `*X` as an argument.
    Bundle(&'s str),
    /// `|*X` in a context.
    Residual(&'s str),
}

impl<'s> Node<'s> {
    pub fn new(span: Span, shape: Shape<'s>, children: Vec<Node<'s>>) -> Node<'s> {
        Node {
            span: [span.start as u32, span.end.max(span.start) as u32],
            shape,
            children: children.into(),
        }
    }

    pub fn leaf(span: Span, shape: Shape<'s>) -> Node<'s> {
        Node::new(span, shape, Vec::new())
    }

    pub fn nothing() -> Node<'s> {
        Node::leaf(0..0, Shape::Missing)
    }

    pub fn span(&self) -> Span {
        self.span[0] as usize..self.span[1] as usize
    }

    /// This node without the parentheses around it.
    pub fn bare(&self) -> &Node<'s> {
        let mut node = self;
        while let (Shape::Group, [inner]) = (node.shape, &*node.children) {
            node = inner;
        }
        node
    }

    /// The name and the arguments, if this is an atom. A sign is part of a decimal number.
    pub fn as_atom(&self) -> Option<(Name, &[Node<'s>])> {
        if let Some(number) = self.as_signed_number() {
            return Some((number, &[]));
        }
        match self.shape {
            Shape::Atom(name) | Shape::Prefix(name) => Some((literal::name(name), &self.children)),
            _ => None,
        }
    }

    fn as_signed_number(&self) -> Option<Name> {
        matches!(self.shape, Shape::Prefix(_)).then(|| self.with_sign_joined())?
    }

    /// The number that this is, if it is `-` or `+` on an unsigned decimal number, with or without quotes around either.
    pub fn with_sign_joined(&self) -> Option<Name> {
        let (Shape::Prefix(sign) | Shape::Atom(sign), [operand]) = (self.shape, &*self.children)
        else {
            return None;
        };
        let (Shape::Atom(numeral), []) = (operand.bare().shape, &*operand.bare().children) else {
            return None;
        };
        let (sign, digits) = (sign.trim_matches('\''), literal::text(numeral));
        let is_decimal = spelling::starts_number(&digits) && !digits.starts_with("0x");
        let is_string = numeral.ends_with('"') && !numeral.starts_with('#');
        (matches!(sign, "+" | "-") && is_decimal && !is_string)
            .then(|| spelling::number(&format!("{sign}{digits}")))?
    }

    /// The attribute of this hyperlink.
    pub fn attribute(&self) -> Option<Name> {
        Some(self.children.first()?.as_atom()?.0)
    }

    /// The role of the rules in this membrane, if its name is reserved for one.
    pub fn role(&self) -> Option<Role> {
        match self.shape {
            Shape::Membrane(Some(name)) => literal::text(name).parse().ok(),
            _ => None,
        }
    }

    /// The quantifier, if this node has one and it is valid. `<*>` is `<0,∞>` and `<+>` is `<1,∞>`.
    pub fn as_quantifier(&self) -> Option<Quantifier> {
        let Shape::Quantified(label) = self.shape else {
            return None;
        };
        let finite = |bound: &Node| match bound.as_atom()? {
            (Name::Int(z), []) => i64::try_from(z).ok(),
            _ => None,
        };
        let label = label.map(Ident::new);
        let shorthand = match (self.children[0].shape, &*self.children[0].children) {
            (Shape::Atom("^"), _) => None,
            (Shape::Atom("?"), _) => Some(Shorthand::Any),
            (Shape::Atom("*"), _) => Some(Shorthand::All),
            (Shape::Atom("+"), _) => Some(Shorthand::AllOfSome),
            (_, [z, z2]) if z2.shape == Shape::Atom("∞") => Some(Shorthand::AtLeast(finite(z)?)),
            (_, [z1, z2]) => Some(Shorthand::Between(finite(z1)?, finite(z2)?)),
            (_, [z]) => Some(Shorthand::Exactly(finite(z)?)),
            _ => return None,
        };
        let quantity = shorthand.map_or(Quantity::NonExistence, Shorthand::bounds);
        Some(Quantifier { label, quantity })
    }

    /// The variable that this node spells.
    pub fn variable(&self) -> Option<Variable> {
        Some(match self.shape {
            Shape::Link(name) | Shape::Hyperlink(name) | Shape::End(name) => {
                Variable::Link(Ident::new(name))
            }
            Shape::Context(name) | Shape::ListingContext(name) => {
                Variable::Context(Ident::new(name))
            }
            Shape::RuleContext(name) => Variable::RuleContext(Ident::new(name)),
            Shape::Bundle(name) | Shape::Residual(name) => Variable::Bundle(Ident::new(name)),
            _ => Variable::Label(self.as_quantifier()?),
        })
    }

    /// The nodes below this one, from left to right. Nested rules are not entered.
    pub fn descendants(&self) -> impl Iterator<Item = &Node<'s>> {
        let mut pending = vec![self.children.iter()];
        std::iter::from_fn(move || {
            loop {
                let Some(node) = pending.last_mut()?.next() else {
                    pending.pop();
                    continue;
                };
                if !matches!(node.shape, Shape::Rule(_)) {
                    pending.push(node.children.iter());
                }
                return Some(node);
            }
        })
    }

    /// `items` with this one after them. `X<1,3>Y` is two comparisons, as a link cannot be quantified.
    pub fn appended_to(self, mut items: Vec<Node<'s>>) -> Vec<Node<'s>> {
        let ends_in_link = matches!(
            self.children.last().map(|last| last.shape),
            Some(Shape::Link(_))
        );
        if ends_in_link {
            self.append_as_comparisons(&mut items);
        } else {
            items.push(self);
        }
        items
    }

    /// This group as a guard, where nothing is quantified.
    pub fn into_guard(mut self) -> Node<'s> {
        if self.shape == Shape::Group {
            let items = comparisons(take(&mut self.children).into()).into_iter();
            self.children = items.map(|item| deeper(|| item.into_guard())).collect();
        }
        self
    }

    /// Appends this node, or `X<1` and `3>y` if it is `X<1,3>y`.
    fn append_as_comparisons(mut self, items: &mut Vec<Node<'s>>) {
        let Shape::Quantified(Some(link)) = self.shape else {
            return items.push(self);
        };
        if !matches!(&*self.children[0].children, [_, z2] if z2.shape != Shape::Atom("∞")) {
            return items.push(self);
        }
        let pair = |node: &mut Node<'s>| {
            let mut children = Vec::from(take(&mut node.children));
            let second = children.remove(1);
            (children.remove(0), second)
        };
        let (mut quantity, operand) = pair(&mut self);
        let (z1, z2) = pair(&mut quantity);
        let start = self.span().start;
        let link = Node::leaf(start..start + link.len(), Shape::Link(link));
        for (x, relation, y) in [(link, "<", z1), (z2, ">", operand)] {
            let span = x.span().start..y.span().end;
            items.push(Node::new(span, Shape::Atom(relation), vec![x, y]));
        }
    }
}

/// Arguments or constraints, among which `X<1,3>y` is two comparisons.
pub fn comparisons(nodes: Vec<Node>) -> Vec<Node> {
    if !nodes
        .iter()
        .any(|node| matches!(node.shape, Shape::Quantified(_)))
    {
        return nodes;
    }
    let mut items = Vec::new();
    for node in nodes {
        node.append_as_comparisons(&mut items);
    }
    items
}

impl Drop for Node<'_> {
    fn drop(&mut self) {
        let mut pending = Vec::from(take(&mut self.children));
        while let Some(mut node) = pending.pop() {
            pending.extend(take(&mut node.children));
        }
    }
}
