//! Terms as text that reads back.

use std::fmt;

use pretty::Arena;
use rustc_hash::FxHashMap;

use super::names::{CONS, NIL, is_hidden};
use crate::print::layout::{Layout, OneLine, Wrapped};
use lmno_budget::deeper;
use lmno_kernel::dhl::print::symbol;
use lmno_kernel::dhl::scopes::Scopes;
use lmno_kernel::dhl::{Atom, Kind, Name, Rule, Term};
use lmno_kernel::name::Link;

/// How much of a term is spelled out.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Notation {
    /// Every link and creation, as in Fig. 1. The text reads back as the same term.
    Literal,
    /// With nested atoms and lists, and without incoming links that nothing points along.
    /// The text reads back as the same term but for the numbers of its hidden links.
    Abbreviated,
    /// As abbreviated, but rules that stand side by side are only counted: `(3 rules)`.
    Brief,
}

/// A term in a notation. `Display` gives it on one line.
#[derive(Clone, Debug)]
pub struct Written(pub Term, pub Notation);

/// `term` as people write it.
pub fn abbreviated(term: &Term) -> Written {
    Written(term.clone(), Notation::Abbreviated)
}

impl Written {
    /// The text, broken into lines of about `width` columns.
    pub fn wrapped(&self, width: usize) -> String {
        Wrapped::render(&Arena::new(), width, |out| self.print(out))
    }

    fn print(&self, out: &mut impl Layout) -> fmt::Result {
        let mut printer = Printer {
            notation: self.1,
            uses: FxHashMap::default(),
            heads: FxHashMap::default(),
        };
        match self.0.kind() {
            Kind::Rule(rule) => printer.rule(out, rule),
            _ => printer.side(out, &self.0),
        }
    }
}

impl fmt::Display for Written {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.print(&mut OneLine(f))
    }
}

/// A run of creations, which may be empty, and its scope.
struct Run<'t> {
    /// The links that are written after `\`.
    links: Vec<Link>,
    scope: &'t Term,
    /// The scope as one atom, if it is written so.
    nest: Option<Nest<'t>>,
}

/// An atom, and the terms that are written in its arguments.
struct Nest<'t> {
    atom: &'t Atom,
    /// Whether its incoming link is written.
    linked: bool,
    /// By port.
    nested: Vec<Option<&'t Term>>,
}

struct Printer {
    notation: Notation,
    /// How often each hidden link occurs, by the address of its creation.
    uses: FxHashMap<usize, u32>,
    /// The answers of [`Printer::head`] so far, by address.
    heads: FxHashMap<usize, Option<Link>>,
}

impl Printer {
    /// A whole process, or one side of a rule.
    fn side(&mut self, out: &mut impl Layout, term: &Term) -> fmt::Result {
        if self.notation != Notation::Literal {
            let scopes = Scopes::of(term);
            let mut uses = vec![0; scopes.links.len()];
            let links = scopes.items.iter().flat_map(|item| &item.links);
            links.for_each(|&link| uses[link as usize] += 1);
            let links = scopes.links.iter().zip(uses);
            let hidden = links.filter(|(link, _)| is_hidden(link.name));
            let uses = hidden.filter_map(|(link, uses)| Some((link.creation?.address(), uses)));
            self.uses.extend(uses);
        }
        self.operands(out, term)
    }

    fn rule(&mut self, out: &mut impl Layout, rule: &Rule) -> fmt::Result {
        out.group(|out| {
            if let Some(name) = rule.name {
                out.text(format_args!("{} @@ ", symbol(name)))?;
            }
            self.side(out, &rule.left)?;
            out.gap(" ")?;
            out.text(":- ")?;
            out.indented(|out| self.side(out, &rule.right))
        })
    }

    fn operands(&mut self, out: &mut impl Layout, term: &Term) -> fmt::Result {
        let (operands, brief) = (operands(term), self.notation == Notation::Brief);
        let is_rule = |term: &Term| matches!(term.kind(), Kind::Rule(_));
        let runs = operands.chunk_by(|p, q| brief && is_rule(p) && is_rule(q));
        out.list(" ", runs, |out, run| match run {
            [p] => deeper(|| self.operand(out, p)),
            rules => out.text(format_args!("({} rules)", rules.len())),
        })
    }

    fn operand(&mut self, out: &mut impl Layout, term: &Term) -> fmt::Result {
        match term.kind() {
            Kind::Null => out.text("()"),
            Kind::Indirection(x, y) => out.text(format_args!("{x} -> {y}")),
            Kind::Molecule(..) => out.between(["(", ")"], |out| self.operands(out, term)),
            Kind::Rule(rule) => out.between(["(", ")"], |out| self.rule(out, rule)),
            Kind::Atom(_) | Kind::Creation(..) => self.creations(out, term),
        }
    }

