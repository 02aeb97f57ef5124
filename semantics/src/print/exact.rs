//! Terms and rules with every link and every grouping shown.

use std::fmt;

use super::guard;
use super::layout::Layout;
use super::name::{Functor, Title};
use crate::deeper;
use crate::name::{Ident, Name};
use crate::renaming::Variable;
use crate::rule::Rule;
use crate::term::{Atom, Context, Form, Kind, Term};

/// A term on its own, where a rule needs no parentheses.
pub fn whole(out: &mut impl Layout, term: &Term) -> fmt::Result {
    match term.kind() {
        Kind::Rule(alone) => rule(out, alone),
        _ => items(out, term),
    }
}

/// A term where commas need no parentheses.
pub fn items(out: &mut impl Layout, term: &Term) -> fmt::Result {
    let (mut first, mut others) = (term, Vec::new());
    while let Kind::Par(p, q) = first.kind() {
        others.push(q);
        first = p;
    }
    let operands = [first].into_iter().chain(others.into_iter().rev());
    out.list(" ", operands, |out, term| deeper(|| item(out, term)))
}

/// A term as an operand of a comma or a quantifier.
pub fn item(out: &mut impl Layout, term: &Term) -> fmt::Result {
    match term.kind() {
        Kind::Null => out.text("()"),
        Kind::Atom(this) => atom(out, this),
        Kind::Par(..) => out.between(["(", ")"], |out| items(out, term)),
        Kind::Membrane(membrane) => {
            if let Some(text) = &membrane.name {
                out.text(Title {
                    text,
                    of_rule: false,
                })?;
            }
            let close = if membrane.stable { "}/" } else { "}" };
            out.between(["{", close], |out| match membrane.contents.is_null() {
                true => Ok(()),
                false => items(out, &membrane.contents),
            })
        }
        Kind::Rule(this) => out.between(["(", ")"], |out| rule(out, this)),
        Kind::Quantified(quantifier, quantified) => {
            out.text(quantifier)?;
            deeper(|| item(out, quantified))
        }
        Kind::Context(this) => context(out, this),
        Kind::RuleContext(name) => out.text(Variable::RuleContext(*name)),
        Kind::Aggregate(name, bundles) => {
            out.text(Functor(name))?;
            out.between(["(", ")"], |out| names(out, Variable::Bundle, bundles))
        }
    }
}

/// An atom with all its links.
pub fn atom(out: &mut impl Layout, atom: &Atom) -> fmt::Result {
    match (&atom.name, &atom.links[..]) {
        (name, []) => out.text(name),
        (Name::Symbol(name), [x, y]) if *name == "=" => out.text(format_args!("{x}={y}")),
        (Name::Symbol(sign), [x]) if *sign == "+" || *sign == "-" => {
            out.text(format_args!("{sign}{x}"))
        }
        (name, links) => {
            out.text(Functor(name))?;
            out.between(["(", ")"], |out| names(out, Variable::Link, links))
        }
    }
}

fn context(out: &mut impl Layout, context: &Context) -> fmt::Result {
    out.text(Variable::Context(context.name))?;
    if context.form == Form::Plain {
        return Ok(());
    }
    out.between(["[", "]"], |out| {
        names(out, Variable::Link, &context.links)?;
        match context.form {
            Form::Bundle(bundle) => out.text(format_args!("|*{bundle}")),
            _ => Ok(()),
        }
    })
}

/// Variables of one kind, with commas between them.
pub fn names(out: &mut impl Layout, kind: fn(Ident) -> Variable, names: &[Ident]) -> fmt::Result {
    out.list("", names, |out, name| out.text(kind(*name)))
}

/// A rule without parentheses.
pub fn rule(out: &mut impl Layout, rule: &Rule) -> fmt::Result {
    if let Some(text) = &rule.name {
        out.text(format_args!(
            "{} @@ ",
            Title {
                text,
                of_rule: true
            }
        ))?;
    }
    out.group(|out| {
        items(out, &rule.head)?;
        out.text(" :-")?;
        out.indented(|out| {
            if !rule.guard.is_empty() || !rule.history.is_empty() {
                out.gap(" ")?;
                guard::guard(out, rule)?;
                out.text(" |")?;
            }
            out.gap(" ")?;
            items(out, &rule.body)
        })
    })
}
