//! What the grammar builds: the source's own notation, in one flat table.

use super::lexer::Token;
use super::names::{CONS, NIL};
use crate::source::{Diagnostic, Span};
use lmno_kernel::dhl::Name;
use lmno_kernel::name::{Link, Symbol};

/// The index of a node in its [`Tree`].
pub type Id = u32;

/// Why the grammar stopped, or skipped a line.
pub type SyntaxError<'s> = lalrpop_util::ParseError<usize, Token<'s>, Diagnostic>;

/// Processes and arguments share their brackets, so the grammar does not tell them apart.
pub enum Node {
    Link(Link),
    /// `p(...)`, a number, a string, an operator or a list's cell.
    Atom(Name, Box<[Id]>),
    /// `X -> ...`
    Arrow(Id, Id),
    /// `\X Y.P`
    Creations(Box<[Link]>, Id),
    /// `(P, Q, ...)`
    Group(Box<[Id]>),
    Rule {
        name: Option<Symbol>,
        left: Box<[Id]>,
        right: Box<[Id]>,
    },
    /// A rule with a guard, whose span this node has.
    Guarded,
    /// `$p`
    Context(Symbol),
}

/// The nodes, each after its parts.
#[derive(Default)]
pub struct Tree {
    nodes: Vec<(Node, [u32; 2])>,
}

impl Tree {
    pub fn add(&mut self, start: usize, node: Node, end: usize) -> Id {
        self.nodes.push((node, [start as u32, end as u32]));
        self.nodes.len() as Id - 1
    }

    pub fn atom(&mut self, span: Span, name: Name, arguments: Vec<Id>) -> Id {
        self.add(span.start, Node::Atom(name, arguments.into()), span.end)
    }

    /// `[E1, ..., En | tail]`
    pub fn list(&mut self, span: Span, elements: Vec<Id>, tail: Option<Id>) -> Id {
        let mut cell =
            |name: &str, parts| self.atom(span.clone(), Name::Symbol(name.into()), parts);
        let tail = tail.unwrap_or_else(|| cell(NIL, Vec::new()));
        elements
            .into_iter()
            .rfold(tail, |tail, head| cell(CONS, vec![head, tail]))
    }

    pub fn node(&self, id: Id) -> &Node {
        &self.nodes[id as usize].0
    }

    pub fn span(&self, id: Id) -> Span {
        let [start, end] = self.nodes[id as usize].1;
        start as usize..end as usize
    }
}
