//! The oracle's answer for one program.

use std::time::{Duration, Instant};

use lmno_budget::{Budget, Limit};
use lmno_space::explore::{Exploration, Space, explore};
use lmno_space::interface::system::{Key, System};
use lmno_space::{Certificate, Error, Options, Program};
use serde_json::value::RawValue;

use crate::cycle::has_cycle;
use crate::engine::{Answer, Distinctions, Listing, Reply};
use crate::subject::Subject;

/// Unless the user sets a limit, only this many states are compared of a space that the oracle cannot finish.
pub(crate) const PREFIX: usize = 200;

/// A program's state space, as far as the limits allow.
pub struct Reference {
    pub subject: Subject,
    pub program: Program,
    pub space: Space,
    /// How long the oracle took.
    pub time: Duration,
}

impl Reference {
    pub fn new(subject: &Subject, limits: &Options) -> Result<Reference, Error> {
        let (start, options) = (Instant::now(), subject.options(limits));
        let program = Program::load(&subject.source, &options)?;
        let budget = options.budget();
        let mut space = explore(program.system(), &Exploration::new(&options), &budget)?;
        if space.limit == Some(Limit::Interrupted) {
            return Err(Limit::Interrupted.into());
        }
        if options.max_states.is_none() && space.limit.is_some() && space.state_count() > PREFIX {
            let fewer = options.with(|options| options.max_states = Some(PREFIX));
            let limit = space.limit;
            space = explore(
                program.system(),
                &Exploration::new(&fewer),
                &options.budget(),
            )?;
            space.limit = limit;
        }
        Ok(Reference {
            subject: subject.clone(),
            program,
            space,
            time: start.elapsed(),
        })
    }

    pub fn system(&self) -> &dyn System {
        self.program.system()
    }

    /// Why there may be more states or transitions.
    pub fn limit(&self) -> Option<Limit> {
        self.space.limit
    }

    /// The number of states.
    pub fn len(&self) -> usize {
        self.space.state_count()
    }

    /// A state as source text, with the rules left out.
    pub fn text(&self, state: usize) -> String {
        self.system().phrase(self.space.key(state)).to_string()
    }

    pub fn outline(&self, state: usize, silent: bool, budget: &Budget) -> Result<Key, Limit> {
        self.system().outline(self.space.key(state), silent, budget)
    }

    /// The states of a shortest path, from the initial one to this one.
    pub fn path_to(&self, state: usize) -> Vec<usize> {
        let sources = self
            .space
            .path_to(state)
            .into_iter()
            .map(|(source, _)| source);
        sources.chain([state]).collect()
    }

    /// How many layers of states, by their distance from the initial one, have all their steps listed.
    pub fn depth(&self) -> usize {
        let (mut seen, mut layer, mut depth) = (vec![false; self.len()], vec![0], 0);
        seen[0] = true;
        while !layer.is_empty() && layer.iter().all(|&state| self.space.is_expanded(state)) {
            let next = layer.iter().flat_map(|&state| self.space.successors(state));
            let new = next.filter(|&state| !std::mem::replace(&mut seen[state], true));
            (layer, depth) = (new.collect(), depth + 1);
        }
        depth
    }

    /// The states of a path and of some steps from its end, or without a path the first states.
    pub fn texts_up_to(&self, path: &[usize], steps: &[usize]) -> Vec<String> {
        let first = (0..self.len().min(PREFIX)).filter(|_| path.is_empty());
        let states = path.iter().chain(steps).copied().chain(first);
        states.map(|state| self.text(state)).collect()
    }

    /// Whether a step only moves a connector, which it does not do when connectors are silent.
    pub fn is_connector_step(&self, source: usize, target: usize, budget: &Budget) -> bool {
        let same =
            |silent| self.outline(source, silent, budget) == self.outline(target, silent, budget);
        same(true) && !same(false)
    }

    /// Whether no path comes back to a state.
    pub fn is_acyclic(&self) -> bool {
        !has_cycle(self.space.transitions())
    }

    /// What an engine that is right would say.
    pub fn answer(&self) -> Answer {
        Answer::from(Reply::Space(Listing {
            states: (0..self.len()).map(|state| self.text(state)).collect(),
            transitions: self.space.transitions().collect(),
            unfinished: (0..self.len())
                .filter(|&state| !self.space.is_expanded(state))
                .collect(),
            distinctions: Distinctions::Exact,
        }))
    }

    /// The certificate of a path from the initial state and of some steps from its end, if that is any step at all.
    pub fn certify(&self, path: &[usize], steps: &[usize]) -> Result<Option<Box<RawValue>>, Error> {
        let fan = path
            .last()
            .into_iter()
            .flat_map(|&end| steps.iter().map(move |&target| (end, target)));
        let transitions: Vec<(usize, usize)> = path
            .windows(2)
            .map(|pair| (pair[0], pair[1]))
            .chain(fan)
            .collect();
        if transitions.is_empty() {
            return Ok(None);
        }
        let budget = (self.program.options().with(|own| own.search = None)).budget();
        let claim = self
            .system()
            .derive(&self.space.keyed(&transitions), &budget)?;
        let json = RawValue::from_string(Certificate::new(vec![claim], None).to_json());
        json.map(Some)
            .map_err(|error| Error::Internal(format!("a certificate is not JSON: {error}")))
    }
}
