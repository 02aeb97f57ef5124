//! A place where a step can be taken: what it leads to, and its derivation short of (R3).

use std::borrow::Cow;

use lmno_budget::Limit;
use lmno_congruence::graph::{Graph, NodeId, PortId, ROOT, Way};
use lmno_congruence::label::{Class, Labels};
use lmno_congruence::named::{Named, Writer};
use lmno_kernel::check::{CheckError, instance};
use lmno_kernel::derivation::Derivation;
use lmno_kernel::name::{Ident, Link};
use lmno_kernel::quantifier::gamma;
use lmno_kernel::renaming::{Renaming, Variable};
use lmno_kernel::role::Place;
use lmno_kernel::rule::Rule;
use lmno_kernel::term::{Kind, Term};
use lmno_syntax::Fresh;
use rustc_hash::FxHashSet;

use crate::matcher::Matcher;
use crate::pattern::LEVEL;
use crate::site::Site;

#[derive(Clone, Copy)]
pub(crate) enum Redex<'a> {
    /// A connector at which a link turns.
    Connector(&'a Site, NodeId),
    /// A rule's node, and a finished match of its head.
    Rule(NodeId, &'a Matcher<'a>),
}

/// A derivation of `source → target`, both congruent to the states in question.
pub(crate) struct Proposal {
    pub source: Term,
    pub target: Term,
    /// The top-level rule that takes the step.
    pub label: Option<Rule>,
    pub derivation: Derivation,
}

impl Redex<'_> {
    /// The state after the step, with any connectors that it leaves.
    pub fn result(self) -> Result<Graph, Limit> {
        match self {
            Redex::Rule(node, matcher) => matcher.rewrite(node),
            Redex::Connector(site, connector) => {
                let mut graph = site.graph.clone();
                let destination = match graph.turn(connector) {
                    Some(Way::Down(child)) => child,
                    _ => graph[graph[connector].parent].parent,
                };
                graph.set_parent(connector, destination);
                Ok(graph)
            }
        }
    }

    /// `names` are those of the links of the site's graph.
    pub fn proposal(self, names: &[Link], labels: &Labels) -> Result<Proposal, CheckError> {
        match self {
            Redex::Rule(node, matcher) => rule_step(node, matcher, names),
            Redex::Connector(site, connector) => {
                let name = |port: PortId| names[port as usize];
                Ok(connector_step(
                    connector,
                    Writer {
                        graph: &site.graph,
                        children: &site.children,
                        labels,
                        name: &name,
                    },
                ))
            }
        }
    }
}

/// (R4) or (R5), in its context.
fn connector_step(connector: NodeId, writer: Writer) -> Proposal {
    let (graph, equation) = (writer.graph, writer.terms([connector]));
    let (membrane, derivation) = match graph.turn(connector) {
        Some(Way::Down(child)) => (child, Derivation::R5),
        _ => (graph[connector].parent, Derivation::R4),
    };
    let (name, p) = (
        writer.membrane_name(membrane),
        others(writer, membrane, &[connector]),
    );
    let inside = Term::membrane(name, Term::par(equation.clone(), p.clone()));
    let outside = Term::par(equation, Term::membrane(name, p));
    let (source, target) = if derivation == Derivation::R4 {
        (inside, outside)
    } else {
        (outside, inside)
    };
    let proposal = Proposal {
        source,
        target,
        label: None,
        derivation,
    };
    proposal
        .beside(others(
            writer,
            graph[membrane].parent,
            &[membrane, connector],
        ))
        .out_of(graph[membrane].parent, writer)
}

