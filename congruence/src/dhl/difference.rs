//! What tells two processes apart, in words.

use indexmap::IndexMap;
use lmno_kernel::dhl::{Kind, Term};
use lmno_syntax::dhl::abbreviated;

use super::graph::{Label, Signature};
use super::net::{Head, Net};

/// A property that ≡ keeps and in which `left` and `right` differ. They must not be congruent.
pub fn difference(left: &Term, right: &Term) -> String {
    let nets = [left, right].map(Net::of);
    let mut signature = Signature::default();
    let graphs = nets.each_ref().map(|net| signature.add(net));
    let rules = graphs.map(|graph| {
        let rules = graph.rules.iter().map(|&rule| signature.rule(rule).clone());
        let rules =
            rules.map(|rule| format!("the rule `{}`", abbreviated(&Kind::Rule(rule).into())));
        rules.collect()
    });
    let by = |census: fn(&Net) -> Vec<String>| miscount(nets.each_ref().map(census));
    (by(atoms).or_else(|| miscount(rules)))
        .or_else(|| by(nodes))
        .or_else(|| by(pointers))
        .or_else(|| by(sharing))
        .or_else(|| by(components))
        .unwrap_or_else(|| {
            "both sides have the same atoms, but no renaming of created links joins them alike"
                .into()
        })
}

fn miscount(sides: [Vec<String>; 2]) -> Option<String> {
    let mut counts: IndexMap<String, [usize; 2]> = IndexMap::new();
    for (side, things) in sides.into_iter().enumerate() {
        things
            .into_iter()
            .for_each(|thing| counts.entry(thing).or_default()[side] += 1);
    }
    let (thing, [left, right]) = counts
        .into_iter()
        .find(|(_, [left, right])| left != right)?;
    Some(format!("{thing}: {left} on the left, {right} on the right"))
}

fn atoms(net: &Net) -> Vec<String> {
    let atoms = net
        .nodes
        .iter()
        .filter(|node| matches!(node.head, Head::Atom(_)));
    atoms.map(|node| Label::closed(node).to_string()).collect()
}

fn nodes(net: &Net) -> Vec<String> {
    let free = net.nodes.iter().filter(|node| node.free);
    free.map(|node| Label::of(node).to_string()).collect()
}

fn pointers(net: &Net) -> Vec<String> {
    let pointers = net.nodes.iter().flat_map(|node| {
        (1..).zip(&node.ports).map(move |(port, &to)| {
            let (from, to) = (Label::of(node), Label::of(&net.nodes[to as usize]));
            format!("a pointer from port {port} of {from} to {to}")
        })
    });
    pointers.collect()
}

fn sharing(net: &Net) -> Vec<String> {
    let nodes = net.nodes.iter().map(Label::of).zip(net.indegrees());
    nodes
        .map(|(label, count)| format!("{label} with indegree {count}"))
        .collect()
}

fn components(net: &Net) -> Vec<String> {
    let mut neighbours = vec![Vec::new(); net.nodes.len()];
    for (from, node) in net.nodes.iter().enumerate() {
        for &to in &node.ports {
            neighbours[from].push(to as usize);
            neighbours[to as usize].push(from);
        }
    }
    let mut seen = vec![false; net.nodes.len()];
    let sizes = (0..net.nodes.len()).map(|start| {
        let (mut pending, mut size) = (vec![start], 0);
        while let Some(node) = pending.pop() {
            if !std::mem::replace(&mut seen[node], true) {
                size += 1;
                pending.extend(&neighbours[node]);
            }
        }
        size
    });
    let sizes = sizes.filter(|&size| size > 0);
    sizes
        .map(|size| format!("a connected part of size {size}"))
        .collect()
}
