//! Characters that have no place in a program, most often pasted from a typeset page.

use crate::source::{Diagnostic, Span};

/// The message for the character `c` at `span`, which starts no token.
pub fn character(c: char, span: Span) -> Diagnostic {
    let code = format!("U+{:04X}", u32::from(c));
    if let Some((name, replacement)) = lookalike(c) {
        return Diagnostic::error(format!(
            "`{c}` ({code}) is {name}, which is not LMNtal syntax"
        ))
        .label(span, format!("write {replacement} instead"));
    }
    match c {
        _ if c.is_control() => Diagnostic::error(format!("unexpected control character {code}"))
            .label(span, "remove it"),
        _ if c.is_alphanumeric() => {
            Diagnostic::error(format!("unexpected character `{c}` ({code})")).label(
                span,
                "a name that is not ASCII needs single quotes around it",
            )
        }
        _ => Diagnostic::error(format!("unexpected character `{c}` ({code})")).label(span, ""),
    }
}

/// What `c` is, and the ASCII that it stands for.
pub fn lookalike(c: char) -> Option<(&'static str, String)> {
    let (name, ascii) = match c {
        '‘' | '’' | '‚' | '‛' => ("a curly quote", "'"),
        '“' | '”' | '„' | '‟' => ("a curly quote", "\""),
        '′' | '´' => ("a prime", "'"),
        '−' => ("a minus sign", "-"),
        '‐' | '‑' | '‒' | '–' | '—' | '―' => ("a dash", "-"),
        '∗' | '⋆' | '×' => ("a multiplication sign", "*"),
        '÷' | '∕' | '⁄' => ("a division sign", "/"),
        'ˆ' | '∧' | '\u{302}' => ("a circumflex", "^"),
        '∣' | '│' => ("a vertical bar", "|"),
        '∶' => ("a ratio sign", ":"),
        '¥' | '∖' => ("a stand-in for the backslash", "\\"),
        '≤' | '⩽' => ("a comparison sign", "=<"),
        '≥' | '⩾' => ("a comparison sign", ">="),
        '≠' => ("a comparison sign", "=\\="),
        '、' => ("an ideographic comma", ","),
        '。' => ("an ideographic period", "."),
        'ﬀ' => ("a ligature", "ff"),
        'ﬁ' => ("a ligature", "fi"),
        'ﬂ' => ("a ligature", "fl"),
        'ﬃ' => ("a ligature", "ffi"),
        'ﬄ' => ("a ligature", "ffl"),
        '！'..='～' => {
            let ascii = char::from_u32(u32::from(c) - 0xfee0)?;
            return Some(("a full-width character", format!("`{ascii}`")));
        }
        _ => return None,
    };
    Some((name, format!("`{ascii}`")))
}

/// White space, and the invisible characters that come along with pasted text.
pub fn is_space(c: char) -> bool {
    c.is_whitespace() || matches!(c, '\u{200b}' | '\u{2060}' | '\u{feff}')
}
