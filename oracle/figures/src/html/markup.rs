//! Text as HTML, in which no character of the user's is markup.

use crate::notation::{Token, abridged, runs, tokens, visible};
use crate::tree::Phrase;

/// A longer text is cut short.
const LONGEST: usize = 20_000;
/// The body of a longer rule starts a new line.
const LONG_RULE: usize = 100;

/// Text for an element or a quoted attribute.
pub fn escaped(text: &str) -> String {
    let (text, note) = abridged(text, LONGEST);
    let mut html = String::new();
    for c in visible(text).chars() {
        match c {
            '&' => html += "&amp;",
            '<' => html += "&lt;",
            '>' => html += "&gt;",
            '"' => html += "&quot;",
            _ => html.push(c),
        }
    }
    html + &note.unwrap_or_default()
}

/// A term or rule in the papers' notation.
pub fn term(phrase: &Phrase) -> String {
    let text = phrase.to_string();
    let (text, note) = abridged(&text, LONGEST);
    let mut broken = text.len() > LONG_RULE && phrase.is_rule();
    let mut html = String::new();
    for (run, underlined) in runs(text, phrase.underlined()) {
        html.extend(underlined.then_some("<u>"));
        html.extend(tokens(run).into_iter().map(|token| match token {
            Token::Plain(text) => escaped(text),
            Token::Null => "<b>0</b>".into(),
            Token::Raised(tag) => format!("<sup>{tag}</sup>"),
            Token::Neck if std::mem::take(&mut broken) => ":-<br>".into(),
            Token::Neck => ":-".into(),
        }));
        html.extend(underlined.then_some("</u>"));
    }
    format!("<code>{html}</code>{}", note.unwrap_or_default())
}

/// A remark on what the page leaves out.
pub fn notice(words: &str) -> String {
    format!("<p class=\"notice\">{words}</p>\n")
}
