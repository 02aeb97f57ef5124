//! What the stored claims of all calculi share: a table of terms, and numbers as text.

use std::cell::Cell;

use lmno_budget::{Budget, Limit};
use serde::Deserialize;
use serde_json::value::RawValue;

use crate::error::{Checked, wrong};
use crate::name::Integer;
use crate::spelling::MAX_DIGITS;

pub fn parse<'a, T: Deserialize<'a>>(json: &'a RawValue) -> Checked<T> {
    serde_json::from_str(json.get()).or_else(wrong)
}

pub fn integer(digits: &str) -> Checked<Integer> {
    if digits.len() > 2 * MAX_DIGITS {
        return Err(Limit::Size.into());
    }
    digits.parse().or_else(|_| wrong("a number is malformed"))
}

/// Terms, each made of earlier ones, so that none is cyclic.
///
/// A few entries can spell a term of any size. So each has a size, of one for every 32 bytes that
/// it would take if nothing were shared, and past a limit on that the answer is "undecided".
pub struct Table<T> {
    terms: Vec<(T, usize)>,
    /// The size of the entry being read.
    size: Cell<usize>,
    most: usize,
}

impl<T: Clone> Table<T> {
    pub fn read<'a, E: Deserialize<'a>>(
        entries: &[&'a RawValue],
        most: usize,
        budget: &Budget,
        read: impl Fn(E, &Table<T>) -> Checked<T>,
    ) -> Checked<Table<T>> {
        let (terms, size) = (Vec::new(), Cell::new(0));
        let mut table = Table { terms, size, most };
        for (index, entry) in entries.iter().enumerate() {
            budget.check()?;
            table.size.set(entry.get().len().div_ceil(32));
            let term = parse(entry).and_then(|entry| read(entry, &table));
            let term = term.map_err(|error| error.within(format_args!("term {index}")))?;
            table.terms.push((term, table.size.get()));
        }
        Ok(table)
    }

    pub fn get(&self, index: usize) -> Checked<T> {
        match self.terms.get(index) {
            Some((term, _)) => Ok(term.clone()),
            None => wrong(format_args!("term {index} is used before it is defined")),
        }
    }

    /// A term that the entry being read refers to.
    pub fn part(&self, index: usize) -> Checked<T> {
        let term = self.get(index)?;
        self.size.set(self.size.get() + self.terms[index].1);
        match self.size.get() > self.most {
            true => Err(Limit::Size.into()),
            false => Ok(term),
        }
    }
}
