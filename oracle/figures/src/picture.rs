//! A process as a graph to draw, in any calculus.

use crate::notation::clipped;

/// Nodes, each after the membrane that holds it, and the links between their ports.
#[derive(Clone, Debug, Default)]
pub struct Picture {
    pub nodes: Vec<Node>,
    pub links: Vec<Edge>,
}

#[derive(Clone, Debug)]
pub struct Node {
    pub shape: Shape,
    pub text: String,
    /// The index of the membrane that holds it.
    pub parent: Option<usize>,
    /// Whether the step matched or made it.
    pub marked: bool,
}

impl Node {
    /// Its text as a drawing shows it.
    pub fn label(&self) -> String {
        clipped(&self.text, 40)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Shape {
    Atom,
    Membrane,
    Rule,
    /// The loose end of a free link.
    FreeLink,
}

/// A link between two ends, each a node's index and, where its ports are ordered, the port from 0.
#[derive(Clone, Debug)]
pub struct Edge {
    pub from: (usize, Option<usize>),
    pub to: (usize, Option<usize>),
    pub directed: bool,
}
