//! Derivations as a search proposes them. Nothing here is true until the checker accepts it.
//!
//! A derivation names rules and their parameters but no intermediate terms:
//! the checker computes each conclusion from the term that it starts with.

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use crate::name::{Ident, Link};
use crate::renaming::Renaming;
use crate::term::{Quantifier, Term};

/// One use of a congruence rule of Fig. 5, with what is needed to apply it in either direction.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Axiom {
    /// `0, P ≡ P`
    E1,
    /// `P, Q ≡ Q, P`
    E2,
    /// `P, (Q, R) ≡ (P, Q), R`
    E3,
    /// `P ≡ P[Y/X]`
    E4 { x: Link, y: Link },
    /// `X=X ≡ 0`
    E7 { x: Link },
    /// `X=Y ≡ Y=X`
    E8,
    /// `X=Y, P ≡ P[Y/X]`, where `X` is at the given port of the atom `P`, counted from 0.
    E9 { x: Link, port: u32 },
    /// `{X=Y, P} ≡ X=Y, {P}`
    E10,
}

impl Axiom {
    /// The paper's name for the rule.
    pub fn name(self) -> &'static str {
        match self {
            Axiom::E1 => "E1",
            Axiom::E2 => "E2",
            Axiom::E3 => "E3",
            Axiom::E4 { .. } => "E4",
            Axiom::E7 { .. } => "E7",
            Axiom::E8 => "E8",
            Axiom::E9 { .. } => "E9",
            Axiom::E10 => "E10",
        }
    }
}

/// A primitive step of a congruence proof: an axiom under `depth` uses of (E5) and (E6).
///
/// (E5) reaches only the left operand of a comma and (E6) only the contents of
/// a membrane, so the depth alone fixes the position. A right operand is reached by way of (E2).
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Step {
    pub axiom: Axiom,
    /// Whether the rule is read from right to left.
    pub backward: bool,
    pub depth: u32,
}

impl Step {
    /// The axiom from left to right.
    pub fn forward(axiom: Axiom, depth: u32) -> Step {
        Step {
            axiom,
            backward: false,
            depth,
        }
    }

    /// The step that undoes this one.
    #[inline]
    pub fn inverse(self) -> Step {
        match self.axiom {
            Axiom::E2 | Axiom::E8 => self,
            Axiom::E4 { x, y } => Step {
                axiom: Axiom::E4 { x: y, y: x },
                ..self
            },
            _ => Step {
                backward: !self.backward,
                ..self
            },
        }
    }
}

/// One side of a rule.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Side {
    Head,
    Body,
}

/// A primitive step of a congruence between rules (Section 5.1).
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum RuleStep {
    /// (EQ) from left to right on this outermost quantifier, with the fresh names of the new copy.
    Eq(Quantifier, Renaming),
    /// (lmno-Cross) from left to right on this member of a crossing, with the fresh names of the new copy.
    Cross(Quantifier, Renaming),
    /// (E4) on a rule: other names for its links, contexts and labels.
    E4(Renaming),
    /// (E1), (E2) or (E3) within the head or the body, as the paper's examples use them.
    Within(Side, Step),
}

impl RuleStep {
    /// The name of its rule.
    pub fn name(&self) -> &'static str {
        match self {
            RuleStep::Eq(..) => "EQ",
            RuleStep::Cross(..) => "lmno-Cross",
            RuleStep::E4(_) => "E4",
            RuleStep::Within(_, step) => step.axiom.name(),
        }
    }
}

/// θ, and the names under which the rule is used.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Substitution {
    /// (E4) on the rule, which gives its links the names that they have in the process.
    pub renaming: Renaming,
    /// What each process context of the head stands for, `$γ` included, on the links of its first occurrence.
    pub contexts: IndexMap<Ident, Term, FxBuildHasher>,
    /// The rules that each rule context stands for.
    pub rule_contexts: IndexMap<Ident, Term, FxBuildHasher>,
    /// Copies of contexts name their own links `L<n>`, counting up from this `n`.
    pub fresh: u32,
}

