//! What is known of SLIM's libraries without reading them, and what else SLIM does that lmno does not.

use lmno_kernel::name::{Name, Symbol};
use lmno_kernel::program::Program;
use lmno_kernel::term::{Atom, Kind, Term};

use crate::lmntal::place_of;
use crate::source::{Caution, Diagnostic, Diagnostics, Source};
use crate::tidy::ProgramExt;

/// The libraries that are plain LMNtal.
const PURE: [&str; 8] = [
    "boolean",
    "config",
    "deque",
    "functional",
    "if",
    "list",
    "queue",
    "seq",
];

/// Those that lmno has its own rules for.
pub const BUILT_IN: [&str; 2] = ["integer", "nlmem"];

/// Whether this is a library that lmno can run.
pub fn is_library(module: Symbol) -> bool {
    PURE.iter().chain(&BUILT_IN).any(|own| module == *own)
}

/// What a library needs that lmno lacks.
pub fn lack(module: Symbol) -> Option<&'static str> {
    Some(match module.as_str() {
        "io" | "unit_test" => "input and output",
        "time" => "clocks",
        "array" | "array2D" | "atom" | "float" | "membrane" | "nd_conf" | "react_rule" | "set"
        | "state_space" | "string" => "callbacks",
        _ => return None,
    })
}

/// The same for an atom of a built-in module.
pub fn lack_of_atom(name: &Name) -> Option<&'static str> {
    match name.to_string().as_str() {
        "integer.rnd" | "integer.srnd" => Some("random numbers"),
        "integer.of_str" => Some("callbacks"),
        _ => None,
    }
}

/// How to get a module that was not found.
pub fn advice(module: Symbol) -> String {
    let library = format!("`{module}` is one of SLIM's libraries");
    match lack(module) {
        Some(lack) => format!(
            "{library}, which needs {lack}: those are not supported, even with --builtin-rules"
        ),
        None if BUILT_IN.contains(&&*module) => format!("{library}: add --builtin-rules"),
        None if PURE.contains(&&*module) => {
            format!(
                "{library}: add --builtin-rules, and -I with the folder that holds {module}.lmn, which is `lib` in SLIM's sources"
            )
        }
        None => format!(
            "define it as `{{module({module}). RULES}}`, or name the folder of its file with -I"
        ),
    }
}

/// Refuses a program that makes an atom on which SLIM acts, and lmno would not.
pub fn refuse_lacks(program: &Program, source: &Source) -> Result<(), Diagnostics> {
    let rules = program.all_rules();
    let made = rules
        .iter()
        .map(|rule| &rule.body)
        .chain([&program.process]);
    let mut pending: Vec<(&Term, bool)> = made.map(|term| (term, false)).collect();
    while let Some((term, is_quantified)) = pending.pop() {
        for item in term.items() {
            match item.kind() {
                Kind::Membrane(membrane) => pending.push((&membrane.contents, is_quantified)),
                Kind::Quantified(_, template) => pending.push((template, true)),
                Kind::Atom(Atom {
                    name: name @ Name::Symbol(text),
                    links,
                }) => {
                    let refusal = match (text.as_str(), links.len()) {
                        ("mem_eq", 5) => {
                            "`mem_eq/5`, SLIM's callback that compares membranes, is not supported"
                        }
                        ("><" | ">*<" | ">+<", 2) if is_quantified => {
                            "fusing hyperlinks under a quantifier is not supported"
                        }
                        _ => continue,
                    };
                    let place = place_of(source, |own, _| own == name).unwrap_or_default();
                    return Err(Diagnostics::one(
                        source,
                        Diagnostic::error(refusal).label(place, ""),
                    ));
                }
                _ => {}
            }
        }
    }
    Ok(())
}

/// The warning for `nd_conf{…}`, which a library of SLIM consumes before the first step.
pub fn configuration(program: &Program, source: &Source) -> Option<Caution> {
    let at = source.text().find("nd_conf")?;
    let mut membranes = program.process.parts().filter_map(Term::as_membrane);
    membranes.find(|membrane| membrane.name.is_some_and(|name| name == "nd_conf"))?;
    let warning = Diagnostic::warning("`nd_conf` is a plain membrane here")
        .label(at..at + "nd_conf".len(), "")
        .note("with its built-in rules, SLIM hands it to a library that needs callbacks, which --builtin-rules lacks");
    Some(("missing-module", warning))
}
