//! A program, and the questions that can be asked about its steps.

use std::sync::Arc;

use indexmap::IndexSet;
use lmno_budget::{Budget, Limit};
use lmno_figures::notation::count;
use lmno_figures::tree::Phrase;
use lmno_syntax::source::Source;

use crate::explore::{Exploration, Space, explore};
use crate::interface::claim::lost;
use crate::interface::system::{Key, Move, System, Wanted};
use crate::interface::workbench::{Taken, Workbench};
use crate::{Calculus, Certificate, Error, Options, calculi};

/// Unless the user sets a limit on steps, the keys of the states on a path may add up to this many bytes.
const DEFAULT_PATH_BYTES: usize = 2_000_000;

/// A well-formed program of any of the calculi, with the options under which it is read.
#[derive(Clone)]
pub struct Program {
    source: Source,
    options: Options,
    loaded: Arc<dyn Workbench>,
}

/// Steps that the checker has accepted: the successors of a program, or a path.
pub struct Steps {
    pub certificate: Certificate,
    pub start: Phrase,
    pub phrases: Vec<Phrase>,
    pub limit: Option<Limit>,
}

/// The size of a state space, and its final states.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct States {
    /// The number of states, up to ≡.
    pub states: usize,
    /// The number of distinct (source, target) pairs, self-loops included.
    pub transitions: usize,
    /// Each state with no successor, as source text without its rules, sorted.
    pub finals: Vec<String>,
    /// The limit that ended the exploration early, if one did.
    pub limit: Option<Limit>,
}

impl Steps {
    /// The state after each step, as source text without its rules.
    pub fn states(&self) -> Vec<String> {
        self.phrases.iter().map(ToString::to_string).collect()
    }

    /// The derivations.
    pub fn certificate(&self) -> &Certificate {
        &self.certificate
    }

    /// The limit that ended the search, if one did: there may be more successors, or the path goes on.
    pub fn limit(&self) -> Option<Limit> {
        self.limit
    }
}

#[doc(hidden)]
impl States {
    pub fn new(
        states: usize,
        transitions: usize,
        mut finals: Vec<String>,
        limit: Option<Limit>,
    ) -> States {
        finals.sort();
        States {
            states,
            transitions,
            finals,
            limit,
        }
    }

    pub fn of(space: &Space, system: &dyn System) -> States {
        let text = |state: &usize| system.phrase(space.key(*state)).to_string();
        let finals = space.finals.iter().map(text).collect();
        States::new(
            space.state_count(),
            space.transition_count(),
            finals,
            space.limit,
        )
    }
}

impl Program {
    /// Reads a program from its text.
    pub fn parse(text: &str, options: &Options) -> Result<Program, Error> {
        Program::load(&Source::new("program", text), options)
    }

    pub fn load(source: &Source, options: &Options) -> Result<Program, Error> {
        let loaded = (calculi::row(calculi::chosen(source, options)).load)(source, options)?;
        Ok(Program {
            source: source.clone(),
            options: options.clone(),
            loaded: loaded.into(),
        })
    }

    /// The calculus that the program is read in.
    pub fn calculus(&self) -> Calculus {
        self.system().calculus()
    }

    pub fn system(&self) -> &dyn System {
        &*self.loaded
    }

    pub fn workbench(&self) -> &dyn Workbench {
        &*self.loaded
    }

    pub fn source(&self) -> &Source {
        &self.source
    }

    pub fn options(&self) -> &Options {
        &self.options
    }

    /// The moves from one of its states, in the order in which [`step`](Program::step) lists their successors.
    pub fn moves(&self, state: &[u8], budget: &Budget) -> (Vec<Move>, Option<Limit>) {
        let wanted = Wanted::all(&self.options, false);
        let (mut moves, limit) = self.system().moves(state, wanted, budget);
        if limit.is_some() {
            moves.sort_by_key(|own| own.key.len());
        }
        (moves, limit)
    }

    fn moved(&self, loaded: Box<dyn Workbench>) -> Program {
        Program {
            loaded: loaded.into(),
            ..self.clone()
        }
    }

    /// The program in any of its states.
    pub fn at(&self, state: &[u8]) -> Result<Program, Error> {
        Ok(self.moved(self.loaded.at(state)?))
    }

    /// The checked step of each of these moves, and the program after it.
    pub fn take(&self, moves: &[Move], budget: &Budget) -> Result<Vec<Taken<Program>>, Error> {
        let taken = self.loaded.take(moves, budget)?.into_iter();
        Ok(taken
            .map(|(claim, after)| (claim, self.moved(after)))
            .collect())
    }

    /// The program after a checked step to this successor.
    pub fn after(&self, successor: &[u8], budget: &Budget) -> Result<Program, Error> {
        let (moves, limit) = self.moves(&self.system().initial(budget)?, budget);
        let own = moves.into_iter().find(|own| *own.key == *successor);
        let taken = self.take(own.as_slice(), budget)?.pop();
        Ok(taken.ok_or_else(|| lost(limit))?.1)
    }