/// A derivation of `P → P'` from a given `P`, by the rule on the arrow if there is one.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Derivation {
    /// From `P → P'`, `P, Q → P', Q`.
    R1(Box<Derivation>),
    /// From `P → P'`, `{P} → {P'}`.
    R2(Box<Derivation>),
    /// (R2) with a rule of the membrane: from `P → P'` by `R`, `{P, R} → {P', R}`.
    R2Local(Box<Derivation>),
    /// (lmno-System), with a system rule `R` of the program: from `P → P'` by `R`, `{P} → {P'}`.
    System(Box<Derivation>),
    /// From `Q ≡ P`, `P → P'` and `P' ≡ Q'`, `Q → Q'`.
    R3(Vec<Step>, Box<Derivation>, Vec<Step>),
    /// From `R' ≡ R` and `P → P'` by `R`, `P → P'` by `R'`.
    R3Prime(Vec<RuleStep>, Box<Derivation>),
    /// `{X=Y, P} → X=Y, {P}`
    R4,
    /// `X=Y, {P} → {X=Y, P}`
    R5,
    /// `Tθ → Uθ`
    R6(Substitution),
    /// `(simp(T), $γ)θ → (simp(U), $γ)θ`
    Rq(Substitution),
    /// A silent step of the whole state.
    Whole(Completion),
}

/// The silent steps of a whole state, which no rule of the program takes. The lesser goes first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Completion {
    /// Two hyperlinks become one.
    Fuse,
    /// Histories lose the hyperlinks that are gone.
    Forget,
    /// Membranes get the rules of modules.
    Load,
    /// The initial rules go.
    Start,
}

impl Completion {
    pub const ALL: [Completion; 4] = [Self::Fuse, Self::Forget, Self::Load, Self::Start];

    /// The name of its rule.
    pub fn name(self) -> &'static str {
        ["lmno-Fuse", "lmno-Forget", "lmno-Load", "lmno-Start"][self as usize]
    }
}

impl Derivation {
    /// The derivation of the premise that is a reduction, if there is one.
    fn premise(&self) -> Option<&Derivation> {
        match self {
            Derivation::R1(premise)
            | Derivation::R2(premise)
            | Derivation::R2Local(premise)
            | Derivation::System(premise)
            | Derivation::R3(_, premise, _)
            | Derivation::R3Prime(_, premise) => Some(premise),
            _ => None,
        }
    }

    /// This derivation, its premise, that one's premise, and so on to the axiom.
    pub fn chain(&self) -> impl Iterator<Item = &Derivation> {
        std::iter::successors(Some(self), |derivation| derivation.premise())
    }

    /// The paper's name for the last rule used.
    pub fn name(&self) -> &'static str {
        match self {
            Derivation::R1(_) => "R1",
            Derivation::R2(_) | Derivation::R2Local(_) => "R2",
            Derivation::R3(..) => "R3",
            Derivation::R3Prime(..) => "R3'",
            Derivation::R4 => "R4",
            Derivation::R5 => "R5",
            Derivation::R6(_) => "R6",
            Derivation::Rq(_) => "RQ",
            Derivation::System(_) => "lmno-System",
            Derivation::Whole(completion) => completion.name(),
        }
    }
}

impl Drop for Derivation {
    /// Takes the premises off one by one, since there are as many as membranes nest.
    fn drop(&mut self) {
        fn detach(derivation: &mut Derivation) -> Option<Derivation> {
            use Derivation::*;
            match derivation {
                R1(premise)
                | R2(premise)
                | R2Local(premise)
                | System(premise)
                | R3(_, premise, _)
                | R3Prime(_, premise) => Some(std::mem::replace(premise, R4)),
                R4 | R5 | R6(_) | Rq(_) | Whole(_) => None,
            }
        }
        let mut next = detach(self);
        while let Some(mut premise) = next {
            next = detach(&mut premise);
        }
    }
}

/// A step of a program.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Transition {
    /// Which top-level rule labels the arrow, or is the system rule of (lmno-System). `None` for the other steps.
    pub rule: Option<usize>,
    pub derivation: Derivation,
}
