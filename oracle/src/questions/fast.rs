//! The fast engine, asked the oracle's questions. It proves nothing.

use lmno_budget::Limit;
use lmno_engine::{Declined, Engine, Limits};
use lmno_figures::document::Block;
use lmno_space::certificate::FORMAT;
use lmno_space::interface::system::System;
use lmno_space::lmntal::Lmntal;
use lmno_space::{Error, Program, States};
use lmno_syntax::TermExt;
use serde_json::json;

use super::steps::path_end;
use crate::progress::Progress;
use crate::render::Style;

/// Unless the user sets a limit, a run of the fast engine ends after this many steps.
const DEFAULT_STEPS: usize = 1_000_000;

/// A space of this many states is freed on another thread, so that the answer does not wait for that.
const FREED_APART_FROM: usize = 5_000;

pub(crate) fn system(program: &Program) -> Result<&Lmntal, Error> {
    let refusal = || {
        Error::Input(format!(
            "the fast engine does not run {}",
            program.calculus()
        ))
    };
    program.workbench().downcast().ok_or_else(refusal)
}

pub(crate) fn engine(system: &Lmntal) -> Engine<'_> {
    Engine::new(&system.parsed.program, system.reducer.semantics())
}

pub(crate) fn declined(why: Declined) -> Error {
    Error::Input(format!("{why}; the oracle can"))
}

/// The state space.
pub(crate) fn states(program: &Program) -> Result<States, Error> {
    let (system, options) = (system(program)?, program.options());
    let progress = Progress::new(options);
    let limits = Limits {
        max_states: options.most_states(),
        threads: options.thread_count(),
        budget: options.budget(),
    };
    let mut report =
        |so_far: lmno_engine::Progress| progress.exploring(so_far.states, so_far.transitions);
    let space = engine(system)
        .on_progress(&mut report)
        .explore(&limits)
        .map_err(declined)?;
    // The order of a state's parts depends on which thread met which first, so it is not the one printed.
    let finals = space.final_texts(limits.threads, |mut state| {
        state.rules.clear();
        state.process = state.process.without_rules();
        match system.reducer.key(&state, &limits.budget) {
            Ok(key) => system.phrase(&key).to_string(),
            Err(_) => system.spelled(&state).to_string(),
        }
    });
    let states = States::new(
        space.state_count(),
        space.transition_count(),
        finals,
        space.limit(),
    );
    if states.states >= FREED_APART_FROM {
        // If the thread cannot start, the space is freed here.
        let _ = std::thread::Builder::new().spawn(move || drop(space));
    }
    Ok(states)
}

/// Where one path ends, and the limit that ended it if that state is not final.
pub(crate) fn run(
    program: &crate::program::Program,
    style: &Style,
) -> Result<(String, Option<Limit>), Error> {
    let (system, options) = (system(&program.0)?, program.0.options());
    let run = engine(system)
        .run(
            options.max_steps.unwrap_or(DEFAULT_STEPS),
            &options.budget(),
        )
        .map_err(declined)?;
    let (state, steps, limit) = (system.spelled(&run.state), run.steps, run.limit);
    let json = || {
        let key = if limit.is_none() { "final" } else { "last" };
        json!({
            "format": FORMAT, "calculus": program.calculus(), "complete": limit.is_none(),
            "steps": steps, key: state.to_string(),
        })
        .to_string()
    };
    let mut blocks = vec![Block::Line("engine: fast; no step is checked".into())];
    blocks.extend(path_end(&state, steps, true, limit));
    Ok((program.heading().show(style, || blocks, json), limit))
}
