//! `slim`: an installed LMNtal compiler and SLIM.

mod batch;
mod causes;
mod compiler;
mod json;
mod options;
mod output;
mod restrictions;
mod state;
#[cfg(test)]
mod tests;
mod text;

use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::OnceLock;
use std::time::Duration;

use lmno_space::{Calculus, Error};

use self::compiler::Compiler;
pub(super) use self::options::SlimOptions;
use self::options::{Mode, Setting};
#[cfg(any(test, feature = "fuzzing"))]
pub(super) use self::output::read_every_way;
use self::output::{Space, UNREADABLE};
use self::restrictions::Needs;
use super::{TRIVIAL, check_setup, child, scratch};
use crate::engine::{
    Answer, Blur, Diagnosis, Engine, Evidence, Notice, Question, Reply, Transcript, Trouble, Way,
    excerpt,
};
use crate::subject::Subject;
use crate::written;

const ND: &str = "--nd";
const RUN: &str = "single run";
const BUILTIN_RULES: &str = "--use-builtin-rule";

/// The time that SLIM has for a program that only tries the set-up.
const STARTING: Duration = Duration::from_secs(20);

pub(super) struct Slim {
    /// One for each set of the compiler's flags.
    compilers: Vec<Compiler>,
    path: PathBuf,
    settings: Vec<Setting>,
    mode: Mode,
    /// Whether SLIM finds its built-in rules, once they have been needed.
    has_builtin_rules: OnceLock<bool>,
}

/// SLIM with one compiled program and its flags.
struct Runner<'a> {
    slim: &'a Path,
    code: &'a Path,
    flags: Vec<String>,
    timeout: Duration,
}

/// SLIM says why it stops, and that tells faults apart which all end with the same status.
fn with_message(reply: Reply) -> Reply {
    let Reply::Crash(Trouble { sign, detail }) = reply else {
        return reply;
    };
    let message = detail.lines().next().filter(|_| !sign.contains("signal"));
    let message = message.map(|line| line.replace(|c: char| c.is_ascii_digit(), ""));
    let sign = message.map_or(sign, |own| {
        format!("slim stops: {}", excerpt(&own.replace("()", ":"), 80))
    });
    Reply::Crash(Trouble { sign, detail })
}

impl Runner<'_> {
    fn answer(
        &self,
        mode: &str,
        flags: &[&str],
        blur: Blur,
        read: impl FnOnce(&str) -> Reply,
    ) -> Result<Answer, Error> {
        let flags = Vec::from_iter(
            self.flags
                .iter()
                .map(String::as_str)
                .chain(flags.iter().copied()),
        );
        let mut command = Command::new(self.slim);
        let output = child::run(command.args(&flags).arg(self.code), "slim", self.timeout)?;
        let command = format!("slim {} bug.il", shell_words::join(flags));
        Ok(Answer {
            way: Way {
                mode: mode.into(),
                flags: String::new(),
            },
            transcript: Transcript::new(vec![command], output.as_deref().unwrap_or_default()),
            reply: output.map_or_else(with_message, |output| read(&output)),
            blur: Some(blur),
        })
    }

    fn run(&self) -> Result<Answer, Error> {
        self.answer(RUN, &["--show-proxy"], state::as_text, output::read_run)
    }

    /// The text output is the more exact one, but may print a list in pieces. The JSON output then has the states.
    /// With a `depth`, only the states that are fewer steps from the start are expanded.
    fn explore(&self, needs: Needs, depth: Option<usize>) -> Result<Vec<Answer>, Error> {
        let limit = depth.map(|depth| depth.to_string());
        let limit = limit
            .iter()
            .flat_map(|own| ["--bfs", "--limited-step", own]);
        let flags = |format| Vec::from_iter(limit.clone().chain([ND, "-t", format]));
        let mut is_cut = false;
        let text = self.answer(ND, &flags("--show-proxy"), state::as_text, |output| {
            Space::from_text(output, depth).map_or_else(std::convert::identity, |space| {
                is_cut = space.is_cut();
                (space.cut_result()).unwrap_or_else(|| space.reply(!needs.equal_histories))
            })
        })?;
        if !is_cut {
            return Ok(vec![text]);
        }
        let mut answers = Vec::new();
        // The JSON output has no attributes of hyperlinks.
        if !needs.hyperlinks {
            answers.push(
                self.answer(ND, &flags("--dump-json"), state::as_json, |output| {
                    let space = Space::from_json(output, depth);
                    space.map_or_else(|reply| reply, |space| space.reply(!needs.equal_rules))
                })?,
            );
        }
        answers.push(match text.reply {
            Reply::IllFormed(_) => text,
            _ => Reply::Declined("it prints a state in pieces".into()).into(),
        });
        Ok(answers)
    }
}

