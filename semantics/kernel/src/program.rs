//! Programs, and the choices that fix what they mean.

use rustc_hash::FxHashMap;

use crate::rule::Rule;
use crate::term::{Kind, Term};

/// A process and the top-level rules that rewrite it (Section 2.1). Every state of a run is one.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Program {
    /// Holds rules only inside membranes.
    pub process: Term,
    pub rules: Vec<Rule>,
}

impl Program {
    /// The process followed by the rules, as one term.
    pub fn joined(&self) -> Term {
        let process = (!self.process.is_null()).then(|| self.process.clone());
        let rules = (self.rules.iter()).map(|rule| Kind::Rule(rule.clone()).into());
        Term::list(process.into_iter().chain(rules))
    }

    /// The rules that stand last in `term`, and the process before them.
    pub fn ending_in_rules(term: &Term) -> Program {
        let (mut process, mut rules, null) = (term, Vec::new(), Term::null());
        loop {
            let (front, last) = process.operands().unwrap_or((&null, process));
            let Some(rule) = last.as_rule() else { break };
            rules.push(rule.clone());
            process = front;
        }
        rules.reverse();
        let process = process.clone();
        Program { process, rules }
    }

    /// Whether the two have the very same process, and the same rules in any order.
    pub fn same_as(&self, other: &Program) -> bool {
        if self == other {
            return true;
        }
        let mut balance: FxHashMap<&Rule, isize> = FxHashMap::default();
        for (rules, sign) in [(&self.rules, 1), (&other.rules, -1)] {
            for rule in rules {
                *balance.entry(rule).or_default() += sign;
            }
        }
        self.process == other.process && balance.values().all(|count| *count == 0)
    }
}

/// Which reduction relation holds between programs.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Semantics {
    /// QLMNtal, with (RQ) and (R3'), rather than LMNtal, with (R1) and (R6).
    pub quantified: bool,
    /// Whether (NegCond) gives an id atom to every membrane of a head, not only those with a context.
    pub anchor_membranes: bool,
    /// Whether (R4) and (R5) steps are taken at once and not counted.
    pub silent_connectors: bool,
}
