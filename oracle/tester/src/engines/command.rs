//! `cmd:COMMAND`: any engine that speaks JSON Lines on its standard input and output.

use std::process::Command;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Mutex, OnceLock};
use std::time::{Duration, Instant};

use lmno_space::certificate::FORMAT;
use lmno_space::{Calculus, Error};
use serde::{Deserialize, Serialize};

use super::child::{Child, Stop};
use super::{TRIVIAL, check_setup};
use crate::engine::{Answer, Engine, Listing, Question, Reply, Transcript, Trouble, excerpt};

/// The exit codes by which a shell says that it could not run a command.
const NOT_RUNNABLE: [i32; 2] = [126, 127];

/// The least time that an engine has to start and answer its first program.
const STARTING: Duration = Duration::from_secs(3);

/// The time that it then has to write what it has held back, once its input is closed.
const CLOSING: Duration = Duration::from_secs(2);

const STRAY_TEXT: &str = "it prints other text than replies on its standard output; debugging text belongs on standard error";

#[derive(Serialize)]
struct Request<'a> {
    format: u32,
    id: u64,
    calculus: Calculus,
    program: &'a str,
    silent_connectors: bool,
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    anchor_membranes: bool,
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    builtin_rules: bool,
    max_states: usize,
}

impl Request<'_> {
    fn new<'a>(id: u64, question: &Question<'a>) -> Request<'a> {
        Request {
            format: FORMAT,
            id,
            calculus: question.calculus,
            program: question.subject.text(),
            silent_connectors: question.subject.silent_connectors,
            anchor_membranes: question.subject.anchor_membranes,
            builtin_rules: question.subject.builtin_rules,
            max_states: question.max_states,
        }
    }

    fn line(&self) -> String {
        serde_json::to_string(self).expect("a request is plain data")
    }

    /// Sends it, and waits for the next line that is not blank.
    fn exchange(&self, child: &Child, timeout: Duration) -> Result<Vec<u8>, Stop> {
        child.send((self.line() + "\n").into());
        let start = Instant::now();
        loop {
            let line = child.receive(start, timeout)?;
            if !line.trim_ascii().is_empty() {
                return Ok(line);
            }
        }
    }
}

/// Whether a line is not even meant as a reply.
fn is_stray(line: &[u8]) -> bool {
    let line = line.trim_ascii();
    !line.starts_with(b"{") || !line.windows(4).any(|word| word == b"\"id\"")
}

#[derive(Deserialize)]
struct Response {
    id: u64,
    unsupported: Option<String>,
    states: Option<Vec<String>>,
    transitions: Option<Vec<(usize, usize)>>,
    complete: Option<bool>,
    r#final: Option<String>,
}

/// Reads the line that answers request `id`.
pub(super) fn read_reply(line: &[u8], id: u64) -> Reply {
    let ill_formed = |sign: &str, why: String| {
        let line = excerpt(&String::from_utf8_lossy(&line[..line.len().min(1000)]), 200);
        Reply::IllFormed(Trouble::new(
            sign,
            format!("{}\nthe line: {line}", excerpt(&why, 200)),
        ))
    };
    let response: Response = match serde_json::from_slice(line) {
        Ok(response) => response,
        Err(_) if is_stray(line) => return ill_formed("a line is not a reply", STRAY_TEXT.into()),
        Err(error) => return ill_formed("a line is not a reply", error.to_string()),
    };
    let complete = response.complete.unwrap_or(true);
    match response {
        Response { id: other, .. } if other != id => ill_formed(
            "a reply has the wrong id",
            format!("the request had the id {id}"),
        ),
        Response {
            unsupported: Some(why),
            ..
        } => Reply::Declined(excerpt(&why, 100)),
        Response {
            states: Some(states),
            transitions: Some(transitions),
            ..
        } => Reply::Space(Listing::new(states, transitions, complete)),
        Response { states: None, .. } if !complete => Reply::Declined("its run did not end".into()),
        Response {
            states: None,
            r#final: Some(state),
            ..
        } => Reply::Final(state),
        _ => {
            let why = "a reply needs `states` and `transitions`, or `final`, or `unsupported`";
            ill_formed("a reply holds no answer", why.into())
        }
    }
}

/// One copy of the command. It is started when it is first needed, and again only after it has failed.
#[derive(Default)]
struct Session {
    child: Option<Child>,
    requests: u64,
}

impl Drop for Session {
    fn drop(&mut self) {
        self.child.take().map(Child::finish);
    }
}

pub(super) struct Protocol {
    command: String,
    sessions: Vec<Mutex<Session>>,
    /// What the first, trivial program has shown of the set-up.
    setup: OnceLock<Result<(), String>>,
    /// Whether the engine has shown that it runs one path, which need not end.
    one_path: AtomicBool,
}

