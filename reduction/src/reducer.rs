//! The successors of a state, by every rule in every membrane.

use std::sync::{Arc, PoisonError, RwLock};

use indexmap::IndexSet;
use lmno_congruence::graph::{Graph, NodeId, ROOT, Way};
use lmno_congruence::label::{Class, Label, Labels, Meaning};
use lmno_congruence::named::Named;
use lmno_semantics::budget::{Budget, Limit, Meter};
use lmno_semantics::deeper;
use lmno_semantics::derivation::RuleStep;
use lmno_semantics::guard::Constraint;
use lmno_semantics::name::{Fresh, Ident};
use lmno_semantics::program::{Program, Semantics};
use lmno_semantics::quantifier::{outermost, simp};
use lmno_semantics::renaming::{Renaming, Variable};
use lmno_semantics::rule::Rule;
use lmno_semantics::term::{Kind, Quantifier, Quantity, Term};
use rustc_hash::{FxBuildHasher, FxHashMap};

use crate::group::Group;
use crate::matcher::{Flow, Halt, Matcher};
use crate::pattern::{LEVEL, Pattern, Role, Setting};
use crate::redex::Redex;
use crate::rewrite::Body;
use crate::site::Site;

/// A state up to ≡. The keys of one [`Reducer`] are equal exactly when the states are congruent.
pub type Key = Box<[u8]>;

/// The reduction relation under one choice of semantics. Threads share it.
#[derive(Debug)]
pub struct Reducer {
    pub(crate) semantics: Semantics,
    pub(crate) labels: Labels,
    compiled: RwLock<FxHashMap<Label, Arc<Compiled>>>,
    /// The position of each rule in the program, which is the order in which rules are tried.
    positions: FxHashMap<Label, usize>,
}

/// A rule, ready to match.
#[derive(Debug)]
pub(crate) struct Compiled {
    pub written: Rule,
    /// The step, if one is needed, that gives independent quantifiers labels of their own.
    pub relabelling: Option<RuleStep>,
    /// The rule after that step.
    pub rule: Rule,
    pub pattern: Pattern,
    pub groups: Vec<Arc<Group>>,
    /// `None` if it depends on the unrolling.
    pub body: Option<Body>,
    /// Avoids the rule's own names, if it has anything to unroll.
    pub fresh: Fresh,
    /// Whether it has a `<^>` or a `\+`.
    pub negates: bool,
}

impl Compiled {
    pub fn new(written: Rule, setting: Setting) -> Compiled {
        let mut fresh = Fresh::default();
        let mut labels = Renaming::default();
        if written.has_quantifier() {
            fresh.extend(written.variables().filter_map(Variable::name));
            labels = separate_labels(&written, &mut fresh);
        }
        let relabelling = (!labels.0.is_empty()).then(|| RuleStep::E4(labels.clone()));
        let rule = if relabelling.is_some() {
            labels.rule(&written).into()
        } else {
            written.clone()
        };
        let (pattern, groups) = Pattern::new(&rule.head, &rule.guard, &rule.body, setting);
        let negates = rule.guard.iter().any(|constraint| matches!(constraint, Constraint::Unlike(..)))
            || rule.head.parts().any(|part| matches!(part.kind(), Kind::Quantified(q, _) if q.quantity == Quantity::NonExistence));
        let body = groups
            .is_empty()
            .then(|| Body::new(&simp(&rule.body), &pattern, setting.labels));
        Compiled {
            written,
            relabelling,
            rule,
            pattern,
            groups,
            body,
            fresh,
            negates,
        }
    }

    /// A quick test that rules most rules out: the level has something of each label that the head needs there.
    fn may_match(&self, site: &Site, level: NodeId) -> bool {
        self.pattern
            .slots
            .iter()
            .filter(|slot| slot.parent == LEVEL)
            .all(|slot| match slot.role {
                Role::Atom(label) => !site.candidates(level, label, 0).is_empty(),
                _ => true,
            })
    }
}

/// New labels for the outermost quantifiers whose bounds unrolling could make equal to another's (reading 20).
fn separate_labels(rule: &Rule, fresh: &mut Fresh) -> Renaming {
    let mut first: FxHashMap<(Option<Ident>, Option<i128>), Quantifier> = FxHashMap::default();
    let mut labels = Renaming::default();
    for (quantifier, _) in outermost(&rule.head)
        .into_iter()
        .chain(outermost(&rule.body))
    {
        if let Quantity::Cardinality(z1, z2) = quantifier.quantity {
            let width = z2.map(|z2| i128::from(z2) - i128::from(z1));
            if *first.entry((quantifier.label, width)).or_insert(quantifier) != quantifier {
                labels
                    .0
                    .entry(Variable::Label(quantifier))
                    .or_insert_with(|| fresh.like(Ident::new("M")));
            }
        }
    }
    labels
}

