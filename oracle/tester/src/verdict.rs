//! What came of one program.

use std::fmt;

use lmno_budget::Limit;
use lmno_space::Error;
use serde::{Deserialize, Serialize};

/// The sign of a missing step by (R4) or (R5).
pub(crate) const CONNECTOR_STEP: &str = "a connector's step";

/// How an engine's answer stands to the oracle's.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Verdict {
    Agrees,
    MissingStep,
    InventedStep,
    CountedTwice,
    WrongFinalState,
    IllFormedOutput,
    Crash,
    Timeout,
    Declined,
    OracleUndecided,
}

impl Verdict {
    /// Whether the engine is at fault.
    pub fn is_failure(self) -> bool {
        self != Verdict::Agrees && !self.is_skipped()
    }

    /// Whether the program showed nothing about the engine, good or bad.
    pub fn is_skipped(self) -> bool {
        matches!(self, Verdict::Declined | Verdict::OracleUndecided)
    }
}

impl fmt::Display for Verdict {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Verdict::Agrees => "agrees",
            Verdict::MissingStep => "missing step",
            Verdict::InventedStep => "invented step",
            Verdict::CountedTwice => "one state counted twice",
            Verdict::WrongFinalState => "wrong final state",
            Verdict::IllFormedOutput => "ill-formed output",
            Verdict::Crash => "crash",
            Verdict::Timeout => "time-out",
            Verdict::Declined => "declined",
            Verdict::OracleUndecided => "oracle undecided",
        })
    }
}

/// One of an engine's ways of running a program.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Way {
    /// Such as `--nd`. Empty for an engine that has only one, and for a failure of its compiler.
    pub mode: String,
    /// Names the set of flags. Empty if there is only one.
    pub flags: String,
}

/// How to see a failure without lmno.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Transcript {
    /// Shell commands, for which the program is in `bug.lmn` or `bug.dhl`.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub commands: Vec<String>,
    /// The start of what the last of them prints.
    #[serde(default, skip_serializing_if = "String::is_empty")]
    pub output: String,
}

/// How a failure looks from outside.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Symptom {
    pub verdict: Verdict,
    /// Which of the engine's ways of running it was, if it has several.
    pub mode: String,
    /// A few words that do not depend on the program, such as a signal's name. May be empty.
    pub sign: String,
}

impl Symptom {
    /// The same in words, but an agreement without its mode.
    pub fn in_short(&self) -> String {
        match self.verdict {
            Verdict::Agrees => self.verdict.to_string(),
            _ => self.to_string(),
        }
    }
}

impl fmt::Display for Symptom {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}", self.verdict)?;
        if !self.mode.is_empty() {
            write!(f, " ({})", self.mode)?;
        }
        if !self.sign.is_empty() {
            write!(f, ": {}", self.sign)?;
        }
        Ok(())
    }
}

/// A verdict with its grounds.
#[derive(Clone, Debug)]
pub struct Outcome {
    pub symptom: Symptom,
    /// Lines for the reader.
    pub explanation: Vec<String>,
    /// The oracle's states from the initial one to where the engine went wrong.
    pub path: Vec<usize>,
    /// The oracle's steps that follow the path and bear out the verdict.
    pub steps: Vec<usize>,
    /// The states that the engine has in place of the initial one, or of the end of the first of those steps.
    pub instead: Vec<String>,
    /// If the engine runs under several sets of flags: those with this symptom, and the others.
    pub flags: Vec<String>,
    pub other_flags: Vec<String>,
    /// A known weakness of the engine that the program meets.
    pub cause: Option<&'static str>,
    pub transcript: Transcript,
}

impl Outcome {
    /// A verdict that rests on no step of the oracle.
    pub fn new(verdict: Verdict, sign: impl Into<String>) -> Outcome {
        Outcome {
            symptom: Symptom {
                verdict,
                mode: String::new(),
                sign: sign.into(),
            },
            explanation: Vec::new(),
            path: Vec::new(),
            steps: Vec::new(),
            instead: Vec::new(),
            flags: Vec::new(),
            other_flags: Vec::new(),
            cause: None,
            transcript: Transcript::default(),
        }
    }

    /// The outcome for an error that only leaves one program undecided. Any other is passed on.
    pub fn undecided(error: Error) -> Result<Outcome, Error> {
        match error {
            Error::Undecided(limit) if limit != Limit::Interrupted => {
                Ok(Outcome::new(Verdict::OracleUndecided, limit.to_string()))
            }
            error => Err(error),
        }
    }

    /// The same with one more line of explanation.
    pub fn because(mut self, line: impl Into<String>) -> Outcome {
        self.explanation.push(line.into());
        self
    }

    /// The first way in which it shows.
    pub fn way(&self) -> Way {
        Way {
            mode: self.symptom.mode.clone(),
            flags: self.flags.first().cloned().unwrap_or_default(),
        }
    }

    pub fn verdict(&self) -> Verdict {
        self.symptom.verdict
    }
}
