//! The example programs that `lmno paper` derives.
//!
//! The programs of Sections 3 to 6 and the appendix are those of Mishina and Ueda, "Introducing
//! Quantification into a Hierarchical Graph Rewriting Language" (LOPSTR 2024, extended version).
//! The `.dhl` files show the rules of Jin Sano's Directed HyperFlatLMNtal.
//! This crate serves `lmno`, whose API is the stable one.

macro_rules! examples {
    ($($file:literal,)*) => {
        /// The name and the text of each example's file, in the order of the papers.
        pub const EXAMPLES: &[(&str, &str)] = &[$(($file, include_str!(concat!("../examples/", $file))),)*];
    };
}

examples! {
    "congruence.lmn",
    "term-notation.lmn",
    "connectors.lmn",
    "reduction.lmn",
    "connector-steps.lmn",
    "cardinality.lmn",
    "non-existence.lmn",
    "universal.lmn",
    "combined.lmn",
    "unrolling.lmn",
    "card-cond.lmn",
    "neg-cond.lmn",
    "geraniums-linked.lmn",
    "geraniums.lmn",
    "petri-net.lmn",
    "program-1.lmn",
    "program-2.lmn",
    "program-3.lmn",
    "program-4.lmn",
    "program-5.lmn",
    "dhl-congruence.dhl",
    "dhl-r1.dhl",
    "dhl-r2.dhl",
    "dhl-r3.dhl",
    "dhl-r4.dhl",
    "dhl-aliasing.dhl",
    "dhl-append.dhl",
}
