//! A program, and the questions that can be asked about its steps.

use indexmap::IndexSet;
use lmno_budget::{Budget, Limit};
use lmno_figures::tree::Phrase;
use lmno_syntax::source::Source;

use crate::explore::{Exploration, Space, explore};
use crate::interface::system::{Key, System, Wanted};
use crate::interface::workbench::Workbench;
use crate::{Calculus, Certificate, Error, Options, calculi};

/// Unless the user sets a limit on steps, the keys of the states on a path may add up to this many bytes.
const DEFAULT_PATH_BYTES: usize = 2_000_000;

/// A well-formed program of any of the calculi, with the options under which it is read.
pub struct Program {
    source: Source,
    options: Options,
    loaded: Box<dyn Workbench>,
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
            loaded,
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
