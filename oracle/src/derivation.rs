//! Derivation trees, to walk.

use std::fmt;

use lmno_figures::tree::{self, Phrase, Section, Tree};

use crate::terms::Term;

/// One derivation of a [`Certificate`](crate::Certificate), down to its primitive steps.
pub struct Derivation(pub(crate) Section);

/// A node of a [`Derivation`]: a judgement, the rule that gives it, and that rule's premises.
#[derive(Clone, Copy)]
pub struct Inference<'a>(&'a Tree);

/// What an [`Inference`] states.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Judgement {
    /// `P ≡ Q`
    Congruent(Term, Term),
    /// `P → P'`, with the rule on the arrow between them if there is one.
    Reduces(Term, Option<Term>, Term),
    /// `P` is not reducible by this rule or head, or by any.
    Irreducible(Term, Option<Term>),
    /// A side condition in words and symbols, such as `-1 ≤ 0 ∧ ∞ ≥ 0`.
    Condition(String),
}

impl Derivation {
    /// Its heading, such as `Step 2`.
    pub fn title(&self) -> &str {
        &self.0.title
    }

    /// The root of the tree.
    pub fn conclusion(&self) -> Inference<'_> {
        Inference(&self.0.tree)
    }
}

impl<'a> Inference<'a> {
    /// The name of the rule or premise: `R3`, `E9`, `NegCond`. A run of like steps has a name such as
    /// `E1–E3`, and a chain of congruences has none; their premises are their links, in order.
    pub fn rule(self) -> &'a str {
        &self.0.rule
    }

    /// What it states.
    pub fn judgement(self) -> Judgement {
        let term = |phrase: &Phrase| Term(phrase.clone());
        match &self.0.judgement {
            tree::Judgement::Congruent(p, q) => Judgement::Congruent(term(p), term(q)),
            tree::Judgement::Reduces(p, rule, q) => {
                Judgement::Reduces(term(p), rule.as_ref().map(term), term(q))
            }
            tree::Judgement::Irreducible(p, rule) => {
                Judgement::Irreducible(term(p), rule.as_ref().map(term))
            }
            tree::Judgement::Condition(text) => Judgement::Condition(text.clone()),
        }
    }

    /// False for a premise that the checker refuted, and for what rests on it.
    pub fn holds(self) -> bool {
        self.0.holds
    }

    /// The terms that go with it, each under a name such as `θ($p)` or `witness`.
    pub fn notes(self) -> impl Iterator<Item = (&'a str, Term)> {
        (self.0.notes.iter()).map(|(name, phrase)| (&name[..], Term(phrase.clone())))
    }

    /// Its premises.
    pub fn premises(self) -> impl Iterator<Item = Inference<'a>> {
        self.0.premises.iter().map(Inference)
    }
}

impl fmt::Debug for Derivation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}: {:?}", self.title(), self.conclusion())
    }
}

impl fmt::Debug for Inference<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "({}) {:?}", self.rule(), self.judgement())
    }
}
