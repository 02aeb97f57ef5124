//! The copies that a match has made so far, and the rule and the proof that they amount to.

use std::sync::Arc;

use lmno_budget::Limit;
use lmno_congruence::graph::NodeId;
use lmno_kernel::derivation::RuleStep;
use lmno_kernel::quantifier::unroll_all;
use lmno_kernel::renaming::Renaming;
use lmno_kernel::rule::{Rule, RuleParts};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::pattern::Extent;
use crate::pattern::copy::Copy;
use crate::pattern::group::Group;

/// A quantifier and the copies made of it so far.
pub(super) struct Unrolling {
    pub group: Arc<Group>,
    /// How many copies lie around it.
    pub depth: usize,
    pub copies: Vec<Arc<Copy>>,
    /// The next copy starts at a node of higher rank than this, so that each set of copies is tried once.
    pub floor: u32,
    /// What would spoil the match unless the next copy or a later one takes some of it.
    pub owed: Vec<Owed>,
    /// For each node that a copy could take, the highest rank at which such a copy starts; if that is known.
    pub latest: Option<FxHashMap<NodeId, u32>>,
    /// For a member of a crossing: a copy was made only for what it may add, when so many had added something.
    pub on_credit: Option<usize>,
}

/// Nodes that must not all be left over.
#[derive(Clone)]
pub(super) struct Owed {
    pub nodes: SmallVec<[NodeId; 4]>,
    /// No copy that starts at a higher rank takes one of them.
    pub deadline: u32,
}

/// The counts from before a copy was made.
#[derive(Clone, Copy)]
pub(super) struct Before {
    pub extent: Extent,
    /// The length of the trail.
    pub mark: usize,
    pub produced: usize,
    pub idle: usize,
    /// How many `<^>` the pattern had with the copy's own, and without those of the copies nested in it.
    pub negations: usize,
}

#[derive(Clone, Copy)]
pub(super) enum Task {
    /// Make another copy for this unrolling, or stop.
    Unroll(usize),
    /// The latest copy for this unrolling is matched, with all that is nested in it.
    Close(usize, Before),
    /// The templates of a `<^>`, which were added after this extent, are matched.
    Witness(Extent),
    /// A copy is matched for a survey, which began at this length of the trail.
    Survey(usize),
}

/// The state of the unrolling during one search.
pub(crate) struct Copies {
    /// Each before those that are nested in it.
    pub(super) unrollings: Vec<Unrolling>,
    pub(super) tasks: Vec<Task>,
    /// The unrollings whose latest copy has matched nothing yet, outer ones first.
    pub(super) unstarted: Vec<usize>,
    /// What the pattern ends in.
    pub last: Arc<Copy>,
    pub(super) total: usize,
    /// How many copies add something to the result.
    pub(super) produced: usize,
    /// How many copies match nothing yet add something, under a quantifier with no upper bound.
    pub(super) idle: usize,
    /// The number of such copies that a match is to have. If one can be had, any number can (reading 11).
    pub wanted_idle: usize,
    /// Whether the search turned a further one down.
    pub starved: bool,
    /// In a survey, how many more candidates it may try.
    pub(super) effort: Option<usize>,
    /// In a search for what a `<^>` forbids, whether what has been found surely counts.
    pub(super) is_sure: bool,
}

/// The unrollings whose copy starts at the node about to be picked, with their floors.
pub(super) struct Start {
    pub floor: u32,
    pub floors: SmallVec<[(usize, u32); 2]>,
}

impl Copies {
    /// Nothing to do yet, on a pattern that ends in `last`.
    pub(super) fn after(last: Arc<Copy>) -> Copies {
        Copies {
            unrollings: Vec::new(),
            tasks: Vec::new(),
            unstarted: Vec::new(),
            last,
            total: 0,
            produced: 0,
            idle: 0,
            wanted_idle: 0,
            starved: false,
            effort: None,
            is_sure: false,
        }
    }

    /// Has `groups` unrolled next, the first one first.
    pub(super) fn schedule(&mut self, groups: &[Arc<Group>], depth: usize) {
        let indices = self.unrollings.len()..self.unrollings.len() + groups.len();
        self.tasks.extend(indices.rev().map(Task::Unroll));
        self.unrollings.extend(groups.iter().map(|group| Unrolling {
            group: group.clone(),
            depth,
            copies: Vec::new(),
            floor: 0,
            owed: Vec::new(),
            latest: None,
            on_credit: None,
        }));
    }

    pub(super) fn start(&mut self) -> Start {
        let floor = |index: usize| (index, self.unrollings[index].floor);
        let floors: SmallVec<_> = self.unstarted.drain(..).map(floor).collect();
        Start {
            floor: floors.iter().map(|(_, floor)| *floor).max().unwrap_or(0),
            floors,
        }
    }

    pub(super) fn started(&mut self, start: &Start, rank: u32) {
        for (index, _) in &start.floors {
            self.unrollings[*index].floor = rank;
        }
    }

    pub(super) fn restore(&mut self, start: Start) {
        for (index, floor) in start.floors {
            self.unrollings[index].floor = floor;
            self.unstarted.push(index);
        }
    }

    /// How many copies each quantifier has, those of the rule as written first.
    pub fn counts(&self) -> impl Iterator<Item = usize> + '_ {
        self.unrollings.iter().map(|own| own.copies.len())
    }

    /// Those that have copies, level by level: the checker rebuilds the rule once for each level.
    fn in_order(&self) -> Vec<&Unrolling> {
        let mut all = Vec::from_iter(self.unrollings.iter().filter(|u| !u.copies.is_empty()));
        all.sort_by_key(|own| (own.depth, own.group.turn.is_some()));
        all
    }

    /// The rule with every copy in place.
    pub fn unrolled(&self, rule: &Rule) -> Result<Rule, Limit> {
        let mut unrolled: Option<RuleParts> = None;
        let together =
            |a: &&Unrolling, b: &&Unrolling| a.depth == b.depth && b.group.turn.is_none();
        for run in self.in_order().chunk_by(together) {
            let (rule, first) = (unrolled.as_ref().unwrap_or(rule), run[0]);
            let all = run
                .iter()
                .map(|own| (own.group.quantifier, own.renamings()));
            let next = match &first.group.turn {
                Some(turn) => {
                    turn.crossing
                        .unroll_rule(rule, first.group.quantifier, &first.renamings())
                }
                None => unroll_all(rule, &all.collect()),
            };
            unrolled = Some(next.ok_or(Limit::Size)?);
        }
        Ok(unrolled.map_or_else(|| rule.clone(), Rule::from))
    }

    /// The uses of (EQ) and (lmno-Cross) that lead there.
    pub fn steps(&self) -> impl Iterator<Item = RuleStep> + '_ {
        let steps = |Unrolling { group, copies, .. }: &Unrolling| {
            let rule = group
                .turn
                .as_ref()
                .map_or(RuleStep::Eq as fn(_, _) -> _, |_| RuleStep::Cross);
            let step = |(n, copy): (usize, &Arc<Copy>)| {
                Some(rule(group.quantifier.after(n)?, copy.renaming.clone()))
            };
            Vec::from_iter(copies.iter().enumerate().filter_map(step))
        };
        self.in_order().into_iter().flat_map(steps)
    }
}

impl Unrolling {
    pub fn renamings(&self) -> Vec<&Renaming> {
        self.copies.iter().map(|copy| &copy.renaming).collect()
    }

    /// For a member of a crossing, the templates of the others that its copies have laid bare.
    pub fn bare(&self) -> impl Iterator<Item = &Arc<Group>> {
        self.copies.iter().flat_map(|copy| &copy.members)
    }
}
