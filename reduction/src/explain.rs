//! Why a rule does not fire: the nearest match, and what stops it.

use lmno_budget::{Budget, Limit};
use lmno_congruence::graph::{NodeId, ROOT};
use lmno_congruence::label::{Class, Meaning};
use lmno_kernel::check::{CheckError, Premise, Refuted};
use lmno_kernel::derivation::{Derivation, RuleStep};
use lmno_kernel::program::Program;
use lmno_kernel::role::Place;
use lmno_kernel::rule::Rule;
use lmno_kernel::term::Term;
use lmno_syntax::TermExt;

use crate::compiled::Compiled;
use crate::derive::Source;
use crate::matcher::{Halt, Matcher, Miss, Nearest, Obstacle, Progress, found};
use crate::redex::Redex;
use crate::reducer::Reducer;

/// How many matches of a head are compared in the search for the nearest.
const MOST_ATTEMPTS: usize = 64;

/// Whether a rule fires.
#[derive(Clone, Debug)]
pub enum Verdict {
    Fires,
    /// Its head matches, and the checker finds a premise false. If copies are lacking, this may be what stops the next.
    Refuted(Box<Refuted>, Option<Box<Miss>>),
    /// Its head does not match.
    Unmatched(Box<Miss>),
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

/// The refuted matches of a head, and the partial one that got furthest.
type Attempts = (Vec<(Progress, Refuted)>, Option<(Progress, Miss)>);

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
            let levels = match rule.written.role.place {
                Place::Here => vec![level],
                Place::Everywhere => {
                    let membranes = graph
                        .nodes()
                        .filter(|own| graph.class(*own) == Class::Membrane);
                    [ROOT].into_iter().chain(membranes).collect()
                }
                Place::Module(_) => continue,
            };
            let verdict = match self.verdict(&source, node, &levels, &rule, budget) {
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
        levels: &[NodeId],
        rule: &Compiled,
        budget: &Budget,
    ) -> Result<Verdict, CheckError> {
        let (mut attempts, mut misses) = (Vec::new(), Vec::new());
        for &level in levels {
            budget.check()?;
            if self.applies(&source.site, rule, level, &budget.meter())? {
                return Ok(Verdict::Fires);
            }
        }
        for &level in levels {
            let found = self.attempts(
                source,
                [node, level],
                rule,
                MOST_ATTEMPTS,
                &|_| true,
                budget,
            )?;
            attempts.extend(found.0);
            misses.extend(found.1);
        }
        let best = attempts.into_iter().rev().max_by_key(|(_, own)| merit(own));
        let furthest = misses.into_iter().rev().max_by_key(|(own, _)| own.length);
        Ok(match (best, furthest) {
            // With too few copies, almost anything matches. A match that goes further is the one that was meant.
            (Some((short, refuted)), Some((far, miss))) if !merit(&refuted).0 => {
                let is_next =
                    far.length > short.length || matches!(miss.obstacle, Obstacle::Missing(_));
                match far.frame == short.frame {
                    false if far.length > short.length => Verdict::Unmatched(miss.into()),
                    is_same => {
                        Verdict::Refuted(refuted.into(), (is_same && is_next).then(|| miss.into()))
                    }
                }
            }
            (Some((_, refuted)), _) => Verdict::Refuted(refuted.into(), None),
            (None, Some((_, miss))) => Verdict::Unmatched(miss.into()),
            (None, None) => Verdict::Undecided(Limit::Search),
        })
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
            .attempts(&source, [node, ROOT], &rule, 1, &wanted, budget)?
            .0
            .pop()
            .map(|(_, refuted)| refuted))
    }

    /// Up to `most` matches of the head that the checker refutes, whatever their counts and premises.
    fn attempts(
        &self,
        source: &Source,
        [node, level]: [NodeId; 2],
        rule: &Compiled,
        most: usize,
        wanted: &dyn Fn(&Matcher) -> bool,
        budget: &Budget,
    ) -> Result<Attempts, CheckError> {
        let meter = budget.meter();
        let mut matcher = Matcher::new(self, &source.site, rule, level, &meter);
        matcher.nearest = Some(Nearest::default());
        let (mut attempts, mut error) = (Vec::new(), None);
        let flow = matcher.search(&mut |matcher| {
            match wanted(matcher).then(|| source.examine(Redex::Rule(node, matcher))) {
                Some(Ok(refuted)) => attempts.extend(refuted.map(|own| (matcher.progress(), own))),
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
        error.map_or(Ok((attempts, matcher.nearest_miss(&source.names))), Err)
    }
}
