//! From characters to tokens, as the LMNtal compiler cuts them, with quantifiers besides.

use super::literal;
use super::operator::{self, Class};
use crate::source::cursor::Cursor;
use crate::source::stray::{self, is_space};
use crate::source::{Diagnostic, Source, Span};
use lmno_kernel::spelling::{
    self, MAX_DIGITS, is_link_start, is_variable_character, is_word_character,
};

/// A token. Variables come without their `$`, `@`, `*` or `!`, and names as they are spelled.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Token<'s> {
    Name(&'s str),
    Link(&'s str),
    Context(&'s str),
    RuleContext(&'s str),
    Bundle(&'s str),
    Hyperlink(&'s str),
    /// The `:` after a hyperlink.
    Attribute,
    Operator(Class, &'s str),
    /// `(`, `[`, `{`, or the `<` of a quantifier.
    Open(char),
    /// `)`, `]`, `}`, or the `>` of a quantifier.
    Close(char),
    /// `}/`
    CloseStable,
    Comma,
    Period,
    Bar,
    /// `:-`
    Neck,
    /// `@@`
    Named,
    Backslash,
    /// `\+`
    Not,
}

/// What the tokens so far let the next one be.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Position {
    /// At the start of a statement, where `#"` opens a comment.
    Statement,
    /// At the start of any other item, where `<` opens a quantifier.
    Item,
    /// After a link at the start of an item, which may be a label.
    Label,
    /// Between the brackets of a quantifier.
    Quantity,
    /// After an operator.
    Operand,
    /// After an operand, where `mod` and `*` are operators.
    Operator,
    /// After a hyperlink, which may have an attribute.
    Hyperlink,
}

const LEFT_ANGLES: [char; 4] = ['<', '\u{27e8}', '\u{2329}', '\u{3008}'];
const RIGHT_ANGLES: [char; 4] = ['>', '\u{27e9}', '\u{232a}', '\u{3009}'];

/// The tokens of a source, with their spans. It goes on after an error.
pub struct Lexer<'s> {
    text: Cursor<'s>,
    position: Position,
}

impl<'s> Iterator for Lexer<'s> {
    type Item = Result<(usize, Token<'s>, usize), Diagnostic>;

    fn next(&mut self) -> Option<Self::Item> {
        if let Err(error) = self.skip_layout() {
            return Some(Err(error));
        }
        let first = self.text.rest().chars().next()?;
        Some(self.token(first).map(|token| {
            self.position = self.position.after(token);
            (self.text.start, token, self.text.at)
        }))
    }
}

impl Position {
    fn after(self, token: Token) -> Position {
        use Token::*;
        match (self, token) {
            (_, Open('<')) | (Position::Quantity, Name(_) | Operator(..) | Comma) => {
                Position::Quantity
            }
            (Position::Statement | Position::Item, Link(_)) => Position::Label,
            (_, Open('{') | Period) => Position::Statement,
            (_, Open(_) | Close('>') | Comma | Bar | Neck | Named | Backslash) => Position::Item,
            (_, Operator(..) | Not | Attribute) => Position::Operand,
            (_, Hyperlink(_)) => Position::Hyperlink,
            _ => Position::Operator,
        }
    }

    fn follows_operand(self) -> bool {
        matches!(
            self,
            Position::Label | Position::Operator | Position::Hyperlink
        )
    }
}

impl<'s> Lexer<'s> {
    pub fn new(source: &'s Source) -> Lexer<'s> {
        Lexer {
            text: Cursor::new(source),
            position: Position::Statement,
        }
    }

    /// Eats up to and including `close`, or else everything.
    fn eat_through(&mut self, close: &str, what: &str) -> Result<(), Diagnostic> {
        let opener = self.text.span();
        let found = self.text.rest().find(close);
        self.text.at += found.map_or(self.text.rest().len(), |at| at + close.len());
        found.map(drop).ok_or_else(|| unclosed(what, opener, close))
    }

    fn skip_layout(&mut self) -> Result<(), Diagnostic> {
        loop {
            self.text.eat_while(is_space);
            self.text.start = self.text.at;
            if self.text.eat("/*") {
                self.eat_through("*/", "comment")?;
            } else if (self.position == Position::Statement
                || literal::character_code(self.text.rest()).is_none())
                && (self.text.eat("%") || self.text.eat("#") || self.text.eat("//"))
            {
                self.text.eat_while(|c| c != '\n' && c != '\x0c');
            } else {
                return Ok(());
            }
        }
    }

    fn token(&mut self, first: char) -> Result<Token<'s>, Diagnostic> {
        let rest = self.text.rest();
        self.text.at += first.len_utf8();
        Ok(match first {
            'a'..='z' => return self.word(),
            _ if is_link_start(first) => {
                self.text.eat_while(is_variable_character);
                Token::Link(self.text.spelling())
            }
            _ if spelling::starts_number(rest) => {
                self.text.at = self.text.start + literal::number_length(rest);
                return self.name();
            }
            '\'' if self.text.eat_quoted() => return self.name(),
            '\'' => return Err(unclosed("name", self.text.span(), "'")),
            '"' => return self.string(),
            '#' => {
                self.text.at = self.text.start + literal::character_code(rest).unwrap_or(1);
                return self.name();
            }
            '[' if self.text.eat(":") => {
                self.eat_through(":]", "name")?;
                return self.name();
            }
            '@' if self.text.eat("@") => Token::Named,
            '$' => Token::Context(self.variable()?),
            '@' => Token::RuleContext(self.variable()?),
            '*' if !self.position.follows_operand() && self.precedes_link() => {
                Token::Bundle(self.variable()?)
            }
            '!' if self.precedes_link() => Token::Hyperlink(self.variable()?),
            '(' | '[' | '{' => Token::Open(first),
            ')' | ']' => Token::Close(first),
            '}' => return self.membrane_end(),
            ',' => Token::Comma,
            '.' => Token::Period,
            '|' => Token::Bar,
            ':' if self.text.eat("-") => Token::Neck,
            ':' if self.position == Position::Hyperlink && !self.text.rest().starts_with(':') => {
                Token::Attribute
            }
            '\\' if self.text.eat("+") => Token::Not,
            '\\' if !self.text.rest().starts_with('=') => Token::Backslash,
            _ if LEFT_ANGLES.contains(&first) && (first != '<' || self.opens_quantifier()) => {
                Token::Open('<')
            }
            _ if RIGHT_ANGLES.contains(&first) && self.position == Position::Quantity => {
                Token::Close('>')
            }
            '∞' if self.position == Position::Quantity => Token::Name("∞"),
            _ => return self.operator(first, rest),
        })
    }

    fn word(&mut self) -> Result<Token<'s>, Diagnostic> {
        self.text.eat_while(is_word_character);
        let word = self.text.spelling();
        if matches!(word, "symbol" | "string") && self.text.eat("\"") {
            return self.string();
        }
        let member = |rest: &str| rest.starts_with(|c| matches!(c, 'a'..='z' | '0'..='9'));
        if self.text.rest().strip_prefix('.').is_some_and(member) {
            self.text.eat(".");
            self.text.eat_while(is_word_character);
            if self.text.rest().trim_start().starts_with('{')
                || self.text.rest().trim_start().starts_with("@@")
            {
                let error = self
                    .text
                    .error("only an atom's name can have a module before it");
                return Err(error.note(literal::PERIOD));
            }
            return Ok(Token::Name(self.text.spelling()));
        }
        if word == "typedef" {
            return Err(self.unsupported("`typedef` is"));
        }
        let class = self
            .position
            .follows_operand()
            .then(|| operator::class(word));
        Ok(class
            .flatten()
            .map_or(Token::Name(word), |class| Token::Operator(class, word)))
    }

    /// The rest of `"a \"string\""`.
    fn string(&mut self) -> Result<Token<'s>, Diagnostic> {
        let opener = self.text.span();
        loop {
            self.text.eat_while(|c| c != '"' && c != '\\');
            if self.text.eat("\"") {
                return self.name();
            }
            if !(self.text.eat("\\\\") || self.text.eat("\\\"") || self.text.eat("\\")) {
                return Err(unclosed("string", opener, "\""));
            }
        }
    }

    /// The number or quoted name that has just been eaten, unless it must be refused.
    fn name(&self) -> Result<Token<'s>, Diagnostic> {
        let spelling = self.text.spelling();
        self.text.source.check_spelling(self.text.span())?;
        if !spelling.ends_with('"') && spelling::is_overlong_number(&literal::text(spelling)) {
            let message = format!("this number has more than {MAX_DIGITS} digits");
            return Err(self.text.error(message));
        }
        Ok(Token::Name(spelling))
    }

    fn precedes_link(&self) -> bool {
        self.text
            .rest()
            .trim_start_matches(is_space)
            .starts_with(is_link_start)
    }

    /// The name after a `$`, `@`, `*` or `!`.
    fn variable(&mut self) -> Result<&'s str, Diagnostic> {
        let (sigil, span) = (self.text.spelling(), self.text.span());
        self.text.eat_while(is_space);
        if !self.text.rest().starts_with(is_word_character) {
            let remark = format!("write a name after it, as in `{sigil}p`");
            return Err(Diagnostic::error("this context has no name").label(span, remark));
        }
        Ok(self.text.eat_while(is_variable_character))
    }

    fn membrane_end(&mut self) -> Result<Token<'s>, Diagnostic> {
        let comment = self.text.rest().starts_with("//") || self.text.rest().starts_with("/*");
        let stable =
            self.text.rest().starts_with("///") || self.text.rest().starts_with("//*") || !comment;
        let stable = stable && self.text.eat("/");
        if self.text.eat("@") {
            return Err(self.unsupported("membrane pragmas are"));
        }
        if !stable && (self.text.eat("_") || self.text.eat("*")) {
            return Err(self.unsupported("membrane kinds are"));
        }
        Ok(if stable {
            Token::CloseStable
        } else {
            Token::Close('}')
        })
    }

    /// Whether the `<` that has just been eaten is not a comparison.
    fn opens_quantifier(&self) -> bool {
        let inside = |c: char| c.is_ascii_digit() || "^?*+-−∞,".contains(c) || is_space(c);
        match self.position {
            Position::Statement | Position::Item => !self
                .text
                .rest()
                .trim_start_matches(['.', '<'])
                .trim_start()
                .starts_with(')'),
            Position::Label => {
                let after = self.text.rest().trim_start_matches(inside);
                let quantity = &self.text.rest()[..self.text.rest().len() - after.len()];
                let closed = after.strip_prefix(RIGHT_ANGLES);
                is_quantity(quantity) && closed.is_some_and(|next| !next.starts_with(['=', '.']))
            }
            _ => false,
        }
    }

    /// The longest operator at the start of `rest`.
    fn operator(&mut self, first: char, rest: &'s str) -> Result<Token<'s>, Diagnostic> {
        for text in (1..=4).rev().filter_map(|length| rest.get(..length)) {
            if let Some(class) = operator::class(text) {
                self.text.at = self.text.start + text.len();
                return Ok(Token::Operator(class, text));
            }
        }
        if first.is_alphanumeric() {
            self.text.eat_while(char::is_alphanumeric);
        }
        self.text.source.check_spelling(self.text.span())?;
        Err(stray::character(first, self.text.span()))
    }

    fn unsupported(&self, feature: &str) -> Diagnostic {
        self.text.error(format!("{feature} not supported"))
    }
}

fn unclosed(what: &str, span: Span, close: &str) -> Diagnostic {
    Diagnostic::error(format!("this {what} never ends"))
        .label(span, format!("no `{close}` follows"))
}

/// Whether `text` is one of `^ ? * +`, or one or two bounds.
fn is_quantity(text: &str) -> bool {
    let bound = |text: &str| {
        let digits = text.trim().trim_start_matches(['-', '−']).trim_start();
        digits == "∞" || !digits.is_empty() && digits.bytes().all(|byte| byte.is_ascii_digit())
    };
    match text.split_once(',') {
        Some((low, high)) => bound(low) && (bound(high) || high.trim().is_empty()),
        None => bound(text) || matches!(text.trim(), "^" | "?" | "*" | "+"),
    }
}
