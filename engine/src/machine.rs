//! A compiled program: what all threads share while it runs.

use lmno_kernel::program::{Program, Semantics};
use lmno_kernel::rule::Rule;

use crate::Declined;
use crate::compile::{Code, Reader};
use crate::faults::Planted;
use crate::graph::Graph;
use crate::intern::Interner;
use crate::label::Labels;
use crate::molecule::Molecule;
use crate::rules::{RuleCopy, RuleSets};

/// The most nodes that one process may have.
pub const MOST_NODES: u32 = 1 << 22;

/// The rules and names of a program, and the values interned so far.
pub struct Machine {
    pub semantics: Semantics,
    pub fault: Planted,
    pub labels: Labels,
    pub codes: Vec<Code>,
    /// Heads and guards that are matched, and never fired.
    pub propositions: Vec<Code>,
    pub rules: RuleSets,
    pub molecules: Interner<Molecule>,
}

impl Machine {
    /// The machine for the rules of `program`, and its process in normal form.
    pub fn load(
        program: &Program,
        propositions: &[Rule],
        semantics: Semantics,
        fault: Planted,
    ) -> Result<(Machine, Graph), Declined> {
        let mut reader = Reader::new(semantics, fault);
        let mut graph = reader.program(program)?;
        let propositions = propositions
            .iter()
            .map(|rule| Code::head(rule, &mut reader));
        let machine = Machine {
            propositions: propositions.collect::<Result<_, _>>()?,
            semantics,
            fault,
            labels: reader.labels,
            codes: reader.codes,
            rules: reader.rules,
            molecules: Interner::default(),
        };
        graph.normalise(semantics.silent_connectors, &machine, &mut Vec::new());
        Ok((machine, graph))
    }

    pub fn code(&self, rule: RuleCopy) -> &Code {
        &self.codes[rule.code as usize]
    }
}
