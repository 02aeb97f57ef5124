//! A rule, prepared for matching.

use std::collections::VecDeque;

use lmno_congruence::dhl::{Head, Label, Net, Node, Ports, Signature};
use lmno_kernel::dhl::Rule;
use lmno_kernel::dhl::scopes::Scopes;
use lmno_kernel::name::Link;
use rustc_hash::FxHashMap;

use super::index::Port;

/// The links of a rule are its variables, by number: the nodes of its left-hand side, then those that its right creates.
pub(super) struct Pattern {
    /// The left-hand side, with a node for every free link.
    pub left: Vec<Node>,
    /// The label of each atom on the left.
    pub labels: Vec<Option<u32>>,
    /// For each link on the left, the end of the indirections that start at it.
    pub ends: Vec<u32>,
    /// The links whose head on the left is an indirection.
    pub aliases: Vec<u32>,
    /// The free links that have no head on the left.
    pub outside: Vec<u32>,
    /// The exact indegree of each atom that nothing outside the match can point to.
    pub sealed: Vec<Option<u32>>,
    /// The order in which the links are bound.
    pub plan: Vec<Visit>,
    /// The heads on the right.
    pub right: Vec<Made>,
    /// How many variables there are.
    pub variables: usize,
}

/// One link to bind, and how to find the candidates for it.
pub(super) struct Visit {
    pub link: u32,
    pub way: Way,
    /// The ports of the left-hand side whose two ends are bound once this link is.
    pub joins: Vec<Port>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Way {
    /// An atom that is already matched points along it, from this port.
    Along { from: u32, port: u32 },
    /// Its atom points to a vertex that is already known, from this port.
    Against { port: u32 },
    /// Every vertex with its label, or if it has no atom, every vertex.
    Anywhere,
}

/// A head on the right-hand side.
pub(super) struct Made {
    pub link: u32,
    /// `None` for an indirection.
    pub label: Option<u32>,
    pub ports: Ports,
}

impl Pattern {
    pub fn new(rule: &Rule, signature: &mut Signature) -> Pattern {
        let mut left = Net::of(&rule.left);
        let named = left.nodes.iter().zip(0..).filter(|(node, _)| node.free);
        let mut free: FxHashMap<Link, u32> = named
            .filter_map(|(node, at)| Some((node.link?, at)))
            .collect();
        for (link, _) in Scopes::of(&rule.left).free() {
            free.entry(link).or_insert_with(|| {
                left.nodes.push(Node::outside(link));
                left.nodes.len() as u32 - 1
            });
        }
        let mut label = |node: &Node| {
            matches!(node.head, Head::Atom(_)).then(|| signature.add_label(Label::closed(node)))
        };
        let labels: Vec<Option<u32>> = left.nodes.iter().map(&mut label).collect();

        let right = Net::of(&rule.right).nodes;
        let mut created = left.nodes.len() as u32..;
        let variable = |node: &Node| {
            node.link
                .filter(|_| node.free)
                .map(|link| free[&link])
                .or_else(|| created.next())
        };
        let variables: Vec<u32> = right.iter().filter_map(variable).collect();
        let heads = right
            .iter()
            .zip(&variables)
            .filter(|(node, _)| node.head != Head::Outside);
        let right = heads.map(|(node, &link)| Made {
            link,
            label: label(node),
            ports: node
                .ports
                .iter()
                .map(|&to| variables[to as usize])
                .collect(),
        });

        let with_head = |head: Head| -> Vec<u32> {
            let nodes = left.nodes.iter().zip(0..);
            nodes
                .filter_map(|(node, at)| (node.head == head).then_some(at))
                .collect()
        };
        let (aliases, ends) = (with_head(Head::Indirection), ends(&left.nodes));
        let indegrees = left.nodes.iter().zip(left.indegrees());
        let mut sealed: Vec<_> = indegrees
            .map(|(node, count)| (!node.free).then_some(count))
            .collect();
        aliases
            .iter()
            .for_each(|&alias| sealed[ends[alias as usize] as usize] = None);
        Pattern {
            plan: plan(&left.nodes, &ends),
            outside: with_head(Head::Outside),
            right: right.collect(),
            variables: created.start as usize,
            left: left.nodes,
            labels,
            ends,
            aliases,
            sealed,
        }
    }

    /// A link that has no head on the left and one on the right. Its first head lies outside the match, so it would have two.
    pub fn second_head(&self) -> Option<Link> {
        let nodes = self
            .right
            .iter()
            .filter_map(|made| self.left.get(made.link as usize));
        nodes
            .filter(|node| node.head == Head::Outside)
            .find_map(|node| node.link)
    }
}

fn ends(nodes: &[Node]) -> Vec<u32> {
    let step = |(node, at): (&Node, u32)| match node.head {
        Head::Indirection => node.ports[0],
        _ => at,
    };
    let mut ends: Vec<u32> = nodes.iter().zip(0..).map(step).collect();
    while ends.iter().any(|&end| ends[end as usize] != end) {
        ends = ends.iter().map(|&end| ends[end as usize]).collect();
    }
    ends
}

/// Follows pointers where it can, goes against them where it must, and searches only to enter a new connected part.
fn plan(nodes: &[Node], ends: &[u32]) -> Vec<Visit> {
    let is_atom = |link: u32| matches!(nodes[link as usize].head, Head::Atom(_));
    let ports = |from: u32| {
        (0..)
            .zip(&nodes[from as usize].ports)
            .map(|(port, &to)| (port, ends[to as usize]))
    };
    let links = 0..nodes.len() as u32;
    let mut pointers = vec![Vec::new(); nodes.len()];
    for from in links.clone().filter(|&link| is_atom(link)) {
        ports(from).for_each(|(port, to)| pointers[to as usize].push((from, port)));
    }
    let (mut plan, mut planned) = (Vec::new(), vec![false; nodes.len()]);
    let atomless = links
        .clone()
        .filter(|&link| nodes[link as usize].head == Head::Outside);
    for link in links.filter(|&link| is_atom(link)).chain(atomless) {
        let mut pending = VecDeque::from([(link, Way::Anywhere)]);
        while let Some((link, way)) = pending.pop_front() {
            if std::mem::replace(&mut planned[link as usize], true) {
                continue;
            }
            let out = ports(link).filter(|&(_, to)| to != link && planned[to as usize]);
            let into = pointers[link as usize]
                .iter()
                .filter(|(from, _)| planned[*from as usize]);
            let joins = out
                .map(|(port, _)| (link, port))
                .chain(into.copied())
                .collect();
            plan.push(Visit { link, way, joins });
            for (port, to) in ports(link).collect::<Vec<_>>().into_iter().rev() {
                pending.push_front((to, Way::Along { from: link, port }));
            }
            let against = pointers[link as usize].iter();
            pending.extend(against.map(|&(from, port)| (from, Way::Against { port })));
        }
    }
    plan
}
