//! From source text to the initial state.

use lmno_kernel::program::{Program, Semantics};
use lmno_kernel::rule::Rule;
use lmno_kernel::term::{Kind, Term};
use lmno_syntax::source::{Diagnostic, Diagnostics, Source};
use lmno_syntax::{Parsed, ProgramExt, parse_program};

use super::Lmntal;
use super::spelling::Spelling;
use crate::explore::{Exploration, explore};
use crate::interface::workbench::Workbench;
use crate::{Calculus, Error, Options};

/// Reads a program, in QLMNtal if it has a quantifier or the options ask for that.
pub(crate) fn load(source: &Source, options: &Options) -> Result<Box<dyn Workbench>, Error> {
    let mut parsed = parse_program(source)?;
    let quantified = parsed
        .program
        .all_rules()
        .into_iter()
        .find(|rule| rule.has_quantifier());
    if let (Some(rule), Some(Calculus::Lmntal)) = (&quantified, options.calculus) {
        let refusal = Diagnostic::error("LMNtal has no quantifiers")
            .label(
                parsed.span_of(rule).unwrap_or_default(),
                "this rule has one",
            )
            .note("leave the calculus to be detected, or choose qlmntal");
        return Err(Diagnostics::one(source, refusal).into());
    }
    let semantics = Semantics {
        quantified: quantified.is_some() || options.calculus == Some(Calculus::Qlmntal),
        anchor_membranes: options.anchor_membranes,
        silent_connectors: options.silent_connectors,
    };
    apply_initial_rules(&mut parsed, source, semantics, options)?;
    let spelling = Spelling::of(source, &parsed).into();
    Ok(Box::new(Lmntal::new(parsed, semantics, spelling)))
}

/// The rules of a membrane with this name that holds rules and nothing else.
fn rules_of(item: &Term, name: &str) -> Option<Vec<Rule>> {
    let Kind::Membrane(membrane) = item.kind() else {
        return None;
    };
    let Program { process, rules } = membrane
        .name
        .filter(|own| *own == name)
        .map(|_| Program::split(&membrane.contents))?;
    (process.is_null() && !rules.is_empty()).then_some(rules)
}

/// Replaces the process by the one final state to which its initial rules take it, if it has any.
///
/// These are SLIM's `initial_ruleset{…}`: they build the initial state, and are then gone (reading 24).
fn apply_initial_rules(
    parsed: &mut Parsed,
    source: &Source,
    semantics: Semantics,
    options: &Options,
) -> Result<(), Error> {
    let refuse = |rules: &[Rule], refusal: Diagnostic| -> Result<(), Error> {
        let span = parsed.span_of(&rules[0]).unwrap_or_default();
        Err(Diagnostics::one(source, refusal.label(span, "the first of its rules")).into())
    };
    let items = || parsed.program.process.items();
    if let Some(rules) = items().find_map(|item| rules_of(item, "initial_system_ruleset")) {
        return refuse(
            &rules,
            Diagnostic::error("`initial_system_ruleset` is not supported"),
        );
    }
    let rules: Vec<Rule> = items()
        .filter_map(|item| rules_of(item, "initial_ruleset"))
        .flatten()
        .collect();
    if rules.is_empty() {
        return Ok(());
    }
    let process = Term::list(
        items()
            .filter(|item| rules_of(item, "initial_ruleset").is_none())
            .cloned(),
    );
    let first = Program {
        process,
        rules: rules.clone(),
    };
    if first.all_rules().len() > rules.len() {
        return refuse(
            &rules,
            Diagnostic::error(
                "`initial_ruleset` is not supported together with rules in membranes or in bodies",
            ),
        );
    }

    let system = Lmntal::new(parsed.clone(), semantics, Default::default()).with_program(first);
    let limits = Options {
        max_states: None,
        ..options.clone()
    };
    let space = explore(&system, &Exploration::new(&limits), &options.budget())?;
    match (&space.finals[..], space.limit) {
        ([only], None) => parsed.program.process = system.reducer.program(space.key(*only)).process,
        ([] | [_], Some(limit)) => return Err(limit.into()),
        (finals, _) => {
            let refusal =
                Diagnostic::error("`initial_ruleset` must lead to exactly one final state");
            return refuse(
                &rules,
                refusal.note(format!("it leads to {}", finals.len())),
            );
        }
    }
    Ok(())
}