/// Whether a search found something, given that it stops at the first.
pub(crate) fn found(flow: Flow) -> Result<bool, Limit> {
    match flow {
        Ok(()) => Ok(false),
        Err(Halt::Enough) => Ok(true),
        Err(Halt::Limit(limit)) => Err(limit),
    }
}

impl Reducer {
    /// A reducer that tries the rules of `program` in the order written. It takes any other state too.
    pub fn new(program: &Program, semantics: Semantics) -> Reducer {
        let (labels, mut positions) = (Labels::default(), FxHashMap::default());
        for (position, rule) in program.all_rules().into_iter().enumerate() {
            positions
                .entry(labels.label(Meaning::Rule(rule)))
                .or_insert(position);
        }
        Reducer {
            semantics,
            labels,
            compiled: RwLock::default(),
            positions,
        }
    }

    pub fn semantics(&self) -> Semantics {
        self.semantics
    }

    /// The key of a well-formed program.
    pub fn key(&self, program: &Program, budget: &Budget) -> Result<Key, Limit> {
        self.key_of(Named::read(&program.joined(), &self.labels).graph, budget)
    }

    pub(crate) fn key_of(&self, graph: Graph, budget: &Budget) -> Result<Key, Limit> {
        lmno_congruence::key(graph, self.semantics.silent_connectors, budget)
    }

    /// The key of a state with its rules left out, and with its connectors silent if `silent`.
    pub fn outline(&self, state: &[u8], silent: bool, budget: &Budget) -> Result<Key, Limit> {
        let mut graph = Graph::from_key(state, &self.labels);
        graph.remove_rules();
        lmno_congruence::key(graph, silent, budget)
    }

    /// A program with this key.
    pub fn program(&self, state: &[u8]) -> Program {
        Program::split(
            &Named::new(Graph::from_key(state, &self.labels), &[], &self.labels).term(&self.labels),
        )
    }

    /// The distinct successors of a state, up to `most`, or up to `most_endless` where there is no end to them.
    /// With a limit, there may be more.
    pub fn successors(
        &self,
        state: &[u8],
        most: usize,
        most_endless: usize,
        budget: &Budget,
    ) -> (Vec<Key>, Option<Limit>) {
        let mut keys: IndexSet<Key, FxBuildHasher> = IndexSet::default();
        let flow = Site::new(Graph::from_key(state, &self.labels), budget)
            .map_err(Halt::from)
            .and_then(|site| {
                self.each_redex(&site, most_endless, budget, &mut |redex| {
                    let new = keys.insert(self.key_of(redex.result()?, budget)?);
                    if keys.len() >= most {
                        Err(Limit::Successors.into())
                    } else {
                        Ok(new)
                    }
                })
            });
        (keys.into_iter().collect(), found(flow).err())
    }

    pub(crate) fn position(&self, rule: Label) -> usize {
        self.positions.get(&rule).copied().unwrap_or(usize::MAX)
    }

    pub(crate) fn setting(&self) -> Setting<'_> {
        Setting {
            labels: &self.labels,
            semantics: self.semantics,
        }
    }

    pub(crate) fn compiled(&self, label: Label) -> Option<Arc<Compiled>> {
        if let Some(compiled) = self
            .compiled
            .read()
            .unwrap_or_else(PoisonError::into_inner)
            .get(&label)
        {
            return Some(compiled.clone());
        }
        let Meaning::Rule(rule) = self.labels.meaning(label) else {
            return None;
        };
        let compiled = Arc::new(Compiled::new(rule, self.setting()));
        self.compiled
            .write()
            .unwrap_or_else(PoisonError::into_inner)
            .insert(label, compiled.clone());
        Some(compiled)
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
        let mut endless: Vec<(NodeId, Arc<Compiled>)> = Vec::new();
        let mut attempt = |node: NodeId,
                           rule: &Compiled,
                           idle: usize,
                           new: &mut usize|
         -> Result<(bool, bool), Halt> {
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
            match flow {
                Err(Halt::Limit(Limit::Search | Limit::Size)) => outcome = flow,
                flow => flow?,
            }
            Ok((any, matcher.copies.starved))
        };
        let mut new = 0;
        for (node, rule) in rules {
            if let (_, true) = attempt(node, &rule, 0, &mut new)? {
                endless.push((node, rule));
            }
        }
        // Reading 11: copies that match nothing are added one at a time, so that small successors come first.
        for idle in 1.. {
            let mut going = Vec::new();
            for (node, rule) in endless {
                if let (true, _) = attempt(node, &rule, idle, &mut new)? {
                    going.push((node, rule));
                }
            }
            endless = going;
            if endless.is_empty() || idle > most_endless {
                break;
            }
        }
        for connector in site
            .connectors()
            .filter(|connector| turns_within(&site.graph, *connector, ROOT))
        {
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
        found(deeper(|| {
            Matcher::new(self, site, rule, level, meter).search(&mut |_| Err(Halt::Enough))
        }))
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
