//! Hyperlinks in `uniq` histories, which must be renamed with the state.
//!
//! While a state is packed, a rule that remembers hyperlinks is a *ledger*: a membrane that holds the rule
//! with the rest of its history, and a ring of atoms for each such tuple. The first atom stands for the tuple
//! with its hyperlinks left blank, and each other is a [`Label::MENTION`] of the hyperlink for the next blank.

use crate::faults::planted;
use crate::graph::{Graph, NONE, NodeId};
use crate::label::{Label, Tag};
use crate::machine::Machine;
use crate::rules::{NO_HISTORY, RuleCopy};
use crate::value::Value;

impl Graph {
    /// Turns each rule that remembers hyperlinks into a ledger, without the tuples that have outlived one.
    pub(super) fn open_ledgers(&mut self, machine: &Machine) {
        for membrane in self.membranes().collect::<Vec<NodeId>>() {
            let copies = machine.rules.members(self[membrane].rules());
            if copies.iter().any(|copy| copy.history != NO_HISTORY) {
                let kept = copies
                    .iter()
                    .filter_map(|copy| self.open_ledger(membrane, *copy, machine));
                self[membrane].value = machine.rules.set(kept.collect()).into();
            }
        }
    }

    /// Gives the rule back if it needs no ledger.
    fn open_ledger(
        &mut self,
        membrane: NodeId,
        copy: RuleCopy,
        machine: &Machine,
    ) -> Option<RuleCopy> {
        let (mut history, mut ledger) = (NO_HISTORY, NONE);
        for tuple in machine.rules.tuples(copy.history) {
            let ends: Vec<Tag> = tuple.iter().flat_map(Value::ends).collect();
            let is_alive = |end: &Tag| self.hyperlinks.count(end.hyperlink()) > 0;
            if ends.is_empty() {
                history = machine.rules.remember(history, tuple);
            } else if ends.iter().all(is_alive) || planted!(machine.fault, DeadTuplesStay) {
                if ledger == NONE {
                    ledger = self.add(membrane, Label::LEDGER.into(), 0);
                }
                let blank = tuple
                    .iter()
                    .map(|value| value.renamed(|_| Label::END.into()));
                let blank = machine.rules.tuple(&blank.collect::<Vec<Value>>());
                let first = self.add(ledger, Label::TUPLE.with(blank.into()), 2);
                let mut last = first;
                for end in ends {
                    let mention = self.add(ledger, Label::MENTION.with(end.value), 2);
                    self.connect(self[last].port + 1, self[mention].port);
                    last = mention;
                }
                self.connect(self[last].port + 1, self[first].port);
            }
        }
        let rest = RuleCopy { history, ..copy };
        if ledger == NONE {
            return Some(rest);
        }
        self[ledger].value = machine.rules.set(vec![rest]).into();
        None
    }

    /// Undoes [`Graph::open_ledgers`] in a graph with nothing packed.
    pub(super) fn close_ledgers(&mut self, machine: &Machine) {
        let ledgers = self.membranes().filter(|m| self[*m].label == Label::LEDGER);
        for ledger in ledgers.collect::<Vec<NodeId>>() {
            let mut copy = machine.rules.members(self[ledger].rules())[0];
            let members: Vec<NodeId> = self.members(ledger).collect();
            for &first in members.iter().filter(|m| self[**m].label == Label::TUPLE) {
                let mut at = first;
                let mut next = |_| {
                    at = self.neighbour(self[at].port + 1);
                    Label::END.with(self[at].value)
                };
                let blank = machine.rules.values(self[first].value as u32).iter();
                let tuple: Vec<Value> = blank.map(|value| value.renamed(&mut next)).collect();
                copy.history = machine.rules.remember(copy.history, &tuple);
            }
            let (home, part) = (self[ledger].parent, self[ledger].part);
            members
                .into_iter()
                .chain([ledger])
                .for_each(|node| self.detach(node));
            let rules = machine
                .rules
                .union(self[home].rules(), machine.rules.set(vec![copy]));
            self[home].value = rules.into();
            // Copies of its molecule differ now, each being remembered by another copy of the rule.
            self.parts[part as usize].twin = NONE;
        }
    }
}
