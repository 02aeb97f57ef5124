//! `lmno check` and `lmno why-not`: questions about one program's rules.

use clap::Args;
use lmno_figures::document::Block;
use lmno_figures::notation::count;
use lmno_figures::tree::Phrase;
use lmno_semantics::budget::Budget;
use lmno_semantics::source::Diagnostics;
use lmno_space::certificate::with_evidence;
use lmno_space::explore::{Exploration, explore};
use lmno_space::interface::claim::Claim;
use lmno_space::interface::workbench::Finding;
use lmno_space::workbench::properties::{self, Verdict};
use lmno_space::{Error, Program};
use serde_json::{Value, json};

use super::common::{Common, Input, colours};
use super::progress::Progress;
use super::{Answer, complain};
use crate::summary;

/// Report errors and warnings, and decide properties of the reachable states
#[derive(Args)]
#[command(
    after_help = "Example:\n  lmno check -e 'a, a. a :- b. a :- c.' --confluent --terminating"
)]
pub(super) struct Check {
    #[command(flatten)]
    input: Input,
    /// Do any two reachable states lead to a common one?
    #[arg(long)]
    confluent: bool,
    /// Does every path end?
    #[arg(long)]
    terminating: bool,
    /// Is there no reachable state that this head matches? To use a guard, give a whole rule
    #[arg(long, value_name = "HEAD", allow_hyphen_values = true)]
    never: Vec<String>,
}

/// For each rule that does not fire, show the premise that stops it
#[derive(Args)]
#[command(after_help = "Example:\n  lmno why-not -e 'a, b. a, <^>b :- ok.'")]
pub(super) struct WhyNot {
    #[command(flatten)]
    input: Input,
}

impl Check {
    pub fn run(&self, common: &Common) -> Result<Answer, Error> {
        let program = self.input.program(common)?;
        // Warnings take little memory, so a large program that has just been read must not stop them.
        let budget = Budget::new(program.options().timeout, None);
        let warnings = program.workbench().warnings(&budget);
        // Some warnings need a search, and are missed if that is stopped.
        let limit = budget.check().err();
        let rendered: Vec<Diagnostics> = warnings
            .iter()
            .map(|(_, warning)| Diagnostics::one(program.source(), warning.clone()))
            .collect();
        rendered
            .iter()
            .for_each(|warning| complain(&warning.render(colours(&std::io::stderr()))));
        let verdicts = self.decide(&program, common)?;

        let document = |detail| {
            let kinds: Vec<&str> = warnings.iter().map(|(kind, _)| *kind).collect();
            let kinds = if kinds.is_empty() {
                String::new()
            } else {
                format!(": {}", kinds.join(", "))
            };
            let mut blocks = vec![Block::Line(format!(
                "well-formed, {}{kinds}",
                count(warnings.len(), "warning")
            ))];
            blocks.extend(limit.map(summary::incomplete));
            for (property, verdict) in &verdicts {
                match verdict {
                    Verdict::Holds(states) => blocks.push(Block::Line(format!(
                        "{property}: yes, on all {}",
                        count(*states, "reachable state")
                    ))),
                    Verdict::Undecided(limit) => {
                        blocks.push(Block::Line(format!("{property}: undecided: {limit}")))
                    }
                    Verdict::Fails(counterexample) => {
                        blocks.extend(common.derivations(&*counterexample.claim, detail));
                        blocks.push(Block::Terms(
                            format!("{property}: no; {}", counterexample.summary),
                            counterexample.states.clone(),
                        ));
                    }
                }
            }
            Ok(summary::on(&program, blocks))
        };
        let json = || {
            let warnings = warnings
                .iter()
                .zip(&rendered)
                .map(|((kind, _), text)| json!({"kind": kind, "message": text.to_string()}));
            let mut claims: Vec<&dyn Claim> = Vec::new();
            let properties = verdicts.iter().map(|(property, verdict)| match verdict {
                Verdict::Holds(_) => json!({"property": property, "holds": true}),
                Verdict::Undecided(_) => json!({"property": property, "holds": null}),
                Verdict::Fails(counterexample) => {
                    claims.push(&*counterexample.claim);
                    let states: Value = counterexample
                        .states
                        .iter()
                        .map(ToString::to_string)
                        .collect();
                    json!({"property": property, "holds": false, "states": states})
                }
            });
            let findings = json!({
                "warnings": warnings.collect::<Value>(),
                "properties": properties.collect::<Value>(),
            });
            let complete = limit.is_none()
                && !verdicts
                    .iter()
                    .any(|(_, verdict)| matches!(verdict, Verdict::Undecided(_)));
            with_evidence(Some(program.calculus()), complete, &findings, &claims)
        };
        common.show(document, json)?;
        let answers = verdicts.iter().map(|(_, verdict)| match verdict {
            Verdict::Holds(_) => Answer::Yes,
            Verdict::Fails(_) => Answer::No,
            Verdict::Undecided(_) => Answer::Undecided,
        });
        Ok(Answer::all(answers.chain([Answer::unless(limit)])))
    }

