//! A state space whose arrows carry their rules, and which grows as it is looked at.

use indexmap::{IndexMap, IndexSet};
use lmno_budget::{Budget, Limit};
use lmno_figures::document::{Panel, RuleName, State, Status, Step, Transition};
use lmno_figures::notation::count;
use lmno_figures::tree::{Detail, Phrase};
use rustc_hash::{FxBuildHasher, FxHashMap};

use crate::explore::Space;
use crate::interface::claim::Claim;
use crate::interface::system::{Key, Move};
use crate::{Error, Program};

/// The most steps of one state that are derived for its panel.
const MOST_STEPS: usize = 100;
/// The most steps that are derived only to write states in the user's order and with the user's names.
const MOST_FOLLOWED: usize = 200;

/// States by their numbers, the initial one first, and the transitions of those that have been expanded.
pub struct LabelledSpace {
    keys: IndexSet<Key, FxBuildHasher>,
    /// For each state but the first, the one from which it was first reached.
    parents: Vec<usize>,
    /// For each state that has been expanded.
    statuses: Vec<Option<Status>>,
    /// In the order in which they were found.
    pub transitions: Vec<Transition>,
    /// The program in the first state, and in each other that has been shown or is next to one.
    programs: FxHashMap<usize, Program>,
    /// The most states to store.
    most: usize,
    /// What first left a state incomplete.
    pub limit: Option<Limit>,
}

impl LabelledSpace {
    /// The initial state alone.
    pub fn new(program: &Program, most: usize, budget: &Budget) -> Result<LabelledSpace, Error> {
        Ok(LabelledSpace {
            keys: IndexSet::from_iter([program.system().initial(budget)?]),
            parents: vec![0],
            statuses: vec![None],
            transitions: Vec::new(),
            programs: FxHashMap::from_iter([(0, program.clone())]),
            most,
            limit: None,
        })
    }

    /// The first `count` states of an exploration, or fewer if they have more than `most_transitions`.
    pub fn of(
        program: &Program,
        space: &Space,
        count: usize,
        most_transitions: usize,
    ) -> Result<LabelledSpace, Error> {
        let budget = &program.options().budget().or_grace();
        let mut labelled = LabelledSpace::new(program, count, budget)?;
        let was_reached =
            |state: usize| space.is_expanded(state) || space.successors(state).count() > 0;
        for state in 0..count {
            let is_full = labelled.transitions.len() >= most_transitions;
            if is_full
                || state >= labelled.state_count()
                || was_reached(state) && labelled.expand(state, budget).is_err()
            {
                break;
            }
        }
        Ok(labelled)
    }

    pub fn state_count(&self) -> usize {
        self.keys.len()
    }

    pub fn key(&self, state: usize) -> &[u8] {
        &self.keys[state]
    }

    /// The program in its initial state.
    pub fn program(&self) -> &Program {
        &self.programs[&0]
    }

    pub fn status(&self, state: usize) -> Status {
        self.statuses[state].unwrap_or(Status::Incomplete)
    }

    pub fn is_expanded(&self, state: usize) -> bool {
        self.statuses[state].is_some()
    }

    /// The states from this one on. Unless they are to be `as_written`, they are spelled as `states`
    /// spells them, where that invents no link names.
    pub fn states(&mut self, first: usize, as_written: bool, budget: &Budget) -> Vec<State> {
        let all = self.state_count();
        let state = |state: usize| {
            let normal = self.program().system().phrase(self.key(state));
            let wanted = as_written || normal.invents_names();
            let written = wanted.then(|| self.written(state, budget).ok()).flatten();
            State {
                phrase: written.unwrap_or(normal),
                status: self.status(state),
            }
        };
        (first..all).map(state).collect()
    }

    fn written(&mut self, state: usize, budget: &Budget) -> Result<Phrase, Error> {
        let program = match state < MOST_FOLLOWED || self.programs.contains_key(&state) {
            true => self.program_at(state, budget)?.clone(),
            false => self.program().at(self.key(state))?,
        };
        program.workbench().shown(false, budget)
    }

