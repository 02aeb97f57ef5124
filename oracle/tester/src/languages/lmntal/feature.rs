//! The features of the language, which generators can leave out and reports count.

macro_rules! features {
    ($($feature:ident $name:literal $(needs $($needed:ident)+)?,)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub(super) enum Feature { $($feature),* }

        /// Each feature with its name and the features, all earlier, that it cannot do without.
        const TABLE: &[(Feature, &str, &[Feature])] = &[$(($feature, $name, &[$($($needed),+)?])),*];
    };
}

use Feature::*;

features! {
    Links "links",
    FreeLinks "free-links" needs Links,
    Connectors "connectors" needs Links,
    ProcessConnectors "process-connectors" needs Connectors,
    HeadConnectors "head-connectors" needs Connectors,
    BodyConnectors "body-connectors" needs Connectors,
    SilentConnectors "silent-connectors",
    QuotedNames "quoted-names",
    Integers "integers" needs Links,
    Floats "floats" needs Links,
    Strings "strings" needs Links,
    Membranes "membranes",
    NestedMembranes "nested-membranes" needs Membranes,
    NamedMembranes "named-membranes" needs Membranes,
    StableFlag "stable-flag" needs Membranes,
    LocalRules "local-rules" needs Membranes,
    BodyRules "body-rules",
    RuleNames "rule-names",
    RuleContexts "rule-contexts" needs Membranes,
    Contexts "contexts" needs Membranes,
    ClosedContexts "closed-contexts" needs Contexts,
    Bundles "bundles" needs Contexts Links,
    Aggregates "aggregates" needs Bundles,
    Copying "copying" needs Membranes,
    Deleting "deleting" needs Membranes,
    Guards "guards",
    Unary "unary" needs Guards Links,
    Ground "ground" needs Guards Links,
    Comparisons "comparisons" needs Guards Links,
    Arithmetic "arithmetic" needs Guards Links,
    Assignments "assignments" needs Guards Links,
    RepeatedContexts "repeated-contexts" needs Guards Links,
    Uniq "uniq" needs Guards,
    NegatedGuards "negated-guards" needs Guards Contexts,
    Quantifiers "quantifiers",
    Cardinality "cardinality" needs Quantifiers,
    NonExistence "non-existence" needs Quantifiers,
    Labels "labels" needs Quantifiers,
    JointQuantifiers "joint-quantifiers" needs Quantifiers,
    NestedQuantifiers "nested-quantifiers" needs Quantifiers,
    AnchorMembranes "anchor-membranes" needs NonExistence Membranes,
    CrosswiseQuantifiers "crosswise-quantifiers" needs Cardinality Labels JointQuantifiers NestedQuantifiers,
    SharedBundles "shared-bundles" needs Bundles,
    BitOperations "bit-operations" needs Arithmetic Integers,
    Hyperlinks "hyperlinks" needs Guards Links,
    Attributes "attributes" needs Hyperlinks,
    NewHyperlinks "new-hyperlinks" needs Hyperlinks,
    EndCounts "end-counts" needs Hyperlinks Integers,
    Fusion "fusion" needs Hyperlinks,
    SystemRules "system-rules" needs Membranes,
    ZeroSteps "zero-steps" needs Membranes Links,
    InitialRules "initial-rules" needs Membranes,
    Modules "modules" needs Membranes Links,
    BuiltinRules "builtin-rules" needs Integers,
}

/// The names of the atom that fuses two hyperlinks.
pub(super) const FUSIONS: [&str; 3] = ["><", ">*<", ">+<"];

/// The operators that have built-in rules on integers, and on floats.
pub(super) const INTEGER_OPERATORS: [&str; 13] = [
    "+", "-", "*", "/", "mod", "<", "=<", ">", ">=", "==", "!=", "<<", ">>",
];
pub(super) const FLOAT_OPERATORS: [&str; 6] = ["+.", "-.", "*.", "/.", "<", ">="];

/// A set of features.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Features(u64);

impl Features {
    /// All but the named features and those that need them.
    pub fn without(names: &[String]) -> Features {
        Features(u64::MAX).keeping(|_, name| !names.iter().any(|off| off == name))
    }

    /// The features that `keep` accepts, less those that need one that it does not.
    pub fn keeping(self, mut keep: impl FnMut(Feature, &str) -> bool) -> Features {
        let mut kept = Features::default();
        for &(feature, name, needed) in TABLE {
            let possible = self.has(feature) && needed.iter().all(|&needed| kept.has(needed));
            kept.add_if(keep(feature, name) && possible, feature);
        }
        kept
    }

    pub fn has(self, feature: Feature) -> bool {
        self.0 >> feature as u32 & 1 == 1
    }

    pub fn includes(self, other: Features) -> bool {
        other.0 & !self.0 == 0
    }

    pub fn names(self) -> Vec<&'static str> {
        TABLE
            .iter()
            .filter(|entry| self.has(entry.0))
            .map(|entry| entry.1)
            .collect()
    }

    /// The same with those of `more` that are `allowed`.
    pub fn with(mut self, more: &[Feature], allowed: Features) -> Features {
        more.iter()
            .for_each(|&feature| self.add_if(allowed.has(feature), feature));
        self
    }

    pub fn union(self, other: Features) -> Features {
        Features(self.0 | other.0)
    }

    pub fn add_if(&mut self, condition: bool, feature: Feature) {
        self.0 |= u64::from(condition) << feature as u32;
    }
}
