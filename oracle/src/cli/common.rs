//! The options that commands share, and where their results go.

use std::io::{ErrorKind, IsTerminal, Write};
use std::path::{Path, PathBuf};
use std::time::Duration;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{Args, ValueEnum};
use lmno_figures::document::Block;
use lmno_space::certificate::FORMAT;
use lmno_space::{calculi, files};
use serde_json::json;

use crate::program::INLINE;
use crate::{Calculus, Error, Format, Options, Program, Render, Source, Style};

/// The values of `--format`, each with the extension of `-o` that chooses it.
const FORMATS: [(&str, &str, Output); 6] = [
    ("text", "txt", Output::Shown(Format::Text)),
    ("json", "json", Output::Shown(Format::Json)),
    ("latex", "tex", Output::Shown(Format::Latex)),
    ("html", "html", Output::Shown(Format::Html)),
    ("dot", "dot", Output::Shown(Format::Dot)),
    ("coq", "v", Output::Coq),
];

/// Every answer can be shown in every [`Format`], but only derivations are theorems.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Output {
    Shown(Format),
    Coq,
}

/// What explores or runs a program.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, ValueEnum)]
pub(super) enum Engine {
    /// The reference, which can prove its steps
    #[default]
    Oracle,
    /// The fast engine, for LMNtal and QLMNtal, which proves nothing
    Fast,
}

#[derive(Args)]
#[command(next_help_heading = "Common options")]
pub(super) struct Common {
    /// The calculus [default: dhlmntal for a .dhl file, qlmntal with a quantifier, else lmntal]
    #[arg(long, global = true, value_parser = one_of(calculi::all().map(|calculus| (calculus.name(), calculus))))]
    calculus: Option<Calculus>,
    /// Take (R4) and (R5) steps at once, and do not count them
    #[arg(long, global = true)]
    silent_connectors: bool,
    /// Give every membrane of a head an id atom in (NegCond)
    #[arg(long, global = true)]
    anchor_membranes: bool,
    /// Add SLIM's built-in rules, such as arithmetic in bodies, and its libraries
    #[arg(long, global = true, visible_alias = "use-builtin-rule")]
    builtin_rules: bool,
    /// Look for modules in this folder; may be repeated
    #[arg(short = 'I', global = true, value_name = "FOLDER")]
    include: Vec<PathBuf>,
    /// The most states to store [default: 1000000, or fewer if they keep growing]
    #[arg(long, global = true, value_name = "N", value_parser = positive)]
    max_states: Option<usize>,
    /// The longest path [default: 10000], and the most successors where they are endless [default: 32]
    #[arg(long, global = true, value_name = "N")]
    max_steps: Option<usize>,
    /// Give up after this long
    #[arg(long, global = true, value_name = "SECONDS", value_parser = seconds)]
    timeout: Option<Duration>,
    /// Give up when this much memory is in use [default: 8192, or half of a lower system limit]
    #[arg(long, global = true, value_name = "MIB", value_parser = positive)]
    max_memory: Option<usize>,
    /// Threads to use [default: one for each core]
    #[arg(long, global = true, value_name = "N", value_parser = positive)]
    threads: Option<usize>,
    /// The format of the result [default: by the extension of -o, else text]
    #[arg(long, global = true, value_parser = one_of(FORMATS.map(|(name, _, format)| (name, format))))]
    format: Option<Output>,
    /// Show trees of primitive steps in place of stages, and every step of a long path
    #[arg(long, global = true)]
    pub full: bool,
    /// With --format latex, write a fragment for another document, rather than a whole document
    #[arg(long, global = true)]
    fragment: bool,
    /// The columns that text and LaTeX trees must fit [default: the terminal's or 100; 72 for a fragment]
    #[arg(long, global = true, value_name = "COLUMNS", value_parser = clap::value_parser!(u16).range(40..))]
    width: Option<u16>,
    /// Write the result to this file, whole or not at all
    #[arg(short, long, global = true, value_name = "FILE")]
    pub output: Option<PathBuf>,
    /// The encoding of program files, such as shift_jis, euc-jp or latin1 [default: UTF-8 or UTF-16]
    #[arg(long, global = true, value_name = "NAME")]
    pub encoding: Option<String>,
}

/// A later state of a program.
#[derive(Args)]
pub(super) struct At {
    /// Work on the state that these choices of successor lead to, as `step` numbers them
    #[arg(long = "at", value_name = "2,1,3", value_delimiter = ',', value_parser = positive)]
    pub choices: Vec<usize>,
}

/// A program on the command line.
#[derive(Args)]
#[group(required = true, multiple = false)]
pub(super) struct Input {
    /// The program's file, or - for standard input
    pub file: Option<PathBuf>,
    /// The program's text, in place of a file
    #[arg(short = 'e', value_name = "TEXT", allow_hyphen_values = true)]
    text: Option<String>,
}

/// Reads one of these values by its name.
pub(super) fn one_of<T: Copy + Send + Sync + 'static>(
    values: impl IntoIterator<Item = (&'static str, T)>,
) -> impl TypedValueParser<Value = T> {
    let (names, values): (Vec<&str>, Vec<T>) = values.into_iter().unzip();
    let position = PossibleValuesParser::new(names.clone())
        .map(move |name| names.iter().position(|own| *own == name));
    position.map(move |at| values[at.expect("clap has matched the name")])
}

fn positive(text: &str) -> Result<usize, String> {
    text.parse()
        .ok()
        .filter(|number| *number > 0)
        .ok_or_else(|| "expected a whole number of at least 1".into())
}

