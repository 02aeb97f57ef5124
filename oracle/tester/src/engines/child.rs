//! Child processes that cannot hang lmno, flood it or outlive it.

use std::io::{self, BufRead, BufReader, Read, Write};
use std::process::{self, Command, ExitStatus, Stdio};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::thread;
use std::time::{Duration, Instant};

use lmno_budget::{Budget, Limit};
use lmno_space::Error;

use crate::engine::{Reply, Trouble, excerpt};

/// The longest answer that is read, in bytes.
const MOST_OUTPUT: usize = 256 << 20;

/// How much of the start and of the end of a child's standard error is kept, in bytes.
const KEPT_ERRORS: usize = 600;

/// How long a child may take to exit once its output has ended or its input is closed.
const GRACE: Duration = Duration::from_millis(500);

/// Why a child gave no output.
#[derive(Debug, PartialEq, Eq)]
pub(super) enum Stop {
    /// Its output ended.
    Ended,
    Timeout,
    Flood,
    /// The user interrupted lmno.
    Interrupted,
}

/// How a child ended.
#[derive(Debug)]
pub(super) struct Exit {
    /// `None` if it had to be killed.
    pub status: Option<ExitStatus>,
    /// An excerpt of its standard error.
    pub errors: String,
}

/// A running child. Dropping it ends the child and all that the child started.
pub(super) struct Child {
    process: process::Child,
    warden: Option<process::Child>,
    input: Option<Sender<Vec<u8>>>,
    output: Receiver<Option<Vec<u8>>>,
    errors: Receiver<String>,
}

impl Child {
    /// Starts `command`, whose output is then read a line at a time.
    pub fn spawn(command: &mut Command) -> io::Result<Child> {
        Child::start(command, KEPT_ERRORS, |output, piece| {
            output.read_until(b'\n', piece)
        })
    }

    fn start(
        command: &mut Command,
        kept_errors: usize,
        read: fn(&mut dyn BufRead, &mut Vec<u8>) -> io::Result<usize>,
    ) -> io::Result<Child> {
        let mut warden = warden(command)?;
        let command = command
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(Stdio::piped());
        let mut process = command.spawn().inspect_err(|_| dismiss(&mut warden))?;
        let mut stdin = process.stdin.take().expect("the input is a pipe");
        let mut stdout = BufReader::new(process.stdout.take().expect("the output is a pipe"));
        let stderr = process.stderr.take().expect("the errors are a pipe");

        let (input, requests) = mpsc::channel::<Vec<u8>>();
        thread::spawn(move || {
            requests
                .iter()
                .try_for_each(|request| stdin.write_all(&request))
        });
        let (pieces, output) = mpsc::sync_channel(0);
        thread::spawn(move || {
            loop {
                let mut piece = Vec::new();
                let length = read(&mut stdout.by_ref().take(MOST_OUTPUT as u64), &mut piece);
                let piece = (piece.len() < MOST_OUTPUT).then_some(piece);
                if !matches!(length, Ok(1..)) || pieces.send(piece).is_err() {
                    break;
                }
            }
        });
        let (kept, errors) = mpsc::channel();
        thread::spawn(move || kept.send(both_ends(stderr, kept_errors)));
        Ok(Child {
            process,
            warden,
            input: Some(input),
            output,
            errors,
        })
    }

    /// Queues input. A child that does not take it shows that by not answering.
    pub fn send(&self, bytes: Vec<u8>) {
        if let Some(input) = &self.input {
            input.send(bytes).ok();
        }
    }

    /// The next line of output, if it comes within `timeout` of `start`.
    pub fn receive(&self, start: Instant, timeout: Duration) -> Result<Vec<u8>, Stop> {
        loop {
            Budget::default().check().map_err(|_| Stop::Interrupted)?;
            let left = timeout.checked_sub(start.elapsed()).ok_or(Stop::Timeout)?;
            match self
                .output
                .recv_timeout(left.min(Duration::from_millis(50)))
            {
                Ok(piece) => return piece.ok_or(Stop::Flood),
                Err(RecvTimeoutError::Disconnected) => return Err(Stop::Ended),
                Err(RecvTimeoutError::Timeout) => {}
            }
        }
    }

    pub fn close_input(&mut self) {
        self.input = None;
    }

    /// Closes the child's input, lets it exit, and ends whatever is left.
    pub fn finish(self) -> Exit {
        self.end(GRACE)
    }

    fn end(mut self, grace: Duration) -> Exit {
        self.input = None;
        let (start, mut pause) = (Instant::now(), Duration::from_micros(50));
        let status = loop {
            match self.process.try_wait() {
                Ok(None) if start.elapsed() < grace => thread::sleep(pause),
                status => break status.ok().flatten(),
            }
            pause = (2 * pause).min(Duration::from_millis(10));
        };
        dismiss(&mut self.warden);
        let errors = self.errors.recv_timeout(GRACE).unwrap_or_default();
        Exit { status, errors }
    }
}

