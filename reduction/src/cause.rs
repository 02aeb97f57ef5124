//! Which rules the steps of a state rest on.

use lmno_budget::Budget;
use lmno_congruence::graph::{Graph, ROOT, Way};
use lmno_kernel::rule::Rule;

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

impl Reducer {
    /// The causes of a state's steps, some more than once, as far as the budget allows. No successor is built.
    pub fn causes(&self, state: &[u8], budget: &Budget) -> Vec<Cause> {
        let Ok(site) = Site::new(Graph::from_key(state, &self.labels), budget) else {
            return Vec::new();
        };
        let (graph, mut causes) = (&site.graph, Vec::new());
        let _ = self.each_redex(&site, 1, budget, &mut |redex| {
            let (cause, level) = match redex {
                Redex::Rule(node, _) => (
                    self.compiled(graph[node].label)
                        .map(|rule| Cause::Rule(rule.written.clone())),
                    graph[node].parent,
                ),
                Redex::Connector(_, node) if graph.turn(node) == Some(Way::Up) => {
                    (Some(Cause::R4), graph[graph[node].parent].parent)
                }
                Redex::Connector(_, node) => (Some(Cause::R5), graph[node].parent),
            };
            causes.extend(
                cause
                    .into_iter()
                    .chain((level != ROOT).then_some(Cause::R2)),
            );
            Ok(true)
        });
        causes
    }
}
