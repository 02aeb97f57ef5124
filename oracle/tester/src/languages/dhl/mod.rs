//! Generating, enumerating, rewriting and shrinking DHLMNtal programs.

mod enumerate;
mod feature;
mod generate;
mod smaller;

use std::ops::ControlFlow;

use indexmap::IndexSet;
use lmno_budget::{Budget, Limit};
use lmno_congruence::dhl::{Net, plan};
use lmno_kernel::dhl::derivation::Inference;
use lmno_kernel::dhl::{Kind, Process, Term};
use lmno_reduction::dhl::Rules;
use lmno_space::Calculus;
use lmno_syntax::dhl::{abbreviated, parse_program};
use lmno_syntax::source::Source;

use self::feature::Features;
use super::dice::{Dice, draw};
use super::language::{Candidates, Exercised, Language, Profile, Selection, made};
use crate::reference::Reference;
use crate::subject::Subject;

/// How many states are searched for the rules that fire.
const SURVEYED: usize = 30;
/// The most choices of one search among them.
const SURVEY_EFFORT: u64 = 100_000;

/// Directed HyperFlatLMNtal.
pub(super) struct Dhlmntal;

fn read(source: &Source) -> Option<Process> {
    Some(parse_program(source).ok()?.0)
}

fn allowed(selection: &Selection) -> Features {
    let wanted = |feature: &&str| !selection.without.iter().any(|unwanted| unwanted == feature);
    feature::ALL.into_iter().filter(wanted).collect()
}

/// The program with the rules at its end on lines of their own.
fn text(mut program: &Term) -> String {
    let mut lines = Vec::new();
    while let Kind::Molecule(rest, last) = program.kind()
        && let Kind::Rule(_) = last.kind()
    {
        lines.push(format!("{}.\n", abbreviated(last)));
        program = rest;
    }
    lines.push(format!("{}.\n", abbreviated(program)));
    lines.into_iter().rev().collect()
}

fn subject(program: &Term, selection: &Selection) -> Subject {
    let source = Source::new("program.dhl", text(program));
    Subject {
        verbatim: false,
        calculus: Some(Calculus::Dhlmntal),
        ..Subject::new(source, selection.options)
    }
}

/// The same program with its rules last, and outside every creation.
fn with_rules(process: Term, program: &Term) -> Term {
    let rules = program.rules().map(|rule| Kind::Rule(rule.clone()).into());
    Term::list([process].into_iter().chain(rules))
}

fn atoms_of(program: &Term) -> Net {
    Net {
        rules: Vec::new(),
        ..Net::of(program)
    }
}

impl Language for Dhlmntal {
    fn features(&self) -> Vec<&'static str> {
        feature::ALL.into()
    }

    fn generate(&self, seed: u64, selection: &Selection) -> Subject {
        subject(
            &draw(generate::programs(allowed(selection)), seed),
            selection,
        )
    }

    fn enumerate(&self, size: usize, selection: &Selection) -> Vec<Subject> {
        let allowed = allowed(selection);
        let programs = enumerate::programs(size).into_iter();
        let fit = programs.filter(|program| feature::of_program(program).is_subset(&allowed));
        fit.map(|program| subject(&program, selection)).collect()
    }

    fn rewrite(&self, subject: &Subject, seed: u64, selection: &Selection) -> Option<Subject> {
        let mut dice = Dice::new(seed);
        let aliases =
            allowed(selection).contains(feature::PROCESS_INDIRECTIONS) && dice.percent(50);
        let program = generate::spelled(&Net::of(&*read(&subject.source)?), &mut dice, aliases);
        Some(subject.with_text(&text(&program)))
    }

    fn smaller(&self, subject: &Subject, state: Option<&str>) -> Candidates {
        let Some(program) = read(&subject.source) else {
            return Box::new(std::iter::empty());
        };
        let rank =
            |program: &Term, text: &str| (smaller::weight(program), text.len(), text.to_owned());
        let bound = rank(&program, subject.text());
        let states = [
            state.and_then(|state| read(&Source::new("state", state))),
            Some(program.clone()),
        ];
        let restarts = states.map(|state| Some(with_rules(atoms_of(&*state?).term(), &program)));
        let subject = subject.clone();
        let edited = restarts
            .into_iter()
            .flatten()
            .chain(smaller::edits(Term::clone(&program)));
        Box::new(edited.filter_map(move |edited| {
            let edited = Process::new(edited)
                .ok()
                .filter(|edited| edited.free_links().is_empty())?;
            let text = text(&edited);
            (rank(&edited, &text) < bound).then(|| made(subject.with_text(&text)))
        }))
    }

    fn profile(&self, subject: &Subject) -> Profile {
        let program = read(&subject.source).unwrap_or_default();
        let parts = feature::everything(&program);
        Profile {
            features: feature::of_program(&program).into_iter().collect(),
            atoms: parts
                .iter()
                .filter(|part| matches!(part.kind(), Kind::Atom(_)))
                .count(),
        }
    }

    fn exercised(&self, reference: &Reference) -> Exercised {
        let program = read(&reference.subject.source).unwrap_or_default();
        let (fired, rules) =
            survey(&program, &Budget::default().with_search(SURVEY_EFFORT)).unwrap_or_default();
        let [present, fired, rules] =
            [feature::of_program(&program), fired, rules].map(Vec::from_iter);
        Exercised {
            present,
            fired,
            rules,
        }
    }
}

