//! Two rule sets on one process.

use std::cell::{Cell, RefCell};

use indexmap::IndexSet;
use lmno_budget::{Budget, Limit};
use lmno_figures::document::RuleName;
use lmno_figures::tree::Phrase;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::explore::{Exploration, Model, explore_model};
use crate::interface::claim::Claim;
use crate::interface::rivals::{Rival, Rivals, Trial};
use crate::interface::system::{Key, Successors, Wanted};
use crate::{Error, Options};

/// Unless the user sets a limit, a process may have this many states or successors,
const DEFAULT_STATES: usize = 2_000;
/// and one that may be passed over, so many states, after so many choices in one search.
const BRIEF_STATES: usize = 100;
const BRIEF_SEARCH: u64 = 2_000_000;
/// A history is seen only in a second step, which is taken from up to this many successors.
const MOST_FOLLOWED: usize = 20;

/// A process from which one rule set reaches a state that the other does not.
pub struct Difference {
    pub process: Phrase,
    pub size: usize,
    /// Which of the two reaches it.
    pub side: usize,
    /// If they differ only in a second step, the state that the first leads to.
    pub after: Option<Phrase>,
    pub state: Phrase,
    pub claim: Box<dyn Claim>,
    /// What the other reaches.
    pub others: Vec<Phrase>,
}

pub(super) struct Contest<'a> {
    rivals: &'a dyn Rivals,
    options: &'a Options,
    finals: bool,
    remembers: bool,
    /// For each side, by the text of each rule, the processes on which it has fired.
    firings: [FxHashMap<String, usize>; 2],
    /// The bytes of all the states so far.
    pub work: usize,
}

/// A path from the initial state, and what the other side must have too: the view of its end, or of each of its steps.
struct End {
    path: Vec<Key>,
    views: Vec<Key>,
}

/// One side's states, and the rules that lead to them.
struct Side<'a> {
    trial: Box<dyn Trial + 'a>,
    wanted: Wanted,
    budget: Budget,
    fired: RefCell<FxHashSet<String>>,
    work: Cell<usize>,
    ends: Vec<End>,
    limit: Option<Limit>,
}

impl Model for Side<'_> {
    fn initial(&self) -> Result<Key, Error> {
        Ok(self.trial.system().initial(&self.budget)?)
    }

    fn successors(&self, state: &[u8]) -> Result<Successors, Error> {
        let (moves, limit) = self.trial.system().moves(state, self.wanted, &self.budget);
        let rules = moves.iter().map(|own| own.rule.rule.to_string());
        self.fired.borrow_mut().extend(rules);
        self.work
            .set(self.work.get() + state.len() * (2 + moves.len()));
        let keys = Vec::from_iter(IndexSet::<Key>::from_iter(
            moves.into_iter().map(|own| own.key),
        ));
        Ok(Successors { keys, limit })
    }

    fn holds(&self, _: &[u8], _: usize) -> Result<bool, Error> {
        unreachable!("it has no pattern")
    }

    fn key(&self, state: &[u8], _: &Budget) -> Result<Key, Error> {
        Ok(state.into())
    }
}

impl Side<'_> {
    fn explore(&mut self, options: &Options) -> Result<(), Error> {
        let space = explore_model(self, &Exploration::new(options), &self.budget)?;
        for &state in &space.finals {
            let path = space.path_to(state).into_iter().map(|(_, target)| target);
            self.ends.push(End {
                path: Vec::from_iter([0].into_iter().chain(path).map(|own| space.key(own).into())),
                views: vec![self.trial.view(space.key(state), false, &self.budget)?],
            });
        }
        // A path of no steps shows nothing, so any other difference is the better one to report.
        self.ends.sort_by_key(|end| end.path.len() == 1);
        self.limit = space.limit;
        Ok(())
    }

    /// Takes each path a step further, in every way.
    fn step(&mut self) -> Result<(), Error> {
        for End { path, views } in std::mem::take(&mut self.ends) {
            let successors = self.successors(&path[path.len() - 1])?;
            self.limit = self.limit.or(successors.limit);
            for key in successors.keys {
                let view = self.trial.view(&key, true, &self.budget)?;
                self.ends.push(End {
                    path: [&path[..], &[key]].concat(),
                    views: [&views[..], &[view]].concat(),
                });
            }
        }
        Ok(())
    }
}

