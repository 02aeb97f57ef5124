//! What a certificate can claim, the last comparison of each proof, and the statement in words.

use lmno_budget::Budget;

use crate::check::{self, Examined, Proved, Refuted};
use crate::derivation::{Derivation, RuleStep, Step, Transition};
use crate::error::{Checked, wrong};
use crate::extension::hyperlinks::eh;
use crate::program::{Program, Semantics};
use crate::rule::Rule;
use crate::term::Term;

/// States, and steps between them.
pub struct Steps {
    pub semantics: Semantics,
    pub states: Vec<Program>,
    /// Each from one state to another, by their indices.
    pub steps: Vec<(usize, usize, Proved)>,
}

/// A match of one of a program's rules, with a premise that is false.
pub struct Refutation {
    pub program: Program,
    pub refuted: Refuted,
}

/// `left ≡ right`. Only [`Congruence::check`] makes one.
pub struct Congruence(Term, Vec<Step>, Term);

/// Two rules that lead, each by its steps, to the same rule. Only [`RuleCongruence::check`] makes one.
pub struct RuleCongruence([(Rule, Vec<RuleStep>); 2]);

impl Steps {
    /// Replays each transition from its source, and compares where it ends.
    pub fn check(
        states: Vec<Program>,
        transitions: Vec<(usize, usize, Transition)>,
        semantics: Semantics,
        budget: &Budget,
    ) -> Checked<Steps> {
        let check = |(from, to, transition): (usize, usize, Transition)| {
            let Some((source, target)) = states.get(from).zip(states.get(to)) else {
                return wrong("no such state");
            };
            let proved = check::transition(source, transition, semantics, budget)?;
            match proved.target() {
                end if same_state(end, target) => Ok((from, to, proved)),
                end => wrong(format!(
                    "the derivation ends at `{end}`, not at the state that it names"
                )),
            }
        };
        let numbered = (1..).zip(transitions);
        let steps =
            numbered.map(|(n, t)| check(t).map_err(|e| e.within(format_args!("transition {n}"))));
        let steps = steps.collect::<Checked<_>>()?;
        Ok(Steps {
            semantics,
            states,
            steps,
        })
    }

    /// One line for each step. Its right side has the rules that the step adds.
    pub fn statements(&self) -> Vec<String> {
        let line = |(from, to, step): &(usize, usize, Proved)| {
            let (whole, by) = (&step.inferences[0], by(step));
            let silently = if step.is_silent() && step.application.is_some() {
                ", silently"
            } else {
                ""
            };
            let (p, q) = (side(&whole.source), side(&whole.target));
            let after = step
                .transition
                .rule
                .map(|index| &step.target().rules[index]);
            let changed = after.filter(|after| Some(*after) != step.rule());
            let becomes = changed.map_or(String::new(), |rule| format!(", which becomes {rule}"));
            format!(
                "state {from} → state {to}:  {p}  →  {q}  by {by}{becomes}{silently}{}",
                switches(step)
            )
        };
        self.steps.iter().map(line).collect()
    }
}

/// Whether the two are [the same](Program::same_as) but for (lmno-EH).
pub fn same_state(state: &Program, other: &Program) -> bool {
    let renamed = || Program::ending_in_rules(&eh(&state.joined(), &other.process));
    state.same_as(other) || renamed().same_as(other)
}

impl Refutation {
    /// The process, the part of it that the rule matches, and the premise that fails.
    pub fn statement(&self) -> String {
        let (step, premise) = (&self.refuted, self.refuted.premise());
        let [whole, redex] =
            [0, step.inferences.len() - 1].map(|at| side(&step.inferences[at].source));
        let (by, switches) = (by(step), switches(step));
        format!("one match in {whole} is no step by {by}{switches}:  {premise} fails at {redex}")
    }
}

/// A process, in parentheses if it is a rule.
pub(crate) fn side(process: &Term) -> String {
    match process.as_rule() {
        Some(rule) => format!("({rule})"),
        None => process.to_string(),
    }
}

/// The axiom of a step, and the rule that it applies.
fn by(step: &Examined) -> String {
    let axiom = step.transition.derivation.chain().last();
    let axiom = axiom.map_or("", Derivation::name);
    match (step.rule(), &step.inferences[0].label) {
        (Some(rule), Some(_)) => format!("({axiom}) with {rule}"),
        (Some(rule), None) => format!("({axiom}), in a membrane, with {rule}"),
        (None, _) => format!("({axiom})"),
    }
}

/// The switches of the semantics under which a step was checked.
fn switches(step: &Examined) -> String {
    let anchored = step
        .semantics
        .anchor_membranes
        .then_some(", membranes anchored");
    let silent = step
        .semantics
        .silent_connectors
        .then_some(", connectors silent");
    anchored.into_iter().chain(silent).collect()
}

impl Congruence {
    pub fn check(left: Term, steps: Vec<Step>, right: Term, budget: &Budget) -> Checked<Self> {
        match check::congruence(&left, &steps, budget)? {
            end if eh(&end, &right) == right => Ok(Congruence(left, steps, right)),
            end => wrong(format_args!("the steps end at `{end}`, not at `{right}`")),
        }
    }

    pub fn parts(&self) -> (&Term, &[Step], &Term) {
        (&self.0, &self.1, &self.2)
    }

    pub fn statement(&self) -> String {
        format!("{}  ≡  {}", side(&self.0), side(&self.2))
    }
}

impl RuleCongruence {
    pub fn check(sides: [(Rule, Vec<RuleStep>); 2], budget: &Budget) -> Checked<Self> {
        let end =
            |(rule, steps): &(Rule, Vec<RuleStep>)| check::rule_congruence(rule, steps, budget);
        match (end(&sides[0])?, end(&sides[1])?) {
            (left, right) if left == right => Ok(RuleCongruence(sides)),
            (left, right) => wrong(format!(
                "the steps end at two rules, `{left}` and `{right}`"
            )),
        }
    }

    pub fn sides(&self) -> &[(Rule, Vec<RuleStep>); 2] {
        &self.0
    }

    pub fn statement(&self) -> String {
        format!("({})  ≡  ({})", self.0[0].0, self.0[1].0)
    }
}
