//! The successors of a bag, from what is remembered about its molecules.
//!
//! A rule without quantifiers neither sees nor changes the molecules that it
//! does not take. So its steps on a tuple of molecules are worked out once, and
//! serve every state that holds the tuple.

use std::rc::Rc;
use std::sync::atomic::Ordering::Relaxed;

use lmno_budget::deeper;
use lmno_kernel::role::Timing;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::direct::{Direct, Job};
use super::join::{Join, Joiner};
use super::outcome::{Outcomes, Span};
use super::sorted_rules::SortedRules;
use crate::Stop;
use crate::compile::join::Component;
use crate::faults::planted;
use crate::graph::{Graph, ROOT};
use crate::molecule::{Molecule, Reach};
use crate::rules::{NO_RULES, RuleCopy, RuleSet};
use crate::search::Match;
use crate::state::{Bag, Entry, MoleculeId};

/// How many things a thread remembers even if they are of little use.
const MEMORY: usize = 1 << 12;

/// What one molecule can do under one set of rules.
#[derive(Clone, Copy)]
struct Profile {
    /// The steps that it takes alone.
    outcomes: Span,
    offers: Span,
    /// Whether it has been used again since the last tidying.
    reused: bool,
}

/// The steps of one rule on one tuple of molecules.
struct TupleSteps {
    outcomes: Span,
    /// The last bag that it was found in.
    visit: u64,
    reused: bool,
}

/// The steps on tuples that were worked out so far.
#[derive(Default)]
struct Tuples {
    outcomes: Outcomes,
    direct: Direct,
    /// By the rule's code and history, then the number and count of each molecule.
    known: FxHashMap<SmallVec<[u32; 8]>, TupleSteps>,
    /// Counts the bags.
    visit: u64,
    key: Vec<u32>,
}

/// Finds successors, for one thread.
#[derive(Default)]
pub struct Memo {
    rule_sets: FxHashMap<(RuleSet, Timing), Rc<SortedRules>>,
    sorted_by_codes: FxHashMap<(Vec<u32>, Timing), Rc<SortedRules>>,
    profiles: FxHashMap<(u32, MoleculeId), Profile>,
    joiner: Joiner,
    tuples: Tuples,
    /// How much the last tidying kept.
    kept: usize,
    scratch: Bag,
    /// Working memory for the insides of membranes.
    spare: Vec<(Bag, Vec<u8>, Vec<Span>)>,
}

impl Memo {
    /// What the spans of [`Memo::steps`] refer to.
    pub fn outcomes(&self) -> &Outcomes {
        &self.tuples.outcomes
    }

    fn size(&self) -> usize {
        let size = self.profiles.len() + self.tuples.known.len() + self.rule_sets.len();
        size + (self.tuples.outcomes.all.len() + self.joiner.offers.len()) / 4
    }

    /// Forgets what was used only once, if that is much. Spans that were given out lose their meaning.
    pub fn tidy(&mut self) {
        if self.size() <= MEMORY + 3 * self.kept {
            return;
        }
        let (outcomes, joiner) = (
            std::mem::take(&mut self.tuples.outcomes),
            std::mem::take(&mut self.joiner),
        );
        self.profiles
            .retain(|_, profile| std::mem::take(&mut profile.reused));
        for profile in self.profiles.values_mut() {
            profile.outcomes = self.tuples.outcomes.adopt(&outcomes, profile.outcomes);
            profile.offers = self.joiner.adopt(&joiner, profile.offers);
        }
        self.tuples
            .known
            .retain(|_, steps| std::mem::take(&mut steps.reused));
        for steps in self.tuples.known.values_mut() {
            steps.outcomes = self.tuples.outcomes.adopt(&outcomes, steps.outcomes);
        }
        self.rule_sets.clear();
        self.kept = self.size();
    }

