//! Which node before a step each node after it continues.
//!
//! The answer decides only where things stand in a drawing or a term, so a poor one misleads nobody.

use std::collections::VecDeque;
use std::hash::BuildHasher;

use rustc_hash::{FxBuildHasher, FxHashMap};

use crate::picture::{Picture, Shape};

/// For each node of `after`, the node of `before` that it is, or whose place it takes.
///
/// What is written alike is paired first, then what is linked alike, then what looks alike.
/// Takes time quadratic in the number of membranes that change.
pub fn predecessors(before: &Picture, after: &Picture) -> Vec<Option<usize>> {
    let mut pairing = Pairing {
        old: Side::of(before),
        new: Side::of(after),
        pending: VecDeque::new(),
    };
    let (old_top, top) = (before.nodes.len(), after.nodes.len());
    pairing.pair(old_top, top);
    let linked = (0..old_top).filter(|node| !pairing.old.ends[*node].is_empty());
    let linked: FxHashMap<u64, usize> = linked.map(|node| (pairing.old.keys[node], node)).collect();
    for new in 0..top {
        if let Some(old) = linked.get(&pairing.new.keys[new]) {
            pairing.pair(*old, new);
        }
    }
    pairing.spread(Pairing::same_label);
    let outside_in = || [top].into_iter().chain(0..top);
    for membrane in outside_in() {
        pairing.similar_membranes(membrane);
        pairing.siblings(membrane, Pairing::same_label);
    }
    let paired = (0..top).filter_map(|new| Some((pairing.new.mates[new]?, new)));
    pairing.pending = paired.collect();
    pairing.spread(Pairing::same_arity);
    outside_in().for_each(|membrane| pairing.siblings(membrane, Pairing::same_arity));
    pairing.new.mates.truncate(top);
    pairing.new.mates
}

/// A picture, in which the index after the last node stands for the top.
struct Side<'a> {
    picture: &'a Picture,
    children: Vec<Vec<usize>>,
    /// For each node, each of its ports with the node at the far end.
    ends: Vec<Vec<(Option<usize>, usize)>>,
    /// Equal for nodes that are written alike, whatever the order of their contents.
    keys: Vec<u64>,
    mates: Vec<Option<usize>>,
}

impl Side<'_> {
    fn of(picture: &Picture) -> Side<'_> {
        let (children, count) = (picture.children(), picture.nodes.len() + 1);
        let mut ends = vec![Vec::new(); count];
        for link in &picture.links {
            ends[link.from.0].push((link.from.1, link.to.0));
            ends[link.to.0].push((link.to.1, link.from.0));
        }
        let mut keys = vec![0u64; count];
        for (index, node) in picture.nodes.iter().enumerate().rev() {
            let mut inside: Vec<u64> = children[index].iter().map(|child| keys[*child]).collect();
            inside.sort_unstable();
            keys[index] = FxBuildHasher.hash_one((node.shape, &node.text, node.links, inside));
        }
        Side {
            picture,
            children,
            ends,
            keys,
            mates: vec![None; count],
        }
    }

    fn unpaired(&self, membrane: usize) -> Vec<usize> {
        let children = self.children[membrane].iter().copied();
        children
            .filter(|child| self.mates[*child].is_none())
            .collect()
    }

    /// The labels of what a membrane holds, sorted.
    fn contents(&self, membrane: usize) -> Vec<&str> {
        let children = self.children[membrane].iter();
        let mut labels: Vec<&str> = children.map(|n| &*self.picture.nodes[*n].text).collect();
        labels.sort_unstable();
        labels
    }
}

struct Pairing<'a> {
    old: Side<'a>,
    new: Side<'a>,
    /// Pairs whose neighbours have not been looked at.
    pending: VecDeque<(usize, usize)>,
}

