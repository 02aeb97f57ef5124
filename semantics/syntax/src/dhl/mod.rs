//! Reads and prints the notation of the vertex interpreter.

mod ast;
mod expand;
mod lexer;
mod names;
mod print;

lalrpop_util::lalrpop_mod!(
    #[allow(clippy::all)]
    grammar,
    "/dhl/grammar.rs"
);

use lalrpop_util::ParseError;

pub use expand::Spans;
pub use names::{hidden_link, is_hidden};
pub use print::{Notation, Written, abbreviated};

use crate::source::size::MAX_ERRORS;
use crate::source::{Diagnostic, Diagnostics, Source};
use lexer::{Lexer, Token};
use lmno_kernel::dhl::conditions::{Condition, Violation};
use lmno_kernel::dhl::scopes::Scopes;
use lmno_kernel::dhl::{Process, Term};
use lmno_kernel::name::{Link, Symbol};

/// Reads a whole program, and closes its free links with creations.
pub fn parse_program(source: &Source) -> Result<(Process, Spans), Diagnostics> {
    parse(source, |term| {
        let free: Vec<Link> = Scopes::of(&term).free().map(|(name, _)| name).collect();
        Term::creations(&free, term)
    })
}

/// Reads a process, whose links may be free.
pub fn parse_process(source: &Source) -> Result<Process, Diagnostics> {
    Ok(parse(source, |term| term)?.0)
}

/// Reads one side of a law, with `instance(p)` for each `$p`. No condition is checked.
pub fn parse_schema(
    source: &Source,
    instance: &mut dyn FnMut(Symbol) -> Term,
) -> Result<Term, Diagnostics> {
    match read(source, Some(instance))? {
        (term, _, errors) if errors.is_empty() => Ok(term),
        (_, _, errors) => Err(Diagnostics::new(source, errors)),
    }
}

/// What could be read of the source, and the mistakes in the rest.
fn read(
    source: &Source,
    instance: Option<&mut dyn FnMut(Symbol) -> Term>,
) -> Result<(Term, Spans, Vec<Diagnostic>), Diagnostics> {
    source.check_size()?;
    let mut lexer = Lexer::new(source);
    let mut tree = ast::Tree::default();
    let mut recovered = Vec::new();
    let lines = grammar::BlockParser::new().parse(&mut tree, &mut recovered, &mut lexer);
    let lines = lines.map_err(|error| recovered.push(error));
    let refused = recovered
        .into_iter()
        .filter_map(|error| unexpected(source, error));
    lexer.errors.extend(refused);
    let expanded = expand::expand(&tree, &lines.unwrap_or_default(), instance, &mut lexer);
    match expanded {
        Ok((term, spans)) => Ok((term, spans, lexer.errors)),
        Err(too_deep) => Err(Diagnostics::one(source, too_deep)),
    }
}

fn parse(
    source: &Source,
    close: impl FnOnce(Term) -> Term,
) -> Result<(Process, Spans), Diagnostics> {
    let (term, spans, mut errors) = read(source, None)?;
    // A line that was lost may have held a head, so the serial condition is judged last.
    let intact = errors.is_empty();
    let term = close(term);
    match Process::new(term.clone()) {
        Ok(process) if intact => return Ok((process, spans)),
        Ok(_) => {}
        Err(mut broken) => {
            broken.retain(|violation| intact || violation.condition != Condition::Serial);
            errors.extend(
                broken
                    .iter()
                    .take(MAX_ERRORS)
                    .map(|violation| explain(violation, &spans)),
            );
        }
    }
    Err(Diagnostics::new(source, errors))
}

/// The message for a token that cannot stand where it does, unless the lexer has given one.
fn unexpected(source: &Source, error: ast::SyntaxError<'_>) -> Option<Diagnostic> {
    let (found, span, expected) = match error {
        ParseError::UnrecognizedToken {
            token: (_, Token::Invalid, _),
            ..
        } => return None,
        ParseError::UnrecognizedToken {
            token: (start, _, end),
            expected,
        } => (
            format!("`{}`", &source.text()[start..end]),
            start..end,
            expected,
        ),
        ParseError::UnrecognizedEof { location, expected } => {
            ("end of the text".to_owned(), location..location, expected)
        }
        ParseError::User { error } => return Some(error),
        ParseError::InvalidToken { .. } | ParseError::ExtraToken { .. } => {
            unreachable!("the lexer is our own, and the grammar takes the whole text")
        }
    };
    let mut wanted: Vec<String> = expected
        .iter()
        .filter_map(|token| describe(token))
        .collect();
    wanted.dedup();
    let remark = format!("expected {}", wanted.join(" or "));
    Some(Diagnostic::error(format!("unexpected {found}")).label(span, remark))
}

/// How a terminal of the grammar is named in "expected ...", if it is worth naming.
fn describe(terminal: &str) -> Option<String> {
    match terminal.trim_matches('"') {
        "symbol" => Some("an atom".to_owned()),
        "link" => Some("a link".to_owned()),
        "scope" => Some("`.`".to_owned()),
        mark @ ("," | "." | ")" | "]" | ":-" | "->") => Some(format!("`{mark}`")),
        _ => None,
    }
}

fn explain(violation: &Violation, spans: &Spans) -> Diagnostic {
    let (first, others, note) = match violation.condition {
        Condition::NoCircularAliasing => (
            "the cycle starts here",
            "and goes on here",
            "a chain of indirections must end at an atom or at a free link",
        ),
        Condition::Functional => (
            "a second head",
            "the first",
            "a link may have many tails, but it points to one atom",
        ),
        Condition::Serial => (
            "points to nothing",
            "",
            "a link needs one `X -> ...` in its scope; `\\X.` reaches only the next process, so write `\\X.(P, Q)`",
        ),
        Condition::NoNewFreeLink => (
            "not on the left-hand side",
            "",
            "make a new link with `\\X.(...)`; a rule in a right-hand side sees no link of the rule around it",
        ),
        Condition::NoRuleOnLeft => ("this rule", "", "a rule can make rules, but not match them"),
        Condition::HeadsStay => (
            "its head",
            "",
            "other atoms may point along this link: give it a head on the right, or create it on the left with `\\X.`",
        ),
    };
    let places = violation.places.iter();
    let places = places.filter_map(|(item, port)| spans.of(item, *port));
    let remarks = std::iter::once(first).chain(std::iter::repeat(others));
    let diagnostic = Diagnostic::error(violation.to_string()).note(note);
    places
        .zip(remarks)
        .fold(diagnostic, |diagnostic, (span, remark)| {
            diagnostic.label(span, remark)
        })
}
