//! `fast`: lmno's own fast engine.

use lmno_budget::{Budget, Limit};
use lmno_engine::{Declined, Limits, Space};
use lmno_space::lmntal::Lmntal;
use lmno_space::{Error, Options, Program};
use lmno_syntax::TermExt;

use crate::engine::{Answer, Distinctions, Engine, Listing, Question, Reply, unless_it_panics};

/// The most choices of one search where the oracle gave up, so that endless successors end soon.
const BRIEF_SEARCH: u64 = 5_000;

#[derive(Debug, Default)]
pub struct Fast {
    /// The fault that is planted, to measure the tester.
    #[cfg(feature = "faults")]
    pub fault: Option<lmno_engine::Fault>,
}

impl Fast {
    fn explore(&self, engine: lmno_engine::Engine, question: &Question) -> Result<Space, Declined> {
        #[cfg(feature = "faults")]
        let engine = match self.fault {
            Some(fault) => engine.with_fault(fault),
            None => engine,
        };
        // A bound on choices ends a search at the same point on every machine, and needs no clock.
        let budget = match question.search {
            Some(search) => Budget::default().with_search(if question.finite {
                search
            } else {
                BRIEF_SEARCH
            }),
            None => Budget::new(Some(question.timeout), None),
        };
        engine.keep_transitions().explore(&Limits {
            max_states: question.max_states,
            threads: 1,
            budget,
        })
    }

    fn reply(&self, question: &Question) -> Result<Reply, Error> {
        let options = Options::default().with(|options| options.include = question.include.into());
        let subject = question.subject;
        let program = Program::load(&subject.source, &subject.options(&options)).ok();
        let system = program
            .as_ref()
            .and_then(|own| own.workbench().downcast::<Lmntal>());
        let Some(system) = system else {
            return Ok(Reply::Declined(
                "the fast engine runs only LMNtal and QLMNtal".into(),
            ));
        };
        let engine = lmno_engine::Engine::new(&system.parsed.program, system.reducer.semantics());
        let space = match self.explore(engine, question) {
            Ok(space) => space,
            Err(declined) => return Ok(Reply::Declined(declined.to_string())),
        };
        Ok(match space.limit() {
            Some(Limit::Interrupted) => return Err(Limit::Interrupted.into()),
            Some(Limit::Time) => Reply::Timeout,
            Some(limit) if space.state_count() == 0 => Reply::Declined(limit.to_string()),
            _ => Reply::Space(Listing {
                states: (0..space.state_count())
                    .map(|state| space.state(state).process.without_rules().to_string())
                    .collect(),
                transitions: space.transitions().to_vec(),
                unfinished: space.unfinished().to_vec(),
                distinctions: Distinctions::Exact,
            }),
        })
    }
}

impl Engine for Fast {
    fn ask(&self, question: &Question) -> Result<Vec<Answer>, Error> {
        let reply = unless_it_panics(|| self.reply(question));
        Ok(vec![reply?.into()])
    }

    fn lacks(&self) -> &'static [&'static str] {
        &[]
    }
}
