//! Directed HyperFlatLMNtal behind the interfaces that the commands use.

mod claim;
mod congruences;
mod definitions;
mod law;
mod phrase;
mod rivals;
mod stages;
mod stored;
mod system;
mod trees;
mod workbench;

pub(crate) use claim::Proofs;
pub(crate) use congruences::equiv;
pub(crate) use definitions::DEFINITIONS;
pub(crate) use law::law;
pub use phrase::phrase;
pub(crate) use workbench::load;
