//! Tries every number of copies for each cardinality quantifier, by (EQ) and (CardCond).

mod crosswise;

use std::ops::Range;

use indexmap::IndexMap;
use lmno_budget::{Limit, Meter};

use self::crosswise::{Crosswise, quantified};
use super::matcher::{Found, Matcher, Tally, Then};
use super::sight::Sight;
use crate::crosswise::crossings;
use crate::quantifier::{card_cond, outermost};
use crate::renaming::{Renaming, Variable, variables};
use crate::term::{Kind, Quantifier, Quantity, Term};

/// A template with its membrane in the head, or with `None` in the body.
pub type Template = (Option<usize>, Term);

/// Goes on with the search, and is told the rank of the first item that has just been placed.
type Ranked<'t, 'a> = &'t dyn Fn(&mut Matcher<'a>, usize) -> Found;

/// What is to be unrolled in some templates.
pub struct Groups {
    /// Each cardinality quantifier, with all its quantified parts.
    plain: Vec<(Quantifier, Vec<Template>)>,
    crosswise: Vec<Crosswise>,
}

impl Groups {
    /// Those of these quantified templates.
    pub fn of(mut templates: Vec<Template>) -> Groups {
        let mut crosswise = Vec::new();
        for crossing in crossings(templates.iter().map(|(_, t)| t)) {
            let is_member =
                |(_, t): &mut Template| quantified(t).is_some_and(|(q, _)| crossing.has(q));
            let templates: Vec<Template> = templates.extract_if(.., is_member).collect();
            let open = crossing.0.clone();
            crosswise.push(Crosswise {
                crossing,
                open,
                templates,
            });
        }
        let mut plain: IndexMap<Quantifier, Vec<Template>> = IndexMap::new();
        for (at, template) in &templates {
            if let Some((q, t)) =
                quantified(template).filter(|(q, _)| q.quantity != Quantity::NonExistence)
            {
                plain.entry(q).or_default().push((*at, t.clone()));
            }
        }
        let plain = plain.into_iter().collect();
        Groups { plain, crosswise }
    }
}

/// The bounds of a cardinality quantifier after so many copies.
pub fn lowered(quantifier: Quantifier, made: i64) -> (i64, Option<i64>) {
    match quantifier.quantity {
        Quantity::Cardinality(z1, z2) => (
            z1.saturating_sub(made),
            z2.map(|z2| z2.saturating_sub(made)),
        ),
        Quantity::NonExistence => (0, Some(0)),
    }
}

impl<'a> Matcher<'a> {
    /// Adds templates to the head and matches them.
    pub fn extend(&mut self, templates: &[Template], floor: usize, then: Ranked<'_, 'a>) -> Found {
        let (nodes, quantified) = self.add(templates)?;
        self.fill(nodes, floor, &Groups::of(quantified), then)
    }

    /// Adds templates to the head. Returns their nodes, and the outermost quantified templates in them.
    pub fn add(&mut self, templates: &[Template]) -> Result<(Range<usize>, Vec<Template>), Limit> {
        let parts = templates.iter().flat_map(|(_, t)| t.parts()).count();
        self.meter.spend(Meter::PER_PART * (1 + parts))?;
        let start = self.head.nodes.len();
        let mut in_head: Vec<(usize, &Term)> = templates
            .iter()
            .filter_map(|(at, t)| Some(((*at)?, t)))
            .collect();
        // The order is only for speed: the links from a small membrane often leave no choice in a large one.
        let room = |at: usize| {
            self.head.nodes[at]
                .mate
                .map(|image| self.process.nodes[image].children.len())
        };
        in_head.sort_by_key(|(at, _)| room(*at).unwrap_or(usize::MAX));
        in_head.reverse();
        self.head.add(in_head);

        let in_head = self.head.nodes[start..]
            .iter()
            .filter(|node| quantified(&node.item).is_some());
        let in_head = in_head.map(|node| (Some(node.parent), node.item.clone()));
        let in_body = templates.iter().filter(|(at, _)| at.is_none());
        let in_body = in_body
            .flat_map(|(_, t)| outermost(t))
            .map(|(q, t)| (None, Kind::Quantified(q, t.clone()).into()));
        Ok((
            start..self.head.nodes.len(),
            in_head.chain(in_body).collect(),
        ))
    }

