//! The side condition on the names of a copy.

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashSet};

use crate::error::{Checked, require};
use crate::name::Ident;
use crate::renaming::{Renaming, Variable};
use crate::rule::Rule;
use crate::term::Quantifier;
use crate::wellformed::well_spelled;

/// The names that a rule and the copies made so far have.
pub(super) struct Names(FxHashSet<Ident>);

impl Names {
    pub fn of(rule: &Rule) -> Names {
        Names(rule.variables().filter_map(Variable::name).collect())
    }

    /// Checks that `copy`, which `rule` makes for `quantifier`, gives just the variables `inside` a fresh name each.
    pub fn take(
        &mut self,
        (rule, quantifier): (&str, Quantifier),
        inside: &IndexSet<Variable, FxBuildHasher>,
        copy: &Renaming,
    ) -> Checked<()> {
        let must = |holds, why: &str| require(holds, rule, format_args!("on {quantifier} {why}"));
        let total = copy.0.len() == inside.len() && copy.0.keys().all(|v| inside.contains(v));
        must(
            total,
            "must rename just the links, contexts and labels of the copy",
        )?;
        new_variables(copy).try_for_each(|variable| well_spelled(rule, variable))?;
        let distinct = new_variables(copy).collect::<FxHashSet<Variable>>().len() == inside.len();
        let fresh = copy.0.values().all(|name| !self.0.contains(name));
        self.0.extend(copy.0.values());
        must(
            distinct && fresh,
            "needs fresh and distinct names for the copy",
        )
    }
}

pub(super) fn new_variables(renaming: &Renaming) -> impl Iterator<Item = Variable> {
    (renaming.0.iter()).map(|(variable, name)| variable.called(*name))
}
