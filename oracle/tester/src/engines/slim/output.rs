//! Reading what SLIM prints for a whole run or a whole state space.

use rustc_hash::FxHashMap;

use super::state::State;
use super::{json, text};
use crate::engine::{Distinctions, Listing, Reply, Trouble, excerpt};

pub(super) const UNREADABLE: &str = "the output cannot be read";

/// The output of `slim --nd -t`, with the initial state first.
#[derive(Debug)]
pub(super) struct Space {
    states: Vec<State>,
    transitions: Vec<(usize, usize)>,
    /// The states that SLIM did not expand, being at its limit.
    unfinished: Vec<usize>,
}

fn unreadable(why: impl AsRef<str>) -> Reply {
    Reply::IllFormed(Trouble::new(UNREADABLE, excerpt(why.as_ref(), 300)))
}

fn cut(state: &State) -> Reply {
    Reply::IllFormed(Trouble::new(
        "a link is printed with one end",
        excerpt(&state.text(), 300),
    ))
}

/// Reads the output of a single run with `--show-proxy`.
pub(super) fn read_run(output: &str) -> Reply {
    match text::read(output.trim_end()) {
        Ok(state) if state.is_cut() => cut(&state),
        Ok(state) => Reply::Final(state.text()),
        Err(why) => unreadable(why),
    }
}

impl Space {
    /// Reads the output with `--show-proxy`, of a search that stopped at `depth` if there is one.
    pub fn from_text(output: &str, depth: Option<usize>) -> Result<Space, Reply> {
        Space::read(output, depth, |state| {
            let contents = state
                .strip_prefix('{')
                .and_then(|state| state.strip_suffix('}'));
            text::read(contents.ok_or_else(|| format!("`{state}` is not a state"))?)
        })
    }

    /// Reads the output with `--dump-json`.
    pub fn from_json(output: &str, depth: Option<usize>) -> Result<Space, Reply> {
        Space::read(output, depth, json::read)
    }

    fn read(
        output: &str,
        depth: Option<usize>,
        read_state: fn(&str) -> Result<State, String>,
    ) -> Result<Space, Reply> {
        let (states, initial, transitions) = sections(output).ok_or_else(|| unreadable(output))?;
        let mut states: Vec<(&str, &str)> = entries(states).collect();
        let first = states.iter().position(|(id, _)| *id == initial);
        states.swap(
            0,
            first.ok_or_else(|| unreadable("the initial state is not listed"))?,
        );
        let indexes: FxHashMap<&str, usize> = states.iter().map(|(id, _)| *id).zip(0..).collect();
        let index = |id: &str| {
            let unknown = || unreadable(format!("a transition has the unlisted state `{id}`"));
            indexes.get(id).copied().ok_or_else(unknown)
        };
        let mut pairs = Vec::new();
        for (source, targets) in entries(transitions) {
            // With `--show-transition`, rule names follow a target in brackets.
            for target in targets
                .split(',')
                .filter_map(|target| target.split('(').next())
            {
                if !target.is_empty() {
                    pairs.push((index(source)?, index(target)?));
                }
            }
        }
        let unfinished = depth.map(|depth| beyond(depth, states.len(), &pairs));
        let states = states
            .iter()
            .map(|(_, state)| read_state(state).map_err(unreadable));
        Ok(Space {
            states: states.collect::<Result<_, _>>()?,
            transitions: pairs,
            unfinished: unfinished.unwrap_or_default(),
        })
    }

    /// Whether the printer has cut a link in some state.
    pub fn is_cut(&self) -> bool {
        self.states.iter().any(State::is_cut)
    }

    /// The failure, if the printer has cut a link in a final state, which is a result that users read.
    pub fn cut_result(&self) -> Option<Reply> {
        let mut is_final = vec![true; self.states.len()];
        let sources = self.transitions.iter().map(|(source, _)| source);
        (sources.chain(&self.unfinished)).for_each(|&state| is_final[state] = false);
        let mut finals = self
            .states
            .iter()
            .zip(is_final)
            .filter(|(_, is_final)| *is_final);
        finals
            .find(|(state, _)| state.is_cut())
            .map(|(state, _)| cut(state))
    }

    /// `identified` says that the output shows all by which SLIM may rightly tell congruent states apart.
    pub fn reply(self, identified: bool) -> Reply {
        let distinctions = match identified {
            true => Distinctions::Finer(self.states.iter().map(State::identity).collect()),
            false => Distinctions::Unknown,
        };
        Reply::Space(Listing {
            states: self.states.iter().map(State::text).collect(),
            transitions: self.transitions,
            unfinished: self.unfinished,
            distinctions,
        })
    }
}

/// The states that are at least `depth` steps from the first.
fn beyond(depth: usize, count: usize, transitions: &[(usize, usize)]) -> Vec<usize> {
    let mut successors = vec![Vec::new(); count];
    (transitions.iter()).for_each(|&(source, target)| successors[source].push(target));
    let (mut is_near, mut layer) = (vec![false; count], vec![0]);
    for _ in 0..depth {
        layer.retain(|&state| !std::mem::replace(&mut is_near[state], true));
        layer = layer
            .iter()
            .flat_map(|&own| successors[own].clone())
            .collect();
    }
    (0..count).filter(|&state| !is_near[state]).collect()
}

/// The lines of the states, the initial state's id, and the lines of the transitions.
fn sections(output: &str) -> Option<(&str, &str, &str)> {
    let (_, rest) = output.split_once("States\n")?;
    let (states, rest) = rest.split_once("\nTransitions\ninit:")?;
    let (initial, rest) = rest.split_once('\n')?;
    let (transitions, _) = rest.split_once("\n\n")?;
    Some((states, initial, transitions))
}

/// The lines of the form `ID::REST`.
fn entries(section: &str) -> impl Iterator<Item = (&str, &str)> {
    section.lines().filter_map(|line| line.split_once("::"))
}

/// Runs every reader of the output of SLIM and its compiler.
#[cfg(any(test, feature = "fuzzing"))]
pub fn read_every_way(output: &[u8]) -> [Reply; 3] {
    let output = &*String::from_utf8_lossy(output);
    let space = |read: fn(&str, Option<usize>) -> Result<Space, Reply>| match read(output, Some(9))
    {
        Ok(space) => space.cut_result().unwrap_or_else(|| space.reply(true)),
        Err(reply) => reply,
    };
    super::batch::split(output);
    [
        read_run(output),
        space(Space::from_text),
        space(Space::from_json),
    ]
}
