//! The order in which the slots of a pattern are filled and its constraints run.

use lmno_semantics::guard::{Constraint, Expression, Type};
use lmno_semantics::name::Ident;

use super::{Op, Pattern, Role, Slot};

impl Pattern {
    /// Follows links wherever it can, and runs each constraint as soon as its inputs are known.
    pub(super) fn plan(&mut self, start: usize, guard: &[Constraint]) {
        let new = start..self.slots.len();
        let mut plan = Plan {
            filled: vec![false; new.len()],
            start,
            guard,
            waiting: (0..guard.len()).collect(),
            known: Vec::new(),
        };
        plan.waiting.retain(|index| {
            !matches!(
                guard[*index],
                Constraint::Unlike(..) | Constraint::Type(Type::Ground, Expression::Context(_))
            )
        });
        plan.run_constraints(&mut self.ops);

        // An atom in a membrane that nothing else can empty is the best start; a number is the worst.
        let priority = |slot: &Slot| match slot.role {
            Role::Atom(_) if slot.parent < start && self.context_form(slot.parent).is_none() => 0,
            Role::Atom(label) if slot.ends.len() == 1 && label.is_number() => 2,
            _ => 1,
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

struct Plan<'a> {
    start: usize,
    filled: Vec<bool>,
    guard: &'a [Constraint],
    waiting: Vec<usize>,
    known: Vec<Ident>,
}

impl Plan<'_> {
    fn is_filled(&self, slot: usize) -> bool {
        slot < self.start || self.filled[slot - self.start]
    }

    fn take_typed(&mut self, slot: usize, name: Ident, ops: &mut Vec<Op>) {
        self.filled[slot - self.start] = true;
        self.known.push(name);
        ops.push(Op::Typed(slot));
        self.run_constraints(ops);
    }

    fn run_constraints(&mut self, ops: &mut Vec<Op>) {
        self.waiting.retain(|&index| {
            let ready = self.guard[index]
                .inputs()
                .iter()
                .all(|input| self.known.contains(input));
            if ready {
                ops.push(Op::Guard(index));
                if let Constraint::Assign(output, _) = self.guard[index] {
                    self.known.push(output);
                }
            }
            !ready
        });
    }
}
