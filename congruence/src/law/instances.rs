//! The search for a counterexample to a law, among its instances in order of size.

use std::ops::ControlFlow::{self, Break, Continue};

use lmno_semantics::budget::{Budget, Limit, Meter};
use lmno_semantics::deeper;
use lmno_semantics::name::{Fresh, Link, Name};
use lmno_semantics::renaming::Renaming;
use lmno_semantics::rule::Rule;
use lmno_semantics::term::{Kind, Term};

use super::{Counterexample, is_plain, overused, spelling, substitute};
use crate::congruent;

/// How many atoms and membranes θ may have beyond one for each context that lists links.
const SPARE: usize = 3;
/// How many choices are made before giving up.
const EFFORT: u64 = 200_000;

/// The search breaks off with a counterexample or at a limit.
type Flow = ControlFlow<Result<Counterexample, Limit>>;

/// A smallest counterexample to `left` ≡ `right`, whose contexts are `contexts`.
pub(super) fn refute(
    left: &Term,
    right: &Term,
    contexts: &[Term],
    budget: &Budget,
) -> Result<Counterexample, Limit> {
    let mut fresh = Fresh::default();
    fresh.extend(left.links().chain(right.links()));
    let contexts: Vec<Term> = (contexts.iter())
        .map(|context| with_distinct_links(context, &mut fresh))
        .collect();
    let least = least_size(&contexts);
    let bounded = budget.with_search(EFFORT);
    let search = Search {
        sides: [left, right],
        contexts: &contexts,
        budget,
        meter: bounded.meter(),
    };
    let free = left.free_links();
    (least..=least + SPARE)
        .try_for_each(|size| search.assign(&mut Vec::new(), &free, size))
        .break_value()
        .unwrap_or(Err(Limit::Search))
}

/// `context`, with new links if it lists one twice, so that they can name a process's free links.
fn with_distinct_links(context: &Term, fresh: &mut Fresh) -> Term {
    match context.kind() {
        Kind::Context(listing) if context.free_links() != listing.links => {
            let mut listing = listing.clone();
            listing.links.iter_mut().for_each(|x| *x = fresh.like(*x));
            Kind::Context(listing).into()
        }
        _ => context.clone(),
    }
}

fn least_size(contexts: &[Term]) -> usize {
    let has_links = |context: &&Term| context.links().next().is_some();
    contexts.iter().filter(has_links).count()
}

struct Search<'a> {
    sides: [&'a Term; 2],
    contexts: &'a [Term],
    budget: &'a Budget,
    meter: Meter<'a>,
}

impl Search<'_> {
    /// Tries each way to give the contexts after the `chosen` ones `size` atoms and membranes in all.
    /// Plain contexts may take the other ends of the law's `free` links.
    fn assign(&self, chosen: &mut Vec<Term>, free: &[Link], size: usize) -> Flow {
        let Some((context, later)) = self.contexts[chosen.len()..].split_first() else {
            return if size == 0 {
                self.test(chosen)
            } else {
                Continue(())
            };
        };
        let name = self.atom_name(context);
        let listed: Vec<Link> = context.links().collect();
        for own in 0..=size.saturating_sub(least_size(later)) {
            let mut go_on = |process: Term, free: &[Link]| {
                chosen.push(process);
                deeper(|| self.assign(chosen, free, size - own))?;
                chosen.pop();
                Continue(())
            };
            match (context.kind(), own) {
                (Kind::RuleContext(_), 0) => go_on(Term::null(), free)?,
                (Kind::RuleContext(_), 1) => {
                    let rule = Rule::new(Term::atom(name.clone(), Vec::new()), Term::null());
                    go_on(Kind::Rule(rule).into(), free)?;
                }
                (Kind::RuleContext(_), _) => break,
                _ if own > 0 && is_plain(context) => self.splits(free, &mut |taken, free| {
                    self.processes(&name, taken, own, &mut |p| go_on(p, free))
                })?,
                _ => self.processes(&name, &listed, own, &mut |p| go_on(p, free))?,
            }
        }
        Continue(())
    }

    /// `p` for `$p`, or a longer name if the law has an atom `p`.
    fn atom_name(&self, context: &Term) -> Name {
        let mut text = spelling(context).unwrap_or_default().split_off(1);
        loop {
            let name = Name::symbol(&text);
            let mut parts = self.sides.iter().flat_map(|side| side.parts());
            if !parts.any(|part| matches!(part.kind(), Kind::Atom(atom) if atom.name == name)) {
                return name;
            }
            text.push('_');
        }
    }

    /// Visits processes of `size` atoms and membranes whose links are the free `links`.
    fn processes(
        &self,
        name: &Name,
        links: &[Link],
        size: usize,
        visit: &mut dyn FnMut(Term) -> Flow,
    ) -> Flow {
        self.pay()?;
        match (size, links) {
            (0, []) => return visit(Term::null()),
            (0, _) => return Continue(()),
            (1, _) => visit(Term::atom(name.clone(), links.to_vec()))?,
            _ => {}
        }
        if let (1, &[x, y]) = (size, links) {
            visit(Term::connector(x, y))?;
        }
        self.processes(name, links, size - 1, &mut |p| {
            visit(Term::membrane(None, p))
        })?;
        (1..=size / 2).try_for_each(|part| {
            self.splits(links, &mut |some, others| {
                self.processes(name, some, part, &mut |p| {
                    let mut beside = |q| visit(Term::par(p.clone(), q));
                    self.processes(name, others, size - part, &mut beside)
                })
            })
        })
    }

    /// Visits each way to divide `links` in two.
    fn splits(&self, links: &[Link], visit: &mut dyn FnMut(&[Link], &[Link]) -> Flow) -> Flow {
        let Some((last, earlier)) = links.split_last() else {
            return visit(&[], &[]);
        };
        self.pay()?;
        deeper(|| {
            self.splits(earlier, &mut |some, others| {
                deeper(|| visit(some, &[others, &[*last]].concat()))?;
                deeper(|| visit(&[some, &[*last]].concat(), others))
            })
        })
    }

    fn pay(&self) -> Flow {
        (self.meter.spend(1)).map_or_else(|limit| Break(Err(limit)), Continue)
    }

    /// Compares the two sides with `processes` for the contexts.
    fn test(&self, processes: &[Term]) -> Flow {
        let theta = || self.contexts.iter().zip(processes);
        let instance = |occurrence: &Term| {
            let (context, process) = theta()
                .find(|(context, _)| spelling(context) == spelling(occurrence))
                .expect("every context has a process");
            Renaming::of_links(context.links().zip(occurrence.links())).term(process)
        };
        let [left, right] = self.sides.map(|side| substitute(side, &instance));
        if overused(&left).or_else(|| overused(&right)).is_some() {
            return Continue(());
        }
        match congruent(&left, &right, self.budget) {
            Ok(true) => Continue(()),
            Ok(false) => Break(Ok(Counterexample {
                theta: theta().map(|(c, p)| (c.clone(), p.clone())).collect(),
                left,
                right,
            })),
            Err(limit) => Break(Err(limit)),
        }
    }
}
