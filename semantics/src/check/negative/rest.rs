//! Once the atoms and membranes of a head are placed: can its contexts take all the rest?

use super::flat::{Port, ROOT, Sort};
use super::matcher::Matcher;
use super::{stable, unlike};
use crate::budget::Limit;
use crate::check::rq::{neg_cond, neg_cond_terms};
use crate::deeper;
use crate::derivation::Substitution;
use crate::guard::{Value, Values};
use crate::name::{Ident, Link, Name};
use crate::quantifier::gamma;
use crate::term::{Form, Kind, Term};

/// What is at one end of a span.
#[derive(Clone, Copy, PartialEq, Eq)]
enum End {
    /// The head accounts for the whole span.
    Matched,
    /// A free link of the head.
    Free,
    /// A free link of the head that an untyped context lists, on its way out of that context.
    Leaving,
    /// A link that a context lists.
    Listed,
    /// Something that the context of the membrane holds.
    Inside,
    /// A gate that the head does not mention, in a membrane that it matches.
    Through,
}

impl Matcher<'_> {
    pub(super) fn rest_fits(&mut self) -> Result<bool, Limit> {
        let mut values = Values::default();
        for node in 0..self.head.0.len() {
            if let Kind::Context(context) = self.head.kind(node).clone()
                && context.form == Form::Typed
                && !self
                    .take_ground(node)
                    .is_some_and(|value| values.bind(context.name, value))
            {
                return Ok(false);
            }
        }
        let forms: Vec<Option<Form>> = (0..self.head.0.len())
            .map(|node| self.context_form(node))
            .collect();
        let form =
            |area: usize| self.owner[area].map_or(Some(Form::Plain), |membrane| forms[membrane]);
        let has_place =
            |node: usize| self.owner[node].is_some() || form(self.world.0[node].parent).is_some();
        let is_open = |area: usize| matches!(form(area), Some(Form::Plain | Form::Bundle(_)));
        if !(0..self.world.0.len())
            .filter(|node| self.world.is_solid(*node))
            .all(has_place)
            || !self
                .world
                .ports()
                .all(|port| self.span_fits(port, &is_open))
        {
            return Ok(false);
        }
        self.premises_hold(values)
    }

    /// Gives a typed context the connected atoms behind its links (reading 16).
    fn take_ground(&mut self, context: usize) -> Option<Value> {
        let outer = self.head.0[context]
            .peers
            .iter()
            .map(|peer| peer.map(|(node, port)| (self.image_of(node), port)));
        let outer: Vec<Port> = outer.collect::<Option<_>>()?;
        let inner: Vec<Port> = outer
            .iter()
            .map(|port| self.world.peer(*port))
            .collect::<Option<_>>()?;
        let links: Vec<Link> = outer
            .iter()
            .zip(&inner)
            .map(|(a, b)| link_name(*a.min(b)))
            .collect();
        if let ([a, b], [next, _]) = (&outer[..], &inner[..])
            && next == b
        {
            let links = [link_name(*a), link_name(*b)];
            return Value::of(&Term::connector(links[0], links[1]), &links);
        }
        let mut atoms = Vec::new();
        let mut pending = vec![inner.first()?.0];
        while let Some(node) = pending.pop() {
            let Kind::Atom(atom) = self.world.kind(node).clone() else {
                return None;
            };
            match self.owner[node] {
                Some(owner) if owner == context => continue,
                Some(_) => return None,
                None => self.own(node, context),
            }
            let mut names = Vec::new();
            for port in (0..atom.links.len()).map(|port| (node, port)) {
                let peer = self.world.peer(port)?;
                names.push(link_name(port.min(peer)));
                pending.extend((!outer.contains(&peer)).then_some(peer.0));
            }
            atoms.push(Term::atom(atom.name, names));
        }
        Value::of(&Term::list(atoms), &links)
    }

    fn end(&self, (node, port): Port) -> End {
        let Some(owner) = self.owner[node] else {
            let through =
                self.world.is_gate(node) && self.owner[self.world.0[node].parent].is_some();
            return if through { End::Through } else { End::Inside };
        };
        if matches!(self.head.kind(owner), Kind::Context(_)) {
            return End::Matched;
        }
        match self
            .head
            .peer((owner, port))
            .map(|(other, _)| self.head.kind(other))
        {
            None if matches!(self.head.0[owner].sort, Sort::Cut { connector: false })
                && self.end((node, 0)) == End::Listed =>
            {
                End::Leaving
            }
            None => End::Free,
            Some(Kind::Context(context)) if context.form != Form::Typed => End::Listed,
            Some(_) => End::Matched,
        }
    }

    /// Whether the span at `port` can be written down, given which membranes have a context that may have unlisted links.
    fn span_fits(&self, port: Port, is_open: &impl Fn(usize) -> bool) -> bool {
        // A link that leaves a context cannot have its other occurrence in that context.
        let can_take =
            |port: Port| is_open(self.world.area(port)) && self.end(port) != End::Leaving;
        let Some(peer) = self.world.peer(port).filter(|_| !can_take(port)) else {
            return true;
        };
        match (self.end(port), self.end(peer)) {
            (End::Inside | End::Listed, End::Free | End::Through) => false,
            (End::Through, End::Through) => !self.world.turns(port),
            // Reading 3: two free links of the head on one link need a connector between them.
            (End::Free | End::Leaving, End::Through) => {
                let beyond =
                    |port: Port| (self.end(port) == End::Through).then_some((port.0, 1 - port.1));
                let mut at = peer;
                while let Some(next) = beyond(at) {
                    match self.world.peer(next) {
                        Some(peer) if !can_take(peer) && !self.world.turns(next) => at = peer,
                        _ => return true,
                    }
                }
                !matches!(self.end(at), End::Free | End::Leaving)
            }
            (End::Free, End::Free) | (End::Leaving, _) => false,
            _ => true,
        }
    }

    /// The guard, the `/` flags and (NegCond).
    fn premises_hold(&mut self, mut values: Values) -> Result<bool, Limit> {
        let (semantics, meter) = (self.semantics, self.meter);
        for constraint in &self.rule.guard {
            if !values.satisfy(constraint, self.rule)? {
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

fn link_name((node, port): Port) -> Link {
    let stem = if port == 0 {
        "L".into()
    } else {
        format!("L{port}_").into()
    };
    Ident::numbered(stem, node as u32)
}
