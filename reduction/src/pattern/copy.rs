//! One copy of a group's templates, compiled as an addition to a pattern.
//!
//! Which copies a search has made so far settles the next one, whatever the state. So the small
//! unrollings of a rule are kept in a tree, and most searches compile nothing.

use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, OnceLock, PoisonError, RwLock};

use lmno_kernel::renaming::Renaming;
use lmno_syntax::Fresh;

use super::body::Body;
use super::group::Group;
use super::{Pattern, Setting};

/// How many slots and operations a pattern may have for its copies to be kept. Each copy adds an operation.
const SMALL: usize = 200;
/// How many copies are kept for one rule.
const MOST_KEPT: usize = 4_000;

/// What is added to a pattern, by its position among those of its kind.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Addition {
    /// A copy for this unrolling.
    Copy(usize),
    /// A copy, for a survey, of this one among the quantifiers of the latest copy.
    Nested(usize),
    /// The templates of this `<^>`.
    Negation(usize),
}

/// The latest addition to a pattern, or the pattern of the rule as written.
#[derive(Debug, Default)]
pub(crate) struct Copy {
    pub renaming: Renaming,
    /// Avoids its names and all earlier ones.
    pub fresh: Fresh,
    /// The quantifiers that it lays bare.
    pub nested: Vec<Arc<Group>>,
    /// Apart from those, the other members of its crossing.
    pub members: Vec<Arc<Group>>,
    /// The rule's body if no copy follows.
    pub body: OnceLock<Body>,
    /// Its slots, ends and operations, if it is kept.
    added: Pattern,
    next: RwLock<Vec<(Addition, Arc<Copy>)>>,
    /// How many the tree has. `None` outside the tree.
    kept: Option<Arc<AtomicUsize>>,
}

impl Copy {
    /// The root of a tree.
    pub fn written(nested: Vec<Arc<Group>>, fresh: Fresh) -> Copy {
        let kept = Some(Arc::default());
        Copy {
            nested,
            fresh,
            kept,
            ..Copy::default()
        }
    }

    /// Adds a copy of `group` to `pattern`, which ends in this one.
    pub fn and(
        &self,
        addition: Addition,
        group: &Group,
        pattern: &mut Pattern,
        setting: Setting,
    ) -> Arc<Copy> {
        let next = self.next.read().unwrap_or_else(PoisonError::into_inner);
        if let Some((_, known)) = next.iter().find(|(own, _)| *own == addition) {
            pattern.append(&known.added);
            return known.clone();
        }
        drop(next);

        let (extent, mut fresh) = (pattern.extent(), self.fresh.clone());
        let renaming = match &group.turn {
            Some(turn) => turn.renaming(group.quantifier, &mut fresh),
            None => fresh.renaming(group.templates.terms()),
        };
        let mut sides = pattern.extend(&group.templates.map(|t| renaming.term(t)), &[], setting);
        let members = group.turn.iter().flat_map(|turn| &turn.crossing.0);
        let members =
            members.filter_map(|q| Some(Group::new(*q, sides.shift_remove(q)?, setting).into()));
        let members = members.collect();
        let has_room = |kept: &Arc<AtomicUsize>| {
            pattern.slots.len() + pattern.ops.len() <= SMALL
                && kept.fetch_add(1, Ordering::Relaxed) < MOST_KEPT
        };
        let kept = self.kept.clone().filter(has_room);
        let copy = Arc::new(Copy {
            nested: Group::all(pattern, sides, setting),
            added: kept
                .as_ref()
                .map(|_| pattern.since(extent))
                .unwrap_or_default(),
            renaming,
            fresh,
            members,
            kept,
            ..Copy::default()
        });
        if copy.kept.is_some() {
            let mut next = self.next.write().unwrap_or_else(PoisonError::into_inner);
            next.push((addition, copy.clone()));
        }
        copy
    }
}
