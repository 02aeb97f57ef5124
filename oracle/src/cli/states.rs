//! `lmno states`.

use clap::Args;
use lmno_figures::document::Block;
use lmno_space::Error;
use lmno_space::certificate::FORMAT;
use lmno_space::explore::{Exploration, explore};
use serde_json::json;

use super::Answer;
use super::common::{Common, Engine, Input};
use super::progress::Progress;
use crate::{fast, summary};

/// Explore the state space
#[derive(Args)]
#[command(after_help = "Example:\n  lmno states -e 'a, a. a :- b. a :- c.' --certify")]
pub(super) struct States {
    #[command(flatten)]
    input: Input,
    /// Have the checker accept a derivation of every transition
    #[arg(long)]
    certify: bool,
    /// What explores it
    #[arg(long, value_enum, default_value_t)]
    engine: Engine,
}

impl States {
    pub fn run(&self, common: &Common) -> Result<Answer, Error> {
        let program = self.input.program(common)?;
        let progress = Progress::new();
        let report = |states, transitions| progress.exploring(states, transitions);
        let exploration = Exploration {
            certify: self.certify,
            progress: Some(&report),
            ..Exploration::new(program.options())
        };
        let (found, space) = match self.engine {
            Engine::Oracle => {
                let space = explore(program.system(), &exploration, &program.options().budget())?;
                (
                    crate::States::of(&space, program.system()),
                    common.format.draws().then_some(space),
                )
            }
            Engine::Fast if self.certify => {
                return Err(Error::Input(
                    "the fast engine builds no proofs, so it cannot --certify".into(),
                ));
            }
            Engine::Fast if common.format.draws() => {
                return Err(Error::Input(
                    "the fast engine only counts states; to draw them, leave out --engine fast"
                        .into(),
                ));
            }
            Engine::Fast => (fast::states(&program, &report)?, None),
        };
        progress.wipe();

        let document = |_| {
            let certified = if self.certify { ", each certified" } else { "" };
            let lines = [
                format!("states: {}", found.states),
                format!("transitions: {}{certified}", found.transitions),
                format!("final states: {}", found.finals.len()),
            ];
            let mut blocks = Vec::from(lines.map(Block::Line));
            // A drawing marks the final states.
            let listed = found.finals.iter().filter(|_| space.is_none());
            blocks.extend(listed.map(|text| {
                Block::Line(format!("  {}", if text.is_empty() { "()" } else { text }))
            }));
            blocks.extend(found.limit.map(summary::incomplete));
            if let Some(space) = &space {
                blocks.extend(super::space::blocks(&program, space, common)?);
            }
            Ok(summary::on(&program, blocks))
        };
        let json = || {
            let (calculus, complete) = (program.calculus(), found.limit.is_none());
            json!({
                "format": FORMAT, "calculus": calculus, "complete": complete,
                "states": found.states, "transitions": found.transitions, "finals": found.finals, "certified": self.certify,
            })
            .to_string()
        };
        common.show(document, json)?;
        Ok(Answer::unless(found.limit))
    }
}
