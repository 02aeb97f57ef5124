//! Derivations as a search proposes them. Nothing here is true until the checker accepts it.

use super::Rule;
use crate::name::Link;

/// The name of the rule that Fig. 3 lacks: from `P ≡ P'`, `\X.P ≡ \X.P'`.
pub const UNDER: &str = "lmno-Under";

/// The name of the rule that makes rules congruent when they differ only in the names of links.
pub const RENAME: &str = "lmno-Rename";

/// One use of a congruence rule, with what is needed to apply it in either direction.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Axiom {
    /// `((), P) ≡ P`
    E1,
    /// `(P, Q) ≡ (Q, P)`
    E2,
    /// `(P, (Q, R)) ≡ ((P, Q), R)`
    E3,
    /// `\X.P ≡ \Y.P[Y/X]`
    E5 { x: Link, y: Link },
    /// `\X.(X -> Y, P) ≡ P[Y/X]`
    E6(Box<Alias>),
    /// `\X.() ≡ ()`
    E7 { x: Link },
    /// `\X.\Y.P ≡ \Y.\X.P`
    E8,
    /// `\X.(P, Q) ≡ (\X.P, Q)`
    E9,
    /// The first rule `≡` the second.
    Rename(Box<[Rule; 2]>),
}

/// The indirection `X -> Y` of (E6).
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Alias {
    pub x: Link,
    pub y: Link,
    /// Which free tails of `Y` in `P[Y/X]` are tails of `X` in `P`: counted from 0 and from the left, ascending.
    /// Only the backward reading needs them.
    pub tails: Vec<u32>,
}

impl Axiom {
    /// The rule's name.
    pub fn name(&self) -> &'static str {
        match self {
            Axiom::E1 => "E1",
            Axiom::E2 => "E2",
            Axiom::E3 => "E3",
            Axiom::E5 { .. } => "E5",
            Axiom::E6(_) => "E6",
            Axiom::E7 { .. } => "E7",
            Axiom::E8 => "E8",
            Axiom::E9 => "E9",
            Axiom::Rename(_) => RENAME,
        }
    }
}

/// A primitive step of a congruence proof: an axiom under `depth` uses of (E4) and (lmno-Under).
///
/// (E4) reaches only the left operand of a comma and (lmno-Under) only the scope of a
/// creation, so the depth alone fixes the position. A right operand is reached by way of (E2).
#[derive(Clone, Debug, PartialEq, Eq)]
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
    pub fn inverse(self) -> Step {
        let symmetric = matches!(self.axiom, Axiom::E2 | Axiom::E8);
        Step {
            backward: !self.backward && !symmetric,
            ..self
        }
    }
}

/// One use of a reduction rule of Fig. 4.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Inference {
    /// From `P ~> P'`, `(P, Q) ~> (P', Q)`.
    R1,
    /// From `P ~> P'`, `\X.P ~> \X.P'`.
    R2,
    /// From `Q ≡ P`, `P ~> P'` and `P' ≡ Q'`, `Q ~> Q'`.
    R3(Vec<Step>, Vec<Step>),
    /// `(P, (P :- Q)) ~> (Q, (P :- Q))`
    R4,
}

/// A derivation of `P ~> P'` from a given `P`. No rule has two reductions
/// among its premises, so it is a list: the conclusion's rule first, and (R4) last.
pub type Derivation = Vec<Inference>;

impl Inference {
    /// The rule's name.
    pub fn name(&self) -> &'static str {
        match self {
            Inference::R1 => "R1",
            Inference::R2 => "R2",
            Inference::R3(..) => "R3",
            Inference::R4 => "R4",
        }
    }
}
