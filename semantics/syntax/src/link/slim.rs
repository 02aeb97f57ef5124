//! What is known of SLIM's libraries without reading them.

use lmno_kernel::name::{Name, Symbol};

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
