//! The members of a membrane: a list, which in a large membrane is indexed by label.

use super::{Graph, NONE, Node, NodeId};
use crate::label::Label;

/// The fewest members for which an index is quicker than a scan.
const INDEXED_FROM: u32 = 32;

/// The most shelves in one index. Past that many labels, some share a shelf.
const MOST_SHELVES: usize = 1 << 12;

/// The members of one membrane that have one label. They are adjacent in its list.
#[derive(Clone, Copy)]
struct Shelf {
    first: NodeId,
    last: NodeId,
    count: u32,
}

const EMPTY: Shelf = Shelf {
    first: NONE,
    last: NONE,
    count: 0,
};

/// The indexes of a graph, end to end.
#[derive(Default)]
pub struct Shelves {
    all: Vec<Shelf>,
    /// The length of one index, which is a power of two, less one.
    mask: u32,
}

impl Shelves {
    pub fn clear(&mut self) {
        self.all.clear();
    }
}

impl Graph {
    /// Where the shelf for `label` would be in the index of `membrane`. It is out of range if there is none.
    #[inline(always)]
    fn shelf(&self, membrane: NodeId, label: Label) -> usize {
        let start = self.interior(membrane).shelves as usize;
        start.saturating_add((label.index() & self.shelves.mask) as usize)
    }

    #[inline]
    pub fn is_indexed(&self, membrane: NodeId) -> bool {
        (self.interior(membrane).shelves as usize) < self.shelves.all.len()
    }

    /// Whether `membrane` has no index, and enough members to pay for one in a program with this many labels.
    #[inline]
    pub fn wants_index(&self, membrane: NodeId, labels: usize) -> bool {
        let least = INDEXED_FROM.max(labels.min(MOST_SHELVES) as u32 / 16);
        !self.is_indexed(membrane) && self.interior(membrane).unclaimed >= least
    }

    /// Gives `membrane` an index. That reorders its members, so no search may be under way.
    pub fn index(&mut self, membrane: NodeId, labels: usize) {
        let members: Vec<NodeId> = self.members(membrane).collect();
        members.iter().for_each(|member| self.detach(*member));
        let (start, width) = (self.shelves.all.len(), labels.next_power_of_two());
        let width = width.min(MOST_SHELVES);
        self.shelves.all.resize(start + width, EMPTY);
        self.shelves.mask = width as u32 - 1;
        self.interior_mut(membrane).shelves = start as u32;
        for member in members {
            self.attach(member, membrane);
        }
    }

    /// Puts a removed node into `parent`, after the members with its label.
    #[inline(always)]
    pub fn attach(&mut self, node: NodeId, parent: NodeId) {
        let label = self[node].label;
        let shelf = self.shelf(parent, label);
        let interior = &mut self.interiors[self.nodes[parent as usize].port as usize];
        interior.unclaimed += 1;
        let (mut previous, mut next) = (interior.last, NONE);
        if let Some(shelf) = self.shelves.all.get_mut(shelf) {
            match shelf.count {
                0 => shelf.first = node,
                _ => (previous, next) = (shelf.last, self.nodes[shelf.last as usize].next),
            }
            (shelf.last, shelf.count) = (node, shelf.count + 1);
        }
        match previous {
            NONE => interior.first = node,
            _ => self.nodes[previous as usize].next = node,
        }
        match next {
            NONE => interior.last = node,
            _ => self.nodes[next as usize].previous = node,
        }
        let entry = &mut self[node];
        (entry.parent, entry.previous, entry.next) = (parent, previous, next);
        if label.is_end() {
            self.hyperlinks.enlist(self[node].tag().hyperlink(), node);
        }
    }

    /// Takes an unclaimed node out of its membrane. Its members and its ports stay as they are.
    #[inline]
    pub fn detach(&mut self, node: NodeId) {
        let old = self[node];
        let shelf = self.shelf(old.parent, old.label);
        let interior = &mut self.interiors[self.nodes[old.parent as usize].port as usize];
        interior.unclaimed -= 1;
        match old.previous {
            NONE => interior.first = old.next,
            previous => self.nodes[previous as usize].next = old.next,
        }
        match old.next {
            NONE => interior.last = old.previous,
            next => self.nodes[next as usize].previous = old.previous,
        }
        if let Some(shelf) = self.shelves.all.get_mut(shelf) {
            shelf.count -= 1;
            if shelf.count == 0 {
                *shelf = EMPTY;
            } else if shelf.first == node {
                shelf.first = old.next;
            } else if shelf.last == node {
                shelf.last = old.previous;
            }
        }
        self[node].parent = NONE;
        if old.label.is_end() {
            self.hyperlinks.delist(old.tag().hyperlink(), node);
        }
    }

    /// The members of `node`. An atom has none.
    #[inline]
    pub fn members(&self, node: NodeId) -> impl Iterator<Item = NodeId> {
        let mut next = match self[node].label.is_membrane() {
            true => self.interior(node).first,
            false => NONE,
        };
        std::iter::from_fn(move || {
            let after = self.nodes.get(next as usize)?.next;
            Some(std::mem::replace(&mut next, after))
        })
    }

    /// The nodes inside `membrane` at every depth, outer ones first, without what `keep` rejects or holds.
    pub fn descendants(&self, membrane: NodeId, keep: impl Fn(&Node) -> bool) -> Vec<NodeId> {
        let kept = |parent: NodeId| self.members(parent).filter(|node| keep(&self[*node]));
        let mut found: Vec<NodeId> = kept(membrane).collect();
        let mut next = 0;
        while let Some(&node) = found.get(next) {
            found.extend(kept(node));
            next += 1;
        }
        found
    }

    /// The membranes around `node`, innermost first.
    pub fn ancestors(&self, node: NodeId) -> impl Iterator<Item = NodeId> {
        let up = |at: &NodeId| Some(self[*at].parent).filter(|parent| *parent != NONE);
        std::iter::successors(up(&node), up)
    }

    /// The first member of `membrane` with `label`, or [`NONE`].
    #[inline]
    pub fn first_with(&self, membrane: NodeId, label: Label) -> NodeId {
        match self.shelves.all.get(self.shelf(membrane, label)) {
            Some(shelf) => self.scan(shelf.first, label, self.shelves.mask),
            None => self.scan(self.interior(membrane).first, label, 0),
        }
    }

    /// The next member with the label of `node`, or [`NONE`].
    #[inline]
    pub fn next_like(&self, node: NodeId) -> NodeId {
        let node = &self[node];
        let mask = u32::from(self.is_indexed(node.parent)) * self.shelves.mask;
        self.scan(node.next, node.label, mask)
    }

    /// Looks for `label` from `at` on, among the nodes whose labels agree with it in the bits of `mask`.
    #[inline]
    fn scan(&self, mut at: NodeId, label: Label, mask: u32) -> NodeId {
        while let Some(node) = self.nodes.get(at as usize) {
            if node.label == label {
                return at;
            }
            if (node.label.index() ^ label.index()) & mask != 0 {
                break;
            }
            at = node.next;
        }
        NONE
    }

    /// At least as many as the members of `membrane` with `label`, and mostly just that many.
    #[inline]
    pub fn count(&self, membrane: NodeId, label: Label) -> u32 {
        match self.shelves.all.get(self.shelf(membrane, label)) {
            Some(shelf) => shelf.count,
            None => (self.members(membrane).filter(|m| self[*m].label == label)).count() as u32,
        }
    }
}
