//! The conditions on one rule. A nested rule's names are its own, so it is checked apart.

mod guard;
mod nesting;

use std::mem::discriminant;

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use self::nesting::{Chain, Nesting};
use super::Condition::*;
use super::Report;
use crate::name::Ident;
use crate::renaming::Variable;
use crate::rule::RuleParts;
use crate::term::{Context, Form, Kind, Quantity, Term};
use lmno_budget::deeper;

pub(super) fn check(rule: &RuleParts, report: &mut Report) {
    let mut survey = Survey::default();
    let sides = vec![(&rule.head, Place::HEAD), (&rule.body, Place::BODY)];
    survey.templates(sides, report);
    survey.guard(&rule.guard, report);
    survey.occurrences(report);
    for value in rule.history.iter().flatten() {
        report.outside_rules(&value.process().0);
    }
}

/// Where an item of a template lies.
#[derive(Clone, Copy)]
struct Place {
    in_head: bool,
    /// Whether the innermost membrane or quantifier around it is a membrane.
    in_membrane: bool,
    /// Whether it is under `<^>`, or in the template of `\+`.
    negated: bool,
    chain: Chain,
}

impl Place {
    const BODY: Place = Place {
        in_head: false,
        in_membrane: false,
        negated: false,
        chain: None,
    };
    const HEAD: Place = Place {
        in_head: true,
        ..Place::BODY
    };
    /// The T of `\+($p=(T))`, which stands for the head `{T}`.
    const UNLIKE: Place = Place {
        in_membrane: true,
        negated: true,
        ..Place::HEAD
    };
}

/// How a variable is used.
struct Uses {
    in_head: usize,
    in_body: usize,
    /// Those of its first occurrence.
    chain: Chain,
    negated: bool,
    /// Whether every occurrence is under that chain.
    one_chain: bool,
}

/// What the templates and the guard of a rule hold.
#[derive(Default)]
struct Survey<'r> {
    uses: IndexMap<Variable, Uses, FxBuildHasher>,
    nesting: Nesting,
    /// The templates of each `<^>` that has been met and not yet entered.
    negations: IndexMap<Chain, Vec<(&'r Term, Place)>, FxBuildHasher>,
    /// The first occurrence of each process context.
    contexts: FxHashMap<Ident, &'r Context>,
    /// The context that each bundle first came from, or the partner of that.
    owners: FxHashMap<Ident, Ident>,
    /// For each context of the head that has a bundle, the first context that has this bundle.
    partners: FxHashMap<Ident, Ident>,
    aggregates: Vec<&'r [Ident]>,
    /// The typed contexts that the guard constrains.
    constrained: FxHashSet<Ident>,
}

