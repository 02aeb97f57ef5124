//! The order in which the slots of a pattern are filled and its constraints run.

use std::collections::BTreeSet;
use std::ops::Range;

use lmno_kernel::guard::{Constraint, Expression, Type};
use lmno_kernel::name::Ident;
use rustc_hash::FxHashMap;

use super::{LEVEL, Op, Pattern, Role, Slot};

impl Pattern {
    /// Follows links wherever it can, and runs each constraint as soon as its inputs are known.
    pub(super) fn plan(&mut self, start: usize, guard: &[Constraint]) {
        let new = start..self.slots.len();
        let mut plan = Plan::new(new.clone(), guard);
        plan.run_constraints(&mut self.ops);

        // An atom in a membrane that nothing else can empty is the best start, and next one in any
        // membrane that is placed. A number is the worst.
        let priority = |slot: &Slot| match slot.role {
            Role::Atom(_) if slot.parent < start && self.context_form(slot.parent).is_none() => 0,
            Role::Atom(label) if slot.ends.len() == 1 && label.is_number() => 3,
            Role::Atom(_) if (LEVEL + 1..start).contains(&slot.parent) => 1,
            _ => 2,
        };
        let mut starts: Vec<usize> = new
            .clone()
            .filter(|slot| matches!(self.slots[*slot].role, Role::Atom(_) | Role::Membrane(_)))
            .collect();
        starts.sort_by_key(|slot| priority(&self.slots[*slot]));
        for pick in starts {
            if plan.is_filled(pick) {
                continue;
            }
            self.ops.push(Op::Pick(pick));
            plan.filled[pick - start] = true;
            let mut reached = vec![pick];
            while let Some(slot) = reached.pop() {
                for end in self.slots[slot].ends.clone() {
                    let Some(next) = self.ends[end]
                        .peer
                        .map(|peer| self.ends[peer].slot)
                        .filter(|next| !plan.is_filled(*next))
                    else {
                        continue;
                    };
                    let at_filled_atom = |end: usize| {
                        let peer = self.ends[end].peer.map(|peer| self.ends[peer].slot);
                        peer.is_some_and(|peer| {
                            plan.is_filled(peer) && matches!(self.slots[peer].role, Role::Atom(_))
                        })
                    };
                    match self.slots[next].role {
                        Role::Atom(_) => {
                            self.ops.push(Op::Follow(next, end));
                            reached.push(next);
                            let mut filled = next;
                            while !plan.is_filled(filled) {
                                plan.filled[filled - start] = true;
                                filled = self.slots[filled].parent;
                            }
                        }
                        Role::Typed(name, _)
                            if plan.is_filled(self.slots[next].parent)
                                && self.slots[next].ends.clone().all(at_filled_atom) =>
                        {
                            plan.take_typed(next, name, &mut self.ops);
                        }
                        _ => {}
                    }
                }
            }
        }
        self.ops.push(Op::Unroll);

        self.late.extend(
            new.clone()
                .filter(|slot| matches!(self.slots[*slot].role, Role::Connector))
                .map(Op::Connector),
        );
        for slot in new {
            if let (Role::Typed(name, _), false) = (self.slots[slot].role, plan.is_filled(slot)) {
                plan.take_typed(slot, name, &mut self.late);
            }
        }
    }
}

/// What the operations planned so far have filled and determined.
struct Plan<'a> {
    /// The first slot to plan for. Those before it are filled.
    start: usize,
    filled: Vec<bool>,
    guard: &'a [Constraint],
    /// For each context that is still open, the constraints that read it, once for each time that they do.
    readers: FxHashMap<Ident, Vec<usize>>,
    /// For each constraint, how many of its inputs are still open.
    open: Vec<usize>,
    /// The constraints that have all their inputs, and are not yet planned.
    ready: BTreeSet<usize>,
}

impl<'a> Plan<'a> {
    fn new(slots: Range<usize>, guard: &'a [Constraint]) -> Plan<'a> {
        let mut plan = Plan {
            start: slots.start,
            filled: vec![false; slots.len()],
            guard,
            readers: FxHashMap::default(),
            open: vec![0; guard.len()],
            ready: BTreeSet::new(),
        };
        for (index, constraint) in guard.iter().enumerate() {
            // `\+` waits for the whole match, and a typed context is ground by the way it is matched.
            if let Constraint::Unlike(..) | Constraint::Type(Type::Ground, Expression::Context(_)) =
                constraint
            {
                continue;
            }
            for input in constraint.inputs() {
                plan.readers.entry(input).or_default().push(index);
                plan.open[index] += 1;
            }
            plan.ready.extend((plan.open[index] == 0).then_some(index));
        }
        plan
    }

    fn is_filled(&self, slot: usize) -> bool {
        slot < self.start || self.filled[slot - self.start]
    }

    fn take_typed(&mut self, slot: usize, name: Ident, ops: &mut Vec<Op>) {
        self.filled[slot - self.start] = true;
        self.determine(name);
        ops.push(Op::Typed(slot));
        self.run_constraints(ops);
    }

    fn determine(&mut self, name: Ident) {
        for index in self.readers.remove(&name).unwrap_or_default() {
            self.open[index] -= 1;
            self.ready.extend((self.open[index] == 0).then_some(index));
        }
    }

    fn run_constraints(&mut self, ops: &mut Vec<Op>) {
        while let Some(index) = self.ready.pop_first() {
            ops.push(Op::Guard(index));
            if let Some(output) = self.guard[index].output() {
                self.determine(output);
            }
        }
    }
}
