//! Keeps the search to the maximal sets of copies, where only those can match.
//!
//! Copies are made in the order of the nodes at which they start. A copy of `<*>T` that has been found
//! and is then passed over is *owed*: unless a later one takes some of it, `<^>T` will find it.
//! A survey tells how late such a copy can start, and so when to give up.

use lmno_budget::Limit;
use lmno_congruence::graph::NodeId;
use lmno_congruence::label::Label;
use rustc_hash::FxHashMap;
use smallvec::{SmallVec, smallvec};

use super::remains::Stage;
use super::unrolling::{Before, Copies, Owed, Start, Task, Unrolling};
use super::{Flow, Halt, Matcher, found};
use crate::pattern::copy::Addition;
use crate::pattern::group::{Group, Validity};

/// How many candidates a survey may try for each node of the state. One that needs more is given up.
const SURVEY_EFFORT: usize = 32;

impl Matcher<'_> {
    /// Whether the copy just matched may be part of a match. If it is sure to be found when it is left, it is owed.
    pub(super) fn accept(&mut self, index: usize, before: Before) -> Result<bool, Limit> {
        let group = self.copies.unrollings[index].group.clone();
        if self.nearest.is_some() || !group.greedy {
            return Ok(true);
        }
        let is_top = |node: &NodeId| self.place(*node).0 < before.extent.slots;
        let tops: SmallVec<[NodeId; 4]> = self.taken_since(before.mark).filter(is_top).collect();
        let mut is_valid = match group.validity {
            Validity::Given => Some(true),
            _ => self.verdict(before.extent, Stage::Copy(before.negations))?,
        };
        if is_valid.is_none() && group.validity == Validity::Local {
            let tops = tops.iter().map(|node| (self.place(*node).0, *node));
            is_valid = Some(self.holds_apart(&group, tops)?);
        }
        if is_valid == Some(true) && !tops.iter().any(|node| self.is_contested(index, *node)) {
            let own = &mut self.copies.unrollings[index];
            let latest = |node: &NodeId| own.latest.as_ref()?.get(node).copied();
            let deadline = match group.rigid {
                true => Some(own.floor),
                false => tops
                    .iter()
                    .try_fold(0, |all, node| Some(latest(node)?.max(all))),
            };
            let deadline = deadline.unwrap_or(u32::MAX);
            // Without a deadline, one debt says all that can be used: that this is no place to stop.
            if deadline < u32::MAX || own.owed.is_empty() {
                own.owed.push(Owed {
                    nodes: tops,
                    deadline,
                });
            }
        }
        Ok(is_valid != Some(false))
    }

    /// What is owed once the latest copy for this unrolling has taken its share.
    pub(super) fn still_owed(&self, index: usize) -> Vec<Owed> {
        let is_left = |owed: &&Owed| owed.nodes.iter().all(|node| self.slot_of(*node).is_none());
        let owed = self.copies.unrollings[index].owed.iter();
        owed.filter(is_left).cloned().collect()
    }

    /// Whether a copy that starts at `node` or after it comes too late for something that is owed.
    pub(super) fn is_too_late(&self, start: &Start, node: NodeId) -> bool {
        let mut owed =
            (start.floors.iter()).flat_map(|(index, _)| &self.copies.unrollings[*index].owed);
        owed.any(|owed| owed.deadline < self.site.rank(node))
    }

    /// Notes that the copy that starts in `slot` has tried `node`.
    /// In a membrane with no context, a node that only this slot can take must be taken.
    pub(super) fn pass_over(&mut self, start: &Start, slot: usize, node: NodeId) {
        let (Some(&(index, _)), None, None) =
            (start.floors.last(), &self.nearest, self.copies.effort)
        else {
            return;
        };
        let place = (self.pattern.slots[slot].parent, self.graph[node].label);
        let reach = self.copies.unrollings[index].group.reach.iter();
        if self.pattern.context_form(place.0).is_none()
            && reach.filter(|top| **top == place).count() == 1
            && !self.is_contested(index, node)
            && !self.pattern.has_late_typed()
        {
            let (nodes, deadline) = (smallvec![node], self.site.rank(node));
            self.copies.unrollings[index]
                .owed
                .push(Owed { nodes, deadline });
        }
    }

    /// The slot of the membrane that holds a node, and the node's label.
    fn place(&self, node: NodeId) -> (usize, Label) {
        let slot = self.slot_of(self.graph[node].parent);
        (slot.unwrap_or(usize::MAX), self.graph[node].label)
    }

    /// Whether something that is still to be unrolled could take `node`, other than the next copies for `own`.
    fn is_contested(&self, own: usize, node: NodeId) -> bool {
        let reaches = |group: &Group| group.reach.contains(&self.place(node));
        self.copies.tasks.iter().any(|task| {
            let Task::Unroll(index) = *task else {
                return false;
            };
            let other: &Unrolling = &self.copies.unrollings[index];
            match (&other.group.turn, &other.latest) {
                (Some(turn), _) => {
                    (index != own || turn.once) && reaches(&other.group)
                        || turn
                            .waiting
                            .iter()
                            .chain(other.bare())
                            .any(|group| reaches(group))
                }
                _ if index == own || !reaches(&other.group) => false,
                (_, Some(latest)) if !other.copies.is_empty() => {
                    latest.get(&node).is_some_and(|rank| *rank > other.floor)
                }
                _ => true,
            }
        })
    }

    /// For each node that a copy for this unrolling could take, the highest rank at which such a copy starts.
    ///
    /// Each copy is placed by itself, and so is each that is nested in it, with no regard to counts or premises.
    pub(super) fn survey(&mut self, index: usize) -> Result<Option<FxHashMap<NodeId, u32>>, Limit> {
        let (group, mark) = (
            self.copies.unrollings[index].group.clone(),
            self.trail.len(),
        );
        let mut survey = Copies::after(self.copies.last.clone());
        survey.schedule(std::slice::from_ref(&group), 0);
        (survey.tasks, survey.unstarted) = (vec![Task::Survey(mark)], vec![0]);
        survey.unrollings[0].latest = Some(FxHashMap::default());
        survey.effort = Some(SURVEY_EFFORT * self.graph.node_count());
        let outer = std::mem::replace(&mut self.copies, survey);
        let flow = self.survey_copy(Addition::Copy(index), &group);
        let mut survey = std::mem::replace(&mut self.copies, outer);
        let is_given_up = found(flow)?;
        Ok(survey.unrollings[0].latest.take().filter(|_| !is_given_up))
    }

    fn survey_copy(&mut self, addition: Addition, group: &Group) -> Flow {
        if group.turn.is_some() {
            return Err(Halt::Enough);
        }
        self.with_copy(addition, group, |m, _, extent| {
            m.run(extent.ops, &mut |_| Ok(()))
        })
    }

    /// Enters the nodes that the survey has taken since `mark`, and goes on with the quantifiers in the latest copy.
    pub(super) fn note_copy(&mut self, mark: usize) -> Flow {
        // A copy with no atom or membrane of its own has no start of its own.
        if !self.copies.unstarted.is_empty() {
            return Err(Halt::Enough);
        }
        let nodes: SmallVec<[NodeId; 16]> = self.taken_since(mark).collect();
        let Unrolling { floor, latest, .. } = &mut self.copies.unrollings[0];
        // Starts come in rising order, so the last entry for a node is the highest.
        latest
            .get_or_insert_default()
            .extend(nodes.into_iter().map(|node| (node, *floor)));
        self.copies.tasks.push(Task::Survey(self.trail.len()));
        for (position, group) in self.copies.last.clone().nested.iter().enumerate() {
            self.survey_copy(Addition::Nested(position), group)?;
        }
        self.copies.tasks.pop();
        Ok(())
    }
}
