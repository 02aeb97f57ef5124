//! Compiling programs for SLIM, many in one launch of the compiler.
//!
//! The compiler treats a program `P` as the rule `:- P`, and SLIM starts by applying the first rule
//! set of its input once. So the code for `{(:- P1)}. {(:- P2)}. …` holds the code of every `Pi`
//! as the compiler would give it for `Pi` alone.

use std::collections::BTreeSet;
use std::path::PathBuf;
use std::process::Command;
use std::sync::{Arc, Mutex, MutexGuard};
use std::time::Duration;

use indexmap::IndexMap;
use lmno_kernel::program::Program;
use lmno_kernel::rule::Rule;
use lmno_kernel::term::{Kind, Term};
use lmno_space::Error;
use lmno_syntax::ProgramExt;
use rustc_hash::FxHashMap;

use crate::engine::Reply;
use crate::engines::{child, scratch};
use crate::subject::Subject;

/// The time that the compiler has, if the engine's own limit is shorter. Starting a JVM is slow.
const PATIENCE: Duration = Duration::from_secs(60);

/// How many compiled programs are kept.
const MOST_KEPT: usize = 20_000;

const NOT_IMPLEMENTED: &str = "FEATURE NOT IMPLEMENTED";

const HEADER: &str = "Compiled Ruleset @";

/// Intermediate code, or what the compiler did instead.
type Compiled = Result<Arc<[u8]>, Reply>;

pub(super) struct Compiler {
    path: PathBuf,
    flags: Vec<String>,
    /// By a program's text, and whether that was compiled by itself.
    kept: Mutex<FxHashMap<(String, bool), Compiled>>,
}

impl Compiler {
    pub fn new(path: PathBuf, flags: Vec<String>) -> Compiler {
        Compiler {
            path,
            flags,
            kept: Mutex::default(),
        }
    }

    pub fn version_command(&self) -> Command {
        let mut command = Command::new(&self.path);
        command.arg("--version");
        command
    }

    fn kept(&self) -> MutexGuard<'_, FxHashMap<(String, bool), Compiled>> {
        self.kept
            .lock()
            .unwrap_or_else(|poisoned| poisoned.into_inner())
    }

    fn keep(&self, text: &str, alone: bool, compiled: Compiled) {
        let mut kept = self.kept();
        if kept.len() >= MOST_KEPT {
            kept.clear();
        }
        kept.insert((text.into(), alone), compiled);
    }

    fn find(&self, subject: &Subject) -> Option<Compiled> {
        let kept = self.kept();
        let get = |alone| kept.get(&(subject.text().into(), alone)).cloned();
        get(true).or_else(|| get(false).filter(|_| !subject.verbatim))
    }

    fn launch(&self, text: &str, timeout: Duration) -> Result<Compiled, Error> {
        let source = scratch(".lmn", format!("{text}\n").as_bytes())?;
        let mut command = Command::new(&self.path);
        command
            .arg("--slimcode")
            .args(&self.flags)
            .arg(source.path());
        Ok(child::run(&mut command, "the compiler", timeout.max(PATIENCE))?.map(Arc::from))
    }

    /// The code of one program.
    pub fn compile(&self, subject: &Subject, timeout: Duration) -> Result<Compiled, Error> {
        if let Some(compiled) = self.find(subject) {
            return Ok(compiled);
        }
        let compiled = self
            .launch(subject.text(), timeout)?
            .map_err(|reply| match reply {
                Reply::Crash(trouble) if trouble.detail.contains(NOT_IMPLEMENTED) => {
                    Reply::Declined("the compiler lacks a feature, and says so".into())
                }
                reply => reply,
            });
        self.keep(subject.text(), true, compiled.clone());
        Ok(compiled)
    }

    /// Compiles ahead what it can. Whatever is left is compiled alone when it is asked for.
    pub fn compile_together(&self, mut programs: Vec<(&Subject, Program)>) {
        programs.retain(|(subject, _)| !subject.verbatim && self.find(subject).is_none());
        if self.compile_all(&programs) {
            return;
        }
        // It is mostly guards that the compiler refuses, and one refusal fails the whole launch.
        let guarded = |program: &Program| {
            program
                .all_rules()
                .iter()
                .any(|rule| !rule.guard.is_empty())
        };
        let (guarded, plain): (Vec<_>, Vec<_>) = programs
            .into_iter()
            .partition(|(_, program)| guarded(program));
        if guarded.is_empty() || !self.compile_all(&plain) {
            self.halve(&plain);
        }
        self.halve(&guarded);
    }

    /// Compiles as many as it can of some programs that fail together.
    fn halve(&self, programs: &[(&Subject, Program)]) {
        if programs.len() < 4 {
            return;
        }
        let (left, right) = programs.split_at(programs.len() / 2);
        let left_compiles = self.compile_all(left);
        if !left_compiles {
            self.halve(left);
        }
        if left_compiles || !self.compile_all(right) {
            self.halve(right);
        }
    }

    /// Compiles the programs in one launch, unless the compiler refuses one of them.
    fn compile_all(&self, programs: &[(&Subject, Program)]) -> bool {
        if programs.is_empty() {
            return true;
        }
        let lines = programs.iter().map(|(_, program)| {
            let start = Kind::Rule(Rule::new(Term::null(), program.joined()));
            format!("{}.\n", Term::membrane(None, start.into()))
        });
        let code = match self.launch(&lines.collect::<String>(), PATIENCE) {
            Ok(Ok(code)) => code,
            Ok(Err(_)) => return false,
            // The error comes again when a program is asked for.
            Err(_) => return true,
        };
        let codes =
            split(&String::from_utf8_lossy(&code)).filter(|codes| codes.len() == programs.len());
        for ((subject, _), code) in programs.iter().zip(codes.unwrap_or_default()) {
            self.keep(subject.text(), false, Ok(code.into_bytes().into()));
        }
        true
    }
}

/// For each rule set that the first one loads: its code, and then the code of all that it loads in turn.
pub(super) fn split(code: &str) -> Option<Vec<String>> {
    let mut rulesets: IndexMap<&str, &str> = IndexMap::new();
    for ruleset in code.split(HEADER).skip(1) {
        rulesets.insert(ruleset.split_whitespace().next()?, ruleset);
    }
    let loads = |index: usize| -> Option<Vec<usize>> {
        let lines = rulesets.get_index(index)?.1.lines().map(str::trim);
        (lines.filter(|line| line.starts_with("loadruleset")))
            .map(|line| rulesets.get_index_of(line.split_once('@')?.1.strip_suffix(']')?))
            .collect()
    };
    let program = |start: usize| {
        let (mut needed, mut pending) = (BTreeSet::new(), loads(start)?);
        while let Some(next) = pending.pop() {
            if needed.insert(next) {
                pending.extend(loads(next)?);
            }
        }
        let parts = std::iter::once(start).chain(needed);
        Some(parts.flat_map(|index| [HEADER, rulesets[index]]).collect())
    };
    loads(0)?.into_iter().map(program).collect()
}
