//! The conditions on one rule. A nested rule's names are its own, so it is checked apart.

mod guard;

use std::mem::discriminant;

use indexmap::{IndexMap, IndexSet};
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::Condition::*;
use super::Report;
use crate::name::Ident;
use crate::renaming::Variable;
use crate::rule::RuleParts;
use crate::term::{Context, Form, Kind, Quantifier, Quantity, Term};
use lmno_budget::deeper;

pub(super) fn check(rule: &RuleParts, report: &mut Report) {
    let mut survey = Survey::default();
    survey.walk(&rule.head, Place::HEAD, report);
    survey.walk(&rule.body, Place::BODY, report);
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
    /// The chain of quantifiers around it, as an index of [`Survey::chains`].
    chain: Option<usize>,
    /// The innermost cardinality quantifier around it.
    cardinality: Option<Quantifier>,
}

impl Place {
    const BODY: Place = Place {
        in_head: false,
        in_membrane: false,
        negated: false,
        chain: None,
        cardinality: None,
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
    chain: Option<usize>,
    negated: bool,
    /// Whether every occurrence is under that chain.
    one_chain: bool,
}

/// What the templates and the guard of a rule hold.
#[derive(Default)]
struct Survey<'r> {
    uses: IndexMap<Variable, Uses, FxBuildHasher>,
    /// Each chain of quantifiers: the chain around its last one, and that one.
    chains: IndexSet<(Option<usize>, Quantifier), FxBuildHasher>,
    /// The cardinality quantifiers that lie directly inside each.
    nested: IndexMap<Quantifier, Vec<Quantifier>, FxBuildHasher>,
    /// The first occurrence of each process context.
    contexts: FxHashMap<Ident, &'r Context>,
    /// The context that each bundle first came from.
    owners: FxHashMap<Ident, Ident>,
    aggregates: Vec<&'r [Ident]>,
    /// The typed contexts that the guard constrains.
    constrained: FxHashSet<Ident>,
}

impl<'r> Survey<'r> {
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
                    let inside = self.under(*quantifier, place);
                    deeper(|| self.walk(quantified, inside, report));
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

    /// The place of the part that `quantifier` quantifies.
    fn under(&mut self, quantifier: Quantifier, place: Place) -> Place {
        let mut inside = Place {
            in_membrane: false,
            chain: Some(self.chains.insert_full((place.chain, quantifier)).0),
            ..place
        };
        if quantifier.quantity == Quantity::NonExistence {
            inside.negated = true;
        } else if let Some(outer) = inside.cardinality.replace(quantifier)
            && outer != quantifier
        {
            self.nested.entry(outer).or_default().push(quantifier);
        }
        inside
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
                let owner = *self.owners.entry(bundle).or_insert(context.name);
                report.require(
                    owner == context.name,
                    BundleOwner,
                    Some(Variable::Bundle(bundle)),
                );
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
                    require(
                        uses.in_head <= 1 || matches!(variable, Variable::Link(_)),
                        ContextTwiceInHead,
                    );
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
        for (_, quantifier) in &self.chains {
            report.spelling(Variable::Label(*quantifier));
        }
        for bundles in &self.aggregates {
            for bundle in *bundles {
                let owner = self.owners.get(bundle);
                let shared = owner.is_some() && owner == self.owners.get(&bundles[0]);
                report.require(shared, BundleOwner, Some(Variable::Bundle(*bundle)));
            }
        }
        let mut finished = FxHashMap::default();
        for quantifier in self.nested.keys() {
            self.nesting(*quantifier, &mut finished, report);
        }
    }

    /// Searches depth first for a cardinality quantifier that lies inside one that it contains.
    fn nesting(
        &self,
        outer: Quantifier,
        finished: &mut FxHashMap<Quantifier, bool>,
        report: &mut Report,
    ) {
        if let Some(finished) = finished.get(&outer) {
            return report.require(*finished, MutualNesting, Some(Variable::Label(outer)));
        }
        finished.insert(outer, false);
        for inner in self.nested.get(&outer).into_iter().flatten() {
            deeper(|| self.nesting(*inner, finished, report));
        }
        finished.insert(outer, true);
    }
}
