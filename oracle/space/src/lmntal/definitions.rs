//! The rules of LMNtal and QLMNtal (Figs. 5 and 6, and Section 5), and the premises of the full language.

use lmno_figures::definition::Definition;

#[rustfmt::skip]
pub(crate) const DEFINITIONS: &[Definition] = &[
    Definition::new("E1", "", "0, P ≡ P", "The null process is the unit of the comma."),
    Definition::new("E2", "", "P, Q ≡ Q, P", "Order does not matter."),
    Definition::new("E3", "", "P, (Q, R) ≡ (P, Q), R", "Grouping does not matter."),
    Definition::new("E4", "", "P ≡ P[Y/X]",
        "If X is a local link of P. A rule's links, contexts and labels are renamed in the same way."),
    Definition::new("E5", "P ≡ P′", "P, Q ≡ P′, Q", "Congruence holds to the left of a comma."),
    Definition::new("E6", "P ≡ P′", "{P} ≡ {P′}", "Congruence holds inside a membrane."),
    Definition::new("E7", "", "X=X ≡ 0", "A connector that is closed on itself is nothing."),
    Definition::new("E8", "", "X=Y ≡ Y=X", "A connector has no direction."),
    Definition::new("E9", "", "X=Y, P ≡ P[Y/X]",
        "If P is an atom and X is a free link of P. From right to left, it cuts a link in two."),
    Definition::new("E10", "", "{X=Y, P} ≡ X=Y, {P}", "If exactly one of X and Y is a free link of P."),
    Definition::new("EQ", "", "T :- U  ≡  (T :- U)[(l⟨z₁−1,z₂−1⟩Tᵢ, Tᵢ′) / l⟨z₁,z₂⟩Tᵢ]",
        "Unrolls every outermost template with the quantifier l⟨z₁,z₂⟩ once. \
         The copy Tᵢ′ is Tᵢ with fresh links, contexts and labels."),
    Definition::new("lmno-Cross", "", "T :- U  ≡  (T :- U)[(l⟨z₁−1,z₂−1⟩Tᵢ, Tᵢ′) / l⟨z₁,z₂⟩Tᵢ]",
        "For quantifiers that lie inside each other both ways. Unlike (EQ), it unrolls the templates of l⟨z₁,z₂⟩ \
         inside the others too, and the copy Tᵢ′ keeps their labels. So each has one count."),
    Definition::new("lmno-Law", "", "Pθ ≡ Qθ",
        "If the law P == Q is assumed. θ gives distinct links distinct names, and each context a process."),
    Definition::new("R1", "P —R→ P′", "P, Q —R→ P′, Q",
        "A step leaves the rest of the process alone. QLMNtal keeps this only for steps with no rule on the arrow."),
    Definition::new("R2", "P → P′", "{P} → {P′}", "A step may be taken inside a membrane."),
    Definition::new("R2", "P —R→ P′", "{P, R} → {P′, R}", "A rule rewrites the contents of its own membrane."),
    Definition::new("R3", "Q ≡ P      P —R→ P′      P′ ≡ Q′", "Q —R→ Q′",
        "Congruent processes take the same steps. A tree leaves out a premise whose two sides are the same term."),
    Definition::new("R3'", "R ≡ R′      P —R→ P′", "P —R′→ P′", "Congruent rules take the same steps."),
    Definition::new("R4", "", "{X=Y, P} → X=Y, {P}", "If X and Y are free links of {X=Y, P}."),
    Definition::new("R5", "", "X=Y, {P} → {X=Y, P}", "If X and Y are free links of P."),
    Definition::new("R6", "", "Tθ —(T :- U)→ Uθ", "θ gives a process to each context of the head T."),
    Definition::new("RQ", "(CardCond)      (NegCond)", "(simp(T), $γ)θ —(T :- U)→ (simp(U), $γ)θ",
        "simp puts 0 for each quantified template, and θ gives a process to each context. \
         $γ is all of the process that the head does not match."),
    Definition::new("CardCond", "", "∀ l⟨z₁,z₂⟩ (z₁ ≤ 0 ∧ z₂ ≥ 0)",
        "Each outermost cardinality quantifier has been unrolled a number of times that its bounds allow."),
    Definition::new("NegCond", "", "∀ l⟨^⟩ (cxt({T, $γ})θ is not reducible by neg(l, {T, $γ}) :-)",
        "For each outermost non-existence quantifier of the head T. cxt keeps T's membranes and contexts, \
         with an id atom beside each context. neg is the same frame around what the label l forbids."),
    Definition::new("lmno-System", "P —R→ P′", "{P} → {P′}", "If R is a system rule of the program."),
    Definition::new("lmno-EH", "", "P ≡ Pπ", "For a whole state P, and a permutation π of its hyperlinks that keeps their attributes."),
    Definition::new("lmno-Fuse", "", "C[!H >< !K] → C[0][!H/!K]",
        "For a whole state, and the first >< that the last step made. Unless that joins two ends, it stays as an ordinary atom."),
    Definition::new("lmno-Forget", "", "P → P′", "Each uniq history of the whole state loses the tuples with a hyperlink that has no end."),
    Definition::new("lmno-Load", "", "{m^load, P} → {P, the rules of m that P lacks}",
        "A body asks for m beside each m.… and use(m) that it makes. A membrane named m gets no rules."),
    Definition::new("lmno-Start", "", "P, the initial rules → P", "If none of them applies."),
    Definition::new("Guard", "", "T :- G | U  stands for each instance of  T :- U  in which G holds",
        "Each constraint of G is shown with the values of its typed contexts, in the order of evaluation."),
    Definition::new("Stable", "", "{T}/ matches {P} only if P takes no step",
        "No rule within P and no system rule applies at any depth, and neither does (R4) or (R5)."),
];
