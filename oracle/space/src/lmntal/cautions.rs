//! What every command warns of: a text that seldom means what its author thinks, and arithmetic that is left undone.

use std::time::Duration;

use indexmap::IndexSet;
use lmno_budget::Budget;
use lmno_kernel::name::Name;
use lmno_kernel::program::Program;
use lmno_kernel::rule::Rule;
use lmno_reduction::{Cause, Ports, Reducer};
use lmno_syntax::source::{Caution, Diagnostic};
use lmno_syntax::{missing_builtin_rules, place_of_operator};

use super::Lmntal;

/// The search for a built-in step ends when the states that it has found are this many bytes, or after this long.
const MOST_BYTES: usize = 20_000;
const MOST_TIME: Duration = Duration::from_secs(2);
const MOST_SUCCESSORS: usize = 64;

impl Lmntal {
    /// Each with a short name for its kind.
    pub fn cautions(&self) -> Vec<Caution> {
        let mut cautions = self.parsed.cautions.clone();
        cautions.extend(self.builtin_step().map(|(operator, is_certain)| {
            let would = if is_certain { "would have applied" } else { "may apply" };
            let warning = Diagnostic::warning(format!("a built-in rule for `{operator}` {would}, but those are off"))
                .note("outside a guard an operator is a plain atom; --builtin-rules computes it, as LaViT does by default");
            let place = self.spelling.source().and_then(|source| place_of_operator(source, operator));
            ("builtin-rules", place.into_iter().fold(warning, |warning, span| warning.label(span, "")))
        }));
        cautions
    }

    /// An operator whose built-in rule takes a step that the program's own rules do not, and whether that was seen.
    ///
    /// Up to the first such step, the states with and without those rules are the same.
    fn builtin_step(&self) -> Option<(&'static str, bool)> {
        let mut program = self.parsed.program.clone();
        let builtin = missing_builtin_rules(&program);
        let suspect = first_suspect(&program, &builtin)?;
        program
            .rules
            .extend(builtin.iter().map(|(_, rule)| rule.clone()));
        let operator = |cause: &Cause| {
            let is_cause = |rule: &Rule| matches!(cause, Cause::Rule(own) if own == rule);
            Some(builtin.iter().find(|(_, rule)| is_cause(rule))?.0)
        };
        let reducer = Reducer::new(&program, self.reducer.semantics());
        let budget = Budget::new(Some(MOST_TIME), None).with_search(100_000);
        let mut states = IndexSet::<_>::from_iter(reducer.key(&program, &budget));
        let (mut next, mut bytes, mut is_complete) = (0, 0, !states.is_empty());
        while let Some(state) = states.get_index(next).filter(|_| bytes <= MOST_BYTES) {
            let (moves, limit) = reducer.moves(state, MOST_SUCCESSORS, 2, &budget);
            let is_own = |key| {
                moves
                    .iter()
                    .any(|(own, cause)| own == key && operator(cause).is_none())
            };
            if let Some(found) = moves
                .iter()
                .find_map(|(key, cause)| operator(cause).filter(|_| !is_own(key)))
            {
                return Some((found, true));
            }
            for (key, _) in moves {
                let size = key.len();
                bytes += if states.insert(key) { size } else { 0 };
            }
            (next, is_complete) = (next + 1, is_complete && limit.is_none());
        }
        (!is_complete || next < states.len()).then_some((suspect, false))
    }
}

/// The first operator whose operands may be numbers, for all that the text shows.
fn first_suspect(program: &Program, builtin: &[(&'static str, Rule)]) -> Option<&'static str> {
    let first = builtin.first()?.0;
    let Some(mut ports) = Ports::of(program) else {
        return Some(first);
    };
    let mut operators = builtin.iter().map(|(operator, _)| *operator);
    operators.find(|operator| {
        let mut may_be_number = |at| ports.may_hold_number(&Name::symbol(operator), 3, at);
        may_be_number(1) && (may_be_number(0) || ["<<", ">>"].contains(operator))
    })
}
