//! Tries every number of copies for each cardinality quantifier, by (EQ) and (CardCond).

use indexmap::IndexMap;
use lmno_budget::Meter;

use super::matcher::{Found, Matcher, Tally, Then};
use super::sight::Sight;
use crate::quantifier::{card_cond, outermost};
use crate::renaming::{Renaming, Variable, variables};
use crate::term::{Kind, Quantifier, Quantity, Term};

/// Templates, each with its membrane in the head, or with `None` in the body.
type Templates = [(Option<usize>, Term)];

/// The bounds of a cardinality quantifier, and all its templates.
type Group = ((i64, Option<i64>), Vec<(Option<usize>, Term)>);

impl<'a> Matcher<'a> {
    /// Adds templates to the head and matches them. `then` is told the rank of their first item.
    pub fn extend(
        &mut self,
        templates: &Templates,
        floor: usize,
        then: &dyn Fn(&mut Self, usize) -> Found,
    ) -> Found {
        let parts = templates.iter().flat_map(|(_, t)| t.parts()).count();
        self.meter.spend(Meter::PER_PART * (1 + parts))?;
        let start = self.head.nodes.len();
        let in_head = templates.iter().filter_map(|(at, t)| Some(((*at)?, t)));
        self.head.add(in_head.rev().collect());
        let nodes = start..self.head.nodes.len();

        let in_head = self.head.nodes[start..]
            .iter()
            .filter_map(|node| match node.item.kind() {
                Kind::Quantified(q, t) => Some((*q, Some(node.parent), t)),
                _ => None,
            });
        let in_body = templates.iter().filter(|(at, _)| at.is_none());
        let in_body = in_body
            .flat_map(|(_, t)| outermost(t))
            .map(|(q, t)| (q, None, t));
        let mut groups: IndexMap<Quantifier, Group> = IndexMap::new();
        for (q, at, t) in in_head.chain(in_body) {
            if let Quantity::Cardinality(z1, z2) = q.quantity {
                groups
                    .entry(q)
                    .or_insert(((z1, z2), Vec::new()))
                    .1
                    .push((at, t.clone()));
            }
        }
        let groups: Vec<Group> = groups.into_values().collect();

        self.place(nodes.clone(), &|m| {
            m.connect(nodes.clone(), &|m| {
                let first = m.head.nodes[nodes.clone()]
                    .iter()
                    .find_map(|node| node.mate);
                let rank = first.map_or(0, |image| m.process.nodes[image].rank);
                // Pruning: the copies of one quantifier can change places, so one order of them is enough.
                Ok(rank >= floor && m.unroll(&groups, 0, 0, &|m| then(m, rank))?)
            })
        })
    }

    /// Unrolls the first of `groups`, which has `made` copies, and then the others.
    fn unroll(&mut self, groups: &[Group], made: i64, floor: usize, then: Then<'_, 'a>) -> Found {
        let Some((((z1, z2), templates), others)) = groups.split_first() else {
            return then(self);
        };
        let (z1, z2) = (
            z1.saturating_sub(made),
            z2.map(|z2| z2.saturating_sub(made)),
        );
        let stop = |m: &mut Self| Ok(card_cond(z1, z2) && m.unroll(others, 0, 0, then)?);
        let go_on =
            |m: &mut Self| {
                // Pruning: with another copy, (CardCond) could never hold again.
                if z2.is_some_and(|z2| z2 < z1.max(1)) {
                    return Ok(false);
                }
                let (before, copy) = (m.tally, m.copy(templates));
                m.extend(&copy, floor, &|m, rank| {
                    Ok((z1 > 0 || m.can_help(before, -z1))
                        && m.unroll(groups, made + 1, rank, then)?)
                })
            };
        // The order is only for speed: copies of atoms are mostly wanted, and copies of connectors are not.
        let is_connector = |item: &Term| item.as_connector().is_some();
        match templates
            .iter()
            .all(|(at, t)| at.is_none() || t.items().all(is_connector))
        {
            true => Ok(self.attempt(stop)? || self.attempt(go_on)?),
            false => Ok(self.attempt(go_on)? || self.attempt(stop)?),
        }
    }

    /// The `T'` of (EQ) for each template.
    fn copy(&mut self, templates: &Templates) -> Vec<(Option<usize>, Term)> {
        let mut renaming = Renaming::default();
        for variable in templates.iter().flat_map(|(_, t)| variables(t)) {
            let stem = match variable {
                Variable::Context(_) | Variable::RuleContext(_) => "p",
                Variable::Label(_) => "M",
                Variable::Link(_) | Variable::Bundle(_) => "L",
            };
            renaming
                .0
                .entry(variable)
                .or_insert_with(|| self.fresh(stem));
        }
        templates
            .iter()
            .map(|(at, t)| (*at, renaming.term(t)))
            .collect()
    }

    /// Whether the copy made since `before`, which follows `extra` beyond the lower bound, may be needed.
    ///
    /// Pruning: take a match with the fewest copies. Without a copy that takes nothing from the process
    /// it would still be a match, with fewer (NegCond)s of its own. So the copy must be there to spoil
    /// what a negative premise would find, and all that it can do is cut links.
    fn can_help(&mut self, before: Tally, extra: i64) -> bool {
        if self.tally.taken > before.taken || self.tally.cuts == before.cuts {
            return self.tally.taken > before.taken;
        }
        match (Sight::of(self.rule), self.tally.severed > before.severed) {
            (Sight::Nothing, _) | (Sight::WholeLinks, false) => false,
            (_, true) => true,
            (Sight::Connectors, false) => {
                self.gave_up |= extra >= Sight::BLIND_COPIES;
                extra < Sight::BLIND_COPIES
            }
        }
    }
}
