//! Spelling names, so that each reads back as itself.

use std::fmt::{self, Display, Formatter, Write};

use crate::name::Name;
use crate::renaming::Variable;
use crate::syntax::literal::{self, ESCAPES, is_link_start, is_word_character};
use crate::syntax::operator;
use crate::term::{Quantifier, Quantity};

/// How the LMNtal compiler reads `name`, with or without arguments after it.
///
/// `None` if it has no such spelling: an integer past 64 bits, an id atom, or a
/// symbol that the compiler would take for a number or for one of its own features.
pub fn portable(name: &Name) -> Option<String> {
    let spelling = Functor(name).to_string();
    let readable = match name {
        Name::Int(value) => i64::try_from(value).is_ok(),
        Name::Float(_) => true,
        // Java reads `1d`, ` 1` and `0x1p3` as floats.
        Name::Symbol(text) => {
            let trimmed = text.trim().trim_end_matches(['d', 'D', 'f', 'F']);
            let hexadecimal = trimmed.trim_start_matches(['+', '-']).starts_with("0x");
            !spelling.ends_with('"') && !hexadecimal && !is_number(trimmed)
        }
        Name::String(_) => spelling.starts_with('"'),
        Name::Id(_) => false,
    };
    readable.then_some(spelling)
}

/// The name as an atom without arguments.
impl Display for Name {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match self {
            Name::Symbol(text) if *text == "[]" || is_word(text) => f.write_str(text),
            Name::Symbol(text) => quoted(f, text),
            Name::Int(value) => write!(f, "{value}"),
            Name::Float(float) => match float.value() {
                f64::INFINITY => f.write_str("'Infinity'"),
                f64::NEG_INFINITY => f.write_str("'-Infinity'"),
                value if value.is_nan() => f.write_str("'NaN'"),
                value => write!(f, "{value:?}"),
            },
            Name::String(text) if literal::feature(text).is_some() => escaped(f, "string", text),
            Name::String(text) => escaped(f, "", text),
            Name::Id(context) if context.stem().contains('^') => write!(f, "({context})^id"),
            Name::Id(context) => write!(f, "{context}^id"),
        }
    }
}

/// A name in front of arguments, where `[]`, a sign and a decimal point need quotes.
pub struct Functor<'a>(pub &'a Name);

impl Display for Functor<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let needs_quotes = match self.0 {
            Name::Symbol(text) => *text == "[]",
            Name::Int(value) => *value < 0.into(),
            Name::Float(float) => float.value().is_finite(),
            Name::String(_) | Name::Id(_) => false,
        };
        let quote = if needs_quotes { "'" } else { "" };
        write!(f, "{quote}{}{quote}", self.0)
    }
}

/// A name as a constant of a guard, where the compiler needs quotes around every symbol.
pub struct Constant<'a>(pub &'a Name);

impl Display for Constant<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match self.0 {
            Name::Symbol(text) => quoted(f, text),
            name => write!(f, "{name}"),
        }
    }
}

/// The name of a membrane, or of a rule, which may also start as a link does.
pub struct Title<'a> {
    pub text: &'a str,
    pub of_rule: bool,
}

impl Display for Title<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let Title { text, of_rule } = *self;
        let numeral = text.parse::<u64>().is_ok() && literal::starts_number(text);
        let capital = text.starts_with(is_link_start) && text.chars().all(is_word_character);
        match is_word(text) || numeral || of_rule && capital {
            true => f.write_str(text),
            false => quoted(f, text),
        }
    }
}

/// Whether `text` is a symbol without quotes, wherever it stands.
fn is_word(text: &str) -> bool {
    text.starts_with(|c: char| c.is_ascii_lowercase())
        && text.chars().all(is_word_character)
        && !matches!(text, "typedef" | "module" | "system_ruleset")
        && operator::class(text).is_none()
}

fn is_number(text: &str) -> bool {
    literal::is_overlong_number(text) || literal::number(text).is_some()
}

/// A symbol in single quotes, or else as `symbol"..."`, which can spell any.
fn quoted(f: &mut Formatter<'_>, text: &str) -> fmt::Result {
    let special = is_number(text) || literal::feature(text).is_some();
    match special || text.is_empty() || text.contains(['\n', '\r']) {
        true => escaped(f, "symbol", text),
        false => write!(f, "'{}'", text.replace('\'', "''")),
    }
}

fn escaped(f: &mut Formatter<'_>, prefix: &str, text: &str) -> fmt::Result {
    write!(f, "{prefix}\"")?;
    for c in text.chars() {
        match ESCAPES.iter().find(|(_, meant)| *meant == c) {
            Some((key, _)) => write!(f, "\\{key}")?,
            None => f.write_char(c)?,
        }
    }
    f.write_char('"')
}

/// In the full form of Table 1: `M<0,∞>`, `<2,2>`, `<^>`.
impl Display for Quantifier {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        self.label.map_or(Ok(()), |label| write!(f, "{label}"))?;
        match self.quantity {
            Quantity::Cardinality(z1, Some(z2)) => write!(f, "<{z1},{z2}>"),
            Quantity::Cardinality(z1, None) => write!(f, "<{z1},∞>"),
            Quantity::NonExistence => f.write_str("<^>"),
        }
    }
}

/// With its `$`, `@` or `*`.
impl Display for Variable {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match self {
            Variable::Link(name) => write!(f, "{name}"),
            Variable::Context(name) => write!(f, "${name}"),
            Variable::RuleContext(name) => write!(f, "@{name}"),
            Variable::Bundle(name) => write!(f, "*{name}"),
            Variable::Label(quantifier) => write!(f, "{quantifier}"),
        }
    }
}
