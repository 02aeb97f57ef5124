//! Once the atoms and membranes of a head are placed: can its contexts take all the rest?

use super::flat::{Port, ROOT, Sort, link_name};
use super::matcher::Matcher;
use crate::budget::Limit;
use crate::guard::{Value, Values};
use crate::name::Link;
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
    pub fn rest_fits(&mut self) -> Result<bool, Limit> {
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

    /// The form of the untyped context in a membrane of the head. The root has `$γ`, or the `Q` of (R1).
    fn context_form(&self, membrane: usize) -> Option<Form> {
        if membrane == ROOT {
            return Some(Form::Plain);
        }
        let mut children = self.head.0[membrane].children.iter();
        children.find_map(|child| match self.head.kind(*child) {
            Kind::Context(context) if context.form != Form::Typed => Some(context.form),
            _ => None,
        })
    }
}
