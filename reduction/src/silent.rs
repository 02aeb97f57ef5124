//! The silent steps that follow a step: completions, initial rules and zero-step rules (reading 27).

use indexmap::IndexMap;
use lmno_budget::{Budget, Limit};
use lmno_congruence::graph::Graph;
use lmno_congruence::named::Named;
use lmno_kernel::derivation::Completion;
use lmno_kernel::extension::{complete, outstanding};
use lmno_kernel::name::Name;
use lmno_kernel::program::Program;
use lmno_kernel::role::Timing;
use lmno_kernel::term::{Kind, Term};
use lmno_syntax::ProgramExt;
use rustc_hash::FxBuildHasher;

use crate::matcher::{Halt, found};
use crate::redex::Redex;
use crate::reducer::{Key, Reducer};
use crate::site::{Site, marked};

/// The most successors by one silent rule that has endlessly many, before that is given up.
const MOST_ENDLESS: usize = 32;

/// What a silent step costs of the search's effort, beside the size of its state.
const PER_STEP: usize = 50;

/// A step, silent or not.
#[derive(Clone, Copy)]
pub(crate) enum Move<'a> {
    Whole(Completion),
    Redex(Redex<'a>),
}

/// The states that silent steps lead to, from the first of them.
pub(crate) struct Settling {
    /// Each with the index of the state from which it was first reached.
    states: IndexMap<Key, usize, FxBuildHasher>,
    /// The indices of those that take no silent step.
    settled: Vec<usize>,
}

impl Settling {
    pub fn settled(&self) -> impl Iterator<Item = &Key> {
        self.settled.iter().map(|index| self.key(*index))
    }

    fn key(&self, index: usize) -> &Key {
        self.states.get_index(index).expect("a known state").0
    }

    /// The states after the first, on a way to `end`.
    pub fn path(&self, end: &[u8]) -> Option<Vec<Key>> {
        let back = |index: &usize| (*index > 0).then(|| self.states[*index]);
        let indices = std::iter::successors(Some(self.states.get_index_of(end)?), back);
        let mut path: Vec<Key> = indices.map(|index| self.key(index).clone()).collect();
        path.pop();
        path.reverse();
        Some(path)
    }
}

impl Reducer {
    /// The states in which the silent steps from `program` end.
    pub fn settled(&self, program: &Program, budget: &Budget) -> Result<Vec<Key>, Limit> {
        self.outcomes(Named::read(&program.joined(), &self.labels).graph, budget)
    }

    /// A quick test: if it fails, the program takes no silent step but (R4) and (R5).
    pub fn may_be_unsettled(&self, program: &Program) -> bool {
        let is_silent = |part: &Term| match part.kind() {
            Kind::Rule(rule) => rule.role.timing != Timing::Counted || rule.remembers_hyperlinks(),
            Kind::Atom(atom) => matches!(atom.name, Name::Request(_)),
            _ => false,
        };
        program.joined().parts().any(is_silent)
    }

    pub(crate) fn may_step_silently(&self, graph: &Graph) -> bool {
        let process = self
            .labels
            .any_marked()
            .then(|| marked(graph, &self.labels));
        let rules = Vec::new();
        process.is_some_and(|process| self.may_be_unsettled(&Program { process, rules }))
    }

    pub(crate) fn outcomes(&self, graph: Graph, budget: &Budget) -> Result<Vec<Key>, Limit> {
        let is_settled = !self.may_step_silently(&graph);
        let key = self.key_of(graph, budget)?;
        Ok(match is_settled {
            true => vec![key],
            false => self.settling(key, budget)?.settled().cloned().collect(),
        })
    }

    /// Follows every silent step, depth first.
    pub(crate) fn settling(&self, start: Key, budget: &Budget) -> Result<Settling, Limit> {
        let mut all = Settling {
            states: IndexMap::from_iter([(start, 0)]),
            settled: Vec::new(),
        };
        let meter = budget.meter();
        // The way to the current state, with the successors that each state on it has left.
        let (mut way, mut is_on_way) = (Vec::<(usize, Vec<Key>)>::new(), Vec::new());
        let mut entered = Some(0);
        loop {
            if let Some(index) = entered.take() {
                let site = Site::new(Graph::from_key(all.key(index), &self.labels), budget)?;
                let mut next = Vec::new();
                found(self.each_silent(&site, budget, &mut |step| {
                    meter.spend(PER_STEP + site.graph.node_count() / 4)?;
                    next.push(self.after(&site, step, budget)?);
                    Ok(())
                }))?;
                all.settled.extend(next.is_empty().then_some(index));
                next.reverse();
                way.push((index, next));
                is_on_way.push(true);
            }
            let Some((from, next)) = way.last_mut() else {
                return Ok(all);
            };
            let Some(key) = next.pop() else {
                is_on_way[*from] = false;
                way.pop();
                continue;
            };
            match all.states.get_index_of(&key) {
                Some(known) if is_on_way[known] => return Err(Limit::Silent),
                Some(_) => {}
                None => entered = Some(all.states.insert_full(key, *from).0),
            }
        }
    }

    /// The key of the state after a silent step.
    pub(crate) fn after(&self, site: &Site, step: Move, budget: &Budget) -> Result<Key, Limit> {
        let completion = match step {
            Move::Redex(redex) => return self.key_of(redex.result()?, budget),
            Move::Whole(completion) => completion,
        };
        let after = complete(
            completion,
            &self.program_of(site).joined(),
            site.world(&self.labels),
        );
        self.key(&Program::split(&after.map_err(|_| Limit::Search)?), budget)
    }

    /// Whether a program without silent connectors to move takes a silent step.
    pub(crate) fn steps_silently(&self, program: &Program, budget: &Budget) -> Result<bool, Limit> {
        if !self.may_be_unsettled(program) {
            return Ok(false);
        }
        let site = Site::new(
            Graph::from_key(&self.key(program, budget)?, &self.labels),
            budget,
        )?;
        found(self.each_silent(&site, budget, &mut |_| Err(Halt::Enough)))
    }

    fn program_of(&self, site: &Site) -> Program {
        Program::split(&Named::new(site.graph.clone(), &[], &self.labels).term(&self.labels))
    }

    /// Reports the silent steps whose turn it is, in the order of (lmno-Priority).
    pub(crate) fn each_silent(
        &self,
        site: &Site,
        budget: &Budget,
        sink: &mut dyn FnMut(Move) -> Result<(), Halt>,
    ) -> Result<(), Halt> {
        let world = site.world(&self.labels);
        if let Some(completion) = outstanding(&marked(&site.graph, &self.labels), world) {
            return sink(Move::Whole(completion));
        }
        let placed = self.placements(site).into_iter();
        let mut timings: Vec<Timing> = placed.map(|own| own.rule.written.role.timing).collect();
        timings.retain(|timing| match timing {
            Timing::Initial(_) => true,
            Timing::ZeroStep(_) => !world.is_starting(),
            Timing::Counted => false,
        });
        timings.sort_unstable();
        timings.dedup();
        for timing in timings {
            let mut any = false;
            self.each_redex(site, timing, MOST_ENDLESS, budget, &mut |redex| {
                any = true;
                sink(Move::Redex(redex)).map(|()| true)
            })?;
            if any {
                return Ok(());
            }
        }
        match world.is_starting() {
            true => sink(Move::Whole(Completion::Start)),
            false => Ok(()),
        }
    }
}