    /// Adds the transitions of a state unless it has them. If time or memory runs out, it adds none.
    pub fn expand(&mut self, source: usize, budget: &Budget) -> Result<(), Limit> {
        if self.is_expanded(source) {
            return Ok(());
        }
        let (moves, mut limit) = self.program().moves(self.key(source), budget);
        if let Some(limit @ (Limit::Time | Limit::Memory | Limit::Interrupted)) = limit {
            return Err(limit);
        }
        let mut targets: IndexMap<Key, Vec<String>> = IndexMap::new();
        for Move { rule, key } in moves {
            targets.entry(key).or_default().push(rule.name);
        }
        let is_final = targets.is_empty();
        for (number, (key, rules)) in (1..).zip(targets) {
            if self.keys.len() >= self.most && !self.keys.contains(&key) {
                limit = Some(Limit::States);
                continue;
            }
            let (target, is_new) = self.keys.insert_full(key);
            self.parents.extend(is_new.then_some(source));
            self.statuses.extend(is_new.then_some(None));
            self.transitions.push(Transition {
                source,
                target,
                number,
                rules,
            });
        }
        self.limit = self.limit.or(limit);
        self.statuses[source] = Some(match limit {
            Some(_) => Status::Incomplete,
            None if is_final => Status::Final,
            None => Status::Expanded,
        });
        Ok(())
    }

    /// The program in a state, written as the steps that first reached it leave it.
    pub fn program_at(&mut self, state: usize, budget: &Budget) -> Result<&Program, Error> {
        let ancestors = std::iter::successors(Some(state), |state| Some(self.parents[*state]));
        let unknown = ancestors.take_while(|state| !self.programs.contains_key(state));
        let unknown: Vec<usize> = unknown.take(MOST_FOLLOWED + 1).collect();
        if unknown.len() > MOST_FOLLOWED {
            let program = self.program().at(self.key(state))?;
            return Ok(self.programs.entry(state).or_insert(program));
        }
        for state in unknown.into_iter().rev() {
            let program = self.programs[&self.parents[state]].after(self.key(state), budget)?;
            self.programs.insert(state, program);
        }
        Ok(&self.programs[&state])
    }

    /// The moves of a state that its panel lists, those of one rule together, and a note on the rest.
    pub fn listed(&self, state: usize, budget: &Budget) -> (Vec<Move>, Option<String>) {
        let (mut moves, limit) = self.program().moves(self.key(state), budget);
        let note = match (limit, moves.len()) {
            (Some(limit), _) => Some(format!("There may be more steps: {limit}.")),
            (None, 0) => Some("No step is possible: the state is final.".into()),
            (None, all) if all > MOST_STEPS => Some(format!(
                "These are the first of {}. The drawing of the space has them all.",
                count(all, "step")
            )),
            _ => None,
        };
        moves.truncate(MOST_STEPS);
        let mut rules: IndexSet<String> = IndexSet::new();
        moves.sort_by_cached_key(|own| rules.insert_full(own.rule.rule.to_string()).0);
        (moves, note)
    }

    /// A state with its checked steps.
    pub fn panel(&mut self, state: usize, budget: &Budget) -> Result<Panel, Error> {
        // If that is stopped, so is the search for the steps, and the note says why.
        let _ = self.expand(state, budget);
        let (moves, note) = self.listed(state, budget);
        let budget = &budget.or_grace();
        let program = self.program_at(state, budget)?.clone();
        let mut steps = Vec::new();
        for (own, (claim, after)) in moves.iter().zip(program.take(&moves, budget)?) {
            let target = self.keys.get_index_of(&own.key);
            if let Some(target) = target {
                self.programs.entry(target).or_insert(after);
            }
            steps.extend(step(own.rule.clone(), target, &*claim));
        }
        Ok(Panel {
            state: program.workbench().shown(true, budget)?,
            steps,
            idle: Vec::new(),
            note,
        })
    }
}

fn step(rule: RuleName, target: Option<usize>, claim: &dyn Claim) -> Option<Step> {
    Some(Step {
        rule,
        target,
        result: claim.trace().next()?.1,
        derivation: claim.sections(Detail::Folded).collect(),
    })
}
