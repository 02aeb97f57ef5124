//! What a program means, and how far a search may go.

use std::fmt;
use std::path::PathBuf;
use std::time::Duration;

use lmno_budget::Budget;
use serde::{Deserialize, Serialize};

/// The three calculi.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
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

impl Calculus {
    /// Its name on the command line and in JSON.
    pub fn name(self) -> &'static str {
        match self {
            Calculus::Lmntal => "lmntal",
            Calculus::Qlmntal => "qlmntal",
            Calculus::Dhlmntal => "dhlmntal",
        }
    }
}

impl fmt::Display for Calculus {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}

/// Options of every question. Start from `Options::default()` and set what you need.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Options {
    /// `None` picks `dhlmntal` for a file that ends in `.dhl`, `qlmntal` for a program with a quantifier, and otherwise `lmntal`.
    pub calculus: Option<Calculus>,
    /// Take (R4) and (R5) steps at once, and do not count them.
    pub silent_connectors: bool,
    /// Give every membrane of a head an id atom in (NegCond).
    pub anchor_membranes: bool,
    /// Add SLIM's built-in rules, such as `1+2` to `3` in a body, and look for modules in its library too.
    pub builtin_rules: bool,
    /// The folders in which modules are looked for.
    pub include: Vec<PathBuf>,
    /// The most states that an exploration stores. `None` is a million, and also ends
    /// an exploration whose states keep growing or add up to very much.
    pub max_states: Option<usize>,
    /// The longest path that a run takes, and the most successors listed where there are endlessly many.
    /// `None` is 10,000 steps, or fewer of a large process, and 32 successors.
    pub max_steps: Option<usize>,
    /// The time allowed for one question.
    pub timeout: Option<Duration>,
    /// The bytes of memory that the process may hold before a question is given up.
    pub max_memory: Option<usize>,
    /// Threads for an exploration; `None` uses every core.
    pub threads: Option<usize>,
    /// Show how far a long search has come, if standard error is a terminal.
    pub progress: bool,
    /// The most choices of one search, if not the default.
    #[doc(hidden)]
    pub search: Option<u64>,
}

type Switch = fn(&mut Options) -> &mut bool;

/// The options that change what a program means, by the names that `contrast` knows them by.
pub(crate) const SWITCHES: [(&str, Switch); 2] = [
    ("anchor-membranes", |options| &mut options.anchor_membranes),
    ("silent-connectors", |options| {
        &mut options.silent_connectors
    }),
];

#[doc(hidden)]
impl Options {
    /// A copy with the changes that `change` makes.
    pub fn with(&self, change: impl FnOnce(&mut Options)) -> Options {
        let mut changed = self.clone();
        change(&mut changed);
        changed
    }

    /// The budget of one question. Its clock starts now.
    pub fn budget(&self) -> Budget {
        let budget = Budget::new(self.timeout, self.max_memory);
        (self.search).map_or(budget.clone(), |search| budget.with_search(search))
    }

    pub fn most_states(&self) -> usize {
        self.max_states.unwrap_or(1_000_000)
    }

    pub fn most_steps(&self) -> usize {
        self.max_steps.unwrap_or(10_000)
    }

    pub fn thread_count(&self) -> usize {
        self.threads
            .unwrap_or_else(|| std::thread::available_parallelism().map_or(1, usize::from))
            .max(1)
    }
}
