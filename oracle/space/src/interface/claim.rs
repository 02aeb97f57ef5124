//! Statements that the checker has accepted.

use lmno_budget::Limit;
use lmno_figures::tree::{Detail, Phrase, Section};
use lmno_kernel::check::CheckError;
use rustc_hash::FxHashMap;

use crate::{Calculus, Error};

/// Derivations, each built when it is asked for.
pub type Sections<'a> = Box<dyn Iterator<Item = Section> + 'a>;

/// Rules and states, each written when it is asked for.
pub type Trace<'a> = Box<dyn DoubleEndedIterator<Item = (Phrase, Phrase)> + 'a>;

/// One statement with its proof. Only a function that runs the checker makes one.
pub trait Claim: Send + Sync {
    fn calculus(&self) -> Calculus;

    /// What is proved, one line for each judgement, with the rules that it assumes.
    fn statements(&self) -> Vec<String>;

    /// The derivations, for the renderers.
    fn sections(&self, detail: Detail) -> Sections<'_>;

    /// For each step that counts, its rule as written, and the state that it and the silent steps after it lead to.
    fn trace(&self) -> Trace<'_> {
        Box::new(std::iter::empty())
    }

    /// The JSON object from which the calculus's reader checks and rebuilds this claim.
    fn to_json(&self) -> String;
}

/// The answer to a question of congruence.
pub enum Decision {
    Yes(Box<dyn Claim>),
    /// What tells the two sides apart.
    No(String),
}

/// Gives each step of a claim its title, in order. States are told apart by any number.
pub struct Titles {
    is_fan: bool,
    /// How many steps have been counted, and the state at which the last step ended.
    number: usize,
    at: usize,
    /// For each state, the number of the step that first reached it.
    reached: FxHashMap<usize, usize>,
}

impl Titles {
    /// The titles for steps from `start` on, of which those that count have these `sources`.
    pub fn new(start: usize, mut sources: impl ExactSizeIterator<Item = usize>) -> Titles {
        let first = sources.next();
        Titles {
            is_fan: sources.len() > 0 && sources.all(|from| Some(from) == first),
            number: 0,
            at: start,
            reached: FxHashMap::from_iter([(start, 0)]),
        }
    }

    /// The title of the next step.
    pub fn next(&mut self, from: usize, to: usize, silent: bool) -> String {
        self.number += usize::from(!silent);
        let (number, jumps) = (self.number, std::mem::replace(&mut self.at, to) != from);
        let earlier = self.reached.get(&from).copied();
        self.reached.entry(to).or_insert(number);
        match earlier {
            _ if silent => "Silent step".to_owned(),
            _ if self.is_fan => format!("Successor {number}"),
            Some(0) if jumps => format!("Step {number}, from the start"),
            Some(earlier) if jumps => format!("Step {number}, after step {earlier}"),
            _ => format!("Step {number}"),
        }
    }
}

/// The checker's verdict on a derivation that lmno built: to reject one is a fault of lmno's.
pub fn own(error: CheckError) -> Error {
    match error {
        CheckError::Undecided(limit) => limit.into(),
        CheckError::Rejected(why) => Error::Internal(format!(
            "the checker rejects a derivation that lmno built: {why}"
        )),
    }
}

/// Why a transition was not found a second time: the limit that ended the search, or else a fault of lmno's.
pub fn lost(limit: Option<Limit>) -> Error {
    let fault = || Error::Internal("a transition that was found cannot be found again".into());
    limit.map_or_else(fault, Error::from)
}

/// The congruence rules that `names` stand for, in any case, among those of a calculus.
pub fn rules_named(names: &[&str], rules: &[&'static str]) -> Result<Vec<&'static str>, Error> {
    let known = |name: &&str| {
        let rule = rules.iter().find(|rule| rule.eq_ignore_ascii_case(name));
        rule.copied().ok_or_else(|| {
            Error::Input(format!(
                "there is no congruence rule called {name}; the rules are {}",
                rules.join(", ")
            ))
        })
    };
    names.iter().map(known).collect()
}
