//! From a process as it is written to a program: rules get their roles, and modules and built-in rules are added.

mod builtin;
mod folders;
mod modules;
mod rule_sets;
mod slim;

use std::path::PathBuf;

use lmno_kernel::name::Name;
use lmno_kernel::program::Program;
use lmno_kernel::rule::Rule;

use self::rule_sets::RuleSets;
use crate::lmntal::origins::{Origin, Origins};
use crate::lmntal::{self, Read};
use crate::source::{Caution, Diagnostics, Source, Span};

/// A well-formed program, and where its rules were written.
#[derive(Clone, Debug)]
pub struct Parsed {
    /// The process and the top-level rules.
    pub program: Program,
    /// What the text is unlikely to have meant.
    pub cautions: Vec<Caution>,
    origins: Origins,
}

/// What a program may use besides its own text.
#[derive(Clone, Copy, Debug, Default)]
pub struct Libraries<'a> {
    /// Whether it has SLIM's built-in rules, and the modules `integer` and `nlmem`.
    pub builtin_rules: bool,
    /// Where modules are looked for, in this order.
    pub folders: &'a [PathBuf],
}

impl Parsed {
    /// Where `rule` was written, if it is one of this program's, at any depth.
    pub fn origin_of(&self, rule: &Rule) -> Option<&Origin> {
        self.origins.of(rule)
    }

    /// The same, if that was in the program's own source.
    pub fn span_of(&self, rule: &Rule) -> Option<Span> {
        let origin = self.origin_of(rule)?;
        origin.library.is_none().then(|| origin.span.clone())
    }
}

/// Reads a program with the modules that its own text defines. Any other module has no rules.
pub fn parse_program(source: &Source) -> Result<Parsed, Diagnostics> {
    linked(source, None)
}

/// Reads a program with all the modules that it names, or refuses it.
pub fn load_program(source: &Source, libraries: Libraries) -> Result<Parsed, Diagnostics> {
    linked(source, Some(libraries))
}

fn linked(source: &Source, libraries: Option<Libraries>) -> Result<Parsed, Diagnostics> {
    let Read {
        term,
        origins,
        mut cautions,
    } = lmntal::process(source)?;
    let mut sets = RuleSets::new(origins);
    let mut program = sets.program(&term, source)?;
    let shelf = libraries.map(|own| (own.builtin_rules, own.folders));
    cautions.extend(modules::add(&mut program, &mut sets, source, shelf)?);
    slim::refuse_lacks(&program, source)?;
    cautions.extend(slim::configuration(&program, source));
    let mut origins = sets.finish(&mut program);
    if libraries.is_some_and(|libraries| libraries.builtin_rules) {
        let rules = builtin::rules(&program, &mut origins);
        program
            .rules
            .extend(rules.into_iter().map(|(_, rule)| rule));
    }
    Ok(Parsed {
        program,
        cautions,
        origins,
    })
}

/// The built-in rules that `program` could use and does not have, each with its operator.
pub fn missing_builtin_rules(program: &Program) -> Vec<(&'static str, Rule)> {
    builtin::rules(program, &mut Origins::default())
}

/// Where `source` first makes an atom with this operator.
pub fn place_of_operator(source: &Source, operator: &str) -> Option<Span> {
    lmntal::place_of(source, |name, arguments| {
        *name == Name::symbol(operator) && arguments > 1
    })
}
