//! How names are spelled, and what each spelling means.

use std::borrow::Cow;

use super::MAX_DIGITS;
use crate::name::{Float, Integer, Name};

/// The escapes of a string, each with the character that it stands for.
pub const ESCAPES: [(char, char); 6] = [
    ('\\', '\\'),
    ('"', '"'),
    ('n', '\n'),
    ('r', '\r'),
    ('t', '\t'),
    ('f', '\x0c'),
];

/// The atom name that the token `spelling` stands for.
pub fn name(spelling: &str) -> Name {
    let text = text(spelling);
    if spelling.starts_with("symbol\"") {
        Name::symbol(&text)
    } else if spelling.starts_with('"') || spelling.starts_with("string\"") {
        Name::String(text.as_ref().into())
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

/// The unsupported feature that a quoted name or a string with this text stands for.
pub fn feature(text: &str) -> Option<&'static str> {
    match text {
        "$callback" => Some("callbacks are"),
        "><" | ">*<" | ">+<" => Some("hyperlinks are"),
        _ if text.starts_with("/*inline") => Some("inline code is"),
        _ => None,
    }
}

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
