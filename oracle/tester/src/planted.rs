//! The tester, measured on the faults that can be planted in the fast engine.
//!
//! `cargo test -p lmno-tester --features faults --lib planted -- --nocapture` prints how soon each is found.

use lmno_engine::Fault;
use lmno_space::Options;
use rayon::prelude::*;

use crate::campaign::Campaign;
use crate::engines::fast::Fast;
use crate::judge::Judge;
use crate::plan::Plan;
use crate::report::Finding;
use crate::shrink::shrink;
use crate::trial::Tester;

/// How many programs are tried before the faults that they have shown are set aside.
const ROUND: u64 = 32;

/// For each fault, the first program of the default campaign that shows it, shrunk. Rewritings are not needed.
/// The oracle explores each program once for all the faults.
fn first_findings() -> Vec<Option<Finding>> {
    let (plan, sound) = (Plan::new(Options::default()), Fast::default());
    let campaign = Campaign::new(&plan, &sound).unwrap();
    let engines = Vec::from_iter(Fault::ALL.iter().map(|&own| Fast { fault: Some(own) }));
    let testers = Vec::from_iter(engines.iter().map(|engine| Tester {
        engine,
        ..campaign.tester(0).clone()
    }));
    let subject = |index| campaign.programs.subjects(index).remove(0);
    let mut first: Vec<Option<u64>> = vec![None; testers.len()];
    for start in (0..campaign.count()).step_by(ROUND as usize) {
        let open = Vec::from_iter((0..first.len()).filter(|&at| first[at].is_none()));
        let shown = |index| {
            let subject = subject(index);
            let Ok(reference) = testers[0].reference(&subject) else {
                return Vec::new();
            };
            let mut judge = Judge::new(&reference);
            let fails = |at: &usize| {
                let answers = testers[*at].ask(&subject, &reference, None).unwrap();
                judge.judge(answers).unwrap()[0].verdict().is_failure()
            };
            (open.iter().copied().filter(fails).map(|at| (at, index))).collect()
        };
        let round = (start..campaign.count().min(start + ROUND)).into_par_iter();
        let round = round.filter(|_| !open.is_empty());
        for (at, index) in round.flat_map_iter(shown).collect::<Vec<_>>() {
            first[at].get_or_insert(index);
        }
    }
    let finding = |(tester, index): (&Tester, Option<u64>)| {
        let failure = tester.trial(&subject(index?)).unwrap();
        let shrunk = shrink(vec![(tester, failure)]).unwrap();
        Some(Finding::new(&shrunk[0], index?, String::new()).unwrap())
    };
    testers.par_iter().zip(first).map(finding).collect()
}

#[test]
fn the_default_campaign_finds_every_fault_and_shrinks_it_to_ten_atoms() {
    let findings = first_findings();
    let mut missed = Vec::new();
    println!("| Area | Fault | Programs | Atoms | Shrunk program |\n|---|---|---:|---:|---|");
    for (fault, finding) in Fault::ALL.iter().zip(findings) {
        if let Some(Finding {
            index, atoms, case, ..
        }) = &finding
        {
            let program = case.program.replace('|', "\\|");
            println!(
                "| {} | `{}` | {} | {atoms} | `{program}` |",
                fault.area(),
                fault.name(),
                index + 1
            );
        }
        missed.extend(
            finding
                .is_none_or(|finding| finding.atoms > 10)
                .then(|| fault.name()),
        );
    }
    assert!(Fault::ALL.len() >= 30);
    assert_eq!(missed, [""; 0]);
}
