//! Questions about rules, in any calculus: why one does not fire, what to beware of, what holds
//! of the reachable states, and whether two rule sets agree.

pub(crate) mod compare;
pub(crate) mod properties;

use lmno_semantics::budget::{Budget, Limit};
use lmno_semantics::source::{Diagnostic, Source};

use crate::claim::Claim;
use crate::program::Loaded;
use crate::system::System;
use crate::tree::Phrase;
use crate::{Calculus, Error, Options, Program, dhl, input, lmntal};

/// Says whether a state, by its key, holds what a head describes.
pub(crate) type Probe<'a> = Box<dyn Fn(&[u8], &Budget) -> Result<bool, Limit> + 'a>;

/// What the workbench needs from a calculus, beyond its transition system.
pub(crate) trait Workbench {
    /// A finding for each rule of the initial state.
    fn why_not(&self, budget: &Budget) -> Result<Vec<Finding>, Error>;

    /// Each warning with a short name for its kind, such as `never-fires`.
    fn warnings(&self, budget: &Budget) -> Vec<(&'static str, Diagnostic)>;

    /// What looks for this head at the top level of a state.
    fn probe(&self, head: &Source) -> Result<Probe<'_>, Error>;

    /// Whether the program has a rule at the top level.
    fn has_rules(&self) -> bool;

    /// The program's top-level rules on another process.
    fn with_process(&self, process: &Source) -> Result<Box<dyn System>, Error>;
}

/// Whether one rule fires, and if not, why.
pub(crate) struct Finding {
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

/// Small processes, each once up to ≡, by their number of atoms and membranes.
pub(crate) trait Enumeration {
    /// What they are made of, such as `a/0`.
    fn signature(&self) -> Vec<String>;

    /// The source text of those of the next size, from 0 up.
    fn next_size(
        &mut self,
        budget: &Budget,
    ) -> Result<Box<dyn Iterator<Item = String> + '_>, Limit>;
}

/// The answer to a proposed law.
pub(crate) enum Law {
    /// A proof of its generic instance.
    Derived(Box<dyn Claim>),
    /// A smallest instance whose sides differ.
    Refuted {
        theta: Vec<(String, Phrase)>,
        sides: [Phrase; 2],
        difference: String,
    },
}

/// The small processes over the atoms and membranes of `over`, or else of the rules of two programs.
pub(crate) fn enumeration(
    programs: [&Program; 2],
    over: Option<&Source>,
) -> Result<Box<dyn Enumeration>, Error> {
    match programs.map(|program| &program.loaded) {
        [Loaded::Lmntal(old), Loaded::Lmntal(new)] => lmntal::enumeration([old, new], over),
        [Loaded::Dhl(old), Loaded::Dhl(new)] => dhl::enumeration([old, new], over),
        _ => Err(Error::Input(
            "DHLMNtal rules can be compared only with each other".into(),
        )),
    }
}

/// Derives or refutes the law `left ≡ right`, and says in which calculus.
pub(crate) fn law(
    left: &Source,
    right: &Source,
    options: &Options,
) -> Result<(Calculus, Law), Error> {
    let calculus = input::calculus(left, options)
        .or(input::calculus(right, options))
        .unwrap_or(Calculus::Lmntal);
    let law = match calculus {
        Calculus::Dhlmntal => dhl::law(left, right, &options.budget())?,
        _ => lmntal::law(left, right, calculus, &options.budget())?,
    };
    Ok((calculus, law))
}
