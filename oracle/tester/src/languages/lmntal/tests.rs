use std::collections::BTreeSet;

use lmno_space::Options;

use super::*;
use crate::languages::language::generated;

fn given(text: &str) -> Subject {
    Subject::new(Source::new("test", text), &Options::default())
}

#[test]
fn generated_programs_read_back_and_have_every_feature_between_them() {
    let mut seen = BTreeSet::new();
    for subject in generated(&Lmntal, 1500, &[]) {
        assert!(read(&subject).is_some(), "{}", subject.text());
        seen.extend(Lmntal.profile(&subject).features);
    }
    assert_eq!(seen, Lmntal.features().into_iter().collect());
}

#[test]
fn an_abbreviated_program_has_the_same_guards() {
    for subject in generated(&Lmntal, 200, &[]) {
        let text = written::abbreviated(&read(&subject).unwrap());
        let guards = |subject: &Subject| {
            let rules = read(subject).expect(&text).rules;
            Vec::from_iter(rules.iter().map(|rule| rule.guard.len()))
        };
        assert_eq!(guards(&given(&text)), guards(&subject), "{text}");
    }
}

#[test]
fn a_program_depends_on_its_seed_alone() {
    let texts = || {
        generated(&Lmntal, 50, &[])
            .iter()
            .map(|subject| subject.text().to_owned())
            .collect::<Vec<_>>()
    };
    assert_eq!(texts(), texts());
    assert!(texts().iter().collect::<BTreeSet<_>>().len() > 45);
}

#[test]
fn each_feature_can_be_switched_off() {
    for feature in Lmntal.features() {
        for subject in generated(&Lmntal, 60, &[feature.into()]) {
            assert!(
                !Lmntal.profile(&subject).features.contains(&feature),
                "{feature}: {}",
                subject.text()
            );
        }
    }
    let all: Vec<String> = Lmntal.features().into_iter().map(String::from).collect();
    assert!(
        generated(&Lmntal, 60, &all)
            .iter()
            .all(|subject| Lmntal.profile(subject).features.is_empty())
    );
}

#[test]
fn features_are_told_from_the_program() {
    let features = |text| Lmntal.profile(&given(text)).features.join(" ");
    assert_eq!(features("a. a :- b."), "");
    assert_eq!(
        features("{$p[]} :- $p[], $p[]."),
        "membranes contexts closed-contexts copying"
    );
    assert_eq!(
        features("a(X) :- X > 0 | b."),
        "links integers guards comparisons"
    );
    assert_eq!(
        features("<^>{$p} :- b."),
        "membranes contexts quantifiers non-existence"
    );
}

#[test]
fn enumeration_lists_each_small_program_once() {
    let enumerated = |size, without: &[String]| -> Vec<String> {
        let subjects = Lmntal.enumerate(
            size,
            &Selection {
                without,
                options: &Options::default(),
            },
        );
        subjects
            .iter()
            .map(|subject| subject.text().replace("()", ""))
            .collect()
    };
    let flat = enumerated(2, &["membranes".into()]);
    assert_eq!(flat, ["a. a :- .", "b. a :- .", "a. b :- .", "b. b :- ."]);

    let all = enumerated(5, &[]);
    assert_eq!(all.iter().collect::<BTreeSet<_>>().len(), all.len());
    for wanted in [
        "a(X1,X1). a(X1,X1) :- b.",
        "{a}. {$p} :- $p.",
        "a. <^>b :- b.",
    ] {
        assert!(all.iter().any(|text| text == wanted), "{wanted}");
    }
}

#[test]
fn smaller_programs_are_well_formed_and_descent_ends() {
    for subject in generated(&Lmntal, 40, &[]) {
        for smaller in Lmntal
            .smaller(&subject, None)
            .flat_map(|edit| edit())
            .take(150)
        {
            assert!(
                read(&smaller).is_some(),
                "{} from {}",
                smaller.text(),
                subject.text()
            );
        }
    }
    let mut subject =
        given("a(X), {b(X), c}, d(1). a(X), {b(X), $p} :- $p, e. d(N) :- N > 0 | f(N).");
    while let Some(smaller) = Lmntal
        .smaller(&subject, None)
        .flat_map(|edit| edit())
        .find(|smaller| smaller.text().contains("$p}"))
    {
        subject = smaller;
    }
    assert_eq!(subject.text(), "{$p} :- $p.");
}
