//! The rules of Directed HyperFlatLMNtal, and the two that lmno adds.

use lmno_figures::definition::Definition;
use lmno_kernel::dhl::derivation::UNDER;

#[rustfmt::skip]
pub(crate) const DEFINITIONS: &[Definition] = &[
    Definition::new("refl", "", "P ≡ P", "Congruence is reflexive."),
    Definition::new("E1", "", "(0, P) ≡ P", "The null process is the unit of the comma."),
    Definition::new("E2", "", "(P, Q) ≡ (Q, P)", "Order does not matter."),
    Definition::new("E3", "", "(P, (Q, R)) ≡ ((P, Q), R)", "Grouping does not matter."),
    Definition::new("E4", "P ≡ P′", "(P, Q) ≡ (P′, Q)", "Congruence holds to the left of a comma."),
    Definition::new("E5", "", r"\X.P ≡ \Y.P[Y/X]", "If Y is not a free link of P."),
    Definition::new("E6", "", r"\X.(X -> Y, P) ≡ P[Y/X]",
        "An indirection is absorbed. From right to left, it gives Y an alias."),
    Definition::new("E7", "", r"\X.0 ≡ 0", "A link that nothing uses need not be created."),
    Definition::new("E8", "", r"\X.\Y.P ≡ \Y.\X.P", "Links may be created in any order."),
    Definition::new("E9", "", r"\X.(P, Q) ≡ (\X.P, Q)", "If X is not a free link of Q."),
    Definition::new(UNDER, "P ≡ P′", r"\X.P ≡ \X.P′",
        "Congruence holds under a link creation. The published rules lack this; lmno adds it."),
    Definition::new("lmno-Rename", "", "(P :- Q) ≡ (P′ :- Q′)",
        "If the two rules differ only in the names of links. The published rules lack this; lmno adds it."),
    Definition::new("R1", "P → P′", "(P, Q) → (P′, Q)", "A step leaves the rest of the process alone."),
    Definition::new("R2", "P → P′", r"\X.P → \X.P′", "A step may be taken under a link creation."),
    Definition::new("R3", "Q ≡ P      P → P′      P′ ≡ Q′", "Q → Q′", "Congruent processes take the same steps."),
    Definition::new("R4", "", "(P, (P :- Q)) → (Q, (P :- Q))", "A rule replaces its left side by its right side, and stays."),
];
