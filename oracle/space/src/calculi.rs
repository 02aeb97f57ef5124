//! The table of calculi. To add one, implement the traits of [`interface`](crate::interface) and give it a row.

use lmno_figures::definition::{Definition, Rulebook};
use lmno_kernel::certificate::Claim as Verified;
use lmno_syntax::source::Source;

use crate::interface::claim::{Claim, Decision};
use crate::interface::contrast::{Among, Contrast};
use crate::interface::workbench::{Law, Method, Workbench};
use crate::{Calculus, Error, Options, dhl, lmntal};

type Boxed<T> = Result<Box<T>, Error>;
type Contrasting = fn([&Options; 2], Among) -> Result<Contrast, Error>;

/// What can be done in a calculus before there is a program.
pub(crate) struct Row {
    pub calculus: Calculus,
    /// The end of a file's name that selects it, in lower case.
    pub extension: Option<&'static str>,
    pub definitions: &'static [Definition],
    pub load: fn(&Source, &Options) -> Boxed<dyn Workbench>,
    pub equiv: fn(&Source, &Source, &Method, &Options) -> Result<Decision, Error>,
    pub law: fn(&Source, &Source, &Method, &Options) -> Result<Law, Error>,
    /// `None` if it has one semantics, and no program in common with another calculus.
    pub contrast: Option<Contrasting>,
}

const LMNTAL: Row = Row {
    calculus: Calculus::Lmntal,
    extension: None,
    definitions: lmntal::DEFINITIONS,
    load: lmntal::load,
    equiv: lmntal::equiv,
    law: lmntal::law,
    contrast: Some(lmntal::contrast),
};

/// The first row also reads what names no calculus, and finds out from the text whether it is quantified.
static CALCULI: [Row; 3] = [
    LMNTAL,
    Row {
        calculus: Calculus::Qlmntal,
        ..LMNTAL
    },
    Row {
        calculus: Calculus::Dhlmntal,
        extension: Some(".dhl"),
        definitions: dhl::DEFINITIONS,
        load: dhl::load,
        equiv: dhl::equiv,
        law: dhl::law,
        contrast: None,
    },
];

pub(crate) fn row(calculus: Option<Calculus>) -> &'static Row {
    let named = CALCULI.iter().find(|row| Some(row.calculus) == calculus);
    named.unwrap_or(&CALCULI[0])
}

/// A claim that the kernel has read and accepted, ready to be shown.
pub(crate) fn presented(claim: Verified) -> Box<dyn Claim> {
    match claim {
        Verified::Steps(steps) => Box::new(lmntal::StepsClaim(steps, Default::default())),
        Verified::Refutation(refutation) => {
            Box::new(lmntal::RefutationClaim(*refutation, Default::default()))
        }
        Verified::Congruence(semantics, proved) => {
            Box::new(lmntal::CongruenceClaim { semantics, proved })
        }
        Verified::Assuming(semantics, proved) => {
            Box::new(lmntal::AssumingClaim { semantics, proved })
        }
        Verified::RuleCongruence(rules) => Box::new(rules),
        Verified::Dhlmntal(judgements) => Box::new(dhl::Proofs(judgements)),
    }
}

/// Every calculus.
pub fn all() -> impl Iterator<Item = Calculus> {
    CALCULI.iter().map(|row| row.calculus)
}

/// The calculus that the options or the file's name ask for, if they do.
pub fn chosen(source: &Source, options: &Options) -> Option<Calculus> {
    let name = source.name().to_ascii_lowercase();
    let selected = |row: &&Row| row.extension.is_some_and(|end| name.ends_with(end));
    let by_name = CALCULI.iter().find(selected).map(|row| row.calculus);
    options.calculus.or(by_name)
}

/// The name and the rules of a calculus, for the figures.
pub fn rulebook(calculus: Calculus) -> Rulebook {
    Rulebook {
        name: calculus.name(),
        definitions: row(Some(calculus)).definitions,
    }
}
