//! Tokens. A mistake is recorded and passed over, so that one reading finds several.

use super::names::is_hidden;
use crate::fresh::Fresh;
use crate::source::cursor::Cursor;
use crate::source::size::{MAX_ERRORS, check_depth};
use crate::source::stray;
use crate::source::{Diagnostic, Source};
use lmno_kernel::dhl::print::is_name_part;
use lmno_kernel::name::{Integer, Link, Symbol};
use lmno_kernel::spelling::MAX_DIGITS;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Token<'s> {
    Symbol(Symbol),
    Link(Link),
    Integer(Integer),
    String(Symbol),
    /// `$p`
    Context(Symbol),
    Comparison(&'s str),
    /// `*` or `/`
    Product(&'s str),
    /// The `.` of `\X.P`, which ends no sentence.
    Scope,
    Mark(&'s str),
    /// Text for which the lexer has recorded an error.
    Invalid,
}

/// Longer ones first. `:=` occurs only in guards, and is read so that they can be refused by name.
const COMPARISONS: [&str; 7] = [":=", "/=", "<=", ">=", "=", "<", ">"];
const MARKS: [&str; 14] = [
    ":-", "->", "@@", "(", ")", "[", "]", ",", ".", "|", ":", "\\", "+", "-",
];

/// The names that a string's escapes give the codes from 0 to 32, as Haskell does.
const CONTROLS: &str = "NUL SOH STX ETX EOT ENQ ACK BEL BS HT LF VT FF CR SO SI \
    DLE DC1 DC2 DC3 DC4 NAK SYN ETB CAN EM SUB ESC FS GS RS US SP";

/// Whether a name that starts with `c` is an atom's.
fn starts_symbol(c: char) -> bool {
    c.is_lowercase() && is_name_part(c)
}

/// Whether a name that starts with `c` is a link's.
fn starts_link(c: char) -> bool {
    (c.is_uppercase() && is_name_part(c)) || c == '_'
}

pub struct Lexer<'s> {
    text: Cursor<'s>,
    /// Whether only links have come since the last `\`.
    creating: bool,
    /// How many brackets are open.
    depth: usize,
    /// The creations and operators in a row, which nest without brackets.
    chain: usize,
    /// The mistakes so far.
    pub errors: Vec<Diagnostic>,
    /// Hidden links that the source has not used so far.
    pub fresh: Fresh,
}

impl<'s> Lexer<'s> {
    pub fn new(source: &'s Source) -> Lexer<'s> {
        Lexer {
            text: Cursor::new(source),
            creating: false,
            errors: Vec::new(),
            fresh: Fresh::default(),
            depth: 0,
            chain: 0,
        }
    }

    fn take_char(&mut self) -> Option<char> {
        let c = self.text.rest().chars().next()?;
        self.text.at += c.len_utf8();
        Some(c)
    }

    /// Passes over spaces and comments. `/* */` comments nest.
    fn skip(&mut self) {
        loop {
            self.text.eat_while(stray::is_space);
            let start = self.text.at;
            if self.text.eat("%") {
                self.text.eat_while(|c| c != '\n');
                continue;
            }
            let mut open = usize::from(self.text.eat("/*"));
            if open == 0 {
                return;
            }
            while open > 0 {
                if self.text.eat("*/") {
                    open -= 1;
                } else if self.text.eat("/*") {
                    open += 1;
                } else if self.take_char().is_none() {
                    return self.errors.push(unclosed("comment", start));
                }
            }
        }
    }

    fn token(&mut self, first: char) -> Result<Token<'s>, Diagnostic> {
        let start = self.text.at;
        if let Some(operator) = COMPARISONS.into_iter().find(|text| self.text.eat(text)) {
            return Ok(Token::Comparison(operator));
        }
        if let Some(operator) = ["*", "/"].into_iter().find(|text| self.text.eat(text)) {
            return Ok(Token::Product(operator));
        }
        let token = match MARKS.into_iter().find(|text| self.text.eat(text)) {
            Some(".") if self.creating => Token::Scope,
            Some(mark) => Token::Mark(mark),
            None if first.is_ascii_digit() => {
                let radix = self.radix("0");
                let message = || format!("this number has more than {MAX_DIGITS} digits");
                let too_long = || Diagnostic::error(message()).label(start..start + 1, "");
                Token::Integer(self.number(radix).ok_or_else(too_long)?)
            }
            None if starts_symbol(first) => Token::Symbol(self.text.eat_while(is_name_part).into()),
            None if starts_link(first) => Token::Link(Link::new(self.text.eat_while(is_name_part))),
            None => match self.take_char() {
                Some('$') => Token::Context(self.text.eat_while(is_name_part).into()),
                Some('\'') => Token::Symbol(self.quoted(start)?),
                Some('"') => Token::String(self.string(start)?),
                _ => return Err(unexpected(first, start)),
            },
        };
        self.text.source.check_spelling(start..self.text.at)?;
        Ok(token)
    }

    /// Reads `x` or `o` after `prefix`, if a digit of that radix follows.
    fn radix(&mut self, prefix: &str) -> u32 {
        let mut ahead = self
            .text
            .rest()
            .strip_prefix(prefix)
            .unwrap_or_default()
            .chars();
        let radix = match ahead.next() {
            Some('x' | 'X') => 16,
            Some('o' | 'O') => 8,
            _ => return 10,
        };
        if !ahead.next().is_some_and(|c| c.is_digit(radix)) {
            return 10;
        }
        self.text.at += prefix.len() + 1;
        radix
    }

    fn number(&mut self, radix: u32) -> Option<Integer> {
        let digits = Some(self.text.eat_while(|c| c.is_digit(radix)));
        Integer::from_str_radix(digits.filter(|digits| digits.len() <= MAX_DIGITS)?, radix).ok()
    }

    /// The rest of `'...'`, which has no escapes but `''` for a quote.
    fn quoted(&mut self, start: usize) -> Result<Symbol, Diagnostic> {
        match self.text.eat_quoted() {
            true => Ok(self.text.source.text()[start + 1..self.text.at - 1]
                .replace("''", "'")
                .into()),
            false => Err(unclosed("quoted name", start)),
        }
    }

    /// The rest of `"..."`.
    fn string(&mut self, start: usize) -> Result<Symbol, Diagnostic> {
        let mut text = String::new();
        loop {
            text += self.text.eat_while(|c| !matches!(c, '"' | '\\' | '\n'));
            let backslash = self.text.at;
            match self.take_char() {
                Some('"') => return Ok(text.into()),
                Some('\\') if self.text.eat("&") => {}
                Some('\\') => match self.escape() {
                    Some(c) => text.push(c),
                    None => {
                        let error = Diagnostic::error("unknown escape in a string");
                        let remark = "write `\\\\` for a backslash";
                        self.errors
                            .push(error.label(backslash..self.text.at, remark));
                    }
                },
                _ => return Err(unclosed("string", start)),
            }
        }
    }

    fn escape(&mut self) -> Option<char> {
        let letters = "abtnvfr".chars().zip('\x07'..);
        let mut plain = letters.chain(['\\', '"', '\''].map(|c| (c, c)));
        if let Some((_, c)) = plain.find(|(letter, _)| self.text.rest().starts_with(*letter)) {
            self.text.at += 1;
            return Some(c);
        }
        let mut named = CONTROLS.split(' ').zip('\0'..).chain([("DEL", '\x7f')]);
        if let Some((_, c)) = named.find(|(name, _)| self.text.eat(name)) {
            return Some(c);
        }
        let radix = self.radix("");
        char::from_u32(u32::try_from(self.number(radix)?).ok()?)
    }
}

fn unclosed(what: &str, start: usize) -> Diagnostic {
    Diagnostic::error(format!("this {what} is not closed"))
        .label(start..start + 1, "it starts here")
}

fn unexpected(c: char, start: usize) -> Diagnostic {
    let span = start..start + c.len_utf8();
    let ascii = match c {
        '→' | '↦' | '⟶' | '⟼' => "->",
        '≤' | '⩽' => "<=",
        '≠' => "/=",
        '{' | '}' => return Diagnostic::error("DHLMNtal has no membranes").label(span, ""),
        _ => return stray::character(c, span),
    };
    let message = format!("`{c}` (U+{:04X}) is not DHLMNtal syntax", u32::from(c));
    Diagnostic::error(message).label(span, format!("write `{ascii}` instead"))
}

impl<'s> Iterator for Lexer<'s> {
    type Item = Result<(usize, Token<'s>, usize), Diagnostic>;

    fn next(&mut self) -> Option<Self::Item> {
        self.skip();
        let (start, first) = (self.text.at, self.text.rest().chars().next()?);
        if self.errors.len() > MAX_ERRORS {
            return None;
        }
        let token = self.token(first).unwrap_or_else(|error| {
            self.errors.push(error);
            Token::Invalid
        });
        match token {
            Token::Link(link) if is_hidden(link) => self.fresh.avoid(link),
            Token::Link(_) => {}
            _ => self.creating = token == Token::Mark("\\"),
        }
        match token {
            Token::Mark("(" | "[") => self.depth += 1,
            Token::Mark(")" | "]") => (self.depth, self.chain) = (self.depth.saturating_sub(1), 0),
            Token::Mark("," | ".") => self.chain = 0,
            Token::Mark("\\" | "+" | "-") | Token::Product(_) => self.chain += 1,
            _ => {}
        }
        let within_limits = check_depth(self.depth.max(self.chain), start..self.text.at);
        Some(within_limits.map(|()| (start, token, self.text.at)))
    }
}
