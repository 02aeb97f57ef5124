//! A stored molecule, and how much of one a search can see. [`state`](crate::state) has the encoding.

use std::borrow::Borrow;

/// An encoding, and what is known of it without reading it.
pub struct Molecule {
    pub bytes: Box<[u8]>,
    pub summary: Summary,
}

/// Facts about a molecule.
#[derive(Clone, Copy, Default)]
pub struct Summary {
    /// The bits of the labels of its outermost nodes.
    pub labels: u64,
    /// Its nodes at every depth.
    pub size: u32,
    /// Whether it holds a rule or a connector, so that it may take steps alone.
    pub lively: bool,
}

impl Borrow<[u8]> for Molecule {
    fn borrow(&self) -> &[u8] {
        &self.bytes
    }
}

/// What a search can see. The molecules beyond it stay packed.
#[derive(Clone, Copy, Default)]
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
