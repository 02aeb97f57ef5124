//! Compiling programs for SLIM, in as few launches of the compiler as can be.

use std::path::PathBuf;
use std::process::Command;
use std::sync::{Arc, Mutex, MutexGuard};
use std::time::Duration;

use lmno_space::Error;
use rustc_hash::{FxHashMap, FxHashSet};

use super::batch;
use crate::engine::{Reply, Trouble, excerpt};
use crate::engines::{child, scratch};
use crate::subject::Subject;

/// The time that the compiler has, if the engine's own limit is shorter. Starting a JVM is slow.
const PATIENCE: Duration = Duration::from_secs(60);

/// How many compiled programs are kept.
const MOST_KEPT: usize = 5_000;

/// A launch is too short for the JVM's optimising compiler and its parallel collector to pay.
const BRIEF_JVM: (&str, &str) = (
    "JAVA_TOOL_OPTIONS",
    "-XX:TieredStopAtLevel=1 -XX:+UseSerialGC",
);

/// How the lines start with which the compiler refuses a program.
const REFUSALS: [&str; 5] = [
    "FEATURE NOT IMPLEMENTED",
    "COMPILE ERROR",
    "SYNTAX ERROR",
    "Syntax Error",
    "Syntax error",
];

/// Intermediate code, or what the compiler did instead.
type Compiled = Result<Arc<str>, Reply>;

pub(super) struct Compiler {
    path: PathBuf,
    flags: Vec<String>,
    /// By a program's text, and whether that was compiled by itself.
    kept: Mutex<FxHashMap<(String, bool), Compiled>>,
}

/// A refusal in so many words is a restriction of the compiler. An exception is a crash, known by where it is thrown.
pub(super) fn classified(reply: Reply) -> Reply {
    let Reply::Crash(Trouble { sign, detail }) = reply else {
        return reply;
    };
    let is_refusal = |line: &&str| REFUSALS.iter().any(|own| line.starts_with(own));
    if let Some(line) = detail.lines().find(is_refusal) {
        let words: Vec<&str> = line.splitn(3, ':').take(2).collect();
        let words = words.join(":").replace(|c: char| c.is_ascii_digit(), "");
        return Reply::Declined(format!("the compiler refuses it: {}", excerpt(&words, 90)));
    }
    let frames = detail
        .lines()
        .filter_map(|line| line.strip_prefix("\\tat "));
    let mut own = frames.filter(|frame| !frame.starts_with("java."));
    let sign = match own.next().and_then(|frame| frame.split('(').next()) {
        Some(place) => format!("the compiler throws an exception in {place}"),
        None => sign,
    };
    Reply::Crash(Trouble { sign, detail })
}

impl Compiler {
    pub fn new(path: PathBuf, flags: Vec<String>) -> Compiler {
        Compiler {
            path,
            flags,
            kept: Mutex::default(),
        }
    }

    pub fn path(&self) -> &PathBuf {
        &self.path
    }

    /// What a user types to the same end.
    pub fn command_line(&self) -> String {
        let words = ["lmntal", "--slimcode"].into_iter();
        let words = words.chain(self.flags.iter().map(String::as_str));
        shell_words::join(words) + " bug.lmn > bug.il"
    }

