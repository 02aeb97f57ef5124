//! Questions beyond steps, in any calculus: congruence, laws, what holds of the reachable states,
//! and whether two rule sets, or two semantics, agree.

pub mod compare;
pub mod properties;
pub mod temporal;
pub mod verdict;

use lmno_syntax::source::Source;

use crate::interface::claim::Decision;
use crate::interface::contrast::{Among, Contrast};
use crate::interface::workbench::{Law, Method};
use crate::options::SWITCHES;
use crate::{Calculus, Error, Options, calculi};

/// `options`, with the calculus that either side's name asks for.
pub fn for_both(left: &Source, right: &Source, options: &Options) -> Options {
    let calculus = calculi::chosen(left, options).or(calculi::chosen(right, options));
    options.with(|options| options.calculus = calculus)
}

/// Decides `left ≡ right`, with a proof by `method`.
pub fn equiv(
    left: &Source,
    right: &Source,
    method: &Method,
    options: &Options,
) -> Result<Decision, Error> {
    let options = for_both(left, right, options);
    (calculi::row(options.calculus).equiv)(left, right, method, &options)
}

/// Derives or refutes the law `left ≡ right`.
pub fn law(
    left: &Source,
    right: &Source,
    method: &Method,
    options: &Options,
) -> Result<Law, Error> {
    let options = for_both(left, right, options);
    (calculi::row(options.calculus).law)(left, right, method, &options)
}

/// `options` with each of two semantics, which is named by a calculus and its switches: `qlmntal,anchor-membranes`.
pub fn semantics(names: [&str; 2], options: &Options) -> Result<[Options; 2], Error> {
    let read = |name: &str| {
        let unknown = |word: &str, what: &str, known: Vec<&str>| {
            Error::Input(format!(
                "`{word}` in `{name}` is no {what}; there are {}",
                known.join(", ")
            ))
        };
        let (mut words, mut options) = (name.split(',').map(str::trim), options.clone());
        let first = words.next().unwrap_or_default();
        let calculus = calculi::all().find(|calculus| calculus.name() == first);
        let names = || calculi::all().map(Calculus::name).collect();
        options.calculus = Some(calculus.ok_or_else(|| unknown(first, "calculus", names()))?);
        for word in words {
            let switch = SWITCHES.iter().find(|(name, _)| *name == word);
            let names = || SWITCHES.iter().map(|(name, _)| *name).collect();
            *switch.ok_or_else(|| unknown(word, "switch", names()))?.1(&mut options) = true;
        }
        Ok::<_, Error>(options)
    };
    let mut both = [read(names[0])?, read(names[1])?];
    let [a, b] = both
        .each_mut()
        .map(|own| (own.calculus, SWITCHES.map(|(_, switch)| *switch(own))));
    match a == b {
        true => Err(Error::Input(format!(
            "`{}` and `{}` are the same semantics",
            names[0], names[1]
        ))),
        false => Ok(both),
    }
}

/// The first of these programs or states on which the two [`semantics`] take different steps.
pub fn contrast(semantics: [&Options; 2], among: Among) -> Result<Contrast, Error> {
    let [a, b] = semantics.map(|options| {
        let row = calculi::row(options.calculus);
        let refusal = || {
            format!(
                "{} has no switch, and no program in common with another calculus",
                row.calculus
            )
        };
        row.contrast.ok_or_else(|| Error::Input(refusal()))
    });
    a.and(b)?(semantics, among)
}
