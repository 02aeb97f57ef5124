//! The successors of a state, by every rule in every membrane.

use std::sync::Arc;

use indexmap::IndexSet;
use lmno_budget::{Budget, Limit, Meter, deeper};
use lmno_congruence::graph::{Graph, NodeId, ROOT, Way};
use lmno_congruence::label::Class;
use lmno_congruence::named::Named;
use lmno_kernel::program::{Program, Semantics};
use lmno_kernel::rule::Rule;
use lmno_kernel::term::Term;
use rustc_hash::FxBuildHasher;

use crate::cause::Cause;
use crate::compiled::Compiled;
use crate::matcher::{Flow, Halt, Matcher, found};
use crate::redex::Redex;
use crate::reducer::{Key, Reducer};
use crate::site::Site;

impl Reducer {
    /// The distinct successors of a state, up to `most`, or up to `most_endless` where there is no end to them.
    /// With a limit, there may be more.
    pub fn successors(
        &self,
        state: &[u8],
        most: usize,
        most_endless: usize,
        budget: &Budget,
    ) -> (Vec<Key>, Option<Limit>) {
        self.visit_successors(state, [most, most_endless], budget, &mut |_, _| {})
    }

    /// The same, with a successor once for each rule that makes it.
    pub fn moves(
        &self,
        state: &[u8],
        most: usize,
        most_endless: usize,
        budget: &Budget,
    ) -> (Vec<(Key, Cause)>, Option<Limit>) {
        let mut moves: IndexSet<(usize, Cause), FxBuildHasher> = IndexSet::default();
        let mut note = |index: usize, redex: Redex| _ = moves.insert((index, redex.cause()));
        let (keys, limit) = self.visit_successors(state, [most, most_endless], budget, &mut note);
        let moves = moves
            .into_iter()
            .map(|(index, cause)| (keys[index].clone(), cause));
        (moves.collect(), limit)
    }

    /// Shows `visit` each redex with the index of its successor.
    fn visit_successors(
        &self,
        state: &[u8],
        [most, most_endless]: [usize; 2],
        budget: &Budget,
        visit: &mut dyn FnMut(usize, Redex),
    ) -> (Vec<Key>, Option<Limit>) {
        let mut keys: IndexSet<Key, FxBuildHasher> = IndexSet::default();
        let flow = Site::new(Graph::from_key(state, &self.labels), budget)
            .map_err(Halt::from)
            .and_then(|site| {
                self.each_redex(&site, most_endless, budget, &mut |redex| {
                    let (index, new) = keys.insert_full(self.key_of(redex.result()?, budget)?);
                    visit(index, redex);
                    if keys.len() >= most {
                        Err(Limit::Successors.into())
                    } else {
                        Ok(new)
                    }
                })
            });
        (keys.into_iter().collect(), found(flow).err())
    }

