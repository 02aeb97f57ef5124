//! An entry of the table: a rule of congruence with its side condition, and when it fires.

use std::sync::{Arc, LazyLock};

use egg::{Id, Pattern, Subst, Symbol, Var};

use super::language::{Calculus, Graph, Node};

/// When a rewrite fires: only if those of the earlier tiers have nothing to add.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Tier {
    /// It takes a whole term towards a normal form, and the search goes on from the result alone.
    Simplify,
    /// It takes a whole term to the other side of the goal.
    Close,
    /// It keeps the occurrences of links, and so unites subterms.
    Regroup,
    /// It takes a whole term to any number of others.
    Explore,
}

/// A match of a rewrite's left side.
pub(super) struct Redex<'a> {
    /// The whole term around it. In [`Tier::Regroup`] there may be many, and this is the match itself.
    pub whole: Id,
    pub class: Id,
    pub subst: &'a Subst,
}

static VARIABLES: LazyLock<[Var; 4]> =
    LazyLock::new(|| ["?x", "?y", "?p", "?q"].map(|name| name.parse().expect("a variable")));

impl Redex<'_> {
    pub fn x(&self) -> Id {
        self.subst[VARIABLES[0]]
    }

    pub fn y(&self) -> Id {
        self.subst[VARIABLES[1]]
    }

    pub fn p(&self) -> Id {
        self.subst[VARIABLES[2]]
    }

    pub fn q(&self) -> Id {
        self.subst[VARIABLES[3]]
    }
}

/// A term of the matched e-class, the steps from it, and the term that they lead to.
pub(super) type Rewriting<C> = (
    <C as Calculus>::Term,
    <C as Calculus>::Reason,
    <C as Calculus>::Term,
);

pub(super) type OfRedex<C, T> = Arc<dyn Fn(&Graph<C>, &Redex) -> T + Send + Sync>;

/// A rule of congruence, read in one direction.
pub(super) struct Entry<C: Calculus> {
    /// Its first word is the rule's name.
    pub name: Symbol,
    pub tier: Tier,
    pub left: Pattern<Node>,
    pub condition: OfRedex<C, bool>,
    pub right: Right<C>,
}

pub(super) enum Right<C: Calculus> {
    Pattern(Pattern<Node>, C::Reason),
    /// For a right side with a substitution or a new name in it, which no pattern can say.
    Computed(OfRedex<C, Vec<Rewriting<C>>>),
}

/// The pattern that `text` spells. `?whole` alone matches a whole term, and no part of one.
pub(super) fn pattern(text: &str) -> Pattern<Node> {
    text.parse().expect("a pattern of the table")
}

impl<C: Calculus> Entry<C> {
    /// `left ≡ right` by `reason`, for two patterns with the same occurrences of links.
    pub fn new(name: &str, left: &str, right: &str, reason: C::Reason) -> Entry<C> {
        Entry {
            name: name.into(),
            tier: Tier::Regroup,
            left: pattern(left),
            condition: Arc::new(|_, _| true),
            right: Right::Pattern(pattern(right), reason),
        }
    }

    /// `left` ≡ each of the terms that `right` makes of the match.
    pub fn computed(
        name: &str,
        tier: Tier,
        left: Pattern<Node>,
        right: impl Fn(&Graph<C>, &Redex) -> Vec<Rewriting<C>> + Send + Sync + 'static,
    ) -> Entry<C> {
        Entry {
            name: name.into(),
            tier,
            left,
            condition: Arc::new(|_, _| true),
            right: Right::Computed(Arc::new(right)),
        }
    }

    /// With a side condition.
    pub fn when(self, holds: impl Fn(&Graph<C>, &Redex) -> bool + Send + Sync + 'static) -> Self {
        Entry {
            condition: Arc::new(holds),
            ..self
        }
    }

    /// The same, but only until the sides are settled.
    pub fn until_settled(self) -> Self {
        let (name, holds) = (
            format!("{} at first", self.name).into(),
            self.condition.clone(),
        );
        let early = move |graph: &Graph<C>, redex: &Redex| {
            graph.analysis.settled.get().is_none() && holds(graph, redex)
        };
        Entry { name, ..self }.when(early)
    }

    /// The name of the rule, as `--without` spells it.
    pub fn rule(&self) -> &'static str {
        self.name.as_str().split(' ').next().unwrap_or_default()
    }
}