impl Slim {
    /// Finds both programs, and tries them under each setting.
    pub fn open(options: &SlimOptions) -> Result<Slim, Error> {
        let (compiler, path) = options.programs()?;
        let (flags, settings) = options.settings()?;
        let slim = Slim {
            compilers: (flags.into_iter())
                .map(|flags| Compiler::new(compiler.clone(), flags))
                .collect(),
            path,
            settings,
            mode: options.slim_mode.unwrap_or_default(),
            has_builtin_rules: OnceLock::new(),
        };
        for setting in &slim.settings {
            let code = match slim.compilers[setting.compiler].alone(TRIVIAL, STARTING)? {
                Ok(code) => scratch(".il", code.as_bytes())?,
                Err(reply) => return check_setup("the LMNtal compiler", &reply).map(|()| slim),
            };
            let runner = slim.runner(code.path(), setting.flags.clone(), STARTING);
            let answer = match slim.mode {
                Mode::Run => runner.run()?,
                _ => runner.explore(Needs::default(), None)?.remove(0),
            };
            if !matches!(&answer.reply, Reply::IllFormed(trouble) if trouble.sign != UNREADABLE) {
                let who = ["SLIM".into(), shell_words::join(&setting.flags)].join(" ");
                check_setup(who.trim_end(), &answer.reply)?;
            }
        }
        Ok(slim)
    }

    fn runner<'a>(&'a self, code: &'a Path, flags: Vec<String>, timeout: Duration) -> Runner<'a> {
        Runner {
            slim: &self.path,
            code,
            flags,
            timeout,
        }
    }

    /// Without its library SLIM runs on, and only leaves every sum as it is.
    fn has_builtin_rules(&self) -> bool {
        let sum = || {
            let code = self.compilers[0].alone("r(1+2).", STARTING).ok()?.ok()?;
            let code = scratch(".il", code.as_bytes()).ok()?;
            (self
                .runner(code.path(), vec![BUILTIN_RULES.into()], STARTING)
                .run())
            .ok()
        };
        let adds = || sum().is_some_and(|sum| sum.transcript.output.contains("r(3)"));
        *self.has_builtin_rules.get_or_init(adds)
    }

    fn settings<'a>(&'a self, only: Option<&'a Way>) -> impl Iterator<Item = &'a Setting> {
        (self.settings.iter()).filter(move |own| only.is_none_or(|way| way.flags == own.name))
    }

    /// The answers for compiled code under one set of SLIM's flags.
    fn answers(
        &self,
        question: &Question,
        needs: Needs,
        code: &str,
        flags: &[String],
    ) -> Result<Vec<Answer>, Error> {
        let wanted = |mode| question.only.is_none_or(|way| way.mode == mode);
        let folders = question
            .include
            .iter()
            .map(|own| format!("-I{}", own.display()));
        let needed = [
            (needs.hyperlinks, "--hl"),
            (question.subject.builtin_rules, BUILTIN_RULES),
        ];
        let needed = needed.iter().filter(|own| own.0).map(|own| own.1.into());
        let flags = flags.iter().cloned().chain(needed).chain(folders).collect();
        let code = scratch(".il", code.as_bytes())?;
        let runner = self.runner(code.path(), flags, question.timeout);
        let mut answers = Vec::new();
        if self.mode != Mode::Run && wanted(ND) && question.depth > 0 {
            // Two more layers show states that are counted anew without end.
            let depth = question.depth + 2 * usize::from(question.finite);
            let may_not_end = !question.finite || needs.may_diverge;
            answers = runner.explore(needs, may_not_end.then_some(depth))?;
        }
        let hangs = answers.iter().any(|answer| answer.reply == Reply::Timeout);
        if self.mode != Mode::Nd && wanted(RUN) && question.terminates && !hangs {
            answers.push(runner.run()?);
        }
        Ok(answers)
    }
}

