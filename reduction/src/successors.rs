//! The successors of a state, by every rule in every membrane.

use std::rc::Rc;
use std::sync::Arc;

use indexmap::IndexSet;
use lmno_budget::{Budget, Limit, Meter, deeper};
use lmno_congruence::graph::{Graph, NodeId, ROOT, Way};
use lmno_congruence::label::{Class, Label, Meaning};
use lmno_congruence::named::Named;
use lmno_kernel::program::{Program, Semantics};
use lmno_kernel::role::{Place, Timing};
use lmno_kernel::rule::Rule;
use lmno_kernel::term::Term;
use lmno_kernel::world::World;
use rustc_hash::FxBuildHasher;

use crate::cause::Cause;
use crate::compiled::Compiled;
use crate::matcher::{Flow, Halt, Matcher, found};
use crate::redex::Redex;
use crate::reducer::{Key, Reducer};
use crate::site::Site;

/// A rule's node, and a membrane in which it works.
pub(crate) struct Placement {
    pub node: NodeId,
    pub level: NodeId,
    pub rule: Arc<Compiled>,
}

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
                self.each_redex(&site, Timing::Counted, most_endless, budget, &mut |redex| {
                    let before = keys.len();
                    for key in self.outcomes(redex.result()?, budget)? {
                        visit(keys.insert_full(key).0, redex);
                        if keys.len() >= most {
                            return Err(Limit::Successors.into());
                        }
                    }
                    Ok(keys.len() > before)
                })
            });
        (keys.into_iter().collect(), found(flow).err())
    }

    /// Each rule of the state with each membrane in which it may match, in the order written,
    /// less those that repeat another in a symmetric place.
    pub(crate) fn placements(&self, site: &Site) -> Vec<Placement> {
        let (graph, mut found) = (&site.graph, Vec::new());
        let is_first = |node: &NodeId| site.twins(*node).len() == 0;
        let of_class = |class: Class| {
            graph
                .nodes()
                .filter(move |node| graph.class(*node) == class)
        };
        for node in of_class(Class::Rule).filter(is_first) {
            let Some(rule) = self.compiled(graph[node].label) else {
                continue;
            };
            let (own, others) = match rule.written.role.place {
                Place::Here => (graph[node].parent, None),
                Place::Everywhere => (ROOT, Some(of_class(Class::Membrane))),
                Place::Module(_) => continue,
            };
            let levels = std::iter::once(own).chain(others.into_iter().flatten());
            let levels = levels.filter(|level| is_first(level) && rule.may_match(site, *level));
            found.extend(levels.map(|level| Placement {
                node,
                level,
                rule: rule.clone(),
            }));
        }
        let order = |own: &Placement| {
            (
                self.position(graph[own.node].label),
                site.rank(own.node),
                site.rank(own.level),
            )
        };
        found.sort_by_key(order);
        found
    }

    /// Reports a redex for each step with this timing, some more than once. The sink says whether the successor is new.
    ///
    /// A rule that reaches a limit does not keep the others from being tried.
    pub(crate) fn each_redex(
        &self,
        site: &Site,
        timing: Timing,
        most_endless: usize,
        budget: &Budget,
        sink: &mut dyn FnMut(Redex) -> Result<bool, Halt>,
    ) -> Flow {
        let mut outcome = Ok(());
        let mut rules = self.placements(site);
        rules.retain(|own| own.rule.written.role.timing == timing);
        // Reports the matches with `idle` copies that take nothing, and says whether to try one more such copy.
        let mut attempt = |Placement { node, level, rule }: &Placement,
                           idle: usize,
                           new: &mut usize|
         -> Result<bool, Halt> {
            let meter = budget.meter();
            let mut matcher = Matcher::new(self, site, rule, *level, &meter);
            matcher.copies.wanted_idle = idle;
            let mut any = false;
            let flow = matcher.search(&mut |matcher| {
                meter.spend(site.graph.node_count() / 4)?;
                any = true;
                *new += usize::from(sink(Redex::Rule(*node, matcher))?);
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
            for placement in std::mem::take(&mut endless) {
                if attempt(&placement, idle, &mut new)? {
                    endless.push(placement);
                }
            }
            if endless.is_empty() {
                break;
            }
        }
        for connector in site.connectors().filter(|connector| {
            timing == Timing::Counted && turns_within(&site.graph, *connector, ROOT)
        }) {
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
        let system = site.world(&self.labels).system_rules();
        let system: Vec<Label> = system
            .map(|rule| self.labels.label(Meaning::Rule(rule.clone())))
            .collect();
        let inner = inside
            .into_iter()
            .filter(|node| site.graph.class(*node) == Class::Membrane);
        for level in std::iter::once(membrane).chain(inner) {
            let own = site
                .rules(level)
                .filter(|node| site.twins(*node).len() == 0);
            let labels = own
                .map(|node| site.graph[node].label)
                .chain(system.iter().copied());
            for rule in labels.filter_map(|label| self.compiled(label)) {
                if rule.may_match(site, level) && self.applies(site, &rule, level, meter)? {
                    return Ok(false);
                }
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

    /// Whether (RQ) applies `rule` to the state `program` at its top level.
    pub fn reducible(&self, program: &Program, rule: &Rule, meter: &Meter) -> Result<bool, Limit> {
        self.reducible_in(&World::of(program).into(), &program.process, rule, meter)
    }

    /// The same for a process that is made of parts of a state.
    pub(crate) fn reducible_in(
        &self,
        world: &Rc<World>,
        process: &Term,
        rule: &Rule,
        meter: &Meter,
    ) -> Result<bool, Limit> {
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
        quantified.applies(
            &Site::new(graph, meter.budget())?.within(world),
            &rule,
            ROOT,
            meter,
        )
    }
}

/// Whether a node is a connector that makes a redex of (R4) or (R5) wholly within `membrane`.
pub(crate) fn turns_within(graph: &Graph, node: NodeId, membrane: NodeId) -> bool {
    graph.class(node) == Class::Connector
        && (graph[node].parent != membrane || graph.turn(node) != Some(Way::Up))
}
