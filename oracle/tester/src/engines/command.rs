//! `cmd:COMMAND`: any engine that speaks JSON Lines on its standard input and output.

use std::process::Command;
use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Instant;

use lmno_space::certificate::FORMAT;
use lmno_space::{Calculus, Error};
use serde::{Deserialize, Serialize};

use super::child::{Child, Stop};
use crate::engine::{Answer, Engine, Listing, Question, Reply, Trouble, excerpt};

/// The exit codes by which a shell says that it could not run a command.
const NOT_RUNNABLE: [i32; 2] = [126, 127];

#[derive(Serialize)]
struct Request<'a> {
    format: u32,
    id: u64,
    calculus: Calculus,
    program: &'a str,
    silent_connectors: bool,
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    anchor_membranes: bool,
    max_states: usize,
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
    answered: AtomicBool,
    /// Whether the engine has shown that it runs one path, which need not end.
    one_path: AtomicBool,
}

impl Protocol {
    /// The shell command `command`, of which `copies` may run at once.
    pub fn new(command: &str, copies: usize) -> Protocol {
        Protocol {
            command: command.into(),
            sessions: (0..copies.max(1)).map(|_| Mutex::default()).collect(),
            answered: false.into(),
            one_path: false.into(),
        }
    }

    fn start(&self) -> Result<Child, Error> {
        let (shell, flag) = if cfg!(windows) {
            ("cmd", "/C")
        } else {
            ("/bin/sh", "-c")
        };
        Child::spawn(Command::new(shell).args([flag, &self.command]))
            .map_err(|error| self.not_runnable(&error.to_string()))
    }

    fn not_runnable(&self, why: &str) -> Error {
        Error::Input(format!("cannot start the engine `{}`: {why}", self.command))
    }

    fn exchange(&self, session: &mut Session, question: &Question) -> Result<Reply, Error> {
        let child = session.child.take().map_or_else(|| self.start(), Ok)?;
        session.requests += 1;
        let request = Request {
            format: FORMAT,
            id: session.requests,
            calculus: question.calculus,
            program: question.subject.text(),
            silent_connectors: question.subject.silent_connectors,
            anchor_membranes: question.subject.anchor_membranes,
            max_states: question.max_states,
        };
        let mut line = serde_json::to_vec(&request).expect("a request is plain data");
        line.push(b'\n');
        child.send(line);

        let start = Instant::now();
        let reply = loop {
            match child.receive(start, question.timeout) {
                Ok(line) if line.trim_ascii().is_empty() => {}
                Ok(line) => break read_reply(&line, request.id),
                Err(Stop::Ended) if !self.answered.load(Ordering::Relaxed) => {
                    let exit = child.finish();
                    let code = exit.status.and_then(|status| status.code());
                    if code.is_some_and(|code| NOT_RUNNABLE.contains(&code)) {
                        return Err(self.not_runnable(&exit.errors));
                    }
                    return Ok(Reply::Crash(exit.trouble("the engine")));
                }
                Err(stop) => return stop.reply(child, "the engine"),
            }
        };
        // After a line that makes no sense, there is no telling what the next one answers.
        if !matches!(reply, Reply::IllFormed(_)) {
            self.answered.store(true, Ordering::Relaxed);
            session.child = Some(child);
        }
        Ok(reply)
    }
}

impl Engine for Protocol {
    fn ask(&self, question: &Question) -> Result<Vec<Answer>, Error> {
        let own = rayon::current_thread_index().unwrap_or(0) % self.sessions.len();
        let mut session = self.sessions[own]
            .lock()
            .unwrap_or_else(|poisoned| poisoned.into_inner());
        let reply = match self.exchange(&mut session, question)? {
            Reply::Timeout if !question.terminates && self.one_path.load(Ordering::Relaxed) => {
                Reply::Declined("its run did not end".into())
            }
            reply => reply,
        };
        if matches!(reply, Reply::Final(_)) {
            self.one_path.store(true, Ordering::Relaxed);
        }
        Ok(vec![reply.into()])
    }

    /// An engine that overlooked the optional key would be blamed for following the paper.
    fn lacks(&self) -> &'static [&'static str] {
        &["anchor-membranes"]
    }
}
