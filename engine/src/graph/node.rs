//! The nodes of a graph.

use std::ops::Range;

use super::{NONE, NodeId, Port};
use crate::label::{Label, Tag};

/// The number of a multiset of rules.
pub type RuleSet = u32;

/// An atom, a membrane, the far end of a free link, or packed molecules.
#[derive(Clone, Copy)]
pub struct Node {
    pub label: Label,
    pub value: u64,
    /// Its membrane; [`NONE`] once it is removed.
    pub parent: NodeId,
    pub(super) previous: NodeId,
    /// The next member of its membrane.
    pub next: NodeId,
    /// Its first port; the others follow. A membrane has none, and this is the number of its [`Interior`].
    pub port: Port,
    pub arity: u32,
    /// The number, from 1, of the claim that the match in progress has on it; otherwise 0.
    pub claim: u32,
    /// The [`Part`](super::Part) that it was unpacked with.
    pub part: u32,
}

impl Node {
    pub fn tag(&self) -> Tag {
        Tag {
            label: self.label,
            value: self.value,
        }
    }

    pub fn ports(&self) -> Range<Port> {
        self.port..self.port + self.arity
    }

    /// A membrane's rules.
    pub fn rules(&self) -> RuleSet {
        self.value as RuleSet
    }
}

/// What a membrane has beyond a node.
#[derive(Clone, Copy)]
pub struct Interior {
    pub node: NodeId,
    pub first: NodeId,
    pub(super) last: NodeId,
    /// How many members the match in progress has not claimed.
    pub unclaimed: u32,
    /// Where its index by label begins, if it has one.
    pub(super) shelves: u32,
    /// Whether a step is known to be possible inside.
    pub restless: bool,
}

impl Interior {
    pub(super) fn new(node: NodeId) -> Interior {
        Interior {
            node,
            first: NONE,
            last: NONE,
            unclaimed: 0,
            shelves: NONE,
            restless: false,
        }
    }
}
