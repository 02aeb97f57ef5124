//! Names for the terms, rules and conditions that are too long to stand in a tree.

use indexmap::IndexSet;

use super::escape::{Set, condition, listed, term};
use crate::tree::Phrase;

/// What is named, which decides the letter.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Sort {
    Rule,
    Process,
    Head,
    Condition,
}

const SORTS: [Sort; 4] = [Sort::Rule, Sort::Process, Sort::Head, Sort::Condition];

impl Sort {
    fn name(self, index: usize) -> Set {
        let (letter, number) = (
            [r"\rho", "P", "T", "C"][self as usize],
            (index + 1).to_string(),
        );
        Set::new(format!("{letter}_{{{number}}}"), 2 + number.len())
    }
}

pub struct Names {
    /// The columns of the page, and of the widest term that needs no name.
    width: usize,
    widest: usize,
    /// The texts that have names, by their [`Sort`].
    named: [IndexSet<String>; 4],
}

impl Names {
    pub fn new(width: usize, widest: usize) -> Names {
        let named = Default::default();
        Names {
            width,
            widest,
            named,
        }
    }

    /// A process or a rule, or its name if it is long.
    pub fn phrase(&mut self, phrase: &Phrase) -> Set {
        let sort = if phrase.is_rule() {
            Sort::Rule
        } else {
            Sort::Process
        };
        self.shortened(phrase.to_string(), sort)
    }

    /// The head of a rule, or its name.
    pub fn head(&mut self, head: &Phrase) -> Set {
        self.shortened(head.to_string(), Sort::Head)
    }

    /// A side condition, or its name.
    pub fn condition(&mut self, text: &str) -> Set {
        self.shortened(text.into(), Sort::Condition)
    }

    fn shortened(&mut self, text: String, sort: Sort) -> Set {
        let (set, widest) = match sort {
            Sort::Condition => (condition(&text), self.width * 3 / 5),
            _ => (term(&text), self.widest),
        };
        match set.width <= widest {
            true => set,
            false => sort.name(self.named[sort as usize].insert_full(text).0),
        }
    }

    /// A phrase where a line may break, or its name if it already has one.
    pub fn listed(&self, phrase: &Phrase) -> String {
        let text = phrase.to_string();
        let name = |sort: Sort| Some(sort.name(self.named[sort as usize].get_index_of(&text)?));
        let name = SORTS.into_iter().find_map(name);
        name.map_or_else(|| listed(&text, false), |name| format!("${}$", name.source))
    }

    /// Each name, and what it stands for.
    pub fn definitions(&self) -> impl Iterator<Item = (Set, String)> {
        SORTS
            .into_iter()
            .zip(&self.named)
            .flat_map(move |(sort, texts)| {
                texts.iter().enumerate().map(move |(index, text)| {
                    let broken = sort == Sort::Rule && text.len() + 12 > self.width;
                    (sort.name(index), listed(text, broken))
                })
            })
    }
}
