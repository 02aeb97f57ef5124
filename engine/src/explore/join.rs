//! Finds the tuples of molecules to which a rule may apply.
//!
//! Each molecule offers its matches of each component of a head, with the values
//! that the guard compares across components. The offers are joined under the guard.

use lmno_budget::deeper;

use super::direct::Job;
use super::outcome::Span;
use crate::Stop;
use crate::compile::Code;
use crate::compile::join::Component;
use crate::faults::planted;
use crate::graph::{NONE, NodeId};
use crate::label::{Label, Tag};
use crate::search::Match;
use crate::search::guard::{self, Verdict};
use crate::state::{Bag, Entry};
use crate::value::Value;

/// How far back a new offer is compared with others. A repetition that is missed does no harm.
const LOOK_BACK: usize = 8;

/// A match of one component in one molecule.
#[derive(Clone, Copy)]
pub struct Offer {
    /// The component's number among the sorted rules.
    component: u32,
    /// The node of the component's anchor; [`NONE`] if several matches show the same values.
    anchor: NodeId,
    /// The values that it shows.
    shown: Span,
}

/// An offer that a join has taken, from one copy of the molecule of one entry.
#[derive(Clone, Copy, PartialEq)]
struct Pick {
    entry: u32,
    copy: u32,
    anchor: NodeId,
}

/// The offers of the molecules met so far.
#[derive(Default)]
pub struct Joiner {
    pub offers: Vec<Offer>,
    shown: Vec<Tag>,
    /// For each component, its offers in the bag at hand, with the positions of their entries.
    open: Vec<Vec<(u32, Offer)>>,
    picks: Vec<Pick>,
    values: Vec<Value>,
    tuple: Bag,
}

/// One rule and one bag to find tuples for.
pub struct Join<'a> {
    pub job: Job<'a>,
    pub bag: &'a Bag,
    pub code: &'a Code,
    /// The number of the rule's first component among the sorted rules.
    pub first_component: usize,
}

impl Joiner {
    /// Takes over some offers of `other`.
    pub fn adopt(&mut self, other: &Joiner, span: Span) -> Span {
        let start = self.offers.len();
        for offer in &other.offers[span.range()] {
            let shown = offer.shown.copy(&other.shown, &mut self.shown);
            self.offers.push(Offer { shown, ..*offer });
        }
        Span::since(start, &self.offers)
    }

    /// Notes a match of `part`, whose other offers from this molecule begin at `first`.
    pub fn offer(&mut self, (part, component): (&Component, u32), first: usize, found: &Match) {
        let (start, anchor) = (self.shown.len(), found.registers[part.anchor]);
        let values = part.shown.iter().map(|slot| &found.values[*slot]);
        self.shown.extend(values.filter_map(|value| match value {
            // The number of a hyperlink means nothing outside its molecule.
            Value::Unary(tag) if tag.label == Label::END => Some(Label::END.into()),
            Value::Unary(tag) => Some(*tag),
            _ => None,
        }));
        let (earlier, values) = self.shown.split_at(start);
        let mut recent = self.offers[first..].iter_mut().rev().take(LOOK_BACK);
        match recent.find(|offer| earlier[offer.shown.range()] == *values) {
            Some(same) => {
                same.anchor = if same.anchor == anchor { anchor } else { NONE };
                self.shown.truncate(start);
            }
            None => self.offers.push(Offer {
                component,
                anchor,
                shown: Span::since(start, &self.shown),
            }),
        }
    }

    /// Lays out the offers of a bag's entries, for rules with this many components.
    pub fn open(&mut self, components: usize, entries: &[(u32, Span)]) {
        self.open
            .resize_with(self.open.len().max(components), Vec::new);
        self.open[..components].iter_mut().for_each(Vec::clear);
        for &(position, span) in entries {
            for offer in &self.offers[span.range()] {
                self.open[offer.component as usize].push((position, *offer));
            }
        }
    }

    /// Passes each tuple to `each`, perhaps more than once.
    #[inline]
    pub fn tuples(
        &mut self,
        join: &Join,
        each: &mut impl FnMut(&[Entry]) -> Result<(), Stop>,
    ) -> Result<(), Stop> {
        let open = &self.open[join.first_component..][..join.code.components.len()];
        if open.iter().any(Vec::is_empty) {
            return Ok(());
        }
        if self.values.len() < join.code.slots {
            self.values.resize(join.code.slots, Value::TooBig);
        }
        self.picks.clear();
        self.pick(join, each)
    }

    /// Tries every offer for the next component that the guard lets through.
    fn pick(
        &mut self,
        join: &Join,
        each: &mut impl FnMut(&[Entry]) -> Result<(), Stop>,
    ) -> Result<(), Stop> {
        let (machine, code, position) = (join.job.machine, join.code, self.picks.len());
        let Some(part) = code.components.get(position) else {
            self.tuple.entries.clear();
            for (at, pick) in self.picks.iter().enumerate() {
                let shares = |other: &Pick| (other.entry, other.copy) == (pick.entry, pick.copy);
                if !self.picks[..at].iter().any(shares) {
                    let molecule = join.bag.entries[pick.entry as usize].molecule;
                    self.tuple.entries.push(Entry { molecule, count: 1 });
                }
            }
            self.tuple.tidy()?;
            return each(&self.tuple.entries);
        };
        let component = join.first_component + position;
        join.job.meter.spend(self.open[component].len())?;
        for at in 0..self.open[component].len() {
            let (entry, Offer { anchor, shown, .. }) = self.open[component][at];
            for (slot, tag) in part.shown.iter().zip(&self.shown[shown.range()]) {
                self.values[*slot] = match tag.label {
                    Label::END => Value::TooBig,
                    _ => Value::Unary(*tag),
                };
            }
            let mut tests = part.tests.iter().map(|test| &code.tests[*test]);
            if tests.any(|test| guard::run(test, &mut self.values, machine, None) == Verdict::Fails)
            {
                continue;
            }
            // The component may share a copy of the molecule with an earlier one, or begin a new copy.
            let earlier = self.picks.iter().filter(|pick| pick.entry == entry);
            let begun = earlier.map(|pick| pick.copy + 1).max().unwrap_or(0);
            let apart = planted!(machine.fault, PartsNeverLinked);
            let first = if apart { begun } else { 0 };
            for copy in first..join.bag.entries[entry as usize].count.min(begun + 1) {
                let pick = Pick {
                    entry,
                    copy,
                    anchor,
                };
                if anchor == NONE || !self.picks.contains(&pick) {
                    self.picks.push(pick);
                    match position % 16 {
                        15 => deeper(|| self.pick(join, each))?,
                        _ => self.pick(join, each)?,
                    }
                    self.picks.pop();
                }
            }
        }
        Ok(())
    }
}
