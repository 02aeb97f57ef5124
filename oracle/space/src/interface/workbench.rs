//! What the workbench needs from a calculus.

use std::any::Any;

use lmno_budget::{Budget, Limit};
pub use lmno_congruence::decide::Prover;
use lmno_figures::tree::Phrase;
use lmno_syntax::source::{Diagnostic, Source};

use super::claim::Claim;
use super::rivals::Rivals;
use super::system::{Key, Move, System};
use crate::{Calculus, Error};

/// Says whether a state, by its key, holds what a head describes.
pub type Probe<'a> = Box<dyn Fn(&[u8], &Budget) -> Result<bool, Limit> + 'a>;

/// A checked step, and the program in the state that it leads to.
pub type Taken<P = Box<dyn Workbench>> = (Box<dyn Claim>, P);

/// What the workbench needs from a calculus, beyond its transition system.
pub trait Workbench: System + Any {
    /// The initial state as its author wrote it, or as the steps that led to it left it.
    ///
    /// Only `with_rules` are the rules in its membranes shown.
    fn shown(&self, with_rules: bool, budget: &Budget) -> Result<Phrase, Error>;

    /// Takes each of these moves from the initial state. The programs that result have this one's keys.
    fn take(&self, moves: &[Move], budget: &Budget) -> Result<Vec<Taken>, Error>;

    /// The program in any of its states, written from the key alone.
    fn at(&self, state: &[u8]) -> Result<Box<dyn Workbench>, Error>;

    /// A finding for each rule of the initial state.
    fn why_not(&self, budget: &Budget) -> Result<Vec<Finding>, Error>;

    /// Each warning with a short name for its kind, such as `never-fires`.
    fn warnings(&self, budget: &Budget) -> Vec<(&'static str, Diagnostic)>;

    /// What looks for this head at the top level of a state.
    fn probe(&self, head: &Source) -> Result<Probe<'_>, Error>;

    /// For a pattern that matched no state, a warning if it needs something that none of them has.
    fn lack(&self, pattern: &Source, census: &Census, budget: &Budget) -> Option<Diagnostic>;

    /// The top-level rules of this program and `other`, to be tried on processes over the atoms and membranes of `over`, or else of those rules.
    fn rivals<'a>(
        &'a self,
        other: &'a dyn Workbench,
        over: Option<&Source>,
    ) -> Result<Box<dyn Rivals + 'a>, Error>;
}

impl dyn Workbench {
    /// The program as its own calculus holds it, if that is a `T`.
    pub fn downcast<T: Workbench>(&self) -> Option<&T> {
        (self as &dyn Any).downcast_ref()
    }

    /// The same for a program that is to be compared with a `T`.
    pub(crate) fn comparable<T: Workbench>(&self) -> Result<&T, Error> {
        self.downcast().ok_or_else(|| {
            Error::Input("rules of these two calculi cannot be compared with each other".into())
        })
    }
}

/// The states in which a pattern was looked for.
pub struct Census<'a> {
    pub count: usize,
    /// The key of each, unless a limit is reached.
    pub state: &'a dyn Fn(usize) -> Option<Key>,
    /// Whether the program has no other state.
    pub is_all: bool,
    /// Whether the property says no more than that the pattern does not occur.
    pub absence_is_claimed: bool,
}

impl Census<'_> {
    /// The numbers of a sample that is spread over the states, and of the rest.
    pub(crate) fn split(&self) -> [impl Iterator<Item = usize>; 2] {
        let stride = self.count / 2_000 + 1;
        [true, false].map(|side| (0..self.count).filter(move |at| (at % stride == 0) == side))
    }
}

/// The warning that no state has what `pattern` needs.
pub(crate) fn lacking(pattern: &Source, need: &str, nearest: Option<String>) -> Diagnostic {
    let text = pattern.text();
    let span = text.len() - text.trim_start().len()..text.trim_end().len();
    let warning = Diagnostic::warning(format!("this pattern cannot match: no state has {need}"));
    let warning = warning.label(span, "");
    nearest.into_iter().fold(warning, Diagnostic::note)
}

/// Whether one of these names may be a slip for the other.
pub fn resemble(a: &str, b: &str) -> bool {
    let [a, b] = [a, b].map(|name| name.trim_matches(['"', '\'']).to_lowercase());
    let length = a.chars().count().min(b.chars().count());
    a == b || (3..100).contains(&length) && strsim::osa_distance(&a, &b) <= 1 + length / 7
}

/// Whether one rule fires, and if not, why.
pub struct Finding {
    pub rule: Phrase,
    /// The membrane that holds it, unless it is at the top.
    pub place: Option<Phrase>,
    pub fires: Result<bool, Limit>,
    /// The premise that stops it, in a sentence.
    pub reason: String,
    /// Terms that go with the reason, each with a caption.
    pub exhibits: Vec<(String, Phrase)>,
    /// What the checker has confirmed of it.
    pub claims: Vec<Box<dyn Claim>>,
}

/// What a proof of congruence may use, and who looks for it.
pub struct Method<'a> {
    pub by: Option<Prover>,
    /// The names of rules, in any case.
    pub without: Vec<&'a str>,
    /// Assumed laws, each as `P == Q`.
    pub with: Vec<&'a Source>,
}

/// The answer to a proposed law.
pub enum Law {
    /// A proof of its generic instance.
    Derived(Box<dyn Claim>),
    /// A smallest instance whose sides differ.
    Refuted {
        calculus: Calculus,
        theta: Vec<(String, Phrase)>,
        sides: [Phrase; 2],
        difference: String,
    },
}
