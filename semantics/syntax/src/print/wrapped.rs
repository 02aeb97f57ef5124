//! The kernel's text for a term, broken into lines.

use std::fmt;

use lmno_budget::deeper;
use lmno_kernel::print::{Item, guard, operands};
use lmno_kernel::rule::Rule;
use lmno_kernel::spelling::{Functor, Title};
use lmno_kernel::term::{Kind, Term};

use super::layout::{Layout, Wrapped};

/// `term` as `Display` prints it, broken into lines of `width` columns where that is possible.
pub fn wrapped(term: &Term, width: usize) -> String {
    match term.as_rule() {
        Some(alone) => wrapped_rule(alone, width),
        None => Wrapped::render(&pretty::Arena::new(), width, |out| items(out, term)),
    }
}

/// `rule` as `Display` prints it, broken into lines of `width` columns where that is possible.
pub fn wrapped_rule(this: &Rule, width: usize) -> String {
    Wrapped::render(&pretty::Arena::new(), width, |out| rule(out, this))
}

fn items(out: &mut Wrapped, term: &Term) -> fmt::Result {
    out.list(" ", operands(term), |out, term| deeper(|| item(out, term)))
}

fn item(out: &mut Wrapped, term: &Term) -> fmt::Result {
    match term.kind() {
        Kind::Atom(atom) if atom.links.len() > 2 => {
            out.text(Functor(&atom.name))?;
            out.between(["(", ")"], |out| out.list("", &atom.links, Layout::text))
        }
        Kind::Par(..) => out.between(["(", ")"], |out| items(out, term)),
        Kind::Membrane(m) if !m.contents.is_null() => {
            let of_rule = false;
            (m.name.iter()).try_for_each(|text| out.text(Title { text, of_rule }))?;
            let close = if m.stable { "}/" } else { "}" };
            out.between(["{", close], |out| items(out, &m.contents))
        }
        Kind::Rule(this) => out.between(["(", ")"], |out| rule(out, this)),
        Kind::Quantified(quantifier, quantified) => {
            out.text(quantifier)?;
            deeper(|| item(out, quantified))
        }
        _ => out.text(Item(term)),
    }
}

fn rule(out: &mut Wrapped, rule: &Rule) -> fmt::Result {
    if rule.role.is_plain() {
        return without_role(out, rule);
    }
    let (text, of_rule) = (&rule.role.to_string(), false);
    out.text(Title { text, of_rule })?;
    out.between(["{(", ")}"], |out| without_role(out, rule))
}

fn without_role(out: &mut Wrapped, rule: &Rule) -> fmt::Result {
    if let Some(text) = &rule.name {
        let of_rule = true;
        out.text(format_args!("{} @@ ", Title { text, of_rule }))?;
    }
    out.group(|out| {
        items(out, &rule.head)?;
        out.text(" :-")?;
        out.indented(|out| {
            let guard = guard(rule);
            if !guard.is_empty() {
                out.gap(" ")?;
                out.list(" ", guard, Layout::text)?;
                out.text(" |")?;
            }
            out.gap(" ")?;
            items(out, &rule.body)
        })
    })
}
