//! Runs the grammar on one top-level statement at a time, so that an error spoils only that one.
//!
//! After an error inside a membrane, its later statements are read too, for their own errors.

use lalrpop_util::ParseError;

use super::grammar::StatementParser;
use super::lexer::{Lexer, Token};
use super::tree::{Node, Shape};
use crate::source::size::{MAX_ERRORS, check_depth};
use crate::source::{Diagnostic, Source, Span};

/// The items of every statement that could be read, as one group, and the errors in the others.
pub fn read(source: &Source) -> (Node<'_>, Vec<Diagnostic>) {
    let mut tokens = Tokens {
        lexer: Lexer::new(source),
        open: Vec::new(),
        membranes: 0,
        chain: 0,
        floor: 0,
        skipping: false,
        last: 0..0,
        last_opener: None,
        progress: Progress::Within,
        errors: Vec::new(),
    };
    let parser = StatementParser::new();
    let mut items = Vec::new();
    while tokens.progress < Progress::End {
        tokens.start_statement();
        match parser.parse(tokens.by_ref()) {
            Ok(_) if tokens.floor > 0 => {}
            Ok(statement) if items.is_empty() => items = statement,
            Ok(statement) => items.extend(statement),
            Err(error) => {
                let diagnostic = tokens.explain(error, source);
                tokens.errors.extend(diagnostic);
                tokens.pass_over();
            }
        }
        if tokens.progress == Progress::Brace {
            tokens.progress = Progress::Within;
            tokens.membranes -= 1;
            tokens.pass_over();
        }
    }
    if tokens.progress == Progress::GaveUp {
        items.clear();
    }
    let whole = Node::new(0..source.text().len(), Shape::Group, items);
    (whole, tokens.errors)
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Progress {
    Within,
    /// The period of the statement has been read.
    Period,
    /// The `}` of the membrane that it stands in has been read.
    Brace,
    End,
    /// A limit was passed.
    GaveUp,
}

/// The tokens of one statement.
struct Tokens<'s> {
    lexer: Lexer<'s>,
    /// The brackets that are open, and where.
    open: Vec<(char, Span)>,
    /// How many membranes are open,
    membranes: usize,
    /// and how many were when the statement began. Some are only after an error.
    floor: usize,
    /// Whether any period ends the statement, since it is spoiled.
    skipping: bool,
    /// The quantifiers and operators in a row, which nest without brackets.
    chain: usize,
    /// The last token of the statement.
    last: Span,
    /// The innermost bracket that was open before it.
    last_opener: Option<(char, Span)>,
    progress: Progress,
    errors: Vec<Diagnostic>,
}

impl<'s> Iterator for Tokens<'s> {
    type Item = Result<(usize, Token<'s>, usize), ()>;

    fn next(&mut self) -> Option<Self::Item> {
        if self.errors.len() >= MAX_ERRORS {
            self.progress = self.progress.max(Progress::End);
        }
        if self.progress != Progress::Within {
            return None;
        }
        let checked = match self.lexer.next() {
            None => {
                self.progress = Progress::End;
                return None;
            }
            Some(Ok((_, Token::Period, _))) if self.membranes == self.floor || self.skipping => {
                self.progress = Progress::Period;
                return None;
            }
            Some(Ok((_, Token::Close('}') | Token::CloseStable, _)))
                if self.floor > 0 && self.membranes == self.floor && !self.skipping =>
            {
                self.progress = Progress::Brace;
                return None;
            }
            Some(token) => token.and_then(|(start, token, end)| {
                self.track(token, start..end)?;
                Ok((start, token, end))
            }),
        };
        Some(checked.map_err(|error| self.errors.push(error)))
    }
}

impl Tokens<'_> {
    fn start_statement(&mut self) {
        self.progress = Progress::Within;
        self.open.clear();
        (self.chain, self.floor, self.skipping) = (0, self.membranes, false);
    }

    /// Passes over the tokens up to the next period.
    fn pass_over(&mut self) {
        self.skipping = true;
        self.for_each(drop);
    }

