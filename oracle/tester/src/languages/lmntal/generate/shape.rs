//! Strategies for the outlines of rules: what a head is made of, before its links are wired.

use lmno_kernel::guard::Type;
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::strategy::Union;

use crate::languages::lmntal::feature::Feature::*;
use crate::languages::lmntal::feature::Features;

/// One item of a head.
#[derive(Clone, Debug)]
pub(super) enum Shape {
    Atom(Vec<Port>),
    Connector,
    Membrane(Cell),
    /// Under the first or the second quantifier of its depth. Using one twice joins the templates.
    Quantified(bool, Vec<Shape>),
}

/// What an atom's port leads to.
#[derive(Clone, Copy, Debug)]
pub(super) enum Port {
    Link,
    /// A unary atom of this type.
    Constant(Type),
    /// A typed context.
    Typed(Type),
}

/// A membrane of a head.
#[derive(Clone, Debug)]
pub(super) struct Cell {
    pub contents: Vec<Shape>,
    pub context: Option<Wildcard>,
    pub rule_context: bool,
    pub stable: bool,
}

/// A form of untyped process context, with the number of links that it lists.
#[derive(Clone, Copy, Debug)]
pub(super) enum Wildcard {
    Plain,
    Closed(usize),
    Bundle(usize),
}

/// How far a head may still nest.
#[derive(Clone, Copy, Debug)]
pub(super) struct Room {
    pub membranes: u32,
    pub quantifiers: u32,
    /// Whether this is outside every quantifier and every `\+`, where a guard can reach.
    pub guarded: bool,
}

/// The choices that are on offer, by weight. A weight of 0 leaves one out.
fn one_of<T: std::fmt::Debug>(
    choices: impl IntoIterator<Item = (u32, BoxedStrategy<T>)>,
) -> Union<BoxedStrategy<T>> {
    Union::new_weighted(
        choices
            .into_iter()
            .filter(|(weight, _)| *weight > 0)
            .collect(),
    )
}

fn weight(condition: bool, weight: u32) -> u32 {
    u32::from(condition) * weight
}

fn port(features: Features, guarded: bool) -> impl Strategy<Value = Port> {
    let types = [
        (Type::Int, Integers, 5),
        (Type::Float, Floats, 3),
        (Type::String, Strings, 2),
        (Type::Unary, Unary, 3),
        (Type::Ground, Ground, 5),
        (Type::Hlink, Hyperlinks, 14),
    ];
    let mut ports = vec![Port::Link; 9];
    for (of, _, weight) in types
        .into_iter()
        .filter(|(_, feature, _)| features.has(*feature))
    {
        ports.extend((!matches!(of, Type::Ground | Type::Hlink)).then_some(Port::Constant(of)));
        if guarded && features.has(Guards) {
            ports.extend(std::iter::repeat_n(Port::Typed(of), weight));
        }
    }
    proptest::sample::select(ports)
}

fn atom(features: Features, guarded: bool) -> BoxedStrategy<Shape> {
    let arities: &[usize] = if features.has(Links) {
        &[0, 0, 0, 1, 1, 1, 1, 2, 2, 2, 3]
    } else {
        &[0]
    };
    let ports = (
        proptest::sample::select(arities),
        vec(port(features, guarded), 3),
    );
    ports
        .prop_map(|(arity, ports)| Shape::Atom(ports[..arity].to_vec()))
        .boxed()
}

fn membrane(features: Features, room: Room) -> BoxedStrategy<Shape> {
    let listed = 0..=2 * usize::from(features.has(Links));
    let context = one_of([
        (3, Just(None).boxed()),
        (
            weight(features.has(Contexts), 6),
            Just(Some(Wildcard::Plain)).boxed(),
        ),
        (
            weight(features.has(ClosedContexts), 5),
            listed
                .clone()
                .prop_map(|n| Some(Wildcard::Closed(n)))
                .boxed(),
        ),
        (
            weight(features.has(Bundles), 6),
            listed.prop_map(|n| Some(Wildcard::Bundle(n))).boxed(),
        ),
    ]);
    let flag = |feature, chance| {
        proptest::bool::weighted(if features.has(feature) { chance } else { 0.0 })
    };
    let inside = Room {
        membranes: room.membranes - 1,
        ..room
    };
    (
        vec(item(features, inside), 0..=2),
        context,
        flag(RuleContexts, 0.65),
        flag(StableFlag, 0.6),
    )
        .prop_map(|(contents, context, rule_context, stable)| {
            Shape::Membrane(Cell {
                contents,
                context,
                rule_context,
                stable,
            })
        })
        .boxed()
}

fn quantified(features: Features, room: Room) -> BoxedStrategy<Shape> {
    let inside = Room {
        quantifiers: room.quantifiers - 1,
        guarded: false,
        ..room
    };
    let item = item(features, inside);
    let contents =
        prop_oneof![1 => vec(item.clone(), 0), 20 => vec(item.clone(), 1), 9 => vec(item, 2)];
    (proptest::bool::weighted(0.35), contents)
        .prop_map(|(second, contents)| Shape::Quantified(second, contents))
        .boxed()
}

/// Two membranes whose contexts have bundles, which they may share.
pub(super) fn neighbours(features: Features, room: Room) -> impl Strategy<Value = Vec<Shape>> {
    let cell = (vec(atom(features, room.guarded), 0..=1), 0..=1usize);
    let cell = cell.prop_map(|(contents, listed)| {
        Shape::Membrane(Cell {
            contents,
            context: Some(Wildcard::Bundle(listed)),
            rule_context: false,
            stable: false,
        })
    });
    vec(cell, 2)
}

/// An item of a head.
pub(super) fn item(features: Features, room: Room) -> BoxedStrategy<Shape> {
    let mut choices = vec![
        (12, atom(features, room.guarded)),
        (
            weight(
                features.has(HeadConnectors),
                if room.guarded { 2 } else { 4 },
            ),
            Just(Shape::Connector).boxed(),
        ),
    ];
    // Strategies for what lies deeper are built only if they are drawn from.
    let lazily = |make: fn(Features, Room) -> BoxedStrategy<Shape>| {
        Just(())
            .prop_flat_map(move |()| make(features, room))
            .boxed()
    };
    if room.membranes > 0 {
        choices.push((9, lazily(membrane)));
    }
    if room.quantifiers > 0 {
        choices.push((if room.guarded { 14 } else { 7 }, lazily(quantified)));
    }
    one_of(choices).boxed()
}
