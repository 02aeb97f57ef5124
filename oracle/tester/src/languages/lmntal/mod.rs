//! Generating, enumerating, rewriting and shrinking LMNtal and QLMNtal programs.

#[cfg(test)]
mod checked;
mod enumerate;
mod exercised;
mod feature;
mod generate;
#[cfg(test)]
mod laws;
mod repair;
mod rewrite;
mod smaller;
#[cfg(test)]
mod tests;

use lmno_kernel::program::Program;
use lmno_kernel::term::{Kind, Term};
use lmno_kernel::wellformed;
use lmno_space::Calculus;
use lmno_syntax::source::Source;
use lmno_syntax::{ProgramExt, parse, parse_program, print};
use proptest::strategy::Strategy;

use self::feature::{Feature, Features};
use self::repair::Repair;
use super::dice::{Dice, draw};
use super::language::{Exercised, Language, Profile, Selection};
use crate::reference::Reference;
use crate::subject::Subject;

/// LMNtal with QLMNtal.
pub(super) struct Lmntal;

fn read(subject: &Subject) -> Option<Program> {
    Some(parse_program(&subject.source).ok()?.program)
}

fn allowed(selection: &Selection) -> Features {
    let plain = selection.options.calculus == Some(Calculus::Lmntal);
    Features::without(selection.without)
        .keeping(|feature, _| !(plain && feature == Feature::Quantifiers))
}

fn fits(program: &Program, allowed: Features) -> bool {
    allowed.includes(Features::of(program)) && wellformed::process(&program.joined()).is_ok()
}

fn subject(program: &Program, selection: &Selection) -> Subject {
    let source = Source::new("program", program.to_string());
    Subject {
        verbatim: false,
        ..Subject::new(source, selection.options)
    }
}

/// The features that are chosen by options.
fn modes(subject: &Subject) -> Features {
    let mut modes = Features::default();
    modes.add_if(subject.silent_connectors, Feature::SilentConnectors);
    modes.add_if(subject.anchor_membranes, Feature::AnchorMembranes);
    modes.add_if(
        subject.calculus == Some(Calculus::Qlmntal),
        Feature::Quantifiers,
    );
    modes
}

/// The order in which shrinking descends.
fn rank(program: &Term, text: &str) -> (usize, usize, String) {
    (smaller::weight(program), text.len(), text.into())
}

impl Language for Lmntal {
    fn features(&self) -> Vec<&'static str> {
        Features::without(&[]).names()
    }

    fn generate(&self, seed: u64, selection: &Selection) -> Subject {
        let allowed = allowed(selection);
        let programs = generate::programs(allowed)
            .prop_filter("ill-formed or unwanted", |(program, _)| {
                fits(program, allowed)
            });
        let (program, drawn) = draw(programs, seed);
        let mut subject = subject(&program, selection);
        subject.silent_connectors |= drawn.has(Feature::SilentConnectors);
        subject.anchor_membranes |= drawn.has(Feature::AnchorMembranes);
        // Contexts mean something else in QLMNtal, whether or not a quantifier is near.
        if drawn.has(Feature::Quantifiers) {
            subject.calculus = Some(Calculus::Qlmntal);
        }
        subject
    }

    fn enumerate(&self, size: usize, selection: &Selection) -> Vec<Subject> {
        let allowed = allowed(selection);
        let programs = enumerate::programs(size, |program| fits(program, allowed));
        programs
            .iter()
            .map(|program| subject(program, selection))
            .collect()
    }

    fn rewrite(&self, subject: &Subject, seed: u64, selection: &Selection) -> Option<Subject> {
        let mut dice = Dice::new(seed);
        let abbreviate = dice.percent(30);
        let connectors = allowed(selection).has(Feature::ProcessConnectors);
        let program = rewrite::rewrite(&read(subject)?, dice, connectors);
        let text = match abbreviate {
            true => print::compact(&program.joined()) + ".",
            false => program.to_string(),
        };
        Some(subject.with_text(&text))
    }

    fn smaller(&self, subject: &Subject, state: Option<&str>) -> Box<dyn Iterator<Item = Subject>> {
        let Some(program) = read(subject) else {
            return Box::new(std::iter::empty());
        };
        let plainer = [
            Subject {
                silent_connectors: false,
                ..subject.clone()
            },
            Subject {
                anchor_membranes: false,
                ..subject.clone()
            },
            Subject {
                calculus: None,
                ..subject.clone()
            },
        ];
        let mode = modes(subject);
        let plainer = plainer
            .into_iter()
            .filter(move |plainer| modes(plainer) != mode);

        let (whole, free) = (program.joined(), program.process.free_links());
        let bound = rank(&whole, subject.text());
        let later = state.and_then(|state| parse(&Source::new("state", state)).ok());
        let later = later.map(|process| Program { process, ..program }.joined());
        let mut edits = smaller::edits(whole.clone());
        let edits = edits
            .next()
            .into_iter()
            .chain(later)
            .chain(edits)
            .chain([whole]);
        let repaired = edits.flat_map(move |edited| {
            let mut repaired = Repair::ALL
                .map(|repair| repair.program(&edited, &free))
                .to_vec();
            repaired.dedup();
            repaired
        });
        let subject = subject.clone();
        let smaller = repaired.filter_map(move |term| {
            wellformed::process(&term).ok()?;
            let text = Program::split(&term).to_string();
            (rank(&term, &text) < bound).then(|| subject.with_text(&text))
        });
        Box::new(plainer.chain(smaller))
    }

    fn profile(&self, subject: &Subject) -> Profile {
        let program = read(subject).unwrap_or_default();
        let sites = smaller::sites(&program.joined());
        Profile {
            features: Features::of(&program).union(modes(subject)).names(),
            atoms: sites
                .iter()
                .filter(|item| matches!(item.kind(), Kind::Atom(_)))
                .count(),
        }
    }

    fn exercised(&self, reference: &Reference) -> Exercised {
        exercised::exercised(reference, modes(&reference.subject))
    }
}
