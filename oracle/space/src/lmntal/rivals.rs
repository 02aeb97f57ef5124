//! Two rule sets of LMNtal or QLMNtal, for `compare`.

use fastrand::Rng;
use indexmap::IndexSet;
use lmno_budget::{Budget, Limit};
use lmno_congruence::decide::{self, Method, Prover, Verdict};
use lmno_figures::tree::Phrase;
use lmno_kernel::claim::RuleCongruence;
use lmno_kernel::guard::Constraint;
use lmno_kernel::program::Program;
use lmno_kernel::role::{Place, Timing};
use lmno_kernel::rule::{Rule, RuleParts};
use lmno_kernel::term::{Kind, Quantity, Term};
use lmno_reduction::{Cause, Processes, Signature};
use lmno_syntax::source::Source;
use lmno_syntax::{ProgramExt, TermExt, parse, parse_template};

use super::Lmntal;
use super::samples::{Samples, Sketch};
use crate::Error;
use crate::interface::claim::{Claim, own};
use crate::interface::rivals::{Enumeration, Rival, Rivals, Trial};
use crate::interface::system::{Key, System};

pub(super) struct Pair<'a> {
    programs: [&'a Lmntal; 2],
    /// Their own rules, and the same without their names.
    rules: [Vec<Rule>; 2],
    bare: [Vec<Rule>; 2],
    /// A program has only the built-in rules and modules that it mentions. Here both have those of either.
    borrowed: IndexSet<Rule>,
    signature: Signature,
    samples: Samples,
}

/// A rule without its history, and unless it is to stay `named`, without its name.
fn bare(rule: &Rule, named: bool) -> Rule {
    if rule.history.is_empty() && (named || rule.name.is_none()) {
        return rule.clone();
    }
    Rule::from(RuleParts {
        name: rule.name.filter(|_| named),
        history: Default::default(),
        ..RuleParts::clone(rule)
    })
}

fn read(process: &str) -> Result<Term, Error> {
    Ok(parse(&Source::new("process", process))?)
}

impl<'a> Pair<'a> {
    /// The processes are over the atoms and membranes of `over`, or else of the programs' rules.
    pub fn new(programs: [&'a Lmntal; 2], over: Option<&Source>) -> Result<Pair<'a>, Error> {
        let [(a, old), (b, new)]: [(Vec<Rule>, Vec<Rule>); 2] = programs.map(|own| {
            let rules = own.parsed.program.rules.iter().cloned();
            rules.partition(|rule| own.is_borrowed(rule))
        });
        let (rules, mut signature) = ([old, new], Signature::default());
        match over {
            Some(over) => signature.add_term(&parse_template(over)?),
            None => rules
                .iter()
                .flatten()
                .for_each(|rule| signature.add_rule(rule)),
        }
        Ok(Pair {
            programs,
            bare: rules
                .each_ref()
                .map(|own| own.iter().map(|rule| bare(rule, false)).collect()),
            borrowed: a.into_iter().chain(b).collect(),
            samples: Samples::new(rules.concat(), &signature, over.is_some()),
            rules,
            signature,
        })
    }

    /// The two rules, unless even equal rules could take different steps here: by reading 4, a
    /// link that leaves a membrane of the head is read differently in the two calculi.
    fn comparable(&self, [old, new]: [usize; 2]) -> Option<[&Rule; 2]> {
        let rules = [&self.bare[0][old], &self.bare[1][new]];
        let [a, b] = self.programs.map(|own| own.reducer.semantics());
        let has_context = |rule: &Rule| rule.head.parts().any(Term::is_untyped_context);
        let is_flat = |rule: &Rule| {
            let (process, rules) = (Term::null(), vec![rule.clone()]);
            !Program { process, rules }
                .all_rules()
                .iter()
                .any(has_context)
        };
        let silent = a.silent_connectors == b.silent_connectors;
        (rules[0].role == rules[1].role
            && (a == b || silent && is_flat(rules[0]) && !rules[0].has_quantifier()))
        .then_some(rules)
    }
}

impl Rivals for Pair<'_> {
    fn rules(&self, side: usize) -> Vec<Rival> {
        let program = self.programs[side];
        let rival = |rule: &Rule| Rival {
            name: program.spelling.name(&Cause::Rule(rule.clone())),
            steps: rule.role.timing == Timing::Counted
                && !matches!(rule.role.place, Place::Module(_)),
            is_plain: rule.role.is_plain(),
            remembers: rule
                .guard
                .iter()
                .any(|own| matches!(own, Constraint::Uniq(_))),
        };
        self.rules[side].iter().map(rival).collect()
    }

    fn differ_in_membranes(&self) -> bool {
        let [old, new] = self.programs.map(|own| {
            let parts = own.parsed.program.process.parts();
            IndexSet::<&Rule>::from_iter(parts.filter_map(Term::as_rule))
        });
        old != new
    }

    fn are_same(&self, rules: [usize; 2]) -> bool {
        self.comparable(rules).is_some_and(|[old, new]| old == new)
    }

    fn prove(&self, rules: [usize; 2], budget: &Budget) -> Result<Option<Box<dyn Claim>>, Error> {
        // A rule with a negative bound may take fewer steps than a congruent one (reading 25).
        let is_negative = |part: &Term| match part.kind() {
            Kind::Quantified(q, _) => matches!(q.quantity, Quantity::Cardinality(..0, _)),
            _ => false,
        };
        let is_fair = |rule: &&Rule| !rule.head.parts().chain(rule.body.parts()).any(is_negative);
        let Some([old, new]) = self
            .comparable(rules)
            .filter(|both| both.iter().all(is_fair))
        else {
            return Ok(None);
        };
        let method = Method {
            by: Some(Prover::Planner),
            without: &[],
            with: &[],
        };
        let Ok(Verdict::Congruent([down, up])) = decide::rules(old, new, method, budget) else {
            return Ok(None);
        };
        let proof = RuleCongruence::check([(old.clone(), down), (new.clone(), up)], budget);
        Ok(Some(Box::new(proof.map_err(own)?)))
    }

    fn sample(&self, side: usize, rule: usize, plain: bool, dice: &mut Rng) -> Option<String> {
        let process = self.samples.sample(&self.bare[side][rule], plain, dice)?;
        Some(process.to_string())
    }

    fn size(&self, process: &str) -> usize {
        read(process).map_or(0, |process| process.parts().count())
    }

    fn smaller(&self, process: &str) -> Box<dyn Iterator<Item = String> + '_> {
        let smaller = Sketch::of(&read(process).unwrap_or_default()).smaller();
        Box::new(
            smaller
                .filter(|own| self.samples.allows(own))
                .map(|own| own.to_string()),
        )
    }

