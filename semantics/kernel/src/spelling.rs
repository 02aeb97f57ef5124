//! How names are spelled, so that no two print alike and each reads back as itself.

use std::fmt::{self, Display, Formatter, Write};

use crate::name::{Float, Integer, Name, Request};
use crate::renaming::Variable;

/// The most digits of one number.
pub const MAX_DIGITS: usize = 1_000_000;

/// The escapes of a string, each with the character that it stands for.
pub const ESCAPES: [(char, char); 6] = [
    ('\\', '\\'),
    ('"', '"'),
    ('n', '\n'),
    ('r', '\r'),
    ('t', '\t'),
    ('f', '\x0c'),
];

/// The words that are operators or keywords, and so need quotes as names.
const RESERVED: [&str; 6] = ["mod", "logand", "logior", "logxor", "ash", "typedef"];

/// Whether `c` can go on a name that needs no quotes.
pub fn is_word_character(c: char) -> bool {
    c.is_ascii_alphanumeric() || c == '_'
}

/// Whether `c` can go on the name of a link, a label, a context or a bundle.
pub fn is_variable_character(c: char) -> bool {
    is_word_character(c) || c == '\''
}

/// Whether `c` can start the name of a link, a label or a bundle.
pub fn is_link_start(c: char) -> bool {
    c.is_ascii_uppercase() || c == '_'
}

/// Whether a program could spell `variable`. Any other would print as something else,
/// or be taken for a context that (RQ) itself names, such as `$γ` or `$p^ct`.
pub(crate) fn is_spelled(variable: Variable) -> bool {
    variable.name().is_none_or(|name| {
        let stem = name.stem();
        let starts_well = match variable {
            Variable::Context(_) | Variable::RuleContext(_) => {
                !stem.starts_with('\'') && (!stem.is_empty() || name.number().is_some())
            }
            _ => stem.starts_with(is_link_start),
        };
        starts_well && stem.chars().all(is_variable_character)
    })
}

/// The number that `text` spells, with or without quotes around it.
pub fn number(text: &str) -> Option<Name> {
    let unsigned = text.strip_prefix(['+', '-']).unwrap_or(text);
    let all = |digits: &str, radix| !digits.is_empty() && digits.chars().all(|c| c.is_digit(radix));
    let hexadecimal = unsigned.strip_prefix("0x").filter(|digits| all(digits, 16));
    if let Some(digits) = hexadecimal.filter(|_| !text.starts_with('-')) {
        Integer::from_str_radix(digits, 16).ok().map(Name::Int)
    } else if all(unsigned, 10) {
        text.parse().ok().map(Name::Int)
    } else if matches!(unsigned, "Infinity" | "NaN") || starts_number(unsigned) {
        text.parse().ok().map(|x| Name::Float(Float::new(x)))
    } else {
        None
    }
}

/// Whether `text` starts as an unsigned number does.
pub fn starts_number(text: &str) -> bool {
    let digits = text.strip_prefix('.').unwrap_or(text);
    digits.starts_with(|c: char| c.is_ascii_digit())
}

/// Whether `text` would be a number of more than [`MAX_DIGITS`] digits.
pub fn is_overlong_number(text: &str) -> bool {
    let unsigned = text.strip_prefix(['+', '-']).unwrap_or(text);
    unsigned.len() > MAX_DIGITS && starts_number(unsigned)
}

/// Whether a quoted name or a string with this text stands for a callback or for inline code.
fn is_refused(text: &str) -> bool {
    text == "$callback" || text.starts_with("/*inline")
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
            Name::String(text) if is_refused(text) => escaped(f, "string", text),
            Name::String(text) => escaped(f, "", text),
            Name::Id(context) if context.stem().contains('^') => write!(f, "({context})^id"),
            Name::Id(context) => write!(f, "{context}^id"),
            Name::Qualified(module, name) => {
                let is_member = name.starts_with(|c| matches!(c, 'a'..='z' | '0'..='9'));
                let is_read = is_member && module.starts_with(|c: char| c.is_ascii_lowercase());
                match is_read && module.chars().chain(name.chars()).all(is_word_character) {
                    true => write!(f, "{module}.{name}"),
                    // Only a certificate can have such a name, and it must not pass for another.
                    false => quoted(f, module)
                        .and(f.write_char('.'))
                        .and(quoted(f, name)),
                }
            }
            Name::Hyperlink(hyperlink) => {
                write!(f, "!{}", hyperlink.id)?;
                match hyperlink.attribute.as_deref() {
                    None => Ok(()),
                    Some(Name::Symbol(text)) => f.write_char(':').and_then(|()| quoted(f, text)),
                    Some(attribute) => write!(f, ":{}", Functor(attribute)),
                }
            }
            Name::Request(Request::Fuse(n, sign)) => write!(f, "'{sign}'^{n}"),
            Name::Request(Request::Load(module)) => write!(f, "{}^load", Name::Symbol(*module)),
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
            _ => false,
        };
        let quote = if needs_quotes { "'" } else { "" };
        write!(f, "{quote}{}{quote}", self.0)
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
        let numeral = text.parse::<u64>().is_ok() && starts_number(text);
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
        && !RESERVED.contains(&text)
}

/// A symbol in single quotes, or else as `symbol"..."`, which can spell any.
pub(crate) fn quoted(f: &mut Formatter<'_>, text: &str) -> fmt::Result {
    let special = is_overlong_number(text) || number(text).is_some() || is_refused(text);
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
