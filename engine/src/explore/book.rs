//! The rules of a membrane, sorted by how their steps are found.

use crate::machine::Machine;
use crate::rules::{NO_HISTORY, RuleCopy};
use crate::state::Reach;

/// A set of rules, apart from their histories.
#[derive(Default)]
pub struct Book {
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

impl Book {
    pub fn new(number: u32, codes: &[u32], machine: &Machine) -> Book {
        let mut book = Book {
            number,
            ..Book::default()
        };
        for &code in codes {
            let history = NO_HISTORY;
            let rule = RuleCopy { code, history };
            let code = machine.code(rule);
            match code.components.len() {
                0 => {
                    book.global.push(rule);
                    continue;
                }
                1 if !code.looks_deeper() && !code.has_uniq => book.solo.push(rule),
                count => {
                    book.joined.push((rule, book.components));
                    book.components += count;
                }
            }
            book.reach = book.reach.union(code.reach);
        }
        book
    }
}
