//! The initial state: the program as written, after its silent steps (reading 27).

use lmno_budget::Limit;
use lmno_kernel::role::Timing;
use lmno_kernel::rule::Rule;
use lmno_syntax::ProgramExt;
use lmno_syntax::source::{Diagnostic, Diagnostics, Source};

use super::Lmntal;
use crate::{Error, Options};

impl Lmntal {
    /// This program with its process settled, so that an engine needs to know nothing of initial rules and requests.
    pub(super) fn settled(self, source: &Source, options: &Options) -> Result<Lmntal, Error> {
        let (written, budget) = (&self.parsed.program, options.budget());
        if !self.reducer.may_be_unsettled(written) {
            return Ok(self);
        }
        let refuse = |why: String| {
            let rules = written.all_rules();
            let first = rules.iter().min_by_key(|rule| rule.role.timing);
            let kind = match first.map(|rule| rule.role.timing) {
                Some(Timing::Initial(_)) => "`initial_ruleset`",
                _ => "the zero-step rules",
            };
            let span = first.and_then(|rule| self.parsed.span_of(rule));
            let refusal = Diagnostic::error(format!("{kind} must lead to exactly one final state"))
                .label(span.unwrap_or_default(), "the first of its rules");
            Err(Diagnostics::one(source, refusal.note(why)).into())
        };
        let only = match self.reducer.settled(written, &budget) {
            Ok(mut states) if states.len() == 1 => states.remove(0),
            Ok(states) => return refuse(format!("it leads to {}", states.len())),
            Err(Limit::Silent) => return refuse("its steps go round in a circle".into()),
            Err(limit) => return Err(limit.into()),
        };
        if only == self.reducer.key(written, &budget)? {
            return Ok(self);
        }
        let mut state = self.reducer.program(&only);
        self.in_written_order(&mut state.rules);
        let mut settled = self.moved(state);
        settled.unsettled = Some(written.clone());
        Ok(settled)
    }

    pub(super) fn in_written_order(&self, rules: &mut [Rule]) {
        let written = self.unsettled.as_ref().unwrap_or(&self.parsed.program);
        let written = written.all_rules();
        let position = |rule: &Rule| written.iter().position(|own| own == rule);
        rules.sort_by_cached_key(|rule| position(rule).unwrap_or(usize::MAX));
    }
}
