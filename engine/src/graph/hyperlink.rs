//! The ends of each hyperlink. An end's tag holds the hyperlink's number, which has a meaning in one graph only.

use super::{Graph, NONE, NodeId};

/// For each hyperlink, a list of its ends.
#[derive(Default)]
pub struct Hyperlinks {
    lists: Vec<List>,
    /// For each node that is an end: the previous end and the next.
    chain: Vec<[NodeId; 2]>,
    /// Numbers that may be used again.
    vacant: Vec<u32>,
}

#[derive(Clone, Copy)]
struct List {
    first: NodeId,
    /// [`NONE`] while the number is vacant.
    count: u32,
}

const EMPTY: List = List {
    first: NONE,
    count: 0,
};

impl Hyperlinks {
    pub(super) fn clear(&mut self) {
        self.lists.clear();
        self.chain.clear();
        self.vacant.clear();
    }

    pub(super) fn copy_from(&mut self, other: &Hyperlinks) {
        if !(self.lists.is_empty() && other.lists.is_empty()) {
            self.lists.clone_from(&other.lists);
            self.chain.clone_from(&other.chain);
        }
    }

    /// A bound on the numbers in use.
    pub fn bound(&self) -> usize {
        self.lists.len()
    }

    /// The number that [`Hyperlinks::make`] gives after this many `earlier` calls.
    pub fn fresh(&self, earlier: usize) -> u32 {
        match self.vacant.iter().nth_back(earlier) {
            Some(number) => *number,
            None => (self.lists.len() + earlier - self.vacant.len()) as u32,
        }
    }

    /// A new hyperlink, with no ends yet.
    pub fn make(&mut self) -> u32 {
        let number = self.fresh(0);
        match self.vacant.pop() {
            Some(_) => self.lists[number as usize] = EMPTY,
            None => self.lists.push(EMPTY),
        }
        number
    }

    /// Lets a later hyperlink have this number, if it has no end left.
    pub fn recycle(&mut self, number: u32) {
        let count = &mut self.lists[number as usize].count;
        if *count == 0 {
            *count = NONE;
            self.vacant.push(number);
        }
    }

    /// How many ends it has.
    pub fn count(&self, number: u32) -> u32 {
        let list = self.lists.get(number as usize);
        list.filter(|list| list.count != NONE)
            .map_or(0, |list| list.count)
    }

    /// Its first end, or [`NONE`].
    pub fn first(&self, number: u32) -> NodeId {
        self.lists[number as usize].first
    }

    /// The end after this one, or [`NONE`].
    pub fn next(&self, end: NodeId) -> NodeId {
        self.chain[end as usize][1]
    }

    pub fn ends(&self, number: u32) -> impl Iterator<Item = NodeId> {
        let some = |end: NodeId| (end != NONE).then_some(end);
        std::iter::successors(some(self.first(number)), move |end| some(self.next(*end)))
    }

    pub(super) fn enlist(&mut self, number: u32, end: NodeId) {
        let (number, at) = (number as usize, end as usize);
        self.lists.resize(self.lists.len().max(number + 1), EMPTY);
        self.chain.resize(self.chain.len().max(at + 1), [NONE; 2]);
        let list = &mut self.lists[number];
        list.count += 1;
        let next = std::mem::replace(&mut list.first, end);
        self.chain[at] = [NONE, next];
        if next != NONE {
            self.chain[next as usize][0] = end;
        }
    }

    pub(super) fn delist(&mut self, number: u32, end: NodeId) {
        let ([previous, next], list) = (self.chain[end as usize], &mut self.lists[number as usize]);
        list.count -= 1;
        match previous {
            NONE => list.first = next,
            _ => self.chain[previous as usize][1] = next,
        }
        if next != NONE {
            self.chain[next as usize][0] = previous;
        }
    }
}

impl Graph {
    /// Makes `end` an end of the hyperlink whose ends have `value`.
    pub fn rename(&mut self, end: NodeId, value: u64) {
        self.hyperlinks.delist(self[end].tag().hyperlink(), end);
        self[end].value = value;
        self.hyperlinks.enlist(self[end].tag().hyperlink(), end);
    }
}
