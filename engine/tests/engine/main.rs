//! The engine, through its public interface. The expected counts are worked out from the rules.

mod extensions;
#[cfg(feature = "faults")]
mod faults;
mod identity;
mod language;
mod limits;
mod run;
mod stepper;
mod threads;

use lmno_engine::{Engine, Limits, Space};
use lmno_kernel::program::{Program, Semantics};
use lmno_syntax::source::Source;
use lmno_syntax::{ProgramExt, parse_program};

/// Reads a program. It may begin with `silent`, `anchored` or `qlmntal`, to choose the semantics.
fn read(text: &str) -> (Program, Semantics) {
    let mut rest = text;
    let mut option = |word: &str| rest.strip_prefix(word).map(|after| rest = after).is_some();
    let (silent, anchored) = (option("silent "), option("anchored "));
    let quantified = option("qlmntal ");
    let Ok(parsed) = parse_program(&Source::new("test", rest)) else {
        panic!("ill-formed: {text}");
    };
    let semantics = Semantics {
        quantified: quantified || parsed.program.has_quantifier(),
        anchor_membranes: anchored,
        silent_connectors: silent,
    };
    (parsed.program, semantics)
}

fn explore(text: &str, limits: &Limits) -> Space {
    let (program, semantics) = read(text);
    let engine = Engine::new(&program, semantics).keep_transitions();
    engine.explore(limits).expect(text)
}

/// The numbers of states, transitions and final states.
type Counts = (usize, usize, usize);

fn counts_of(space: &Space) -> Counts {
    (
        space.state_count(),
        space.transition_count(),
        space.finals().len(),
    )
}

/// The counts of a program whose exploration must be complete.
fn counts(text: &str) -> Counts {
    let space = explore(text, &Limits::default());
    assert_eq!(space.limit(), None, "{text}");
    counts_of(&space)
}

fn assert_counts(cases: &[(&str, Counts)]) {
    let found = cases
        .iter()
        .map(|(text, expected)| (text, counts(text), *expected));
    let wrong: Vec<_> = found
        .filter(|(_, found, expected)| found != expected)
        .collect();
    assert!(wrong.is_empty(), "program, found, expected: {wrong:?}");
}

/// `item(0), ..., item(count - 1)`.
fn each(count: usize, item: impl Fn(usize) -> String) -> String {
    (0..count).map(item).collect::<Vec<_>>().join(", ")
}
