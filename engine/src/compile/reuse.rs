//! Lets the atoms of a body take the places of those of the head, which saves removing and adding them.

use super::body::{Make, Wire};
use super::{Code, Item, OWN_LEVEL, Pattern};
use crate::label::Tag;

impl Code {
    /// Does so at the rule's own level, unless a context or a later copy would still need the old ports.
    pub(super) fn reuse_atoms(&mut self) {
        let [scope] = &mut self.scopes[..] else {
            return;
        };
        let lists_links = |item: &Item| item.cell().is_some() && !item.listed.is_empty();
        if !scope.body.lifted.is_empty() || self.items.iter().any(lists_links) {
            return;
        }
        let mut take = |fits: &dyn Fn(Pattern) -> bool| {
            let is_free = |item: &Item| item.place == OWN_LEVEL && !item.is_reused;
            let register = self
                .items
                .iter()
                .position(|item| is_free(item) && fits(item.pattern))?;
            self.items[register].is_reused = true;
            Some(register)
        };
        for (site, make) in &mut scope.body.makes {
            if let Make::Atom(_, wires) | Make::Fusion(_, wires) | Make::Value(_, wires) = make {
                for wire in wires {
                    if let Wire::Head(end) = *wire {
                        scope.body.noted.push((self.strands, end));
                        *wire = Wire::Second(self.strands);
                        self.strands += 1;
                    }
                }
            }
            let reused = match make {
                Make::Atom(tag, wires) if *site == 0 => {
                    let is_alike =
                        |old| matches!(old, Pattern::Atom(Tag { label, .. }) if label == tag.label);
                    take(&is_alike).map(|item| Make::Rewire(item, *tag, std::mem::take(wires)))
                }
                Make::Value(slot, wires) if *site == 0 && wires.len() == 1 => {
                    take(&|old| matches!(old, Pattern::Unary(_)))
                        .map(|item| Make::Revalue(item, *slot, wires[0]))
                }
                _ => None,
            };
            if let Some(reused) = reused {
                *make = reused;
            }
        }
    }
}
