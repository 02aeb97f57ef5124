//! Nets with numbers for their names and rules, and their keys.

use std::fmt;

use indexmap::{IndexMap, IndexSet};
use lmno_budget::deeper;
use lmno_kernel::dhl::Rule;
use lmno_kernel::dhl::scopes::Skeleton;
use lmno_kernel::name::Link;
use rustc_hash::FxBuildHasher;

use super::net::{Head, Net, Node, Ports};
use crate::varint;

/// All that ≡ sees of one node.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Label {
    /// The node's link, if it is free.
    pub free: Option<Link>,
    pub head: Head,
    pub arity: usize,
}

impl Label {
    /// The label of `node`.
    pub fn of(node: &Node) -> Label {
        Label {
            free: node.link.filter(|_| node.free),
            ..Label::closed(node)
        }
    }

    /// The label that `node` has once its link is created.
    pub fn closed(node: &Node) -> Label {
        Label {
            free: None,
            head: node.head.clone(),
            arity: node.ports.len(),
        }
    }
}

impl fmt::Display for Label {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let link = self.free.map(|link| link.to_string()).unwrap_or_default();
        match (&self.head, self.free) {
            (Head::Outside, _) => write!(f, "the headless free link `{link}`"),
            (Head::Indirection, _) => write!(f, "the indirection from `{link}`"),
            (Head::Atom(name), None) => write!(f, "the atom `{name}/{}`", self.arity),
            (Head::Atom(name), _) => write!(f, "the atom `{link} -> {name}/{}`", self.arity),
        }
    }
}

/// A net whose labels and rules are numbers of a [`Signature`].
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Graph {
    pub vertices: Vec<Vertex>,
    /// Ascending, with a rule as often as the process holds it.
    pub rules: Vec<u32>,
}

/// A node of a [`Graph`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Vertex {
    pub label: u32,
    pub ports: Ports,
}

/// Numbers for labels, and for rules up to the names of their links.
#[derive(Clone, Debug, Default)]
pub struct Signature {
    labels: IndexSet<Label, FxBuildHasher>,
    /// The first rule seen with each skeleton and each list of rules that it makes.
    rules: IndexMap<(Skeleton, Vec<u32>), Rule, FxBuildHasher>,
}

impl Signature {
    /// The graph of `net`. What has no number yet gets one.
    pub fn add(&mut self, net: &Net) -> Graph {
        let vertex = |node: &Node| Vertex {
            label: self.add_label(Label::of(node)),
            ports: node.ports.clone(),
        };
        let vertices = net.nodes.iter().map(vertex).collect();
        let mut rules: Vec<u32> = net.rules.iter().map(|rule| self.add_rule(rule)).collect();
        rules.sort_unstable();
        Graph { vertices, rules }
    }

    /// The number of `label`, which is new if need be.
    pub fn add_label(&mut self, label: Label) -> u32 {
        self.labels.insert_full(label).0 as u32
    }

    /// The number of `rule`, which is new if need be. The rules that it makes get theirs first.
    pub fn add_rule(&mut self, rule: &Rule) -> u32 {
        let made = deeper(|| rule.right.rules().map(|made| self.add_rule(made)).collect());
        let entry = self.rules.entry((rule.skeleton(), made));
        let number = entry.index();
        entry.or_insert_with(|| rule.clone());
        number as u32
    }

    /// Every label, in the order of their numbers.
    pub fn labels(&self) -> &IndexSet<Label, FxBuildHasher> {
        &self.labels
    }

    /// How many rules have a number.
    pub fn rule_count(&self) -> u32 {
        self.rules.len() as u32
    }

    /// The rule with this number.
    pub fn rule(&self, number: u32) -> &Rule {
        &self.rules[number as usize]
    }

    /// The numbers of the rules that this one makes.
    pub fn made_by(&self, number: u32) -> &[u32] {
        let (key, _) = self
            .rules
            .get_index(number as usize)
            .expect("a rule's number");
        &key.1
    }

    /// The net of `graph`.
    pub fn net(&self, graph: &Graph) -> Net {
        let node = |vertex: &Vertex| {
            let label = &self.labels[vertex.label as usize];
            Node {
                link: label.free,
                free: label.free.is_some(),
                head: label.head.clone(),
                ports: vertex.ports.clone(),
            }
        };
        Net {
            nodes: graph.vertices.iter().map(node).collect(),
            rules: graph
                .rules
                .iter()
                .map(|&rule| self.rule(rule).clone())
                .collect(),
        }
    }

    /// The graph that has this key, with its vertices in their canonical order.
    pub fn decode(&self, mut key: &[u8]) -> Graph {
        let mut numbers =
            std::iter::from_fn(|| (!key.is_empty()).then(|| varint::read(&mut key) as u32));
        let mut graph = Graph::default();
        for _ in 0..numbers.next().unwrap_or(0) {
            let label = numbers.next().expect("a whole key");
            let ports = numbers
                .by_ref()
                .take(self.labels[label as usize].arity)
                .collect();
            graph.vertices.push(Vertex { label, ports });
        }
        while let (Some(rule), Some(copies)) = (numbers.next(), numbers.next()) {
            graph
                .rules
                .extend(std::iter::repeat_n(rule, copies as usize));
        }
        graph
    }
}

impl Graph {
    /// The whole graph as bytes, with its vertices in this order.
    pub(super) fn encode(&self, order: &[u32]) -> Box<[u8]> {
        let mut position = vec![0; order.len()];
        (0..)
            .zip(order)
            .for_each(|(at, &vertex)| position[vertex as usize] = at);
        let mut key = Vec::with_capacity(4 * order.len());
        let mut write = |number: u32| varint::write(&mut key, number.into());
        write(order.len() as u32);
        for vertex in order.iter().map(|&vertex| &self.vertices[vertex as usize]) {
            write(vertex.label);
            vertex
                .ports
                .iter()
                .for_each(|&to| write(position[to as usize]));
        }
        for copies in self.rules.chunk_by(|a, b| a == b) {
            write(copies[0]);
            write(copies.len() as u32);
        }
        key.into()
    }
}