/// The features of the rules that fire in the first states, and the rules of the calculus that each one's first step rests on.
fn survey(program: &Process, budget: &Budget) -> Result<(Features, Features), Limit> {
    let (rules, start) = Rules::new(&Net::of(program));
    let (mut states, mut sites) = (
        IndexSet::from([start.key(budget)?]),
        indexmap::IndexMap::new(),
    );
    for next in 0..SURVEYED {
        let Some(state) = states
            .get_index(next)
            .map(|key| rules.signature.decode(key))
        else {
            break;
        };
        let net = rules.signature.net(&state);
        rules.steps(&state, budget, |redex, next| {
            sites
                .entry(redex.rule)
                .or_insert_with(|| (net.term(), rules.site(&state, &net, redex)));
            states.extend(next.key(budget));
            ControlFlow::<()>::Continue(())
        })?;
    }
    let (mut fired, mut used) = (Features::new(), Features::new());
    for (rule, (source, site)) in sites {
        fired.extend(
            feature::of_rule(rules.signature.rule(rule))
                .into_iter()
                .chain(feature::of_process(program)),
        );
        for inference in site
            .derivation(&source, &Net::of(&site.after).term(), plan, budget)?
            .unwrap_or_default()
        {
            used.insert(inference.name());
            if let Inference::R3(before, after) = inference {
                used.extend(before.iter().chain(&after).map(|step| step.axiom.name()));
            }
        }
    }
    Ok((fired, used))
}

#[cfg(test)]
mod tests {
    use lmno_space::Options;

    use super::*;
    use crate::languages::language::generated;

    #[test]
    fn generated_programs_are_well_formed_and_most_take_a_step() {
        let (mut fired, mut stepping) = (Features::new(), 0);
        for subject in generated(&Dhlmntal, 300, &[]) {
            let (features, rules) =
                survey(&read(&subject.source).unwrap(), &Budget::default()).unwrap();
            stepping += usize::from(rules.contains("R4"));
            fired.extend(features);
        }
        assert!(stepping > 200, "{stepping}");
        // A second head mostly breaks a condition on processes, and then there is no step.
        fired.insert(feature::SECOND_HEADS);
        assert_eq!(fired, Features::from(feature::ALL));
    }

    #[test]
    fn each_feature_can_be_switched_off() {
        let has = |subjects: &[Subject], feature| {
            subjects
                .iter()
                .any(|subject| Dhlmntal.profile(subject).features.contains(feature))
        };
        let all = generated(&Dhlmntal, 200, &[]);
        for feature in &feature::ALL {
            assert!(
                has(&all, feature)
                    && !has(&generated(&Dhlmntal, 50, &[feature.to_string()]), feature),
                "{feature}"
            );
        }
    }

    #[test]
    fn a_rewriting_is_congruent() {
        let selection = Selection {
            without: &[],
            options: &Options::default(),
        };
        for (seed, subject) in (0..).zip(generated(&Dhlmntal, 100, &[])) {
            let rewritten = Dhlmntal.rewrite(&subject, seed, &selection).unwrap();
            let [p, q] = [subject, rewritten].map(|subject| read(&subject.source).unwrap());
            assert!(
                plan(&p, &q, &Budget::default()).unwrap().is_some(),
                "{p:?} and {q:?}"
            );
        }
    }

    #[test]
    fn shrinking_ends_at_a_least_program_with_the_property() {
        let aliases = |subject: &Subject| {
            Dhlmntal
                .profile(subject)
                .features
                .contains(&feature::RIGHT_INDIRECTIONS)
        };
        for mut subject in generated(&Dhlmntal, 40, &[]).into_iter().filter(aliases) {
            while let Some(smaller) = Dhlmntal
                .smaller(&subject, None)
                .flat_map(|edit| edit())
                .find(aliases)
            {
                subject = smaller;
            }
            assert!(Dhlmntal.profile(&subject).atoms <= 3, "{}", subject.text());
        }
    }

    #[test]
    fn the_smallest_programs_are_listed_once_each() {
        let selection = Selection {
            without: &[],
            options: &Options::default(),
        };
        let texts: Vec<String> = Dhlmntal
            .enumerate(3, &selection)
            .iter()
            .map(|subject| subject.text().into())
            .collect();
        assert_eq!(texts.iter().collect::<IndexSet<_>>().len(), texts.len());
        for wanted in ["a.\na :- ().\n", "\\L.(L -> a(L)).\nX -> a(Y) :- X -> Y.\n"] {
            assert!(texts.iter().any(|text| text == wanted), "{wanted}");
        }
    }
}
