//! Terms of the paper's language, as `Notation.v` reads them. Every name goes into a string.

use std::fmt::Display;

use lmno_budget::deeper;
use lmno_kernel::name::Name;
use lmno_kernel::quantifier::gamma;
use lmno_kernel::rule::RuleParts;
use lmno_kernel::term::{Kind, Quantity, Term};

pub fn process(term: &Term) -> String {
    format!("<{{ {} }}>", list(term))
}

pub fn template(term: &Term) -> String {
    format!("<[ {} ]>", list(term))
}

pub fn rule(rule: &RuleParts) -> String {
    format!("<[ {} :- {} ]>", list(&rule.head), list(&rule.body))
}

/// A string literal, in which only the quote is special.
pub fn string(text: impl Display) -> String {
    format!("\"{}\"", text.to_string().replace('"', "\"\""))
}

pub fn integer(z: i64) -> String {
    match z < 0 {
        true => format!("({z})"),
        false => z.to_string(),
    }
}

fn list(term: &Term) -> String {
    let (mut first, mut items) = (term, Vec::new());
    while let Some((front, last)) = first.operands() {
        items.push(item(last));
        first = front;
    }
    items.push(item(first));
    items.reverse();
    items.join(", ")
}

fn item(term: &Term) -> String {
    if let Some((x, y)) = term.as_connector() {
        return format!("{}={}", string(x), string(y));
    }
    deeper(|| match term.kind() {
        Kind::Par(..) => format!("({})", list(term)),
        Kind::Membrane(membrane) => format!("{{{}}}", list(&membrane.contents)),
        Kind::Atom(atom) => {
            let links: Vec<String> = atom.links.iter().map(string).collect();
            match &atom.name {
                Name::Id(p) if *p == gamma() => "γ^id".into(),
                Name::Id(p) => format!("{}^id", string(p)),
                name if links.is_empty() => string(name),
                name => format!("{}({})", string(name), links.join(",")),
            }
        }
        Kind::Context(context) => match context.name.to_string().strip_suffix("^ct") {
            Some(p) if p == gamma().to_string() => "$γ^ct".into(),
            Some(p) => format!("${}^ct", string(p)),
            None => format!("${}", string(context.name)),
        },
        Kind::Quantified(quantifier, inside) => {
            let label = quantifier.label.map(string).unwrap_or_default();
            let bounds = match quantifier.quantity {
                Quantity::NonExistence => "^".into(),
                Quantity::Cardinality(z1, z2) => {
                    format!("{},{}", integer(z1), z2.map_or("∞".into(), integer))
                }
            };
            // Coq would read `><` as one token.
            let is_bare = matches!(inside.kind(), Kind::Quantified(q, _) if q.label.is_none());
            let gap = if is_bare { " " } else { "" };
            format!("{label}<{bounds}>{gap}{}", item(inside))
        }
        Kind::Null => "()".into(),
        Kind::Rule(_) | Kind::RuleContext(_) | Kind::Aggregate(..) => {
            unreachable!("the language has been checked")
        }
    })
}
