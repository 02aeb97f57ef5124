//! The successors of a bag, from what is remembered about its molecules.
//!
//! A rule without quantifiers neither sees nor changes the molecules that it
//! does not take. So its steps on a tuple of molecules are worked out once, and
//! serve every state that holds the tuple.

use std::rc::Rc;

use lmno_semantics::deeper;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::book::Book;
use super::lab::{Job, Lab, Outcomes, Span};
use super::market::{Join, Market};
use crate::Stop;
use crate::graph::{Graph, ROOT};
use crate::rules::{NO_RULES, RuleCopy, RuleSet};
use crate::search::Match;
use crate::state::{Bag, Entry, MoleculeId, Reach};

/// How many things a thread remembers even if they are of little use.
const MEMORY: usize = 1 << 12;

/// How often those things must have been used again, on average, for it to keep more.
const WORTHWHILE: usize = 4;

/// What one molecule can do under the rules of one book.
#[derive(Clone, Copy)]
struct Profile {
    /// The steps that it takes alone.
    outcomes: Span,
    offers: Span,
}

/// The steps of one rule on one tuple of molecules.
struct Reaction {
    outcomes: Span,
    /// The last bag that it was found in.
    visit: u64,
}

/// The reactions worked out so far.
#[derive(Default)]
struct Reactions {
    outcomes: Outcomes,
    lab: Lab,
    /// By the rule's code and history, then the number and count of each molecule.
    known: FxHashMap<SmallVec<[u32; 8]>, Reaction>,
    /// Counts the bags.
    visit: u64,
    key: Vec<u32>,
}

/// Finds successors, for one thread.
#[derive(Default)]
pub struct Reactor {
    books: FxHashMap<RuleSet, Rc<Book>>,
    books_by_codes: FxHashMap<Vec<u32>, Rc<Book>>,
    profiles: FxHashMap<(u32, MoleculeId), Profile>,
    market: Market,
    reactions: Reactions,
    /// How many profiles were asked for since everything was last forgotten.
    uses: usize,
    scratch: Bag,
}

impl Reactor {
    /// What the spans of [`Reactor::steps`] refer to.
    pub fn outcomes(&self) -> &Outcomes {
        &self.reactions.outcomes
    }

    /// Forgets everything if it is much and of little use. Spans that were given out lose their meaning.
    pub fn tidy(&mut self) {
        let size = self.profiles.len() + self.reactions.known.len() + self.books.len();
        let size = size + (self.reactions.outcomes.all.len() + self.market.offers.len()) / 4;
        if size > MEMORY.max(self.uses / WORTHWHILE) {
            self.uses = 0;
            self.books.clear();
            self.books_by_codes.clear();
            self.profiles.clear();
            self.market.clear();
            self.reactions.known.clear();
            self.reactions.outcomes.clear();
        }
    }

    /// Appends to `steps` spans of outcomes that together give every successor of `bag`.
    pub fn steps(&mut self, job: Job, bag: &Bag, steps: &mut Vec<Span>) -> Result<(), Stop> {
        let book = self.book(job, bag.rules);
        self.uses += bag.entries.len();
        let mut offers: SmallVec<[(u32, Span); 32]> = SmallVec::new();
        for (position, entry) in (0..).zip(&bag.entries) {
            let profile = match self.profiles.get(&(book.number, entry.molecule)) {
                Some(profile) => *profile,
                None => deeper(|| self.profile(job, &book, entry.molecule))?,
            };
            if !profile.outcomes.is_empty() {
                steps.push(profile.outcomes);
            }
            if !profile.offers.is_empty() {
                offers.push((position, profile.offers));
            }
        }

        self.reactions.visit += 1;
        if !offers.is_empty() {
            self.market.open(book.components, &offers);
            for &(rule, first_component) in &book.joined {
                let join = Join {
                    job,
                    bag,
                    code: job.machine.code(rule),
                    first_component,
                };
                let mut react = |tuple: &[Entry]| {
                    self.reactions
                        .of_copies(job, (rule, bag.rules), tuple, steps)
                };
                self.market.tuples(&join, &mut react)?;
            }
        }
        for &rule in &book.global {
            let labels = job.machine.code(rule).reach.labels;
            let seen =
                |entry: &&Entry| job.machine.molecules[entry.molecule].summary.labels & labels != 0;
            self.scratch.entries.clear();
            self.scratch.entries.extend(bag.entries.iter().filter(seen));
            self.reactions
                .of_copies(job, (rule, bag.rules), &self.scratch.entries, steps)?;
        }
        Ok(())
    }

