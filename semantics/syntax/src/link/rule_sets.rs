//! The membranes that say something about their rules: `module(m)`, `system_ruleset`,
//! `'$callback'(zerostep)`, `initial_ruleset{…}` and `initial_system_ruleset{…}`.

use lmno_budget::deeper;
use lmno_kernel::guard::Constraint;
use lmno_kernel::name::{Name, Symbol};
use lmno_kernel::program::Program;
use lmno_kernel::role::{Place, Role, Timing};
use lmno_kernel::rule::Rule;
use lmno_kernel::term::{Kind, Term};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::lmntal::origins::Origins;
use crate::lmntal::place_of;
use crate::source::{Diagnostic, Diagnostics, Source};
use crate::tidy::{ProgramExt, arguments_of};

/// The rule sets that have been met.
pub struct RuleSets {
    pub origins: Origins,
    /// The last definition of each module.
    pub modules: FxHashMap<Symbol, Vec<Rule>>,
    system: Vec<Rule>,
    /// The last that was handed out. Rank 0 is for the helpers of built-in modules.
    rank: u32,
    refusal: Option<&'static str>,
}

/// A membrane, a body or the top level.
#[derive(Default)]
struct Level {
    is_zero_step: bool,
    /// Those that are written in it, as they are written.
    rules: Vec<Rule>,
}

impl RuleSets {
    pub fn new(origins: Origins) -> RuleSets {
        RuleSets {
            origins,
            modules: FxHashMap::default(),
            system: Vec::new(),
            rank: 0,
            refusal: None,
        }
    }

    /// The program that `term` is. Its system rules come with [`finish`](Self::finish).
    pub fn program(&mut self, term: &Term, source: &Source) -> Result<Program, Diagnostics> {
        let mut program = Program::split(&self.resolved(term, source)?);
        for (name, place) in [
            ("initial_system_ruleset", Place::Everywhere),
            ("initial_ruleset", Place::Here),
        ] {
            let rules_of = |item: &Term| {
                let membrane = item
                    .as_membrane()
                    .filter(|m| m.name.is_some_and(|own| own == name))?;
                (membrane
                    .contents
                    .items()
                    .map(|item| item.as_rule().cloned()))
                .collect::<Option<Vec<Rule>>>()
            };
            let sets: Vec<Vec<Rule>> = program.process.items().filter_map(rules_of).collect();
            if !sets.is_empty() {
                let rest = program
                    .process
                    .items()
                    .filter(|item| rules_of(item).is_none());
                program.process = Term::list(rest.cloned());
            }
            for rule in sets.iter().flatten() {
                self.rank += 1;
                let timing = Timing::Initial(self.rank);
                (program.rules).push(
                    self.origins
                        .changed(rule, |own| own.role = Role { timing, place }),
                );
            }
        }
        Ok(program)
    }

    /// `term` with each membrane of zero-step rules replaced by those. Its modules and system rules are noted.
    pub fn resolved(&mut self, term: &Term, source: &Source) -> Result<Term, Diagnostics> {
        // Most programs have none, and some of those are large.
        if !["$callback", "module", "system_ruleset", "uniq"]
            .iter()
            .any(|word| source.text().contains(word))
        {
            return Ok(term.clone());
        }
        let term = self.level(term, false);
        let Some(refusal) = self.refusal else {
            return Ok(term);
        };
        let place = place_of(source, |name, _| *name == Name::symbol("$callback"));
        let error = Diagnostic::error(refusal).label(place.unwrap_or_default(), "");
        let note =
            "only `{'$callback'(zerostep). RULES}` is read, with no link or context of its own";
        Err(Diagnostics::one(source, error.note(note)))
    }

    /// Adds a copy of each system rule to `program`, unless it has one, as the text of a later state does.
    pub fn finish(mut self, program: &mut Program) -> Origins {
        let unused = |rule: &Rule| Origins::default().changed(rule, |own| own.history.clear());
        let present = program
            .rules
            .iter()
            .filter(|rule| rule.role.place == Place::Everywhere);
        let mut present: FxHashSet<Rule> = present.map(unused).collect();
        for rule in &self.system {
            let copy = self
                .origins
                .changed(rule, |own| own.role.place = Place::Everywhere);
            program
                .rules
                .extend(present.insert(unused(&copy)).then_some(copy));
        }
        self.origins
    }

    fn level(&mut self, contents: &Term, is_zero_step: bool) -> Term {
        let mut level = Level {
            is_zero_step,
            rules: Vec::new(),
        };
        let resolved = self.items(contents, &mut level);
        level.rules.retain(|rule| rule.role.is_plain());
        let marker = Name::symbol("system_ruleset");
        if contents
            .items()
            .any(|item| matches!(item.kind(), Kind::Atom(atom) if atom.name == marker))
        {
            self.system.extend(level.rules.iter().cloned());
        }
        for module in arguments_of("module", contents) {
            self.modules.insert(module, level.rules.clone());
        }
        resolved
    }

    fn items(&mut self, term: &Term, level: &mut Level) -> Term {
        match term.kind() {
            Kind::Rule(rule) => Kind::Rule(self.rule(rule, level)).into(),
            Kind::Membrane(m) if arguments_of("$callback", &m.contents) == ["zerostep"] => {
                let is_open = |part: &Term| {
                    !matches!(
                        part.kind(),
                        Kind::Atom(_) | Kind::Membrane(_) | Kind::Rule(_)
                    )
                };
                if !m.contents.free_links().is_empty() || m.contents.parts().any(is_open) {
                    self.refusal = Some("this use of the callback `zerostep` is not supported");
                }
                let contents = deeper(|| self.level(&m.contents, true));
                Term::list(
                    contents
                        .items()
                        .filter(|item| item.as_rule().is_some())
                        .cloned(),
                )
            }
            Kind::Membrane(_) => term.map(|contents| self.level(contents, false)),
            Kind::Atom(atom)
                if atom.links.len() == 1
                    && atom.name == Name::symbol("$callback")
                    && !level.is_zero_step =>
            {
                self.refusal = Some("callbacks are not supported");
                term.clone()
            }
            _ => term.map(|operand| self.items(operand, level)),
        }
    }

    fn rule(&mut self, rule: &Rule, level: &mut Level) -> Rule {
        self.rank += u32::from(level.is_zero_step);
        let timing = Timing::ZeroStep(self.rank);
        let body = deeper(|| self.level(&rule.body, false));
        let guard = with_one_uniq(&rule.guard);
        let rule = match body.address() == rule.body.address() && guard == rule.guard {
            true => rule.clone(),
            false => (self.origins).changed(rule, |own| (own.guard, own.body) = (guard, body)),
        };
        level.rules.push(rule.clone());
        match level.is_zero_step {
            true => self.origins.changed(&rule, |own| own.role.timing = timing),
            false => rule,
        }
    }
}

/// `uniq(X), uniq(Y)` is `uniq(X,Y)`, as in the compiler. It stands where the last one did.
fn with_one_uniq(guard: &[Constraint]) -> Vec<Constraint> {
    let is_uniq = |constraint: &Constraint| matches!(constraint, Constraint::Uniq(_));
    let Some(last) = guard.iter().rposition(is_uniq) else {
        return guard.to_vec();
    };
    let (uniqs, mut merged): (Vec<_>, Vec<_>) = guard[..=last].iter().cloned().partition(is_uniq);
    merged.push(Constraint::Uniq(
        uniqs.iter().flat_map(Constraint::inputs).collect(),
    ));
    [&merged, &guard[last + 1..]].concat()
}
