//! `lmno check` and `lmno why-not`: questions about one program's rules.

use std::path::PathBuf;

use clap::Args;

use super::common::{At, Common, Engine, Input, colours};
use super::{Answer, complain};
use crate::{Error, Property, Verdict};

/// Report errors and warnings, and decide properties of the reachable states
#[derive(Args)]
#[command(
    after_help = "Example:\n  lmno check -e 'a, a. a :- b. a :- c.' --confluent --terminating\n  \
                  lmno check -e 'req. req :- ack. req :- lost.' --ltl '[](r -> <>a)' --prop 'r = req' --prop 'a = ack'"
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
    /// Is there no reachable state that this head matches? With a guard, write 'HEAD :- GUARD |'
    #[arg(long, value_name = "HEAD", allow_hyphen_values = true)]
    never: Vec<String>,
    /// Does every reachable state have a step?
    #[arg(long)]
    deadlock_free: bool,
    /// Does every run satisfy this formula, in SPIN's syntax?
    #[arg(long, value_name = "FORMULA")]
    ltl: Vec<String>,
    /// Is there no run that the never claim in this file accepts?
    #[arg(long, value_name = "FILE")]
    nc: Vec<PathBuf>,
    /// Defines a proposition: 'NAME = HEAD', or 'NAME = HEAD :- GUARD |'
    #[arg(long, value_name = "DEFINITION")]
    prop: Vec<String>,
    /// A file of such definitions, a line each
    #[arg(long, value_name = "FILE")]
    psym: Vec<PathBuf>,
    /// What searches the states. The steps of a counterexample are checked either way
    #[arg(long, value_enum, default_value_t)]
    engine: Engine,
}

/// For each rule that does not fire, show the premise that stops it
#[derive(Args)]
#[command(after_help = "Example:\n  lmno why-not -e 'a, b. a, <^>b :- ok.'")]
pub(super) struct WhyNot {
    #[command(flatten)]
    input: Input,
    #[command(flatten)]
    at: At,
}

impl Check {
    pub fn run(&self, common: &Common) -> Result<Answer, Error> {
        let program = self.input.quietly(common)?;
        let never = |head: &String| common.operand("--never", head).map(Property::Never);
        let mut properties: Vec<Property> =
            self.never.iter().map(never).collect::<Result<_, _>>()?;
        properties.extend(self.confluent.then_some(Property::Confluent));
        properties.extend(self.terminating.then_some(Property::Terminating));
        properties.extend(self.deadlock_free.then_some(Property::DeadlockFree));
        let files = self.psym.iter().map(|file| common.source(file));
        let given = self.prop.iter().map(|own| common.operand("--prop", own));
        let definitions = files.chain(given).collect::<Result<Vec<_>, _>>()?;
        if !definitions.is_empty() && self.ltl.is_empty() && self.nc.is_empty() {
            return Err(Error::Input(
                "propositions need --ltl or --nc to speak of them".into(),
            ));
        }
        for formula in &self.ltl {
            properties.push(Property::Ltl(
                common.operand("--ltl", formula)?,
                definitions.clone(),
            ));
        }
        for file in &self.nc {
            properties.push(Property::NeverClaim(
                common.source(file)?,
                definitions.clone(),
            ));
        }
        let check =
            program.check_and_warn(&properties, self.engine == Engine::Fast, |warning| {
                complain(&warning.message.render(colours(&std::io::stderr())))
            })?;
        common.print(&check)?;
        let answers = check.verdicts.iter().map(|(_, verdict)| match verdict {
            Verdict::Holds(_) => Answer::Yes,
            Verdict::Fails(_) => Answer::No,
            Verdict::Undecided(_) => Answer::Undecided,
        });
        Ok(Answer::all(answers.chain([Answer::unless(check.limit)])))
    }
}

impl WhyNot {
    pub fn run(&self, common: &Common) -> Result<Answer, Error> {
        let findings = self
            .input
            .program(common)?
            .at(&self.at.choices)?
            .why_not()?;
        common.print(&findings)?;
        Ok(Answer::unless(findings.limit()))
    }
}
