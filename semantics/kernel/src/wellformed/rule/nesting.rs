//! The quantifiers around each item: what Definition 4 compares, and the conditions on a crossing.

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

use crate::crosswise::crossings;
use crate::term::{Quantifier, Term};

/// The quantifiers around an item, as an index of [`Nesting::chains`]. `None` if there is none.
pub(super) type Chain = Option<usize>;

#[derive(Default)]
pub(super) struct Nesting {
    /// Each chain: a shorter one, and the quantifier inside that. The members of a crossing have no
    /// order, so they count as one: its first member, with a bit for each that is there.
    chains: IndexSet<(Chain, Quantifier, u64), FxBuildHasher>,
    /// For each member of a crossing, the first member and its own position.
    members: FxHashMap<Quantifier, (Quantifier, u32)>,
    /// For each first member, the chain around the crossing.
    bases: FxHashMap<Quantifier, Chain>,
}

impl Nesting {
    /// Turns to these templates: the sides of a rule, or all that one `<^>` quantifies.
    pub fn turn_to<'t>(&mut self, templates: impl IntoIterator<Item = &'t Term>) {
        (self.members, self.bases) = Default::default();
        for crossing in crossings(templates) {
            let places = (0..).map(|position| (crossing.0[0], position));
            self.members.extend(crossing.0.iter().copied().zip(places));
        }
    }

    /// The chain inside `quantifier`, and whether it may stand there. A member of a crossing may not
    /// lie inside itself, nor under other quantifiers than the other members do.
    pub fn under(&mut self, chain: Chain, quantifier: Quantifier) -> (Chain, bool) {
        let (mut link, mut is_allowed) = ((chain, quantifier, 0), true);
        if let Some(&(first, position)) = self.members.get(&quantifier) {
            let (base, around) = match chain.map(|index| self.chains[index]) {
                Some((base, last, around)) if last == first => (base, around),
                _ => (chain, 0),
            };
            let own = 1u64.checked_shl(position).unwrap_or(0);
            is_allowed = own & !around != 0 && *self.bases.entry(first).or_insert(base) == base;
            link = (base, first, around | own);
        }
        (Some(self.chains.insert_full(link).0), is_allowed)
    }
}