impl Pairing<'_> {
    fn is_open(&self, old: usize, new: usize) -> bool {
        self.old.mates[old].is_none() && self.new.mates[new].is_none()
    }

    fn pair(&mut self, old: usize, new: usize) {
        if self.is_open(old, new) {
            (self.old.mates[old], self.new.mates[new]) = (Some(new), Some(old));
            self.pending.push_back((old, new));
        }
    }

    fn same_label(&self, old: usize, new: usize) -> bool {
        let (a, b) = (&self.old.picture.nodes[old], &self.new.picture.nodes[new]);
        a.text == b.text && self.same_arity(old, new)
    }

    fn same_arity(&self, old: usize, new: usize) -> bool {
        let arity = |ends: &[(Option<usize>, usize)]| ends.iter().filter_map(|end| end.0).max();
        self.old.picture.nodes[old].shape == self.new.picture.nodes[new].shape
            && arity(&self.old.ends[old]) == arity(&self.new.ends[new])
            && self.old.ends[old].is_empty() == self.new.ends[new].is_empty()
    }

    /// From each pending pair to the membranes around it, its contents, and the far ends that are `alike`.
    fn spread(&mut self, alike: fn(&Self, usize, usize) -> bool) {
        while let Some((old, new)) = self.pending.pop_front() {
            let parent = |side: &Side, node: usize| side.picture.nodes.get(node)?.parent;
            if let Some((a, b)) = parent(&self.old, old).zip(parent(&self.new, new)) {
                self.pair(a, b);
            }
            self.equal_contents(old, new);
            for (port, far) in self.new.ends[new].clone() {
                let mut ends = self.old.ends[old].iter();
                let fits = |near: usize| self.is_open(near, far) && alike(self, near, far);
                if let Some((_, near)) = ends.find(|end| end.0 == port && fits(end.1)) {
                    self.pair(*near, far);
                }
            }
        }
    }

    /// Of several equal ones, those in the same position stay, and then the last: a rule takes the first.
    fn equal_contents(&mut self, old: usize, new: usize) {
        let positions = self.old.children[old].iter().zip(&self.new.children[new]);
        let unmoved = positions.filter(|(a, b)| self.old.keys[**a] == self.new.keys[**b]);
        for (a, b) in unmoved.map(|(a, b)| (*a, *b)).collect::<Vec<_>>() {
            self.pair(a, b);
        }
        let mut waiting: FxHashMap<u64, Vec<usize>> = FxHashMap::default();
        for a in self.old.unpaired(old) {
            waiting.entry(self.old.keys[a]).or_default().push(a);
        }
        for b in self.new.unpaired(new).into_iter().rev() {
            if let Some(a) = waiting.get_mut(&self.new.keys[b]).and_then(Vec::pop) {
                self.pair(a, b);
            }
        }
    }

    /// Pairs the membranes within one, those with the greatest share of labels in common first.
    fn similar_membranes(&mut self, membrane: usize) {
        let Some(old) = self.new.mates[membrane] else {
            return;
        };
        let mut scores = Vec::new();
        let [olds, news] = [(&self.old, old), (&self.new, membrane)].map(|(side, around)| {
            let inside = side.unpaired(around).into_iter();
            let inside = inside.filter(|n| side.picture.nodes[*n].shape == Shape::Membrane);
            inside.map(|n| (n, side.contents(n))).collect::<Vec<_>>()
        });
        for (a, held) in &olds {
            for (b, holds) in &news {
                let mut rest = held.iter().peekable();
                let common = holds.iter().filter(|label| {
                    while rest.next_if(|other| other < label).is_some() {}
                    rest.next_if_eq(label).is_some()
                });
                let share = 1_000 * common.count() / (held.len() + holds.len()).max(1);
                scores.push((!self.same_label(*a, *b), usize::MAX - share, *a, *b));
            }
        }
        scores.sort_unstable();
        for (.., a, b) in scores {
            self.pair(a, b);
            self.spread(Self::same_label);
        }
    }

    /// Pairs what is left in a membrane and is `alike`, in order.
    fn siblings(&mut self, membrane: usize, alike: fn(&Self, usize, usize) -> bool) {
        let Some(old) = self.new.mates[membrane] else {
            return;
        };
        let olds = self.old.unpaired(old);
        for b in self.new.unpaired(membrane) {
            let fits = |a: &&usize| self.is_open(**a, b) && alike(self, **a, b);
            if let Some(a) = olds.iter().find(fits) {
                self.pair(*a, b);
                self.spread(alike);
            }
        }
    }
}
