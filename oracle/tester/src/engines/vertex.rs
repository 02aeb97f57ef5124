//! The vertex interpreter `dhli`, under `--nd` and as a single run.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Duration;

use lmno_space::{Calculus, Error};

use super::{TRIVIAL, check_setup, child, locate, scratch};
use crate::engine::{Answer, Engine, Listing, Question, Reply, Transcript, Trouble, Way, excerpt};

pub(super) const CALCULUS: Calculus = Calculus::Dhlmntal;

pub(super) struct Vertex {
    dhli: PathBuf,
}

/// Reads what `dhli` printed, if that has the expected form.
type Reader = fn(&str) -> Option<Reply>;

impl Vertex {
    pub fn open(given: Option<&Path>) -> Result<Vertex, Error> {
        let dhli = locate("dhli", given, &[]).map_err(|why| {
            Error::Input(format!(
                "vertex is not installed: {why}; put `dhli` on PATH, or name it with --dhli"
            ))
        })?;
        let vertex = Vertex { dhli };
        let first = vertex.explore(TRIVIAL, Duration::from_secs(10))?;
        check_setup("vertex", &first.reply).map(|()| vertex)
    }

    fn explore(&self, program: &str, timeout: Duration) -> Result<Answer, Error> {
        self.run(program, "--nd", &["--nd", "--show-all"], space, timeout)
    }

    fn run(
        &self,
        program: &str,
        mode: &str,
        flags: &[&str],
        reader: Reader,
        timeout: Duration,
    ) -> Result<Answer, Error> {
        let file = scratch(".dhl", program.as_bytes())?;
        let mut command = Command::new(&self.dhli);
        command.arg(file.path()).args(flags);
        let output = child::run(command.env("LC_ALL", "C.UTF-8"), "dhli", timeout)?;
        let command = [&["dhli", "bug.dhl"], flags].concat().join(" ");
        Ok(Answer {
            way: Way {
                mode: mode.into(),
                flags: String::new(),
            },
            transcript: Transcript::new(vec![command], output.as_deref().unwrap_or_default()),
            ..(output.map_or_else(stopped, |output| read(&output, reader))).into()
        })
    }
}

impl Engine for Vertex {
    fn ask(&self, question: &Question) -> Result<Vec<Answer>, Error> {
        if !question.finite {
            let why = "vertex cannot stop at a number of states";
            return Ok(vec![Reply::Declined(why.into()).into()]);
        }
        let (program, timeout) = (question.subject.text(), question.timeout);
        let mut answers = vec![self.explore(program, timeout)?];
        if question.terminates && matches!(answers[0].reply, Reply::Space(_)) {
            answers.push(self.run(program, "one run", &[], last_state, timeout)?);
        }
        Ok(answers)
    }

    fn runs(&self, calculus: Calculus) -> bool {
        calculus == CALCULUS
    }
}

/// `dhli` dies of what it has not implemented, and says so. For other deaths, its message tells the faults apart.
fn stopped(reply: Reply) -> Reply {
    let Reply::Crash(trouble) = reply else {
        return reply;
    };
    let message = trouble
        .detail
        .lines()
        .next()
        .and_then(|line| line.split_once(": "));
    match message.map(|(_, message)| message.split('"').next().unwrap_or(message).trim()) {
        Some(message) if message.contains("not implemented") => Reply::Declined(message.into()),
        Some(message) => Reply::Crash(Trouble::new(
            format!("dhli dies: {message}"),
            trouble.detail.clone(),
        )),
        None => Reply::Crash(trouble),
    }
}

/// `dhli` reports a program that it refuses on its standard output, and still exits with 0.
fn read(output: &str, reader: Reader) -> Reply {
    if let Some(message) = output.strip_prefix("Error : ") {
        let words = message
            .split(['{', '\'', '"', '\n'])
            .next()
            .unwrap_or_default();
        // This check runs after the conditions have been found to hold, so only a fault can fail it.
        if words.starts_with("local link(s)") {
            return Reply::Crash(Trouble::new(
                "dhli loses a link that has a head",
                excerpt(message, 600),
            ));
        }
        return Reply::Declined(format!("vertex refuses it: {}", words.trim()));
    }
    reader(output).unwrap_or_else(|| {
        Reply::IllFormed(Trouble::new(
            "the output of dhli cannot be read",
            excerpt(output, 600),
        ))
    })
}

/// What each reader makes of `bytes`.
#[cfg(any(test, feature = "fuzzing"))]
pub(super) fn read_every_way(bytes: &[u8]) -> [Reply; 2] {
    [space, last_state].map(|reader| read(&String::from_utf8_lossy(bytes), reader))
}

