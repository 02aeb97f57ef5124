//! Lemmas about commas, which the planner proves once and uses many times.

use std::str::Chars;

use lmno_budget::Budget;
use lmno_kernel::derivation::Step;
use lmno_kernel::name::Name;
use lmno_kernel::term::Term;

use super::search::{Effort, steps};

/// A short proof of `left` ≡ `right` by (E1)–(E3), valid whatever terms stand at the leaves.
///
/// A shape is a letter, `0`, or two shapes as `(P,Q)`, such as `((a,b),0)`. Depths count from the shape's root.
///
/// # Panics
///
/// If a shape is malformed, or the two have different letters.
pub(crate) fn lemma(left: &str, right: &str) -> Vec<Step> {
    let [from, to] = [left, right].map(|text| {
        let mut rest = text.chars();
        let shape = shape(&mut rest).filter(|_| rest.next().is_none());
        shape.unwrap_or_else(|| panic!("`{text}` is not a shape"))
    });
    // No budget: a lemma is cached for good, so an interrupt must not fail it.
    let proof = steps(&from, &to, &[], Effort::Full, &Budget::unstoppable());
    proof.unwrap_or_else(|_| panic!("`{left}` is not congruent to `{right}`"))
}

fn shape(text: &mut Chars) -> Option<Term> {
    match text.next()? {
        '0' => Some(Term::null()),
        '(' => {
            let p = shape(text).filter(|_| text.next() == Some(','))?;
            let q = shape(text).filter(|_| text.next() == Some(')'))?;
            Some(Term::par(p, q))
        }
        letter => (letter.is_alphabetic())
            .then(|| Term::atom(Name::symbol(&letter.to_string()), Vec::new())),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::moves::apply;

    #[test]
    fn lemmas_are_short_and_lead_to_the_right_side() {
        for (left, right, length) in [
            ("a", "a", 0),
            ("(a,0)", "a", 2),
            ("a", "(0,a)", 1),
            ("((a,b),c)", "((a,c),b)", 3),
            ("(a,(b,c))", "(a,(c,b))", 3),
            ("((a,b),(c,d))", "((a,c),(b,d))", 5),
            ("((a,b),(c,(d,e)))", "(((e,a),0),(d,(c,b)))", 20),
        ] {
            let steps = lemma(left, right);
            let [from, to] = [left, right].map(|text| shape(&mut text.chars()).unwrap());
            let end = steps.iter().try_fold(from, |t, step| apply(&t, *step));
            assert_eq!(end, Some(to));
            assert!(steps.len() <= length, "{left} to {right}: {steps:?}");
        }
    }

    #[test]
    #[should_panic(expected = "not congruent")]
    fn a_false_lemma_is_a_bug() {
        lemma("(a,b)", "(a,a)");
    }
}
