//! Chooses how often (EQ) unrolls each quantifier, matching each copy before it makes the next.

use std::sync::Arc;

use lmno_budget::{Limit, Meter, deeper};
use lmno_congruence::graph::NodeId;
use lmno_congruence::label::Label;
use lmno_kernel::derivation::RuleStep;
use lmno_kernel::quantifier::unroll;
use lmno_kernel::renaming::Renaming;
use lmno_kernel::rule::{Rule, RuleParts};
use lmno_kernel::term::{Quantity, Term};
use lmno_syntax::Fresh;

use super::{Flow, Matcher, NONE, Sink};
use crate::compiled::Compiled;
use crate::pattern::Op;
use crate::pattern::group::{Group, Validity};

/// A match with more copies than this is not built: the answer is "undecided".
const MOST_COPIES: usize = 200_000;

/// A quantifier and the copies made of it so far.
struct Unrolling {
    group: Arc<Group>,
    copies: Vec<Renaming>,
    /// The next copy starts at a node of higher rank than this, so that each set of copies is tried once.
    floor: u32,
    /// Whether passing over the start of the latest copy is sure to spoil the match.
    bound_to_copy: bool,
}

#[derive(Clone, Copy)]
enum Task {
    /// Make another copy for this unrolling, or stop.
    Unroll(usize),
    /// The latest copy is matched, with all that is nested in it. Holds the counts from before it.
    Close {
        unrolling: usize,
        mark: usize,
        produced: usize,
        idle: usize,
    },
}

/// The state of the unrolling during one search.
pub(crate) struct Copies {
    /// Each before those that are nested in it.
    unrollings: Vec<Unrolling>,
    tasks: Vec<Task>,
    /// The unrollings whose latest copy has matched nothing yet, outer ones first.
    unstarted: Vec<usize>,
    fresh: Fresh,
    total: usize,
    /// How many copies add something to the result.
    produced: usize,
    /// How many copies match nothing yet add something, under a quantifier with no upper bound.
    idle: usize,
    /// The number of such copies that a match is to have. If one can be had, any number can (reading 11).
    pub wanted_idle: usize,
    /// Whether the search turned a further one down.
    pub starved: bool,
}

/// The unrollings whose copy starts at the node about to be picked, with their floors.
pub(super) struct Start {
    pub floor: u32,
    floors: Vec<(usize, u32)>,
}

impl Copies {
    pub(super) fn new(compiled: &Compiled) -> Copies {
        let mut copies = Copies {
            unrollings: Vec::new(),
            tasks: Vec::new(),
            unstarted: Vec::new(),
            fresh: compiled.fresh.clone(),
            total: 0,
            produced: 0,
            idle: 0,
            wanted_idle: 0,
            starved: false,
        };
        copies.schedule(&compiled.groups);
        copies
    }

    fn schedule(&mut self, groups: &[Arc<Group>]) {
        self.tasks.extend(
            (0..groups.len())
                .rev()
                .map(|index| Task::Unroll(self.unrollings.len() + index)),
        );
        let unrolling = |group: &Arc<Group>| Unrolling {
            group: group.clone(),
            copies: Vec::new(),
            floor: 0,
            bound_to_copy: false,
        };
        self.unrollings.extend(groups.iter().map(unrolling));
    }

    pub(super) fn start(&mut self) -> Start {
        let floors: Vec<(usize, u32)> = self
            .unstarted
            .drain(..)
            .map(|index| (index, self.unrollings[index].floor))
            .collect();
        Start {
            floor: floors.iter().map(|(_, floor)| *floor).max().unwrap_or(0),
            floors,
        }
    }

    pub(super) fn started(&mut self, start: &Start, rank: u32) {
        start
            .floors
            .iter()
            .for_each(|(index, _)| self.unrollings[*index].floor = rank);
    }

    pub(super) fn restore(&mut self, start: Start) {
        for (index, floor) in start.floors {
            self.unrollings[index].floor = floor;
            self.unstarted.push(index);
        }
    }

