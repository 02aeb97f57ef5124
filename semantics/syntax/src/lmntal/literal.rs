//! How names are spelled, and what each spelling means.

use std::borrow::Cow;

use lmno_kernel::name::Name;
use lmno_kernel::spelling::{ESCAPES, is_overlong_number, number};

/// What to say where a name such as `a.b` may be a slip.
pub const PERIOD: &str = "if the period ends a process or a rule, put a space after it";

/// The name of an atom with this many links. As in the compiler, only a unary atom is a string, and
/// only there are `007` and `7` one name.
pub fn name_with(spelling: &str, arity: usize) -> Name {
    let (name, text) = (name(spelling), text(spelling));
    if arity == 1 || matches!(name, Name::Symbol(_) | Name::Qualified(..)) {
        return name;
    }
    let is_plain = |number: &Name| number.to_string().trim_matches('\'') == text;
    let number = (!is_overlong_number(&text))
        .then(|| number(&text))
        .flatten();
    number
        .filter(is_plain)
        .unwrap_or_else(|| Name::symbol(&text))
}

/// The atom name that the token `spelling` stands for.
pub fn name(spelling: &str) -> Name {
    let text = text(spelling);
    if spelling.starts_with("symbol\"") {
        Name::symbol(&text)
    } else if spelling.starts_with('"') || spelling.starts_with("string\"") {
        Name::String(text.as_ref().into())
    } else if spelling.starts_with(char::is_lowercase)
        && let Some((module, member)) = spelling.split_once('.')
    {
        Name::Qualified(module.into(), member.into())
    } else {
        number(&text).unwrap_or_else(|| Name::symbol(&text))
    }
}

/// The characters of the token `spelling`, without its quotes and escapes.
pub fn text(spelling: &str) -> Cow<'_, str> {
    let between = |open, close| spelling.strip_prefix(open)?.strip_suffix(close);
    if let Some(inner) = between("'", "'") {
        inner.replace("''", "'").into()
    } else if let Some(inner) = between("[:", ":]") {
        inner.into()
    } else if let Some(character) = between("#\"", "\"").and_then(|inner| inner.chars().next()) {
        u32::from(character).to_string().into()
    } else if let Some((_, inner)) = between("", "\"").and_then(|rest| rest.split_once('"')) {
        unescaped(inner).into()
    } else {
        spelling.into()
    }
}

/// A string runs on over the end of a line, which is left out. Unknown escapes stay as written.
fn unescaped(inner: &str) -> String {
    let mut text = String::new();
    let mut chars = inner.chars().peekable();
    while let Some(c) = chars.next() {
        let next = chars.peek().copied();
        match (c, ESCAPES.iter().find(|(key, _)| Some(*key) == next)) {
            ('\\', Some((_, meant))) => {
                text.push(*meant);
                chars.next();
            }
            ('\\', None) if next == Some('\n') => {}
            ('\n' | '\x0c', _) => {}
            _ => text.push(c),
        }
    }
    text
}

/// The length of the `#"c"` at the start of `text`.
pub fn character_code(text: &str) -> Option<usize> {
    let mut chars = text.strip_prefix("#\"")?.chars();
    let character = chars.next().filter(|c| *c != '\n')?;
    (chars.next()? == '"').then_some(3 + character.len_utf8())
}

/// The length of the unsigned number at the start of `text`.
pub fn number_length(text: &str) -> usize {
    let digits = |from: usize, radix| {
        let count = text[from..]
            .chars()
            .take_while(|c| c.is_digit(radix))
            .count();
        (count > 0).then_some(from + count)
    };
    let part = |at: usize, mark: &str, radix| {
        let marked = text[at..].starts_with(mark);
        marked.then(|| digits(at + mark.len(), radix)).flatten()
    };
    part(0, "0x", 16).unwrap_or_else(|| {
        let whole = digits(0, 10).unwrap_or(0);
        let mantissa = part(whole, ".", 10).unwrap_or(whole);
        let marks = ["e", "e+", "e-", "E", "E+", "E-"];
        let exponent = marks.iter().find_map(|mark| part(mantissa, mark, 10));
        exponent.unwrap_or(mantissa)
    })
}
