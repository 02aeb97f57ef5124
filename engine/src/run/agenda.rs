//! Where each rule of a large membrane may still match.
//!
//! A match that was not there before has a node that a step changed. So each rule has a queue of such nodes,
//! each with an item that it may fit, and every match of the rule has one of these pairs.

use std::collections::VecDeque;

use lmno_kernel::role::{Place, Timing};

use super::anchors::{AnchorId, Anchors};
use crate::graph::{Graph, NONE, NodeId};
use crate::machine::Machine;
use crate::rules::{RuleCopy, RuleSet};

/// A queue of up to this length is not worth comparing with a full search.
const SHORT: usize = 16;

/// The nodes at which one rule is still to be tried.
#[derive(Clone, Default)]
pub struct Queue {
    /// Whether the lists count. If not, the rule is to be tried everywhere.
    is_kept: bool,
    due: VecDeque<(NodeId, AnchorId)>,
    /// Those where it failed on something that any step may change, such as a ground graph or a `<^>`.
    pub dormant: Vec<(NodeId, AnchorId)>,
}

/// One rule in one membrane.
#[derive(Clone, Copy)]
pub struct Site<'a> {
    pub machine: &'a Machine,
    pub anchors: &'a Anchors<'a>,
    pub graph: &'a Graph,
    pub membrane: NodeId,
}

impl Queue {
    /// Whether the rule is known not to match.
    #[inline]
    pub fn is_idle(&self) -> bool {
        self.is_kept && self.due.is_empty() && self.dormant.is_empty()
    }

    /// Gives up the lists if it would be quicker to try the rule everywhere.
    #[inline]
    fn trim(&mut self, site: Site, code: u32) {
        let length = self.due.len() + self.dormant.len();
        if length <= SHORT {
            return;
        }
        let is_connected = site.machine.codes[code as usize].components.len() == 1;
        let candidates = match site.anchors.rarest(code, site.graph, site.membrane) {
            Some((count, _)) if count == 0 || is_connected => count,
            _ => site.graph.interior(site.membrane).unclaimed,
        };
        self.is_kept &= length <= 2 * candidates as usize;
    }

    /// Makes due all that is to be tried now. Says no if the rule has no anchor, and so no use for a queue.
    #[inline]
    pub fn prepare(&mut self, site: Site, code: u32) -> bool {
        self.trim(site, code);
        if self.is_kept {
            if !self.dormant.is_empty() {
                self.due.extend(self.dormant.drain(..));
            }
            return true;
        }
        let Some((_, anchor)) = site.anchors.rarest(code, site.graph, site.membrane) else {
            return false;
        };
        self.is_kept = true;
        self.due.clear();
        self.dormant.clear();
        let label = site.anchors.all[anchor as usize].label;
        let mut node = label.map_or(NONE, |label| site.graph.first_with(site.membrane, label));
        while node != NONE {
            self.due.push_back((node, anchor));
            node = site.graph.next_like(node);
        }
        true
    }

    /// The next pair that is due and still fits.
    #[inline]
    pub fn next(&mut self, site: Site) -> Option<(NodeId, AnchorId)> {
        std::iter::from_fn(|| self.due.pop_front()).find(|&(node, anchor)| {
            // The node may be gone, and another may have its memory.
            let (anchor, now) = (&site.anchors.all[anchor as usize], &site.graph[node]);
            now.parent == site.membrane
                && anchor
                    .label
                    .map_or(now.arity == 1, |label| label == now.label)
                && anchor.may_fit(site.graph, node)
        })
    }
}

/// The copies that a membrane has of one rule.
pub struct Copies<'a> {
    pub code: u32,
    pub timing: Timing,
    pub copies: &'a [RuleCopy],
}

/// The rules that work in a membrane with its own set and the system's, in the order in which they are tried.
pub fn rules_of(sets: [RuleSet; 2], machine: &Machine) -> impl Iterator<Item = Copies<'_>> {
    sets.into_iter()
        .zip([Place::Here, Place::Everywhere])
        .flat_map(move |(set, place)| {
            let rules = machine.rules.members(set).chunk_by(|a, b| a.code == b.code);
            rules.filter_map(move |copies| {
                let (code, role) = (copies[0].code, machine.code(copies[0]).role);
                (role.place == place).then_some(Copies {
                    code,
                    timing: role.timing,
                    copies,
                })
            })
        })
}

/// The queues of one membrane.
pub struct Agenda<'a> {
    /// Its own rules and the system's, as long as the queues hold.
    pub sets: [RuleSet; 2],
    pub rules: Vec<Copies<'a>>,
    /// By code.
    pub queues: Vec<Queue>,
}

impl<'a> Agenda<'a> {
    pub fn new(sets: [RuleSet; 2], machine: &'a Machine) -> Agenda<'a> {
        Agenda {
            sets,
            rules: rules_of(sets, machine).collect(),
            queues: vec![Queue::default(); machine.codes.len()],
        }
    }

    /// Takes on the sets that a step in the membrane has left, if it added no rule. A longer history gives no new match.
    pub fn age(&mut self, sets: [RuleSet; 2], machine: &'a Machine) {
        if machine.rules.members(sets[0]).len() == machine.rules.members(self.sets[0]).len() {
            (self.sets, self.rules) = (sets, rules_of(sets, machine).collect());
        }
    }

    /// Notes that a member has changed.
    #[inline(always)]
    pub fn wake(&mut self, site: Site, node: NodeId) {
        for &id in site.anchors.woken_by(site.graph[node].label) {
            let anchor = &site.anchors.all[id as usize];
            let queue = &mut self.queues[anchor.code as usize];
            if queue.is_kept && anchor.may_fit(site.graph, node) {
                queue.due.push_back((node, id));
                if queue.due.len().is_power_of_two() {
                    queue.trim(site, anchor.code);
                }
            }
        }
    }
}
