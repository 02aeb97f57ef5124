//! Shares out among the untyped contexts what the head has left, and cuts the links that need it.

use lmno_budget::deeper;
use lmno_congruence::graph::{NodeId, PortId};
use lmno_kernel::term::Form;

use super::{Flow, Matcher, NONE, Obstacle, Sink};
use crate::pattern::{LEVEL, Role};

/// What a match costs that has copies of a connector to spare. Each further copy multiplies such
/// matches without end, so the search is to give up on them soon.
const SAMPLE_COST: usize = 4_000;

impl Matcher<'_> {
    /// Finds each link that a context lists: one that leaves its leftover, or passes through its membrane.
    pub(super) fn listed_links(&mut self, sink: Sink) -> Flow {
        let open = || (0..self.port_of.len()).filter(|end| self.port_of[*end] == NONE);
        let Some(end) = open()
            .find(|end| self.anchor(*end).is_some())
            .or_else(|| open().next())
        else {
            let mark = self.trail.len();
            let flow = self.free_links(0, sink);
            self.undo(mark);
            return flow;
        };
        let context = self.pattern.ends[end].slot;
        let membrane = self.pattern.slots[context].parent;
        let inside = |m: &Matcher, port: PortId| m.holder(m.graph.owner(port)) == Some(membrane);
        let outer_ports: Vec<PortId> = match self.anchor(end) {
            Some(port) => vec![port],
            None => {
                let leaving = self
                    .boundary(membrane)
                    .into_iter()
                    .filter(|port| !self.is_sealed(*port));
                let mut through = self.passing(self.image(membrane));
                through
                    .retain(|port| !inside(self, *port) && !inside(self, self.graph.peer(*port)));
                leaving
                    .map(|port| self.graph.peer(port))
                    .chain(through)
                    .collect()
            }
        };
        self.miss(|m| Obstacle::Listed(m.pattern.ends[end].link, m.describe(context)))?;
        for outer in outer_ports {
            self.meter.spend(1)?;
            let mark = self.trail.len();
            if !inside(self, self.graph.peer(outer))
                && self.graph.passes(outer, self.image(membrane))
            {
                self.cut(Some(outer), self.image(membrane));
            }
            let inner = self.graph.peer(outer);
            if inside(self, inner) && !inside(self, outer) && self.attach(end, inner) {
                deeper(|| self.listed_links(sink))?;
            }
            self.undo(mark);
        }
        Ok(())
    }

    /// Sees that each free link of the head, from end `from` on, goes on where it may (readings 3 and 4).
    fn free_links(&mut self, from: usize, sink: Sink) -> Flow {
        let quantified = self.reducer.semantics.quantified;
        for end in from..self.port_of.len() {
            let (port, far) = (self.port_of(end), self.graph.peer(self.port_of(end)));
            if self.pattern.ends[end].peer.is_some() {
                continue;
            }
            let aliased = self.end_of(far).is_some();
            if !aliased && (quantified || self.holder(self.graph.owner(far)) == Some(LEVEL)) {
                continue;
            }
            if self.graph.passes(port, self.image(LEVEL)) {
                self.cut(Some(port), self.image(LEVEL));
                continue;
            }
            self.miss(|m| Obstacle::FreeLink(m.pattern.ends[end].link, aliased))?;
            let holders = [port, far].map(|port| self.holder(self.graph.owner(port)));
            let can_take = |slot: &usize| {
                quantified
                    && self.pattern.cell(*slot).is_some()
                    && matches!(
                        self.pattern.context_form(*slot),
                        Some(Form::Plain | Form::Bundle(_))
                    )
                    && !holders.contains(&Some(*slot))
                    && self.graph.passes(port, self.image(*slot))
            };
            let places: Vec<NodeId> = (0..self.pattern.slots.len())
                .filter(can_take)
                .map(|slot| self.image(slot))
                .collect();
            for place in places {
                self.meter.spend(1)?;
                let mark = self.trail.len();
                self.cut(Some(port), place);
                deeper(|| self.free_links(end + 1, sink))?;
                self.undo(mark);
            }
            return Ok(());
        }
        self.leftovers(sink)
    }

    /// Sees that each membrane of the head has a context for what is left in it.
    fn leftovers(&mut self, sink: Sink) -> Flow {
        for slot in 0..self.pattern.slots.len() {
            let Role::Membrane(cell) = self.pattern.slots[slot].role else {
                continue;
            };
            if cell.rule_context.is_none() && self.site.rules(self.image(slot)).next().is_some() {
                return self.miss(|_| Obstacle::Rules);
            }
            match (cell.context, self.pattern.context_form(slot)) {
                (None, _) if self.leftover(slot).next().is_some() => {
                    return self.miss(|m| Obstacle::Leftover(m.sketch(m.leftover(slot))));
                }
                (Some(context), Some(Form::Closed))
                    if self
                        .boundary(slot)
                        .iter()
                        .any(|port| self.end_of(*port).is_none()) =>
                {
                    return self.miss(|m| Obstacle::Unlisted(m.describe(context)));
                }
                _ => {}
            }
        }
        for &[p, q] in &self.pattern.shared {
            let unlisted = |context: usize| {
                let ports = self
                    .boundary(self.pattern.slots[context].parent)
                    .into_iter();
                ports.filter(|port| self.end_of(*port).is_none())
            };
            if !unlisted(p).eq(unlisted(q).map(|port| self.graph.peer(port))) {
                let stray = |port: PortId| !unlisted(q).any(|own| own == self.graph.peer(port));
                let context = if unlisted(p).any(stray) { p } else { q };
                return self.miss(|m| Obstacle::Unlisted(m.describe(context)));
            }
        }
        if self.copies.wanted_idle > 0 && self.pattern.has_connector {
            self.meter.spend(SAMPLE_COST)?;
        }
        if self.nearest.is_some() || self.premises_hold()? {
            sink(self)
        } else {
            Ok(())
        }
    }
}
