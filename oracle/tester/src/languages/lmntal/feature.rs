//! The features of the language, which generators can leave out and reports count.

use lmno_kernel::guard::{Constraint, Expression, Relation, Type};
use lmno_kernel::name::Name;
use lmno_kernel::program::Program;
use lmno_kernel::renaming::{Variable, variables};
use lmno_kernel::rule::Rule;
use lmno_kernel::term::{Form, Kind, Quantity, Term};
use lmno_syntax::ProgramExt;

macro_rules! features {
    ($($feature:ident $name:literal $(needs $($needed:ident)+)?,)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub(super) enum Feature { $($feature),* }

        /// Each feature with its name and the features, all earlier, that it cannot do without.
        const TABLE: &[(Feature, &str, &[Feature])] = &[$(($feature, $name, &[$($($needed),+)?])),*];
    };
}

use Feature::*;

features! {
    Links "links",
    FreeLinks "free-links" needs Links,
    Connectors "connectors" needs Links,
    ProcessConnectors "process-connectors" needs Connectors,
    HeadConnectors "head-connectors" needs Connectors,
    BodyConnectors "body-connectors" needs Connectors,
    SilentConnectors "silent-connectors",
    QuotedNames "quoted-names",
    Integers "integers" needs Links,
    Floats "floats" needs Links,
    Strings "strings" needs Links,
    Membranes "membranes",
    NestedMembranes "nested-membranes" needs Membranes,
    NamedMembranes "named-membranes" needs Membranes,
    StableFlag "stable-flag" needs Membranes,
    LocalRules "local-rules" needs Membranes,
    BodyRules "body-rules",
    RuleNames "rule-names",
    RuleContexts "rule-contexts" needs Membranes,
    Contexts "contexts" needs Membranes,
    ClosedContexts "closed-contexts" needs Contexts,
    Bundles "bundles" needs Contexts Links,
    Aggregates "aggregates" needs Bundles,
    Copying "copying" needs Membranes,
    Deleting "deleting" needs Membranes,
    Guards "guards",
    Unary "unary" needs Guards Links,
    Ground "ground" needs Guards Links,
    Comparisons "comparisons" needs Guards Links,
    Arithmetic "arithmetic" needs Guards Links,
    Assignments "assignments" needs Guards Links,
    RepeatedContexts "repeated-contexts" needs Guards Links,
    Uniq "uniq" needs Guards,
    NegatedGuards "negated-guards" needs Guards Contexts,
    Quantifiers "quantifiers",
    Cardinality "cardinality" needs Quantifiers,
    NonExistence "non-existence" needs Quantifiers,
    Labels "labels" needs Quantifiers,
    JointQuantifiers "joint-quantifiers" needs Quantifiers,
    NestedQuantifiers "nested-quantifiers" needs Quantifiers,
    AnchorMembranes "anchor-membranes" needs NonExistence Membranes,
}

/// A set of features.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Features(u64);

impl Features {
    /// All but the named features and those that need them.
    pub fn without(names: &[String]) -> Features {
        Features(u64::MAX).keeping(|_, name| !names.iter().any(|off| off == name))
    }

    /// The features that `keep` accepts, less those that need one that it does not.
    pub fn keeping(self, mut keep: impl FnMut(Feature, &str) -> bool) -> Features {
        let mut kept = Features::default();
        for &(feature, name, needed) in TABLE {
            let possible = self.has(feature) && needed.iter().all(|&needed| kept.has(needed));
            kept.add_if(keep(feature, name) && possible, feature);
        }
        kept
    }

    pub fn has(self, feature: Feature) -> bool {
        self.0 >> feature as u32 & 1 == 1
    }

    pub fn includes(self, other: Features) -> bool {
        other.0 & !self.0 == 0
    }