fn seconds(text: &str) -> Result<Duration, String> {
    let duration = text
        .parse()
        .ok()
        .and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    duration.ok_or_else(|| "expected a number of seconds".into())
}

/// Whether to write colours to this stream.
pub(super) fn colours(stream: &impl IsTerminal) -> bool {
    stream.is_terminal() && std::env::var_os("NO_COLOR").is_none_or(|value| value.is_empty())
}

/// Writes the program's cautions to standard error, if that can be done.
pub(super) fn caution(program: &Program) {
    let mut stderr = std::io::stderr();
    for warning in program.cautions() {
        let _ = writeln!(stderr, "{}", warning.render(colours(&stderr)));
    }
}

impl Input {
    /// Reads the program, and warns of what it is unlikely to mean.
    pub fn program(&self, common: &Common) -> Result<Program, Error> {
        self.quietly(common).inspect(caution)
    }

    pub fn quietly(&self, common: &Common) -> Result<Program, Error> {
        let source = match &self.file {
            Some(file) => common.source(file)?,
            None => Source::new(INLINE, self.text.as_deref().unwrap_or_default()),
        };
        Program::load(source, &common.options())
    }
}

impl Common {
    pub fn options(&self) -> Options {
        Options::default().with(|options| {
            options.calculus = self.calculus;
            options.silent_connectors = self.silent_connectors;
            options.anchor_membranes = self.anchor_membranes;
            options.builtin_rules = self.builtin_rules;
            options.include = self.include.clone();
            options.max_states = self.max_states;
            options.max_steps = self.max_steps;
            options.timeout = self.timeout;
            options.max_memory = Some(
                self.max_memory
                    .map_or_else(super::ceiling::default_budget, |mebibytes| {
                        mebibytes.saturating_mul(1 << 20)
                    }),
            );
            options.threads = self.threads.map(|threads| threads.min(1024));
            options.progress = true;
        })
    }

    pub fn format(&self) -> Format {
        match self.chosen() {
            Some(Output::Shown(format)) => format,
            Some(Output::Coq) | None => Format::Text,
        }
    }

    pub fn is_coq(&self) -> bool {
        self.chosen() == Some(Output::Coq)
    }

    fn chosen(&self) -> Option<Output> {
        let extension = self.output.as_ref().and_then(|file| file.extension());
        let chooses = |own: &str| extension.is_some_and(|given| given.eq_ignore_ascii_case(own));
        let implied = FORMATS.into_iter().find(|(_, own, _)| chooses(own));
        self.format.or(implied.map(|(.., format)| format))
    }

    /// The columns of the terminal, if the result is text and goes to one.
    pub fn terminal(&self) -> Option<u16> {
        let (stdout, is_text) = (std::io::stdout(), self.format() == Format::Text);
        let width = || terminal_size::terminal_size_of(&stdout).map_or(100, |(width, _)| width.0);
        (is_text && self.output.is_none() && stdout.is_terminal()).then(width)
    }

    pub fn style(&self) -> Style {
        Style {
            full: self.full,
            fragment: self.fragment,
            width: self.width.or(self.terminal()),
            ..self.format().into()
        }
    }

    pub fn source(&self, file: &Path) -> Result<Source, Error> {
        Source::read(file, self.encoding.as_deref())
    }

    /// An operand that is text, or `@FILE`.
    pub fn operand(&self, name: &str, operand: &str) -> Result<Source, Error> {
        match operand.strip_prefix('@') {
            Some(file) => self.source(Path::new(file)),
            None => Ok(Source::new(name, operand)),
        }
    }

    /// Writes an answer of the library in the chosen format.
    pub fn print(&self, answer: &impl Render) -> Result<(), Error> {
        self.write(&answer.render(self.style())?)
    }

    /// Writes any other result in the chosen format.
    pub fn show(
        &self,
        title: &str,
        blocks: impl FnOnce() -> Vec<Block>,
        json: impl FnOnce() -> String,
    ) -> Result<(), Error> {
        self.write(&self.style().show(title, blocks, json))
    }

    /// Gives a script that asked for JSON a document even when there is no result to print.
    pub fn show_failure(&self, error: &Error) {
        let json = match error {
            Error::Undecided(limit) => {
                json!({"format": FORMAT, "complete": false, "reason": limit.to_string()})
            }
            Error::Invalid(why) => json!({"format": FORMAT, "valid": false, "reason": why}),
            _ => return,
        };
        if self.format() == Format::Json && self.output.is_none() {
            // The error itself is about to be reported.
            let _ = self.write(&format!("{json}\n"));
        }
    }

    /// Refuses options that do not go together, before any work is done.
    pub fn validate(&self) -> Result<(), Error> {
        match self.fragment && self.format() != Format::Latex {
            true => Err(Error::Input("--fragment needs --format latex".into())),
            false => Ok(()),
        }
    }

    /// Writes to the output file, or else to standard output. A reader that has gone away is no error.
    pub fn write(&self, result: &str) -> Result<(), Error> {
        if let Some(path) = self.output.as_ref().filter(|path| *path != Path::new("-")) {
            return files::write_atomically(path, result.as_bytes());
        }
        let mut stdout = std::io::stdout().lock();
        match stdout
            .write_all(result.as_bytes())
            .and_then(|()| stdout.flush())
        {
            Err(error) if error.kind() != ErrorKind::BrokenPipe => {
                Err(Error::Input(format!("cannot write the result: {error}")))
            }
            _ => Ok(()),
        }
    }
}
