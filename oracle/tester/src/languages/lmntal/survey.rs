//! Which features a program has.

use lmno_kernel::crosswise::crossings;
use lmno_kernel::guard::{BinaryOperator, Constraint, Expression, Relation, Type, UnaryOperator};
use lmno_kernel::name::Name;
use lmno_kernel::program::Program;
use lmno_kernel::renaming::{Variable, variables};
use lmno_kernel::rule::Rule;
use lmno_kernel::term::{Form, Kind, Quantity, Term};
use lmno_syntax::ProgramExt;

use super::feature::Feature::{self, *};
use super::feature::{FLOAT_OPERATORS, FUSIONS, Features, INTEGER_OPERATORS};
use crate::written::is_atom;

/// The atoms that give the rules of their membrane a role.
const MARKS: [(&str, Feature); 3] = [
    ("system_ruleset", SystemRules),
    ("$callback", ZeroSteps),
    ("module", Modules),
];

impl Features {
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
            !crossings([&rule.head, &rule.body]).is_empty(),
            CrosswiseQuantifiers,
        );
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
                Kind::Context(context) => {
                    let is_shared = |bundle| count(&rule.head, Variable::Bundle(bundle)) > 1;
                    found.add_if(
                        matches!(context.form, Form::Bundle(own) if is_shared(own)),
                        SharedBundles,
                    );
                    Variable::Context(context.name)
                }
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
                Kind::Atom(atom) if atom.links.len() == 3 && is_operator(part) => {}
                Kind::Atom(atom) => self.add_name(&atom.name),
                Kind::Membrane(membrane) => {
                    let holds = |test: fn(&Kind) -> bool| {
                        membrane.contents.items().any(|item| test(item.kind()))
                    };
                    self.add(&[Membranes]);
                    let is_initial = membrane
                        .name
                        .is_some_and(|name| name.starts_with("initial_"));
                    let is_marked = |item: &Term| MARKS.iter().any(|(mark, _)| is_atom(item, mark));
                    let has_role = is_initial || membrane.contents.items().any(is_marked);
                    self.add_if(is_initial, InitialRules);
                    self.add_if(
                        membrane
                            .name
                            .is_some_and(|name| name == "initial_system_ruleset"),
                        SystemRules,
                    );
                    self.add_if(membrane.name.is_some() && !is_initial, NamedMembranes);
                    self.add_if(membrane.stable, StableFlag);
                    self.add_if(
                        holds(|kind| matches!(kind, Kind::Membrane(_))),
                        NestedMembranes,
                    );
                    self.add_if(
                        !has_role && holds(|kind| matches!(kind, Kind::Rule(_))),
                        LocalRules,
                    );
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
            Constraint::Compare(Relation::Attribute, ..) => (&[Hyperlinks, Attributes], &[]),
            Constraint::Compare(_, x, y) => (&[Comparisons, Ground], &[x, y]),
            Constraint::Assign(_, x) => (&[Assignments], &[x]),
            Constraint::Type(Type::Hlink, x) => (&[Hyperlinks], &[x]),
            Constraint::New(_, None) => (&[Hyperlinks, NewHyperlinks], &[]),
            Constraint::New(..) => (&[Hyperlinks, NewHyperlinks, Attributes], &[]),
            Constraint::Uniq(_) => (&[Uniq], &[]),
            Constraint::Unlike(..) => (&[NegatedGuards], &[]),
        };
        self.add(&[Guards]);
        self.add(features);
        let mut pending = operands.to_vec();
        while let Some(operand) = pending.pop() {
            use {BinaryOperator::*, UnaryOperator::*};
            match operand {
                Expression::Context(_) => {}
                Expression::Constant(name) => self.add_name(name),
                Expression::Unary(Num, _) => self.add(&[Hyperlinks, EndCounts]),
                Expression::Unary(operator, x) => {
                    self.add(&[Arithmetic]);
                    self.add_if(matches!(operator, Abs | Lognot), BitOperations);
                    pending.push(x);
                }
                Expression::Binary(operator, x, y) => {
                    self.add(&[Arithmetic]);
                    self.add_if(
                        matches!(operator, Logand | Logior | Logxor | Ash),
                        BitOperations,
                    );
                    pending.extend([&**x, y]);
                }
            }
        }
    }

    fn add_name(&mut self, name: &Name) {
        match name {
            Name::Int(_) => self.add(&[Integers]),
            Name::Float(_) => self.add(&[Floats]),
            Name::String(_) => self.add(&[Strings]),
            Name::Hyperlink(own) => {
                self.add(&[Hyperlinks]);
                self.add_if(own.attribute.is_some(), Attributes);
            }
            Name::Qualified(module, _) => self.add_if(*module != "integer", Modules),
            Name::Symbol(symbol) if FUSIONS.contains(&&**symbol) => self.add(&[Fusion]),
            Name::Symbol(symbol) => {
                if let Some((_, feature)) = MARKS.iter().find(|(mark, _)| *symbol == *mark) {
                    return self.add(&[*feature]);
                }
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

fn is_operator(item: &Term) -> bool {
    (INTEGER_OPERATORS.iter().chain(&FLOAT_OPERATORS)).any(|name| is_atom(item, name))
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
