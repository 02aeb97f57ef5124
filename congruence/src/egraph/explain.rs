//! Reads egg's explanations as lists of rewrites at positions.
//!
//! egg's own flat explanations hold a whole term for each step, which takes
//! time about cubic in the depth.

use egg::{Explanation, Symbol, TreeExplanation};
use lmno_budget::{Limit, deeper};
use lmno_kernel::derivation::Side;
use rustc_hash::FxHashMap;

use super::language::Node;
use crate::steps::Turn;

/// An explanation shares its parts, so its list can be far longer than the e-graph is large.
const LONGEST: usize = 20_000;

/// One use of a rewrite.
pub(super) struct Use<R> {
    pub reason: R,
    /// Whether it is read from right to left.
    pub backward: bool,
    /// The side of the rule that it is used in, if the goal is about rules.
    pub side: Option<Side>,
    /// The way from there, or from the root, to where it is used.
    pub way: Vec<Turn>,
}

/// The rewrites that turn the explanation's first term into its last, in order.
pub(super) fn uses<R: Clone>(
    explanation: &Explanation<Node>,
    reasons: &FxHashMap<Symbol, (R, u32)>,
) -> Result<Vec<Use<R>>, Limit> {
    let mut reader = Reader {
        reasons,
        way: Vec::new(),
        uses: Vec::new(),
    };
    reader.read(&explanation.explanation_trees, None)?;
    Ok(reader.uses)
}

struct Reader<'a, R> {
    reasons: &'a FxHashMap<Symbol, (R, u32)>,
    way: Vec<Turn>,
    uses: Vec<Use<R>>,
}

impl<R: Clone> Reader<'_, R> {
    fn read(&mut self, trees: &TreeExplanation<Node>, side: Option<Side>) -> Result<(), Limit> {
        if self.uses.len() > LONGEST {
            return Err(Limit::Search);
        }
        for tree in trees {
            if let Some(name) = tree.forward_rule.or(tree.backward_rule) {
                let (reason, depth) = self.reasons[&name].clone();
                let below = std::iter::repeat_n(Turn::Left, depth as usize);
                self.uses.push(Use {
                    reason,
                    backward: tree.backward_rule.is_some(),
                    side,
                    way: self.way.iter().copied().chain(below).collect(),
                });
            }
            for (index, child) in tree.child_proofs.iter().enumerate() {
                let (turn, side) = match (&tree.node, index) {
                    (Node::Top(_), _) => (None, side),
                    (Node::Rule(_), 1) => (None, Some(Side::Head)),
                    (Node::Rule(_), _) => (None, Some(Side::Body)),
                    (Node::Par(_), 0) => (Some(Turn::Left), side),
                    (Node::Par(_), _) => (Some(Turn::Right), side),
                    _ => (Some(Turn::Inside), side),
                };
                let depth = self.way.len();
                self.way.extend(turn);
                deeper(|| self.read(child, side))?;
                self.way.truncate(depth);
            }
        }
        Ok(())
    }
}
