//! The rules of a membrane, sorted by how their steps are found.

use crate::machine::Machine;
use crate::molecule::Reach;
use crate::rules::{NO_HISTORY, RuleCopy};

/// A set of rules, apart from their histories.
#[derive(Default)]
pub struct SortedRules {
    pub number: u32,
    /// The rules that take one molecule, and whose steps depend on nothing else.
    pub solo: Vec<RuleCopy>,
    /// The other rules that match part by part, each with the number of its first component.
    pub joined: Vec<(RuleCopy, usize)>,
    /// How many components those have in all.
    pub components: usize,
    /// The rules that must see the whole bag.
    pub global: Vec<RuleCopy>,
    /// What the solo and joined rules can see.
    pub reach: Reach,
}

impl SortedRules {
    pub fn new(number: u32, codes: &[u32], machine: &Machine) -> SortedRules {
        let mut sorted = SortedRules {
            number,
            ..SortedRules::default()
        };
        for &code in codes {
            let history = NO_HISTORY;
            let rule = RuleCopy { code, history };
            let code = machine.code(rule);
            match code.components.len() {
                0 => {
                    sorted.global.push(rule);
                    continue;
                }
                1 if !code.asks_stability && !code.has_uniq => sorted.solo.push(rule),
                count => {
                    sorted.joined.push((rule, sorted.components));
                    sorted.components += count;
                }
            }
            sorted.reach = sorted.reach.union(code.reach);
        }
        sorted
    }
}
