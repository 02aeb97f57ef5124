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
    /// A hash of the names of its links, which tells it from other nodes with its text.
    pub links: u64,
    /// Whether the step matched or made it.
    pub marked: bool,
}

impl Picture {
    /// What each membrane holds, and last what stands at the top.
    pub fn children(&self) -> Vec<Vec<usize>> {
        let top = self.nodes.len();
        let mut children = vec![Vec::new(); top + 1];
        for (index, node) in self.nodes.iter().enumerate() {
            children[node.parent.unwrap_or(top)].push(index);
        }
        children
    }

    /// Whether a link leads to a hyperlink.
    pub fn is_spoke(&self, link: &Edge) -> bool {
        [link.from.0, link.to.0]
            .iter()
            .any(|end| self.nodes[*end].shape == Shape::Hyperlink)
    }
}

impl Node {
    /// A node without links or a mark.
    pub fn new(shape: Shape, text: String, parent: Option<usize>) -> Node {
        Node {
            shape,
            text,
            parent,
            links: 0,
            marked: false,
        }
    }

    /// Its text as a drawing shows it.
    pub fn label(&self) -> String {
        match &*self.text {
            // A cell of a list. Any atom that is called this is in quotes.
            "'.'" => "[|]".into(),
            text => clipped(text, 40),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Shape {
    Atom,
    Membrane,
    Rule,
    /// The loose end of a free link.
    FreeLink,
    /// Where the ends of a hyperlink meet.
    Hyperlink,
}

/// A link between two ends, each a node's index and, where its ports are ordered, the port from 0.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Edge {
    pub from: (usize, Option<usize>),
    pub to: (usize, Option<usize>),
    pub directed: bool,
}