    /// The program after these choices of successor, numbered from 1 as [`step`](Program::step) lists them.
    pub fn after_choices(&self, choices: &[usize]) -> Result<Program, Error> {
        let (mut program, budget) = (self.clone(), &self.options.budget());
        for (made, &choice) in choices.iter().enumerate() {
            let (moves, limit) = program.moves(&program.system().initial(budget)?, budget);
            let keys: IndexSet<Key> = moves.into_iter().map(|own| own.key).collect();
            program = match (keys.get_index(choice.wrapping_sub(1)), limit) {
                (Some(key), _) => program.after(key, budget)?,
                (None, Some(limit)) => return Err(limit.into()),
                (None, None) => {
                    let made: Vec<String> = choices[..made].iter().map(usize::to_string).collect();
                    let state = match made.join(",") {
                        none if none.is_empty() => "the initial state".into(),
                        made => format!("the state after {made}"),
                    };
                    let all = count(keys.len(), "successor");
                    return Err(Error::Input(format!(
                        "there is no successor {choice}: {state} has {all}"
                    )));
                }
            };
        }
        Ok(program)
    }

    /// Every successor up to ≡, each with a checked derivation.
    pub fn step(&self) -> Result<Steps, Error> {
        let (system, budget) = (self.system(), self.options.budget());
        let initial = system.initial(&budget)?;
        let mut successors =
            system.successors(&initial, Wanted::all(&self.options, false), &budget)?;
        if successors.limit.is_some() {
            successors.keys.sort_by_key(|key| key.len());
        }
        let fan: Vec<(&[u8], &[u8])> = successors
            .keys
            .iter()
            .map(|key| (&*initial, &**key))
            .collect();
        self.steps(&fan, successors.limit, &budget)
    }

    /// One checked path to a final state. It ends with a limit if it finds none, or can only go back to where it has been.
    pub fn run(&self) -> Result<Steps, Error> {
        let (system, budget) = (self.system(), self.options.budget());
        let mut path: IndexSet<Key> = IndexSet::from([system.initial(&budget)?]);
        let (mut bytes, mut back) = (0, None);
        let limit = loop {
            let state = &path[path.len() - 1];
            let all = Wanted::all(&self.options, false);
            let mut next = system.successors(state, Wanted { most: 1, ..all }, &budget)?;
            if next.keys.iter().any(|key| path.contains(key)) {
                next = system.successors(
                    state,
                    Wanted {
                        most: path.len() + 1,
                        ..all
                    },
                    &budget,
                )?;
            }
            let Some(first) = next.keys.first() else {
                break next.limit;
            };
            bytes += state.len();
            if path.len() > self.options.most_steps()
                || self.options.max_steps.is_none()
                    && bytes > DEFAULT_PATH_BYTES.max(64 * path[0].len())
            {
                break Some(Limit::Steps);
            }
            back = path.get_index_of(first);
            match next.keys.into_iter().find(|key| !path.contains(key)) {
                Some(key) => (_, back) = (path.insert(key), None),
                None => break Some(Limit::Cycle),
            }
        };
        let targets = (1..path.len()).chain(back);
        let transitions: Vec<(&[u8], &[u8])> = path
            .iter()
            .zip(targets)
            .map(|(source, target)| (&**source, &*path[target]))
            .collect();
        self.steps(&transitions, limit, &budget)
    }

    /// A shortest checked path to a state that is congruent to `process`, rules left out. `None` if there is none.
    pub fn path_to(
        &self,
        process: &Source,
        exploration: Exploration,
    ) -> Result<Option<Steps>, Error> {
        let (system, budget, silent) = (
            self.system(),
            self.options.budget(),
            self.options.silent_connectors,
        );
        let wanted = system.read_outline(process, silent, &budget)?;
        let goal = |state: &[u8], _: bool| Ok(system.outline(state, silent, &budget)? == wanted);
        let space = explore(
            system,
            &Exploration {
                goal: Some(&goal),
                ..exploration
            },
            &budget,
        )?;
        match (space.found.map(|state| space.path_to(state)), space.limit) {
            (Some(path), _) if self.options.max_steps.is_some_and(|most| path.len() > most) => {
                Err(Limit::Steps.into())
            }
            (Some(path), _) => self.steps(&space.keyed(&path), None, &budget).map(Some),
            (None, Some(limit)) => Err(limit.into()),
            (None, None) => Ok(None),
        }
    }

    /// The state space.
    pub fn states(&self) -> Result<States, Error> {
        self.explored(Exploration::new(&self.options))
    }

    /// The state space, after the checker has accepted a derivation of every transition.
    pub fn certified_states(&self) -> Result<States, Error> {
        self.explored(Exploration {
            certify: true,
            ..Exploration::new(&self.options)
        })
    }

    fn explored(&self, exploration: Exploration) -> Result<States, Error> {
        Ok(States::of(
            &explore(self.system(), &exploration, &self.options.budget())?,
            self.system(),
        ))
    }

    /// Derives the transitions, or if a limit comes first, as many of the leading ones as a moment more allows.
    pub fn steps(
        &self,
        transitions: &[(&[u8], &[u8])],
        mut limit: Option<Limit>,
        budget: &Budget,
    ) -> Result<Steps, Error> {
        let mut count = transitions.len();
        let mut derived = self.system().derive(transitions, budget);
        for fewer in [64, 4, 0] {
            if let Err(Error::Undecided(reached)) = derived {
                (count, limit) = (count.min(fewer), Some(reached));
                derived = self
                    .system()
                    .derive(&transitions[..count], &Budget::grace(reached));
            }
        }
        let phrases = transitions[..count]
            .iter()
            .map(|(_, target)| self.system().phrase(target))
            .collect();
        let start = self
            .system()
            .phrase(&self.system().initial(&Budget::unstoppable())?);
        Ok(Steps {
            certificate: Certificate::new(vec![derived?], limit),
            start,
            phrases,
            limit,
        })
    }
}