/// The lines between `heading` and the next blank one.
fn section<'a>(output: &'a str, heading: &str) -> Option<impl Iterator<Item = &'a str> + use<'a>> {
    let mut lines = output.lines();
    lines.find(|line| *line == heading)?;
    Some(lines.take_while(|line| !line.is_empty()))
}

/// The output of `--nd --show-all`. A state is written with free links, which reading it closes.
fn space(output: &str) -> Option<Reply> {
    let state = |(number, line): (usize, &str)| {
        Some(line.strip_prefix(&format!("{number}:"))?.trim().to_owned())
    };
    let states: Vec<String> = section(output, "State(s):")?
        .enumerate()
        .map(state)
        .collect::<Option<_>>()?;
    let transition = |line: &str| match line.splitn(4, ' ').collect::<Vec<_>>()[..] {
        [from, "~>", to, _] => from.parse().ok().zip(to.parse().ok()),
        _ => None,
    };
    // The heading is spelled so.
    let transitions: Vec<_> = section(output, "Transiton(s):")?
        .map(transition)
        .collect::<Option<_>>()?;
    let count = output.lines().last()?.strip_prefix("'# of Transitions'")?;
    let complete = count.trim_matches([' ', '=', '.']).parse() == Ok(transitions.len());
    complete.then(|| {
        Reply::Space(Listing {
            states,
            transitions,
            ..Listing::default()
        })
    })
}

/// The output of one run: for each state a line `N: RULE ~>`, the state, and a blank line.
fn last_state(output: &str) -> Option<Reply> {
    let lines: Vec<&str> = output.lines().collect();
    let [heading, state, ""] = lines.last_chunk()? else {
        return None;
    };
    let numbered = heading.starts_with(&format!("{}:", lines.len() / 3 - 1));
    numbered.then(|| Reply::Final(state.trim().into()))
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Recorded from `dhli --nd --show-all` on `\X.X -> a(X). \X.X -> a(X) :- .`
    const SPACE: &str = "0: L1 -> a(L1). \n1: \n\nState(s):\n0: L1 -> a(L1). \n1: \n\nTerminal state(s):\n1: \n\n\
        Transiton(s):\n0 ~> 1 with a rule \"L0 -> a(L0) :- \".\n\n'# of States'(stored)  = 2.\n\
        '# of States'(end)     = 1.\n'# of Transitions'     = 1.\n";

    /// Recorded from `dhli` on `a. a :- b("x").`
    const RUN: &str = "0: \na. \n\n1: a :- b(\"x\") ~> \nb(\"x\"). \n\n";

    #[test]
    fn recorded_output_is_read() {
        let (states, transitions) = (vec!["L1 -> a(L1).".into(), String::new()], vec![(0, 1)]);
        let listing = Listing {
            states,
            transitions,
            ..Listing::default()
        };
        assert_eq!(read(SPACE, space), Reply::Space(listing));
        assert_eq!(read(RUN, last_state), Reply::Final("b(\"x\").".into()));
    }

    #[test]
    fn output_that_is_cut_short_or_damaged_is_no_answer() {
        let cut = (0..SPACE.len() - 3).map(|end| SPACE[..end].to_owned());
        for output in cut.chain([
            SPACE.replace("0 ~> 1", "0 ~> x"),
            SPACE.replace("\n1: ", "\n2: "),
        ]) {
            assert!(
                matches!(read(&output, space), Reply::IllFormed(_)),
                "{output}"
            );
        }
        assert!(matches!(
            read(&RUN[..RUN.len() - 4], last_state),
            Reply::IllFormed(_)
        ));
    }

    #[test]
    fn refusals_are_told_from_crashes() {
        let refusal = read(
            "Error : Free link(s) {A} appeard on the top level process\n",
            space,
        );
        assert_eq!(
            refusal,
            Reply::Declined("vertex refuses it: Free link(s)".into())
        );
        let lost = read(
            "Error : local link(s) '{L0}' in 'X -> c(L0)' is not serial\n",
            space,
        );
        assert!(matches!(lost, Reply::Crash(_)));
        let died = |message| stopped(Reply::Crash(Trouble::new("dhli ended", message)));
        let lacking =
            "dhli: Free 2 Free indirection on LHS is not implemented. \"X -> Y\" is not normalized";
        assert!(matches!(died(lacking), Reply::Declined(_)));
        let fault = "dhli: Map.!: given key is not an element in the map\nCallStack";
        assert!(
            matches!(died(fault), Reply::Crash(trouble) if trouble.sign.ends_with("in the map"))
        );
    }
}
