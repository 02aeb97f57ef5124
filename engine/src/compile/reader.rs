//! What is known of a program while it is being compiled.

use std::sync::Arc;

use lmno_kernel::name::Symbol;
use lmno_kernel::program::Semantics;
use lmno_kernel::rule::Rule;
use rustc_hash::FxHashMap;

use super::Code;
use crate::faults::Planted;
use crate::label::{Label, Labels};
use crate::rules::RuleSets;

/// Rules that a body can load.
#[derive(Clone)]
pub struct Module {
    pub name: Symbol,
    /// The label of the membranes with its name, which do not load it.
    pub namesake: Label,
    pub codes: Vec<u32>,
}

/// The names and rules met so far. A rule's body may hold rules, so reading and compiling call each other.
pub struct Reader {
    pub(super) semantics: Semantics,
    pub(super) fault: Planted,
    pub labels: Labels,
    pub codes: Vec<Code>,
    pub rules: Arc<RuleSets>,
    pub modules: Vec<Module>,
    /// How many names have been made up for instances.
    pub names: u32,
    /// The position in `codes` of each rule.
    pub(super) compiled: FxHashMap<Rule, u32>,
}

impl Reader {
    pub fn new(semantics: Semantics, fault: Planted) -> Reader {
        Reader {
            semantics,
            fault,
            labels: Labels::new(),
            codes: Vec::new(),
            rules: RuleSets::new(fault).into(),
            modules: Vec::new(),
            names: 0,
            compiled: FxHashMap::default(),
        }
    }
}
