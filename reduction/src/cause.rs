//! Which rules the steps of a state rest on.

use lmno_budget::Budget;
use lmno_congruence::graph::{Graph, ROOT, Way};
use lmno_kernel::role::Timing;
use lmno_kernel::rule::Rule;

use crate::pattern::LEVEL;
use crate::redex::Redex;
use crate::reducer::Reducer;
use crate::site::Site;

/// What takes a step.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Cause {
    /// A rule of the program, by (R6) or (RQ).
    Rule(Rule),
    /// A step inside a membrane.
    R2,
    /// A connector that leaves a membrane.
    R4,
    /// A connector that enters one.
    R5,
}

impl Redex<'_> {
    /// The rule, (R4) or (R5).
    pub fn cause(self) -> Cause {
        match self {
            Redex::Rule(_, matcher) => Cause::Rule(matcher.compiled.written.clone()),
            Redex::Connector(site, node) if site.graph.turn(node) == Some(Way::Up) => Cause::R4,
            Redex::Connector(..) => Cause::R5,
        }
    }
}

impl Reducer {
    /// The causes of a state's steps, some more than once, as far as the budget allows. No successor is built.
    pub fn causes(&self, state: &[u8], budget: &Budget) -> Vec<Cause> {
        let Ok(site) = Site::new(Graph::from_key(state, &self.labels), budget) else {
            return Vec::new();
        };
        let (graph, mut causes) = (&site.graph, Vec::new());
        let _ = self.each_redex(&site, Timing::Counted, 1, budget, &mut |redex| {
            let cause = redex.cause();
            let level = match redex {
                Redex::Rule(_, matcher) => matcher.image(LEVEL),
                Redex::Connector(_, node) if cause == Cause::R4 => graph[graph[node].parent].parent,
                Redex::Connector(_, node) => graph[node].parent,
            };
            causes.push(cause);
            causes.extend((level != ROOT).then_some(Cause::R2));
            Ok(true)
        });
        causes
    }
}