    /// Appends to `steps` spans of outcomes that together give every successor of `bag`.
    pub fn steps(&mut self, job: Job, bag: &Bag, steps: &mut Vec<Span>) -> Result<(), Stop> {
        let sorted = self.sorted(job, bag.rules);
        let mut offers: SmallVec<[(u32, Span); 32]> = SmallVec::new();
        for (position, entry) in (0..).zip(&bag.entries) {
            let profile = match self.profiles.get_mut(&(sorted.number, entry.molecule)) {
                Some(profile) => {
                    profile.reused = true;
                    *profile
                }
                None => deeper(|| self.profile(job, &sorted, entry.molecule))?,
            };
            if !profile.outcomes.is_empty() {
                steps.push(profile.outcomes);
            }
            if !profile.offers.is_empty() {
                offers.push((position, profile.offers));
            }
        }

        self.tuples.visit += 1;
        if !offers.is_empty() {
            self.joiner.open(sorted.components, &offers);
            for &(rule, first_component) in &sorted.joined {
                let join = Join {
                    job,
                    bag,
                    code: job.machine.code(rule),
                    first_component,
                };
                let mut react = |tuple: &[Entry]| {
                    self.tuples
                        .of_copies(job, (rule, bag.rules), (tuple, sorted.reach), steps)
                };
                self.joiner.tuples(&join, &mut react)?;
            }
        }
        for &rule in &sorted.global {
            let reach = job.machine.code(rule).reach;
            let seen = |entry: &&Entry| {
                job.machine.molecules[entry.molecule].summary.labels.outer & reach.labels != 0
            };
            self.scratch.entries.clear();
            self.scratch.entries.extend(bag.entries.iter().filter(seen));
            self.tuples.of_copies(
                job,
                (rule, bag.rules),
                (&self.scratch.entries, reach),
                steps,
            )?;
        }
        Ok(())
    }

    fn sorted(&mut self, job: Job, rules: RuleSet) -> Rc<SortedRules> {
        let Job {
            machine, timing, ..
        } = job;
        let sorted = self.rule_sets.entry((rules, timing)).or_insert_with(|| {
            let working = machine.working(rules, machine.system);
            let due = working.filter(|rule| machine.code(*rule).role.timing == timing);
            let mut codes: Vec<u32> = due.map(|rule| rule.code).collect();
            codes.dedup();
            let number = self.sorted_by_codes.len() as u32;
            let sorted = self.sorted_by_codes.entry((codes, timing));
            sorted
                .or_insert_with_key(|(codes, _)| SortedRules::new(number, codes, machine).into())
                .clone()
        });
        sorted.clone()
    }

    fn profile(
        &mut self,
        job: Job,
        sorted: &SortedRules,
        molecule: MoleculeId,
    ) -> Result<Profile, Stop> {
        let (machine, alone) = (job.machine, [Entry { molecule, count: 1 }]);
        let Molecule {
            summary, restless, ..
        } = &machine.molecules[molecule];
        let start = match summary.lively {
            true => self.inner_steps(job, molecule)?,
            false => self.tuples.outcomes.all.len(),
        };
        let Tuples {
            direct, outcomes, ..
        } = &mut self.tuples;
        let is_restless = job.trusts_restless() && outcomes.all.len() > start;
        if is_restless {
            restless.store(true, Relaxed);
        }
        let may_match = |part: &Component| {
            summary.labels.covers(part.labels)
                && !(part.stable && summary.is_membrane && is_restless)
        };
        for &rule in sorted
            .solo
            .iter()
            .filter(|rule| may_match(&machine.code(**rule).components[0]))
        {
            direct.load(job, (NO_RULES, &alone), sorted.reach)?;
            direct.fire(job, (rule, ROOT), 0, outcomes)?;
        }
        let first_offer = self.joiner.offers.len();
        for &(rule, first) in &sorted.joined {
            let parts = (first as u32..).zip(&machine.code(rule).components);
            for (component, part) in parts.filter(|(_, part)| may_match(part)) {
                let first = self.joiner.offers.len();
                let mut sink = |_: &Graph, found: &Match| {
                    self.joiner.offer((part, component), first, found);
                    Ok(())
                };
                direct.load(job, (NO_RULES, &alone), sorted.reach)?;
                direct.probe(job, rule, part, &mut sink)?;
            }
        }
        let profile = Profile {
            outcomes: outcomes.distinct_since(start),
            offers: Span::since(first_offer, &self.joiner.offers),
            reused: false,
        };
        self.profiles.insert((sorted.number, molecule), profile);
        Ok(profile)
    }

