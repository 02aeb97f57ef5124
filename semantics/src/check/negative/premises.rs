//! Once a head matches: do the premises of its rule hold? They are asked of terms read back from the graph.

use super::flat::{Port, ROOT, Sort, link_name};
use super::matcher::Matcher;
use super::{stable, unlike};
use crate::budget::Limit;
use crate::check::rq::{neg_cond, neg_cond_terms};
use crate::deeper;
use crate::derivation::Substitution;
use crate::guard::Values;
use crate::name::{Link, Name};
use crate::quantifier::gamma;
use crate::term::{Form, Kind, Term};

impl Matcher<'_> {
    /// The guard, the `/` flags and (NegCond).
    pub fn premises_hold(&mut self, mut values: Values) -> Result<bool, Limit> {
        let (semantics, meter) = (self.semantics, self.meter);
        for constraint in &self.rule.guard {
            if !values.satisfy(constraint, self.rule, meter.budget())? {
                return Ok(false);
            }
        }
        let mut theta = Substitution::default();
        theta.contexts.insert(gamma(), self.leftover(ROOT));
        let head = self.outline(ROOT, &mut theta);
        for constraint in &self.rule.guard {
            if !unlike(constraint, &theta, semantics, meter)? {
                return Ok(false);
            }
        }
        for node in 1..self.head.0.len() {
            if let (Kind::Membrane(wanted), Kind::Membrane(found)) =
                (self.head.kind(node), self.world.kind(self.image_of(node)))
                && wanted.stable
                && !stable(&found.contents, semantics, meter)?
            {
                return Ok(false);
            }
        }
        for (quantifier, cxt, neg) in neg_cond_terms(&head, &theta, semantics) {
            let decided = neg_cond(quantifier, cxt, neg, semantics, meter)?;
            if decided.witness.is_some() {
                self.found.inner.get_or_insert(Box::new(decided));
                return Ok(false);
            }
        }
        self.found.witness = Some(self.matched(ROOT));
        Ok(true)
    }

    /// The unrolled head without its atoms, which `cxt` and `neg` drop anyway. Fills in θ on the way.
    fn outline(&self, membrane: usize, theta: &mut Substitution) -> Term {
        let image = self.image_of(membrane);
        let children = self.head.0[membrane].children.iter();
        Term::list(children.filter_map(|&child| {
            let Sort::Item(item) = &self.head.0[child].sort else {
                return None;
            };
            match item.kind() {
                Kind::Membrane(m) => return Some(m.around(deeper(|| self.outline(child, theta)))),
                Kind::Context(p) if p.form != Form::Typed => {
                    theta.contexts.insert(p.name, self.leftover(image))
                }
                Kind::RuleContext(p) => theta.rule_contexts.insert(*p, self.rules(image)),
                Kind::Quantified(..) => None,
                _ => return None,
            };
            Some(item.clone())
        }))
    }

    fn rules(&self, membrane: usize) -> Term {
        let children = self.world.0[membrane]
            .children
            .iter()
            .map(|child| self.world.kind(*child));
        Term::list(
            children
                .filter(|kind| matches!(kind, Kind::Rule(_)))
                .map(|rule| rule.clone().into()),
        )
    }

    /// The atoms, membranes and turning links of a membrane that the head has not taken.
    fn leftover(&self, membrane: usize) -> Term {
        let mut items = Vec::new();
        let mut gate_ports: Vec<Port> = Vec::new();
        for &child in &self.world.0[membrane].children {
            let gates = self.world.0[child]
                .children
                .iter()
                .filter(|node| self.world.is_gate(**node));
            gate_ports.extend(gates.map(|gate| (*gate, 0)));
            gate_ports.extend(self.world.is_gate(child).then_some((child, 1)));
            match self.world.kind(child) {
                _ if self.owner[child].is_some() => {}
                Kind::Atom(atom) => {
                    let links = (0..atom.links.len())
                        .map(|port| self.link_at((child, port), self.world.peer((child, port))));
                    items.push(Term::atom(atom.name.clone(), links.collect()));
                }
                Kind::Membrane(m) => items.push(m.around(Term::par(
                    deeper(|| self.leftover(child)),
                    self.rules(child),
                ))),
                _ => {}
            }
        }
        for port in gate_ports
            .into_iter()
            .filter(|port| self.is_loose_turn(*port))
        {
            if let Some(peer) = self.world.peer(port).filter(|peer| port < *peer) {
                items.push(Term::connector(
                    self.link_at(port, Some(port)),
                    self.link_at(peer, Some(peer)),
                ));
            }
        }
        Term::list(items)
    }

    fn is_loose_turn(&self, port: Port) -> bool {
        let loose = |port: Option<Port>| port.is_some_and(|(node, _)| self.owner[node].is_none());
        self.world.turns(port) && loose(Some(port)) && loose(self.world.peer(port))
    }

    /// A name for the link that starts at `start` and goes on through `next`, the same from either end.
    fn link_at(&self, start: Port, mut next: Option<Port>) -> Link {
        while let Some((gate, port)) =
            next.filter(|(node, _)| self.world.is_gate(*node) && self.owner[*node].is_none())
        {
            let beyond = (gate, 1 - port);
            if self.is_loose_turn(beyond) {
                return link_name(start.min(beyond));
            }
            next = self.world.peer(beyond);
        }
        link_name(next.map_or(start, |end| start.min(end)))
    }

    /// The atoms and membranes that the head has taken, without id atoms.
    fn matched(&self, membrane: usize) -> Term {
        let taken = self.world.0[membrane]
            .children
            .iter()
            .filter(|child| self.owner[**child].is_some());
        Term::list(taken.filter_map(|&child| match self.world.kind(child) {
            Kind::Atom(atom) if !matches!(atom.name, Name::Id(_)) => {
                Some(Kind::Atom(atom.clone()).into())
            }
            Kind::Membrane(m) => Some(m.around(deeper(|| self.matched(child)))),
            _ => None,
        }))
    }
}
