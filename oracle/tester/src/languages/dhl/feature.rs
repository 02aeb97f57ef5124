//! What a program is made of.

use std::collections::BTreeSet;

use lmno_congruence::dhl::{Head, Net};
use lmno_kernel::dhl::{Kind, Name, Rule, Term};

use crate::cycle::has_cycle;

/// Several ports point to one atom, or along one free link.
pub(super) const SHARING: &str = "sharing";
/// Pointers form a cycle.
pub(super) const CYCLES: &str = "cycles";
/// Integers and strings.
pub(super) const DATA: &str = "data";
/// An atom of a left-hand side has a free incoming link.
pub(super) const FREE_HEADS: &str = "free-heads";
/// A right-hand side gives a head to a link whose head lies outside the match.
pub(super) const SECOND_HEADS: &str = "second-heads";
pub(super) const PROCESS_INDIRECTIONS: &str = "process-indirections";
pub(super) const LEFT_INDIRECTIONS: &str = "left-indirections";
pub(super) const RIGHT_INDIRECTIONS: &str = "right-indirections";
/// A rule makes a rule.
pub(super) const MADE_RULES: &str = "made-rules";

pub(super) const ALL: [&str; 9] = [
    SHARING,
    CYCLES,
    DATA,
    FREE_HEADS,
    SECOND_HEADS,
    PROCESS_INDIRECTIONS,
    LEFT_INDIRECTIONS,
    RIGHT_INDIRECTIONS,
    MADE_RULES,
];

pub(super) type Features = BTreeSet<&'static str>;

/// `term` and its subterms, those within rules too.
pub(super) fn everything(term: &Term) -> Vec<&Term> {
    let mut parts: Vec<&Term> = term.parts().collect();
    let mut next = 0;
    while let Some(part) = parts.get(next) {
        if let Kind::Rule(rule) = part.kind() {
            parts.extend(rule.left.parts().chain(rule.right.parts()));
        }
        next += 1;
    }
    parts
}

/// Those of the whole program.
pub(super) fn of_program(program: &Term) -> Features {
    let rules = everything(program)
        .into_iter()
        .filter_map(|part| match part.kind() {
            Kind::Rule(rule) => Some(of_rule(rule)),
            _ => None,
        });
    rules.flatten().chain(of_process(program)).collect()
}

/// Those of the program outside its rules.
pub(super) fn of_process(program: &Term) -> Features {
    of_side(program, PROCESS_INDIRECTIONS)
}

/// Those of a rule, but not of the rules that it makes.
pub(super) fn of_rule(rule: &Rule) -> Features {
    let headed = |side: &Term| -> BTreeSet<_> {
        let nodes = Net::of(side).nodes.into_iter();
        nodes
            .filter(|node| node.free && node.head != Head::Outside)
            .map(|node| node.link)
            .collect()
    };
    let (left, right) = (headed(&rule.left), headed(&rule.right));
    let own = [
        (!left.is_empty()).then_some(FREE_HEADS),
        (left != right).then_some(SECOND_HEADS),
        rule.right.rules().next().and(Some(MADE_RULES)),
    ];
    let sides = [
        of_side(&rule.left, LEFT_INDIRECTIONS),
        of_side(&rule.right, RIGHT_INDIRECTIONS),
    ];
    sides
        .into_iter()
        .flatten()
        .chain(own.into_iter().flatten())
        .collect()
}

fn of_side(side: &Term, indirections: &'static str) -> Features {
    let net = Net::of(side);
    let is_data = |head: &Head| matches!(head, Head::Atom(Name::Int(_) | Name::String(_)));
    let found = [
        (SHARING, net.indegrees().iter().any(|&count| count > 1)),
        (CYCLES, has_cycle(pointers(&net))),
        (DATA, net.nodes.iter().any(|node| is_data(&node.head))),
        (
            indirections,
            side.parts()
                .any(|part| matches!(part.kind(), Kind::Indirection(..))),
        ),
    ];
    found
        .into_iter()
        .filter_map(|(feature, present)| present.then_some(feature))
        .collect()
}

/// Each pointer, from one node to another.
fn pointers(net: &Net) -> impl Iterator<Item = (usize, usize)> {
    let nodes = net.nodes.iter().enumerate();
    nodes.flat_map(|(from, node)| node.ports.iter().map(move |&to| (from, to as usize)))
}
