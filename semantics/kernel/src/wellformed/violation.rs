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

/// What a [`Violation`] breaks. In each message, `_` stands for the variable.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Condition {
    #[error("Link Condition: _ occurs more than twice")]
    LinkInProcess,
    #[error("Link Condition: _ occurs only once in its rule")]
    LinkOnce,
    #[error("Link Condition: _ occurs more than twice in its rule")]
    LinkInRule,
    #[error("_ is not a name of its kind")]
    Spelling,
    #[error("an id atom occurs outside (NegCond)")]
    IdAtom,
    #[error("an end of a hyperlink, or a request, occurs outside a state")]
    OnlyInStates,
    #[error("the ends of the hyperlink _ are not all unary, with one attribute")]
    End,
    #[error("a system rule, an initial rule or a module's rule is not at the top level")]
    TopLevelRole,
    #[error("_ occurs outside a rule")]
    TemplateInProcess,
    #[error("the `/` flag occurs outside a head")]
    StableOutsideHead,
    #[error("a rule occurs in a head")]
    RuleInHead,
    #[error("an aggregate of _ occurs in a head")]
    AggregateInHead,
    #[error("_ is not directly in a membrane of the head")]
    ContextOutsideMembrane,
    #[error("_ is not the sole context of its membrane")]
    SecondContext,
    #[error("_ occurs more than once in the head")]
    ContextTwiceInHead,
    #[error("_ does not occur in the head")]
    ContextNotInHead,
    #[error("_ does not occur exactly once in the body")]
    ContextNotLinear,
    #[error("the occurrences of _ do not agree")]
    ContextForms,
    #[error("a context of the head lists _ twice")]
    ListedTwice,
    #[error("_ joins process contexts whose links may differ in number")]
    BundleOwner,
    #[error("Definition 4: the occurrences of _ are not under the same quantifiers")]
    Definition4,
    #[error(
        "_ and another quantifier lie inside each other both ways, and cannot have one count each"
    )]
    MutualNesting,
    #[error("the guard constrains _, which is under a quantifier")]
    GuardUnderQuantifier,
    #[error("the guard does not constrain the typed context _")]
    TypedWithoutGuard,
    #[error("the guard constrains _, which does not list its links")]
    TypedWithoutLinks,
    #[error("nothing determines _ before the guard needs it")]
    Undetermined,
    #[error("the guard assigns _, which is already determined")]
    AssignedTwice,
    #[error("an expression of the guard is nested too deeply")]
    DeepExpression,
    #[error("`\\+` constrains _, which is not an untyped context of the head")]
    NegatedTyped,
    #[error("_ occurs both inside and outside the template of `\\+`")]
    NegatedShares,
}

impl fmt::Display for Violation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let variable = match self.variable {
            Some(variable) => format!("`{variable}`"),
            None => "an empty list of bundles".to_owned(),
        };
        f.write_str(&self.condition.to_string().replacen('_', &variable, 1))
    }
}
