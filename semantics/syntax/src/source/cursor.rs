//! A place in a source, from which a lexer takes characters.

use super::{Diagnostic, Source, Span};

pub struct Cursor<'s> {
    pub source: &'s Source,
    /// Where the current token starts.
    pub start: usize,
    /// Where it ends so far.
    pub at: usize,
}

impl<'s> Cursor<'s> {
    pub fn new(source: &'s Source) -> Cursor<'s> {
        let (start, at) = (0, 0);
        Cursor { source, start, at }
    }

    pub fn rest(&self) -> &'s str {
        &self.source.text()[self.at..]
    }

    pub fn span(&self) -> Span {
        self.start..self.at
    }

    pub fn spelling(&self) -> &'s str {
        &self.source.text()[self.span()]
    }

    pub fn eat(&mut self, text: &str) -> bool {
        let found = self.rest().starts_with(text);
        self.at += if found { text.len() } else { 0 };
        found
    }

    pub fn eat_while(&mut self, accept: impl Fn(char) -> bool) -> &'s str {
        let rest = self.rest();
        let length = rest.find(|c| !accept(c)).unwrap_or(rest.len());
        self.at += length;
        &rest[..length]
    }

    /// Eats the rest of `'it''s'`, and tells whether it ends on its line.
    pub fn eat_quoted(&mut self) -> bool {
        loop {
            self.eat_while(|c| c != '\'' && c != '\n');
            if !self.eat("''") {
                return self.eat("'");
            }
        }
    }

    /// An error that underlines the current token.
    pub fn error(&self, message: impl Into<String>) -> Diagnostic {
        Diagnostic::error(message).label(self.span(), "")
    }
}
