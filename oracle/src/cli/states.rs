//! `lmno states`.

use clap::Args;

use super::Answer;
use super::common::{Common, Engine, Input};
use crate::{Error, Render};

/// Explore the state space
#[derive(Args)]
#[command(after_help = "Example:\n  lmno states -e 'a, a. a :- b. a :- c.' --certify")]
pub(super) struct States {
    #[command(flatten)]
    input: Input,
    /// Have the checker accept a derivation of every transition
    #[arg(long)]
    certify: bool,
    /// List every state and every transition, with the rule that makes it
    #[arg(long)]
    graph: bool,
    /// What explores it
    #[arg(long, value_enum, default_value_t)]
    engine: Engine,
}

impl States {
    pub fn run(&self, common: &Common) -> Result<Answer, Error> {
        let program = self.input.program(common)?;
        let space = match self.engine {
            Engine::Oracle => program.state_space(self.certify)?,
            Engine::Fast if self.certify => {
                return Err(Error::Input(
                    "the fast engine builds no proofs, so it cannot --certify".into(),
                ));
            }
            Engine::Fast if common.format().draws() || self.graph => {
                return Err(Error::Input(
                    "the fast engine only counts states; to list or draw them, leave out --engine fast"
                        .into(),
                ));
            }
            Engine::Fast => program.fast_state_space()?,
        };
        let mut style = common.style();
        style.graph = self.graph;
        common.write(&space.render(style)?)?;
        Ok(Answer::unless(space.size().limit))
    }
}