    pub fn names(self) -> Vec<&'static str> {
        TABLE
            .iter()
            .filter(|entry| self.has(entry.0))
            .map(|entry| entry.1)
            .collect()
    }

    /// The same with those of `more` that are `allowed`.
    pub fn with(mut self, more: &[Feature], allowed: Features) -> Features {
        more.iter()
            .for_each(|&feature| self.add_if(allowed.has(feature), feature));
        self
    }

    pub fn union(self, other: Features) -> Features {
        Features(self.0 | other.0)
    }

    pub fn add_if(&mut self, condition: bool, feature: Feature) {
        self.0 |= u64::from(condition) << feature as u32;
    }

    /// The features of a whole program.
    pub fn of(program: &Program) -> Features {
        let rules = program.all_rules();
        rules
            .iter()
            .map(Features::of_rule)
            .fold(Features::of_process(&program.process), Features::union)
    }

    /// The features of a process, not those of the rules in it.
    pub fn of_process(process: &Term) -> Features {
        let mut found = Features::default();
        found.add_parts(process, ProcessConnectors);
        found.add_if(!process.free_links().is_empty(), FreeLinks);
        found
    }

    /// The features of a rule, not those of the rules in its body.
    pub fn of_rule(rule: &Rule) -> Features {
        let mut found = Features::default();
        found.add_parts(&rule.head, HeadConnectors);
        found.add_parts(&rule.body, BodyConnectors);
        found.add_if(rule.name.is_some(), RuleNames);
        found.add_if(
            rule.body
                .parts()
                .any(|part| matches!(part.kind(), Kind::Rule(_))),
            BodyRules,
        );
        rule.guard
            .iter()
            .for_each(|constraint| found.add_constraint(constraint));

        let count =
            |side: &Term, variable| variables(side).filter(|other| *other == variable).count();
        let negated: Vec<Variable> = negated_parts(&rule.head).flat_map(variables).collect();
        for part in rule.head.parts() {
            let variable = match part.kind() {
                Kind::Context(context) if context.form == Form::Typed => {
                    found.add_if(
                        count(&rule.head, Variable::Context(context.name)) > 1,
                        RepeatedContexts,
                    );
                    continue;
                }
                Kind::Quantified(quantifier, _) => {
                    found.add_if(
                        count(&rule.head, Variable::Label(*quantifier)) > 1,
                        JointQuantifiers,
                    );
                    continue;
                }
                Kind::Context(context) => Variable::Context(context.name),
                Kind::RuleContext(name) => Variable::RuleContext(*name),
                _ => continue,
            };
            let uses = count(&rule.body, variable);
            found.add_if(uses > 1, Copying);
            found.add_if(uses == 0 && !negated.contains(&variable), Deleting);
        }
        found
    }

    fn add_parts(&mut self, term: &Term, connectors: Feature) {
        self.add_if(term.links().next().is_some(), Links);
        for part in term.parts() {
            match part.kind() {
                Kind::Atom(atom) if atom.as_connector().is_some() => {
                    self.add(&[Connectors, connectors])
                }
                Kind::Atom(atom) => self.add_name(&atom.name),
                Kind::Membrane(membrane) => {
                    let holds = |test: fn(&Kind) -> bool| {
                        membrane.contents.items().any(|item| test(item.kind()))
                    };
                    self.add(&[Membranes]);
                    self.add_if(membrane.name.is_some(), NamedMembranes);
                    self.add_if(membrane.stable, StableFlag);
                    self.add_if(
                        holds(|kind| matches!(kind, Kind::Membrane(_))),
                        NestedMembranes,
                    );
                    self.add_if(holds(|kind| matches!(kind, Kind::Rule(_))), LocalRules);
                }
                Kind::Quantified(quantifier, inner) => {
                    let negative = quantifier.quantity == Quantity::NonExistence;
                    let nested = inner
                        .parts()
                        .any(|part| matches!(part.kind(), Kind::Quantified(..)));
                    self.add(&[
                        Quantifiers,
                        if negative { NonExistence } else { Cardinality },
                    ]);
                    self.add_if(quantifier.label.is_some(), Labels);
                    self.add_if(nested, NestedQuantifiers);
                }
                Kind::Context(context) => self.add(match context.form {
                    Form::Plain => &[Contexts],
                    Form::Closed => &[Contexts, ClosedContexts],
                    Form::Bundle(_) => &[Contexts, Bundles],
                    Form::Typed => &[],
                }),
                Kind::RuleContext(_) => self.add(&[RuleContexts]),
                Kind::Aggregate(..) => self.add(&[Aggregates]),
                Kind::Null | Kind::Par(..) | Kind::Rule(_) => {}
            }
        }
    }

    fn add_constraint(&mut self, constraint: &Constraint) {
        let (features, operands): (&[Feature], &[&Expression]) = match constraint {
            Constraint::Type(Type::Int, x) => (&[Integers], &[x]),
            Constraint::Type(Type::Float, x) => (&[Floats], &[x]),
            Constraint::Type(Type::String, x) => (&[Strings], &[x]),
            Constraint::Type(Type::Unary, x) => (&[Unary], &[x]),
            Constraint::Type(Type::Ground, x) => (&[Ground], &[x]),
            Constraint::Compare(Relation::Int(_), x, y) => (&[Comparisons, Integers], &[x, y]),
            Constraint::Compare(Relation::Float(_), x, y) => (&[Comparisons, Floats], &[x, y]),
            Constraint::Compare(Relation::SameName | Relation::OtherName, x, y) => {
                (&[Comparisons, Unary], &[x, y])
            }
            Constraint::Compare(_, x, y) => (&[Comparisons, Ground], &[x, y]),
            Constraint::Assign(_, x) => (&[Assignments], &[x]),
            Constraint::Type(Type::Hlink, _) | Constraint::New(..) => (&[Unary], &[]),
            Constraint::Uniq(_) => (&[Uniq], &[]),
            Constraint::Unlike(..) => (&[NegatedGuards], &[]),
        };
        self.add(&[Guards]);
        self.add(features);
        for operand in operands {
            match operand {
                Expression::Context(_) => {}
                Expression::Constant(name) => self.add_name(name),
                Expression::Unary(..) | Expression::Binary(..) => self.add(&[Arithmetic]),
            }
        }
    }

    fn add_name(&mut self, name: &Name) {
        match name {
            Name::Int(_) => self.add(&[Integers]),
            Name::Float(_) => self.add(&[Floats]),
            Name::String(_) => self.add(&[Strings]),
            Name::Symbol(symbol) => {
                let plain = symbol.starts_with(|c: char| c.is_ascii_lowercase())
                    && symbol
                        .chars()
                        .all(|c| c.is_ascii_alphanumeric() || c == '_');
                self.add_if(!plain, QuotedNames);
            }
            _ => {}
        }
    }

    fn add(&mut self, features: &[Feature]) {
        features
            .iter()
            .for_each(|&feature| self.add_if(true, feature));
    }
}

/// The templates under `<^>`, where a link or a context may occur once.
pub(super) fn negated_parts(template: &Term) -> impl Iterator<Item = &Term> {
    template.parts().filter_map(|part| match part.kind() {
        Kind::Quantified(quantifier, inner) if quantifier.quantity == Quantity::NonExistence => {
            Some(inner)
        }
        _ => None,
    })
}
