//! Decides most (NegCond)s by looking into what the match has left, without writing `cxt` and `neg`.
//!
//! Each answer here is `None` where that is not enough. The terms themselves then decide.

use lmno_budget::Limit;
use lmno_congruence::graph::NodeId;
use lmno_kernel::term::{Form, Quantifier};

use super::unrolling::{Copies, Task};
use super::{Flow, Halt, Matcher, NONE, found};
use crate::pattern::copy::Addition;
use crate::pattern::{Extent, LEVEL, Role};

/// How far the match has come when a part of it is judged.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Stage {
    /// More may be taken. The part is a copy, whose own `<^>` end at this index.
    Copy(usize),
    Finished,
}

impl Matcher<'_> {
    /// The `<^>` of a finished match whose (NegCond) is still to be decided. `None` if one fails.
    pub(super) fn open_negations(&mut self) -> Result<Option<Vec<Quantifier>>, Limit> {
        let mut open = Some(Vec::new());
        self.hide_listed(true);
        for index in 0..self.pattern.negations.len() {
            match self.is_absent(index)? {
                Some(true) => {}
                Some(false) => {
                    open = None;
                    break;
                }
                None => open
                    .get_or_insert_default()
                    .push(self.pattern.negations[index].quantifier),
            }
        }
        self.hide_listed(false);
        Ok(open)
    }

    /// Frees the ports at which contexts list links, or takes them again. In `cxt` no context lists any.
    fn hide_listed(&mut self, hide: bool) {
        if self.pattern.lists_links && !self.pattern.negations.is_empty() {
            let slots = self.pattern.slots.iter();
            let contexts = slots.filter(|slot| matches!(slot.role, Role::Context(..)));
            for end in contexts.flat_map(|slot| slot.ends.clone()) {
                self.end_of[self.port_of[end] as usize] = if hide { NONE } else { end as u32 };
            }
        }
    }

    /// Whether (NegCond) holds for the `<^>` with this index, if nothing more is taken.
    fn is_absent(&mut self, index: usize) -> Result<Option<bool>, Limit> {
        let negation = self.pattern.negations[index].clone();
        let Some(sought) = negation.sought.as_ref().filter(|_| self.has_whole_links()) else {
            return Ok(None);
        };
        let search = Copies::after(self.copies.last.clone());
        let outer = std::mem::replace(&mut self.copies, search);
        let flow = self.with_copy(Addition::Negation(index), sought, |m, copy, extent| {
            m.copies.tasks.push(Task::Witness(extent));
            m.copies.schedule(&copy.nested, 0);
            m.run(extent.ops, &mut |_| Ok(()))
        });
        let search = std::mem::replace(&mut self.copies, outer);
        Ok(match found(flow)? {
            true => search.is_sure.then_some(false),
            false => Some(true),
        })
    }

    /// Whether no link between two nodes that are left has been cut, or will be.
    fn has_whole_links(&self) -> bool {
        let size = self.site.graph.node_count() as NodeId;
        let is_taken = |node: NodeId| node < size && self.slot_of(node).is_some();
        let is_at_the_head = |cut: NodeId| {
            self.graph
                .ports(cut)
                .any(|port| is_taken(self.graph.neighbour(port)))
        };
        !self.pattern.has_connector
            && (!self.pattern.lists_links
                || (size..self.graph.node_count() as NodeId).all(is_at_the_head))
    }

    /// Ends the search for what a `<^>` forbids, unless the templates after `extent` only seem to match.
    pub(super) fn witness(&mut self, extent: Extent) -> Flow {
        match self.verdict(extent, Stage::Finished)? {
            Some(false) => Ok(()),
            verdict => {
                self.copies.is_sure = verdict.is_some();
                Err(Halt::Enough)
            }
        }
    }

    /// Whether the templates after `from`, whose atoms and membranes are placed, match as a head of their own.
    pub(super) fn verdict(&mut self, from: Extent, stage: Stage) -> Result<Option<bool>, Limit> {
        let mut is_sure = true;
        for slot in from.slots..self.pattern.slots.len() {
            match self.pattern.slots[slot].role {
                Role::Membrane(cell)
                    if cell.context.is_none() && self.leftover(slot).next().is_some() =>
                {
                    return Ok(Some(false));
                }
                Role::Membrane(cell) => is_sure &= !cell.stable,
                Role::Atom(_) | Role::Context(_, Form::Plain) => {}
                _ => is_sure = false,
            }
        }
        // Two free links that meet need a place for their connector (reading 3).
        let is_parted = |end: usize| {
            let port = self.port_of(end);
            self.pattern.ends[end].peer.is_some()
                || self
                    .end_of(self.graph.peer(port))
                    .is_none_or(|far| far < from.ends)
                || self.graph.passes(port, self.image(LEVEL))
        };
        is_sure = is_sure && (from.ends..self.pattern.ends.len()).all(is_parted);

        for index in from.negations..self.pattern.negations.len() {
            let negation = &self.pattern.negations[index];
            let [lowest, highest] = negation.slots;
            let (monotone, is_final) = (
                negation.monotone,
                stage == Stage::Finished || lowest >= from.slots,
            );
            // One that looks into no membrane of the copy says the same of every copy. A match with any copy meets it.
            let is_shared =
                matches!(stage, Stage::Copy(own) if index < own) && highest < from.slots;
            if is_shared && monotone && negation.sought.is_some() {
                continue;
            }
            match self.is_absent(index)? {
                Some(false) if is_final => return Ok(Some(false)),
                Some(true) => is_sure &= is_final || monotone,
                _ => is_sure = false,
            }
        }
        Ok(is_sure.then_some(true))
    }
}
