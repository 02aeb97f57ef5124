//! Reads egg's explanations as lists of rewrites at positions, in any language.
//!
//! egg's own flat explanations hold a whole term for each step, which takes
//! time about cubic in the depth.

use egg::{Explanation, Language, Symbol, TreeExplanation};
use lmno_budget::deeper;

/// One use of a rewrite.
pub(crate) struct Use<'a, L> {
    /// The name under which the two terms were united.
    pub rule: Symbol,
    /// Whether it is read from right to left.
    pub backward: bool,
    /// The nodes above it from the root down, each with the index of the child that leads to it.
    pub path: &'a [(L, usize)],
}

/// Shows `visit` the rewrites that turn the explanation's first term into its last, in order.
pub(crate) fn walk<L: Language>(explanation: &Explanation<L>, mut visit: impl FnMut(Use<'_, L>)) {
    walk_at(&explanation.explanation_trees, &mut Vec::new(), &mut visit);
}

fn walk_at<L: Language>(
    trees: &TreeExplanation<L>,
    path: &mut Vec<(L, usize)>,
    visit: &mut impl FnMut(Use<'_, L>),
) {
    for tree in trees {
        if let Some(rule) = tree.forward_rule.or(tree.backward_rule) {
            let backward = tree.backward_rule.is_some();
            visit(Use {
                rule,
                backward,
                path,
            });
        }
        for (index, child) in tree.child_proofs.iter().enumerate() {
            path.push((tree.node.clone(), index));
            deeper(|| walk_at(child, path, visit));
            path.pop();
        }
    }
}
