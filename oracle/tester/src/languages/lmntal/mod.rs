//! Generating, enumerating, rewriting and shrinking LMNtal and QLMNtal programs.

#[cfg(test)]
mod checked;
mod enumerate;
mod exercised;
mod fault;
mod feature;
mod generate;
#[cfg(test)]
mod laws;
mod repair;
mod rewrite;
mod smaller;
mod survey;
#[cfg(test)]
mod tests;

use std::sync::Arc;

use lmno_kernel::program::Program;
use lmno_kernel::term::{Kind, Term};
use lmno_kernel::wellformed;
use lmno_space::{Calculus, Options};
use lmno_syntax::source::Source;
use lmno_syntax::{ProgramExt, parse};
use proptest::strategy::Strategy;

use self::feature::{Feature, Features};
use self::repair::Repair;
use self::smaller::Plan;
use super::dice::{Dice, draw};
use super::language::{Candidates, Edit, Exercised, Fault, Language, Profile, Selection, made};
use crate::reference::Reference;
use crate::subject::Subject;
use crate::verdict::Outcome;
use crate::written;

/// LMNtal with QLMNtal.
pub(super) struct Lmntal;

fn read(subject: &Subject) -> Option<Program> {
    written::read(&subject.source)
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
    let source = Source::new("program", written::text(program));
    Subject {
        verbatim: false,
        ..Subject::new(source, selection.options)
    }
}

fn with_modes(mut subject: Subject, drawn: Features) -> Subject {
    subject.silent_connectors |= drawn.has(Feature::SilentConnectors);
    subject.anchor_membranes |= drawn.has(Feature::AnchorMembranes);
    subject.builtin_rules |= drawn.has(Feature::BuiltinRules);
    // Contexts mean something else in QLMNtal, whether or not a quantifier is near.
    if drawn.has(Feature::Quantifiers) {
        subject.calculus = Some(Calculus::Qlmntal);
    }
    subject
}

/// A program is refused if the silent steps at its start can end in several states.
fn starts_in_one_state(program: &Program, drawn: Features, selection: &Selection) -> bool {
    let is_ambiguous = || {
        let subject = with_modes(subject(program, selection), drawn);
        let brief = Options::default().with(|own| own.search = Some(100_000));
        let loaded = lmno_space::Program::load(&subject.source, &subject.options(&brief));
        loaded.is_err_and(|error| error.to_string().contains("exactly one"))
    };
    !((drawn.has(Feature::ZeroSteps) || drawn.has(Feature::InitialRules)) && is_ambiguous())
}

/// The features that are chosen by options.
fn modes(subject: &Subject) -> Features {
    let mut modes = Features::default();
    modes.add_if(subject.silent_connectors, Feature::SilentConnectors);
    modes.add_if(subject.anchor_membranes, Feature::AnchorMembranes);
    modes.add_if(subject.builtin_rules, Feature::BuiltinRules);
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
        let programs = generate::programs(allowed).prop_filter(
            "ill-formed or unwanted",
            |(program, drawn)| {
                fits(program, allowed) && starts_in_one_state(program, *drawn, selection)
            },
        );
        let (program, drawn) = draw(programs, seed);
        with_modes(subject(&program, selection), drawn)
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
            true => written::abbreviated(&program),
            false => written::text(&program),
        };
        Some(subject.with_text(&text))
    }

    fn smaller(&self, subject: &Subject, state: Option<&str>) -> Candidates {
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
                builtin_rules: false,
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
        let contexts = |text: &str| text.matches('$').count();
        let has_links = contexts(subject.text()) < contexts(&written::text(&program));
        let shorter =
            Some(written::abbreviated(&program)).filter(|text| rank(&whole, text) < bound);
        let shorter = shorter.map(|text| made(subject.with_text(&text)));
        let later = state.and_then(|state| parse(&Source::new("state", state)).ok());
        let later = later.map(|process| (Program { process, ..program }.joined(), Plan::default()));
        let plans = smaller::plans(&whole).into_iter().chain([Plan::default()]);
        let plans = plans.map(move |plan| (whole.clone(), plan));
        // A fault may need the guards to be written with links.
        let print = match has_links {
            true => written::abbreviated,
            false => written::text,
        };
        let shared = Arc::new((subject.clone(), free, bound));
        let edits = later
            .into_iter()
            .chain(plans)
            .map(move |(term, plan)| -> Edit {
                let shared = shared.clone();
                Box::new(move || {
                    let ((subject, free, bound), edited) = (&*shared, smaller::edited(&term, plan));
                    let mut repaired = (Repair::ALL.map(|own| own.program(&edited, free))).to_vec();
                    repaired.dedup();
                    let smaller = repaired.iter().filter_map(|term| {
                        wellformed::process(term).ok()?;
                        let text = print(&Program::split(term));
                        (rank(term, &text) < *bound).then(|| subject.with_text(&text))
                    });
                    smaller.collect()
                })
            });
        Box::new(plainer.map(made).chain(edits).chain(shorter))
    }

    fn fault(&self, reference: &Reference, outcome: &Outcome) -> Fault {
        fault::fault(reference, outcome).unwrap_or_default()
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