    /// The rules among `nodes`, each with its node, less those that repeat another in a symmetric place.
    fn rules<'a>(
        &'a self,
        site: &'a Site,
        nodes: impl Iterator<Item = NodeId> + 'a,
    ) -> impl Iterator<Item = (NodeId, Arc<Compiled>)> + 'a {
        let rules = nodes
            .filter(|node| site.graph.class(*node) == Class::Rule && site.twins(*node).len() == 0);
        rules.filter_map(|node| {
            Some((
                node,
                self.compiled(site.graph[node].label)
                    .filter(|rule| rule.may_match(site, site.graph[node].parent))?,
            ))
        })
    }

    /// Reports a redex for each successor, some more than once. The sink says whether the successor is new.
    ///
    /// A rule that reaches a limit does not keep the others from being tried.
    pub(crate) fn each_redex(
        &self,
        site: &Site,
        most_endless: usize,
        budget: &Budget,
        sink: &mut dyn FnMut(Redex) -> Result<bool, Halt>,
    ) -> Flow {
        let mut outcome = Ok(());
        let first_of_kind = |node: &NodeId| site.twins(site.graph[*node].parent).len() == 0;
        let mut rules: Vec<(NodeId, Arc<Compiled>)> = self
            .rules(site, site.graph.nodes().filter(first_of_kind))
            .collect();
        rules.sort_by_key(|(node, _)| (self.position(site.graph[*node].label), site.rank(*node)));
        // Reports the matches with `idle` copies that take nothing, and says whether to try one more such copy.
        let mut attempt =
            |node: NodeId, rule: &Compiled, idle: usize, new: &mut usize| -> Result<bool, Halt> {
                let meter = budget.meter();
                let mut matcher = Matcher::new(self, site, rule, site.graph[node].parent, &meter);
                matcher.copies.wanted_idle = idle;
                let mut any = false;
                let flow = matcher.search(&mut |matcher| {
                    meter.spend(site.graph.node_count() / 4)?;
                    any = true;
                    *new += usize::from(sink(Redex::Rule(node, matcher))?);
                    if idle > 0 && *new >= most_endless {
                        Err(Limit::Successors.into())
                    } else {
                        Ok(())
                    }
                });
                let go_on = flow.and_then(|()| match (matcher.copies.starved, any) {
                    (true, false) => Ok(rule.may_need_more(idle, site)?),
                    (starved, _) => Ok(starved || idle > 0 && any),
                });
                if let Err(halt @ Halt::Limit(Limit::Search | Limit::Size)) = go_on {
                    outcome = Err(halt);
                    return Ok(false);
                }
                go_on
            };
        // Reading 11: copies that match nothing are added one at a time, so that small successors come first.
        let (mut endless, mut new) = (rules, 0);
        for idle in 0..=most_endless.saturating_add(1) {
            for (node, rule) in std::mem::take(&mut endless) {
                if attempt(node, &rule, idle, &mut new)? {
                    endless.push((node, rule));
                }
            }
            if endless.is_empty() {
                break;
            }
        }
        for connector in site
            .connectors()
            .filter(|connector| turns_within(&site.graph, *connector, ROOT))
        {
            budget.check()?;
            sink(Redex::Connector(site, connector))?;
        }
        if endless.is_empty() {
            outcome
        } else {
            Err(Limit::Successors.into())
        }
    }

    /// Whether no step is possible within `membrane`, at any depth.
    pub(crate) fn is_stable(
        &self,
        site: &Site,
        membrane: NodeId,
        meter: &Meter,
    ) -> Result<bool, Limit> {
        let inside = site.children.closure(site.children.of(membrane).to_vec());
        if inside
            .iter()
            .any(|node| turns_within(&site.graph, *node, membrane))
        {
            return Ok(false);
        }
        for (node, rule) in self.rules(site, inside.into_iter()) {
            if self.applies(site, &rule, site.graph[node].parent, meter)? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    pub(crate) fn applies(
        &self,
        site: &Site,
        rule: &Compiled,
        level: NodeId,
        meter: &Meter,
    ) -> Result<bool, Limit> {
        for idle in 0.. {
            let mut matcher = Matcher::new(self, site, rule, level, meter);
            matcher.copies.wanted_idle = idle;
            if found(deeper(|| matcher.search(&mut |_| Err(Halt::Enough))))? {
                return Ok(true);
            }
            if !matcher.copies.starved || !rule.may_need_more(idle, site)? {
                break;
            }
        }
        Ok(false)
    }

    /// Whether (RQ) applies `head :- ()` to `process`.
    pub(crate) fn matches(&self, process: &Term, head: Term, meter: &Meter) -> Result<bool, Limit> {
        self.reducible(process, &Rule::new(head, Term::null()), meter)
    }

    /// Whether (RQ) applies `rule` to `process` at its top level.
    pub fn reducible(&self, process: &Term, rule: &Rule, meter: &Meter) -> Result<bool, Limit> {
        let quantified = Reducer::new(
            &Program::default(),
            Semantics {
                quantified: true,
                ..self.semantics
            },
        );
        let mut graph = Named::read(process, &quantified.labels).graph;
        graph.normalise(false);
        meter.spend(graph.node_count() + Meter::PER_PART * rule.head.parts().count())?;
        let rule = Compiled::new(rule.clone(), quantified.setting());
        quantified.applies(&Site::new(graph, meter.budget())?, &rule, ROOT, meter)
    }
}

/// Whether a node is a connector that makes a redex of (R4) or (R5) wholly within `membrane`.
pub(crate) fn turns_within(graph: &Graph, node: NodeId, membrane: NodeId) -> bool {
    graph.class(node) == Class::Connector
        && (graph[node].parent != membrane || graph.turn(node) != Some(Way::Up))
}
