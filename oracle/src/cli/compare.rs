//! `lmno compare`: whether two rule sets take the same steps.

use std::path::Path;

use clap::{ArgAction, Args};
use lmno_space::workbench::for_both;

use super::common::{Common, caution};
use super::{Answer, complain};
use crate::questions::compare::SIDES;
use crate::{Error, Program, Scope, Source};

/// Find a small process on which two rule sets take different steps
#[derive(Args)]
#[command(
    after_help = "Example:\n  lmno compare -e '<^>a, <^>b :- ok' -e 'M<^>a, N<^>b :- ok' --up-to 3"
)]
pub(super) struct Compare {
    /// A file of rules, - for standard input, or -e and their text. Any process in it is ignored
    old: String,
    /// Another
    new: String,
    /// Marks the operand after it as text
    #[arg(short = 'e', action = ArgAction::Count)]
    texts: u8,
    /// Try every process of up to this many atoms and membranes, after those built from the rules
    #[arg(long, value_name = "N", default_value_t = Scope::default().up_to)]
    up_to: usize,
    /// Compare only the final states that each process leads to
    #[arg(long)]
    finals: bool,
    /// Build the processes from the atoms and membranes of this one, to leave out those that an encoding keeps to itself
    #[arg(long, value_name = "PROCESS")]
    over: Option<String>,
}

impl Compare {
    /// With one `-e`, the operand that names no file is the text. With none, so is one that names no file and holds a rule.
    fn source(&self, name: &str, operand: &str, common: &Common) -> Result<Source, Error> {
        let is_file = operand == "-" || Path::new(operand).exists();
        match operand.strip_prefix('@') {
            _ if self.texts > 1 || !is_file && (self.texts == 1 || operand.contains(":-")) => {
                Ok(Source::new(name, operand))
            }
            Some(file) if !is_file => common.source(Path::new(file)),
            _ => common.source(Path::new(operand)),
        }
    }

    pub fn run(&self, common: &Common) -> Result<Answer, Error> {
        let old = self.source(SIDES[0], &self.old, common)?;
        let new = self.source(SIDES[1], &self.new, common)?;
        let options = for_both(&old.text, &new.text, &common.options());
        let (old, new) = (Program::load(old, &options)?, Program::load(new, &options)?);
        [&old, &new].into_iter().for_each(caution);
        let over = self
            .over
            .as_ref()
            .map(|over| common.operand("--over", over));
        let scope = Scope {
            up_to: self.up_to,
            finals: self.finals,
            over: over.transpose()?,
        };
        let comparison = old.compare(&new, &scope)?;
        if comparison.differ_in_membranes {
            complain(
                "warning: OLD and NEW have different rules in their membranes, but only the top-level rules are compared",
            );
        }
        common.print(&comparison)?;
        Ok(match comparison.agree() {
            Some(true) => Answer::Yes,
            Some(false) => Answer::No,
            None => Answer::Undecided,
        })
    }
}
