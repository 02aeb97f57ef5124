//! The successors of a bag, from what is remembered about its molecules.
//!
//! A rule without quantifiers neither sees nor changes the molecules that it
//! does not take. So its steps on a tuple of molecules are worked out once, and
//! serve every state that holds the tuple. To find the tuples, each molecule
//! offers its matches of each component of a head, and the offers are joined
//! under the guard.

use std::rc::Rc;

use lmno_semantics::deeper;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::book::Book;
use super::lab::{Job, Lab, Outcomes, Span};
use crate::Stop;
use crate::faults::planted;
use crate::graph::{Graph, NONE, NodeId, ROOT};
use crate::label::Tag;
use crate::rules::{NO_RULES, RuleCopy, RuleSet};
use crate::search::Match;
use crate::search::guard::{self, Verdict};
use crate::state::{Bag, Entry, MoleculeId, Reach};
use crate::value::Value;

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

/// A match of one component in one molecule.
#[derive(Clone, Copy)]
struct Offer {
    /// Its number in the book.
    component: u32,
    /// The node of the component's anchor; [`NONE`] if several matches show the same values.
    anchor: NodeId,
    /// Where the values that it shows begin.
    shown: u32,
}

/// The steps of one rule on one tuple of molecules.
struct Reaction {
    outcomes: Span,
    /// The last bag that it was found in.
    visit: u64,
}

/// An offer that a join has taken, from one copy of the molecule of one entry.
#[derive(Clone, Copy)]
struct Pick {
    entry: u32,
    copy: u32,
    anchor: NodeId,
}

/// Finds successors, for one thread.
#[derive(Default)]
pub struct Reactor {
    pub outcomes: Outcomes,
    lab: Lab,
    books: FxHashMap<RuleSet, Rc<Book>>,
    books_by_codes: FxHashMap<Vec<u32>, Rc<Book>>,
    profiles: FxHashMap<(u32, MoleculeId), Profile>,
    offers: Vec<Offer>,
    shown: Vec<Tag>,
    /// By the rule's code and history, then the number and count of each molecule.
    reactions: FxHashMap<SmallVec<[u32; 8]>, Reaction>,
    /// How many profiles were asked for since everything was last forgotten.
    uses: usize,
    visit: u64,
    /// For each component, its offers in the bag at hand, with their entries.
    market: Vec<Vec<(u32, Offer)>>,
    picks: Vec<Pick>,
    values: Vec<Value>,
    reactants: Bag,
    key: Vec<u32>,
}

/// A join in progress.
struct Join<'a> {
    job: Job<'a>,
    bag: &'a Bag,
    rule: RuleCopy,
    first_component: usize,
    steps: &'a mut Vec<Span>,
}