    fn book(&mut self, job: Job, rules: RuleSet) -> Rc<Book> {
        let book = self.books.entry(rules).or_insert_with(|| {
            let mut codes: Vec<u32> = job
                .machine
                .rules
                .members(rules)
                .iter()
                .map(|r| r.code)
                .collect();
            codes.dedup();
            let number = self.books_by_codes.len() as u32;
            let book = self.books_by_codes.entry(codes);
            book.or_insert_with_key(|codes| Rc::new(Book::new(number, codes, job.machine)))
                .clone()
        });
        book.clone()
    }

    fn profile(&mut self, job: Job, book: &Book, molecule: MoleculeId) -> Result<Profile, Stop> {
        let alone = [Entry { molecule, count: 1 }];
        let summary = job.machine.molecules[molecule].summary;
        let start = match summary.lively {
            true => self.inner_steps(job, molecule)?,
            false => self.reactions.outcomes.all.len(),
        };
        let first_offer = self.market.offers.len();
        if summary.labels & book.reach.labels != 0 {
            self.reactions.lab.load(job, &alone, book.reach)?;
            for &rule in &book.solo {
                if job.machine.code(rule).components[0].label & summary.labels != 0 {
                    self.reactions
                        .lab
                        .fire(job, (rule, ROOT), 0, &mut self.reactions.outcomes)?;
                }
            }
            for &(rule, first) in &book.joined {
                for (at, part) in job.machine.code(rule).components.iter().enumerate() {
                    if part.label & summary.labels != 0 {
                        let (component, first) = ((first + at) as u32, self.market.offers.len());
                        let mut sink = |_: &Graph, found: &Match| {
                            self.market.offer((part, component), first, found);
                            Ok(())
                        };
                        self.reactions.lab.probe(job, rule, part, &mut sink)?;
                    }
                }
            }
        }
        let profile = Profile {
            outcomes: self.reactions.outcomes.distinct_since(start),
            offers: Span::since(first_offer, &self.market.offers),
        };
        self.profiles.insert((book.number, molecule), profile);
        Ok(profile)
    }

    /// Notes the steps inside a molecule, and says where they begin.
    /// A membrane that no link leaves holds a bag, which is treated like a state.
    fn inner_steps(&mut self, job: Job, molecule: MoleculeId) -> Result<usize, Stop> {
        let (machine, alone) = (job.machine, [Entry { molecule, count: 1 }]);
        let (mut old, mut new, mut steps) = (Bag::default(), Vec::new(), Vec::new());
        let Some(label) = machine.molecules[molecule].as_membrane(machine, &mut old) else {
            let start = self.reactions.outcomes.all.len();
            self.reactions.lab.load(job, &alone, Reach::ALL)?;
            self.reactions
                .lab
                .inner_steps(job, &mut self.reactions.outcomes)?;
            return Ok(start);
        };
        self.steps(job, &old, &mut steps)?;
        let start = self.reactions.outcomes.all.len();
        for at in steps.into_iter().flat_map(Span::range) {
            let outcome = self.reactions.outcomes.all[at];
            new.clear();
            self.reactions
                .outcomes
                .apply(&outcome, &old, machine, &mut new)?;
            let molecule = self.reactions.lab.packer.membrane(machine, label, &new)?;
            self.scratch.rules = NO_RULES;
            self.scratch.entries.clear();
            self.scratch.entries.push(Entry { molecule, count: 1 });
            self.reactions
                .outcomes
                .push(&alone, &self.scratch, None, outcome.endless);
        }
        Ok(start)
    }
}

impl Reactions {
    /// Appends the steps on `tuple` of each copy that a set of rules has of `rule`.
    fn of_copies(
        &mut self,
        job: Job,
        (rule, set): (RuleCopy, RuleSet),
        tuple: &[Entry],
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
        tuple: &[Entry],
        steps: &mut Vec<Span>,
    ) -> Result<(), Stop> {
        self.key.clear();
        self.key.extend([rule.code, rule.history]);
        tuple
            .iter()
            .for_each(|entry| self.key.extend([entry.molecule, entry.count]));
        if let Some(known) = self.known.get_mut(&self.key[..]) {
            if std::mem::replace(&mut known.visit, self.visit) != self.visit {
                steps.push(known.outcomes);
            }
            return Ok(());
        }
        let code = job.machine.code(rule);
        let reach = if code.looks_deeper() {
            Reach::ALL
        } else {
            code.reach
        };
        self.lab.load(job, tuple, reach)?;
        if code.asks_stability {
            self.lab.mark_restless(job)?;
        }
        let joined = tuple.iter().filter(|_| !code.components.is_empty());
        let needed = joined.map(|entry| entry.count as usize).sum();
        let start = self.outcomes.all.len();
        self.lab
            .fire(job, (rule, ROOT), needed, &mut self.outcomes)?;
        let (outcomes, visit) = (self.outcomes.distinct_since(start), self.visit);
        self.known.insert(
            SmallVec::from_slice(&self.key),
            Reaction { outcomes, visit },
        );
        steps.push(outcomes);
        Ok(())
    }
}
