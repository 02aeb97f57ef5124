//! Why a rule does not fire: the nearest match, and what stops it.

use lmno_budget::{Budget, Limit};
use lmno_congruence::graph::{NodeId, ROOT};
use lmno_congruence::label::{Class, Meaning};
use lmno_kernel::check::{CheckError, Premise, Refuted};
use lmno_kernel::derivation::{Derivation, RuleStep};
use lmno_kernel::program::Program;
use lmno_kernel::rule::Rule;
use lmno_kernel::term::Term;
use lmno_syntax::TermExt;

use crate::compiled::Compiled;
use crate::derive::Source;
use crate::matcher::{Halt, Matcher, Nearest, Obstacle, found};
use crate::redex::Redex;
use crate::reducer::Reducer;

/// How many matches of a head are compared in the search for the nearest.
const MOST_ATTEMPTS: usize = 64;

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
                .filter(|step| matches!(step, RuleStep::Eq(..) | RuleStep::Cross(..)))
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
        budget.check()?;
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
        matcher.nearest = Some(Nearest::new(source.names.clone()));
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
