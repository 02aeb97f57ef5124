//! A program. The questions that it answers are in [`questions`](crate::questions).

use std::fmt;
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::path::Path;

use lmno_figures::document::Block;
use lmno_space::calculi::rulebook;
use lmno_space::lmntal::Lmntal;
use lmno_space::{Calculus, Error, Options};
use lmno_syntax::source::Diagnostics;

use crate::render::Style;
use crate::source::Source;

/// The name of a program that is given on the command line.
pub(crate) const INLINE: &str = "-e";

/// A well-formed program of any of the calculi, with the options under which it is read.
///
/// ```
/// use lmno::{Options, Program};
///
/// let program = Program::parse("a, a, a. <1,2>a :- <1,2>b.", &Options::default())?;
/// let steps = program.step()?;
/// assert_eq!(steps.states().len(), 2);
/// assert!(steps.certificate().to_text().contains("(CardCond)"));
/// assert_eq!(program.states()?.finals, ["b, b, b"]);
/// # Ok::<(), lmno::Error>(())
/// ```
pub struct Program(pub(crate) lmno_space::Program);

// All that changes in a program is caches, and a panic leaves those whole.
impl UnwindSafe for Program {}
impl RefUnwindSafe for Program {}

impl Program {
    /// Reads a program from its text.
    pub fn parse(text: &str, options: &Options) -> Result<Program, Error> {
        Program::load(Source::new("program", text), options)
    }

    /// Reads a program from a file, or from standard input if the path is `-`.
    pub fn read(path: impl AsRef<Path>, options: &Options) -> Result<Program, Error> {
        Program::load(Source::read(path, None)?, options)
    }

    /// Reads a program from a [`Source`], or from a [`Term`](crate::Term) that holds its process and its rules.
    pub fn load(source: impl Into<Source>, options: &Options) -> Result<Program, Error> {
        lmno_space::Program::load(&source.into().text, options).map(Program)
    }

    /// The calculus that the program is read in.
    pub fn calculus(&self) -> Calculus {
        self.0.calculus()
    }

    /// The program in the state that these choices of successor lead to, from 1 and as `step` lists them.
    pub(crate) fn at(self, choices: &[usize]) -> Result<Program, Error> {
        self.0.after_choices(choices).map(Program)
    }

    /// What every command warns of, such as arithmetic that only `builtin_rules` would do.
    pub(crate) fn cautions(&self) -> Vec<Diagnostics> {
        let system = self.0.workbench().downcast::<Lmntal>();
        let cautions = system.map(Lmntal::cautions).unwrap_or_default().into_iter();
        cautions
            .map(|(_, warning)| Diagnostics::one(self.0.source(), warning))
            .collect()
    }

    pub(crate) fn heading(&self) -> Heading {
        let name = self.0.source().name();
        Heading {
            title: if name == INLINE { "lmno" } else { name }.into(),
            calculus: self.calculus(),
        }
    }
}

impl fmt::Debug for Program {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Program")
            .field("name", &self.0.source().name())
            .field("calculus", &self.calculus())
            .finish_non_exhaustive()
    }
}

/// What an answer keeps of the program that it is about.
#[derive(Debug)]
pub(crate) struct Heading {
    pub title: String,
    pub calculus: Calculus,
}

impl Heading {
    /// An answer under the program's name, after the line that names its calculus.
    pub fn show(
        &self,
        style: &Style,
        blocks: impl FnOnce() -> Vec<Block>,
        json: impl FnOnce() -> String,
    ) -> String {
        let calculus = Block::Calculus(rulebook(self.calculus));
        style.show(
            &self.title,
            || [calculus].into_iter().chain(blocks()).collect(),
            json,
        )
    }
}
