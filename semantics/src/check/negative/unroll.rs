//! Tries every number of copies for each cardinality quantifier, by (EQ) and (CardCond).

use indexmap::IndexMap;

use super::flat::{ROOT, Sort};
use super::matcher::Matcher;
use crate::budget::{Limit, Meter};
use crate::check::rq::card_cond;
use crate::deeper;
use crate::quantifier::outermost;
use crate::renaming::Renaming;
use crate::term::{Kind, Quantifier, Quantity, Term};

/// Templates that are unrolled together, each with its membrane in the head, or `None` in the body.
type Templates = Vec<(Option<usize>, Term)>;

/// What is left to do once the atoms and membranes so far are placed.
pub(super) enum Task {
    /// Choose the number of further copies. The next must start after node `floor`, so that each set is tried once.
    Unroll {
        quantifier: Quantifier,
        templates: Templates,
        floor: usize,
    },
    /// Fail unless more than this has been matched: a copy beyond the lower bound that matches nothing cannot help.
    Progress(usize),
}

impl Matcher<'_> {
    /// Adds templates to the head and matches them. `copy_of` is the task that made them.
    pub fn extend(
        &mut self,
        templates: &[(Option<usize>, Term)],
        copy_of: Option<usize>,
    ) -> Result<bool, Limit> {
        let parts = templates.iter().flat_map(|(_, t)| t.parts()).count();
        self.meter.spend(Meter::PER_PART * (1 + parts))?;
        let (start, tasks) = (self.head.0.len(), self.tasks.len());
        let in_head: Vec<(usize, Term)> = templates
            .iter()
            .filter_map(|(at, t)| Some(((*at)?, t.clone())))
            .collect();
        self.head
            .add(&in_head, !self.semantics.quantified, self.meter.budget())?;
        self.image.resize(self.head.0.len(), None);

        let mut groups: IndexMap<Quantifier, Templates> = IndexMap::new();
        for node in start..self.head.0.len() {
            if let Kind::Quantified(q, t) = self.head.kind(node) {
                groups
                    .entry(*q)
                    .or_default()
                    .push((Some(self.head.0[node].parent), t.clone()));
            }
        }
        for (q, t) in templates
            .iter()
            .filter(|(at, _)| at.is_none())
            .flat_map(|(_, t)| outermost(t))
        {
            groups.entry(q).or_default().push((None, t.clone()));
        }
        groups.retain(|q, _| q.quantity != Quantity::NonExistence);
        let unroll = |(quantifier, templates)| Task::Unroll {
            quantifier,
            templates,
            floor: ROOT,
        };
        self.tasks.extend(groups.into_iter().rev().map(unroll));

        let found = self.choose(start, copy_of)?;
        self.tasks.truncate(tasks);
        self.head.truncate(start);
        self.image.truncate(start);
        Ok(found)
    }

    /// Gives an unrolling a new floor, and returns the old one.
    pub fn swap_floor(&mut self, task: usize, new: usize) -> usize {
        match &mut self.tasks[task] {
            Task::Unroll { floor, .. } => std::mem::replace(floor, new),
            Task::Progress(_) => ROOT,
        }
    }

    /// Does the last task in every way. When none is left, the head is complete.
    pub fn next_task(&mut self) -> Result<bool, Limit> {
        self.meter.spend(1)?;
        let Some(task) = self.tasks.pop() else {
            return self.place_cuts(0);
        };
        // A connector by itself matches nothing, but can fill a span between two gates.
        let progress = |m: &Matcher| {
            let cuts = m
                .head
                .0
                .iter()
                .filter(|node| matches!(node.sort, Sort::Cut { .. }));
            m.trail.len()
                + if m.gates == 0 {
                    0
                } else {
                    cuts.count().min(m.gates)
                }
        };
        let mut found = false;
        match &task {
            Task::Progress(before) => {
                found = progress(self) > *before && deeper(|| self.next_task())?
            }
            Task::Unroll {
                quantifier,
                templates,
                floor,
            } => {
                let (Quantity::Cardinality(z1, z2), Some(rest)) =
                    (quantifier.quantity, quantifier.after(1))
                else {
                    return Err(Limit::Size);
                };
                if z2.is_none_or(|z2| z2 > 0 && z1 <= z2) {
                    let position = self.tasks.len();
                    self.tasks.push(Task::Unroll {
                        quantifier: rest,
                        templates: templates.clone(),
                        floor: *floor,
                    });
                    let before = (z1 <= 0).then(|| Task::Progress(progress(self)));
                    self.tasks.extend(before);
                    let renaming =
                        Renaming::fresh(templates.iter().map(|(_, t)| t), &mut self.fresh);
                    let copy: Templates = templates
                        .iter()
                        .map(|(at, t)| (*at, renaming.term(t)))
                        .collect();
                    found = self.extend(&copy, Some(position))?;
                    self.tasks.truncate(position);
                }
                found = found || card_cond(z1, z2) && deeper(|| self.next_task())?;
            }
        }
        self.tasks.push(task);
        Ok(found)
    }
}
