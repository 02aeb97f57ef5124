//! Why a rule takes no step.

use lmno_budget::{Budget, Limit};
use lmno_congruence::dhl::{Graph, Head, Label};
use lmno_kernel::dhl::conditions::Violation;
use lmno_syntax::dhl::is_hidden;

use super::Rules;
use super::index::{Index, Port};
use super::matcher::{Fault, Matcher, Miss};
use super::pattern::{Pattern, Way};
use super::redex::Broken;

/// The nearest match of a rule that takes no step, and what stops it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Obstacle {
    /// The vertices that atoms of the left-hand side did match.
    pub matched: Vec<u32>,
    /// The rule that does not apply or the condition that the result breaks, and why.
    pub reason: String,
}

impl Rules {
    /// What keeps the rule with this number from taking a step in `state`; `None` if it takes one.
    pub fn why_not(
        &self,
        rule: u32,
        state: &Graph,
        budget: &Budget,
    ) -> Result<Option<Obstacle>, Limit> {
        let (pattern, index, meter) = (
            &self.patterns[rule as usize],
            Index::new(state),
            budget.meter(),
        );
        let (mut fires, mut broken) = (false, None);
        let miss = Matcher::new(rule, pattern, &index, &meter).explain(&mut |redex| {
            meter.spend(state.vertices.len())?;
            match self.rewrite(state, redex) {
                Ok(_) => fires = true,
                Err(condition) => {
                    _ = broken.get_or_insert_with(|| (redex.vertices.clone(), condition))
                }
            }
            Ok(fires || pattern.second_head().is_some())
        })?;
        let is_atom = |link: u32| pattern.labels[link as usize].is_some();
        let obstacle = |links: &mut dyn Iterator<Item = (u32, u32)>, reason| Obstacle {
            matched: links
                .filter_map(|(link, vertex)| is_atom(link).then_some(vertex))
                .collect(),
            reason,
        };
        Ok(match (broken, miss) {
            _ if fires => None,
            (Some((vertices, Broken { condition, link })), _) => {
                let (link, places) = (Some(link), Vec::new());
                let violation = Violation {
                    condition,
                    link,
                    places,
                };
                let reason = format!(
                    "the left-hand side matches, but in the result {violation} (reading 19)"
                );
                Some(obstacle(&mut (0..).zip(vertices), reason))
            }
            (None, Some(miss)) => {
                let premise = match miss.fault {
                    Fault::Shared => "(E9) cannot narrow a scope",
                    _ => "(R4) does not apply",
                };
                let reason = format!("{premise}: {}", self.describe(pattern, state, &miss));
                let links = pattern.plan.iter().map(|visit| visit.link);
                Some(obstacle(&mut links.zip(miss.bound), reason))
            }
            (None, None) => unreachable!("a search that finds no redex misses one"),
        })
    }

    fn describe(&self, pattern: &Pattern, state: &Graph, miss: &Miss) -> String {
        let node = &pattern.left[miss.link as usize];
        let wanted = Label::closed(node);
        let way = pattern.plan.get(miss.bound.len()).map(|visit| visit.way);
        let port = |(from, port): Port| {
            format!(
                "port {} of {}",
                port + 1,
                Label::closed(&pattern.left[from as usize])
            )
        };
        let target =
            |(from, port): Port| name(pattern, pattern.left[from as usize].ports[port as usize]);
        let found =
            |vertex: u32| &self.signature.labels()[state.vertices[vertex as usize].label as usize];
        let holds = |label| {
            state
                .vertices
                .iter()
                .any(|vertex| Some(vertex.label) == label)
        };
        match (miss.fault, way, miss.vertex) {
            (Fault::Label, Some(Way::Along { from, port: at }), Some(vertex)) => {
                format!(
                    "{} points to {}, not to {wanted}",
                    port((from, at)),
                    found(vertex)
                )
            }
            (Fault::Taken, Some(Way::Along { from, port: at }), _) => {
                format!(
                    "{} points to an atom that the match has already used",
                    port((from, at))
                )
            }
            (Fault::Port(at), _, _) => format!("{} does not point to {}", port(at), target(at)),
            (Fault::Shared, _, _) => format!(
                "something else points to {wanted}, whose link the left-hand side creates; \
                 to allow that, give it a free link, as in `X -> ...`"
            ),
            _ if node.head == Head::Outside => format!(
                "there is no atom for {} to point to",
                name(pattern, miss.link)
            ),
            _ if !holds(pattern.labels[miss.link as usize]) => {
                let mut present = (0..state.vertices.len() as u32).map(found);
                match present.find(|own| own.head == wanted.head) {
                    Some(other) => format!("{wanted} is missing; {other} has another arity"),
                    None => format!("{wanted} is missing"),
                }
            }
            (_, Some(Way::Against { port }), _) => {
                let to = target((miss.link, port));
                format!(
                    "{wanted} is needed with its port {} pointing to {to}",
                    port + 1
                )
            }
            _ => format!("{wanted} is needed once more"),
        }
    }
}

/// A link of the left-hand side, as its author would point it out.
fn name(pattern: &Pattern, link: u32) -> String {
    let node = &pattern.left[link as usize];
    match node.link.filter(|&link| !is_hidden(link)) {
        Some(link) => format!("`{link}`"),
        None => Label::closed(node).to_string(),
    }
}