impl Reactor {
    /// Forgets everything if it is much and of little use. Spans that were given out lose their meaning.
    pub fn tidy(&mut self) {
        let size = self.profiles.len() + self.reactions.len() + self.books.len();
        let size = size + (self.outcomes.all.len() + self.offers.len()) / 4;
        if size > MEMORY.max(self.uses / WORTHWHILE) {
            self.uses = 0;
            self.books.clear();
            self.books_by_codes.clear();
            self.profiles.clear();
            self.reactions.clear();
            self.offers.clear();
            self.shown.clear();
            self.outcomes.clear();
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

        self.visit += 1;
        if !offers.is_empty() {
            self.market
                .resize_with(self.market.len().max(book.components), Vec::new);
            self.market[..book.components]
                .iter_mut()
                .for_each(Vec::clear);
            for &(position, span) in &offers {
                for offer in &self.offers[span.range()] {
                    self.market[offer.component as usize].push((position, *offer));
                }
            }
            for &(rule, first_component) in &book.joined {
                let code = job.machine.code(rule);
                if self.market[first_component..][..code.components.len()]
                    .iter()
                    .any(Vec::is_empty)
                {
                    continue;
                }
                self.values
                    .resize(self.values.len().max(code.slots), Value::TooBig);
                let mut join = Join {
                    job,
                    bag,
                    rule,
                    first_component,
                    steps,
                };
                self.picks.clear();
                self.join(&mut join)?;
            }
        }

        for &rule in &book.global {
            let labels = job.machine.code(rule).reach.labels;
            let seen =
                |entry: &&Entry| job.machine.molecules[entry.molecule].summary.labels & labels != 0;
            self.reactants.entries.clear();
            self.reactants
                .entries
                .extend(bag.entries.iter().filter(seen));
            self.react(job, rule, bag.rules, steps)?;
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
            false => self.outcomes.all.len(),
        };
        let first_offer = self.offers.len();
        if summary.labels & book.reach.labels != 0 {
            self.lab.load(job, &alone, book.reach)?;
            for &rule in &book.solo {
                if job.machine.code(rule).components[0].label & summary.labels != 0 {
                    self.lab.fire(job, (rule, ROOT), 0, &mut self.outcomes)?;
                }
            }
            for &(rule, first) in &book.joined {
                for (at, part) in job.machine.code(rule).components.iter().enumerate() {
                    if part.label & summary.labels != 0 {
                        self.make_offers(job, rule, at, (first + at) as u32)?;
                    }
                }
            }
        }
        let profile = Profile {
            outcomes: self.outcomes.distinct_since(start),
            offers: Span::since(first_offer, &self.offers),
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
            let start = self.outcomes.all.len();
            self.lab.load(job, &alone, Reach::ALL)?;
            self.lab.inner_steps(job, &mut self.outcomes)?;
            return Ok(start);
        };
        self.steps(job, &old, &mut steps)?;
        let start = self.outcomes.all.len();
        for at in steps.into_iter().flat_map(Span::range) {
            let outcome = self.outcomes.all[at];
            new.clear();
            self.outcomes.apply(&outcome, &old, machine, &mut new)?;
            let molecule = self.lab.packer.membrane(machine, label, &new)?;
            self.reactants.rules = NO_RULES;
            self.reactants.entries.clear();
            self.reactants.entries.push(Entry { molecule, count: 1 });
            self.outcomes
                .push(&alone, &self.reactants, None, outcome.endless);
        }
        Ok(start)
    }

    /// Notes what the loaded molecule offers for the component of `rule` at `position`.
    fn make_offers(
        &mut self,
        job: Job,
        rule: RuleCopy,
        position: usize,
        component: u32,
    ) -> Result<(), Stop> {
        let part = &job.machine.code(rule).components[position];
        let (offers, shown) = (&mut self.offers, &mut self.shown);
        let first = offers.len();
        let mut sink = |_: &Graph, found: &Match| {
            let (start, anchor) = (shown.len(), found.registers[part.anchor]);
            shown.extend(
                part.shown
                    .iter()
                    .filter_map(|slot| match found.values[*slot] {
                        Value::Unary(tag) => Some(tag),
                        _ => None,
                    }),
            );
            let (earlier, values) = shown.split_at(start);
            // Looking back a little way finds most repetitions, and a missed one does no harm.
            let mut recent = offers[first..].iter_mut().rev().take(8);
            match recent.find(|offer| earlier[offer.shown as usize..].starts_with(values)) {
                Some(same) => {
                    same.anchor = if same.anchor == anchor { anchor } else { NONE };
                    shown.truncate(start);
                }
                None => offers.push(Offer {
                    component,
                    anchor,
                    shown: start as u32,
                }),
            }
            Ok(())
        };
        self.lab.probe(job, rule, part, &mut sink)
    }

    /// Tries every offer for the next component that the guard lets through.
    fn join(&mut self, join: &mut Join) -> Result<(), Stop> {
        let (machine, position) = (join.job.machine, self.picks.len());
        let code = machine.code(join.rule);
        let Some(part) = code.components.get(position) else {
            self.reactants.entries.clear();
            for (at, pick) in self.picks.iter().enumerate() {
                if !self.picks[..at]
                    .iter()
                    .any(|p| (p.entry, p.copy) == (pick.entry, pick.copy))
                {
                    let molecule = join.bag.entries[pick.entry as usize].molecule;
                    self.reactants.entries.push(Entry { molecule, count: 1 });
                }
            }
            self.reactants.tidy()?;
            return self.react(join.job, join.rule, join.bag.rules, join.steps);
        };
        let component = join.first_component + position;
        join.job.meter.spend(self.market[component].len())?;
        for at in 0..self.market[component].len() {
            let (entry, Offer { anchor, shown, .. }) = self.market[component][at];
            for (slot, tag) in part.shown.iter().zip(&self.shown[shown as usize..]) {
                self.values[*slot] = Value::Unary(*tag);
            }
            let fails = |test: &usize| {
                guard::run(&code.tests[*test], &mut self.values, machine) == Verdict::Fails
            };
            if part.tests.iter().any(fails) {
                continue;
            }
            // The component may share a copy of the molecule with an earlier one, or begin a new copy.
            let earlier = self.picks.iter().filter(|pick| pick.entry == entry);
            let begun = earlier.map(|pick| pick.copy + 1).max().unwrap_or(0);
            let shared = if planted!(machine.fault, PartsNeverLinked) {
                begun
            } else {
                0
            };
            for copy in shared..join.bag.entries[entry as usize].count.min(begun + 1) {
                let clash =
                    |pick: &Pick| (pick.entry, pick.copy, pick.anchor) == (entry, copy, anchor);
                if anchor == NONE || !self.picks.iter().any(clash) {
                    self.picks.push(Pick {
                        entry,
                        copy,
                        anchor,
                    });
                    match position % 16 {
                        15 => deeper(|| self.join(join))?,
                        _ => self.join(join)?,
                    }
                    self.picks.pop();
                }
            }
        }
        Ok(())
    }

    /// Appends the steps on the reactants of each copy that `rules` has of `rule`.
    fn react(
        &mut self,
        job: Job,
        rule: RuleCopy,
        rules: RuleSet,
        steps: &mut Vec<Span>,
    ) -> Result<(), Stop> {
        if job.machine.code(rule).uniq().next().is_none() {
            return self.react_once(job, rule, steps);
        }
        let mut copies = job
            .machine
            .rules
            .distinct(rules)
            .filter(|copy| copy.code == rule.code);
        copies.try_for_each(|copy| self.react_once(job, copy, steps))
    }

    fn react_once(&mut self, job: Job, rule: RuleCopy, steps: &mut Vec<Span>) -> Result<(), Stop> {
        let entries = &self.reactants.entries;
        self.key.clear();
        self.key.extend([rule.code, rule.history]);
        self.key.extend(
            entries
                .iter()
                .flat_map(|entry| [entry.molecule, entry.count]),
        );
        if let Some(known) = self.reactions.get_mut(&self.key[..]) {
            if std::mem::replace(&mut known.visit, self.visit) != self.visit {
                steps.push(known.outcomes);
            }
            return Ok(());
        }
        let code = job.machine.code(rule);
        self.lab.load(
            job,
            entries,
            if code.looks_deeper() {
                Reach::ALL
            } else {
                code.reach
            },
        )?;
        if code.asks_stability {
            self.lab.mark_restless(job)?;
        }
        let joined = entries.iter().filter(|_| !code.components.is_empty());
        let needed = joined.map(|entry| entry.count as usize).sum();
        let start = self.outcomes.all.len();
        self.lab
            .fire(job, (rule, ROOT), needed, &mut self.outcomes)?;
        let (outcomes, visit) = (self.outcomes.distinct_since(start), self.visit);
        self.reactions
            .insert(self.key[..].into(), Reaction { outcomes, visit });
        steps.push(outcomes);
        Ok(())
    }
}
