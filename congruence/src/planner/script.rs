//! A proof under construction, and the regroupings of lists that make up most of it.

use std::sync::LazyLock;

use lmno_budget::deeper;
use lmno_kernel::derivation::{Axiom, Step};
use lmno_kernel::term::{Kind, Term};

use crate::egraph::lemma;
use crate::steps::{at, push};

/// A shape that egg proves the first time that it is needed.
pub(super) type Lemma = LazyLock<Vec<Step>>;

pub(super) static SWAP: Lemma = LazyLock::new(|| lemma("(a,b)", "(b,a)"));
static GROUP_LEFT: Lemma = LazyLock::new(|| lemma("(a,(b,c))", "((a,b),c)"));
static GROUP_RIGHT: Lemma = LazyLock::new(|| lemma("((a,b),c)", "(a,(b,c))"));
static OVERTAKE: Lemma = LazyLock::new(|| lemma("((a,b),c)", "((a,c),b)"));
pub(super) static DROP_LEFT: Lemma = LazyLock::new(|| lemma("(0,a)", "a"));
static DROP_RIGHT: Lemma = LazyLock::new(|| lemma("(a,0)", "a"));

/// A list of at most so many items is not worth a search for the best pivot.
const SHORT: usize = 6;

/// Steps, of which one that undoes the last cancels it.
#[derive(Clone, Default)]
pub(super) struct Script(Vec<Step>);

impl Script {
    /// A copy with room for so many more steps.
    pub fn with_room(&self, extra: usize) -> Script {
        let mut steps = Vec::with_capacity(self.0.len() + extra);
        steps.extend_from_slice(&self.0);
        Script(steps)
    }

    pub fn into_steps(self) -> Vec<Step> {
        self.0
    }

    pub fn push(&mut self, step: Step) {
        push(&mut self.0, step);
    }

    pub fn forward(&mut self, axiom: Axiom, depth: u32) {
        self.push(Step::forward(axiom, depth));
    }

    pub fn apply(&mut self, lemma: &Lemma, depth: u32) {
        at(lemma, depth).for_each(|step| self.push(step));
    }

    /// Takes the steps of `other` in reverse.
    pub fn undo(&mut self, other: &Script) {
        other
            .0
            .iter()
            .rev()
            .for_each(|step| self.push(step.inverse()));
    }

    /// Works on the right operand of the comma at `depth`, which (E5) reaches only on the left.
    fn on_right<R>(&mut self, depth: u32, work: impl FnOnce(&mut Script, u32) -> R) -> R {
        self.apply(&SWAP, depth);
        let result = work(self, depth + 1);
        self.apply(&SWAP, depth);
        result
    }

    /// Works on item `index` of the list of `length` items at `depth`.
    pub fn within<R>(
        &mut self,
        index: usize,
        length: usize,
        depth: u32,
        work: impl FnOnce(&mut Script, u32) -> R,
    ) -> R {
        let depth = depth + (length - 1 - index) as u32;
        if index == 0 {
            work(self, depth)
        } else {
            self.on_right(depth, work)
        }
    }

    /// Makes `term` and each membrane in it a list without `()`s. Returns the length of the list.
    pub fn flatten(&mut self, term: &Term, depth: u32) -> usize {
        match term.kind() {
            Kind::Null => 0,
            Kind::Par(p, q) => {
                let length = deeper(|| self.flatten(p, depth + 1));
                self.append(length, q, depth)
            }
            Kind::Membrane(m) => {
                deeper(|| self.flatten(&m.contents, depth + 1));
                1
            }
            _ => 1,
        }
    }

    /// The same for `L, term`, where `L` is already a list of `length` items.
    fn append(&mut self, length: usize, term: &Term, depth: u32) -> usize {
        match term.kind() {
            _ if length == 0 => {
                self.apply(&DROP_LEFT, depth);
                deeper(|| self.flatten(term, depth))
            }
            Kind::Null => {
                self.apply(&DROP_RIGHT, depth);
                length
            }
            Kind::Par(p, q) => {
                self.apply(&GROUP_LEFT, depth);
                let length = deeper(|| self.append(length, p, depth + 1));
                deeper(|| self.append(length, q, depth))
            }
            Kind::Membrane(_) => {
                length + self.on_right(depth, |script, depth| script.flatten(term, depth))
            }
            _ => length + 1,
        }
    }

    /// Sorts the list at `depth` by `ranks`, which are consecutive numbers in some order.
    ///
    /// This is quicksort: one pass deals the items into a low and a high list, at a constant
    /// number of steps each. Items that are in place at either end cost nothing.
    pub fn permute(&mut self, ranks: &[u32], depth: u32) {
        let least = ranks.iter().copied().min().unwrap_or(0);
        let misplaced = |(index, rank): (usize, &u32)| *rank != least + index as u32;
        let (Some(first), Some(last)) = (
            ranks.iter().enumerate().position(misplaced),
            ranks.iter().enumerate().rposition(misplaced),
        ) else {
            return;
        };
        let depth = depth + (ranks.len() - 1 - last) as u32;
        let pivot = least + pivot(&ranks[..=last], least, first) as u32;
        let (mut low, mut high) = (Vec::with_capacity(last), Vec::with_capacity(last));
        for (index, &rank) in ranks[..=last].iter().enumerate() {
            let at = depth + (last - index) as u32;
            match (rank < pivot, low.is_empty(), high.is_empty()) {
                (_, _, true) | (false, true, _) => {}
                (true, true, _) => self.apply(&SWAP, at),
                (true, false, _) => self.apply(&OVERTAKE, at),
                (false, false, _) => self.apply(&GROUP_RIGHT, at),
            }
            if rank < pivot {
                low.push(rank)
            } else {
                high.push(rank)
            }
        }
        self.permute(&low, depth + 1);
        self.on_right(depth, |script, depth| script.permute(&high, depth));
        (1..high.len() as u32).for_each(|taken| self.apply(&GROUP_LEFT, depth + taken - 1));
    }
}

/// Where to split `ranks`, counted from the `least`, of which those below `first` are in place: in the
/// middle, or so that the larger part is in order. To pull a redex out of a long list then takes one pass.
fn pivot(ranks: &[u32], least: u32, first: usize) -> usize {
    let middle = (first + ranks.len() - 1).div_ceil(2);
    if ranks.len() - first <= SHORT {
        return middle;
    }
    let mut positions = vec![0; ranks.len()];
    (ranks.iter().enumerate()).for_each(|(at, rank)| positions[(rank - least) as usize] = at);
    let is_descent = |rank: &usize| positions[rank - 1] > positions[*rank];
    let mut descents = (first + 1..ranks.len()).filter(is_descent);
    let lowest = descents.next().unwrap_or(middle);
    middle.clamp(lowest, descents.next_back().unwrap_or(lowest))
}
