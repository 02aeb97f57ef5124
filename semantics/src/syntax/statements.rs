//! Runs the grammar on one top-level statement at a time, so that an error spoils only that one.

use std::mem::replace;

use lalrpop_util::ParseError;

use super::grammar::StatementParser;
use super::lexer::{Lexer, Token};
use super::operator::Class;
use super::size::{Cost, Footprint, MAX_ERRORS};
use super::tree::{Node, Shape};
use crate::source::{Diagnostic, Source, Span};

/// The items of every statement that could be read, as one group, and the errors in the others.
pub fn read<'s>(source: &'s Source, footprint: &mut Footprint) -> (Node<'s>, Vec<Diagnostic>) {
    let mut tokens = Tokens {
        lexer: Lexer::new(source),
        open: Vec::new(),
        membranes: 0,
        prefixes: 0,
        footprint,
        last: 0..0,
        after_name: false,
        last_opener: None,
        progress: Progress::Within,
        errors: Vec::new(),
    };
    let parser = StatementParser::new();
    let mut items = Vec::new();
    while tokens.progress < Progress::End {
        tokens.start_statement();
        match parser.parse(tokens.by_ref()) {
            Ok(statement) if items.is_empty() => items = statement,
            Ok(statement) => items.extend(statement),
            Err(error) => {
                let diagnostic = tokens.explain(error, source);
                tokens.errors.extend(diagnostic);
                tokens.by_ref().for_each(drop);
            }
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
    End,
    /// A limit was passed.
    GaveUp,
}

/// The tokens up to the next period that is outside every membrane.
struct Tokens<'s, 'f> {
    lexer: Lexer<'s>,
    /// The brackets that are open, and where.
    open: Vec<(char, Span)>,
    /// How many of them are membranes.
    membranes: usize,
    /// The quantifiers and colons since the last comma, which nest without brackets.
    prefixes: usize,
    footprint: &'f mut Footprint,
    /// The last token of the statement.
    last: Span,
    /// Whether it is a name, to which a `(` would belong.
    after_name: bool,
    /// The innermost bracket that was open before it.
    last_opener: Option<(char, Span)>,
    progress: Progress,
    errors: Vec<Diagnostic>,
}

impl<'s> Iterator for Tokens<'s, '_> {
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
            Some(Ok((_, Token::Period, _))) if self.membranes == 0 => {
                self.progress = Progress::Period;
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

impl Tokens<'_, '_> {
    fn start_statement(&mut self) {
        self.progress = Progress::Within;
        self.open.clear();
        self.prefixes = 0;
    }

    /// Follows the brackets, and enforces the limits before the parser spends memory.
    fn track(&mut self, token: Token, span: Span) -> Result<(), Diagnostic> {
        let after_name = replace(&mut self.after_name, matches!(token, Token::Name(_)));
        self.last = span.clone();
        self.last_opener = self.open.last().cloned();
        let in_quantifier = matches!(self.last_opener, Some(('<', _)));
        match token {
            Token::Open(bracket) => {
                self.open.push((bracket, span.clone()));
                self.membranes += usize::from(bracket == '{');
                self.prefixes += usize::from(bracket == '<');
            }
            Token::Close('}') | Token::CloseStable => {
                while self.open.pop().is_some_and(|(bracket, _)| bracket != '{') {}
                self.membranes = self.membranes.saturating_sub(1);
            }
            Token::Close(_) => drop(self.open.pop_if(|(bracket, _)| *bracket != '{')),
            Token::Comma | Token::Period if !in_quantifier => self.prefixes = 0,
            Token::Operator(Class::Colon, _) => self.prefixes += 1,
            _ => {}
        }
        let (count, cost) = match token {
            Token::Neck => (1, Cost::Rule),
            Token::Open('(') if after_name => (0, Cost::Node),
            Token::Comma | Token::Period | Token::Close(_) => (0, Cost::Node),
            _ => (1, Cost::Node),
        };
        self.footprint.add(count, cost);
        let verdict = self
            .footprint
            .check(self.open.len().max(self.prefixes), span);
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
