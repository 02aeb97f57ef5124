//! The texts of many states, put together from those of their molecules.

use std::rc::Rc;

use lmno_budget::deeper;
use lmno_kernel::program::Program;
use rustc_hash::FxHashMap;

use crate::graph::{Graph, ROOT};
use crate::machine::Machine;
use crate::rules::NO_RULES;
use crate::state::{Bag, Entry, MoleculeId};
use crate::write::write;

/// Prints a state without its rules, in the same way for all that are congruent.
pub type Print<'a> = &'a (dyn Fn(Program) -> String + Sync);

/// A text, and whether it shows the name of a link or a hyperlink, which another text might use too.
type Text = (Rc<str>, bool);

pub struct Texts<'a> {
    machine: &'a Machine,
    print: Print<'a>,
    /// `None` for a molecule that cannot be put together.
    known: FxHashMap<MoleculeId, Option<Text>>,
}

/// Whether a word of `text` begins as the name of a link or a hyperlink does.
fn shows_names(text: &str) -> bool {
    let mut words = text.split(|c: char| !c.is_alphanumeric());
    words.any(|word| word.starts_with(char::is_uppercase))
}

impl<'a> Texts<'a> {
    pub fn new(machine: &'a Machine, print: Print<'a>) -> Texts<'a> {
        let known = FxHashMap::default();
        Texts {
            machine,
            print,
            known,
        }
    }

    /// The text of a state, with its molecules in alphabetical order if their names cannot clash.
    pub fn state(&mut self, state: &Bag) -> String {
        match self.joined(state).filter(|(text, _)| !text.is_empty()) {
            Some((text, _)) => text,
            None => (self.print)(write(self.machine, &state.graph(self.machine))),
        }
    }

    fn joined(&mut self, bag: &Bag) -> Option<(String, bool)> {
        let (mut texts, mut named) = (Vec::new(), 0);
        for entry in &bag.entries {
            let (text, shows_names) = self.molecule(entry.molecule)?;
            named += entry.count * u32::from(shows_names);
            (named <= 1).then_some(())?;
            texts.extend(std::iter::repeat_n(text, entry.count as usize));
        }
        texts.sort_unstable();
        Some((texts.join(", "), named > 0))
    }

    fn molecule(&mut self, molecule: MoleculeId) -> Option<Text> {
        if let Some(known) = self.known.get(&molecule) {
            return known.clone();
        }
        let (machine, mut bag) = (self.machine, Bag::default());
        let text = match machine.molecules[molecule].as_membrane(machine, &mut bag) {
            Some(label) => deeper(|| self.joined(&bag)).and_then(|(inside, shows_names)| {
                let mut empty = Graph::new();
                empty.add(ROOT, label.into(), 0);
                let empty = (self.print)(write(machine, &empty));
                Some((
                    format!("{}{inside}}}", empty.strip_suffix('}')?).into(),
                    shows_names,
                ))
            }),
            None => {
                (bag.rules, bag.entries) = (NO_RULES, vec![Entry { molecule, count: 1 }]);
                let text = (self.print)(write(machine, &bag.graph(machine)));
                Some((text.as_str().into(), shows_names(&text)))
            }
        };
        self.known.insert(molecule, text.clone());
        text
    }
}
