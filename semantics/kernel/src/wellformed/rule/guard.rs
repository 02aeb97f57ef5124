//! The conditions on a guard (readings 10 and 14).

use rustc_hash::FxHashSet;

use super::{Place, Survey};
use crate::guard::{Constraint, Expression};
use crate::name::Ident;
use crate::renaming::Variable;
use crate::wellformed::Condition::*;
use crate::wellformed::{Condition, MAX_EXPRESSION_DEPTH, Report};
use lmno_budget::deeper;

impl Survey<'_> {
    /// Checks each constraint's modes, in order.
    pub(super) fn guard(&mut self, guard: &[Constraint], report: &mut Report) {
        let mut unlike = Vec::new();
        let mut assigned = FxHashSet::default();
        for constraint in guard {
            match constraint {
                Constraint::Type(_, x) | Constraint::Assign(_, x) => expression(x, 0, report),
                Constraint::Compare(_, x, y) => {
                    [x, y].iter().for_each(|e| expression(e, 0, report))
                }
                Constraint::New(_, attribute) => attribute.iter().for_each(|a| report.atom_name(a)),
                Constraint::Uniq(_) => {}
                Constraint::Unlike(name, template) => {
                    let untyped = self.is_in_head(*name) && self.is_typed(*name) == Some(false);
                    report.require(untyped, NegatedTyped, Some(Variable::Context(*name)));
                    self.outside_quantifiers(*name, report);
                    unlike.push(template);
                    continue;
                }
            }
            for input in constraint.inputs() {
                let determined = self.is_in_head(input) || assigned.contains(&input);
                self.constrain(input, determined, Undetermined, report);
            }
            if let Some(output) = constraint.output() {
                let open = !self.is_in_head(output) && assigned.insert(output);
                self.constrain(output, open, AssignedTwice, report);
                let unary = self
                    .contexts
                    .get(&output)
                    .is_none_or(|first| first.links.len() == 1);
                report.require(unary, ContextForms, Some(Variable::Context(output)));
            }
        }

        let mut taken: FxHashSet<_> = self
            .constrained
            .iter()
            .copied()
            .map(Variable::Context)
            .collect();
        for template in unlike {
            let mut survey = Survey::default();
            survey.templates(vec![(template, Place::UNLIKE)], report);
            survey.occurrences(report);
            for variable in survey.uses.into_keys() {
                let own = !self.uses.contains_key(&variable) && taken.insert(variable);
                report.require(own, NegatedShares, Some(variable));
            }
        }
    }

    /// Records an input or an output of a constraint, whose mode must hold.
    fn constrain(&mut self, name: Ident, mode: bool, condition: Condition, report: &mut Report) {
        let variable = Some(Variable::Context(name));
        report.require(mode, condition, variable);
        report.require(
            self.is_typed(name) != Some(false),
            TypedWithoutLinks,
            variable,
        );
        self.outside_quantifiers(name, report);
        report.spelling(Variable::Context(name));
        self.constrained.insert(name);
    }

    fn outside_quantifiers(&self, name: Ident, report: &mut Report) {
        let variable = Variable::Context(name);
        let uses = self.uses.get(&variable);
        let outside = uses.is_none_or(|uses| uses.chain.is_none() && uses.one_chain);
        report.require(outside, GuardUnderQuantifier, Some(variable));
    }

    fn is_in_head(&self, context: Ident) -> bool {
        let uses = self.uses.get(&Variable::Context(context));
        uses.is_some_and(|uses| uses.in_head > 0)
    }
}

/// Checks an expression that lies under `depth` operators.
fn expression(e: &Expression, depth: usize, report: &mut Report) {
    deeper(|| match e {
        _ if depth > MAX_EXPRESSION_DEPTH => report.require(false, DeepExpression, None),
        Expression::Context(_) => {}
        Expression::Constant(name) => report.atom_name(name),
        Expression::Unary(_, x) => expression(x, depth + 1, report),
        Expression::Binary(_, x, y) => [x, y].iter().for_each(|e| expression(e, depth + 1, report)),
    })
}
