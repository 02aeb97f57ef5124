//! The conditions on processes and rules, in words.

use std::fmt;

use crate::renaming::Variable;
use crate::rule::Rule;

/// One way in which a term or a rule is ill-formed.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Violation {
    /// What is broken.
    pub condition: Condition,
    /// The variable that breaks it, if one does.
    pub variable: Option<Variable>,
    /// The innermost rule that it lies in or concerns.
    pub rule: Option<Rule>,
}

macro_rules! conditions {
    ($($name:ident: $fault:literal, $statement:literal;)*) => {
        /// What a [`Violation`] breaks.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum Condition {
            $(#[doc = $statement] $name,)*
        }

        impl Condition {
            /// What is wrong, with `_` for the variable.
            fn fault(self) -> &'static str {
                match self { $(Condition::$name => $fault,)* }
            }

            /// The condition itself.
            pub fn statement(self) -> &'static str {
                match self { $(Condition::$name => $statement,)* }
            }
        }
    };
}

conditions! {
    LinkInProcess: "Link Condition: _ occurs more than twice",
        "a link occurs at most twice in a process (Definition 1)";
    LinkOnce: "Link Condition: _ occurs only once in its rule",
        "a link or a bundle occurs exactly twice in a rule (Definition 1); under `<^>` once is enough";
    LinkInRule: "Link Condition: _ occurs more than twice in its rule",
        "a link or a bundle occurs exactly twice in a rule (Definition 1)";
    Spelling: "_ is not a name of its kind",
        "names are made of letters and digits, and those of links, bundles and labels start with a capital (Figs. 1 and 9)";
    IdAtom: "an id atom occurs outside (NegCond)",
        "only `cxt` and `neg` make id atoms (Figs. 11 and 12)";
    TemplateInProcess: "_ occurs outside a rule",
        "quantifiers, contexts and bundles belong to rules (Figs. 1 and 9)";
    StableOutsideHead: "the `/` flag occurs outside a head",
        "`{...}/` matches a stable membrane, so it belongs to the head of a rule";
    RuleInHead: "a rule occurs in a head",
        "a head matches rules only through a rule context, such as `@p`";
    AggregateInHead: "an aggregate of _ occurs in a head",
        "aggregates belong to the body of a rule";
    ContextOutsideMembrane: "_ is not directly in a membrane of the head",
        "an untyped context is the wildcard of a membrane, with no quantifier between the two (Section 2.1); a guard such as `ground($p)` makes a context typed";
    SecondContext: "_ is not the sole context of its membrane",
        "a membrane of a head has at most one process context and at most one rule context (Section 2.1)";
    ContextTwiceInHead: "_ occurs more than once in the head",
        "an untyped context or a bundle occurs at most once in a head (Section 2.1)";
    ContextNotInHead: "_ does not occur in the head",
        "a context in the body comes from the head, or is assigned by the guard";
    ContextNotLinear: "_ does not occur exactly once in the body",
        "a plain `$p` occurs exactly once in the body (Section 2.1); only one that lists its links, such as `$p[]`, can be copied or deleted";
    ContextForms: "the occurrences of _ do not agree",
        "all occurrences of a context have one form and list the same number of links; an assigned one has one link";
    ListedTwice: "a context of the head lists _ twice",
        "the links that a context lists in a head are distinct";
    BundleOwner: "_ does not belong to one process context",
        "contexts that share a bundle have the same name, and all bundles of an aggregate come from contexts of one name";
    Definition4: "Definition 4: the occurrences of _ are not under the same quantifiers",
        "a link or a context of a quantified template appears only in templates with the same quantifiers";
    MutualNesting: "_ and another quantifier are nested in each other both ways",
        "(EQ) gives no meaning to M inside N in one place and N inside M in another (reading 10)";
    GuardUnderQuantifier: "the guard constrains _, which is under a quantifier",
        "a guard can constrain only names outside every quantifier (reading 10)";
    TypedWithoutGuard: "the guard does not constrain the typed context _",
        "a process context is typed when the guard constrains it";
    TypedWithoutLinks: "the guard constrains _, which does not list its links",
        "a typed context is an argument, or lists at least one link and no bundle, as in `$p[X]`";
    Undetermined: "nothing determines _ before the guard needs it",
        "the inputs of a constraint occur in the head, or are assigned by `=` from others that do (reading 14)";
    AssignedTwice: "the guard assigns _, which is already determined",
        "an assignment determines a context that the head and earlier constraints leave open";
    DeepExpression: "an expression of the guard is nested too deeply",
        "a deeper expression is split by assigning its parts";
    NegatedTyped: "`\\+` constrains _, which is not an untyped context of the head",
        "in `\\+($p=(T))`, `$p` is the wildcard of a membrane";
    NegatedShares: "_ occurs both inside and outside the template of `\\+`",
        "in `\\+($p=(T))`, the links and contexts of T occur nowhere else in the rule";
}

impl fmt::Display for Violation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let variable = match self.variable {
            Some(variable) => format!("`{variable}`"),
            None => "an empty list of bundles".to_owned(),
        };
        f.write_str(&self.condition.fault().replacen('_', &variable, 1))
    }
}

impl std::error::Error for Violation {}