    /// How many copies each quantifier has, those of the rule as written first.
    pub fn counts(&self) -> impl Iterator<Item = usize> + '_ {
        self.unrollings
            .iter()
            .map(|unrolling| unrolling.copies.len())
    }

    /// The rule with every copy in place.
    pub fn unrolled(&self, rule: &Rule) -> Result<Rule, Limit> {
        let mut unrolled: Option<RuleParts> = None;
        for Unrolling { group, copies, .. } in
            self.unrollings.iter().filter(|u| !u.copies.is_empty())
        {
            let copies: Vec<&Renaming> = copies.iter().collect();
            unrolled = Some(
                unroll(unrolled.as_ref().unwrap_or(rule), group.quantifier, &copies)
                    .ok_or(Limit::Size)?,
            );
        }
        Ok(unrolled.map_or_else(|| rule.clone(), Rule::from))
    }

    /// The uses of (EQ) that lead there.
    pub fn steps(&self) -> impl Iterator<Item = RuleStep> + '_ {
        self.unrollings
            .iter()
            .flat_map(|Unrolling { group, copies, .. }| {
                copies.iter().enumerate().filter_map(|(n, copy)| {
                    Some(RuleStep::Eq(group.quantifier.after(n)?, copy.clone()))
                })
            })
    }

    /// Whether a quantifier other than `own` is still to be unrolled, and could take a node with this label from this membrane.
    fn is_contested(&self, own: usize, place: (usize, Label)) -> bool {
        self.tasks.iter().any(|task| match *task {
            Task::Unroll(other) => {
                other != own && self.unrollings[other].group.reach.contains(&place)
            }
            Task::Close { .. } => false,
        })
    }
}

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
            Task::Close {
                unrolling,
                mark,
                produced,
                idle,
            } => self.close(unrolling, mark, produced, idle, sink),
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
        let explaining = self.nearest.is_some();
        let may_copy = most.is_none_or(|most| made < most && least <= most);
        let may_stop = explaining || least <= made && most.is_none_or(|most| made <= most);
        // Without anything to match, fewer copies come first: there may be no end to them.
        let stop_first = group.reach.is_empty() && least <= made;
        if may_stop && stop_first {
            self.next_task(sink)?;
        }
        let outer = std::mem::replace(&mut self.copies.unrollings[index].bound_to_copy, false);
        if may_copy {
            if self.copies.total >= MOST_COPIES
                || group.reach.is_empty() && least > MOST_COPIES as i64
            {
                return Err(Limit::Size.into());
            }
            self.copy(index, &group, sink)?;
        }
        let bound_to_copy =
            std::mem::replace(&mut self.copies.unrollings[index].bound_to_copy, outer);
        if may_stop && !stop_first && !bound_to_copy {
            self.next_task(sink)?;
        }
        Ok(())
    }

    fn copy(&mut self, index: usize, group: &Group, sink: Sink) -> Flow {
        let templates = group.head.iter().map(|(_, t)| t).chain(&group.body);
        self.meter
            .spend(Meter::PER_PART * (1 + templates.clone().flat_map(Term::parts).count()))?;
        let copies = &mut self.copies;
        let (fresh, tasks, unrollings, produced) = (
            copies.fresh.clone(),
            copies.tasks.len(),
            copies.unrollings.len(),
            copies.produced,
        );
        let renaming = copies.fresh.renaming(templates);
        let head: Vec<(usize, Term)> = group
            .head
            .iter()
            .map(|(slot, t)| (*slot, renaming.term(t)))
            .collect();
        let body: Vec<Term> = group.body.iter().map(|t| renaming.term(t)).collect();
        let extent = self.pattern.extent();
        let nested = self
            .pattern
            .to_mut()
            .extend(&head, &[], &body, self.reducer.setting());
        self.image.resize(self.pattern.slots.len(), NONE);
        self.port_of.resize(self.pattern.ends.len(), NONE);

        copies.unrollings[index].copies.push(renaming);
        copies.tasks.extend([
            Task::Unroll(index),
            Task::Close {
                unrolling: index,
                mark: self.trail.len(),
                produced,
                idle: copies.idle,
            },
        ]);
        copies.schedule(&nested);
        copies.unstarted.push(index);
        copies.total += 1;
        copies.produced += usize::from(group.productive);

        self.run(extent.ops, sink)?;

        let copies = &mut self.copies;
        copies.unrollings.truncate(unrollings);
        copies.unrollings[index].copies.pop();
        copies.tasks.truncate(tasks);
        copies.unstarted.pop();
        (copies.fresh, copies.total, copies.produced) = (fresh, copies.total - 1, produced);
        self.pattern.to_mut().truncate(extent);
        self.image.truncate(self.pattern.slots.len());
        self.port_of.truncate(self.pattern.ends.len());
        Ok(())
    }

    fn close(
        &mut self,
        index: usize,
        mark: usize,
        produced: usize,
        idle: usize,
        sink: Sink,
    ) -> Flow {
        let group = self.copies.unrollings[index].group.clone();
        if self.trail.len() == mark {
            return self.close_empty(index, &group, produced, idle, sink);
        }
        if self.nearest.is_none() && group.greedy && group.validity != Validity::Global {
            let place = |node: NodeId| {
                self.slot_of(self.graph[node].parent)
                    .map(|slot| (slot, self.graph[node].label))
            };
            let tops = self.taken_since(mark).filter_map(|node| {
                Some((node, place(node).filter(|top| group.reach.contains(top))?))
            });
            let tops: Vec<(NodeId, (usize, Label))> = tops.collect();
            if group.validity == Validity::Local
                && !self.holds_apart(&group, tops.iter().map(|(node, (slot, _))| (*slot, *node)))?
            {
                return Ok(());
            }
            // If nothing else can take this copy's nodes, to leave them is to leave what `<^>` forbids.
            if group.rigid
                && tops
                    .iter()
                    .all(|(_, top)| !self.copies.is_contested(index, *top))
            {
                self.copies.unrollings[index].bound_to_copy = true;
            }
        }
        self.next_task(sink)
    }

    /// A copy that matches nothing comes after all that do, and beyond the lower bound only if it adds something.
    fn close_empty(
        &mut self,
        index: usize,
        group: &Group,
        produced: usize,
        idle: usize,
        sink: Sink,
    ) -> Flow {
        let Quantity::Cardinality(least, most) = group.quantifier.quantity else {
            return Ok(());
        };
        let copies = &mut self.copies;
        let optional = copies.unrollings[index].copies.len() as i64 > least;
        if optional && copies.produced == produced {
            return Ok(());
        }
        // Up to as many connectors of the head as the process has may be needed to take those up.
        let wanted = self
            .pattern
            .late
            .iter()
            .filter(|op| matches!(op, Op::Connector(_)))
            .count();
        let needed = group.has_connector() && wanted <= self.site.connectors().count();
        let is_idle = optional && most.is_none() && copies.idle == idle && !needed;
        if is_idle && copies.idle == copies.wanted_idle {
            copies.starved = true;
            return Ok(());
        }
        copies.unstarted.pop();
        copies.idle += usize::from(is_idle);
        let floor = std::mem::replace(&mut copies.unrollings[index].floor, u32::MAX);
        self.next_task(sink)?;
        let copies = &mut self.copies;
        copies.unrollings[index].floor = floor;
        copies.idle -= usize::from(is_idle);
        copies.unstarted.push(index);
        Ok(())
    }

    /// Whether the copy that starts in `slot` must start at `node` or before it.
    pub(super) fn must_not_pass(&mut self, start: &Start, slot: usize, node: NodeId) -> bool {
        let (Some(&(index, _)), None) = (start.floors.last(), &self.nearest) else {
            return false;
        };
        // In a membrane with no context, a node that only this slot can take must be taken.
        let place = (self.pattern.slots[slot].parent, self.graph[node].label);
        let only_here = self.pattern.context_form(place.0).is_none()
            && self.copies.unrollings[index]
                .group
                .reach
                .iter()
                .filter(|top| **top == place)
                .count()
                == 1
            && !self.copies.is_contested(index, place)
            && !self.pattern.has_late_typed();
        let unrolling = &mut self.copies.unrollings[index];
        unrolling.bound_to_copy |= only_here;
        unrolling.bound_to_copy
    }
}
