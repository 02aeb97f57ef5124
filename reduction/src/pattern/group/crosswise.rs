//! The members of a crossing take turns: each is unrolled to its end by (lmno-Cross), and then the next.
//!
//! A turn is a [`Group`] of the templates that are outermost by then. Its copies add to the templates of
//! the members that wait, so the links under two members all lie within one copy of the later one.

use std::sync::Arc;

use lmno_budget::Limit;
use lmno_kernel::crosswise::Crossing;
use lmno_kernel::renaming::{Renaming, Variable, variables};
use lmno_kernel::term::{Kind, Quantifier, Term};
use lmno_syntax::{Fresh, TermExt};

use super::{Group, Sides};
use crate::pattern::Setting;

/// What a group has besides, if its quantifier is a member of a crossing.
#[derive(Debug)]
pub(crate) struct Turn {
    /// With the bounds that the members have by now.
    pub crossing: Crossing,
    /// The members that have not had their last turn.
    open: Vec<Quantifier>,
    /// All the crossing's templates, as (lmno-Cross) has left them.
    whole: Term,
    /// The outermost templates of the other open members.
    pub waiting: Vec<Arc<Group>>,
    /// Whether this turn ends after one copy, and the member goes on last. The copies of the others
    /// must then be linked to that one, which spares trying every subset of their candidates.
    pub once: bool,
    /// Whether later turns can add to what a copy takes.
    pub takes_later: bool,
    /// Whether they can make a copy that takes nothing change the result.
    pub adds_later: bool,
}

impl Turn {
    /// The first turn of a crossing, whose outermost templates are `sides`.
    pub fn first(crossing: Crossing, sides: Sides, setting: Setting) -> Option<Arc<Group>> {
        let whole = sides.iter().flat_map(|(q, templates)| {
            (templates.terms()).map(|t| Kind::Quantified(*q, t.clone()).into())
        });
        let (whole, open) = (Term::list(whole), crossing.0.clone());
        Turn::of(crossing, open, whole, sides, true, setting)
    }

    fn of(
        crossing: Crossing,
        open: Vec<Quantifier>,
        whole: Term,
        mut sides: Sides,
        is_first: bool,
        setting: Setting,
    ) -> Option<Arc<Group>> {
        sides.retain(|q, _| open.contains(q));
        let mut groups = (sides.into_iter()).map(|(q, own)| Group::new(q, own, setting));
        let mut group = groups.next()?;
        let (member, waiting) = (group.quantifier, Vec::from_iter(groups.map(Arc::new)));
        // The templates of one side in which this member and another open one lie inside each other.
        let crossed = |side: fn(&Group) -> Vec<&Term>| {
            let has = |t: &Term, q: Quantifier| variables(t).any(|v| v == Variable::Label(q));
            let outer = (side(&group).into_iter()).filter(|t| open.iter().any(|q| has(t, *q)));
            let inner = waiting.iter().flat_map(|other| side(other));
            Term::list(outer.chain(inner.filter(|t| has(t, member))).cloned())
        };
        let in_head = crossed(|group| group.templates.head.iter().map(|(_, t)| t).collect());
        let in_body = crossed(|group| group.templates.body.iter().collect());
        group.turn = Some(Turn {
            once: is_first && !in_head.is_null() && !group.reach.is_empty(),
            takes_later: !in_head.is_null(),
            adds_later: !in_body.is_null() || in_head.has_connector(),
            crossing,
            open,
            whole,
            waiting,
        });
        Some(Arc::new(group))
    }

    /// The names for a copy of `member`.
    pub fn renaming(&self, member: Quantifier, fresh: &mut Fresh) -> Renaming {
        let mut renaming = fresh.renaming(self.crossing.templates(member, &self.whole));
        (renaming.0).retain(|v, _| !matches!(v, Variable::Label(q) if self.crossing.has(*q)));
        renaming
    }

    /// How many parts a copy has to be renamed in, at most.
    pub fn size(&self) -> usize {
        self.whole.parts().count()
    }

    /// The turn after this one of `group`, which has made `copies` and in them laid `bare` templates of other members.
    pub fn next<'g>(
        &self,
        group: &Group,
        copies: &[&Renaming],
        bare: impl Iterator<Item = &'g Arc<Group>>,
        setting: Setting,
    ) -> Result<Option<Arc<Group>>, Limit> {
        let from = group.quantifier;
        let to = from.after(copies.len()).ok_or(Limit::Size)?;
        let unrolled = |t: &Term| self.crossing.unroll(t, [from, to], copies);
        let mut sides = Sides::default();
        for other in &self.waiting {
            sides.insert(other.quantifier, other.templates.map(unrolled));
        }
        for other in bare {
            let templates = sides.entry(other.quantifier).or_default();
            templates.head.extend_from_slice(&other.templates.head);
            templates.body.extend_from_slice(&other.templates.body);
        }
        let mut open = self.open.clone();
        open.retain(|q| *q != from);
        if self.once && !copies.is_empty() {
            open.push(to);
            sides.insert(to, group.templates.clone());
        }
        let lowered = |q: &Quantifier| if *q == from { to } else { *q };
        let crossing = Crossing(self.crossing.0.iter().map(lowered).collect());
        Ok(Turn::of(
            crossing,
            open,
            unrolled(&self.whole),
            sides,
            false,
            setting,
        ))
    }
}
