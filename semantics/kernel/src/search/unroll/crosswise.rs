//! Tries every count for each member of a crossing, by (lmno-Cross) and (CardCond).

use lmno_budget::Limit;

use super::{Groups, Template, lowered};
use crate::crosswise::Crossing;
use crate::quantifier::card_cond;
use crate::renaming::{Variable, variables};
use crate::search::matcher::{Found, Matcher, Then};
use crate::search::sight::Sight;
use crate::term::{Kind, Quantifier, Term};

/// A crossing that is being unrolled, one member after the other. The labels stay as they are written.
#[derive(Clone)]
pub struct Crosswise {
    pub crossing: Crossing,
    /// The members whose count is still open.
    pub open: Vec<Quantifier>,
    /// The outermost templates of the members, each with its quantifier.
    pub templates: Vec<Template>,
}

/// The quantifier of a quantified template, and its quantified part.
pub fn quantified(template: &Term) -> Option<(Quantifier, &Term)> {
    match template.kind() {
        Kind::Quantified(q, t) => Some((*q, t)),
        _ => None,
    }
}

impl<'a> Matcher<'a> {
    /// Unrolls each of `crossings`.
    pub fn cross_all(&mut self, crossings: &[Crosswise], then: Then<'_, 'a>) -> Found {
        match crossings.split_first() {
            Some((first, others)) => self.cross(first, &|m| m.cross_all(others, then)),
            None => then(self),
        }
    }

    /// Unrolls the open members. One that has no outermost template is not subject to (CardCond), and adds nothing.
    fn cross(&mut self, state: &Crosswise, then: Then<'_, 'a>) -> Found {
        let mut outermost = state.templates.iter().filter_map(|(_, t)| quantified(t));
        match outermost.find(|(q, _)| state.open.contains(q)) {
            Some((member, _)) => self.turn(state, member, 0, 0, then),
            None => then(self),
        }
    }

    /// Unrolls `member`, which has `made` copies, and then the others.
    fn turn(
        &mut self,
        state: &Crosswise,
        member: Quantifier,
        made: i64,
        floor: usize,
        then: Then<'_, 'a>,
    ) -> Found {
        let (z1, z2) = lowered(member, made);
        let stop = |m: &mut Self| {
            let mut state = state.clone();
            state.open.retain(|q| *q != member);
            Ok(card_cond(z1, z2) && m.cross(&state, then)?)
        };
        let go_on = |m: &mut Self| {
            // Pruning: with another copy, (CardCond) could never hold again.
            if z2.is_some_and(|z2| z2 < z1.max(1)) {
                return Ok(false);
            }
            let (before, mut next) = (m.tally, state.clone());
            let copy = m.cross_copy(&mut next, member)?;
            let (nodes, bare) = m.add(&copy)?;
            let is_member = |t: &Term| quantified(t).is_some_and(|(q, _)| state.crossing.has(q));
            let (members, others): (Vec<_>, Vec<_>) =
                bare.into_iter().partition(|(_, t)| is_member(t));
            next.templates.extend(members);
            // Whether a part of this copy may still join the head, with the copies of another member.
            let has = |t: &Term, q: Quantifier| variables(t).any(|v| v == Variable::Label(q));
            let with_another = |t: &Term| state.open.iter().any(|q| *q != member && has(t, *q));
            let mut in_head = state.templates.iter().filter(|(at, _)| at.is_some());
            let grows = in_head.any(|(_, t)| has(t, member) && with_another(t));
            m.fill(nodes, floor, &Groups::of(others), &|m, rank| {
                let may_help = match grows {
                    _ if z1 > 0 => true,
                    true => m.has_room(-z1),
                    false => m.can_help(before, -z1),
                };
                Ok(may_help && m.turn(&next, member, made + 1, rank, then)?)
            })
        };
        Ok(self.attempt(stop)? || self.attempt(go_on)?)
    }

    /// Takes one step by (lmno-Cross). Returns the copies of the outermost templates, and leaves the others in `state`.
    fn cross_copy(
        &mut self,
        state: &mut Crosswise,
        member: Quantifier,
    ) -> Result<Vec<Template>, Limit> {
        let (crossing, all) = (&state.crossing, &state.templates);
        self.meter
            .spend(all.iter().flat_map(|(_, t)| t.parts()).count())?;
        let templates = all.iter().flat_map(|(_, t)| crossing.templates(member, t));
        let (renaming, mut copy) = (self.renaming(crossing.copied(templates)), Vec::new());
        for (at, template) in &mut state.templates {
            match quantified(template) {
                Some((q, t)) if q == member => copy.push((*at, renaming.term(t))),
                _ => *template = crossing.unroll(template, [member; 2], &[&renaming]),
            }
        }
        Ok(copy)
    }

    /// Whether a copy that follows `extra` beyond the lower bound may be needed, whatever it comes to hold.
    ///
    /// Pruning: as in `can_help`, each such copy of a smallest match takes a node or cuts a whole link.
    fn has_room(&mut self, extra: i64) -> bool {
        let has_room = extra < self.capacity as i64;
        let cuts = || {
            self.rule
                .head
                .parts()
                .any(|part| part.as_connector().is_some())
        };
        self.gave_up |= !has_room && cuts() && Sight::of(&self.rule) == Sight::Connectors;
        has_room
    }
}