impl Drop for Child {
    fn drop(&mut self) {
        dismiss(&mut self.warden);
        self.process.kill().ok();
        self.process.wait().ok();
    }
}

/// Puts `command` in a new process group, led by a shell that kills the group when its own input closes.
/// That happens however lmno ends, even by a signal that cannot be caught.
#[cfg(unix)]
fn warden(command: &mut Command) -> io::Result<Option<process::Child>> {
    use std::os::unix::process::CommandExt;

    let warden = Command::new("/bin/sh")
        .args(["-c", "trap '' HUP INT TERM; read line; kill -s KILL 0"])
        .stdin(Stdio::piped())
        .stdout(Stdio::null())
        .stderr(Stdio::null())
        .process_group(0)
        .spawn()?;
    command.process_group(warden.id() as i32);
    Ok(Some(warden))
}

#[cfg(not(unix))]
fn warden(_: &mut Command) -> io::Result<Option<process::Child>> {
    Ok(None)
}

/// Has the warden kill its group: waiting for a child closes its input first.
fn dismiss(warden: &mut Option<process::Child>) {
    if let Some(mut warden) = warden.take() {
        warden.wait().ok();
    }
}

/// Reads a stream to its end, and keeps its start and its end.
fn both_ends(mut stream: impl Read, most: usize) -> String {
    let (mut kept, mut buffer, mut cut) = (Vec::new(), [0; 8192], false);
    while let Ok(length @ 1..) = stream.read(&mut buffer) {
        kept.extend(&buffer[..length]);
        if kept.len() > 2 * most {
            kept.drain(most..kept.len() - most);
            cut = true;
        }
    }
    if cut {
        kept.splice(most..most, "\n…\n".bytes());
    }
    excerpt(&text(&kept), 4 * most)
}

fn text(output: &[u8]) -> String {
    String::from_utf8_lossy(output).replace("\r\n", "\n")
}

impl Exit {
    /// How the child ended, with what it said.
    pub fn trouble(self, who: &str) -> Trouble {
        let sign = match self.status {
            Some(status) => format!("{who} ended with {status}").replace(" (core dumped)", ""),
            None => format!("{who} closed its output"),
        };
        Trouble::new(sign, self.errors)
    }
}

impl Stop {
    /// What this says of the engine.
    pub fn reply(self, child: Child, who: &str) -> Result<Reply, Error> {
        Ok(match self {
            Stop::Ended => Reply::Crash(child.finish().trouble(who)),
            Stop::Timeout => Reply::Timeout,
            Stop::Flood => {
                let detail = format!("more than {} MiB came for one answer", MOST_OUTPUT >> 20);
                Reply::IllFormed(Trouble::new(format!("{who} floods its output"), detail))
            }
            Stop::Interrupted => return Err(Limit::Interrupted.into()),
        })
    }
}

/// Runs `command` without input: its output, with LF for CRLF, if it succeeds in time, and otherwise what it did instead.
pub(super) fn run(
    command: &mut Command,
    who: &str,
    timeout: Duration,
) -> Result<Result<String, Reply>, Error> {
    run_keeping(command, who, timeout, KEPT_ERRORS)
}

/// The same, with this much of each end of its standard error.
pub(super) fn run_keeping(
    command: &mut Command,
    who: &str,
    timeout: Duration,
    kept_errors: usize,
) -> Result<Result<String, Reply>, Error> {
    let start = Instant::now();
    let mut child = Child::start(command, kept_errors, |output, all| output.read_to_end(all))
        .map_err(|error| {
            let program = command.get_program().display();
            Error::Input(format!("cannot start {who}, `{program}`: {error}"))
        })?;
    child.input = None;
    let output = match child.receive(start, timeout) {
        Ok(output) => output,
        Err(Stop::Ended) => Vec::new(),
        Err(stop) => return stop.reply(child, who).map(Err),
    };
    let exit = child.end(timeout.saturating_sub(start.elapsed()).max(GRACE));
    Ok(match exit.status {
        Some(status) if status.success() => Ok(text(&output)),
        Some(_) => Err(Reply::Crash(exit.trouble(who))),
        None => Err(Reply::Timeout),
    })
}

/// The first line that `command` prints, however it then exits.
pub(super) fn first_line(command: &mut Command) -> Option<String> {
    let line = Child::spawn(command)
        .ok()?
        .receive(Instant::now(), 20 * GRACE)
        .ok()?;
    Some(excerpt(&String::from_utf8_lossy(&line), 100))
}
