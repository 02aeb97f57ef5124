//! States as multisets of interned molecules.
//!
//! A molecule is a set of atoms and membranes, side by side, that links and hyperlinks hold
//! together and that none leaves. Its canonical encoding is interned, so two
//! molecules are congruent exactly when they have the same number. The molecules
//! inside a membrane are numbered first, and its encoding lists their numbers.
//!
//! An encoding is a series of variable-length integers:
//!
//! ```text
//! piece  = record* 0 count piece*
//! record = label parent (bag | value? link*)
//! value  = number | hyperlink attribute?    the attribute comes with the first end
//! bag    = rules entry* 0
//! ```

mod bag;
mod canon;
mod ledger;
mod pack;
mod spread;
mod unpack;

pub use self::bag::{Bag, Change, Entry};
pub use self::pack::Packer;
pub use self::unpack::Unpacker;

use crate::label::Label;
use crate::machine::Machine;
use crate::molecule::{Molecule, Summary};
use crate::rules::NO_RULES;

/// The number of a molecule.
pub type MoleculeId = u32;

impl Summary {
    /// Counts in the rules and molecules of a membrane's encoded bag.
    fn add_bag(&mut self, bag: &[u8], machine: &Machine) {
        let rules = bag::read_each(&mut Input(bag), |entry| {
            let inner = &machine.molecules[entry.molecule].summary;
            self.size = self
                .size
                .saturating_add(inner.size.saturating_mul(entry.count));
            self.labels.inner |= inner.labels.outer | inner.labels.inner;
            self.lively |= inner.lively;
        });
        self.lively |= rules != NO_RULES || machine.system != NO_RULES;
    }
}

impl Molecule {
    /// If it is one membrane that no link leaves: its label, with its contents put in `bag`.
    pub fn as_membrane(&self, machine: &Machine, bag: &mut Bag) -> Option<Label> {
        let mut input = Input(self.summary.is_membrane.then_some(&self.bytes)?);
        let (label, _) = machine.labels.at(input.number() as u32);
        input.number();
        bag.read(input.0);
        Some(label)
    }
}

/// How many nodes `entries` stand for.
pub fn size(entries: &[Entry], machine: &Machine) -> u64 {
    let each = |entry: &Entry| machine.molecules[entry.molecule].summary.size;
    entries
        .iter()
        .map(|entry| u64::from(each(entry)) * u64::from(entry.count))
        .sum()
}

/// Appends `number`, seven bits to a byte.
#[inline(always)]
fn put(output: &mut Vec<u8>, mut number: u64) {
    while number >= 0x80 {
        output.push(number as u8 | 0x80);
        number >>= 7;
    }
    output.push(number as u8);
}

/// What is left to read of an encoding.
struct Input<'a>(&'a [u8]);

impl Input<'_> {
    #[inline(always)]
    fn number(&mut self) -> u64 {
        let (mut number, mut shift) = (0, 0);
        while let [byte, rest @ ..] = self.0 {
            self.0 = rest;
            if *byte < 0x80 {
                return number | u64::from(*byte) << shift;
            }
            number |= u64::from(byte & 0x7f) << shift;
            shift += 7;
        }
        number
    }
}
