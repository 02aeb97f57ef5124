//! Puts proofs together from steps and lemmas, in any of the calculi.

use lmno_budget::Limit;
use lmno_kernel::assumption::Move;
use lmno_kernel::derivation::{Axiom, Step};
use lmno_kernel::dhl;
use lmno_kernel::dhl::derivation::{self as directed, Alias};
use lmno_kernel::dhl::scopes::Scopes;
use lmno_kernel::name::Link;

/// A step as the checkers take it: at a depth, which counts left operands and contents.
pub(crate) trait Primitive: Clone + PartialEq {
    /// (E2) at the root.
    fn swap() -> Self;
    fn depth(&mut self) -> &mut u32;
    fn inverse(self) -> Self;
}

impl Primitive for Step {
    fn swap() -> Step {
        Step::forward(Axiom::E2, 0)
    }

    #[inline]
    fn depth(&mut self) -> &mut u32 {
        &mut self.depth
    }

    #[inline]
    fn inverse(self) -> Step {
        Step::inverse(self)
    }
}

impl Primitive for Move {
    fn swap() -> Move {
        Move::Axiom(Step::swap())
    }

    fn depth(&mut self) -> &mut u32 {
        match self {
            Move::Axiom(step) => &mut step.depth,
            Move::Law(used) => &mut used.depth,
        }
    }

    fn inverse(mut self) -> Move {
        match &mut self {
            Move::Axiom(step) => *step = step.inverse(),
            Move::Law(used) => used.backward ^= true,
        }
        self
    }
}

impl Primitive for directed::Step {
    fn swap() -> directed::Step {
        directed::Step::forward(directed::Axiom::E2, 0)
    }

    fn depth(&mut self) -> &mut u32 {
        &mut self.depth
    }

    fn inverse(self) -> directed::Step {
        directed::Step::inverse(self)
    }
}

/// Appends `step` to a proof, or cancels it against the step before.
#[inline(always)]
pub(crate) fn push<S: Primitive>(steps: &mut Vec<S>, mut step: S) {
    let undone = |last: &mut S| last.depth() == step.depth() && last.clone().inverse() == step;
    if steps.pop_if(undone).is_none() {
        steps.push(step);
    }
}

/// The steps of `lemma` on the subterm at `depth`.
pub(crate) fn at<S: Primitive>(lemma: &[S], depth: u32) -> impl DoubleEndedIterator<Item = S> {
    lemma.iter().cloned().map(move |mut step| {
        *step.depth() += depth;
        step
    })
}

/// A move from a term to one of its operands.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Turn {
    Left,
    Right,
    Inside,
}

/// Appends `lemma`, or its inverse, on the subterm that `way` leads to. A right operand is reached between two uses of (E2).
pub(crate) fn push_at<S: Primitive>(steps: &mut Vec<S>, lemma: &[S], backward: bool, way: &[Turn]) {
    let rights = way
        .iter()
        .zip(0..)
        .filter(|(turn, _)| **turn == Turn::Right);
    let swap = [S::swap()];
    let swaps = Vec::from_iter(rights.flat_map(|(_, depth)| at(&swap, depth)));
    let mut lemma = Vec::from_iter(at(lemma, way.len() as u32));
    if backward {
        lemma = lemma.into_iter().rev().map(S::inverse).collect();
    }
    for step in swaps.iter().chain(&lemma).chain(swaps.iter().rev()) {
        push(steps, step.clone());
    }
}

/// The result of the first search that does not give up.
pub(crate) fn first_decided<T>(
    mut searches: impl Iterator<Item = Result<T, Limit>>,
) -> Result<T, Limit> {
    let first = searches.find(|result| !matches!(result, Err(Limit::Search)));
    first.unwrap_or(Err(Limit::Search))
}

/// What DHLMNtal's (E6) needs to take `\X.(X -> Y, P)` to `P[Y/X]`, and back.
pub(crate) fn alias(x: Link, y: Link, p: &dhl::Term) -> Box<Alias> {
    let scopes = Scopes::of(p);
    let tails = scopes
        .items
        .iter()
        .flat_map(|item| item.links.iter().skip(1));
    let tails = tails.map(|&link| &scopes.links[link as usize]);
    let merged = tails.filter(|link| link.creation.is_none() && [x, y].contains(&link.name));
    let tails = (0..)
        .zip(merged)
        .filter_map(|(at, link)| (link.name == x).then_some(at));
    let tails = tails.collect();
    Box::new(Alias { x, y, tails })
}
