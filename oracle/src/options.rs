//! What a program means, and how far a search may go.

use std::fmt;
use std::time::Duration;

use serde::{Deserialize, Serialize};

/// The three calculi.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize, clap::ValueEnum)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Calculus {
    /// LMNtal: (E1)–(E10) and (R1)–(R6).
    Lmntal,
    /// QLMNtal: LMNtal with quantifiers, (EQ), (RQ) and (R3').
    Qlmntal,
    /// Directed HyperFlatLMNtal.
    Dhlmntal,
}

impl fmt::Display for Calculus {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Calculus::Lmntal => "lmntal",
            Calculus::Qlmntal => "qlmntal",
            Calculus::Dhlmntal => "dhlmntal",
        })
    }
}

/// Options of every question. Start from `Options::default()` and set what you need.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Options {
    /// `None` picks `dhlmntal` for a file that ends in `.dhl`, `qlmntal` for a program with a quantifier, and otherwise `lmntal`.
    pub calculus: Option<Calculus>,
    /// Take (R4) and (R5) steps at once, and do not count them.
    pub silent_connectors: bool,
    /// Give every membrane of a head an id atom in (NegCond).
    pub anchor_membranes: bool,
    /// The most states that an exploration stores.
    pub max_states: usize,
    /// The longest path that a run takes, and the most successors listed where there are endlessly many.
    pub max_steps: Option<usize>,
    /// The time allowed for one question.
    pub timeout: Option<Duration>,
    /// The bytes of memory that the process may hold before a question is given up.
    pub max_memory: Option<usize>,
    /// Threads for an exploration; `None` uses every core.
    pub threads: Option<usize>,
}

impl Default for Options {
    fn default() -> Options {
        Options {
            calculus: None,
            silent_connectors: false,
            anchor_membranes: false,
            max_states: 200_000,
            max_steps: None,
            timeout: None,
            max_memory: None,
            threads: None,
        }
    }
}
