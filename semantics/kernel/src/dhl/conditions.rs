//! The three conditions on processes and the three on rules.

use std::fmt;
use std::ops::Deref;

use rustc_hash::FxHashSet;

use super::scopes::Scopes;
use super::{Kind, Rule, Term};
use crate::error::{Checked, reject};
use crate::name::Link;

/// A term that meets all six conditions, and so do all its parts.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Process(pub(super) Term);

/// A condition on processes or on rules.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Condition {
    /// Indirections form no cycle.
    NoCircularAliasing,
    /// No link has two heads.
    Functional,
    /// A created link that occurs has a head.
    Serial,
    /// `fn(P) ⊇ fn(Q)` in `(P :- Q)`.
    NoNewFreeLink,
    /// No rule occurs in the `P` of `(P :- Q)`.
    NoRuleOnLeft,
    /// A free link that has its head in the `P` of `(P :- Q)` has one in `Q`.
    HeadsStay,
}

/// A broken condition.
#[derive(Clone, Debug)]
pub struct Violation {
    pub condition: Condition,
    /// The link at fault, unless a rule is.
    pub link: Option<Link>,
    /// Where: each an item, and the position of the link among the item's own links.
    pub places: Vec<(Term, usize)>,
}

impl Process {
    /// The process that `term` is, or every condition that it breaks.
    pub fn new(term: Term) -> Result<Process, Vec<Violation>> {
        let mut found: Vec<Violation> = on_process(&Scopes::of(&term)).collect();
        let mut rules: Vec<&Rule> = term.rules().collect();
        while let Some(rule) = rules.pop() {
            let sides = [&rule.left, &rule.right];
            let [left, right] = sides.map(Scopes::of);
            found.extend(on_process(&left).chain(on_process(&right)));
            found.extend(no_new_free_link(&left, &right));
            found.extend(no_rule_on_left(&left));
            found.extend(heads_stay(&left, &right));
            rules.extend(sides.into_iter().flat_map(Term::rules));
        }
        match found.is_empty() {
            true => Ok(Process(term)),
            false => Err(found),
        }
    }
}

impl Deref for Process {
    type Target = Term;

    fn deref(&self) -> &Term {
        &self.0
    }
}

/// The three conditions on processes. No rule of the calculus changes a `(P :- Q)` but for its link names.
pub(super) fn is_process(rule: &str, term: &Term) -> Checked<()> {
    let broken = on_process(&Scopes::of(term)).next();
    broken.map_or(Ok(()), |violation| reject(rule, violation))
}

fn on_process(p: &Scopes) -> impl Iterator<Item = Violation> {
    let heads = heads(p);
    let found = [
        no_circular_aliasing(p, &heads),
        functional(p, &heads),
        serial(p, &heads),
    ];
    found.into_iter().flatten()
}

/// For each link, the first item that is its head.
fn heads(p: &Scopes) -> Vec<Option<usize>> {
    let mut heads = vec![None; p.links.len()];
    for (link, item, _) in occurrences(p).filter(|&(_, _, port)| port == 0) {
        heads[link].get_or_insert(item);
    }
    heads
}

/// Each occurrence of a link: the link, the item, and the position among the item's links.
fn occurrences<'a>(p: &'a Scopes) -> impl Iterator<Item = (usize, usize, usize)> + 'a {
    p.items.iter().enumerate().flat_map(|(index, item)| {
        let links = item.links.iter().enumerate();
        links.map(move |(port, &link)| (link as usize, index, port))
    })
}

fn violation(condition: Condition, p: &Scopes, places: &[(usize, usize)]) -> Violation {
    let place = |&(item, port): &(usize, usize)| (p.items[item].term.clone(), port);
    let places: Vec<_> = places.iter().map(place).collect();
    let link = places[0].0.own_links().nth(places[0].1);
    Violation {
        condition,
        link,
        places,
    }
}

