//! The premises of (R6) and (RQ), as the checker has decided them.

use std::fmt;

use crate::guard::Constraint;
use crate::quantifier::neg;
use crate::term::{Quantifier, Term};

/// A premise of (R6) or (RQ).
#[derive(Clone, Debug)]
pub enum Premise {
    /// (CardCond) for one outermost quantifier.
    CardCond(Quantifier),
    /// (NegCond) for one outermost quantifier.
    NegCond(NegCond),
    /// (lmno-Guard) for one constraint.
    Guard(Constraint),
    /// (lmno-Stable), the `/` flag: no step is possible within these contents.
    Stable(Term),
}

/// How (NegCond) was decided for one label.
#[derive(Clone, Debug)]
pub struct NegCond {
    pub quantifier: Quantifier,
    /// `cxt({T, $γ})θ`
    pub cxt: Term,
    /// `{T, $γ}`
    pub global: Term,
    /// If the condition fails: `neg` as it matches `cxt`, unrolled and on the links of `cxt`.
    pub witness: Option<Term>,
    /// If it holds only thanks to an inner (NegCond) that fails, the first such.
    pub inner: Option<Box<NegCond>>,
}

impl NegCond {
    /// `neg(l, {T, $γ})`
    pub fn neg(&self) -> Term {
        neg(self.quantifier.label, &self.global)
    }
}

/// The premise in a few words.
impl fmt::Display for Premise {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Premise::CardCond(quantifier) => write!(f, "(CardCond) for {quantifier}"),
            Premise::NegCond(decided) => write!(f, "(NegCond) for {}", decided.quantifier),
            Premise::Guard(constraint) => write!(f, "the guard {constraint}"),
            Premise::Stable(_) => f.write_str("the / flag"),
        }
    }
}
