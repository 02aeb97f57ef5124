//! A file for each question: how it is asked, the type of its answer, and how that is shown.

pub(crate) mod check;
pub(crate) mod compare;
pub(crate) mod congruence;
pub(crate) mod contrast;
mod drawing;
pub(crate) mod fast;
pub(crate) mod paper;
pub(crate) mod state;
pub(crate) mod states;
mod stepper;
pub(crate) mod steps;
pub(crate) mod test;
pub(crate) mod why_not;

use lmno_budget::Limit;
use lmno_figures::document::Block;
use lmno_figures::tree::Phrase;

use crate::terms::Term;

fn incomplete(limit: Limit) -> Block {
    Block::Line(format!("incomplete: {limit}"))
}

/// Terms under a caption.
fn captioned<'a>(caption: impl Into<String>, terms: impl IntoIterator<Item = &'a Term>) -> Block {
    Block::Terms(
        caption.into(),
        terms.into_iter().map(|term| term.0.clone()).collect(),
    )
}

fn terms(phrases: Vec<Phrase>) -> Vec<Term> {
    phrases.into_iter().map(Term).collect()
}

fn named_terms(phrases: Vec<(String, Phrase)>) -> Vec<(String, Term)> {
    phrases
        .into_iter()
        .map(|(name, phrase)| (name, Term(phrase)))
        .collect()
}
