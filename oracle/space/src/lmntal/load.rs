//! From source text to the initial state.

use lmno_kernel::program::Semantics;
use lmno_syntax::source::{Diagnostic, Diagnostics, Source};
use lmno_syntax::{Libraries, ProgramExt, load_program};

use super::Lmntal;
use super::spelling::Spelling;
use crate::interface::workbench::Workbench;
use crate::{Calculus, Error, Options};

/// Reads a program, in QLMNtal if it has a quantifier or the options ask for that.
pub(crate) fn load(source: &Source, options: &Options) -> Result<Box<dyn Workbench>, Error> {
    let parsed = load_program(
        source,
        Libraries {
            builtin_rules: options.builtin_rules,
            folders: &options.include,
        },
    )?;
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
    let spelling = Spelling::of(source, &parsed).into();
    Ok(Box::new(
        Lmntal::new(parsed, semantics, spelling).settled(source, options)?,
    ))
}
