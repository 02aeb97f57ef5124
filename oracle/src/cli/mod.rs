//! The command line.

mod calculus;
mod ceiling;
mod check;
mod common;
mod compare;
mod coq;
mod derive;
mod diff;
mod states;
mod test;
mod view;

use std::io::Write;
use std::process::ExitCode;
use std::sync::Arc;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;

use clap::{CommandFactory, Parser, Subcommand};
use lmno_budget::INTERRUPTED;
use lmno_figures::notation::visible;
use lmno_space::Error;
use signal_hook::consts::SIGINT;
use signal_hook::flag;

use self::ceiling::Ceiling;
use self::common::Common;

/// The exit codes that are answers. The others come from an [`Error`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Answer {
    Yes = 0,
    No = 1,
    Undecided = 3,
}

/// How often the memory in use is held against the ceiling.
const LOOK_EVERY: Duration = Duration::from_millis(5);

const BAD_INPUT: u8 = 2;
const INTERNAL_FAULT: u8 = 70;

impl Answer {
    /// The answer to several questions at once: one no settles it.
    fn all(answers: impl IntoIterator<Item = Answer>) -> Answer {
        let gravity = |answer: &Answer| (*answer == Answer::No, *answer == Answer::Undecided);
        answers
            .into_iter()
            .max_by_key(gravity)
            .unwrap_or(Answer::Yes)
    }

    fn unless(limit: Option<crate::Limit>) -> Answer {
        limit.map_or(Answer::Yes, |_| Answer::Undecided)
    }
}

/// The reference semantics checker for LMNtal, QLMNtal and Directed HyperFlatLMNtal
#[derive(Parser)]
#[command(
    name = "lmno",
    version,
    after_help = "Example:\n  lmno step -e 'a, a, a. <1,2>a :- <1,2>b.'\n\n\
                  Exit codes: 0 yes, 1 no, 2 bad input, 3 undecided within the limits, 70 internal fault"
)]
struct Cli {
    #[command(subcommand)]
    command: Command,
    #[command(flatten)]
    common: Common,
}

#[derive(Subcommand)]
enum Command {
    Paper(derive::Paper),
    Step(derive::Step),
    Run(derive::Run),
    States(states::States),
    View(view::View),
    Equiv(calculus::Equiv),
    Verify(derive::Verify),
    Test(test::Test),
    Check(check::Check),
    WhyNot(check::WhyNot),
    Compare(compare::Compare),
    Law(calculus::Law),
    Contrast(calculus::Contrast),
    Diff(Box<diff::Diff>),
    /// Print a completion script for a shell
    #[command(
        after_help = "Example:\n  lmno completions bash > ~/.local/share/bash-completion/completions/lmno"
    )]
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
}

impl Command {
    fn derives(&self) -> bool {
        use Command::*;
        matches!(self, Paper(_) | Step(_) | Run(_) | Equiv(_) | Verify(_))
    }

    fn run(&self, common: &Common) -> Result<Answer, Error> {
        common.validate()?;
        if common.is_coq() && !self.derives() {
            let why = "--format coq is for the derivations of step, run, equiv, paper and verify";
            return Err(Error::Input(why.into()));
        }
        match self {
            Command::Paper(command) => command.run(common),
            Command::Step(command) => command.run(common),
            Command::Run(command) => command.run(common),
            Command::States(command) => command.run(common),
            Command::View(command) => command.run(common),
            Command::Equiv(command) => command.run(common),
            Command::Verify(command) => command.run(common),
            Command::Test(command) => command.run(common),
            Command::Check(command) => command.run(common),
            Command::WhyNot(command) => command.run(common),
            Command::Compare(command) => command.run(common),
            Command::Law(command) => command.run(common),
            Command::Contrast(command) => command.run(common),
            Command::Diff(command) => command.run(common),
            Command::Completions { shell } => {
                let mut script = Vec::new();
                clap_complete::generate(*shell, &mut Cli::command(), "lmno", &mut script);
                common
                    .write(&String::from_utf8_lossy(&script))
                    .map(|()| Answer::Yes)
            }
        }
    }
}

/// Writes a line to standard error, if that can be done.
fn complain(message: &str) {
    let _ = writeln!(std::io::stderr(), "{}", message.trim_end());
}

/// Runs the `lmno` command. Not part of the library's API.
pub fn main() -> ExitCode {
    let cli = Cli::parse();
    // The first Ctrl-C ends the search, so that what was found is printed; the second ends the process.
    let _ = flag::register_conditional_shutdown(SIGINT, 130, Arc::clone(&INTERRUPTED))
        .and_then(|_| flag::register(SIGINT, Arc::clone(&INTERRUPTED)));
    let ceiling = Ceiling::new(cli.common.options().max_memory.unwrap_or(usize::MAX));
    let (working, ended) = mpsc::channel::<()>();
    // Not every recursion of every library guards its stack.
    let worker = std::thread::Builder::new()
        .stack_size(64 << 20)
        .spawn(move || {
            let _working = working;
            cli.command
                .run(&cli.common)
                .inspect_err(|error| cli.common.show_failure(error))
        });
    while ended.recv_timeout(LOOK_EVERY) == Err(RecvTimeoutError::Timeout) {
        if ceiling.is_reached() {
            return fail(&crate::Limit::Memory.into()).into();
        }
    }
    let outcome = match worker.map(|worker| worker.join()) {
        Ok(Ok(outcome)) => outcome,
        Ok(Err(_)) => Err(Error::Internal(
            "lmno panicked; please report the input".into(),
        )),
        Err(_) => Err(crate::Limit::Memory.into()),
    };
    ExitCode::from(outcome.map_or_else(|error| fail(&error), |answer| answer as u8))
}

fn fail(error: &Error) -> u8 {
    // A message may quote a name or a path.
    let plain = |message: &str| message.lines().map(visible).collect::<Vec<_>>().join("\n");
    complain(&match error {
        Error::Source(diagnostics) => diagnostics.render(common::colours(&std::io::stderr())),
        Error::Input(message) => format!("error: {}", plain(message)),
        other => plain(&other.to_string()),
    });
    match error {
        Error::Source(_) | Error::Input(_) => BAD_INPUT,
        Error::Invalid(_) => Answer::No as u8,
        Error::Undecided(_) => Answer::Undecided as u8,
        _ => INTERNAL_FAULT,
    }
}