/// A side, and one of its ends that the other lacks. Only a side that is complete can be said to lack one.
fn unmatched(sides: &[Side; 2]) -> Option<(usize, usize)> {
    (0..2).find_map(|side| {
        let other = Some(&sides[1 - side]).filter(|other| other.limit.is_none())?;
        let known = FxHashSet::from_iter(other.ends.iter().map(|end| &end.views));
        let mut ends = sides[side].ends.iter();
        Some((side, ends.position(|end| !known.contains(&end.views))?))
    })
}

impl<'a> Contest<'a> {
    pub fn new(
        rivals: &'a dyn Rivals,
        options: &'a Options,
        finals: bool,
        rules: &[Vec<Rival>; 2],
    ) -> Contest<'a> {
        Contest {
            rivals,
            options,
            finals,
            remembers: rules.iter().flatten().any(|rule| rule.remembers),
            firings: Default::default(),
            work: 0,
        }
    }

    pub fn fired(&self, side: usize, rule: &RuleName) -> usize {
        let count = self.firings[side].get(&rule.rule.to_string());
        count.copied().unwrap_or(0)
    }

    /// What each side reaches, within tighter limits if the look is to be `brief`.
    fn play(&self, process: &str, brief: bool, budget: &Budget) -> Result<[Side<'a>; 2], Error> {
        let states = if brief && self.finals {
            BRIEF_STATES
        } else {
            DEFAULT_STATES
        };
        let options = (self.options).with(|own| own.max_states = own.max_states.or(Some(states)));
        let side = |side: usize| {
            let mut side = Side {
                trial: self.rivals.trial(side, process)?,
                wanted: Wanted::all(if brief { &options } else { self.options }, false),
                budget: if brief {
                    budget.with_search(BRIEF_SEARCH)
                } else {
                    budget.clone()
                },
                fired: RefCell::default(),
                work: Cell::new(0),
                ends: Vec::new(),
                limit: None,
            };
            if self.finals {
                side.explore(&options)?;
            } else {
                let (path, views) = (vec![side.initial()?], Vec::new());
                side.ends.push(End { path, views });
                side.step()?;
            }
            Ok::<_, Error>(side)
        };
        let mut sides = [side(0)?, side(1)?];
        let is_small = |side: &Side| side.limit.is_none() && side.ends.len() <= MOST_FOLLOWED;
        if self.remembers
            && !self.finals
            && sides.iter().all(is_small)
            && unmatched(&sides).is_none()
        {
            sides.iter_mut().try_for_each(Side::step)?;
        }
        Ok(sides)
    }

    /// Whether the two differ on a process. If that is decided and it `counts`, the rules that fire are noted.
    pub fn differ(
        &mut self,
        process: &str,
        brief: bool,
        counts: bool,
        budget: &Budget,
    ) -> Result<bool, Error> {
        let sides = self.play(process, brief, budget)?;
        self.work += sides[0].work.get() + sides[1].work.get();
        let differ = unmatched(&sides).is_some();
        if let Some(limit) = sides[0].limit.or(sides[1].limit).filter(|_| !differ) {
            return Err(limit.into());
        }
        for (side, firings) in sides.into_iter().zip(&mut self.firings).filter(|_| counts) {
            for rule in side.fired.into_inner() {
                *firings.entry(rule).or_default() += 1;
            }
        }
        Ok(differ)
    }

    /// How they differ on it, with the checked steps.
    pub fn difference(
        &self,
        process: &str,
        brief: bool,
        budget: &Budget,
    ) -> Result<Option<Difference>, Error> {
        let sides = self.play(process, brief, budget)?;
        let Some((side, end)) = unmatched(&sides) else {
            let limit = sides[0].limit.or(sides[1].limit);
            return limit.map_or(Ok(None), |limit| Err(limit.into()));
        };
        let (this, other) = (&sides[side], &sides[1 - side]);
        let End { path, views } = &this.ends[end];
        let last =
            |side: &Side, path: &[Key]| side.trial.shown(&path[path.len() - 1], !self.finals);
        let is_beside = |own: &&End| own.views.starts_with(&views[..views.len() - 1]);
        let steps = Vec::from_iter(path.windows(2).map(|step| (&*step[0], &*step[1])));
        Ok(Some(Difference {
            process: this.trial.shown(&path[0], true),
            size: self.rivals.size(process),
            side,
            after: (views.len() > 1).then(|| last(this, &path[..2])),
            state: last(this, path),
            claim: this.trial.system().derive(&steps, budget)?,
            others: Vec::from_iter(
                other
                    .ends
                    .iter()
                    .filter(is_beside)
                    .map(|own| last(other, &own.path)),
            ),
        }))
    }
}
