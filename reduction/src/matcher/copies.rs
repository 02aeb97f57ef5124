//! Chooses how often each quantifier is unrolled, matching each copy before it makes the next.

use std::sync::Arc;

use lmno_budget::{Limit, Meter, deeper};
use lmno_kernel::term::Quantity;

use super::unrolling::{Before, Task};
use super::{Flow, Matcher, NONE, Sink};
use crate::pattern::copy::{Addition, Copy};
use crate::pattern::group::{Group, Validity};
use crate::pattern::{Extent, Op};

/// A match with more copies than this is not built: the answer is "undecided".
const MOST_COPIES: usize = 200_000;

impl Matcher<'_> {
    pub(super) fn next_task(&mut self, sink: Sink) -> Flow {
        let Some(task) = self.copies.tasks.pop() else {
            return if self.copies.idle == self.copies.wanted_idle {
                self.run_late(sink)
            } else {
                Ok(())
            };
        };
        deeper(|| match task {
            Task::Unroll(index) => self.unroll(index, sink),
            Task::Close(index, before) if self.trail.len() == before.mark => {
                self.close_empty(index, before, sink)
            }
            Task::Close(index, before) => match self.accept(index, before)? {
                true => self.next_task(sink),
                false => Ok(()),
            },
            Task::Witness(extent) => self.witness(extent),
            Task::Survey(mark) => self.note_copy(mark),
        })?;
        self.copies.tasks.push(task);
        Ok(())
    }

    fn unroll(&mut self, index: usize, sink: Sink) -> Flow {
        let unrolling = &self.copies.unrollings[index];
        let (group, made) = (unrolling.group.clone(), unrolling.copies.len() as i64);
        let Quantity::Cardinality(least, most) = group.quantifier.quantity else {
            return Ok(());
        };
        if made == 1 && group.turn.as_ref().is_some_and(|turn| turn.once) {
            return self.stop(index, sink);
        }
        let explaining = self.nearest.is_some();
        let may_copy = most.is_none_or(|most| made < most && least <= most);
        let may_stop = explaining || least <= made && most.is_none_or(|most| made <= most);
        // Without anything to match, fewer copies come first: there may be no end to them.
        let stop_first = group.reach.is_empty() && least <= made;
        if may_stop && stop_first {
            self.stop(index, sink)?;
        }
        if made == 0 && group.is_surveyed && !explaining {
            self.copies.unrollings[index].latest = self.survey(index)?;
        }
        let still_owed = self.still_owed(index);
        let outer = std::mem::replace(&mut self.copies.unrollings[index].owed, still_owed);
        if may_copy {
            if self.copies.total >= MOST_COPIES
                || group.reach.is_empty() && least > MOST_COPIES as i64
            {
                return Err(Limit::Size.into());
            }
            self.copy(index, &group, sink)?;
        }
        let owed = std::mem::replace(&mut self.copies.unrollings[index].owed, outer);
        // What is owed may rest on a `<^>` that all copies share, and so on there being a copy.
        let is_paid = owed.is_empty() || made == 0 && group.validity == Validity::Global;
        if may_stop && !stop_first && is_paid {
            self.stop(index, sink)?;
        }
        Ok(())
    }

    /// Goes on with no more copies for this unrolling: with the next turn, if it is part of a crossing.
    fn stop(&mut self, index: usize, sink: Sink) -> Flow {
        let own = &self.copies.unrollings[index];
        let Some(turn) = &own.group.turn else {
            return self.next_task(sink);
        };
        self.meter
            .spend(Meter::PER_PART * turn.size() * (1 + own.copies.len()))?;
        let (depth, on_credit, count) = (own.depth, own.on_credit, self.copies.unrollings.len());
        match turn.next(
            &own.group,
            &own.renamings(),
            own.bare(),
            self.reducer.setting(),
        )? {
            None if on_credit == Some(self.copies.produced) => {}
            None => self.next_task(sink)?,
            Some(next) => {
                self.copies.schedule(&[next], depth);
                self.copies.unrollings[count].on_credit = on_credit;
                self.next_task(sink)?;
                self.copies.tasks.pop();
                self.copies.unrollings.truncate(count);
            }
        }
        Ok(())
    }

    /// Runs `then` with a copy of `group` added to the pattern, and tells it the pattern's extent without that.
    pub(super) fn with_copy(
        &mut self,
        addition: Addition,
        group: &Group,
        then: impl FnOnce(&mut Self, &Arc<Copy>, Extent) -> Flow,
    ) -> Flow {
        self.meter.spend(Meter::PER_PART * (1 + group.size))?;
        let (extent, setting) = (self.pattern.extent(), self.reducer.setting());
        let copy = (self.copies.last).and(addition, group, self.pattern.to_mut(), setting);
        self.image.resize(self.pattern.slots.len(), NONE);
        self.port_of.resize(self.pattern.ends.len(), NONE);
        let previous = std::mem::replace(&mut self.copies.last, copy.clone());

        let flow = then(self, &copy, extent);

        self.copies.last = previous;
        self.pattern.to_mut().truncate(extent);
        self.image.truncate(extent.slots);
        self.port_of.truncate(extent.ends);
        flow
    }

    fn copy(&mut self, index: usize, group: &Group, sink: Sink) -> Flow {
        self.with_copy(Addition::Copy(index), group, |m, copy, extent| {
            let copies = &mut m.copies;
            let (tasks, unrollings) = (copies.tasks.len(), copies.unrollings.len());
            let before = Before {
                extent,
                mark: m.trail.len(),
                produced: copies.produced,
                idle: copies.idle,
                negations: m.pattern.negations.len(),
            };
            copies.unrollings[index].copies.push(copy.clone());
            copies
                .tasks
                .extend([Task::Unroll(index), Task::Close(index, before)]);
            copies.schedule(&copy.nested, copies.unrollings[index].depth + 1);
            copies.unstarted.push(index);
            copies.total += 1;
            copies.produced += usize::from(group.productive);

            m.run(extent.ops, sink)?;

            let copies = &mut m.copies;
            copies.unrollings.truncate(unrollings);
            copies.unrollings[index].copies.pop();
            copies.tasks.truncate(tasks);
            copies.unstarted.pop();
            (copies.total, copies.produced) = (copies.total - 1, before.produced);
            Ok(())
        })
    }

    /// A copy that matches nothing comes after all that do, and beyond the lower bound only if it adds something.
    fn close_empty(&mut self, index: usize, before: Before, sink: Sink) -> Flow {
        let group = self.copies.unrollings[index].group.clone();
        let Quantity::Cardinality(least, most) = group.quantifier.quantity else {
            return Ok(());
        };
        let (copies, graph, turn) = (&mut self.copies, &self.site.graph, group.turn.as_ref());
        // In a crossing, each of so many copies may yet come to take a node or to cut a link.
        let hopeful = match turn.is_some_and(|turn| turn.takes_later) {
            true if self.pattern.has_connector => graph.node_count() + graph.port_count() / 2,
            true => graph.node_count(),
            false => 0,
        };
        let made = copies.unrollings[index].copies.len() as i64;
        let optional = made > least.max(0).saturating_add(hopeful as i64);
        let is_barren = optional && copies.produced == before.produced;
        if is_barren && !turn.is_some_and(|turn| turn.adds_later) {
            return Ok(());
        }
        // Up to as many connectors of the head as the process has may be needed to take those up.
        let wanted = || {
            self.pattern
                .late
                .iter()
                .filter(|op| matches!(op, Op::Connector(_)))
                .count()
        };
        let needed = group.has_connector() && wanted() <= self.site.connectors().count();
        let is_idle = optional && most.is_none() && copies.idle == before.idle && !needed;
        if is_idle && copies.idle == copies.wanted_idle {
            copies.starved = true;
            return Ok(());
        }
        copies.unstarted.pop();
        copies.idle += usize::from(is_idle);
        let own = &mut copies.unrollings[index];
        let earlier = (own.floor, own.on_credit);
        (own.floor, own.on_credit) = (
            u32::MAX,
            is_barren.then_some(copies.produced).or(own.on_credit),
        );
        self.next_task(sink)?;
        let copies = &mut self.copies;
        (
            copies.unrollings[index].floor,
            copies.unrollings[index].on_credit,
        ) = earlier;
        copies.idle -= usize::from(is_idle);
        copies.unstarted.push(index);
        Ok(())
    }
}
