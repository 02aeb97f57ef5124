//! Holds two rule sets against each other on every small process.

use lmno_budget::{Budget, Limit};
use lmno_figures::tree::Phrase;
use lmno_syntax::source::Source;
use rustc_hash::FxHashSet;

use crate::explore::{Exploration, explore};
use crate::interface::claim::Claim;
use crate::interface::system::{Key, System, Wanted};
use crate::interface::workbench::Enumeration;
use crate::{Error, Options, Program};

/// Unless the user sets a limit, `--finals` explores this many states from each process.
const DEFAULT_STATES: usize = 2_000;

/// What to compare.
pub struct Comparison<'a> {
    pub programs: [&'a Program; 2],
    pub up_to: usize,
    /// Compare final states, rather than single steps.
    pub finals: bool,
    /// Told the size at hand and the number of processes tried.
    pub progress: &'a dyn Fn(usize, usize),
}

#[derive(Default)]
pub struct Outcome {
    pub tried: usize,
    pub difference: Option<Difference>,
    /// The first process on which the two could not be compared, if there was one, and why.
    pub undecided: Option<(Option<String>, Limit)>,
}

/// A process from which one rule set reaches a state that the other does not.
pub struct Difference {
    pub process: Phrase,
    pub size: usize,
    /// Which of the two reaches it.
    pub side: usize,
    pub state: Phrase,
    pub claim: Box<dyn Claim>,
    /// What the other reaches.
    pub others: Vec<Phrase>,
}

/// A state, and the transitions that lead to it.
type End = (Key, Vec<(Key, Key)>);

/// What one rule set reaches from one process.
struct Reached {
    system: Box<dyn System>,
    ends: Vec<End>,
    limit: Option<Limit>,
}

impl Comparison<'_> {
    pub fn run(&self, processes: &mut dyn Enumeration, budget: &Budget) -> Result<Outcome, Error> {
        let mut outcome = Outcome::default();
        for size in 0..=self.up_to {
            let before = outcome.tried;
            let tried = processes
                .next_size(budget)
                .map_err(Error::from)
                .and_then(|of_size| {
                    for text in of_size {
                        budget.check()?;
                        (self.progress)(size, outcome.tried);
                        match self.on(&Source::new("process", &text), size, budget) {
                            Err(Error::Undecided(limit)) => {
                                outcome.undecided.get_or_insert((Some(text), limit));
                            }
                            decided => outcome.difference = decided?,
                        }
                        outcome.tried += 1;
                        if outcome.difference.is_some() {
                            break;
                        }
                    }
                    Ok(())
                });
            if let Err(Error::Undecided(limit)) = tried {
                outcome.undecided = Some((None, limit));
                break;
            }
            tried?;
            if outcome.difference.is_some() || outcome.tried == before {
                break;
            }
        }
        Ok(outcome)
    }

    fn on(
        &self,
        process: &Source,
        size: usize,
        budget: &Budget,
    ) -> Result<Option<Difference>, Error> {
        let [old, new] = self
            .programs
            .map(|program| self.reached(program, process, budget));
        let sides = [old?, new?];
        let silent = self.programs[0].options().silent_connectors;
        for (side, (this, other)) in [(&sides[0], &sides[1]), (&sides[1], &sides[0])]
            .into_iter()
            .enumerate()
        {
            // Only a side that is complete can be said to lack a state.
            if other.limit.is_some() {
                continue;
            }
            let known = other
                .ends
                .iter()
                .map(|(state, _)| other.system.outline(state, silent, budget));
            let known: FxHashSet<Key> = known.collect::<Result<_, _>>()?;
            for (state, path) in &this.ends {
                let phrase = this.system.phrase(state);
                if !known.contains(&other.system.read_outline(
                    &Source::new("state", phrase.to_string()),
                    silent,
                    budget,
                )?) {
                    let path: Vec<(&[u8], &[u8])> = path
                        .iter()
                        .map(|(source, target)| (&**source, &**target))
                        .collect();
                    return Ok(Some(Difference {
                        process: this.system.phrase(&this.system.initial(budget)?),
                        size,
                        side,
                        state: phrase,
                        claim: this.system.derive(&path, budget)?,
                        others: other
                            .ends
                            .iter()
                            .map(|(state, _)| other.system.phrase(state))
                            .collect(),
                    }));
                }
            }
        }
        sides
            .iter()
            .find_map(|side| side.limit)
            .map_or(Ok(None), |limit| Err(limit.into()))
    }

    fn reached(
        &self,
        program: &Program,
        process: &Source,
        budget: &Budget,
    ) -> Result<Reached, Error> {
        let system = program.workbench().with_process(process)?;
        let options = Options {
            max_states: program.options().max_states.or(Some(DEFAULT_STATES)),
            threads: Some(1),
            ..program.options().clone()
        };
        let (mut ends, limit): (Vec<End>, _) = if self.finals {
            let space = explore(&*system, &Exploration::new(&options), budget)?;
            let path = |state: usize| {
                space
                    .keyed(&space.path_to(state))
                    .into_iter()
                    .map(|(from, to)| (from.into(), to.into()))
                    .collect()
            };
            (
                space
                    .finals
                    .iter()
                    .map(|state| (space.key(*state).into(), path(*state)))
                    .collect(),
                space.limit,
            )
        } else {
            let initial = system.initial(budget)?;
            let successors = system.successors(&initial, Wanted::all(&options, false), budget)?;
            (
                successors
                    .keys
                    .into_iter()
                    .map(|key| (key.clone(), vec![(initial.clone(), key)]))
                    .collect(),
                successors.limit,
            )
        };
        // A path of no steps shows nothing, so any other difference is the better one to report.
        ends.sort_by_key(|(_, path)| path.is_empty());
        Ok(Reached {
            system,
            ends,
            limit,
        })
    }
}