/// Following indirections never comes back to a link.
fn no_circular_aliasing(p: &Scopes, heads: &[Option<usize>]) -> Vec<Violation> {
    let is_indirection = |&item: &usize| matches!(p.items[item].term.kind(), Kind::Indirection(..));
    let mut seen = vec![false; heads.len()];
    let mut found = Vec::new();
    for mut link in 0..heads.len() {
        let mut way = Vec::new();
        while let Some(item) = heads[link].filter(is_indirection) {
            if std::mem::replace(&mut seen[link], true) {
                let cycle = way.iter().position(|&(earlier, _)| earlier == item);
                let cycle = cycle.map(|start| &way[start..]);
                found.extend(cycle.map(|at| violation(Condition::NoCircularAliasing, p, at)));
                break;
            }
            way.push((item, 0));
            link = p.items[item].links[1] as usize;
        }
    }
    found
}

/// The head of a link appears at most once.
fn functional(p: &Scopes, heads: &[Option<usize>]) -> Vec<Violation> {
    let second_head = |(link, item, port): (usize, usize, usize)| {
        let first = heads[link].filter(|&first| port == 0 && first != item)?;
        Some(violation(
            Condition::Functional,
            p,
            &[(item, 0), (first, 0)],
        ))
    };
    occurrences(p).filter_map(second_head).collect()
}

/// In `\X.P` with `X ∈ fn(P)`, the head of `X` is in `P`.
fn serial(p: &Scopes, heads: &[Option<usize>]) -> Vec<Violation> {
    let broken = |link: usize, _| p.links[link].creation.is_some() && heads[link].is_none();
    first_occurrences(Condition::Serial, p, broken)
}

/// `fn(P) ⊇ fn(Q)`
fn no_new_free_link(p: &Scopes, q: &Scopes) -> Vec<Violation> {
    let known: FxHashSet<Link> = p.free().map(|(name, _)| name).collect();
    first_occurrences(Condition::NoNewFreeLink, q, |link, _| {
        q.links[link].creation.is_none() && !known.contains(&q.links[link].name)
    })
}

/// No rule appears in `P`.
fn no_rule_on_left(p: &Scopes) -> Vec<Violation> {
    let rules = (0..p.items.len()).filter(|&item| p.items[item].links.is_empty());
    let found = rules.map(|item| violation(Condition::NoRuleOnLeft, p, &[(item, 0)]));
    found.collect()
}

/// If the head of a free link occurs in `P`, it occurs in `Q`.
fn heads_stay(p: &Scopes, q: &Scopes) -> Vec<Violation> {
    let heads = heads(q);
    let kept = q.free().filter(|&(_, link)| heads[link as usize].is_some());
    let kept: FxHashSet<Link> = kept.map(|(name, _)| name).collect();
    first_occurrences(Condition::HeadsStay, p, |link, port| {
        port == 0 && p.links[link].creation.is_none() && !kept.contains(&p.links[link].name)
    })
}

/// One violation for each link, at its first occurrence that is `broken(link, port)`.
fn first_occurrences(
    condition: Condition,
    p: &Scopes,
    broken: impl Fn(usize, usize) -> bool,
) -> Vec<Violation> {
    let mut reported = FxHashSet::default();
    let found =
        occurrences(p).filter(|&(link, _, port)| broken(link, port) && reported.insert(link));
    let found = found.map(|(_, item, port)| violation(condition, p, &[(item, port)]));
    found.collect()
}

impl fmt::Display for Condition {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Condition::NoCircularAliasing => "the no circular aliasing condition",
            Condition::Functional => "the functional condition",
            Condition::Serial => "the serial condition",
            Condition::NoNewFreeLink => "condition 1 on rules",
            Condition::NoRuleOnLeft => "condition 2 on rules",
            Condition::HeadsStay => "condition 3 on rules",
        })
    }
}

impl fmt::Display for Violation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.link {
            Some(link) => write!(f, "link `{link}` ")?,
            None => f.write_str("a rule ")?,
        }
        let fault = match self.condition {
            Condition::NoCircularAliasing => "is an alias of itself",
            Condition::Functional => "has two heads",
            Condition::Serial => "has no head",
            Condition::NoNewFreeLink => "is free on the right-hand side but not on the left",
            Condition::NoRuleOnLeft => "stands on a left-hand side",
            Condition::HeadsStay => "has its head on the left-hand side but not on the right",
        };
        write!(f, "{fault}, which breaks {}", self.condition)
    }
}