impl Engine for Slim {
    fn ask(&self, question: &Question) -> Result<Vec<Answer>, Error> {
        let (subject, declined) = (question.subject, |why: &str| Reply::Declined(why.into()));
        let needs = match restrictions::needs(subject) {
            Ok(_) if subject.builtin_rules && !self.has_builtin_rules() => {
                Err("SLIM does not find its built-in rules")
            }
            needs => needs,
        };
        let needs = match needs {
            Ok(needs) => needs,
            Err(why) => return Ok(vec![declined(why).into()]),
        };
        let (mut all, mut known) = (Vec::new(), Vec::new());
        for setting in self.settings(question.only) {
            let compiler = &self.compilers[setting.compiler];
            let mut answers = match compiler.compile(subject, question.timeout)? {
                Err(reply @ Reply::Declined(_)) if all.is_empty() => return Ok(vec![reply.into()]),
                Err(reply) => vec![reply.into()],
                // Most flags of the compiler leave most programs as they are.
                Ok(code) => {
                    let key = (code, &setting.flags);
                    let same = known.iter().find(|(own, _)| *own == key);
                    let answers = match same {
                        Some((_, answers)) => Vec::clone(answers),
                        None => self.answers(question, needs, &key.0, key.1)?,
                    };
                    known.push((key, answers.clone()));
                    answers
                }
            };
            for answer in &mut answers {
                answer.way.flags = setting.name.clone();
                answer
                    .transcript
                    .commands
                    .insert(0, compiler.command_line());
            }
            all.extend(answers);
        }
        all.extend(
            all.is_empty()
                .then(|| declined("SLIM might not come to an end").into()),
        );
        Ok(all)
    }

    fn runs(&self, calculus: Calculus) -> bool {
        calculus == Calculus::Lmntal
    }

    fn batch(&self) -> usize {
        400
    }

    fn prepare(&self, notices: &[Notice]) {
        for (at, compiler) in self.compilers.iter().enumerate() {
            let concerned = |own: &&Notice| self.settings(own.only).any(|own| own.compiler == at);
            let mut together = Vec::new();
            for notice in notices.iter().filter(concerned) {
                let fit = |own: &&Subject| {
                    !own.verbatim
                        && !self.compilers[0].refuses(own)
                        && restrictions::needs(own).is_ok()
                };
                let subjects = notice.subjects.iter().copied().filter(fit);
                // Where it is the compiler that fails, many of these would spoil the launch of the others.
                match notice.only.is_some_and(|way| way.mode.is_empty()) {
                    true => compiler.compile_together(subjects.collect(), true),
                    false => together.extend(subjects),
                }
            }
            compiler.compile_together(together, false);
        }
    }

    fn lacks(&self) -> &'static [&'static str] {
        &["quantifiers", "free-links", "silent-connectors"]
    }

    fn diagnose(&self, evidence: &Evidence) -> Option<Diagnosis> {
        let excuse = restrictions::excuse(evidence).map(Diagnosis::Excused);
        excuse.or_else(|| causes::cause(evidence).map(Diagnosis::Cause))
    }

    fn plainly(&self, subject: &Subject) -> Option<Subject> {
        let text = written::text(&written::read(&subject.source)?);
        (subject.verbatim && text != subject.text()).then(|| subject.with_text(&text))
    }

    fn version(&self) -> Option<String> {
        let lines = [&self.path, self.compilers[0].path()]
            .map(|program| child::first_line(Command::new(program).arg("--version")));
        Some(lines.into_iter().collect::<Option<Vec<_>>>()?.join("; "))
    }
}
