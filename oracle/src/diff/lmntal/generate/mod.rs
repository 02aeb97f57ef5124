//! A proptest strategy for well-formed programs whose rules fire.
//!
//! Each program draws a few of the features and leans on those, so that rare
//! combinations come up and programs stay small. Heads come first; guards and bodies
//! are made to fit them, and the process is made from instances of the heads.

mod guard;
mod head;
mod names;
mod process;
mod rule;
mod shape;

use lmno_semantics::program::Program;
use lmno_semantics::rule::Rule;
use proptest::collection::vec;
use proptest::prelude::*;

use self::names::Maker;
use self::shape::{Room, Shape};
use super::feature::Feature::*;
use super::feature::Features;
use crate::diff::dice::Dice;

/// A program, and the features that were drawn for it. A few are ill-formed, or have other features too.
pub(super) fn programs(allowed: Features) -> impl Strategy<Value = (Program, Features)> {
    let features = Just(allowed).prop_perturb(|allowed, rng| draw(allowed, &mut Dice(rng)));
    features.prop_flat_map(|features| {
        let depth =
            |outer, nested| u32::from(features.has(outer)) + u32::from(features.has(nested));
        let room = Room {
            membranes: depth(Membranes, NestedMembranes),
            quantifiers: depth(Quantifiers, NestedQuantifiers),
            guarded: true,
        };
        let heads = (
            head(features, room),
            proptest::option::weighted(0.3, head(features, room)),
        );
        let spare = head(
            features,
            Room {
                membranes: room.membranes / 2,
                quantifiers: room.quantifiers / 2,
                ..room
            },
        );
        (heads, spare).prop_perturb(move |((first, second), spare), rng| {
            let heads: Vec<Vec<Shape>> = [first].into_iter().chain(second).collect();
            (
                program(&mut Maker::new(Dice(rng), features), &heads, &spare),
                features,
            )
        })
    })
}

fn head(features: Features, room: Room) -> impl Strategy<Value = Vec<Shape>> {
    let item = shape::item(features, room);
    prop_oneof![6 => vec(item.clone(), 1), 5 => vec(item.clone(), 2), 1 => vec(item, 3)]
}

fn draw(allowed: Features, dice: &mut Dice) -> Features {
    let drawn = allowed.keeping(|feature, _| {
        dice.percent(match feature {
            Links => 88,
            Membranes | Contexts | Cardinality => 72,
            Connectors | BodyConnectors | NonExistence | Comparisons | Arithmetic | Assignments
            | Labels => 60,
            Quantifiers | Guards => 38,
            FreeLinks | RuleNames | QuotedNames => 10,
            Floats | Strings | BodyRules | HeadConnectors | SilentConnectors | Uniq => 28,
            _ => 45,
        })
    });
    let quantifies = drawn.has(Cardinality) || drawn.has(NonExistence);
    drawn.keeping(|feature, _| feature != Quantifiers || quantifies)
}

fn program(maker: &mut Maker, heads: &[Vec<Shape>], spare: &[Shape]) -> Program {
    let wanted = maker.features.has(LocalRules) || maker.features.has(BodyRules);
    let spare = wanted.then(|| rule::rule(maker, spare, None));
    let mut rules: Vec<Rule> = heads
        .iter()
        .map(|head| rule::rule(maker, head, spare.as_ref()))
        .collect();
    let process = process::process(maker, &rules, spare.as_ref());
    // A second way to rewrite the same thing makes paths fork and meet.
    if maker.dice.percent(10) {
        rules.push(rules[0].clone());
    }
    let Program {
        process,
        rules: strayed,
    } = Program::split(&process);
    rules.extend(strayed);
    Program { process, rules }
}
