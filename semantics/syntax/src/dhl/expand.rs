//! Expands abbreviations into the terms of Fig. 1.

use rustc_hash::FxHashMap;

use super::ast::{Id, Node, Tree};
use super::lexer::Lexer;
use super::names::hidden_link;
use crate::source::size::{MAX_ERRORS, check_depth};
use crate::source::{Diagnostic, Span};
use lmno_budget::deeper;
use lmno_kernel::dhl::{Kind, Name, Rule, Term};
use lmno_kernel::name::{Link, Symbol};

/// Where the rules and the written links of a term stand in its source.
#[derive(Debug, Default)]
pub struct Spans(FxHashMap<(usize, usize), Span>);

impl Spans {
    /// The span of the `position`th of an item's own links, or with 0, of a rule.
    pub fn of(&self, item: &Term, position: usize) -> Option<Span> {
        self.0.get(&(item.address(), position)).cloned()
    }
}

/// The term that `items` stand for, unless it is too deep. What cannot be a process is left out and added to the lexer's errors.
pub(super) fn expand(
    tree: &Tree,
    items: &[Id],
    instance: Option<&mut dyn FnMut(Symbol) -> Term>,
    lexer: &mut Lexer,
) -> Result<(Term, Spans), Diagnostic> {
    let mut expander = Expander {
        tree,
        instance,
        lexer,
        spans: Spans::default(),
        depth: 0,
    };
    Ok((expander.list(items)?, expander.spans))
}

struct Expander<'a, 'i, 's> {
    tree: &'a Tree,
    /// What each `$p` stands for, in a law.
    instance: Option<&'i mut dyn FnMut(Symbol) -> Term>,
    lexer: &'a mut Lexer<'s>,
    spans: Spans,
    /// How many creations, brackets, atoms and cells of lists lie around the node at hand.
    depth: usize,
}

type Expanded = Result<Term, Diagnostic>;

impl Expander<'_, '_, '_> {
    fn list(&mut self, items: &[Id]) -> Expanded {
        let Some((&first, rest)) = items.split_first() else {
            return Ok(Term::null());
        };
        rest.iter().try_fold(self.process(first)?, |list, &item| {
            Ok(Term::molecule(list, self.process(item)?))
        })
    }

    fn process(&mut self, id: Id) -> Expanded {
        check_depth(self.depth, self.tree.span(id))?;
        self.depth += 1;
        let term = deeper(|| self.constructor(id));
        self.depth -= 1;
        term
    }

    fn constructor(&mut self, id: Id) -> Expanded {
        let (node, span) = (self.tree.node(id), self.tree.span(id));
        Ok(match (node, &mut self.instance) {
            (Node::Group(items), _) => self.list(items)?,
            (Node::Creations(links, p), _) => Term::creations(links, self.process(*p)?),
            (Node::Arrow(from, to), _) => match self.link(*from) {
                Some((x, span)) => self.head(x, Some(span), *to)?,
                None => unreachable!("the grammar puts a link before `->`"),
            },
            (Node::Rule { name, left, right }, _) => {
                let (name, left, right) = (*name, self.list(left)?, self.list(right)?);
                self.record(
                    Kind::Rule(Rule { name, left, right }).into(),
                    vec![(0, span)],
                )
            }
            (Node::Guarded, _) => {
                let error = Diagnostic::error("guards are not supported in DHLMNtal")
                    .label(span, "this guard")
                    .note("the formal semantics of the calculus has no guards");
                self.refuse(error)
            }
            (Node::Link(x), _) => {
                let error = Diagnostic::error(format!("link `{x}` is not a process"));
                self.refuse(error.label(span, "expected `->` after this"))
            }
            (Node::Context(name), Some(instance)) => instance(*name),
            (Node::Atom(..) | Node::Context(_), _) => {
                let x = self.lexer.fresh.like(hidden_link(0));
                Term::creation(x, self.head(x, None, id)?)
            }
        })
    }

    /// `X -> id`, where `X` is written at `span` if at all.
    fn head(&mut self, x: Link, span: Option<Span>, id: Id) -> Expanded {
        check_depth(self.depth, self.tree.span(id))?;
        let mut spans = Vec::from_iter(span.map(|span| (0, span)));
        let id = self.without_brackets(id);
        let (name, arguments) = match self.tree.node(id) {
            Node::Atom(name, arguments) => (name.clone(), &arguments[..]),
            Node::Link(y) => {
                spans.push((1, self.tree.span(id)));
                return Ok(self.record(Term::indirection(x, *y), spans));
            }
            // An atom takes the place of what is refused, so that no further error follows from it.
            other => {
                let error = match other {
                    Node::Context(_) => Diagnostic::error(
                        "process contexts, which come with guards, are not supported in DHLMNtal",
                    ),
                    _ => Diagnostic::error("a link must point to one atom or to another link"),
                };
                self.refuse(error.label(self.tree.span(id), ""));
                (Name::Int(0.into()), &[][..])
            }
        };
        let (mut outgoing, mut nested) = (Vec::with_capacity(arguments.len()), Vec::new());
        for (port, &argument) in arguments.iter().enumerate() {
            outgoing.push(match self.link(argument) {
                Some((y, span)) => {
                    spans.push((port + 1, span));
                    y
                }
                None => {
                    let y = self.lexer.fresh.like(hidden_link(0));
                    self.depth += 1;
                    nested.push((y, deeper(|| self.head(y, None, argument))?));
                    self.depth -= 1;
                    y
                }
            });
        }
        Ok(Term::nesting(
            self.record(Term::atom(x, name, outgoing), spans),
            nested,
        ))
    }

    fn without_brackets(&self, mut id: Id) -> Id {
        while let Node::Group(items) = self.tree.node(id)
            && let [only] = items[..]
        {
            id = only;
        }
        id
    }

    fn link(&self, id: Id) -> Option<(Link, Span)> {
        let id = self.without_brackets(id);
        match self.tree.node(id) {
            Node::Link(x) => Some((*x, self.tree.span(id))),
            _ => None,
        }
    }

    fn record(&mut self, item: Term, spans: Vec<(usize, Span)>) -> Term {
        for (position, span) in spans {
            self.spans.0.insert((item.address(), position), span);
        }
        item
    }

    fn refuse(&mut self, error: Diagnostic) -> Term {
        if self.lexer.errors.len() < MAX_ERRORS {
            self.lexer.errors.push(error);
        }
        Term::null()
    }
}
