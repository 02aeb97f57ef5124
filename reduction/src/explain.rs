//! Why a rule does not fire: the nearest match, and what stops it.

use std::fmt;

use lmno_congruence::graph::{NodeId, ROOT};
use lmno_congruence::label::{Class, Meaning};
use lmno_semantics::budget::{Budget, Limit};
use lmno_semantics::check::{CheckError, Premise, Refuted};
use lmno_semantics::derivation::{Derivation, RuleStep};
use lmno_semantics::name::Link;
use lmno_semantics::program::Program;
use lmno_semantics::rule::Rule;
use lmno_semantics::term::{Context, Form, Kind, Term};

use crate::derive::Source;
use crate::matcher::{Flow, Halt, Matcher};
use crate::pattern::{Cell, LEVEL, Role};
use crate::redex::Redex;
use crate::reducer::{Compiled, Reducer, found};

/// How many matches of a head are compared in the search for the nearest.
const MOST_ATTEMPTS: usize = 64;

/// What keeps a head from matching. Terms and links are spelled as in the rule.
#[derive(Clone, Debug)]
pub enum Obstacle {
    /// Nothing is left for this atom or membrane.
    Missing(Term),
    /// This link does not lead to this atom.
    Link(Link, Term),
    /// No ground process is there for this typed context.
    Typed(Term),
    /// This link does not lead into this context.
    Listed(Link, Term),
    /// A free link ends within its membrane: at another free link of the head if true, else in a context.
    FreeLink(Link, bool),
    /// A membrane with no process context also holds this.
    Leftover(Term),
    /// A membrane with no rule context holds rules.
    Rules,
    /// This context would have a free link that it does not list.
    Unlisted(Term),
}

impl fmt::Display for Obstacle {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Obstacle::Missing(item) => write!(f, "nothing is left to match `{item}`"),
            Obstacle::Link(link, atom) => {
                write!(f, "link {link} does not lead to `{atom}` in its membrane")
            }
            Obstacle::Typed(context) => write!(
                f,
                "`{context}` is not a connected graph of atoms within its membrane (reading 16)"
            ),
            Obstacle::Listed(link, context) => {
                write!(f, "link {link} does not lead into `{context}`")
            }
            Obstacle::FreeLink(link, true) => {
                write!(
                    f,
                    "link {link} meets another free link of the head, and no context can take the connector (reading 3)"
                )
            }
            Obstacle::FreeLink(link, false) => write!(
                f,
                "link {link} leads into a context that does not list it (reading 4)"
            ),
            Obstacle::Leftover(rest) => write!(
                f,
                "the membrane also holds `{rest}`, and the head gives it no process context"
            ),
            Obstacle::Rules => write!(
                f,
                "the membrane holds rules, and the head gives it no rule context (reading 17)"
            ),
            Obstacle::Unlisted(context) => write!(
                f,
                "`{context}` would have a free link that it does not list"
            ),
        }
    }
}

/// The partial match that got furthest.
#[derive(Default)]
pub(crate) struct Nearest {
    progress: usize,
    miss: Option<(Term, Obstacle)>,
    names: Vec<Link>,
}

/// Whether a rule fires.
#[derive(Clone, Debug)]
pub enum Verdict {
    Fires,
    /// Its head matches, and the checker finds a premise false.
    Refuted(Box<Refuted>),
    /// Its head does not match. This much of the process does, before the obstacle.
    Unmatched(Term, Obstacle),
    Undecided(Limit),
}

/// The verdict on one rule in one membrane.
#[derive(Clone, Debug)]
pub struct Explanation {
    pub rule: Rule,
    /// The membrane that holds the rule, without its rules; `None` at the top.
    pub membrane: Option<Term>,
    pub verdict: Verdict,
}

impl Matcher<'_> {
    /// Notes what the match needs next, in case it gets no further.
    pub(crate) fn miss(&mut self, obstacle: impl FnOnce(&Matcher) -> Obstacle) -> Flow {
        if let Some(nearest) = &self.nearest
            && (nearest.miss.is_none() || self.progress() >= nearest.progress)
        {
            let miss = Some((self.matched(&nearest.names), obstacle(self)));
            let progress = self.progress();
            self.nearest = self.nearest.take().map(|nearest| Nearest {
                progress,
                miss,
                ..nearest
            });
        }
        Ok(())
    }

    /// A slot's item of the head, without the contents of a membrane.
    pub(crate) fn describe(&self, slot: usize) -> Term {
        let slot = &self.pattern.slots[slot];
        let links: Vec<Link> = slot
            .ends
            .clone()
            .map(|end| self.pattern.ends[end].link)
            .collect();
        let context = |name, form, links| Kind::Context(Context { name, links, form }).into();
        match slot.role {
            Role::Atom(label) | Role::Membrane(Cell { label, .. }) => {
                match self.reducer.labels.meaning(label) {
                    Meaning::Atom(name) => Term::atom(name, links),
                    Meaning::Membrane(name) => Term::membrane(name, Term::null()),
                    _ => Term::null(),
                }
            }
            Role::Connector => Term::connector(links[0], links[1]),
            Role::Context(name, form) => context(name, form, links),
            Role::Typed(name, _) => context(name, Form::Typed, links),
            Role::Level => Term::null(),
        }
    }

    /// What the head has taken so far, as it stands in the process.
    fn matched(&self, names: &[Link]) -> Term {
        let level = self.image(LEVEL);
        let top = self.taken().filter(|node| {
            self.graph[*node].parent == level && (*node as usize) < self.site.graph.node_count()
        });
        self.writer(&|port| names[port as usize])
            .terms(top)
            .without_rules()
    }
}

