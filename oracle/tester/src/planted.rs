//! The tester, measured on the faults that can be planted in the fast engine.
//!
//! `cargo test -p lmno-tester --features faults --lib planted -- --nocapture` prints how soon each is found.

use lmno_engine::Fault;
use lmno_space::{Error, Options};
use rayon::prelude::*;

use crate::campaign::Campaign;
use crate::engines::fast::Fast;
use crate::plan::Plan;
use crate::report::{Description, Finding, Report, Shard};

/// The first failure of the default campaign, shrunk.
fn first_finding(fault: Fault) -> Option<Finding> {
    let options = Options::default().with(|options| options.threads = Some(1));
    let (plan, engine) = (
        Plan {
            shrink: 1,
            ..Plan::new(options)
        },
        Fast { fault: Some(fault) },
    );
    let campaign = Campaign::new(&plan, &engine).unwrap();
    let mut report = Report::new(
        Description::new(&plan, Vec::new(), None),
        Shard::WHOLE,
        campaign.count(),
    );
    let stopped = campaign.run(&mut report, |report| match report.findings.is_empty() {
        true => Ok(()),
        false => Err(Error::Input("found".into())),
    });
    assert!(
        matches!(stopped, Ok(()) | Err(Error::Input(_))),
        "{}: {stopped:?}",
        fault.name()
    );
    report
        .findings
        .into_iter()
        .min_by_key(|finding| finding.index)
}

#[test]
fn the_default_campaign_finds_every_fault_and_shrinks_it_to_ten_atoms() {
    let findings: Vec<Option<Finding>> = Fault::ALL
        .par_iter()
        .with_max_len(1)
        .map(|&fault| first_finding(fault))
        .collect();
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
