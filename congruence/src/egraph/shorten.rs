//! Short cuts in a proof.
//!
//! egg's explanations wander, and it does not count the (E2) steps that reach a
//! right operand. So the terms around a proof are mapped, and the shortest way
//! through them is taken.

use std::collections::VecDeque;

use indexmap::IndexMap;
use lmno_kernel::assumption::{Law, Move};
use lmno_kernel::derivation::{Axiom, Step};
use lmno_kernel::term::Term;
use rustc_hash::FxBuildHasher;

use crate::moves::{Without, apply, take};
use crate::steps::Primitive;

/// How many terms are explored beside those of the proof. Four items can be arranged in 120 ways.
const DETOURS: usize = 120;

/// A proof with the same ends as `steps` from `start`, and no longer.
pub(super) fn shorten(
    start: &Term,
    mut steps: Vec<Move>,
    without: Without,
    laws: &[Law],
) -> Vec<Move> {
    while let Some(shorter) = short_cut(start, &steps, without, laws) {
        steps = shorter;
    }
    steps
}

fn short_cut(start: &Term, steps: &[Move], without: Without, laws: &[Law]) -> Option<Vec<Move>> {
    if steps.len() <= 1 {
        return None;
    }
    let mut map = Map::default();
    let mut end = map.place(start.clone());
    for step in steps {
        end = map.connect(end, step.clone(), take(map.term(end), step, laws)?);
    }
    let renamings = renamings(start, steps, map.term(end), without);
    for from in 0..map.0.len() + DETOURS {
        let Some((term, _)) = map.0.get_index(from) else {
            break;
        };
        let renamed = |step: &Step| Some((*step, apply(term, *step)?));
        let mut moves = without.moves(term);
        moves.extend(renamings.iter().filter_map(renamed));
        for (step, to) in moves {
            map.connect(from, Move::Axiom(step), to);
        }
    }
    Some(map.shortest_way(end)).filter(|way| way.len() < steps.len())
}

/// The renamings to try at every point: those of the proof, and those from a link that only its start has to one that only its end has.
fn renamings(start: &Term, steps: &[Move], end: &Term, without: Without) -> Vec<Step> {
    let renames = |step: &Step| matches!(step.axiom, Axiom::E4 { .. });
    let mut found: Vec<Step> = steps
        .iter()
        .filter_map(Move::axiom)
        .filter(renames)
        .collect();
    let (old, new) = (start.link_counts(), end.link_counts());
    if without.allows("E4") {
        for &x in old.keys().filter(|x| !new.contains_key(*x)) {
            let targets = new.keys().filter(|y| !old.contains_key(*y));
            found.extend(targets.map(|&y| Step::forward(Axiom::E4 { x, y }, 0)));
        }
    }
    found
}

/// Terms, each with the steps to its neighbours. The proof starts at index 0.
#[derive(Default)]
struct Map(IndexMap<Term, Vec<(Move, usize)>, FxBuildHasher>);

impl Map {
    fn place(&mut self, term: Term) -> usize {
        let entry = self.0.entry(term);
        let index = entry.index();
        entry.or_default();
        index
    }

    fn term(&self, index: usize) -> &Term {
        self.0.get_index(index).expect("a placed term").0
    }

    fn connect(&mut self, from: usize, step: Move, to: Term) -> usize {
        let to = self.place(to);
        self.0[from].push((step.clone(), to));
        self.0[to].push((step.inverse(), from));
        to
    }

    fn shortest_way(&self, end: usize) -> Vec<Move> {
        let mut onward = vec![None; self.0.len()];
        let mut pending = VecDeque::from([end]);
        while let Some(near) = pending.pop_front() {
            for (step, far) in &self.0[near] {
                if *far != end && onward[*far].is_none() {
                    onward[*far] = Some((step, near));
                    pending.push_back(*far);
                }
            }
        }
        let way = std::iter::successors(onward[0], |(_, next)| onward[*next]);
        way.map(|(step, _)| step.clone().inverse()).collect()
    }
}
