//! A compiled program: what all threads share while it runs.

use lmno_semantics::program::Semantics;

use crate::compile::Code;
use crate::faults::Planted;
use crate::intern::Interner;
use crate::label::Labels;
use crate::rules::{RuleCopy, RuleSets};
use crate::state::Molecule;

/// The most nodes that one process may have.
pub const MOST_NODES: u32 = 1 << 22;

/// The rules and names of a program, and the values interned so far.
pub struct Machine {
    pub semantics: Semantics,
    pub fault: Planted,
    pub labels: Labels,
    pub codes: Vec<Code>,
    pub rules: RuleSets,
    pub molecules: Interner<Molecule>,
}

impl Machine {
    /// A machine with no rules yet.
    pub fn new(semantics: Semantics, fault: Planted) -> Machine {
        Machine {
            semantics,
            fault,
            labels: Labels::new(),
            codes: Vec::new(),
            rules: RuleSets::new(fault),
            molecules: Interner::default(),
        }
    }

    pub fn code(&self, rule: RuleCopy) -> &Code {
        &self.codes[rule.code as usize]
    }
}
