//! Terms with every link and creation shown, as in Fig. 1. The text reads back as the same term.

use std::fmt::{self, Debug, Display, Formatter, Write};

use lmno_budget::deeper;

use super::term::{Kind, Name, Term};
use crate::name::Symbol;

/// Whether `c` can go on a name that needs no quotes. Letters that only look like ASCII cannot.
pub fn is_name_part(c: char) -> bool {
    c.is_alphanumeric() && !matches!(c, 'ˆ' | 'ﬀ'..='ﬄ' | '！'..='～') || c == '_' || c == '\''
}

/// Whether `text` is the name of a link.
pub fn is_link_name(text: &str) -> bool {
    text.starts_with(|c: char| c.is_uppercase() || c == '_') && text.chars().all(is_name_part)
}

/// A symbol, in quotes if it needs them.
pub fn symbol(name: Symbol) -> String {
    match name.starts_with(char::is_lowercase) && name.chars().all(is_name_part) {
        true => name.to_string(),
        false => format!("'{}'", name.replace('\'', "''")),
    }
}

impl Display for Name {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match self {
            Name::Symbol(name) if *name == "[]" => f.write_str(name),
            Name::Symbol(name) => f.write_str(&symbol(*name)),
            Name::Int(value) => write!(f, "{value}"),
            Name::String(text) => {
                f.write_char('"')?;
                for c in text.chars() {
                    match c {
                        '"' | '\\' => write!(f, "\\{c}"),
                        '\n' => f.write_str("\\n"),
                        '\t' => f.write_str("\\t"),
                        _ if c.is_control() => write!(f, "\\{}\\&", u32::from(c)),
                        _ => f.write_char(c),
                    }?;
                }
                f.write_char('"')
            }
        }
    }
}

/// A term as an operand of a comma.
struct Operand<'a>(&'a Term);

impl Debug for Operand<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match self.0.kind() {
            Kind::Molecule(..) | Kind::Rule(_) => write!(f, "({:?})", self.0),
            _ => self.0.fmt(f),
        }
    }
}

impl Debug for Term {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let bare = |f: &mut Formatter<'_>, term: &Term| match term.kind() {
            Kind::Rule(_) => Operand(term).fmt(f),
            _ => term.fmt(f),
        };
        deeper(|| match self.kind() {
            Kind::Null => f.write_str("()"),
            Kind::Atom(atom) => {
                let links: Vec<String> = atom.outgoing.iter().map(|x| x.to_string()).collect();
                match (atom.incoming, &atom.name, &links[..]) {
                    (x, name, []) => write!(f, "{x} -> {name}"),
                    (x, Name::Symbol(p), _) => {
                        write!(f, "{x} -> {}({})", symbol(*p), links.join(", "))
                    }
                    (x, name, _) => write!(f, "{x} -> {name}({})", links.join(", ")),
                }
            }
            Kind::Indirection(x, y) => write!(f, "{x} -> {y}"),
            Kind::Molecule(p, q) => bare(f, p).and_then(|()| write!(f, ", {:?}", Operand(q))),
            Kind::Creation(..) => {
                let (mut scope, mut sign) = (self, '\\');
                while let Kind::Creation(x, p) = scope.kind() {
                    write!(f, "{sign}{x}")?;
                    (scope, sign) = (p, ' ');
                }
                match scope.kind() {
                    Kind::Null => f.write_str(".()"),
                    _ => write!(f, ".({scope:?})"),
                }
            }
            Kind::Rule(rule) => {
                rule.name
                    .map_or(Ok(()), |name| write!(f, "{} @@ ", symbol(name)))?;
                bare(f, &rule.left)?;
                f.write_str(" :- ")?;
                bare(f, &rule.right)
            }
        })
    }
}
