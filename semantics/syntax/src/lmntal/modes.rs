//! Puts constraints in an order that their modes allow (reading 14).

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::{FxHashMap, FxHashSet};

use lmno_kernel::guard::{Constraint, Expression, Relation};
use lmno_kernel::name::Ident;
use lmno_kernel::renaming::{Variable, variables};
use lmno_kernel::term::Term;

/// The constraints in the order written, except that each waits for its inputs.
///
/// An `=` with an open context on one side becomes an assignment. Constraints
/// that can never run come last, for the well-formedness check to find.
pub fn ordered(written: Vec<Constraint>, head: &Term) -> Vec<Constraint> {
    let in_head = variables(head).filter(|variable| matches!(variable, Variable::Context(_)));
    let mut known: FxHashSet<Ident> = in_head.filter_map(Variable::name).collect();
    let new: FxHashSet<Ident> = written.iter().filter_map(Constraint::output).collect();

    // For each constraint, how many of its inputs are open; for each open context, who waits for it.
    let mut open = vec![0; written.len()];
    let mut waiting: FxHashMap<Ident, Vec<usize>> = FxHashMap::default();
    for (index, constraint) in written.iter().enumerate() {
        for input in constraint
            .inputs()
            .into_iter()
            .filter(|input| !known.contains(input))
        {
            open[index] += 1;
            waiting.entry(input).or_default().push(index);
        }
    }

    let mut candidates: BinaryHeap<_> = (0..written.len()).map(Reverse).collect();
    let mut rest: Vec<Option<Constraint>> = written.into_iter().map(Some).collect();
    let mut order = Vec::new();
    while let Some(Reverse(index)) = candidates.pop() {
        let ready = match open[index] {
            0 => rest[index].take(),
            1 => (rest[index].as_ref()).and_then(|constraint| assignment(constraint, &known, &new)),
            _ => None,
        };
        let Some(ready) = ready else { continue };
        let output = ready.output();
        rest[index] = None;
        order.push(ready);
        if let Some(output) = output {
            known.insert(output);
            for waiter in waiting.remove(&output).unwrap_or_default() {
                open[waiter] -= 1;
                candidates.push(Reverse(waiter));
            }
        }
    }
    order.extend(rest.into_iter().flatten());
    order
}

/// The assignment that an `=` is, if one side is an open context that no `new` will determine.
fn assignment(
    constraint: &Constraint,
    known: &FxHashSet<Ident>,
    new: &FxHashSet<Ident>,
) -> Option<Constraint> {
    let Constraint::Compare(Relation::SameGraph, x, y) = constraint else {
        return None;
    };
    [(x, y), (y, x)].into_iter().find_map(|sides| match sides {
        (Expression::Context(output), value)
            if !known.contains(output) && !new.contains(output) =>
        {
            Some(Constraint::Assign(*output, value.clone()))
        }
        _ => None,
    })
}