/// (R6) or (RQ), in its context.
fn rule_step(node: NodeId, matcher: &Matcher, names: &[Link]) -> Result<Proposal, CheckError> {
    let (compiled, quantified) = (matcher.compiled, matcher.reducer.semantics.quantified);
    let names = match matcher.graph.port_count() == names.len() {
        true => Cow::Borrowed(names),
        false => Named::new(Graph::clone(&matcher.graph), names, &matcher.reducer.labels)
            .names
            .into(),
    };
    let name = |port: PortId| names[port as usize];
    let (writer, level) = (matcher.writer(&name), matcher.image(LEVEL));
    let other_rules = matcher
        .site
        .rules(level)
        .filter(|rule| level != ROOT && *rule != node);
    let rest = writer.terms(matcher.leftover(LEVEL).chain(other_rules));

    let rule = matcher.copies.unrolled(&compiled.rule)?;
    let mut theta = matcher.substitution(&name);
    (theta.renaming, theta.fresh) = rule_links(&rule, matcher, &names);
    if quantified {
        theta.contexts.insert(gamma(), rest.clone());
    }
    let instance = instance(
        &rule,
        &theta,
        quantified,
        matcher.world(),
        matcher.meter.budget(),
    )?;
    let (source, target, label) = (
        instance.source,
        instance.target,
        Some(compiled.written.clone()),
    );
    let proposal = if quantified {
        let steps: Vec<_> = compiled
            .relabelling
            .iter()
            .cloned()
            .chain(matcher.copies.steps())
            .collect();
        let rq = Derivation::Rq(theta);
        Proposal {
            source,
            target,
            label,
            derivation: if steps.is_empty() {
                rq
            } else {
                Derivation::R3Prime(steps, rq.into())
            },
        }
    } else {
        Proposal {
            source,
            target,
            label,
            derivation: Derivation::R6(theta),
        }
        .beside(rest)
    };
    if level == ROOT {
        return Ok(proposal);
    }
    let inside = |contents: Term| Term::membrane(writer.membrane_name(level), contents);
    let with = |process: Term, rule: Rule| inside(Term::par(process, Kind::Rule(rule).into()));
    let (written, premise) = (&compiled.written, proposal.derivation.into());
    let proposal = match written.role.place {
        Place::Everywhere => Proposal {
            source: inside(proposal.source),
            target: inside(proposal.target),
            label: proposal.label,
            derivation: Derivation::System(premise),
        },
        _ => Proposal {
            source: with(proposal.source, written.clone()),
            target: with(
                proposal.target,
                written.remembering(&instance.values.uniq_tuples(&rule)),
            ),
            label: None,
            derivation: Derivation::R2Local(premise),
        },
    };
    let parent = writer.graph[level].parent;
    Ok(proposal
        .beside(others(writer, parent, &[level]))
        .out_of(parent, writer))
}

/// The process's name for each link of the head, a new name for each other link of the
/// rule that the process also uses, and the number from which `L<n>` is free for copies.
fn rule_links(rule: &Rule, matcher: &Matcher, names: &[Link]) -> (Renaming, u32) {
    let ends = matcher.pattern.ends.iter().enumerate();
    let mut renaming = Renaming::of_links(
        ends.map(|(index, end)| (end.link, names[matcher.port_of(index) as usize])),
    );
    let own: FxHashSet<Ident> = rule.variables().filter_map(Variable::name).collect();
    let mut fresh = Fresh::default();
    fresh.extend(own.iter().chain(names).copied());
    let clashes: FxHashSet<Link> = names
        .iter()
        .copied()
        .filter(|name| own.contains(name))
        .collect();
    for variable in rule.variables().filter(|_| !clashes.is_empty()) {
        if let Variable::Link(link) = variable
            && clashes.contains(&link)
        {
            renaming
                .0
                .entry(variable)
                .or_insert_with(|| fresh.like(link));
        }
    }
    renaming
        .0
        .retain(|variable, name| variable.name() != Some(*name));
    (renaming, fresh.unused_from("L".into()))
}

/// The contents of `membrane` without the given nodes, and without the program's own rules.
fn others(writer: Writer, membrane: NodeId, except: &[NodeId]) -> Term {
    let belongs = |node: &NodeId| {
        !except.contains(node) && (membrane != ROOT || writer.graph.class(*node) != Class::Rule)
    };
    writer.terms(writer.children.of(membrane).iter().copied().filter(belongs))
}

impl Proposal {
    /// (R1), unless there is nothing beside the redex.
    fn beside(self, q: Term) -> Proposal {
        if q.is_null() {
            return self;
        }
        let (source, target) = (Term::par(self.source, q.clone()), Term::par(self.target, q));
        Proposal {
            source,
            target,
            derivation: Derivation::R1(self.derivation.into()),
            ..self
        }
    }

    /// From a step of the contents of `membrane` to a step of the whole process, by (R2) and (R1).
    fn out_of(mut self, mut membrane: NodeId, writer: Writer) -> Proposal {
        while membrane != ROOT {
            let (name, parent) = (
                writer.membrane_name(membrane),
                writer.graph[membrane].parent,
            );
            let (source, target) = (
                Term::membrane(name, self.source),
                Term::membrane(name, self.target),
            );
            self = Proposal {
                source,
                target,
                derivation: Derivation::R2(self.derivation.into()),
                ..self
            };
            self = self.beside(others(writer, parent, &[membrane]));
            membrane = parent;
        }
        self
    }
}