    fn kept(&self) -> MutexGuard<'_, FxHashMap<(String, bool), Compiled>> {
        (self.kept.lock()).unwrap_or_else(|poisoned| poisoned.into_inner())
    }

    fn keep(&self, text: &str, alone: bool, compiled: Compiled) {
        let mut kept = self.kept();
        if kept.len() >= MOST_KEPT * rayon::current_num_threads() {
            kept.clear();
        }
        kept.insert((text.into(), alone), compiled);
    }

    fn find(&self, subject: &Subject) -> Option<Compiled> {
        let kept = self.kept();
        let get = |alone| kept.get(&(subject.text().into(), alone)).cloned();
        get(true).or_else(|| get(false).filter(|_| !subject.verbatim))
    }

    fn launch(&self, text: &str, together: bool, timeout: Duration) -> Result<Compiled, Error> {
        let source = scratch(".lmn", format!("{text}\n").as_bytes())?;
        let mut command = Command::new(&self.path);
        command
            .arg("--slimcode")
            .args(&self.flags)
            .arg(source.path());
        let (who, timeout) = ("the compiler", timeout.max(PATIENCE));
        if !together {
            return Ok(child::run(&mut command, who, timeout)?.map(Arc::from));
        }
        if std::env::var_os(BRIEF_JVM.0).is_none() {
            command.env(BRIEF_JVM.0, BRIEF_JVM.1);
        }
        Ok(child::run_keeping(&mut command, who, timeout, 1 << 20)?.map(Arc::from))
    }

    /// The code of a text in a launch of its own. Any refusal is a crash.
    pub fn alone(&self, text: &str, timeout: Duration) -> Result<Compiled, Error> {
        if let Some(compiled) = self.kept().get(&(text.into(), true)) {
            return Ok(compiled.clone());
        }
        let compiled = self.launch(text, false, timeout)?;
        self.keep(text, true, compiled.clone());
        Ok(compiled)
    }

    /// The code of one program.
    pub fn compile(&self, subject: &Subject, timeout: Duration) -> Result<Compiled, Error> {
        let compiled = (self.find(subject)).map_or_else(|| self.alone(subject.text(), timeout), Ok);
        Ok(compiled?.map_err(classified))
    }

    /// Compiles ahead what it can, or only `until_failure`. Whatever is left is compiled alone when it is asked for.
    pub fn compile_together(&self, mut subjects: Vec<&Subject>, until_failure: bool) {
        let mut seen = FxHashSet::default();
        subjects.retain(|own| seen.insert(own.text().to_owned()) && self.find(own).is_none());
        self.compile_each(subjects, until_failure);
    }

    /// Whether the compiler is known to refuse this program in so many words.
    pub fn refuses(&self, subject: &Subject) -> bool {
        matches!(
            self.find(subject).map(|own| own.map_err(classified)),
            Some(Err(Reply::Declined(_)))
        )
    }

    /// One failure spoils a launch, so the culprits are sought: by their messages, or else by halving.
    /// Says whether there was any.
    fn compile_each(&self, mut subjects: Vec<&Subject>, until_failure: bool) -> bool {
        if self.compile_all(&subjects) {
            return false;
        }
        if subjects.len() < 3 {
            return true;
        }
        let Ok(Err(Reply::Crash(trouble))) =
            self.launch(&batch::join(&subjects, true), true, PATIENCE)
        else {
            return true;
        };
        let ((complaints, stop), count) = (batch::complaints(&trouble.detail), subjects.len());
        for (&at, complaint) in complaints.range(..count) {
            let trouble = Trouble::new(&trouble.sign, excerpt(complaint, 1200));
            self.keep(subjects[at].text(), false, Err(Reply::Crash(trouble)));
        }
        subjects.truncate(if until_failure && stop > 0 {
            stop
        } else {
            count
        });
        subjects.retain(|own| self.find(own).is_none());
        let rest = subjects.split_off(subjects.len() / if subjects.len() < count { 1 } else { 2 });
        if !(self.compile_each(subjects, until_failure) && until_failure) {
            self.compile_each(rest, until_failure);
        }
        true
    }

    /// Compiles the programs in one launch, unless the compiler fails on one of them.
    fn compile_all(&self, subjects: &[&Subject]) -> bool {
        if subjects.is_empty() {
            return true;
        }
        let code = match self.launch(&batch::join(subjects, false), true, PATIENCE) {
            Ok(Ok(code)) => code,
            Ok(Err(_)) => return false,
            // The error comes again when a program is asked for.
            Err(_) => return true,
        };
        let codes = batch::split(&code).filter(|codes| codes.len() == subjects.len());
        for (subject, code) in subjects.iter().zip(codes.unwrap_or_default()) {
            self.keep(subject.text(), false, Ok(code.into()));
        }
        true
    }
}
