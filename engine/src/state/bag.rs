//! Multisets of molecules.

use lmno_budget::Limit;

use super::{Input, MoleculeId, put};
use crate::label::{Label, Tag};
use crate::machine::MOST_NODES;
use crate::rules::RuleSet;

/// Some copies of a molecule.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Entry {
    pub molecule: MoleculeId,
    pub count: u32,
}

impl Entry {
    /// Appends how far past `next` the molecule is, from 1, with a bit that says whether a count follows.
    #[inline(always)]
    fn write(self, next: &mut MoleculeId, output: &mut Vec<u8>) {
        let gap = self.molecule + 1 - std::mem::replace(next, self.molecule + 1);
        put(output, u64::from(gap) << 1 | u64::from(self.count > 1));
        if self.count > 1 {
            put(output, self.count.into());
        }
    }

    /// The tag of a node that stands for these copies.
    pub fn packed(self) -> Tag {
        Tag {
            label: Label::PACKED,
            value: u64::from(self.count) << 32 | u64::from(self.molecule),
        }
    }

    /// The copies that a packed node with this value stands for.
    pub fn unpacked(value: u64) -> Entry {
        Entry {
            molecule: value as u32,
            count: (value >> 32) as u32,
        }
    }
}

/// How many copies of a molecule a step adds; it removes them if negative.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Change {
    pub molecule: MoleculeId,
    pub by: i32,
}

/// A state, or what a membrane holds that no link leaves.
#[derive(Clone, Default)]
pub struct Bag {
    pub rules: RuleSet,
    /// In the order of the molecules' numbers, each once.
    pub entries: Vec<Entry>,
}

impl Bag {
    /// Sorts the entries and adds up those of one molecule.
    pub fn tidy(&mut self) -> Result<(), Limit> {
        self.entries.sort_unstable_by_key(|entry| entry.molecule);
        self.entries.dedup_by(|later, kept| {
            let same = later.molecule == kept.molecule;
            kept.count = kept
                .count
                .saturating_add(if same { later.count } else { 0 });
            same
        });
        match self.entries.iter().any(|entry| entry.count > MOST_NODES) {
            true => Err(Limit::Size),
            false => Ok(()),
        }
    }

    /// Appends the changes that turn `old` into these entries.
    pub fn changes_from(&self, old: &[Entry], changes: &mut Vec<Change>) {
        let mut old = old.iter().peekable();
        let removal = |entry: &Entry| Change {
            molecule: entry.molecule,
            by: -(entry.count as i32),
        };
        for &Entry { molecule, count } in &self.entries {
            changes
                .extend(std::iter::from_fn(|| old.next_if(|e| e.molecule < molecule)).map(removal));
            let before = old.next_if(|entry| entry.molecule == molecule);
            let by = count as i32 - before.map_or(0, |entry| entry.count as i32);
            changes.extend((by != 0).then_some(Change { molecule, by }));
        }
        changes.extend(old.map(removal));
    }

    /// Appends the encoding.
    pub fn write(&self, output: &mut Vec<u8>) {
        put(output, self.rules.into());
        let mut next = 0;
        self.entries
            .iter()
            .for_each(|entry| entry.write(&mut next, output));
        output.push(0);
    }

    /// Appends the encoding of this bag with other rules, after `changes` in the order of their molecules.
    pub fn write_changed(
        &self,
        rules: RuleSet,
        changes: &[Change],
        output: &mut Vec<u8>,
    ) -> Result<(), Limit> {
        put(output, rules.into());
        let (mut rest, mut next) = (&self.entries[..], 0);
        for &Change { molecule, by } in changes {
            let mut count = by;
            while let [entry, later @ ..] = rest
                && entry.molecule <= molecule
            {
                match entry.molecule < molecule {
                    true => entry.write(&mut next, output),
                    false => count += entry.count as i32,
                }
                rest = later;
            }
            match count as u32 {
                0 => {}
                count @ ..=MOST_NODES => Entry { molecule, count }.write(&mut next, output),
                _ => return Err(Limit::Size),
            }
        }
        rest.iter().for_each(|entry| entry.write(&mut next, output));
        output.push(0);
        Ok(())
    }

    /// Makes this the bag at the start of `bytes`.
    pub fn read(&mut self, bytes: &[u8]) {
        self.entries.clear();
        self.rules = read_each(&mut Input(bytes), |entry| self.entries.push(entry));
    }
}

/// Passes each entry of the bag at the start of `input` to `each`, and gives its rules.
#[inline(always)]
pub(super) fn read_each(input: &mut Input, mut each: impl FnMut(Entry)) -> RuleSet {
    let rules = input.number() as RuleSet;
    let mut next = 0;
    while let word @ 1.. = input.number() {
        next += (word >> 1) as u32;
        let count = if word & 1 == 1 {
            input.number() as u32
        } else {
            1
        };
        let molecule = next - 1;
        each(Entry { molecule, count });
    }
    rules
}
