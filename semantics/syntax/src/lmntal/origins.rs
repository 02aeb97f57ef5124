//! Where each rule was written.

use lmno_kernel::renaming::Renaming;
use lmno_kernel::rule::{Rule, RuleParts};
use rustc_hash::FxHashMap;

use crate::source::{Source, Span};

/// Where a rule was written.
#[derive(Clone, Debug)]
pub struct Origin {
    /// The file of a module, or the text of a built-in rule. `None` is the program's own source.
    pub library: Option<Source>,
    pub span: Span,
    /// The written names of the links that were renamed in its body, since its head has them too (reading 5).
    pub reused: Renaming,
}

/// By address. Each rule is held, so that its address stays its own.
#[derive(Clone, Debug, Default)]
pub struct Origins(pub FxHashMap<usize, (Rule, Origin)>);

impl Origins {
    pub fn of(&self, rule: &Rule) -> Option<&Origin> {
        Some(&self.0.get(&rule.address())?.1)
    }

    /// A changed copy of `rule`, with the same origin.
    pub fn changed(&mut self, rule: &Rule, change: impl FnOnce(&mut RuleParts)) -> Rule {
        let mut parts = RuleParts::clone(rule);
        change(&mut parts);
        let copy = Rule::from(parts);
        if let Some(origin) = self.of(rule).cloned() {
            self.0.insert(copy.address(), (copy.clone(), origin));
        }
        copy
    }

    /// Takes in those of rules that were read from `library`.
    pub fn adopt(&mut self, mut others: Origins, library: &Source) {
        (others.0.values_mut()).for_each(|(_, origin)| origin.library = Some(library.clone()));
        self.0.extend(others.0);
    }
}
