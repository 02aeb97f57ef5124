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
    /// Separates the top-level rules of `term` from the rest.
    pub fn split(term: &Term) -> Program {
        let rule = |item: &Term| match item.kind() {
            Kind::Rule(rule) => Some(rule.clone()),
            _ => None,
        };
        // The rules mostly stand last, and the process before them can be shared as it is.
        let mut front = term;
        while let Kind::Par(p, q) = front.kind()
            && rule(q).is_some()
        {
            front = p;
        }
        let process = match front.is_list_of(|item| rule(item).is_none()) {
            true => front.clone(),
            false => Term::list(front.items().filter(|item| rule(item).is_none()).cloned()),
        };
        Program {
            process,
            rules: term.items().filter_map(rule).collect(),
        }
    }

    /// The process followed by the rules, as one term.
    pub fn joined(&self) -> Term {
        let process = (!self.process.is_null()).then(|| self.process.clone());
        let rules = self
            .rules
            .iter()
            .map(|rule| Kind::Rule(rule.clone()).into());
        Term::list(process.into_iter().chain(rules))
    }

    /// Whether the two have the very same process, and the same rules in any order.
    pub fn same_as(&self, other: &Program) -> bool {
        let mut balance: FxHashMap<&Rule, isize> = FxHashMap::default();
        self.rules
            .iter()
            .for_each(|rule| *balance.entry(rule).or_default() += 1);
        other
            .rules
            .iter()
            .for_each(|rule| *balance.entry(rule).or_default() -= 1);
        self.process == other.process && balance.values().all(|count| *count == 0)
    }

    /// Every rule of the program: at the top, in membranes, and in other rules' bodies.
    pub fn all_rules(&self) -> Vec<Rule> {
        let rules_in = |term: &Term| -> Vec<Rule> {
            let rules = term.parts().filter_map(|part| match part.kind() {
                Kind::Rule(rule) => Some(rule.clone()),
                _ => None,
            });
            rules.collect()
        };
        let mut rules = [self.rules.clone(), rules_in(&self.process)].concat();
        let mut next = 0;
        while let Some(rule) = rules.get(next) {
            rules.extend(rules_in(&rule.body));
            next += 1;
        }
        rules
    }

    /// Whether any rule has a quantifier, which makes the program QLMNtal.
    pub fn has_quantifier(&self) -> bool {
        self.all_rules().iter().any(Rule::has_quantifier)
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
