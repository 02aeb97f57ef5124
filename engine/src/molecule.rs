//! A stored molecule, and how much of one a search can see. [`state`](crate::state) has the encoding.

use std::borrow::Borrow;
use std::sync::atomic::AtomicBool;

use crate::label::Label;

/// An encoding, and what is known of it without reading it.
pub struct Molecule {
    pub bytes: Box<[u8]>,
    pub summary: Summary,
    /// Set once a counted step has been found inside it.
    pub restless: AtomicBool,
}

/// Facts about a molecule.
#[derive(Clone, Copy, Default)]
pub struct Summary {
    pub labels: Layers,
    /// Its nodes at every depth.
    pub size: u32,
    /// Whether it holds a rule or a connector, so that it may take steps alone.
    pub lively: bool,
    /// Whether it is one membrane that no link leaves.
    pub is_membrane: bool,
}

/// The bits of the labels of some nodes: the outermost ones, and those inside them.
#[derive(Clone, Copy, Default)]
pub struct Layers {
    pub outer: u64,
    pub inner: u64,
}

impl Layers {
    pub fn add(&mut self, label: Label, is_outermost: bool) {
        match is_outermost {
            true => self.outer |= label.bit(),
            false => self.inner |= label.bit(),
        }
    }

    #[inline]
    pub fn covers(self, other: Layers) -> bool {
        other.outer & !self.outer | other.inner & !self.inner == 0
    }
}

impl Borrow<[u8]> for Molecule {
    fn borrow(&self) -> &[u8] {
        &self.bytes
    }
}

/// What a search can see. The molecules beyond it stay packed.
#[derive(Clone, Copy, Default, PartialEq)]
pub struct Reach {
    /// The bits of the labels at which it can enter a molecule.
    pub labels: u64,
    /// How many levels of membranes it looks into, its own included.
    pub depth: u32,
    /// How many copies of one molecule it can take.
    pub copies: u32,
}

impl Reach {
    pub const ALL: Reach = Reach {
        labels: u64::MAX,
        depth: u32::MAX,
        copies: u32::MAX,
    };

    pub fn union(self, other: Reach) -> Reach {
        Reach {
            labels: self.labels | other.labels,
            depth: self.depth.max(other.depth),
            copies: self.copies.max(other.copies),
        }
    }
}
