//! A match, and the nodes that it claims.

use std::sync::Arc;

use smallvec::SmallVec;

use super::Search;
use super::contest::Passed;
use super::copies::Frame;
use crate::compile::{Code, End, Pattern, Register};
use crate::faults::planted;
use crate::graph::{NONE, NodeId, Port};
use crate::label::Tag;
use crate::rules::NO_RULES;
use crate::value::Value;

/// A node that a match has taken, and the item that took it.
#[derive(Clone, Copy)]
pub struct Claim {
    pub node: NodeId,
    pub item: Register,
}

/// A match, complete or in progress.
#[derive(Default)]
pub struct Match {
    /// One for each copy of a scope, each after its parent.
    pub frames: Vec<Frame>,
    /// The registers of all frames. A frame starts with those of its parent.
    pub registers: Vec<NodeId>,
    pub values: Vec<Value>,
    pub claims: Vec<Claim>,
    /// Whether more copies would give endlessly many more matches.
    pub endless: bool,
    /// The code that has matched, if it is an instance of the rule's.
    pub instance: Option<Arc<Code>>,
    /// Set when a search looks beyond the nodes that it follows links to, and never cleared by it.
    pub looked_far: bool,
    /// Likewise, when it counts the ends of a hyperlink.
    pub counted: bool,
    pub(super) passed: Vec<Passed>,
    /// The nodes of the last match of a `<^>`.
    pub(super) witnessed: SmallVec<[NodeId; 4]>,
}

impl Search<'_> {
    pub(super) fn is_exhausted(&self, membrane: NodeId) -> bool {
        self.graph.interior(membrane).unclaimed == 0
            || planted!(self.machine.fault, LeftoversOverlooked)
                && self.only_unlinked_left(membrane)
    }

    fn only_unlinked_left(&self, membrane: NodeId) -> bool {
        let left = self.graph.descendants(membrane, |node| node.claim == 0);
        left.iter().all(|node| self.graph[*node].arity == 0)
    }

    #[inline]
    pub(super) fn node(&self, frame: usize, item: Register) -> NodeId {
        self.found.registers[frame * self.code.items.len() + item]
    }

    #[inline]
    pub(super) fn place(&self, frame: usize, item: Register) -> NodeId {
        self.node(frame, self.code.items[item].place)
    }

    #[inline]
    pub(super) fn port(&self, frame: usize, end: End) -> Port {
        self.graph[self.node(frame, end.item)].port + end.index
    }

    /// Whether `node` starts on an untouched molecule while an equal one before it is untouched too.
    #[inline]
    pub(super) fn has_idle_twin(&self, node: NodeId) -> bool {
        let (node, parts) = (&self.graph[node], &self.graph.parts);
        let part = &parts[node.part as usize];
        part.twin != NONE
            && self.skips_twins
            && part.claims == 0
            && part.home == node.parent
            && parts[part.twin as usize].claims == 0
    }

    /// Claims `node` for `item`, if it fits.
    #[inline(always)]
    pub(super) fn take(&mut self, frame: usize, item: Register, node: NodeId) -> bool {
        let candidate = &self.graph[node];
        let fits = candidate.claim == 0
            && match self.code.items[item].pattern {
                Pattern::Atom(tag) => candidate.tag() == tag,
                Pattern::Unary(slot) if candidate.arity == 1 && candidate.label.is_atom() => {
                    self.found.values[slot] = Value::Unary(candidate.tag());
                    true
                }
                Pattern::Membrane(cell) => {
                    let Tag { label, value } = candidate.tag();
                    label == cell.label
                        && candidate.parent != NONE
                        && (cell.any_rules || value == u64::from(NO_RULES))
                        && !(cell.stable && self.graph.interior(node).restless)
                }
                _ => false,
            };
        if fits {
            self.claim(frame, item, node);
        }
        fits
    }

    #[inline(always)]
    pub(super) fn claim(&mut self, frame: usize, item: Register, node: NodeId) {
        self.found.registers[frame * self.code.items.len() + item] = node;
        self.found.claims.push(Claim { node, item });
        self.graph
            .set_claim(node, self.found.claims.len() as u32, 1);
    }

    /// Gives up all claims but the first `kept`.
    #[inline]
    pub(super) fn release(&mut self, kept: usize) {
        while self.found.claims.len() > kept
            && !self.is_chosen
            && let Some(Claim { node, .. }) = self.found.claims.pop()
        {
            self.graph.set_claim(node, 0, -1);
        }
    }
}
