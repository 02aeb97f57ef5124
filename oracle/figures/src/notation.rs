//! Users' text made safe to show, and the pieces of a term that are typeset specially.

use std::borrow::Cow;
use std::ops::Range;

use unicode_width::UnicodeWidthStr;

/// Whether a character moves the cursor, reorders the text around it, or is no character at all.
fn is_invisible(c: char) -> bool {
    c.is_control()
        || matches!(
            c,
            '\u{61c}' | '\u{200e}' | '\u{200f}' | '\u{2028}'..='\u{202e}'
        )
        || matches!(
            c,
            '\u{2066}'..='\u{2069}' | '\u{feff}' | '\u{fffe}' | '\u{ffff}'
        )
}

/// `text` on one line, with each control character written out, as in `\u{1b}`.
pub fn visible(text: &str) -> Cow<'_, str> {
    if !text.contains(is_invisible) {
        return text.into();
    }
    let mut shown = String::new();
    for c in text.chars() {
        match is_invisible(c) {
            true => shown.extend(c.escape_default()),
            false => shown.push(c),
        }
    }
    shown.into()
}

/// The first `most` characters of a label, and `…` if it has more.
pub fn clipped(text: &str, most: usize) -> String {
    match text.char_indices().nth(most) {
        Some((end, _)) => format!("{}…", visible(&text[..end])),
        None => visible(text).into_owned(),
    }
}

/// The first `most` characters of a text, and a note of how many more it has.
pub(crate) fn abridged(text: &str, most: usize) -> (&str, Option<String>) {
    let Some((end, _)) = text.char_indices().nth(most) else {
        return (text, None);
    };
    let more = text[end..].chars().count();
    let note = format!("… and {more} more characters, which --format text shows");
    (&text[..end], Some(note))
}

/// `1 step`, `2 steps`.
pub fn count(number: usize, noun: &str) -> String {
    match (number, noun) {
        (1, _) => format!("1 {noun}"),
        (_, "copy") => format!("{number} copies"),
        (_, "process") => format!("{number} processes"),
        _ => format!("{number} {noun}s"),
    }
}

/// `a`, `a and b`, `a, b and c`.
pub fn listing(items: impl Iterator<Item = String>) -> String {
    let mut items: Vec<String> = items.collect();
    match items.pop().unwrap_or_default() {
        only if items.is_empty() => only,
        last => format!("{} and {last}", items.join(", ")),
    }
}

/// Lines of at most `width` columns, broken at spaces.
pub fn filled(text: &str, width: usize) -> Vec<String> {
    let mut lines: Vec<String> = Vec::new();
    for word in text.split(' ') {
        match lines.last_mut() {
            Some(line) if line.width() + 1 + word.width() <= width => *line += &format!(" {word}"),
            _ => lines.push(word.into()),
        }
    }
    lines
}

/// A piece of a printed term.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Token<'a> {
    Plain(&'a str),
    /// `()`, the papers' **0**.
    Null,
    /// The `id` of `p^id`, or the `ct` of `$p^ct`.
    Raised(&'a str),
    /// The `:-` of a rule.
    Neck,
}

/// The characters of a printed term that stand outside quotes, each with its position.
pub(crate) fn unquoted(term: &str) -> impl Iterator<Item = (usize, char)> {
    // A `'` right after a name is a prime, as in `M'`.
    let (mut at, mut in_name) = (0, false);
    std::iter::from_fn(move || {
        loop {
            let (start, c) = (at, term.get(at..)?.chars().next()?);
            let opens = c == '"' || c == '\'' && !in_name;
            in_name = c.is_alphanumeric() || c == '_' || c == '\'' && in_name;
            if !opens {
                at += c.len_utf8();
                return Some((start, c));
            }
            at += quoted_length(&term[at..]);
        }
    })
}

/// The pieces of a printed term. Whatever stands in quotes is plain.
pub(crate) fn tokens(term: &str) -> Vec<Token<'_>> {
    let (mut tokens, mut start) = (Vec::new(), 0);
    for (at, _) in unquoted(term) {
        let (special, length) = match &term[at..] {
            rest if rest.starts_with("()") => (Token::Null, 2),
            rest if rest.starts_with(":-") => (Token::Neck, 2),
            rest if rest.starts_with("^id") || rest.starts_with("^ct") => {
                (Token::Raised(&rest[1..3]), 3)
            }
            _ => continue,
        };
        tokens.extend([Token::Plain(&term[start..at]), special]);
        start = at + length;
    }
    tokens.push(Token::Plain(&term[start..]));
    tokens
}

/// A text in consecutive runs, each with whether it is underlined. Ranges past its end are cut.
pub(crate) fn runs<'a>(text: &'a str, underlined: &[Range<usize>]) -> Vec<(&'a str, bool)> {
    let (mut runs, mut start) = (Vec::new(), 0);
    for range in underlined.iter().take_while(|r| r.start < text.len()) {
        let end = range.end.min(text.len());
        runs.extend([
            (&text[start..range.start], false),
            (&text[range.start..end], true),
        ]);
        start = end;
    }
    runs.push((&text[start..], false));
    runs
}

/// The bytes from an opening quote to its closing one. A doubled `'` reads as two quotations in a row.
fn quoted_length(text: &str) -> usize {
    let (bytes, mut at) = (text.as_bytes(), 1);
    while at < bytes.len() && bytes[at] != bytes[0] {
        at += 1 + usize::from(bytes[0] == b'"' && bytes[at] == b'\\');
    }
    (at + 1).min(bytes.len())
}

#[cfg(test)]
mod tests {
    use super::*;

    fn special(term: &str) -> Vec<Token<'_>> {
        let mut tokens = tokens(term);
        tokens.retain(|token| !matches!(token, Token::Plain(_)));
        tokens
    }

    #[test]
    fn only_what_stands_outside_quotes_is_special() {
        assert_eq!(
            special("M''<^>(), $p^ct :- γ^id"),
            [
                Token::Null,
                Token::Raised("ct"),
                Token::Neck,
                Token::Raised("id")
            ]
        );
        assert_eq!(
            special(r#"'()', 'a'':-', "\"p^id", '\', "\\", ()"#),
            [Token::Null]
        );
        assert_eq!(tokens("\"cut \\"), [Token::Plain("\"cut \\")]);
    }
}
