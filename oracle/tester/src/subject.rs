//! The programs that an engine is tried on.

use lmno_space::{Calculus, Error, Options, calculi};
use lmno_syntax::source::Source;

use crate::cases::Case;

/// A program with the choices that fix what it means.
#[derive(Clone, Debug)]
pub struct Subject {
    /// What reports call it.
    pub name: String,
    pub source: Source,
    /// `None` leaves it to the text.
    pub calculus: Option<Calculus>,
    pub silent_connectors: bool,
    pub anchor_membranes: bool,
    pub builtin_rules: bool,
    /// Whether the engine must get exactly this text, by itself.
    pub verbatim: bool,
    /// Whether the program is known to be ill-formed, so that the engine must not run it.
    pub refused: bool,
}

impl Subject {
    /// A user's program, under the user's options.
    pub fn new(source: Source, options: &Options) -> Subject {
        Subject {
            name: source.name().into(),
            calculus: calculi::chosen(&source, options),
            source,
            silent_connectors: options.silent_connectors,
            anchor_membranes: options.anchor_membranes,
            builtin_rules: options.builtin_rules,
            verbatim: true,
            refused: false,
        }
    }

    /// A case's program, under the case's choices.
    pub fn of_case(case: &Case) -> Result<Subject, Error> {
        let source = case
            .source
            .as_ref()
            .map_err(|error| Error::Input(error.to_string()))?;
        Ok(Subject {
            name: case.name.clone(),
            refused: case.expected.refused.is_some(),
            ..Subject::new(source.clone(), &case.options)
        })
    }

    /// A text that lmno printed, under the same name and choices.
    pub fn with_text(&self, text: &str) -> Subject {
        Subject {
            source: Source::new(self.source.name(), text),
            verbatim: false,
            ..self.clone()
        }
    }

    pub fn text(&self) -> &str {
        self.source.text()
    }

    /// `limits` with this program's choices.
    pub fn options(&self, limits: &Options) -> Options {
        limits.with(|options| {
            options.calculus = self.calculus;
            options.silent_connectors = self.silent_connectors;
            options.anchor_membranes = self.anchor_membranes;
            options.builtin_rules = self.builtin_rules;
        })
    }
}