    fn trial(&self, side: usize, process: &str) -> Result<Box<dyn Trial + '_>, Error> {
        let (base, mut program) = (self.programs[side], Program::split(&read(process)?));
        let rules = Vec::from_iter(self.rules[side].iter().chain(&self.borrowed).cloned());
        program.rules.extend(rules.iter().cloned());
        // The rules stay compiled, unless the process may have to load a module.
        let loads = rules
            .iter()
            .any(|rule| matches!(rule.role.place, Place::Module(_)));
        Ok(Box::new(Started {
            system: if loads {
                base.with_program(program)
            } else {
                base.moved(program)
            },
            rules,
            judge: self.programs[0],
        }))
    }

    fn enumeration(&self) -> Box<dyn Enumeration + '_> {
        Box::new(Sizes(&self.signature, None))
    }
}

struct Started<'a> {
    system: Lmntal,
    rules: Vec<Rule>,
    /// The program whose keys both sides use.
    judge: &'a Lmntal,
}

impl Started<'_> {
    fn seen(&self, state: &[u8], with_rules: bool) -> Program {
        let mut state = self.system.reducer.program(state);
        if !with_rules {
            return Program::split(&state.process.without_rules());
        }
        for own in &self.rules {
            let copy = state
                .rules
                .iter()
                .position(|rule| bare(rule, true) == bare(own, true));
            copy.map(|at| state.rules.swap_remove(at));
        }
        state
    }
}

impl Trial for Started<'_> {
    fn system(&self) -> &dyn System {
        &self.system
    }

    fn view(&self, state: &[u8], with_rules: bool, budget: &Budget) -> Result<Key, Error> {
        Ok(self
            .judge
            .reducer
            .key(&self.seen(state, with_rules), budget)?)
    }

    fn shown(&self, state: &[u8], with_rules: bool) -> Phrase {
        match self.seen(state, with_rules) {
            seen if seen.all_rules().is_empty() => self.system.spelled(&seen),
            seen => self.system.spelling.pen().term(&seen.joined().sorted()),
        }
    }
}

struct Sizes<'a>(&'a Signature, Option<Processes>);

impl Enumeration for Sizes<'_> {
    fn signature(&self) -> Vec<String> {
        self.0.describe()
    }

    fn next_size(
        &mut self,
        most: usize,
        budget: &Budget,
    ) -> Result<Box<dyn Iterator<Item = String> + '_>, Limit> {
        if let Some(processes) = &mut self.1 {
            processes.most = most;
            processes.grow(budget)?;
        }
        let processes = self.1.get_or_insert_with(|| Processes::new(self.0));
        Ok(Box::new(processes.current().map(|own| own.to_string())))
    }
}
