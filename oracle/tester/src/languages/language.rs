//! What the tester needs from a calculus, beyond its transition system.

use lmno_space::Options;

use crate::reference::Reference;
use crate::subject::Subject;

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
    fn smaller(&self, subject: &Subject, state: Option<&str>) -> Box<dyn Iterator<Item = Subject>>;

    /// What the program is made of.
    fn profile(&self, subject: &Subject) -> Profile;

    /// What the steps of the program's state space have put to work.
    fn exercised(&self, reference: &Reference) -> Exercised;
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
