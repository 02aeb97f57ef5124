//! An engine that runs in this process.

use lmno_space::{Calculus, Error};
use lmno_tester::engine::{self, Answer, Listing, unless_it_panics};

/// An engine under test. It is called on several threads at once, and a panic counts as its crash.
///
/// Nothing can stop a call that does not return, so keep within [`Question::max_states`].
pub trait Engine: Send + Sync {
    /// Runs one program.
    fn run(&self, question: &Question) -> Reply;
}

/// A program for an [`Engine`] to run.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Question<'a> {
    /// Its source text.
    pub program: &'a str,
    /// The calculus that it is in.
    pub calculus: Calculus,
    /// As in [`Options`](crate::Options).
    pub silent_connectors: bool,
    /// As in [`Options`](crate::Options).
    pub anchor_membranes: bool,
    /// As in [`Options`](crate::Options).
    pub builtin_rules: bool,
    /// The most states to list.
    pub max_states: usize,
    /// Whether every path is known to end. If not, an engine that runs one path should decline.
    pub terminates: bool,
}

/// What an [`Engine`] found. States are source text with the rules left out.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Reply {
    /// The state space.
    Space {
        /// The initial state comes first.
        states: Vec<String>,
        /// Each a source and a target, by their positions in `states`.
        transitions: Vec<(usize, usize)>,
        /// Whether those are all. If not, only what is listed is checked.
        complete: bool,
    },
    /// The end of one path.
    Final(String),
    /// The engine declines the program, for this reason.
    Unsupported(String),
}

pub(super) struct InProcess<'a>(pub &'a dyn Engine);

impl engine::Engine for InProcess<'_> {
    fn ask(&self, asked: &engine::Question) -> Result<Vec<Answer>, Error> {
        let question = Question {
            program: asked.subject.text(),
            calculus: asked.calculus,
            silent_connectors: asked.subject.silent_connectors,
            anchor_membranes: asked.subject.anchor_membranes,
            builtin_rules: asked.subject.builtin_rules,
            max_states: asked.max_states,
            terminates: asked.terminates,
        };
        let reply = unless_it_panics(|| {
            Ok(match self.0.run(&question) {
                Reply::Space {
                    states,
                    transitions,
                    complete,
                } => engine::Reply::Space(Listing::new(states, transitions, complete)),
                Reply::Final(state) => engine::Reply::Final(state),
                Reply::Unsupported(why) => engine::Reply::Declined(engine::excerpt(&why, 100)),
            })
        });
        Ok(vec![reply?.into()])
    }
}
