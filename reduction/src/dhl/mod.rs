//! The steps of Directed HyperFlatLMNtal programs, and their derivations.
//!
//! A program is matched as a [`Graph`]. A link that a left-hand side creates must
//! have no pointer from outside the match. A free link may stand for any atom that
//! is not so hidden, and an indirection for any share of the pointers to an atom.

mod derive;
mod enumerate;
mod index;
mod matcher;
mod pattern;
mod redex;
mod warnings;
mod why_not;

pub use derive::{Prover, Site};
pub use enumerate::processes;
pub use redex::Redex;
pub use warnings::warnings;
pub use why_not::Obstacle;

use std::ops::ControlFlow;

use lmno_budget::{Budget, Limit};
use lmno_congruence::dhl::{Graph, Net, Signature};
use lmno_kernel::dhl::{Process, Rule, Term};

use index::Index;
use matcher::Matcher;
use pattern::Pattern;
use redex::Broken;

/// The rules of a program, and all that those can make, ready for matching.
pub struct Rules {
    /// Has a number for everything that a state of that program can hold.
    pub signature: Signature,
    /// By the number of the rule.
    patterns: Vec<Pattern>,
}

impl Rules {
    /// The rules of `program`, and its graph.
    pub fn new(program: &Net) -> (Rules, Graph) {
        let mut signature = Signature::default();
        let graph = signature.add(program);
        let patterns = (0..signature.rule_count()).map(|number| {
            let rule = signature.rule(number).clone();
            Pattern::new(&rule, &mut signature)
        });
        let patterns = patterns.collect();
        (
            Rules {
                signature,
                patterns,
            },
            graph,
        )
    }

    /// Shows `visit` every step from `state`, with its result, until it breaks. Congruent results may recur.
    pub fn steps<B>(
        &self,
        state: &Graph,
        budget: &Budget,
        mut visit: impl FnMut(&Redex, Graph) -> ControlFlow<B>,
    ) -> Result<Option<B>, Limit> {
        let (index, meter) = (Index::new(state), budget.meter());
        let mut stopped = None;
        for rule in state.rules.chunk_by(|a, b| a == b).map(|copies| copies[0]) {
            let pattern = &self.patterns[rule as usize];
            Matcher::new(rule, pattern, &index, &meter).run(&mut |redex| {
                meter.spend(state.vertices.len())?;
                if let Ok(next) = self.rewrite(state, redex) {
                    stopped = visit(redex, next).break_value();
                }
                Ok(stopped.is_some())
            })?;
            if stopped.is_some() {
                break;
            }
        }
        Ok(stopped)
    }

    fn rewrite(&self, state: &Graph, redex: &Redex) -> Result<Graph, Broken> {
        let made = self.signature.made_by(redex.rule);
        redex.rewrite(&self.patterns[redex.rule as usize], made, state)
    }

    /// `head` as something to look for in the states of this program.
    pub fn sought(&self, head: &Process) -> Sought {
        let rule = Rule {
            name: None,
            left: Term::clone(head),
            right: Term::null(),
        };
        Sought(Pattern::new(&rule, &mut self.signature.clone()))
    }
}

/// A left-hand side without a rule.
pub struct Sought(Pattern);

impl Sought {
    /// Whether a rule with this left-hand side would match `state`.
    pub fn is_in(&self, state: &Graph, budget: &Budget) -> Result<bool, Limit> {
        Matcher::new(0, &self.0, &Index::new(state), &budget.meter()).run(&mut |_| Ok(true))
    }
}
