//! The parts of a match that depend on a link's way through the membranes.
//!
//! Where (E9) must cut a link for the head to match, the search cuts it in the
//! graph, and joins it again when it backtracks.

use lmno_kernel::term::Form;
use smallvec::SmallVec;

use super::{Search, Then};
use crate::Stop;
use crate::compile::{End, Item, OWN_LEVEL, Op, Pattern, Register};
use crate::faults::planted;
use crate::graph::{Direction, NONE, NodeId, Port};
use crate::label::Label;
use crate::value::{Value, ground};

impl<'a> Search<'a> {
    /// The item that has claimed `node`.
    fn claimant(&self, node: NodeId) -> Option<&'a Item> {
        let claim = self.graph[node].claim.checked_sub(1)?;
        Some(&self.code.items[self.found.claims[claim as usize].item])
    }

    /// Whether `node` was claimed by the head that is now being matched, not by an outer one.
    fn is_in_head(&self, node: NodeId) -> bool {
        self.graph[node].claim as usize > self.level.claim
    }

    fn is_hidden(&self, node: NodeId) -> bool {
        self.graph[node].claim != 0 && !self.is_in_head(node)
    }

    /// The matched membrane whose process context holds `node`.
    fn context_of(&self, node: NodeId) -> Option<NodeId> {
        let mut around = self
            .graph
            .ancestors(node)
            .take_while(|_| self.graph[node].claim == 0);
        around.find(|membrane| self.graph[*membrane].claim != 0)
    }

    /// Whether the way of the link at `port` passes through `membrane`.
    fn passes(&self, port: Port, membrane: NodeId) -> bool {
        let toward = |node: NodeId| match self.is_hidden(node) {
            true => Direction::Up,
            false => self.graph.direction(membrane, node),
        };
        toward(self.graph.owner(port)).passes(toward(self.graph.neighbour(port)))
    }

    /// Runs `search` with a connector in `membrane` on the link at `port`, or on a loop for [`NONE`].
    fn with_cut(
        &mut self,
        membrane: NodeId,
        port: Port,
        search: impl FnOnce(&mut Self, NodeId) -> Result<(), Stop>,
    ) -> Result<(), Stop> {
        self.meter.spend(1)?;
        let claims = self.found.claims.len();
        let connector = self.graph.cut(membrane, port);
        let result = search(self, connector);
        self.release(claims);
        if !matches!(result, Err(Stop::Chosen)) {
            self.graph.uncut();
        }
        result
    }

    /// [`Op::Cut`].
    pub(super) fn cut(
        &mut self,
        end: End,
        from: Option<End>,
        rest: &'a [Op],
        frame: usize,
        then: Then,
    ) -> Result<(), Stop> {
        let (place, pattern) = (
            self.place(frame, end.item),
            self.code.items[end.item].pattern,
        );
        self.found.looked_far = true;
        let from = from.map(|from| self.port(frame, from));
        let context = match pattern {
            Pattern::Marker(holder) => self.code.items[holder].cell().map(|_| place),
            _ => None,
        };
        let proceed = |search: &mut Self, connector: NodeId| {
            search.claim(frame, end.item, connector);
            search.run(rest, frame, then)
        };

        let mut ports = from.map_or_else(|| self.links_in(place), |port| vec![port]);
        ports.retain(|&port| {
            let ends = [self.graph.owner(port), self.graph.neighbour(port)];
            let claimants = ends.map(|node| self.claimant(node).map(|item| item.pattern));
            self.passes(port, place)
                && !claimants
                    .iter()
                    .any(|p| matches!(p, Some(Pattern::Ground(_))))
                && (context.is_none() || self.context_of(ends[0]) != context)
        });
        let may_loop = from.is_none() && context.is_none();
        if may_loop && !planted!(self.machine.fault, HeadConnectorNeedsLink) {
            ports.push(NONE);
        }
        for port in ports {
            let facing = if end.index == 0 || port == NONE {
                port
            } else {
                self.graph.link(port)
            };
            self.with_cut(place, facing, proceed)?;
        }

        if !matches!(pattern, Pattern::Connector) {
            return Ok(());
        }
        let turns = self.graph.members(place).filter(|node| {
            self.graph[*node].label == Label::CONNECTOR && self.graph[*node].claim == 0
        });
        for connector in turns.collect::<Vec<NodeId>>() {
            for flipped in [false, true] {
                let port = self.graph[connector].port + (end.index ^ u32::from(flipped));
                if from.is_some_and(|from| self.graph.link(port) != from) {
                    continue;
                }
                self.graph.flip(connector, flipped);
                let result = proceed(self, connector);
                self.release(self.found.claims.len() - 1);
                self.graph
                    .flip(connector, flipped && result != Err(Stop::Chosen));
                result?;
            }
        }
        Ok(())
    }

    /// Both ports of every link with an end inside `membrane`.
    fn links_in(&self, membrane: NodeId) -> Vec<Port> {
        let inside = self.graph.descendants(membrane, |_| true);
        let ports = inside.iter().flat_map(|node| self.graph[*node].ports());
        let mut ports: Vec<Port> = ports
            .flat_map(|port| [port, self.graph.link(port)])
            .collect();
        ports.sort_unstable();
        ports.dedup();
        ports
    }

    /// [`Op::Ground`].
    pub(super) fn ground(
        &mut self,
        register: Register,
        rest: &'a [Op],
        frame: usize,
        then: Then,
    ) -> Result<(), Stop> {
        let (item, place) = (&self.code.items[register], self.place(frame, register));
        self.found.looked_far = true;
        let outside: SmallVec<[Port; 4]> =
            item.listed.iter().map(|e| self.port(frame, *e)).collect();
        if let [a, b] = outside[..]
            && self.graph.link(a) == b
        {
            if !self.passes(a, place) {
                return Ok(());
            }
            return self.with_cut(place, a, |search, _| {
                search.ground(register, rest, frame, then)
            });
        }
        let anywhere = planted!(self.machine.fault, GroundCrossesMembranes);
        let admits =
            |node| self.graph[node].claim == 0 && (self.graph[node].parent == place || anywhere);
        let (Pattern::Ground(slot), Some(atoms)) =
            (item.pattern, ground(self.graph, &outside, admits))
        else {
            return Ok(());
        };
        self.meter.spend(atoms.len())?;
        self.found.values[slot] = Value::of(self.graph, &atoms, &outside);
        atoms
            .iter()
            .for_each(|atom| self.claim(frame, register, *atom));
        self.run(rest, frame, then)
    }

    /// [`Op::Enter`]. A listed link that only passes through the membrane leaves a connector in the context.
    pub(super) fn enter(
        &mut self,
        item: Register,
        end: End,
        rest: &'a [Op],
        frame: usize,
        then: Then,
    ) -> Result<(), Stop> {
        let (membrane, port) = (self.node(frame, item), self.port(frame, end));
        if self.context_of(self.graph.neighbour(port)) == Some(membrane) {
            self.run(rest, frame, then)
        } else if self.passes(port, membrane) && !planted!(self.machine.fault, NoPassingLink) {
            self.with_cut(membrane, port, |search, _| search.run(rest, frame, then))
        } else {
            Ok(())
        }
    }

    /// The membrane whose process context lists the link that this port marks.
    pub(super) fn listed_by(&self, port: Port) -> Option<NodeId> {
        let node = self.graph.owner(port);
        match self.claimant(node)?.pattern {
            Pattern::Marker(holder) => self.code.items[holder]
                .cell()
                .map(|_| self.graph[node].parent),
            _ => None,
        }
    }

    /// Whether a connector of the head was cut at `port` from one that the process has.
    /// The rest would be a new connector that the match does not need (reading 3).
    #[inline]
    pub(super) fn splits_connector(&self, port: Port) -> bool {
        let other = self.graph.neighbour(port);
        let node = &self.graph[other];
        node.label == Label::CONNECTOR
            && other < self.first_cut
            && node.claim == 0
            && node.parent == self.graph[self.graph.owner(port)].parent
    }

    /// Whether a free link of the head leads to an unclaimed node at the rule's own level, other than a connector.
    #[inline(always)]
    pub(super) fn leads_to_plain_atom(&self, frame: usize, end: End) -> bool {
        let other = &self.graph[self.graph.neighbour(self.port(frame, end))];
        other.claim == 0
            && other.parent == self.found.registers[OWN_LEVEL]
            && other.label != Label::CONNECTOR
    }

    /// Whether the free link of the head at `port` may lead straight to where it does.
    #[inline]
    pub(super) fn needs_no_connector(&self, port: Port) -> bool {
        let other = self.graph.neighbour(port);
        !self.is_in_head(other)
            && self.context_of(other).is_none_or(|context| {
                self.code.plain_substitution && self.listed_by(port) != Some(context)
            })
    }

    /// [`Op::Free`], for a link that leads to another free link of the head, or
    /// to a process context that may not hold it (readings 3 and 4).
    pub(super) fn free(
        &mut self,
        end: End,
        rest: &'a [Op],
        frame: usize,
        then: Then,
    ) -> Result<(), Stop> {
        let (own, port) = (self.node(frame, OWN_LEVEL), self.port(frame, end));
        let (near, far) = (self.graph.owner(port), self.graph.neighbour(port));
        let (fault, proceed) = (self.machine.fault, |search: &mut Self, _| {
            search.run(rest, frame, then)
        });
        if planted!(fault, LinksNeverCut) && self.is_in_head(far) {
            return Ok(());
        }
        if self.passes(port, own) || planted!(fault, CutNeedsNoRoom) {
            return self.with_cut(own, port, proceed);
        }
        if !self.code.plain_substitution || !self.is_in_head(far) {
            return Ok(());
        }
        let listing = [port, self.graph.link(port)].map(|port| self.listed_by(port));
        let around = self.graph.ancestors(near).chain(self.graph.ancestors(far));
        let mut way: Vec<NodeId> = around.filter(|m| self.passes(port, *m)).collect();
        way.sort_unstable();
        way.dedup();
        for membrane in way {
            let context = self
                .claimant(membrane)
                .and_then(|item| item.cell()?.context);
            // In (NegCond), the membranes of the outer head with an id atom have plain contexts.
            let open = match self.is_hidden(membrane) {
                true => context.is_some() || !self.code.mistakable,
                false => context.is_some_and(|form| form != Form::Closed),
            };
            if open && !listing.contains(&Some(membrane)) {
                self.with_cut(membrane, port, proceed)?;
            }
        }
        Ok(())
    }

    /// The nodes of the process context of a matched membrane.
    pub(super) fn context(&self, membrane: NodeId) -> Vec<NodeId> {
        self.graph.descendants(membrane, |node| node.claim == 0)
    }

    /// The ports of a process context whose links leave it, other than the listed ones.
    pub(super) fn bundle(&self, frame: usize, item: Register) -> Vec<Port> {
        let membrane = self.node(frame, item);
        let listed = &self.code.items[item].listed;
        let nodes = self.context(membrane);
        let ports = nodes.iter().flat_map(|node| self.graph[*node].ports());
        let leaves = |port: &Port| {
            self.context_of(self.graph.neighbour(*port)) != Some(membrane)
                && !listed
                    .iter()
                    .any(|end| self.port(frame, *end) == self.graph.link(*port))
        };
        ports.filter(leaves).collect()
    }

    /// [`Op::Bundled`].
    pub(super) fn is_bundled(&self, frame: usize, a: Register, b: Register) -> bool {
        let [mut near, mut far] = [a, b].map(|item| self.bundle(frame, item));
        far.iter_mut()
            .for_each(|port| *port = self.graph.link(*port));
        near.sort_unstable();
        far.sort_unstable();
        near == far || planted!(self.machine.fault, SharedBundleUnchecked) && !self.is_lifted(a)
    }

    /// [`Op::Closed`].
    pub(super) fn is_closed(&self, frame: usize, item: Register) -> bool {
        self.bundle(frame, item).is_empty()
            || planted!(self.machine.fault, ClosedContextOpen) && !self.is_lifted(item)
    }

    fn is_lifted(&self, item: Register) -> bool {
        let body = &self.code.scopes[self.code.items[item].scope].body;
        body.lifted.iter().any(|lifted| lifted.membrane == item)
    }
}