    fn decide(&self, program: &Program, common: &Common) -> Result<Vec<(String, Verdict)>, Error> {
        let (system, budget, progress) = (
            program.system(),
            program.options().budget(),
            Progress::new(),
        );
        let report = |states, transitions| progress.exploring(states, transitions);
        let exploration = Exploration {
            progress: Some(&report),
            ..Exploration::new(program.options())
        };
        let mut verdicts = Vec::new();
        for head in &self.never {
            let probe = program
                .workbench()
                .probe(&common.operand("--never", head)?)?;
            verdicts.push((
                format!("never {head}"),
                properties::never(system, &probe, exploration, &budget)?,
            ));
        }
        if self.confluent || self.terminating {
            let space = explore(system, &exploration, &budget)?;
            if self.confluent {
                verdicts.push((
                    "confluent".into(),
                    properties::confluent(system, &space, &budget)?,
                ));
            }
            if self.terminating {
                verdicts.push((
                    "terminating".into(),
                    properties::terminating(system, &space, &budget)?,
                ));
            }
        }
        Ok(verdicts)
    }
}

impl WhyNot {
    pub fn run(&self, common: &Common) -> Result<Answer, Error> {
        let program = self.input.program(common)?;
        let findings = program.workbench().why_not(&program.options().budget())?;
        let limit = findings.iter().find_map(|finding| finding.fires.err());
        let document = |detail| {
            let mut blocks = Vec::new();
            if findings.is_empty() {
                blocks.push(Block::Line("the program has no rule".into()));
            }
            for (number, finding) in (1..).zip(&findings) {
                blocks.extend(finding_blocks(number, finding));
                for claim in &finding.claims {
                    blocks.extend(common.derivations(&**claim, detail));
                }
            }
            Ok(summary::on(&program, blocks))
        };
        let json = || {
            let rules: Value = findings.iter().map(finding_json).collect();
            let claims: Vec<&dyn Claim> = findings
                .iter()
                .flat_map(|finding| &finding.claims)
                .map(|claim| &**claim)
                .collect();
            with_evidence(
                Some(program.calculus()),
                limit.is_none(),
                &json!({"rules": rules}),
                &claims,
            )
        };
        common.show(document, json)?;
        Ok(Answer::unless(limit))
    }
}

/// What is known of the rule with this number, less its derivations.
fn finding_blocks(number: usize, finding: &Finding) -> Vec<Block> {
    let term = |caption: &str, phrase: &Phrase| Block::Terms(caption.into(), vec![phrase.clone()]);
    let verdict = match finding.fires {
        Ok(true) => "fires".into(),
        Ok(false) => "does not fire".into(),
        Err(limit) => format!("is undecided: {limit}"),
    };
    let mut blocks = vec![
        Block::Heading(format!("Rule {number} {verdict}")),
        term("rule", &finding.rule),
    ];
    blocks.extend(finding.place.iter().map(|place| term("in", place)));
    if !finding.reason.is_empty() {
        blocks.push(Block::Line(format!("why: {}", finding.reason)));
    }
    let exhibits = finding.exhibits.iter();
    blocks.extend(exhibits.map(|(caption, phrase)| term(caption, phrase)));
    blocks
}

fn finding_json(finding: &Finding) -> Value {
    let exhibits = finding.exhibits.iter();
    let terms = exhibits.map(|(caption, phrase)| (caption.clone(), phrase.to_string()));
    json!({
        "rule": finding.rule.to_string(),
        "in": finding.place.as_ref().map(ToString::to_string),
        "fires": finding.fires.ok(),
        "reason": Some(&finding.reason).filter(|reason| !reason.is_empty()),
        "terms": terms.collect::<Value>(),
    })
}
