//! Puts proofs together from steps and lemmas.

use lmno_kernel::derivation::Step;

/// Appends `step` to a proof, or cancels it against the step before.
#[inline]
pub(crate) fn push(steps: &mut Vec<Step>, step: Step) {
    let undone = |last: &mut Step| last.depth == step.depth && *last == step.inverse();
    if steps.pop_if(undone).is_none() {
        steps.push(step);
    }
}

/// The steps of `lemma` on the subterm at `depth`.
pub(crate) fn at(lemma: &[Step], depth: u32) -> impl Iterator<Item = Step> {
    lemma.iter().map(move |step| Step {
        depth: step.depth + depth,
        ..*step
    })
}