    /// Places these nodes of the head, and unrolls the quantifiers among them.
    pub fn fill(
        &mut self,
        nodes: Range<usize>,
        floor: usize,
        groups: &Groups,
        then: Ranked<'_, 'a>,
    ) -> Found {
        self.place(nodes.clone(), &|m| {
            m.connect(nodes.clone(), &|m| {
                let first = m.head.nodes[nodes.clone()]
                    .iter()
                    .find_map(|node| node.mate);
                let rank = first.map_or(0, |image| m.process.nodes[image].rank);
                let crosswise = |m: &mut Self| m.cross_all(&groups.crosswise, &|m| then(m, rank));
                // Pruning: the copies of one quantifier can change places, so one order of them is enough.
                Ok(rank >= floor && m.unroll(&groups.plain, 0, 0, &crosswise)?)
            })
        })
    }

    /// Unrolls the first of `groups`, which has `made` copies, and then the others.
    fn unroll(
        &mut self,
        groups: &[(Quantifier, Vec<Template>)],
        made: i64,
        floor: usize,
        then: Then<'_, 'a>,
    ) -> Found {
        let Some(((quantifier, templates), others)) = groups.split_first() else {
            return then(self);
        };
        let (z1, z2) = lowered(*quantifier, made);
        let stop = |m: &mut Self| Ok(card_cond(z1, z2) && m.unroll(others, 0, 0, then)?);
        let go_on = |m: &mut Self| {
            // Pruning: with another copy, (CardCond) could never hold again.
            if z2.is_some_and(|z2| z2 < z1.max(1)) {
                return Ok(false);
            }
            // The `T'` of (EQ) for each template.
            let (before, renaming) = (
                m.tally,
                m.renaming(templates.iter().flat_map(|(_, t)| variables(t))),
            );
            let copy: Vec<Template> = templates
                .iter()
                .map(|(at, t)| (*at, renaming.term(t)))
                .collect();
            m.extend(&copy, floor, &|m, rank| {
                let may_help = z1 > 0 || m.can_help(before, -z1);
                Ok(may_help && m.unroll(groups, made + 1, rank, then)?)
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

    /// Fresh names for the variables of a copy.
    pub fn renaming(&mut self, variables: impl IntoIterator<Item = Variable>) -> Renaming {
        let mut renaming = Renaming::default();
        for variable in variables {
            let stem = match variable {
                Variable::Context(_) | Variable::RuleContext(_) => "p",
                Variable::Label(_) => "M",
                Variable::Link(_) | Variable::Bundle(_) => "L",
            };
            (renaming.0.entry(variable)).or_insert_with(|| self.fresh(stem));
        }
        renaming
    }

    /// Whether the copy made since `before`, which follows `extra` beyond the lower bound, may be needed.
    ///
    /// Pruning: take a match with the fewest copies. Without a copy that takes nothing from the process
    /// it would still be a match, with fewer (NegCond)s of its own. So the copy must be there to spoil
    /// what a negative premise would find, and all that it can do is cut links.
    pub fn can_help(&mut self, before: Tally, extra: i64) -> bool {
        if self.tally.taken > before.taken || self.tally.cuts == before.cuts {
            return self.tally.taken > before.taken;
        }
        match (Sight::of(&self.rule), self.tally.severed > before.severed) {
            (Sight::Nothing, _) | (Sight::WholeLinks, false) => false,
            (_, true) => true,
            (Sight::Connectors, false) => {
                self.gave_up |= extra >= Sight::BLIND_COPIES;
                extra < Sight::BLIND_COPIES
            }
        }
    }
}
