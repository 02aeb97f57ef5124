//! `slim`: an installed LMNtal compiler and SLIM.

mod compiler;
mod json;
mod output;
mod state;
#[cfg(test)]
mod tests;
mod text;

use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Duration;

use lmno_kernel::guard::Constraint;
use lmno_kernel::program::Program;
use lmno_kernel::term::{Kind, Term};
use lmno_syntax::print::portable;
use lmno_syntax::{ProgramExt, parse_program};
use rustc_hash::FxHashSet;

use self::compiler::Compiler;
use self::output::Space;
#[cfg(any(test, feature = "fuzzing"))]
pub(super) use self::output::read_every_way;
use lmno_space::{Calculus, Error};

use super::{child, locate, scratch};
use crate::engine::{Answer, Blur, Engine, Question, Reply};
use crate::subject::Subject;

const ND: &str = "--nd";
const RUN: &str = "single run";

/// The starts of the flags that would change or hide the output that is read.
const OUTPUT_FLAGS: [&str; 11] = [
    "--nd",
    "--dump",
    "--no-dump",
    "--hide",
    "--show-chr",
    "--show-hl",
    "--show-last",
    "--translate",
    "--interactive",
    "-t",
    "-d",
];

/// The ways in which SLIM can run a program.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
enum Mode {
    /// The state space, under `--nd`
    Nd,
    /// A single run
    Run,
    /// Both
    #[default]
    Both,
}

/// Where SLIM is and how to run it.
#[derive(Clone, Debug, Default, clap::Args)]
#[command(next_help_heading = "SLIM")]
pub(super) struct SlimOptions {
    /// The LMNtal compiler [default: $LMNTAL_HOME/bin/lmntal, or lmntal on PATH]
    #[arg(long, value_name = "PATH")]
    compiler: Option<PathBuf>,
    /// SLIM [default: slim under $LMNTAL_HOME, or on PATH]
    #[arg(long, value_name = "PATH")]
    slim: Option<PathBuf>,
    /// Flags for the compiler, such as '-O3 --use-swaplink'
    #[arg(long, value_name = "FLAGS", allow_hyphen_values = true)]
    compiler_flags: Option<String>,
    /// Flags for SLIM, such as '--delta-mem'
    #[arg(long, value_name = "FLAGS", allow_hyphen_values = true)]
    slim_flags: Option<String>,
    /// How SLIM runs each program [default: both]
    #[arg(long, value_name = "MODE")]
    slim_mode: Option<Mode>,
}

impl SlimOptions {
    /// The options that were given, for a command line.
    pub fn arguments(&self) -> Vec<String> {
        let path = |path: &Option<PathBuf>| path.as_ref().map(|path| path.display().to_string());
        let given = [
            ("--compiler", path(&self.compiler)),
            ("--slim", path(&self.slim)),
            ("--compiler-flags", self.compiler_flags.clone()),
            ("--slim-flags", self.slim_flags.clone()),
            (
                "--slim-mode",
                self.slim_mode
                    .map(|mode| format!("{mode:?}").to_lowercase()),
            ),
        ];
        given
            .into_iter()
            .filter_map(|(flag, value)| Some([flag.into(), value?]))
            .flatten()
            .collect()
    }
}

pub(super) struct Slim {
    compiler: Compiler,
    path: PathBuf,
    flags: Vec<String>,
    mode: Mode,
}

/// The words of an option's value, split as a shell splits them.
fn words(option: &str, value: Option<&str>) -> Result<Vec<String>, Error> {
    shell_words::split(value.unwrap_or_default())
        .map_err(|error| Error::Input(format!("{option}: {error}")))
}

/// Why SLIM cannot be expected to run this program.
fn beyond(program: &Program) -> Option<&'static str> {
    let rules = program.all_rules();
    let terms = rules
        .iter()
        .flat_map(|rule| [&rule.head, &rule.body])
        .chain([&program.process]);
    let unspellable =
        |part: &Term| matches!(part.kind(), Kind::Atom(atom) if portable(&atom.name).is_none());
    if !program.process.free_links().is_empty() {
        Some("SLIM runs only processes without free links")
    } else {
        terms
            .flat_map(Term::parts)
            .any(unspellable)
            .then_some("SLIM has no such name or number")
    }
}

/// Whether the program has equal rules in different places, which SLIM tells apart, and whether one has `uniq`.
fn equal_rules(program: &Program) -> (bool, bool) {
    let mut seen = FxHashSet::default();
    let mut repeated = program.all_rules();
    repeated.retain(|rule| !seen.insert(rule.clone()));
    let mut constraints = repeated.iter().flat_map(|rule| &rule.guard);
    (
        !repeated.is_empty(),
        constraints.any(|constraint| matches!(constraint, Constraint::Uniq(_))),
    )
}