    /// Follows the brackets, and enforces the limits before the parser spends memory.
    fn track(&mut self, token: Token, span: Span) -> Result<(), Diagnostic> {
        self.last = span.clone();
        self.last_opener = self.open.last().cloned();
        let in_quantifier = matches!(self.last_opener, Some(('<', _)));
        match token {
            Token::Open(bracket) => {
                self.open.push((bracket, span.clone()));
                self.membranes += usize::from(bracket == '{');
                self.chain += usize::from(bracket == '<');
            }
            Token::Close('}') | Token::CloseStable => {
                while self.open.pop().is_some_and(|(bracket, _)| bracket != '{') {}
                self.membranes = self.membranes.saturating_sub(1);
            }
            Token::Close(_) => drop(self.open.pop_if(|(bracket, _)| *bracket != '{')),
            Token::Operator(..) if !in_quantifier => self.chain += 1,
            _ => {}
        }
        if !in_quantifier && matches!(token, Token::Comma | Token::Period | Token::Close(_)) {
            self.chain = 0;
        }
        let verdict = check_depth(self.open.len().max(self.chain), span);
        verdict.inspect_err(|_| self.progress = Progress::GaveUp)
    }

    /// The message for an error of the grammar. Those of the lexer are already listed.
    fn explain(&self, error: ParseError<usize, Token, ()>, source: &Source) -> Option<Diagnostic> {
        let (found, expected) = match error {
            ParseError::UnrecognizedToken { token, expected } => (Some(token.1), expected),
            ParseError::ExtraToken { token } => (Some(token.1), Vec::new()),
            ParseError::UnrecognizedEof { expected, .. } => (None, expected),
            ParseError::User { .. } | ParseError::InvalidToken { .. } => return None,
        };
        let opener = match found {
            Some(_) => self.last_opener.as_ref(),
            None => self.open.last(),
        };
        let closer = match opener {
            Some(('(', _)) => ")",
            Some(('[', _)) => "]",
            Some(('{', _)) => "}",
            Some(_) => ">",
            None => ".",
        };
        let expects = |token: &str| expected.contains(&format!("\"{token}\""));
        let wanted = if closer == ">" {
            "a quantity such as `<2>`, `<1,3>`, `<?>`, `<^>`, `<*>` or `<+>`".to_owned()
        } else if found.is_none() && expects(closer) {
            format!("`{closer}`")
        } else if expects("name") {
            "a process or an argument".to_owned()
        } else {
            format!("`,` or `{closer}`")
        };
        let last = &source.text()[self.last.clone()];
        let diagnostic = match found {
            Some(_) => Diagnostic::error(format!("unexpected `{last}`"))
                .label(self.last.clone(), format!("expected {wanted}")),
            None => Diagnostic::error("the statement ends too early")
                .label(self.last.clone(), format!("expected {wanted} after this")),
        };
        if let Some(hint) = found.and_then(|_| misspelling(source.text(), self.last.clone())) {
            return Some(diagnostic.note(hint));
        }
        Some(match (found, opener) {
            (
                None | Some(Token::Close(_) | Token::CloseStable | Token::Period),
                Some((_, span)),
            ) if *span != self.last => diagnostic.label(span.clone(), "this bracket is still open"),
            (Some(Token::Neck), _) => {
                diagnostic.note("a period ends each rule; a rule in a body needs parentheses")
            }
            _ => diagnostic,
        })
    }
}

/// What LMNtal writes for the sign of another language that ends in the unexpected token at `span`.
fn misspelling(text: &str, span: Span) -> Option<&'static str> {
    let (before, through) = (&text[..span.start], &text[..span.end]);
    let ends_in = |signs: &[&str]| signs.iter().any(|sign| through.ends_with(sign));
    Some(match &text[span] {
        "is" => "write `=` for `is`, as in `n(N) :- M = N+1 | m(M)`",
        _ if ends_in(&["<=", "<=."]) => "write `=<` for `<=`",
        _ if ends_in(&["->", "==>", "<=>"]) => "a rule is written with `:-`, as in `a :- b`",
        _ if ends_in(&["=>"]) => "write `>=` to compare, and `:-` in a rule",
        "|" if before.rsplit(". ").next()?.contains(": -") => "`:-` has no space in it",
        _ => return None,
    })
}