    fn creations<L: Layout>(&mut self, out: &mut L, term: &Term) -> fmt::Result {
        let Run { links, scope, nest } = self.run(term);
        let print = |out: &mut L| match nest {
            None => self.operands(out, scope),
            Some(nest) if !nest.linked => self.value(out, nest),
            Some(nest) => {
                out.text(format_args!("{} -> ", nest.atom.incoming))?;
                self.value(out, nest)
            }
        };
        let Some((first, more)) = links.split_first() else {
            return print(out);
        };
        out.text(format_args!("\\{first}"))?;
        for link in more {
            out.group(|out| out.gap(" ").and_then(|()| out.text(link)))?;
        }
        let bracketed = matches!(scope.kind(), Kind::Null | Kind::Rule(_));
        out.between(if bracketed { [".", ""] } else { [".(", ")"] }, print)
    }

    /// `p(...)` or a list.
    fn value(&mut self, out: &mut impl Layout, nest: Nest) -> fmt::Result {
        let is = |nest: &Nest, name: &str, arity| {
            nest.atom.name == Name::Symbol(name.into()) && nest.nested.len() == arity
        };
        fn argument<'t>(nest: &Nest<'t>, port: usize) -> (Link, Option<&'t Term>) {
            (nest.atom.outgoing[port], nest.nested[port])
        }
        if nest.nested.is_empty() {
            return out.text(&nest.atom.name);
        }
        if !is(&nest, CONS, 2) || self.notation == Notation::Literal {
            let arguments = (0..nest.nested.len()).map(|port| argument(&nest, port));
            match &nest.atom.name {
                Name::Symbol(name) => out.text(symbol(*name))?,
                // No program has a number or a string with arguments, but a certificate can.
                name => out.text(name)?,
            }
            return out.between(["(", ")"], |out| {
                out.list(" ", arguments, |out, at| self.argument(out, at))
            });
        }
        let (mut elements, mut cell) = (Vec::new(), nest);
        let tail = loop {
            elements.push(argument(&cell, 0));
            match cell.nested[1].and_then(|tail| self.run(tail).nest) {
                Some(next) if is(&next, CONS, 2) => cell = next,
                Some(next) if is(&next, NIL, 0) => break None,
                _ => break Some(argument(&cell, 1)),
            }
        };
        out.between(["[", "]"], |out| {
            out.list(" ", elements, |out, at| self.argument(out, at))?;
            tail.map_or(Ok(()), |tail| {
                out.text(" | ").and_then(|()| self.argument(out, tail))
            })
        })
    }

    fn argument(
        &mut self,
        out: &mut impl Layout,
        (link, nested): (Link, Option<&Term>),
    ) -> fmt::Result {
        match nested.and_then(|term| self.run(term).nest) {
            Some(nest) => deeper(|| self.value(out, nest)),
            None => out.text(link),
        }
    }

    /// The creations that `term` starts with. The last may be those of nested atoms, and the one before of an omitted link.
    fn run<'t>(&mut self, term: &'t Term) -> Run<'t> {
        let (mut links, mut scope) = (Vec::new(), term);
        while let Kind::Creation(x, p) = scope.kind() {
            links.push((*x, self.uses.get(&scope.address()).copied()));
            scope = p;
        }
        let mut nest = self.nest(&links, &operands(scope));
        if let Some(nest) = &mut nest {
            links.truncate(links.len() - nest.nested.iter().flatten().count());
            nest.linked = links
                .pop_if(|last| *last == (nest.atom.incoming, Some(1)))
                .is_none();
        }
        let links = links.into_iter().map(|(x, _)| x).collect();
        Run { links, scope, nest }
    }

    /// The first operand, if the last of `links` lead from it to the others, in order, and occur nowhere else.
    fn nest<'t>(
        &mut self,
        links: &[(Link, Option<u32>)],
        operands: &[&'t Term],
    ) -> Option<Nest<'t>> {
        let (Kind::Atom(atom), others) = (operands[0].kind(), &operands[1..]) else {
            return None;
        };
        let mut nested = vec![None; atom.outgoing.len()];
        let mut ports = atom.outgoing.iter().zip(&mut nested);
        for (&(x, uses), &other) in links[links.len().checked_sub(others.len())?..]
            .iter()
            .zip(others)
        {
            if uses != Some(2) || self.head(other) != Some(x) {
                return None;
            }
            *ports.find(|(y, _)| **y == x)?.1 = Some(other);
        }
        Some(Nest {
            atom,
            linked: true,
            nested,
        })
    }

    /// `X`, if `term` is written as `X -> p(...)`.
    fn head(&mut self, term: &Term) -> Option<Link> {
        if let Some(&known) = self.heads.get(&term.address()) {
            return known;
        }
        let run = deeper(|| self.run(term));
        let nest = run.nest.filter(|nest| nest.linked && run.links.is_empty());
        let head = nest.map(|nest| nest.atom.incoming);
        self.heads.insert(term.address(), head);
        head
    }
}

/// `P1, ..., Pn`, where `term` is that list grouped to the left.
fn operands(mut term: &Term) -> Vec<&Term> {
    let mut operands = Vec::new();
    while let Kind::Molecule(p, q) = term.kind() {
        operands.push(q);
        term = p;
    }
    operands.push(term);
    operands.reverse();
    operands
}
