//! The reduction relation (Fig. 6 and Section 5.2). (R6) and (RQ) are in `rq.rs`.

use super::congruence::{move_connector, replay};
use super::eq::{replay_on_rule, rule_congruence};
use super::rq::{Application, Setting, r6, rq};
use super::whole::Whole;
use crate::derivation::{Completion, Derivation, RuleStep, Step, Transition};
use crate::error::{Checked, reject, require};
use crate::extension::complete;
use crate::premise::Premise;
use crate::program::{Program, Semantics};
use crate::role::Place;
use crate::rule::Rule;
use crate::term::{Kind, Term};
use crate::wellformed::well_formed;
use crate::world::World;
use lmno_budget::{Budget, deeper};

/// The conclusion of one rule of a derivation.
#[derive(Clone, Debug)]
pub struct Inference {
    pub source: Term,
    /// The rule on the arrow.
    pub label: Option<Rule>,
    pub target: Term,
}

/// A derivation with the terms that the checker computed for it.
#[derive(Clone, Debug)]
pub struct Examined {
    pub transition: Transition,
    pub semantics: Semantics,
    /// The conclusion of each element of the derivation's [`chain`](Derivation::chain).
    pub inferences: Vec<Inference>,
    /// The (R6) or (RQ) at its top, unless that is (R4) or (R5).
    pub application: Option<Application>,
    /// The top-level rules after it, but for those that it releases.
    pub(super) rules: Vec<Rule>,
}

impl Examined {
    /// The rule that it applies, as the state has it.
    pub fn rule(&self) -> Option<&Rule> {
        self.inferences.iter().find_map(|own| own.label.as_ref())
    }

    /// The first premise that is false.
    pub fn failed_premise(&self) -> Option<&Premise> {
        let premises = &self.application.as_ref()?.premises;
        Some(&premises.iter().find(|(_, holds)| !holds)?.0)
    }
}

/// A well-formed state, from which any number of steps can be checked.
pub struct Origin {
    pub(super) program: Program,
    pub(super) world: World,
    whole: Whole,
}

impl Origin {
    pub fn new(program: &Program) -> Checked<Origin> {
        well_formed(&program.process)?;
        Ok(Origin {
            program: program.clone(),
            world: World::of(program),
            whole: Whole::new(&program.process),
        })
    }
}

/// Checks everything but the premises of the (R6) or (RQ), whose verdicts it only records.
pub(super) fn examine(
    Origin {
        program,
        world,
        whole,
    }: &Origin,
    transition: Transition,
    semantics: Semantics,
    budget: &Budget,
) -> Checked<Examined> {
    let label = match transition.rule.map(|index| program.rules.get(index)) {
        Some(None) => return reject("R3", "names a rule that the program does not have"),
        label => label.flatten(),
    };
    label.map_or(Ok(()), |rule| well_formed(&Kind::Rule(rule.clone()).into()))?;
    let in_membrane = (transition.derivation.chain()).any(|d| matches!(d, Derivation::System(_)));
    let is_dormant = label.is_some_and(|rule| matches!(rule.role.place, Place::Module(_)));
    require(!is_dormant, "lmno-Load", "must load a module's rule first")?;
    let mut checker = Checker {
        whole: whole.clone(),
        rules: program.rules.clone(),
        system: label.filter(|rule| rule.role.place == Place::Everywhere),
        semantics,
        world,
        budget,
        inferences: Vec::new(),
        application: None,
    };
    checker.reduce(&transition.derivation, label.filter(|_| !in_membrane))?;
    checker.inferences.reverse();
    if let Some((index, rule)) = transition.rule.zip(label) {
        checker.rules[index] = after_use(rule, &checker.application);
    }
    Ok(Examined {
        transition,
        semantics,
        inferences: checker.inferences,
        application: checker.application,
        rules: checker.rules,
    })
}

/// The rule with the `uniq` tuples of this application in its history.
fn after_use(rule: &Rule, application: &Option<Application>) -> Rule {
    // The values go by the names of the instance's rule, which (E4) may have changed.
    let tuples = application
        .as_ref()
        .map(|Application { instance, .. }| instance.values.uniq_tuples(&instance.rule));
    rule.remembering(&tuples.unwrap_or_default())
}

struct Checker<'a> {
    whole: Whole,
    /// The top-level rules.
    rules: Vec<Rule>,
    /// The rule that the transition names, if that is a system rule.
    system: Option<&'a Rule>,
    semantics: Semantics,
    world: &'a World,
    budget: &'a Budget,
    inferences: Vec<Inference>,
    application: Option<Application>,
}

