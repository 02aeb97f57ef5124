//! What a step depends on beyond the process that it rewrites. In the paper's language, nothing.

use crate::guard::Census;
use crate::name::Symbol;
use crate::program::Program;
use crate::role::{Place, Timing};
use crate::rule::Rule;

/// The hyperlinks of a whole state, and the rules that belong to no membrane.
#[derive(Clone, Debug, Default)]
pub struct World {
    pub census: Census,
    /// The system rules, the modules' rules and the initial rules.
    rules: Vec<Rule>,
}

impl World {
    pub fn of(state: &Program) -> World {
        let rules = state.rules.iter().filter(|rule| rule.role.is_top_level());
        World {
            census: Census::of(&state.joined()),
            rules: rules.cloned().collect(),
        }
    }

    /// The rules that work in every membrane.
    pub fn system_rules(&self) -> impl Iterator<Item = &Rule> {
        (self.rules.iter()).filter(|rule| rule.role.place == Place::Everywhere)
    }

    /// The rules of a module, if the program has it.
    pub fn module(&self, name: Symbol) -> impl Iterator<Item = &Rule> {
        (self.rules.iter()).filter(move |rule| rule.role.place == Place::Module(name))
    }

    /// Whether the program has any module.
    pub fn has_modules(&self) -> bool {
        (self.rules.iter()).any(|rule| matches!(rule.role.place, Place::Module(_)))
    }

    /// Whether initial rules are still building the state.
    pub fn is_starting(&self) -> bool {
        (self.rules.iter()).any(|rule| matches!(rule.role.timing, Timing::Initial(_)))
    }
}