impl Protocol {
    /// The shell command `command`, of which `copies` may run at once.
    pub fn new(command: &str, copies: usize) -> Protocol {
        Protocol {
            command: command.into(),
            sessions: (0..copies.max(1)).map(|_| Mutex::default()).collect(),
            setup: OnceLock::new(),
            one_path: false.into(),
        }
    }

    fn start(&self) -> Result<Child, Error> {
        Child::spawn(&mut shell(&self.command))
            .map_err(|error| self.not_runnable(&error.to_string()))
    }

    fn not_runnable(&self, why: &str) -> Error {
        Error::Input(format!("cannot start the engine `{}`: {why}", self.command))
    }

    /// Starts the engine on a trivial program. What it replies is not judged: only that it does.
    fn greet(&self, session: &mut Session, question: &Question) -> Result<(), Error> {
        let (mut child, who) = (self.start()?, format!("the engine `{}`", self.command));
        let request = Request {
            program: TRIVIAL,
            builtin_rules: false,
            ..Request::new(0, question)
        };
        let reply = match request.exchange(&child, question.timeout.max(STARTING)) {
            Ok(line) if is_stray(&line) => {
                let line = excerpt(&String::from_utf8_lossy(&line), 200);
                Reply::IllFormed(Trouble::new(STRAY_TEXT, format!("the line: {line}")))
            }
            Ok(line) => {
                let is_read = !matches!(read_reply(&line, request.id), Reply::IllFormed(_));
                session.child = is_read.then_some(child);
                return Ok(());
            }
            Err(Stop::Timeout) => {
                child.close_input();
                match child.receive(Instant::now(), CLOSING) {
                    Ok(_) => Reply::IllFormed(Trouble::new(
                        "it answered only when its input was closed; it must flush its output after each reply",
                        "",
                    )),
                    Err(_) => Reply::Timeout,
                }
            }
            Err(Stop::Ended) => {
                let exit = child.finish();
                let code = exit.status.and_then(|status| status.code());
                if code.is_some_and(|code| NOT_RUNNABLE.contains(&code)) {
                    return Err(self.not_runnable(&exit.errors));
                }
                Reply::Crash(exit.trouble("it"))
            }
            Err(stop) => stop.reply(child, "it")?,
        };
        check_setup(&who, &reply)
    }

    /// The reply, and the line that it was read from.
    fn exchange(
        &self,
        session: &mut Session,
        question: &Question,
    ) -> Result<(Reply, Vec<u8>), Error> {
        let child = session.child.take().map_or_else(|| self.start(), Ok)?;
        session.requests += 1;
        let line = match Request::new(session.requests, question).exchange(&child, question.timeout)
        {
            Ok(line) => line,
            Err(stop) => return Ok((stop.reply(child, "the engine")?, Vec::new())),
        };
        let reply = read_reply(&line, session.requests);
        // After a line that makes no sense, there is no telling what the next one answers.
        session.child = (!matches!(reply, Reply::IllFormed(_))).then_some(child);
        Ok((reply, line))
    }
}

/// `cmd` does not split its command line as other programs do, so the command must reach it unquoted.
#[cfg(windows)]
fn shell(command: &str) -> Command {
    use std::os::windows::process::CommandExt;

    let mut shell = Command::new("cmd");
    shell.raw_arg(format!("/S /C \"{command}\""));
    shell
}

#[cfg(not(windows))]
fn shell(command: &str) -> Command {
    let mut shell = Command::new("/bin/sh");
    shell.args(["-c", command]);
    shell
}

impl Engine for Protocol {
    fn ask(&self, question: &Question) -> Result<Vec<Answer>, Error> {
        let own = rayon::current_thread_index().unwrap_or(0) % self.sessions.len();
        let mut session = self.sessions[own]
            .lock()
            .unwrap_or_else(|poisoned| poisoned.into_inner());
        let setup = self.setup.get_or_init(|| {
            (self.greet(&mut session, question)).map_err(|error| error.to_string())
        });
        lmno_budget::Budget::default().check()?;
        setup.clone().map_err(Error::Input)?;
        let (reply, line) = self.exchange(&mut session, question)?;
        let reply = match reply {
            Reply::Timeout if !question.terminates && self.one_path.load(Ordering::Relaxed) => {
                Reply::Declined("its run did not end".into())
            }
            reply => reply,
        };
        if matches!(reply, Reply::Final(_)) {
            self.one_path.store(true, Ordering::Relaxed);
        }
        let request = Request::new(1, question).line();
        // Which request of its session this was is left out, so that equal campaigns give equal reports.
        let output = String::from_utf8_lossy(&line).replace("\"id\": ", "\"id\":");
        let output = output.replacen(&format!("\"id\":{}", session.requests), "\"id\":1", 1);
        let command = format!(
            "printf '%s\\n' {} | ({})",
            shell_words::quote(&request),
            self.command
        );
        Ok(vec![Answer {
            transcript: Transcript::new(vec![command], &output),
            ..reply.into()
        }])
    }
}