/// Better attempts are greater: their counts are allowed, more of their premises hold, and they have more copies.
fn merit(attempt: &Refuted) -> (bool, isize, usize) {
    let premises = attempt
        .application
        .iter()
        .flat_map(|application| &application.premises);
    let counted = premises
        .clone()
        .all(|(premise, holds)| *holds || !matches!(premise, Premise::CardCond(_)));
    let balance = premises.map(|(premise, holds)| match (premise, holds) {
        (Premise::Guard(_), true) => 1,
        (_, holds) => -isize::from(!holds),
    });
    let copies = attempt
        .transition
        .derivation
        .chain()
        .map(|derivation| match derivation {
            Derivation::R3Prime(steps, _) => steps
                .iter()
                .filter(|step| matches!(step, RuleStep::Eq(..)))
                .count(),
            _ => 0,
        });
    (counted, balance.sum(), copies.sum())
}

impl Reducer {
    /// The verdict on each rule of a [`respelled`](Reducer::respelled) and settled program, in the order written.
    pub fn explain(
        &self,
        program: &Program,
        budget: &Budget,
    ) -> Result<Vec<Explanation>, CheckError> {
        let source = Source::new(self, program, budget)?;
        let graph = &source.site.graph;
        let mut rules: Vec<NodeId> = graph
            .nodes()
            .filter(|node| graph.class(*node) == Class::Rule)
            .collect();
        rules.sort_by_key(|node| self.position(graph[*node].label));
        let mut explanations = Vec::new();
        for (node, rule) in rules
            .into_iter()
            .filter_map(|node| Some((node, self.compiled(graph[node].label)?)))
        {
            let level = graph[node].parent;
            let verdict = match self.verdict(&source, node, &rule, budget) {
                Err(CheckError::Undecided(limit)) => Verdict::Undecided(limit),
                verdict => verdict?,
            };
            let membrane = (level != ROOT).then(|| source.terms(level).without_rules());
            explanations.push(Explanation {
                rule: rule.written.clone(),
                membrane,
                verdict,
            });
        }
        Ok(explanations)
    }

    fn verdict(
        &self,
        source: &Source,
        node: NodeId,
        rule: &Compiled,
        budget: &Budget,
    ) -> Result<Verdict, CheckError> {
        if self.applies(
            &source.site,
            rule,
            source.site.graph[node].parent,
            &budget.meter(),
        )? {
            return Ok(Verdict::Fires);
        }
        let (attempts, nearest) =
            self.attempts(source, node, rule, MOST_ATTEMPTS, &|_| true, budget)?;
        Ok(
            match (attempts.into_iter().rev().max_by_key(merit), nearest.miss) {
                (Some(attempt), _) => Verdict::Refuted(attempt.into()),
                (None, Some((matched, obstacle))) => Verdict::Unmatched(matched, obstacle),
                (None, None) => Verdict::Undecided(Limit::Search),
            },
        )
    }

    /// The refutation of a top-level rule when its quantifiers, outermost ones first, are unrolled this many times each.
    /// `None` if the head does not match that way, or if no premise fails.
    pub fn attempt(
        &self,
        program: &Program,
        rule: usize,
        counts: &[usize],
        budget: &Budget,
    ) -> Result<Option<Refuted>, CheckError> {
        let source = Source::new(self, program, budget)?;
        let label = program
            .rules
            .get(rule)
            .map(|rule| self.labels.label(Meaning::Rule(rule.clone())));
        let node = source
            .site
            .rules(ROOT)
            .find(|node| Some(source.site.graph[*node].label) == label);
        let Some((node, rule)) = node.zip(label.and_then(|label| self.compiled(label))) else {
            return Ok(None);
        };
        let wanted = |matcher: &Matcher| {
            matcher
                .copies
                .counts()
                .take(counts.len())
                .eq(counts.iter().copied())
        };
        Ok(self
            .attempts(&source, node, &rule, 1, &wanted, budget)?
            .0
            .pop())
    }

    /// Up to `most` matches of the head that the checker refutes, whatever their counts and premises.
    fn attempts(
        &self,
        source: &Source,
        node: NodeId,
        rule: &Compiled,
        most: usize,
        wanted: &dyn Fn(&Matcher) -> bool,
        budget: &Budget,
    ) -> Result<(Vec<Refuted>, Nearest), CheckError> {
        let meter = budget.meter();
        let mut matcher = Matcher::new(
            self,
            &source.site,
            rule,
            source.site.graph[node].parent,
            &meter,
        );
        matcher.nearest = Some(Nearest {
            names: source.names.clone(),
            ..Nearest::default()
        });
        let (mut attempts, mut error) = (Vec::new(), None);
        let flow = matcher.search(&mut |matcher| {
            match wanted(matcher).then(|| source.examine(Redex::Rule(node, matcher))) {
                Some(Ok(refuted)) => attempts.extend(refuted),
                Some(Err(rejected)) => error = Some(rejected),
                None => {}
            }
            if error.is_some() || attempts.len() >= most {
                Err(Halt::Enough)
            } else {
                Ok(())
            }
        });
        if attempts.is_empty() {
            found(flow)?;
        }
        error.map_or(Ok((attempts, matcher.nearest.unwrap_or_default())), Err)
    }
}
