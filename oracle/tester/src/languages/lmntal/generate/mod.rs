//! A proptest strategy for well-formed programs whose rules fire.
//!
//! Each program draws a few of the features and leans on those, so that rare
//! combinations come up and programs stay small. Heads come first; guards and bodies
//! are made to fit them, and the process is made from instances of the heads.

mod closing;
mod crossing;
mod guard;
mod head;
mod names;
mod process;
mod roles;
mod rule;
mod shape;

use lmno_kernel::guard::Constraint;
use lmno_kernel::name::Name;
use lmno_kernel::program::Program;
use lmno_kernel::role::Timing;
use lmno_kernel::rule::{Rule, RuleParts};
use lmno_kernel::term::Term;
use lmno_syntax::ProgramExt;
use proptest::collection::vec;
use proptest::prelude::*;

use self::names::Maker;
use self::shape::{Room, Shape};
use super::feature::Feature::{self, *};
use super::feature::Features;
use crate::languages::dice::Dice;

/// The most atoms, membranes and rules in a process. Larger ones cost more than they find.
const MOST_PARTS: usize = 22;

/// A program, and the features that were drawn for it. A few are ill-formed, or have other features too.
pub(super) fn programs(allowed: Features) -> impl Strategy<Value = (Program, Features)> {
    let features = Just(allowed).prop_perturb(|allowed, rng| draw(allowed, &mut Dice(rng)));
    let deeper = proptest::bool::weighted(0.1);
    let programs = (features, deeper).prop_flat_map(|(features, deeper)| {
        let depth = |outer, nested| {
            let nests = features.has(nested);
            u32::from(features.has(outer)) + u32::from(nests) + u32::from(nests && deeper)
        };
        let room = Room {
            membranes: depth(Membranes, NestedMembranes),
            quantifiers: depth(Quantifiers, NestedQuantifiers),
            guarded: true,
        };
        let heads = (
            head(features, room),
            proptest::option::weighted(0.3, head(features, room)),
        );
        let spares = if features.has(LocalRules) || features.has(BodyRules) {
            1..=2
        } else {
            0..=0
        };
        let spare = head(
            features,
            Room {
                membranes: room.membranes / 2,
                quantifiers: room.quantifiers / 2,
                ..room
            },
        );
        let unguarded = Room {
            membranes: room.membranes.min(1),
            guarded: false,
            ..room
        };
        let unwanted = vec(shape::item(features, unguarded), 0..=2);
        (heads, vec(spare, spares), unwanted).prop_perturb(
            move |((first, second), spares, unwanted), rng| {
                let heads: Vec<Vec<Shape>> = [first].into_iter().chain(second).collect();
                let maker = &mut Maker::new(Dice(rng), features);
                (program(maker, &heads, &spares, &unwanted), features)
            },
        )
    });
    programs.prop_filter("too large", |(program, _)| {
        program.process.parts().count() <= MOST_PARTS
    })
}

fn head(features: Features, room: Room) -> impl Strategy<Value = Vec<Shape>> {
    let item = shape::item(features, room);
    let any = prop_oneof![6 => vec(item.clone(), 1), 5 => vec(item.clone(), 2), 1 => vec(item, 3)];
    match features.has(SharedBundles) && room.membranes > 0 {
        true => prop_oneof![1 => any, 2 => shape::neighbours(features, room)].boxed(),
        false => any.boxed(),
    }
}

fn draw(allowed: Features, dice: &mut Dice) -> Features {
    let mut drawn = allowed.keeping(|feature, _| {
        dice.percent(match feature {
            Links => 88,
            Membranes | Contexts | Cardinality => 72,
            NestedQuantifiers | Connectors | BodyConnectors | NonExistence | Comparisons
            | Arithmetic | Assignments | Labels => 60,
            Quantifiers | Guards => 42,
            FreeLinks | RuleNames | QuotedNames => 10,
            StableFlag | Floats | Strings | BodyRules | HeadConnectors | SilentConnectors
            | Uniq | SharedBundles => 28,
            SystemRules | ZeroSteps => 18,
            Modules | BuiltinRules => 13,
            InitialRules => 6,
            NewHyperlinks | EndCounts | Fusion => 55,
            _ => 45,
        })
    });
    // The flag matters only where a membrane can hold a step.
    if drawn.has(StableFlag) && dice.percent(70) {
        drawn = drawn.with(&[LocalRules, RuleContexts, Contexts], allowed);
    }
    // These need so many others that chance alone would seldom bring them together.
    let companies: [(usize, &[Feature]); 4] = [
        (
            3,
            &[
                Quantifiers,
                Cardinality,
                Labels,
                JointQuantifiers,
                NestedQuantifiers,
                CrosswiseQuantifiers,
            ],
        ),
        (
            3,
            &[
                Links,
                Guards,
                Integers,
                Arithmetic,
                Assignments,
                BitOperations,
            ],
        ),
        (
            3,
            &[
                Links,
                Guards,
                Hyperlinks,
                Integers,
                Assignments,
                Comparisons,
                EndCounts,
            ],
        ),
        (3, &[Links, Guards, Hyperlinks, Uniq, NewHyperlinks, Fusion]),
    ];
    for (percent, company) in companies {
        if dice.percent(percent) {
            drawn = drawn.with(company, allowed);
        }
    }
    let quantifies = drawn.has(Cardinality) || drawn.has(NonExistence);
    drawn.keeping(|feature, _| feature != Quantifiers || quantifies)
}

/// `rule` without `uniq`, and with its body's connectors turned round: another way to the same states.
fn twin(rule: &Rule) -> Rule {
    fn turned(term: &Term) -> Term {
        match term.as_connector() {
            Some((x, y)) => Term::connector(y, x),
            None => term.map(turned),
        }
    }
    let mut parts = RuleParts::clone(rule);
    parts.body = turned(&rule.body);
    // A `uniq` without arguments may be all that ends the program.
    (parts.guard).retain(|own| !matches!(own, Constraint::Uniq(names) if !names.is_empty()));
    parts.into()
}

/// The `spares` become rules for membranes and for bodies, and `unwanted` the template of any `\+`.
fn program(
    maker: &mut Maker,
    heads: &[Vec<Shape>],
    spares: &[Vec<Shape>],
    unwanted: &[Shape],
) -> Program {
    let mut made: Vec<Rule> = Vec::new();
    for head in spares {
        let role = roles::role(maker, false);
        made.push(rule::rule(maker, head, unwanted, made.last(), role));
    }
    let spares = made;
    let mut inner = spares.iter().cycle();
    let mut rules: Vec<Rule> = heads
        .iter()
        .map(|head| {
            let role = roles::role(maker, true);
            rule::rule(maker, head, unwanted, inner.next(), role)
        })
        .collect();
    // Something must step, so that silent rules have a step to follow.
    if maker.features.has(ZeroSteps) && rules.iter().all(|own| own.role.timing != Timing::Counted) {
        rules.push(Rule::new(
            Term::atom(Name::symbol("go"), Vec::new()),
            roles::fuel(),
        ));
    }
    let process = process::process(maker, &rules, &spares);
    // Rules are a multiset.
    if maker.dice.percent(4) {
        rules.push(rules[0].clone());
    }
    let twin = twin(&rules[0]);
    if twin != rules[0] && maker.dice.percent(30) {
        rules.push(twin);
    }
    let Program {
        process,
        rules: strayed,
    } = Program::split(&process);
    rules.extend(strayed);
    Program::split(&roles::spelled_out(
        maker,
        &Program { process, rules }.joined(),
    ))
}