impl Slim {
    /// Finds both programs, and refuses flags that would change the output that is read.
    pub fn open(options: &SlimOptions) -> Result<Slim, Error> {
        let home = std::env::var_os("LMNTAL_HOME").map(PathBuf::from);
        let under_home = |folders: &[&str]| -> Vec<PathBuf> {
            home.iter()
                .flat_map(|home| folders.iter().map(|folder| home.join(folder)))
                .collect()
        };
        let hint = "set LMNTAL_HOME, put it on PATH, or give";
        let compiler = locate("lmntal", options.compiler.as_deref(), &under_home(&["bin"]))
            .map_err(|why| {
                Error::Input(format!(
                    "the LMNtal compiler is not installed: {why}; {hint} --compiler"
                ))
            })?;
        let path = locate(
            "slim",
            options.slim.as_deref(),
            &under_home(&["installed/bin", "bin"]),
        )
        .map_err(|why| Error::Input(format!("SLIM is not installed: {why}; {hint} --slim")))?;
        let flags = words("--slim-flags", options.slim_flags.as_deref())?;
        if let Some(flag) = flags
            .iter()
            .find(|flag| OUTPUT_FLAGS.iter().any(|start| flag.starts_with(start)))
        {
            return Err(Error::Input(format!(
                "--slim-flags: `{flag}` changes the output that lmno reads; --slim-mode chooses between --nd and a single run"
            )));
        }
        let compiler = Compiler::new(
            compiler,
            words("--compiler-flags", options.compiler_flags.as_deref())?,
        );
        Ok(Slim {
            compiler,
            path,
            flags,
            mode: options.slim_mode.unwrap_or_default(),
        })
    }

    fn run(
        &self,
        code: &Path,
        flags: &[&str],
        timeout: Duration,
    ) -> Result<Result<Vec<u8>, Reply>, Error> {
        child::run(
            Command::new(&self.path)
                .args(&self.flags)
                .args(flags)
                .arg(code),
            "slim",
            timeout,
        )
    }

    /// The text output is the more exact one, but may print a list in pieces. The JSON output then has the states.
    fn explore(
        &self,
        code: &Path,
        program: Option<&Program>,
        timeout: Duration,
    ) -> Result<Vec<Answer>, Error> {
        let answer = |reply, blur: Blur| Answer {
            mode: ND,
            reply,
            blur: Some(blur),
        };
        let (equal_rules, with_history) = program.map(equal_rules).unwrap_or_default();
        let text = self.run(code, &[ND, "-t", "--show-proxy"], timeout)?;
        let space = match text.and_then(|output| Space::from_text(&output)) {
            Ok(space) if space.is_cut() => space,
            Ok(space) => return Ok(vec![answer(space.reply(!with_history), state::as_text)]),
            Err(reply) => return Ok(vec![answer(reply, state::as_text)]),
        };
        let json = self.run(code, &[ND, "-t", "--dump-json"], timeout)?;
        let json = json.and_then(|output| Space::from_json(&output));
        let states = json.map_or_else(|reply| reply, |space| space.reply(!equal_rules));
        let replies = std::iter::once(states).chain(space.cut_result());
        Ok(replies.map(|reply| answer(reply, state::as_json)).collect())
    }
}

impl Engine for Slim {
    fn ask(&self, question: &Question) -> Result<Vec<Answer>, Error> {
        let program = parse_program(&question.subject.source)
            .ok()
            .map(|parsed| parsed.program);
        let explore = self.mode != Mode::Run && question.finite;
        let run = self.mode != Mode::Nd && question.terminates;
        let declined = match question.calculus {
            Calculus::Lmntal if !explore && !run => Some("SLIM might not come to an end"),
            Calculus::Lmntal => program.as_ref().and_then(beyond),
            _ => Some("SLIM runs only the calculus lmntal"),
        };
        if let Some(why) = declined {
            return Ok(vec![Reply::Declined(why.into()).into()]);
        }
        let code = match self.compiler.compile(question.subject, question.timeout)? {
            Ok(code) => scratch(".il", &code)?,
            Err(reply) => return Ok(vec![reply.into()]),
        };
        let mut answers = Vec::new();
        if explore {
            answers = self.explore(code.path(), program.as_ref(), question.timeout)?;
        }
        if run && !answers.iter().any(|answer| answer.reply == Reply::Timeout) {
            let output = self.run(code.path(), &["--show-proxy"], question.timeout)?;
            let reply = output.map_or_else(|reply| reply, |output| output::read_run(&output));
            answers.push(Answer {
                mode: RUN,
                reply,
                blur: Some(state::as_text),
            });
        }
        Ok(answers)
    }

    fn batch(&self) -> usize {
        48
    }

    fn prepare(&self, subjects: &[&Subject]) {
        let programs = subjects.iter().filter_map(|subject| {
            let program = parse_program(&subject.source).ok()?.program;
            (!program.has_quantifier() && beyond(&program).is_none()).then_some((*subject, program))
        });
        self.compiler.compile_together(programs.collect());
    }

    fn lacks(&self) -> &'static [&'static str] {
        &[
            "quantifiers",
            "anchor-membranes",
            "free-links",
            "silent-connectors",
        ]
    }

    fn version(&self) -> Option<String> {
        let mut slim = Command::new(&self.path);
        slim.arg("--version");
        let lines = [slim, self.compiler.version_command()]
            .map(|mut command| child::first_line(&mut command));
        Some(lines.into_iter().collect::<Option<Vec<_>>>()?.join("; "))
    }
}