impl<'r> Survey<'r> {
    /// Walks templates that share their names, and then those of each `<^>` in them.
    fn templates(&mut self, mut templates: Vec<(&'r Term, Place)>, report: &mut Report) {
        loop {
            self.nesting.turn_to(templates.iter().map(|(t, _)| *t));
            for (template, place) in templates {
                self.walk(template, place, report);
            }
            match self.negations.pop() {
                Some((_, negated)) => templates = negated,
                None => return,
            }
        }
    }

    /// Records the occurrences in `template`, and checks where each item lies.
    fn walk(&mut self, template: &'r Term, place: Place, report: &mut Report) {
        let mut wildcards = FxHashSet::default();
        let mut wildcard = |variable: Variable, report: &mut Report| {
            if place.in_head {
                let sole = wildcards.insert(discriminant(&variable)) || !place.in_membrane;
                report.require(place.in_membrane, ContextOutsideMembrane, Some(variable));
                report.require(sole, SecondContext, Some(variable));
            }
        };
        for item in template.items() {
            match item.kind() {
                Kind::Null | Kind::Par(..) => {}
                Kind::Atom(atom) => {
                    report.atom_name(&atom.name);
                    self.record(Variable::Link, &atom.links, place);
                }
                Kind::Membrane(membrane) => {
                    report.require(place.in_head || !membrane.stable, StableOutsideHead, None);
                    let inside = Place {
                        in_membrane: true,
                        ..place
                    };
                    deeper(|| self.walk(&membrane.contents, inside, report));
                }
                Kind::Quantified(quantifier, quantified) => {
                    let (chain, is_allowed) = self.nesting.under(place.chain, *quantifier);
                    report.require(
                        is_allowed,
                        MutualNesting,
                        Some(Variable::Label(*quantifier)),
                    );
                    report.spelling(Variable::Label(*quantifier));
                    let mut inside = Place {
                        in_membrane: false,
                        chain,
                        ..place
                    };
                    if quantifier.quantity == Quantity::NonExistence {
                        inside.negated = true;
                        self.negations
                            .entry(chain)
                            .or_default()
                            .push((quantified, inside));
                    } else {
                        deeper(|| self.walk(quantified, inside, report));
                    }
                }
                Kind::Rule(rule) => {
                    let outer = report.current.replace(rule.clone());
                    report.require(!place.in_head, RuleInHead, None);
                    report.current = outer;
                    report.pending.push(rule.clone());
                }
                Kind::Context(context) => {
                    if context.form != Form::Typed {
                        wildcard(Variable::Context(context.name), report);
                    }
                    self.context(context, place, report);
                }
                Kind::RuleContext(name) => {
                    wildcard(Variable::RuleContext(*name), report);
                    self.record(Variable::RuleContext, &[*name], place);
                }
                Kind::Aggregate(name, bundles) => {
                    let first = bundles.first().copied().map(Variable::Bundle);
                    report.atom_name(name);
                    report.require(!place.in_head, AggregateInHead, first);
                    report.require(first.is_some(), BundleOwner, None);
                    self.record(Variable::Bundle, bundles, place);
                    self.aggregates.push(bundles);
                }
            }
        }
    }

    fn record(&mut self, kind: fn(Ident) -> Variable, names: &[Ident], place: Place) {
        for name in names {
            let uses = self.uses.entry(kind(*name)).or_insert(Uses {
                in_head: 0,
                in_body: 0,
                chain: place.chain,
                negated: place.negated,
                one_chain: true,
            });
            uses.in_head += usize::from(place.in_head);
            uses.in_body += usize::from(!place.in_head);
            uses.one_chain &= uses.chain == place.chain;
        }
    }

    fn context(&mut self, context: &'r Context, place: Place, report: &mut Report) {
        let variable = Some(Variable::Context(context.name));
        self.record(Variable::Context, &[context.name], place);
        self.record(Variable::Link, &context.links, place);

        let shape = |context: &Context| (discriminant(&context.form), context.links.len());
        let first = *self.contexts.entry(context.name).or_insert(context);
        report.require(shape(first) == shape(context), ContextForms, variable);
        match context.form {
            Form::Plain => report.require(context.links.is_empty(), ContextForms, variable),
            Form::Typed => report.require(!context.links.is_empty(), TypedWithoutLinks, variable),
            Form::Closed => {}
            Form::Bundle(bundle) => {
                self.record(Variable::Bundle, &[bundle], place);
                let own = *self.partners.get(&context.name).unwrap_or(&context.name);
                let owner = *self.owners.entry(bundle).or_insert(own);
                if place.in_head {
                    self.partners.insert(context.name, owner);
                }
                let fits = place.in_head || owner == own;
                report.require(fits, BundleOwner, Some(Variable::Bundle(bundle)));
            }
        }
        let mut listed = FxHashSet::default();
        for link in context.links.iter().filter(|_| place.in_head) {
            report.require(
                listed.insert(link),
                ListedTwice,
                Some(Variable::Link(*link)),
            );
        }
    }

    /// Whether the context is typed, if it occurs in a template.
    fn is_typed(&self, context: Ident) -> Option<bool> {
        Some(self.contexts.get(&context)?.form == Form::Typed)
    }

    /// Checks how often, and under which quantifiers, each variable occurs.
    fn occurrences(&self, report: &mut Report) {
        for (&variable, uses) in &self.uses {
            let mut require = |holds, condition| report.require(holds, condition, Some(variable));
            let total = uses.in_head + uses.in_body;
            let excused = uses.negated && total == 1;
            require(uses.one_chain, Definition4);
            match variable {
                Variable::Link(_) | Variable::Bundle(_) => {
                    require(total >= 2 || excused, LinkOnce);
                    require(total <= 2, LinkInRule);
                }
                Variable::Context(name) if self.is_typed(name) == Some(true) => {
                    require(self.constrained.contains(&name), TypedWithoutGuard);
                }
                Variable::Context(_) | Variable::RuleContext(_) | Variable::Label(_) => {
                    require(uses.in_head >= 1 || excused, ContextNotInHead);
                    require(uses.in_head <= 1, ContextTwiceInHead);
                }
            }
            if let Variable::Context(name) = variable
                && self.contexts[&name].form == Form::Plain
            {
                require(uses.in_body == 1 || excused, ContextNotLinear);
            }
            report.spelling(variable);
        }
        for bundles in &self.aggregates {
            for bundle in *bundles {
                let owner = self.owners.get(bundle);
                let shared = owner.is_some() && owner == self.owners.get(&bundles[0]);
                report.require(shared, BundleOwner, Some(Variable::Bundle(*bundle)));
            }
        }
    }
}
