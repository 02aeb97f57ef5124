//! The search for a counterexample to a law, among its instances in order of size.

use std::ops::ControlFlow::{self, Break, Continue};

use lmno_budget::{Budget, Limit, Meter, deeper};
use lmno_kernel::assumption::Law;
use lmno_kernel::name::{Link, Name};
use lmno_kernel::rule::Rule;
use lmno_kernel::term::{Kind, Term};
use lmno_syntax::Fresh;

use super::schema::{AtomNames, Counterexample, instance, overused, spelling, with_distinct_links};
use crate::invariant::apart;
use crate::moves::is_plain;

/// How many atoms and membranes θ may have beyond one for each context that lists links.
const SPARE: usize = 3;
/// How many choices are made, and parts of instances built, before giving up.
const EFFORT: u64 = 1_000_000;

/// The search breaks off with a counterexample or at a limit.
type Flow = ControlFlow<Result<Counterexample, Limit>>;

/// A smallest counterexample to `left` ≡ `right`, whose contexts are `contexts`, by the atoms and membranes in θ.
/// Under assumed `laws`, it is the smallest whose sides an invariant tells apart.
pub(super) fn refute(
    left: &Term,
    right: &Term,
    contexts: &[Term],
    laws: &[Law],
    taken: &AtomNames,
    budget: &Budget,
) -> Result<Counterexample, Limit> {
    let mut fresh = Fresh::default();
    fresh.extend(left.links().chain(right.links()));
    let contexts: Vec<Term> = (contexts.iter())
        .map(|context| with_distinct_links(context, &mut fresh))
        .collect();
    let mut least = vec![0; contexts.len() + 1];
    for (index, context) in contexts.iter().enumerate().rev() {
        least[index] = least[index + 1] + usize::from(context.links().next().is_some());
    }
    let bounded = budget.with_search(EFFORT);
    let search = Search {
        sides: [left, right],
        contexts: &contexts,
        least: &least,
        laws,
        taken,
        budget,
        meter: bounded.meter(),
    };
    let free = left.free_links();
    (least[0]..=least[0] + SPARE)
        .try_for_each(|size| search.assign(&mut Vec::new(), &free, size))
        .break_value()
        .unwrap_or(Err(Limit::Search))
}

struct Search<'a> {
    sides: [&'a Term; 2],
    contexts: &'a [Term],
    /// For each index, how many of the contexts from there on list links, and so cannot be `()`.
    least: &'a [usize],
    laws: &'a [Law],
    taken: &'a AtomNames,
    budget: &'a Budget,
    meter: Meter<'a>,
}

impl Search<'_> {
    /// Tries each way to give the contexts after the `chosen` ones `size` atoms and membranes in all.
    /// Plain contexts may take the other ends of the law's `free` links.
    fn assign(&self, chosen: &mut Vec<Term>, free: &[Link], size: usize) -> Flow {
        let Some(context) = self.contexts.get(chosen.len()) else {
            return if size == 0 {
                self.test(chosen)
            } else {
                Continue(())
            };
        };
        // The atoms for `$p` are called `p`.
        let name = (self.taken).other(spelling(context).unwrap_or_default().split_off(1));
        let listed: Vec<Link> = context.links().collect();
        for own in 0..=size.saturating_sub(self.least[chosen.len() + 1]) {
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

    /// Visits processes of `size` atoms and membranes whose links are the free `links`.
    fn processes(
        &self,
        name: &Name,
        links: &[Link],
        size: usize,
        visit: &mut dyn FnMut(Term) -> Flow,
    ) -> Flow {
        self.pay(1)?;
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
        self.pay(1)?;
        deeper(|| {
            self.splits(earlier, &mut |some, others| {
                deeper(|| visit(some, &[others, &[*last]].concat()))?;
                deeper(|| visit(&[some, &[*last]].concat(), others))
            })
        })
    }

    fn pay(&self, effort: usize) -> Flow {
        (self.meter.spend(effort)).map_or_else(|limit| Break(Err(limit)), Continue)
    }

    /// Compares the two sides with `processes` for the contexts.
    fn test(&self, processes: &[Term]) -> Flow {
        let found = instance(self.sides, self.contexts, processes);
        let (left, right) = (&found.left, &found.right);
        let size = left.parts().chain(right.parts()).count() + processes.len();
        if overused(left).or_else(|| overused(right)).is_some() {
            return self.pay(size);
        }
        match apart(left, right, self.laws, self.budget) {
            Ok(None) => self.pay(size),
            Ok(Some(why)) => Break(Ok(Counterexample { why, ..found })),
            Err(limit) => Break(Err(limit)),
        }
    }
}