    /// Notes the steps inside a molecule, and says where they begin.
    /// A membrane that no link leaves holds a bag, which is treated like a state.
    fn inner_steps(&mut self, job: Job, molecule: MoleculeId) -> Result<usize, Stop> {
        let (machine, alone) = (job.machine, [Entry { molecule, count: 1 }]);
        let (mut old, mut new, mut steps) = self.spare.pop().unwrap_or_default();
        let label = machine.molecules[molecule].as_membrane(machine, &mut old);
        let Some(label) = label.filter(|_| !planted!(machine.fault, SystemRulesStayOnTop)) else {
            let start = self.tuples.outcomes.all.len();
            self.tuples
                .direct
                .load(job, (NO_RULES, &alone), Reach::ALL)?;
            self.tuples
                .direct
                .steps_from(job, ROOT + 1, &mut self.tuples.outcomes)?;
            return Ok(start);
        };
        self.steps(job, &old, &mut steps)?;
        let start = self.tuples.outcomes.all.len();
        for at in steps.drain(..).flat_map(Span::range) {
            let outcome = self.tuples.outcomes.all[at];
            new.clear();
            self.tuples.outcomes.apply(
                &outcome,
                (label.with(old.rules.into()), &old),
                machine,
                &mut new,
            )?;
            let molecule = self.tuples.direct.packer.membrane(machine, label, &new)?;
            self.scratch.rules = NO_RULES;
            self.scratch.entries.clear();
            self.scratch.entries.push(Entry { molecule, count: 1 });
            self.tuples.outcomes.push(&alone, &self.scratch, []).endless = outcome.endless;
        }
        self.spare.push((old, new, steps));
        Ok(start)
    }
}

impl Tuples {
    /// Appends the steps on `tuple` of each copy that a set of rules has of `rule`.
    fn of_copies(
        &mut self,
        job: Job,
        (rule, set): (RuleCopy, RuleSet),
        tuple: (&[Entry], Reach),
        steps: &mut Vec<Span>,
    ) -> Result<(), Stop> {
        if !job.machine.code(rule).has_uniq {
            return self.of(job, rule, tuple, steps);
        }
        let mut copies = job
            .machine
            .rules
            .distinct(set)
            .filter(|copy| copy.code == rule.code);
        copies.try_for_each(|copy| self.of(job, copy, tuple, steps))
    }

    /// Appends the steps of `rule` on `tuple`, unless that was done for this bag already.
    fn of(
        &mut self,
        job: Job,
        rule: RuleCopy,
        (tuple, reach): (&[Entry], Reach),
        steps: &mut Vec<Span>,
    ) -> Result<(), Stop> {
        self.key.clear();
        self.key.extend([rule.code, rule.history]);
        tuple
            .iter()
            .for_each(|entry| self.key.extend([entry.molecule, entry.count]));
        if let Some(known) = self.known.get_mut(&self.key[..]) {
            if std::mem::replace(&mut known.visit, self.visit) != self.visit {
                known.reused = true;
                steps.push(known.outcomes);
            }
            return Ok(());
        }
        let code = job.machine.code(rule);
        self.direct.load_for(job, code, tuple, reach)?;
        let joined = tuple.iter().filter(|_| !code.components.is_empty());
        let needed = joined.map(|entry| entry.count as usize).sum();
        let start = self.outcomes.all.len();
        self.direct
            .fire(job, (rule, ROOT), needed, &mut self.outcomes)?;
        let (outcomes, visit) = (self.outcomes.distinct_since(start), self.visit);
        self.known.insert(
            SmallVec::from_slice(&self.key),
            TupleSteps {
                outcomes,
                visit,
                reused: false,
            },
        );
        steps.push(outcomes);
        Ok(())
    }
}
