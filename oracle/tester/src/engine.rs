//! What the tester needs from an engine.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::PathBuf;
use std::time::Duration;

use lmno_space::{Calculus, Error};

use crate::subject::Subject;
use crate::verdict::Symptom;
pub use crate::verdict::{Transcript, Way};

/// The features that an engine need not know of: the modes that have an optional key in the protocol,
/// and the extensions of the published language.
const OPTIONAL: &[&str] = &[
    "anchor-membranes",
    "builtin-rules",
    "hyperlinks",
    "system-rules",
    "zero-steps",
    "initial-rules",
    "modules",
    "bit-operations",
    "shared-bundles",
    "crosswise-quantifiers",
];

/// An engine under test.
pub trait Engine: Send + Sync {
    /// One answer for each of the engine's ways of running a program.
    /// An error means that no program could be run, as when the engine is not installed.
    fn ask(&self, question: &Question) -> Result<Vec<Answer>, Error>;

    /// Whether it is meant for this calculus.
    fn runs(&self, _calculus: Calculus) -> bool {
        true
    }

    /// How many programs are best given to [`Engine::prepare`] at a time.
    fn batch(&self) -> usize {
        1
    }

    /// Gives notice that these programs are about to be asked for.
    fn prepare(&self, _notices: &[Notice]) {}

    /// The features that are left out of the programs generated for this engine, unless the user asks for them.
    fn lacks(&self) -> &'static [&'static str] {
        OPTIONAL
    }

    /// What is known of such a failure of this engine.
    fn diagnose(&self, _evidence: &Evidence) -> Option<Diagnosis> {
        None
    }

    /// The same program in a notation that the engine surely reads as lmno does, if it is not written so.
    fn plainly(&self, _subject: &Subject) -> Option<Subject> {
        None
    }

    /// The engine's version, if it tells.
    fn version(&self) -> Option<String> {
        None
    }
}

/// Programs that are about to be asked for, in this order.
pub struct Notice<'a> {
    pub subjects: Vec<&'a Subject>,
    /// If they are asked for in one way only, and only until one of them fails.
    pub only: Option<&'a Way>,
}

/// What an engine's driver has to go by when a program has failed.
pub struct Evidence<'a> {
    pub subject: &'a Subject,
    pub symptom: &'a Symptom,
    /// The sets of flags under which it shows, if there are several.
    pub flags: &'a [String],
    /// The oracle's states up to the failure, or its first ones if the place is unknown.
    pub states: &'a dyn Fn() -> Vec<String>,
    /// The rule whose step is missing.
    pub rule: &'a dyn Fn() -> Option<String>,
}

/// What is known of a failure.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Diagnosis {
    /// It is none, because of this stated limit of the engine.
    Excused(&'static str),
    /// The program does this, which the engine is known to get wrong in more ways than one.
    Cause(&'static str),
}

/// A program to run.
#[derive(Clone, Copy, Debug)]
pub struct Question<'a> {
    pub subject: &'a Subject,
    pub calculus: Calculus,
    /// Where modules are looked for.
    pub include: &'a [PathBuf],
    pub max_states: usize,
    pub timeout: Duration,
    /// The most choices of one of the oracle's searches, if not the default.
    pub search: Option<u64>,
    /// Whether the state space is known to be within `max_states`.
    pub finite: bool,
    /// Whether every path is known to end.
    pub terminates: bool,
    /// The oracle knows every step of the states that are fewer than this many steps from the start.
    pub depth: usize,
    /// The one way of running it that is wanted, if not all are.
    pub only: Option<&'a Way>,
}

/// The result of one way of running a program.
#[derive(Clone, Debug)]
pub struct Answer {
    pub way: Way,
    pub reply: Reply,
    /// What the engine's printing loses, if anything.
    pub blur: Option<Blur>,
    pub transcript: Transcript,
}

/// Takes the text of a state to what is left of it when the engine has printed it.
pub type Blur = fn(&str) -> Option<String>;

/// What an engine did. States are source text with the rules left out.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Reply {
    Space(Listing),
    /// The end of one path.
    Final(String),
    /// The engine does not take this program, and why.
    Declined(String),
    /// Output that cannot be read as an answer.
    IllFormed(Trouble),
    Crash(Trouble),
    Timeout,
}

/// An engine's state space.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Listing {
    /// The initial state comes first.
    pub states: Vec<String>,
    pub transitions: Vec<(usize, usize)>,
    /// The states that may have more successors than are listed.
    pub unfinished: Vec<usize>,
    pub distinctions: Distinctions,
}

impl Listing {
    /// The listing of an engine that only says whether it is `complete`.
    pub fn new(states: Vec<String>, transitions: Vec<(usize, usize)>, complete: bool) -> Listing {
        Listing {
            unfinished: (0..states.len()).filter(|_| !complete).collect(),
            states,
            transitions,
            ..Listing::default()
        }
    }
}

/// Which states an engine keeps apart although they look and behave alike.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub enum Distinctions {
    /// Those that are not congruent, and no others.
    Exact,
    /// At most those that are not congruent.
    #[default]
    AtMostExact,
    /// Also those for which these processes, one for each state, are not congruent.
    Finer(Vec<String>),
    /// There is no telling.
    Unknown,
}

/// Why there is no answer.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Trouble {
    /// A few words that do not depend on the program.
    pub sign: String,
    /// What the engine printed, or other particulars. May be empty.
    pub detail: String,
}

impl Trouble {
    pub fn new(sign: impl Into<String>, detail: impl Into<String>) -> Trouble {
        let (sign, detail) = (sign.into(), detail.into());
        Trouble { sign, detail }
    }
}

impl Transcript {
    pub fn new(commands: Vec<String>, output: &str) -> Transcript {
        let output = excerpt(output, 2000);
        Transcript { commands, output }
    }
}

impl From<Reply> for Answer {
    fn from(reply: Reply) -> Answer {
        Answer {
            way: Way::default(),
            reply,
            blur: None,
            transcript: Transcript::default(),
        }
    }
}

/// The start of an engine's text, with nothing in it that a terminal would act on.
pub fn excerpt(text: &str, most: usize) -> String {
    let mut shown = String::new();
    for (count, c) in text.trim().chars().enumerate() {
        if count == most {
            return shown + "…";
        }
        match c {
            '\n' => shown.push(c),
            _ if c.is_control() => shown.extend(c.escape_default()),
            _ => shown.push(c),
        }
    }
    shown
}

/// The reply of an engine that runs in this process, where a panic is its crash.
pub fn unless_it_panics(run: impl FnOnce() -> Result<Reply, Error>) -> Result<Reply, Error> {
    catch_unwind(AssertUnwindSafe(run)).unwrap_or_else(|panic| {
        let message = panic.downcast_ref::<String>().map(String::as_str);
        let message = message
            .or(panic.downcast_ref().copied())
            .unwrap_or_default();
        Ok(Reply::Crash(Trouble::new("the engine panicked", message)))
    })
}
