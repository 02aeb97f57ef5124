//! Which terms are processes, and which rules are rules.
//!
//! These functions are the only place where the conditions are decided. They
//! assume nothing about where a term came from.

mod rule;
mod violation;

pub use violation::{Condition, Violation};

use rustc_hash::FxHashMap;

use crate::error::{Checked, require, wrong};
use crate::name::{Hyperlink, Ident, Link, Name, Request};
use crate::renaming::{Variable, variables};
use crate::rule::Rule;
use crate::spelling::is_spelled;
use crate::term::{Kind, Term};

/// How many operators deep an expression of a guard may be. The reader splits deeper ones.
pub const MAX_EXPRESSION_DEPTH: usize = 128;

/// Checks that `term` is a process (Fig. 1, Definition 1) and that its rules are well-formed.
pub fn process(term: &Term) -> Result<(), Vec<Violation>> {
    let mut report = Report::default();
    for part in term.parts() {
        match part.kind() {
            Kind::Membrane(membrane) => {
                report.require(!membrane.stable, Condition::StableOutsideHead, None);
                report.below_top_level(membrane.contents.items());
            }
            Kind::Quantified(..)
            | Kind::Context(_)
            | Kind::RuleContext(_)
            | Kind::Aggregate(..) => {
                report.require(false, Condition::TemplateInProcess, variables(part).next())
            }
            Kind::Null | Kind::Atom(_) | Kind::Par(..) | Kind::Rule(_) => {}
        }
    }
    report.outside_rules(term);
    report.finish()
}

/// Checks a template on its own: each link occurs at most twice, and its rules are well-formed.
pub fn template(term: &Term) -> Result<(), Vec<Violation>> {
    let mut report = Report::default();
    report.outside_rules(term);
    report.finish()
}

/// Checks `rule` and the rules inside it.
pub fn rule(rule: &Rule) -> Result<(), Vec<Violation>> {
    let mut report = Report::default();
    report.pending.push(rule.clone());
    report.finish()
}

/// The violations so far.
#[derive(Default)]
struct Report {
    violations: Vec<Violation>,
    /// The rule that is being checked.
    current: Option<Rule>,
    /// The rules that have been met and are still to be checked.
    pending: Vec<Rule>,
    /// Of the hyperlinks met so far.
    attributes: FxHashMap<Ident, Option<Name>>,
}

impl Report {
    /// More violations than this tell nothing new, and are not kept.
    const LIMIT: usize = 1000;

    fn require(&mut self, holds: bool, condition: Condition, variable: Option<Variable>) {
        if !holds && self.violations.len() < Report::LIMIT {
            self.violations.push(Violation {
                condition,
                variable,
                rule: self.current.clone(),
            });
        }
    }

    /// A name in a rule, or an attribute.
    fn atom_name(&mut self, name: &Name) {
        self.require(!matches!(name, Name::Id(_)), Condition::IdAtom, None);
        let of_states = matches!(name, Name::Hyperlink(_) | Name::Request(_));
        self.require(!of_states, Condition::OnlyInStates, None);
    }

    /// An end with so many links.
    fn end(&mut self, Hyperlink { id, attribute }: &Hyperlink, arity: usize) {
        let first = self
            .attributes
            .entry(*id)
            .or_insert(attribute.as_deref().cloned());
        let fits = arity == 1 && first.as_ref() == attribute.as_deref();
        self.require(fits, Condition::End, Some(Variable::Link(*id)));
        self.spelling(Variable::Link(*id));
        attribute.iter().for_each(|name| self.atom_name(name));
    }

    /// Items of a membrane or a body.
    fn below_top_level<'a>(&mut self, items: impl Iterator<Item = &'a Term>) {
        for rule in items.filter_map(Term::as_rule) {
            self.require(!rule.role.is_top_level(), Condition::TopLevelRole, None);
        }
    }

    fn spelling(&mut self, variable: Variable) {
        self.require(is_spelled(variable), Condition::Spelling, Some(variable));
    }

    /// What holds of every term that is not part of a rule.
    fn outside_rules(&mut self, term: &Term) {
        let mut counts: FxHashMap<Link, u8> = FxHashMap::default();
        for link in term.links() {
            let count = counts.entry(link).or_default();
            *count = count.saturating_add(1);
            match count {
                1 => self.spelling(Variable::Link(link)),
                3 => self.require(false, Condition::LinkInProcess, Some(Variable::Link(link))),
                _ => {}
            }
        }
        for part in term.parts() {
            match part.kind() {
                Kind::Atom(atom) => match (&atom.name, atom.links.len()) {
                    (Name::Hyperlink(hyperlink), arity) => self.end(hyperlink, arity),
                    (Name::Request(Request::Fuse(..)), 2)
                    | (Name::Request(Request::Load(_)), 0) => {}
                    (name, _) => self.atom_name(name),
                },
                Kind::Aggregate(name, _) => self.atom_name(name),
                Kind::Rule(rule) => self.pending.push(rule.clone()),
                _ => {}
            }
        }
    }

    /// Checks the rules that have been met, each once, and gives the verdict.
    fn finish(mut self) -> Result<(), Vec<Violation>> {
        let mut checked = FxHashMap::default();
        while !self.pending.is_empty() {
            for rule in std::mem::take(&mut self.pending) {
                // The hyperlinks of a history must agree with those of each state that holds it.
                let is_known = rule.well_formed().get().is_some() && !rule.remembers_hyperlinks();
                if !is_known && checked.insert(rule.address(), rule.clone()).is_none() {
                    self.current = Some(rule.clone());
                    rule::check(&rule, &mut self);
                    self.below_top_level(rule.body.parts());
                }
            }
        }
        if !self.violations.is_empty() {
            return Err(self.violations);
        }
        checked
            .values()
            .for_each(|rule| _ = rule.well_formed().set(()));
        Ok(())
    }
}

/// [`process`], as a step of a check.
pub(crate) fn well_formed(term: &Term) -> Checked<()> {
    process(term).or_else(|violations| wrong(format_args!("ill-formed: {}", violations[0])))
}

/// A name that a derivation brings in must be one that a program could have.
pub(crate) fn well_spelled(rule: &str, variable: Variable) -> Checked<()> {
    require(
        is_spelled(variable),
        rule,
        format_args!("brings in {variable}, which is not a name of its kind"),
    )
}
