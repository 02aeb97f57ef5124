//! The fast engine, asked the oracle's questions. It proves nothing.

use lmno_engine::{Declined, Engine, Limits};
use lmno_semantics::budget::Limit;

use crate::lmntal::Lmntal;
use crate::program::Loaded;
use crate::tree::Phrase;
use crate::{Error, Program, States};

/// Unless the user sets a limit, a run of the fast engine ends after this many steps.
const DEFAULT_STEPS: usize = 1_000_000;

fn system(program: &Program) -> Result<&Lmntal, Error> {
    match &program.loaded {
        Loaded::Lmntal(system) => Ok(system),
        Loaded::Dhl(_) => Err(Error::Input("the fast engine does not run dhlmntal".into())),
    }
}

fn engine(system: &Lmntal) -> Engine<'_> {
    Engine::new(&system.parsed.program, system.reducer.semantics())
}

fn declined(why: Declined) -> Error {
    Error::Input(format!("{why}; the oracle can"))
}

/// The state space. `progress` is told the numbers of states and transitions now and then.
pub(crate) fn states(program: &Program, progress: &dyn Fn(usize, usize)) -> Result<States, Error> {
    let (system, options) = (system(program)?, program.options());
    let limits = Limits {
        max_states: options.most_states(),
        threads: options.thread_count(),
        budget: options.budget(),
    };
    let mut report = |so_far: lmno_engine::Progress| progress(so_far.states, so_far.transitions);
    let space = engine(system)
        .on_progress(&mut report)
        .explore(&limits)
        .map_err(declined)?;
    let mut finals: Vec<String> = space
        .finals()
        .iter()
        .map(|state| system.spelled(&space.state(*state)).to_string())
        .collect();
    finals.sort();
    Ok(States {
        states: space.state_count(),
        transitions: space.transition_count(),
        finals,
        limit: space.limit(),
    })
}

/// The last state of one path, its length, and the limit that ended it if the state is not final.
pub(crate) fn run(program: &Program) -> Result<(Phrase, usize, Option<Limit>), Error> {
    let (system, options) = (system(program)?, program.options());
    let run = engine(system)
        .run(
            options.max_steps.unwrap_or(DEFAULT_STEPS),
            &options.budget(),
        )
        .map_err(declined)?;
    Ok((system.spelled(&run.state), run.steps, run.limit))
}
