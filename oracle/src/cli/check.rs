//! `lmno check` and `lmno why-not`: questions about one program's rules.

use clap::Args;

use super::common::{At, Common, Input, colours};
use super::{Answer, complain};
use crate::{Error, Property, Verdict};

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
    #[command(flatten)]
    at: At,
}

impl Check {
    pub fn run(&self, common: &Common) -> Result<Answer, Error> {
        let program = self.input.program(common)?;
        let never = |head: &String| common.operand("--never", head).map(Property::Never);
        let mut properties: Vec<Property> =
            self.never.iter().map(never).collect::<Result<_, _>>()?;
        properties.extend(self.confluent.then_some(Property::Confluent));
        properties.extend(self.terminating.then_some(Property::Terminating));
        let check = program.check_and_warn(&properties, |warning| {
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
