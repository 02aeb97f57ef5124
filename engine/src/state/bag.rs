//! Multisets of molecules.

use lmno_semantics::budget::Limit;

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

    /// Makes this `old` after `changes`, which are in the order of the molecules' numbers.
    #[inline]
    pub fn set_changed(&mut self, old: &Bag, changes: &[Change]) -> Result<(), Limit> {
        self.entries.clear();
        let mut rest = &old.entries[..];
        for &Change { molecule, by } in changes {
            while let [entry, later @ ..] = rest
                && entry.molecule < molecule
            {
                self.entries.push(*entry);
                rest = later;
            }
            let mut count = by;
            if let [entry, later @ ..] = rest
                && entry.molecule == molecule
            {
                count += entry.count as i32;
                rest = later;
            }
            match count as u32 {
                0 => {}
                count @ ..=MOST_NODES => self.entries.push(Entry { molecule, count }),
                _ => return Err(Limit::Size),
            }
        }
        self.entries.extend_from_slice(rest);
        Ok(())
    }

    /// Appends the encoding: each entry is the gap from the last molecule, with a bit for "a count follows".
    #[inline]
    pub fn write(&self, output: &mut Vec<u8>) {
        put(output, self.rules.into());
        put(output, self.entries.len() as u64);
        let mut last = 0;
        for &Entry { molecule, count } in &self.entries {
            put(
                output,
                u64::from(molecule - last) << 1 | u64::from(count > 1),
            );
            if count > 1 {
                put(output, count.into());
            }
            last = molecule;
        }
    }

    /// Makes this the bag at the start of `input`.
    pub fn read(&mut self, input: &mut Input) {
        self.entries.clear();
        self.rules = read_each(input, |entry| self.entries.push(entry));
    }
}

/// Passes each entry of the bag at the start of `input` to `each`, and gives its rules.
#[inline]
pub(super) fn read_each(input: &mut Input, mut each: impl FnMut(Entry)) -> RuleSet {
    let rules = input.number() as RuleSet;
    let mut molecule = 0;
    for _ in 0..input.number() {
        let word = input.number();
        molecule += (word >> 1) as u32;
        let count = if word & 1 == 1 {
            input.number() as u32
        } else {
            1
        };
        each(Entry { molecule, count });
    }
    rules
}
