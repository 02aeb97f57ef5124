//! Which ports may ever be linked to a number, judged from the text alone.
//!
//! Ports fall into classes, so that what a port is linked to always lies in one class. A link of the text
//! merges classes. That may join too much, but never too little.

use indexmap::IndexSet;
use lmno_kernel::guard::{Constraint, Expression};
use lmno_kernel::name::{Ident, Link, Name};
use lmno_kernel::program::Program;
use lmno_kernel::term::{Form, Kind, Term};
use lmno_syntax::ProgramExt;
use rustc_hash::{FxHashMap, FxHashSet};

#[derive(PartialEq, Eq, Hash)]
enum Port {
    Number,
    /// By name, arity and position.
    Atom(Name, usize, usize),
    /// By rule, name and position.
    Context(usize, Ident, usize),
    /// The first of a connector, by rule and position among the parts. Its second is the same, reversed.
    Connector(usize, usize),
}

impl Port {
    fn of(name: &Name, arity: usize, position: usize) -> Port {
        match name {
            Name::Int(_) | Name::Float(_) if arity == 1 => Port::Number,
            _ => Port::Atom(name.clone(), arity, position),
        }
    }
}

/// Member `2n` is the `n`th port, and `2n+1` stands for what that is linked to.
#[derive(Default)]
pub struct Ports {
    ports: IndexSet<Port>,
    parents: Vec<usize>,
}

impl Ports {
    /// `None` if a rule can join links that it knows nothing about: by a bundle, or by a link of its head that touches no atom there.
    pub fn of(program: &Program) -> Option<Ports> {
        let mut ports = Ports::default();
        ports.connect(0, &Term::null(), &program.process)?;
        for (number, rule) in (1..).zip(program.all_rules()) {
            ports.connect(number, &rule.head, &rule.body)?;
            for constraint in &rule.guard {
                if let Constraint::Assign(output, value) = constraint {
                    let value = ports.member(match value {
                        Expression::Context(input) => Port::Context(number, *input, 0),
                        Expression::Constant(name) => Port::of(name, 1, 0),
                        _ => Port::Number,
                    });
                    let output = ports.member(Port::Context(number, *output, 0));
                    ports.merge(output, value);
                }
            }
        }
        Some(ports)
    }

    /// Whether this port of an atom may come to be linked to a number.
    pub fn may_hold_number(&mut self, name: &Name, arity: usize, position: usize) -> bool {
        let [port, number] =
            [Port::of(name, arity, position), Port::Number].map(|p| self.member(p));
        self.class(port ^ 1) == self.class(number)
    }

    fn connect(&mut self, rule: usize, head: &Term, body: &Term) -> Option<()> {
        let mut first: FxHashMap<Link, (usize, bool)> = FxHashMap::default();
        let is_plain =
            |part: &&Term| matches!(part.kind(), Kind::Atom(_)) && part.as_connector().is_none();
        let on_atoms: FxHashSet<_> = head
            .parts()
            .filter(is_plain)
            .flat_map(Term::own_links)
            .collect();
        let parts =
            (head.parts().map(|part| (part, true))).chain(body.parts().map(|part| (part, false)));
        for (index, (part, is_head)) in parts.enumerate() {
            let is_connector = part.as_connector().is_some();
            match part.kind() {
                Kind::Aggregate(..) => return None,
                Kind::Context(context) if matches!(context.form, Form::Bundle(_)) => return None,
                _ => {}
            }
            for (position, link) in part.own_links().iter().enumerate() {
                let own = match part.kind() {
                    Kind::Atom(atom) if !is_connector => {
                        self.member(Port::of(&atom.name, atom.links.len(), position))
                    }
                    _ if is_head && !on_atoms.contains(link) => return None,
                    Kind::Context(context) => {
                        self.member(Port::Context(rule, context.name, position))
                    }
                    _ => self.member(Port::Connector(rule, index)) ^ position,
                };
                // A link within one side joins its ports; one from the head to the body puts one in the other's place.
                if let Some((other, was_head)) = first.insert(*link, (own, is_head)) {
                    self.merge(own, other ^ usize::from(was_head == is_head));
                }
            }
        }
        Some(())
    }

    fn member(&mut self, port: Port) -> usize {
        let member = 2 * self.ports.insert_full(port).0;
        self.parents.extend(self.parents.len()..member + 2);
        member
    }

    fn class(&mut self, mut member: usize) -> usize {
        while self.parents[member] != member {
            self.parents[member] = self.parents[self.parents[member]];
            member = self.parents[member];
        }
        member
    }

    /// Merges the classes of two members, and those of what they are linked to.
    fn merge(&mut self, a: usize, b: usize) {
        for side in [0, 1] {
            let (a, b) = (self.class(a ^ side), self.class(b ^ side));
            self.parents[a] = b;
        }
    }
}
