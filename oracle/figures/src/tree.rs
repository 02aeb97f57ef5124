//! The one shape of derivation that every renderer reads: a judgement, a rule's name, and premises.

pub use crate::phrase::{Phrase, Syntax};
use crate::stages::Stage;

/// More lines than this in one congruence, or more (R1) and (R2) in a row, are folded into one.
pub const MOST_LINES: usize = 16;

/// How much a derivation spells out.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Detail {
    /// A step is told in stages, with a tree up to ≡. In a congruence, a run of like steps is one leaf.
    Folded,
    /// The stages, and a tree in which such a run has its primitive steps as premises, for a page to fold.
    Foldable,
    /// That tree alone, with longer runs too, and with every term written literally.
    Full,
}

impl Detail {
    /// Whether to list this many primitive steps on a term of this size.
    pub fn lists(self, steps: usize, size: usize) -> bool {
        steps.saturating_mul(size)
            <= match self {
                Detail::Folded => return false,
                Detail::Foldable => 30_000,
                Detail::Full => 2_000_000,
            }
    }

    /// The remark on a run of several steps.
    pub fn remark(self, steps: usize, listed: bool) -> String {
        match (self, listed) {
            (Detail::Folded, _) | (_, true) => format!("{steps} steps"),
            (Detail::Foldable, _) => format!("{steps} steps, too many to list without --full"),
            (Detail::Full, _) => {
                format!("{steps} steps, too many to list: the certificate holds them")
            }
        }
    }
}

/// What a node of a tree states.
pub enum Judgement {
    /// `P ≡ Q`. Its premises, if any, are a chain of congruences from `P` to `Q`.
    Congruent(Phrase, Phrase),
    /// `P → P'`, with the rule on the arrow if there is one.
    Reduces(Phrase, Option<Phrase>, Phrase),
    /// `P` is not reducible by the rule, or by any rule.
    Irreducible(Phrase, Option<Phrase>),
    /// A side condition in words and symbols, such as `-1 ≤ 0 ∧ ∞ ≥ 0`.
    Condition(String),
}

/// A derivation.
pub struct Tree {
    /// The name of the rule or premise, without brackets: `R3`, `E1–E3`, `NegCond`. Empty for a chain of congruences.
    pub rule: String,
    /// What the name leaves open, such as the quantifier or the position. May be empty.
    pub remark: String,
    pub judgement: Judgement,
    /// False for a premise that the checker refuted, and for what rests on it.
    pub holds: bool,
    /// Equations that go with the node, such as `θ($p)` and its value.
    pub notes: Vec<(String, Phrase)>,
    pub premises: Vec<Tree>,
    /// At the root of a step, or of a congruence on rules, the same in stages.
    pub stages: Vec<Stage>,
}

impl Tree {
    /// A leaf that holds.
    pub fn new(rule: impl Into<String>, judgement: Judgement) -> Tree {
        Tree {
            rule: rule.into(),
            remark: String::new(),
            judgement,
            holds: true,
            notes: Vec::new(),
            premises: Vec::new(),
            stages: Vec::new(),
        }
    }
}

/// A derivation under a heading, such as "Step 2".
pub struct Section {
    pub title: String,
    pub tree: Tree,
}

/// A stored derivation may nest deeper than the stack allows, so its tree is taken apart in a loop.
impl Drop for Section {
    fn drop(&mut self) {
        let mut pending = std::mem::take(&mut self.tree.premises);
        while let Some(tree) = pending.pop() {
            pending.extend(tree.premises);
        }
    }
}
