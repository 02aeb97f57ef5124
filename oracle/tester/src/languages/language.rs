//! What the tester needs from a calculus, beyond its transition system.

use lmno_space::Options;

use crate::reference::Reference;
use crate::subject::Subject;
use crate::verdict::Outcome;

/// Making programs, and making them smaller.
pub(crate) trait Language: Sync {
    /// The names of the features that programs can have.
    fn features(&self) -> Vec<&'static str>;

    /// A well-formed program that depends on nothing but the arguments.
    fn generate(&self, seed: u64, selection: &Selection) -> Subject;

    /// Every program of at most this size, smallest first.
    fn enumerate(&self, size: usize, selection: &Selection) -> Vec<Subject>;

    /// A congruent program, written differently.
    fn rewrite(&self, subject: &Subject, seed: u64, selection: &Selection) -> Option<Subject>;

    /// Well-formed programs that are smaller in some well-founded order, the boldest first.
    /// `state` is where the engine went wrong, with the rules left out.
    fn smaller(&self, subject: &Subject, state: Option<&str>) -> Candidates;

    /// What a failure comes down to, as far as the oracle can see.
    fn fault(&self, _reference: &Reference, _outcome: &Outcome) -> Fault {
        Fault::default()
    }

    /// What the program is made of.
    fn profile(&self, subject: &Subject) -> Profile;

    /// What the steps of the program's state space have put to work.
    fn exercised(&self, reference: &Reference) -> Exercised;
}

/// Gives the programs that come of one edit. Most edits are passed over, and then cost nothing.
pub(crate) type Edit = Box<dyn FnOnce() -> Vec<Subject> + Send>;

pub(crate) type Candidates = Box<dyn Iterator<Item = Edit> + Send>;

/// An edit that has been made already.
pub(super) fn made(subject: Subject) -> Edit {
    Box::new(|| vec![subject])
}

/// What a failure must keep, beside its symptom, while it is shrunk.
#[derive(Debug, Default)]
pub(crate) struct Fault {
    /// How the engine's state differs from the right one, if it has one in its place.
    pub mistake: Option<Mistake>,
    /// The rule whose step is missing.
    pub rule: Option<String>,
    /// All the rules of the program. Rules that differ only in the names of their variables are written alike.
    pub rules: Vec<String>,
}

/// How one state differs from another, the slightest way first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Mistake {
    /// The same atoms are linked differently.
    Links,
    /// The same atoms lie at other depths.
    Depth,
    Atoms,
}

impl Fault {
    /// Whether this is still the fault that the program had `before` it was edited.
    /// The rule concerned is the same, or if that has gone, it is one that the edit has made.
    pub fn continues(&self, before: &Fault) -> bool {
        self.mistake == before.mistake
            && match (&self.rule, &before.rule) {
                (Some(new), Some(old)) if new != old => {
                    !self.rules.contains(old) && !before.rules.contains(new)
                }
                (new, old) => new.is_some() == old.is_some(),
            }
    }
}

/// The programs of the first `count` seeds.
#[cfg(test)]
pub(super) fn generated(language: &dyn Language, count: u64, without: &[String]) -> Vec<Subject> {
    let selection = Selection {
        without,
        options: &Options::default(),
    };
    (0..count)
        .map(|seed| language.generate(seed, &selection))
        .collect()
}

/// Which programs are wanted.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Selection<'a> {
    /// The features that they must not have.
    pub without: &'a [String],
    /// The calculus and the modes that they must all have.
    pub options: &'a Options,
}

/// What a program is made of.
#[derive(Clone, Debug, Default)]
pub(crate) struct Profile {
    pub features: Vec<&'static str>,
    /// The atoms in the process and the rules together.
    pub atoms: usize,
}

/// What one program has put to work.
#[derive(Clone, Debug, Default)]
pub struct Exercised {
    /// Its features.
    pub present: Vec<&'static str>,
    /// Those of them that took part in a step.
    pub fired: Vec<&'static str>,
    /// The rules of the calculus that its steps rest on.
    pub rules: Vec<&'static str>,
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_fault_stays_with_its_rule_and_its_kind_of_mistake() {
        let fault = |rules: &[&str], mistake| Fault {
            mistake,
            rule: rules.first().map(ToString::to_string),
            rules: rules.iter().map(ToString::to_string).collect(),
        };
        let before = fault(&["concerned", "other"], None);
        assert!(fault(&["concerned"], None).continues(&before));
        assert!(fault(&["edited", "other"], None).continues(&before));
        assert!(!fault(&["other"], None).continues(&before));
        assert!(!fault(&["edited", "concerned"], None).continues(&before));
        assert!(!fault(&[], None).continues(&before));
        assert!(!fault(&["concerned"], Some(Mistake::Atoms)).continues(&before));
    }
}
