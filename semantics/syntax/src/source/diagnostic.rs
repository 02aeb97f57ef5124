//! Messages about a source.

use std::fmt;

use codespan_reporting::diagnostic::{self as codespan, Label, Severity};
use codespan_reporting::term::termcolor::Buffer;
use codespan_reporting::term::{self, Config};

use super::excerpt::{Excerpt, printable};
use super::{Source, Span};

/// The most messages that are shown at once.
const MAX_SHOWN: usize = 20;
/// The most places that one message underlines.
const MAX_LABELS: usize = 6;
/// The most characters of one message or note, which may quote a name of any length.
const MAX_CHARS: usize = 400;

/// One message, with the places that it underlines.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Diagnostic {
    /// What is wrong.
    pub message: String,
    /// The places, each with a remark that may be empty. The first is the main one.
    pub labels: Vec<(Span, String)>,
    /// What to know or to do about it.
    pub notes: Vec<String>,
    /// Whether the source is accepted all the same.
    pub warning: bool,
}

/// A warning, with a short name for its kind.
pub type Caution = (&'static str, Diagnostic);

impl Diagnostic {
    /// The source is wrong, or uses a feature that lmno lacks.
    pub fn error(message: impl Into<String>) -> Diagnostic {
        Diagnostic {
            message: message.into(),
            labels: Vec::new(),
            notes: Vec::new(),
            warning: false,
        }
    }

    /// The source is accepted, but may not mean what its author thinks.
    pub fn warning(message: impl Into<String>) -> Diagnostic {
        Diagnostic {
            warning: true,
            ..Diagnostic::error(message)
        }
    }

    /// Underlines one more place.
    pub fn label(mut self, span: Span, remark: impl Into<String>) -> Diagnostic {
        self.labels.push((span, remark.into()));
        self
    }

    /// Adds a line below the source.
    pub fn note(mut self, note: impl Into<String>) -> Diagnostic {
        self.notes.push(note.into());
        self
    }

    fn render(&self, source: &Source, out: &mut Buffer) {
        let labels = &self.labels[..self.labels.len().min(MAX_LABELS)];
        let (excerpt, spans) = Excerpt::around(source, labels.iter().map(|(span, _)| span));
        let labels = spans.into_iter().zip(labels).enumerate();
        let labels = labels.map(|(index, (span, (_, remark)))| match index {
            0 => Label::primary((), span).with_message(clipped(remark)),
            _ => Label::secondary((), span).with_message(clipped(remark)),
        });
        let severity = match self.warning {
            true => Severity::Warning,
            false => Severity::Error,
        };
        let diagnostic = codespan::Diagnostic::new(severity)
            .with_message(clipped(&self.message))
            .with_labels(labels.collect())
            .with_notes(self.notes.iter().map(|note| clipped(note)).collect());
        term::emit_to_write_style(out, &Config::default(), &excerpt, &diagnostic)
            .expect("an excerpt holds the spans that it was cut for");
    }
}

/// `text` without its middle if it is very long, and without control characters.
fn clipped(text: &str) -> String {
    let mut chars: Vec<char> = text.chars().map(printable).collect();
    if chars.len() > MAX_CHARS {
        chars.splice(MAX_CHARS / 2..chars.len() - MAX_CHARS / 2, ['…']);
    }
    chars.into_iter().collect()
}

/// One or more messages about one source. `Display` underlines the source, without colour.
#[derive(Clone)]
pub struct Diagnostics {
    source: Source,
    all: Vec<Diagnostic>,
}

impl Diagnostics {
    /// The messages in the order of their places, each once.
    pub fn new(source: &Source, all: impl IntoIterator<Item = Diagnostic>) -> Diagnostics {
        let mut all: Vec<Diagnostic> = all.into_iter().collect();
        all.sort_by_key(|diagnostic| diagnostic.labels.first().map(|(span, _)| span.start));
        all.dedup();
        let source = source.clone();
        Diagnostics { source, all }
    }

    /// A single message.
    pub fn one(source: &Source, diagnostic: Diagnostic) -> Diagnostics {
        Diagnostics::new(source, [diagnostic])
    }

    /// The messages.
    pub fn iter(&self) -> impl Iterator<Item = &Diagnostic> {
        self.all.iter()
    }

    /// The messages with their places underlined, in ANSI colours if asked. No newline ends it.
    pub fn render(&self, colour: bool) -> String {
        let mut out = match colour {
            true => Buffer::ansi(),
            false => Buffer::no_color(),
        };
        for diagnostic in self.iter().take(MAX_SHOWN) {
            diagnostic.render(&self.source, &mut out);
        }
        let mut text = String::from_utf8_lossy(out.as_slice()).into_owned();
        if self.all.len() > MAX_SHOWN {
            text += &format!("only the first {MAX_SHOWN} messages are shown");
        }
        text.trim_end().to_owned()
    }
}

impl fmt::Display for Diagnostics {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.render(false))
    }
}

impl fmt::Debug for Diagnostics {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl std::error::Error for Diagnostics {}