impl Checker<'_> {
    /// Rewrites the focus as `derivation` says, by the rule `label` if there is one.
    fn reduce(&mut self, derivation: &Derivation, label: Option<&Rule>) -> Checked<()> {
        let source = self.whole.focus.clone();
        let setting = Setting {
            semantics: self.semantics,
            world: self.world,
            meter: &self.budget.meter(),
        };
        deeper(|| match (derivation, label) {
            (Derivation::R1(premise), _) => self.r1(premise, label),
            (Derivation::R2(premise), None) => self.r2(premise),
            (Derivation::R2Local(premise), None) => self.r2_local(premise),
            (Derivation::R3(before, premise, after), _) => self.r3(before, premise, after, label),
            (Derivation::R3Prime(steps, premise), Some(rule)) => {
                self.r3_prime(steps, premise, rule)
            }
            (Derivation::R4, None) => self.r4(),
            (Derivation::R5, None) => self.r5(),
            (Derivation::R6(theta), Some(rule)) => {
                self.conclude("R6", r6(&source, rule, theta, setting)?)
            }
            (Derivation::Rq(theta), Some(rule)) => {
                self.conclude("RQ", rq(&source, rule, theta, setting)?)
            }
            (Derivation::System(premise), None) => self.system(premise),
            (Derivation::Whole(completion), None) => self.complete(*completion),
            (_, None) => reject(derivation.name(), "needs a rule on the arrow"),
            (_, Some(_)) => reject(derivation.name(), "takes no rule on the arrow"),
        })?;
        let target = self.whole.focus.clone();
        self.inferences.push(Inference {
            source,
            label: label.cloned(),
            target,
        });
        Ok(())
    }

    fn conclude(&mut self, rule: &str, application: Application) -> Checked<()> {
        self.whole
            .replace(rule, application.instance.target.clone())?;
        self.application = Some(application);
        Ok(())
    }

    fn reduce_below(
        &mut self,
        levels: usize,
        premise: &Derivation,
        label: Option<&Rule>,
    ) -> Checked<()> {
        let depth = self.whole.depth();
        self.whole.seek(depth + levels)?;
        self.reduce(premise, label)?;
        self.whole.seek(depth)
    }

    /// ```text
    ///          P --R--> P'
    /// (R1)  -----------------
    ///       P, Q --R--> P', Q
    /// ```
    /// QLMNtal keeps it only for steps with no rule on the arrow (reading 6).
    fn r1(&mut self, premise: &Derivation, label: Option<&Rule>) -> Checked<()> {
        let is_kept = !self.semantics.quantified || label.is_none();
        require(is_kept, "R1", "is not a rule of QLMNtal")?;
        let fits = self.whole.focus.operands().is_some();
        require(fits, "R1", "needs a process P, Q")?;
        self.reduce_below(1, premise, label)
    }

    /// ```text
    ///         P --> P'
    /// (R2)  ------------
    ///       {P} --> {P'}
    /// ```
    fn r2(&mut self, premise: &Derivation) -> Checked<()> {
        let fits = self.whole.focus.as_membrane().is_some();
        require(fits, "R2", "needs a process {P}")?;
        self.reduce_below(1, premise, None)
    }

    /// ```text
    ///          P --R--> P'
    /// (R2)  ------------------
    ///       {P, R} --> {P', R}
    /// ```
    fn r2_local(&mut self, premise: &Derivation) -> Checked<()> {
        let Kind::Membrane(m) = self.whole.focus.kind().clone() else {
            return reject("R2", "needs a process {P, R}");
        };
        let Some(rule) = m.contents.operands().and_then(|(_, last)| last.as_rule()) else {
            return reject("R2", "needs a process {P, R} with a rule R");
        };
        self.reduce_below(2, premise, Some(rule))?;
        let reduced = self.inferences.last().map(|premise| premise.target.clone());
        let rule = Kind::Rule(after_use(rule, &self.application)).into();
        self.whole.focus = m.around(Term::par(reduced.unwrap_or_default(), rule));
        Ok(())
    }

    /// ```text
    ///       Q ≡ P    P --R--> P'    P' ≡ Q'
    /// (R3)  -------------------------------
    ///                 Q --R--> Q'
    /// ```
    fn r3(
        &mut self,
        before: &[Step],
        premise: &Derivation,
        after: &[Step],
        label: Option<&Rule>,
    ) -> Checked<()> {
        replay(&mut self.whole, before, self.budget)?;
        self.reduce(premise, label)?;
        replay(&mut self.whole, after, self.budget)
    }

    /// ```text
    ///        R ≡ R'    P --R--> P'
    /// (R3')  ---------------------
    ///            P --R'--> P'
    /// ```
    fn r3_prime(&mut self, steps: &[RuleStep], premise: &Derivation, rule: &Rule) -> Checked<()> {
        require(self.semantics.quantified, "R3'", "is not a rule of LMNtal")?;
        let congruent = match premise {
            Derivation::Rq(_) => replay_on_rule(rule, steps, self.budget)?,
            _ => rule_congruence(rule, steps, self.budget)?,
        };
        self.reduce(premise, Some(&congruent))
    }

    /// (R4) `{X=Y, P} --> X=Y, {P}` if `X` and `Y` are free links of `{X=Y, P}`
    fn r4(&mut self) -> Checked<()> {
        let Some((target, Some(0))) = move_connector(&self.whole.focus, false) else {
            return reject("R4", "needs a process {X=Y, P} with X and Y free");
        };
        self.whole.focus = target;
        Ok(())
    }

    /// (R5) `X=Y, {P} --> {X=Y, P}` if `X` and `Y` are free links of `P`
    fn r5(&mut self) -> Checked<()> {
        let Some((target, Some(2))) = move_connector(&self.whole.focus, true) else {
            return reject("R5", "needs a process X=Y, {P} with X and Y free in P");
        };
        self.whole.focus = target;
        Ok(())
    }

    /// ```text
    ///                 P --R--> P'
    /// (lmno-System)  --------------   R is a system rule
    ///                 {P} --> {P'}
    /// ```
    fn system(&mut self, premise: &Derivation) -> Checked<()> {
        let fits = self.whole.focus.as_membrane().is_some() && self.system.is_some();
        require(fits, "lmno-System", "needs a process {P} and a system rule")?;
        self.reduce_below(1, premise, self.system)
    }

    /// A step of the whole state, which changes the top-level rules too.
    fn complete(&mut self, completion: Completion) -> Checked<()> {
        let name = completion.name();
        require(self.whole.depth() == 0, name, "needs the whole state")?;
        let (process, rules) = (self.whole.focus.clone(), std::mem::take(&mut self.rules));
        let after = complete(completion, &Program { process, rules }.joined(), self.world)?;
        let Program { process, rules } = Program::ending_in_rules(&after);
        self.rules = rules;
        self.whole.replace(name, process)
    }
}
